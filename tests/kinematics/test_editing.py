from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot
from robokin_gui.formats.native.presets import load_preset
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.kinematics.transforms import rot_x, rot_y, translation

ARC_MATE = load_preset("fanuc-arc-mate")
PLANAR = Robot.from_dh(a=[0.4, 0.3, 0.2], d=[0, 0, 0], alpha=[0, 0, 0], limits=[(-1, 1), (-2, 2), (-3, 3)])
MIMIC = Robot.from_table(PLANAR.dh, coupling=[[1, 0], [0, 1], [0, -1]], joint_axes=[0, 1])
Q = np.array([0.3, -0.4, 0.5, 0.6, -0.7, 0.8])


def with_shapes(tilt=1.0):
    links = [translation(z=0.3), translation(0.4, 0, 0.1) @ rot_y(tilt), translation(0, 0.2, 0.1) @ rot_x(0.5)]
    chain = Chain(np.array(links), [False, False], np.eye(2), [0, 1], [(-1, 1)] * 2)
    visuals = tuple(Visual(frame, translation(0.1, 0.2), "box", (1, 1, 1)) for frame in range(4))
    return Robot(chain, ("hip", "knee"), np.zeros(2), look=Look(visuals=visuals))


def shape_poses(robot):
    return [robot.chain.frames(Q[:2])[visual.frame] @ visual.origin for visual in robot.look.visuals]


def test_a_longer_link_reaches_further_and_keeps_the_coupling():
    assert editing.set_parameter(PLANAR, 1, "a", 0.5).fk(np.zeros(3))[0, 3] == pytest.approx(1.1)
    longer = editing.set_parameter(ARC_MATE, 5, "d", 0.35)
    assert np.allclose(longer.fk(Q), ARC_MATE.fk(Q) @ translation(z=0.1))


def test_changing_the_convention_moves_neither_the_arm_nor_its_shapes():
    assert np.allclose(editing.set_convention(ARC_MATE, True).fk(Q), ARC_MATE.fk(Q))
    robot = with_shapes()
    converted = editing.set_convention(robot, True)
    assert converted.dh.modified and np.allclose(converted.fk(Q[:2]), robot.fk(Q[:2]))
    assert np.allclose(shape_poses(converted), shape_poses(robot))


def test_shapes_survive_a_new_tool_but_not_a_new_link():
    robot = with_shapes()
    assert np.allclose(shape_poses(editing.set_frame(robot, "tool", translation(z=0.2))), shape_poses(robot))
    edited = editing.set_parameter(robot, 0, "a", 1)
    assert not edited.look.visuals and "drawn plainly" in edited.notes[-1]


def test_base_and_tool():
    moved = editing.set_frame(editing.set_frame(ARC_MATE, "tool", rot_x(1)), "base", translation(1))
    assert np.allclose(moved.fk(Q), translation(1) @ ARC_MATE.fk(Q) @ rot_x(1))


@pytest.mark.parametrize("row", range(7))
def test_a_joint_without_a_link_changes_nothing_and_can_be_removed(row):
    grown = editing.set_parameter(editing.add_joint(ARC_MATE, row), row, "a", 0)
    assert grown.joint_names == tuple(f"J{number}" for number in range(1, 8))
    assert np.allclose(grown.fk(np.insert(Q, row, 0)), ARC_MATE.fk(Q))
    back = editing.remove_joint(grown, row)
    assert np.allclose(back.fk(Q), ARC_MATE.fk(Q))
    assert np.array_equal(back.limits, ARC_MATE.limits) and np.array_equal(back.home, ARC_MATE.home)


def test_a_moved_row_takes_its_name_limits_and_coupling_along():
    moved = editing.move_joint(editing.rename_joint(PLANAR, 0, " hip "), 0, 2)
    assert moved.dh.a.tolist() == [0.3, 0.2, 0.4]
    assert moved.joint_names == ("J2", "J3", "hip") and moved.limits[:, 1].tolist() == [2, 3, 1]
    assert editing.move_joint(ARC_MATE, 1, 2).chain.coupling[1:3, 1:3].tolist() == [[-1, -1], [0, 1]]


def test_a_joint_becomes_a_slide():
    robot = editing.set_prismatic(PLANAR, 2, True)
    assert np.allclose(robot.fk([0, 0, 0.1]), translation(0.9, 0, 0.1)) and robot.limits[2].tolist() == [0, 0.2]
    assert editing.set_prismatic(ARC_MATE, 1, True).chain.coupling[1:3, 1:3].tolist() == [[1, 0], [0, -1]]


def test_a_following_row_goes_with_its_joint():
    assert editing.joint_at(MIMIC, 2) is None
    assert editing.remove_joint(MIMIC, 1).dh.a.tolist() == [0.4]
    assert editing.remove_joint(MIMIC, 2).chain.joint_count == 2


def test_home_stays_within_new_limits():
    robot = editing.set_limits(PLANAR, 0, 0.5, np.inf)
    assert robot.limits[0].tolist() == [0.5, np.inf] and robot.home[0] == 0.5


def test_an_edit_straightens_axes_that_a_rounded_pi_left_askew():
    robot = with_shapes(tilt=3.14159)
    straight = editing.set_convention(robot, modified=False)
    assert straight.dh.alpha[0] == np.pi and straight.dh.a[0] == 0.4
    assert np.allclose(straight.fk(Q[:2]), robot.fk(Q[:2]), atol=2e-5)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda: editing.set_parameter(PLANAR, 0, "a", np.nan), "finite"),
        (lambda: editing.set_limits(PLANAR, 0, 1, -1), "limits of J1"),
        (lambda: editing.rename_joint(PLANAR, 0, "J2"), "already"),
        (lambda: editing.rename_joint(PLANAR, 0, " "), "needs a name"),
        (lambda: editing.remove_joint(Robot.from_dh([1], [0], [0]), 0), "at least one"),
        (lambda: editing.add_joint(Robot.from_dh(*np.ones((3, 32))), 0), "at most 32"),
        (lambda: editing.set_prismatic(MIMIC, 2, True), "follows"),
        (lambda: editing.set_prismatic(replace(MIMIC, joint_names=("a", "b")), 1, True), "follows b"),
    ],
)
def test_impossible_edits_are_refused(edit, words):
    with pytest.raises(RobokinError, match=words):
        edit()
