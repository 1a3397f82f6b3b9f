"""Solving a normalised arm that has no more joints than its target needs.

The geometry decides the algebraic solver, once. For each target, its candidates are settled as regular roots,
folds and continua. Only if that fails does a numerical search take over. Last come the fits within a tolerance.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.decoupling import Decoupling
from robokin_gui.kinematics.ik.analytic.elimination import Elimination
from robokin_gui.kinematics.ik.analytic.extra_axes import ExtraAxes
from robokin_gui.kinematics.ik.analytic.roots import AlgebraicSolver, Candidates, Roots
from robokin_gui.kinematics.ik.analytic.three_axes import ThreeAxes
from robokin_gui.kinematics.ik.normalised import plain_chain, position_of, reach_of, scattered
from robokin_gui.kinematics.ik.numeric.fitting import with_fits
from robokin_gui.kinematics.ik.numeric.newton import length, pose_error, singular_directions
from robokin_gui.kinematics.ik.problem import Problem, Solutions
from robokin_gui.kinematics.ik.singular.continuum import best_members
from robokin_gui.kinematics.ik.singular.folds import rejoined, settle
from robokin_gui.kinematics.ik.singular.neighbours import thinned
from robokin_gui.kinematics.ik.singular.search import search
from robokin_gui.kinematics.ik.tolerances import DISTINCT, EXACT, LOCAL, NEAR_SINGULAR, exact_residual
from robokin_gui.kinematics.transforms import IDENTITY, invert

_STARTS_PER_JOINT = 48  # for an arm that no algebraic solver fits
_MOST_STARTS = 300
_MOST_ROOTS = 16  # of any arm of up to six axes
_INTACT = 0.75  # the share of a continuum's samples that must be exact


class Determined:
    """An arm with no joints to spare, and the algebraic solver that suits its geometry, if one does."""

    def __init__(self, chain: Chain, position_only: bool) -> None:
        self.chain = chain
        self._position_only = position_only
        self._from_base = invert(chain.links[0])
        self._from_tool = invert(chain.links[-1])
        self._reach = reach_of(chain)
        # The algebra sees only the axes: no couplings, no limits, and no fixed link at either end that it can spare.
        links = np.array([IDENTITY, *chain.links[1:-1], chain.links[-1] if position_only else IDENTITY])
        self._axes = chain
        self._algebra: AlgebraicSolver | None = None
        # A mimic joint ties two axes together, which the algebra cannot express.
        if chain.axis_count == chain.joint_count > 0:
            self._axes, self._algebra = _prepared(links.tobytes(), tuple(chain.axis_prismatic), position_only)
            self._to_joints = np.linalg.inv(chain.coupling).T

    @property
    def has_closed_form(self) -> bool:
        return isinstance(self._algebra, Decoupling)

    def roots(self, targets: Array) -> Roots:
        """The exact solutions of every target that is in no way special."""
        if self.chain.joint_count == 0:
            owner = np.flatnonzero(length(pose_error(self.chain.links[0], targets)) < EXACT)
            return Roots(owner, np.empty((len(owner), 0)), np.zeros(len(targets), bool))
        in_reach = length(position_of(targets)) < self._reach
        if self._algebra is None or not in_reach.any():
            return Roots(np.empty(0, np.intp), np.empty((0, self.chain.joint_count)), in_reach)
        tried = np.flatnonzero(in_reach)
        roots = self._algebra.roots(self._between_axes(targets if in_reach.all() else targets[tried]))
        in_reach[tried] = roots.ill_conditioned
        return Roots(tried[roots.owner], roots.values @ self._to_joints, in_reach)

    def solve(self, problem: Problem) -> Solutions:
        """All solutions of one target."""
        if self.chain.joint_count == 0:
            return Solutions(np.empty((int(problem.fits(problem.near)), 0)))
        if length(position_of(problem.target)) > self._reach + problem.slack:
            return Solutions(np.empty((0, self.chain.joint_count)))
        if self._algebra and (deviation := self._axes.deviation):
            allowed = min(problem.tolerance[: problem.parts]) if problem.tolerance else 0.0
            problem = replace(problem, exact=exact_residual(deviation, allowed))
        solutions = self._exact_solutions(problem)
        if self._algebra:
            solutions = replace(solutions, isolated=self._without_copies(problem, solutions.isolated))
        if not problem.tolerance:
            return solutions
        exact_count = len(solutions.isolated)
        solutions = with_fits(problem, solutions)
        if self._algebra and len(solutions.isolated) > _MOST_ROOTS:
            roots, fits = np.split(solutions.isolated, [exact_count])
            fits = thinned(self.chain, fits, LOCAL, beside=roots)
            best = fits[np.argsort(problem.preference(fits))[: _MOST_ROOTS - exact_count]]
            solutions = replace(solutions, isolated=np.vstack([roots, best]))
        if problem.exact > EXACT:
            solutions = replace(solutions, isolated=rejoined(problem, solutions.isolated))
        return solutions

    def _without_copies(self, problem: Problem, q: Array) -> Array:
        """No more roots than the equations can have. Any more are copies of a near-singular root, a little apart."""
        spacing = DISTINCT
        while len(q) > _MOST_ROOTS:
            spacing *= 2
            is_vague = singular_directions(self.chain, q, problem.target)[0][:, -1] < spacing * NEAR_SINGULAR
            q = np.vstack([q[~is_vague], thinned(self.chain, q[is_vague], spacing)])
        return q

    def _exact_solutions(self, problem: Problem) -> Solutions:
        if self._algebra is None:
            stroke = 1 + float(length(position_of(problem.target)))
            return search(problem, scattered(self.chain, _STARTS_PER_JOINT * self.chain.joint_count, stroke))
        target = self._between_axes(problem.target)
        # An error in the orientation also moves the last axis, by as much as the tool sticks out from it.
        slack = 2 * problem.slack
        if self.chain.joint_count == problem.rows:  # further from a fold than this, a near miss is no guide to a fit
            slack = min(slack, LOCAL**2)
        candidates = self._algebra.candidates(target, slack)
        if candidates.complete and (settled := self._settled(problem, target, candidates)):
            return settled

        samples = [thinned(self._axes, members, LOCAL) for members in candidates.continua]
        starts = np.vstack([candidates.values, *samples])
        starts = np.vstack([starts[:: 1 + len(starts) // _MOST_STARTS], self._algebra.starts(target)])
        # Near a singularity, Newton's method stalls at many small residuals. A wider bound would list each as a root.
        strict = replace(problem, exact=exact_residual(self._axes.deviation))
        found = search(strict, starts @ self._to_joints)
        return replace(found, valleys=[valley @ self._to_joints for valley in candidates.valleys])

    def _settled(self, problem: Problem, target: Array, candidates: Candidates) -> Solutions | None:
        continua = []
        for axis_values in candidates.continua:
            members = axis_values @ self._to_joints
            is_exact = problem.residual(members) < problem.exact
            if is_exact.mean() < _INTACT:  # the ideal arm's continuum has broken up on the true one
                return None
            continua.append(members[is_exact])
        settled = settle(self._axes, target, candidates, problem.exact, tolerant=problem.tolerance is not None)
        if settled is None:
            return None
        return Solutions(
            settled.isolated @ self._to_joints,
            best_members(problem, continua),
            [q @ self._to_joints for q in settled.near_misses] if problem.tolerance else [],
            [valley @ self._to_joints for valley in candidates.valleys],
        )

    def _between_axes(self, targets: Array) -> Array:
        """Targets with the fixed links at the two ends taken off."""
        if self._position_only:
            return np.asarray(targets @ self._from_base[:3, :3].T + self._from_base[:3, 3])
        return np.asarray(self._from_base @ (targets.reshape(-1, 4) @ self._from_tool).reshape(targets.shape))


@lru_cache(maxsize=64)
def _prepared(links: bytes, prismatic: tuple[bool, ...], position_only: bool) -> tuple[Chain, AlgebraicSolver | None]:
    """Remembered by geometry, which stays the same when a locked joint at either end of the arm is moved."""
    chain = plain_chain(np.frombuffer(links).reshape(-1, 4, 4), np.array(prismatic))
    algebra: AlgebraicSolver | None = Decoupling.find(chain, position_only)
    if algebra is None and position_only:
        algebra = ThreeAxes(chain) if len(prismatic) == 3 else None
    elif algebra is None:
        algebra = Elimination(chain) if len(prismatic) == 6 else ExtraAxes(chain)
    return chain, algebra
