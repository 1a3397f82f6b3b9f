"""Aims the camera at the workspace, which is much larger than the arm."""

import math
from dataclasses import replace

from robokin_gui.formats.native.camera import Camera
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.request import Request
from robokin_gui.widgets.context import Context


class Framer:
    """Zooms out when the map is switched on, and back when it is switched off, unless the camera has moved."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._last = context.session.snapshot
        self._zoomed_from: Camera | None = None
        self._zoomed_to: Camera | None = None
        context.watchers.append(self._follow)

    def fit_view(self) -> None:
        """Frame the map; a slice is seen face on, from the side that the camera is on."""
        view = self._context.view
        snapshot = self._context.session.snapshot
        plane = Request.of(snapshot).plane
        if plane is not None and snapshot.shows("workspace"):
            x, y, z = plane[:3, 2] * math.copysign(1, plane[:3, 2] @ view.stage.projection.towards_viewer)
            horizontal = math.hypot(x, y)
            azimuth = math.degrees(math.atan2(y, x)) if horizontal > 1e-6 else -90.0
            elevation = math.degrees(math.atan2(z, horizontal))
            view.set_camera(replace(view.camera, azimuth=azimuth, elevation=elevation))
        view.show_snapshot(snapshot)
        view.frame_scene()

    def _follow(self, snapshot: Snapshot) -> None:
        view = self._context.view
        last = self._last
        self._last = snapshot
        # A scene or a lesson step comes with a new state, and with a camera of its own.
        if snapshot.shows("workspace") == last.shows("workspace") or snapshot.state is not last.state:
            return
        before = view.camera
        if snapshot.shows("workspace"):
            view.show_snapshot(snapshot)
            view.frame_scene()
            if view.camera.distance < before.distance:
                view.set_camera(before)
            self._zoomed_from = before
            self._zoomed_to = view.camera
        elif self._zoomed_from and self._zoomed_to == before:
            view.set_camera(self._zoomed_from)
