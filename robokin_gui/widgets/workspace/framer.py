"""Aims the camera at the workspace, which is much larger than the arm."""

import numpy as np

from robokin_gui.formats.native.camera import Camera
from robokin_gui.scene.render.projection import face_on
from robokin_gui.scene.workspace.layer import map_outline
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.request import Request
from robokin_gui.widgets.context import Context

_MOSTLY = 0.75  # orbiting a framed map takes some of it out of view, but less than zooming in does


class Framer:
    """Keeps the whole map in view while its switches change, unless the user has zoomed in on a part of it.

    It zooms out when the map is switched on, and back when it is switched off.
    """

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
            view.set_camera(face_on(view.camera, plane[:3, 2]))
        view.show_snapshot(snapshot)
        view.frame_scene()

    def _follow(self, snapshot: Snapshot) -> None:
        last = self._last
        self._last = snapshot
        if snapshot.state is not last.state:  # a scene or a lesson step comes with a new state, and its own camera
            return
        if not snapshot.shows("workspace"):
            if last.shows("workspace"):
                self._zoom_in(last)
        elif not last.shows("workspace"):
            self._zoomed_from = self._context.view.camera
            self._zoom_out(snapshot)
        elif _outline_settings(snapshot) != _outline_settings(last):
            if self._context.view.is_framed:
                self._frame(snapshot)
            elif self._share_in_view(last) >= _MOSTLY:
                self._zoom_out(snapshot)

    def _zoom_out(self, snapshot: Snapshot) -> None:
        if self._share_in_view(snapshot) == 1:
            self._zoomed_to = self._context.view.camera
        else:
            self._frame(snapshot)

    def _zoom_in(self, with_map: Snapshot) -> None:
        view = self._context.view
        if self._zoomed_from and self._zoomed_to == view.camera:
            view.set_camera(self._zoomed_from)
        elif view.is_framed or self._share_in_view(with_map) >= _MOSTLY:
            view.frame_scene()
        self._zoomed_from = None

    def _frame(self, snapshot: Snapshot) -> None:
        view = self._context.view
        view.show_snapshot(snapshot)
        view.frame_scene()
        self._zoomed_to = view.camera

    def _share_in_view(self, snapshot: Snapshot) -> float:
        """Of the points that outline the map."""
        projection = self._context.view.stage.projection
        pixels = projection.project(map_outline(snapshot))
        return float(np.all((pixels >= 0) & (pixels <= (projection.width, projection.height)), axis=1).mean())


def _outline_settings(snapshot: Snapshot) -> tuple[object, ...]:
    """The settings that change the map's outline at a stroke. The camera does not chase a plane that is being moved."""
    settings = snapshot.display.workspace
    return settings.map, settings.limits, settings.view, settings.plane
