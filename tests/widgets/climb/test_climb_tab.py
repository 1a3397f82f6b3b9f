"""The Climb tab, through the real window."""

import csv
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.climb.pipes import NEIGHBOUR
from robokin_gui.kinematics.look import Look
from robokin_gui.scene.climb.pipes import PIPE_COLOURS
from robokin_gui.session import commands
from robokin_gui.session.climb.climbing import site_of
from robokin_gui.session.climb.settings import ClimbSettings
from robokin_gui.widgets.climb.climber import Climber
from robokin_gui.widgets.motion.playback import Playback, adjust
from tests.kinematics.climb.climbers import (
    ON_THE_PIPE,
    PAPER_POSE,
    PRESET,
    assert_holds,
    edited,
    joint_points,
    with_lengths,
)
from tests.widgets.driver import as_array, count_near

Key = Qt.Key


@pytest.fixture
def driver(open_window):
    return open_window("pipe-climber")


@pytest.fixture
def tab(driver):
    return driver.tab("climb")


def tool(driver):
    return driver.state.robot.fk(driver.state.q)


def press(driver, button):
    button.click()
    driver.wait_for_jobs()


def finish(driver):
    playback = driver.context.service(Playback)
    assert playback.playing
    playback.seek(np.inf)
    driver.settle()


def is_offered(driver):
    tabs = driver.window.tabs
    return next(tabs.isTabVisible(index) for index in range(tabs.count()) if tabs.tabText(index) == "Climb")


def test_the_tab_follows_the_geometry(driver):
    for robot, fits in [
        (with_lengths(0.25, 0.4, 0.3, 0.15), True),
        (replace(edited(d=[0.2, 0.05, 0, 0, 0.2]), name=PRESET.name), False),
        (PRESET, True),
    ]:
        driver.apply(lambda state, robot=robot: commands.edit_robot(state, robot))
        assert is_offered(driver) == fits
    assert "must lie in one plane" in driver.message


def test_asking_for_the_tab_on_another_arm_says_why_not(open_window):
    driver = open_window("elbow-3r")
    driver.trigger("climb-tab")
    assert driver.message == "This arm cannot climb: an inchworm has five joints, and it has 3."


def test_opening_the_tab_shows_all_the_pipes_and_no_red(driver):
    driver.trigger("branches")  # the edge of an orange ghost can blend to a pipe's colour
    assert count_near(driver.pixels(), PIPE_COLOURS[1], 25) == 0
    driver.trigger("branches")
    tab = driver.tab("climb")
    pixels = driver.pixels()
    assert min(count_near(pixels, colour, 25) for colour in PIPE_COLOURS) > 500
    assert count_near(pixels, driver.context.theme.violation) == 0
    ends = driver.pixel_of(site_of(PRESET).pipework.capsules[0].reshape(-1, 3))
    assert (ends > 0).all() and (ends < (driver.view.width(), driver.view.height())).all()
    assert tab.minimumSizeHint().width() <= tab.parentWidget().width()
    assert tab.height() <= tab.parentWidget().height()


def test_a_click_on_the_pipe_grips_it(driver, tab):
    driver.click(driver.pixel_of([0.35, -0.04, -0.02]))
    assert "Solved" in tab.outcome.text() and "turned 53.1° round the pipe" in tab.outcome.text()
    adjust(driver.context, speed=4.0)
    driver.wait_until(lambda: not driver.context.service(Playback).playing)
    assert_allclose(driver.state.q, ON_THE_PIPE, atol=1e-4)
    assert_holds(site_of(PRESET).pipework, tool(driver))
    assert "grips too" in tab.progress.text()
    driver.trigger("undo")
    assert_allclose(driver.state.q, PAPER_POSE)


def test_a_grip_that_five_joints_cannot_take_is_explained_and_can_be_walked_to(driver, tab):
    press(driver, tab.switches["turn_into_plane"])
    driver.click(driver.pixel_of([0.4, -0.05, -0.05]))
    assert "Five joints cannot take this grip" in tab.outcome.text() and "82.9°" in tab.outcome.text()
    assert_allclose(driver.state.q, PAPER_POSE)
    assert count_near(driver.pixels(), driver.context.theme.warning) > 30

    assert "Five joints" in driver.message
    press(driver, tab.walk)
    assert driver.message == ""
    finish(driver)
    assert_allclose(tool(driver)[:3, 2:], [[0, 0.4], [1, -0.05], [0, -0.05]], atol=1e-4)


@pytest.mark.parametrize("lengths", [(0.2, 0.35, 0.35, 0.2), (0.15, 0.45, 0.3, 0.25)])
def test_swapping_grip_moves_nothing_on_screen(open_window, lengths):
    driver = open_window(with_lengths(*lengths), layers=frozenset())
    tab = driver.tab("climb")
    arm_alone = [driver.view.arm]
    driver.view.layers, layers = arm_alone, driver.view.layers
    driver.view.frame_scene()
    camera, points = driver.view.camera, joint_points(driver.state.robot, driver.state.q)
    before = driver.view.picture(400, 300)

    press(driver, tab.swap)
    assert driver.view.camera == camera
    assert_allclose(joint_points(driver.state.robot, driver.state.q), points[::-1], atol=1e-12)
    assert_allclose(driver.state.target, tool(driver), atol=1e-12)
    first, second = (as_array(image).astype(int) for image in (before, driver.view.picture(400, 300)))
    assert count_near(first, driver.context.theme.background, 3) < 0.95 * 400 * 300
    assert (np.abs(first - second).max(axis=-1) > 70).sum() < 10  # the cylinders' facets turn, and that is all

    driver.view.layers = layers
    assert "grips no pipe" in tab.progress.text()
    driver.trigger("undo")
    assert driver.state.robot.joint_names[0] == "J1"


def test_climb_plays_pauses_carries_on_and_arrives(driver, tab):
    playback = driver.context.service(Playback)
    press(driver, tab.climb)
    driver.wait_until(lambda: playback.time > 0.2)
    assert (tab.climb.text(), playback.title) == ("Pause", "Climb")
    assert "along the pipe" in tab.progress.text()
    timeline = playback.timeline

    press(driver, tab.climb)
    assert not playback.playing
    playback.seek(next(leg for leg in timeline.legs if "flange" in leg.name).times[20])
    driver.tab("motion")
    assert count_near(driver.pixels(), PIPE_COLOURS[1], 25) > 500
    driver.tab("climb")
    assert "over the flange" in tab.progress.text()
    press(driver, tab.climb)
    assert playback.timeline is timeline

    finish(driver)
    pipework = site_of(driver.state.robot).pipework
    assert pipework.gripped_by(tool(driver)).pipe == NEIGHBOUR
    press(driver, tab.restart)
    assert_allclose(driver.state.robot.dh.base, np.eye(4))


def test_moving_the_arm_drops_a_plan_that_is_being_made(driver, tab):
    tab.climb.click()
    driver.apply(lambda state: commands.set_joint(state, 0, 0.5))
    driver.wait_for_jobs()
    assert not driver.context.service(Playback).playing
    assert (driver.state.q[0], tab.climb.text()) == (0.5, "Climb")


def test_a_climb_from_inside_the_pipe_is_refused_in_words(driver, tab):
    driver.apply(lambda state: commands.set_joints(state, np.radians([0, 60, 90, 30, 0])))
    press(driver, tab.climb)
    assert "touches a pipe" in tab.progress.text()
    assert driver.alert() is None


def test_the_camera_can_follow(driver, tab):
    distance = driver.view.camera.distance
    press(driver, tab.switches["camera_follows"])
    assert driver.view.camera.distance < 0.7 * distance
    driver.apply(lambda state: commands.set_joints(state, ON_THE_PIPE))
    assert driver.view.camera.centre[:2] == pytest.approx((0.175, 0))


def test_the_pipe_radius_can_be_typed(driver, tab):
    driver.type_into(tab.radius, "80")
    assert site_of(driver.state.robot).pipework.radius == pytest.approx(0.08)
    driver.type_into(tab.radius, "-3")
    assert "radius must be" in driver.message
    assert tab.radius.value == pytest.approx(0.08)


def test_the_pad_drives_the_gripper_with_scale_and_clutch(driver, tab):
    master, start = tab.master, tool(driver)[:3, 3]
    middle, rail = (np.array(area.center().toTuple()) for area in master.pad.areas())
    stroke = master.pad.half_travel / 4  # 50 mm

    driver.drag(middle, middle - (stroke, stroke), master.pad)
    driver.drag(rail, rail - (0, stroke), master.pad)
    assert_allclose(tool(driver)[:3, 3] - start, [-0.05, 0.05, 0.05], atol=1e-9)
    assert master.coordinates[0].text() == "−50.0"
    assert float(master.motors[0].text()[:-1]) == pytest.approx(np.degrees(np.arctan2(0.213433, 0.399028)), abs=0.06)

    driver.drag(middle, np.add(middle, (2 * stroke, 0)), master.pad, button=Qt.MouseButton.RightButton)
    assert master.coordinates[0].text() == "50.0"
    press(driver, master.centre)
    assert master.coordinates[0].text() == "0.0"
    assert_allclose(tool(driver)[:3, 3] - start, [-0.05, 0.05, 0.05], atol=1e-9)

    for _ in range(10):
        QTest.keyClick(master.scale, Key.Key_Left)
        driver.settle()
    driver.drag(middle, np.add(middle, (stroke, 0)), master.pad)
    assert_allclose(tool(driver)[:3, 3] - start, [-0.025, 0.05, 0.05], atol=1e-9)
    driver.trigger("undo")
    assert_allclose(tool(driver)[:3, 3] - start, [-0.05, 0.05, 0.05], atol=1e-9)


def test_the_keyboard_is_a_master_too(driver, tab):
    pad, start, layers = tab.master.pad, tool(driver)[:3, 3], driver.session.display.layers
    driver.window.activateWindow()
    pad.setFocus()
    for key in (Key.Key_Right, Key.Key_Right, Key.Key_Down, Key.Key_PageUp, Key.Key_L):
        QTest.keyClick(pad, key)
    assert_allclose(tool(driver)[:3, 3] - start, [0.01, -0.005, 0.005], atol=1e-9)
    assert np.degrees(driver.state.q[4]) == pytest.approx(-15 + 2.25)
    assert driver.session.display.layers == layers  # L is a shortcut of the window too

    QTest.keyPress(pad, Key.Key_Space)
    QTest.keyClick(pad, Key.Key_Left)
    QTest.keyRelease(pad, Key.Key_Space)
    QTest.keyClick(pad, Key.Key_Right)
    assert_allclose(tool(driver)[:3, 3] - start, [0.015, -0.005, 0.005], atol=1e-9)


def test_the_master_says_what_stops_it(driver, tab):
    pad = tab.master.pad
    middle = np.array(pad.areas()[0].center().toTuple())
    driver.apply(lambda state: commands.set_joints(state, np.radians([30, 60, 70, 50, 0])))
    driver.context.service(Climber).set(scale=3.0)
    driver.drag(middle, np.add(middle, (0, pad.half_travel)), pad)
    assert "Stopped by a pipe" in tab.master.status.text()


def test_a_gripper_that_holds_a_pipe_is_told_to_lift_and_is_then_free(driver, tab):
    pad = tab.master.pad
    middle, rail = (np.array(area.center().toTuple()) for area in pad.areas())
    driver.apply(lambda state: commands.set_joints(state, ON_THE_PIPE))
    driver.drag(middle, middle - (0, pad.half_travel / 2), pad)
    assert tab.master.status.text() == "Stopped by a pipe. Lift off along +z first."
    assert tab.master.status.text() in driver.labels()

    press(driver, tab.master.centre)
    driver.drag(rail, rail - (0, pad.half_travel), pad)
    driver.drag(middle, middle - (0, pad.half_travel / 2), pad)
    assert tool(driver)[1, 3] > 0.1


def test_another_arm_or_step_starts_with_the_pad_centred_and_the_tab_at_its_top(driver, tab):
    driver.resize(1280, 560)
    bar = tab.parentWidget().parentWidget().verticalScrollBar()
    other = with_lengths(0.2, 0.4, 0.3, 0.2)
    lessons = driver.window.lessons
    for _ in range(2):
        lessons.add_view()
    driver.settle()
    for go_on in (partial(lessons.go_to, 0), partial(driver.context.open_robot, other)):
        QTest.keyClick(tab.master.pad, Key.Key_PageUp)
        bar.setValue(bar.maximum())
        driver.settle()
        assert (tab.master.coordinates[2].text(), bar.value() > 0) == ("5.0", True)
        go_on()
        driver.settle()
        assert (tab.master.coordinates[2].text(), bar.value()) == ("0.0", 0)


def test_the_recording_keeps_each_motor_in_its_column(driver, tab, tmp_path, monkeypatch):
    master, path = tab.master, tmp_path / "log.csv"
    monkeypatch.setattr(driver.context, "ask_save_path", lambda *_: path)
    assert not master.save.isEnabled()
    press(driver, master.record)
    QTest.keyClick(master.pad, Key.Key_PageUp)
    raised = driver.state.q
    press(driver, tab.swap)
    press(driver, master.save)

    rows = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    motors = np.array([[float(row[f"J{number} (deg)"]) for number in range(1, 6)] for row in rows])
    assert_allclose(motors, np.degrees([PAPER_POSE, raised, raised]), atol=1e-8)
    assert [(row["master z (mm)"], row["motor at the base"]) for row in rows] == [("0", "J1"), ("5", "J1"), ("5", "J5")]
    assert np.all(np.diff([float(row["time (s)"]) for row in rows]) >= 0)
    press(driver, master.clear)
    assert not master.save.isEnabled()


def test_an_inchworm_on_a_pedestal_takes_hold_of_the_pipe(open_window):
    driver = open_window(replace(PRESET, look=Look()))
    tab = driver.tab("climb")
    driver.click(driver.pixel_of([0.35, 0, 0]))
    finish(driver)
    assert driver.state.robot.look.mount == "gripper"
    assert "grips too" in tab.progress.text()


@pytest.mark.parametrize("bad", [{"scale": 0.0}, {"scale": np.nan}, {"picked": (1.0, 2.0)}, {"picked": (np.nan, 0, 0)}])
def test_settings_from_a_damaged_file_are_refused(bad):
    with pytest.raises(RobokinError):
        ClimbSettings(**bad)
