"""Between the session and scene files: taking a view as a step, and showing a step again."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from robokin_gui.formats.file_formats import NATIVE, format_of
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.document import Node, read_document
from robokin_gui.formats.native.scene_file import SWITCHES, Scene, Step, Vocabulary, is_scene, read_scene
from robokin_gui.kinematics.desk_arm import facing_at
from robokin_gui.session import commands
from robokin_gui.session.display import LAYERS, TABS, Display
from robokin_gui.session.exercise.attempt import Attempt
from robokin_gui.session.lessons.lesson import BEFORE_FIRST, UNTITLED, Lesson
from robokin_gui.session.panels import PANELS
from robokin_gui.session.solution import UNSOLVED
from robokin_gui.session.solving import solve_apart
from robokin_gui.session.state import State
from robokin_gui.session.target.digits import Digits
from robokin_gui.session.target.freedoms import Freedoms

_SAME_DISTANCE = 1e-6  # arm sizes
_DEFAULTS = Display()
_DEFAULT_SETTINGS = {tab: getattr(_DEFAULTS, tab) for tab in TABS if hasattr(_DEFAULTS, tab)}
_VOCABULARY = Vocabulary(
    LAYERS, TABS, tuple(PANELS), {tab: type(settings) for tab, settings in _DEFAULT_SETTINGS.items()}
)


def parse_scene(document: Node) -> Scene:
    return read_scene(document, _VOCABULARY)


def load_if_scene(path: Path) -> Scene | None:
    """The scene in a file, or None if it is some other kind of file."""
    if format_of(path) is not NATIVE:
        return None
    document = read_document(path)
    return parse_scene(document) if is_scene(document) else None


def capture(state: State, display: Display, camera: Camera) -> Step:
    active = state.solution.active
    return Step(
        robot=state.robot,
        q=state.q,
        target=state.target,
        branch=active.branch.label if active else "",
        rounding=state.digits.rounding,
        facing=state.facing if state.freedoms is Freedoms.PITCH else None,
        **_switches(state),
        camera=camera,
        layers=display.layers,
        tab=display.tab,
        panels=display.step_panels,
        settings={
            tab: getattr(display, tab) for tab, plain in _DEFAULT_SETTINGS.items() if getattr(display, tab) != plain
        },
        obstacles=state.obstacles,
        waypoints=state.waypoints,
    )


def as_scene(state: State, display: Display, camera: Camera) -> Scene:
    view, lesson = capture(state, display, camera), state.lesson
    if not lesson.steps:
        return Scene((view,))
    return Scene(lesson.steps, lesson.title or UNTITLED, None if is_at_step(state) else view)


def lesson_of(scene: Scene) -> Lesson:
    """A scene of one step, with no words, is a plain view and no lesson."""
    first = scene.steps[0]
    is_lesson = scene.title or first.title or first.note or first.question or len(scene.steps) > 1
    return Lesson(scene.title or UNTITLED, scene.steps, BEFORE_FIRST if scene.current else 0) if is_lesson else Lesson()


def enter_step(state: State, step: Step, lesson: Lesson) -> State:
    """The state that a step describes. If it is the lesson's present step, its question is opened."""
    entered = _enter_view(state, step, _keeping_attempt(state, lesson))
    if step.question is None or step is not lesson.step:
        return entered
    attempt = entered.lesson.attempts.get(step.question) or Attempt(step.posed(step.question), step.question)
    if attempt.problem.is_driven:  # held, so that the solver never moves the arm
        q = attempt.problem.start if attempt.driven_to is None else attempt.driven_to
        entered = solve_apart(replace(entered, q=q, hold=True))
    return replace(entered, attempt=attempt)


def _keeping_attempt(state: State, lesson: Lesson) -> Lesson:
    """The lesson with the work on the question that is being left, if that is one of its own."""
    attempt = state.open_attempt
    if attempt is None or attempt.asked is None or lesson.steps is not state.lesson.steps:
        return lesson
    return replace(lesson, attempts={**lesson.attempts, attempt.asked: replace(attempt, driven_to=state.q)})


def _enter_view(state: State, step: Step, lesson: Lesson) -> State:
    """The step's joint values are kept as they are if they reach its target."""
    goes_on = step.robot is state.robot and bool(lesson.steps) and lesson.steps is state.lesson.steps
    earlier = state.solution if goes_on else UNSOLVED  # so that the branches keep their colours
    target = step.robot.fk(step.q) if step.target is None else step.target
    facing = step.facing or facing_at(step.robot.chain, step.q)
    entered = State(step.robot, step.q, target, earlier, Digits.of(step.rounding), facing, **_switches(step))
    # Version 1 had no switch for this: every target was a full pose.
    full_pose = step.full_pose or not entered.goal.has_only_its_freedoms()
    entered = solve_apart(replace(entered, full_pose=full_pose, clamp=False, hold=True))
    stopped_at_limit = step.clamp and np.isclose(step.q[:, None], step.robot.limits).any()
    if not (step.hold or stopped_at_limit or entered.solution.active or _is_closest_approach(entered)):
        named = next((row for row in entered.solution.rows if row.branch.label == step.branch), None)
        entered = commands.choose_branch(entered, named.slot) if named else commands.set_hold(entered, False)
    return replace(
        entered,
        clamp=step.clamp,
        hold=step.hold,
        obstacles=step.obstacles,
        waypoints=step.waypoints,
        lesson=lesson,
        opening=state.opening if goes_on else entered.opening,
    )


def _is_closest_approach(state: State) -> bool:
    """Whether the target is out of reach, and the arm's tool is as near to it as it can get."""
    miss = state.solution.result.miss
    distance = np.linalg.norm(state.robot.fk(state.q)[:3, 3] - state.target[:3, 3])
    return miss is not None and bool(distance <= miss.distance + _SAME_DISTANCE * state.robot.chain.size)


def display_changes(step: Step) -> dict[str, Any]:
    layers = _DEFAULTS.layers if step.layers is None else step.layers
    tab = step.tab or _DEFAULTS.tab
    return {"layers": layers, "tab": tab, "step_panels": step.panels, **_DEFAULT_SETTINGS, **step.settings}


def _switches(view: State | Step) -> dict[str, Any]:
    return {switch: getattr(view, switch) for switch in SWITCHES}


def is_at_step(state: State) -> bool:
    step = state.lesson.step
    if step is None or step.robot is not state.robot:
        return False
    if state.open_attempt and state.open_attempt.asked:  # driving the arm to answer is no change to the step
        return state.obstacles == step.obstacles and bool(np.array_equal(state.waypoints, step.waypoints))
    return same_view(state, step) or same_view(state, _enter_view(state, step, state.lesson))


def same_view(state: State, other: State | Step) -> bool:
    if state.robot is not other.robot or state.obstacles != other.obstacles or _switches(state) != _switches(other):
        return False
    target = state.robot.fk(other.q) if other.target is None else other.target
    return bool(
        np.array_equal(state.waypoints, other.waypoints)
        and np.allclose(state.q, other.q, rtol=0, atol=1e-9)
        and np.allclose(state.target, target, rtol=0, atol=1e-9 * max(state.robot.chain.size, 1))
    )
