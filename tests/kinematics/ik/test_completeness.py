"""Seeded random arms and targets, against an independent search. benchmarks/campaign.py runs many more."""

from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.transforms import from_rpy, pose
from tests.kinematics.ik.arms import ARMS, RIGHT, TARGETS, make_target, skew
from tests.kinematics.ik.search import faults, gaps, random_starts


def assert_solves_back(robot, q, position_only=False, tolerance=1e-7):
    """`near` is q, for the sake of any held joints, but moved so that it gives nothing else away."""
    target = robot.fk(q)[:3, 3] if position_only else robot.fk(q)
    locked = np.isin(np.arange(len(q)), robot.ik(target, q).locked)
    found = np.array([branch.q for branch in robot.ik(target, np.where(locked, q, 0)).branches])
    reached = robot.fk(found)[:, :3, 3] if position_only else robot.fk(found)
    assert gaps(robot, q[None], found).min() < tolerance
    assert np.abs(reached - target).max() < 1e-9


@pytest.mark.parametrize("kind", ARMS)
def test_no_solution_is_missed(kind):
    make_arm, position_only = ARMS[kind]
    random = np.random.default_rng(list(kind.encode()))
    for _ in range(3):
        robot = make_arm(random)
        for pose_kind in TARGETS:
            target, source = make_target(pose_kind, robot, random, position_only)
            assert not faults(robot, target, random, source, starts=60), pose_kind


@pytest.mark.parametrize("position_only", [False, True])
@pytest.mark.parametrize("name", preset_names())
def test_presets_solve_back(name, position_only):
    robot = load_robot(name)
    for q in random_starts(robot, np.random.default_rng(1), 6):
        assert_solves_back(robot, q, position_only)


@pytest.mark.parametrize("right_angle", [1.57, 1.5708, 1.570796, 1.570796327])
@pytest.mark.parametrize("name", ["puma-560", "ur5e", "pipe-climber"])
def test_right_angles_that_were_rounded(name, right_angle):
    table, random = load_robot(name).dh, np.random.default_rng(2)
    robot = Robot.from_table(replace(table, alpha=table.alpha * right_angle / RIGHT))
    for pose_kind in ("random", "right angles"):
        target, source = make_target(pose_kind, robot, random, position_only=False)
        assert not faults(robot, target, random, source, starts=60)


@pytest.mark.parametrize("scale", [1e-7, 1000])
@pytest.mark.parametrize("name", ["fanuc-arc-mate", "ur5e", "stanford", "scara"])
def test_lengths_of_any_scale(name, scale):
    table = load_robot(name).dh
    robot = Robot.from_table(replace(table, a=table.a * scale, d=table.d * scale))
    for q in random_starts(robot, np.random.default_rng(3), 4):
        assert_solves_back(robot, q)


@pytest.mark.parametrize("stroke", [1e-4, 30, 2000])
@pytest.mark.parametrize(("joints", "alpha"), [("RRP", [-90, 90, 0]), ("RPP", [0, -90, 0]), ("PPP", [-90, 90, 0])])
def test_arms_with_no_lengths_but_their_slides(joints, alpha, stroke):
    robot = Robot.from_dh([0, 0, 0], [0, 0, 0], np.radians(alpha), theta=[0, RIGHT, 0], joints=joints)
    q = np.array([0.4, 0.9, 0.7]) * np.where(robot.chain.prismatic, stroke, 1)
    assert_solves_back(robot, q, position_only=True)
    assert_solves_back(robot, q)


def test_a_base_and_a_tool_that_are_turned_and_far_away():
    base, tool = pose(from_rpy(3, 0.2, 1), (40, -25, 9)), pose(from_rpy(0.3, 1, 2), (0.1, 0.2, 0.3))
    for name in ("fanuc-arc-mate", "puma-560"):
        robot = Robot.from_table(replace(load_robot(name).dh, base=base, tool=tool))
        assert_solves_back(robot, np.array([0.3, -0.4, 0.5, 1, 2, -3]))


@pytest.mark.parametrize("ratio", [0.5, 2, -1.37, 30])
def test_geared_joints_give_each_posture_once_and_within_limits(ratio):
    coupling = np.diag([1, ratio, 1])
    robot = Robot.from_table(load_robot("elbow-3r").dh, [(-4, 4), (3, 3 + 6.3 / abs(ratio)), (-4, 4)], coupling)
    result = robot.ik([0.3, 0.2, 0.25])
    assert [branch.within_limits for branch in result.branches] == [True] * 4
    assert np.allclose([robot.fk(branch.q)[:3, 3] for branch in result.branches], [0.3, 0.2, 0.25], atol=1e-12)


@pytest.mark.parametrize("ratio", [0.5, 2, -1])
def test_a_mimic_joint_with_any_ratio(ratio):
    random, coupling = np.random.default_rng(4), [[1, 0, 0], [0, 1, 0], [0, ratio, 0], [0, 0, 1]]
    robot = Robot.from_table(skew(random, "RRRR").dh, coupling=coupling, joint_axes=[0, 1, 3])
    for q in random_starts(robot, random, 3):
        assert not faults(robot, robot.fk(q)[:3, 3], random, q, starts=60)


@pytest.mark.parametrize(
    "robot",
    [
        Robot.from_dh([0], [0], [0]),
        Robot.from_dh([0] * 6, [0] * 6, [0] * 6),
        Robot.from_dh([0] * 6, [0] * 6, [RIGHT] * 6),
        Robot.from_dh([0.2] * 6, [0] * 6, [0] * 6),
        Robot.from_dh([0] * 4, [0.1] * 4, [0] * 4, joints="PPRP"),
        Robot.from_dh([0.1] * 32, [0] * 32, [0] * 32),
        Robot.from_dh([0.1] * 32, [0.02] * 32, [RIGHT] * 32),
    ],
    ids=["a point", "one line", "one point", "one plane", "slides in line", "flat snake", "snake"],
)
@pytest.mark.parametrize("position_only", [False, True])
def test_whatever_is_typed_into_a_table_is_solved(robot, position_only):
    part = np.s_[:3, 3] if position_only else np.s_[:]
    target = robot.fk(random_starts(robot, np.random.default_rng(5), 1)[0] / 2)[part]
    result = robot.ik(target)
    assert result.branches
    for branch in result.branches:
        assert np.abs(robot.fk(branch.q)[part] - target).max() < 1e-9
    assert robot.ik(pose(position=(50, 60, 70))[part]).reason


def test_a_double_root_of_an_arm_whose_axes_all_but_coincide():
    alpha = [-RIGHT, -RIGHT, -RIGHT, np.pi - 5e-7, -RIGHT, 0]
    robot = Robot.from_dh([0.4, 0, -0.39, 0, 0, 0], [0, -0.68, 0.33, 0, 0.64, 0], alpha)
    random = np.random.default_rng(6)
    for _ in range(3):
        target, source = make_target("edge of reach", robot, random, position_only=False)
        assert not faults(robot, target, random, source, starts=20)


@pytest.mark.parametrize(
    ("seed", "kind", "arm", "target_number"),
    [
        pytest.param(77, "offset wrist", 0, 17, id="a family's nearest member has lost three motions"),
        pytest.param(77, "off by 1e-6", 4, 24, id="a double root lies far along a curved valley"),
    ],
)
def test_hard_right_angle_targets_of_the_campaign(seed, kind, arm, target_number):
    key = [seed, list(ARMS).index(kind), arm]
    robot, random = ARMS[kind][0](np.random.default_rng(key)), np.random.default_rng([*key, target_number])
    target, source = make_target("right angles", robot, random, False)
    assert not faults(robot, target, random, source)
