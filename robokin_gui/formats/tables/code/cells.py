"""Writes a draft's values as the text of cells, so that code is previewed and read like any other table."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.names import is_named_joint, may_be_joint_angle
from robokin_gui.formats.tables.code.values import Array, Record, Term, Text, Unknown, Value, is_vector, number_of
from robokin_gui.formats.tables.directions import REVERSAL_WORDS
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import is_right_angle, spaced_words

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
        case Record() if value.maker.isidentifier():
            return f"{value.maker}() = ?"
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
    if multiple.denominator > 6 and 180 % multiple.denominator == 0:  # whole degrees stay recognisable
        return f"{multiple * 180}*pi/180"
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
        count = sum(map(_has_angle_variable, items))
        if any(map(_is_a_posture, items)):
            count += sum(_has_own_distance(row, number) for number, row in enumerate(rows, 1))
        has_variables = 2 * count >= len(items) and not is_offset
        for number, row in enumerate(rows, 1):
            item = row[column] if column < len(row) else None
            if isinstance(item, Term) and has_variables:
                row[column] = _with_numbered_angles(item, number)
            elif item and _has_angle_variable(item, valued_theta=True):
                row[column] = _folded(item)
    shows_variables = _shows_variables(rows)
    for row in rows:
        # d3 stays a name only where it may be the variable of a prismatic joint.
        if not shows_variables or any(map(_has_angle_variable, row)):
            row[:] = [item if _has_angle_variable(item) else _folded(item) for item in row]
    return rows


def _is_a_posture(value: Value) -> bool:
    """Whether it has a name like θ1 whose value is no right angle, as an offset's would be."""
    symbols = value.symbols if isinstance(value, Term) else {}
    angles = [symbol.value.constant for symbol in symbols if symbol.value and may_be_joint_angle(symbol.name)]
    return any(angle == 0 or not (is_right_angle(angle) or angle % 90 == 0) for angle in angles)


def _has_own_distance(row: Sequence[Value], number: int) -> bool:
    """Whether the row may be a prismatic joint's, as the third is if it has d3 and no θ3."""
    names = [symbol.name for item in row if isinstance(item, Term) for symbol in item.symbols]
    return f"d{number}" in names and not any(map(_has_angle_variable, row))


def _with_numbered_angles(term: Term, number: int) -> Term:
    """`elbow_angle` in the third row becomes θ3, which is how a cell spells a joint variable."""
    symbols = {
        symbol._replace(name=f"theta{number}") if is_named_joint(symbol.name) else symbol: factor
        for symbol, factor in term.symbols.items()
    }
    return replace(term, symbols=symbols)


def _has_angle_variable(value: Value, valued_theta: bool = False) -> bool:
    """With `valued_theta`, only a name like θ1 that has a value counts."""
    symbols = value.symbols if isinstance(value, Term) else {}
    if valued_theta:
        return any(symbol.value and symbol.name[0] not in "qd" for symbol in symbols)
    return any(may_be_joint_angle(symbol.name) for symbol in symbols)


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
    draft = replace(draft, header=list(draft.header), rows=[list(row) for row in draft.rows], notes=list(draft.notes))
    for name, array in draft.neighbours.items():
        heading = read_heading(name)
        if heading.loose or name in draft.header or not isinstance(array, Array) or len(array.items) != len(draft.rows):
            continue
        if heading.role == "offset" and _is_a_column(array, draft.rows):
            continue
        if _belongs(name, array, draft):
            draft.header.append(name)
            for row, item in zip(draft.rows, array.items, strict=True):
                row.append(_folded(item))
        elif heading.role in ("offset", "direction") and not _shows_variables(draft.rows):
            draft.notes.append(f"{name} in line {array.line} is no part of the table, and was left out.")
    return draft


def _belongs(name: str, array: Array, draft: Draft) -> bool:
    role = read_heading(name).role
    taken = {read_heading(text).role for text in draft.header}
    if role in taken or array.doubt:
        return False
    if role == "range":
        are_pairs = all(isinstance(item, Array) and len(item.items) == 2 for item in array.items)
        return are_pairs and not taken & {"min", "max"} and _is_known(array)
    if role in ("min", "max"):
        return is_vector(array) and "range" not in taken and _is_known(array)
    if role in ("offset", "direction") and _shows_variables(draft.rows):  # θ has its offset and its sign already
        return False
    if role == "offset":  # and not a point in space
        return is_vector(array) and re.match("(?:dh )?(?:theta|joint|q|angle)", spaced_words(name)) is not None
    if role == "direction":
        are_signs = all(number_of(item) in (1, -1) for item in array.items)
        return are_signs or (is_vector(array) and re.search(REVERSAL_WORDS, name.lower()) is not None)
    return role in ("type", "name") and is_vector(array) and _is_known(array)


def _shows_variables(rows: Sequence[Sequence[Value]]) -> bool:
    return any(_has_angle_variable(item) for row in rows for item in row)


def _is_known(array: Array) -> bool:
    items = [part for item in array.items for part in (item.items if isinstance(item, Array) else [item])]
    return all(isinstance(item, Text) or number_of(item) is not None for item in items)


def _is_a_column(array: Array, rows: list[list[Value]]) -> bool:
    """Whether the table was made from this array, so that it must not count twice."""
    constants = list(map(number_of, array.items))
    return None not in constants and any(
        list(map(number_of, column)) == constants for column in zip(*rows, strict=False)
    )
