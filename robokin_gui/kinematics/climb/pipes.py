"""The pipework that an inchworm climbs, and places on it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.climb.inchworm import END_FOR_END, Inchworm
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.motion.segments import segment_distances
from robokin_gui.kinematics.transforms import (
    as_rpy,
    cross,
    frame_along,
    pose,
    rot_x,
    rot_y,
    translation,
    unit,
)

MAIN = 0
NEIGHBOUR = 1

_BEND_CHORDS = 10


class Grip(NamedTuple):
    """A place on a pipe's surface."""

    pipe: int
    along: float  # metres from the pipe's start, along its axis
    around: float  # radians about that axis; zero is on top, or on the inside of the bend


@dataclass(frozen=True)
class Pipe:
    """An axis that runs along +x from `start`, may bend up towards +z, and runs straight on."""

    start: tuple[float, float, float]
    run: float  # the length before the bend
    bend_radius: float = 1.0
    bend_angle: float = 0.0
    rise: float = 0.0  # the length after it

    @property
    def bend_end(self) -> float:
        return self.run + self.bend_radius * self.bend_angle

    @property
    def length(self) -> float:
        return self.bend_end + self.rise

    def frames(self, along: ArrayLike) -> Array:
        """(…, 4, 4) on the axis, with x along it and z towards `Grip.around` = 0."""
        along = np.asarray(along, dtype=float)
        turn = np.clip((along - self.run) / self.bend_radius, 0, self.bend_angle)
        cos = np.cos(turn)
        sin = np.sin(turn)
        beyond = np.maximum(along - self.bend_end, 0)
        x = np.minimum(along, self.run) + self.bend_radius * sin + beyond * cos
        z = self.bend_radius * (1 - cos) + beyond * sin
        return pose(rot_y(-turn)[..., :3, :3], np.stack([x, np.zeros_like(x), z], axis=-1) + self.start)

    def nearest(self, points: Array) -> tuple[Array, Array]:
        """(N,) how far along the axis it is nearest to each point (N, 3), and how near."""
        x, _, z = (points - self.start).T
        turn = np.clip(np.arctan2(x - self.run, self.bend_radius - z), 0, self.bend_angle)
        end = self.frames(self.bend_end)
        beyond = np.clip((points - end[:3, 3]) @ end[:3, 0], 0, self.rise)
        # The nearest point of each part: the run, the bend and the rise.
        along = np.stack([np.clip(x, 0, self.run), self.run + self.bend_radius * turn, self.bend_end + beyond])
        distances = np.linalg.norm(self.frames(along)[..., :3, 3] - points, axis=-1)
        return np.take_along_axis(along, distances.argmin(axis=0)[None], axis=0)[0], distances.min(axis=0)

    def corners(self, chords: int) -> Array:
        """How far along the axis the corners are, of a polyline that takes the bend in so many `chords`."""
        return np.unique([0, *np.linspace(self.run, self.bend_end, chords + 1), self.length])


@dataclass(frozen=True)
class Pipework:
    """A main pipe with a flange and a bend, and a neighbour behind its riser. The world's origin is on the main one."""

    pipes: tuple[Pipe, Pipe]
    radius: float
    start: Grip  # at the origin
    flange_along: float  # where the flange is on the main pipe

    @classmethod
    def scaled_to(cls, worm: Inchworm) -> "Pipework":
        """Pipes to the scale of `worm`, the same whichever gripper is its base."""
        # Adding up the lengths from the other end changes their last digits.
        stride = float(f"{worm.stride_length:.12g}")
        radius = float(f"{worm.pipe_radius:.12g}")
        bend_radius = max(0.5 * stride, 3 * radius)
        main = Pipe((-0.5 * stride, 0, -radius), 2.9 * stride, bend_radius, np.pi / 2, 1.25 * stride)
        behind = 0.25 * stride + 2.5 * radius
        height = bend_radius + 0.95 * stride - radius
        neighbour = Pipe((0.5 * stride, behind, height), 2.4 * stride + bend_radius)
        return cls((main, neighbour), radius, Grip(MAIN, 0.5 * stride, 0.0), 1.85 * stride)

    @cached_property
    def flanges(self) -> tuple[Obstacle, ...]:
        """The flange to climb over, then the cap on each end of each pipe."""
        places = [(self.pipes[MAIN], self.flange_along, 1.0)]
        places += [(pipe, along, 0.45) for pipe in self.pipes for along in (0.0, pipe.length)]
        discs = []
        for pipe, along, thickness in places:
            frame = pipe.frames(along)
            size = (1.9 * self.radius, thickness * self.radius)
            rpy = as_rpy(frame_along(frame[:3, 0]))
            discs.append(Obstacle("pipe", tuple(frame[:3, 3]), size, tuple(rpy)))
        return tuple(discs)

    @cached_property
    def capsules(self) -> tuple[Array, Array]:
        """Segments (k, 2, 3) and radii (k,) that together contain the pipes; those of the bend are a little fat."""
        segments = []
        radii = []
        for pipe in self.pipes:
            along = pipe.corners(_BEND_CHORDS)
            points = pipe.frames(along)[:, :3, 3]
            middles = pipe.frames((along[:-1] + along[1:]) / 2)[:, :3, 3]
            segments.append(np.stack([points[:-1], points[1:]], axis=1))
            radii.append(self.radius + np.linalg.norm(segments[-1].mean(axis=1) - middles, axis=1))
        return np.concatenate(segments), np.concatenate(radii)

    def surface(self, pipe: int, along: ArrayLike, around: ArrayLike) -> Array:
        """(…, 4, 4) frames on a pipe's surface, with x along the pipe and z out of it: a base that grips there."""
        return np.asarray(self.pipes[pipe].frames(along) @ rot_x(around) @ translation(z=self.radius))

    def grip_pose(self, pipe: int, along: ArrayLike, around: ArrayLike) -> Array:
        """(…, 4, 4) tool poses that grip there: the pipe's axis lies along x through (0, 0, radius)."""
        return np.asarray(self.surface(pipe, along, around) @ END_FOR_END)

    def same_section(self, first: Grip, second: Grip) -> bool:
        """Whether two grips lie on one cross-section of a pipe."""
        return first.pipe == second.pipe and abs(first.along - second.along) < 1e-6 * self.radius

    def nearest(self, point: Array) -> Grip:
        found = [pipe.nearest(point[None]) for pipe in self.pipes]
        index = int(np.argmin([distance[0] for _, distance in found]))
        along = float(found[index][0][0])
        frame = self.pipes[index].frames(along)
        return Grip(index, along, float(angle_around(frame, point - frame[:3, 3])))

    def gripped_by(self, gripper: Array) -> Grip | None:
        """The place that a gripper at this tool pose grips, if any."""
        grip = self.nearest(gripper[:3, 3])
        exact = self.grip_pose(*grip)
        errors = [
            (gripper[:3, 3] - exact[:3, 3]) / self.radius,
            gripper[:3, 2] - exact[:3, 2],
            cross(gripper[:3, 0], exact[:3, 0]),
        ]
        return grip if np.abs(errors).max() < 1e-4 else None

    def anchor_of(self, worm: Inchworm) -> Grip | None:
        """The place that the inchworm's base grips, if any."""
        return self.gripped_by(worm.base @ END_FOR_END)

    def pick(self, origin: Array, direction: Array) -> Grip | None:
        """Where a ray first meets a pipe. For a flange, it is the place on the pipe under it."""
        direction = unit(direction)
        axes, _ = self.capsules
        widest = 2 * self.radius
        depths = (axes - origin) @ direction
        ray = np.array([origin, origin + direction * (np.abs(depths).max() + widest)])
        depths = depths[segment_distances(axes, ray) < widest]
        if not depths.size:
            return None
        near = max(depths.min() - widest, 0)
        far = max(depths.max() + widest, 0)
        for count in (800, 200, 200):  # each pass samples only the interval in which the last one entered
            depths = np.linspace(near, far, count)
            inside = self._contains(origin + depths[:, None] * direction)
            if not inside.any():
                return None
            first = int(inside.argmax())
            near = depths[max(first - 1, 0)]
            far = depths[first]
        return self.nearest(origin + far * direction)

    def _contains(self, points: Array) -> Mask:
        inside: Mask = np.min([pipe.nearest(points)[1] for pipe in self.pipes], axis=0) <= self.radius
        for flange in self.flanges:
            inside |= flange.depth(points) > 0
        return inside


def angle_around(frames: Array, directions: Array) -> Array:
    """(…,) the `Grip.around` that faces each direction, at `Pipe.frames`."""
    _, y, z = np.moveaxis((directions[..., None, :] @ frames[..., :3, :3])[..., 0, :], -1, 0)
    return np.asarray(np.arctan2(-y, z))
