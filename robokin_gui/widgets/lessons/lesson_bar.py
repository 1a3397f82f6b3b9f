"""The bar above the view that shows a step's title and note."""

import re
from dataclasses import replace

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QSizePolicy

from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import ElidedLabel, button, column, label, plain_tip, row, widget_of
from robokin_gui.widgets.lessons.lessons import Lessons
from robokin_gui.widgets.shell.style import note_pixels

_LONGEST_NOTE_SHOWN = 900  # characters; the whole note is in the tooltip and the editor
_MOST_LINES_SHOWN = 6
_TALLEST_NOTE = 0.135  # of the screen's height, while presenting
_SMALLEST_NOTE = 10  # pixels
_MARGIN = 8
_WITHIN_QUANTITY = re.compile(r" (?==)|(?<==) |(?<=\d) (?=(?:[mc]?m²?|m?s|rad)\b)")  # spaces at which no line may break
_NOTE_BEFORE_FIRST = "This is the view as it was saved. Next begins the lesson."
_BUTTONS = {"previous-step": "‹ Back", "next-step": "Next ›", "edit-steps": "Edit…", "new": "Close", "present": "Leave"}


class LessonBar(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._shown: tuple[Lesson, bool] | None = None
        self.title = ElidedLabel(role="lesson-title")
        self.place = label(role="muted")
        self.note = label(role="note", wrap=True)
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.buttons = {
            key: button(text, context.actions[key].toolTip(), context.actions[key].trigger)
            for key, text in _BUTTONS.items()
        }
        self.view_menu = button("View", "Layers, panels and the camera", self._show_view_menu)
        self.question = button("Question", "Go back to this step's question", lambda: context.service(Lessons).go_on(0))
        header = row(self.title, self.place, self.question, self.view_menu, *self.buttons.values())
        header.setStretchFactor(self.title, 1)

        self.set_aside_remark = label(role="warning")
        self.keep = button("Add to the lesson", "Make them the lesson's last steps", self._keep_set_aside)
        self.discard = button("Discard", "Drop those changes", self._discard_set_aside)
        self._set_aside = widget_of(row(self.set_aside_remark, self.keep, self.discard, None))

        self.setLayout(column(header, self.note, self._set_aside, margin=_MARGIN))
        self.setObjectName("lesson")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.hide()
        context.watchers.append(lambda snapshot: self.setVisible(bool(snapshot.state.lesson.steps)))

    def refresh(self, snapshot: Snapshot) -> None:
        lesson = snapshot.state.lesson
        presenting = snapshot.display.presenting
        self.question.setVisible(bool(lesson.step and lesson.step.question) and snapshot.attempt is None)
        if not lesson.steps or (lesson, presenting) == self._shown:
            return
        self._shown = (lesson, presenting)
        step = lesson.step
        self.title.setText(": ".join(filter(None, (lesson.title, step.title if step else ""))))
        self.place.setText(f"{lesson.index + 1} of {len(lesson.steps)} " if step else "")
        self._show_note(step.note if step else _NOTE_BEFORE_FIRST)
        self.buttons["previous-step"].setEnabled(lesson.index > 0)
        self.buttons["next-step"].setEnabled(lesson.index + 1 < len(lesson.steps))
        self.buttons["edit-steps"].setVisible(not presenting)
        self.buttons["new"].setVisible(not presenting)
        self.buttons["present"].setVisible(presenting)
        self.view_menu.setVisible(presenting)
        self._fit_note()
        self.set_aside_remark.setText(_set_aside_sentence(len(lesson.set_aside)))
        self._set_aside.setVisible(bool(lesson.set_aside) and not presenting)

    def _show_note(self, note: str) -> None:
        shown = "\n".join(note[:_LONGEST_NOTE_SHOWN].splitlines()[:_MOST_LINES_SHOWN])
        is_cut = len(shown) < len(note.rstrip())
        shown = _WITHIN_QUANTITY.sub("\N{NO-BREAK SPACE}", shown)
        self.note.setText(f"{shown}…" if is_cut else shown)
        self.note.setToolTip(plain_tip(note) if is_cut else "")
        self.note.setVisible(bool(note))

    def _fit_note(self) -> None:
        """While presenting, a long note is set in smaller type, so that the view keeps its share of the screen."""
        style = ""
        if self.context.session.display.presenting:
            screen = self.screen().size()
            font = self.note.font()
            for size in range(note_pixels(self.fontInfo().pixelSize()), _SMALLEST_NOTE - 1, -1):
                font.setPixelSize(size)
                room = QRect(0, 0, screen.width() - 4 * _MARGIN, 0)
                box = QFontMetrics(font).boundingRect(room, Qt.TextFlag.TextWordWrap, self.note.text())
                if box.height() <= _TALLEST_NOTE * screen.height():
                    break
            style = f"font-size: {size}px"
        if style != self.note.styleSheet():
            self.note.setStyleSheet(style)

    def _show_view_menu(self) -> None:
        self.context.actions.menu("View").popup(self.view_menu.mapToGlobal(self.view_menu.rect().bottomLeft()))

    def _keep_set_aside(self) -> None:
        self.context.service(Lessons).edit(Lesson.with_set_aside_added, "Add steps")

    def _discard_set_aside(self) -> None:
        self.context.service(Lessons).edit(lambda lesson: replace(lesson, set_aside=()), "Discard changes")


def _set_aside_sentence(count: int) -> str:
    if count == 1:
        return "You left a view in which the arm, obstacles or waypoints were your own."
    return f"You left {count} views in which the arm, obstacles or waypoints were your own."
