"""The bisection's scan, beside the complete solver's branches, which show the roots that it misses."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method import bisection, model_for
from robokin_gui.kinematics.method.bisection import Bracket, MissedRoot, Scan
from robokin_gui.kinematics.method.curves import Curves
from robokin_gui.kinematics.method.tolerances import ALIGNED
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.method.branch_rows import BranchRows, active_index, branch_rows_of
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State

if TYPE_CHECKING:
    from robokin_gui.formulas.bisection import BisectionFormulas

_PLOTTED_POINTS = 77


@dataclass(frozen=True, eq=False)
class Halving:
    """One halving of one bracket."""

    scan: Scan
    index: int  # of the bracket
    branch_row: Row | None
    number: int  # of the halving, counted from 1

    @property
    def bracket(self) -> Bracket:
        return self.scan.brackets[self.index]

    @cached_property
    def guesses(self) -> Array:
        """θ4 at the interval's low end, its middle and its high end."""
        low, high = self.bracket.intervals[self.number - 1]
        return np.array([low, (low + high) / 2, high])

    @property
    def width(self) -> float:
        """Zero if the grid hit the root."""
        return float(self.guesses[2] - self.guesses[0])


@dataclass(frozen=True, eq=False)
class Trial:
    """The arm at one guess. Its wrist point is in place, and its tool misses the target unless f is zero."""

    curves: Curves
    curve: int
    theta4: float
    halving: Halving | None  # whose middle the guess is; None for the user's own

    @cached_property
    def f(self) -> float:
        """NaN where the curve has no arm."""
        return float(self.curves.at(self.theta4, self.curve).f)

    @property
    def exists(self) -> bool:
        return not np.isnan(self.f)

    @cached_property
    def frames(self) -> Array:
        return self.curves.arm.chain.frames(self.curves.trial(np.array([self.theta4]), self.curve)[0])

    @property
    def gap(self) -> float:
        """The distance from the tool to the target, in metres."""
        return float(np.linalg.norm(self.frames[-1, :3, 3] - self.curves.target[:3, 3]))

    @property
    def tilt(self) -> float:
        """The angle by which the tool is turned off the target, with the sign of f."""
        return float(np.arcsin(np.clip(self.f, -1, 1)))

    @property
    def branch_row(self) -> Row | None:
        return self.halving.branch_row if self.halving else None

    @property
    def reference_angles(self) -> Array:
        """(6,) the θ of the branch that the trial approaches, or else the arm's. They settle whole turns."""
        row = self.branch_row
        return self.curves.arm.variables(row.branch.q) if row else self.curves.near_angles


@dataclass(frozen=True, eq=False)
class BisectionWork:
    scan: Scan
    branch_rows: BranchRows  # for each bracket
    missed: tuple[tuple[MissedRoot, Row | None], ...]
    active: int  # the bracket of the branch that the arm is on, or else the first

    @cached_property
    def plot_points(self) -> tuple[Array, Array]:
        """θ4 (N,) and f (4, N). The roots are among them, so that the drawn curves pass through their marks."""
        even = np.linspace(*self.scan.ends, _PLOTTED_POINTS)
        found = [bracket.root for bracket in self.scan.brackets]
        missed = [root.theta4 for root, _ in self.missed]
        return self.scan.curves.plot_points(np.append(even, found + missed))

    def halving(self, settings: MethodSettings) -> Halving | None:
        """The halving that the settings select; None if the scan found no bracket."""
        if not self.scan.brackets:
            return None
        index = min(settings.bracket, len(self.scan.brackets)) - 1 if settings.bracket else self.active
        return Halving(self.scan, index, self.branch_rows[index], settings.halving)

    def bracket_after(self, index: int) -> int:
        """The next one that is no repeat, or else the first."""
        distinct = np.flatnonzero(~self.scan.is_repeat)
        return int(distinct[np.searchsorted(distinct, index, side="right") % len(distinct)])


def bisection_work(snapshot: Snapshot) -> BisectionWork:
    return _scan(snapshot.state, float(np.radians(snapshot.display.method.grid_step)))


@lru_cache(maxsize=1)
def shown_trial(work: BisectionWork, settings: MethodSettings) -> Trial | None:
    """The user's own guess, or else the middle of the selected interval; None if there is neither."""
    curves = work.scan.curves
    halving = work.halving(settings)
    if settings.own_theta4 is None:
        return Trial(curves, halving.bracket.curve, float(halving.guesses[1]), halving) if halving else None

    theta4 = float(np.radians(settings.own_theta4))
    low, high = work.scan.ends
    if not low - ALIGNED <= theta4 <= high + ALIGNED:
        theta4 = float(curves.in_first_turn(theta4))
    if settings.curve:
        return Trial(curves, settings.curve - 1, theta4, None)
    longest_curve = int(np.isfinite(work.scan.values).sum(axis=1).argmax())
    return Trial(curves, halving.bracket.curve if halving else longest_curve, theta4, None)


def bisection_formulas(robot: Robot) -> "BisectionFormulas":
    """It imports sympy, so call it off the GUI thread."""
    from robokin_gui.formulas.bisection import derive_bisection

    return derive_bisection(model_for("bisection", robot))


@lru_cache(maxsize=1)
def _scan(state: State, step: float) -> BisectionWork:
    chain, pose = worked_problem(state, "bisection")
    scan = bisection.scan(model_for("bisection", state.robot), pose, state.q, step)
    is_as_listed = pose is state.target and not state.takes_position
    complete = state.solution.result if is_as_listed else ik.solve(chain, pose, state.q)
    isolated = [branch.q for branch in complete.branches if not branch.family]
    missed = scan.missed(np.reshape(isolated, (-1, 6)))
    missed_rows = branch_rows_of(state, np.array([root.q for root in missed])) if missed else ()
    rows = branch_rows_of(state, scan.solutions)
    distinct_rows = tuple(None if is_repeat else row for row, is_repeat in zip(rows, scan.is_repeat, strict=True))
    return BisectionWork(scan, rows, tuple(zip(missed, missed_rows, strict=True)), active_index(state, distinct_rows))
