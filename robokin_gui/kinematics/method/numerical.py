"""Damped least squares as it is taught: one start, and at most one solution.

Each step is `Δq = Jᵀ (J Jᵀ + λ² I)⁻¹ e` with `λ = k |e|`, where e is the pose error. Damping that fades with the error
bounds every step by 1 / 2k radians and still lets the last steps converge like Newton's. Lengths count in units of the
arm's size, so that they weigh about as much as angles.
"""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import pose_error
from robokin_gui.kinematics.ik.tolerances import EXACT, POLISHED
from robokin_gui.kinematics.least_squares import damped_inverse

DAMPING = 0.5
MAX_STEPS = 100

# The search is stuck once this many steps have not cut the least error to this share.
_STALL_STEPS = 12
_STALL_SHARE = 0.98


@dataclass(frozen=True, eq=False)
class Descent:
    """The record of k steps."""

    iterates: Array  # (k + 1, n) the start, and the joint values after each step
    errors: Array  # (k + 1,) |e| at each
    least_singular_values: Array  # (k + 1,) of J at each: zero at a singularity

    @property
    def step_count(self) -> int:
        return len(self.errors) - 1

    @property
    def converged(self) -> bool:
        return bool(self.errors[-1] < EXACT)

    @property
    def solutions(self) -> Array:
        """(1, n) if it converged, and otherwise (0, n)."""
        return self.iterates[-1:] if self.converged else self.iterates[:0]

    @property
    def failure(self) -> str:
        return "Damped least squares got stuck from this start."


def descend(chain: Chain, target: Array, start: Array, damping: float = DAMPING) -> Descent:
    """Step towards the target until it is reached, the error stalls or `MAX_STEPS` are taken. Limits are ignored.

    Args:
        chain: The arm.
        target: A pose (4, 4) or a position (3,) in the base frame, in metres.
        start: (n,) joint values, in radians and metres.
        damping: The factor k, which must be positive.

    >>> from robokin_gui import Robot
    >>> chain = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0]).chain
    >>> np.degrees(descend(chain, np.array([0.5, 0, 0]), start=np.array([0.0, 1.0])).solutions).round(1).tolist()
    [[-36.9, 90.0]]
    """
    is_position = target.ndim == 1
    error_weights = np.repeat([1 / chain.size, 1.0], 3)[: 3 if is_position else 6]
    joint_units = np.where(chain.prismatic, chain.size, 1.0)
    iterates = [start]
    errors: list[float] = []
    jacobians: list[Array] = []
    while True:
        frames = chain.frames(iterates[-1])
        error = pose_error(frames[-1], target) * error_weights
        J = chain.jacobian_at(frames)[: len(error)] * error_weights[:, None] * joint_units
        errors.append(float(np.hypot.reduce(error)))
        jacobians.append(J)
        if errors[-1] < POLISHED or len(errors) > MAX_STEPS or _has_stalled(errors):
            break
        step = damped_inverse(J, np.square(damping * errors[-1])) @ error
        iterates.append(iterates[-1] + step * joint_units)

    # Singular values beyond the arm's usual rank are zero everywhere, and say nothing of a singularity.
    usual_rank = max(chain.position_dof if is_position else chain.pose_dof, 1)
    singular_values = np.linalg.svd(np.array(jacobians), compute_uv=False)
    return Descent(np.array(iterates), np.array(errors), singular_values[:, usual_rank - 1])


def _has_stalled(errors: list[float]) -> bool:
    if len(errors) <= _STALL_STEPS:
        return False
    return min(errors[-_STALL_STEPS:]) > _STALL_SHARE * min(errors[:-_STALL_STEPS])
