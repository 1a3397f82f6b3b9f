"""Which branch to take: the one of least joint travel among those that are within limits and free."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.kinematics.motion.collision import Obstacle, collides, overlapped, path_blocked
from robokin_gui.kinematics.robot import Robot

Hindrance = Literal["collides", "way blocked"]

_LEAST_WEIGHT = 0.1
_BATCH_ENDS = (1, 4, 16, 64, 256, 1024)


@dataclass(frozen=True, eq=False)
class BranchChoice:
    index: int  # into the branches
    q: Array  # one of that branch's whole-turn variants
    travel: float


def hindrances(robot: Robot, present: Array, q: Array, obstacles: Sequence[Obstacle]) -> list[Hindrance | None]:
    """For each posture (k, n), what keeps the arm from going there from `present` in joint space.

    An obstacle that the arm overlaps already would block every way, so it counts only at the way's end.
    """
    if not obstacles or not len(q):
        return [None] * len(q)
    colliding, inside = collides(robot, q, obstacles), overlapped(robot, present, obstacles)
    blocked, ahead = colliding.copy(), [each for each in obstacles if each not in inside]
    blocked[~colliding] = path_blocked(robot, present, q[~colliding], ahead)
    return [
        "collides" if hit else "way blocked" if shut else None for hit, shut in zip(colliding, blocked, strict=True)
    ]


def joint_weights(chain: Chain) -> Array:
    """(n,) the share of the arm's length that each joint carries, but at least a tenth."""
    lengths = np.linalg.norm(chain.links[1:, :3, 3], axis=1)
    lengths[chain.joint_axes[chain.prismatic]] += np.abs(chain.span[chain.prismatic]).max(axis=1)
    carried = np.cumsum(lengths[::-1])[::-1]
    return np.asarray(np.maximum(carried[chain.joint_axes] / (carried[0] or 1.0), _LEAST_WEIGHT))


def joint_travel(chain: Chain, present: Array, q: Array, weighted: bool) -> Array:
    """(…,) `Chain.distance`, with each joint's part scaled by its weight if `weighted`."""
    weights = joint_weights(chain) if weighted else 1.0
    return chain.distance(weights * q, weights * present)


def best_branch(
    robot: Robot, present: Array, branches: Sequence[Branch], obstacles: Sequence[Obstacle], weighted: bool = False
) -> BranchChoice | None:
    """Every whole-turn variant within limits competes, since the long way round may be the free one."""
    if not branches:
        return None
    owners = np.repeat(np.arange(len(branches)), [len(branch.turns) for branch in branches])
    q = np.concatenate([branch.turns for branch in branches])
    travel = joint_travel(robot.chain, present, q, weighted)
    order = np.argsort(travel, kind="stable")
    # The first is nearly always free, and testing a way is dear, so the batches start small.
    for batch in np.split(order, _BATCH_ENDS):
        for row, hindrance in zip(batch, hindrances(robot, present, q[batch], obstacles), strict=True):
            if hindrance is None:
                return BranchChoice(int(owners[row]), q[row], float(travel[row]))
    return None
