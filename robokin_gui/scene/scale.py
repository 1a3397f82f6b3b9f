"""Scales on a plane: which coordinates it has, and round numbers along them in the user's unit."""

import math
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.session.units import Unit


class PlaneAxes(NamedTuple):
    """Two coordinates on a plane."""

    origin: Array  # (3,) where both are zero
    directions: Array  # (2, 3)
    names: tuple[str, ...]

    @classmethod
    def of(cls, plane: Array, names: str) -> "PlaneAxes":
        """Those of a frame's xy plane. One that runs along an axis of the base frame is that frame's coordinate.

        It then reads as the target's fields do. Any other counts from the frame's origin, and is named from `names`.
        """
        origin = plane[:3, 3].copy()
        directions = plane[:3, :2].T.copy()
        chosen = list(names)
        for index, direction in enumerate(directions):
            axis = int(np.abs(direction).argmax())
            if abs(direction[axis]) > 1 - 1e-12:
                directions[index] = np.eye(3)[axis]
                origin[axis] = 0
                chosen[index] = "xyz"[axis]
        return cls(origin, directions, tuple(chosen))

    def coordinates(self, points: Array) -> Array:
        """(…, 3) to (…, 2)"""
        return np.asarray((points - self.origin) @ self.directions.T)

    def points(self, coordinates: Array) -> Array:
        """(…, 2) to (…, 3)"""
        return np.asarray(self.origin + coordinates @ self.directions)

    def title(self, axis: int, unit: Unit) -> str:
        return f"{self.names[axis]} ({unit.symbol})"


def round_step(length: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that does not exceed `length`."""
    power = 10.0 ** math.floor(math.log10(length))
    return power * max(factor for factor in (1, 2, 5) if factor == 1 or factor * power <= length)


def tick_step(length: float, unit: Unit) -> float:
    """The metres of the largest step within `length` that is a round number of `unit`."""
    return round_step(length * unit.scale) / unit.scale


def ticks(low: float, high: float, step: float) -> Array:
    """The multiples of `step` from `low` to `high`."""
    return step * np.arange(math.ceil(low / step), math.floor(high / step) + 1, dtype=np.float64)


def tick_text(value: float, unit: Unit) -> str:
    return f"{value * unit.scale:z.10g}".replace("-", "−")
