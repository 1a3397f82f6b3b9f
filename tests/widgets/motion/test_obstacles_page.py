from dataclasses import replace

import numpy as np
import pytest

from robokin_gui.kinematics.motion.collision import SHAPES, Obstacle, collides
from robokin_gui.session import commands


def open_page(driver):
    tab = driver.tab("motion")
    tab.switches["obstacles"].click()
    driver.settle()
    return tab.obstacles


def place(driver, *obstacles):
    driver.apply(lambda state: replace(state, obstacles=obstacles))


def statuses(driver):
    table = driver.window.branches.table
    return {item.text(0): item.text(table.columnCount() - 1).strip() for item in table.items.values()}


def test_obstacles_are_added_clear_of_the_arm_edited_and_deleted(open_window):
    driver = open_window("fanuc-arc-mate")
    editor = open_page(driver).editor
    for shape in SHAPES:
        before = driver.pixels()
        editor.add[shape].click()
        assert (driver.pixels() != before).any(axis=-1).sum() > 500
    assert [obstacle.shape for obstacle in driver.state.obstacles] == list(SHAPES)
    assert not collides(driver.state.robot, driver.state.q, driver.state.obstacles)

    driver.type_into(editor.fields["size", 1], "250")
    driver.type_into(editor.fields["rpy", 0], "90")
    driver.type_into(editor.fields["size", 0], "-3")
    assert driver.message == "A pipe's radius must be greater than zero."
    pipe = driver.state.obstacles[2]
    assert (pipe.size[1], pipe.rpy[0]) == pytest.approx((0.25, np.pi / 2))
    assert editor.fields["size", 0].value == pipe.size[0] > 0
    editor.delete.click()
    assert len(driver.state.obstacles) == 2
    driver.session.undo()
    assert driver.state.obstacles[2] == pipe


def test_an_obstacle_is_dragged_in_one_step_and_resized_by_its_handles(open_window):
    driver = open_window("planar-2r")
    place(driver, box := Obstacle("box", (0.05, 0.3, 0), (0.1, 0.1, 0.1)))
    target = driver.state.target
    driver.drag(driver.pixel_of([0.05, 0.3, 0]), driver.pixel_of([0.15, 0.25, 0]))
    assert driver.state.obstacles[0].position == pytest.approx((0.15, 0.25, 0), abs=1e-6)
    driver.session.undo()
    assert driver.state.obstacles == (box,)

    driver.click(driver.pixel_of([0.05, 0.3, 0]))
    assert (driver.session.display.tab, driver.session.display.motion.page) == ("motion", "obstacles")
    driver.drag(driver.pixel_of([0, 0.3, 0]), driver.pixel_of([-0.03, 0.3, 0]))
    assert driver.state.obstacles[0].size == pytest.approx((0.16, 0.1, 0.1), abs=1e-3)
    driver.drag(driver.pixel_of([0.05, 0.37, 0]), driver.pixel_of([0.07, 0.42, 0]))
    assert driver.state.obstacles[0].position == pytest.approx((0.05, 0.35, 0), abs=2e-3)
    assert driver.state.target is target


def test_the_table_tells_a_collision_from_a_blocked_way(open_window):
    driver = open_window("planar-2r")
    page = open_page(driver)
    driver.apply(lambda state: commands.set_joints(state, np.radians([0, -60])))
    page.hold.click()
    driver.apply(lambda state: commands.place_target(state, [0.5, 0, 0]))
    assert np.degrees(driver.state.q) == pytest.approx([0, -60])
    place(driver, Obstacle("sphere", (0.32, 0.26, 0), (0.03,)))
    assert statuses(driver) == {"elbow up": "collides", "elbow down": "ok"}
    place(driver, *driver.state.obstacles, Obstacle("pipe", (0.2, -0.08, 0), (0.001, 1)))
    assert statuses(driver) == {"elbow up": "collides", "elbow down": "way blocked"}
    page.best.click()
    assert driver.message == "Every branch within the limits collides, or its way is blocked."
    assert np.degrees(driver.state.q) == pytest.approx([0, -60])


def test_the_textbook_picture_takes_two_clicks(open_window):
    driver = open_window("planar-2r")
    page = open_page(driver)
    page.textbook.click()
    driver.settle()
    nearer, farther = (page.ranking.item(index).text() for index in range(2))
    assert nearer.endswith("elbow down: collides")
    assert farther.endswith("elbow up: best")
    assert {label.text for label in driver.view.sketch(driver.view.stage).labels} >= {"best", "collides"}
    page.best.click()
    driver.settle()
    assert np.degrees(driver.state.q[1]) == pytest.approx(-75)
    assert "elbow up" in driver.message


def test_weighting_changes_the_choice(open_window):
    """From (25°, 15°), the elbows of (0.5, 0) are (12°, 105°) and (62°, 75°) away. J2 weighs 3/7."""
    driver = open_window("planar-2r")
    page = open_page(driver)
    page.hold.click()
    driver.apply(lambda state: commands.place_target(commands.set_joints(state, np.radians([25, 15])), [0.5, 0, 0]))
    page.best.click()
    assert np.degrees(driver.state.q[1]) == pytest.approx(90)
    driver.session.undo()
    page.weighted.click()
    page.best.click()
    assert np.degrees(driver.state.q[1]) == pytest.approx(-90)
