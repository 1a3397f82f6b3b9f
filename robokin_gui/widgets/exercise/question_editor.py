"""The step editor's controls that make a question of the present view."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from robokin_gui.errors import RobokinError
from robokin_gui.formats.exercise.question_entry import MAX_HINTS
from robokin_gui.formats.native.scene_file import Step
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.scene.guard import guarded
from robokin_gui.session.opening.commands import replace_step
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import check_box, column, label
from robokin_gui.widgets.controls.drop_down import DropDown
from robokin_gui.widgets.lessons.lessons import Lessons

_CHOICES: dict[str, tuple[str, Question | None]] = {
    "none": ("No question", None),
    "table": ("Write the DH table, in either convention", Question("table")),
    "standard": ("Write the standard DH table", Question("table", convention="standard")),
    "modified": ("Write the modified DH table", Question("table", convention="modified")),
    "pose": ("Give the tool's pose for these joints", Question("pose")),
    "solutions": ("Find all the solutions for this target", Question("solutions")),
    "reach": ("Drive the arm to this target", Question("reach")),
    "shoulder": ("Drive into the shoulder singularity", Question("singularity", singularity="shoulder")),
    "elbow": ("Drive into the elbow singularity", Question("singularity", singularity="elbow")),
    "wrist": ("Drive into the wrist singularity", Question("singularity", singularity="wrist")),
}


@guarded
class _HintsField(QPlainTextEdit):
    left = Signal()

    def __init__(self) -> None:
        super().__init__(tabChangesFocus=True, placeholderText="Hints of your own, one on each line")
        self.setMaximumHeight(4 * self.fontMetrics().height())

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()


class QuestionEditor(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._lessons = context.service(Lessons)
        self.choice = DropDown("What this step asks", {key: text for key, (text, _) in _CHOICES.items()}, self._choose)
        tip = "Without this, any last frame is right"
        self.to_tool = check_box("The table must end at the tool point", tip, self._set_to_tool)
        self.hints = _HintsField()
        self.hints.left.connect(self._set_hints)
        self.refusal = label(role="warning", wrap=True)
        self.setLayout(column(self.choice, self.to_tool, self.hints, self.refusal))

    def show_step(self, step: Step | None) -> None:
        question = step.question if step else None
        self.choice.setEnabled(step is not None)
        self.choice.show_key((question.convention or question.singularity or question.ask) if question else "none")
        self.to_tool.setVisible(question is not None and question.ask == "table")
        self.to_tool.setChecked(question is not None and question.to_tool)
        self.hints.setVisible(question is not None)
        self.hints.setPlainText("\n".join(question.hints) if question else "")
        self.refusal.hide()

    def ask(self, view: Step, question: Question | None, undo_label: str) -> None:
        """Make `view` with this question the present step, or say why it cannot be asked."""
        # A copy is a question of its own, with no earlier attempt at it.
        command = partial(replace_step, step=replace(view, question=question and replace(question)))
        try:
            self._context.session.apply(command, undo_label)
        except RobokinError as error:
            self.show_step(self._lessons.lesson.step)
            self._refuse(f"This cannot be asked: {error}.")
            return
        self._context.refresh_now()
        self._context.view.frame_scene()

    def _choose(self, key: str) -> None:
        if step := self._lessons.lesson.step:
            question = _CHOICES[key][1]
            if question and step.question:
                question = replace(question, hints=step.question.hints)
            # While a question is open, the window does not show the step's own view.
            attempt = self._context.session.state.open_attempt
            is_open = attempt is not None and attempt.asked is not None
            self.ask(step if is_open else self._lessons.retaken(step), question, "Set the question")

    def _set_to_tool(self, to_tool: bool) -> None:
        if (step := self._lessons.lesson.step) and step.question:
            self.ask(step, replace(step.question, to_tool=to_tool), "Set the question")

    def _set_hints(self) -> None:
        step = self._lessons.lesson.step
        if not (step and step.question and self.hints.document().isModified()):
            return
        hints = tuple(filter(None, map(str.strip, self.hints.toPlainText().splitlines())))
        if len(hints) > MAX_HINTS:
            self._refuse(f"A question holds at most {MAX_HINTS} hints, so these are not kept yet.")
            return
        self.hints.document().setModified(False)
        self.ask(step, replace(step.question, hints=hints), "Edit the hints")

    def _refuse(self, reason: str) -> None:
        self.refusal.setText(reason)
        self.refusal.show()
