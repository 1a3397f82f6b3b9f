"""Which rows are revolute, prismatic or fixed, and which names in their cells are joint variables."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

from robokin_gui.formats.tables.expression import names_in
from robokin_gui.formats.tables.flags import are_ambiguous, flag_text, guessed_meanings, stated_meanings
from robokin_gui.formats.tables.limits import without_range
from robokin_gui.formats.tables.notation import plain, quoted
from robokin_gui.formats.tables.sheet import Cell, Sheet

Kind = Literal["revolute", "prismatic", "fixed"]

_KINDS: dict[Kind, str] = {
    "revolute": r"r|rev\w*|rot\w*|continuous|hinge|turn\w*|dreh\w*|pivot|회전\w*|旋转\w*|转动\w*|回転\w*",
    "prismatic": r"p|t|pris\w*|slid\w*|lin\w*r|trans\w*|schub\w*|glissière|(?:직동|직선|병진)\w*|移动\w*|直動\w*",
    "fixed": r"f|fix\w*|fest|static|rigid|고정\w*|固定\w*",
}
_JOINT_VARIABLE = re.compile(r"(?:q|j|joint)(?:\d*|[ijn])|var|variable|jv|.*\*", re.IGNORECASE)
_ANGLE_VARIABLE = re.compile(r"(?:theta|teta|th|t|phi)(?:\d*|[ijn])", re.IGNORECASE)
_PRISMATIC_VARIABLE = re.compile(r"[dbrs](?:\d*|[ijn])", re.IGNORECASE)
_TOOL = re.compile(r"(?<![a-z])(?:tool\d?|tcp|ee|eef|flange|gripper|end[- _]?effector|tip|툴|말단)$", re.IGNORECASE)
_POSITIONING_JOINTS = 3  # prismatic joints are rare beyond these
_TAKEN_AS_PRISMATIC = "In {}, {} was taken as a prismatic joint."


@dataclass(frozen=True)
class JointCells:
    """A row's cells by role."""

    cells: Mapping[str, Cell]

    def text(self, role: str) -> str:
        return self.cells[role].text if role in self.cells else ""

    def names(self, role: str) -> tuple[str, ...]:
        return names_in(without_range(self.text(role))[0]) or ()

    def variables(self, role: str, kind: Kind) -> list[str]:
        """The joint variables in the θ cell of a revolute joint, or the d cell of a prismatic one."""
        if (role, kind) not in (("theta", "revolute"), ("d", "prismatic")):
            return []
        usual = _ANGLE_VARIABLE if kind == "revolute" else _PRISMATIC_VARIABLE
        names = self.names(role)
        found = self.certain_variables(role) or [name for name in names if usual.fullmatch(name)]
        return found if kind == "revolute" or self.certain_variables(role) else (found or list(names))[-1:]

    def certain_variables(self, role: str) -> list[str]:
        """Names such as q2 and d3*, which cannot be constants."""
        return [name for name in self.names(role) if _JOINT_VARIABLE.fullmatch(name)]

    @property
    def type_text(self) -> str:
        return flag_text(plain(self.text("type")).lower().strip("-").removesuffix(".0"))

    @property
    def row_name(self) -> str:
        return self.cells["a"].row_name


def kind_named(text: str, variables: bool = False) -> Kind | None:
    """The kind that a word stands for or, with `variables`, that a symbol such as d3 does."""
    word = re.sub(r" ?\(.*\)| joint$", "", plain(text).lower())
    if variables:
        symbol = re.sub("[_*]", "", word)
        if _ANGLE_VARIABLE.fullmatch(symbol):
            return "revolute"
        return "prismatic" if _PRISMATIC_VARIABLE.fullmatch(symbol) else None
    return next((kind for kind, spelling in _KINDS.items() if re.fullmatch(spelling, word)), None)


def variable_number(name: str) -> int | None:
    digits = re.search(r"\d+", name)
    return int(digits[0]) if digits else None


def guess_kinds(
    sheet: Sheet, rows: list[JointCells], type_heading: str, known: Collection[str], notes: list[str]
) -> list[Kind]:
    """Each row's type: as stated, else as its variables show, else revolute. `known` names are constants."""
    stated = _stated_kinds(sheet, rows, type_heading, notes)
    kinds = [kind or _shown_kind(row) for row, kind in zip(rows, stated, strict=True)]
    for index in _prismatic_by_name(rows, kinds, known):
        kinds[index] = "prismatic"
        notes.append(_TAKEN_AS_PRISMATIC.format(rows[index].row_name, quoted(rows[index].text("d"))))
    for index in range(min(len(rows), _POSITIONING_JOINTS)):
        if _continues_the_count(rows, kinds, index):
            kinds[index] = "prismatic"
            notes.append(_TAKEN_AS_PRISMATIC.format(rows[index].row_name, quoted(rows[index].text("d"))))
    for index in _fixed_rows(rows, kinds):
        kinds[index] = "fixed"
        place = rows[index].row_name.capitalize()
        notes.append(f"{place} has no joint variable and was taken as a fixed link, not a joint.")
    if any(_variable_names(rows, kinds)):
        for row, kind in zip(rows, kinds, strict=True):
            if kind is None:
                notes.append(f"{row.row_name.capitalize()} has no joint variable, but was taken as a revolute joint.")
    remark = next((line.text for line in sheet.nearby if speaks_of_prismatic(line.text)), None)
    if remark and not any(kinds):
        notes.append(f"The file says {quoted(remark)}, but not in which row; all joints were taken as revolute.")
    return [kind or "revolute" for kind in kinds]


def speaks_of_prismatic(text: str) -> bool:
    return re.search(r"(?<!not )(?<!no )prism[aá]ti", text, re.IGNORECASE) is not None


def undecided_row(rows: list[JointCells], kinds: list[Kind]) -> int | None:
    """The last row, if it is as likely a joint as the tool.

    That is one that is named as the tool but counted with the joints, or a fourth with a value called d4.
    """
    if kinds[-1] == "fixed" and _is_counted_tool(rows) and not any(_variable_names(rows, [*kinds])):
        return len(rows) - 1
    index = _POSITIONING_JOINTS
    if len(rows) != index + 1 or kinds[index] != "fixed" or rows[index].text("type"):
        return None
    return index if _continues_the_count(rows, [*kinds[:index], None], index) else None


def _is_counted_tool(rows: list[JointCells]) -> bool:
    label = rows[-1].text("number") or rows[-1].text("name")
    return names_a_tool(label) and variable_number(label) == len(rows) and not rows[-1].text("type")


def has_unexplained_flags(sheet: Sheet, rows: list[JointCells], type_heading: str) -> bool:
    """Whether code gives the types as two numbers, and nothing tells which of them is prismatic."""
    flags = [row.type_text for row in rows]
    return sheet.code is not None and are_ambiguous(flags) and not stated_meanings(sheet, type_heading, flags)


def kinds_like(rows: list[JointCells], index: int, kind: Kind) -> list[Kind]:
    """Every row's type, once that of one row explains the two numbers."""
    other: Kind = "prismatic" if kind == "revolute" else "revolute"
    return [kind if row.type_text == rows[index].type_text else other for row in rows]


def _continues_the_count(rows: list[JointCells], kinds: list[Kind | None], index: int) -> bool:
    """Whether a row of code has d3 where θ3 would follow θ1 and θ2. Code gives a value to try to either."""
    row = rows[index]
    follows_variables = index > 0 and len(_variable_names(rows[:index], kinds[:index])) == index
    is_open = kinds[index] is None and row.cells["a"].in_code and not _is_tool(row)
    return is_open and follows_variables and f"d{index + 1}" in row.names("d")


def _stated_kinds(sheet: Sheet, rows: list[JointCells], heading: str, notes: list[str]) -> list[Kind | None]:
    texts = [row.type_text for row in rows]
    codes = stated_meanings(sheet, heading, texts)
    if not codes and (codes := guessed_meanings(texts)):
        notes.append(f"Joint types are numbers; it was guessed that {' and '.join(map(' '.join, codes.items()))}.")
    if not any(texts):
        return _kinds_from_labels(sheet, rows, notes)
    kinds = [kind_named(codes.get(text, text)) or kind_named(text, variables=True) for text in texts]
    for row, text, kind in zip(rows, texts, kinds, strict=True):
        if text and kind is None:
            cause = f"{quoted(row.text('type'))} is not a joint type; write R (revolute), P (prismatic) or fixed"
            raise sheet.error(row.cells["type"], cause)
    return kinds


def _kinds_from_labels(sheet: Sheet, rows: list[JointCells], notes: list[str]) -> list[Kind | None]:
    """Without a type column, a label such as "3 (P)" or a title such as "RRP arm" may still tell."""
    labels = [re.search(r"\((\w+)\)$", plain(row.text("number") or row.text("name"))) for row in rows]
    kinds = [kind_named(label[1]) if label else None for label in labels]
    words = {word for line in sheet.nearby for word in re.findall(rf"\b[RP]{{{max(len(rows), 2)}}}\b", line.text)}
    if any(kinds) or len(words) != 1 or len(rows) < 2:
        return kinds
    notes.append(f"The joint types were taken from “{min(words)}” beside the table.")
    return [kind_named(letter) for letter in min(words)]


def _shown_kind(row: JointCells) -> Kind | None:
    """The type that a row shows by having its variable or its range under d or θ."""
    if row.certain_variables("d") or without_range(row.text("d"))[1]:
        return "prismatic"
    blank = "theta" in row.cells and not row.text("theta")
    return "revolute" if blank or row.variables("theta", "revolute") or without_range(row.text("theta"))[1] else None


def _prismatic_by_name(rows: list[JointCells], kinds: list[Kind | None], known: Collection[str]) -> list[int]:
    """Rows in which a name like d3 is the joint's variable, where it could also be a length."""

    def unknown(row: JointCells, role: str) -> list[str]:
        return [name for name in row.names(role) if name not in known]

    found = [
        index
        for index, row in enumerate(rows)
        if kinds[index] is None and not _is_tool(row) and any(map(_PRISMATIC_VARIABLE.fullmatch, unknown(row, "d")))
    ]
    if any(row.variables("theta", "revolute") for row in rows):
        return sorted({*found, *_filling_a_gap(rows, kinds)})
    # With no variable in any θ, several such names are more likely the arm's dimensions.
    named = sum(bool(unknown(row, role)) for row in rows for role in ("a", "d"))
    return found if named == len(found) and len(found) in (1, len(rows)) else []


def _filling_a_gap(rows: list[JointCells], kinds: list[Kind | None]) -> list[int]:
    """Between θ2 and θ4, d3 is the third joint's variable even if the file gives its present value."""
    numbers = {variable_number(name) or 0 for name in _variable_names(rows, kinds)}
    absent = set(range(1, max(numbers, default=0))) - numbers
    return [
        index
        for index, row in enumerate(rows)
        if kinds[index] is None
        and any(_PRISMATIC_VARIABLE.fullmatch(name) and variable_number(name) in absent for name in row.names("d"))
    ]


def _variable_names(rows: list[JointCells], kinds: list[Kind | None]) -> list[str]:
    """The joint variable of each row that shows one."""
    return [
        names[-1]
        for row, kind in zip(rows, kinds, strict=True)
        if kind and (names := row.variables("theta", kind) + row.variables("d", kind))
    ]


def _fixed_rows(rows: list[JointCells], kinds: list[Kind | None]) -> list[int]:
    """The few rows without a variable among rows whose variables count through, or else a last row for the tool."""
    unmarked = [index for index, kind in enumerate(kinds) if kind is None]
    variables = _variable_names(rows, kinds)
    numbers = [variable_number(name) for name in variables]
    counted = numbers in (list(range(len(numbers))), list(range(1, len(numbers) + 1)))
    in_code = rows[0].cells["a"].in_code  # code cannot move a row that has no variable
    if (counted or in_code) and len(variables) > len(unmarked) and len(variables) + len(unmarked) == len(rows):
        return unmarked
    labels = [row.text("number") or row.text("name") for row in rows[:-1]]
    numbered = bool(labels) and all(re.search(r"\d", label) for label in labels)
    # Among named joints, a flange or a gripper is as likely to be the last joint.
    certain = numbered or variables or (labels and not re.search("(?i)flange|gripper", rows[-1].text("name")))
    return [len(rows) - 1] if kinds[-1] is None and _is_tool(rows[-1]) and certain else []


def _is_tool(row: JointCells) -> bool:
    return any(names_a_tool(row.text(role)) for role in ("number", "name"))


def names_a_tool(label: str) -> bool:
    return _TOOL.search(plain(label)) is not None
