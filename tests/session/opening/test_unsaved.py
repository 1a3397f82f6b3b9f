from dataclasses import replace

import pytest

import robokin_gui as rk
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.climb.climb import at_start
from robokin_gui.kinematics.climb.inchworm import swap_grip
from robokin_gui.kinematics.climb.pipes import MAIN
from robokin_gui.kinematics.transforms import translation
from robokin_gui.session.climb.climbing import site_of
from robokin_gui.session.opening.unsaved import same_arm

CLIMBER = rk.load_robot("pipe-climber")


def after_one_step():
    site = site_of(CLIMBER)
    grip = site.pipework.grip_pose(MAIN, 0.7, 0.0)  # 350 mm along from the base
    return swap_grip(CLIMBER, site.worm.solve(grip, CLIMBER.home)[0])[0]


def test_a_climber_that_has_only_climbed_is_unedited():
    moved = after_one_step()
    assert moved.joint_names[0] == "J5"
    assert same_arm(moved, CLIMBER)
    assert same_arm(at_start(moved)[0], CLIMBER)


@pytest.mark.parametrize(
    "edit",
    [
        lambda robot: replace(robot, name="Mine"),
        lambda robot: replace(robot, look=replace(robot.look, pipe_radius=0.04)),
        lambda robot: editing.set_parameter(robot, 1, "a", 0.350001),
        lambda robot: editing.set_parameter(robot, 1, "theta", 0.1),
        lambda robot: editing.set_limits(robot, 0, -3, 3),
        lambda robot: editing.set_home(robot, 0, 1),
        lambda robot: editing.rename_joint(robot, 0, "hip"),
        lambda robot: editing.set_convention(robot, True),
        lambda robot: editing.set_frame(robot, "base", translation(z=1)),
        lambda robot: editing.set_frame(robot, "tool", translation(z=0.1)),
        lambda robot: editing.set_prismatic(robot, 0, True),
        lambda robot: editing.add_joint(robot, 0),
    ],
)
def test_every_edit_makes_another_arm(edit):
    assert not same_arm(edit(CLIMBER), CLIMBER)
    assert not same_arm(edit(after_one_step()), CLIMBER)
