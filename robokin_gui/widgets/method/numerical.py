"""Damped least squares: its start, its error step by step, and the one branch that it finds."""

from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from robokin_gui.kinematics.arrays import Array
from robokin_gui.session.method.numerical import NumericalWork
from robokin_gui.session.method.settings import DAMPING_RANGE
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.controls.basic import button, label
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.method.number_text import amount, power_of_ten, significant
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import RIGHT, PagePainter
from robokin_gui.widgets.method.stepper import Stepper
from robokin_gui.widgets.method.view import MethodView

_NEAR_SINGULAR = 0.01  # a least singular value that is worth a warning
_DAMPING_UNIT = Unit("", 1.0, 2, spaced=False)
_FEWEST_STEPS = 12  # that the plots have room for


class _LogScale(NamedTuple):
    """A plot's vertical axis, in powers of ten."""

    lowest: int
    highest: int
    grid_spacing: int


_ERROR_SCALE = _LogScale(-15, 1, 5)
_SINGULAR_VALUE_SCALE = _LogScale(-6, 0, 3)


class NumericalView(MethodView[NumericalWork]):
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
        self.damping.edited.connect(lambda damping: self.change(damping=float(np.clip(damping, *DAMPING_RANGE))))
        self.stepper.moved.connect(lambda step: self._show_step(step, self.stepper.slider.maximum()))

    def on_chosen(self) -> None:
        self._from_present()

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: NumericalWork) -> None:
        settings = snapshot.display.method
        descent = work.descent
        shown = work.steps_shown(settings)
        self.damping.show_value(settings.damping, _DAMPING_UNIT)
        self.stepper.show_stage(shown, 0, descent.step_count)

        page.formula(
            r"\Delta q = J^\mathsf{T} \left(J J^\mathsf{T} + \lambda^2 I\right)^{-1} e, \quad \lambda = k\, |e|"
        )
        self._write_plots(page, work, shown)
        self._write_outcome(page, snapshot, work)

        page.heading(f"After step {shown}" if shown else "At the start")
        error = descent.errors[shown]
        numbers = {"|e|": error, "λ": settings.damping * error, "σ": descent.least_singular_values[shown]}
        page.values([(symbol, significant(value)) for symbol, value in numbers.items()])
        joints = zip(snapshot.joint_units, descent.iterates[shown], strict=True)
        page.values([(f"q_{joint + 1}", amount(unit, value)) for joint, (unit, value) in enumerate(joints)])
        page.note(
            "e is the translation and the rotation from the tool to the target, with lengths in units of the arm's "
            "size. σ is zero at a singularity; where it is below λ, a step makes little progress in that direction."
        )

    def _write_plots(self, page: Writer, work: NumericalWork, shown: int) -> None:
        descent = work.descent
        colour = page.theme.branch(work.branch_row.slot) if work.branch_row else page.theme.text
        page.heading("The error |e| after each step")
        box = page.block(11 * page.em, partial(_paint_plot, descent.errors, _ERROR_SCALE, shown, colour))
        for step, x in enumerate(_step_positions(_plot_area(box, page.em), descent.step_count)):
            column = QRectF(x - page.em, box.top(), 2 * page.em, box.height())
            page.spots.append(Spot(f"iterate {step}", column, partial(self._show_step, step, descent.step_count)))
        page.heading("The least singular value σ of J")
        paint = partial(_paint_plot, descent.least_singular_values, _SINGULAR_VALUE_SCALE, shown, colour)
        page.block(6 * page.em, paint)
        page.gap(0.3)

    def _write_outcome(self, page: Writer, snapshot: Snapshot, work: NumericalWork) -> None:
        descent = work.descent
        theme = page.theme
        branch_count = len(snapshot.state.solution.rows)
        steps = "1 step" if descent.step_count == 1 else f"{descent.step_count} steps"
        if not descent.converged and branch_count:
            page.text(
                f"It gives up after {steps}, although the target can be reached. Try another start.", theme.warning
            )
        elif not descent.converged:
            page.text(f"It gives up after {steps}, since the target is out of reach.", theme.warning)
        elif not descent.step_count:
            page.text("The start is a solution already. Move the target, or pick another start.", theme.accent)
        elif row := work.branch_row:
            if branch_count > 1:
                text = f"In {steps} it finds “{row.branch.label}”, one of {branch_count} branches."
            else:
                text = f"In {steps} it finds “{row.branch.label}”."
            page.spots.append(self.branch_spot("found", page.text(text, theme.branch(row.slot)), row))
        else:
            page.text(f"In {steps} it finds one of infinitely many solutions.")
        if descent.step_count and branch_count and descent.least_singular_values.min() < _NEAR_SINGULAR:
            page.text(f"It is near a singularity at step {descent.least_singular_values.argmin()}.", theme.warning)

    def _show_step(self, step: int, last: int) -> None:
        """The last step is kept as "all", so that it stays the last while the target moves."""
        self.change(iterate=None if step == last else step)

    def _from_present(self) -> None:
        self._start_from(self.context.session.state.q)

    def _from_random(self) -> None:
        lower, upper = self.context.session.state.robot.chain.span.T
        self._start_from(np.random.default_rng().uniform(lower, upper))

    def _from_zero(self) -> None:
        self._start_from(np.zeros_like(self.context.session.state.q))

    def _start_from(self, q: Array) -> None:
        self.change(start=tuple(q.tolist()), iterate=None)


def _plot_area(box: QRectF, em: int) -> QRectF:
    return box.adjusted(2.9 * em, 3, 0, -1.3 * em)


def _step_positions(area: QRectF, steps: int) -> Array:
    """The x of steps 0 to `steps`."""
    return area.left() + 8 + np.arange(steps + 1.0) / max(steps, _FEWEST_STEPS) * (area.width() - 16)


def _paint_plot(values: Array, scale: _LogScale, shown: int, colour: str, painter: PagePainter, box: QRectF) -> None:
    """Values by step, in colour up to the step `shown` and in grey after it."""
    theme = painter.theme
    em = painter.style.em
    area = _plot_area(box, em)
    steps = len(values) - 1

    def height(exponent: Array) -> Array:
        share = (np.clip(exponent, scale.lowest, scale.highest) - scale.lowest) / (scale.highest - scale.lowest)
        return np.asarray(area.bottom() - 4 - share * (area.height() - 8))

    painter.fill(area, theme.field)
    for exponent in range(0, scale.lowest - 1, -scale.grid_spacing):
        level = round(float(height(np.array(exponent))))
        painter.fill(QRectF(area.left(), level, area.width(), 1), theme.border)
        beside = QRectF(box.left(), level - em, area.left() - box.left() - 3, 2 * em)
        painter.note(beside, power_of_ten(exponent) if exponent else "1", RIGHT)
    ticks = _step_positions(area, max(steps, _FEWEST_STEPS))
    for step in range(0, len(ticks), _tick_spacing(steps)):
        painter.note(QRectF(ticks[step], area.bottom(), 0, 1.3 * em), str(step))

    x = _step_positions(area, steps)
    y = height(np.log10(np.maximum(values, 1e-300)))
    painter.curve(x[shown:], y[shown:], theme.border)
    painter.curve(x[: shown + 1], y[: shown + 1], colour, 1.6)
    painter.dots(x[: shown + 1], y[: shown + 1], colour, 2.5 if steps <= 40 else 1.5)
    painter.dot(x[shown], y[shown], theme.text, 6, ring=1.5)


def _tick_spacing(steps: int) -> int:
    if steps <= 16:
        return 2
    return 5 if steps <= 40 else 20
