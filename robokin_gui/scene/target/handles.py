"""Where the gizmo's arrows and rings are, and the lines that draw them.

They lie along the base frame's axes, whichever way the tool points. So that they are not taken for a frame, they have
none of the axes' colours, and the arrows point both ways and do not meet. Their size on screen is fixed, so their shape
is worked out once for each direction of view.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, cross, frame_along, unit
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.target.rings import Ring, rings_of
from robokin_gui.scene.theme import Theme, rgba

# Pixels from the centre.
CENTRE = 6.0
RING = 38.0
_ARROW_BESIDE_RINGS = (45.0, 58.0)  # its tail and its tip
_ARROW_ALONE = (17.0, 40.0)

_BARB = (5.0, 4.0)  # pixels from an arrow's tip: back along it, and to either side
_ARROW_WIDTH = 1.9
_RING_WIDTH = 1.3
_HALO_WIDTH = 2.2  # the extra width of a line of the background's colour, which sets each off against a map
_HALO_OPACITY = 0.55
_FAR_SIDE_OPACITY = 0.25
_END_ON = 0.97  # the cosine to the line of sight above which an axis has no arrow
_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 41))

Vector = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class _Shape:
    """The handles about the origin, with a pixel as the unit of length."""

    arrows: list[int]  # the axes that have one
    arrow_starts: Array  # (arrows, 2 ways, 3, 3): the tail, and the ends of the two barbs
    arrow_tips: Array  # the same shape
    rings: Array  # (rings, N, 3)
    towards_viewer: Array


@dataclass(frozen=True, eq=False)
class Handles:
    """An arm gets only those that it can follow."""

    centre: Array
    pixel: float  # metres
    axes: Array  # (2 or 3, 3), along which the target can move
    rings: list[Ring]
    _shape: _Shape

    @classmethod
    def of(cls, stage: Stage) -> "Handles":
        state = stage.snapshot.state
        plane = state.robot.chain.plane
        centre = state.target[:3, 3]
        axes = IDENTITY[:3, :3] if plane is None else plane[:3, :2].T
        rings = rings_of(state)
        shape = _shape(
            tuple(map(tuple, axes.tolist())),
            tuple(tuple(ring.axis.tolist()) for ring in rings),
            tuple(stage.projection.towards_viewer.tolist()),
        )
        return cls(centre, stage.projection.pixel_size(centre), axes, rings, shape)

    @property
    def arrows(self) -> list[int]:
        return self._shape.arrows

    def arrow_ends(self) -> tuple[Array, Array]:
        """The tails and the tips, each (arrows, 2 ways, 3)."""
        return self._placed(self._shape.arrow_starts[:, :, 0]), self._placed(self._shape.arrow_tips[:, :, 0])

    def ring_points(self) -> Array:
        """(rings, N, 3)"""
        return self._placed(self._shape.rings)

    def has_key(self, key: object) -> bool:
        return key == ("centre", 0) or key in self._line_keys

    def draw(self, sketch: Sketch, theme: Theme, hovered: object) -> None:
        """The handle whose key is `hovered` is lit."""
        keys = self._line_keys
        segments, colours, widths = _lines(self._shape, theme, keys.index(hovered) if hovered in keys else None)
        starts, ends = self._placed(segments)
        sketch.segments(starts, ends, colours, widths, layer="top")

    @property
    def _line_keys(self) -> list[tuple[str, int]]:
        return [("arrow", axis) for axis in self.arrows] + [("ring", index) for index in range(len(self.rings))]

    def _placed(self, points: Array) -> Array:
        return np.asarray(self.centre + self.pixel * points)


@lru_cache(maxsize=4)
def _shape(axes: tuple[Vector, ...], ring_axes: tuple[Vector, ...], towards: Vector) -> _Shape:
    towards_viewer = np.array(towards)
    arrows = [index for index, axis in enumerate(axes) if abs(towards_viewer @ axis) <= _END_ON]
    # Arrows are not foreshortened, so that on screen they all stand clear of the rings.
    across = unit(cross(np.array(axes)[arrows], towards_viewer))[:, None, None]
    along = cross(towards_viewer, across) * np.array([1, -1])[:, None, None]
    tail, tip = _ARROW_BESIDE_RINGS if ring_axes else _ARROW_ALONE
    back, aside = _BARB
    starts = np.array([[tail], [tip - back], [tip - back]]) * along + np.array([[0], [aside], [-aside]]) * across
    u, v, _ = frame_along(np.reshape(ring_axes, (-1, 3))).transpose(2, 0, 1)[:, :, None]
    rings = RING * (_CIRCLE.real[:, None] * u + _CIRCLE.imag[:, None] * v)
    return _Shape(arrows, starts, np.broadcast_to(tip * along, starts.shape), rings, towards_viewer)


@lru_cache(maxsize=4)
def _lines(shape: _Shape, theme: Theme, lit: int | None) -> tuple[Array, Array, Array]:
    """Starts and ends (2, k, 3), colours (k, 4) and widths (k,): first the halos, and then the lines on them."""
    arrows = np.array([shape.arrow_starts, shape.arrow_tips]).reshape(2, -1, 3)
    rings = np.array([shape.rings[:, :-1], shape.rings[:, 1:]]).reshape(2, -1, 3)
    segments = np.concatenate([arrows, rings], axis=1)
    counts = [6] * len(shape.arrows) + [len(_CIRCLE) - 1] * len(shape.rings)
    handle = np.repeat(np.arange(len(counts)), counts)
    is_ring = handle >= len(shape.arrows)
    is_lit = handle == lit
    is_near = ~is_ring | (segments[1] @ shape.towards_viewer > -1)
    colours = np.where(is_lit[:, None], rgba(theme.text), rgba(theme.accent))
    colours[~is_near, 3] = _FAR_SIDE_OPACITY
    widths = np.where(is_ring, _RING_WIDTH, _ARROW_WIDTH) + is_lit
    halos = np.tile(rgba(theme.background, _HALO_OPACITY), (int(is_near.sum()), 1))
    return (
        np.concatenate([segments[:, is_near], segments], axis=1),
        np.concatenate([halos, colours]),
        np.concatenate([widths[is_near] + _HALO_WIDTH, widths]),
    )
