import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFocusEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robokin_gui import Robot, load_robot
from robokin_gui.formats.native.scene_file import Scene, Step
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.kinematics.transforms import translation
from robokin_gui.session.display import LAYERS
from robokin_gui.session.opening.unsaved import has_unsaved_work
from robokin_gui.widgets.exercise.actions import HARMLESS_ACTIONS
from robokin_gui.widgets.lessons.step_editor import StepEditor

ARM = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])


@pytest.fixture
def driver(open_window):
    """At the first of three questions about a target 500 mm along x, with every layer on."""
    driver = open_window("planar-2r")
    steps = tuple(
        Step(
            ARM,
            np.arctan2([3, -1], [4, 0]),
            translation(0.5),
            layers=frozenset(LAYERS),
            tab="method",
            question=Question(ask),
        )
        for ask in ("solutions", "reach", "table")
    )
    driver.window.documents.open_scene(Scene(steps, "Questions"))
    driver.settle()
    return driver


def fill(driver, *rows):
    for row, texts in enumerate(rows):
        for column, text in enumerate(texts):
            QTest.keyClicks(driver.window.question.grid.fields[row][column], text)


def press(driver, key):
    driver.window.question.buttons[key].click()
    driver.settle()
    return driver.window.question.reply.text()


def test_nothing_gives_the_solutions_away(driver):
    window = driver.window
    assert not any(
        panel.isVisible() for panel in (window.joints, window.target, window.tool, window.branches, window.tabs)
    )
    assert np.linalg.norm(driver.view.snapshot.tool[:3, 3] - (0.5, 0, 0)) > 0.05
    assert set(driver.labels()) <= {"x", "y", "z", "target"}
    assert driver.context.messages.summary.text() == ""
    keys = {action.key for action in driver.context.actions}
    assert keys >= HARMLESS_ACTIONS
    assert {key for key in keys if driver.context.actions[key].isEnabled()} <= HARMLESS_ACTIONS

    press(driver, "solution")
    press(driver, "working")
    assert window.tabs.isVisible()
    assert len(driver.view.snapshot.rows) == 2
    assert driver.context.actions["copy-matrix"].isEnabled()
    window.lesson_bar.question.click()
    driver.settle()
    assert window.question.isVisible()


def test_typed_text_survives_nonsense_other_steps_undo_and_other_units(driver):
    fill(driver, ("37", "-90"), ("-37", "hard"))
    assert driver.session.display.theme == "dark"  # D is its shortcut
    assert "Row 2, column 2: “hard”" in press(driver, "check")
    driver.trigger("next-step")
    driver.trigger("undo")
    driver.trigger("next-step")
    driver.trigger("previous-step")
    driver.trigger("rad")
    assert driver.window.question.grid.cells[:2] == (("37", "-90"), ("-37", "hard"))
    driver.type_into(driver.window.question.grid.fields[1][1], "pi/2")
    assert driver.window.question.reply.text() == "Right: you have both solutions."
    assert not has_unsaved_work(driver.state)


def test_only_the_joints_drive_the_arm(driver):
    driver.trigger("next-step")
    start = driver.state.q
    driver.click(driver.pixel_of(np.array([0.5, 0, 0])))
    QTest.keyClick(driver.view, Qt.Key.Key_Left, Qt.KeyboardModifier.ControlModifier)
    driver.trigger("next-branch")
    assert np.array_equal(driver.state.q, start)
    assert "from the target" in press(driver, "check")
    for row, text in zip(driver.window.question.joints.rows, ("-37", "90"), strict=True):
        driver.type_into(row.field, text)
    driver.trigger("next-step")
    driver.trigger("previous-step")
    assert press(driver, "check").startswith("Right")


def test_a_wrong_table_is_drawn_and_new_numbers_are_no_unsaved_work(driver):
    driver.window.lessons.go_to(2)
    assert {"400 mm", "300 mm", "J1", "J2"} <= set(driver.labels())
    fill(driver, ("q1", "400", "0", "0"), ("q2", "0", "300", "0"))
    assert "Row 1: a and d seem to be swapped" in press(driver, "check")
    assert "your table" in driver.labels()
    press(driver, "new")
    assert "400 mm" not in driver.labels()
    press(driver, "solution")
    press(driver, "working")
    driver.trigger("previous-step")
    assert not has_unsaved_work(driver.state)


def test_check_my_table_leaves_the_view_as_it_was(open_window):
    driver = open_window(ARM)
    before = driver.state.q
    driver.trigger("check-table")
    QApplication.clipboard().setText("a (m), d (m), alpha\n0.45, 0, 0\n0.3, 0, 0")
    driver.window.question.paste.click()
    assert "400 mm would fit there" in press(driver, "check")
    press(driver, "close")
    assert driver.window.tabs.isVisible()
    assert driver.view.snapshot.q is before


def test_a_lecturer_sets_a_question_or_is_told_why_not(open_window):
    driver = open_window(load_robot("franka-panda"))
    driver.trigger("add-step")
    editor = driver.context.service(StepEditor).question

    def choose(words):
        editor.choice.activated.emit(editor.choice.findText(words, Qt.MatchFlag.MatchContains))
        driver.settle()

    choose("all the solutions")
    assert "more joints than the target needs" in editor.refusal.text()
    assert driver.state.lesson.step.question is None
    choose("Drive the arm")
    assert driver.window.question.isVisible()
    choose("No question")
    assert not driver.window.question.isVisible()
    np.testing.assert_allclose(driver.state.q, driver.state.robot.home)


def test_typed_text_survives_undoing_the_way_to_its_question(driver):
    driver.window.lessons.go_to(2)
    fill(driver, ("q1", "0", "400", "0"))
    driver.trigger("undo")
    driver.window.lessons.go_to(2)
    assert driver.window.question.grid.cells[0] == ("q1", "0", "400", "0")


def test_ones_own_table_is_still_there_after_a_look_at_the_arm(open_window):
    driver = open_window(ARM)
    driver.trigger("check-table")
    fill(driver, ("q1", "0", "400", "0"))
    press(driver, "close")
    driver.trigger("random")
    driver.trigger("check-table")
    assert driver.window.question.grid.cells[0] == ("q1", "0", "400", "0")


def test_a_lecturer_writes_several_hints(driver):
    driver.trigger("edit-steps")
    field = driver.context.service(StepEditor).question.hints
    field.insertPlainText("Draw the triangle.\n\nIt has a right angle.")
    QApplication.sendEvent(field, QFocusEvent(QEvent.Type.FocusOut))
    assert driver.state.lesson.step.question.hints == ("Draw the triangle.", "It has a right angle.")
