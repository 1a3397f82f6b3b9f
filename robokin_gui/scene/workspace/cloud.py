"""A map as points, with the near half cut away. Those at the cut are large and bright, and farther ones recede."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.workspace.scatter import Scatter
from robokin_gui.scene.layer import Pointer, Stage
from robokin_gui.scene.render.backdrop import Cloud, Dots, Face, Lines, Part
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.scene.workspace.colours import colours
from robokin_gui.scene.workspace.cut import cut_plane, plane_in_front_of
from robokin_gui.scene.workspace.drawing import Drawing
from robokin_gui.scene.workspace.envelope import OUTLINE_PIXELS, Shell
from robokin_gui.session.workspace.workspace_map import WorkspaceMap

DRAWN_POINTS = 200_000  # more would only slow the view; an export has them all

_PICK_PIXELS = 6.0
# The width in pixels of the nearest points, in a cloud of the usual number. More points are drawn smaller.
_USUAL_WIDTH = 4.2
_USUAL_POINTS = 16_000
_WIDTH_RANGE = (1.8, 5.0)
_FLATNESS_SAMPLE = 1500
_OPACITY = 0.95
_GLASS_OPACITY = 0.07
_FACE_OPACITY = 0.16
# Shares of the cloud's width. Behind a cut the points fade sooner, so that the nearest ones show the section.
_CUT_DEPTH = 0.07
_WHOLE_DEPTH = 0.25


class CloudDrawing(Drawing):
    def __init__(self, shown: WorkspaceMap, scatter: Scatter, theme: Theme) -> None:
        super().__init__(shown, theme)
        positions, values = shown.drawn
        self._positions = positions[:DRAWN_POINTS]
        self._values = values[:DRAWN_POINTS]
        self._cloud = Cloud(self._positions, colours(self._values, shown.bands, theme))
        self._envelope = scatter.envelope
        self._shell = Shell(scatter.envelope, shown.request.chain) if scatter.envelope else None
        offsets = positions[:_FLATNESS_SAMPLE] - positions[:1]
        self._is_flat = len(offsets) <= 3 or np.linalg.matrix_rank(offsets, rtol=1e-6) < 3

    def make_parts(self, stage: Stage, opacity: float) -> list[Part]:
        if not len(self._positions):
            return []
        cut = self._cut(stage)
        width = np.inf if self._is_flat else float(np.ptp(self._positions, axis=0).max())
        size = float(np.clip(_USUAL_WIDTH * (_USUAL_POINTS / len(self._positions)) ** (1 / 3), *_WIDTH_RANGE))
        if cut is None:
            plane = plane_in_front_of(self._positions, stage.projection.towards_viewer)
            dots = Dots(self._cloud, size, plane, _WHOLE_DEPTH * width, _OPACITY * opacity)
        else:
            dots = Dots(self._cloud, size, cut, _CUT_DEPTH * width, _OPACITY * opacity)
        if self._envelope is None or self._shell is None:
            return [dots]
        grey = self.theme.muted
        glass = self._shell.behind(dots.cut, rgba(grey, _GLASS_OPACITY * opacity))
        if cut is None:
            return [glass, dots]
        section = self._envelope.section(cut)
        face = Face(section, rgba(grey, _FACE_OPACITY * opacity))
        return [glass, face, dots, Lines(section, rgba(grey, opacity), OUTLINE_PIXELS)]

    def point_under(self, pointer: Pointer) -> tuple[Array, float] | None:
        """The visible point nearest to the pointer."""
        dx, dy = (pointer.stage.projection.project(self._positions) - (pointer.x, pointer.y)).T
        squared_distances = dx * dx + dy * dy
        near = np.flatnonzero(squared_distances < _PICK_PIXELS**2)
        if (cut := self._cut(pointer.stage)) is not None:
            near = near[self._positions[near] @ cut[:3] + cut[3] <= 0]
        if not len(near):
            return None
        index = near[np.argmin(squared_distances[near])]
        return self._positions[index], float(self._values[index])

    def _cut(self, stage: Stage) -> Array | None:
        """A flat cloud or a curve hides nothing, and so is never cut."""
        chain = self.shown.request.chain
        if self._is_flat or chain.position_dof < 2 or not stage.snapshot.display.workspace.cut_away:
            return None
        return cut_plane(chain, stage.projection.towards_viewer)
