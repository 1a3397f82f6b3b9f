"""The orientations over which an arm's dexterity is counted, spread evenly."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import IDENTITY, TURN, X, cross, frame_along, from_quaternion, invert, pose, unit
from robokin_gui.kinematics.workspace.goals import Directions, Goals, Headings, Orientations
from robokin_gui.kinematics.workspace.ranges import continuous_joints, mapped_chain, random_postures

_GOLDEN_RATIO = (1 + 5**0.5) / 2
_SECOND_SPIRAL = 1.533751168755204  # the root of x⁴ = x + 4
_OFF_AXIS = 1e-4  # of the arm's size
_AIMING_RANK = 0.03  # a smaller singular value may come from the rounding in a robot's file
_PARALLEL = 1e-9  # a sine

Kind = Literal["heading", "pitch", "pointing", "direction", "rotation"]

_DIMENSIONS: dict[Kind, int] = {"heading": 1, "pitch": 1, "pointing": 2, "direction": 2, "rotation": 3}


@dataclass(frozen=True, eq=False)
class OrientationSet:
    """The orientations that an arm is judged by. Most arms could score nothing if asked for every rotation.

    The kinds are:
        heading: Every rotation about `axis`, for an arm whose revolute axes are all parallel.
        rotation: All rotations, for an arm that can rotate its tool in all three ways at a fixed position.
        direction: The same, when a continuous last joint supplies every roll, so that only directions need be tried.
        pointing: Every direction of the last link, for an arm that can aim it but not roll it.
        pitch: Every angle of the last link in the plane through `axis` and the point, for any other arm.
    """

    kind: Kind
    tool_vector: Array  # the unit vector in the tool frame whose direction or angle is prescribed
    axis: Array  # the first revolute axis, in the base frame
    origin: Array  # a point on it
    axis_in_tool: Array  # `axis` in the tool frame, for a heading
    off_axis: Array  # a tiny step away from the axis, in a direction that the arm can take

    @staticmethod
    @per_chain
    def of(chain: Chain) -> "OrientationSet":
        chain = mapped_chain(chain)
        frames = chain.frames(random_postures(chain, 4, np.random.default_rng(0)).T)
        revolute = (np.flatnonzero(~chain.axis_prismatic) + 1).tolist() or [0]  # indices of frames; or else the base
        kind, tool_vector = _classify(chain, frames, revolute)
        tool = frames[0, -1]
        axis = frames[0, revolute[0], :3, 2]
        origin = frames[0, revolute[0], :3, 3]
        to_tool = tool[:3, 3] - origin
        off_axis = _OFF_AXIS * chain.size * unit(to_tool - (to_tool @ axis) * axis)
        return OrientationSet(kind, tool_vector, axis, origin, axis @ tool[:3, :3], off_axis)

    @property
    def dimensions(self) -> int:
        return _DIMENSIONS[self.kind]

    def goals(self, points: Array, count: int) -> Goals:
        """`count` goals for each of the points (N, 3), those of one point together."""
        if self.dimensions == 3:
            return Orientations(_paired(points, rotations(count).transpose(2, 1, 0)[:, :, None]), IDENTITY[:3, :3])
        if self.dimensions == 2:
            return Directions(_paired(points, directions(count).T[None, :, None]), self.tool_vector[None])
        # The angles lie in the plane of the unit vectors u and v.
        frame = frame_along(self.axis)
        if self.kind == "heading":
            u, v, normal = frame.T[:, :, None, None]
        else:
            # On the axis itself the arm could turn out of the plane, and so seem to have any pitch.
            radii = np.linalg.norm(cross(points - self.origin, self.axis), axis=1)
            points = points + np.outer(radii < np.linalg.norm(self.off_axis) / 2, self.off_axis)
            x, y, _ = ((points - self.origin) @ frame).T
            azimuth = np.arctan2(y, x)[:, None]
            outward = np.cos(azimuth) * frame[:, 0] + np.sin(azimuth) * frame[:, 1]
            u = outward.T[..., None]
            v = self.axis[:, None, None]
            normal = cross(outward, self.axis).T[..., None]
        # The offset avoids round angles, which an arm that cannot choose its tool's angle at all might hit by chance.
        angles = TURN * (np.arange(count) + 1 / _GOLDEN_RATIO) / count
        vectors = np.array(np.broadcast_arrays(np.cos(angles) * u + np.sin(angles) * v, normal))
        return Headings(_paired(points, vectors), self.tool_vector[None])

    def poses(self, goals: Goals) -> Array | None:
        """(N, 4, 4) for each goal, a full pose that is reachable if and only if the goal is.

        None for the kinds whose goals leave open an angle that matters.
        """
        position, *vectors = goals.vectors.transpose(0, 2, 1)
        if self.kind == "rotation":
            return pose(np.stack(vectors, axis=-1), position)
        if self.kind == "direction":
            return pose(frame_along(vectors[0]) @ frame_along(self.tool_vector).T, position)
        if self.kind == "heading":
            in_base = np.stack([*vectors, cross(*vectors)], axis=-1)
            in_tool = np.array([self.tool_vector, self.axis_in_tool, cross(self.tool_vector, self.axis_in_tool)])
            return pose(in_base @ in_tool, position)
        return None


def directions(count: int) -> Array:
    """(count, 3) unit vectors on a Fibonacci spiral."""
    index = np.arange(count) + 0.5
    z = 1 - 2 * index / count
    azimuth = TURN * index / _GOLDEN_RATIO
    radius = np.sqrt(1 - z * z)
    return np.stack([radius * np.cos(azimuth), radius * np.sin(azimuth), z], axis=1)


def rotations(count: int) -> Array:
    """(count, 3, 3) rotations on a super-Fibonacci spiral (Alexa, 2022)."""
    index = np.arange(count) + 0.5
    inner = np.sqrt(index / count)
    outer = np.sqrt(1 - index / count)
    a = TURN * index / 2**0.5
    b = TURN * index / _SECOND_SPIRAL
    return from_quaternion(np.stack([inner * np.sin(a), inner * np.cos(a), outer * np.sin(b), outer * np.cos(b)], 1))


def _classify(chain: Chain, frames: Array, revolute: list[int]) -> tuple[Kind, Array]:
    """The kind and the tool vector, from the frames of a few random postures."""

    def are_parallel(first: int, second: int) -> bool:
        return bool(np.abs(cross(frames[:, first, :3, 2], frames[:, second, :3, 2])).max() < _PARALLEL)

    # The last revolute axis in the tool frame, and where the tool point lies along it and away from it.
    last = invert(frames[0, -1]) @ frames[0, revolute[-1]]
    last_axis = last[:3, 2]
    axial = last[:3, 3] @ last_axis
    radial = axial * last_axis - last[:3, 3]
    is_on_axis = np.linalg.norm(radial) <= 1e-9 * chain.size
    across_axis = frame_along(last_axis) @ X if is_on_axis else unit(radial)

    if all(are_parallel(revolute[0], other) for other in revolute):
        return "heading", across_axis
    if chain.pose_dof - chain.position_dof == 3:
        return "direction" if is_on_axis and _rolls_freely(chain) else "rotation", last_axis
    # The last link lies along a roll joint's axis, and across a pitch joint's.
    is_roll = (is_on_axis or np.linalg.norm(radial) <= abs(axial)) and not are_parallel(*revolute[-2:])
    last_link = last_axis if is_roll else across_axis
    return "pointing" if _can_aim(chain, last_link) else "pitch", last_link


def _paired(points: Array, vectors: Array) -> Array:
    """Points (N, 3) and vectors (j, 3, N or 1, count) as (1 + j, 3, N · count)."""
    paired = np.empty((1 + len(vectors), 3, len(points), vectors.shape[-1]))
    paired[0] = points.T[..., None]
    paired[1:] = vectors
    return paired.reshape(len(paired), 3, -1)


def _can_aim(chain: Chain, tool_vector: Array) -> bool:
    """Whether the arm can swing the tool vector in two directions while the tool point stays still."""
    q = random_postures(chain, 64, np.random.default_rng(0)).T
    in_base = chain.frames(q)[:, -1, :3, :3] @ tool_vector
    jacobian = chain.scaled_jacobian(q)
    jacobian[:, 3:] = cross(jacobian[:, 3:].mT, in_base[:, None]).mT  # the vector moves at ω × itself
    return bool(np.linalg.matrix_rank(jacobian, tol=_AIMING_RANK).max() == chain.position_dof + 2)


def _rolls_freely(chain: Chain) -> bool:
    """Whether some joint drives the last axis, and only that, all the way round."""
    alone = (chain.coupling[-1] != 0) & ~chain.coupling[:-1].any(axis=0)
    return bool(not chain.axis_prismatic[-1] and (alone & continuous_joints(chain)).any())
