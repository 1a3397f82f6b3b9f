import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.native.presets import load_preset
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.kinematics.motion.choice import Hindrance, best_branch, hindrances, joint_weights
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.obstacle import Obstacle

ARM = load_preset("planar-2r")
PRESENT = np.radians([90, -60])
# The 3-4-5 triangle: (0.5, 0) is reached with the elbow at (0.32, ±0.24).
UP, DOWN = np.array([np.arctan2(3, 4), -np.pi / 2]), np.array([-np.arctan2(3, 4), np.pi / 2])


def ball(x, y, radius=0.03):
    return [Obstacle("sphere", (x, y, 0), (radius,))]


def among(obstacles, arm=ARM):
    return CollisionChecker.of(arm, obstacles)


def branch(*turns):
    return Branch(np.array(turns[0]), np.array(turns), "", True)


def chosen(obstacles, arm=ARM, present=PRESENT):
    choice = best_branch(among(obstacles, arm), present, arm.ik([0.5, 0, 0], present).branches)
    return choice and choice.q


def test_the_nearer_elbow_is_best_when_nothing_is_in_the_way():
    assert chosen([]) == pytest.approx(UP)


def test_the_farther_elbow_is_best_when_the_nearer_collides():
    present, obstacles = np.radians([0, -60]), ball(0.32, 0.26)
    assert chosen([], present=present) == pytest.approx(UP)
    assert hindrances(among(obstacles), present, np.array([UP, DOWN])) == [Hindrance.COLLISION, None]
    assert chosen(obstacles, present=present) == pytest.approx(DOWN)


def test_a_path_can_be_blocked_though_both_its_ends_are_free():
    obstacles = ball(0.12, 0.25)
    assert hindrances(among(obstacles), PRESENT, np.array([UP, DOWN, PRESENT])) == [*[Hindrance.BLOCKED_PATH] * 2, None]
    assert chosen(obstacles) is None


def test_a_branch_outside_the_limits_is_never_best():
    arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0], limits=[[-3, 3], [-1.2, 3]])
    assert chosen([], arm) == pytest.approx(DOWN)
    assert best_branch(among([], arm), PRESENT, ()) is None


def test_the_long_way_round_is_taken_when_the_short_is_blocked():
    arm = Robot.from_dh(a=[0.4], d=[0], alpha=[0], limits=[[-7, 7]])
    choice = best_branch(among(ball(0.3, 0), arm), np.array([1.0]), [branch([-1.0], [2 * np.pi - 1])])
    assert (choice.q[0], choice.travel) == pytest.approx((2 * np.pi - 1, 2 * np.pi - 2))


def test_weighting_spares_the_large_joint():
    assert joint_weights(ARM.chain) == pytest.approx([1, 3 / 7])
    branches = [branch([1.0, 0]), branch([0, 1.5])]
    assert best_branch(among([]), np.zeros(2), branches).index == 0
    assert best_branch(among([]), np.zeros(2), branches, weighted=True).index == 1


def test_an_arm_that_stands_in_an_obstacle_may_leave_it():
    assert hindrances(among(ball(0.32, 0.26)), UP, np.array([UP, DOWN])) == [Hindrance.COLLISION, None]
