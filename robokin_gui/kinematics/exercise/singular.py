"""Finding the posture of a named singularity that is nearest to a given one."""

from collections.abc import Callable

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import Part, configuration_flags
from robokin_gui.kinematics.manipulability import singularity

_STEPS = 25
_LONGEST_STEP = 0.5  # radians or arm sizes
_DIFFERENCE = 1e-8
_ZERO = 1e-6
_FLAG_GOAL = 1e-13
_SINGULAR_VALUE_GOAL = 5 * _DIFFERENCE  # it has a kink at zero, across which a difference gives no slope


def nearest_singular(chain: Chain, q: Array, part: Part, position_only: bool) -> Array | None:
    """(n,) a posture near q at which the Jacobian loses rank at this part of the arm. None if none is found.

    The part's configuration flag is zero there, and says so even where two singularities meet. An arm that lacks the
    flag, or whose offsets move the singularity away from it, is led by its smallest singular value instead.
    """
    flags = configuration_flags(chain, position_only)
    if part in flags.parts:
        index = flags.parts.index(part)
        found = _zero_of(lambda postures: flags.measures(chain.frames(postures))[:, index], chain, q, _FLAG_GOAL)
        near = singularity(chain, found, position_only)
        if near and near.is_reached and abs(flags.measures(chain.frames(found[None]))[0, index]) <= _ZERO:
            return found
    rows, rank = (3, chain.position_dof) if position_only else (6, chain.pose_dof)

    def smallest_singular_value(postures: Array) -> Array:
        return np.asarray(np.linalg.svd(chain.scaled_jacobian(postures)[:, :rows], compute_uv=False)[:, rank - 1])

    found = _zero_of(smallest_singular_value, chain, q, _SINGULAR_VALUE_GOAL)
    near = singularity(chain, found, position_only)
    return found if near and near.is_reached and near.kind == part else None


def _zero_of(measure: Callable[[Array], Array], chain: Chain, q: Array, goal: float) -> Array:
    """Newton's method, with the shortest steps that it can take."""
    scale = np.where(chain.prismatic, chain.size, 1.0)
    for _ in range(_STEPS):
        value, *beside = measure(np.vstack([q, q + np.diag(_DIFFERENCE * scale)]))
        gradient = (np.array(beside) - value) / _DIFFERENCE
        slope = np.linalg.norm(gradient)
        if abs(value) <= goal or slope <= _ZERO:
            break
        q = q - scale * gradient / slope * np.clip(value / slope, -_LONGEST_STEP, _LONGEST_STEP)
    return q
