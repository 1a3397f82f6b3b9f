"""The shapes of an arm with a gripper at each end: the same from either, so that a swap of grip does not show."""

from itertools import pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.inchworm import END_FOR_END, Inchworm, pipe_radius, why_no_inchworm
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import invert, pose, rot_x, translation, unit
from robokin_gui.scene.arm.parts import Material, PartList, cap_paint, housing_paint
from robokin_gui.scene.arm.procedural import add_procedural_geometry
from robokin_gui.scene.render.sketch import Shape, spanning

_PALM = 0.45  # its thickness, in pipe radii


def add_inchworm(parts: PartList, robot: Robot, girth: float) -> None:
    """A `girth` below one gives a slimmer, simpler arm."""
    frames = robot.chain.frames(np.zeros(robot.chain.joint_count))
    to_local = invert(frames)

    def add(shape: Shape, frame: int, matrix: Array, paint: int) -> None:
        parts.add(shape, frame, to_local[frame] @ np.vstack([matrix[:3], (0, 0, 0, 1)]), paint)

    def add_gripper(frame: int, gripper: Array) -> None:
        for box, material in zip(*gripper_boxes(pipe_radius(robot), girth), strict=True):
            add("box", frame, gripper @ box, material)

    if why_no_inchworm(robot):  # edited into some other arm, which still stands on its gripper
        add_procedural_geometry(parts, robot, girth)
        add_gripper(0, robot.chain.links[0] @ END_FOR_END)
        return

    worm = Inchworm.of(robot)
    points = worm.skeleton(np.zeros(5))
    radius = girth * worm.link_radius
    across = frames[2, :3, 2]  # the direction of the three parallel axes
    for link in (1, 2):
        add("cylinder", link + 1, spanning(points[link], points[link + 1], radius), Material.LINK)
    for joint in (1, 2, 3):
        hubs = [(1.2, 1.4, housing_paint(joint)), (1.42, 0.8, cap_paint(joint))]  # half its length, its radius
        for half, width, paint in hubs if girth == 1 else hubs[:1]:
            ends = points[joint] + np.outer([-1, 1], half * radius * across)
            add("cylinder", joint + 1, spanning(ends[0], ends[1], width * radius), paint)

    for joint, link, tip, hub in ((0, 1, points[0], points[1]), (4, 4, points[4], points[3])):
        palm = tip + 0.5 * _PALM * worm.pipe_radius * unit(hub - tip)
        add("cylinder", link, spanning(palm, hub, 0.8 * radius), Material.LINK)
        motor = palm + np.outer([0.2, 0.58], hub - palm)
        add("cylinder", link, spanning(motor[0], motor[1], 1.15 * radius), housing_paint(joint))
    add_gripper(0, worm.base @ END_FOR_END)
    add_gripper(6, frames[6])


def gripper_boxes(radius: float, girth: float = 1.0) -> tuple[Array, list[Material]]:
    """(k, 4, 4) the palm and the fingers round a pipe of `radius`, in the tool frame, and what each is made of.

    The fingers are staggered along the pipe, so that two grippers on one cross-section pass each other.
    """
    slim = np.full(3, girth)
    boxes = [pose(np.diag(slim * (0.85, 0.6, _PALM / 2)), (0, 0, -_PALM / 2))]
    for first, last in pairwise(np.radians([18, 36, 54, 72, 90])):
        half = np.diag(slim * (0.38, 1.3 * np.tan((last - first) / 2), 0.15))
        for side in (1, -1):
            turned = translation(0.45 * side, 0, 1) @ rot_x(side * (first + last) / 2)
            boxes.append(turned @ pose(half, (0, 0, -1.15)))
    scaled = np.diag([radius, radius, radius, 1]) @ np.array(boxes)
    return scaled, [Material.HOUSING] + [Material.TRIM] * (len(boxes) - 1)
