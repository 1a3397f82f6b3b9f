"""Whether the user has made anything that is not in a file."""

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.formats.native.scene_file import Step
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.lessons.scenes import is_at_step, same_view
from robokin_gui.session.state import State


def has_unsaved_work(state: State, saved: State | None) -> bool:
    """Whether closing would lose anything. Stepping through a lesson, or choosing a preset, makes nothing."""
    if has_unsaved_steps(state, saved):
        return True
    is_fresh_preset = any(state.robot is load_preset(name) for name in preset_names()) and same_view(
        state, Step(state.robot, state.robot.home)
    )
    return not (is_fresh_preset or is_at_step(state) or (saved is not None and same_view(state, saved)))


def has_unsaved_steps(state: State, saved: State | None) -> bool:
    lesson, before = state.lesson, saved.lesson if saved else Lesson()
    return lesson.steps != before.steps or (bool(lesson.steps) and lesson.title != before.title)
