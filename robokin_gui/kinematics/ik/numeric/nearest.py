"""The closest approach to a target that has no solution: the nearest position first, and then the nearest orientation.

Each stage is a local minimisation from several starts, of which the best wins. Among postures that are equally close,
one within limits is preferred, and then the one nearest to `near`.
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.normalised import is_position, position_of, reach_of, scattered
from robokin_gui.kinematics.ik.numeric.constrained import Objective, minimise
from robokin_gui.kinematics.ik.numeric.newton import clipped, length, newton, pose_error
from robokin_gui.kinematics.ik.numeric.screening import screen
from robokin_gui.kinematics.ik.numeric.starts import promising_starts
from robokin_gui.kinematics.ik.problem import Problem
from robokin_gui.kinematics.ik.singular.neighbours import thinned
from robokin_gui.kinematics.ik.tolerances import EXACT, LOCAL, NEAR_SINGULAR, POLISHED, RANK_CUTOFF, SAME
from robokin_gui.kinematics.transforms import cross, unit

_TIE = 100 * EXACT  # distances that differ by less are equal
_POSITION_STARTS = 6
_POSE_STARTS = 10
_LEGAL_STARTS = 4
_WRIST_STARTS = 5
_SCREENING_STEPS = 6
_FINALISTS = 5


class ClosestPosition(NamedTuple):
    q: Array  # (k, n) postures whose tools are all as near to the target's position as any can be
    touches: bool  # whether they are on it, or all but


def closest_position(problem: Problem) -> ClosestPosition:
    chain = problem.chain
    position = position_of(problem.target)
    starts = [
        problem.near,
        promising_starts(chain, position, _POSITION_STARTS),
        promising_starts(chain, position, _LEGAL_STARTS, within_limits=True),
    ]
    q = np.vstack(starts)
    if length(position) < reach_of(chain):
        # Starts that suit the position alone cover the branches that the orientation's favourites miss.
        q = np.vstack([q, promising_starts(chain, problem.target, _POSE_STARTS)])
        screened = screen(chain, q, Objective(problem.target, constraint_rows=3), _SCREENING_STEPS)
        closest = screened.q[screened.residual.argmin(), None]
        if screened.residual.min() < NEAR_SINGULAR and len(placed := on_position(problem, closest)):
            return ClosestPosition(np.vstack([screened.finalists(chain, _FINALISTS), placed]), touches=True)
        q = np.vstack([problem.near, thinned(chain, screened.q[np.argsort(screened.residual)], LOCAL)[:_POSE_STARTS]])
    q = minimise(chain, q, Objective(position), prune=True)
    distance = length(pose_error(chain.frames(q)[:, -1], position))
    return ClosestPosition(q[distance <= distance.min() * (1 + POLISHED) + _TIE], bool(distance.min() < _TIE))


def closest_posture(problem: Problem, approach: ClosestPosition) -> Array:
    """(n,) as near in position as `approach`, and then nearest in orientation."""
    chain = problem.chain
    if approach.touches and len(placed := least_turned(problem, approach.q)):
        return best_oriented(problem, placed)

    # At the edge of reach, only the joints whose axes pass through the tool are still free. They can turn it.
    free = length(chain.jacobian(approach.q)[:, :3].mT) < RANK_CUTOFF
    q = np.where(free, clipped(chain, problem.near), approach.q)
    side = np.argmin(problem.preference(q))
    if is_position(problem.target) or not free[side].any():
        return np.asarray(q[side])
    spins = chain.jacobian(q[side])[3:, free[side]].T
    if length(cross(spins, spins[-1])).max() < SAME:  # one axis, or several in line
        return _rolled(problem, q[side], int(np.flatnonzero(free[side])[-1]))
    starts = np.vstack([q[side], np.where(free[side], scattered(chain, _WRIST_STARTS), q[side])])
    turned = minimise(chain, starts, Objective(problem.target, constraint_rows=3, movable=free[side]), prune=True)
    return best_oriented(problem, turned)


def least_turned(problem: Problem, starts: Array, within_limits: bool = False) -> Array:
    """Those of the starts (k, n) that get onto the target's position, each turned as far as it goes towards it."""
    if len(starts) and not is_position(problem.target):
        objective = Objective(problem.target, constraint_rows=3, within_limits=within_limits)
        turned = on_position(problem, minimise(problem.chain, starts, objective, prune=True), within_limits)
        if len(turned):
            return turned
    return on_position(problem, starts, within_limits)


def best_oriented(problem: Problem, q: Array) -> Array:
    """(n,) of postures (k, n), the one whose tool is nearest to the target's orientation."""
    angle = length(problem.error(q)[:, 3:])
    q = q[angle <= angle.min() + 100 * _TIE]
    return np.asarray(q[np.argmin(problem.preference(q))])


def _rolled(problem: Problem, q: Array, joint: int) -> Array:
    """q, with one joint turned so that trace(Rᵀ R_target), which is k + a cos φ + b sin φ, is greatest."""
    frames = problem.chain.frames(q)
    spin = problem.chain.jacobian_at(frames)[3:, joint]
    axis = unit(spin)
    turn = problem.target[:3, :3] @ frames[-1, :3, :3].T
    angle = np.arctan2((turn - turn.T)[[2, 0, 1], [1, 2, 0]] @ axis, np.trace(turn) - axis @ turn @ axis)
    rolled = q.copy()
    rolled[joint] += angle / length(spin) if spin.any() else 0
    return rolled


def on_position(problem: Problem, q: Array, within_limits: bool = False) -> Array:
    position = position_of(problem.target)
    q, distance = newton(problem.chain, q, position, steps=5, enough=POLISHED, within_limits=within_limits)
    # A point on the very edge of the limits' reach is met only to within the tolerance, if there is one.
    is_edge = within_limits and not (distance < EXACT).any()
    return np.asarray(q[distance < (problem.allowed[0] if is_edge else EXACT)])
