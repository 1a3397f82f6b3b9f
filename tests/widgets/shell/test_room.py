"""The view gets the room: panels can be hidden, the table is as high as its rows, and a step names its panels."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from robokin_gui.formats.native.preferences import load_preferences
from robokin_gui.formats.native.presets import DEFAULT_PRESET, load_preset
from robokin_gui.formats.native.shipped import shipped_files
from robokin_gui.session import commands
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.panels import ALL_PANELS
from robokin_gui.session.swing import SWING_SECONDS
from robokin_gui.widgets.lessons.step_editor import StepEditor
from robokin_gui.widgets.shell import launch

KEPT = Path(__file__).parents[2] / "formats" / "native" / "kept"


def visible_panels(driver):
    return {panel for panel in ALL_PANELS if getattr(driver.window, panel).isVisible()}


def view_share(driver):
    driver.settle()
    return driver.view.width() * driver.view.height() / (driver.window.width() * driver.window.height())


def present(driver):
    driver.trigger("present")
    driver.resize(*driver.window.screen().size().toTuple())  # as a window manager would


def test_hidden_panels_give_their_room_to_the_view_and_come_back_as_they_were(open_window):
    driver = open_window("planar-2r")
    before = driver.view.size()
    driver.trigger("tabs-panel")
    assert visible_panels(driver) == ALL_PANELS - {"tabs"}
    assert driver.view.width() == before.width() + 335
    driver.trigger("view-alone")
    assert visible_panels(driver) == set()
    assert driver.view.size() == driver.window.centralWidget().size()
    driver.trigger("view-alone")
    assert visible_panels(driver) == ALL_PANELS - {"tabs"}
    driver.trigger("robot-tab")
    assert visible_panels(driver) == ALL_PANELS
    assert driver.view.size() == before


def test_presenting_leaves_the_ordinary_window_as_it_was(open_window):
    driver = open_window("planar-2r")
    driver.trigger("tool-panel")
    before = driver.view.size()
    present(driver)
    assert visible_panels(driver) == set()
    driver.trigger("joints-panel")
    assert visible_panels(driver) == {"joints"}
    driver.trigger("present")
    driver.resize(1280, 720)
    assert visible_panels(driver) == ALL_PANELS - {"tool"}
    assert driver.view.size() == before


@pytest.mark.parametrize(("preset", "rows"), [("planar-2r", 2), ("fanuc-arc-mate", 6), ("puma-560", 8)])
def test_the_table_shows_all_its_rows_and_has_no_room_for_another(open_window, preset, rows):
    table = open_window(preset).window.branches.table
    assert table.topLevelItemCount() == rows
    assert 0 <= table.viewport().height() - rows * table.sizeHintForRow(0) < table.sizeHintForRow(0)


def test_the_view_does_not_jump_when_branches_go(open_window):
    driver = open_window("puma-560")
    before = driver.view.size()
    driver.apply(lambda state: commands.place_target(state, np.array([5.0, 0, 0])))
    assert not driver.state.solution.rows
    assert driver.view.size() == before


def test_each_step_of_each_lesson_leaves_the_view_its_share_of_the_screen(open_window):
    driver = open_window("planar-2r")
    present(driver)
    for name in shipped_files("lessons"):
        driver.trigger(name)
        for step in driver.state.lesson.steps:
            assert visible_panels(driver) == (set() if step.question else step.panels)
            assert view_share(driver) >= (0.5 if step.panels or step.question else 0.7)
            driver.trigger("next-step")


@pytest.mark.parametrize("note", ["word " * 180, "line\n" * 20])
def test_nor_do_a_long_note_and_every_panel_take_it(open_window, note):
    driver = open_window("fanuc-arc-mate")
    driver.window.lessons.add_view()
    driver.window.lessons.edit(lambda lesson: lesson.with_step(replace(lesson.step, note=note)), "Edit")
    present(driver)
    assert view_share(driver) >= 0.7
    driver.session.show_panels(ALL_PANELS)
    assert view_share(driver) >= 0.5


def test_the_panels_that_a_step_is_given_are_saved_and_presented(open_window, tmp_path):
    driver = open_window("planar-2r")
    driver.trigger("add-step")
    editor = driver.context.service(StepEditor)
    for panel in ("joints", "branches"):
        editor.panel_boxes[panel].click()
        driver.settle()
    editor.dialog.close()
    path = tmp_path / "mine.scene.json"
    driver.window.documents.save_to(path)
    assert json.loads(path.read_text(encoding="utf-8"))["steps"][0]["panels"] == ["branches", "joints"]

    other = open_window("scara")
    other.window.documents.open(path)
    present(other)
    assert visible_panels(other) == {"joints", "branches"}


def test_preferences_of_either_version_say_which_panels_are_hidden():
    assert load_preferences(KEPT / "preferences-1.json").hidden_panels == ()
    assert load_preferences(KEPT / "preferences-2.json").hidden_panels == ("tabs", "tool")


def test_the_camera_eases_to_the_next_step(open_window):
    driver = open_window("puma-560")
    for azimuth in (0.0, 80.0):
        driver.view.set_camera(replace(driver.view.camera, azimuth=azimuth))
        driver.window.lessons.add_view()
    driver.window.lessons.go_to(0)
    assert driver.view.camera.azimuth == 0  # what a save would keep
    began = driver.session.snapshot.swing.began
    seen = []
    for fraction in (0, 0.5, 1.01):
        driver.session.advance(began + fraction * SWING_SECONDS)
        driver.view.show_snapshot(driver.session.snapshot)
        seen.append(driver.view.stage.projection.camera.azimuth)
    assert seen == pytest.approx([80, 40, 0])


def test_the_first_screen_has_the_workspace_four_branches_and_one_broken_limit(open_window):
    window = launch.open_window(load_preset(DEFAULT_PRESET), first_screen=True)
    snapshot = window.session.snapshot
    window.close()
    assert snapshot.shows("workspace")
    assert len(snapshot.ghosts) == 3
    lower, upper = snapshot.robot.limits.T
    assert ((snapshot.ghost_q < lower) | (snapshot.ghost_q > upper)).sum() == 1


def test_what_was_framed_stays_in_view_when_the_view_gets_narrower(open_window):
    driver = open_window("planar-2r", panels=frozenset())
    driver.apply(lambda state: commands.set_joint(state, 0, 0.0))
    driver.apply(lambda state: commands.set_joint(state, 1, 0.1))
    driver.view.frame_scene()
    driver.trigger("view-alone")
    columns = driver.pixel_of(driver.session.snapshot.frames[:, :3, 3])[:, 0]
    assert 0 < columns.min() < columns.max() < driver.view.width() < 700


def test_a_choice_of_panels_that_was_undone_is_not_presented(open_window):
    driver = open_window("planar-2r")
    driver.trigger("add-step")
    editor = driver.context.service(StepEditor)
    editor.panel_boxes["joints"].click()
    editor.dialog.close()
    driver.trigger("undo")
    present(driver)
    assert visible_panels(driver) == set()


def test_a_closed_form_s_figure_is_drawn_without_its_tab(open_window):
    puma = load_preset("puma-560")
    robot = replace(puma, chain=replace(puma.chain))  # a chain for which nothing has been derived
    driver = open_window(robot, panels=frozenset(), tab="method", method=MethodSettings("algebraic", step=2))
    driver.wait_for_jobs()
    assert "wrist centre" in driver.labels()
