import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.method.numerical import descend
from tests.kinematics.method.arms import assert_exact, holds, postures

PLANAR = rk.load_robot("planar-2r")


@pytest.mark.parametrize("name", preset_names())
def test_finds_one_exact_branch_of_any_arm(name):
    robot = rk.load_robot(name)
    reached, start = robot.fk(robot.home), robot.home + 0.15
    for target in reached, reached[:3, 3]:
        result = robot.ik(target, near=start, method="numerical")
        assert len(result.branches) == 1
        assert_exact(robot, result, target)
    if len(start) <= 6:
        assert holds(postures(robot.ik(reached)), robot.ik(reached, start, "numerical").branches[0].q)


def test_a_step_is_the_textbooks():
    robot = rk.Robot.from_dh(a=[0.6, 0.4], d=[0, 0], alpha=[0, 0])  # of size one, so that nothing is scaled
    start, target = np.array([0.3, 1.0]), np.array([0.2, 0.7, 0])
    J, e = robot.jacobian(start)[:3], target - robot.fk(start)[:3, 3]
    step = J.T @ np.linalg.solve(J @ J.T + 0.8**2 * (e @ e) * np.eye(3), e)
    assert descend(robot.chain, target, start, damping=0.8).iterates[1] == pytest.approx(start + step)


@pytest.mark.parametrize("side", [1, -1])
def test_the_start_decides_the_branch(side):
    (branch,) = PLANAR.ik([0.5, 0, 0], near=[0, side * 0.5], method="numerical").branches
    assert branch.q[1] == pytest.approx(side * np.pi / 2)


def test_it_is_slow_towards_a_singularity():
    regular, stretched = (descend(PLANAR.chain, np.array([x, 0, 0]), np.array([0.3, 1.0])) for x in (0.5, 0.7))
    assert regular.converged
    assert stretched.converged
    assert len(stretched.errors) > 2 * len(regular.errors)
    assert stretched.least_singular_values[-1] < 1e-4 < 0.1 < regular.least_singular_values[-1]


def test_it_cannot_leave_a_singularity_along_the_lost_direction():
    result = PLANAR.ik([0.5, 0, 0], near=[0, 0], method="numerical")
    assert (result.branches, result.miss.cause) == ((), "not found")
    assert "within reach" in result.reason


def test_out_of_reach_it_gives_the_reason_and_the_nearest_pose():
    result = PLANAR.ik([0, 1, 0], method="numerical")
    assert (result.branches, result.miss.cause) == ((), "too far")
    assert PLANAR.fk(result.nearest)[:3, 3] == pytest.approx([0, 0.7, 0], abs=1e-6)
