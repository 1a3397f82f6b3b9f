"""How large a workspace is."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.transforms import IDENTITY, frame_along, invert, pose, transform_points
from robokin_gui.kinematics.workspace.cloud import even_points
from robokin_gui.kinematics.workspace.ranges import random_postures
from robokin_gui.kinematics.workspace.search import search_for
from robokin_gui.kinematics.workspace.steps import Steps, between, cached_steps

_EVEN_SAMPLE = 6000
_QUICK_SAMPLE = 2000
_MARGIN = 0.04  # of the extent: more than the even sample falls short of the true boundary
_PROBES = 24_000
# The roots of xᵈ⁺¹ = x + 1, whose inverse powers give a low-discrepancy sequence in d dimensions (Roberts, 2018).
_SEQUENCE_BASE = {2: 1.324717957244746, 3: 1.2207440846057596}


def dimensions(chain: Chain) -> int:
    """2 for an arm that works in a plane, and otherwise 3."""
    return 3 if chain.plane is None else 2


def has_interior(chain: Chain) -> bool:
    """Whether the workspace has an area or a volume, and is not just a curve or a surface."""
    return chain.position_dof == dimensions(chain)


@per_chain
def upright_frame(chain: Chain) -> Array:
    """The frame whose z is the first revolute axis, pointing up; a planar arm's plane; or else the base frame."""
    if chain.plane is not None:
        return chain.plane
    if chain.axis_prismatic.all():
        return IDENTITY
    first_revolute = chain.frames(np.zeros(chain.joint_count))[1 + np.argmin(chain.axis_prismatic)]
    axis = first_revolute[:3, 2]
    return pose(frame_along(axis if axis[2] > -0.5 else -axis), first_revolute[:3, 3])


@cached_steps
def even_sample(chain: Chain) -> Steps[Array]:
    """(N, 3) enough reachable points to show how far the workspace goes."""
    return even_points(chain, _EVEN_SAMPLE)


@per_chain
def quick_sample(chain: Chain) -> Array:
    """(N, 3) a few reachable points, made in a millisecond: enough to aim a camera by."""
    return tool_positions(chain, random_postures(chain, _QUICK_SAMPLE, np.random.default_rng(0)).T)


def bounds(points: Array, frame: Array) -> Array:
    """(2, 3) the corners, in `frame`, of a box around the workspace of which `points` are the `even_sample`."""
    local = transform_points(invert(frame), points)
    margin = _MARGIN * np.ptp(local, axis=0)
    return np.array([local.min(axis=0) - margin, local.max(axis=0) + margin])


@cached_steps
def volume(chain: Chain) -> Steps[float]:
    """The workspace's volume, or a planar arm's area, from the share of a bounding box's probes that are reached."""
    frame = upright_frame(chain)
    count = dimensions(chain)
    sample = yield from between(0, 0.1, even_sample(chain))
    low, high = bounds(sample, frame)[:, :count]
    in_unit_box = np.outer(np.arange(1, _PROBES + 1), _SEQUENCE_BASE[count] ** -np.arange(1.0, count + 1)) % 1
    probes = frame[:3, 3] + (low + in_unit_box * (high - low)) @ frame[:3, :count].T
    inside = yield from between(0.1, 1, search_for(chain).reaches(probes))
    return float(inside.mean() * (high - low).prod())
