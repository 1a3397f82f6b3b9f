"""Inchworms described in several ways, and the pipework's geometry worked out apart from the code under test."""

from dataclasses import replace

import numpy as np

from robokin_gui.formats.native.presets import load_preset
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.robot import Robot

PRESET = load_preset("pipe-climber")
PAPER_POSE = np.radians([20, 30, 100, 40, -15])
ON_THE_PIPE = np.radians([0, 30, 120, 30, 0])  # grips the same straight pipe 0.35 m further on


def edited(robot=PRESET, limits=None, coupling=None, **columns):
    table = replace(robot.dh, **columns)
    chain = Robot.from_table(table, robot.limits if limits is None else limits, coupling).chain
    return replace(robot, chain=chain, dh=table, name="Something else")


def with_lengths(first, upper, fore, last):
    return edited(a=[0, upper, fore, 0, 0], d=[first, 0, 0, 0, last])


def in_modified_convention():
    """Other zeros, two reversed axes and lopsided limits too."""
    robot = Robot.from_dh(
        a=[0, 0, 0.4, 0.3, 0],
        d=[0.18, 0, 0, 0, 0.22],
        alpha=np.radians([0, 90, 180, 0, 90]),
        theta=np.radians([30, 90, 0, 90, 40]),
        limits=np.radians([(-170, 190), (-125, 115), (-150, 145), (-110, 130), (-200, 160)]),
        modified=True,
    )
    return replace(robot, look=Look(mount="gripper", link_radius=0.025), home=np.radians([0, -10, 80, 30, 0]))


def joint_points(robot, q):
    """(…, 5, 3) base, shoulder, elbow, wrist and tool, from the robot's own chain."""
    return robot.chain.frames(q)[..., :3, 3][..., [1, 2, 3, 4, 6], :]


def depth_outside(pipework, points):
    """(…,) the distance from points to the true pipes, a torus for the bend, and to the flanges; negative inside."""
    main, neighbour = pipework.pipes
    start, up, along = np.array(main.start), np.array([0, 0, 1.0]), np.array([1.0, 0, 0])
    centre = start + main.run * along + main.bend_radius * up
    riser = centre + main.bend_radius * along
    straights = [(start, along, main.run), (riser, up, main.rise), (np.array(neighbour.start), along, neighbour.run)]
    distances = []
    for origin, axis, length in straights:
        offset = points - origin
        distances.append(np.linalg.norm(offset - (offset @ axis).clip(0, length)[..., None] * axis, axis=-1))
    x, y, z = np.moveaxis(points - centre, -1, 0)
    distances.append(np.where((x >= 0) & (z <= 0), np.hypot(np.hypot(x, z) - main.bend_radius, y), np.inf))
    least = np.min(distances, axis=0) - pipework.radius
    for flange in pipework.flanges:
        axis, offset = flange.pose[:3, 2], points - flange.position
        height = offset @ axis
        out = np.linalg.norm(offset - height[..., None] * axis, axis=-1) - flange.size[0]
        over = np.abs(height) - flange.size[1] / 2
        least = np.minimum(least, np.hypot(out.clip(0), over.clip(0)) + np.minimum(np.maximum(out, over), 0))
    return least


def least_gap(robot, pipework, q):
    """The least gap between the pipes and the arm in poses (N, 5), from balls strung closely along the arm."""
    radius, points = robot.look.link_radius, joint_points(robot, q)
    for end, joint in ((0, 1), (4, 3)):  # a gripper's stem ends flat on the pipe, so its last ball is a radius back
        inward = points[:, joint] - points[:, end]
        points[:, end] += radius * inward / np.linalg.norm(inward, axis=1, keepdims=True)
    share = np.linspace(0, 1, 25)[:, None, None, None]
    balls = points[:, :-1] + share * np.diff(points, axis=1)
    tool = robot.fk(q)
    sides = np.array([[0, side, depth, 1] for side in (-1.1, 1.1) for depth in (0, 0.5, 1)])
    sides[:, :3] *= pipework.radius
    jaws = np.swapaxes(tool @ sides.T, 1, 2)[..., :3]
    return min(depth_outside(pipework, balls).min() - radius, depth_outside(pipework, jaws).min())


def assert_holds(pipework, gripper):
    """The paper's rule: the pipe's axis passes through (0, 0, R) of the gripper, and here it runs along x."""
    radius = pipework.radius
    probes = np.array([[0, 0, radius, 1], [1e-3 * radius, 0, radius, 1], [0, 0, 0, 1]]) @ gripper.T
    np.testing.assert_allclose(depth_outside(pipework, probes[:, :3]), [-radius, -radius, 0], atol=1e-6 * radius)
