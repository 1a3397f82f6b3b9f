from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.formats.native.robot_file import save_robot_file
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.look import LinkLook, Look
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.obstacle import Obstacle


def touches(robot, point, q=None):
    checker = CollisionChecker.of(robot, [Obstacle("sphere", point, (0.002,))])
    return bool(checker.collides(np.zeros(len(robot.home)) if q is None else q))


def test_an_upper_arm_collides_where_it_is_drawn_and_not_on_its_dh_line():
    ur = rk.load_robot("ur5e")
    on_the_line = (-0.21, 0, 0.1625)
    beside_it = (-0.21, -0.138, 0.1625)
    assert [touches(ur, on_the_line), touches(ur, beside_it)] == [False, True]
    plain = replace(ur, look=Look())
    assert [touches(plain, on_the_line), touches(plain, beside_it)] == [True, False]


def test_a_slab_collides_over_its_width_and_not_beyond_its_thickness():
    """Halfway along, it reaches 75 mm to either side and 20 mm up and down."""
    slab = LinkLook(radius=0.1, taper=0.5, thickness=0.04, housing_radius=0.01)
    arm = replace(rk.Robot.from_dh(a=[1], d=[0], alpha=[0]), look=Look(links=(slab,)))
    assert all(touches(arm, (0.5, y, 0.01)) for y in np.linspace(-0.068, 0.068, 15))
    assert not any(touches(arm, point) for point in [(0.5, 0.082, 0), (0.5, -0.082, 0), (0.5, 0, 0.025)])


@pytest.mark.parametrize("name", preset_names())
def test_a_look_leaves_the_plain_tubes_and_the_floor_as_they_were(name):
    robot = rk.load_robot(name)
    plain = replace(robot, look=replace(robot.look, links=())).body
    assert np.array_equal(robot.body.ends, plain.ends) and np.array_equal(robot.body.radii, plain.radii)
    assert robot.body.floor == plain.floor


def test_each_link_keeps_its_look_through_edits():
    puma = rk.load_robot("puma-560")
    first, second, third, *wrist = puma.look.links
    assert editing.set_convention(editing.set_parameter(puma, 1, "a", 0.6), True).look == puma.look

    def straightened(link):
        return replace(link, start=None, end=0.0)

    assert editing.add_joint(puma, 2).look.links == (first, straightened(second), LinkLook(), third, *wrist)
    assert editing.remove_joint(puma, 1).look.links == (first, third, *wrist)
    assert editing.move_joint(puma, 0, 2).look.links == (second, straightened(third), first, *wrist)
    assert editing.add_joint(puma, 6).look.colours == puma.look.colours


@pytest.mark.parametrize("modified", [False, True])
def test_nothing_is_left_where_an_edited_forearm_used_to_be(modified):
    """With every joint at zero, the PUMA's forearm stands on its elbow, and d4 is its length."""
    puma = editing.set_convention(rk.load_robot("puma-560"), modified)
    above = (0.4521, -0.15, 0.972)  # 300 mm from the elbow
    below = (0.4521, -0.15, 0.372)
    assert [touches(puma, above), touches(puma, below)] == [True, False]
    turned_over = editing.set_parameter(puma, 3, "d", -0.4318)
    assert [touches(turned_over, above), touches(turned_over, below)] == [False, True]
    assert not touches(editing.set_parameter(puma, 3, "d", 0.0), above)
    assert not touches(editing.remove_joint(puma, 3), above)


@pytest.mark.parametrize("name", preset_names())
def test_a_look_can_be_saved_and_opened_with_every_offset_at_zero(name, tmp_path):
    robot = rk.load_robot(name)
    for row in range(robot.chain.axis_count):
        robot = editing.set_parameter(robot, row, "d", 0.0)
    save_robot_file(robot, tmp_path / "flat.robot.json")
    assert len(rk.load_robot(tmp_path / "flat.robot.json").look.links) == len(robot.look.links)
