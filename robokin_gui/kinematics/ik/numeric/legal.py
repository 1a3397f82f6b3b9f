"""Searches that stay within the joint limits: for a redundant arm's nearest posture, and for the tool's least turn.

The present posture is tried alone first, since during a drag it nearly always leads to the answer. Otherwise many
starts are screened, and the best few are minimised. Where the limits leave only a sliver of postures, none of those may
reach the target. Then Newton's method runs from ever more starts, for as long as some have come close.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.normalised import error_rows, position_of, reach_of
from robokin_gui.kinematics.ik.numeric.constrained import Objective, minimise
from robokin_gui.kinematics.ik.numeric.fitting import best_fits
from robokin_gui.kinematics.ik.numeric.nearest import best_oriented, least_turned
from robokin_gui.kinematics.ik.numeric.newton import clipped, length, newton
from robokin_gui.kinematics.ik.numeric.screening import Screened, screen
from robokin_gui.kinematics.ik.numeric.starts import promising_starts
from robokin_gui.kinematics.ik.problem import Problem
from robokin_gui.kinematics.ik.tolerances import EXACT, LOCAL, POLISHED, RANK_CUTOFF, SAME
from robokin_gui.kinematics.ik.turns import nearest_variant

_STARTS = 64
_SCREENING_STEPS = 8
_FINALISTS = 2
_TURN_FINALISTS = 12  # the turn has many more local minima than the travel
# Each further round's count of starts, its Newton steps, and the residual that an earlier one must have reached.
_ROUNDS = ((64, 25, LOCAL), (400, 40, LOCAL / 10))
_ARRIVED = 1e-3  # from this residual, the minimisation meets the constraints by itself
_SMALL_MOVE = 0.5  # radians: no other part of the self-motion is likely to be nearer than this


def nearest_legal(problem: Problem) -> Array | None:
    """(n,) the posture within limits that reaches the target and is nearest to `near`; None if none is found."""
    chain = problem.chain
    if length(position_of(problem.target)) > reach_of(chain) + problem.slack:
        return None
    present = clipped(chain, problem.near[None])
    if problem.residual(present)[0] < LOCAL:
        local = _nearest_from(problem, present, steps=8)
        if local is not None and length(local - problem.near) < _SMALL_MOVE:
            return local

    objective = Objective(problem.target, constraint_rows=problem.rows, near=problem.near, within_limits=True)
    screened = screen(chain, _starts(problem, problem.target, _STARTS), objective, _SCREENING_STEPS)
    best = _nearest_from(problem, screened.finalists(chain, _FINALISTS))
    if best is None:
        for arrived in _arrivals(problem, problem.target, screened):
            if (best := _nearest_from(problem, arrived[np.argsort(problem.preference(arrived))[:12]])) is not None:
                break
    return best


def least_turn_from_near(problem: Problem) -> Array | None:
    """(n,) like `least_turn`, but the minimum that lies downhill from `near`, so that a drag is smooth."""
    chain = problem.chain
    present = clipped(chain, problem.near[None])
    q, distance = newton(chain, present, position_of(problem.target), steps=8, enough=POLISHED, within_limits=True)
    if distance[0] < _ARRIVED and len(turned := least_turned(problem, q, within_limits=True)):
        return np.asarray(turned[0])
    return None


def least_turn(problem: Problem) -> Array | None:
    """(n,) the posture within limits that has the target's position and the orientation nearest to the target's.

    None if no posture within limits has that position.
    """
    chain = problem.chain
    position = position_of(problem.target)
    if length(position) > reach_of(chain) + problem.allowed[0]:
        return None
    starts = np.vstack([_starts(problem, problem.target, _STARTS), _starts(problem, position, _STARTS // 2)])
    screened = screen(
        chain, starts, Objective(problem.target, constraint_rows=3, within_limits=True), 2 * _SCREENING_STEPS
    )
    turned = least_turned(problem, screened.finalists(chain, _TURN_FINALISTS), within_limits=True)
    if not len(turned):
        for arrived in _arrivals(problem, position, screened):
            arrived, _ = newton(chain, arrived, position, steps=40, enough=POLISHED, within_limits=True)
            if len(turned := least_turned(problem, arrived, within_limits=True)):
                break
    return best_oriented(problem, turned) if len(turned) else None


def _starts(problem: Problem, target: Array, count: int) -> Array:
    chain = problem.chain
    sampled = promising_starts(chain, target, count, within_limits=True, near=problem.near)
    return clipped(chain, np.vstack([problem.near, nearest_variant(chain, sampled, problem.near)]))


def _arrivals(problem: Problem, target: Array, screened: Screened) -> Iterator[Array]:
    """Round by round, postures within limits that have all but reached the target."""
    chain = problem.chain
    closest = screened.residual.min()
    for count, steps, earned in _ROUNDS:
        if closest > earned * error_rows(target) / 6 + problem.slack:
            return
        starts = clipped(chain, promising_starts(chain, target, count, within_limits=True))
        q, residual = newton(chain, starts, target, steps, enough=RANK_CUTOFF, within_limits=True)
        closest = min(closest, residual.min())
        # Beside a singularity, a posture on a limit can come close without being near any solution.
        yield q[residual < (SAME if residual.min() < SAME else _ARRIVED + problem.slack)]


def _nearest_from(problem: Problem, starts: Array, steps: int = 20) -> Array | None:
    if not len(starts):
        return None
    chain = problem.chain
    # An arm that is planar but for rounding must not swing far to use the freedom that the rounding gives it.
    cutoff = SAME / 5 + 10 * chain.deviation * (chain.pose_dof < problem.rows)
    objective = Objective(
        problem.target,
        constraint_rows=problem.rows,
        near=problem.near,
        within_limits=True,
        cutoff=cutoff,
        precision=_ARRIVED,
    )
    moved = minimise(chain, starts, objective, steps, prune=True)
    for q, polishing in ((moved, 2), (np.vstack([moved, starts]), 30)):
        q, residual = newton(chain, q, problem.target, polishing, POLISHED, least_damping=cutoff**2, within_limits=True)
        reached = q[residual < EXACT]
        if not len(reached) and problem.tolerance:
            reached = best_fits(replace(problem, exact=EXACT), q[residual < 2 * problem.slack], within_limits=True)
        if len(reached):
            return np.asarray(nearest_variant(chain, reached[np.argmin(problem.preference(reached))], problem.near))
    return None
