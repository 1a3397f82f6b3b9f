"""How exact a typed number is taken to be, and the search for true values within that rounding."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask

# However few its digits, a number must be this exact. Otherwise 0 would pass for a cosine of 0.4.
COARSEST_ANGLE = np.radians(0.5)
COARSEST_LENGTH = 0.003  # arm sizes
COARSEST_COSINE = 0.005
# However many its digits, it need be no more exact than the question's own numbers allow.
FINEST = 3e-5  # radians or arm sizes

_STEPS = 12
_RIDGE = 1e-6  # keeps a step short in the directions that change nothing
_LEAST_PROGRESS = 0.9  # a step that leaves more of the residual than this has stalled


class Typed(NamedTuple):
    """Numbers in metres and radians, each with the most by which rounding to its digits can have changed it."""

    values: Array
    rounding: Array


def capped(rounding: Array, is_length: Mask, size: float) -> Array:
    """The rounding that is allowed for lengths and angles on an arm of this size."""
    return np.minimum(rounding, np.where(is_length, COARSEST_LENGTH * size, COARSEST_ANGLE))


def root_within(residual: Callable[[Array], tuple[Array, Array]], room: Array) -> Array | None:
    """A change of the unknowns, each by at most its `room`, at which the residual vanishes to `FINEST`.

    `residual` takes a change, and returns the residual and its Jacobian. The steps are Gauss–Newton's.
    """
    change = np.zeros(len(room))
    scale = np.minimum(room, 1.0)
    last_norm = np.inf
    for _ in range(_STEPS):
        values, jacobian = residual(change)
        if np.abs(values).max() <= FINEST:
            return change
        norm = float(np.linalg.norm(values))
        if norm > _LEAST_PROGRESS * last_norm:
            break
        last_norm = norm
        change = _bounded_step(values, jacobian, change, room, scale)
    return None


def _bounded_step(values: Array, jacobian: Array, change: Array, room: Array, scale: Array) -> Array:
    """The change that best solves the linearised problem. Unknowns that overshoot are held, the worst first."""
    wanted = jacobian @ change - values
    is_free = room > 0
    result = np.zeros(len(room))
    while is_free.any():
        columns = jacobian[:, is_free] * scale[is_free]
        rest = wanted - jacobian @ np.where(is_free, change, result)
        normal = columns.T @ columns + _RIDGE**2 * np.eye(is_free.sum())
        result[is_free] = change[is_free] + scale[is_free] * np.linalg.solve(normal, columns.T @ rest)
        overshoot = np.divide(np.abs(result), room, out=np.zeros(len(room)), where=is_free)
        worst = overshoot.argmax()
        if overshoot[worst] <= 1:
            break
        result[worst] = np.sign(result[worst]) * room[worst]
        is_free[worst] = False
    return result
