"""No order of opening, saving, undoing and quitting loses work without a question."""

import json
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import robokin_gui as rk
from robokin_gui.formats.native.robot_file import save_robot_file
from robokin_gui.kinematics import editing
from robokin_gui.session import commands
from robokin_gui.session.motion import obstacles, waypoints
from robokin_gui.session.motion.textbook_picture import textbook_picture
from robokin_gui.widgets.opening.recovery import Recovery
from robokin_gui.widgets.shell.home_folder import home_folder
from tests.formats.urdf.samples import EXAMPLES
from tests.widgets.driver import answering


@pytest.fixture
def driver(open_window):
    return open_window("planar-2r")


@pytest.fixture
def robot_file(tmp_path):
    path = tmp_path / "mine.robot.json"
    save_robot_file(replace(rk.load_robot("planar-2r"), name="Mine"), path)
    return path


def set_length(driver, metres):
    driver.apply(lambda state: commands.edit_robot(state, editing.set_parameter(state.robot, 0, "a", metres)))


def length_in(path):
    return rk.load_robot(path).dh.a[0]


def choose(driver, name):
    robots = driver.window.toolbar.robots
    robots.setCurrentIndex(robots.findText(name))
    robots.activated.emit(robots.currentIndex())
    driver.wait_for_jobs()


def open_file(driver, path):
    driver.window.documents.open(path)
    driver.wait_for_jobs()


def save_in(driver, folder):
    """The file dialog accepts its own suggestion."""
    driver.context.ask_save_path = lambda _title, name, _filters: folder / name


def show_textbook_picture(driver):
    driver.tab("motion").obstacles.textbook.click()
    driver.settle()


def crash(driver):
    """Leave the recovery copies as a process does that has died: with no lock that is alive."""
    driver.context.service(Recovery).write_copies()
    for path in list(home_folder().glob("unsaved-*")):
        if path.suffix != ".lock":
            path.rename(path.with_name(path.name.replace("unsaved-", "unsaved-dead-")))


def restore(driver):
    with answering("Restore") as questions:
        driver.context.service(Recovery).offer()
    driver.settle()
    return questions[0]


def test_exploring_presets_and_lessons_leads_to_no_question(driver):
    with answering():
        driver.trigger("random")
        driver.apply(lambda state: commands.set_clamp(state, True))
        choose(driver, "Elbow 3R")
        driver.trigger("two-elbows")
        driver.trigger("random")
        show_textbook_picture(driver)
        driver.trigger("next-step")
        driver.trigger("new")
        show_textbook_picture(driver)
        show_textbook_picture(driver)
        driver.trigger("undo")
        assert driver.window.close()


def test_choosing_a_preset_asks_about_an_edited_arm(driver, tmp_path):
    set_length(driver, 0.5)
    with answering("Cancel"):
        choose(driver, "Elbow 3R")
    assert (driver.state.robot.dh.a[0], driver.window.toolbar.robots.currentText()) == (0.5, "Planar 2R")
    save_in(driver, tmp_path)
    with answering("Save"):
        choose(driver, "Elbow 3R")
        assert driver.window.close()
    assert length_in(tmp_path / "Planar 2R.robot.json") == 0.5


def test_a_new_scene_keeps_the_arm_unsaved_and_asks_about_the_rest(driver):
    set_length(driver, 0.5)
    with answering():
        driver.trigger("new")
    driver.apply(waypoints.record)
    with answering("Discard", "Cancel"):
        driver.trigger("new")
        assert not driver.window.close()
    assert (driver.state.robot.dh.a[0], driver.state.waypoints) == (0.5, ())


def test_an_arm_stays_unsaved_when_the_step_that_held_it_is_discarded(driver):
    driver.trigger("two-elbows")
    set_length(driver, 0.5)
    driver.window.lessons.add_view()
    with answering("Discard"):
        driver.trigger("new")
    assert (driver.state.robot.dh.a[0], driver.window.documents.unsaved) == (0.5, True)


def test_save_follows_the_document_through_presets_undo_and_redo(driver, tmp_path):
    scene = tmp_path / "a.scene.json"
    driver.apply(waypoints.record)
    driver.window.documents.save_to(scene)
    as_saved = scene.read_bytes()
    save_in(driver, tmp_path)
    choose(driver, "Elbow 3R")
    driver.trigger("save")
    assert scene.read_bytes() == as_saved
    driver.trigger("undo")
    assert driver.window.documents.path == scene
    driver.trigger("redo")
    assert driver.window.documents.path == tmp_path / "Elbow 3R.scene.json"


def test_save_writes_an_opened_robot_file_and_asks_where_its_waypoints_go(driver, robot_file, tmp_path):
    open_file(driver, robot_file)
    set_length(driver, 0.5)
    driver.trigger("save")
    assert json.loads(robot_file.read_text())["axes"][0]["a"] == 0.5
    assert not driver.window.documents.unsaved
    driver.apply(waypoints.record)
    save_in(driver, tmp_path)
    driver.trigger("save")
    assert len(json.loads((tmp_path / "Mine.scene.json").read_text())["steps"][0]["waypoints"]) == 1


def test_another_arm_in_a_lesson_is_never_written_to_the_first_one_s_file(driver, robot_file, tmp_path):
    open_file(driver, robot_file)
    driver.window.lessons.add_view()
    choose(driver, "Elbow 3R")
    save_in(driver, tmp_path)
    driver.trigger("save")
    assert rk.load_robot(robot_file).name == rk.load_robot(tmp_path / "Untitled lesson.scene.json").name == "Mine"


def test_save_takes_the_name_that_is_still_being_typed(driver, robot_file):
    open_file(driver, robot_file)
    name = driver.tab("robot").name
    driver.window.activateWindow()
    assert QTest.qWaitForWindowActive(driver.window)
    name.setFocus()
    name.selectAll()
    QTest.keyClicks(name, "Ours")
    driver.trigger("save")
    assert rk.load_robot(robot_file).name == "Ours"


def test_a_switch_is_a_change_to_a_saved_scene(driver, tmp_path):
    driver.window.documents.save_to(tmp_path / "a.scene.json")
    for switch in (commands.set_position_only, commands.set_clamp, commands.set_hold):
        driver.apply(lambda state, switch=switch: switch(state, True))
        assert driver.window.documents.unsaved, switch
        driver.trigger("undo")
        assert not driver.window.documents.unsaved


@pytest.mark.parametrize("is_lesson", [False, True])
def test_the_solid_floor_is_a_change_to_a_saved_scene(driver, tmp_path, is_lesson):
    documents = driver.window.documents
    if is_lesson:
        driver.window.lessons.add_view()
    documents.save_to(path := tmp_path / "a.scene.json")
    for solid_floor in (True, False, True):
        driver.apply(lambda state, solid=solid_floor: commands.set_solid_floor(state, solid))
        assert documents.unsaved == solid_floor
    with answering("Save"):
        driver.trigger("new")
    assert not driver.session.state.solid_floor
    open_file(driver, path)
    assert (driver.session.state.solid_floor, documents.unsaved) == (True, False)


def test_the_textbook_picture_asks_about_one_s_obstacles_and_leaves_their_file_alone(driver, tmp_path):
    driver.window.documents.save_to(path := tmp_path / "a.scene.json")
    driver.apply(lambda state: obstacles.add(state, "box"))
    with answering("Cancel"):
        show_textbook_picture(driver)
    assert [obstacle.shape for obstacle in driver.state.obstacles] == ["box"]
    with answering("Save"):
        show_textbook_picture(driver)
    save_in(driver, tmp_path)
    driver.trigger("save")
    assert '"box"' in path.read_text()


def test_the_textbook_picture_keeps_an_edited_arm_unsaved_and_asks_about_it_once(driver):
    set_length(driver, 0.5)
    with answering():
        show_textbook_picture(driver)
    assert driver.state.robot.dh.a[0] == 0.5
    with answering("Discard"):
        assert driver.window.close()


def test_the_textbook_picture_sets_aside_one_s_obstacles_in_a_lesson(driver):
    driver.window.lessons.add_view()
    driver.apply(lambda state: obstacles.add(state, "box"))
    with answering():
        show_textbook_picture(driver)
    (view,) = driver.state.lesson.set_aside
    assert (view.obstacles[0].shape, len(driver.state.lesson.steps)) == ("box", 1)


def test_two_windows_on_one_file_ask_before_one_overwrites_the_other(open_window, robot_file):
    first, second = open_window("planar-2r"), open_window("planar-2r")
    for window, metres in ((first, 0.5), (second, 0.6)):
        open_file(window, robot_file)
        set_length(window, metres)
    first.trigger("save")
    with answering("Cancel"):
        second.trigger("save")
    assert length_in(robot_file) == 0.5
    with answering("Overwrite", "Cancel") as questions:
        second.trigger("save")
        assert not first.window.close()
    assert length_in(robot_file) == 0.6
    assert "since you saved it" in questions[1]


def test_a_file_that_has_gone_is_offered_to_be_saved_again(driver, robot_file):
    open_file(driver, robot_file)
    robot_file.unlink()
    with answering("Save"):
        assert driver.window.close()
    assert rk.load_robot(robot_file).name == "Mine"


@pytest.mark.parametrize("action", ["save-robot", "save-as"])
def test_reopening_the_open_file_shows_what_was_just_saved_in_it(driver, tmp_path, action):
    save_in(driver, tmp_path)
    driver.trigger(action)
    set_length(driver, 0.5)
    with answering("Save"):
        open_file(driver, driver.window.documents.path)
    assert (driver.state.robot.dh.a[0], driver.window.documents.unsaved) == (0.5, False)


def test_a_pasted_arm_that_undo_leaves_behind_is_asked_about_on_quitting(driver, tmp_path):
    def accept_preview():
        if QApplication.activeModalWidget():
            QApplication.activeModalWidget().accept()

    timer = QTimer(interval=5, timeout=accept_preview)
    timer.start()
    QApplication.clipboard().setText("a (mm),d (mm),alpha (deg)\n123,0,0\n200,0,0\n")
    driver.trigger("paste-table")
    driver.wait_for_jobs()
    timer.stop()
    driver.trigger("undo")
    assert "Redo" in driver.message
    save_in(driver, tmp_path)
    with answering("Save"):
        assert driver.window.close()
    assert length_in(tmp_path / "Pasted arm.robot.json") == 0.123


def test_a_command_that_brings_its_own_arm_leaves_the_file_and_the_edits_safe(driver, robot_file):
    open_file(driver, robot_file)
    driver.apply(lambda state: commands.edit_robot(state, editing.remove_joint(state.robot, 1)))
    driver.apply(textbook_picture)
    assert (driver.state.robot.name, driver.window.documents.path) == ("Planar 2R", None)
    with answering("Discard", "Cancel") as questions:
        assert not driver.window.close()
    assert "mine.robot.json" in questions[1]


def test_another_tip_asks_before_it_drops_the_arm_s_edits(driver):
    open_file(driver, EXAMPLES / "desk-arm.urdf")
    opener = driver.window.opener
    description = opener.description_of(driver.state)
    with answering():
        opener.choose_tip(description, "forearm")
    assert not driver.window.documents.unsaved
    driver.apply(lambda state: commands.edit_robot(state, editing.set_limits(state.robot, 0, -1, 1)))
    with answering("Cancel"):
        opener.choose_tip(description, "tool0")
    assert driver.state.robot.limits[0].tolist() == [-1, 1]


def test_another_tip_keeps_the_waypoints(driver):
    open_file(driver, EXAMPLES / "desk-arm.urdf")
    driver.trigger("random")
    driver.apply(waypoints.record)
    (recorded,) = driver.state.waypoints
    opener = driver.window.opener
    opener.choose_tip(opener.description_of(driver.state), "forearm")
    assert len(driver.state.q) < len(recorded)
    assert np.array_equal(driver.state.waypoints, [recorded[: len(driver.state.q)]])


def test_work_in_a_lesson_s_view_is_set_aside_when_the_step_changes(driver, tmp_path):
    driver.trigger("two-elbows")
    count = len(driver.state.lesson.steps)
    set_length(driver, 0.5)
    driver.trigger("present")
    with answering():
        driver.trigger("next-step")
    assert not driver.window.lesson_bar.keep.isVisible()
    with answering("Cancel"):
        assert not driver.window.close()
    assert not driver.window.isFullScreen()
    assert driver.window.lesson_bar.keep.isVisible()
    driver.window.lesson_bar.discard.click()
    assert not driver.window.documents.unsaved
    driver.trigger("undo")
    driver.window.documents.save_to(tmp_path / "a.scene.json")
    assert json.loads((tmp_path / "a.scene.json").read_text())["steps"][count]["robot"]["axes"][0]["a"] == 0.5
    assert (len(driver.state.lesson.steps), driver.window.documents.unsaved) == (count + 1, False)


def test_each_unsaved_document_is_offered_back_after_a_crash(open_window):
    crashed = open_window("planar-2r")
    set_length(crashed, 0.5)
    crashed.context.open_robot(rk.load_robot("elbow-3r"))
    set_length(crashed, 0.6)
    crashed.context.service(Recovery).write_copies()
    survivors = [open_window("scara"), open_window("scara")]
    with answering():  # their owner is alive
        survivors[0].context.service(Recovery).offer()
    crash(crashed)
    for survivor in survivors:
        with answering("Restore", "Cancel"):
            survivor.context.service(Recovery).offer()
            assert not survivor.window.close()
    assert {survivor.state.robot.dh.a[0] for survivor in survivors} == {0.5, 0.6}
    assert len(list(home_folder().glob("*.scene.json"))) == 2  # a second crash would lose nothing either


@pytest.mark.parametrize(
    ("action", "name"), [("save-robot", "Planar 2R.robot.json"), ("save-as", "Planar 2R.scene.json")]
)
def test_recovered_work_is_saved_in_the_file_that_it_had(open_window, driver, tmp_path, action, name):
    save_in(driver, tmp_path)
    driver.trigger(action)
    set_length(driver, 0.5)
    crash(driver)
    survivor = open_window("scara")
    assert name in restore(survivor)
    assert (survivor.window.documents.path, survivor.window.documents.unsaved) == (tmp_path / name, True)
    with answering():
        survivor.trigger("save")
    assert (length_in(tmp_path / name), survivor.window.documents.unsaved) == (0.5, False)
    survivor.context.service(Recovery).write_copies()
    assert not list(home_folder().glob("unsaved-dead*"))


def test_recovered_work_does_not_overwrite_what_was_saved_since_the_crash(open_window, driver, robot_file):
    open_file(driver, robot_file)
    set_length(driver, 0.5)
    crash(driver)
    save_robot_file(editing.set_parameter(driver.state.robot, 0, "a", 0.7), robot_file)
    survivor = open_window("scara")
    restore(survivor)
    with answering("Cancel"):
        survivor.trigger("save")
    assert length_in(robot_file) == 0.7


def test_a_recovered_lesson_never_writes_its_first_arm_to_another_arm_s_file(open_window, driver, robot_file, tmp_path):
    driver.window.lessons.add_view()
    open_file(driver, robot_file)
    driver.window.lessons.add_view()
    crash(driver)
    survivor = open_window("scara")
    restore(survivor)
    save_in(survivor, tmp_path)
    survivor.trigger("save")
    assert (rk.load_robot(robot_file).name, survivor.window.documents.unsaved) == ("Mine", False)


def test_work_comes_back_without_its_file_if_the_note_of_its_origin_is_damaged(open_window, driver, robot_file):
    open_file(driver, robot_file)
    set_length(driver, 0.5)
    crash(driver)
    next(home_folder().glob("*.origin")).write_text("{")
    survivor = open_window("scara")
    restore(survivor)
    documents = survivor.window.documents
    assert (survivor.state.robot.dh.a[0], documents.path, documents.unsaved) == (0.5, None, True)


def test_a_damaged_recovery_copy_is_named_once_and_kept(driver):
    (home_folder() / "unsaved-dead.scene.json").write_text("{")
    for expected in (True, False):
        driver.context.service(Recovery).offer()
        assert bool(driver.alert()) == expected
    assert len(list(home_folder().glob("*.scene.json"))) == 1


def test_a_new_robot_has_the_joints_asked_for_and_nothing_of_the_last_arm(open_window):
    def fill_in():
        dialog = QApplication.activeModalWidget()
        dialog.joints.clear()
        QTest.keyClicks(dialog.joints, "rxPR")
        dialog.convention.show_key("modified")
        dialog.begin.click()

    driver = open_window("pipe-climber")
    QTimer.singleShot(0, fill_in)
    driver.trigger("new-robot")
    robot = driver.state.robot
    assert (robot.chain.prismatic.tolist(), robot.dh.modified) == ([False, True, False], True)
    assert (robot.name, robot.description, robot.notes, robot.look.mount) == ("My robot", "", (), "pedestal")
    assert np.array_equal(robot.dh.tool, np.eye(4))
    assert driver.session.display.tab == "robot"


def test_one_s_own_arms_are_in_the_robot_list_until_their_files_are_gone(driver, robot_file, tmp_path):
    robots = driver.window.toolbar.robots
    open_file(driver, robot_file)
    choose(driver, "Elbow 3R")
    for number in range(9):
        driver.window.documents.save_to(tmp_path / f"{number}.scene.json")
    choose(driver, "mine")
    assert (driver.state.robot.name, robots.currentText(), robots.findText("8.scene.json")) == ("Mine", "mine", -1)
    choose(driver, "Elbow 3R")
    robot_file.unlink()
    choose(driver, "mine")
    assert "no such file" in driver.alert()
    assert (robots.findText("mine"), robots.currentText()) == (-1, "Elbow 3R")
