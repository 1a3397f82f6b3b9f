"""The numbers of one step of a closed form, with a column for each path through the forks so far."""

import re
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF

from robokin_gui.formulas.inverse.record import Fork
from robokin_gui.kinematics.configuration import Configuration
from robokin_gui.session.method.closed_form import ClosedFormWork
from robokin_gui.session.method.leaves import Leaf
from robokin_gui.widgets.method.forks import leaf_colours, paint_fork
from robokin_gui.widgets.method.page import Writer
from robokin_gui.widgets.method.painter import PagePainter

_GUTTER = 3.1  # ems left of the columns, for the symbols
_MOST_COLUMNS = 4  # that are legible side by side; further paths go below
_LETTER = 0.7  # ems, on average in a number with its unit and the space round it

Values = list[tuple[str, list[str]]]  # each symbol, with its value on each path


class _Columns(NamedTuple):
    """The paths of a step that stand side by side."""

    values: Values
    headings: list[str]  # if the step forks
    reached: list[bool]
    failed: list[bool]
    active: list[bool]  # whether the arm is on it
    colours: list[str]  # of the leaves that they lead to


def write_columns(
    page: Writer, work: ClosedFormWork, step_index: int, leaves: list[Leaf], values: Values
) -> list[QRectF]:
    """A column for each of `leaves`. Returns for every leaf of the work its share of the column that leads to it."""
    page.words += [f"{symbol} = {' | '.join(texts)}" for symbol, texts in values]
    path_count = len(leaves)
    groups = work.groups(path_count)
    paths = [leaf.path for leaf in leaves]
    fork = work.form.steps[step_index].fork
    headings = [_heading(work, group, fork) for group in groups] if fork else []
    values = _fitted(values, (page.width - _GUTTER * page.em) / min(path_count, _MOST_COLUMNS) / page.em)
    colours = leaf_colours(page.theme, work)
    boxes = []
    for first in range(0, path_count, _MOST_COLUMNS):
        shown = slice(first, first + _MOST_COLUMNS)
        columns = _Columns(
            values=[(symbol, texts[shown]) for symbol, texts in values],
            headings=headings[shown],
            reached=[path.reaches(step_index) for path in paths[shown]],
            failed=[path.failed_step == step_index for path in paths[shown]],
            active=[work.active in group for group in groups[shown]],
            colours=[colours[leaf] for group in groups[shown] for leaf in group],
        )
        page.gap(0.3)
        if fork and path_count == work.path_counts[step_index]:
            _write_fork(page, columns)
        lines = len(values) + bool(fork)
        box = page.block(5 + lines * page.style.line, partial(_paint_columns, columns), columns)
        boxes += [_column(box, place, len(columns.colours), page.em) for place in range(len(columns.colours))]
    return boxes


def _heading(work: ClosedFormWork, group: range, fork: Fork) -> str:
    """The sign that a path takes at a fork, and the side that this puts a part on, if its branches agree on one."""
    sign = "+" if work.leaves[group[0]].path.value(fork.sign) > 0 else "−"
    rows = [row for leaf in group if (row := work.leaves[leaf].row)]
    sides = {getattr(row.branch.configuration, fork.part) for row in rows} if fork.part else set()
    if fork.part is None or sides not in ({1}, {-1}):
        return sign
    return f"{sign} {Configuration(**{fork.part: sides.pop()}).name.removeprefix('elbow ')}"


def _fitted(values: Values, ems: float) -> Values:
    """Without their units, if one of them would not fit a column of this width."""
    if all(len(text) * _LETTER <= ems for _, texts in values for text in texts):
        return values
    return [(symbol, [re.sub(r" [a-z]+$", "", text) for text in texts]) for symbol, texts in values]


def _write_fork(page: Writer, columns: _Columns) -> None:
    gutter = _GUTTER * page.em
    page.block(
        1.4 * page.em,
        lambda painter, box: paint_fork(painter, box.adjusted(gutter, 0, 0, 0), columns.colours, columns.reached),
        (columns.colours, columns.reached),
    )


def _column(box: QRectF, index: int, count: int, em: int) -> QRectF:
    width = (box.width() - _GUTTER * em) / count
    return QRectF(box.left() + _GUTTER * em + index * width + 1, box.top(), width - 2, box.height())


def _paint_columns(columns: _Columns, painter: PagePainter, box: QRectF) -> None:
    theme = painter.theme
    style = painter.style
    path_count = len(columns.reached)
    leaves_each = len(columns.colours) // path_count
    top = box.top() + 4
    values_top = top + style.line if columns.headings else top
    for line, (symbol, _) in enumerate(columns.values):
        painter.symbol(box.left() + _GUTTER * style.em - 5, values_top + (line + 0.5) * style.line, symbol)
    for path in range(path_count):
        column = _column(box, path, path_count, style.em)
        colours = columns.colours[path * leaves_each : (path + 1) * leaves_each]
        _paint_column_background(painter, column, colours, columns.active[path])
        if columns.headings:
            painter.text(
                QRectF(column.left(), top, column.width(), style.line), columns.headings[path], font=style.bold
            )
        colour = theme.text if columns.reached[path] else theme.muted
        if columns.failed[path]:
            colour = theme.warning
        for line, (_, texts) in enumerate(columns.values):
            cell = QRectF(column.left(), values_top + line * style.line, column.width(), style.line)
            painter.text(cell, texts[path], colour)


def _paint_column_background(painter: PagePainter, column: QRectF, colours: list[str], is_active: bool) -> None:
    """A bar in the colours of the branches that the path leads to, over a tint that is stronger for the arm's own."""
    width = column.width() / len(colours)
    for index, colour in enumerate(colours):
        painter.fill(QRectF(column.left() + index * width, column.top(), width, 3), colour)
    below_bar = column.adjusted(0, 3, 0, 0)
    if len(colours) == 1:
        painter.fill(below_bar, colours[0], 0.28 if is_active else 0.1)
    else:
        painter.fill(below_bar, painter.theme.text, 0.13 if is_active else 0.05)
