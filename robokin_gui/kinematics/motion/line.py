"""A straight line of the tool, and the local solves that put an arm on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE, pose_error
from robokin_gui.kinematics.transforms import as_rotation_vector, from_rotation_vector, pose

JOINT_STEP = 0.05  # radians between neighbouring postures, at most

_STILL = 2e-4  # of the arm's size, or radians: a tool that strays less than this has stayed where it was


@dataclass(frozen=True, eq=False)
class ToolLine:
    """The tool's targets for 0 ≤ s ≤ 1: the position runs straight, and the orientation turns about one axis."""

    chain: Chain
    start: Array  # (4, 4)
    end: Array  # (4, 4)
    position_only: bool

    @property
    def freedom(self) -> int:
        """How many joints it takes to stay on the line."""
        return self.chain.position_dof if self.position_only else self.chain.pose_dof

    @cached_property
    def units(self) -> Array:
        """(n,) what counts as a radian in each joint."""
        return np.where(self.chain.prismatic, self.chain.size, 1.0)

    def at(self, s: float | Array) -> Array:
        """Poses (…, 4, 4), or positions (…, 3)."""
        share = np.asarray(s)[..., None]
        position = (1 - share) * self.start[:3, 3] + share * self.end[:3, 3]
        if self.position_only:
            return np.asarray(position)
        return pose(from_rotation_vector(share * self._turn) @ self.start[:3, :3], position)

    def jacobian(self, q: Array) -> Array:
        """(…, 3 or 6, n) without units."""
        return self._jacobian_at(self.chain.frames(q))

    def solve(self, q: Array, s: float) -> Array | None:
        """The posture beside `q` that is on the line at `s`; None as soon as Newton's method stops gaining."""
        target, worst = self.at(s), np.inf
        for _ in range(30):
            frames = self.chain.frames(q)
            error = self._error(frames, target)
            residual = float(np.linalg.norm(error))
            if residual < TOLERANCE:
                return q
            if residual > worst:
                break
            q, worst = q + self._step(frames, error, 0.1 * residual**2 + 1e-14), 0.8 * residual
        return None

    def approach(self, q: Array, s: float) -> Array:
        """The posture beside `q` that comes nearest to the line at `s`."""
        target, frames, damping_gain = self.at(s), self.chain.frames(q), 1.0
        error = self._error(frames, target)
        for _ in range(10):
            # Off the workspace the error curves in proportion to its size, and so must the damping.
            residual = float(np.linalg.norm(error))
            trial = q + self._step(frames, error, damping_gain * residual + 1e-12)
            trial_frames = self.chain.frames(trial)
            trial_error = self._error(trial_frames, target)
            if np.linalg.norm(trial_error) < residual:
                q, frames, error, damping_gain = trial, trial_frames, trial_error, max(damping_gain / 2, 0.2)
            else:
                damping_gain *= 4
        return q

    def self_motion(self, first: Array, second: Array, s: float) -> list[Array] | None:
        """Postures that lead on from `first` to `second` while the tool stays at `s`; None if it cannot stay."""
        path, target = [first], self.at(s)
        while (left := self.chain.distance(second, path[-1])) > JOINT_STEP:
            q = path[-1] + (second - path[-1]) * JOINT_STEP / left
            for _ in range(4):
                frames = self.chain.frames(q)
                error = self._error(frames, target)
                q = q + self._step(frames, error, 1e-6)
            if np.linalg.norm(error) > _STILL or self.chain.distance(second, q) > left - JOINT_STEP / 10:
                return None
            path.append(q)
        return [*path[1:], second]

    @cached_property
    def _turn(self) -> Array:
        return as_rotation_vector(self.end[:3, :3] @ self.start[:3, :3].T)

    @cached_property
    def _rows(self) -> Array:
        return np.repeat([1 / self.chain.size, 1.0], 3)[: 3 if self.position_only else 6]

    def _error(self, frames: Array, target: Array) -> Array:
        return pose_error(frames[..., -1, :, :], target) * self._rows

    def _jacobian_at(self, frames: Array) -> Array:
        return self.chain.jacobian_at(frames)[..., : len(self._rows), :] * self._rows[:, None] * self.units

    def _step(self, frames: Array, error: Array, damping: float) -> Array:
        left, values, right = np.linalg.svd(self._jacobian_at(frames), full_matrices=False)
        return np.asarray((error @ left * values / (values**2 + damping)) @ right * self.units)
