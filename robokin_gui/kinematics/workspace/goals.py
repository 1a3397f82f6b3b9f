"""Targets for the batched descent: positions, with none, part or all of an orientation.

Arrays have the goals along their last axis, so that every operation runs over contiguous numbers. As in
`kinematics.forward`, tool frames are (4, 3, N): the x, y and z axes and the origin, in the base frame.
"""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask

ROTATION_WEIGHT = 0.3  # a radian of error counts as much as this share of the arm's size
_WRIST_TOLERANCE = 1e-5  # beside a wrist singularity a descent slows down, and gets no closer than this


@dataclass(frozen=True, eq=False)
class Goals:
    """Positions to reach in any orientation. Subclasses constrain the orientation too."""

    vectors: Array  # (k, 3, N): the position, then the unit vectors that describe the constraint, in the base frame
    tool_vectors: Array  # (j, 3) unit vectors in the tool frame; the i-th should point along vectors[i + 1]

    constrains_rotation: ClassVar[bool] = False
    tolerance: ClassVar[float] = 1e-7  # the error, as a share of the arm's size, below which a goal counts as met

    @classmethod
    def at(cls, points: Array) -> "Goals":
        """The goals of reaching (N, 3) points."""
        return Goals(np.ascontiguousarray(points.T)[None], np.empty((0, 3)))

    @property
    def positions(self) -> Array:
        """(3, N)"""
        return np.asarray(self.vectors[0])

    def __len__(self) -> int:
        return int(self.vectors.shape[-1])

    def __getitem__(self, chosen: Indices | Mask | slice) -> Self:
        return replace(self, vectors=pick(self.vectors, chosen))

    def tool_vectors_in_base(self, tool: Array) -> Array:
        """(j, 3, N) for the tool frames (4, 3, N)."""
        return np.tensordot(self.tool_vectors, tool[:3], 1)

    def rotation_error(self, tool: Array, angular: Array) -> tuple[Array, Array]:
        """The orientation's error (r, N) and its Jacobian (r, n, N), given the angular Jacobian (3, n, N)."""
        return np.empty((0, len(self))), angular[:0]


class Headings(Goals):
    """One angle: projected onto the plane whose normal is `vectors[2]`, the tool vector lies along `vectors[1]`."""

    constrains_rotation = True

    def rotation_error(self, tool: Array, angular: Array) -> tuple[Array, Array]:
        actual = self.tool_vectors_in_base(tool)[0]
        _, wanted, normal = self.vectors
        angle = np.arctan2(dot(cross(actual, wanted), normal), dot(actual, wanted))
        # The projection turns at `rate · ω`, which grows without bound as the vector leaves the plane.
        out_of_plane = dot(actual, normal)
        rate = (normal - out_of_plane * actual) / np.maximum(1 - out_of_plane * out_of_plane, 1e-6)
        return angle[None], dot(rate[:, None], angular)[None]


class Directions(Goals):
    """Two angles: the tool vector points along `vectors[1]`, and the roll about it is free."""

    constrains_rotation = True
    tolerance = _WRIST_TOLERANCE

    def rotation_error(self, tool: Array, angular: Array) -> tuple[Array, Array]:
        actual = self.tool_vectors_in_base(tool)[0]
        return self.vectors[1] - actual, cross(angular, actual[:, None])


class Orientations(Goals):
    """All three angles: the tool's x, y and z axes point along `vectors[1:]`."""

    constrains_rotation = True
    tolerance = _WRIST_TOLERANCE

    def rotation_error(self, tool: Array, angular: Array) -> tuple[Array, Array]:
        # The rotation vector from the tool's axes to the wanted ones, by its sin θ · axis and its cos θ.
        actual = tool[:3].swapaxes(0, 1)
        wanted = self.vectors[1:].swapaxes(0, 1)
        sine = cross(actual, wanted).sum(axis=1) / 2
        cosine = (dot(actual, wanted).sum(axis=0) - 1) / 2
        length = np.sqrt(dot(sine, sine))
        angle = np.arctan2(length, cosine)
        error = sine * (angle / np.maximum(length, 1e-300))
        error[0] += angle * (length == 0)  # a half turn has no sine to give it an axis, yet must not count as none
        return error, angular


def pick(stack: Array, chosen: Indices | Mask | slice) -> Array:
    """`stack[..., chosen]`, but laid out with the last axis contiguous."""
    if isinstance(chosen, slice):
        return stack[..., chosen]
    return stack.take(np.flatnonzero(chosen) if chosen.dtype == bool else chosen, axis=-1)


def dot(a: Array, b: Array) -> Array:
    """For vectors (3, …), whose components come first."""
    return np.asarray(a[0] * b[0] + a[1] * b[1] + a[2] * b[2])


def cross(a: Array, b: Array) -> Array:
    """For vectors (3, …), whose components come first."""
    product = np.empty(np.broadcast_shapes(a.shape, b.shape))
    for i, j, k in (0, 1, 2), (1, 2, 0), (2, 0, 1):
        np.multiply(a[j], b[k], out=product[i])
        product[i] -= a[k] * b[j]
    return product
