"""The algebraic and the geometric method, step by step, with a column of numbers for each path."""

import math
from functools import partial

from PySide6.QtCore import QRectF

from robokin_gui.kinematics.method.worksheet import DerivationStep, Quantity
from robokin_gui.session.method.work import SheetWork
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import PLAIN, Units
from robokin_gui.widgets.method.forks import Overview, paint_fork, strand_colours
from robokin_gui.widgets.method.page import Block, Spot, Writer
from robokin_gui.widgets.method.painter import PagePainter, amount, power_of_ten
from robokin_gui.widgets.method.view import MethodView

_GUTTER = 3.1  # ems left of the columns, for the symbols
_NOTHING = 1e-12


class ClosedFormView(MethodView[SheetWork]):
    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: SheetWork) -> None:
        steps, selected = work.sheet.steps, snapshot.display.method.step - 1
        self._write_overview(summary, work, selected)
        # The last step that anything reaches is the one at which the solution fails, if it does.
        last = max(index for index, step in enumerate(steps) if step.reached.any())
        failing = last if (steps[last].failed == steps[last].reached).all() else None
        for index, step in enumerate(steps):
            top, first_block = page.y, len(page.blocks)
            self._write_step(page, index + 1, step, snapshot.units, work)
            page.gap(0.4)
            box = QRectF(0, top + 3, page.width + 2 * page.left, page.y - top - 3)
            if index in (selected, failing):
                tint = page.theme.warning if index == failing else page.theme.accent
                page.blocks.insert(first_block, Block(box, partial(_paint_tint, tint), tint))
                if index == selected or selected < 0:
                    page.focus = index, box

    def _write_overview(self, page: Writer, work: SheetWork, selected: int) -> None:
        height = (1.35 * max(len(work.rows), 3) + 1.2) * page.em
        ends = [step.failed.tolist() for step in work.sheet.steps]
        names = [row and (row.slot, row.branch.label) for row in work.rows]
        box = page.block(
            height, lambda painter, box: overview.paint(painter, selected), (ends, names, work.own, selected)
        )
        overview = Overview(work, box, page.style)
        for index in range(len(work.sheet.steps)):
            toggle = self.changer(step=0 if index == selected else index + 1)
            page.spots.append(Spot(f"step {index + 1}", overview.station(index), toggle))
        for leaf, row in enumerate(work.rows):
            if row:
                page.words.append(row.branch.label)
                page.spots.append(self.branch_spot(f"path {leaf + 1}", overview.end(leaf), row))

    def _write_step(self, page: Writer, number: int, step: DerivationStep, units: Units, work: SheetWork) -> None:
        theme, reached = page.theme, step.reached.any()
        page.heading(f"{number}  {step.title}", "" if reached else theme.muted)
        for latex in step.formulas:
            page.formula(latex, "" if reached else theme.muted)
        if not reached:
            return
        rows = [(each.symbol, _texts(each, units)) for each in step.quantities]
        if len(step.reached) == 1:
            pairs, links = (
                [(symbol, texts[0]) for symbol, texts in rows],
                sum(q.kind == "link" for q in step.quantities),
            )
            page.values(pairs[:links], theme.muted)
            page.values(pairs[links:], theme.warning if step.failed[0] else "")
        else:
            self._write_columns(page, number, step, rows, work)
        if step.notation:
            page.note(step.notation)
        if step.remark:
            page.text(step.remark, theme.warning if step.failed.any() else theme.accent)

    def _write_columns(
        self, page: Writer, number: int, step: DerivationStep, rows: list[tuple[str, list[str]]], work: SheetWork
    ) -> None:
        theme, line, paths = page.theme, page.style.line, len(step.reached)
        gutter, colours = _GUTTER * page.em, strand_colours(theme, work)
        head, bundle = line if step.fork else 0, len(colours) // paths
        page.words += [f"{symbol} = {' | '.join(texts)}" for symbol, texts in rows]
        looks = colours, step.fork, step.reached.tolist(), step.failed.tolist()

        def column(box: QRectF, path: int, count: int = paths) -> QRectF:
            width = (box.width() - gutter) / count
            return QRectF(box.left() + gutter + path * width + 1, box.top(), width - 2, box.height())

        def paint(painter: PagePainter, box: QRectF) -> None:
            for row, (symbol, _) in enumerate(rows):
                painter.symbol(box.left() + gutter - 5, box.top() + 4 + head + (row + 0.5) * line, symbol)
            for path in range(paths):
                cell = column(box, path)
                for strand, colour in enumerate(colours[path * bundle : (path + 1) * bundle]):
                    part = QRectF(cell.left() + strand * cell.width() / bundle, cell.top(), cell.width() / bundle, 3)
                    painter.fill(part, colour)
                painter.fill(cell.adjusted(0, 3, 0, 0), *((colours[path], 0.15) if bundle == 1 else (theme.text, 0.06)))
                if step.fork:
                    painter.text(
                        QRectF(cell.left(), cell.top() + 4, cell.width(), line),
                        step.fork[path % 2],
                        font=page.style.bold,
                    )
                colour = theme.warning if step.failed[path] else "" if step.reached[path] else theme.muted
                for row, (_, texts) in enumerate(rows):
                    place = QRectF(cell.left(), cell.top() + 4 + head + row * line, cell.width(), line)
                    painter.text(
                        place, texts[path], colour, font=page.style.small if len(texts[path]) > 4 * 9 / paths else None
                    )

        if step.fork:
            page.block(
                1.7 * page.em,
                lambda painter, box: paint_fork(painter, box.adjusted(gutter, 0, 0, 0), step, work),
                looks,
            )
        box = page.block(5 + head + len(rows) * line, paint, (looks, rows))
        for leaf, row in enumerate(work.rows):
            if row:
                page.spots.append(
                    self.branch_spot(f"step {number} path {leaf + 1}", column(box, leaf, len(colours)), row)
                )


def _paint_tint(colour: str, painter: PagePainter, box: QRectF) -> None:
    painter.fill(box, colour, 0.12)


def _texts(quantity: Quantity, units: Units) -> list[str]:
    unit = {"link": units.length, "length": units.length, "angle": units.angle}.get(quantity.kind, PLAIN)

    def text(value: float) -> str:
        if math.isnan(value):
            return "–"
        if quantity.kind == "error" and value < 1e-3:
            return f"< {power_of_ten(math.floor(math.log10(max(value, _NOTHING / 2))) + 1)}"
        return amount(unit, value)

    return [text(value) for value in quantity.values.tolist()]
