"""Damped least squares: one start, and at most one solution.

Each step is `Δq = Jᵀ (J Jᵀ + λ² I)⁻¹ e` with `λ = k |e|`. Damping that fades with the error bounds every step by
1 / 2k radians and still lets the last steps converge like Newton's. Lengths count in units of the arm's size.
"""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE, pose_error

DAMPING = 0.5
MAX_STEPS = 100

_DONE = 1e-13
_PATIENCE = 12  # steps in which the least error must fall by `_PROGRESS`, or the search is stuck
_PROGRESS = 0.98


@dataclass(frozen=True, eq=False)
class Descent:
    iterates: Array  # (k + 1, n) the start, and the joint values after each step
    errors: Array  # (k + 1,) |e| of each
    weakest: Array  # (k + 1,) the least singular value of J at each: zero at a singularity

    @property
    def converged(self) -> bool:
        return bool(self.errors[-1] < TOLERANCE)

    @property
    def solutions(self) -> Array:
        return self.iterates[-1:] if self.converged else self.iterates[:0]


def descend(chain: Chain, target: Array, start: Array, damping: float = DAMPING) -> Descent:
    rows = np.repeat([1 / chain.size, 1.0], 3)[: 3 if target.ndim == 1 else 6]
    units = np.where(chain.prismatic, chain.size, 1.0)
    rank = max(chain.position_dof if target.ndim == 1 else chain.pose_dof, 1)
    iterates, errors, weakest = [start], [], []
    while True:
        frames = chain.frames(iterates[-1])
        error = pose_error(frames[-1], target) * rows
        J = chain.jacobian_at(frames)[: len(rows)] * rows[:, None] * units
        U, sigma, Vt = np.linalg.svd(J, full_matrices=False)
        errors.append(float(np.hypot.reduce(error)))
        weakest.append(sigma[rank - 1])
        if errors[-1] < _DONE or len(errors) > MAX_STEPS or _stuck(errors):
            return Descent(np.array(iterates), np.array(errors), np.array(weakest))
        scale = np.hypot(sigma, damping * errors[-1])
        iterates.append(iterates[-1] + (error @ U / scale * sigma / scale) @ Vt * units)


def _stuck(errors: list[float]) -> bool:
    return len(errors) > _PATIENCE and min(errors[-_PATIENCE:]) > _PROGRESS * min(errors[:-_PATIENCE])
