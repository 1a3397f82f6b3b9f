import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.session import commands
from robokin_gui.session.self_motion import self_motion_postures


@pytest.mark.parametrize("name", ["franka-panda", "kuka-iiwa-14"])
def test_the_postures_keep_the_tools_pose_and_the_limits(name):
    robot = rk.load_robot(name)
    postures = self_motion_postures(commands.start(robot))
    assert len(postures) >= 2
    assert_allclose(robot.fk(postures), [robot.fk(robot.home)] * len(postures), atol=1e-9)
    assert not robot.chain.excess(postures).any()


def test_there_are_none_without_a_spare_joint_or_out_of_reach():
    assert self_motion_postures(commands.start(rk.load_robot("puma-560"))).shape == (0, 6)
    far = commands.place_target(commands.start(rk.load_robot("kuka-iiwa-14")), np.array([5.0, 0, 0]))
    assert self_motion_postures(far).shape == (0, 7)


@pytest.mark.parametrize(("name", "is_drawn"), [("kuka-iiwa-14", True), ("puma-560", False)])
def test_the_layer_draws_only_for_a_redundant_arm(open_window, name, is_drawn):
    driver = open_window(name, layers=frozenset())
    driver.trigger("self-motion")
    assert driver.view.sketch(driver.view.stage).has_surfaces("ghost") == is_drawn
    assert driver.session.snapshot.schematic
