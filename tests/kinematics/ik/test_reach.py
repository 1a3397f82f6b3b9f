"""Surplus joints, and targets that cannot be reached."""

import numpy as np
import pytest

from robokin_gui import load_robot
from robokin_gui.kinematics.transforms import angle_between, from_rpy, pose
from tests.kinematics.ik.search import random_starts


@pytest.mark.parametrize(
    ("name", "position_only", "locked", "count"),
    [("franka-panda", False, (6,), 8), ("puma-560", True, (3, 4, 5), 4), ("planar-3r", True, (2,), 2)],
)
def test_surplus_joints_are_held(name, position_only, locked, count):
    robot = load_robot(name)
    target, near = robot.fk(robot.home), robot.home + 0.05
    result = robot.ik(target[:3, 3] if position_only else target, near)
    assert (result.locked, len(result.branches)) == (locked, count)
    for branch in result.branches:
        assert branch.q[list(locked)] == pytest.approx(near[list(locked)], abs=1e-15)


def test_held_joints_move_no_more_than_they_must():
    # To reach 0.85 the last two links must span 0.45, so that the law of cosines gives the most that joint 3 can bend.
    (branch,) = load_robot("planar-3r").ik([0.85, 0, 0], near=[0, 0, 2]).branches
    assert branch.q[2] == pytest.approx(np.arccos((0.45**2 - 0.3**2 - 0.2**2) / (2 * 0.3 * 0.2)), abs=1e-7)


def test_seven_joints_reach_whatever_they_can_from_anywhere():
    robot = load_robot("franka-panda")
    for target in robot.fk(random_starts(robot, np.random.default_rng(0), 25)):
        assert np.abs(robot.fk(robot.ik(target).branches[0].q) - target).max() < 1e-9


@pytest.mark.parametrize(
    ("name", "position", "cause", "closest", "words"),
    [
        ("planar-2r", (0, 1, 0), "too far", (0, 0.7, 0), "300 mm"),
        ("planar-2r", (0.03, 0.04, 0), "too near", (0.06, 0.08, 0), "50 mm"),
        ("planar-2r", (0.3, 0.2, 0.25), "off the surface", (0.3, 0.2, 0), "250 mm"),
        ("elbow-3r", (0, 0, 2), "too far", (0, 0, 0.7), "1300 mm"),
        ("elbow-3r", (0, 0.7 + 1e-6, 0), "too far", (0, 0.7, 0), "0.001 mm"),
        ("puma-560", (0.05, 0, 1), "too near", (0.15005, 0, 1), "100"),
        ("stanford", (0, 0.1, 4), "too near", (0, 0.154, 4), "54 mm"),
        ("scara", (2, 0, 0.1), "too far", (0.6, 0, 0.1), "1400 mm"),
    ],
)
@pytest.mark.parametrize("as_pose", [False, True])
def test_the_reason_and_the_closest_approach(name, position, cause, closest, words, as_pose):
    robot = load_robot(name)
    result = robot.ik(pose(position=position) if as_pose else position)
    assert (result.branches, result.miss.cause) == ((), cause)
    assert robot.fk(result.nearest)[:3, 3] == pytest.approx(closest, abs=1e-6)
    assert result.miss.distance == pytest.approx(np.linalg.norm(np.subtract(position, closest)), rel=1e-6)
    assert words in result.reason


def test_a_wrist_still_turns_the_tool_when_the_arm_falls_short():
    robot, target = load_robot("puma-560"), pose(from_rpy(1, 2, 0.5), (3, 1, 1))
    assert angle_between(robot.fk(robot.ik(target).nearest), target) < 1e-7


def test_the_nearest_orientation_is_the_best_of_all_branches():
    robot, target = load_robot("elbow-3r"), pose(from_rpy(1, 2, 0.5), (0.3, 0.2, 0.25))
    angles = [angle_between(robot.fk(branch.q), target) for branch in robot.ik(target[:3, 3]).branches]
    for near in random_starts(robot, np.random.default_rng(1), 4):
        assert robot.ik(target, near).miss.angle == pytest.approx(min(angles))


@pytest.mark.parametrize("name", ["pipe-climber", "puma-560", "ur5e", "fanuc-arc-mate", "franka-panda"])
def test_a_drag_beyond_reach_is_smooth(name):
    robot = load_robot(name)
    target, q = robot.fk(robot.home), robot.home
    for step, angle in enumerate(np.linspace(0, 0.5, 15)):
        target[:3, 3] = 2 * np.cos(angle), 2 * np.sin(angle), 0.5 + angle
        before, q = q, robot.ik(target, q).nearest
        assert step == 0 or np.abs(robot.chain.difference(q, before)).max() < 0.25


@pytest.mark.parametrize("distance", [1e6, 1e15, 1e300])
def test_a_target_at_any_distance(distance):
    robot = load_robot("elbow-3r")
    result = robot.ik([0, distance, 0])
    assert result.miss.cause == "too far"
    assert robot.fk(result.nearest)[:3, 3] == pytest.approx([0, 0.7, 0], abs=1e-3)
