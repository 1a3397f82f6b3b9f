"""Least squares under constraints, for many starts of a normalised arm at once.

Part of the pose error is kept at zero, while the rest of it, or the joints' travel, is made least. Gauss–Newton crawls
when that least cost is not zero, and at the edge of reach it has no curvature to go by. So this is sequential quadratic
programming: Newton's method on the Lagrangian, with the arm's exact second derivatives. Joint limits are an active
set: a joint that reaches one stays there until its Lagrange multiplier says that it would rather leave.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import plain_chain
from robokin_gui.kinematics.ik.numeric.newton import clipped, length, pose_error, pressed
from robokin_gui.kinematics.ik.tolerances import CONVERGED, EXACT, POLISHED, ROUNDING, SAME
from robokin_gui.kinematics.least_squares import damped_inverse
from robokin_gui.kinematics.transforms import TURN, cross

_LONGEST_STEP = 0.8  # radians
_FLAT = 100 * EXACT  # a curvature below this is rounding
_DAMPING = 0.1  # times the slope, or the squared error of the constraints: it vanishes at the minimum
_CONSTRAINT_PULL = 100  # how much more an unmet constraint counts than the cost, when a joint asks to leave its limit
_HEAD_START = 2  # steps before a start can be dropped from a race
_FINAL_LAP = 7  # steps after which only the leaders go on
_GOOD_ENOUGH = 1e-3  # of the cost: what a fit within a tolerance need not gain, and what counts as leading
_HOPE = 1.5  # a start may still gain this many times what its last step promised
_HOPE_OF_THE_FIRST = 10  # the first start is the present posture, which should win a tie


@dataclass(frozen=True, eq=False)
class Objective:
    """Keep the first `kept` coordinates of the pose error at zero; make the others, and the travel, least."""

    target: Array
    kept: int = 0
    error_weights: Array | None = None  # (k, rows) on each start's squared error, if nothing is kept
    near: Array | None = None  # the posture from which travel is counted, if it is
    travel_weights: Array | float = 1.0  # (n,) on each joint's squared travel
    movable: Mask | None = None  # (n,) false for a joint that must stay
    within_limits: bool = False
    ceiling: Array | None = None  # (k,) a start that shows no sign of getting below this cost is left where it is
    cutoff: float = SAME / 5  # a constraint with a smaller singular value cannot be met, and is left alone


class _Iterate(NamedTuple):
    step: Array  # (k, n)
    error: Array  # (k, rows) before the step
    cost: Array  # (k,) what the cost would be if the constraints were met here
    gain: Array  # (k,) by how much the step promises to lower that
    push: Array  # (k, n) the way that each joint would like to go


def minimise(chain: Chain, q: Array, objective: Objective, steps: int = 30, race: bool = False) -> Array:
    """Starts (k, n), each moved to a local minimum.

    In a `race` only the lowest minima matter. A start that shows no sign of reaching them is left where it is.
    """
    q = clipped(chain, q) if objective.within_limits else q.copy()
    active = np.arange(len(q))
    radius = np.full(len(q), _LONGEST_STEP)
    previous = np.zeros_like(q)
    push = np.zeros_like(q)
    standing = np.full(len(q), np.inf)  # each start's cost at worst
    for count in range(steps):
        here = q[active]
        stopped = _stopped(chain, here, push, objective, first=count == 0)
        iterate = _iterate(chain, here, objective, radius, stopped, active)
        step, push = iterate.step, iterate.push
        size = length(step)
        going = size > CONVERGED
        if objective.kept == 0:
            going &= length(iterate.error) > POLISHED
        if objective.ceiling is not None:
            going &= iterate.gain > _GOOD_ENOUGH * iterate.cost
            if count:
                going &= iterate.cost - _HOPE * iterate.gain < objective.ceiling[active]
        q[active] = clipped(chain, here + step) if objective.within_limits else here + step
        if objective.within_limits and stopped.any():
            going |= (stopped & ~pressed(chain, here, push) & (np.abs(push) > _FLAT)).any(axis=1)
        if race:
            violation = length(iterate.error[:, : objective.kept])
            doubt = violation * (1 + iterate.cost)
            standing[active] = iterate.cost + doubt
            if count >= _FINAL_LAP:
                going &= iterate.cost <= standing.min() * (1 + _GOOD_ENOUGH)
            elif count >= _HEAD_START:
                hope = iterate.gain * np.where(active == 0, _HOPE_OF_THE_FIRST, _HOPE) + doubt
                going &= iterate.cost - hope <= standing.min() * (1 + _FLAT)
        if not going.any():
            break
        # A step that undoes the one before has overshot.
        overshot = (np.vecdot(step, previous) < -0.5 * size * size) & (size > 0.3 * length(previous))
        radius = np.where(overshot, size / 2, np.minimum(1.5 * radius, _LONGEST_STEP))
        active = active[going]
        radius, previous, push = (each[going] for each in (radius, step, push))
    return q


def second_derivatives(chain: Chain, frames: Array, wrench: Array) -> Array:
    """(k, n, n) the Hessian of wrench·pose by the joints, for frames (k, m + 2, 4, 4) and wrenches (k, rows)."""
    return np.asarray(chain.coupling.T @ _by_axes(_axes(chain).jacobian_at(frames), wrench) @ chain.coupling)


def _stopped(chain: Chain, q: Array, push: Array, objective: Objective, first: bool) -> Mask:
    """(k, n) the joints that the next step leaves where they are."""
    if not objective.within_limits:
        return np.zeros(q.shape, bool) if objective.movable is None else np.broadcast_to(~objective.movable, q.shape)
    on_limit = (q <= chain.limits[:, 0]) | (q >= chain.limits[:, 1])
    return on_limit if first else on_limit & (pressed(chain, q, push) | (np.abs(push) <= _FLAT))


def _iterate(chain: Chain, q: Array, objective: Objective, radius: Array, stopped: Mask, starts: Indices) -> _Iterate:
    kept = objective.kept
    frames = chain.frames(q)
    error = pose_error(frames[:, -1], objective.target)
    twists = _axes(chain).jacobian_at(frames)
    J = twists[:, : error.shape[1]] @ chain.coupling
    weights = None if objective.error_weights is None else objective.error_weights[starts]
    wrench = -error if weights is None else -weights * error
    cost, gradient, hessian = _quadratic_cost(chain, q, objective, J, error, weights)
    free = ~stopped[:, None]

    if kept == 0:
        hessian += chain.coupling.T @ _by_axes(twists, wrench) @ chain.coupling
        flat = _FLAT * length(wrench)[:, None] + ROUNDING
        # A straight elbow is a saddle if a bent one fits better. A miss of r asks for a bend of about √r.
        escape = np.sqrt(length(wrench)) if objective.ceiling is not None else None
        step = _downhill(hessian * free * free.mT, gradient * ~stopped, radius, flat, escape) * ~stopped
        bending = np.vecdot(step, (hessian @ step[:, :, None])[:, :, 0])
        return _Iterate(step, error, cost, -np.vecdot(gradient, step) - np.minimum(bending, 0), -gradient)

    # The step has two parts: back onto the constraints, and then downhill along them.
    violation = error[:, :kept]
    constraints = J[:, :kept] * free
    damping = _DAMPING * np.vecdot(violation, violation) + objective.cutoff**2
    inverse = damped_inverse(constraints, damping)
    multipliers = -(gradient[:, None] @ inverse)[:, 0]
    wrench[:, :kept] = multipliers
    hessian += chain.coupling.T @ _by_axes(twists, wrench) @ chain.coupling
    back = inverse @ violation[:, :, None]
    identity = np.eye(q.shape[1])
    tangent = identity * free - inverse @ constraints
    slope = (tangent @ (gradient[:, :, None] + hessian @ back))[:, :, 0]
    along = _downhill(tangent @ hessian @ tangent + identity - tangent, slope, radius, _FLAT)
    step = (back + tangent @ along[:, :, None])[:, :, 0] * ~stopped
    push = ((_CONSTRAINT_PULL * violation - multipliers)[:, None] @ J[:, :kept])[:, 0] - gradient
    return _Iterate(step, error, np.abs(cost - np.vecdot(multipliers, violation)), -np.vecdot(slope, along), push)


def _quadratic_cost(
    chain: Chain, q: Array, objective: Objective, J: Array, error: Array, weights: Array | None
) -> tuple[Array, Array, Array]:
    """Half the sum of squares (k,), its gradient (k, n), and its Hessian (k, n, n) if the arm did not curve."""
    rest = error[:, objective.kept :]
    rates = J[:, objective.kept :]
    weighted = rates if weights is None else rates * weights[:, :, None]
    squares = np.vecdot(rest, rest if weights is None else weights * rest)
    gradient = -(rest[:, None] @ weighted)[:, 0]
    hessian = rates.mT @ weighted
    if objective.kept == 3 and error.shape[1] == 6:
        # Across its own axis, the square of a large angle curves less than that of a small one.
        angle = np.sqrt(squares)[:, None, None] + EXACT
        across = angle / 2 / np.tan(angle / 2)
        hessian = across * hessian + (1 - across) / angle**2 * gradient[:, :, None] * gradient[:, None]
    if objective.near is not None:
        travel = q - objective.near
        # A joint may go round the short way only if no limit bars that.
        travel -= TURN * np.rint(travel / TURN) * (chain.continuous if objective.within_limits else chain.periodic)
        squares = squares + np.vecdot(travel, objective.travel_weights * travel)
        gradient += objective.travel_weights * travel
        hessian += objective.travel_weights * np.eye(q.shape[1])
    return squares / 2, gradient, hessian


def _by_axes(twists: Array, wrench: Array) -> Array:
    """(k, m, m) the second derivatives of wrench·pose by the axes: an axis turns the twist of every axis after it."""
    linear = twists[:, :3].mT
    angular = twists[:, 3:].mT
    moments = cross(linear, wrench[:, None, :3])
    if wrench.shape[1] == 6:
        moments += cross(angular, wrench[:, None, 3:]) / 2
    products = angular @ moments.mT
    order = np.arange(twists.shape[2])
    return np.where(order[:, None] >= order, products.mT, products)


def _downhill(
    hessian: Array, gradient: Array, radius: Array, flat: Array | float, escape: Array | None = None
) -> Array:
    """Newton's step with every curvature made positive, and no longer than `radius` in any principal direction.

    Where the cost curves downwards, the step is at least `escape`, since a saddle has no slope to leave it by.
    """
    curvatures, directions = np.linalg.eigh(hessian)
    slopes = (gradient[:, None] @ directions)[:, 0]
    stiffness = np.abs(curvatures) + (_DAMPING * length(slopes)[:, None] + flat)
    stiffness = np.maximum(stiffness, np.abs(slopes) / radius[:, None])
    parts = -slopes / stiffness
    if escape is not None:
        parts = np.copysign(np.maximum(np.abs(parts), escape[:, None] * (curvatures < -flat)), parts)
    return np.asarray((directions @ parts[:, :, None])[:, :, 0])


@per_chain
def _axes(chain: Chain) -> Chain:
    return plain_chain(chain.links, chain.axis_prismatic)
