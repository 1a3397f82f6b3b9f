"""Shapes fixed to an arm's frames, collected once so that a posture places them all with one product."""

from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.scene.render.sketch import Shape, spanning


class Material(IntEnum):
    LINK = 0
    HOUSING = 1
    TRIM = 2  # rods and fingers
    CAP = 3
    RING = 4
    BASE = 5
    TOOL = 6


def housing_paint(axis: int) -> int:
    """The paint of one axis's housing, which turns red when its joint breaks a limit."""
    return len(Material) + 2 * axis


def cap_paint(axis: int) -> int:
    """That of the caps on its ends, which turn red with it: seen along its axis, they are all that shows."""
    return housing_paint(axis) + 1


@dataclass(frozen=True, eq=False)
class Parts:
    """k shapes of one kind."""

    frames: Indices  # (k,) which of `Chain.frames` carries each
    matrices: Array  # (k, 4, 4)
    paints: Indices  # (k,) a `Material`, a `housing_paint` or a `cap_paint`

    def placed(self, frames: Array) -> Array:
        return np.asarray(frames[..., self.frames, :, :] @ self.matrices)


class PartList:
    def __init__(self) -> None:
        self._parts: defaultdict[Shape, list[tuple[int, Array, int]]] = defaultdict(list)

    def add(self, shape: Shape, frame: int, matrix: Array, paint: int) -> None:
        self._parts[shape].append((frame, np.vstack([matrix[:3], IDENTITY[3]]), int(paint)))

    def span(self, shape: Shape, frame: int, start: ArrayLike, end: ArrayLike, radius: float, paint: int) -> None:
        self.add(shape, frame, spanning(start, end, radius), paint)

    def finish(self) -> dict[Shape, Parts]:
        return {shape: Parts(*map(np.array, zip(*parts, strict=True))) for shape, parts in self._parts.items()}
