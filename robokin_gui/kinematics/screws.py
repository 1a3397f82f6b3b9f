"""An arm as a product of exponentials: its pose with every joint at zero, and a screw for each axis."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import cross, from_rotation_vector, invert, pose


@per_chain
def zero_frames(chain: Chain) -> Array:
    return read_only(chain.frames(np.zeros(chain.joint_count)))


def screws(chain: Chain, in_tool_frame: bool) -> tuple[Array, Array]:
    """M (4, 4), and the space or body screws (6, m), with columns (ω, v)."""
    frames = zero_frames(chain)
    M = frames[-1].copy()
    axes = invert(M) @ frames[1:-1] if in_tool_frame else frames[1:-1]
    directions = axes[:, :3, 2]
    points = axes[:, :3, 3]
    revolute = np.hstack([directions, cross(points, directions)])
    prismatic = np.hstack([np.zeros_like(directions), directions])
    return M, np.where(chain.axis_prismatic, prismatic.T, revolute.T)


def exponentials(S: Array, moved: Array) -> Array:
    """(m, 4, 4) exp([S] θ) for the screws (6, m) of revolute and prismatic axes, and their motions θ (m,)."""
    omega = S[:3].T
    v = S[3:].T
    rotations = from_rotation_vector(omega * moved[:, None])
    points = cross(omega, v)  # on the axes, where the rotations leave them
    turned = points - np.einsum("mij,mj->mi", rotations, points)
    return pose(rotations, np.where(omega.any(axis=1, keepdims=True), turned, v * moved[:, None]))
