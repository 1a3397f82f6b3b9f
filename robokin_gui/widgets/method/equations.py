"""Equations and matrices on a page, with their live numbers. They wrap to its width, however narrow."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from PySide6.QtCore import QRectF

from robokin_gui.formulas.expression import Expression, Name, Negative, Number
from robokin_gui.formulas.printing import plain
from robokin_gui.formulas.program import Definition, Entries
from robokin_gui.session.units import Units
from robokin_gui.widgets.method.glyphs import Box, name_box, symbol_box
from robokin_gui.widgets.method.number_text import bare_quantity, quantity
from robokin_gui.widgets.method.page import Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter
from robokin_gui.widgets.method.typesetting import equation_lines, one_line

Values = Mapping[str, float]  # as `Program.evaluate` gives them

_LEADING = 0.3  # sizes of type between two lines
_NUMBER_COLUMN = 5.6  # ems: room for "−1234.5 mm"
_CELL = 3.7  # ems: room for "−0.123"
_NARROWEST_COLUMN = 2.9  # sizes of type, in a matrix of symbols
_CELL_GAP = 0.8
_WIDEST_EQUATION = 46  # ems: on a wider page a number would stand too far from its formula


def write_equation(page: Writer, *sides: Expression, number: str = "", colour: str = "") -> QRectF:
    """The expressions with = between them, and a number at the right of the last line."""
    size = page.style.math_size
    width = min(page.width, _WIDEST_EQUATION * page.em)
    room = max(_NUMBER_COLUMN, 0.56 * len(number)) * page.em + 4 if number else 0
    lines = equation_lines(sides, (width - room) / size)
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
        write_equation(page, Name(definition.name), definition.expression, number=number, colour=colour)


def write_matrix(
    page: Writer, symbol: str, entries: Entries, values: Values, units: Units, last_row: Sequence[str] = ()
) -> None:
    """A matrix in symbols, with each entry's number below it.

    Entries that are too wide stand there by name, and are written out underneath. `last_row` is one of plain numbers.
    """
    cells, named = _fitted(entries, (page.width - _margin(page, "")) / page.style.math_size)
    numbers = [
        ["" if _is_number(entry) else bare_quantity(units, entry.kind, values[entry.name]) for entry in row]
        for row in entries
    ]
    page.words += [entry.plain for row in entries for entry in row if entry not in named]
    _write_grid(page, symbol, cells, numbers, last_row)
    write_definitions(page, named, values, units)


def write_number_matrix(page: Writer, symbol: str, rows: Sequence[Sequence[str]]) -> None:
    """A matrix of numbers that are already text."""
    page.words.append(f"{symbol} = " + "; ".join(map(" ".join, rows)))
    margin = _margin(page, symbol)
    width = min(page.width - margin, len(rows[0]) * 1.3 * _CELL * page.em)
    line = round(1.3 * page.em)

    def paint(painter: PagePainter, box: QRectF) -> None:
        inner = QRectF(box.left() + margin - 6, box.top() + 5, width, box.height() - 10)
        _paint_brackets(painter, inner, symbol)
        step = (inner.width() - 4) / len(rows[0])
        for index, entries in enumerate(zip(*rows, strict=True)):
            for place, text in enumerate(entries):
                painter.text(
                    QRectF(inner.left() + index * step, inner.top() + place * line, step, line), text, "", RIGHT
                )

    page.block(len(rows) * line + 10, paint, (symbol, rows))


def _write_grid(
    page: Writer, symbol: str, cells: tuple[tuple[Box, ...], ...], numbers: list[list[str]], last_row: Sequence[str]
) -> None:
    size = page.style.math_size
    widths = [width * size for width in _column_widths(cells)]
    if symbol and sum(widths) > page.width - _margin(page, symbol):
        page.block(page.style.line, lambda painter, box: _paint_label(painter, box, symbol), symbol)
        _write_grid(page, "", cells, numbers, last_row)
        return
    margin = _margin(page, symbol)
    stretch = min(1.25, (page.width - margin) / sum(widths))
    number_height = 1.1 * page.em
    heights = [
        max(map(_height, row)) * size + number_height * any(texts) for row, texts in zip(cells, numbers, strict=True)
    ]

    def paint(painter: PagePainter, box: QRectF) -> None:
        inner = QRectF(box.left() + margin - 6, box.top() + 5, stretch * sum(widths), box.height() - 10)
        _paint_brackets(painter, inner, symbol)
        left = inner.left()
        for column, width in enumerate(stretch * width for width in widths):
            top = inner.top()
            for row, texts, height in zip(cells, numbers, heights, strict=True):
                cell = row[column]
                baseline = top + max(other.ascent for other in row) * size + 1
                painter.typeset(left + (width - cell.width * size) / 2, baseline, cell)
                below = QRectF(left, top + height - number_height - 3, width, number_height)
                painter.note(below, texts[column], colour=page.theme.accent)
                top += height
            if last_row:
                cell = symbol_box(last_row[column])
                painter.typeset(left + (width - cell.width * size) / 2, top + cell.ascent * size + 1, cell)
            left += width

    page.block(sum(heights) + 1.1 * size * bool(last_row) + 10, paint, (symbol, cells, numbers))


@lru_cache(maxsize=64)
def _fitted(entries: Entries, width: float) -> tuple[tuple[tuple[Box, ...], ...], tuple[Definition, ...]]:
    """The cells of a matrix of at most `width`, and the entries that had to give way to their names, by columns."""
    boxes = {entry: one_line(entry.expression) for column in zip(*entries, strict=True) for entry in column}
    named: set[Definition] = set()

    def cells() -> tuple[tuple[Box, ...], ...]:
        return tuple(
            tuple(name_box(entry.name) if entry in named else boxes[entry] for entry in row) for row in entries
        )

    for entry in sorted(boxes, key=lambda entry: -boxes[entry].width):
        if sum(_column_widths(cells())) <= width or boxes[entry].width + _CELL_GAP <= _NARROWEST_COLUMN:
            break
        named.add(entry)
    return cells(), tuple(entry for entry in boxes if entry in named)


def _column_widths(cells: tuple[tuple[Box, ...], ...]) -> list[float]:
    return [max(_NARROWEST_COLUMN, *(cell.width + _CELL_GAP for cell in column)) for column in zip(*cells, strict=True)]


def _margin(page: Writer, symbol: str) -> float:
    """The width that a matrix's label and brackets take."""
    return 8 + (max(symbol_box(f"{symbol} =").width, 2.2) * page.style.math_size + 6 if symbol else 0)


def _paint_label(painter: PagePainter, box: QRectF, symbol: str) -> None:
    painter.typeset(box.left(), box.center().y() + 0.36 * painter.style.em, symbol_box(f"{symbol} ="))


def _paint_brackets(painter: PagePainter, inner: QRectF, symbol: str) -> None:
    if symbol:
        painter.symbol(inner.left() - 5, inner.center().y(), f"{symbol} =")
    for edge, inward in (inner.left(), 5), (inner.right() + 2, -5):
        painter.fill(QRectF(round(edge), inner.top() - 1, 1, inner.height() + 2), painter.theme.text)
        for y in inner.top() - 1, inner.bottom():
            painter.fill(QRectF(round(edge), y, inward, 1).normalized(), painter.theme.text)


def _is_number(entry: Definition) -> bool:
    expression = entry.expression
    return isinstance(expression.operand if isinstance(expression, Negative) else expression, Number)


def _height(line: Box) -> float:
    return line.ascent + line.descent + _LEADING


@lru_cache(maxsize=512)
def _spoken(sides: tuple[Expression, ...]) -> str:
    return " = ".join(map(plain, sides))
