"""The closed form of an arm whose joints decouple: its subproblems, solved one after another.

Each subproblem gives one axis none, one or two values, so the partial solutions form a tree whose leaves are the
branches. A whole level of the tree is solved at once, for many targets if need be.

The subproblems are those of the arm's ideal, if it has rounded geometry. Its solutions are then polished on the true
arm, and the deviation between the two is the error with which the equations begin.
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask, chosen_rows, joined_rows
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION
from robokin_gui.kinematics.ik.analytic import sweep
from robokin_gui.kinematics.ik.analytic.invariants import FARTHEST_EXTENSION, value_at
from robokin_gui.kinematics.ik.analytic.roots import Candidates, Roots, confirm
from robokin_gui.kinematics.ik.analytic.subproblems import Subproblem, as_frames, find_subproblems, inverted
from robokin_gui.kinematics.ik.analytic.trig_equations import SAFETY, Angles, TrigEquations
from robokin_gui.kinematics.ik.normalised import error_rows, is_position, position_of, scattered
from robokin_gui.kinematics.ik.tolerances import (
    EXACT,
    MARGIN,
    NEAR_SINGULAR,
    POLISHED,
    ROUNDING,
    exact_residual,
)

_MOST_LEAVES = 2000  # an arm with several free angles at once has thousands of samples, where hundreds will do
_STARTS = 48
_SPREAD = 3  # the factor by which a true error may differ from its estimated bound


class _Level(NamedTuple):
    axis: int
    parent: Indices  # each partial solution's place in the level before
    values: Array


class _Notes(NamedTuple):
    """What is known about each partial solution of a single target."""

    bounds: Array  # (2, k) on its error: from arithmetic and rounded geometry alone, and with the target's slack too
    sample: Indices  # its number in a sweep, or `sweep.NO_SAMPLE`
    missed: Mask  # it has missed an equation, and so can at best lead to a near miss


class _EquationCase(NamedTuple):
    """What the next subproblem's equation is like, for each partial solution."""

    equations: TrigEquations
    near_miss: Array  # by how much it may fail to have a root, and still lead to a posture that fits
    free: Mask  # it reads 0 = 0, so that any angle solves it
    nearly_free: Mask  # it does so within the target's slack
    missed: Mask  # it has no root, or an earlier one had none


class _Tree:
    """The partial solutions so far. For each, `frames` is what the unsolved axes still have to make up."""

    def __init__(self, targets: Array) -> None:
        self.frames = as_frames(targets)
        self._position_only = is_position(targets)
        self._backwards = False
        self._levels: list[_Level] = []

    def equations(self, subproblem: Subproblem, error_bound: Array) -> TrigEquations:
        if subproblem.backwards != self._backwards:
            self.frames = inverted(self.frames)
            self._backwards = subproblem.backwards
        return TrigEquations(subproblem.coefficients(self.frames), error_bound)

    def grow(self, subproblem: Subproblem, angles: Angles) -> Array | float:
        """Add a level. Returns the factor by which an error in its angles grows on the way to the axis's value."""
        value = _angle(angles.cos, angles.sin)
        if subproblem.prismatic:
            value = value_at(True, value).clip(-FARTHEST_EXTENSION, FARTHEST_EXTENSION)
        if len(angles.parent) != self.frames.shape[2] or (angles.parent != np.arange(len(angles.parent))).any():
            self.frames = self.frames.take(angles.parent, axis=2)
        self.frames = subproblem.remove(self.frames, angles.cos, angles.sin, value)
        self._levels.append(_Level(subproblem.axis, angles.parent, -value if self._backwards else value))
        return 1 + value * value if subproblem.prismatic else 1.0

    def residuals(self) -> Array:
        """With every axis removed, nothing should be left."""
        if not self._position_only:
            self.frames[range(3), range(3)] -= 1
        return np.asarray(np.sqrt(np.einsum("ijn,ijn->n", self.frames, self.frames)))

    def values(self, leaves: Indices) -> Array:
        values = np.empty((len(self._levels), len(leaves)))
        for level in reversed(self._levels):
            values[level.axis] = level.values[leaves]
            leaves = level.parent[leaves]
        return values.T.copy()


class Decoupling:
    """For a plain normalised arm whose first link is the identity, and its last too if it takes a pose."""

    def __init__(self, chain: Chain, subproblems: list[Subproblem], deviation: float) -> None:
        self._chain = chain
        self._subproblems = subproblems
        self._deviation = deviation

    @classmethod
    def find(cls, chain: Chain, position_only: bool) -> "Decoupling | None":
        """The closed form of the arm or of its ideal, if either has one."""
        models = [(chain.ideal, chain.deviation)]
        if chain.deviation >= SLIGHT_DEVIATION:
            # Near its singularities, a rough ideal lacks some of the true arm's solutions. An arm with too few joints
            # has no such extra ones, and best fits matter more to it.
            is_short = chain.joint_count < (3 if position_only else 6)
            models = [(chain, 0.0), *models[:is_short]]
        for model, deviation in models:
            if subproblems := find_subproblems(model, position_only):
                return cls(chain, subproblems, deviation)
        return None

    def roots(self, targets: Array) -> Roots:
        tree = _Tree(targets)
        owner = np.arange(len(targets))
        ill_conditioned = np.zeros(len(targets), bool)
        error_bound = np.full(len(targets), SAFETY * (ROUNDING + self._deviation))
        for subproblem in self._subproblems:
            equations = tree.equations(subproblem, error_bound)
            ill_conditioned[owner[equations.ill_conditioned]] = True
            angles = _finite(subproblem, equations.regular_roots())
            error_bound = equations.propagated(error_bound, angles) * tree.grow(subproblem, angles)
            owner = owner[angles.parent]
        residual = tree.residuals()
        leaves = np.flatnonzero(residual < SAFETY * error_bound + MARGIN)
        owner = owner[leaves]
        values = tree.values(leaves)

        rough = np.zeros(len(targets), bool)
        rough[owner[residual[leaves] + self._deviation > POLISHED]] = True
        if rough.any():
            again = np.flatnonzero(rough[owner])
            checked = confirm(self._chain, owner[again], values[again], targets, exact_residual(self._chain.deviation))
            values[again] = checked.values
            ill_conditioned[owner[again[~checked.sound & ~checked.refuted]]] = True
            owner = np.delete(owner, again[checked.refuted])
            values = np.delete(values, again[checked.refuted], axis=0)
        return Roots.trusted(owner, values, ill_conditioned)

    def candidates(self, target: Array, slack: float) -> Candidates:
        """Unlike `roots`, this goes on where two roots meet or just fail to, and sweeps an angle that is free."""
        tree = _Tree(target[None])
        bounds = ROUNDING + 2 * self._deviation + np.array([[0.0], [slack]])
        notes = _Notes(bounds, np.full(1, sweep.NO_SAMPLE), np.zeros(1, bool))
        sweeps: list[bool] = []  # for each swept angle, whether it is free without the slack too
        sides: list[Array] = []  # for each level after a sweep, which root of its ± each partial solution descends from
        complete = True
        # A short arm's candidates all go on to a best fit, which tells two close roots from one better than a bound.
        is_short = self._chain.joint_count < error_rows(target)
        for subproblem in self._subproblems:
            equations, near_miss, free, nearly_free, missed = _classified(tree, subproblem, notes, slack)
            double_root_bound = notes.bounds[0] * (not is_short)
            angles = _finite(subproblem, equations.all_roots(~free, double_root_bound, near_miss))
            grown = _Notes(
                equations.propagated(notes.bounds, angles), notes.sample[angles.parent], missed[angles.parent]
            )
            if nearly_free.any():
                # One revolute angle at a time is mapped here. The samples of any other only serve as starts.
                mappable = (notes.sample == sweep.NO_SAMPLE) & (not subproblem.prismatic)
                complete &= not (free & ~mappable).any()
                parents = np.flatnonzero(free | nearly_free & mappable)
                parents = parents[:: 1 + len(parents) * len(sweep.ANGLES) // _MOST_LEAVES]
                ring = sweep.angles(parents)
                numbers = sweep.sample_numbers(len(sweeps), len(parents))
                sampled = _Notes(notes.bounds[:, ring.parent], numbers, ~free[ring.parent])
                angles = joined_rows(angles, ring)
                grown = _Notes(*(np.concatenate(parts, axis=-1) for parts in zip(grown, sampled, strict=True)))
                sweeps += free[parents].tolist()
            if sweeps:
                sides = [*(each[angles.parent] for each in sides), equations.sides(angles)]
            notes = grown._replace(bounds=grown.bounds * tree.grow(subproblem, angles))

        residual = tree.residuals()
        values = tree.values(np.arange(len(residual)))
        uncertainty = (SAFETY * notes.bounds[0] + MARGIN) * ~notes.missed
        single = (notes.sample == sweep.NO_SAMPLE) & (residual < uncertainty + _SPREAD * notes.bounds[1])
        is_exact = residual[single] + self._deviation < POLISHED
        candidates = Candidates(values[single], is_exact, residual[single] < uncertainty[single], complete)
        if not sweeps:
            return candidates
        leaves = sweep.Leaves(values, residual + self._deviation, uncertainty, notes.sample, _padded(sides))
        return sweep.with_sweeps(candidates, self._chain, leaves, np.array(sweeps), slack, is_short)

    def starts(self, target: Array) -> Array:
        # A short stretch of a continuum can lie between two samples of a sweep.
        return scattered(self._chain, _STARTS, 1 + float(np.linalg.norm(position_of(target))))


def _classified(tree: _Tree, subproblem: Subproblem, notes: _Notes, slack: float) -> _EquationCase:
    without_slack, with_slack = notes.bounds
    # The slack, magnified at every step, would soon make each equation look as if it might vanish.
    with_capped_slack = np.minimum(with_slack, without_slack + sweep.VALLEY_DEPTH * slack)
    equations = tree.equations(subproblem, with_capped_slack)

    is_sample = notes.sample != sweep.NO_SAMPLE
    near_miss = np.maximum(np.maximum(without_slack, with_slack / _SPREAD), sweep.NEAR_MISS * is_sample)
    vanishing = np.array([_SPREAD * without_slack, with_capped_slack + 2 * without_slack])
    is_faint = equations.amplitude < vanishing.clip(EXACT / 4, NEAR_SINGULAR)
    free, nearly_free = is_faint & (equations.clearance > -SAFETY * near_miss)
    missed = notes.missed | (equations.clearance < -SAFETY * without_slack - MARGIN)
    return _EquationCase(equations, near_miss, free & ~missed, nearly_free, missed)


def _padded(sides: list[Array]) -> Array:
    """(k, levels, r) from one (k, r) for each level, whose counts of lines differ."""
    padded = np.zeros((len(sides[0]), len(sides), max(each.shape[1] for each in sides)))
    for level, each in enumerate(sides):
        padded[:, level, : each.shape[1]] = each
    return padded


def _finite(subproblem: Subproblem, angles: Angles) -> Angles:
    """A prismatic axis's φ of 180° is a root at infinity."""
    if not subproblem.prismatic:
        return angles
    finite = np.abs(value_at(True, _angle(angles.cos, angles.sin))) < FARTHEST_EXTENSION
    return chosen_rows(angles, finite)


def _angle(cos: Array, sin: Array) -> Array:
    """`arctan2` in half the time, by the tangent of half the angle from whichever of 0 and π is nearer."""
    side = np.copysign(1.0, cos)
    return np.asarray(2 * np.arctan(sin / (cos + side)) + (1 - side) * (np.pi / 2))
