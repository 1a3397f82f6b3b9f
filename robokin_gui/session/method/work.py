"""The taught methods run on the present target, once for both the Method tab and the 3D view."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.method import algebraic, bisection, geometric, numerical, why_not
from robokin_gui.kinematics.method.bisection import SCAN_END, Bracket, MissedRoot, Scan
from robokin_gui.kinematics.method.elementary import Motion, motions
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State

_OUTLINE = np.linspace(-SCAN_END, SCAN_END, 77)


@dataclass(frozen=True, eq=False)
class ForwardWork:
    table: DHTable  # with the joints' present values in it
    row: int  # counted from 0
    progress: float

    @cached_property
    def motions(self) -> tuple[Motion, ...]:
        return motions(self.table, self.row)

    @cached_property
    def frames(self) -> Array:
        return self.table.frames()


@dataclass(frozen=True, eq=False)
class SheetWork:
    sheet: Worksheet
    rows: tuple[Row | None, ...]  # the branch that each path leads to
    own: int  # the path of the arm's own branch, or else the first


@dataclass(frozen=True, eq=False)
class ScanWork:
    scan: Scan
    rows: tuple[Row | None, ...]  # the branch that each bracket leads to
    missed: tuple[tuple[MissedRoot, Row | None], ...]
    own: int  # the bracket of the arm's own branch, or else the first

    @cached_property
    def outline(self) -> tuple[Array, Array]:
        """Guesses (N,) and f (4, N) to draw the curves through."""
        roots = [bracket.root for bracket in self.scan.brackets] + [root.theta4 for root, _ in self.missed]
        return self.scan.curves.outline(np.append(_OUTLINE, roots))

    def halving(self, settings: MethodSettings) -> "Halving | None":
        if not self.scan.brackets:
            return None
        index = min(settings.bracket, len(self.rows)) - 1 if settings.bracket > 0 else self.own
        return Halving(self.scan, index, self.rows[index], settings.halving)


@dataclass(frozen=True, eq=False)
class Halving:
    scan: Scan
    index: int  # of the bracket
    row: Row | None
    number: int  # counted from 1

    @property
    def bracket(self) -> Bracket:
        return self.scan.brackets[self.index]

    @cached_property
    def guesses(self) -> Array:
        """The interval's low end, its middle and its high end."""
        low, high = self.bracket.intervals[self.number - 1]
        return np.array([low, (low + high) / 2, high])


@dataclass(frozen=True, eq=False)
class DescentWork:
    descent: numerical.Descent
    row: Row | None  # the branch that it found

    def shown(self, settings: MethodSettings) -> int:
        """How many steps are shown."""
        steps = len(self.descent.errors) - 1
        return steps if settings.iterate is None else min(settings.iterate, steps)


Work = ForwardWork | SheetWork | ScanWork | DescentWork


def method_work(snapshot: Snapshot) -> Work | str:
    """The chosen method's work on this snapshot, or the reason why it does not apply."""
    state, settings = snapshot.state, snapshot.display.method
    if settings.method == "forward":
        table = dh_table(state.robot).moved(state.robot.chain.coupling @ snapshot.q)
        return ForwardWork(table, min(settings.row, len(table)) - 1, settings.motions)
    if reason := why_not(settings.method, state.robot.chain):
        return reason
    if settings.method == "bisection":
        return _scan(state, float(np.radians(settings.grid_step)))
    if settings.method == "numerical":
        return _descend(state, settings.start, settings.damping)
    return _work_sheet(state, settings.method)


def borrows_orientation(state: State) -> bool:
    """Whether the target is a position, which is too little for this arm's closed form or bisection."""
    return state.takes_position and state.robot.chain.joint_count > state.robot.chain.position_dof


@lru_cache(maxsize=1)
def _work_sheet(state: State, method: str) -> SheetWork:
    goal = state.target if borrows_orientation(state) else state.goal
    sheet = (algebraic if method == "algebraic" else geometric).work(state.robot.chain, goal, state.q)
    rows = _rows_of(state, sheet.solutions)
    return SheetWork(sheet, rows, _own(state, rows))


@lru_cache(maxsize=1)
def _scan(state: State, step: float) -> ScanWork:
    scan = bisection.scan(state.robot.chain, state.target, state.q, step)
    complete = state.robot.ik(state.target, state.q) if state.takes_position else state.solution.result
    missed = scan.missed(np.reshape([branch.q for branch in complete.branches if not branch.family], (-1, 6)))
    rows = _rows_of(state, np.concatenate([scan.solutions, np.reshape([root.q for root in missed], (-1, 6))]))
    found = rows[: len(scan.brackets)]
    return ScanWork(scan, found, tuple(zip(missed, rows[len(found) :], strict=True)), _own(state, found))


@lru_cache(maxsize=1)
def _descend(state: State, start: tuple[float, ...], damping: float) -> DescentWork:
    robot = state.robot
    descent = numerical.descend(
        robot.chain, state.goal, np.array(start) if len(start) == len(state.q) else robot.home, damping
    )
    return DescentWork(descent, _rows_of(state, descent.solutions)[0] if descent.converged else None)


def _rows_of(state: State, solutions: Array) -> tuple[Row | None, ...]:
    """For each of the solutions (k, n), the row of the branch table that has its posture."""
    rows = state.solution.rows
    if not rows:
        return (None,) * len(solutions)
    listed = np.array([row.branch.q for row in rows])
    gaps = np.abs(state.robot.chain.difference(solutions[:, None], listed)).max(axis=2)
    return tuple(rows[gap.argmin()] if gap.min() < bisection.SAME_POSTURE else None for gap in gaps)


def _own(state: State, rows: tuple[Row | None, ...]) -> int:
    return next((index for index, row in enumerate(rows) if row and row is state.solution.active), 0)
