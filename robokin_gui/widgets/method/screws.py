"""Forward kinematics as a product of exponentials: the screws, M, and their product."""

from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QComboBox

from robokin_gui.formulas.on_demand import derive_screws
from robokin_gui.scene.method.colours import screw_colours
from robokin_gui.session import commands
from robokin_gui.session.method.screws import ScrewsWork
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import PLAIN, Unit, Units
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.method.equations import write_definitions
from robokin_gui.widgets.method.matrices import write_matrix
from robokin_gui.widgets.method.number_text import amount, trimmed
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import CENTRE, RIGHT, PagePainter, text_width
from robokin_gui.widgets.method.pose_formulas import write_glossary, write_pose_formula, write_pose_numbers
from robokin_gui.widgets.method.view import MethodView, note_rounding

if TYPE_CHECKING:
    from robokin_gui.formulas.screws import ScrewFormulas

_GUTTER = 2.0  # ems, for the screws' names
_WIDEST_TABLE = 32  # ems


class ScrewsView(MethodView[ScrewsWork]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.symbols = self.symbols_switch()
        self.frame = QComboBox()
        self.frame.addItem("Space screws", "space")
        self.frame.addItem("Body screws", "body")
        self.frame.setAccessibleName("Frame of the screws")
        self.frame.setToolTip("Give the screws in the base frame {s}, or in the tool's frame {b}")
        self.zero = controls.button("Zero", "Put every joint at zero, where M and the screws are measured", self._zero)
        self.setLayout(controls.row(self.symbols, None, self.frame, self.zero))
        self.frame.activated.connect(lambda index: self.change(screw_frame=self.frame.itemData(index)))

    def on_chosen(self) -> None:
        """The arm at zero may reach far outside the picture."""
        self.change(method="screws")
        self.context.refresh_now()
        self.context.view.frame_scene()

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: ScrewsWork) -> None:
        settings = snapshot.display.method
        units = snapshot.units
        self.symbols.setChecked(settings.symbols)
        self.frame.setCurrentIndex(self.frame.findData(settings.screw_frame))
        derived = self.derived(derive_screws, snapshot)
        formulas = derived.formulas if settings.symbols else None
        page.formula(_product_latex(work))
        self._write_table(page, work, units)
        frame = "the tool's frame {b}" if work.is_body else "the base frame {s}"
        page.note(f"Each screw is (ω, v) in {frame}, with every joint at zero.")
        if work.chain.axis_prismatic.any():
            page.note("The v of a prismatic axis has no unit.")
        if formulas:
            note_rounding(page, snapshot)
        elif settings.symbols:
            page.note(derived.remark)
        _write_screw(page, work, formulas, units)

        page.heading("The tool with every joint at zero")
        if formulas:
            write_pose_formula(page, "M", formulas.M, (), units)
        else:
            write_pose_numbers(page, "M", work.M, units)
        _write_exponential(page, work, units)
        if derived.formulas and _is_coupled(work):
            motions = derived.formulas.motions
            page.heading("How far the joints move the axes")
            write_definitions(page, motions.definitions, motions.evaluate(snapshot.q), units)
        page.heading("The whole product: the tool")
        write_pose_numbers(page, "T", work.pose, units)

    def _zero(self) -> None:
        self.context.apply(lambda state: commands.set_joints(state, 0 * state.q), "Zero the joints", swing=True)

    def _write_table(self, page: Writer, work: ScrewsWork, units: Units) -> None:
        rows = [
            [*(trimmed(PLAIN, value) for value in screw[:3]), *(trimmed(unit, value) for value in screw[3:])]
            for screw, unit in zip(work.screws.T.tolist(), _linear_units(work, units), strict=True)
        ]
        font = page.style.small
        needs = [max(text_width(text, font) for text in column) + 0.6 * page.em for column in zip(*rows, strict=True)]
        needs[3] += page.em
        start = page.left + _GUTTER * page.em
        width = min(page.width, _WIDEST_TABLE * page.em) - _GUTTER * page.em - 3
        rights = [start + width * need / sum(needs) for need in accumulate(needs)]
        colours = screw_colours(page.theme)

        def paint_head(painter: PagePainter, box: QRectF) -> None:
            painter.symbol(rights[1], box.center().y(), "ω", colours.angular)
            painter.symbol(rights[4] - page.em, box.center().y(), "v", colours.linear)
            painter.note(
                QRectF(rights[4] - page.em, box.top(), 2.4 * page.em, box.height()), units.length.symbol, CENTRE
            )
            painter.fill(QRectF(box.left(), box.bottom() - 1, rights[-1] + 3 - box.left(), 1), page.theme.border)

        def paint_row(axis: int, painter: PagePainter, box: QRectF) -> None:
            if axis == work.axis:
                painter.fill(
                    QRectF(box.left(), box.top(), rights[-1] + 3 - box.left(), box.height()), page.theme.accent, 0.18
                )
            painter.symbol(start, box.center().y(), f"{work.letter}_{axis + 1}")
            painter.fill(QRectF(round(rights[2] + 0.7 * page.em), box.top(), 1, box.height()), page.theme.border)
            for text, right in zip(rows[axis], rights, strict=True):
                painter.text(QRectF(right, box.top(), 0, box.height()), text, "", RIGHT, font)

        page.block(page.style.line + 2, paint_head, (units, rights))
        for axis, texts in enumerate(rows):
            page.words.append(f"{work.letter}_{axis + 1} = {' '.join(texts)}")
            box = page.block(1.45 * page.em, partial(paint_row, axis), (work.letter, texts, axis == work.axis, rights))
            page.spots.append(Spot(f"screw {axis + 1}", box, self.changer(row=axis + 1)))


def _write_screw(page: Writer, work: ScrewsWork, formulas: "ScrewFormulas | None", units: Units) -> None:
    number = work.axis + 1
    if work.chain.axis_prismatic[work.axis]:
        page.heading(f"Axis {number} is prismatic")
        page.note("ω is zero, and v is the axis's direction.")
    else:
        page.heading(f"Axis {number} is revolute")
        page.note("ω is the axis's direction, and v = −ω × r, where r leads from the frame's origin to the axis.")
    if formulas:
        formula = (formulas.body if work.is_body else formulas.space)[work.axis]
        values = formula.program.evaluate(())
        for symbol, row in zip("ωv", formula.entries, strict=True):
            write_matrix(page, f"{symbol}_{number}", (row,), values, units)
        write_glossary(page, formula, values, units)
        page.note("The symbols are those of the arm's DH table.")


def _write_exponential(page: Writer, work: ScrewsWork, units: Units) -> None:
    number = work.axis + 1
    moved = amount(units.joint(work.chain.axis_prismatic[work.axis]), work.moved[work.axis])
    page.heading(f"Axis {number} has moved by {moved}")
    page.formula(f"E_{{{number}}} = {_exponential_latex(work, number)}")
    write_pose_numbers(page, f"E_{number}", work.exponentials[work.axis], units)


def _is_coupled(work: ScrewsWork) -> bool:
    return not np.array_equal(work.chain.coupling, np.eye(work.chain.axis_count))


def _linear_units(work: ScrewsWork, units: Units) -> list[Unit]:
    return [PLAIN if is_prismatic else units.length for is_prismatic in work.chain.axis_prismatic]


def _exponential_latex(work: ScrewsWork, number: int) -> str:
    """The books write θ here, but that is taken by the DH table, whose angles include their offsets."""
    variable = r"\varphi" if _is_coupled(work) else "q"
    return f"e^{{[{work.letter}_{{{number}}}] {variable}_{{{number}}}}}"


def _product_latex(work: ScrewsWork) -> str:
    factors = [_exponential_latex(work, axis + 1) for axis in range(work.chain.axis_count)]
    if len(factors) > 3:
        factors = [*factors[:2], r"\cdots", factors[-1]]
    return "T = " + r"\, ".join(["M", *factors] if work.is_body else [*factors, "M"])
