"""The steps that a teacher has collected, and which of them is showing."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.scene_file import MAX_STEPS, Step
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.session.exercise.attempt import Attempt

UNTITLED = "Untitled lesson"
BEFORE_FIRST = -1  # the index while the view is none of the steps


@dataclass(frozen=True, eq=False)
class Lesson:
    title: str = UNTITLED
    steps: tuple[Step, ...] = ()
    index: int = 0
    set_aside: tuple[Step, ...] = ()  # views that held work of their own when another took their place
    attempts: Mapping[Question, Attempt] = field(default_factory=dict)  # as they were when their steps were left

    @property
    def step(self) -> Step | None:
        return self.steps[self.index] if self.steps and self.index != BEFORE_FIRST else None

    def with_added(self, step: Step) -> "Lesson":
        """With `step` after the present one, and showing."""
        if len(self.steps) >= MAX_STEPS:
            raise RobokinError(f"a lesson holds at most {MAX_STEPS} steps")
        index = min(self.index + 1, len(self.steps))
        return replace(self, steps=(*self.steps[:index], step, *self.steps[index:]), index=index)

    def with_set_aside_added(self) -> "Lesson":
        """With the views that were set aside as its last steps."""
        lesson = replace(self, index=len(self.steps) - 1, set_aside=())
        for view in self.set_aside:
            lesson = lesson.with_added(view)
        return replace(lesson, index=self.index)

    def with_step(self, step: Step) -> "Lesson":
        """With `step` in the place of the present one."""
        return replace(self, steps=(*self.steps[: self.index], step, *self.steps[self.index + 1 :]))

    def without_step(self) -> "Lesson":
        """Without the present step. If that was the last one, the views that were set aside become the steps."""
        steps = self.steps[: self.index] + self.steps[self.index + 1 :]
        if not steps:
            return Lesson(self.title, self.set_aside)
        return replace(self, steps=steps, index=max(min(self.index, len(steps) - 1), 0))

    def with_step_moved(self, places: int) -> "Lesson":
        steps = list(self.steps)
        index = min(max(self.index + places, 0), len(steps) - 1)
        steps.insert(index, steps.pop(self.index))
        return replace(self, steps=tuple(steps), index=index)
