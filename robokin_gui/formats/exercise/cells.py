"""Reading the cells of an answer with the tables' expression parser, and how exact each is."""

import math
import re
from collections.abc import Mapping, Sequence
from itertools import count, dropwhile
from typing import Literal, NamedTuple

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.formats.notation import half_unit
from robokin_gui.formats.tables.expression import CellValue, names_in, number_value, parse
from robokin_gui.formats.tables.notation import ANGLE_UNITS, UNITS, plain, quoted
from robokin_gui.kinematics.exercise.rounding import Typed

Quantity = Literal["length", "angle", "ratio"]
Cells = tuple[tuple[str, ...], ...]

_VARIABLE = re.compile(r"(?:theta|th|q|d)(?:\d*|i)\*?", re.IGNORECASE)
_ARITHMETIC = re.compile(r"[*/^(]|pi", re.IGNORECASE)
_MATRIX_MARKUP = re.compile(r"\\(?:begin|end)\{\w+\}|(?:np\.|numpy\.)?array\(|(?<=\])\s*\)|^\s*\w+\s*=(?=\s*[\[\\n])")
_INNER_SEMICOLON = re.compile(r"^[^;\n]*; *\S", re.MULTILINE)
_SPACE_BETWEEN_CELLS = r"(?<![-+−*/=\s])\s+(?!\s|[-+−*/=]\s|(?:°|deg|rad|[mc]?m)(?:\s|$))"  # not in q + 90, or 5 mm
_TUPLE = re.compile(r"^\(([^()]*,[^()]*)\)$")
_SPACED_NUMBERS = re.compile(r"[-+−]?[\d.,]+°?(?: +[-+−]?[\d.,]+°?)+")
_NAMING = re.compile(r"^\s*[^\W\d]\w*\s*=(?=\s*\S)")  # as in θ1 = 30
_DIGIT_OR_PI = re.compile(r"(?<![\w{])\d|pi|π")  # but no subscript
_QUANTITIES = {"length": "a length", "angle": "an angle", "ratio": "a plain number"}


class BareUnits(NamedTuple):
    """The units of numbers that are typed without one, as keys of `UNITS`."""

    length: str
    angle: str


class AnswerError(RobokinError):
    """A cell of an answer that cannot be read. Its row and column count from 0."""

    def __init__(self, cause: str, row: int, column: int) -> None:
        super().__init__(cause)
        self.row = row
        self.column = column


class CellReading(NamedTuple):
    value: float  # in metres or radians
    rounding: float
    variables: Mapping[str, float]  # the joint variables that are added to it, with their factors


def read_cell(text: str, quantity: Quantity, units: BareUnits, place: tuple[int, int]) -> CellReading:
    """Whole numbers in arithmetic are exact, as in pi/2. Any other number may have been rounded to its last digit.

    >>> read_cell("q2 − 12.5 cm", "length", BareUnits("mm", "deg"), (0, 0))
    CellReading(value=-0.125, rounding=0.0005, variables={'q2': 1.0})
    """
    if not text.strip():
        raise AnswerError("the cell is empty; write 0 if it is zero", *place)
    numbers: list[str] = []

    def noted(number: str) -> float:
        numbers.append(number)
        return number_value(number)

    def with_nudged(index: int) -> float:
        order = count()
        nudged = parse(
            text, _variable, lambda number: number_value(number) + half_unit(number) * (next(order) == index)
        )
        return _in_si(nudged, quantity, units)

    try:
        parsed = parse(text, _variable, noted)
        value = _in_si(parsed, quantity, units)
        is_arithmetic = _ARITHMETIC.search(plain(text))
        rounded = [index for index, number in enumerate(numbers) if not is_arithmetic or re.search("[.,]", number)]
        rounding = sum(abs(with_nudged(index) - value) for index in rounded)
    except RobokinError as error:
        raise AnswerError(f"{quoted(text)} {error}", *place) from None
    return CellReading(value, float(f"{rounding:.6g}"), parsed.variables)


def read_numbers(cells: Cells, quantities: Sequence[Quantity], units: BareUnits, rows: Sequence[int]) -> Typed:
    """These rows of an answer that holds numbers alone, with a quantity for each column."""
    values = np.zeros((len(rows), len(quantities)))
    rounding = np.zeros_like(values)
    for index, row in enumerate(rows):
        for column, quantity in enumerate(quantities):
            text = cells[row][column]
            reading = read_cell(_NAMING.sub("", text), quantity, units, (row, column))
            if reading.variables:
                raise AnswerError(f"{quoted(text)} has a joint variable, where a number belongs", row, column)
            values[index, column] = reading.value
            rounding[index, column] = reading.rounding
    return Typed(values, rounding)


def filled_rows(cells: Cells) -> list[int]:
    return [index for index, row in enumerate(cells) if any(text.strip() for text in row)]


def split_cells(text: str) -> Cells:
    """Rows of numbers as a spreadsheet, numpy, MATLAB or LaTeX writes them.

    >>> split_cells("[[1, 0.5], [pi/2, -3]]"), split_cells("1,5  2; 3 4")
    ((('1', '0.5'), ('pi/2', '-3')), (('1,5', '2'), ('3', '4')))
    """
    if len(_INNER_SEMICOLON.findall(text)) > 1:  # on several lines, so they part cells and not rows
        text = text.replace(";", "\t")
    rows = []
    for line in re.split(r"[\n\r;\]]|\\\\", _MATRIX_MARKUP.sub("", text)):
        line = _TUPLE.sub(r"\1", line.replace("[", "").strip(" ,|\t"))
        marks = (r"[\t&|]", r",\s", _SPACE_BETWEEN_CELLS, ",")
        separator = next((mark for mark in marks if re.search(mark, line)), ",")
        if line:
            rows.append(tuple(cell.strip() for cell in re.split(separator, line)))
    return tuple(rows)


def without_headings(block: Cells) -> Cells:
    """The rows from the first that holds a number.

    >>> without_headings((("q1", "q2"), ("---", "---"), ("30", "pi")))
    (('30', 'pi'),)
    """
    return tuple(dropwhile(lambda row: not any(map(_DIGIT_OR_PI.search, row)), block))


def is_one_cell(text: str) -> bool:
    """Whether pasted text is one expression, and not several numbers.

    >>> [is_one_cell(text) for text in ("q2 + 90", "1,5", "30 -60", "30 120", "[1, 2]")]
    [True, True, False, False, False]
    """
    text = text.strip()
    return not re.search(r"[\t\n\r]", text) and not _SPACED_NUMBERS.fullmatch(text) and names_in(text) is not None


def _variable(name: str) -> CellValue:
    if not _VARIABLE.fullmatch(name):
        raise RobokinError(f"has the name {quoted(name)}, which has no value here; write the number")
    return CellValue(variables={name.rstrip("*").lower(): 1.0})


def _in_si(value: CellValue, quantity: Quantity, units: BareUnits) -> float:
    found = quantity if value.unit is None else "angle" if value.unit in ANGLE_UNITS else "length"
    if found != quantity:
        raise RobokinError(f"is {_QUANTITIES[found]}, where {_QUANTITIES[quantity]} belongs")
    bare = {"length": UNITS[units.length], "angle": UNITS[units.angle], "ratio": 1.0}[quantity]
    return math.fsum([value.bare * bare, value.number * UNITS[value.unit] if value.unit else 0.0])
