"""Whether a state holds anything that is in no file.

Work is what takes effort to make: an arm, obstacles, waypoints and a lesson's steps. It always counts. The pose, the
target and the switches count only in a scene that has a file, so that exploring an arm never leads to a question.
"""

from dataclasses import replace

import numpy as np

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.formats.native.scene_file import Step
from robokin_gui.kinematics.climb.inchworm import Inchworm, why_no_inchworm
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.climb.climbing import site_of
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.lessons.scenes import is_at_step, same_view
from robokin_gui.session.opening.document import document_of, opening_of
from robokin_gui.session.state import State

_FILE_PRECISION = 1e-12  # metres or radians: above what writing an arm to a file and reading it again changes


def has_unsaved_work(state: State) -> bool:
    """Whether closing the state's document would lose anything."""
    return has_unsaved_scene(state) or (document_of(state).scene_file is None and has_own_arm(state))


def has_unsaved_scene(state: State) -> bool:
    """Whether there is something unsaved that only a scene file can hold."""
    document = document_of(state)
    saved = document.saved
    if not same_steps(state.lesson, saved.lesson if saved else Lesson()):
        return True
    if not all(saved and same_work(view, saved) for view in state.lesson.set_aside):
        return True
    if document.scene_file:
        return not (saved and (same_view(state, saved) or is_at_step(state)))
    return has_own_surroundings(state)


def has_own_arm(state: State) -> bool:
    """Whether the arm is neither as it was opened nor that of a step."""
    original = opening_of(state).original
    known = {step.robot for step in state.lesson.steps} | ({original} if original else set())
    return not any(same_arm(state.robot, arm) for arm in known)


def has_own_surroundings(state: State) -> bool:
    """Whether there are obstacles or waypoints that neither a step nor an example has."""
    if not state.waypoints and state.obstacles in ((), opening_of(state).given_obstacles):
        return False
    return not any(_same_surroundings(state, step) for step in state.lesson.steps)


def is_preset(robot: Robot) -> bool:
    return any(same_arm(robot, load_preset(name)) for name in preset_names())


def same_steps(lesson: Lesson, other: Lesson) -> bool:
    return lesson.steps == other.steps and (not lesson.steps or lesson.title == other.title)


def same_work(view: State | Step, other: State | Step) -> bool:
    """Whether two views have the same arm, obstacles and waypoints."""
    return same_arm(view.robot, other.robot) and _same_surroundings(view, other)


def is_carried_on(before: State, after: State) -> bool:
    """Whether `after`, in another document, has all the work of `before`."""
    if before.lesson.steps or not same_arm(before.robot, after.robot):
        return False
    return _same_surroundings(before, after) or not has_own_surroundings(before)


def same_arm(robot: Robot, original: Robot) -> bool:
    """Whether `robot` is `original` unedited. A climber that has only moved along its pipes is."""
    return robot is original or _equal(robot, original) or _has_climbed(robot, original)


def _same_surroundings(view: State | Step, other: State | Step) -> bool:
    return view.obstacles == other.obstacles and bool(np.array_equal(view.waypoints, other.waypoints))


def _equal(robot: Robot, other: Robot) -> bool:
    """In all that can be edited. The notes tell only how a file was read, and are left out."""

    def exact_parts(arm: Robot) -> tuple[object, ...]:
        convention = None if arm.dh is None else arm.dh.modified
        look = replace(arm.look, visuals=())
        return arm.name, arm.joint_names, arm.chain.axis_prismatic.tolist(), convention, look, len(arm.look.visuals)

    def numbers(arm: Robot) -> list[float]:
        return [*arm.chain.links.flat, *arm.chain.coupling.flat, *arm.limits.flat, *arm.home]

    if exact_parts(robot) != exact_parts(other):
        return False
    return np.allclose(numbers(robot), numbers(other), rtol=0, atol=_FILE_PRECISION)


def _has_climbed(robot: Robot, original: Robot) -> bool:
    """Each swap of grip makes a new `Robot`, with its base on another pipe and its joints listed backwards."""
    if robot.name != original.name or why_no_inchworm(original):
        return False
    site = site_of(robot)
    if site is None or site.anchor is None:
        return False
    forwards = Inchworm.of(original)
    backwards = forwards.swapped(original.home)
    return any(_equal(robot, replace(worm, base=site.worm.base).as_robot(original)) for worm in (forwards, backwards))
