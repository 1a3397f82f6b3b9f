"""What a lecturer would trip over: small screens, the Tab key, and words or views left from the moment before."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import robokin_gui as rk
from robokin_gui.formats.urdf.export import save_urdf
from robokin_gui.kinematics.transforms import pose
from robokin_gui.session import commands
from robokin_gui.session.motion import waypoints
from tests.widgets.driver import count_near


def test_a_small_projector_keeps_present_and_each_status_in_sight(open_window):
    driver = open_window()
    toolbar, table = driver.window.toolbar, driver.window.branches.table
    driver.resize(1024, 768)
    assert toolbar.widgetForAction(driver.context.actions["present"]).isVisible()
    assert table.horizontalScrollBar().maximum() == 0
    assert [column for column in range(9) if not table.isColumnHidden(column)] == [0, 8]
    item = table.topLevelItem(0)
    driver.hover(table.visualItemRect(item).center().toTuple(), table.viewport())
    assert "J2 22.5" in item.toolTip(0)
    driver.resize(1280, 720)
    assert toolbar.widgetForAction(driver.context.actions["orthographic"]).isVisible()
    assert not any(map(table.isColumnHidden, range(9)))


def test_presenting_shows_the_whole_target_panel_as_the_arms_change(open_window):
    driver = open_window("planar-2r")
    driver.trigger("dh-frames")
    driver.trigger("present")
    driver.resize(*driver.window.screen().size().toTuple())  # as a window manager would
    while not driver.state.lesson.step.question:  # a question puts the panels away
        driver.session.show_panels(frozenset({"joints", "target", "branches"}))
        driver.settle()
        driver.settle()  # the column follows the panels' new heights in the next turn of the event loop
        target = driver.window.target
        assert target.visibleRegion().boundingRect().height() == target.height()
        driver.trigger("next-step")


def test_a_new_step_takes_the_arrow_keys_back_from_a_field(open_window):
    driver = open_window("planar-2r")
    driver.trigger("two-elbows")
    driver.trigger("present")
    driver.window.activateWindow()
    assert QTest.qWaitForWindowActive(driver.window)
    driver.window.joints.rows[0].field.setFocus()
    for key in (Qt.Key.Key_PageDown, Qt.Key.Key_Right):
        QTest.keyClick(QApplication.focusWidget(), key)
    assert driver.state.lesson.index == 2


def test_a_change_of_arm_says_where_the_waypoints_went(open_window):
    driver = open_window("planar-2r")
    driver.apply(waypoints.record)
    driver.context.open_robot(rk.load_robot("elbow-3r"))
    driver.settle()
    assert "Undo" in driver.message
    driver.trigger("undo")
    assert len(driver.state.waypoints) == 1


def test_a_line_of_a_note_never_breaks_inside_a_quantity(open_window):
    driver = open_window("planar-2r")
    driver.trigger("dh-frames")
    assert "at x\xa0=\xa0489.3\xa0mm, y" in driver.window.lesson_bar.note.text()


def test_tab_goes_from_left_to_right_and_shows_when_it_is_on_the_view(open_window):
    driver = open_window("planar-2r")
    window = driver.window
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
    assert not driver.view.focus_ring.isVisible()
    window.toolbar.robots.setFocus()
    parts = [window.joints, window.target, window.tool, driver.view, window.branches, window.tabs]
    visited = []
    for _ in range(60):
        QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_Tab)
        if (focused := QApplication.focusWidget()) is window.toolbar.robots:
            break
        visited += [index for index, part in enumerate(parts) if part.isAncestorOf(focused)]
        edge = driver.pixels(driver.view)[:, :1]
        assert (count_near(edge, driver.context.theme.accent) == len(edge)) == (focused is driver.view)
    assert visited == sorted(visited)
    assert set(visited) == set(range(len(parts)))


def test_a_pose_button_keeps_the_arm_in_sight_and_else_leaves_the_camera(open_window):
    driver = open_window("planar-2r")
    camera = driver.view.camera
    driver.trigger("home")
    assert driver.view.camera == camera
    driver.apply(lambda state: commands.set_joints(state, np.radians([170, 20])))
    driver.trigger("frame")
    driver.trigger("zero")
    assert 0 < driver.pixel_of((0.7, 0, 0))[0] < driver.view.width()


def test_a_step_is_framed_alike_from_whichever_pose_it_is_entered(open_window):
    driver, cameras = open_window("planar-2r"), []
    driver.trigger("two-elbows")
    for degrees in (0, 170):
        driver.apply(lambda state, degrees=degrees: commands.set_joint(state, 0, np.radians(degrees)))
        driver.window.lessons.go_to(1)
        driver.settle()
        cameras.append(driver.view.camera)
    assert cameras[0] == cameras[1]


def test_the_readout_beside_the_pointer_goes_with_what_it_told_of(open_window):
    driver = open_window("planar-2r")
    driver.hover(driver.pixel_of(driver.session.snapshot.ghost_frames[0, 2, :3, 3]))
    assert "elbow" in driver.view.hint[0]
    driver.trigger("branches")
    assert driver.view.hint is None


def test_a_target_that_no_branch_reaches_can_be_brought_to_the_tool(open_window):
    driver = open_window("pipe-climber")
    recall = driver.window.branches.recall
    assert not recall.isVisible()
    driver.apply(lambda state: commands.set_target(state, pose(state.target[:3, :3], (0.4, -0.2, 0.1))))
    q = driver.state.q
    assert recall.isVisible()
    recall.click()
    driver.settle()
    assert len(driver.state.solution.rows) == 4
    assert driver.state.q == pytest.approx(q, abs=1e-6)
    assert not recall.isVisible()


def test_a_new_scene_lists_the_branches_as_a_fresh_window_does(open_window):
    driver = open_window()
    fresh = [row.branch.label for row in driver.state.solution.rows]
    driver.trigger("zero")
    driver.trigger("new")
    table = driver.window.branches.table
    assert [table.topLevelItem(index).text(0) for index in range(table.topLevelItemCount())] == fresh


def test_a_lesson_saved_away_from_its_steps_reopens_under_no_step_s_note(open_window, tmp_path):
    driver, path = open_window("planar-2r"), tmp_path / "a.scene.json"
    driver.trigger("two-elbows")
    driver.trigger("next-step")
    driver.apply(lambda state: commands.set_joint(state, 0, 1.0))
    driver.window.documents.save_to(path)
    driver.window.documents.open(path)
    driver.settle()
    assert (driver.state.q[0], driver.state.lesson.step) == (pytest.approx(1.0), None)
    assert "as it was saved" in driver.window.lesson_bar.note.text()
    driver.trigger("next-step")
    assert driver.state.lesson.step.title == "One target, two arms"


def test_a_robot_file_is_recent_once_it_has_opened_and_is_no_unsaved_work(open_window, tmp_path):
    driver, good, bad = open_window("planar-2r"), tmp_path / "good.urdf", tmp_path / "bad.urdf"
    documents = driver.window.documents
    save_urdf(rk.load_robot("elbow-3r"), good)
    bad.write_text("<robot")
    documents.open(bad)
    driver.wait_until(driver.alert)
    assert documents.recent.paths == ()
    documents.open(good)
    driver.wait_until(lambda: len(driver.state.q) == 3)
    assert (documents.recent.paths, driver.context.folder, documents.unsaved) == ((good,), tmp_path, False)
