"""Matrices on a page, in numbers or in symbols. Those in symbols make do with its width, however narrow."""

from collections.abc import Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from PySide6.QtCore import QRectF

from robokin_gui.formulas.expression import Negative, Number
from robokin_gui.formulas.program import Definition, Entries
from robokin_gui.session.units import Units
from robokin_gui.widgets.method.equations import Values, write_definitions
from robokin_gui.widgets.method.glyphs import Box, name_box, symbol_box
from robokin_gui.widgets.method.number_text import bare_quantity
from robokin_gui.widgets.method.page import Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter
from robokin_gui.widgets.method.typesetting import one_line

# In sizes of mathematical type
_GAP = 0.7  # between two columns
_LEADING = 0.3
_NUMBER_WIDTH = 2.65  # of "−0.123"
_LENGTH_WIDTH = 3.0  # of "−1234.5"
_SHORT_ENTRY = 4.5  # in a matrix that is too wide, longer entries all give way to their names

_BRACKETS = 8  # pixels
_PADDING = 5


class _Grid(NamedTuple):
    cells: tuple[tuple[Box, ...], ...]
    widths: tuple[float, ...]  # of the columns
    named: tuple[Definition, ...]  # the entries that stand there by name, column by column


def write_matrix(
    page: Writer, symbol: str, entries: Entries, values: Values | None, units: Units, last_row: Sequence[str] = ()
) -> None:
    """A matrix in symbols, with each entry's number below it unless `values` is None.

    Entries that are too wide stand there by name, and are written out underneath. A matrix with too many columns even
    so is split. `last_row` is one of plain digits.
    """
    size = page.style.math_size
    room = (page.width - _BRACKETS) / size
    grid = _fitted(entries, room, values is not None)
    column_count = len(grid.widths)
    if sum(grid.widths) > 1.1 * room and column_count > 4:
        half = (column_count + 1) // 2
        for columns in slice(0, half), slice(half, column_count):
            page.note(f"Columns {columns.start + 1} to {columns.stop}")
            write_matrix(page, symbol, tuple(row[columns] for row in entries), values, units, last_row[columns])
        return

    numbers = [[_number(entry, values, units) for entry in row] for row in entries]
    page.words.append(f"{symbol} = " + "; ".join(map(" ".join, numbers)))
    page.words += [entry.plain for row in entries for entry in row if entry not in grid.named]
    if symbol and sum(grid.widths) * size > page.width - _margin(page, symbol):
        page.block(page.style.line, partial(_paint_label, symbol), symbol)
        symbol = ""
    _write_grid(page, symbol, grid, numbers, last_row)
    write_definitions(page, grid.named, values, units)


def write_number_matrix(page: Writer, symbol: str, rows: Sequence[Sequence[str]]) -> None:
    """A matrix of numbers that are already text."""
    page.words.append(f"{symbol} = " + "; ".join(map(" ".join, rows)))
    margin = _margin(page, symbol)
    width = min(page.width - margin, len(rows[0]) * 4.8 * page.em)
    line = round(1.3 * page.em)

    def paint(painter: PagePainter, box: QRectF) -> None:
        inner = _paint_frame(painter, box, margin, width, symbol)
        step = (width - 2) / len(rows[0])
        font = page.style.plain if step >= 4.3 * page.em else page.style.small
        for place, row in enumerate(rows):
            for column, text in enumerate(row):
                cell = QRectF(inner.left() + column * step, inner.top() + place * line, step, line)
                painter.text(cell, text, "", RIGHT, font)

    page.block(len(rows) * line + 2 * _PADDING, paint, (symbol, rows))


def _write_grid(page: Writer, symbol: str, grid: _Grid, numbers: list[list[str]], last_row: Sequence[str]) -> None:
    size = page.style.math_size
    margin = _margin(page, symbol)
    scale = min(1.25 * size, (page.width - margin) / sum(grid.widths))
    number_height = 1.1 * page.em
    rows = list(zip(grid.cells, numbers, strict=True))
    if last_row:
        rows.append((tuple(map(symbol_box, last_row)), [""] * len(last_row)))
    ascents = [max(cell.ascent for cell in cells) * size for cells, _ in rows]
    heights = [
        ascent + (max(cell.descent for cell in cells) + _LEADING) * size + number_height * any(texts)
        for ascent, (cells, texts) in zip(ascents, rows, strict=True)
    ]

    def paint(painter: PagePainter, box: QRectF) -> None:
        inner = _paint_frame(painter, box, margin, scale * sum(grid.widths), symbol)
        top = inner.top()
        for (cells, texts), ascent, height in zip(rows, ascents, heights, strict=True):
            left = inner.left()
            for cell, text, width in zip(cells, texts, grid.widths, strict=True):
                painter.typeset(left + (width * scale - cell.width * size) / 2, top + ascent + 2, cell)
                below = QRectF(left, top + height - number_height - 2, width * scale, number_height)
                painter.note(below, text, colour=page.theme.accent)
                left += width * scale
            top += height

    page.block(sum(heights) + 2 * _PADDING, paint, (symbol, grid.cells, numbers))


@lru_cache(maxsize=64)
def _fitted(entries: Entries, room: float, has_numbers: bool) -> _Grid:
    """The widest entries give way to their names, until the matrix fits or that would gain nothing more."""
    boxes = {entry: one_line(entry.expression) for column in zip(*entries, strict=True) for entry in column}

    def least_width(entry: Definition) -> float:
        if not has_numbers or _is_number(entry):
            return 1.6
        return _LENGTH_WIDTH if entry.kind.length_power else _NUMBER_WIDTH

    def grid(widest: float) -> _Grid:
        named = tuple(entry for entry, box in boxes.items() if box.width > max(widest, least_width(entry) - _GAP))
        shown = boxes | {entry: name_box(entry.name) for entry in named}
        columns = zip(*entries, strict=True)
        widths = tuple(
            max(max(shown[entry].width + _GAP, least_width(entry)) for entry in column) for column in columns
        )
        return _Grid(tuple(tuple(shown[entry] for entry in row) for row in entries), widths, named)

    shorter = sorted({box.width for box in boxes.values() if box.width <= _SHORT_ENTRY}, reverse=True)
    trials = map(grid, [float("inf"), *shorter])
    return next((trial for trial in trials if sum(trial.widths) <= room), None) or grid(0)


def _number(entry: Definition, values: Values | None, units: Units) -> str:
    return "" if values is None or _is_number(entry) else bare_quantity(units, entry.kind, values[entry.name])


def _is_number(entry: Definition) -> bool:
    expression = entry.expression
    return isinstance(expression.operand if isinstance(expression, Negative) else expression, Number)


def _margin(page: Writer, symbol: str) -> float:
    """The pixels that a matrix's label and brackets take."""
    label = max(symbol_box(f"{symbol} =").width, 2.2) * page.style.math_size + 6 if symbol else 0
    return label + _BRACKETS


def _paint_label(symbol: str, painter: PagePainter, box: QRectF) -> None:
    painter.typeset(box.left(), box.center().y() + 0.36 * painter.style.em, symbol_box(f"{symbol} ="))


def _paint_frame(painter: PagePainter, box: QRectF, margin: float, width: float, symbol: str) -> QRectF:
    """The label and the brackets round entries of this `width`. Returns the entries' box."""
    inner = QRectF(box.left() + margin - _BRACKETS + 3, box.top() + _PADDING, width, box.height() - 2 * _PADDING)
    if symbol:
        painter.symbol(inner.left() - 6, inner.center().y(), f"{symbol} =")
    paint_brackets(painter, inner)
    return inner


def paint_brackets(painter: PagePainter, inner: QRectF) -> None:
    for edge, inward in (inner.left() - 2, 5), (inner.right() + 2, -5):
        painter.fill(QRectF(round(edge), inner.top() - 1, 1, inner.height() + 2), painter.theme.text)
        for y in inner.top() - 1, inner.bottom():
            painter.fill(QRectF(round(edge), y, inward, 1).normalized(), painter.theme.text)
