"""The bisection's scan, beside the complete solver's branches, which show the roots that it misses."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method import bisection
from robokin_gui.kinematics.method.bisection import SCAN_END, Bracket, MissedRoot, Scan
from robokin_gui.session.method.branch_rows import BranchRows, active_index, branch_rows_of
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.method.target import worked_problem
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State

_PLOTTED_ANGLES = np.linspace(-SCAN_END, SCAN_END, 77)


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


@dataclass(frozen=True, eq=False)
class BisectionWork:
    scan: Scan
    branch_rows: BranchRows  # for each bracket
    missed: tuple[tuple[MissedRoot, Row | None], ...]
    active: int  # the bracket of the branch that the arm is on, or else the first

    @cached_property
    def plot_points(self) -> tuple[Array, Array]:
        """θ4 (N,) and f (4, N). The roots are among them, so that the drawn curves pass through their marks."""
        found = [bracket.root for bracket in self.scan.brackets]
        missed = [root.theta4 for root, _ in self.missed]
        return self.scan.curves.plot_points(np.append(_PLOTTED_ANGLES, found + missed))

    def halving(self, settings: MethodSettings) -> Halving | None:
        """The halving that the settings select; None if the scan found no bracket."""
        if not self.scan.brackets:
            return None
        index = min(settings.bracket, len(self.scan.brackets)) - 1 if settings.bracket else self.active
        return Halving(self.scan, index, self.branch_rows[index], settings.halving)


def bisection_work(snapshot: Snapshot) -> BisectionWork:
    return _scan(snapshot.state, float(np.radians(snapshot.display.method.grid_step)))


@lru_cache(maxsize=1)
def _scan(state: State, step: float) -> BisectionWork:
    model, pose = worked_problem(state, "bisection")
    scan = bisection.scan(model, pose, state.q, step)
    is_as_listed = pose is state.target and not state.takes_position
    complete = state.solution.result if is_as_listed else ik.solve(model, pose, state.q)
    isolated = [branch.q for branch in complete.branches if not branch.family]
    missed = scan.missed(np.reshape(isolated, (-1, 6)))
    missed_rows = branch_rows_of(state, np.array([root.q for root in missed])) if missed else ()
    rows = branch_rows_of(state, scan.solutions)
    return BisectionWork(scan, rows, tuple(zip(missed, missed_rows, strict=True)), active_index(state, rows))
