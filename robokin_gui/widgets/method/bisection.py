"""The bisection: the scan of four curves, the halvings of one bracket or a θ4 of one's own, and the paper's poses."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from robokin_gui.formats import published
from robokin_gui.formats.published import PAPER_ERROR, PAPER_SECONDS, PublishedRun
from robokin_gui.formulas.on_demand import derive_forward
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.bisection import HALVINGS, PAPER_STEP_DEGREES
from robokin_gui.scene.method.bisection import gap_text, trial_colour
from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.session import commands
from robokin_gui.session.method.bisection import BisectionWork, Halving, Trial, bisection_formulas, shown_trial
from robokin_gui.session.method.settings import GRID_STEP_RANGE
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit, Units
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.controls.basic import button, label
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.controls.slider import BandSlider
from robokin_gui.widgets.method.equations import write_definitions
from robokin_gui.widgets.method.number_text import amount, significant
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import LEFT, RIGHT, PagePainter
from robokin_gui.widgets.method.pose_formulas import write_mapping
from robokin_gui.widgets.method.scan_plots import CurveStrips, paint_halving
from robokin_gui.widgets.method.stepper import Stepper
from robokin_gui.widgets.method.view import MethodView, note_added_orientation, note_idealisation

_WHY_MISSED = {
    "touch": "f only touches zero, so no sign changes",
    "end": "the curve ends within that step",
    "pair": "it shares one step with another root",
}
_STEP_UNIT = Unit("°", 1.0, 2, spaced=False)
_GUESS_STEP = float(np.radians(0.1))

_solve_published = lru_cache(maxsize=4)(published.solve_published)
_is_published_arm = lru_cache(maxsize=1)(published.is_published_arm)


class BisectionView(MethodView[BisectionWork]):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._next_bracket = 1
        self.step = NumberField(context, "the grid step")
        self.step.setToolTip(f"The step of the scan over θ4, in degrees. The paper uses {PAPER_STEP_DEGREES}°")
        self.finer = button("Finer", "Halve the grid step", lambda: self._set_step(self.step.value / 2))
        self.next = button("Next root", "Follow the halvings of the next bracket", self._follow_next)
        self.published = button("Paper", "Solve all the poses that the paper publishes", self._toggle_published)
        self.published.setCheckable(True)
        self.stepper = Stepper("Halving", 600, "Step through the halvings while the trial arm closes on the target")
        self.guess_slider = BandSlider(context, "θ₄", _GUESS_STEP)
        self.guess_field = NumberField(context, "θ₄", float(np.radians(1)))
        for control in self.guess_slider, self.guess_field:
            control.setToolTip("Try a θ₄ of your own, and see by how much the arm fails to close")
        top = controls.row(label("Grid °"), self.step, self.finer, self.next, self.published)
        guess = controls.row(label("Try θ₄"), self.guess_slider, self.guess_field)
        self.setLayout(controls.column(top, self.stepper, guess))
        self.step.edited.connect(self._set_step)
        self.stepper.moved.connect(lambda number: self.change(halving=number, own_theta4=None, curve=0))
        self.guess_slider.moved.connect(self._try)
        self.guess_field.edited.connect(self._try)

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: BisectionWork) -> None:
        settings = snapshot.display.method
        is_published_arm = _is_published_arm(snapshot.robot.chain)
        shows_published = settings.published and is_published_arm
        trial = shown_trial(work, settings)
        self.published.setEnabled(is_published_arm)
        self.published.setChecked(shows_published)
        self._show_controls(snapshot, work, trial)

        note_idealisation(page, snapshot, work.scan.curves.arm.chain)
        note_added_orientation(page, snapshot)
        if shows_published:
            self._write_published(page, _solve_published(work.scan.step))
            page.focus = "published", QRectF(0, 0, 1, 1)
        self._write_scan(page, snapshot.units, work, trial)
        if trial and trial.halving:
            _write_halving(page, snapshot.units, trial.halving)
        if trial:
            _write_gap(page, snapshot.units, trial)
        self._write_formulas(page, snapshot, trial)

    def _show_controls(self, snapshot: Snapshot, work: BisectionWork, trial: Trial | None) -> None:
        settings = snapshot.display.method
        halving = work.halving(settings)
        theta4 = trial.theta4 if trial else float(np.mean(work.scan.ends))
        self._next_bracket = work.bracket_after(halving.index) + 1 if halving else 1
        self.step.show_value(settings.grid_step, _STEP_UNIT)
        self.next.setEnabled(len(work.branch_rows) > 1)
        self.stepper.show_stage(halving.number if halving else 1, 1, HALVINGS if halving else 1)
        self.guess_slider.show_value(theta4, work.scan.ends)
        self.guess_field.show_value(theta4, snapshot.units.angle)

    def _write_scan(self, page: Writer, units: Units, work: BisectionWork, trial: Trial | None) -> None:
        theme = page.theme
        scan = work.scan
        page.heading("Scan the four curves f(θ₄)")
        plot = page.block(16.5 * page.em, lambda painter, box: strips.paint(painter, trial, units.angle))
        strips = CurveStrips(work, plot, page.em)
        for curve in range(4):
            drag = partial(self._try_at, strips, curve)
            page.spots.append(Spot(f"curve {curve + 1}", strips.strip(curve), lambda: None, drag=drag))
        for index, (bracket, row) in enumerate(zip(scan.brackets, work.branch_rows, strict=True)):
            if not scan.is_repeat[index]:
                box = strips.around(bracket.curve, bracket.root)
                follow = partial(self._follow, index + 1)
                page.spots.append(Spot(f"bracket {index + 1}", box, follow, row.slot if row else None))

        found = scan.posture_count
        missed = len(work.missed)
        if scan.has_continuum:
            page.text("A curve is zero for every θ₄, so θ₄ is free on it, and stays as it is.", theme.warning)
        if not found + missed:
            page.text("No curve has a root: the target is out of reach.", theme.warning)
        elif missed:
            page.text(f"The scan finds {found} of the {found + missed} roots. ▼ It misses:", theme.warning)
        elif not scan.has_continuum:
            page.text("The scan finds the only root." if found == 1 else f"The scan finds all {found} roots.")
        if scan.is_repeat.any():
            page.note("The scan is longer than a turn. A root that it meets twice is marked once.")
        for number, (root, row) in enumerate(work.missed, start=1):
            text = f"○ {units.angle.text(root.theta4)}: {_WHY_MISSED[root.cause]}"
            box = page.text(text, branch_colour(theme, row), page.style.small)
            if row:
                page.spots.append(self.branch_spot(f"missed {number}", box, row))
                page.spots.append(
                    self.branch_spot(f"missed root {number}", strips.around(root.curve, root.theta4), row)
                )

    def _write_formulas(self, page: Writer, snapshot: Snapshot, trial: Trial | None) -> None:
        """The way from a guess to f and to the joints, with the trial's values."""
        derived = self.derived(bisection_formulas, snapshot)
        if derived.formulas is None:
            page.note(derived.remark)
            return
        values = None
        if trial:
            values = derived.formulas.values(trial.curves, trial.curve, trial.theta4, trial.reference_angles)
        for number, step in enumerate(derived.formulas.steps, start=1):
            page.heading(f"{number}  {step.title}")
            write_definitions(page, step.definitions, values, snapshot.units)
            page.note(step.remark)
        if trial and values and trial.exists:
            self._write_joints(page, snapshot, trial, np.array([values[f"θ_{row + 1}"] for row in range(6)]))

    def _write_joints(self, page: Writer, snapshot: Snapshot, trial: Trial, theta: Array) -> None:
        if trial.curves.is_waist_free:
            page.text("W lies on axis 1, so θ₁ is free, and stays as it is.", page.theme.warning)
        q = trial.curves.arm.joint_values(theta)
        if forward := self.derived(derive_forward, snapshot).formulas:
            write_mapping(page, snapshot, forward, q)
        page.heading("The joints of this trial")
        page.values([(f"q_{joint + 1}", amount(snapshot.units.angle, value)) for joint, value in enumerate(q)])

    def _write_published(self, page: Writer, runs: list[PublishedRun]) -> None:
        theme = page.theme

        def write_row(*cells: str, colour: str = "", bold: bool = False) -> QRectF:
            page.words.append(" ".join(cells))
            return page.block(1.35 * page.em, partial(_paint_cells, cells, colour, bold), (cells, colour))

        page.heading("The paper's poses, solved here")
        write_row("pose", "roots", "error", "time", colour=theme.muted)
        for number, run in enumerate(runs, start=1):
            name = str(number) if run.recovered else f"{number} *"
            colour = "" if run.recovered else theme.warning
            box = write_row(name, str(run.roots), significant(run.error), f"{run.seconds * 1e3:.1f} ms", colour=colour)
            page.spots.append(Spot(f"pose {number}", box, partial(self._take_pose, run)))
        errors = [run.error for run in runs if run.roots]
        seconds = np.mean([run.seconds for run in runs])
        write_row("mean", "", significant(float(np.mean(errors or np.nan))), f"{seconds * 1e3:.1f} ms", bold=True)
        write_row("the paper", "", significant(PAPER_ERROR), f"{PAPER_SECONDS} s", colour=theme.accent, bold=True)
        if not all(run.recovered for run in runs):
            page.text("* The scan misses the published angles.", theme.warning, page.style.small)
        page.note(
            "The error is the largest in any entry of the pose, with lengths in cm. Park, Han and Lee accepted "
            f"0.01, on an IBM PC 386; here every bracket is halved {HALVINGS} times. Click a row to take its pose."
        )

    def _set_step(self, degrees: float) -> None:
        self.change(grid_step=float(np.clip(round(degrees, 2), *GRID_STEP_RANGE)))

    def _follow_next(self) -> None:
        self._follow(self._next_bracket)

    def _follow(self, bracket: int) -> None:
        self.change(bracket=bracket, halving=1, own_theta4=None, curve=0)

    def _try(self, theta4: float) -> None:
        self.change(own_theta4=round(float(np.degrees(theta4)), 12))

    def _try_at(self, strips: CurveStrips, curve: int, pointer: QPointF) -> None:
        self.change(own_theta4=round(float(np.degrees(strips.theta4_at(pointer.x()))), 1), curve=curve + 1)

    def _toggle_published(self) -> None:
        self.change(published=self.published.isChecked())

    def _take_pose(self, run: PublishedRun) -> None:
        self.context.apply(lambda state: commands.set_joints(state, run.q), "Take published pose", swing=True)


def _paint_cells(cells: tuple[str, ...], colour: str, bold: bool, painter: PagePainter, box: QRectF) -> None:
    font = painter.style.bold if bold else None
    painter.text(box, cells[0], colour, LEFT, font)
    right_edges = (0.35, 0.74, 1.0)  # as shares of the width
    for cell, share in zip(cells[1:], right_edges, strict=True):
        painter.text(QRectF(box.left(), box.top(), share * box.width(), box.height()), cell, colour, RIGHT, font)


def _write_halving(page: Writer, units: Units, halving: Halving) -> None:
    if halving.width:
        width = halving.width * units.angle.scale
        halved = significant(width / 2) + units.angle.suffix
        page.heading(f"Halving {halving.number}: from {significant(width)} to {halved}")
    else:
        page.heading("This root needs no halving")
    page.block(7.8 * page.em, lambda painter, box: paint_halving(painter, box, halving, units.angle))
    if np.isnan(halving.bracket.q[0]):
        page.text("The sign changes across a gap in the curve, so this bracket holds no root.", page.theme.warning)
    else:
        page.note("The shaded half is kept: f changes sign across it." if halving.width else "Here f is zero already.")


def _write_gap(page: Writer, units: Units, trial: Trial) -> None:
    theta4 = units.angle.text(trial.theta4)
    colour = trial_colour(page.theme, trial)
    if not trial.exists:
        page.heading(f"θ₄ = {theta4}: no arm", colour)
        page.note("On this curve a square root is imaginary here, so not even the wrist point is reached.")
        return
    page.heading(f"θ₄ = {theta4}: {gap_text(units, trial)}", colour)
    page.note(
        "The wrist point is in place, and the tool is turned off the target by arcsin f. "
        "Drag along a curve to try another θ₄. Each curve is named by its two signs."
    )
