"""The reachable workspace as a translucent solid that is cut open, with the cut face filled."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import frame_along
from robokin_gui.kinematics.workspace.envelope import Envelope, Envelopes
from robokin_gui.kinematics.workspace.extent import upright_frame
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.backdrop import Face, Glass, Lines, Part, Surface
from robokin_gui.scene.theme import Theme
from robokin_gui.scene.workspace.colours import band_colour
from robokin_gui.scene.workspace.cut import cut_plane, plane_in_front_of
from robokin_gui.scene.workspace.drawing import Drawing
from robokin_gui.session.workspace.workspace_map import WorkspaceMap

_KEPT_OPACITY = 0.16  # of one layer of the surface behind the cut
_REMOVED_OPACITY = 0.045  # of the half that is cut away, which is only hinted at
_THIN_REMOVED_OPACITY = 0.11  # a thin workspace has no cut face for that half to hide
_FACE_OPACITY = 0.82
_CONTOURS = 12  # from the bottom to the top
OUTLINE_PIXELS = 1.5


class Shell:
    """An envelope, ready to be drawn as glass with contour lines round the first axis."""

    def __init__(self, envelope: Envelope, chain: Chain, only_at: Mask | None = None) -> None:
        """If `only_at` marks some of the vertices, the triangles that touch none of them are left out."""
        triangles = (
            envelope.triangles if only_at is None else envelope.triangles[only_at[envelope.triangles].any(axis=1)]
        )
        self._surface = Surface(envelope.vertices, envelope.normals, triangles.astype(np.uint32))
        axis = upright_frame(chain)[:3, 2]
        heights = envelope.vertices @ axis
        spacing = max(np.ptp(heights), 0.5 * np.ptp(envelope.vertices, axis=0).max(), 1e-6 * chain.size) / _CONTOURS
        self._contours = np.append(axis, spacing / 2 - heights.max()) / spacing  # no line touches the very top

    def behind(self, cut: Array, colour: Array) -> Glass:
        return Glass(self._surface, colour, cut, self._contours)


class EnvelopeDrawing(Drawing):
    def __init__(self, shown: WorkspaceMap, envelopes: Envelopes, theme: Theme) -> None:
        super().__init__(shown, theme)
        self.envelopes = envelopes
        # In the order of the bands: within the limits, and then without them.
        self._envelopes = [envelopes.within_limits]
        self._shells = [Shell(envelopes.within_limits, shown.request.chain)]
        if outer := envelopes.without_limits:
            self._envelopes.append(outer)
            # Where the two surfaces coincide, their colours would mix into one that the legend does not have.
            self._shells.append(Shell(outer, shown.request.chain, only_at=envelopes.is_past_limits))

    def make_parts(self, stage: Stage, opacity: float) -> list[Part]:
        cut = self.cut(stage)
        if cut is None:
            whole = plane_in_front_of(self.envelopes.outer.vertices, stage.projection.towards_viewer)
            return self._glass(whole, _KEPT_OPACITY * opacity)
        sections = [envelope.section(cut) for envelope in self._envelopes]
        faces: list[Part] = []
        outlines: list[Part] = []
        for index, band in reversed(list(enumerate(self.shown.bands[: len(sections)]))):
            # By the even-odd rule, the inner section is a hole in the outer one.
            edges = np.concatenate(sections[: index + 1])
            faces.append(Face(edges, band_colour(band, self.theme, True, _FACE_OPACITY * opacity)))
            outlines.append(Lines(sections[index], band_colour(band, self.theme, False, opacity), OUTLINE_PIXELS))
        kept = self._glass(cut, _KEPT_OPACITY * opacity)
        removed_opacity = _THIN_REMOVED_OPACITY if self.envelopes.outer.is_thin else _REMOVED_OPACITY
        removed = self._glass(-cut, removed_opacity * opacity)
        return [*kept, *faces, *removed, *outlines]

    def cut(self, stage: Stage) -> Array | None:
        if not stage.snapshot.display.workspace.cut_away:
            return None
        return cut_plane(self.shown.request.chain, stage.projection.towards_viewer)

    def face_contains(self, cut: Array, point: Array) -> bool:
        """Whether a point of the cut is filled: a ray from it then crosses the outline an odd number of times."""
        starts, ends = ((self.envelopes.outer.section(cut) - point) @ frame_along(cut[:3])[:, :2]).transpose(1, 2, 0)
        crosses_line = (starts[1] > 0) != (ends[1] > 0)
        is_ahead = (starts[0] * ends[1] - starts[1] * ends[0] > 0) == (ends[1] > starts[1])
        return bool(np.count_nonzero(crosses_line & is_ahead) % 2)

    def _glass(self, cut: Array, opacity: float) -> list[Part]:
        pairs = reversed(list(zip(self._shells, self.shown.bands, strict=False)))
        return [shell.behind(cut, band_colour(band, self.theme, False, opacity)) for shell, band in pairs]
