"""Park, Han and Lee's search for the roots of f(θ4): scan a grid, and halve every step over which f changes sign."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method.curves import ALL_CURVES, Curves
from robokin_gui.kinematics.method.exact import verified
from robokin_gui.kinematics.transforms import wrap

PAPER_STEP = float(np.radians(8.4))
SCAN_END = float(np.radians(190))  # the scan runs from minus this to this
HALVINGS = 40  # takes the paper's step down to 1e-13

_AHEAD = 5  # halvings whose possible midpoints are all evaluated in one call, which costs no more than one midpoint
_FRACTIONS = np.linspace(0, 1, 2**_AHEAD + 1)
_ZERO = 1e-14
_FLAT = 1e-11  # a curve that stays below this is a continuum of roots
SAME_POSTURE = 1e-4


@dataclass(frozen=True, eq=False)
class Bracket:
    curve: int
    intervals: Array  # (HALVINGS + 1, 2) the grid step, and what each halving keeps; no width if the grid hit the root
    q: Array  # (6,) NaN if the sign changed across a gap in the curve, and not through zero

    @property
    def root(self) -> float:
        return float(self.intervals[-1, 0] + self.intervals[-1, 1]) / 2


@dataclass(frozen=True, eq=False)
class MissedRoot:
    curve: int
    theta4: float
    q: Array
    cause: Literal["touch", "end", "pair"]  # f only touches zero; the curve ends in this step; the step has more roots


@dataclass(frozen=True, eq=False)
class Scan:
    curves: Curves
    grid: Array  # (G,)
    values: Array  # (4, G) f on the grid
    brackets: tuple[Bracket, ...]  # by θ4; the scan is longer than a turn, so two can hold one posture

    @property
    def step(self) -> float:
        return float(self.grid[1] - self.grid[0])

    @cached_property
    def solutions(self) -> Array:
        return np.reshape([bracket.q for bracket in self.brackets], (-1, 6))

    @property
    def posture_count(self) -> int:
        q = self.solutions[~np.isnan(self.solutions[:, 0])]
        return len(q) - int(np.tril(self._same(q, q), -1).any(axis=1).sum())

    def missed(self, solutions: Array) -> list[MissedRoot]:
        """Those of the true solutions (k, 6) that the scan did not find, and why."""
        found = self._same(solutions, self.solutions).any(axis=1)
        if found.all():
            return []
        lost = solutions[~found]
        roots, curves = self.curves.locate(lost)
        beside = self.curves.at(roots[:, None] + np.array([-1e-4, 1e-4]), curves[:, None]).f
        missed = []
        for q, root, curve, (left, right) in zip(lost, roots, curves, beside, strict=True):
            after = int(np.searchsorted(self.grid, root))
            at_end = np.isnan([left, right, *self.values[curve, after - 1 : after + 1]]).any()
            missed.append(MissedRoot(int(curve), root, q, "touch" if left * right > 0 else "end" if at_end else "pair"))
        return missed

    def _same(self, first: Array, second: Array) -> Mask:
        gaps = self.curves.arm.chain.difference(first[:, None], second)
        return np.asarray(np.abs(gaps).max(axis=2) < SAME_POSTURE)


def scan(chain: Chain, target: Array, near: Array, step: float = PAPER_STEP) -> Scan:
    curves = Curves(chain, target, near)
    grid = np.append(np.arange(-SCAN_END, SCAN_END - 1e-9, step), SCAN_END)
    values = curves.at(grid, ALL_CURVES).f
    curve, low, high = _brackets(grid, values, float(wrap(curves.present[3])))
    if not len(curve):
        return Scan(curves, grid, values, ())
    intervals = _halve(curves, curve, low, high)
    trials = curves.trial(intervals[:, -1].mean(axis=1), curve)
    defined = ~np.isnan(trials).any(axis=1)
    q = np.full_like(trials, np.nan)
    if defined.any():
        q[defined] = verified(chain, trials[defined], target)[0]
    return Scan(
        curves, grid, values, tuple(Bracket(int(curve[i]), intervals[i], q[i]) for i in np.argsort(low, stable=True))
    )


def _brackets(grid: Array, values: Array, present: float) -> tuple[Indices, Array, Array]:
    """The curve and the two ends of every step with a change of sign, and of every root that needs no search."""
    flat = np.abs(values).max(axis=1) < _FLAT
    signs = np.where(flat[:, None], np.nan, np.sign(values) * (np.abs(values) > _ZERO))
    crossing, start = np.nonzero(signs[:, :-1] * signs[:, 1:] < 0)
    touching, point = np.nonzero(signs == 0)
    known = np.append(grid[point], np.full(flat.sum(), present))
    curve = np.concatenate([crossing, touching, np.flatnonzero(flat)])
    return curve, np.append(grid[start], known), np.append(grid[start + 1], known)


def _halve(curves: Curves, curve: Indices, low: Array, high: Array) -> Array:
    """(k, HALVINGS + 1, 2). Each halving keeps the half at whose ends f has different signs."""
    kept = [[interval] for interval in zip(low.tolist(), high.tolist(), strict=True)]
    for _ in range(HALVINGS // _AHEAD):
        low, high = np.transpose([intervals[-1] for intervals in kept])
        points = low[:, None] + (high - low)[:, None] * _FRACTIONS
        signs = np.sign(curves.at(points, curve[:, None]).f)
        for intervals, guesses, sign in zip(kept, points.tolist(), signs.tolist(), strict=True):
            start, end = 0, 2**_AHEAD
            while end - start > 1:
                middle = (start + end) // 2
                start, end = (middle, end) if sign[middle] == sign[start] else (start, middle)
                intervals.append((guesses[start], guesses[end]))
    return np.array(kept)
