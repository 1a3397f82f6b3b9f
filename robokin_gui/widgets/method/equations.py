"""Equations on a page, with their live numbers. They wrap to its width, however narrow."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from PySide6.QtCore import QRectF

from robokin_gui.formulas.expression import Expression, Name, Negative, Number, Product, Quotient, Sum
from robokin_gui.formulas.names import PI
from robokin_gui.formulas.printing import plain
from robokin_gui.formulas.program import Definition
from robokin_gui.session.units import Units
from robokin_gui.widgets.method.glyphs import Box
from robokin_gui.widgets.method.number_text import quantity
from robokin_gui.widgets.method.page import Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter
from robokin_gui.widgets.method.typesetting import equation_lines

Values = Mapping[str, float]  # as `Program.evaluate` gives them

_LEADING = 0.3  # sizes of type between two lines
_WIDEST_EQUATION = 46  # ems: on a wider page a number would stand too far from its formula
_RIGHT_ANGLES: dict[Expression, Expression] = {
    Quotient(Name(PI), Number(2)): Name("90°"),
    Name(PI): Name("180°"),
    Quotient(Product((Number(3), Name(PI))), Number(2)): Name("270°"),
}


def write_equation(page: Writer, *sides: Expression, number: str = "", colour: str = "") -> QRectF:
    """The expressions with = between them, and a number at the right of the last line."""
    size = page.style.math_size
    width = min(page.width, _WIDEST_EQUATION * page.em)
    room = _room_for(number) * page.em
    lines = equation_lines(sides, width / size, room / size)
    page.words.append(_spoken(sides) + (f" = {number}" if number else ""))

    def paint(painter: PagePainter, box: QRectF) -> None:
        top = box.top()
        for line in lines:
            baseline = top + (line.ascent + _LEADING / 2) * size + 1
            painter.typeset(box.left(), baseline, line, colour)
            top += _height(line) * size
        if number:
            cell = QRectF(box.left(), baseline - 0.36 * page.em - page.em, width, 2 * page.em)
            painter.text(cell, number, colour or page.theme.accent, RIGHT)
            painter.fill(QRectF(box.left(), box.bottom() - 1, width, 1), page.theme.border, 0.45)

    return page.block(sum(map(_height, lines)) * size + 3, paint, (lines, number, colour))


def write_definitions(
    page: Writer, definitions: Iterable[Definition], values: Values | None, units: Units, colour: str = ""
) -> None:
    """One below the other, each with its value unless `values` is None."""
    for definition in definitions:
        number = "" if values is None else quantity(units, definition.kind, values[definition.name])
        expression = _in_degrees(definition.expression) if units.angle_name == "deg" else definition.expression
        write_equation(page, Name(definition.name), expression, number=number, colour=colour)


def _room_for(number: str) -> float:
    """In ems. It does not depend on the digits, or the lines would break anew during a drag."""
    if not number:
        return 0
    return max(6.6 if " " in number else 4.4, 0.6 * len(number))


@lru_cache(maxsize=512)
def _in_degrees(expression: Expression) -> Expression:
    """With 90° for π/2, and so on, in the terms of a sum."""
    match expression:
        case Sum(terms):
            return Sum(tuple(map(_in_degrees, terms)))
        case Negative(operand):
            return Negative(_in_degrees(operand))
    return _RIGHT_ANGLES.get(expression, expression)


def _height(line: Box) -> float:
    return line.ascent + line.descent + _LEADING


@lru_cache(maxsize=512)
def _spoken(sides: tuple[Expression, ...]) -> str:
    return " = ".join(map(plain, sides))
