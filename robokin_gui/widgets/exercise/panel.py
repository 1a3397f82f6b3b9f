"""The panel beside the view that asks the open question, takes the answer and shows the reply."""

from collections.abc import Hashable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from robokin_gui.formats.exercise.cells import filled_rows, is_one_cell
from robokin_gui.session.exercise import commands, statement
from robokin_gui.session.exercise.answers import answer_listing, with_pasted
from robokin_gui.session.exercise.attempt import Answer, Attempt, Reply
from robokin_gui.session.opening.commands import go_to_view
from robokin_gui.session.session import Command
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Units
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import button, column, heading, label, row, scrolling, set_role, widget_of
from robokin_gui.widgets.controls.drop_down import DropDown
from robokin_gui.widgets.exercise.grids import AnswerGrid, listing_view
from robokin_gui.widgets.opening.documents import show_step
from robokin_gui.widgets.panels.joints import JointsPanel

_CONVENTIONS = {"standard": "Standard DH", "modified": "Modified DH (Craig)"}
_MOST_SENTENCES = 8  # of a reply; the marked cells tell the rest


class QuestionPanel(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._answers: dict[Hashable, Answer] = {}  # by `Attempt.key`
        self._paste_notes: tuple[str, ...] = ()
        self._shown: tuple[Attempt, Units] | None = None
        self._replied_at: object = None  # the joint values that a reply to driving is about
        self._random = np.random.default_rng()

        self.task = label(role="task", wrap=True)
        self._givens = column()
        self._arm = column()  # below the sliders, which must stay in sight
        self.answer_title = heading("")
        self.convention = DropDown("The table's convention", _CONVENTIONS, self._set_convention)
        self.paste = button("Paste", "Fill the cells from the clipboard", partial(self._paste, 0, 0))
        self.grid = AnswerGrid()
        self.grid.edited.connect(self._keep_typed)
        self.grid.submitted.connect(self._check)
        self.grid.pasted.connect(self._paste_at_cursor)
        self._typed = widget_of(column(row(self.answer_title, None, self.convention, self.paste), self.grid))
        self.joints = JointsPanel(context)
        for shortcut in self.joints.buttons.values():  # the zero pose is often singular
            shortcut.hide()
        self.hints = label(role="muted", wrap=True)
        self._solution = column()
        self.reply = label(wrap=True)
        self.buttons = {
            "check": button("Check", "Check your answer (Enter)", self._check),
            "hint": button("Hint", "Give one more hint", self._show_hint),
            "new": button("New numbers", "Ask again with other numbers", self._draw_new_numbers),
            "solution": button("Solution", "Show a right answer", self._show_solution),
            "working": button("Show the working", "Leave the question for the tab that derives it", self._show_working),
            "close": button("Close", "Go back to the arm", lambda: context.apply(commands.close_check, None)),
        }

        page = column(self._givens, self._typed, self.joints, self._arm, self.hints, self._solution, None)
        page.setSpacing(8)
        self._page = scrolling(widget_of(page))
        check, *others = self.buttons.values()
        layout = column(self.task, self._page, self.reply, row(check, None, *others), margin=8)
        layout.setStretchFactor(self._page, 1)
        self.setLayout(layout)
        self.setObjectName("question")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.hide()

    def refresh(self, snapshot: Snapshot) -> None:
        attempt = snapshot.attempt
        if attempt is None:
            return
        if (attempt, snapshot.units) != self._shown:
            if self._shown is None or self._shown[0].problem is not attempt.problem:
                self._paste_notes = ()
                self._page.verticalScrollBar().setValue(0)
            self._shown = (attempt, snapshot.units)
            self._show_question(attempt, snapshot.units)
            self._show_answer()
        elif attempt.problem.is_driven:
            self._show_reply()

    @property
    def _attempt(self) -> Attempt:
        assert self._shown is not None
        return self._shown[0]

    @property
    def _answer(self) -> Answer:
        """Once something is typed it keeps its units, so that a change in the View menu cannot change its meaning."""
        problem = self._attempt.problem
        units = statement.bare_units(self.context.session.display.units)
        answer = self._answers.get(self._attempt.key, Answer((), units, problem.question.convention == "modified"))
        return answer if filled_rows(answer.cells) else answer._replace(units=units)

    @property
    def _reply(self) -> Reply | None:
        """The last reply, for as long as the answer is the one that it is about."""
        reply = self._attempt.reply
        if self._attempt.problem.is_driven:
            return reply if self._replied_at is self.context.session.state.q else None
        return reply if reply and reply.answer == self._answer else None

    def _show_question(self, attempt: Attempt, units: Units) -> None:
        problem = attempt.problem
        is_asked = attempt.asked is not None
        hints = statement.hints(problem)
        self.task.setText(statement.task(attempt, units))
        _refill(self._givens, [listing_view(listing) for listing in statement.givens(attempt, units)])
        arm = statement.arm_listings(problem, units) if problem.is_driven else []
        _refill(self._arm, [listing_view(listing) for listing in arm])
        self._typed.setVisible(not problem.is_driven)
        self.joints.setVisible(problem.is_driven)
        self.convention.setVisible(problem.question.ask == "table")
        self.convention.setEnabled(problem.question.convention is None)
        shown_hints = enumerate(hints[: attempt.hints_shown], 1)
        self.hints.setText("\n".join(f"Hint {number}: {hint}" for number, hint in shown_hints))
        self.hints.setVisible(attempt.hints_shown > 0)
        solution = []
        if attempt.shows_solution:
            listing, remark = statement.solution(problem, units, self._answer.modified)
            solution = [listing_view(listing), label(remark, "muted", wrap=True)]
        _refill(self._solution, solution)
        self.buttons["hint"].setEnabled(attempt.hints_shown < len(hints))
        for key in ("hint", "new"):
            self.buttons[key].setVisible(is_asked)
        self.buttons["solution"].setVisible(is_asked and not attempt.shows_solution)
        self.buttons["working"].setVisible(attempt.shows_solution)
        self.buttons["close"].setVisible(not is_asked)

    def _show_answer(self) -> None:
        answer = self._answer
        reply = self._reply
        if listing := answer_listing(self._attempt.problem, answer):
            self.answer_title.setText(listing.title.upper())
            self.convention.show_key("modified" if answer.modified else "standard")
            self.grid.show_listing(listing, reply.blamed if reply else ())
            if self._attempt.problem.question.ask == "table":
                self._mark_optional_row()
        self._show_reply()

    def _mark_optional_row(self) -> None:
        """An empty row for the tool says that it may stay so."""
        count = self._attempt.problem.robot.chain.axis_count
        for index, fields in enumerate(self.grid.fields):
            fields[0].setPlaceholderText("optional" if index == count else "")

    def _show_reply(self) -> None:
        reply = self._reply
        sentences = reply.sentences if reply else self._paste_notes
        text = " ".join(sentences[:_MOST_SENTENCES])
        self.reply.setText(text)
        self.reply.setVisible(bool(text))
        set_role(self.reply, "muted" if reply is None else "accent" if reply.is_right else "warning")

    def _keep(self, answer: Answer, notes: tuple[str, ...] = ()) -> None:
        self._answers[self._attempt.key] = answer
        self._paste_notes = notes
        self._show_answer()

    def _keep_typed(self) -> None:
        self._keep(self._answer._replace(cells=self.grid.cells))

    def _set_convention(self, key: str) -> None:
        self._keep(self._answer._replace(modified=key == "modified"))
        self._show_question(self._attempt, self.context.session.display.units)

    def _paste_at_cursor(self, row: int, column: int) -> None:
        text = QApplication.clipboard().text()
        if is_one_cell(text):
            self.grid.fields[row][column].insert(text.strip())
        else:
            self._paste(row, column)

    def _paste(self, row: int, column: int) -> None:
        text = QApplication.clipboard().text()
        self.context.attempt(lambda: self._keep(*with_pasted(self._attempt.problem, self._answer, text, row, column)))

    def _check(self) -> None:
        session = self.context.session
        answer = self._answer
        if listing := answer_listing(self._attempt.problem, answer):
            answer = answer._replace(cells=listing.cells)
            self._keep(answer)
        self._replied_at = session.state.q
        self._apply(partial(commands.check, answer=answer, units=session.display.units))
        self._reveal(self.joints if self._attempt.problem.is_driven else self._typed)

    def _show_hint(self) -> None:
        self._apply(commands.show_hint)
        self._reveal(None)

    def _show_solution(self) -> None:
        self._apply(commands.show_solution)
        self._reveal(None)

    def _draw_new_numbers(self) -> None:
        modified = self._answer.modified
        if self.context.apply(partial(commands.draw_new_numbers, random=self._random), "New numbers"):
            self.context.refresh_now()
            self._keep(self._answer._replace(modified=modified))
            self.context.view.frame_scene()

    def _show_working(self) -> None:
        view = commands.working_view(self.context.session.state)
        show_step(self.context, partial(go_to_view, view=view), view, "Show the working")

    def _apply(self, command: Command) -> None:
        """No step for undo. It may add an arm to the picture, which is fitted again unless the camera was moved."""
        self.context.apply(command, None)
        self.context.refresh_now()
        if self.context.view.is_framed:
            self.context.view.frame_scene()

    def _reveal(self, widget: QWidget | None) -> None:
        """Scroll to a widget, or to the end, once the page has been laid out afresh."""

        def scroll() -> None:
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            if widget:
                self._page.ensureWidgetVisible(widget, 0, 0)
            else:
                self._page.verticalScrollBar().setValue(self._page.verticalScrollBar().maximum())

        QTimer.singleShot(0, self, scroll)


def _refill(layout: QVBoxLayout, widgets: list[QWidget]) -> None:
    while (item := layout.takeAt(0)) and (old := item.widget()):
        old.hide()
        old.deleteLater()
    for widget in widgets:
        layout.addWidget(widget)
        widget.show()
