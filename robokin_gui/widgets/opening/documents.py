"""Opening and saving scenes, and never losing work that is not saved."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QMessageBox

from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.scene_file import SUFFIX, Scene, Step, save_scene
from robokin_gui.session.lessons import scenes, unsaved
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.state import State
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.opening.robot_opener import RobotOpener
from robokin_gui.widgets.shell.actions import Action
from robokin_gui.widgets.shell.messages import message_box

_MOST_RECENT = 8
_TITLE_DELAY_MS = 150
_FILTERS = (
    "Scenes, robots and DH tables (*.json *.urdf *.xacro *.xml *.csv *.tsv *.txt *.md *.tex *.xlsx);;All files (*)"
)


def show_step(context: Context, step: Step, lesson: Lesson, label: str) -> None:
    session, view = context.session, context.view
    session.apply(lambda state: scenes.enter_step(state, step, lesson), label, swing=True)
    session.show(**scenes.display_changes(step))
    context.messages.say("")  # it spoke of the scene before
    context.refresh_now()
    if session.display.presenting:
        view.setFocus()  # a field would keep the arrow keys for itself
    if isinstance(step.camera, Camera):
        view.set_camera(step.camera)
    else:
        context.frame_scene(step.camera)


class Documents:
    def __init__(self, context: Context) -> None:
        self._context = context
        self.path: Path | None = None
        self.recent: tuple[str, ...] = ()
        self._saved: State | None = context.session.state
        context.actions.add(
            Action("new", "File", "&New", self.new, ("Ctrl+N",), "Begin a new scene with this arm"),
            Action("open", "File", "&Open…", self._ask_and_open, ("Ctrl+O",), "Open a scene, a robot or a DH table"),
        )
        self._recent_menu = context.actions.menu("File/Recent")
        self._recent_menu.aboutToShow.connect(self._list_recent)
        context.actions.add(
            Action("save", "File", "&Save", self.save, ("Ctrl+S",), "Save the scene", separated=True),
            Action("save-as", "File", "Save &as…", self.save_as, ("Ctrl+Shift+S",), "Save the scene in another file"),
        )
        context.service(RobotOpener).on_opened = self._note_robot_file
        self._title_timer = QTimer(context.window, singleShot=True, interval=_TITLE_DELAY_MS)
        self._title_timer.timeout.connect(self._show_title)
        context.watchers.append(lambda _: self._title_timer.start())

    @property
    def unsaved(self) -> bool:
        return unsaved.has_unsaved_work(self._context.session.state, self._saved)

    def scene(self) -> Scene:
        session = self._context.session
        return scenes.as_scene(session.state, session.display, self._context.view.camera)

    def open(self, path: Path) -> None:
        """Open any kind of file. If it is bad, nothing changes."""
        scene = scenes.load_if_scene(path)
        if scene is None:
            self._context.service(RobotOpener).open(path)
        elif self.open_scene(scene, path):
            self._remember(path)

    def open_scene(self, scene: Scene, path: Path | None = None, saved: bool = True) -> bool:
        # A pose alone is not asked about: undo brings it back.
        state = self._context.session.state
        made = unsaved.has_unsaved_steps(state, self._saved) or state.obstacles or state.waypoints
        if made and not self.may_discard():
            return False
        show_step(self._context, scene.current or scene.steps[0], scenes.lesson_of(scene), "Open scene")
        self._mark_saved(path, self._context.session.state if saved else None)
        return True

    def new(self) -> None:
        robot = self._context.session.state.robot
        self.open_scene(Scene((Step(robot, robot.home),)))

    def save(self) -> bool:
        return self.save_to(self.path) if self.path else self.save_as()

    def save_as(self) -> bool:
        state = self._context.session.state
        name = (
            self.path.name if self.path else (state.lesson.title if state.lesson.steps else state.robot.name) + SUFFIX
        )
        path = self._context.ask_save_path("Save the scene", name, f"RoboKin scenes (*{SUFFIX})")
        return path is not None and self.save_to(path)

    def save_to(self, path: Path) -> bool:
        if not self._context.attempt(lambda: save_scene(self.scene(), path)):
            return False
        self._mark_saved(path, self._context.session.state)
        self._remember(path)
        self._context.messages.say(f"Saved {path.name}.")
        return True

    def may_discard(self) -> bool:
        """Ask about unsaved work, if there is any. False if the user wants to stay, or saving fails."""
        if not self.unsaved:
            return True
        choices = QMessageBox.StandardButton
        box = message_box(self._context.window, "Save the changes to this scene?", QMessageBox.Icon.Question)
        box.setStandardButtons(choices.Save | choices.Discard | choices.Cancel)
        answer = box.exec()
        box.deleteLater()
        return self.save() if answer == choices.Save else answer == choices.Discard

    def _ask_and_open(self) -> None:
        if path := self._context.ask_open_path("Open", _FILTERS):
            self.open(path)

    def _mark_saved(self, path: Path | None, state: State | None) -> None:
        self.path, self._saved = path, state
        self._context.session.redisplay()
        self._show_title()

    def _note_robot_file(self, path: Path) -> None:
        """An arm as its file has it is no unsaved work, and no longer the scene that Save would overwrite."""
        state = self._context.session.state
        if not state.lesson.steps:
            self._mark_saved(None, state)
        self._remember(path)

    def _remember(self, path: Path) -> None:
        name, self._context.folder = str(path.absolute()), path.absolute().parent
        self.recent = (name, *(other for other in self.recent if other != name))[:_MOST_RECENT]

    def _list_recent(self) -> None:
        self._recent_menu.clear()
        for name in self.recent:
            self._recent_menu.addAction(name.replace("&", "&&"), partial(self._reopen, Path(name)))
        if not self.recent:
            self._recent_menu.addAction("No files yet").setEnabled(False)

    def _reopen(self, path: Path) -> None:
        self._context.attempt(partial(self.open, path))

    def _show_title(self) -> None:
        state = self._context.session.state
        name = self.path.name if self.path else state.lesson.title if state.lesson.steps else state.robot.name
        self._context.window.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] · RoboKin")
        self._context.window.setWindowModified(self.unsaved)
