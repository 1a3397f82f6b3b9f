"""Forward kinematics: the DH table, one row's four motions and matrix, and the running product."""

import math
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, QSignalBlocker
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QSpinBox

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.elementary import Motion, Parameter, intermediate_frames, motions, shares
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.scene.method.colours import parameter_colour
from robokin_gui.scene.method.forward import RowFigure
from robokin_gui.session.method.forward import ForwardWork, forward_work
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import PLAIN, Unit, Units
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter
from robokin_gui.widgets.method.stepper import Stepper
from robokin_gui.widgets.method.view import MethodView, note_idealisation

_TICKS = 30  # of the slider and its animation, for each motion
_STANDARD_MATRIX = (
    r"c_θ & -s_θ c_α & s_θ s_α & a\, c_θ \\ s_θ & c_θ c_α & -c_θ s_α & a\, s_θ \\ 0 & s_α & c_α & d \\ 0 & 0 & 0 & 1"
)
_MODIFIED_MATRIX = (
    r"c_θ & -s_θ & 0 & a \\ s_θ c_α & c_θ c_α & -s_α & -d\, s_α \\ s_θ s_α & c_θ s_α & c_α & d\, c_α \\ 0 & 0 & 0 & 1"
)
_FACTORS = {Parameter.THETA: "R_z(θ)", Parameter.D: "D_z(d)", Parameter.A: "D_x(a)", Parameter.ALPHA: "R_x(α)"}
_MEANINGS = {
    Parameter.THETA: "Rotate about z, until x is the common normal",
    Parameter.D: "Translate along z, to the common normal",
    Parameter.A: "Translate along x, to the next axis",
    Parameter.ALPHA: "Rotate about x, until z is the next axis",
}


class ForwardView(MethodView[ForwardWork]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.row = QSpinBox(minimum=1)
        self.row.setAccessibleName("Row")
        self.row.setToolTip("The row of the DH table to draw on the arm")
        self.stepper = Stepper("Motion", 33, "Carry one link frame to the next by the row's four elementary motions")
        self.zoom = controls.button("Zoom", "Look closely at this row's two frames", self._zoom)
        self.setLayout(controls.row(controls.label("Row"), self.row, self.zoom, self.stepper))
        self.stepper.slider.setPageStep(_TICKS)
        self.stepper.slider.setSingleStep(_TICKS // 5)
        self.row.valueChanged.connect(lambda row: self.change(row=row, motions=4.0))
        self.stepper.moved.connect(lambda tick: self.change(motions=tick / _TICKS))

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: ForwardWork) -> None:
        with QSignalBlocker(self.row):
            self.row.setMaximum(len(work.table))
            self.row.setValue(work.row + 1)
        self.stepper.show_stage(round(work.progress * _TICKS), 0, 4 * _TICKS)

        units = snapshot.units
        table = work.table
        number = work.row + 1
        self._write_table(page, units, work)
        if snapshot.robot.dh is None:
            page.note("The arm came without a DH table, so this one is derived from its axes.")
            note_idealisation(page, snapshot, snapshot.robot.chain.ideal)
        page.heading(f"Row {number} carries frame {{{number - 1}}} to frame {{{number}}}")
        self._write_motions(page, work)
        link = intermediate_frames(work.motions, work.progress)[-1]
        _write_matrix(page, f"A_{number}", link, units.length)

        has_base = not np.array_equal(table.base, IDENTITY)
        has_tool = not np.array_equal(table.tool, IDENTITY)
        page.heading("The running product")
        page.formula(f"T_{{{number}}} = {_product(number, has_base)}")
        _write_matrix(page, f"T_{number}", work.frames[work.row] @ link, units.length)
        if number < len(table) or has_tool:
            page.heading("After the last row: the tool")
            page.formula(f"T = {_product(len(table), has_base)}" + (r"\, T_\mathrm{tool}" if has_tool else ""))
            _write_matrix(page, "T", work.frames[-1] @ table.tool, units.length)
        page.heading("Any row, in modified DH" if table.modified else "Any row, in standard DH")
        entries = (_MODIFIED_MATRIX if table.modified else _STANDARD_MATRIX).replace("&", r"& \enspace &")
        page.formula(rf"A = \begin{{bmatrix}} {entries} \end{{bmatrix}}")

    def _zoom(self) -> None:
        view = self.context.view
        snapshot = self.context.session.snapshot
        view.set_camera(view.stage.projection.framing(RowFigure(forward_work(snapshot)).extent(snapshot)))

    def _write_table(self, page: Writer, units: Units, work: ForwardWork) -> None:
        table = work.table
        theme = page.theme
        margin = 1.6 * page.em  # for the rows' numbers

        def cells(box: QRectF) -> list[QRectF]:
            width = (box.width() - margin - 6) / 4
            return [QRectF(box.left() + margin + i * width, box.top(), width, box.height()) for i in range(4)]

        def paint_head(painter: PagePainter, box: QRectF) -> None:
            painter.symbol(box.left() + 0.8 * margin, box.center().y(), "i")
            for motion, cell in zip(work.motions, cells(box), strict=True):
                unit = _unit(motion, units).symbol
                painter.note(cell, unit, RIGHT)
                right = cell.right() - QFontMetrics(page.style.small).horizontalAdvance(unit) - 0.4 * page.em
                subscript = "i" if motion.subscript > work.row else "{i-1}"
                colour = parameter_colour(theme, motion.parameter)
                painter.symbol(right, cell.center().y(), f"{motion.parameter.symbol}_{subscript}", colour)
            painter.fill(QRectF(box.left(), box.bottom() - 1, box.width(), 1), theme.border)

        def paint_row(row: int, texts: list[str], bold: int, painter: PagePainter, box: QRectF) -> None:
            if row == work.row:
                painter.fill(box, theme.accent, 0.22)
            painter.text(QRectF(box.left(), box.top(), 0.8 * margin, box.height()), str(row + 1), theme.muted, RIGHT)
            for column, (text, cell) in enumerate(zip(texts, cells(box), strict=True)):
                painter.text(cell, text, "", RIGHT, page.style.bold if column == bold else None)

        page.block(page.style.line + 2, paint_head, (units, table.modified))
        columns = [motion.parameter for motion in work.motions]
        for row in range(len(table)):
            texts = [_unit(motion, units).number(motion.amount) for motion in motions(table, row)]
            bold = columns.index(Parameter.D if table.prismatic[row] else Parameter.THETA)
            page.words.append(" ".join(texts))
            box = page.block(1.4 * page.em, partial(paint_row, row, texts, bold), (texts, bold, row == work.row))
            page.spots.append(Spot(f"row {row + 1}", box, self.changer(row=row + 1, motions=4.0)))
        page.note("The joints move the bold values.")

    def _write_motions(self, page: Writer, work: ForwardWork) -> None:
        """The row as a product of four factors, each with a bar that fills as its motion is made."""
        done = shares(work.progress)
        theme = page.theme
        line = page.style.line

        def cell(box: QRectF, index: int) -> QRectF:
            width = (box.width() - 3.5 * page.em) / 4
            return QRectF(box.right() - (4 - index) * width, box.top() + 2, width - 3, box.height() - 4)

        def paint(painter: PagePainter, box: QRectF) -> None:
            painter.symbol(cell(box, 0).left() - 3, box.center().y(), f"A_{work.row + 1} =")
            for index, motion in enumerate(work.motions):
                chip = cell(box, index)
                colour = parameter_colour(theme, motion.parameter)
                painter.fill(chip, theme.field)
                painter.fill(QRectF(chip.left(), chip.bottom() - 3, chip.width() * done[index], 3), colour)
                painter.image(chip.adjusted(0, 0, 0, -2), page.style.formula(_FACTORS[motion.parameter], colour=colour))

        box = page.block(line + 10, paint, (work.row, work.progress, work.table.modified))
        page.spots += [Spot(f"motion {i + 1}", cell(box, i), self.changer(motions=i + 1.0)) for i in range(4)]
        if work.progress < 4:
            under_way = work.motions[max(math.ceil(work.progress) - 1, 0)]
            meaning = _MEANINGS[under_way.parameter]
        else:
            meaning = "R rotates about an axis, and D translates along it."
        page.words.append(meaning)
        page.block(line, lambda painter, box: painter.note(box, meaning), meaning)


def _unit(motion: Motion, units: Units) -> Unit:
    return units.angle if motion.parameter.is_angle else units.length


def _product(count: int, has_base: bool) -> str:
    """A₁ A₂ … as LaTeX."""
    factors = [f"A_{{{i + 1}}}" for i in range(count)]
    if count > 7:
        factors = [*factors[:2], r"\cdots", factors[-1]]
    if has_base:
        factors.insert(0, r"T_\mathrm{base}\,")
    return " ".join(factors)


def _write_matrix(page: Writer, symbol: str, matrix: Array, length: Unit) -> None:
    rows = [[*map(PLAIN.number, row[:3]), length.number(row[3])] for row in matrix[:3].tolist()]
    rows.append(["0", "0", "0", "1"])
    page.words.append(f"{symbol} = " + "; ".join(map(" ".join, rows)))

    def paint(painter: PagePainter, box: QRectF) -> None:
        inner = box.adjusted(3.5 * page.em, 3, -3, -3)
        painter.symbol(inner.left() - 3, box.center().y(), f"{symbol} =")
        for edge, inward in (inner.left(), 5), (inner.right(), -5):  # the two brackets
            painter.fill(QRectF(round(edge), inner.top(), 1, inner.height()), page.theme.text)
            for y in inner.top(), inner.bottom() - 1:
                painter.fill(QRectF(round(edge), y, inward, 1).normalized(), page.theme.text)
        width = (inner.width() - 8) / 4.15
        for column, entries in enumerate(zip(*rows, strict=True)):
            cell = QRectF(
                inner.left() + column * width, inner.top(), width * (1.15 if column == 3 else 1), inner.height()
            )
            painter.paragraph(cell, "\n".join(entries), "", page.style.plain, RIGHT)

    page.block(5.1 * page.em + 8, paint, (symbol, rows))
