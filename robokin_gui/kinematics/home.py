"""The pose in which an arm opens when its description names none."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import MAX_LENGTH, Chain
from robokin_gui.kinematics.configuration import configuration_flags


def default_home(chain: Chain) -> Array:
    """Within limits, near zero, above the base and elbow up, and clear of singularities so that all branches show."""
    zero, (lower, upper) = np.zeros(chain.joint_count), chain.limits.T
    possible = (lower <= upper) & (lower <= MAX_LENGTH) & (upper >= -MAX_LENGTH)
    if not (np.abs(chain.links).max() <= MAX_LENGTH and possible.all()):
        return zero  # `Robot` refuses such a chain, by name
    rest = np.where(chain.excess(zero) == 0, zero, chain.span.mean(axis=1))
    steps = np.radians(15) * np.random.default_rng(0).integers(-5, 6, (64, chain.joint_count))
    steps = np.vstack([steps, 2 * steps[:24]])  # some arms have their elbow up only far from zero
    steps[:, 0] = 0  # it only turns the arm as a whole
    poses = np.clip(rest + steps * np.where(chain.prismatic, chain.size / 4, 1), lower, upper)
    rows = 6 if chain.pose_dof > chain.position_dof else 3
    ease = np.linalg.svd(chain.scaled_jacobian(poses)[:, :rows], compute_uv=False)[:, : chain.pose_dof].prod(axis=1)
    frames, arm = chain.frames(poses), configuration_flags(chain, rows == 3)
    above_base = frames[:, 1:, 2, 3].min(axis=1) >= min(chain.links[0, 2, 3], 0) - 1e-9 * chain.size
    front_and_up = (arm.sides(frames)[:, [part != "wrist" for part in arm.parts]] > 0).all(axis=1)
    looks = np.where(above_base, 1, 0.01) * np.where(front_and_up, 1, 0.05)
    return np.asarray(poses[np.argmax(ease * looks / (1 + 0.1 * np.abs(steps).sum(axis=1)))])
