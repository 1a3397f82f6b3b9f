"""Least squares under constraints, for many starts of a unit arm at once.

Gauss–Newton crawls when the least error is not zero, and at the edge of reach it has no curvature to go by. So this is
Newton's method on the Lagrangian, with the arm's exact second derivatives.
"""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import plain_chain
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE, length, pose_error
from robokin_gui.kinematics.transforms import cross

_LONGEST_STEP = 0.8
_FLAT = 1e-8  # a curvature below this is rounding
_HEAD_START = 3
_SETTLED = 1e-6  # convergence is quadratic, so a step this short leaves an error of its square


@dataclass(frozen=True, eq=False)
class Objective:
    """Keep the first `kept` coordinates of the error at zero, and make the others and the travel from `near` least."""

    target: Array
    kept: int = 0
    near: Array | None = None
    weights: Array | float = 1.0  # (n,) on each joint's squared travel
    movable: Array | float = 1.0  # (n,) zero for a joint that must stay


def descend(chain: Chain, q: Array, goal: Objective, steps: int = 30, race: bool = False) -> Array:
    """Starts (k, n), each moved to a local minimum.

    In a `race` only the lowest matters, and starts that show no sign of catching up with it are left where they are.
    The first start, which should win a tie, is given more credit.
    """
    q, active = q.copy(), np.arange(len(q))
    radius, previous, record = np.full(len(q), _LONGEST_STEP), np.zeros_like(q), np.inf
    for count in range(steps):
        step, error, gradient = _step(chain, q[active], goal, radius)
        if goal.kept == 0 and length(error).min() < TOLERANCE:
            break
        size = length(step)
        going = size > _SETTLED
        if race and (record < np.inf or not going.all()):
            cost = _cost(chain, q[active], goal, error)
            record = cost[~going & (length(error[:, : goal.kept]) < _SETTLED)].min(initial=record)
            hope = np.abs(np.vecdot(gradient, step)) * np.where(active == 0, 10, 1.5)
            going &= (count < _HEAD_START) | (cost - hope <= record * (1 + 1e-9))
        q[active] += step
        if not going.any():
            break
        # A step that undoes the one before has overshot.
        overshot = (np.vecdot(step, previous) < -0.5 * size * size) & (size > 0.3 * length(previous))
        radius = np.where(overshot, size / 2, np.minimum(1.5 * radius, _LONGEST_STEP))
        active, radius, previous = active[going], radius[going], step[going]
    return q


def _cost(chain: Chain, q: Array, goal: Objective, error: Array) -> Array:
    travel = 0.0 if goal.near is None else (goal.weights * chain.difference(q, goal.near) ** 2).sum(axis=1)
    return np.asarray((length(error[:, goal.kept :]) ** 2 + travel) / 2)


def _step(chain: Chain, q: Array, goal: Objective, radius: Array) -> tuple[Array, Array, Array]:
    """The step, the error before it, and the gradient of the cost."""
    frames, kept, identity = chain.frames(q), goal.kept, np.eye(q.shape[1])
    error = pose_error(frames[:, -1], goal.target)
    twists = _axes(chain).jacobian_at(frames)
    coupling = chain.coupling * goal.movable
    J = twists[:, : error.shape[1]] @ coupling

    wrench = -error
    gradient = (wrench[:, None, kept:] @ J[:, kept:])[:, 0]
    hessian = J[:, kept:].mT @ J[:, kept:]
    if kept == 3 and error.shape[1] == 6:
        # Across its own axis, the square of a large angle curves less than that of a small one.
        angle = length(error[:, 3:])[:, None, None] + 1e-9
        across = angle / 2 / np.tan(angle / 2)
        hessian = across * hessian + (1 - across) * gradient[:, :, None] * gradient[:, None] / angle**2
    if goal.near is not None:
        gradient = gradient + goal.weights * chain.difference(q, goal.near)
        hessian = hessian + goal.weights * identity
    if kept == 0:
        hessian = hessian + coupling.mT @ _curvature(twists, wrench) @ coupling
        return _downhill(hessian, gradient, radius, flat=_FLAT * length(error)[:, None] + 1e-15), error, gradient

    inverse = _pseudo_inverse(J[:, :kept], length(error[:, :kept]))
    wrench[:, :kept] = -(gradient[:, None] @ inverse)[:, 0]  # the Lagrange multipliers
    hessian = hessian + coupling.mT @ _curvature(twists, wrench) @ coupling
    back = inverse @ error[:, :kept, None]
    tangent = identity - inverse @ J[:, :kept]
    slope = (tangent @ (gradient[:, :, None] + hessian @ back))[:, :, 0]
    along = _downhill(tangent @ hessian @ tangent + identity - tangent, slope, radius, flat=_FLAT)
    return back[:, :, 0] + (tangent @ along[:, :, None])[:, :, 0], error, gradient


def _pseudo_inverse(J: Array, residual: Array) -> Array:
    """Damped while the constraints are far from met, and blind to directions that the arm has lost."""
    left, singular_values, right = np.linalg.svd(J, full_matrices=False)
    damping = 0.1 * residual[:, None] ** 2 + 1e-20
    return np.asarray(
        right.mT
        * ((singular_values > 1e-7) * singular_values / (singular_values * singular_values + damping))[:, None]
        @ left.mT
    )


def _curvature(twists: Array, wrench: Array) -> Array:
    """(k, m, m) the second derivatives of wrench·pose: an axis turns the twist of every axis after it."""
    linear, angular = twists[:, :3].mT, twists[:, 3:].mT
    moments = cross(linear, wrench[:, None, :3])
    if wrench.shape[1] == 6:
        moments += cross(angular, wrench[:, None, 3:]) / 2
    products = angular @ moments.mT
    return np.where(np.tri(twists.shape[2], dtype=bool), products.mT, products)


def _downhill(hessian: Array, gradient: Array, radius: Array, flat: Array | float) -> Array:
    """Newton's step with every curvature made positive, and no longer than `radius` in any principal direction."""
    curvatures, directions = np.linalg.eigh(hessian)
    slopes = (gradient[:, None] @ directions)[:, 0]
    stiffness = np.maximum(np.abs(curvatures) + 0.1 * length(slopes)[:, None] + flat, np.abs(slopes) / radius[:, None])
    return np.asarray(-(directions @ (slopes / stiffness)[:, :, None])[:, :, 0])


@per_chain
def _axes(chain: Chain) -> Chain:
    return plain_chain(chain.links, chain.axis_prismatic)
