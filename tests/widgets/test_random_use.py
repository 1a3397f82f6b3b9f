"""A seeded random user. ROBOKIN_RANDOM_ACTIONS and ROBOKIN_RANDOM_SEED set how long and which."""

import json
import os
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QMessageBox,
    QScrollBar,
    QWidget,
)

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.formats.native.robot_file import file_scale
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.session.display import TABS
from robokin_gui.session.robot.fields import install
from robokin_gui.widgets.controls.slider import BandSlider
from robokin_gui.widgets.lessons.step_editor import StepEditor
from robokin_gui.widgets.opening.new_robot import NewRobotDialog
from robokin_gui.widgets.opening.table_preview.dialog import TablePreview
from robokin_gui.widgets.opening.unsaved_work import UnsavedWork
from robokin_gui.widgets.shell import action_table
from tests.widgets.ledger import Ledger

ACTIONS = int(os.environ.get("ROBOKIN_RANDOM_ACTIONS", "450"))
SEED = int(os.environ.get("ROBOKIN_RANDOM_SEED", "0"))
EXAMPLES = sorted(path for path in (Path(__file__).parents[2] / "assets" / "examples").iterdir() if path.is_file())
TYPED = ("0", "90", "-90", "180", "45,5", "250", "-1200", "1e6", "1e-7", "pi/2", "nan", "x", "<b>")
ANGLES = ("0", "-90", "90", "30", "-45.5", "180", "12.345")
ARMS_WITH_SWITCHES = ("desk-arm-4", "desk-arm-5", "pipe-climber", "scara", "franka-panda")
KEYS = (Qt.Key.Key_Left, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Return, Qt.Key.Key_Space, Qt.Key.Key_End)


class User:
    def __init__(self, driver, folder, seed):
        self.driver, self.folder, self.random = driver, folder, random.Random(seed)
        self.ledger = Ledger(driver, folder)
        self.weights = {
            self.drag_slider: 6,
            self.click_view: 5,
            self.drag_target: 5,
            self.drag_view: 2,
            self.type_number: 5,
            self.type_angle: 3,
            self.flip_target_switch: 3,
            self.press_button: 10,
            self.pick_from_list: 4,
            self.poke_anything: 6,
            self.trigger_action: 6,
            self.open_tab: 4,
            self.change_robot: 2,
            self.undo_or_redo: 3,
            self.save_and_open: 1,
            self.open_example: 0.4,
            self.make_work: 3,
            self.set_question: 1,
            self.work_on_question: 5,
        }

    def act(self):
        (action,) = self.random.choices(list(self.weights), list(self.weights.values()))
        action()
        self.dismiss_dialog()
        self.driver.wait_until(lambda: not self.driver.window.opener.activity.busy)
        self.ledger.check()
        return action.__name__

    def control(self, *kinds):
        found = [w for kind in kinds for w in self.driver.window.findChildren(kind) if w.isVisible() and w.isEnabled()]
        found = [widget for widget in found if not isinstance(widget, QScrollBar)]
        return self.random.choice(found) if found else None

    def point_in(self, widget):
        return self.random.uniform(0, widget.width()), self.random.uniform(0, widget.height())

    def drag_slider(self):
        if slider := self.control(BandSlider):
            self.driver.drag(self.point_in(slider), self.point_in(slider), slider, steps=2)

    def click_view(self):
        self.driver.hover(at := self.point_in(self.driver.view))
        self.driver.click(at)

    def drag_target(self):
        at = np.nan_to_num(self.driver.pixel_of(self.driver.state.target[:3, 3])).clip(-1e4, 1e4)
        start = np.add(at, self.random.choice([(0, 0), (0, -60), (44, 0)]))
        self.driver.drag(start, np.add(start, [self.random.gauss(0, 40) for _ in "xy"]), steps=3)

    def drag_view(self):
        view, button = self.driver.view, self.random.choice([Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton])
        self.driver.drag(self.point_in(view), self.point_in(view), steps=2, button=button)

    def type_number(self):
        if field := self.control(QAbstractSpinBox, QLineEdit):
            self.driver.type_into(field, self.random.choice(TYPED))

    def type_angle(self):
        """Into the orientation's fields, which are a pitch and a roll on a desk arm."""
        fields = [field for field in self.driver.window.target.orientation.fields if field.isVisible()]
        if fields:
            self.driver.type_into(self.random.choice(fields), self.random.choice(ANGLES))

    def flip_target_switch(self):
        target = self.driver.window.target
        switches = (target.full_pose, target.keep_orientation, self.driver.window.branches.self_motion.lock)
        if shown := [switch for switch in switches if switch.isVisible()]:
            self.random.choice(shown).click()

    def press_button(self):
        if button := self.control(QAbstractButton):
            button.click()

    def pick_from_list(self):
        widget = self.control(QComboBox, QAbstractItemView)
        if isinstance(widget, QComboBox) and widget.count():
            widget.setCurrentIndex(self.random.randrange(widget.count()))
            widget.activated.emit(widget.currentIndex())
        elif isinstance(widget, QAbstractItemView):
            self.driver.click(self.point_in(widget.viewport()), widget.viewport())

    def poke_anything(self):
        tab = self.driver.window.tabs.currentWidget()
        widgets = [
            w for w in tab.findChildren(QWidget) if w.isVisible() and not isinstance(w, QComboBox | QAbstractSlider)
        ]
        if widgets:
            widget = self.random.choice(widgets)
            QTest.keyClick(widget, self.random.choice(KEYS))
            self.driver.drag(self.point_in(widget), self.point_in(widget), widget, steps=2)

    def trigger_action(self):
        self.driver.context.actions[
            self.random.choice([a.key for a in self.driver.context.actions if a.key != "quit"])
        ].trigger()

    def open_tab(self):
        self.driver.trigger(f"{self.random.choice(TABS)}-tab")

    def change_robot(self):
        names = self.random.choice([preset_names(), ARMS_WITH_SWITCHES])
        self.driver.context.open_robot(load_preset(self.random.choice(names)))

    def undo_or_redo(self):
        self.driver.context.actions[self.random.choice(["undo", "undo", "redo"])].trigger()

    def save_and_open(self):
        documents, path = self.driver.window.documents, self.new_path(".scene.json")
        assert documents.save_to(path)
        before = self.driver.state  # views that were set aside are steps now
        at_a_step = before.lesson.steps and "current" not in json.loads(path.read_text(encoding="utf-8"))
        documents.open(path)
        if at_a_step:  # a lesson opens at its start
            self.driver.window.lessons.go_to(before.lesson.index)
        after = self.driver.session.state
        assert len(after.lesson.steps) == len(before.lesson.steps)
        if before.open_attempt:  # the work on a question is not saved
            return
        np.testing.assert_allclose(
            after.robot.fk(after.q), before.robot.fk(before.q), atol=1e-6 * before.robot.chain.size
        )

    def open_example(self):
        self.driver.context.attempt(lambda: self.driver.window.documents.open(self.random.choice(EXAMPLES)))

    def make_work(self):
        mark, state, lessons = self.ledger.new_mark(), self.driver.state, self.driver.window.lessons
        kind = self.random.choice(["arm", "arm", "obstacle", "waypoint", "waypoint", "step"])
        if kind == "arm":
            self.driver.apply(install(editing.rename_joint(state.robot, 0, mark)))
        elif kind == "obstacle":
            ball = Obstacle("sphere", (1, 1, 1), (float(mark),))
            self.driver.apply(lambda state: replace(state, obstacles=(*state.obstacles, ball)))
        elif kind == "waypoint":
            q = float(mark) / file_scale(state.robot.chain)
            self.driver.apply(lambda state: replace(state, waypoints=(*state.waypoints, q)))
        else:
            lessons.edit(lambda lesson: lesson.with_added(replace(lessons.view_as_step(), note=mark)), "Add step")

    def set_question(self):
        lessons = self.driver.window.lessons
        if lessons.lesson.step is None:
            lessons.add_view()
        choice = self.driver.context.service(StepEditor).question.choice
        choice.activated.emit(self.random.randrange(choice.count()))

    def work_on_question(self):
        panel = self.driver.window.question
        if not panel.isVisible():
            return
        if panel.grid.isVisible():
            for field in (field for row in panel.grid.fields for field in row):
                field.setText(self.random.choice(ANGLES))
            panel.grid.edited.emit()
        panel.buttons["check"].click()
        self.random.choice([button for button in panel.buttons.values() if button.isVisible()]).click()

    def new_path(self, suffix):
        """The file dialog asks before it overwrites, so a new name stands for all that it can answer."""
        return self.folder / f"{len(list(self.folder.iterdir()))}{suffix}"

    def dismiss_dialog(self):
        if popup := QApplication.activePopupWidget():
            popup.close()
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            assert "Something went wrong" not in dialog.text(), dialog.text()
            button = self.random.choice(dialog.buttons())
            is_discard = button is dialog.button(QMessageBox.StandardButton.Discard)
            self.ledger.answers.append("Discard" if is_discard else button.text().replace("&", ""))
            button.click()
        elif isinstance(dialog, NewRobotDialog) or (
            isinstance(dialog, TablePreview) and dialog.open_button.isEnabled()
        ):
            dialog.accept()
        elif isinstance(dialog, QDialog):
            dialog.reject()

    def quit(self, close):
        has_quit = close()
        self.ledger.check(quitting=True, has_quit=has_quit)
        return has_quit


class Author(User):
    """Makes work, and does all that could lose it."""

    def __init__(self, driver, folder, seed):
        super().__init__(driver, folder, seed)
        self.weights = {
            self.make_work: 9,
            self.use_menus: 9,
            self.undo_or_redo: 7,
            self.choose_robot: 3,
            self.drop_file: 3,
            self.change_file_on_disk: 2,
            self.paste_table: 1,
            self.show_textbook_picture: 0.5,
            self.try_to_quit: 2,
        }

    def use_menus(self):
        keys = ["new", "new", "new-robot", "save", "save", "save", "save-as", "save-robot", "two-elbows", "next-step"]
        self.driver.trigger(self.random.choice([*keys, "previous-step"]))

    def choose_robot(self):
        robots = self.driver.window.toolbar.robots
        robots.activated.emit(self.random.choice([0, 1, 2, robots.count() - 1]))

    def drop_file(self):
        if paths := sorted(self.folder.glob("*.json")):
            data = QMimeData()
            data.setUrls([QUrl.fromLocalFile(str(self.random.choice(paths)))])
            buttons = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
            self.driver.window.dropEvent(QDropEvent(QPointF(5, 5), Qt.DropAction.CopyAction, data, *buttons))
            QApplication.processEvents()

    def change_file_on_disk(self):
        """As a second window would."""
        if path := self.driver.window.documents.path:
            mark, content = self.ledger.new_mark(), json.loads(path.read_text(encoding="utf-8"))
            robot = content.get("robot", content)
            robot["description"] = f"{robot.get('description', '')} {mark}"
            path.write_text(json.dumps(content), encoding="utf-8")
            self.ledger.owed.add(mark)

    def paste_table(self):
        QApplication.clipboard().setText(f"a (m),d (m),alpha (deg)\n{self.ledger.new_mark()},0,0\n0.2,0,0\n")
        self.driver.trigger("paste-table")

    def show_textbook_picture(self):
        self.driver.tab("motion").obstacles.textbook.click()

    def try_to_quit(self):
        self.quit(self.driver.context.service(UnsavedWork).may_quit)


def is_on_screen(panel):
    return panel.isVisible() and not panel.size().isEmpty()


def check_the_window_tells_the_truth(driver):
    driver.settle()
    driver.window.refresh()
    drawn, state = driver.view.snapshot, driver.view.snapshot.state
    window = driver.window
    assert window.question.isVisible() == (driver.state.open_attempt is not None)
    if drawn.attempt:
        assert not drawn.rows
        assert not any(map(is_on_screen, (window.joints, window.target, window.tool, window.branches, window.tabs)))
        return
    assert state is driver.state
    if is_on_screen(window.joints):
        assert [row.slider.value for row in window.joints.rows] == list(drawn.q)
        assert [row.field.value for row in window.joints.rows] == list(drawn.q)
    if is_on_screen(window.branches):
        assert {row.slot for row in drawn.rows} <= set(window.branches.table.items)
    if is_on_screen(window.target):
        assert window.target.full_pose.isChecked() == state.full_pose
        assert window.target.keep_orientation.isChecked() == state.keep_orientation
    for row in state.solution.rows:
        check_the_branch_reaches_the_target(state, row.branch)


def check_the_branch_reaches_the_target(state, branch):
    """It may miss only by what the window reports: its own error within the target's digits, or the nearest pose's."""
    allowed = np.array(branch.error)
    assert (allowed <= state.goal.tolerance).all()
    if stand_in := state.solution.stand_in:
        allowed += (stand_in.distance, stand_in.angle)
    scale = max(state.robot.chain.size, np.abs(state.target[:3, 3]).max(), 1)
    tool = state.robot.fk(branch.q)
    assert np.linalg.norm((tool - state.target)[:3, 3]) <= allowed[0] + 1e-9 * scale
    if not state.takes_position:
        assert state.goal.turn_at(branch.q) <= allowed[1] + 1e-9


@pytest.mark.parametrize(("part", "kind"), [(0, User), (1, User), (2, Author)])
def test_random_use_breaks_nothing_and_loses_nothing(open_window, qtbot, tmp_path, monkeypatch, part, kind):
    seed = 3 * SEED + part
    driver = open_window()
    user = kind(driver, tmp_path, seed)
    generator = np.random.default_rng(seed)
    monkeypatch.setattr(action_table, "_random_pose", lambda robot: generator.uniform(*robot.chain.span.T))
    monkeypatch.setattr(
        driver.context, "ask_save_path", lambda _title, name, _filters: user.new_path(Path(name).suffix)
    )
    monkeypatch.setattr(driver.context, "ask_open_path", lambda *_: user.random.choice(EXAMPLES))
    doorman = QTimer(driver.window, interval=20, timeout=user.dismiss_dialog)
    doorman.start()
    with qtbot.captureExceptions() as faults:
        for number in range(ACTIONS // 3):
            name = user.act()
            check_the_window_tells_the_truth(driver)
            if faults:
                raise AssertionError(f"action {number}, {name}, on {driver.state.robot}") from faults[0][1]

    driver.context.open_robot(load_preset("fanuc-arc-mate"))
    user.ledger.check()
    driver.session.show_layer("workspace", True)
    driver.wait_until(lambda: driver.context.jobs.busy)
    assert any(user.quit(driver.window.close) for _ in range(1000))  # some answers cancel
    doorman.stop()
    assert not driver.context.jobs.busy
