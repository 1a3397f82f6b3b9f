"""The orientations over which an arm's dexterity is counted, spread evenly."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import IDENTITY, TURN, X, cross, frame_along, from_quaternion, invert, pose, unit
from robokin_gui.kinematics.workspace.goals import Directions, Goals, Headings, Orientations
from robokin_gui.kinematics.workspace.ranges import random_postures, turns_freely

GOLDEN = (1 + 5**0.5) / 2
_SECOND_SPIRAL = 1.533751168755204  # the root of x⁴ = x + 4
_ASIDE = 1e-4  # of the arm's size
_AIMING = 0.03  # the least singular value that is a freedom, and not just the rounding in a file

Kind = Literal["heading", "pitch", "pointing", "direction", "rotation"]


@dataclass(frozen=True, eq=False)
class OrientationSet:
    """heading: every turn about `axis`, for an arm whose turning axes are all parallel.
    rotation: all of them. direction: the same, when a free last joint supplies every roll about `pointer`.
    pointing: every direction of the last link, for five joints that can aim it but not roll it.
    pitch: every angle of the last link, as seen in the plane through `axis` and the point, for any other arm.
    """

    kind: Kind
    pointer: Array  # a unit vector in the tool frame
    axis: Array  # the first turning axis, in the base frame
    origin: Array  # a point on it
    tool_axis: Array  # `axis` in the tool frame, for a heading
    aside: Array  # a tiny step off the axis, in a direction that the arm can take

    @staticmethod
    @per_chain
    def of(chain: Chain) -> "OrientationSet":
        frames = chain.frames(random_postures(chain, 4, np.random.default_rng(0)).T)
        turning = (np.flatnonzero(~chain.axis_prismatic) + 1).tolist()
        first, last = (turning[0], turning[-1]) if turning else (0, 0)
        axis, origin = frames[0, first, :3, 2], frames[0, first, :3, 3]
        out = frames[0, -1, :3, 3] - origin
        made = partial(
            OrientationSet,
            axis=axis,
            tool_axis=axis @ frames[0, -1, :3, :3],
            origin=origin,
            aside=_ASIDE * chain.size * unit(out - out @ axis * axis),
        )
        X_TL = invert(frames[0, -1]) @ frames[0, last]
        roll, offset = X_TL[:3, 2], X_TL[:3, 3]
        lever = offset @ roll * roll - offset  # from the last turning axis out to the tool point
        on_axis = np.linalg.norm(lever) <= 1e-9 * chain.size
        across = frame_along(roll) @ X if on_axis else unit(lever)

        def parallel(i: int, j: int) -> bool:
            return bool(np.abs(cross(frames[:, i, :3, 2], frames[:, j, :3, 2])).max() < 1e-9)

        if all(parallel(first, each) for each in turning):
            return made("heading", across)
        if chain.pose_dof - chain.position_dof == 3:
            return made("direction" if on_axis and _rolls_freely(chain) else "rotation", roll)
        rolls = np.linalg.norm(lever) <= abs(offset @ roll) or on_axis
        pointer = roll if rolls and not parallel(turning[-2], last) else across
        return made("pointing" if _can_aim(chain, pointer) else "pitch", pointer)

    @property
    def dimensions(self) -> int:
        return {"pointing": 2, "direction": 2, "rotation": 3}.get(self.kind, 1)

    def goals(self, points: Array, count: int) -> Goals:
        """`count` goals for each of the points (N, 3), those of one point together."""
        if self.kind == "rotation":
            return Orientations(_paired(points, rotations(count).transpose(2, 1, 0)[:, :, None]), IDENTITY[:3, :3])
        if self.dimensions == 2:
            return Directions(_paired(points, directions(count).T[None, :, None]), self.pointer[None])
        frame = frame_along(self.axis)
        if self.kind == "heading":
            u, v, normal = frame.T[:, :, None, None]
        else:
            # On the axis itself the arm could turn out of the plane, and so seem to have any pitch.
            on_axis = np.linalg.norm(cross(points - self.origin, self.axis), axis=1) < np.linalg.norm(self.aside) / 2
            points = points + np.outer(on_axis, self.aside)
            x, y, _ = ((points - self.origin) @ frame).T
            azimuth = np.arctan2(y, x)[:, None]
            outward = np.cos(azimuth) * frame[:, 0] + np.sin(azimuth) * frame[:, 1]
            u, v, normal = outward.T[..., None], self.axis[:, None, None], cross(outward, self.axis).T[..., None]
        # The offset keeps the angles off the round ones, at which an arm with no freedom to spare would score a hit.
        angles = TURN * (np.arange(count) + 1 / GOLDEN) / count
        vectors = np.array(np.broadcast_arrays(np.cos(angles) * u + np.sin(angles) * v, normal))
        return Headings(_paired(points, vectors), self.pointer[None])

    def poses(self, goals: Goals) -> Array | None:
        """(N, 4, 4) for each goal, a pose that the arm can take just if it can meet it; None if there is none."""
        position, *vectors = goals.vectors.transpose(0, 2, 1)
        if self.kind == "rotation":
            return pose(np.stack(vectors, axis=-1), position)
        if self.kind == "direction":
            return pose(frame_along(vectors[0]) @ frame_along(self.pointer).T, position)
        if self.kind == "heading":
            in_base = np.stack([*vectors, cross(*vectors)], axis=-1)
            return pose(
                in_base @ np.array([self.pointer, self.tool_axis, cross(self.pointer, self.tool_axis)]), position
            )
        return None


def directions(count: int) -> Array:
    """(count, 3) unit vectors on a Fibonacci spiral."""
    index = np.arange(count) + 0.5
    z, azimuth = 1 - 2 * index / count, TURN * index / GOLDEN
    level = np.sqrt(1 - z * z)
    return np.stack([level * np.cos(azimuth), level * np.sin(azimuth), z], axis=1)


def rotations(count: int) -> Array:
    """(count, 3, 3) rotations on a super-Fibonacci spiral (Alexa, 2022)."""
    index = np.arange(count) + 0.5
    inner, outer = np.sqrt(index / count), np.sqrt(1 - index / count)
    a, b = TURN * index / 2**0.5, TURN * index / _SECOND_SPIRAL
    return from_quaternion(np.stack([inner * np.sin(a), inner * np.cos(a), outer * np.sin(b), outer * np.cos(b)], 1))


def _paired(points: Array, vectors: Array) -> Array:
    """Points (N, 3) and vectors (j, 3, N or 1, count) as (1 + j, 3, N · count)."""
    paired = np.empty((1 + len(vectors), 3, len(points), vectors.shape[-1]))
    paired[0], paired[1:] = points.T[..., None], vectors
    return paired.reshape(len(paired), 3, -1)


def _can_aim(chain: Chain, pointer: Array) -> bool:
    """Whether the arm can swing the tool vector both ways while the tool point stays still."""
    q = random_postures(chain, 64, np.random.default_rng(0)).T
    rates = chain.scaled_jacobian(q)
    rates[:, 3:] = cross(rates[:, 3:].mT, (chain.frames(q)[:, -1, :3, :3] @ pointer)[:, None]).mT
    return bool(np.linalg.matrix_rank(rates, tol=_AIMING).max() == chain.position_dof + 2)


def _rolls_freely(chain: Chain) -> bool:
    """Whether some joint drives the last axis, and only that, all the way round."""
    alone = (chain.coupling[-1] != 0) & ~chain.coupling[:-1].any(axis=0)
    return bool(not chain.axis_prismatic[-1] and (alone & turns_freely(chain)).any())
