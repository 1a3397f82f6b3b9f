"""The DH table on a page, with the joints' present values in it. A click selects a row."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QRectF

from robokin_gui.formulas.expression import Expression, Name
from robokin_gui.formulas.names import PI
from robokin_gui.kinematics.method.elementary import Motion, Parameter, motions
from robokin_gui.scene.method.colours import parameter_colour
from robokin_gui.session.method.forward import ForwardWork
from robokin_gui.session.units import Unit, Units
from robokin_gui.widgets.method.number_text import trimmed
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter, text_width

_GUTTER = 1.5  # ems, for the rows' numbers
_WIDEST = 36  # ems


class _Cell(NamedTuple):
    name: str  # or "" where a formula has the number itself
    number: str
    is_variable: bool


def write_dh_rows(
    page: Writer,
    work: ForwardWork,
    symbols: Sequence[Mapping[str, Expression]] | None,
    units: Units,
    select: Callable[[int], None],
) -> None:
    """`symbols` are the rows as the formulas have them, if they are shown. `select` takes a row, counted from 1."""
    rows = [_cells(work, row, symbols[row] if symbols else {}, units) for row in range(len(work.table))]
    # A column of bare numbers leaves more room for those with names.
    shares = [1.0 if any(cell.name for cell in column) else 0.72 for column in zip(*rows, strict=True)]
    start = page.left + _GUTTER * page.em
    width = min(page.width, _WIDEST * page.em) - _GUTTER * page.em - 3
    rights = [start + width * share / sum(shares) for share in accumulate(shares)]

    page.block(page.style.line + 2, partial(_paint_head, work, units, rights), (units, work.table.modified, rights))
    for row, cells in enumerate(rows):
        content = (row + 1, cells, row == work.row, rights)
        page.words.append(" ".join(cell.number for cell in cells))
        box = page.block(1.45 * page.em, partial(_paint_row, *content), content)
        page.spots.append(Spot(f"row {row + 1}", box, partial(select, row + 1)))


def _cells(work: ForwardWork, row: int, symbols: Mapping[str, Expression], units: Units) -> list[_Cell]:
    variable = Parameter.D if work.table.prismatic[row] else Parameter.THETA
    cells = []
    for motion in motions(work.table, row):
        symbol = symbols.get(motion.parameter.symbol)
        name = symbol.text if isinstance(symbol, Name) and symbol.text != PI else ""
        unit = _unit(motion, units)
        number = trimmed(unit, motion.amount) if symbols and not name else unit.number(motion.amount)
        cells.append(_Cell(name, number, motion.parameter is variable))
    return cells


def _paint_head(work: ForwardWork, units: Units, rights: list[float], painter: PagePainter, box: QRectF) -> None:
    style = painter.style
    painter.symbol(box.left() + style.em, box.center().y(), "i")
    for motion, right in zip(work.motions, rights, strict=True):
        unit = _unit(motion, units).symbol
        painter.note(QRectF(right, box.top(), 0, box.height()), unit, RIGHT)
        subscript = "i" if motion.subscript > work.row else "{i-1}"
        end = right - text_width(unit, style.small) - 0.3 * style.em
        colour = parameter_colour(painter.theme, motion.parameter)
        painter.symbol(end, box.center().y(), f"{motion.parameter.symbol}_{subscript}", colour)
    painter.fill(QRectF(box.left(), box.bottom() - 1, rights[-1] + 3 - box.left(), 1), painter.theme.border)


def _paint_row(
    number: int, cells: list[_Cell], is_selected: bool, rights: list[float], painter: PagePainter, box: QRectF
) -> None:
    style = painter.style
    theme = painter.theme
    if is_selected:
        painter.fill(QRectF(box.left(), box.top(), rights[-1] + 3 - box.left(), box.height()), theme.accent, 0.18)
    painter.text(QRectF(box.left(), box.top(), 1.2 * style.em, box.height()), str(number), theme.muted, RIGHT)
    font = style.small if any(cell.name for cell in cells) else style.plain
    for cell, right in zip(cells, rights, strict=True):
        colour = theme.accent if cell.is_variable else ""
        painter.text(QRectF(right, box.top(), 0, box.height()), cell.number, colour, RIGHT, font)
        if cell.name:
            painter.symbol(right - max(text_width(cell.number, font), 2.6 * style.em) - 2, box.center().y(), cell.name)


def _unit(motion: Motion, units: Units) -> Unit:
    return units.angle if motion.parameter.is_angle else units.length
