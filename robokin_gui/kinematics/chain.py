"""The geometry of a serial arm, whatever it was described with."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask, read_only
from robokin_gui.kinematics.idealisation import deviation, ideal_links
from robokin_gui.kinematics.transforms import IDENTITY, TURN, cross, frame_along, pose

MAX_JOINTS = 32
MAX_LENGTH = 1e12  # far beyond any machine, and far below where squares of lengths overflow
_ARITHMETIC = 1e-13  # a smaller deviation comes from floating point, and not from a file
_UNLIMITED = 100  # turns, or lengths of the arm
LIMIT_SLACK = 1e-9  # a solution on a limit is within it, though rounding may put it just past

# The parts of a rotation about z, and of a translation along it, that go with 1, cos θ, sin θ and θ.
_MOTIONS = np.zeros((2, 4, 4, 4))
_MOTIONS[0, 0] = np.diag([0, 0, 1, 1])
_MOTIONS[0, 1] = np.diag([1, 1, 0, 0])
_MOTIONS[0, 2, :2, :2] = [(0, -1), (1, 0)]
_MOTIONS[1, 0] = IDENTITY
_MOTIONS[1, 3, 2, 3] = 1


@dataclass(frozen=True, eq=False)
class Chain:
    """m axes moved by n joints: `tool = links[0] Z(θ1) links[1] … Z(θm) links[m]`, with `θ = coupling @ q`.

    Z is a rotation about z, or a translation. Reversed, coupled and mimic joints are all rows of `coupling`.
    Methods take one q (n,) or a stack (…, n), and check nothing: `Robot` does that.
    """

    links: Array  # (m + 1, 4, 4)
    axis_prismatic: Mask  # (m,)
    coupling: Array  # (m, n)
    joint_axes: Indices  # (n,) the axis at which each joint sits
    limits: Array  # (n, 2), ±inf where there is none
    mobile_base: bool = False  # as a climber's is

    def __post_init__(self) -> None:
        types = {"links": float, "axis_prismatic": bool, "coupling": float, "joint_axes": np.intp, "limits": float}
        for name, dtype in types.items():
            object.__setattr__(self, name, read_only(getattr(self, name), dtype))

    @property
    def axis_count(self) -> int:
        return len(self.axis_prismatic)

    @property
    def joint_count(self) -> int:
        return len(self.limits)

    @cached_property
    def prismatic(self) -> Mask:
        """(n,) the joints whose value is a length."""
        return read_only(self.axis_prismatic[self.joint_axes], bool)

    @cached_property
    def periodic(self) -> Mask:
        """(n,) the joints that a whole turn brings back to the same posture."""
        whole = np.where(self.axis_prismatic[:, None], self.coupling == 0, self.coupling == np.round(self.coupling))
        return read_only(whole.all(axis=0) & ~self.prismatic, bool)

    @cached_property
    def continuous(self) -> Mask:
        """(n,) the periodic joints that have no limits."""
        return read_only(self.periodic & np.isinf(self.limits).all(axis=1), bool)

    @property
    def upright(self) -> Array:
        """(3, 3) the columns are the directions that count as front, left and up. A mobile base takes them along."""
        return (self.links[0] if self.mobile_base else IDENTITY)[:3, :3]

    @property
    def ideal(self) -> "Chain":
        """The arm that this one stands for, if its angles were rounded, and otherwise this one."""
        return self._idealised[0] or self

    @property
    def deviation(self) -> float:
        """A bound on how far the tool is from that of the `ideal`, in arm sizes and in radians."""
        return self._idealised[1]

    @cached_property
    def size(self) -> float:
        """The length of the stretched arm from its first axis: the scale for tolerances and drawing."""
        strokes = np.nan_to_num(np.abs(self._real_limits)).max(axis=1)[self.prismatic]
        return self._link_length + float(strokes.sum()) or 1.0

    @cached_property
    def span(self) -> Array:
        """(n, 2) the limits, with a missing one replaced so as to cover a turn, or twice the arm's size."""
        width = np.where(self.prismatic, 2 * self.size, TURN)
        lower, upper = self._real_limits.T
        lower = np.where(np.isfinite(lower), lower, np.where(np.isfinite(upper), upper - width, -width / 2))
        return read_only(np.stack([lower, np.where(np.isfinite(upper), upper, lower + width)], axis=1))

    def excess(self, q: Array) -> Array:
        """(…, n) how far each joint is past its limit: positive above, negative below, zero within."""
        past = q - np.minimum(np.maximum(q, self.limits[:, 0]), self.limits[:, 1])
        return np.where(np.abs(past) > LIMIT_SLACK, past, 0.0)

    def difference(self, q: Array, other: Array) -> Array:
        """(…, n) `q − other` with whole turns removed: zero for the same posture."""
        change = q - other
        return np.asarray(change - self.periodic * TURN * np.round(change / TURN))

    def distance(self, q: Array, other: Array) -> Array:
        """(…,) the Euclidean joint travel, in radians; a prismatic move by the arm's size counts as one."""
        change = (q - other) / self._joint_scale
        return np.asarray(np.sqrt(np.vecdot(change, change)))

    def frames(self, q: Array) -> Array:
        """(…, m + 2, 4, 4): the base, each axis's frame after its motion, and the tool."""
        count, axes = math.prod(q.shape[:-1]), self.axis_count
        values = self.coupling @ q.reshape(count, self.joint_count).T
        terms = np.ones((4, axes, count))
        terms[1], terms[2], terms[3] = np.cos(values), np.sin(values), values
        frames = np.empty((axes + 2, count, 4, 4))
        frames[0], frames[-1] = IDENTITY, self.links[-1]
        np.matmul(terms.transpose(1, 2, 0), self._steps, out=frames[1:-1].reshape(axes, count, 16))
        for index in range(2, axes + 2):
            frames[index] = frames[index - 1] @ frames[index]
        return frames.swapaxes(0, 1).reshape(*q.shape[:-1], axes + 2, 4, 4)

    @cached_property
    def _steps(self) -> Array:
        """(m, 4, 16) each `links[i] Z(θ)`, as its parts that go with 1, cos θ, sin θ and θ."""
        return np.asarray(self.links[:-1, None] @ _MOTIONS[self.axis_prismatic.astype(int)]).reshape(-1, 4, 16)

    def jacobian(self, q: Array) -> Array:
        """(…, 6, n), linear rows first, in the base frame."""
        return self.jacobian_at(self.frames(q))

    def jacobian_at(self, frames: Array) -> Array:
        return self.by_joints(self.twists(frames).mT)

    def twists(self, frames: Array) -> Array:
        """(…, m, 6) the velocity of the tool's origin and its angular velocity, for a unit rate of each axis."""
        axes = frames[..., 1:-1, :3, 2]
        levers = frames[..., -1:, :3, 3] - frames[..., 1:-1, :3, 3]
        twists = np.concatenate([cross(axes, levers), axes], axis=-1)
        for axis in self._prismatic_axes:
            twists[..., axis, :3] = axes[..., axis, :]
            twists[..., axis, 3:] = 0
        return twists

    def by_joints(self, by_axes: Array) -> Array:
        """(…, n) derivatives by the joints, from derivatives (…, m) by the axes."""
        return by_axes if self._is_uncoupled else np.asarray(by_axes @ self.coupling)

    @cached_property
    def _prismatic_axes(self) -> list[int]:
        return list(np.flatnonzero(self.axis_prismatic))

    @cached_property
    def _is_uncoupled(self) -> bool:
        return np.array_equal(self.coupling, np.eye(self.axis_count))

    def scaled_jacobian(self, q: Array) -> Array:
        """The Jacobian with lengths in units of `size`, so that its singular values have no unit."""
        return np.asarray(self.jacobian(q) * self._jacobian_scale)

    @cached_property
    def _jacobian_scale(self) -> Array:
        return np.outer(np.repeat([1 / self.size, 1.0], 3), self._joint_scale)

    @cached_property
    def _joint_scale(self) -> Array:
        """(n,) the move of each joint that counts as one radian."""
        return np.where(self.prismatic, self.size, 1.0)

    @cached_property
    def pose_dof(self) -> int:
        """The degrees of freedom of the ideal arm's tool, away from singularities: at most six."""
        return self._rank(rows=6)

    @cached_property
    def position_dof(self) -> int:
        """The degrees of freedom of the ideal arm's tool position: at most three."""
        return self._rank(rows=3)

    @cached_property
    def plane(self) -> Array | None:
        """If the ideal arm is planar, a frame whose xy plane holds the tool and whose z lies along the first axis."""
        frames = self.ideal.frames(np.zeros(self.joint_count))
        axes, turning = frames[1:-1, :3, 2], ~self.axis_prismatic
        if not turning.any():
            return None
        normal, origin = axes[turning][0], frames[1, :3, 3]
        tilt = np.where(turning, np.linalg.norm(cross(axes, normal), axis=1), np.abs(axes @ normal))
        if tilt.max() > 1e-9:
            return None
        normal = normal * np.sign(normal[np.argmax(np.abs(normal))])
        return read_only(pose(frame_along(normal), origin + normal * ((frames[-1, :3, 3] - origin) @ normal)))

    # The names of the first release, which programs may still use.
    slides = property(attrgetter("prismatic"))
    axis_slides = property(attrgetter("axis_prismatic"))
    pose_freedom = property(attrgetter("pose_dof"))
    position_freedom = property(attrgetter("position_dof"))

    @cached_property
    def _idealised(self) -> tuple["Chain | None", float]:
        links = ideal_links(self.links, self.size)
        apart = deviation(self.links, links, self.size)
        return (replace(self, links=links), apart) if apart > _ARITHMETIC else (None, 0.0)

    @cached_property
    def _link_length(self) -> float:
        return float(np.linalg.norm(self.links[1:, :3, 3], axis=1).sum())

    @cached_property
    def _real_limits(self) -> Array:
        """The limits, with NaN for those so far off that they stand for none: files write 999 or 1e16."""
        farthest = _UNLIMITED * np.where(self.prismatic, max(self._link_length, 1.0), TURN)[:, None]
        is_wide = (self.limits * (-1, 1) > farthest) | ~np.isfinite(self.limits)
        # An arm of prismatic joints alone may be typed in any unit, so it has no length to judge its strokes by.
        if not self._link_length:
            is_wide &= ~self.prismatic[:, None] | (np.abs(self.limits) >= 1e6)
        return np.where(is_wide, np.nan, self.limits)

    def _rank(self, rows: int) -> int:
        """That of the ideal arm's Jacobian at a few postures that are in no way special."""
        q = np.random.default_rng(0).uniform(0.3, 2.8, (4, self.joint_count))
        J = self.ideal.scaled_jacobian(q * np.where(self.prismatic, self.size / 3, 1.0))
        return int(np.linalg.matrix_rank(J[:, :rows], tol=1e-10).max())
