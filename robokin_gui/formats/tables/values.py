"""From cells to metres and radians: named values, decimal marks and units."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from robokin_gui.errors import RobokinError
from robokin_gui.formats.tables.context import assigned_names, definitions, stated_units
from robokin_gui.formats.tables.expression import CellValue, is_ambiguous, names_in, number_value, numbers_in, parse
from robokin_gui.formats.tables.notation import ANGLE_UNITS, UNIT_NAMES, UNITS, quoted
from robokin_gui.formats.tables.sheet import Cell, MissingValue, Sheet

_MOST_RADIANS = 6.3  # an offset or a twist beyond this is in degrees
_LEAST_METRES = 0.01  # for an arm's longest link
_MOST_METRES = 50
_LENGTH_GUESSES = ((5.0, "m"), (100.0, "cm"), (math.inf, "mm"))  # by the longest link


@dataclass(frozen=True)
class Entry:
    """A cell and its value."""

    cell: Cell
    value: CellValue

    @property
    def bare(self) -> float:
        """The size of the part that takes its unit from the column."""
        return abs(self.value.bare)

    def in_si(self, unit: str) -> float:
        """In metres or radians, if the column has this unit."""
        return self.value.number * UNITS[self.value.unit or unit] + self.value.unitless * UNITS[unit] + 0.0


class _Undefined(RobokinError):
    """A name without a value."""


class CellReader:
    """Evaluates the cells of one sheet."""

    def __init__(self, sheet: Sheet, cells: Sequence[Cell], given: Mapping[str, str], notes: list[str]) -> None:
        """`cells` are those that hold numbers, and `given` has the text of the named values that the user typed."""
        self._sheet = sheet
        self._notes = notes
        coded = sheet.code.values if sheet.code else {}
        self.defined = definitions(sheet)
        for texts in (coded, given):
            self.defined |= {name: {text} for name, text in texts.items() if text.strip()}
        self.constants = {*self.defined, *coded, *assigned_names(sheet)}  # the names that are no joint variables
        numbers = [number for cell in cells for number in numbers_in(cell.text) if not is_ambiguous(number)]
        self._decimal_marks = {marks[-1] for number in numbers if (marks := re.findall(r"[.,](?=\d)", number))}
        self._values: dict[str, CellValue | None] = {}

    def read(self, cell: Cell, angle: bool, variables: Sequence[str] = (), text: str | None = None) -> Entry:
        """The value of a cell, or of `text`, which is part of it."""

        def lookup(name: str) -> CellValue:
            return CellValue(variables={name.rstrip("*").lower(): 1.0}) if name in variables else self._named(name)

        text = cell.text if text is None else text
        try:
            if names_in(text) is None:  # say what is wrong with it, before asking for the values of its words
                parse(text, lambda _: CellValue(1.0))
            value = parse(text, lookup, lambda number: self._number(number, angle))
        except RobokinError as error:
            cause = f"{quoted(cell.text)} {error}"
            if isinstance(error, _Undefined):
                raise MissingValue(self._sheet.source, cause, cell) from None
            raise self._sheet.error(cell, cause) from None
        if value.unit and (value.unit in ANGLE_UNITS) != angle:
            found, wanted = ("a length", "an angle") if angle else ("an angle", "a length")
            raise self._sheet.error(cell, f"{quoted(cell.text)} is {found}, where {wanted} belongs")
        return Entry(cell, _without_degree_conversion(value))

    def _named(self, name: str) -> CellValue:
        alike = [key for key in self.defined if key.lower() == name.lower()]
        texts = self.defined.get(name) or {text for key in alike for text in self.defined[key]}
        if not texts and self._sheet.code and name in self._sheet.code.questions:
            raise _Undefined(self._sheet.code.questions[name])
        if not texts:
            raise _Undefined(f"needs a value for {name}; give one beside the table, as in “{name} = …”")
        if name not in self._values:
            if len(self._values) > 200 or list(self._values.values()).count(None) > 3:
                raise RobokinError(f"needs {name}, which is defined through too many other names")
            self._values[name] = None
            values = [parse(text, self._named, lambda number: self._number(number, False)) for text in sorted(texts)]
            if any(value != values[0] for value in values):
                raise RobokinError(f"needs {name}, to which the file gives different values")
            self._values[name] = values[0]
            self._notes.append(f"{name} was taken as {min(texts)}.")
        if (value := self._values[name]) is None:
            raise RobokinError(f"needs {name}, which is defined by itself")
        return value

    def _number(self, number: str, angle: bool) -> float:
        if not is_ambiguous(number) or angle or self._sheet.code:
            return number_value(number)
        mark = number[-4]
        whole = number[:-4] + number[-3:]
        if mark in self._decimal_marks:
            return number_value(number)
        if self._decimal_marks:
            self._notes.append(f"{number} was read as {whole}, since other cells have another decimal mark.")
            return float(whole)
        if mark == ("," if self._sheet.delimiter == ";" else "."):  # semicolons go with decimal commas
            self._notes.append(f"The {'comma' if mark == ',' else 'point'} in {number} was taken as a decimal mark.")
            return number_value(number)
        raise RobokinError(f"could mean {whole} or {number_value(number):g}; write it as one of these")


def _without_degree_conversion(value: CellValue) -> CellValue:
    """`q1*pi/180` is a joint whose angle the author counts in degrees, not a gear of 1 to 57."""
    variables = {
        name: math.copysign(1, factor) if math.isclose(abs(factor), UNITS["deg"], rel_tol=1e-3) else factor
        for name, factor in value.variables.items()
    }
    return replace(value, variables=variables)


def column_units(
    sheet: Sheet, columns: Mapping[int, list[Entry]], angle: bool, chosen: str | None, notes: list[str]
) -> dict[int, str]:
    """The unit of the plain numbers in each of the length columns, or each of the angle columns.

    The user's choice comes first, then the heading, the text around the table, its other cells, and last a guess.
    """
    what = "Angles" if angle else "Lengths"
    headed = {index: _heading_unit(sheet, index, angle, chosen) for index in columns}
    if chosen:
        if others := sorted({UNIT_NAMES[unit] for unit in headed.values() if unit and unit != chosen}):
            notes.append(f"{what} were read as {UNIT_NAMES[chosen]}, as asked, though the file says {others[0]}.")
        return dict.fromkeys(columns, chosen)
    entries = [entry for column in columns.values() for entry in column]
    stated = stated_units(sheet, angle)
    if sheet.code:  # a comment may speak of other numbers, or of these before the code converts them
        headed = {
            index: None if unit and _was_converted(sheet, unit, entries) else unit for index, unit in headed.items()
        }
        stated = [unit for unit in stated if _suits(unit, entries) and not _was_converted(sheet, unit, entries)]
    units = {}
    for index, column in columns.items():
        bare = [entry for entry in column if entry.bare]
        if unit := headed[index] or ("rad" if angle and sheet.code and sheet.code.toolbox else None):
            note = ""
        elif stated:
            if bare and len(stated) > 1:
                both = " and ".join(UNIT_NAMES[unit] for unit in stated)
                raise sheet.error(bare[0].cell, f"the file speaks of {both}; say which unit this cell has")
            unit = stated[0]
            note = f"{what} were read as {UNIT_NAMES[stated[0]]}, as the text beside the table says."
        else:
            shown = [*_written_units(column), *filter(None, headed.values()), *_written_units(entries)]
            unit = (
                _guess_angle_unit(sheet, bare, entries, shown) if angle else _guess_length_unit(sheet, entries, shown)
            )
            note = f"{what} without a unit were taken as {UNIT_NAMES[unit]} ({unit}); this is a guess."
        if bare and note:
            notes.append(note)
        if odd := next((entry for entry in bare if _is_odd(entry.bare, unit)), None):
            notes.append(f"{quoted(odd.cell.text)} in {odd.cell.place} is odd for {UNIT_NAMES[unit]}; check the unit.")
        units[index] = unit
    return units


def _suits(unit: str, entries: list[Entry]) -> bool:
    """Whether the numbers without a unit are of a size that an arm could have in this one."""
    largest = max((entry.bare for entry in entries), default=0)
    if unit == "deg":
        return largest > _MOST_RADIANS or all(entry.bare.is_integer() for entry in entries)
    if unit == "rad":
        return largest <= _MOST_RADIANS
    return _LEAST_METRES <= largest * UNITS[unit] <= _MOST_METRES


def _was_converted(sheet: Sheet, unit: str, entries: list[Entry]) -> bool:
    """Whether numbers that are said to have this unit can only be metres or radians by now."""
    largest = max((entry.bare for entry in entries), default=0)
    if unit in ANGLE_UNITS:
        return unit == "deg" and largest <= _MOST_RADIANS and any(map(right_angle, entries))
    converted = sheet.code is not None and sheet.code.converted and unit != "m" and largest <= _LENGTH_GUESSES[0][0]
    return converted or 0 < largest * UNITS[unit] < _LEAST_METRES / 2


def _written_units(entries: list[Entry]) -> list[str]:
    """The units in the cells themselves; that of a named value says nothing about its neighbours."""
    literal = [entry for entry in entries if len(names_in(entry.cell.text) or ()) <= len(entry.value.variables)]
    return [entry.value.unit for entry in literal if entry.value.unit and (entry.value.unit == "rad" or not entry.bare)]


def right_angle(entry: Entry) -> float | None:
    """The multiple of π/2 that radians typed as 1.57 or 3.1415 stand for: it is that, rounded or cut short."""
    if entry.value.unitless:
        return None
    number = entry.value.number
    exact = round(number / (math.pi / 2)) * math.pi / 2
    decimals = len(f"{abs(number):.7f}".rstrip("0").partition(".")[2])
    shortfall = (abs(exact) - abs(number)) * 10**decimals
    return exact if exact and decimals >= 2 and -0.5 <= shortfall < 1 else None


def _heading_unit(sheet: Sheet, index: int, angle: bool, chosen: str | None) -> str | None:
    heading = sheet.headings[index]
    cell = sheet.header[index]
    if chosen is None and heading.odd_unit:
        raise sheet.error(
            cell, f"the unit in {quoted(cell.text)} is not known; use {'deg or rad' if angle else 'm, cm or mm'}"
        )
    if chosen is None and heading.units and not heading.unit(angle):
        raise sheet.error(cell, f"{quoted(cell.text)} needs a unit of {'angle' if angle else 'length'}")
    return heading.unit(angle)


def _guess_length_unit(sheet: Sheet, entries: list[Entry], shown: list[str]) -> str:
    longest = max((entry.bare for entry in entries), default=0)
    if shown and (longest == 0 or 0.001 <= longest * UNITS[shown[0]] <= _MOST_METRES):
        return shown[0]
    unit = next(unit for most, unit in _LENGTH_GUESSES if longest <= most)
    lengths = [entry for entry in entries if entry.bare]
    if unit != "m" and 2 * sum(entry.bare < 1 for entry in lengths) > len(lengths):
        # Calibration gives nearly parallel axes a d of many metres.
        cell = max(lengths, key=lambda entry: entry.bare).cell
        raise sheet.error(cell, f"most lengths look like metres, but {quoted(cell.text)} does not; give the unit")
    return unit


def _guess_angle_unit(sheet: Sheet, bare: list[Entry], entries: list[Entry], shown: list[str]) -> str:
    large = [entry for entry in bare if entry.bare > _MOST_RADIANS]
    right = [e for e in bare if right_angle(e)]
    if large and right and right[0] not in large:
        cause = f"{quoted(right[0].cell.text)} looks like radians but {quoted(large[0].cell.text)} like degrees"
        raise sheet.error(right[0].cell, f"{cause}; give the unit")
    if large or right:
        return "deg" if large else "rad"
    return shown[0] if shown else "deg" if any(entry.bare > _MOST_RADIANS for entry in entries) else "rad"


def _is_odd(size: float, unit: str) -> bool:
    if unit == "deg":
        return min(abs(size - math.pi / 2), abs(size - math.pi)) < 0.002
    return size > _MOST_RADIANS if unit == "rad" else size * UNITS[unit] > _MOST_METRES
