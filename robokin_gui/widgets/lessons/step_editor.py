"""The dialog in which a lesson's steps are worded, reordered and deleted. The window stays usable behind it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QPlainTextEdit

from robokin_gui.session.display import Display
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.panels import PANELS, presented_panels
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, check_box, column, heading, row
from robokin_gui.widgets.exercise.question_editor import QuestionEditor
from robokin_gui.widgets.lessons.lessons import Lessons


class StepEditor(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._lessons = lessons = context.service(Lessons)
        self._shown: Lesson | None = None
        self._last_typed: tuple[State, int | None] | None = None  # the state after a keystroke, and its step's index
        self.lesson_title = QLineEdit()
        self.steps = QListWidget()
        self.title = QLineEdit()
        self.note = QPlainTextEdit(tabChangesFocus=True)
        self.title.setPlaceholderText("Title")
        self.note.setPlaceholderText("What to say at this step")
        self.lesson_title.textEdited.connect(lambda text: self._type(None, lambda old: replace(old, title=text)))
        self.title.textEdited.connect(self._reword)
        self.title.returnPressed.connect(self.note.setFocus)
        self.note.textChanged.connect(self._reword)
        self.steps.currentRowChanged.connect(lessons.go_to)
        self.buttons = {
            "add": button("Add this view", "Add the window's present view after this step", lessons.add_view),
            "retake": button("Retake", "Give this step the window's present view", self._retake),
            "up": button("Up", "Move this step earlier", lambda: self._move(-1)),
            "down": button("Down", "Move this step later", lambda: self._move(1)),
            "delete": button("Delete", "Delete this step; Undo brings it back", self._delete),
        }
        self.panel_boxes = {
            panel: check_box(switch.text, "Show this panel while the step is presented", lambda _: self._name_panels())
            for panel, switch in PANELS.items()
        }
        self.question = QuestionEditor(context)
        self.dialog = QDialog(context.window)
        done = button("Done", "Close this dialog", self.dialog.close)
        for each in (*self.buttons.values(), done):
            each.setAutoDefault(False)
        lesson = (heading("Lesson"), self.lesson_title, heading("Steps"), self.steps, row(*self.buttons.values()))
        step = (heading("This step"), self.title, self.note, heading("Question"), self.question)
        panels = (heading("Presented with"), row(*self.panel_boxes.values(), None))
        self.setLayout(column(*lesson, *step, *panels, row(None, done)))
        self.dialog.setLayout(column(self, margin=10))
        self.dialog.setWindowTitle("Edit steps")
        self.dialog.resize(380, 560)

    def open(self) -> None:
        if not self.dialog.isVisible():  # over the tabs, so that the view and the note stay in sight
            window = self.context.window.geometry()
            self.dialog.move(window.right() - self.dialog.width() - 8, window.bottom() - self.dialog.height() - 50)
        self.dialog.show()
        self.dialog.raise_()
        self.dialog.activateWindow()
        self.title.setFocus()

    def refresh(self, snapshot: Snapshot) -> None:
        lesson = snapshot.state.lesson
        self.buttons["retake"].setEnabled(lesson.step is not None and snapshot.attempt is None)
        if lesson is self._shown:
            return
        self._shown = lesson
        step = lesson.step
        for widget in (self.steps, self.note):
            widget.blockSignals(True)
        self.steps.clear()
        self.steps.addItems(
            [f"{number}. {each.title or each.robot.name}" for number, each in enumerate(lesson.steps, 1)]
        )
        self.steps.setCurrentRow(lesson.index)
        title, note = (step.title, step.note) if step else ("", "")
        for field, text in ((self.lesson_title, lesson.title), (self.title, title)):
            if field.text() != text:
                field.setText(text)
        if self.note.toPlainText() != note:
            self.note.setPlainText(note)
        for widget in (self.steps, self.note):
            widget.blockSignals(False)
        for control in (self.title, self.note, *(self.buttons[key] for key in ("up", "down", "delete"))):
            control.setEnabled(step is not None)
        self.question.show_step(step)
        presented = presented_panels(step.panels, step.tab or Display.tab) if step else frozenset()
        for panel, box in self.panel_boxes.items():
            box.setEnabled(step is not None)
            box.setChecked(panel in presented)

    def _name_panels(self) -> None:
        if step := self._lessons.lesson.step:
            panels = frozenset(panel for panel, box in self.panel_boxes.items() if box.isChecked())
            self._lessons.edit(
                lambda lesson: lesson.with_step(replace(step, panels=panels)), "Choose the step's panels"
            )
            self.context.session.show(step_panels=panels)

    def _reword(self) -> None:
        if step := self._lessons.lesson.step:
            worded = replace(step, title=self.title.text(), note=self.note.toPlainText())
            self._type(self._lessons.lesson.index, lambda lesson: lesson.with_step(worded))

    def _type(self, step_index: int | None, change: Callable[[Lesson], Lesson]) -> None:
        """A run of keystrokes in one step, or in the lesson's title (None), is one undo step."""
        session = self.context.session
        goes_on = self._last_typed == (session.state, step_index) and not session.redo_label
        self._lessons.edit(change, None if goes_on else "Edit the lesson's text")
        self._last_typed = (session.state, step_index)

    def _retake(self) -> None:
        if step := self._lessons.lesson.step:
            retaken = self._lessons.retaken(step)
            if step.question:
                self.question.ask(retaken, step.question, "Retake step")
            else:
                self._lessons.edit(lambda lesson: lesson.with_step(retaken), "Retake step")

    def _move(self, places: int) -> None:
        self._lessons.edit(lambda lesson: lesson.with_step_moved(places), "Move step")

    def _delete(self) -> None:
        self._lessons.edit(Lesson.without_step, "Delete step")
