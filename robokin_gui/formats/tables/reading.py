"""Interprets a sheet as an arm: column roles, joint types, convention, units and limits, in that order."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.tables.assembly import assemble
from robokin_gui.formats.tables.columns import ROLES, check_roles, guess_roles, in_khalils_notation
from robokin_gui.formats.tables.context import title
from robokin_gui.formats.tables.convention import is_modified
from robokin_gui.formats.tables.directions import direction
from robokin_gui.formats.tables.expression import CellValue
from robokin_gui.formats.tables.headings import DH_ROLES
from robokin_gui.formats.tables.joints import (
    JointCells,
    Kind,
    guess_kinds,
    has_unexplained_flags,
    kinds_like,
    undecided_row,
)
from robokin_gui.formats.tables.limits import is_unlimited, range_ends, without_range
from robokin_gui.formats.tables.notation import UNIT_NAMES, UNITS, is_right_angle, plain, quoted
from robokin_gui.formats.tables.sheet import Sheet
from robokin_gui.formats.tables.values import CellReader, Entry, column_units, right_angle
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import MAX_JOINTS
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, pose

_LONGEST_TOOL = 3  # times the links' lengths, or in metres; a longer one is in another unit than the table

_MOST_RADIANS_IN_A_LIMIT = 13  # two revolutions
_SPATIAL_JOINTS = 5  # from so many, a table is a real arm's, whose first two axes do not coincide


@dataclass(frozen=True)
class Choices:
    """What the user decided. Whatever is left out is read from the file, or guessed."""

    modified: bool | None = None
    length_unit: str | None = None
    angle_unit: str | None = None
    roles: tuple[str, ...] | None = None  # a key of `ROLES` for each column
    kinds: Mapping[int, Kind] = field(default_factory=dict)  # by row of the sheet
    values: Mapping[str, str] = field(default_factory=dict)  # the text of named lengths and angles


class Reading:
    """One attempt to read a sheet. Its `outcome` is an arm or an error.

    After an error it still has the roles, joint types and units found so far, which the preview shows.
    """

    def __init__(self, sheet: Sheet, choices: Choices) -> None:
        self.sheet = sheet
        self._choices = choices
        self._notes = list(sheet.notes)
        self.roles = choices.roles or guess_roles(sheet, self._notes)
        self.kinds: list[Kind] = []
        self.undecided_row: int | None = None  # whose type the user must choose
        self.named_values: dict[str, str] = {}  # each name that the table uses, and its text if it has one
        self.named_angles: set[str] = set()  # those of the names that stand for an angle
        self.units: dict[str, str] = {}  # by role
        self.modified: bool | None = None
        self.outcome: Robot | FileError
        try:
            self.outcome = self._read()
        except RobokinError as error:
            self.outcome = error if isinstance(error, FileError) else FileError(sheet.source, str(error))

    def result(self) -> Robot:
        if isinstance(self.outcome, FileError):
            raise self.outcome
        return self.outcome

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self._notes))

    def _read(self) -> Robot:
        sheet = self.sheet
        if len(sheet.rows) > MAX_JOINTS + 2:
            raise sheet.error(sheet.rows[MAX_JOINTS][0], f"an arm may have at most {MAX_JOINTS} joints")
        check_roles(sheet, self.roles)
        columns = {role: index for index, role in enumerate(self.roles) if role}
        rows = [JointCells({role: sheet.cell(i, j) for role, j in columns.items()}) for i in range(len(sheet.rows))]
        numeric = [row.cells[role] for row in rows for role in DH_ROLES if role in columns]
        self._cells = CellReader(sheet, numeric, self._choices.values, self._notes)
        self._find_kinds(rows, plain(sheet.header[columns["type"]].text).lower() if "type" in columns else "")
        self.modified = self._find_convention(rows)
        entries = {role: self._entries(rows, role) for role in (*DH_ROLES, "offset")}
        table = self._table(entries, columns)
        limits = self._limits(rows, columns)
        self._note_unused_columns()
        self._note_possible_posture(entries["theta"])
        robot = assemble(sheet, rows, self.kinds, table, self._variables(entries), limits, self._notes)
        return replace(robot, name=title(sheet) or sheet.name, notes=self.notes)

    def _find_kinds(self, rows: list[JointCells], type_heading: str) -> None:
        defined = self._cells.defined
        chosen = self._choices.kinds
        notes: list[str] = []
        guessed = guess_kinds(self.sheet, rows, type_heading, self._cells.constants, notes)
        if has_unexplained_flags(self.sheet, rows, type_heading):
            self.kinds = guessed  # for the preview to show while it asks
            guessed = self._kinds_from_answer(rows)
        self.kinds = [chosen.get(index, kind) for index, kind in enumerate(guessed)]
        for row, kind in zip(rows, self.kinds, strict=True):
            for role in (*DH_ROLES, "offset", "min", "max"):
                for name in row.names(role):
                    if name not in row.variables(role, kind) and not is_unlimited(name):
                        self.named_values[name] = min(defined.get(name, {""}))
                        if _is_angle(role, kind):
                            self.named_angles.add(name)
        if (index := undecided_row(rows, guessed)) is not None and index not in chosen:
            self.undecided_row = index
            cell = rows[index].cells["d"]
            cause = f"{quoted(cell.text)} could be a prismatic joint or a fixed length; say which this row is"
            if not rows[index].names("d"):
                cause = "the last row is numbered as a joint but named as the tool; say which it is"
            raise self.sheet.error(cell, cause)
        if not chosen:
            self._notes += notes

    def _kinds_from_answer(self, rows: list[JointCells]) -> list[Kind]:
        for index, kind in self._choices.kinds.items():
            if kind != "fixed":
                return kinds_like(rows, index, kind)
        self.undecided_row = 0
        cell = rows[0].cells["type"]
        raise self.sheet.error(cell, f"{quoted(cell.text)} could mean revolute or prismatic; say which this row is")

    def _find_convention(self, rows: list[JointCells]) -> bool:
        sheet = self.sheet
        twist_heading = sheet.header[self.roles.index("alpha")]
        indexed = any(sheet.headings[self.roles.index(role)].previous for role in ("a", "alpha"))
        indexed = indexed or in_khalils_notation(sheet)
        modified = is_modified(sheet, twist_heading, indexed, self._choices.modified, self._notes)
        if modified is not None:
            return modified
        looks_modified = _is_zero(rows[0].text("alpha")) and not _is_zero(rows[-1].text("alpha"))
        starts_at_base = _is_zero(rows[0].text("a")) and _is_zero(rows[0].text("alpha"))
        first_axes_coincide = starts_at_base and self.kinds[:2] == ["revolute", "revolute"]
        ends_with_flange = len(rows) > _SPATIAL_JOINTS and not _is_zero(rows[-2].text("alpha"))
        if sheet.code and first_axes_coincide and len(rows) >= _SPATIAL_JOINTS and (looks_modified or ends_with_flange):
            cause = "the convention is not named, and as standard DH the first two axes would coincide; say which it is"
            raise sheet.error(rows[0].cells["alpha"], cause)
        self._notes.append("The table does not name its convention; standard DH was assumed.")
        if looks_modified:
            self._notes.append("Its first twist is zero and its last is not, as in modified DH.")
        return False

    def _entries(self, rows: list[JointCells], role: str) -> list[Entry]:
        if role not in self.roles:
            if role == "theta":
                self._notes.append("The table has no θ column, so the joints have no offsets.")
            return [Entry(row.cells["a"], CellValue()) for row in rows]
        entries = []
        for row, kind in zip(rows, self.kinds, strict=True):
            cell = row.cells[role]
            variables = row.variables(role, kind)
            moves = (role, kind) in (("theta", "revolute"), ("d", "prismatic"))
            if plain(cell.text) in ("-", "--", "*" if moves else "-") or (
                not cell.text and (moves or role == "offset")
            ):
                self._notes.append(f"Dashes and blanks under {ROLES[role]} were read as zero.")
                entries.append(Entry(cell, CellValue()))
            elif not cell.text:
                raise self.sheet.error(cell, f"{ROLES[role]} is empty; write 0 if it is zero")
            elif row.certain_variables(role) and not moves:
                cause = "only θ of a revolute joint or d of a prismatic one can be"
                raise self.sheet.error(cell, f"{quoted(cell.text)} is a joint variable, which {cause}")
            else:
                angle = _is_angle(role, kind)
                entries.append(self._cells.read(cell, angle, variables, without_range(cell.text)[0] if moves else None))
        return entries

    def _table(self, entries: Mapping[str, list[Entry]], columns: Mapping[str, int]) -> DHTable:
        prismatic = np.array([kind == "prismatic" for kind in self.kinds])
        by_role = {
            **entries,
            "offset": [entry for entry, kind in zip(entries["offset"], self.kinds, strict=True) if kind != "prismatic"],
        }
        for roles, angle in ((("a", "d"), False), (("alpha", "theta", "offset"), True)):
            present = {columns[role]: by_role[role] for role in roles if role in columns}
            chosen = self._choices.angle_unit if angle else self._choices.length_unit
            units = column_units(self.sheet, present, angle, chosen, self._notes)
            self.units |= {self.roles[index]: unit for index, unit in units.items()}
        a, d = (np.array([entry.in_si(self.units[role]) for entry in entries[role]]) for role in ("a", "d"))
        alpha, theta = (np.array([self._angle(entry, role) for entry in entries[role]]) for role in ("alpha", "theta"))
        base = _in_metres(self.sheet.base, self.units["d"])
        tool = _in_metres(self.sheet.tool, self.units["d"])
        tool_length = float(np.linalg.norm(tool[:3, 3]))
        if self.sheet.code and tool_length > _LONGEST_TOOL * max(np.abs([a, d]).sum(), 1):
            raise RobokinError(f"the tool would be {tool_length:g} m long; write it in the same unit as the table")
        table = DHTable(a, d, alpha, theta, prismatic, bool(self.modified), base, tool)
        if "offset" not in columns:
            return table
        name = self.sheet.column_name(columns["offset"])
        self._notes.append(f"Column {name} was added to θ, or to d of a prismatic joint.")
        offsets = [
            entry.in_si(self.units["d"]) if kind == "prismatic" else self._angle(entry, "offset")
            for entry, kind in zip(entries["offset"], self.kinds, strict=True)
        ]
        return table.moved(np.array(offsets))

    def _variables(self, entries: Mapping[str, list[Entry]]) -> list[Entry]:
        """Each row's entry that holds its joint variable, reversed if a column of directions says so."""
        variables = []
        for index, kind in enumerate(self.kinds):
            entry = entries["d" if kind == "prismatic" else "theta"][index]
            if "direction" in self.roles and kind != "fixed":
                entry = self._directed(entry, index)
            variables.append(entry)
        return variables

    def _directed(self, entry: Entry, row: int) -> Entry:
        column = self.roles.index("direction")
        if direction(self.sheet, row, column) > 0:
            return entry
        cell = self.sheet.cell(row, column)
        factors = entry.value.variables or {"q": 1.0}
        if min(factors.values()) < 0:
            raise self.sheet.error(cell, f"{quoted(entry.cell.text)} is reversed already; reverse the joint only once")
        return Entry(cell, CellValue(variables=factors).times(-1))

    def _angle(self, entry: Entry, role: str) -> float:
        unit = entry.value.unit or self.units.get(role, "rad")
        if unit == "rad" and self.units.get(role) == "deg" and self.sheet.headings[self.roles.index(role)].units:
            self._notes.append(f"{quoted(entry.cell.text)} was read as radians, though its column is in degrees.")
        exact = right_angle(entry) if unit == "rad" else None
        if exact is None:
            return entry.in_si(self.units.get(role, "rad"))
        if abs(exact - entry.value.number) > 1e-12:
            self._notes.append(f"{abs(entry.value.number):.10g} rad was taken as exactly {abs(np.degrees(exact)):g}°.")
        return exact

    def _limits(self, rows: list[JointCells], columns: Mapping[str, int]) -> Array:
        found = [
            (index, side, role, self._cells.read(row.cells[role], kind == "revolute", text=text))
            for index, (row, kind) in enumerate(zip(rows, self.kinds, strict=True))
            if kind != "fixed"
            for side, role, text in self._limit_texts(row, kind)
            if not is_unlimited(text)
        ]
        sizes = [entry.bare for index, *_, entry in found if self.kinds[index] == "revolute"]
        whole_degrees = self.units["alpha"] == "deg" and all(size.is_integer() for size in sizes)
        degrees = whole_degrees or max(sizes, default=0) > _MOST_RADIANS_IN_A_LIMIT
        angle_unit = self._choices.angle_unit or ("deg" if degrees else "rad")
        limits = np.tile([-np.inf, np.inf], (len(rows), 1))
        for index, side, role, entry in found:
            revolute = self.kinds[index] == "revolute"
            said = (
                self.sheet.headings[columns[other]].unit(revolute) for other in (role, "min", "max") if other in columns
            )
            unit = next(filter(None, said), None)
            if unit is None:
                unit = angle_unit if revolute else self.units["d"]
                if entry.bare:
                    self._notes.append(f"Limits without a unit were taken as {UNIT_NAMES[unit]}.")
            limits[index, side] = entry.in_si(unit)
            if limits[index, 0] > limits[index, 1] and role in ("min", "max"):
                raise self.sheet.error(entry.cell, "the lower limit is above the upper one")
        return np.sort(limits)  # data sheets write a range as +170/−170

    def _limit_texts(self, row: JointCells, kind: Kind) -> list[tuple[int, str, str]]:
        """Side (0 for the lower), role and text."""
        if "min" in row.cells and "max" in row.cells:
            return [(0, "min", row.text("min")), (1, "max", row.text("max"))]
        moving = "theta" if kind == "revolute" else "d"
        for role, text in (("range", row.text("range")), (moving, without_range(row.text(moving))[1])):
            if not is_unlimited(text):
                if ends := range_ends(text):
                    return [(0, role, ends[0]), (1, role, ends[1])]
                self._notes.append(f"{quoted(text)} in {row.cells[role].place} is not two limits, and was left out.")
        return [(side, role, row.text(role)) for side, role in enumerate(("min", "max")) if role in row.cells]

    def _note_possible_posture(self, thetas: list[Entry]) -> None:
        """Code often has the joints' present values under θ. Offsets, unlike those, are mostly right angles."""
        code = self.sheet.code
        if code is None or code.toolbox or "theta" not in self.roles:
            return
        if self.sheet.headings[self.roles.index("theta")].role == "offset":
            return
        doubtful = [
            quoted(entry.cell.text)
            for entry, kind in zip(thetas, self.kinds, strict=True)
            if kind == "revolute" and not entry.value.variables and not is_right_angle(entry.in_si(self.units["theta"]))
        ]
        if doubtful:
            listed = ", ".join(doubtful[:3]) + " and more" * (len(doubtful) > 3)
            self._notes.append(f"Numbers under θ ({listed}) were read as offsets; if they are a posture, make them 0.")

    def _note_unused_columns(self) -> None:
        sheet = self.sheet
        unused = [
            sheet.column_name(index)
            for index, role in enumerate(self.roles)
            if not role and sheet.headings[index].role != "unit" and any(cell.text for cell in sheet.column(index))
        ]
        if unused:
            self._notes.append(f"Columns left out: {', '.join(unused[:12])}{' and more' * (len(unused) > 12)}.")


def _is_angle(role: str, kind: Kind) -> bool:
    """An offset or a limit is an angle unless its joint is prismatic."""
    return role in ("alpha", "theta") or (role not in DH_ROLES and kind != "prismatic")


def _is_zero(text: str) -> bool:
    return not text.strip("0.,")


def _in_metres(frame: Array | None, unit: str) -> Array:
    return IDENTITY if frame is None else pose(frame[:3, :3], frame[:3, 3] * UNITS[unit])
