import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.kinematics.transforms import from_rpy, pose, wrap
from tests.kinematics.ik import arms
from tests.kinematics.ik.search import faults, gaps


def families(result):
    return [branch for branch in result.branches if branch.family]


def test_a_family_is_given_at_its_member_nearest_to_near():
    robot = load_robot("puma-560")
    target = robot.fk(np.radians([10, 20, 30, 40, 0, 50]))
    (branch,) = families(robot.ik(target, near=np.radians([0, 0, 0, 100, 5, 30])))
    assert np.degrees(branch.q) == pytest.approx([10, 20, 30, 80, 0, 10], abs=1e-7)
    assert str(branch.family).startswith("wrist singularity: joints 4 and 6")


def test_moving_along_a_family_keeps_the_tool_still():
    robot = load_robot("puma-560")
    (branch,) = families(robot.ik(robot.fk(np.radians([10, 20, 30, 40, 0, 50]))))
    assert branch.family.joint == 3
    assert np.degrees(branch.family.move(branch.q, np.radians(-200))) == pytest.approx([10, 20, 30, -200, 0, 290])


def test_on_the_waist_axis_each_elbow_is_a_family():
    result = load_robot("elbow-3r").ik([0, 0, 0.5], near=[0.7, 0, 0])
    assert [branch.family.kind for branch in result.branches] == ["shoulder"] * 2
    assert [branch.q[0] for branch in result.branches] == pytest.approx([0.7, 0.7])


def test_a_wrist_centre_on_the_waist_axis_gives_four_curved_families():
    robot = Robot.from_dh([0, 0.5, 0, 0, 0, 0], [0.3, 0, 0, 0.4, 0, 0], np.radians([90, 0, 90, -90, 90, 0]))
    target = pose(from_rpy(0.4, 0.1, 0.3), (0, 0, 0.9))
    result = robot.ik(target)
    assert [branch.family.kind for branch in result.branches] == ["shoulder"] * 4
    for branch in result.branches:
        members = [branch.q]
        for angle in branch.q[0] + np.linspace(0, 2 * np.pi, 13)[1:]:
            members.append(branch.family.move(members[-1], angle))
        assert np.abs(robot.fk(members) - target).max() < 1e-9
        assert gaps(robot, members[-1][None], branch.q[None]).max() < 1e-7  # once round is a closed loop
        assert np.linalg.norm(wrap(members), axis=1).min() >= np.linalg.norm(wrap(branch.q)) - 1e-7


def test_a_family_that_ends_is_followed_to_its_end():
    # With joint 5 at zero, four axes of a UR are parallel, and the elbow's stretch bounds their motion.
    robot, q = load_robot("ur5e"), np.radians([20, -60, 25, -40, 0, 10])
    branch = robot.ik(robot.fk(q), near=q).branches[0]
    assert branch.q == pytest.approx(q)
    assert branch.family.kind == "wrist"
    end = branch.family.move(q, q[branch.family.joint] + 3)
    assert 0.01 < end[branch.family.joint] - q[branch.family.joint] < 2
    assert np.abs(robot.fk(end) - robot.fk(q)).max() < 1e-9


def test_two_free_joints_are_still_one_family():
    robot = Robot.from_dh([0, 0.4, 0.4], [0, 0, 0], np.radians([90, 0, 0]))
    (branch,) = robot.ik([0, 0, 0], near=[0.5, -1, 2]).branches
    assert branch.family
    assert branch.q == pytest.approx([0.5, -1, np.pi])


@pytest.mark.parametrize(("inside", "count"), [(-1e-7, 0), (-1e-12, 1), (0, 1), (1e-15, 1), (1e-7, 2)])
def test_branches_merge_at_the_edge_of_reach(inside, count):
    result = load_robot("planar-2r").ik((0.7 - inside) * np.array([np.cos(0.3), np.sin(0.3), 0]))
    assert len(result.branches) == count
    assert not families(result)


@pytest.mark.parametrize("seed", range(8))
def test_the_families_of_four_parallel_axes_are_counted(seed):
    # With joint 5 at zero the UR's wrist point circles the last axis. If the elbow can follow it all the way round, up
    # and down are two loops. Each arc that it can follow is one loop, since up and down meet at the arc's ends.
    robot, random = load_robot("ur5e"), np.random.default_rng(seed)
    q = random.uniform(-3, 3, 6) * [1, 1, 1, 1, 0, 1]
    q[2] = random.choice([0.3, 0.6, 1.5, 2.8])
    shoulder, last = robot.chain.frames(q)[[2, 6]]
    span = np.linalg.norm(np.cross(last[:3, 3] - shoulder[:3, 3], shoulder[:3, 2]))
    ends = int(span + 0.0997 > 0.425 + 0.3922) + int(abs(span - 0.0997) < 0.425 - 0.3922)
    assert len(families(robot.ik(robot.fk(q)))) == (1 if ends == 1 else 2)


def test_the_samples_of_a_family_do_not_crowd_out_regular_branches():
    robot = Robot.from_dh(
        [0, -0.3915, -0.1226, 0, 0, 0], [-0.535, 0, 0, 0.2981, 0.2461, -0.3445], np.radians([90, 0, 0, 90, -90, 0])
    )
    for degrees in ([241, 57.3, -152, -46.3, 180, -162.3], [-8.5, -49.4, 120.5, -13.3, 0, 213.1]):
        assert not faults(robot, robot.fk(np.radians(degrees)), np.random.default_rng(0))


def test_axes_that_coincide_make_every_pose_a_family():
    robot = Robot.from_dh([0.3, 0, 0.3], [0, 0.4, 0.1], [np.pi / 2, 0, 0])
    (branch,) = robot.ik(robot.fk([0.2, 0.5, 0.7])).branches
    assert "joints 2 and 3" in str(branch.family)
    assert branch.family.move(branch.q, -1) == pytest.approx([0.2, -1, 2.2])


def test_isolated_solutions_beside_a_family_that_moves_four_joints():
    alpha, theta = np.radians([[-90, 90, 90, 180, 0, -90], [0, 0, 90, 90, 0, 0]])
    robot = Robot.from_dh([0, 0.1, 0, 0.3, 0.3, 0], [0.3, 0.1, 0.3, 0, 0, 0.1], alpha, theta)
    q = np.array([-np.pi / 2, -0.9153628736849315, np.pi / 2, np.pi, 1.2727863092550429, -np.pi / 2])
    assert not faults(robot, robot.fk(q), np.random.default_rng(0), q, starts=300)


def test_a_continuum_beside_a_second_singularity_is_not_also_listed_as_isolated_solutions():
    # The elbow is folded and the wrist is aligned. Axes 2, 3, 4 and 6 are parallel, and move as a four-bar linkage.
    robot = Robot.from_dh(
        [0, -0.2, -0.348, 0, 0, 0], [0.404, 0, 0, 0, -0.176, 0.668], np.radians([90, 0, 0, 90, -90, 0])
    )
    branches = robot.ik(robot.fk(np.radians([-90, 90, 180, -90, 0, -90]))).branches
    assert branches and all(branch.family for branch in branches)


@pytest.mark.parametrize(
    ("kind", "arm", "target"),
    [("spherical wrist", 5, 47), ("spherical wrist", 26, 44), ("three parallel axes", 12, 31)],
    ids=["close by a wrist singularity", "close elbows", "a fold on a sample"],
)
def test_continua_that_come_close_to_each_other_are_each_listed(kind, arm, target):
    key = [7, list(arms.ARMS).index(kind), arm]
    robot = arms.ARMS[kind][0](np.random.default_rng(key))
    random = np.random.default_rng([*key, target])
    tool, source = arms.make_target(list(arms.TARGETS)[(target - 1) // 12], robot, random, position_only=False)
    assert faults(robot, tool, random, source) == []
