"""Writes a draft's values as the text of cells, so that code is previewed and read like any other table."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.values import Array, Term, Text, Unknown, Value, is_vector, number_of
from robokin_gui.formats.tables.headings import read_heading

_DEGREE = math.pi / 180


def cell_text(value: Value) -> str:
    """
    >>> from robokin_gui.formats.tables.code.values import Symbol
    >>> cell_text(Term(1, -math.pi / 2, {Symbol("q2"): 1.0}, pi_power=1))
    'q2 - pi/2'
    """
    match value:
        case Term():
            parts = [_multiple(factor, symbol.name) for symbol, factor in value.symbols.items()]
            if value.constant or not parts:
                parts.append(_radians(value.constant) if value.pi_power == 1 else f"{value.constant + 0:.15g}")
            return " + ".join(parts).replace("+ -", "- ")
        case Text():
            return " ".join(value.text.split())
        case Unknown():
            return f"{value.text} = ?" if value.text != "?" else "?"  # so that it cannot pass for a value
        case Array() if is_vector(value) and len(value.items) == 2:
            return "; ".join(cell_text(_folded(item)) or "none" for item in value.items)
    return "?"


def _multiple(factor: float, name: str) -> str:
    if math.isclose(abs(factor), _DEGREE):
        return f"{'-' * (factor < 0)}{name}*pi/180"
    return {1.0: name, -1.0: f"-{name}"}.get(factor, f"{factor:.15g}*{name}")


def _radians(angle: float) -> str:
    if not 0 < abs(angle) < 1e6:
        return f"{angle + 0:.15g}"
    multiple = Fraction(angle / math.pi).limit_denominator(180)
    if not math.isclose(multiple * math.pi, angle, rel_tol=1e-14):
        return f"{angle:.15g} rad"
    return _multiple(multiple.numerator, "pi") + (f"/{multiple.denominator}" if multiple.denominator > 1 else "")


def _folded(value: Value) -> Value:
    return value.folded() if isinstance(value, Term) else value


def with_joint_variables(draft: Draft) -> list[list[Value]]:
    """The rows, with every name replaced by its value except those that stand for joint variables.

    Code often sets `theta1 = 0.5` to try a posture. Such a name is a variable if most rows of its column have one.
    """
    rows = [list(row) for row in draft.rows]
    for column in range(max(map(len, rows))):
        items = [row[column] for row in rows if column < len(row)]
        is_offset = column < len(draft.header) and read_heading(draft.header[column]).role == "offset"
        has_variables = 2 * sum(map(_has_angle_variable, items)) >= len(items) and not is_offset
        for row in rows:
            if column < len(row) and not has_variables and _has_angle_variable(row[column], valued_theta=True):
                row[column] = _folded(row[column])
    shows_variables = any(_has_angle_variable(item) for row in rows for item in row)
    for row in rows:
        # d3 stays a name only where it may be the variable of a prismatic joint.
        if not shows_variables or any(map(_has_angle_variable, row)):
            row[:] = [item if _has_angle_variable(item) else _folded(item) for item in row]
    return rows


def _has_angle_variable(value: Value, valued_theta: bool = False) -> bool:
    """With `valued_theta`, only a name like θ1 that has a value counts."""
    symbols = value.symbols if isinstance(value, Term) else {}
    if valued_theta:
        return any(symbol.value and symbol.name[0] not in "qd" for symbol in symbols)
    return any(symbol.name.rstrip("0123456789") in ("q", "theta", "teta", "th", "t", "phi") for symbol in symbols)


def named_values(rows: Sequence[Sequence[Value]]) -> dict[str, str]:
    """The text of each name in the cells to which the code gives a value; empty if that value is not known."""
    symbols = [symbol for row in rows for item in row if isinstance(item, Term) for symbol in item.symbols]
    return {
        symbol.name.replace("_", ""): cell_text(symbol.value) if symbol.value else ""
        for symbol in symbols
        if symbol.value or symbol.assigned
    }


def with_neighbours(draft: Draft) -> Draft:
    """The draft with columns for the arrays beside it that give each joint's limits, type, direction or offset."""
    header = list(draft.header)
    rows = [list(row) for row in draft.rows]
    notes = list(draft.notes)
    is_complete = any(_has_angle_variable(item) for row in rows for item in row)  # θ then has its offset and its sign
    for name, array in draft.neighbours.items():
        heading = read_heading(name)
        taken = {read_heading(text).role for text in header}
        if heading.loose or name in header or not isinstance(array, Array) or len(array.items) != len(rows):
            continue
        if heading.role in ("range", "min", "max"):
            is_pair = [is_vector(item) and isinstance(item, Array) and len(item.items) == 2 for item in array.items]
            has_limits = "range" in taken or (heading.role == "range" and taken & {"min", "max"})
            fits = not has_limits and all(is_pair) == (heading.role == "range") and _is_known(array)
        else:
            roles = ("type", "name") if is_complete else ("type", "name", "direction", "offset")
            fits = heading.role in roles and is_vector(array) and not _is_a_column(array, rows)
            fits = fits and (heading.role != "offset" or _is_joint_offset(name))
        if fits and heading.role not in taken and not array.doubt:
            header.append(name)
            for row, item in zip(rows, array.items, strict=True):
                row.append(_folded(item))
    return replace(draft, header=header, rows=rows, notes=notes)


def _is_known(array: Array) -> bool:
    items = [part for item in array.items for part in (item.items if isinstance(item, Array) else [item])]
    return all(isinstance(item, Text) or number_of(item) is not None for item in items)


def _is_joint_offset(name: str) -> bool:
    return not any(word in name.lower() for word in ("home", "zero", "position", "frame"))


def _is_a_column(array: Array, rows: list[list[Value]]) -> bool:
    """Whether the table was made from this array, so that it must not count twice."""
    constants = list(map(number_of, array.items))
    return None not in constants and any(
        list(map(number_of, column)) == constants for column in zip(*rows, strict=False)
    )
