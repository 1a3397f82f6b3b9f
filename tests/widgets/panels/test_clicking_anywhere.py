"""Clicks and drags at random points in reach, through the real window, on every preset and on other people's arms."""

import os
from pathlib import Path

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.scene.layer import Rank
from robokin_gui.scene.target.gizmo import Handles
from robokin_gui.session import commands
from tests.kinematics.ik import people

FILES = ["so101", "interbotix_rx200", "open_manipulator_x", "lynxmotion_al5d", "bcn3d_moveo", "kinova_gen3_2f85"]


def open_arm(open_window, name):
    if name in preset_names():
        return open_window(name)
    if not (folder := os.environ.get("ROBOKIN_TEST_ROBOTS")):
        pytest.skip("ROBOKIN_TEST_ROBOTS is not set")
    return open_window(rk.load_robot(Path(folder) / "urdf" / f"{name}.urdf"))


def assert_reached(driver, point):
    state = driver.state
    assert state.solution.has_legal_branch
    assert state.robot.fk(state.q)[:3, 3] == pytest.approx(point, abs=2e-3 * state.robot.chain.size)


@pytest.mark.parametrize("name", [*preset_names(), *FILES])
def test_a_click_or_a_drag_in_reach_always_has_a_legal_branch(open_window, name):
    driver, random = open_arm(open_window, name), np.random.default_rng(0)
    robot, view = driver.state.robot, driver.view
    driver.session.show(layers=frozenset())
    view.zoom(-6)

    def point_in_reach():
        return robot.fk(people.within_limits(robot, random))[:3, 3]

    clicks = 0
    while clicks < 4:
        # A click lands on the level plane through the target, so the height is typed first.
        point = point_in_reach()
        if robot.chain.plane is None:
            driver.type_into(driver.window.target.position.fields[2], f"{1000 * point[2]:.4f}")
        hit = view.pick(*driver.pixel_of(point))
        if hit and hit.rank == Rank.PLANE:
            driver.click(driver.pixel_of(point))
            assert_reached(driver, point)
            assert people.is_legal(robot, driver.state.q)
            clicks += 1

    for _ in range(2):
        # The ball moves across the line of sight, so the drag starts level with its end, as the camera sees it.
        point, towards = point_in_reach(), view.stage.projection.towards_viewer
        start = driver.state.target[:3, 3]
        if robot.chain.plane is None:
            start = start + towards * ((point - start) @ towards)
            driver.apply(lambda state, start=start: commands.place_target(state, start))
        driver.drag(driver.pixel_of(start), driver.pixel_of(point), steps=3)
        assert_reached(driver, point)


@pytest.mark.parametrize("name", ["desk-arm-5", "so101"])
@pytest.mark.parametrize("ring", [0, 1])
def test_each_ring_of_a_desk_arm_changes_one_angle(open_window, name, ring):
    driver = open_arm(open_window, name)
    angles = driver.window.target.orientation.fields[:2]
    before, position = [field.value for field in angles], driver.state.target[:3, 3]
    points = driver.pixel_of(Handles.of(driver.view.stage).ring_points()[ring])
    grip = next(index for index, at in enumerate(points) if driver.view.pick(*at).key == ("ring", ring))
    driver.drag(points[grip], points[(grip + 2) % 40])
    assert abs(angles[ring].value - before[ring]) > 0.05
    assert angles[1 - ring].value == pytest.approx(before[1 - ring], abs=1e-9)
    assert driver.state.solution.rows and not driver.state.full_pose
    assert driver.state.robot.fk(driver.state.q)[:3, 3] == pytest.approx(position, abs=1e-5)


def test_a_typed_target_is_kept_in_view(open_window):
    driver = open_window("desk-arm-4")
    driver.type_into(driver.window.target.position.fields[2], "2500")
    x, y = driver.pixel_of(driver.state.target[:3, 3])
    assert 0 < x < driver.view.width() and 0 < y < driver.view.height()


def test_both_elbows_of_an_arm_whose_file_rounds_pi_at_the_ninth_decimal(open_window):
    driver = open_arm(open_window, "lynxmotion_al5d")
    for joint, text in ((0, "30"), (2, "20")):
        driver.type_into(driver.window.joints.rows[joint].field, text)
    driver.type_into(driver.window.target.position.fields[2], "150")
    assert {row.branch.configuration.elbow for row in driver.state.solution.rows} == {1, -1}
