"""Obstacles, and how far an arm's capsules are from them, in one pose or all along a move."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array, Mask, checked, read_only
from robokin_gui.kinematics.chain import MAX_LENGTH
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import from_rpy, pose

Shape = Literal["sphere", "box", "pipe"]

SIZE_NAMES: dict[Shape, tuple[str, ...]] = {
    "sphere": ("radius",),
    "box": ("width", "depth", "height"),
    "pipe": ("radius", "length"),
}
SHAPES = tuple(SIZE_NAMES)

_GRAZE = 2e-4  # of the arm's size: a moving link that passes within half of this may count as touching
_MOST_PARTS = 4096  # in doubt at once; only a way of thousands of turns has more, and it then counts as blocked
_SPLIT = np.linspace(0, 1, 9)


@dataclass(frozen=True)
class Obstacle:
    """A solid centred on `position`. A pipe is a cylinder with flat ends, along its own z.

    >>> pipe = Obstacle("pipe", position=(0, 0, 0), size=(0.1, 2))
    >>> pipe.distance(np.array([[[0.5, -1, 0], [0.5, 1, 0]]]))
    array([0.4])
    """

    shape: Shape
    position: tuple[float, ...]  # x, y, z in the frame that `Robot.fk` answers in
    size: tuple[float, ...]  # as `SIZE_NAMES` lists
    rpy: tuple[float, ...] = (0.0, 0.0, 0.0)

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
        first, last = self.size[0], self.size[-1]
        if self.shape == "box":
            return read_only(np.divide(self.size, 2))
        return read_only([first, first, last / 2 if self.shape == "pipe" else first])

    def distance(self, segments: Array, enough: float | Array = np.inf) -> Array:
        """(…,) the least distance from each line segment (…, 2, 3) to the solid; zero where it enters.

        A distance of `enough` or more may be underestimated, though not to below `enough`, which is much quicker.
        """
        local = ((segments.reshape(-1, 3) - self.position) @ self.pose[:3, :3]).T
        start, end = local[:, 0::2], local[:, 1::2]
        apart = np.maximum(np.minimum(start, end), -np.maximum(start, end)) - self.half_extents[:, None]
        distances = _length(np.maximum(apart, 0))  # between the boxes around the two
        near = np.ravel(distances.reshape(segments.shape[:-2]) < enough)
        if near.any():
            measure = {"sphere": _to_sphere, "box": _to_box, "pipe": _to_pipe}[self.shape]
            distances[near] = measure(start[:, near], (end - start)[:, near], self.size)
        return distances.reshape(segments.shape[:-2])


def clearances(robot: Robot, q: Array, obstacles: Sequence[Obstacle], enough: float | Array = np.inf) -> Array:
    """(…, k) the gap from each capsule of `robot.body` to the nearest obstacle; negative where they overlap.

    Gaps are exact up to `enough`.
    """
    segments, radii = robot.body.segments(robot.chain.frames(q)), robot.body.radii
    nearest = np.full(segments.shape[:-2], np.inf)
    for obstacle in obstacles:
        nearest = np.minimum(nearest, obstacle.distance(segments, enough + radii))
    return np.asarray(nearest - radii)


def collides(robot: Robot, q: Array, obstacles: Sequence[Obstacle]) -> Mask:
    """(…,) whether the arm overlaps an obstacle in each pose (…, n)."""
    return np.asarray((clearances(robot, q, obstacles, enough=0.0) < 0).any(axis=-1))


def overlapped(robot: Robot, q: Array, obstacles: Sequence[Obstacle]) -> list[Obstacle]:
    """The obstacles that the arm overlaps in one pose."""
    segments, radii = robot.body.segments(robot.chain.frames(q)), robot.body.radii
    return [obstacle for obstacle in obstacles if (obstacle.distance(segments, radii) < radii).any()]


def path_blocked(robot: Robot, start: Array, end: Array, obstacles: Sequence[Obstacle]) -> Mask:
    """(…,) whether the arm meets an obstacle anywhere on the straight joint-space way from `start` to `end` (…, n).

    No capsule outruns a known speed, so a part of the way is free if the gaps at its two ends add up to more than
    the capsule can travel there. Other parts are split until that holds, so nothing is stepped over, however thin.
    """
    start, end = np.broadcast_arrays(start, end)
    shape = start.shape[:-1]
    start, end = start.reshape(-1, start.shape[-1]), end.reshape(-1, end.shape[-1])
    travel, change = _travel_bounds(robot, start, end), end - start
    blocked = np.zeros(len(start), dtype=bool)
    paths, begins, width = np.arange(len(start)), np.zeros(len(start)), 1.0
    while len(paths) and obstacles:
        along = begins[:, None] + width * _SPLIT
        width /= len(_SPLIT) - 1
        steps = width * travel[paths, None]
        q = start[paths, None] + along[..., None] * change[paths, None]
        gaps = clearances(robot, q, obstacles, np.minimum(steps / 2, robot.body.radii + _GRAZE * robot.chain.size))
        unsure = gaps[:, :-1] + gaps[:, 1:] < steps
        grazes = unsure & (steps < _GRAZE * robot.chain.size)
        blocked[paths[(gaps < 0).any(axis=(1, 2)) | grazes.any(axis=(1, 2))]] = True
        rows, parts = np.nonzero(unsure.any(axis=2) & ~blocked[paths, None])
        if len(rows) > _MOST_PARTS + 8 * len(start):
            blocked[paths[rows]] = True
            break
        paths, begins = paths[rows], along[rows, parts]
    return blocked.reshape(shape)


def _travel_bounds(robot: Robot, start: Array, end: Array) -> Array:
    """(N, k) the longest path that any point of each capsule can take on each way."""
    chain, body = robot.chain, robot.body
    first, last = start @ chain.coupling.T, end @ chain.coupling.T
    offsets = chain.links[1:, :3, 3]
    lengths = np.linalg.norm(offsets, axis=1)
    # Lengths along the arm, from the first axis's frame to each axis's frame, with slides at their longest.
    out = (
        np.cumsum(chain.axis_prismatic * np.maximum(np.abs(first), np.abs(last)), axis=1) + np.cumsum(lengths) - lengths
    )
    axes, carriers = np.arange(chain.axis_count), body.end_frames.reshape(-1, 1) - 1
    ends = body.ends.reshape(-1, 1, 3)
    # What a link adds along its own axis is no lever about that axis.
    beyond = out[:, carriers] - out[:, None] - lengths + np.hypot(*offsets.T[:2]) + np.linalg.norm(ends, axis=-1)
    levers = np.where(axes == carriers, np.hypot(ends[..., 0], ends[..., 1]), beyond)
    levers = np.where(chain.axis_prismatic, 1.0, levers) * (axes <= carriers)
    paths = np.sum(levers * np.abs(last - first)[:, None], axis=-1)
    return np.asarray(paths.reshape(len(start), len(body.radii), 2).max(axis=-1))


# The functions below take segments `start + t * span`, 0 ≤ t ≤ 1, as (3, N) arrays in the solid's own frame.


def _nearest_to_origin(start: Array, span: Array) -> Array:
    return np.asarray(np.clip(-_dot(start, span) / np.maximum(_dot(span, span), 1e-300), 0, 1))


def _to_sphere(start: Array, span: Array, size: tuple[float, ...]) -> Array:
    return np.maximum(_length(start + _nearest_to_origin(start, span) * span) - size[0], 0)


def _to_box(start: Array, span: Array, size: tuple[float, ...]) -> Array:
    """The squared distance has a slope that is linear between the points where the segment crosses a face's plane."""
    half = np.array(size)[:, None] / 2
    pace = np.where(np.abs(span) > 1e-100, span, 1.0)
    crossings = np.concatenate([(half - start) / pace, (-half - start) / pace]).clip(0, 1)
    t = np.concatenate([np.zeros_like(start[:1]), np.sort(crossings, axis=0), np.ones_like(start[:1])])
    points = start[:, None] + t * span[:, None]
    _, _, root = _bracket(t, _dot(points - points.clip(-half[:, None], half[:, None]), span[:, None]))
    nearest = start + root * span
    return _length(nearest - nearest.clip(-half, half))


def _to_pipe(start: Array, span: Array, size: tuple[float, ...]) -> Array:
    """The point nearest the axis, if it lies beside the pipe; past an end, the zero of the distance's slope."""
    radius, half = size[0], size[1] / 2

    def outside(points: Array) -> Array:
        across = points[:2] * (1 - radius / np.maximum(_length(points[:2]), radius))
        return np.concatenate([across, points[2:] - points[2:].clip(-half, half)])

    root = _nearest_to_origin(start[:2], span[:2])
    past = np.abs(start[2] + root * span[2]) > half
    if past.any():
        origin, along = start[:, None, past], span[:, None, past]
        low, high = np.zeros(past.sum()), np.ones(past.sum())
        for _ in range(6):  # to 4e-6 and then a secant step; the distance is flat there, so its error is far less
            t = low + (high - low) * _SPLIT[:, None]
            low, high, root[past] = _bracket(t, _dot(outside(origin + t * along), along))
    return _length(outside(start + root * span))


def _bracket(t: Array, slopes: Array) -> tuple[Array, Array, Array]:
    """Of rising `slopes` at `t` (j, N): the two neighbours between which they pass zero, and the secant's zero."""
    upper, columns = np.clip((slopes < 0).sum(axis=0), 1, len(t) - 1), np.arange(t.shape[1])
    low, high = t[upper - 1, columns], t[upper, columns]
    below, above = np.minimum(slopes[upper - 1, columns], 0), np.maximum(slopes[upper, columns], 0)
    return low, high, low + (high - low) * below / np.minimum(below - above, -1e-300)


def _dot(a: Array, b: Array) -> Array:
    return np.asarray((a * b).sum(axis=0))


def _length(vectors: Array) -> Array:
    return np.sqrt(_dot(vectors, vectors))
