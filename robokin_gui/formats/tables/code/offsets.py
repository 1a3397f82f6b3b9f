"""Angles in code that may or may not be a joint's offset. Each becomes a name whose value the preview asks for."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from robokin_gui.formats.tables.code.cells import cell_text
from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.names import speaks_of_dh, variable_name
from robokin_gui.formats.tables.code.values import Array, Record, Term, Value, is_vector, number_of, symbol_term
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import is_right_angle, quoted

_CONSTANT = re.compile("off|zero|bias|calib|^(?:row|link|param)|pi(?![a-z])|90|180", re.IGNORECASE)


def angle_lists(scopes: Sequence[Record]) -> dict[str, Array]:
    """The lists for θ, anywhere in the code, that shift or reverse a joint."""
    return {
        name: value
        for scope in scopes
        for name, value in scope.fields.items()
        if isinstance(value, Array) and is_vector(value) and _changes_joints(name, value.items)
    }


def _changes_joints(name: str, items: Sequence[Value]) -> bool:
    heading = read_heading(name)
    if heading.role == "offset":
        return re.search("theta|joint|angle", name, re.IGNORECASE) is not None and any(map(number_of, items))
    if heading.dh_role != "theta" or not all(isinstance(item, Term) for item in items):
        return False
    if any(isinstance(item, Term) and item.symbols for item in items):
        return any(isinstance(item, Term) and item.symbols and _is_changed(item) for item in items)
    angles = [number_of(item) or 0 for item in items]
    return not heading.loose and any(angles) and all(map(_is_square, angles))


def _is_square(angle: float) -> bool:
    """Whether it is a multiple of a right angle, in radians or in degrees."""
    return is_right_angle(angle) or angle % 90 == 0


def _is_changed(angle: Value) -> bool:
    return isinstance(angle, Term) and (angle.constant != 0 or _is_reversed(angle))


def _is_reversed(angle: Value) -> bool:
    return isinstance(angle, Term) and min(angle.symbols.values(), default=0) < 0


def with_stray_angles(draft: Draft, lists: Mapping[str, Array]) -> Draft:
    """Asks about a list for θ that is kept apart from a table without θ. It could serve another purpose."""
    headings = [read_heading(text) for text in draft.header]
    if any(heading.dh_role == "theta" or heading.role == "offset" for heading in headings):
        return draft
    name = next((name for name, array in lists.items() if len(array.items) == len(draft.rows)), None)
    if name is None:
        return draft
    questions = dict(draft.questions)
    notes = list(draft.notes)
    rows = []
    for number, (row, angle) in enumerate(zip(draft.rows, lists[name].items, strict=True), 1):
        cell = Term(angle.line)
        if _is_changed(angle):
            cell = symbol_term(angle.line, f"offset{number}", assigned=True)
            questions[cell.name] = (
                f"needs a value: {name} has {quoted(cell_text(angle))} for this joint, but may not belong to the table"
            )
        if _is_reversed(angle):
            notes.append(f"{name} reverses joint {number}, which was left as the table has it.")
        rows.append([*row, cell])
    return replace(draft, header=[*draft.header, "theta"], rows=rows, notes=notes, questions=questions)


def with_named_angles(draft: Draft) -> Draft:
    """Asks about a θ that is a constant from a name such as `bend`, which is as likely a posture to try."""
    roles = [read_heading(text).dh_role for text in draft.header]
    if "theta" not in roles:
        return draft
    column = roles.index("theta")
    questions = dict(draft.questions)
    rows = [list(row) for row in draft.rows]
    for number, row in enumerate(rows, 1):
        angle = row[column]
        if isinstance(angle, Term) and not angle.symbols and angle.constant and _may_be_a_posture(angle):
            row[column] = symbol_term(angle.line, f"offset{number}", assigned=True)
            questions[f"offset{number}"] = (
                f"needs a value: θ is {cell_text(angle)} here, but {angle.origin} may be a posture; "
                "give the joint's offset, or 0 if it has none"
            )
    return replace(draft, rows=rows, questions=questions)


def _may_be_a_posture(angle: Term) -> bool:
    name = angle.origin
    if variable_name(name) and _is_square(angle.constant):  # a lone `theta2 = pi/2` among plain numbers
        return False
    return bool(name) and not (_CONSTANT.search(name) or speaks_of_dh(name))
