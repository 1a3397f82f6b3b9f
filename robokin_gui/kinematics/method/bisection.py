"""Park, Han and Lee's search for the roots of f(θ4): scan a grid, and halve every step over which f changes sign.

`curves` derives f. A test of signs cannot see a double root, two roots in one step, or a root in the step where a curve
ends, so the scan may miss branches. `Scan.missed` says which and why.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.ik.tolerances import DISTINCT, ROUNDING
from robokin_gui.kinematics.method.curves import ALL_CURVES, Curves
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.tolerances import ALIGNED, NEGLIGIBLE
from robokin_gui.kinematics.method.verification import posture_gap, verified

PAPER_STEP_DEGREES = 8.4
PAPER_STEP = float(np.radians(PAPER_STEP_DEGREES))
SCAN_END = float(np.radians(190))  # the scan runs this far to either side of θ4's offset
HALVINGS = 40  # takes the paper's step down to 1e-13 radians

# All midpoints that this many halvings could visit are evaluated in one call, which costs no more than one midpoint.
_HALVINGS_PER_CALL = 5
_FRACTIONS = np.linspace(0, 1, 2**_HALVINGS_PER_CALL + 1)

# f only touches zero; the curve ends in the root's step; that step holds another root
MissCause = Literal["touch", "end", "pair"]


@dataclass(frozen=True, eq=False)
class Bracket:
    """A step of the grid over which one curve changes sign."""

    curve: int
    intervals: Array  # (HALVINGS + 1, 2) the grid step, and what each halving keeps; no width if the grid hit the root
    q: Array  # (6,) NaN if the sign changed across a gap in the curve, and not through zero

    @property
    def root(self) -> float:
        """θ4 in the middle of the last interval."""
        return float(self.intervals[-1, 0] + self.intervals[-1, 1]) / 2


@dataclass(frozen=True, eq=False)
class MissedRoot:
    curve: int
    theta4: float
    q: Array
    cause: MissCause


@dataclass(frozen=True, eq=False)
class Scan:
    """The record of a search. Angles are radians."""

    curves: Curves
    grid: Array  # (G,) θ4, ascending
    step: float  # of the grid, whose last step in the sense of the scan is shorter
    values: Array  # (4, G) f on the grid
    brackets: tuple[Bracket, ...]  # as the scan meets them; it is longer than a turn, so two can hold one posture

    @property
    def ends(self) -> tuple[float, float]:
        return float(self.grid[0]), float(self.grid[-1])

    @cached_property
    def solutions(self) -> Array:
        """(brackets, 6) joint values; a row of NaN for a bracket that holds no root."""
        return np.reshape([bracket.q for bracket in self.brackets], (-1, 6))

    @property
    def failure(self) -> str:
        return f"The scan in steps of {np.degrees(self.step):.4g}° brackets no root."

    @cached_property
    def is_repeat(self) -> Mask:
        """(brackets,) which hold the posture of another bracket, whose θ4 is nearer to the arm's present one."""
        roots = np.array([bracket.root for bracket in self.brackets])
        ranks = np.abs(roots - self.curves.near_angles[3]).argsort(stable=True).argsort()
        return np.asarray((self._same_postures(self.solutions, self.solutions) & (ranks < ranks[:, None])).any(axis=1))

    @property
    def has_continuum(self) -> bool:
        return bool(_is_continuum(self.values).any())

    @property
    def posture_count(self) -> int:
        """How many different postures the solutions are."""
        return int((~np.isnan(self.solutions[:, 0]) & ~self.is_repeat).sum())

    def missed(self, solutions: Array) -> list[MissedRoot]:
        """Those of the true solutions (k, 6) that the scan did not find, and why."""
        is_found = self._same_postures(solutions, self.solutions).any(axis=1)
        if is_found.all():
            return []
        lost = solutions[~is_found]
        roots, curves = self.curves.locate(lost)
        return [
            MissedRoot(int(curve), root, q, self._cause_of_miss(int(curve), root))
            for q, root, curve in zip(lost, roots, curves, strict=True)
        ]

    def _cause_of_miss(self, curve: int, root: float) -> MissCause:
        before, after = self.curves.at(root + np.array([-DISTINCT, DISTINCT]), curve).f
        if before * after > 0:
            return "touch"
        next_point = int(np.searchsorted(self.grid, root))
        step_ends = self.values[curve, next_point - 1 : next_point + 1]
        return "end" if np.isnan([before, after, *step_ends]).any() else "pair"

    def _same_postures(self, first: Array, second: Array) -> Mask:
        """(j, k) which of the postures (j, 6) are which of the postures (k, 6)."""
        return posture_gap(self.curves.arm.chain, first[:, None], second) < DISTINCT


def scan(model: Model, target: Array, near: Array, step: float = PAPER_STEP) -> Scan:
    """Search the four curves for roots.

    Args:
        model: An `offset_wrist_arm`.
        target: A pose (4, 4) in the base frame, in metres.
        near: (6,) the joint values that a free joint keeps, in radians.
        step: The step of the grid over θ4, in radians.

    Raises:
        Misfit: The arm is of another kind, or the target is only a position.

    >>> from robokin_gui import load_robot
    >>> robot = load_robot("fanuc-arc-mate")
    >>> scan(Model(robot.chain, robot.dh), robot.fk(robot.home), robot.home).posture_count
    6
    """
    curves = Curves(model, target, near)
    from_offset = np.append(np.arange(-SCAN_END, SCAN_END - ALIGNED, step), SCAN_END)
    grid = np.sort(curves.arm.table.theta[3] + curves.papers_sense * from_offset)
    values = curves.at(grid, ALL_CURVES).f
    curve, low, high = _find_brackets(grid, values, float(curves.in_first_turn(curves.near_angles[3])))
    if not len(curve):
        return Scan(curves, grid, step, values, ())
    intervals = _halve(curves, curve, low, high)
    trials = curves.trial(intervals[:, -1].mean(axis=1), curve)
    defined = ~np.isnan(trials).any(axis=1)
    q = np.full_like(trials, np.nan)
    if defined.any():
        q[defined], _ = verified(model.chain, trials[defined], target)
    order = np.argsort(np.minimum(curves.papers_sense * low, curves.papers_sense * high), stable=True)
    brackets = tuple(Bracket(int(curve[i]), intervals[i], q[i]) for i in order)
    return Scan(curves, grid, step, values, brackets)


def _is_continuum(values: Array) -> Mask:
    """(4,) which curves are zero for every θ4, as at the wrist singularity."""
    return np.asarray(np.abs(values).max(axis=1) < NEGLIGIBLE)


def _find_brackets(grid: Array, values: Array, near_theta4: float) -> tuple[Indices, Array, Array]:
    """The curve, the low end and the high end of every bracket. A root that needs no search has equal ends."""
    is_continuum = _is_continuum(values)  # θ4 is then free, and stays as it is
    signs = np.where(np.abs(values) <= 10 * ROUNDING, 0.0, np.sign(values))
    signs[is_continuum] = np.nan
    crossing_curves, crossing_steps = np.nonzero(signs[:, :-1] * signs[:, 1:] < 0)
    zero_curves, zero_points = np.nonzero(signs == 0)
    known_roots = np.append(grid[zero_points], np.full(is_continuum.sum(), near_theta4))
    curve = np.concatenate([crossing_curves, zero_curves, np.flatnonzero(is_continuum)])
    low = np.append(grid[crossing_steps], known_roots)
    high = np.append(grid[crossing_steps + 1], known_roots)
    return curve, low, high


def _halve(curves: Curves, curve: Indices, low: Array, high: Array) -> Array:
    """(k, HALVINGS + 1, 2) the intervals of k brackets. Each halving keeps the half over which f changes sign."""
    histories = [[interval] for interval in zip(low.tolist(), high.tolist(), strict=True)]
    for _ in range(HALVINGS // _HALVINGS_PER_CALL):
        low, high = np.transpose([history[-1] for history in histories])
        points = low[:, None] + (high - low)[:, None] * _FRACTIONS
        signs = np.sign(curves.at(points, curve[:, None]).f)
        for history, guesses, sign in zip(histories, points.tolist(), signs.tolist(), strict=True):
            start = 0
            end = len(guesses) - 1
            while end - start > 1:
                middle = (start + end) // 2
                if sign[middle] == sign[start]:
                    start = middle
                else:
                    end = middle
                history.append((guesses[start], guesses[end]))
    return np.array(histories)
