"""Keeps the workspace map in step with the window, working in the background."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer

from robokin_gui.formats.export.cloud_file import write_cloud
from robokin_gui.scene.theme import LIGHT
from robokin_gui.scene.workspace.colours import colours
from robokin_gui.scene.workspace.layer import CutFaceLayer, WorkspaceLayer
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.request import MapData, Request
from robokin_gui.session.workspace.workspace_map import WorkspaceMap
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.actions import Action
from robokin_gui.widgets.shell.jobs import Job

_PAUSE_MS = 120  # while the plane or the orientation keeps changing, no work is begun


class Mapper:
    """Starts, cancels and shows the work for the present `Request`."""

    def __init__(self, context: Context) -> None:
        self.shown: WorkspaceMap | None = None  # may be stale
        self.progress: float | None = None  # the share done, while there is work to do
        self.is_cancelled = False
        self.on_change: Callable[[], None] = lambda: None
        self._context = context
        self._request: Request | None = None
        self._job: Job | None = None
        self._put_away: WorkspaceMap | None = None  # the finished map that was last switched off
        self._pause = QTimer(context.window, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self.start)
        self._layer = WorkspaceLayer(context.session)
        context.view.layers += [self._layer, CutFaceLayer(context.session, self._layer)]
        self._has_first_frame = False
        context.view.drawn.connect(self._follow_first_frame, Qt.ConnectionType.SingleShotConnection)
        context.watchers.append(self._follow)
        tip = "Write the workspace map's points and values as PLY or CSV"
        context.actions.add(
            Action(
                "export-cloud",
                "File/Export",
                "&Workspace (PLY, CSV)…",
                self.ask_export,
                (),
                tip,
                enabled=self.can_export,
            )
        )

    @property
    def fresh(self) -> WorkspaceMap | None:
        """The map, if it answers the present request."""
        return self.shown if self.shown and self.shown.request is self._request else None

    def choose(self, **changes: Any) -> None:
        """Change settings, and show the result."""
        session = self._context.session
        if self._context.attempt(lambda: session.show(workspace=replace(session.display.workspace, **changes))):
            session.show_layer("workspace", True)

    def start(self) -> None:
        """Begin the present request's work from its start."""
        self._stop_work()
        if request := self._request:
            self.progress = 0.0
            if self._has_first_frame:  # work on a thread would hold up the window's start
                self._job = self._context.jobs.run(request.work(), self._receive, self._finish, self._fail)
        self.on_change()

    def cancel(self) -> None:
        """Keep the picture as far as it got."""
        self._stop_work()
        self.is_cancelled = True
        self.on_change()

    def can_export(self) -> bool:
        return self.fresh is not None and not self.fresh.data.is_preview

    def ask_export(self) -> None:
        if shown := self.fresh:
            name = f"{self._context.session.state.robot.name} {shown.request.map}.ply"
            if path := self._context.ask_save_path("Export the workspace", name, "PLY (*.ply);;CSV (*.csv)"):
                self.export(shown, path)

    def export(self, shown: WorkspaceMap, path: Path) -> None:
        say = self._context.messages.say

        def write() -> Iterator[float]:
            points, values = shown.drawn
            rgb = colours(values, shown.bands, LIGHT)[:, :3]
            yield from write_cloud(path, points, values, shown.request.kind.quantity, rgb)

        self._context.jobs.run(
            write(),
            lambda share: say(f"Writing {path.name}: {100 * share:.0f} %"),
            lambda: say(f"Wrote {len(shown.drawn[0]):,} points to {path.name}"),
        )

    def _follow(self, snapshot: Snapshot) -> None:
        previous = self._request
        request = Request.of(snapshot) if snapshot.shows("workspace") else None
        if request is previous or (request and previous and request.matches(previous)):
            return
        fresh = self.fresh
        put_away = self._put_away
        is_finished = self.progress is None and not self.is_cancelled
        self._put_away = fresh if request is None and is_finished else None
        self._request = request
        if request and put_away and request.has_values_of(put_away.request):
            self._receive(put_away.data)
            return
        if request and fresh and request.has_values_of(fresh.request):
            self._receive(fresh.data)  # any work goes on, and is shown in the new colours
            return
        self._stop_work()
        can_stand_in = request and self.shown and request.resembles(self.shown.request)
        self._show(self.shown if can_stand_in else None)
        # A moved plane or target, or an edited arm, may be one of many changes in a drag.
        if request and previous and (request.resembles(previous) or request.chain is not previous.chain):
            self.progress = 0.0
            self._pause.start()
            self.on_change()
        else:
            self.start()

    def _follow_first_frame(self) -> None:
        self._has_first_frame = True
        if self._request:
            self.start()

    def _receive(self, step: float | MapData) -> None:
        if not isinstance(step, MapData):
            self.progress = step
        elif self._request:
            self._show(WorkspaceMap(self._request, step))
        self.on_change()

    def _show(self, shown: WorkspaceMap | None) -> None:
        self.shown = shown
        self._layer.show(shown, self._request)
        self._context.view.redraw()
        self._context.actions["export-cloud"].setEnabled(self.can_export())

    def _finish(self) -> None:
        self._stop_work()
        self.on_change()

    def _fail(self, error: Exception) -> None:
        self.cancel()
        self._context.messages.alert(error)

    def _stop_work(self) -> None:
        self._pause.stop()
        if self._job:
            self._job.cancel()
        self._job = None
        self.progress = None
        self.is_cancelled = False
