"""Any method that fills a `Worksheet`, step by step, with a column of numbers for each path through the ± forks."""

import math
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF

from robokin_gui.kinematics.method.worksheet import DerivationStep, Quantity
from robokin_gui.session.method.closed_form import ClosedFormWork
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import PLAIN, Units
from robokin_gui.widgets.method.forks import ForkTree, leaf_colours, paint_fork
from robokin_gui.widgets.method.number_text import amount, power_of_ten
from robokin_gui.widgets.method.page import Block, Spot, Writer
from robokin_gui.widgets.method.painter import PagePainter
from robokin_gui.widgets.method.view import MethodView, note_added_orientation, note_idealisation

_GUTTER = 3.1  # ems left of the columns, for the symbols
_MOST_COLUMNS = 4  # that are legible side by side; further paths go below
_LETTERS_ACROSS = 36  # that fit all columns together in plain type
_SMALL_ERROR = 1e-3  # below this only an error's order of magnitude is shown, which stands still during a drag
_LEAST_ERROR = 5e-13  # and below this not even that

Values = list[tuple[str, list[str]]]  # each symbol, with its value on each path


class _Columns(NamedTuple):
    """The paths of a step that stand side by side."""

    values: Values
    reached: list[bool]
    failed: list[bool]
    fork: tuple[str, str] | None
    colours: list[str]  # of the leaves that they lead to


class ClosedFormView(MethodView[ClosedFormWork]):
    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: ClosedFormWork) -> None:
        steps = work.sheet.steps
        selected = snapshot.display.method.step - 1  # −1 for none
        failing = _failing_step(steps)
        self._write_tree(summary, work, selected)
        note_idealisation(page, snapshot, work.sheet.arm.chain)
        note_added_orientation(page, snapshot)
        for index, step in enumerate(steps):
            top = page.y
            first_block = len(page.blocks)
            self._write_step(page, index + 1, step, snapshot.units, work)
            page.gap(0.4)
            if index in (selected, failing):
                box = QRectF(0, top + 3, page.width + 2 * page.left, page.y - top - 3)
                tint = page.theme.warning if index == failing else page.theme.accent
                page.blocks.insert(first_block, Block(box, partial(_paint_tint, tint), tint))
                if index == selected or selected < 0:
                    page.focus = (index, box)

    def _write_tree(self, page: Writer, work: ClosedFormWork, selected: int) -> None:
        height = (1.35 * max(work.leaf_count, 3) + 1.2) * page.em
        failures = [step.failed.tolist() for step in work.sheet.steps]
        names = [row and (row.slot, row.branch.label) for row in work.branch_rows]
        content = (failures, names, work.active, selected)
        box = page.block(height, lambda painter, box: tree.paint(painter, selected), content)
        tree = ForkTree(work, box, page.style)
        for index in range(len(work.sheet.steps)):
            toggle = self.changer(step=0 if index == selected else index + 1)
            page.spots.append(Spot(f"step {index + 1}", tree.step_box(index), toggle))
        for leaf, row in enumerate(work.branch_rows):
            if row:
                page.words.append(row.branch.label)
                page.spots.append(self.branch_spot(f"path {leaf + 1}", tree.leaf_box(leaf), row))

    def _write_step(self, page: Writer, number: int, step: DerivationStep, units: Units, work: ClosedFormWork) -> None:
        theme = page.theme
        is_reached = step.reached.any()
        colour = "" if is_reached else theme.muted
        page.heading(f"{number}  {step.title}", colour)
        for latex in step.formulas:
            page.formula(latex, colour)
        if not is_reached:
            return
        values = [(quantity.symbol, _value_texts(quantity, units)) for quantity in step.quantities]
        if len(step.reached) == 1:
            pairs = [(symbol, texts[0]) for symbol, texts in values]
            link_count = sum(quantity.kind == "link" for quantity in step.quantities)  # the arm's lengths come first
            page.values(pairs[:link_count], theme.muted)
            page.values(pairs[link_count:], theme.warning if step.failed[0] else "")
        else:
            self._write_columns(page, number, step, values, work)
        if step.notation:
            page.note(step.notation)
        if step.remark:
            page.text(step.remark, theme.warning if step.failed.any() else theme.accent)

    def _write_columns(
        self, page: Writer, number: int, step: DerivationStep, values: Values, work: ClosedFormWork
    ) -> None:
        page.words += [f"{symbol} = {' | '.join(texts)}" for symbol, texts in values]
        colours = leaf_colours(page.theme, work)
        path_count = len(step.reached)
        leaves_each = work.leaf_count // path_count
        for first in range(0, path_count, _MOST_COLUMNS):
            paths = slice(first, first + _MOST_COLUMNS)
            leaves = slice(paths.start * leaves_each, paths.stop * leaves_each)
            columns = _Columns(
                values=[(symbol, texts[paths]) for symbol, texts in values],
                reached=step.reached[paths].tolist(),
                failed=step.failed[paths].tolist(),
                fork=step.fork,
                colours=colours[leaves],
            )
            if first:
                page.gap(0.3)
            box = _write_side_by_side(page, columns)
            rows = work.branch_rows[leaves]
            for place, row in enumerate(rows):
                if row:
                    name = f"step {number} path {leaves.start + place + 1}"
                    page.spots.append(self.branch_spot(name, _column(box, place, len(rows), page.em), row))


def _write_side_by_side(page: Writer, columns: _Columns) -> QRectF:
    """The fork, if there is one, and below it the values. Returns the box of the values."""
    if columns.fork:
        gutter = _GUTTER * page.em
        page.block(
            1.7 * page.em,
            lambda painter, box: paint_fork(painter, box.adjusted(gutter, 0, 0, 0), columns.colours, columns.reached),
            (columns.colours, columns.reached),
        )
    lines = len(columns.values) + bool(columns.fork)
    return page.block(5 + lines * page.style.line, partial(_paint_columns, columns), columns)


def _failing_step(steps: list[DerivationStep]) -> int | None:
    """The step at which the last paths end, if none gets through."""
    last = max(index for index, step in enumerate(steps) if step.reached.any())
    return last if (steps[last].failed == steps[last].reached).all() else None


def _column(box: QRectF, index: int, count: int, em: int) -> QRectF:
    width = (box.width() - _GUTTER * em) / count
    return QRectF(box.left() + _GUTTER * em + index * width + 1, box.top(), width - 2, box.height())


def _paint_columns(columns: _Columns, painter: PagePainter, box: QRectF) -> None:
    theme = painter.theme
    style = painter.style
    values, reached, failed, fork, colours = columns
    path_count = len(reached)
    leaves_each = len(colours) // path_count
    top = box.top() + 4
    values_top = top + style.line if fork else top
    for line, (symbol, _) in enumerate(values):
        painter.symbol(box.left() + _GUTTER * style.em - 5, values_top + (line + 0.5) * style.line, symbol)
    for path in range(path_count):
        column = _column(box, path, path_count, style.em)
        _paint_column_background(painter, column, colours[path * leaves_each : (path + 1) * leaves_each])
        if fork:
            painter.text(QRectF(column.left(), top, column.width(), style.line), fork[path % 2], font=style.bold)
        colour = theme.text if reached[path] else theme.muted
        if failed[path]:
            colour = theme.warning
        for line, (_, texts) in enumerate(values):
            cell = QRectF(column.left(), values_top + line * style.line, column.width(), style.line)
            is_long = len(texts[path]) > _LETTERS_ACROSS / path_count
            painter.text(cell, texts[path], colour, font=style.small if is_long else style.plain)


def _paint_column_background(painter: PagePainter, column: QRectF, colours: list[str]) -> None:
    """A bar in the colours of the branches that the path leads to. A path with only one is tinted like it."""
    width = column.width() / len(colours)
    for index, colour in enumerate(colours):
        painter.fill(QRectF(column.left() + index * width, column.top(), width, 3), colour)
    below_bar = column.adjusted(0, 3, 0, 0)
    if len(colours) == 1:
        painter.fill(below_bar, colours[0], 0.15)
    else:
        painter.fill(below_bar, painter.theme.text, 0.06)


def _paint_tint(colour: str, painter: PagePainter, box: QRectF) -> None:
    painter.fill(box, colour, 0.12)


def _value_texts(quantity: Quantity, units: Units) -> list[str]:
    by_kind = {"link": units.length, "length": units.length, "angle": units.angle, "number": PLAIN, "error": PLAIN}

    def text(value: float) -> str:
        if math.isnan(value):
            return "–"
        if quantity.kind == "error" and value < _SMALL_ERROR:
            return f"< {power_of_ten(math.floor(math.log10(max(value, _LEAST_ERROR))) + 1)}"
        return amount(by_kind[quantity.kind], value)

    return [text(value) for value in quantity.values.tolist()]
