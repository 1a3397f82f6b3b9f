import csv
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageSequence
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QProgressDialog

from robokin_gui import Robot
from robokin_gui.kinematics.motion.timeline import Leg, Timeline
from robokin_gui.kinematics.transforms import translation
from robokin_gui.scene.motion.paths import trace_colour
from robokin_gui.session import commands
from robokin_gui.widgets.motion.playback import Playback, adjust
from tests.widgets.driver import count_near

# The 3-4-5 triangle puts the planar 2R's tool at (0, ∓0.5) and (0.5, 0).
BEND = np.degrees(np.arctan2(3, 4))
SOUTH, EAST, NORTH = [-90 - BEND, 90], [-BEND, 90], [90 - BEND, 90]


def record(driver, *postures):
    page = driver.tab("motion").waypoints
    for degrees in postures:
        driver.apply(lambda state, degrees=degrees: commands.set_joints(state, np.radians(degrees)))
        page.editor.record.click()
    driver.wait_for_jobs()
    return page, driver.context.service(Playback)


def go_straight(driver, page):
    page.editor.kinds[True].click()
    driver.wait_for_jobs()


def lines(widget):
    return [widget.item(index).text() for index in range(widget.count())]


def click_line(driver, widget, index):
    driver.click(widget.visualItemRect(widget.item(index)).center().toTuple(), widget.viewport())


def save_as(driver, monkeypatch, path):
    monkeypatch.setattr(driver.context, "ask_save_path", lambda *_: path)


def test_waypoints_are_recorded_reordered_replaced_and_deleted(open_window):
    driver = open_window("planar-2r")
    page, playback = record(driver, [10, 20], [30, 40], [50, 60])
    editor = page.editor
    click_line(driver, editor.list, 0)
    assert np.degrees(driver.state.q) == pytest.approx([10, 20])
    editor.later.click()
    driver.apply(lambda state: commands.set_joints(state, np.radians([70, 80])))
    editor.overwrite.click()
    driver.settle()
    assert lines(editor.list) == ["1:  30°,  40°", "2:  70°,  80°", "3:  50°,  60°"]
    editor.delete.click()
    assert np.degrees(driver.state.waypoints) == pytest.approx(np.array([[30, 40], [50, 60]]))
    editor.clear.click()
    driver.settle()
    assert playback.timeline is None
    assert not page.play.isEnabled()
    driver.session.undo()
    driver.wait_for_jobs()
    assert len(playback.timeline.legs) == 1


def test_playing_ends_at_the_last_waypoint_and_is_one_undo_step(open_window):
    driver = open_window("planar-2r")
    page, playback = record(driver, SOUTH, EAST)
    driver.apply(lambda state: commands.set_joints(state, [1, 1]))
    adjust(driver.context, speed=4.0)
    page.play.click()
    assert np.degrees(driver.state.q) == pytest.approx(SOUTH)
    driver.wait_until(lambda: not playback.playing)
    assert np.degrees(driver.state.q) == pytest.approx(EAST)
    driver.session.undo()
    assert driver.state.q == pytest.approx([1, 1])


def test_a_loop_returns_to_its_start_until_the_user_takes_over(open_window):
    driver = open_window("planar-2r")
    page, playback = record(driver, [0, 90], [20, 90])
    adjust(driver.context, speed=4.0)
    page.loop.click()
    page.play.click()
    driver.wait_until(lambda: playback.time > 1.6)
    driver.wait_until(lambda: playback.time < 1.5)
    assert playback.playing
    assert [leg.name for leg in playback.timeline.legs] == ["1 to 2", "2 to 1"]
    driver.apply(lambda state: commands.set_joint(state, 1, 0.3))
    QTest.qWait(50)
    assert (playback.playing, page.play.text(), driver.state.q[1]) == (False, "Play", 0.3)


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_both_traces_are_drawn_and_scrubbing_follows_the_chosen_one(open_window, theme):
    driver = open_window("planar-2r", theme=theme)
    page, playback = record(driver, SOUTH, EAST)
    driver.view.frame_scene()
    on_arc, on_chord = [0.5**1.5, -(0.5**1.5), 0], [0.25, -0.25, 0]
    pixels = driver.pixels()
    for straight, point in ((False, on_arc), (True, on_chord)):
        x, y = np.round(driver.pixel_of(point)).astype(int)
        assert count_near(pixels[y - 4 : y + 5, x - 4 : x + 5], trace_colour(driver.context.theme, straight), 50)

    driver.click((page.slider.x_of(playback.timeline.duration / 2), 5), page.slider)
    assert driver.session.snapshot.tool[:3, 3] == pytest.approx(on_arc, abs=0.015)
    go_straight(driver, page)
    middle = page.plot.plotItem.vb.sceneBoundingRect().center().toTuple()
    driver.drag((middle[0] - 50, middle[1]), middle, page.plot.viewport())
    assert driver.session.snapshot.tool[:3, 3] == pytest.approx(on_chord, abs=2e-3)
    assert page.plot.cursor_line.geometry().center().x() == pytest.approx(middle[0], abs=2)


def test_leaving_the_workspace_is_marked_everywhere_and_not_in_red(open_window):
    driver = open_window("planar-2r")
    page, _ = record(driver, SOUTH, [80 - BEND, 90])
    theme = driver.context.theme
    before = count_near(driver.pixels(), theme.warning, 10)
    go_straight(driver, page)
    assert "leaves the workspace" in lines(page.report)[0]
    assert lines(page.report)[1] == "No other branch can make the move 1 to 2."
    assert count_near(driver.pixels(), theme.warning, 10) > before + 100
    assert count_near(driver.pixels(page.plot), theme.warning) > 10
    assert count_near(driver.pixels(page.plot), theme.violation) == 0
    click_line(driver, page.report, 0)
    assert np.linalg.norm(driver.session.snapshot.tool[:3, 3]) == pytest.approx(0.1, abs=1e-3)


def test_a_broken_limit_is_red_and_the_other_elbow_is_a_click_away(open_window):
    arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0], limits=np.radians([[-100, 170], [-170, 170]]))
    driver = open_window(arm)
    page, playback = record(driver, SOUTH, EAST)
    go_straight(driver, page)
    assert "J1 is past its lower limit" in lines(page.report)[0]
    assert count_near(driver.pixels(page.plot), driver.context.theme.violation) > 30
    assert "elbow up" in lines(page.report)[1]
    click_line(driver, page.report, 1)
    driver.wait_for_jobs()
    assert np.degrees(driver.state.waypoints) == pytest.approx(np.array([[BEND - 90, -90], [BEND, -90]]))
    assert not playback.timeline.faults


def test_a_change_of_robot_drops_the_route(open_window):
    driver = open_window("planar-2r")
    page, playback = record(driver, SOUTH, NORTH)
    page.editor.kinds[True].click()
    page.play.click()
    driver.context.open_robot(Robot.from_dh(a=[1, 1, 1], d=[0, 0, 0], alpha=[0, 0, 0]))
    opened = driver.state
    driver.wait_for_jobs()
    assert (playback.timeline, playback.playing) == (None, False)
    assert driver.state is opened


def test_the_trajectory_is_exported_in_the_units_shown(open_window, monkeypatch, tmp_path):
    driver = open_window("planar-2r")
    page, _ = record(driver, SOUTH, EAST)
    go_straight(driver, page)
    save_as(driver, monkeypatch, tmp_path / "motion.csv")
    page.csv.click()
    header, *rows = csv.reader((tmp_path / "motion.csv").read_text().splitlines())
    numbers = np.array([row[:5] for row in rows], dtype=float)
    assert header[:4] == ["time (s)", "J1 (deg)", "J2 (deg)", "tool x (mm)"]
    assert numbers[[0, -1], 1:3] == pytest.approx(np.array([SOUTH, EAST]))
    assert numbers[:, 3] - numbers[:, 4] == pytest.approx(500)


def test_a_gif_shows_the_motion_and_can_be_cancelled(open_window, monkeypatch, tmp_path):
    driver = open_window("planar-2r")
    page, _ = record(driver, [0, 90], [40, 90])
    adjust(driver.context, speed=4.0)
    save_as(driver, monkeypatch, path := tmp_path / "motion.gif")
    page.gif.click()
    with Image.open(path) as gif:
        frames = [np.array(frame.convert("RGB")) for frame in ImageSequence.Iterator(gif)]
    assert len(frames) == 9  # 1.5 s at four times the speed and 20 frames a second
    assert (frames[0] != frames[-1]).any(axis=-1).mean() > 0.01
    assert count_near(frames[0], driver.context.theme.background, 6) > frames[0].size / 6
    assert np.degrees(driver.state.q) == pytest.approx([40, 90])

    saved = path.read_bytes()
    monkeypatch.setattr(QProgressDialog, "wasCanceled", lambda dialog: dialog.value() == 2)
    page.gif.click()
    assert (driver.message, path.read_bytes()) == ("No GIF was saved.", saved)


def test_a_timeline_whose_base_moves_is_played_and_exported(open_window, monkeypatch, tmp_path):
    driver = open_window("planar-2r")
    page, playback = record(driver, SOUTH)
    first = driver.state.robot
    links = np.array([translation(x=0.2), *first.chain.links[1:]])
    second = replace(first, chain=replace(first.chain, links=links), joint_names=("J2", "J1"), dh=None)
    legs = (Leg(first, [0, 0.1], [[0, 0], [1, 2]], "reach"), Leg(second, [0.1, 0.2], [[2, 1], [3, 0]], "follow"))
    playback.play(Timeline(legs), "Walk")
    driver.wait_until(lambda: not playback.playing)
    assert (driver.state.robot, driver.state.q.tolist()) == (second, [3, 0])
    assert not page.editor.isVisible()

    save_as(driver, monkeypatch, tmp_path / "walk.csv")
    page.csv.click()
    rows = np.loadtxt(tmp_path / "walk.csv", delimiter=",", skiprows=1, usecols=(1, 2))
    assert np.radians(rows) == pytest.approx(np.array([[0, 0], [1, 2], [1, 2], [0, 3]]))
    QTest.keyClick(page.slider, Qt.Key.Key_Home)
    assert driver.state.robot is first
    page.back.click()
    driver.settle()
    assert page.editor.isVisible()
    assert playback.timeline is None


def test_a_tab_that_reappears_with_another_arm_does_not_plot_the_old_arm_s_motion(open_window):
    driver = open_window("planar-2r")
    page, playback = record(driver, SOUTH, EAST)
    driver.trigger("tabs-panel")
    driver.context.open_robot(Robot.from_dh(a=[0.5], d=[0], alpha=[0]))
    driver.trigger("tabs-panel")
    assert page.isVisible()
    assert playback.timeline is None
    assert page.clock.text() == ""
