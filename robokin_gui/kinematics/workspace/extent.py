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
from robokin_gui.kinematics.workspace.steps import Steps, between, remembered

_OUTLINE_POINTS, _GLIMPSE_POINTS = 6000, 2000
_MARGIN = 0.04  # of the extent: more than the outline's points fall short of the true edge
_PROBES = 24_000
_PLASTIC = {2: 1.324717957244746, 3: 1.2207440846057596}  # the roots of xᵈ⁺¹ = x + 1 (Roberts, 2018)


def dimensions(chain: Chain) -> int:
    """2 for an arm that works in a plane, and otherwise 3."""
    return 3 if chain.plane is None else 2


def has_interior(chain: Chain) -> bool:
    """Whether the workspace has an area or a volume, and is not just a curve or a surface."""
    return chain.position_dof == dimensions(chain)


@per_chain
def upright_frame(chain: Chain) -> Array:
    """The frame whose z is the first turning axis, or the base's z if there is none; a planar arm's own plane."""
    if chain.plane is not None:
        return chain.plane
    if chain.axis_prismatic.all():
        return IDENTITY
    first = chain.frames(np.zeros(chain.joint_count))[1 + np.argmin(chain.axis_prismatic), :3]
    return pose(frame_along(first[:, 2] if first[2, 2] > -0.5 else -first[:, 2]), first[:, 3])


@remembered
def outline(chain: Chain) -> Steps[Array]:
    """(N, 3) enough reachable points to show how far the workspace goes."""
    return even_points(chain, _OUTLINE_POINTS)


@per_chain
def glimpse(chain: Chain) -> Array:
    """(N, 3) a few reachable points, made in a millisecond: enough to aim a camera by."""
    return tool_positions(chain, random_postures(chain, _GLIMPSE_POINTS, np.random.default_rng(0)).T)


def bounds(points: Array, frame: Array) -> Array:
    """(2, 3) the corners, in `frame`, of a box that holds the workspace of which `points` are the outline."""
    local = transform_points(invert(frame), points)
    margin = _MARGIN * np.ptp(local, axis=0)
    return np.array([local.min(axis=0) - margin, local.max(axis=0) + margin])


@remembered
def content(chain: Chain) -> Steps[float]:
    """The workspace's volume, or a planar arm's area, from the share of a box's evenly spread probes that it holds."""
    frame, count = upright_frame(chain), dimensions(chain)
    low, high = bounds((yield from between(0, 0.1, outline(chain))), frame)[:, :count]
    spread = np.outer(np.arange(1, _PROBES + 1), _PLASTIC[count] ** -np.arange(1.0, count + 1)) % 1
    probes = frame[:3, 3] + (low + spread * (high - low)) @ frame[:3, :count].T
    inside = yield from between(0.1, 1, search_for(chain).reaches(probes))
    return float(inside.mean() * (high - low).prod())
