"""The bisection: the scan of the four curves, the halvings of one bracket, and the paper's own poses."""

from functools import lru_cache, partial

import numpy as np
from PySide6.QtCore import QRectF

from robokin_gui.formats import published
from robokin_gui.formats.published import PAPER_ERROR, PAPER_SECONDS, PublishedRun
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.bisection import HALVINGS, PAPER_STEP_DEGREES
from robokin_gui.kinematics.transforms import wrap
from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.session import commands
from robokin_gui.session.method.bisection import BisectionWork, Halving
from robokin_gui.session.method.settings import GRID_STEP_RANGE
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit, Units
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls import basic as controls
from robokin_gui.widgets.controls.basic import button, label
from robokin_gui.widgets.controls.number_field import NumberField
from robokin_gui.widgets.method.number_text import amount, significant
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import LEFT, RIGHT, PagePainter
from robokin_gui.widgets.method.scan_plots import CurveStrips, paint_halving
from robokin_gui.widgets.method.stepper import Stepper
from robokin_gui.widgets.method.view import MethodView, note_added_orientation, note_idealisation

_WHY_MISSED = {
    "touch": "f only touches zero, so no sign changes",
    "end": "the curve ends within that step",
    "pair": "it shares one step with another root",
}
_STEP_UNIT = Unit("°", 1.0, 2, spaced=False)
_ATAN2 = r"\mathrm{atan2}"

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
        top = controls.row(label("Grid °"), self.step, self.finer, self.next, self.published)
        self.setLayout(controls.column(top, self.stepper))
        self.step.edited.connect(self._set_step)
        self.stepper.moved.connect(lambda number: self.change(halving=number))

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: BisectionWork) -> None:
        settings = snapshot.display.method
        is_published_arm = _is_published_arm(snapshot.robot.chain)
        shows_published = settings.published and is_published_arm
        halving = work.halving(settings)
        self.step.show_value(settings.grid_step, _STEP_UNIT)
        self.published.setEnabled(is_published_arm)
        self.published.setChecked(shows_published)
        self.next.setEnabled(len(work.branch_rows) > 1)
        self._next_bracket = (halving.index + 1) % len(work.branch_rows) + 1 if halving else 1
        self.stepper.show_stage(halving.number if halving else 1, 1, HALVINGS if halving else 1)

        note_idealisation(page, snapshot, work.scan.curves.arm.chain)
        note_added_orientation(page, snapshot)
        if shows_published:
            self._write_published(page, _solve_published(work.scan.step))
            page.focus = "published", QRectF(0, 0, 1, 1)
        self._write_scan(page, snapshot.units, work, halving)
        if halving:
            _write_halving(page, snapshot.units, halving)
        _write_formulas(page, snapshot.units, work, halving)

    def _write_scan(self, page: Writer, units: Units, work: BisectionWork, halving: Halving | None) -> None:
        theme = page.theme
        scan = work.scan
        page.heading("Scan the four curves f(θ₄)")
        selected = halving.index if halving else None
        plot = page.block(16.5 * page.em, lambda painter, box: strips.paint(painter, selected, units.angle))
        strips = CurveStrips(work, plot, page.em)
        for index, (bracket, row) in enumerate(zip(scan.brackets, work.branch_rows, strict=True)):
            box = strips.around(bracket.curve, bracket.root)
            select = self.changer(bracket=index + 1, halving=1)
            page.spots.append(Spot(f"bracket {index + 1}", box, select, row.slot if row else None))

        found = scan.posture_count
        missed = len(work.missed)
        if not found + missed:
            page.text("No curve has a root: the target is out of reach.", theme.warning)
        elif missed:
            page.text(f"The scan finds {found} of the {found + missed} roots. ▼ It misses:", theme.warning)
        else:
            page.text("The scan finds the only root." if found == 1 else f"The scan finds all {found} roots.")
        for number, (root, row) in enumerate(work.missed, start=1):
            text = f"○ {units.angle.text(root.theta4)}: {_WHY_MISSED[root.cause]}"
            box = page.text(text, branch_colour(theme, row), page.style.small)
            if row:
                page.spots.append(self.branch_spot(f"missed {number}", box, row))
                page.spots.append(
                    self.branch_spot(f"missed root {number}", strips.around(root.curve, root.theta4), row)
                )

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
        self.change(bracket=self._next_bracket, halving=1)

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
    low, _, high = halving.guesses
    if high > low:
        width = (high - low) * units.angle.scale
        halved = significant(width / 2) + units.angle.suffix
        page.heading(f"Halving {halving.number}: from {significant(width)} to {halved}")
    else:
        page.heading("This root needs no halving")
    page.block(7.8 * page.em, lambda painter, box: paint_halving(painter, box, halving, units.angle))
    if np.isnan(halving.bracket.q[0]):
        page.text("The sign changes across a gap in the curve, so this bracket holds no root.", page.theme.warning)
    else:
        page.note("The shaded half is kept: f changes sign across it." if high > low else "Here f is zero already.")


def _write_formulas(page: Writer, units: Units, work: BisectionWork, halving: Halving | None) -> None:
    """The derivation of f, with its values at the middle of the selected interval."""
    curves = work.scan.curves
    table = curves.arm.table
    guess = curves.at(halving.guesses[1], halving.bracket.curve) if halving else None
    if guess and np.isnan(guess.f):  # the middle of the interval lies in a gap of the curve
        guess = None

    def length(value: Array) -> str:
        return amount(units.length, float(value))

    def angle(value: Array) -> str:
        return amount(units.angle, float(wrap(value)))

    page.heading("1  Step back to the wrist point")
    page.formula(r"W = p - d_6\, \mathbf{a}")
    page.values([(f"W_{axis}", length(value)) for axis, value in zip("xyz", curves.W, strict=True)])
    page.heading("2  A guess at θ₄ fixes the forearm")
    if table.a[3]:
        page.formula(r"e = d_5 c_4 + d_3 - a_4 s_4, \quad g = d_5 s_4 + a_3 + a_4 c_4")
    else:
        page.formula(r"e = d_5 c_4 + d_3, \quad g = d_5 s_4 + a_3")
    if guess:
        page.values([("e", length(guess.e)), ("g", length(guess.g))])
    page.heading("3  The waist: the first ±")
    page.formula(r"K = {\pm}\sqrt{W_x^2 + W_y^2 - e^2}")
    page.formula(rf"\theta_1 = {_ATAN2}(W_y, W_x) - {_ATAN2}(e, K)")
    if guess:
        page.values([("K", length(guess.K)), ("θ_1", angle(guess.theta1))])
    page.heading("4  The elbow: the second ±")
    page.formula(r"x = K - a_1, \quad y = " + ("d_1 - W_z" if table.d[0] else "{-}W_z"))
    page.formula(r"C = \frac{x^2 + y^2 + a_2^2 - g^2 - d_4^2}{2 a_2}")
    page.formula(r"S = {\pm}\sqrt{x^2 + y^2 - C^2}")
    page.formula(rf"\theta_2 = {_ATAN2}(y, x) + {_ATAN2}(S, C)")
    page.formula(rf"\theta_{{23}} = {_ATAN2}(y - a_2 s_2,\ x - a_2 c_2) - {_ATAN2}(d_4, g)")
    if guess:
        page.values([("C", length(guess.C)), ("θ_2", angle(guess.theta2)), ("θ_23", angle(guess.theta23))])
    page.heading("5  Is the approach perpendicular to axis 5?")
    page.formula(r"u = (a_x c_1 + a_y s_1)\, c_{23} - a_z s_{23}")
    page.formula(r"f(\theta_4) = u\, s_4 + (a_y c_1 - a_x s_1)\, c_4")
    if guess:
        page.values([("f", significant(float(guess.f)))])
    page.note(
        "Each curve is named by its two signs, and is missing where a root is imaginary. The bold a is the "
        "approach vector. θ are DH angles, which differ from the joints by offsets and directions."
    )
