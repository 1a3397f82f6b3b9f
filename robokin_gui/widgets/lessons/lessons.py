"""The Lessons menu: opening the shipped lessons, going from step to step, and changing the steps."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from robokin_gui.formats.native.scene_file import Step
from robokin_gui.formats.native.shipped import shipped_document, shipped_files
from robokin_gui.session.lessons import scenes
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.opening.commands import go_to_step
from robokin_gui.session.panels import ALL_PANELS
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.documents import Documents, show_step
from robokin_gui.widgets.shell.actions import Action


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
            show_step(self._context, partial(go_to_step, index=index), self.lesson.steps[index], "Go to step")

    def go_on(self, steps: int) -> None:
        """Go forward by some steps, or back if `steps` is negative."""
        self.go_to(self.lesson.index + steps)

    def view_as_step(self) -> Step:
        session = self._context.session
        return scenes.capture(session.state, session.display, self._context.view.camera)

    def retaken(self, step: Step) -> Step:
        """The present view, with the step's words and panels."""
        return replace(self.view_as_step(), title=step.title, note=step.note, panels=step.panels)

    def add_view(self) -> None:
        """The new step names the panels on screen, if those are a choice."""
        session = self._context.session
        shown = session.display.shown_panels
        step = replace(self.view_as_step(), panels=None if shown == ALL_PANELS else shown)
        self.edit(lambda lesson: lesson.with_added(step), "Add step")
        session.show(step_panels=step.panels)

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
                f"{'&' * (number < 10)}{number}  {shipped_document('lessons', name)['title'].text()}",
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
