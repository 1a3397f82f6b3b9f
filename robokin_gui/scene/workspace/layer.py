"""A workspace map in the 3D view: a filled slice, or a cloud with its near half cut away."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import invert, pose, transform_points
from robokin_gui.kinematics.workspace.extent import quick_sample
from robokin_gui.kinematics.workspace.ranges import without_limits
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Cloud, Picture, Sketch, arc
from robokin_gui.scene.target.work_plane import place_target
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.scene.workspace.colours import colours, outlined, swatch
from robokin_gui.session import commands
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.request import Request
from robokin_gui.session.workspace.workspace_map import WorkspaceMap

DRAWN_POINTS = 200_000  # more would only slow the view; an export has them all

_PICK_PIXELS = 6.0
_SLICE_OPACITY = 0.86
_STALE_OPACITY = 0.3
_POINT_ALPHA = 235
_FAINT_ALPHA = 110
_FAINT_POINTS = 1500
_OUTLINE_FROM = 100  # nodes a side; on a coarser grid a line would be a thick border


@dataclass(frozen=True, eq=False)
class _CloudDrawing:
    positions: Array
    values: Array
    centre: Array | None  # None for a flat cloud, which hides nothing and so is never cut
    cloud: Cloud
    faint: Cloud  # a few points that keep the shape of what is cut away


@dataclass(frozen=True)
class _MapPoint:
    """The key of a `Hit` on the map."""

    point: tuple[float, ...]


class WorkspaceLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session
        self._map: WorkspaceMap | None = None
        self._wanted: Request | None = None
        self._drawings: dict[str, Picture | _CloudDrawing] = {}  # by theme

    def show(self, shown: WorkspaceMap | None, wanted: Request | None) -> None:
        """If `shown` does not answer `wanted`, it is stale: drawn faintly, and cannot be picked."""
        if shown is not self._map:
            self._drawings.clear()
        self._map = shown
        self._wanted = wanted

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if (shown := self._current(stage.snapshot)) is None:
            return
        drawing = self._drawing(shown, stage.theme)
        is_fresh = shown.request is self._wanted
        if isinstance(drawing, _CloudDrawing):
            _draw_cloud(sketch, stage, drawing, is_fresh)
        elif isinstance(shown.data, Slice):
            corner, right, _, top = _corners(shown.data)
            opacity = _SLICE_OPACITY if is_fresh else _STALE_OPACITY
            sketch.picture(drawing, corner, right - corner, top - corner, opacity)
            self._draw_border(sketch, stage, shown.data)
        if isinstance(stage.hovered, _MapPoint):
            point = np.array(stage.hovered.point)
            sketch.balls(point, 3.5 * stage.projection.pixel_size(point), stage.theme.text, top=True)
        if is_fresh:
            _ring_speck(sketch, stage, shown)
            sketch.legend(shown.title, [(swatch(band, stage.theme), band.text) for band in shown.bands])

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
            key=_MapPoint(tuple(point.tolist())),
            click=lambda: self._place_target(point, shown.request.conditions.rotation),
        )

    def extent(self, snapshot: Snapshot) -> Array:
        if not snapshot.shows("workspace"):
            return super().extent(snapshot)
        request = Request.of(snapshot)
        points = quick_sample(request.chain if request.conditions.limits else without_limits(request.chain))
        if (plane := request.plane) is None:
            return points
        normal = plane[:3, 2]
        return points - np.outer((points - plane[:3, 3]) @ normal, normal)

    def _current(self, snapshot: Snapshot) -> WorkspaceMap | None:
        """The map, unless it is another arm's: a frame may be drawn before `show` is called for a new arm."""
        shown = self._map
        return shown if shown and snapshot.shows("workspace") and shown.request.chain is snapshot.robot.chain else None

    def _drawing(self, shown: WorkspaceMap, theme: Theme) -> Picture | _CloudDrawing:
        if theme.name not in self._drawings:
            if isinstance(shown.data, Slice):
                paint = outlined if len(shown.data.values) > _OUTLINE_FROM else colours
                self._drawings[theme.name] = Picture(paint(shown.data.values, shown.bands, theme))
            else:
                self._drawings[theme.name] = _cloud_drawing(shown, theme)
        return self._drawings[theme.name]

    def _draw_border(self, sketch: Sketch, stage: Stage, data: Slice) -> None:
        """Drawn on the plane that is wanted, so that it follows the slider before the new slice is ready."""
        wanted = self._wanted
        if wanted and wanted.plane is not None and wanted.chain.plane is None:
            border = transform_points(wanted.plane @ invert(data.plane), _corners(data))
            sketch.line(border[[0, 1, 2, 3, 0]], rgba(stage.theme.muted, 0.6), 1.2)

    def _in_cloud(self, shown: WorkspaceMap, pointer: Pointer) -> tuple[Array, float] | None:
        """The visible point nearest to the pointer, and its value."""
        drawing = self._drawing(shown, pointer.stage.theme)
        if not isinstance(drawing, _CloudDrawing) or not len(drawing.positions):
            return None
        dx, dy = (pointer.stage.projection.project(drawing.positions) - (pointer.x, pointer.y)).T
        squared_distances = dx * dx + dy * dy
        near = np.flatnonzero(squared_distances < _PICK_PIXELS**2)
        for plane in _clip_planes(drawing, pointer.stage):
            near = near[drawing.positions[near] @ plane[:3] + plane[3] <= 0]
        if not len(near):
            return None
        index = near[np.argmin(squared_distances[near])]
        return drawing.positions[index].astype(float), float(drawing.values[index])

    def _place_target(self, point: Array, rotation: Array | None) -> None:
        """The target takes the map's orientation too, so that it has the branches that the map shows there."""
        if rotation is None:
            place_target(self._session, point)
        else:
            self._session.apply(lambda state: commands.set_target(state, pose(rotation, point)), "Place target", True)


def _draw_cloud(sketch: Sketch, stage: Stage, drawing: _CloudDrawing, is_fresh: bool) -> None:
    if not is_fresh:
        sketch.cloud(drawing.faint, 2.5)
        return
    planes = _clip_planes(drawing, stage)
    sketch.cloud(drawing.cloud, 3.0 if len(drawing.positions) > 5000 else 4.0, planes)
    if len(planes):
        sketch.cloud(drawing.faint, 2.5, -planes)


def _clip_planes(drawing: _CloudDrawing, stage: Stage) -> Array:
    """(0 or 1, 4) the plane through the cloud's middle that faces the viewer, if the near half is cut away."""
    if not stage.snapshot.display.workspace.cut_away or drawing.centre is None:
        return np.empty((0, 4))
    normal = stage.projection.towards_viewer
    return np.array([[*normal, -normal @ drawing.centre]])


def _ring_speck(sketch: Sketch, stage: Stage, shown: WorkspaceMap) -> None:
    if shown.speck is not None:
        spoke = stage.projection.eye[:3, 0] * 7 * stage.projection.pixel_size(shown.speck)
        ring = arc(shown.speck, stage.projection.towards_viewer, spoke, 0, 2 * np.pi)
        sketch.line(ring, swatch(shown.bands[0], stage.theme)[0], 3, layer="top")
        sketch.label(shown.speck, shown.request.kind.speck_label, stage.theme.text, (0, 26))


def _corners(data: Slice) -> Array:
    """(4, 3) anticlockwise. Each node is the middle of a pixel of the picture."""
    far = len(data.values) - 0.5
    return data.points_at(np.array([(-0.5, -0.5), (-0.5, far), (far, far), (far, -0.5)]))


def _on_slice(data: Slice, pointer: Pointer) -> tuple[Array, float] | None:
    """The nearest node, rather than the point itself, so that the value that is read out holds there."""
    point = pointer.on_plane(data.plane[:3, 3], data.plane[:3, 2])
    node = None if point is None else data.node_at(point)
    if node is None or np.isnan(data.values[node]):
        return None
    return data.points_at(np.array(node, dtype=float)), float(data.values[node])


def _cloud_drawing(shown: WorkspaceMap, theme: Theme) -> _CloudDrawing:
    positions, values = (each[:DRAWN_POINTS] for each in shown.drawn)
    vertices = positions.astype(np.float32)
    strong = colours(values, shown.bands, theme)
    strong[:, 3] = _POINT_ALPHA
    faint = strong[:_FAINT_POINTS].copy()
    faint[:, 3] = _FAINT_ALPHA
    offsets = positions[:_FAINT_POINTS] - positions[:1]
    is_flat = len(offsets) <= 3 or np.linalg.matrix_rank(offsets, rtol=1e-6) < 3
    centre = None if is_flat else positions.mean(axis=0)
    return _CloudDrawing(positions, values, centre, Cloud(vertices, strong), Cloud(vertices[:_FAINT_POINTS], faint))
