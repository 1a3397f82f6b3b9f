"""What every panel is given, and the base of all panels."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QEvent
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QMainWindow, QWidget

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.guard import guarded
from robokin_gui.scene.render.projection import camera_for
from robokin_gui.scene.theme import THEMES, Theme
from robokin_gui.scene.view import SceneView
from robokin_gui.session.opening import commands as opening
from robokin_gui.session.opening.document import Opening
from robokin_gui.session.pace import Pace
from robokin_gui.session.session import Command, Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.shell.actions import Actions
from robokin_gui.widgets.shell.jobs import Jobs
from robokin_gui.widgets.shell.messages import Messages

Service = TypeVar("Service")


class Context:
    """The parts of one window that its panels share: the session, the 3D view, messages, jobs and actions."""

    def __init__(self, window: QMainWindow, session: Session, refresh_now: Callable[[], None]) -> None:
        self.window = window
        self.session = session
        self.refresh_now = refresh_now
        self.leave_present: Callable[[], None] = lambda: None
        session.apply(opening.begin, None)
        self.view = SceneView(session)
        self.messages = Messages(window)
        self.jobs = Jobs(window, self.messages.alert)
        self.actions = Actions(window, self.attempt)
        self.watchers: list[Callable[[Snapshot], None]] = []  # called once for each new snapshot
        self.is_arranging = False  # panels are being shown and hidden for a snapshot that no watcher has seen yet
        self.folder = Path.home()  # where file dialogs open
        self._services: dict[Callable[[Context], Any], Any] = {}

    @property
    def theme(self) -> Theme:
        return THEMES[self.session.display.theme]

    def service(self, kind: Callable[["Context"], Service]) -> Service:
        """The window's one `kind(context)`, made on first use."""
        if kind not in self._services:
            self._services[kind] = kind(self)
        service: Service = self._services[kind]
        return service

    def attempt(self, work: Callable[[], object]) -> bool:
        """Do `work`, and show the message if its input is bad. Returns whether it was done."""
        try:
            work()
        except RobokinError as error:
            self.refuse(error)
            return False
        return True

    def refuse(self, error: RobokinError) -> None:
        """Show a file's error in a dialog, and any other in the status bar."""
        if isinstance(error, FileError):
            self.messages.alert(error)
        else:
            self.messages.complain(str(error))

    def frame_scene(self, view: str | None = None) -> None:
        """Show the whole scene from one of `VIEWS`; by default from the one that suits the arm."""
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # the view's size decides the distance
        self.view.set_camera(camera_for(self.session.state.robot.chain))
        self.view.frame_scene(view)

    def apply(self, command: Command, label: str | None, swing: bool = False) -> bool:
        """Run a command as the undo step `label`, or show why it was refused. Returns whether it ran."""
        return self.attempt(lambda: self.session.apply(opening.keeping_track(command), label, swing))

    def open_robot(self, robot: Robot) -> None:
        """Show another arm at once. Unsaved work that this leaves behind is asked about when the window closes."""
        self.apply(lambda state: opening.open_arm(state, robot, Opening(robot)), "Open robot")

    def ask_save_path(self, title: str, name: str, filters: str) -> Path | None:
        """Ask where to write a file. `name` is the suggestion; an answer with no suffix gets the chosen filter's."""
        name = "".join("-" if letter in '/\\:*?"<>|' or not letter.isprintable() else letter for letter in name)
        dialog = QFileDialog(self.window, title, str(self.folder), filters)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(_first_suffix(chosen)))
        dialog.setDefaultSuffix(_first_suffix(filters))
        dialog.selectFile(name)
        return self._chosen(dialog)

    def ask_open_path(self, title: str, filters: str) -> Path | None:
        dialog = QFileDialog(self.window, title, str(self.folder), filters)
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        return self._chosen(dialog)

    def _chosen(self, dialog: QFileDialog) -> Path | None:
        path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
        dialog.deleteLater()
        self.folder = path.parent if path else self.folder
        return path


def _first_suffix(filters: str) -> str:
    return filters.partition("*.")[2].replace(")", " ").partition(" ")[0]


@guarded
class Panel(QWidget):
    """A widget that shows snapshots, and does no work while it is hidden."""

    waits_for_rest = False  # if its work is too much for each frame of a drag, it catches up when the drag pauses

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context
        self._is_newly_shown = False
        context.watchers.append(self._refresh_if_visible)

    def refresh(self, snapshot: Snapshot) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent) -> None:
        if self.context.is_arranging:  # the services that it reads would still be at the snapshot before
            self._is_newly_shown = True
        else:
            self.refresh(self.context.session.snapshot)
        super().showEvent(event)

    def _refresh_if_visible(self, snapshot: Snapshot) -> None:
        is_newly_shown = self._is_newly_shown
        self._is_newly_shown = False
        if is_newly_shown and self.isVisible():
            self.refresh(snapshot)
        elif self.isVisible() and self.width() > 0 and self.height() > 0:
            self._follow(snapshot)

    def _follow(self, snapshot: Snapshot) -> None:
        if not (snapshot.moving and self.waits_for_rest):
            self.refresh(snapshot)


class Readout(Panel):
    """A panel of numbers. Nobody reads digits at the rate of frames, so during a drag it skips some."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._pace = Pace()

    def move_handles(self, snapshot: Snapshot) -> None:
        """Show what must move smoothly, such as sliders, in a frame that `refresh` skips."""

    def _follow(self, snapshot: Snapshot) -> None:
        if not snapshot.moving:
            self._pace = Pace()  # so that a drag's first move is shown at once
            self.refresh(snapshot)
        elif self._pace.is_fresh:
            self.move_handles(snapshot)
        else:
            self._pace.begin()
            self.refresh(snapshot)
            self._pace.end()


@dataclass(frozen=True)
class Feature:
    """A row of the table of tabs: the tab, and what its feature adds to the window even while it is closed."""

    key: str  # one of `session.display.TABS`
    title: str
    make_tab: Callable[[Context], Panel]  # called when the tab is first opened
    start: Callable[[Context], object] | None = None  # called as the window opens, to add layers and actions
    offered: Callable[[Robot], bool] | None = None  # whether an arm gets the tab; None for every arm
