"""The workspace map in the 3D view. It is a backdrop, so the arm, the ghosts and the gizmo are always in front."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import pose
from robokin_gui.kinematics.workspace.envelope import Envelopes
from robokin_gui.kinematics.workspace.extent import outermost_points
from robokin_gui.kinematics.workspace.scatter import Scatter
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.projection import FRAMING_MARGIN
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.target.work_plane import Landing, WorkPlaneLayer, place_target
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.scene.workspace.cloud import CloudDrawing
from robokin_gui.scene.workspace.colours import band_colour
from robokin_gui.scene.workspace.drawing import Drawing
from robokin_gui.scene.workspace.envelope import EnvelopeDrawing
from robokin_gui.scene.workspace.rulers import frame_corners
from robokin_gui.scene.workspace.slice import SliceDrawing
from robokin_gui.session import commands
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.workspace.request import Request
from robokin_gui.session.workspace.workspace_map import WorkspaceMap

_FRAMING_MARGIN = 1.06  # less than an arm needs, which may move


@dataclass(frozen=True)
class _MapPoint:
    """The key of a `Hit` on the map."""

    point: tuple[float, ...]


class WorkspaceLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session
        self._map: WorkspaceMap | None = None
        self._wanted: Request | None = None
        self._drawings: dict[Theme, Drawing] = {}

    def show(self, shown: WorkspaceMap | None, wanted: Request | None) -> None:
        """If `shown` does not answer `wanted`, it is stale: drawn faintly, and cannot be picked."""
        if shown is not self._map:
            self._drawings.clear()
        self._map = shown
        self._wanted = wanted

    def drawing(self, stage: Stage) -> Drawing | None:
        """That of the map, unless it is another arm's: a frame may be drawn before `show` is called for a new arm."""
        shown = self._map
        if not (shown and stage.snapshot.shows("workspace") and shown.request.chain is stage.snapshot.robot.chain):
            return None
        if stage.theme not in self._drawings:
            self._drawings[stage.theme] = _drawing_of(shown, stage.theme)
        return self._drawings[stage.theme]

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        if (drawing := self.drawing(stage)) is None:
            return
        shown = drawing.shown
        wanted = self._wanted
        sketch.backdrop += drawing.parts(stage, is_fresh=shown.request is wanted)
        if shown.request is wanted:
            _ring_speck(sketch, stage, shown)
            sketch.legend(shown.title, drawing.legend)
        elif wanted and wanted.plane is not None and wanted.chain.plane is None:
            # The frame follows the slider at once, and the new slice fills it later.
            sketch.line(frame_corners(wanted.chain_as_mapped, wanted.plane), rgba(stage.theme.accent, 0.8), 1.2)
        if isinstance(stage.hovered, _MapPoint):
            point = np.array(stage.hovered.point)
            sketch.balls(point, 3.5 * stage.projection.pixel_size(point), stage.theme.text, top=True)

    def pick(self, pointer: Pointer) -> Hit | None:
        drawing = self.drawing(pointer.stage)
        if drawing is None or drawing.shown.request is not self._wanted:
            return None
        if (found := drawing.point_under(pointer)) is None:
            return None
        shown = drawing.shown
        point, value = found
        return Hit(
            Rank.MAP,
            pointer.depth(point),
            hint=shown.readout(point, value, pointer.stage.snapshot.units),
            key=_MapPoint(tuple(point.tolist())),
            click=lambda: self._place_target(point, shown.request.conditions.rotation),
        )

    def extent(self, snapshot: Snapshot) -> Array:
        points = map_outline(snapshot)
        request = Request.of(snapshot)
        if not len(points) or (request.plane is not None and request.chain.plane is None):
            return points  # a slice's numbers need the whole margin
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        return np.asarray(middle + (points - middle) * _FRAMING_MARGIN / FRAMING_MARGIN)

    def _place_target(self, point: Array, rotation: Array | None) -> None:
        """The target takes the map's orientation too, so that it has the branches that the map shows there."""
        if rotation is None:
            place_target(self._session, point)
        else:
            self._session.apply(lambda state: commands.set_target(state, pose(rotation, point)), "Place target", True)


class CutFaceLayer(WorkPlaneLayer):
    """An envelope's cut face as a second work plane, so that a click on what is shown as reachable is reached.

    The first work plane is seen at a slant, and behind much of the face it is far out of reach. It keeps every click
    that lands within the envelope, and every click beside the face.
    """

    rank = Rank.MAP

    def __init__(self, session: Session, workspace: WorkspaceLayer) -> None:
        super().__init__(session)
        self._workspace = workspace

    def landing(self, pointer: Pointer) -> Landing | None:
        drawing = self._workspace.drawing(pointer.stage)
        if not isinstance(drawing, EnvelopeDrawing) or (cut := drawing.cut(pointer.stage)) is None:
            return None
        usual = super().landing(pointer)
        if usual and drawing.envelopes.outer.contains(usual.point[None])[0]:
            return None
        point = pointer.on_plane(-cut[3] * cut[:3], cut[:3])
        return Landing(point, cut[:3]) if point is not None and drawing.face_contains(cut, point) else None


def map_outline(snapshot: Snapshot) -> Array:
    """(N, 3) points that enclose the map that is asked for, before it is made; none if it is switched off."""
    if not snapshot.shows("workspace"):
        return np.empty((0, 3))
    request = Request.of(snapshot)
    if request.plane is None or request.chain.plane is not None:
        return outermost_points(request.chain_as_mapped)
    return frame_corners(request.chain_as_mapped, request.plane)


def _drawing_of(shown: WorkspaceMap, theme: Theme) -> Drawing:
    match shown.data:
        case Envelopes():
            return EnvelopeDrawing(shown, shown.data, theme)
        case Scatter():
            return CloudDrawing(shown, shown.data, theme)
        case Slice():
            return SliceDrawing(shown, shown.data, theme)


def _ring_speck(sketch: Sketch, stage: Stage, shown: WorkspaceMap) -> None:
    if shown.speck is not None:
        spoke = stage.projection.eye[:3, 0] * 7 * stage.projection.pixel_size(shown.speck)
        ring = arc(shown.speck, stage.projection.towards_viewer, spoke, 0, 2 * np.pi)
        sketch.line(ring, band_colour(shown.bands[0], stage.theme, is_fill=False), 3, layer="top")
        sketch.label(shown.speck, shown.request.kind.speck_label, stage.theme.text, (0, 26))
