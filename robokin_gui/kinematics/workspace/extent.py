"""How large a workspace is."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.transforms import IDENTITY, frame_along, invert, pose, transform_points, unit
from robokin_gui.kinematics.workspace.descent import BoundedDescent
from robokin_gui.kinematics.workspace.goals import Goals, pick
from robokin_gui.kinematics.workspace.ranges import random_postures, with_finite_strokes
from robokin_gui.kinematics.workspace.search import search_for
from robokin_gui.kinematics.workspace.steps import CachedSteps, Steps, finish

_QUICK_SAMPLE = 3000
_DIRECTIONS = 144
_PUSHES = 2
_PUSH = 0.25  # of the arm's size
_MARGIN = 0.04  # of the extent: more than the outermost points fall short of the true boundary
_MIDDLE = (0.3, 0.7)  # of the extent; a cut outside this would leave too little, or open too little
_PROBES = 24_000
_PLASTIC_NUMBER = 1.324717957244746  # its inverse powers give a low-discrepancy sequence in a plane (Roberts, 2018)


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


@per_chain
def outermost_points(chain: Chain) -> Array:
    """(N, 3) the reachable points that lie farthest in some 150 directions, found in a few milliseconds.

    The best random posture for each direction is sent further that way.
    """
    chain = with_finite_strokes(chain)
    rng = np.random.default_rng(0)
    q = random_postures(chain, _QUICK_SAMPLE, rng)
    points = tool_positions(chain, q.T)
    axes = upright_frame(chain)[:3, :3].T
    directions = np.vstack([axes, -axes, unit(rng.normal(size=(_DIRECTIONS, 3)))])
    farthest = (directions @ points.T).argmax(axis=1)
    q = pick(q, farthest)
    for _ in range(_PUSHES):
        beyond = tool_positions(chain, q.T) + _PUSH * chain.size * directions
        q, _ = finish(BoundedDescent(chain).run(q, Goals.at(beyond), tolerance=0.0))
    return tool_positions(chain, q.T)


@per_chain
def cut_planes(chain: Chain) -> Array:
    """(3, 4) the planes a x + b y + c z + d = 0 that show the inside of a workspace: two through the first axis.

    The third lies across that axis, at half the height. A plane that would pass the workspace by is moved into it.
    """
    frame = upright_frame(chain)
    normals = frame[:3, :3].T
    depths = outermost_points(chain) @ normals.T
    least, most = depths.min(axis=0) + np.outer(_MIDDLE, np.ptp(depths, axis=0))
    offsets = np.clip(normals @ frame[:3, 3], least, most)
    offsets[2] = (least[2] + most[2]) / 2
    return np.column_stack([normals, -offsets])


def bounds(chain: Chain, frame: Array) -> Array:
    """(2, 3) the corners, in `frame`, of a box around the workspace."""
    local = transform_points(invert(frame), outermost_points(chain))
    margin = _MARGIN * np.ptp(local, axis=0)
    return np.array([local.min(axis=0) - margin, local.max(axis=0) + margin])


@CachedSteps
def area(chain: Chain) -> Steps[float]:
    """The area of a planar arm's workspace, from the share of a bounding box's probes that are reached."""
    frame = upright_frame(chain)
    low, high = bounds(chain, frame)[:, :2]
    in_unit_box = np.outer(np.arange(1, _PROBES + 1), _PLASTIC_NUMBER ** -np.array([1.0, 2.0])) % 1
    probes = frame[:3, 3] + (low + in_unit_box * (high - low)) @ frame[:3, :2].T
    inside = yield from search_for(chain).reaches(probes)
    return float(inside.mean() * (high - low).prod())
