"""The main window: it holds the panels, and shows each new snapshot once."""

import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QMainWindow

from robokin_gui.scene.exercise.layer import QuestionLayer
from robokin_gui.scene.guard import guarded
from robokin_gui.session import sentences
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.exercise.actions import HARMLESS_ACTIONS, check_table_action
from robokin_gui.widgets.exercise.panel import QuestionPanel
from robokin_gui.widgets.lessons.exports import slide_actions
from robokin_gui.widgets.lessons.lesson_bar import LessonBar
from robokin_gui.widgets.lessons.lessons import Lessons
from robokin_gui.widgets.lessons.step_editor import StepEditor
from robokin_gui.widgets.method.exports import derivation_actions
from robokin_gui.widgets.opening.documents import Documents
from robokin_gui.widgets.opening.robot_opener import RobotOpener
from robokin_gui.widgets.opening.unsaved_work import UnsavedWork
from robokin_gui.widgets.panels.branches import BranchesPanel
from robokin_gui.widgets.panels.joints import JointsPanel
from robokin_gui.widgets.panels.target import TargetPanel
from robokin_gui.widgets.panels.tool import ToolPanel
from robokin_gui.widgets.shell.action_table import edit_actions, help_actions, view_actions
from robokin_gui.widgets.shell.actions import Action
from robokin_gui.widgets.shell.layout import PanelLayout
from robokin_gui.widgets.shell.platform import keep_dialogs_above
from robokin_gui.widgets.shell.style import FONT_PIXELS, apply_style
from robokin_gui.widgets.shell.tabs import FEATURES, Tabs
from robokin_gui.widgets.shell.toolbar import Toolbar

_SWING_FRAME_MS = 12
_REST_MS = 100  # a drag that has been still for so long has paused


@guarded
class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.context = context = Context(self, session, self.refresh)
        self.view = context.view
        self._shown: Snapshot | None = None
        self._style: tuple[str, int] | None = None
        self._framed: object = None  # the `State.opening` that the camera was last fitted to
        self._state_before_present = self.windowState()
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(lambda: context.attempt(session.rest))
        self._restyle()

        context.leave_present = partial(self.set_presenting, False)
        self.opener = context.service(RobotOpener)
        self.documents = context.service(Documents)
        self.lessons = context.service(Lessons)
        self._add_actions()
        self.toolbar = Toolbar(context)
        self.tabs = Tabs(context)
        self.lesson_bar = LessonBar(context)
        self.joints = JointsPanel(context)
        self.target = TargetPanel(context)
        self.tool = ToolPanel(context)
        self.branches = BranchesPanel(context)
        panels = {
            "joints": self.joints,
            "target": self.target,
            "tool": self.tool,
            "branches": self.branches,
            "tabs": self.tabs,
        }
        self.question = QuestionPanel(context)
        self.view.layers.append(QuestionLayer(self.view.layers))
        self.panels = PanelLayout(self.lesson_bar, self.view, panels, self.question)
        self.branches.height_needed.connect(self.panels.fit_table)
        self.setCentralWidget(self.panels)
        self.addToolBar(self.toolbar)
        self.setAcceptDrops(True)
        self.setWindowTitle("RoboKin")
        self.resize(1280, 720)
        self.view.setFocus()

        for feature in FEATURES:
            if feature.start:
                feature.start(context)
        context.actions.add(Action("quit", "File", "&Quit", self.close, ("Ctrl+Q",), separated=True))

        # However many changes arrive between two turns of the event loop, they make one frame.
        self._next_frame = QTimer(self, singleShot=True)
        self._next_frame.timeout.connect(self.refresh)
        session.on_change = lambda: self._next_frame.start(0)
        self.view.camera_changed.connect(context.actions.refresh)
        self.view.drawn.connect(context.jobs.note_frame)

    def refresh(self) -> None:
        """Bring every panel and the view up to date now."""
        self.session.advance(time.monotonic())
        self.context.attempt(lambda: self.session.state)  # runs input that was put off
        snapshot = self.session.snapshot
        self._next_frame.stop()
        if self.session.swinging:
            self._next_frame.start(_SWING_FRAME_MS)
        if snapshot is self._shown:
            return
        only_moved = snapshot.moving and self._shown is not None and self._shown.display is snapshot.display
        if self._shown is not None and self._shown.state.subject != snapshot.state.subject:
            self.panels.scroll_to_top()
        self._shown = snapshot
        if snapshot.moving:
            self._rest.start()
        self.view.show_snapshot(snapshot)
        if not only_moved:
            self._restyle()
            self.context.is_arranging = True
            try:
                self._arrange(snapshot)
                if snapshot.attempt is None:
                    self.tabs.refresh(snapshot)
            finally:
                self.context.is_arranging = False
            self.toolbar.robots.refresh(snapshot)
            self.context.actions.permit_only(HARMLESS_ACTIONS if snapshot.attempt else None)
            self.context.actions.refresh()
        if self.session.undo_label or snapshot.attempt:
            self.context.messages.drop_hint()
        self.context.messages.summary.setText(sentences.summary(snapshot))
        for watcher in tuple(self.context.watchers):
            watcher(snapshot)
        if snapshot.state.opening is not self._framed:
            self._framed = snapshot.state.opening
            self.context.frame_scene()

    def set_presenting(self, presenting: bool) -> None:
        if presenting == self.session.display.presenting:
            return
        self.session.show(presenting=presenting)
        if presenting:
            self.context.messages.drop_hint()
            if step := self.session.state.lesson.step:  # it may have been edited since it was entered
                self.session.show(step_panels=step.panels)
        self.refresh()
        if presenting:
            self._state_before_present = self.windowState()
            self.setWindowState(self.windowState() | Qt.WindowState.WindowFullScreen)
        else:
            self.setWindowState(self._state_before_present)
        self.view.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.WindowStateChange and self.isFullScreen():
            keep_dialogs_above(self)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        if self.context.service(UnsavedWork).may_quit():
            self.set_presenting(False)
            self.shut_down()
            event.accept()

    def shut_down(self) -> None:
        """Stop all work, without asking."""
        self.session.on_change = lambda: None
        self.context.jobs.close()
        for timer in self.findChildren(QTimer):
            timer.stop()
        self.closed.emit()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:  # after the drop has ended, since opening may ask a question
            QTimer.singleShot(0, self, lambda: self.context.attempt(partial(self.documents.open, paths[0])))

    def _add_actions(self) -> None:
        context = self.context

        def presenting() -> bool:
            return self.session.display.presenting

        for actions in (edit_actions, view_actions, help_actions, slide_actions, derivation_actions):
            for action in actions(context):
                context.actions.add(action)
        forward = ("Right", "Down", "PgDown")
        back = ("Left", "Up", "PgUp")
        context.actions.add(
            *self.lessons.actions(lambda: context.service(StepEditor).open()),
            check_table_action(context),
            Action(
                "present",
                "Lessons",
                "&Present",
                lambda: self.set_presenting(not presenting()),
                ("F5",),
                "Present full screen, in large type",
                presenting,
                separated=True,
            ),
            Action(
                "forward",
                "",
                "While presenting: next step",
                partial(self.lessons.go_on, 1),
                forward,
                enabled=presenting,
            ),
            Action(
                "back", "", "While presenting: previous step", partial(self.lessons.go_on, -1), back, enabled=presenting
            ),
            Action(
                "leave",
                "",
                "While presenting: leave",
                partial(self.set_presenting, False),
                ("Esc",),
                enabled=presenting,
            ),
        )

    def _arrange(self, snapshot: Snapshot) -> None:
        """Present mode does without the menus; in a lesson, whose bar has a View button, without the toolbar too."""
        presenting = snapshot.display.presenting
        self.menuBar().setVisible(not presenting)
        self.toolbar.setVisible(not (presenting and snapshot.state.lesson.steps))
        self.question.setVisible(snapshot.attempt is not None)
        self.panels.arrange(snapshot.display.shown_panels, self._font_pixels() / FONT_PIXELS if presenting else None)

    def _font_pixels(self) -> int:
        if not self.session.display.presenting:
            return FONT_PIXELS
        screen = self.screen().size()
        return max(FONT_PIXELS + 1, round(15 * min(screen.width() / 1280, screen.height() / 720)))

    def _restyle(self) -> None:
        style = (self.session.display.theme, self._font_pixels())
        if style != self._style:
            self._style = style
            apply_style(self, self.context.theme, style[1])
            self.view.text_pixels = round(style[1] * (1.1 if style[1] == FONT_PIXELS else 1.27))
