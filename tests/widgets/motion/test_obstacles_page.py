from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.native.scene_file import Scene, Step
from robokin_gui.kinematics.look import Look, Visual
from robokin_gui.kinematics.motion.obstacle import SHAPES, Obstacle
from robokin_gui.kinematics.motion.timeline import Cause
from robokin_gui.kinematics.transforms import translation
from robokin_gui.scene.motion.paths import trace_colour
from robokin_gui.session import commands
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.widgets.motion.playback import Playback
from tests.widgets.driver import count_near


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
    assert not checker_for(driver.state).collides(driver.state.q)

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


def test_the_table_tells_a_collision_from_a_blocked_path(open_window):
    driver = open_window("planar-2r")
    page = open_page(driver)
    driver.apply(lambda state: commands.set_joints(state, np.radians([0, -60])))
    page.hold.click()
    driver.apply(lambda state: commands.place_target(state, [0.5, 0, 0]))
    assert np.degrees(driver.state.q) == pytest.approx([0, -60])
    place(driver, Obstacle("sphere", (0.32, 0.26, 0), (0.03,)))
    assert statuses(driver) == {"elbow up": "collides", "elbow down": "within limits"}
    place(driver, *driver.state.obstacles, Obstacle("pipe", (0.2, -0.08, 0), (0.001, 1)))
    assert statuses(driver) == {"elbow up": "collides", "elbow down": "path blocked"}
    page.best.click()
    assert driver.message == "Every branch within the limits collides, or its path is blocked."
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


def test_a_solid_floor_counts_in_the_table_the_best_branch_and_the_paths(open_window):
    """With the shoulder 0.2 above the floor, the 3-4-5 triangle puts the lower elbow 0.04 under it."""
    limits = np.radians([[-90, 90], [-170, 170], [-170, 170]])
    driver = open_window(Robot.from_dh(a=[0, 0.4, 0.3], d=[0.2, 0, 0], alpha=[np.pi / 2, 0, 0], limits=limits))
    page = open_page(driver)
    start, lower = np.radians([0, -10, 80]), np.array([0, -np.arctan2(3, 4), np.pi / 2])
    driver.apply(lambda state: replace(commands.set_joints(state, start), waypoints=(start, lower)))
    page.hold.click()
    driver.apply(lambda state: commands.place_target(state, [0.5, 0, 0.2]))
    driver.wait_for_jobs()
    playback = driver.context.service(Playback)
    assert not playback.timeline.faults
    page.best.click()
    assert driver.state.q == pytest.approx(lower)
    driver.session.undo()

    page.editor.solid_floor.click()
    driver.wait_for_jobs()
    assert [status for name, status in statuses(driver).items() if "front" in name and "down" in name] == ["collides"]
    assert [fault.cause for fault in playback.timeline.faults] == [Cause.COLLISION]
    page.best.click()
    assert driver.state.q == pytest.approx(-lower)


def test_a_ball_in_a_links_own_shape_collides(open_window):
    plate = Visual(1, translation(0.2, 0, 0.15), "box", (0.4, 0.1, 0.1))
    arm = replace(Robot.from_dh(a=[0.4], d=[0], alpha=[0]), look=Look(visuals=(plate,)), home=np.zeros(1))
    driver = open_window(arm)
    place(driver, Obstacle("sphere", (0.3, 0, 0.15), (0.01,)))
    driver.wait_until(lambda: "collides" in statuses(driver).values(), seconds=60)
    place(driver, Obstacle("sphere", (0.3, 0, 0), (0.01,)))  # where the plain link would be
    assert list(statuses(driver).values()) == ["within limits"]
    driver.window.documents.show_scene(Scene((Step(arm, arm.home, obstacles=driver.state.obstacles),)))
    driver.settle()
    assert list(statuses(driver).values()) == ["within limits"]  # another scene with this arm needs no new fit


def test_a_path_is_seen_in_front_of_an_obstacle_and_dimmed_behind_it(open_window):
    driver = open_window("planar-2r")
    driver.tab("motion")
    driver.apply(lambda state: replace(state, waypoints=tuple(np.radians([[-90, 90], [-20, 90]]))))
    driver.wait_for_jobs()
    driver.context.frame_scene()
    colour = trace_colour(driver.context.theme, straight=False)
    in_the_open = count_near(driver.pixels(), colour, 6)
    place(driver, Obstacle("box", (0, 0, -0.2), (5, 5, 0.01)))
    driver.wait_for_jobs()
    assert count_near(driver.pixels(), colour, 6) > 0.9 * in_the_open > 100
    place(driver, Obstacle("box", (0, 0, 0.2), (5, 5, 0.01)))
    driver.wait_for_jobs()
    assert count_near(driver.pixels(), colour, 6) < 0.1 * in_the_open
