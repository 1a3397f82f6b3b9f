"""Forward kinematics by the DH table: one row's four motions and matrix, the running product, and the tool's pose."""

import math
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, QSignalBlocker
from PySide6.QtWidgets import QComboBox, QSpinBox

from robokin_gui.formulas.expression import Expression, Name, Negative, Number, Product
from robokin_gui.formulas.names import PI
from robokin_gui.formulas.on_demand import derive_forward
from robokin_gui.formulas.program import NUMBER, Definition, Entries
from robokin_gui.kinematics.method.elementary import Parameter, intermediate_frames, shares
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.scene.method.colours import parameter_colour
from robokin_gui.scene.method.forward import RowFigure
from robokin_gui.session.method.forward import ForwardWork, forward_work
from robokin_gui.session.method.settings import Part
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.method.dh_rows import write_dh_rows
from robokin_gui.widgets.method.equations import write_equation
from robokin_gui.widgets.method.glyphs import symbol_box
from robokin_gui.widgets.method.matrices import write_matrix
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import PagePainter
from robokin_gui.widgets.method.pose_formulas import LAST_ROW, write_mapping, write_pose_formula, write_pose_numbers
from robokin_gui.widgets.method.stepper import Stepper
from robokin_gui.widgets.method.view import MethodView, note_rounding

if TYPE_CHECKING:
    from robokin_gui.formulas.forward import ForwardFormulas

_TICKS = 30  # of the slider and its animation, for each motion
_STANDARD_ROW = ("c_θ, -s_θ c_α, s_θ s_α, a c_θ", "s_θ, c_θ c_α, -c_θ s_α, a s_θ", "0, s_α, c_α, d")
_MODIFIED_ROW = ("c_θ, -s_θ, 0, a", "s_θ c_α, c_θ c_α, -s_α, -d s_α", "s_θ s_α, c_θ s_α, c_α, d c_α")
_FACTORS = {Parameter.THETA: "R_z(θ)", Parameter.D: "D_z(d)", Parameter.A: "D_x(a)", Parameter.ALPHA: "R_x(α)"}
_MEANINGS = {
    Parameter.THETA: "Rotate about z, until x is the common normal",
    Parameter.D: "Translate along z, to the common normal",
    Parameter.A: "Translate along x, to the next axis",
    Parameter.ALPHA: "Rotate about x, until z is the next axis",
}
_PARTS: dict[Part, str] = {
    "table": "DH table",
    "row": "Row's matrix",
    "product": "Product",
    "tool": "Tool's pose",
}


class ForwardView(MethodView[ForwardWork]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.row = QSpinBox(minimum=1)
        self.row.setAccessibleName("Row")
        self.row.setToolTip("The row of the DH table to draw on the arm")
        self.stepper = Stepper("Motion", 33, "Carry one link frame to the next by the row's four elementary motions")
        self.zoom = controls.button("Zoom to row", "Look closely at this row's two frames", self._zoom)
        self.symbols = self.symbols_switch()
        self.parts = QComboBox()
        self.parts.setAccessibleName("Go to")
        self.parts.setToolTip("Scroll to a part of the page")
        self.parts.addItem("Go to…")
        for part, title in _PARTS.items():
            self.parts.addItem(title, part)
        self.setLayout(
            controls.column(
                controls.row(controls.label("Row"), self.row, self.stepper),
                controls.row(self.symbols, None, self.zoom, self.parts),
            )
        )
        self._last_written: tuple[object, object] = None, None
        self._jumps = 0  # each is a new focus, so that choosing a part again leads back to it
        self.stepper.slider.setPageStep(_TICKS)
        self.stepper.slider.setSingleStep(_TICKS // 5)
        self.row.valueChanged.connect(lambda row: self.change(row=row, motions=4.0))
        self.parts.activated.connect(self._go_to)
        self.stepper.moved.connect(lambda tick: self.change(motions=tick / _TICKS))

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: ForwardWork) -> None:
        settings = snapshot.display.method
        with QSignalBlocker(self.row):
            self.row.setMaximum(len(work.table))
            self.row.setValue(work.row + 1)
        self.stepper.show_stage(round(work.progress * _TICKS), 0, 4 * _TICKS)
        self.symbols.setChecked(settings.symbols)

        derived = self.derived(derive_forward, snapshot)
        formulas = derived.formulas if settings.symbols else None
        if settings.symbols and derived.remark:
            page.note(derived.remark)
        tops: dict[Part, float] = {"table": 0}
        self._write_table(page, snapshot, work, formulas)
        if derived.formulas:
            write_mapping(page, snapshot, derived.formulas, snapshot.q)
        tops["row"] = page.y
        self._write_row(page, snapshot, work, formulas)
        tops["product"] = page.y
        if work.row + 1 < len(work.table) or _has_tool(work) or (work.progress < 4 and not formulas):
            _write_product(page, snapshot, work, formulas)
        tops["tool"] = page.y
        _write_tool(page, snapshot, work, formulas)
        page.heading("Any row, in modified DH" if work.table.modified else "Any row, in standard DH")
        write_matrix(page, "A", _general_row(work.table.modified), None, snapshot.units, LAST_ROW)

        part = self._part_in_focus(snapshot)
        page.focus = (part, self._jumps), QRectF(0, tops[part], page.width, page.y - tops[part])

    def _part_in_focus(self, snapshot: Snapshot) -> Part:
        """Another arm starts at its table, unless it came in a scene, which has settings of its own."""
        settings = snapshot.display.method
        opening, earlier_settings = self._last_written
        self._last_written = snapshot.state.opening, settings
        if snapshot.state.opening is not opening and settings is earlier_settings and settings.part != "table":
            self.change(part="table")
            return "table"
        return settings.part

    def _go_to(self, index: int) -> None:
        self.parts.setCurrentIndex(0)  # the reader may scroll away, so it names no part
        if part := self.parts.itemData(index):
            self._jumps += 1
            self.change(part=part)
            self.outdated.emit()

    def _select(self, row: int) -> None:
        self.change(row=row, motions=4.0)

    def _zoom(self) -> None:
        view = self.context.view
        snapshot = self.context.session.snapshot
        view.set_camera(view.stage.projection.framing(RowFigure(forward_work(snapshot)).extent(snapshot)))

    def _write_table(
        self, page: Writer, snapshot: Snapshot, work: ForwardWork, formulas: "ForwardFormulas | None"
    ) -> None:
        write_dh_rows(page, work, formulas.rows if formulas else None, snapshot.units, self._select)
        page.note("The joints move the blue values.")
        if snapshot.robot.dh is None:
            page.note("The arm came without a DH table, so this one is derived from its axes.")
        note_rounding(page, snapshot)

    def _write_row(
        self, page: Writer, snapshot: Snapshot, work: ForwardWork, formulas: "ForwardFormulas | None"
    ) -> None:
        number = work.row + 1
        page.heading(f"Row {number} carries frame {{{number - 1}}} to frame {{{number}}}")
        self._write_motions(page, work)
        if formulas:
            write_pose_formula(page, f"A_{number}", formulas.links[work.row], snapshot.q.tolist(), snapshot.units)
            page.note("cᵢ is cos θᵢ, and sᵢ is sin θᵢ.")
            if _has_odd_twist(formulas):
                page.note("With α in the subscript, they are those of a twist.")
        if not formulas or work.progress < 4:
            if formulas:
                page.note("The motions that are made so far give")
            link = intermediate_frames(work.motions, work.progress)[-1]
            write_pose_numbers(page, "" if formulas else f"A_{number}", link, snapshot.units)

    def _write_motions(self, page: Writer, work: ForwardWork) -> None:
        """The row as a product of four factors, each with a bar that fills as its motion is made."""
        done = shares(work.progress)
        style = page.style
        margin = 3.5 * page.em
        width = min((page.width - margin) / 4, 6 * page.em)

        def cell(box: QRectF, index: int) -> QRectF:
            return QRectF(box.left() + margin + index * width, box.top() + 2, width - 3, box.height() - 4)

        def paint(painter: PagePainter, box: QRectF) -> None:
            painter.symbol(cell(box, 0).left() - 3, box.center().y(), f"A_{work.row + 1} =")
            for index, motion in enumerate(work.motions):
                chip = cell(box, index)
                colour = parameter_colour(style.theme, motion.parameter)
                factor = _FACTORS[motion.parameter]
                painter.fill(chip, style.theme.field)
                painter.fill(QRectF(chip.left(), chip.bottom() - 3, chip.width() * done[index], 3), colour)
                right = chip.center().x() + symbol_box(factor).width * style.math_size / 2
                painter.symbol(right, chip.center().y() - 1, factor, colour)

        box = page.block(style.line + 10, paint, (work.row, work.progress, work.table.modified))
        page.spots += [Spot(f"motion {i + 1}", cell(box, i), self.changer(motions=i + 1.0)) for i in range(4)]
        if work.progress < 4:
            under_way = work.motions[max(math.ceil(work.progress) - 1, 0)]
            page.note(_MEANINGS[under_way.parameter])
        else:
            page.note("R rotates about an axis, D translates along it.")


def _write_product(page: Writer, snapshot: Snapshot, work: ForwardWork, formulas: "ForwardFormulas | None") -> None:
    number = work.row + 1
    symbol = f"T_{number}"
    page.heading(f"The running product: frame {{{number}}}")
    write_equation(page, Name(symbol), _product(number, _has_base(work), has_tool=False))
    if formulas:
        write_pose_formula(page, symbol, formulas.products[work.row], snapshot.q.tolist(), snapshot.units)
    else:
        link = intermediate_frames(work.motions, work.progress)[-1]
        write_pose_numbers(page, symbol, work.frames[work.row] @ link, snapshot.units)


def _write_tool(page: Writer, snapshot: Snapshot, work: ForwardWork, formulas: "ForwardFormulas | None") -> None:
    table = work.table
    units = snapshot.units
    q = snapshot.q.tolist()
    page.heading("The whole product: the tool")
    names = [Name("T")] if _has_tool(work) else [Name("T"), Name(f"T_{len(table)}")]
    write_equation(page, *names, _product(len(table), _has_base(work), _has_tool(work)))
    if formulas:
        write_pose_formula(page, "T", formulas.pose, q, units)
    else:
        write_pose_numbers(page, "T", work.frames[-1] @ table.tool, units)
    fixed = (
        ("Frame {0} in the base frame", "T_base", table.base, formulas and formulas.base),
        (f"The tool in frame {{{len(table)}}}", "T_tool", table.tool, formulas and formulas.tool),
    )
    for heading, symbol, pose, formula in fixed:
        if np.array_equal(pose, IDENTITY):
            continue
        page.heading(heading)
        if formula:
            write_matrix(page, symbol, formula.entries, formula.program.evaluate(q), units, LAST_ROW)
        else:
            write_pose_numbers(page, symbol, pose, units)


def _has_base(work: ForwardWork) -> bool:
    return not np.array_equal(work.table.base, IDENTITY)


def _has_tool(work: ForwardWork) -> bool:
    return not np.array_equal(work.table.tool, IDENTITY)


def _has_odd_twist(formulas: "ForwardFormulas") -> bool:
    return any(isinstance(row["α"], Name) and row["α"] != Name(PI) for row in formulas.rows)


def _product(count: int, has_base: bool, has_tool: bool) -> Expression:
    factors = [f"A_{number}" for number in range(1, count + 1)]
    if count > 7:
        factors = [*factors[:2], "⋯", factors[-1]]
    return Product(tuple(map(Name, ["T_base"] * has_base + factors + ["T_tool"] * has_tool)))


@cache
def _general_row(modified: bool) -> Entries:
    def entry(text: str) -> Expression:
        if text.startswith("-"):
            return Negative(entry(text[1:]))
        return Number(0) if text == "0" else Product(tuple(map(Name, text.split())))

    rows = (row.split(", ") for row in (_MODIFIED_ROW if modified else _STANDARD_ROW))
    return tuple(
        tuple(Definition(f"A_{i}{j}", entry(text), NUMBER) for j, text in enumerate(row, start=1))
        for i, row in enumerate(rows, start=1)
    )
