"""Saving, opening, lessons, presenting and exports, through the real window."""

import csv
import json
import re
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

import robokin_gui as rk
from robokin_gui.formats.native.preferences import load_preferences
from robokin_gui.formats.native.shipped import shipped_files
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.scene.layer import Layer
from robokin_gui.scene.theme import LIGHT
from robokin_gui.session import commands
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.motion import waypoints
from robokin_gui.widgets.lessons.exports import save_picture
from robokin_gui.widgets.lessons.step_editor import StepEditor
from robokin_gui.widgets.shell import launch
from robokin_gui.widgets.shell.home_folder import home_folder
from tests.widgets.driver import count_near


def move_joint(driver, degrees):
    driver.apply(lambda state: commands.set_joint(state, 0, np.radians(degrees)))


def open_file(driver, path):
    driver.context.attempt(lambda: driver.window.documents.open(path))
    driver.settle()


def test_a_saved_scene_opens_whole(open_window, tmp_path):
    first, path = open_window(), tmp_path / "장면.scene.json"
    ball = Obstacle("sphere", (0.5, 0.5, 0.0), (0.125,))
    first.apply(lambda state: commands.choose_branch(state, state.solution.rows[3].slot))
    first.apply(lambda state: replace(state, obstacles=(ball,), waypoints=(state.robot.home, state.q)))
    first.session.show(tab="method", method=MethodSettings("bisection", grid_step=2.0), layers=frozenset({"frames"}))
    first.drag((20, 20), (60, 5))
    assert first.window.documents.unsaved
    assert first.window.documents.save_to(path)
    assert not first.window.documents.unsaved

    second = open_window("planar-2r")
    open_file(second, path)
    assert_allclose(second.state.q, first.state.q, atol=1e-13)
    assert_allclose(second.state.target, first.state.target, atol=1e-13)
    assert_allclose(second.state.waypoints, first.state.waypoints, atol=1e-13)
    assert second.state.solution.active.branch.label == first.state.solution.active.branch.label
    assert (second.state.obstacles, second.session.display) == ((ball,), first.session.display)
    assert second.view.camera.azimuth == pytest.approx(first.view.camera.azimuth)
    assert second.window.documents.recent.paths == (path,)
    assert not second.window.documents.unsaved


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "line"),
        (lambda text: re.sub(r'"version": \d+', '"version": 7', text, count=1), "version 7 needs a newer RoboKin"),
        (
            lambda text: text.replace('"joints": [15, 75]', '"joints": [15, NaN]'),
            "steps[0].joints[1]: expected a number",
        ),
        (lambda text: text.replace('"tab": "workspace"', '"tab": "oven"'), "steps[0].tab: expected one of"),
        (lambda text: text.replace('"tab"', '"settings": {"method": {"row": 0}}, "tab"'), "settings.method: row must"),
    ],
)
def test_a_damaged_scene_is_named_and_leaves_the_open_one_alone(open_window, tmp_path, damage, message):
    driver, path = open_window("planar-2r"), tmp_path / "a.scene.json"
    driver.window.documents.save_to(path)
    path.write_text(damage(path.read_text()))
    move_joint(driver, 40)
    state = driver.state
    open_file(driver, path)
    assert message in driver.alert()
    assert driver.state is state


def test_a_save_that_fails_is_said_and_the_work_stays_unsaved(open_window, tmp_path):
    driver = open_window("planar-2r")
    driver.apply(waypoints.record)
    assert not driver.window.documents.save_to(tmp_path / "no such folder" / "a.scene.json")
    assert "cannot be written" in driver.alert()
    assert driver.window.documents.unsaved


def test_theme_units_and_layout_are_remembered(open_window, monkeypatch):
    monkeypatch.setattr("sys.excepthook", sys.excepthook)  # the window sets its own
    first = launch.open_window(rk.load_robot("planar-2r"))
    launch.make_interactive(first)
    for action in ("light", "cm", "rad"):
        first.context.actions[action].trigger()
    first.panels.set_sizes((340, 598, 340), (400, 240))
    first.close()
    assert load_preferences(home_folder() / "preferences.json").columns == (340, 598, 340)
    second = launch.open_window(rk.load_robot("planar-2r"))
    assert second.session.display == first.session.display
    assert second.panels.sizes()[0] == [340, 598, 340]
    second.close()


def test_two_windows_keep_each_other_s_recent_files(open_window, monkeypatch, tmp_path):
    monkeypatch.setattr("sys.excepthook", sys.excepthook)  # the window sets its own
    windows = {name: open_window("planar-2r").window for name in ("a.scene.json", "b.scene.json")}
    for name, window in windows.items():
        launch.make_interactive(window)
        window.documents.save_to(tmp_path / name)
        window.close()
    assert load_preferences(home_folder() / "preferences.json").recent == tuple(
        str(tmp_path / name) for name in ("b.scene.json", "a.scene.json")
    )


def test_an_unexpected_fault_is_shown_and_logged_and_the_scene_survives(open_window, monkeypatch):
    class Faulty(Layer):
        def draw(self, sketch, stage):
            return stage.no_such_thing

    driver = open_window("planar-2r")
    monkeypatch.setattr("sys.excepthook", sys.excepthook)  # the window sets its own
    launch.make_interactive(driver.window)
    state = driver.state
    driver.view.layers.append(Faulty())
    driver.pixels()
    driver.view.layers.pop()
    driver.settle()
    assert "AttributeError" in driver.alert()
    assert "no_such_thing" in (home_folder() / "robokin.log").read_text()
    assert driver.state is state


def test_a_dropped_file_opens(open_window, tmp_path):
    open_window("elbow-3r").window.documents.save_to(path := tmp_path / "a.scene.json")
    driver, data = open_window("planar-2r"), QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    buttons = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    driver.window.dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, data, *buttons))
    driver.wait_until(lambda: driver.state.robot.name == "Elbow 3R")
    assert driver.window.documents.path == path


def test_a_teacher_builds_edits_reorders_and_saves_a_lesson(open_window, tmp_path):
    driver, markup = open_window("planar-2r"), '<img src="x.png"><b>=1+1</b>'
    for degrees in (10, 20, 30):
        move_joint(driver, degrees)
        driver.trigger("add-step")
    editor = driver.context.service(StepEditor)
    QTest.keyClicks(editor.title, "Last")
    QTest.keyClicks(editor.note, markup)
    editor.buttons["up"].click()
    driver.settle()
    editor.steps.setCurrentRow(0)
    assert np.degrees(driver.state.q[0]) == pytest.approx(10)
    editor.buttons["delete"].click()
    driver.settle()
    note = driver.window.lesson_bar.note
    assert (note.text(), note.textFormat()) == (markup, Qt.TextFormat.PlainText)
    move_joint(driver, 99)
    driver.window.documents.save_to(path := tmp_path / "a.scene.json")
    saved = json.loads(path.read_text())
    assert [(step["joints"][0], step.get("title")) for step in saved["steps"]] == [(30, "Last"), (20, None)]
    assert saved["current"]["joints"][0] == 99
    for _ in range(2):
        driver.trigger("undo")
    assert len(driver.state.lesson.steps) == 3


@pytest.mark.parametrize("name", shipped_files("lessons"))
def test_a_lesson_can_be_given_from_start_to_end_by_keys(open_window, name):
    driver = open_window("planar-2r")
    driver.trigger(name)
    driver.trigger("present")
    driver.window.activateWindow()
    assert QTest.qWaitForWindowActive(driver.window)
    assert driver.window.isFullScreen()
    assert driver.window.lesson_bar.note.fontMetrics().height() > 1.5 * QLabel().fontMetrics().height()
    for index, step in enumerate(driver.state.lesson.steps):
        driver.settle()
        assert driver.window.lesson_bar.note.text().split() == step.note.split()
        assert driver.window.question.isVisible() == bool(step.question)
        if not step.question:
            assert driver.session.display.tab == step.tab
            assert driver.window.tabs.panel(step.tab).isVisible() == ("tabs" in step.panels)
        QTest.keyClick(driver.view, Qt.Key.Key_Right if index % 2 else Qt.Key.Key_PageDown)
    QTest.keyClick(driver.view, Qt.Key.Key_Left)
    assert driver.state.lesson.index == len(driver.state.lesson.steps) - 2
    QTest.keyClick(driver.view, Qt.Key.Key_Escape)
    assert not driver.window.isFullScreen()


def test_pictures_come_in_4k_on_white_or_on_nothing_with_their_labels(open_window, tmp_path):
    driver = open_window("planar-2r")
    driver.apply(lambda state: commands.place_target(state, (0.55, 0.5, 0)))
    driver.trigger("frame")
    save_picture(driver.context, tmp_path / "white.png", (3840, 2160), "white")
    save_picture(driver.context, tmp_path / "clear.png", (1280, 720), "transparent")
    with Image.open(tmp_path / "white.png") as white, Image.open(tmp_path / "clear.png") as clear:
        assert (white.size, white.convert("RGBA").getpixel((3830, 5))) == ((3840, 2160), (255, 255, 255, 255))
        assert count_near(np.array(white.crop((0, 0, 1800, 160))), LIGHT.warning) > 2000  # the "Out of reach" banner
        alpha = np.array(clear)[..., 3]
    assert alpha[5, -5] == 0
    assert (alpha == 255).sum() > 5000


def test_latex_goes_to_the_clipboard(open_window):
    driver = open_window("planar-2r")
    driver.apply(lambda state: commands.set_joints(state, np.radians([0, 90])))
    driver.trigger("latex-tool")
    assert "0 & -1 & 0 & 400" in QApplication.clipboard().text()
    driver.trigger("latex-links")
    assert QApplication.clipboard().text().count(r"\begin{bmatrix}") == 2
    for unit, length in (("mm", "300"), ("in", "11.811")):
        driver.trigger(unit)
        driver.trigger("latex-dh")
        assert length in QApplication.clipboard().text()


def test_the_branch_table_exports_with_names_that_stay_text(open_window, tmp_path, monkeypatch):
    driver = open_window(replace(rk.load_robot("planar-2r"), joint_names=("=cmd()", "J2")))
    driver.apply(lambda state: commands.set_joints(state, np.radians([0, 90])))
    monkeypatch.setattr(driver.context, "ask_save_path", lambda *_: tmp_path / "b.csv")
    driver.trigger("export-branches")
    with (tmp_path / "b.csv").open(encoding="utf-8-sig") as file:
        header, *rows = csv.reader(file)
    assert header[:3] == ["branch", "'=cmd() (deg)", "J2 (deg)"]
    assert {row[0]: float(row[2]) for row in rows} == {"elbow down": 90, "elbow up": -90}
