"""A layer draws one thing, and says what of it is under the pointer."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import Theme
from robokin_gui.session.snapshot import Snapshot


@dataclass(frozen=True, eq=False)
class Stage:
    """All that one picture of the scene depends on."""

    snapshot: Snapshot
    theme: Theme
    projection: Projection
    hovered: object = None  # the `Hit.key` under the pointer
    exporting: bool = False  # a picture for a slide leaves out what only serves the pointer
    text_pixels: int = 13  # the height of a label's letters
    pixel_ratio: float = 1.0  # device pixels for each of the projection's


@dataclass(frozen=True, eq=False)
class Pointer:
    stage: Stage
    x: float
    y: float

    @cached_property
    def ray(self) -> tuple[Array, Array]:
        return self.stage.projection.ray(self.x, self.y)

    def depth(self, point: Array) -> float:
        """How far along the line of sight `point` lies."""
        origin, direction = self.ray
        return float((point - origin) @ direction)

    def on_plane(self, point: Array, normal: Array) -> Array | None:
        """Where the line of sight meets a plane; None if it is seen edge-on or lies behind the camera."""
        origin, direction = self.ray
        slope = direction @ normal
        if abs(slope) < 0.02 or (point - origin) @ normal / slope < 0:
            return None
        return np.asarray(origin + direction * ((point - origin) @ normal / slope))

    def along_line(self, point: Array, axis: Array) -> float | None:
        """How far from `point` along the unit `axis` the pointer is; None if the line is seen end-on."""
        direction = self.ray[1]
        facing = direction - axis * (direction @ axis)
        place = self.on_plane(point, facing)
        return None if place is None else float((place - point) @ axis)

    def near_segments(self, starts: Array, ends: Array) -> tuple[Array, Array]:
        """For segments (…, 3): the pixels from the pointer to each, and each one's point that is nearest on screen."""
        first = self.stage.projection.project(starts)
        along = self.stage.projection.project(ends) - first
        offset = (self.x, self.y) - first
        share = np.clip(np.sum(offset * along, axis=-1) / np.maximum(np.sum(along**2, axis=-1), 1e-12), 0, 1)[..., None]
        pixels = np.linalg.norm(offset - share * along, axis=-1)
        return np.where(np.isnan(pixels), np.inf, pixels), starts + np.nan_to_num(share) * (ends - starts)


class Rank(IntEnum):
    """Which of several things under the pointer gets it; within a rank, the nearest does."""

    HANDLE = 0
    BODY = 1
    MAP = 2
    PLANE = 3


@dataclass(frozen=True, eq=False)
class Hit:
    rank: Rank
    depth: float
    hint: str = ""  # shown beside the pointer
    key: object = None  # comes back as `Stage.hovered`
    slot: int | None = None  # the branch to highlight
    click: Callable[[], None] | None = None
    drag: Callable[[Pointer], None] | None = None  # without one, dragging orbits


class Layer:
    """One thing in the 3D view. Only `draw` must be overridden."""

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        raise NotImplementedError

    def draw_surroundings(self, sketch: Sketch, stage: Stage) -> None:
        """What of it stands round the arm, such as an obstacle. Side by side, this is drawn with every branch."""

    def pick(self, pointer: Pointer) -> Hit | None:
        return None

    def hides(self, snapshot: Snapshot) -> tuple[type["Layer"], ...]:
        """The kinds of layer that are neither drawn nor picked for now, since they would obscure this one."""
        return ()

    def extent(self, snapshot: Snapshot) -> Array:
        """(N, 3) points that framing the scene must show."""
        return np.empty((0, 3))
