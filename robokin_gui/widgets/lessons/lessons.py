"""Giving and building lessons: the Lessons menu, and the bar that shows a step's note."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from robokin_gui.formats.native.scene_file import Step
from robokin_gui.formats.native.shipped import shipped_document, shipped_files
from robokin_gui.session.lessons import scenes
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import ElidedLabel, button, column, label, plain_tip, row
from robokin_gui.widgets.opening.documents import Documents, show_step
from robokin_gui.widgets.shell.actions import Action

_LONGEST_NOTE_SHOWN = 900  # characters; the whole note is in the tooltip and the editor
_WITHIN_QUANTITY = re.compile(r" (?==)|(?<==) |(?<=\d) (?=(?:[mc]?m²?|m?s|rad)\b)")  # spaces at which no line may break


class Lessons:
    def __init__(self, context: Context) -> None:
        self._context = context

    @property
    def lesson(self) -> Lesson:
        return self._context.session.state.lesson

    def open_shipped(self, name: str) -> None:
        self._context.service(Documents).open_scene(scenes.parse_scene(shipped_document("lessons", name)))

    def go_to(self, index: int) -> None:
        if 0 <= index < len(self.lesson.steps):
            show_step(self._context, self.lesson.steps[index], replace(self.lesson, index=index), "Go to step")

    def go_on(self, steps: int) -> None:
        self.go_to(self.lesson.index + steps)

    def view_as_step(self) -> Step:
        session = self._context.session
        return scenes.capture(session.state, session.display, self._context.view.camera)

    def add_view(self) -> None:
        step = self.view_as_step()
        self.edit(lambda lesson: lesson.with_added(step), "Add step")

    def edit(self, change: Callable[[Lesson], Lesson], label: str | None) -> None:
        self._context.apply(lambda state: replace(state, lesson=change(state.lesson)), label)

    def actions(self, show_editor: Callable[[], None]) -> list[Action]:
        def add() -> None:
            self.add_view()
            show_editor()

        def can_go(steps: int) -> bool:
            return 0 <= self.lesson.index + steps < len(self.lesson.steps)

        def has_steps() -> bool:
            return bool(self.lesson.steps)

        shipped = [
            Action(
                name,
                "Lessons",
                f"&{number}  {shipped_document('lessons', name)['title'].text()}",
                partial(self.open_shipped, name),
            )
            for number, name in enumerate(shipped_files("lessons"), 1)
        ]
        return [
            *shipped,
            Action(
                "next-step",
                "Lessons",
                "&Next step",
                partial(self.go_on, 1),
                ("Ctrl+PgDown",),
                enabled=partial(can_go, 1),
                separated=True,
            ),
            Action(
                "previous-step",
                "Lessons",
                "Pre&vious step",
                partial(self.go_on, -1),
                ("Ctrl+PgUp",),
                enabled=partial(can_go, -1),
            ),
            Action("add-step", "Lessons", "&Add this view as a step", add, ("Ctrl+Return",), separated=True),
            Action(
                "edit-steps",
                "Lessons",
                "&Edit steps…",
                show_editor,
                ("Ctrl+E",),
                "Edit, reorder and delete the steps",
                enabled=has_steps,
            ),
        ]


class LessonBar(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._shown: tuple[Lesson, bool] | None = None
        self.title, self.place, self.note = (
            ElidedLabel(role="lesson-title"),
            label(role="muted"),
            label(role="note", wrap=True),
        )
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        texts = {
            "previous-step": "‹ Back",
            "next-step": "Next ›",
            "edit-steps": "Edit…",
            "new": "Close",
            "present": "Leave",
        }
        self.buttons = {
            key: button(text, context.actions[key].toolTip(), context.actions[key].trigger)
            for key, text in texts.items()
        }
        header = row(self.title, self.place, *self.buttons.values())
        header.setStretchFactor(self.title, 1)
        self.setLayout(column(header, self.note, margin=8))
        self.setObjectName("lesson")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.hide()
        context.watchers.append(lambda snapshot: self.setVisible(bool(snapshot.state.lesson.steps)))

    def refresh(self, snapshot: Snapshot) -> None:
        lesson, presenting = snapshot.state.lesson, snapshot.display.presenting
        if not lesson.steps or (lesson, presenting) == self._shown:
            return
        self._shown, step = (lesson, presenting), lesson.step
        title, note = (
            (step.title, step.note) if step else ("", "This is the view as it was saved. Next begins the lesson.")
        )
        self.title.setText(": ".join(filter(None, (lesson.title, title))))
        self.place.setText(f"{lesson.index + 1} of {len(lesson.steps)} " if step else "")
        shown = "\n".join(note[:_LONGEST_NOTE_SHOWN].splitlines()[:6])
        self.note.setText(_WITHIN_QUANTITY.sub("\N{NO-BREAK SPACE}", shown) + "…" * (len(shown) < len(note.rstrip())))
        self.note.setToolTip(plain_tip(note) if len(shown) < len(note.rstrip()) else "")
        self.note.setVisible(bool(note))
        self.buttons["previous-step"].setEnabled(lesson.index > 0)
        self.buttons["next-step"].setEnabled(lesson.index + 1 < len(lesson.steps))
        for key in ("edit-steps", "new", "present"):
            self.buttons[key].setVisible((key == "present") == presenting)
