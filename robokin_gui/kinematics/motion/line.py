"""A straight line of the tool, and the damped least squares iterations that put an arm on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import pose_error
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.least_squares import damped_inverse
from robokin_gui.kinematics.transforms import as_rotation_vector, from_rotation_vector, pose

JOINT_STEP = 0.05  # radians between neighbouring postures, at most

_STILL = 2e-4  # of the arm's size, or radians: a tool that moves less than this has stayed where it was


@dataclass(frozen=True, eq=False)
class ToolLine:
    """The tool's targets for 0 ≤ s ≤ 1: the position runs straight, and the orientation turns about one axis.

    Errors, Jacobians and steps have no units here: a length counts in units of `chain.size`.
    """

    chain: Chain
    start: Array  # (4, 4)
    end: Array  # (4, 4)
    position_only: bool

    @property
    def dof(self) -> int:
        """How many joints it takes to stay on the line."""
        return self.chain.position_dof if self.position_only else self.chain.pose_dof

    @cached_property
    def joint_scales(self) -> Array:
        """(n,) what counts as a radian in each joint."""
        return np.where(self.chain.prismatic, self.chain.size, 1.0)

    def at(self, s: float | Array) -> Array:
        """Poses (…, 4, 4), or positions (…, 3)."""
        share = np.asarray(s)[..., None]
        position = (1 - share) * self.start[:3, 3] + share * self.end[:3, 3]
        if self.position_only:
            return np.asarray(position)
        return pose(from_rotation_vector(share * self._rotation_vector) @ self.start[:3, :3], position)

    def jacobian(self, q: Array) -> Array:
        """(…, 3 or 6, n)."""
        return self._jacobian_at(self.chain.frames(q))

    def solve(self, q: Array, s: float) -> Array | None:
        """The posture near `q` that is on the line at `s`; None as soon as a step gains less than a fifth."""
        target = self.at(s)
        acceptable = np.inf
        for _ in range(30):
            frames = self.chain.frames(q)
            error = self._error(frames, target)
            residual = float(np.linalg.norm(error))
            if residual < EXACT:
                return q
            if residual > acceptable:
                break
            q = q + self._step(frames, error, damping=0.1 * residual**2 + 1e-14)
            acceptable = 0.8 * residual
        return None

    def approach(self, q: Array, s: float) -> Array:
        """The posture near `q` that comes closest to the line at `s`, by Levenberg and Marquardt's method."""
        target = self.at(s)
        frames = self.chain.frames(q)
        error = self._error(frames, target)
        damping_gain = 1.0
        for _ in range(10):
            # Outside the workspace the error curves in proportion to its size, and so must the damping.
            residual = float(np.linalg.norm(error))
            trial = q + self._step(frames, error, damping=damping_gain * residual + 1e-12)
            trial_frames = self.chain.frames(trial)
            trial_error = self._error(trial_frames, target)
            if np.linalg.norm(trial_error) < residual:
                q = trial
                frames = trial_frames
                error = trial_error
                damping_gain = max(damping_gain / 2, 0.2)
            else:
                damping_gain *= 4
        return q

    def self_motion(self, first: Array, second: Array, s: float) -> list[Array] | None:
        """Postures that lead on from `first` to `second` while the tool stays at `s`; None if it cannot stay."""
        target = self.at(s)
        path = [first]
        while (remaining := self.chain.distance(second, path[-1])) > JOINT_STEP:
            q = path[-1] + (second - path[-1]) * JOINT_STEP / remaining
            for _ in range(4):
                frames = self.chain.frames(q)
                error = self._error(frames, target)
                q = q + self._step(frames, error, damping=1e-6)
            if np.linalg.norm(error) > _STILL or self.chain.distance(second, q) > remaining - JOINT_STEP / 10:
                return None
            path.append(q)
        return [*path[1:], second]

    @cached_property
    def _rotation_vector(self) -> Array:
        return as_rotation_vector(self.end[:3, :3] @ self.start[:3, :3].T)

    @cached_property
    def _row_scales(self) -> Array:
        return np.repeat([1 / self.chain.size, 1.0], 3)[: 3 if self.position_only else 6]

    def _error(self, frames: Array, target: Array) -> Array:
        return pose_error(frames[..., -1, :, :], target) * self._row_scales

    def _jacobian_at(self, frames: Array) -> Array:
        rows = self.chain.jacobian_at(frames)[..., : len(self._row_scales), :]
        return rows * self._row_scales[:, None] * self.joint_scales

    def _step(self, frames: Array, error: Array, damping: float) -> Array:
        return np.asarray(damped_inverse(self._jacobian_at(frames), damping) @ error * self.joint_scales)
