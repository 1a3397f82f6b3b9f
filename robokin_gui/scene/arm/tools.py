"""The gripper, hand or torch at the end of an arm without meshes."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.look import Tool
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import Z, frame_along, pose, transform_points, translation
from robokin_gui.scene.arm.parts import Material, PartList

_LENGTH = 2.4  # in radii of the last link

# The middle, the half edges and the material of each box, in the tool's lengths from the tool point
_BOXES: dict[Tool, list[tuple[tuple[float, float, float], tuple[float, float, float], Material]]] = {
    "gripper": [
        ((0, 0, -0.82), (0.44, 0.62, 0.2), Material.TOOL),
        ((0, 0.44, -0.27), (0.24, 0.1, 0.45), Material.TRIM),
        ((0, -0.44, -0.27), (0.24, 0.1, 0.45), Material.TRIM),
    ],
    "hand": [
        ((0, 0, -0.68), (0.4, 1.3, 0.32), Material.LINK),
        ((0, 0.45, -0.1), (0.15, 0.13, 0.3), Material.TOOL),
        ((0, -0.45, -0.1), (0.15, 0.13, 0.3), Material.TOOL),
    ],
}


def add_tool(parts: PartList, robot: Robot, radius: float, clearance: float, girth: float) -> float:
    """Add the tool to a last link of this `radius`. Returns how far before the tool point that link ends.

    The tool ends at the tool point if it fits between there and the last housing, which takes up `clearance` of the
    link. Otherwise it sticks out beyond that housing.
    """
    frame = robot.chain.axis_count + 1
    reach = float(np.linalg.norm(robot.chain.links[-1, :3, 3]))
    length = _LENGTH * radius
    overhang = clearance + length - reach if reach < clearance + 0.62 * length else 0.0
    mount = approach_frame(robot.chain) @ translation(z=overhang)
    if robot.look.tool == "torch":
        length = max(0.55 * reach, length)
        back, neck, nozzle, tip = transform_points(mount, np.outer([-length, -0.62 * length, -0.25 * length, 0], Z))
        parts.span("cylinder", frame, back, neck, 1.15 * radius * girth, Material.TOOL)
        parts.span("cylinder", frame, neck, nozzle, 0.6 * radius * girth, Material.TRIM)
        parts.span("cone", frame, nozzle, tip, 0.75 * radius * girth, Material.TOOL)
    else:
        for middle, half, material in _BOXES[robot.look.tool]:
            box = pose(np.diag(half) * length * (0.4 + 0.6 * girth), np.multiply(middle, length))
            parts.add("box", frame, mount @ box, material)
    return length


def approach_frame(chain: Chain) -> Array:
    """A rotation in the tool frame, whose z is the direction in which the last link arrives at the tool point."""
    last = chain.links[-1]
    reach = np.linalg.norm(last[:3, 3])
    if reach <= 1e-9 * chain.size:
        return pose()
    across = last[:3, 3] * (1, 1, 0)
    arriving = across if np.linalg.norm(across) > 1e-6 * reach else last[:3, 3]
    return pose(frame_along(last[:3, :3].T @ arriving))
