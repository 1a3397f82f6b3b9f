"""The closed forms against the complete solver, which shares no formula with them."""

from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from tests.formulas.inverse.arms import KINDS, random_arm, random_posture, square_posture
from tests.formulas.inverse.checks import (
    assert_equations_hold,
    assert_marks_fit_the_arm,
    assert_same_branches,
    holds,
    solutions_of,
    targets_at,
    worked,
)


def seeded(name, seed):
    return np.random.default_rng([seed, *name.encode()])


def methods_for(name):
    return ["algebraic", "geometric"] if KINDS[name].has_triangle else ["algebraic"]


@pytest.mark.parametrize("name", KINDS)
def test_regular_and_unreachable_targets(name):
    rng = seeded(name, 0)
    for method in methods_for(name):
        robot = random_arm(name, rng)
        robot = replace(robot, dh=None) if rng.random() < 0.3 else robot  # as from a URDF file
        q = random_posture(robot, rng)
        target = targets_at(robot, q)[-1]
        form, working = worked(robot, method, target, 0 * q)
        assert holds(robot, solutions_of(working), q)
        assert_equations_hold(robot, form, working)
        assert_marks_fit_the_arm(robot, form, working)
        assert_same_branches(robot, method, target, 0 * q)

        moved = target.copy()
        (moved[:3, 3] if target.ndim == 2 else moved)[:] += robot.chain.size * rng.normal(size=3)
        assert_same_branches(robot, method, moved, q)


@pytest.mark.parametrize("name", KINDS)
def test_postures_of_right_angles_which_are_often_singular(name):
    rng = seeded(name, 1)
    robot = random_arm(name, rng, is_plain=True)
    for _ in range(3):
        q = square_posture(robot, rng)
        for target in targets_at(robot, q):
            form, working = worked(robot, "algebraic", target, q)
            assert holds(robot, solutions_of(working), q)
            assert_equations_hold(robot, form, working)
            branches = assert_same_branches(robot, "algebraic", target, random_posture(robot, rng), tolerance=1e-5)
            says_free = any(path.is_free for path in working.paths if not path.failure)
            assert says_free == any(branch.family for branch in branches)


@pytest.mark.parametrize("method", ["algebraic", "geometric"])
@pytest.mark.parametrize("name", ["puma-560", "ur5e", "stanford", "scara", "desk-arm-4", "desk-arm-5"])
def test_the_presets_get_the_solvers_branches_under_the_same_names(name, method):
    robot = rk.load_robot(name)
    aligned = np.where(np.arange(len(robot.home)) == 4, 0, robot.home)
    for q in robot.home, aligned:
        expected = {branch.label: branch.q for branch in robot.ik(robot.fk(q), near=q).branches}
        found = robot.ik(robot.fk(q), near=q, method=method).branches
        assert sorted(branch.label for branch in found) == sorted(expected)
        assert all(holds(robot, branch.q[None], expected[branch.label]) for branch in found)


def test_with_its_wrist_aligned_the_ur_is_solved_from_a_posture_that_would_not_reach():
    robot = rk.load_robot("ur5e")
    target = robot.fk(np.radians([20, -10, 15, -95, 0, 30]))  # nearly stretched, with d₅ pointing outwards
    found = solutions_of(worked(robot, "algebraic", target, np.radians([20, -10, 15, 85, 0, 30]))[1])
    assert any(abs(np.sin(q[4])) < 1e-9 for q in found)


@pytest.mark.parametrize("method", ["algebraic", "geometric"])
@pytest.mark.parametrize("degrees", [(40, 60, -30, 25), (40, 60, 90, 25)], ids=["on axis 1", "folded onto axis 2"])
def test_a_forearm_rolls_axis_settles_the_joints_that_the_position_leaves_open(method, degrees):
    robot = rk.Robot.from_dh(a=[0, 0.3, 0, 0], d=[0.1, 0, 0, 0.3], alpha=np.radians([90, 0, -90, 0]))
    q = np.radians(degrees)
    target = robot.fk(q)
    assert np.abs(target[:2, 3]).max() < 1e-12
    _, working = worked(robot, method, target, np.zeros(4))
    assert holds(robot, solutions_of(working), q)
    assert not any(path.is_free for path in working.paths)
