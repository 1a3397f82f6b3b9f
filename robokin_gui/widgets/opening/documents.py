"""The File menu's New, Open, Recent and Save, and the window's title."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication

from robokin_gui.formats.file_formats import OPEN_ENDINGS
from robokin_gui.formats.files import FileVersion
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.scene_file import Scene, Step
from robokin_gui.formats.path_text import path_text
from robokin_gui.session.lessons import scenes
from robokin_gui.session.opening import commands as opening
from robokin_gui.session.opening.document import file_of, name_of
from robokin_gui.session.session import Command
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.new_robot import ask_new_robot
from robokin_gui.widgets.opening.recent import RecentFiles
from robokin_gui.widgets.opening.robot_opener import RobotOpener
from robokin_gui.widgets.opening.saving import Saver
from robokin_gui.widgets.opening.unsaved_work import UnsavedWork
from robokin_gui.widgets.shell.actions import Action

_TITLE_DELAY_MS = 150
_FILTERS = f"Scenes, robots and DH tables ({' '.join(f'*{ending}' for ending in OPEN_ENDINGS)});;All files (*)"


def show_step(context: Context, command: Command, step: Step, label: str | None) -> None:
    """Run a command that enters `step`, and give the window that step's layers, tab and camera."""
    session = context.session
    seen_from = context.view.stage.projection.camera
    session.apply(command, label, swing=True)
    session.show(**scenes.display_changes(step))
    context.messages.say("")  # it spoke of the scene before
    context.refresh_now()
    if session.display.presenting:
        context.view.setFocus()  # a field would keep the arrow keys for itself
    if isinstance(step.camera, Camera):
        context.view.set_camera(step.camera)
        if session.state.open_attempt:  # the question shows another posture, in a view of another shape
            QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            context.view.frame_scene()
    else:
        context.frame_scene(step.camera)
    context.view.glide_from(seen_from)


class Documents:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._saver = context.service(Saver)
        self._unsaved_work = context.service(UnsavedWork)
        self._opener = context.service(RobotOpener)
        self.recent = context.service(RecentFiles)
        self._add_actions()
        self._title_timer = QTimer(context.window, singleShot=True, interval=_TITLE_DELAY_MS)
        self._title_timer.timeout.connect(self._show_title)
        context.watchers.append(lambda _: self._title_timer.start())

    @property
    def path(self) -> Path | None:
        """The file that Save writes."""
        file = file_of(self._context.session.state)
        return file.path if file else None

    @property
    def unsaved(self) -> bool:
        return bool(self._unsaved_work.all())

    def open(self, path: Path) -> None:
        """Open any kind of file. If it is bad, nothing changes."""
        version = FileVersion.of(path)
        scene = scenes.load_if_scene(path)
        if scene is None:
            self._opener.open(path)
        elif not self._unsaved_work.may_close_document():
            return
        elif version.compare() == "same":
            self.show_scene(scene, version)
        else:  # the answer was to save, in this very file
            self.open(path)

    def open_recent(self, path: Path) -> None:
        if not self._context.attempt(partial(self.open, path)) and not os.path.lexists(path):
            self.recent.remove(path)

    def open_scene(self, scene: Scene) -> None:
        """Open a scene that has no file to be saved in."""
        if self._unsaved_work.may_close_document():
            self.show_scene(scene)

    def restore(self, scene: Scene, scene_file: FileVersion | None, robot_file: FileVersion | None) -> bool:
        """Open work that a crash left, with the files that it had. Returns False if the user would rather stay."""
        if not self._unsaved_work.may_close_document():
            return False
        command = partial(opening.restore_scene, scene=scene, scene_file=scene_file, robot_file=robot_file)
        show_step(self._context, command, opening.first_view(scene), "Restore")
        return True

    def show_scene(self, scene: Scene, file: FileVersion | None = None) -> None:
        """Open a scene without asking about the present one."""
        step = opening.first_view(scene)
        command = partial(opening.open_scene, scene=scene, scene_file=file)
        show_step(self._context, command, step, self._opener.undo_label("Open scene", step.robot))
        if file:
            self.recent.add(file.path)
        self._show_title()

    def new_scene(self) -> None:
        if self._unsaved_work.may_clear_scene():
            robot = self._context.session.state.robot
            show_step(self._context, opening.new_scene, Step(robot, robot.home), "New scene")

    def new_robot(self) -> None:
        robot = ask_new_robot(self._context.window)
        if robot and self._opener.open_arm(robot):
            self._context.session.show(tab="robot")

    def save(self) -> bool:
        self._saver.finish_typing()
        return self._saver.save(self._saver.contents())

    def save_to(self, path: Path | None = None) -> bool:
        """Save as a scene, in `path` or in a file that the user chooses."""
        self._saver.finish_typing()
        return self._saver.save_scene(self._saver.contents(), path)

    def save_robot(self) -> bool:
        self._saver.finish_typing()
        return self._saver.save_robot(self._context.session.state)

    def _add_actions(self) -> None:
        def add(key: str, text: str, run: Callable[[], object], keys: str, tip: str, separated: bool = False) -> None:
            shortcuts = (keys,) if keys else ()
            self._context.actions.add(Action(key, "File", text, run, shortcuts, tip, separated=separated))

        add("new", "&New scene", self.new_scene, "Ctrl+N", "Begin a new scene with this arm")
        add("new-robot", "New &robot…", self.new_robot, "Ctrl+Shift+N", "Begin an arm of your own")
        add("open", "&Open…", self._ask_and_open, "Ctrl+O", "Open a scene, a robot or a DH table")
        self._recent_menu = self._context.actions.menu("File/Recent")
        self._recent_menu.aboutToShow.connect(self._list_recent)
        add("save", "&Save", self.save, "Ctrl+S", "Save the scene or the robot that is open", separated=True)
        add("save-as", "Save the scene &as…", self.save_to, "Ctrl+Shift+S", "Save everything as a scene file")
        add("save-robot", "Save the ro&bot as…", self.save_robot, "", "Save the arm as a robot file")

    def _ask_and_open(self) -> None:
        if path := self._context.ask_open_path("Open", _FILTERS):
            self.open(path)

    def _list_recent(self) -> None:
        self._recent_menu.clear()
        for path in self.recent.paths:
            self._recent_menu.addAction(path_text(path).replace("&", "&&"), partial(self.open_recent, path))
        if not self.recent.paths:
            self._recent_menu.addAction("No files yet").setEnabled(False)

    def _show_title(self) -> None:
        name = name_of(self._context.session.state).replace("[*]", "[*][*]")  # Qt's mark for the asterisk
        self._context.window.setWindowTitle(f"{name}[*] · RoboKin")
        self._context.window.setWindowModified(self.unsaved)
