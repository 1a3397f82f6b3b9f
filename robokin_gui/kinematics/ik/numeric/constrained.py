"""Least squares under constraints, for many starts of a normalised arm at once.

Part of the pose error is kept at zero, while the rest of it, or the joints' travel, is made least. Gauss–Newton crawls
when that least cost is not zero, and at the edge of reach it has no curvature to go by. So this is sequential quadratic
programming: Newton's method on the Lagrangian, with the arm's exact second derivatives. Joint limits are an active
set: a joint that reaches one stays there until its Lagrange multiplier says that it would rather leave.
"""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import length, pose_error
from robokin_gui.kinematics.ik.tolerances import CONVERGED, EXACT, POLISHED, ROUNDING, SAME
from robokin_gui.kinematics.least_squares import damped_inverse
from robokin_gui.kinematics.transforms import TURN, cross

_LONGEST_STEP = 0.8  # radians
_FLAT = 100 * EXACT  # a curvature or a slope below this is rounding
_DAMPING = 0.1  # times the slope, or the squared error of the constraints: it vanishes at the minimum
_CONSTRAINT_WEIGHT = 100  # how much more an unmet constraint counts than the cost, when a joint asks to leave its limit

# Pruning: a start is dropped when its cost, less what it may still gain, is above the best start's.
_STEPS_BEFORE_PRUNING = 2
_STEPS_BEFORE_BEST_ONLY = 7
_GAIN_FACTOR = 1.5  # a start may still gain this many times what its last step promised
_GAIN_FACTOR_OF_THE_FIRST = 10  # the first start is the present posture, which should win a tie
_NEGLIGIBLE_GAIN = 1e-3  # as a share of the cost

_TO_CROSS_MATRIX = cross(np.eye(3), np.eye(3)[:, None]).reshape(3, 9)  # v to the matrix M with u M = u × v


@dataclass(frozen=True, eq=False)
class Objective:
    """Keep the first `constraint_rows` of the pose error at zero; make the other rows, and the travel, least."""

    target: Array
    constraint_rows: int = 0
    error_weights: Array | None = None  # (k, rows) on each start's squared error, if there are no constraints
    near: Array | None = None  # the posture from which travel is counted, if it is
    travel_weights: Array | float = 1.0  # (n,) on each joint's squared travel
    movable: Mask | None = None  # (n,) the only joints that may move. They must leave the constraints alone.
    within_limits: Mask | bool = False  # for all starts, or (k,) for each
    ceiling: Array | None = None  # (k,) a start that shows no sign of getting below this cost is left where it is
    cutoff: float = SAME / 5  # a constraint with a smaller singular value cannot be met, and is left alone
    precision: float = CONVERGED  # a start is done after a step this short


class _Iterate(NamedTuple):
    step: Array  # (k, n)
    error: Array  # (k, rows) before the step
    cost: Array  # (k,) what the cost would be if the constraints were met here
    gain: Array  # (k,) by how much the step promises to lower that
    push: Array  # (k, n) minus the gradient of the Lagrangian: the direction in which each joint would like to go


def minimise(chain: Chain, q: Array, objective: Objective, steps: int = 30, prune: bool = False) -> Array:
    """Starts (k, n), each moved to a local minimum.

    With `prune`, only the lowest minima matter. A start that shows no sign of reaching them is left where it is.
    """
    bounded = np.broadcast_to(objective.within_limits, len(q))
    any_bounded = bool(bounded.any())
    lower, upper = np.where(bounded[:, None], chain.limits.T[:, None], [[[-np.inf]], [[np.inf]]])
    wrapping = TURN * np.where(bounded[:, None], chain.continuous, chain.periodic)  # a limit bars the short way round
    q = np.minimum(np.maximum(q, lower), upper)
    active = np.arange(len(q))
    radius = np.full(len(q), _LONGEST_STEP)
    previous = np.zeros_like(q)
    stopped = (q <= lower) | (q >= upper) if objective.movable is None else np.tile(~objective.movable, (len(q), 1))
    worst_cost = np.full(len(q), np.inf)
    for count in range(steps):
        here = q[active]
        iterate = _iterate(chain, here, objective, radius, stopped, wrapping[active], active)
        step = iterate.step
        size = length(step)
        going = size > objective.precision
        moved = here + step
        if any_bounded:
            if objective.constraint_rows == 0:
                moved = here + step * _share_to_first_limit(here, step, lower[active], upper[active])
            moved = np.minimum(np.maximum(moved, lower[active]), upper[active])
            at_lower = moved <= lower[active]
            at_upper = moved >= upper[active]
            released = stopped & np.where(iterate.push > 0, ~at_upper, ~at_lower) & (np.abs(iterate.push) > _FLAT)
            stopped = (at_lower | at_upper) & ~released
        q[active] = moved

        if objective.constraint_rows == 0:
            going &= length(iterate.error) > POLISHED
        if objective.ceiling is not None:
            going &= iterate.gain > _NEGLIGIBLE_GAIN * iterate.cost
            going &= (count == 0) | (iterate.cost - _GAIN_FACTOR * iterate.gain < objective.ceiling[active])
        if any_bounded:
            going |= released.any(axis=1)
        if prune:
            violation = 0 if objective.movable is not None else length(iterate.error[:, : objective.constraint_rows])
            doubt = violation * (1 + iterate.cost)
            worst_cost[active] = iterate.cost + doubt
            going &= _may_win(iterate, doubt, worst_cost.min(), active, count)
        if not going.any():
            break

        # A step that undoes half of the one before, or more, has overshot.
        overshot = (np.vecdot(step, previous) < -0.5 * size * size) & (size > 0.3 * length(previous))
        radius = np.where(overshot, size / 2, np.minimum(1.5 * radius, _LONGEST_STEP))[going]
        active = active[going]
        previous = step[going]
        stopped = stopped[going]
    return np.asarray(q)


def second_derivatives(chain: Chain, frames: Array, wrench: Array) -> Array:
    """(k, n, n) the Hessian of wrench·pose by the joints, for frames (k, m + 2, 4, 4) and wrenches (k, rows)."""
    return _second_derivatives(chain, chain.twists(frames), wrench)


def _share_to_first_limit(q: Array, step: Array, lower: Array, upper: Array) -> Array:
    """(k, 1) how much of each step fits within limits. Clipping one joint alone would leave a narrow valley's floor."""
    room = np.abs(np.where(step > 0, upper, lower) - q) + POLISHED
    return np.asarray(np.minimum((room / (np.abs(step) + ROUNDING)).min(axis=1, keepdims=True) * (1 + SAME), 1))


def _may_win(iterate: _Iterate, doubt: Array, best_cost: float, starts: Indices, count: int) -> Mask | bool:
    if count < _STEPS_BEFORE_PRUNING:
        return True
    if count >= _STEPS_BEFORE_BEST_ONLY:
        return iterate.cost <= best_cost * (1 + _NEGLIGIBLE_GAIN)
    gain = iterate.gain * np.where(starts == 0, _GAIN_FACTOR_OF_THE_FIRST, _GAIN_FACTOR)
    return np.asarray(iterate.cost - gain - doubt <= best_cost * (1 + _FLAT))


def _iterate(
    chain: Chain, q: Array, objective: Objective, radius: Array, stopped: Mask, wrapping: Array, starts: Indices
) -> _Iterate:
    rows = objective.constraint_rows
    frames = chain.frames(q)
    error = pose_error(frames[:, -1], objective.target)
    twists = chain.twists(frames)
    J = chain.by_joints(twists[:, :, : error.shape[1]].mT)
    weights = None if objective.error_weights is None else objective.error_weights[starts]
    wrench = -error if weights is None else -weights * error
    cost, gradient, hessian = _quadratic_cost(q, objective, J, error, weights, wrapping)
    free = ~stopped

    if rows == 0 or objective.movable is not None:
        wrench[:, :rows] = 0
        hessian += _second_derivatives(chain, twists, wrench)
        hessian *= free[:, None] & free[:, :, None]
        force = length(wrench)
        # A straight elbow is a saddle if a bent one fits better. A miss of r asks for a bend of about √r.
        escape = None if objective.ceiling is None else np.sqrt(force)
        step = _downhill(hessian, gradient * free, radius, _FLAT * force[:, None] + ROUNDING, escape) * free
        bending = 0 if escape is None else np.minimum(np.vecdot(step, (hessian @ step[:, :, None])[:, :, 0]), 0)
        return _Iterate(step, error, cost, -np.vecdot(gradient, step) - bending, -gradient)

    # The step has two parts: back onto the constraints, and then downhill along them.
    violation = error[:, :rows]
    constraints = J[:, :rows] * free[:, None]
    inverse = damped_inverse(constraints, _DAMPING * np.vecdot(violation, violation) + objective.cutoff**2)
    multipliers = -(gradient[:, None] @ inverse)[:, 0]
    wrench[:, :rows] = multipliers
    hessian += _second_derivatives(chain, twists, wrench)
    back = inverse @ violation[:, :, None]
    identity = _identity(q.shape[1])
    tangent = identity * free[:, None] - inverse @ constraints
    slope = (tangent @ (gradient[:, :, None] + hessian @ back))[:, :, 0]
    along = _downhill(tangent @ hessian @ tangent + (identity - tangent), slope, radius, _FLAT)
    step = (back + tangent @ along[:, :, None])[:, :, 0] * free
    push = ((_CONSTRAINT_WEIGHT * violation - multipliers)[:, None] @ J[:, :rows])[:, 0] - gradient
    return _Iterate(step, error, np.abs(cost - np.vecdot(multipliers, violation)), -np.vecdot(slope, along), push)


def _quadratic_cost(
    q: Array, objective: Objective, J: Array, error: Array, weights: Array | None, wrapping: Array
) -> tuple[Array, Array, Array]:
    """Half the sum of squares (k,), its gradient (k, n), and its Hessian (k, n, n) if the arm did not curve."""
    if objective.near is not None:  # then all of the pose error is constrained
        travel = q - objective.near
        travel -= wrapping * np.rint(travel / TURN)
        gradient = objective.travel_weights * travel
        hessian = np.tile(objective.travel_weights * _identity(q.shape[1]), (len(q), 1, 1))
        return np.vecdot(travel, gradient) / 2, gradient, hessian

    rest = error[:, objective.constraint_rows :]
    rates = J[:, objective.constraint_rows :]
    weighted = rates if weights is None else rates * weights[:, :, None]
    squares = np.vecdot(rest, rest if weights is None else weights * rest)
    gradient = -(rest[:, None] @ weighted)[:, 0]
    hessian = rates.mT @ weighted
    if objective.constraint_rows == 3:
        # Across its own axis, the square of a large angle curves less than that of a small one.
        angle = np.sqrt(squares)[:, None, None] + EXACT
        across = angle / 2 / np.tan(angle / 2)
        hessian = across * hessian + (1 - across) / angle**2 * gradient[:, :, None] * gradient[:, None]
    return squares / 2, gradient, hessian


def _second_derivatives(chain: Chain, twists: Array, wrench: Array) -> Array:
    """An axis turns the twist of every axis after it. A moment does half the work, since rotations do not commute."""
    halved = wrench.reshape(len(wrench), -1, 3) * ((1.0,), (0.5,))[: wrench.shape[1] // 3]
    moments = twists[:, :, : wrench.shape[1]] @ (halved @ _TO_CROSS_MATRIX).reshape(len(wrench), -1, 3)
    products = twists[:, :, 3:] @ moments.mT
    by_axes = np.where(_lower_triangle(twists.shape[1]), products.mT, products)
    return chain.by_joints(chain.by_joints(by_axes).mT)


def _downhill(
    hessian: Array, gradient: Array, radius: Array, flat: Array | float, escape: Array | None = None
) -> Array:
    """Newton's step with every curvature made positive, and no longer than `radius` in any principal direction.

    Where the cost curves downwards, the step is at least `escape`, since a saddle has no slope to leave it by.
    """
    curvatures, directions = np.linalg.eigh(hessian)
    slopes = (gradient[:, None] @ directions)[:, 0]
    stiffness = np.abs(curvatures) + (_DAMPING * length(slopes)[:, None] + flat)
    parts = -slopes / np.maximum(stiffness, np.abs(slopes) / radius[:, None])
    if escape is not None:
        parts = np.copysign(np.maximum(np.abs(parts), escape[:, None] * (curvatures < -flat)), parts)
    return np.asarray((directions @ parts[:, :, None])[:, :, 0])


@cache
def _identity(size: int) -> Array:
    return np.eye(size)


@cache
def _lower_triangle(size: int) -> Mask:
    return np.tri(size, dtype=bool)
