"""A workspace map in the 3D view: a filled slice, or a cloud with its near half cut away."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import pose
from robokin_gui.kinematics.workspace.extent import glimpse
from robokin_gui.kinematics.workspace.ranges import without_limits
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Cloud, Picture, Sketch, arc
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.scene.workspace.colours import colours, outlined, swatch
from robokin_gui.session import commands
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.legend import WorkspaceMap
from robokin_gui.session.workspace.request import Request

DRAWN_POINTS = 200_000  # more would only slow the view; an export has them all

_PICK_PIXELS = 6.0
_SLICE_OPACITY, _STALE_OPACITY = 0.86, 0.3
_POINT_ALPHA, _TRACE_ALPHA, _TRACE_POINTS = 235, 110, 1500
_OUTLINE_FROM = 100  # nodes a side; on a coarser grid a line would be a thick border


@dataclass(frozen=True, eq=False)
class _Points:
    positions: Array
    values: Array
    centre: Array | None  # None for a flat cloud, which hides nothing and so is never cut
    cloud: Cloud
    trace: Cloud  # a few faint points that keep the shape of what is cut away


class WorkspaceLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session
        self._map: WorkspaceMap | None = None
        self._wanted: Request | None = None
        self._drawings: dict[str, Picture | _Points] = {}  # by theme

    def show(self, shown: WorkspaceMap | None, wanted: Request | None) -> None:
        """If `shown` does not answer `wanted`, it is stale: drawn faintly, and deaf to the pointer."""
        if shown is not self._map:
            self._drawings.clear()
        self._map, self._wanted = shown, wanted

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if (shown := self._current(stage.snapshot)) is None:
            return
        drawing, fresh = self._drawing(shown, stage.theme), shown.request is self._wanted
        if isinstance(drawing, _Points):
            cuts = self._orders(drawing, stage)
            size = 3.0 if len(drawing.positions) > 5000 else 4.0
            if fresh:
                sketch.cloud(drawing.cloud, size, cuts)
            if cuts.size or not fresh:
                sketch.cloud(drawing.trace, 2.5, -cuts if fresh else ())
        elif isinstance(shown.data, Slice):
            corner, right, _, top = corners = _corners(shown.data)
            sketch.picture(drawing, corner, right - corner, top - corner, _SLICE_OPACITY if fresh else _STALE_OPACITY)
            self._draw_frame(sketch, stage, shown.data, corners)
        if isinstance(stage.hovered, _Spot):
            point = np.array(stage.hovered.point)
            sketch.balls(point, 3.5 * stage.projection.pixel_size(point), stage.theme.text, top=True)
        if fresh and shown.speck is not None:
            spoke = stage.projection.eye[:3, 0] * 7 * stage.projection.pixel_size(shown.speck)
            ring = arc(shown.speck, stage.projection.towards_viewer, spoke, 0, 2 * np.pi)
            sketch.line(ring, swatch(shown.bands[0], stage.theme)[0], 3, layer="top")
            sketch.label(shown.speck, "dextrous only here", stage.theme.text, (0, 26))
        if fresh:
            sketch.legend(shown.title, [(swatch(band, stage.theme), band.text) for band in shown.listed_bands])

    def pick(self, pointer: Pointer) -> Hit | None:
        shown = self._current(pointer.stage.snapshot)
        if shown is None or shown.request is not self._wanted:
            return None
        found = _on_slice(shown.data, pointer) if isinstance(shown.data, Slice) else self._in_cloud(shown, pointer)
        if found is None:
            return None
        point, value = found
        return Hit(
            Rank.MAP,
            pointer.depth(point),
            hint=shown.readout(point, value, pointer.stage.snapshot.units),
            key=_Spot(tuple(point.tolist())),
            click=lambda: self._place_target(point, shown.request.rotation),
        )

    def extent(self, snapshot: Snapshot) -> Array:
        if not snapshot.shows("workspace"):
            return super().extent(snapshot)
        request = Request.of(snapshot)
        points = glimpse(request.chain if request.limits else without_limits(request.chain))
        if (plane := request.plane) is None:
            return points
        return points - np.outer((points - plane[:3, 3]) @ plane[:3, 2], plane[:3, 2])

    def _current(self, snapshot: Snapshot) -> WorkspaceMap | None:
        """A frame may be drawn for a snapshot that the map has not heard of yet."""
        shown = self._map
        return shown if shown and snapshot.shows("workspace") and shown.request.chain is snapshot.robot.chain else None

    def _drawing(self, shown: WorkspaceMap, theme: Theme) -> Picture | _Points:
        if theme.name not in self._drawings:
            if isinstance(shown.data, Slice):
                paint = outlined if len(shown.data.values) > _OUTLINE_FROM else colours
                self._drawings[theme.name] = Picture(paint(shown.data.values, shown.bands, theme))
            else:
                self._drawings[theme.name] = _points(shown, theme)
        return self._drawings[theme.name]

    def _draw_frame(self, sketch: Sketch, stage: Stage, data: Slice, corners: Array) -> None:
        """The border of the plane that is wanted, which so follows its slider at once."""
        if self._wanted and self._wanted.plane is not None and self._wanted.chain.plane is None:
            plane = self._wanted.plane
            border = (corners - data.plane[:3, 3]) @ data.plane[:3, :3] @ plane[:3, :3].T + plane[:3, 3]
            sketch.line(border[[0, 1, 2, 3, 0]], rgba(stage.theme.muted, 0.6), 1.2)

    def _orders(self, points: _Points, stage: Stage) -> Array:
        """(0 or 1, 4) the plane through the cloud's middle that faces the viewer."""
        if not stage.snapshot.display.workspace.cut_away or points.centre is None:
            return np.empty((0, 4))
        normal = stage.projection.towards_viewer
        return np.array([[*normal, -normal @ points.centre]])

    def _in_cloud(self, shown: WorkspaceMap, pointer: Pointer) -> tuple[Array, float] | None:
        points = self._drawing(shown, pointer.stage.theme)
        if not isinstance(points, _Points) or not len(points.positions):
            return None
        x, y = (pointer.stage.projection.project(points.positions) - (pointer.x, pointer.y)).T
        squares = x * x + y * y
        near = np.flatnonzero(squares < _PICK_PIXELS**2)
        for cut in self._orders(points, pointer.stage):
            near = near[points.positions[near] @ cut[:3] + cut[3] <= 0]
        if not len(near):
            return None
        index = near[np.argmin(squares[near])]
        return points.positions[index], float(points.values[index])

    def _place_target(self, point: Array, rotation: Array | None) -> None:
        """The target takes the map's orientation too, so that it has the branches that the map shows there."""
        turned = self._session.state.target[:3, :3] if rotation is None else rotation
        self._session.apply(lambda state: commands.set_target(state, pose(turned, point)), "Place target", swing=True)


@dataclass(frozen=True)
class _Spot:
    point: tuple[float, ...]


def _corners(data: Slice) -> Array:
    far = len(data.values) - 0.5
    return data.points_at(np.array([(-0.5, -0.5), (-0.5, far), (far, far), (far, -0.5)]))


def _on_slice(data: Slice, pointer: Pointer) -> tuple[Array, float] | None:
    """The nearest node, rather than the point itself, so that the value that is read out holds there."""
    point = pointer.on_plane(data.plane[:3, 3], data.plane[:3, 2])
    node = None if point is None else data.node_at(point)
    if node is None or np.isnan(data.values[node]):
        return None
    return data.points_at(np.array(node, dtype=float)), float(data.values[node])


def _points(shown: WorkspaceMap, theme: Theme) -> _Points:
    positions, values = (each[:DRAWN_POINTS] for each in shown.shown)
    painted, single = colours(values, shown.bands, theme), positions.astype(np.float32)
    faint = painted[:_TRACE_POINTS].copy()
    painted[:, 3], faint[:, 3] = _POINT_ALPHA, _TRACE_ALPHA
    offsets = positions[:_TRACE_POINTS] - positions[:1]
    solid = len(offsets) > 3 and np.linalg.matrix_rank(offsets, rtol=1e-6) == 3
    centre = positions.mean(axis=0) if solid else None
    return _Points(positions, values, centre, Cloud(single, painted), Cloud(single[:_TRACE_POINTS], faint))
