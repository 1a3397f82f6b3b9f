"""Damped least squares: its start, its error step by step, and the one branch that it finds."""

import numpy as np
from PySide6.QtCore import QRectF

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.method.layer import row_colour
from robokin_gui.session.method.settings import DAMPINGS
from robokin_gui.session.method.work import DescentWork
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.controls.basic import button, label
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter, amount, power_of_ten, significant
from robokin_gui.widgets.method.stepper import Stepper
from robokin_gui.widgets.method.view import MethodView

_NEAR_SINGULAR = 0.01
_DAMPING_UNIT = Unit("", 1.0, 2)
_FEWEST_STEPS = 12  # that the plots have room for


class NumericalView(MethodView[DescentWork]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.present = button(
            "Present pose", "Start from where the arm is now, then move the target", self._from_present
        )
        self.random = button("Random", "Start from a random pose within the limits", self._from_random)
        self.zero = button("Zero", "Start with every joint at zero, where many arms are singular", self._from_zero)
        self.damping = NumberField(context, "the damping", step=0.1)
        self.damping.setToolTip("The damping k. Little of it makes long, wild steps, and much makes short, safe ones")
        self.stepper = Stepper("Step", 450, "Show the iterates one by one")
        starts = controls.row(label("Start"), self.present, self.random, self.zero)
        starts.setStretch(1, 1)
        self.setLayout(controls.column(starts, controls.row(label("k"), self.damping, self.stepper)))
        self.damping.edited.connect(lambda damping: self.change(damping=float(np.clip(damping, *DAMPINGS))))
        self.stepper.moved.connect(
            lambda step: self.change(iterate=None if step == self.stepper.slider.maximum() else step)
        )

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: DescentWork) -> None:
        settings, descent, theme = snapshot.display.method, work.descent, page.theme
        steps, shown = len(descent.errors) - 1, work.shown(settings)
        self.damping.show_value(settings.damping, _DAMPING_UNIT)
        self.stepper.show_stage(shown, 0, steps)

        page.formula(
            r"\Delta q = J^\mathsf{T} \left(J J^\mathsf{T} + \lambda^2 I\right)^{-1} e, \quad \lambda = k\, |e|"
        )
        colour = row_colour(theme, work.row) if work.row else theme.text
        page.heading("The error |e| after each step")
        box = page.block(
            11 * page.em, lambda painter, box: _paint_plot(painter, box, descent.errors, (-15, 1, 5), shown, colour)
        )
        places = _places(_plot_area(box, page.em), steps)
        for step, x in enumerate(places):
            column = QRectF(x - page.em, box.top(), 2 * page.em, box.height())
            page.spots.append(Spot(f"iterate {step}", column, self.changer(iterate=None if step == steps else step)))
        page.heading("The least singular value σ of J")
        page.block(
            6 * page.em, lambda painter, box: _paint_plot(painter, box, descent.weakest, (-6, 0, 3), shown, colour)
        )
        page.gap(0.3)
        self._write_outcome(page, snapshot, work)

        page.heading(f"After step {shown}" if shown else "At the start")
        error = descent.errors[shown]
        numbers = {"|e|": error, "λ": self.damping.value * error, "σ": descent.weakest[shown]}
        page.values([(symbol, significant(value)) for symbol, value in numbers.items()])
        joints = zip(snapshot.joint_units, descent.iterates[shown], strict=True)
        page.values([(f"q_{joint + 1}", amount(unit, value)) for joint, (unit, value) in enumerate(joints)])
        page.note(
            "e is the move and the turn from the tool to the target, with lengths in units of the arm's size. "
            "σ is zero at a singularity; where it is below λ, a step makes little way in that direction."
        )

    def _write_outcome(self, page: Writer, snapshot: Snapshot, work: DescentWork) -> None:
        descent, theme, branches = work.descent, page.theme, len(snapshot.state.solution.rows)
        steps = len(descent.errors) - 1
        taken = f"{steps} step{'s' * (steps != 1)}"
        if not descent.converged:
            cause = (
                "although the target can be reached. Try another start"
                if branches
                else "since the target is out of reach"
            )
            page.text(f"It gives up after {taken}, {cause}.", theme.warning)
        elif not steps:
            page.text("The start is a solution already. Move the target, or pick another start.", theme.accent)
        elif work.row:
            among = f", one of {branches} branches" if branches > 1 else ""
            box = page.text(f"In {taken} it finds “{work.row.branch.label}”{among}.", row_colour(theme, work.row))
            page.spots.append(self.branch_spot("found", box, work.row))
        else:
            page.text(f"In {taken} it finds one of endlessly many solutions.")
        if steps and branches and descent.weakest.min() < _NEAR_SINGULAR:
            page.text(f"It is near a singularity at step {np.argmin(descent.weakest)}.", theme.warning)

    def _from_present(self) -> None:
        self._start_from(self.context.session.state.q)

    def _from_random(self) -> None:
        lower, upper = self.context.session.state.robot.chain.span.T
        self._start_from(lower + np.random.default_rng().random(len(lower)) * (upper - lower))

    def _from_zero(self) -> None:
        self._start_from(np.zeros_like(self.context.session.state.q))

    def _start_from(self, q: Array) -> None:
        self.change(start=tuple(q.tolist()), iterate=None)


def _plot_area(box: QRectF, em: int) -> QRectF:
    return box.adjusted(2.9 * em, 3, 0, -1.3 * em)


def _places(area: QRectF, steps: int) -> Array:
    return area.left() + 8 + np.arange(steps + 1.0) / max(steps, _FEWEST_STEPS) * (area.width() - 16)


def _paint_plot(
    painter: PagePainter, box: QRectF, values: Array, decades: tuple[int, int, int], shown: int, colour: str
) -> None:
    """Values by step, on a logarithmic scale whose `decades` are the lowest, the highest and those between lines."""
    theme, em, (lowest, highest, spacing) = painter.theme, painter.style.em, decades
    area, steps = _plot_area(box, em), len(values) - 1

    def height(exponent: Array) -> Array:
        share = (np.clip(exponent, lowest, highest) - lowest) / (highest - lowest)
        return np.asarray(area.bottom() - 4 - share * (area.height() - 8))

    painter.fill(area, theme.field)
    for exponent in range(0, lowest - 1, -spacing):
        level = round(float(height(np.array(exponent))))
        painter.fill(QRectF(area.left(), level, area.width(), 1), theme.border)
        beside = QRectF(box.left(), level - em, area.left() - box.left() - 3, 2 * em)
        painter.note(beside, power_of_ten(exponent) if exponent else "1", RIGHT)
    x, y = _places(area, steps), height(np.log10(np.maximum(values, 1e-300)))
    ticks = _places(area, max(steps, _FEWEST_STEPS))
    for step in range(0, len(ticks), 2 if steps <= 16 else 5 if steps <= 40 else 20):
        painter.note(QRectF(ticks[step], area.bottom(), 0, 1.3 * em), str(step))
    painter.curve(x[shown:], y[shown:], theme.border)
    painter.curve(x[: shown + 1], y[: shown + 1], colour, 1.6)
    painter.dots(x[: shown + 1], y[: shown + 1], colour, 2.5 if steps <= 40 else 1.5)
    painter.dot(x[shown], y[shown], theme.text, 6, ring=1.5)
