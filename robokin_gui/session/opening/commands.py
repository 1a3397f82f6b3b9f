"""The commands that put another arm, step or scene in the window.

Each begins a new document, unless a lesson is open: its steps may have different arms, so there only the view is
replaced, and work that the view held is set aside in the lesson.
"""

from dataclasses import replace

from robokin_gui.formats.files import FileVersion
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.scene_file import Scene, Step
from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.lessons import scenes
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.opening import unsaved
from robokin_gui.session.opening.document import Document, Opening, document_of, opening_of
from robokin_gui.session.session import Command
from robokin_gui.session.state import State


def begin(state: State) -> State:
    """Give a window's first state its document."""
    return replace(state, opening=opening_of(state))


def keeping_track(command: Command) -> Command:
    """Wrap `command` so that, if it opens another arm by itself, that arm is not saved over the present one's file."""

    def tracked(state: State) -> State:
        after = command(state)
        if after.opening is state.opening or isinstance(after.opening, Opening):
            return after
        return _with_opening(state, after, Opening(after.robot))

    return tracked


def open_arm(state: State, robot: Robot, opening: Opening) -> State:
    """Begin afresh with another arm. `opening` says where it came from."""
    return _with_opening(state, commands.open_robot(state, robot), opening)


def choose_tip(state: State, robot: Robot) -> State:
    """Exchange the arm for `robot`, which its description gives for another tip.

    Joints that stay keep their values, in the pose and in each waypoint. New joints are at home.
    """

    def carried_over(q: Array) -> Array:
        values = dict(zip(state.robot.joint_names, q, strict=True))
        return read_only([values.get(name, home) for name, home in zip(robot.joint_names, robot.home, strict=True)])

    before = opening_of(state)
    path = None if before.robot_file else before.path  # a robot file that it was saved in has the other tip
    opening = replace(before, original=robot, path=path, robot_file=None)
    edited = commands.edit_robot(state, robot, carried_over(state.q))
    return replace(edited, waypoints=tuple(map(carried_over, state.waypoints)), opening=opening)


def open_scene(state: State, scene: Scene, scene_file: FileVersion | None = None) -> State:
    """Show the view with which a scene was saved, or else its first step."""
    document = Document(scene_file)
    document.saved = _enter_scene(state, scene, document)
    return document.saved


def restore_scene(state: State, scene: Scene, scene_file: FileVersion | None, robot_file: FileVersion | None) -> State:
    """Show work that a crash left. It belongs to the files that it had then, which do not hold it yet."""
    restored = _enter_scene(state, scene, Document(scene_file))
    if robot_file is None or restored.lesson.steps:  # a lesson may come back at a step with another arm
        return restored
    return replace(restored, opening=Opening(None, robot_file.path, robot_file, document=document_of(restored)))


def first_view(scene: Scene) -> Step:
    return scene.current or scene.steps[0]


def new_scene(state: State) -> State:
    """An empty scene with the present arm, which stays unsaved if it is."""
    empty = scenes.enter_step(state, Step(state.robot, state.robot.home), Lesson())
    return replace(empty, opening=_reopened_arm(state))


def open_example(state: State, set_up: Command) -> State:
    """A new scene that `set_up` makes from the present arm and pose. Its obstacles are not the user's work."""
    example = set_up(replace(state, obstacles=(), waypoints=()))
    opening = _reopened_arm(state) if example.robot is state.robot else Opening(example.robot)
    return _with_opening(state, example, replace(opening, given_obstacles=example.obstacles))


def go_to_step(state: State, index: int) -> State:
    return _go_to(state, state.lesson.steps[index], replace(state.lesson, index=index))


def go_to_view(state: State, view: Step) -> State:
    """Show a view that is no step, and keep the place in the lesson."""
    return _go_to(state, view, state.lesson)


def replace_step(state: State, step: Step) -> State:
    """Put `step` in the place of the present one, and show it."""
    return _go_to(state, step, state.lesson.with_step(step))


def _go_to(state: State, step: Step, lesson: Lesson) -> State:
    after = scenes.enter_step(state, step, lesson)
    if after.opening is state.opening:
        return _setting_aside(state, after)
    return _with_opening(state, after, Opening(step.robot))


def _enter_scene(state: State, scene: Scene, document: Document) -> State:
    view = first_view(scene)
    opening = Opening(view.robot if unsaved.is_preset(view.robot) else None, document=document)
    return replace(scenes.enter_step(state, view, scenes.lesson_of(scene)), opening=opening)


def _reopened_arm(state: State) -> Opening:
    """The present arm's opening in a new document. An arm that the scene's file holds is not unsaved there either."""
    opening = opening_of(state)
    saved = opening.document.saved
    saved_arms = {saved.robot, *(step.robot for step in saved.lesson.steps)} if saved else set()
    if any(unsaved.same_arm(state.robot, arm) for arm in saved_arms):
        return Opening(state.robot, description=opening.description)
    return replace(opening, document=Document())


def _with_opening(before: State, after: State, opening: Opening) -> State:
    """`after` under a new opening, which in a lesson joins the lesson's document."""
    if not after.lesson.steps:
        return replace(after, opening=opening)
    return _setting_aside(before, replace(after, opening=replace(opening, document=document_of(before))))


def _setting_aside(before: State, after: State) -> State:
    """`after`, with the view of `before` set aside if that holds work which the lesson lacks."""
    if not (unsaved.has_own_arm(before) or unsaved.has_own_surroundings(before)):
        return after
    if any(unsaved.same_work(before, view) for view in before.lesson.set_aside):
        return after
    view = replace(scenes.capture(before, Display(), Camera()), camera=None)
    return replace(after, lesson=replace(after.lesson, set_aside=(*after.lesson.set_aside, view)))
