from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.look import Look
from robokin_gui.kinematics.motion.collision import CollisionChecker, floor_obstacle
from robokin_gui.kinematics.motion.obstacle import Obstacle


def elbow_arm(column):
    """Links of 0.4 and 0.3, with a radius of 0.04, on a column. J2 is the upper arm's elevation."""
    arm = Robot.from_dh(a=[0, 0.4, 0.3], d=[column, 0, 0], alpha=[np.pi / 2, 0, 0])
    return replace(arm, look=Look(link_radius=0.04))


def table(top, width=5.0, thickness=0.2):
    return Obstacle("box", (0, 0, top - thickness / 2), (width, width, thickness))


@pytest.mark.parametrize("name", preset_names())
def test_what_an_arm_stands_on_leaves_its_home_free(name):
    robot = load_preset(name)
    nearby = robot.home + np.where(robot.chain.prismatic, 0.0, 0.05)
    tops = [robot.body.floor + lift for lift in (-0.035, 0, 0.005)]
    for support in (floor_obstacle(robot), *map(table, tops)):
        assert not CollisionChecker.of(robot, [support]).path_blocked(robot.home, nearby)


@pytest.mark.parametrize("name", ["planar-2r", "elbow-3r", "fanuc-arc-mate", "fanuc-crx-10ia"])
@pytest.mark.parametrize("top", [-0.035, 0])
def test_a_table_may_lie_right_under_the_shoulder(name, top):
    robot = load_preset(name)
    assert not CollisionChecker.of(robot, [table(top)]).collides(robot.home)


@pytest.mark.parametrize("top", [-0.035, 0, 0.02])
def test_a_moving_link_still_hits_the_table(top):
    """With the arm straight, the tool's round end is at the height 0.3 + 0.7 sin J2 − 0.04."""
    touching = np.arcsin((top + 0.04 - 0.3) / 0.7)
    checker = CollisionChecker.of(elbow_arm(0.3), [table(top)])
    q = np.array([[1, touching + 1e-3, 0], [1, touching - 1e-3, 0]])
    assert checker.collides(q).tolist() == [False, True]
    assert checker.path_blocked(np.zeros(3), q).tolist() == [False, True]


@pytest.mark.parametrize("thickness", [0.002, 0.1])
def test_an_upper_arm_that_rests_on_a_small_table_cannot_pass_through_it(thickness):
    checker = CollisionChecker.of(elbow_arm(0), [table(-0.035, width=0.3, thickness=thickness)])
    elevations = np.radians([60, 10, -30, -90])
    assert checker.collides(np.outer(elevations, (0, 1, 0))).tolist() == [False, False, True, True]


def test_the_pedestal_is_not_tested_but_the_column_is():
    arm = replace(elbow_arm(0.3), look=Look(link_radius=0.04, pedestal=0.3))
    for height, hit in ((-0.15, False), (0.15, True)):
        assert CollisionChecker.of(arm, [Obstacle("sphere", (0.03, 0, height), (0.03,))]).collides(np.zeros(3)) == hit


def test_a_wall_that_touches_the_base_stops_the_first_link():
    wall = Obstacle("box", (-0.5, 0, 0), (1, 0.02, 1))
    checker = CollisionChecker.of(load_preset("planar-2r"), [wall])
    assert checker.collides(np.radians([[0, 0], [175, -120]])).tolist() == [False, True]


def test_an_arm_that_is_buried_with_its_base_collides():
    assert CollisionChecker.of(elbow_arm(0.3), [Obstacle("sphere", (0, 0, 0), (5,))]).collides(np.zeros(3))


def test_an_arm_may_hang_from_a_ceiling():
    checker = CollisionChecker.of(elbow_arm(-0.3), [table(0.2)])
    assert checker.collides(np.radians([[0, -30, 0], [0, 30, 0]])).tolist() == [False, True]


@pytest.mark.parametrize(
    "plate",
    [
        table(0, thickness=0.002),
        table(0.001, thickness=0.002),
        table(-0.004, thickness=0.002),
        Obstacle("box", (0, 0, -0.001), (2, 0.002, 2), (np.pi / 2, 0, 0)),
        Obstacle("pipe", (0, 0, -0.001), (1, 0.002), (np.pi, 0, 0)),
    ],
)
def test_an_arm_whose_shoulder_is_on_a_thin_plate_cannot_point_through_it(plate):
    checker = CollisionChecker.of(elbow_arm(0), [plate])
    q = np.outer(np.radians([90, 30, -30, -90]), (0, 1, 0))
    assert checker.collides(q).tolist() == [False, False, True, True]
    assert checker.overlapped(q[-1]) == [plate]
    assert not checker.without([plate]).collides(q).any()


def test_an_arm_whose_shoulder_is_on_a_thin_ceiling_may_hang_down():
    checker = CollisionChecker.of(elbow_arm(0), [table(0.002, thickness=0.002)])
    assert not checker.collides(np.outer(np.radians([-30, -90]), (0, 1, 0))).any()


def test_a_column_may_pass_through_a_thin_table():
    checker = CollisionChecker.of(elbow_arm(0.3), [table(0.03, thickness=0.002)])
    assert not checker.path_blocked(np.zeros(3), np.array([3, 1, 0]))
