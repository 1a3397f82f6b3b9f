"""Collects a handout's blocks: it gives formulas their numbers, and fits matrices to the width of a page."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

import numpy as np

from robokin_gui.formats.export.derivation.handout.blocks import Block, Cell, Formula, Heading, Matrix, Paragraph
from robokin_gui.formats.export.derivation.user_text import one_line
from robokin_gui.formulas.expression import Expression, Name, Number, Sum, names_in, parts
from robokin_gui.formulas.inverse.record import Condition
from robokin_gui.formulas.names import split, superscript
from robokin_gui.formulas.printing import printed_number
from robokin_gui.formulas.program import ANGLE, LENGTH, Definition, Entries, Kind, MatrixFormula
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot

MOST_COLUMNS = 7  # of numbers, side by side

_MATRIX_WIDTH = 36.0  # ems
_COLUMN_GAP = 1.0
_SHORT_ENTRY = 3.5
_LAST_ROW = (0, 0, 0, 1)
_ZERO = 1e-14  # in powers of the arm's size: what is left of an exact zero


class Writer:
    """Numbers are written in metres and degrees."""

    def __init__(self, robot: Robot) -> None:
        self.blocks: list[Block] = []
        self._chain = robot.chain
        self._length_decimals = max(4, 3 - math.floor(math.log10(robot.chain.size)))

    def heading(self, text: str, level: Literal[1, 2, 3] = 3) -> None:
        self.blocks.append(Heading(one_line(text), level))

    def say(self, *sentence: Cell | Condition, is_aside: bool = False) -> None:
        """Nothing is written for empty text."""
        if any(sentence):
            self.blocks.append(Paragraph(sentence, is_aside))

    def define(self, definitions: Iterable[Definition], values: Mapping[str, float], is_aside: bool = False) -> None:
        """Each with its number, if `values` has one."""
        for definition in definitions:
            value = self.quantity(definition.kind, values.get(definition.name, math.nan))
            self.blocks.append(Formula((Name(definition.name), definition.expression), value, is_aside))

    def list_values(self, lead: str, values: Mapping[str, str]) -> None:
        """A sentence such as "The lengths are a₂ = 0.4 m, d₄ = 0.3 m." Nothing is written for no values."""
        ends = [", "] * (len(values) - 1) + ["."]
        pairs = (
            (Name(name), f" = {text}".replace(" ", "\N{NO-BREAK SPACE}") + end)
            for (name, text), end in zip(values.items(), ends, strict=False)
        )
        if values:
            self.say(f"{lead} ", *(part for pair in pairs for part in pair))

    def pose(self, symbol: str, formula: MatrixFormula, inputs: Iterable[float]) -> None:
        values = formula.program.evaluate(inputs)
        self.matrix(symbol, formula.entries, values, _LAST_ROW)
        self.named_terms(formula.abbreviations, values)

    def pose_numbers(self, symbol: str, pose: Array) -> None:
        rows = [(*(self.number(Kind(), value) for value in row[:3]), self.number(LENGTH, row[3])) for row in pose[:3]]
        self.blocks.append(Matrix(Name(symbol), numbers=(*rows, tuple(map(str, _LAST_ROW)))))

    def matrix(
        self, symbol: str, entries: Entries, values: Mapping[str, float] | None, last_row: Sequence[int] = ()
    ) -> None:
        """Entries that would make it too wide stand there by name, and are written out below it."""
        named = _too_wide(entries)
        cells = [tuple(Name(entry.name) if entry in named else entry.expression for entry in row) for row in entries]
        numbers = []
        if values is not None and any(any(names_in(entry.expression)) for row in entries for entry in row):
            numbers = [tuple(self.entry_number(entry, values) for entry in row) for row in entries]
            numbers += [tuple(map(str, last_row))] if last_row else []
        cells += [tuple(map(Number, last_row))] if last_row else []
        self.blocks.append(Matrix(Name(symbol), tuple(cells), tuple(numbers)))
        self.define(named, values or {})

    def named_terms(self, terms: Sequence[Definition], values: Mapping[str, float]) -> None:
        if terms:
            self.say("Its named terms are:")
            self.define(terms, values)

    def joint_kind(self, joint: int) -> Kind:
        return LENGTH if self._chain.prismatic[joint] else ANGLE

    def number(self, kind: Kind, value: float) -> str:
        """Without a unit, but for the degree sign."""
        if kind.is_angle:
            text = f"{np.degrees(value):z.2f}°"
        elif kind.length_power in (0, 1) and abs(value) < 1e7:
            text = f"{value:z.{self._length_decimals if kind.length_power else 4}f}"
        else:
            text = _significant(value if abs(value) > _ZERO * self._chain.size**kind.length_power else 0.0, ".4g")
        return text.replace("-", "−")

    def quantity(self, kind: Kind, value: float) -> str:
        """With its unit; nothing for a value that does not exist."""
        return self.number(kind, value) + _unit(kind) if math.isfinite(value) else ""

    def constant(self, kind: Kind, value: float) -> str:
        """A number that describes the arm, with its own digits and its unit."""
        text = f"{printed_number(np.degrees(value))}°" if kind.is_angle else _significant(value, "z.8g") + _unit(kind)
        return text.replace("-", "−")

    def entry_number(self, entry: Definition, values: Mapping[str, float]) -> str:
        """An entry that is a number in the formula too gets no decimals."""
        value = values[entry.name]
        is_exact = not any(names_in(entry.expression))
        return printed_number(value).replace("-", "−") if is_exact else self.number(entry.kind, value)


def _unit(kind: Kind) -> str:
    if kind.is_angle or not kind.length_power:
        return ""
    return " m" if kind.length_power == 1 else " m" + superscript(kind.length_power)


def _significant(value: float, form: str) -> str:
    digits, _, exponent = format(value, form).partition("e")
    return f"{digits}×10{superscript(int(exponent))}" if exponent else digits


def _too_wide(entries: Entries) -> list[Definition]:
    """The entries that must give way to their names: the long ones of the widest columns."""
    columns = list(zip(*entries, strict=True))
    widths = [max(_width(entry.expression) for entry in column) for column in columns]
    named_columns = set()
    while sum(widths) + _COLUMN_GAP * len(widths) > _MATRIX_WIDTH and max(widths) > _SHORT_ENTRY:
        widest = widths.index(max(widths))
        widths[widest] = _SHORT_ENTRY
        named_columns.add(widest)
    return [
        entry for place in sorted(named_columns) for entry in columns[place] if _width(entry.expression) > _SHORT_ENTRY
    ]


def _width(expression: Expression) -> float:
    """An estimate, in ems."""
    match expression:
        case Name(text):
            stem, subscript = split(text)
            return 0.52 * len(stem) + 0.4 * len(subscript)
        case Number(value):
            return 0.5 * len(printed_number(value))
        case Sum(terms):  # with its signs, and brackets that it may need
            return sum(map(_width, terms)) + 1.1 * len(terms) - 0.5
    return 0.2 + sum(map(_width, parts(expression)))
