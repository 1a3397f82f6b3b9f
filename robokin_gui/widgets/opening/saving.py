"""Writes a document to its file, but never over a version that another window or program has put there."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication

from robokin_gui.formats.files import FileVersion
from robokin_gui.formats.native import robot_file, scene_file
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.path_text import path_text
from robokin_gui.session.display import Display
from robokin_gui.session.lessons import scenes
from robokin_gui.session.opening import unsaved
from robokin_gui.session.opening.document import document_of, opening_of
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.recent import RecentFiles
from robokin_gui.widgets.shell.messages import CANCEL, Answer, Role, ask

_SAVE_AS = Answer("Save &as…", Role.AcceptRole)
_OVERWRITE = Answer("&Overwrite", Role.DestructiveRole)


@dataclass(frozen=True)
class Contents:
    """All that a scene file holds of a window at one moment."""

    state: State
    display: Display
    camera: Camera

    def as_scene(self) -> scene_file.Scene:
        state = replace(self.state, lesson=self.state.lesson.with_set_aside_added())
        return scenes.as_scene(state, self.display, self.camera)

    @property
    def has_unsaved_work(self) -> bool:
        return unsaved.has_unsaved_work(self.state)

    @property
    def has_unsaved_scene(self) -> bool:
        return unsaved.has_unsaved_scene(self.state)

    @property
    def has_unsaved_arm(self) -> bool:
        return unsaved.has_own_arm(self.state) and unsaved.has_unsaved_work(self.state)


class Saver:
    """Each way to save returns False if the user cancels or the file cannot be written."""

    def __init__(self, context: Context) -> None:
        self._context = context

    def contents(self) -> Contents:
        session = self._context.session
        return Contents(session.state, session.display, self._context.view.camera)

    def finish_typing(self) -> None:
        """Have the field that is being typed in hand over its text, as it does when it loses the focus."""
        if field := QApplication.focusWidget():
            field.clearFocus()
            if field.isVisible():
                field.setFocus()

    def save(self, contents: Contents) -> bool:
        """Write the scene's file or the arm's. An arm's file cannot hold a scene, so that needs a second file."""
        state = contents.state
        if file := document_of(state).scene_file:
            return self._rewrite(file, partial(self.save_scene, contents))
        if file := opening_of(state).robot_file:
            if not self._rewrite(file, partial(self.save_robot, state)):
                return False
            return not contents.has_unsaved_scene or self.save_scene(contents)
        return self.save_as(contents)

    def save_as(self, contents: Contents) -> bool:
        """Ask for a robot file if all there is to save is one's own arm, and for a scene file otherwise."""
        state = contents.state
        is_scene = document_of(state).scene_file or state.lesson.steps or state.obstacles or state.waypoints
        if is_scene or unsaved.is_preset(state.robot):
            return self.save_scene(contents)
        return self.save_robot(state)

    def save_scene(self, contents: Contents, path: Path | None = None) -> bool:
        """Without a `path`, ask for one. The file becomes the document's own."""
        state = contents.state
        document = document_of(state)
        title = state.lesson.title if state.lesson.steps else state.robot.name
        name = document.scene_file.path.name if document.scene_file else title + scene_file.SUFFIX
        path = path or self._context.ask_save_path("Save the scene", name, f"RoboKin scenes (*{scene_file.SUFFIX})")
        if path is None or not self._context.attempt(lambda: scene_file.save_scene(contents.as_scene(), path)):
            return False
        saved = state
        if state.lesson.set_aside:  # they are steps in the file now
            saved = replace(state, lesson=state.lesson.with_set_aside_added())
            self._context.apply(lambda now: saved if now is state else now, "Add steps")
        document.saved = saved
        document.scene_file = self._written(path)
        return True

    def save_robot(self, state: State, path: Path | None = None) -> bool:
        """Without a `path`, ask for one. The file becomes the arm's own."""
        opening = opening_of(state)
        robot = state.robot
        if opening.original and unsaved.same_arm(robot, opening.original):
            robot = opening.original  # where a climber has got to is no part of its file
        name = opening.robot_file.path.name if opening.robot_file else robot.name + robot_file.SUFFIX
        path = path or self._context.ask_save_path("Save the robot", name, f"RoboKin robots (*{robot_file.SUFFIX})")
        if path is None or not self._context.attempt(lambda: robot_file.save_robot_file(robot, path)):
            return False
        opening.original = robot
        opening.robot_file = self._written(path)
        opening.path = opening.robot_file.path
        return True

    def _rewrite(self, file: FileVersion, save: Callable[[Path | None], bool]) -> bool:
        if file.compare() != "changed":
            return save(file.path)
        question = (
            f"{path_text(file.path.name)} has been changed by another window or program. "
            "Overwriting it will lose those changes."
        )
        answer = ask(self._context.window, question, _SAVE_AS, _OVERWRITE, CANCEL)
        if answer is CANCEL:
            return False
        return save(file.path if answer is _OVERWRITE else None)

    def _written(self, path: Path) -> FileVersion:
        self._context.service(RecentFiles).add(path)
        self._context.messages.say(f"Saved {path_text(path.name)}.")
        return FileVersion.of(path, written=True)
