"""Where a search begins: of a fixed sample of postures, those whose tools are closest to the target."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import is_position, position_of, scattered
from robokin_gui.kinematics.ik.numeric.newton import length
from robokin_gui.kinematics.ik.turns import nearest_variant

_SAMPLE = 2048
_ANGLE_WEIGHT = 0.15  # arm sizes that a radian of the tool's turn counts as
_TRAVEL_WEIGHT = 0.06  # and a radian of the joints' travel


def promising_starts(
    chain: Chain, target: Array, count: int, within_limits: bool = False, near: Array | None = None
) -> Array:
    """(count, n) postures of a normalised arm, closest to the target and, if that is given, to `near`."""
    stroke = 1.0
    if chain.prismatic.any():
        stroke = float(2 ** np.ceil(np.log2(1.5 + length(position_of(target)))))
    q, positions, rotations = _sample(chain, stroke, within_limits)
    score = length(positions - position_of(target))
    if not is_position(target):
        score += _ANGLE_WEIGHT * np.sqrt(np.abs(3 - rotations @ target[:3, :3].ravel()))
    if near is not None:
        score += _TRAVEL_WEIGHT * length(q - near)
    return np.asarray(q[np.argpartition(score, count)[:count]])


@per_chain
def _sample(chain: Chain, stroke: float, within_limits: bool) -> tuple[Array, Array, Array]:
    q = scattered(chain, _SAMPLE, stroke)
    if within_limits:
        lower, upper = chain.span.T
        bounded = lower + (upper - lower) * np.random.default_rng(2).random(q.shape)
        q = np.where(np.isinf(chain.limits).all(axis=1), q, bounded)
        q = nearest_variant(chain, q, np.zeros(chain.joint_count))
    poses = chain.frames(q)[:, -1]
    return q, poses[:, :3, 3].copy(), poses[:, :3, :3].reshape(-1, 9)
