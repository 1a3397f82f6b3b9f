"""Spheres, boxes and pipes, and the exact distance from a line segment to each."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array, checked, read_only
from robokin_gui.kinematics.chain import MAX_LENGTH
from robokin_gui.kinematics.transforms import from_rpy, pose

Shape = Literal["sphere", "box", "pipe"]

SIZE_NAMES: dict[Shape, tuple[str, ...]] = {
    "sphere": ("radius",),
    "box": ("width", "depth", "height"),
    "pipe": ("radius", "length"),
}
SHAPES = tuple(SIZE_NAMES)

_EIGHTHS = np.linspace(0, 1, 9)


@dataclass(frozen=True)
class Obstacle:
    """A solid centred on `position`. A pipe is a cylinder with flat ends, along its own z.

    >>> pipe = Obstacle("pipe", position=(0, 0, 0), size=(0.1, 2))
    >>> pipe.distance(np.array([[[0.5, -1, 0], [0.5, 1, 0]]]))
    array([0.4])
    """

    shape: Shape
    position: tuple[float, ...]  # x, y, z in the base frame, in metres
    size: tuple[float, ...]  # as `SIZE_NAMES` lists, in metres
    rpy: tuple[float, ...] = (0.0, 0.0, 0.0)  # roll, pitch and yaw, in radians

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise RobokinError(f"an obstacle is one of {', '.join(SHAPES)}, not {self.shape!r}")
        for name, count in (("position", 3), ("size", len(SIZE_NAMES[self.shape])), ("rpy", 3)):
            values = checked(getattr(self, name), f"a {self.shape}'s {name}", (count,))
            if np.abs(values).max() > MAX_LENGTH:
                raise RobokinError(f"a {self.shape}'s {name} must be at most {MAX_LENGTH:g}")
            object.__setattr__(self, name, tuple(values.tolist()))
        for name, length in zip(SIZE_NAMES[self.shape], self.size, strict=True):
            if length <= 0:
                raise RobokinError(f"a {self.shape}'s {name} must be greater than zero")

    @cached_property
    def pose(self) -> Array:
        return read_only(pose(from_rpy(*self.rpy), self.position))

    @cached_property
    def half_extents(self) -> Array:
        """(3,) of the smallest box around it, in its own frame."""
        if self.shape == "box":
            return read_only(np.divide(self.size, 2))
        radius = self.size[0]
        return read_only([radius, radius, self.size[1] / 2 if self.shape == "pipe" else radius])

    def distance(self, segments: Array, exact_below: float | Array = np.inf) -> Array:
        """(…,) the least distance from each line segment (…, 2, 3) to the solid; zero where it enters.

        A segment whose bounding box is at least `exact_below` away gets that box's distance, a quick lower bound.
        """
        local = self._to_own_frame(segments)
        start = local[:, 0::2]
        end = local[:, 1::2]
        box_gaps = np.maximum(np.minimum(start, end), -np.maximum(start, end)) - self.half_extents[:, None]
        distances = _length(np.maximum(box_gaps, 0))
        near = np.ravel(distances.reshape(segments.shape[:-2]) < exact_below)
        if near.any():
            exact = {"sphere": _to_sphere, "box": _to_box, "pipe": _to_pipe}[self.shape]
            distances[near] = exact(start[:, near], end[:, near] - start[:, near], self.size)
        return distances.reshape(segments.shape[:-2])

    def depth(self, points: Array) -> Array:
        """(…,) how far under the surface each point (…, 3) lies; zero outside."""
        local = self._to_own_frame(points)
        depths = (self.half_extents[:, None] - np.abs(local)).min(axis=0)
        if self.shape != "box":
            radial = local if self.shape == "sphere" else local[:2]
            depths = np.minimum(depths, self.size[0] - _length(radial))
        return np.asarray(np.maximum(depths, 0).reshape(points.shape[:-1]))

    def _to_own_frame(self, points: Array) -> Array:
        """Points (…, 3) as columns (3, N)."""
        columns = np.moveaxis(points, -1, 0).reshape(3, -1)
        return np.asarray(self.pose[:3, :3].T @ (columns - self.pose[:3, 3:]))


# The functions below take segments `start + t * span`, 0 ≤ t ≤ 1, as (3, N) arrays in the solid's own frame.
# The squared distance to a convex solid is convex in t, so it is least where its rising slope passes zero.


def _nearest_to_origin(start: Array, span: Array) -> Array:
    """(N,) the t of each segment's point that is nearest to the origin."""
    return np.asarray(np.clip(-_dot(start, span) / np.maximum(_dot(span, span), 1e-300), 0, 1))


def _to_sphere(start: Array, span: Array, size: tuple[float, ...]) -> Array:
    return np.maximum(_length(start + _nearest_to_origin(start, span) * span) - size[0], 0)


def _to_box(start: Array, span: Array, size: tuple[float, ...]) -> Array:
    """The slope is linear between the points where the segment crosses a face's plane, so a secant finds its zero."""
    half = np.array(size)[:, None] / 2
    nonzero_span = np.where(np.abs(span) > 1e-100, span, 1.0)
    crossings = np.concatenate([(half - start) / nonzero_span, (-half - start) / nonzero_span]).clip(0, 1)
    t = np.concatenate([np.zeros_like(start[:1]), np.sort(crossings, axis=0), np.ones_like(start[:1])])
    points = start[:, None] + t * span[:, None]
    from_box = points - points.clip(-half[:, None], half[:, None])
    _, _, root = _bracket(t, slopes=_dot(from_box, span[:, None]))
    nearest = start + root * span
    return _length(nearest - nearest.clip(-half, half))


def _to_pipe(start: Array, span: Array, size: tuple[float, ...]) -> Array:
    """The point nearest to the axis, if it lies beside the pipe. Past an end, the slope's zero is searched for."""
    radius = size[0]
    half_length = size[1] / 2

    def from_pipe(points: Array) -> Array:
        radial = points[:2] * (1 - radius / np.maximum(_length(points[:2]), radius))
        axial = points[2:] - points[2:].clip(-half_length, half_length)
        return np.concatenate([radial, axial])

    root = _nearest_to_origin(start[:2], span[:2])
    past_an_end = np.abs(start[2] + root * span[2]) > half_length
    if past_an_end.any():
        origin = start[:, None, past_an_end]
        direction = span[:, None, past_an_end]
        low = np.zeros(past_an_end.sum())
        high = np.ones(past_an_end.sum())
        for _ in range(6):  # to 4e-6 and then a secant step; the distance is flat there, so its error is far less
            t = low + (high - low) * _EIGHTHS[:, None]
            low, high, root[past_an_end] = _bracket(t, slopes=_dot(from_pipe(origin + t * direction), direction))
    return _length(from_pipe(start + root * span))


def _bracket(t: Array, slopes: Array) -> tuple[Array, Array, Array]:
    """Of rising `slopes` at `t` (j, N): the two neighbours between which they pass zero, and the secant's zero."""
    upper = np.clip((slopes < 0).sum(axis=0), 1, len(t) - 1)
    columns = np.arange(t.shape[1])
    low = t[upper - 1, columns]
    high = t[upper, columns]
    slope_below = np.minimum(slopes[upper - 1, columns], 0)
    slope_above = np.maximum(slopes[upper, columns], 0)
    return low, high, low + (high - low) * slope_below / np.minimum(slope_below - slope_above, -1e-300)


def _dot(a: Array, b: Array) -> Array:
    return np.asarray((a * b).sum(axis=0))


def _length(vectors: Array) -> Array:
    return np.sqrt(_dot(vectors, vectors))
