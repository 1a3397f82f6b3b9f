"""An arm as a product of exponentials: its pose with every joint at zero, and a screw for each axis."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import cross, invert


def screws(chain: Chain, in_tool_frame: bool) -> tuple[Array, Array]:
    """M (4, 4), and the space or body screws (6, m), with columns (ω, v)."""
    frames = chain.frames(np.zeros(chain.joint_count))
    M = frames[-1]
    axes = invert(M) @ frames[1:-1] if in_tool_frame else frames[1:-1]
    directions = axes[:, :3, 2]
    points = axes[:, :3, 3]
    revolute = np.hstack([directions, cross(points, directions)])
    prismatic = np.hstack([np.zeros_like(directions), directions])
    return M, np.where(chain.axis_prismatic, prismatic.T, revolute.T)
