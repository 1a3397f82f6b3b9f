"""The page of the determinant: its factors with their values, a way to the zero of each, and what is lost there."""

from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QComboBox

from robokin_gui.formulas.expression import Name, Product
from robokin_gui.formulas.jacobian.records import DeterminantFormula, Factor
from robokin_gui.formulas.program import Kind
from robokin_gui.kinematics.idealisation import ROUNDED_ANGLE
from robokin_gui.session.jacobian.commands import go_to_zero
from robokin_gui.session.jacobian.words import factor_remark, loss_sentences, rank_sentence
from robokin_gui.session.jacobian.work import JacobianWork, jacobian_work
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import column, label, row, widget_of
from robokin_gui.widgets.jacobian.glossary import write_symbols
from robokin_gui.widgets.jacobian.view import JacobianView
from robokin_gui.widgets.method.equations import write_definitions, write_equation
from robokin_gui.widgets.method.number_text import quantity
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import LEFT, PagePainter, text_width
from robokin_gui.widgets.method.view import note_rounding

_DET_J = Product((Name("det"), Name("J")))
_GO = "Go to zero"
_LOCK_TIP = "The joint whose column is left out of the determinant"
_ZERO = 1e-9  # of a factor, with lengths in arm sizes


class DeterminantView(JacobianView):
    has_keyboard_spots = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.locked = QComboBox()
        self.locked.setAccessibleName(_LOCK_TIP)
        self.locked.setToolTip(_LOCK_TIP)
        self.locked.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.locked.activated.connect(lambda index: self.change(locked_joint=self.locked.itemData(index) + 1))
        layout = row(label("Locked joint", "muted"), self.locked)
        layout.setStretch(1, 1)
        self._lock_row = widget_of(layout)
        self.setLayout(column(self._lock_row))
        self._offered: dict[int, str] = {}

    def write(self, summary: Writer, page: Writer, work: JacobianWork) -> None:
        snapshot = work.snapshot
        self._show_lock(work)
        summary.text(rank_sentence(work), page.theme.warning if work.loss.motions else "")
        derived = self.determinant(work)
        formula = derived.formulas
        if formula and formula.product:
            self._write_factors(page, work, formula)
            return
        if work.block.rows:
            value = float(work.block.determinant(snapshot.robot.chain, snapshot.q))
            kind = Kind(work.block.length_power(snapshot.robot.chain))
            write_equation(page, _DET_J, number=quantity(snapshot.units, kind, value))
            self._write_heading(page, "Determinant", None, "")
        page.note(formula.refusal if formula else derived.remark)
        _write_loss_and_block(page, work)

    def _show_lock(self, work: JacobianWork) -> None:
        block = work.block
        offered = {joint: work.snapshot.joint_names[joint] for joint in block.lockable}
        if offered != self._offered:
            self._offered = offered
            self.locked.clear()
            for joint, name in offered.items():
                self.locked.addItem(name, joint)
        self._lock_row.setVisible(bool(offered))
        if offered:
            shown = work.locked_joint if work.locked_joint in offered else block.locked[-1]
            self.locked.setCurrentIndex(self.locked.findData(shown))

    def _write_factors(self, page: Writer, work: JacobianWork, formula: DeterminantFormula) -> None:
        assert formula.product is not None
        snapshot = work.snapshot
        units = snapshot.units
        values = formula.program.evaluate(snapshot.q)
        number = quantity(units, formula.product.kind, values[formula.product.name])
        write_equation(page, _DET_J, formula.product.expression, number=number)
        if not formula.factors:
            page.text("It is the same in every posture.")
        for factor in formula.factors:
            definition = factor.definition
            is_zero = abs(values[definition.name]) < _ZERO * snapshot.robot.chain.size**definition.kind.length_power
            colour = page.theme.warning if is_zero else ""
            self._write_heading(page, factor.title, factor, colour)
            write_definitions(page, [definition], values, units, colour)
            if remark := factor_remark(factor, work.block):
                page.note(remark)
        _write_loss_and_block(page, work)
        if formula.abbreviations:
            page.heading("Named terms")
            write_definitions(page, reversed(formula.abbreviations), values, units)
        write_symbols(page, formula.program, values, units)
        note_rounding(page, snapshot, ROUNDED_ANGLE)

    def _write_heading(self, page: Writer, title: str, factor: Factor | None, colour: str) -> None:
        """With a button that goes to the factor's zero, if it has one."""
        has_zero = factor is None or factor.vanishes
        width = text_width(_GO, page.style.plain) + 1.4 * page.em

        def button(box: QRectF) -> QRectF:
            return QRectF(box.right() - width, box.top() + 1, width, box.height() - 2)

        def paint(painter: PagePainter, box: QRectF) -> None:
            painter.text(box, title, colour, LEFT, page.style.bold)
            if has_zero:
                painter.fill(button(box), page.theme.accent, 0.22)
                painter.text(button(box), _GO)

        page.gap(0.7)
        page.words.append(title)
        box = page.block(page.style.line + 4, paint, (title, colour, has_zero))
        if has_zero:
            page.spots.append(
                Spot(f"go to zero {factor.number if factor else 0}", button(box), partial(self._go, factor))
            )

    def _go(self, factor: Factor | None) -> None:
        context = self.context
        locked_joint = jacobian_work(context.session.snapshot).locked_joint
        if context.apply(lambda state: go_to_zero(state, factor, locked_joint), "Go to singularity", swing=True):
            context.view.keep_arm_in_sight()
            state = context.session.state
            if np.any(state.robot.chain.excess(state.q)):
                context.messages.say("It is zero only outside the joint limits. This is the nearest such posture.")
            else:
                context.messages.say("This is the nearest posture within the limits at which it is zero.")


def _write_loss_and_block(page: Writer, work: JacobianWork) -> None:
    page.gap(0.7)
    for sentence in loss_sentences(work):
        page.text(sentence, page.theme.warning)
    if sentences := work.block.sentences(work.snapshot.joint_names):
        page.note(" ".join(sentences))
