"""The closest approach of a unit arm to a target: first the nearest position, and then the nearest orientation."""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import is_position, position_of, scattered
from robokin_gui.kinematics.ik.numeric.constrained import Objective, descend
from robokin_gui.kinematics.ik.numeric.newton import POLISHED, TOLERANCE, length, newton, pose_error

_SURVEY = 2048
_STARTS = 11
_TIE = 1e-8


def promising_starts(chain: Chain, target: Array, near: Array, count: int = _STARTS) -> Array:
    """`near`, and then the postures of a fixed survey whose tools are closest to the target."""
    stroke = 2.0 ** np.ceil(np.log2(1.5 + length(position_of(target)))) if chain.prismatic.any() else 1.0
    q, positions, rotations = _survey(chain, float(stroke))
    score = length(positions - position_of(target))
    if not is_position(target):
        score += 0.15 * np.sqrt(np.abs(3 - rotations @ target[:3, :3].ravel()))
    return np.vstack([near, q[np.argpartition(score, count)[:count]]])


class Approach(NamedTuple):
    q: Array  # (k, n) postures whose tools are all as near to the target's position as any can be
    distance: float

    @property
    def touches(self) -> bool:
        return self.distance < _TIE


def approach_position(chain: Chain, target: Array, near: Array) -> Approach:
    position = position_of(target)
    q = descend(chain, promising_starts(chain, position, near), Objective(position), race=True)
    distance = length(pose_error(chain.frames(q)[:, -1], position))
    return Approach(q[distance <= distance.min() * (1 + 1e-14) + _TIE], float(distance.min()))


def closest_posture(chain: Chain, target: Array, near: Array, approach: Approach) -> Array:
    """(n,) as near in position as `approach`, then nearest in orientation, and then nearest to `near`."""
    q = approach.q
    if approach.touches and len(placed := _on_the_position(chain, target, near, q)):
        return _best(chain, target, near, placed)
    # At the edge of reach, only the joints whose axes pass through the tool are still free. They can turn it.
    turning_only = length(chain.jacobian(q)[:, :3].mT) < 10 * _TIE
    q = np.where(turning_only, near, q)
    side = np.argmin(length(chain.difference(q, near)))
    if is_position(target) or not turning_only[side].any():
        return np.asarray(q[side])
    return _turned(chain, target, near, q[side], turning_only[side])


def _turned(chain: Chain, target: Array, near: Array, q: Array, movable: Mask) -> Array:
    """q with its `movable` joints set to bring the tool nearest to the target's orientation."""
    goal = Objective(target, kept=3, movable=movable.astype(float))
    turned = descend(chain, q[None], goal)
    # One joint has a single minimum, though it may start on the maximum. Several may have more.
    if _angles(chain, target, turned)[0] > (1.0 if movable.sum() == 1 else _TIE):
        turned = descend(chain, np.vstack([turned, np.where(movable, scattered(chain, 4), q)]), goal, race=True)
    return _best(chain, target, near, turned)


def _on_the_position(chain: Chain, target: Array, near: Array, known: Array) -> Array:
    """Postures on the target's position, like the `known`, each turned as far as it goes towards the target."""
    q = known
    if not is_position(target):
        # Postures that are good for the position alone cover the branches that the orientation's favourites miss.
        by_position = promising_starts(chain, position_of(target), near, count=6)[1:]
        starts = np.vstack([promising_starts(chain, target, near), by_position, known])
        q = np.vstack([descend(chain, starts, Objective(target, kept=3), race=True), known])
    q, residual = newton(chain, q, position_of(target), steps=12, enough=POLISHED)
    return np.asarray(q[residual < TOLERANCE])


def _best(chain: Chain, target: Array, near: Array, q: Array) -> Array:
    angle = _angles(chain, target, q)
    q = q[angle <= angle.min() + 100 * _TIE]
    return np.asarray(q[np.argmin(length(chain.difference(q, near)))])


def _angles(chain: Chain, target: Array, q: Array) -> Array:
    return length(pose_error(chain.frames(q)[:, -1], target)[:, 3:])


@per_chain
def _survey(chain: Chain, stroke: float) -> tuple[Array, Array, Array]:
    q = scattered(chain, _SURVEY, stroke)
    poses = chain.frames(q)[:, -1]
    return q, poses[:, :3, 3].copy(), poses[:, :3, :3].reshape(-1, 9)
