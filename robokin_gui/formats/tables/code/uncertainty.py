"""What is still known of a value after a branch, a loop or a call that cannot be followed."""

from dataclasses import replace

from robokin_gui.formats.tables.code import toolbox
from robokin_gui.formats.tables.code.functions import Functions
from robokin_gui.formats.tables.code.products import PRODUCT
from robokin_gui.formats.tables.code.values import (
    Array,
    Record,
    Term,
    Text,
    Unknown,
    Value,
    elements_of,
    number_of,
    rows_of,
)


def is_lost(new: Value, functions: Functions) -> bool:
    """Whether nothing is known of a table after `table = f(table)`. An object may keep it as a named argument."""
    if not isinstance(new, Record):
        return isinstance(new, Unknown)
    if new.maker in (toolbox.ARM, PRODUCT):
        return False
    return functions.defines(new.maker) or not any(map(rows_of, new.fields.values()))


def is_blank(value: Value) -> bool:
    """Whether it is empty or all zeros. The function that fills it in then has the table."""
    return all(number_of(item) == 0 for item in elements_of(value))


def without_swept_cells(first: Value | None, last: Value) -> Value:
    """A loop may make a table anew for each of many postures. The cells that differ between passes are no constants."""
    shapes = [[len(row.items) for row in rows_of(matrix)] for matrix in (first, last)]
    if not isinstance(last, Array) or first is last or not shapes[0] or shapes[0] != shapes[1]:
        return last
    rows: list[Value] = []
    for old, new in zip(rows_of(first), rows_of(last), strict=True):
        pairs = zip(old.items, new.items, strict=True)
        rows.append(replace(new, items=[Unknown(y.line) if _is_swept(x, y) else y for x, y in pairs]))
    return replace(last, items=rows)


def _is_swept(first: Value, last: Value) -> bool:
    return isinstance(first, Term) and isinstance(last, Term) and first.constant != last.constant


def is_same(first: Value, second: Value) -> bool:
    """Whether two branches leave a name with one value, though from different lines."""
    if isinstance(first, Term | Text) and type(first) is type(second):
        return replace(first, line=second.line) == second
    return first is second
