"""Reading and setting parts of arrays. An index is a position, a list of positions or a slice, counted from 0."""

from collections.abc import Sequence
from dataclasses import replace

from robokin_gui.formats.tables.code.bounds import MAX_ELEMENTS
from robokin_gui.formats.tables.code.values import Array, Term, Unknown, Value, rows_of

Index = int | list[int] | slice


def select(value: Value, indices: Sequence[Index]) -> Value:
    """`value[indices]`, or `Unknown` if there is no such part."""
    if not indices:
        return value
    if not isinstance(value, Array) or value.doubt:
        return Unknown(value.line)
    index, *rest = indices
    positions = _positions(index, len(value.items))
    if not all(0 <= position < len(value.items) for position in positions):
        return Unknown(value.line)
    items = [select(value.items[position], rest) for position in positions]
    return items[0] if isinstance(index, int) else replace(value, items=items)


def assign(array: Array, indices: Sequence[Index], new: Value) -> bool:
    """Does `array[indices] = new`, growing the array as MATLAB does. False if that cannot be done."""
    index, *rest = indices
    is_new_row = not array.items and isinstance(new, Array)
    positions = _positions(index, len(new.items if is_new_row and isinstance(new, Array) else array.items))
    if not positions or min(positions) < 0 or max(positions) >= MAX_ELEMENTS:
        return False
    parts = [new] * len(positions)
    if isinstance(new, Array) and not isinstance(index, int):
        parts = new.items
    if len(parts) != len(positions):
        return False
    while len(array.items) <= max(positions):
        array.items.append(_padding(array, is_row=bool(rest)))
    for position, part in zip(positions, parts, strict=True):
        row = array.items[position]
        if not rest:
            array.items[position] = part
        elif not (isinstance(row, Array) and assign(row, rest, part)):
            return False
    return True


def _padding(array: Array, is_row: bool) -> Value:
    rows = rows_of(array)
    zero = Term(array.line)
    return Array(array.line, [zero] * len(rows[0].items) if rows else []) if is_row else zero


def _positions(index: Index, length: int) -> list[int]:
    if isinstance(index, slice):
        return list(range(length)[index])
    positions = index if isinstance(index, list) else [index]
    return [position + length if position < 0 else position for position in positions]
