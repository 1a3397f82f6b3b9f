"""Which branch to take: the one of least joint travel among those that are within limits and free."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.kinematics.motion.collision import CollisionChecker

_LEAST_WEIGHT = 0.1
_BATCH_ENDS = (1, 4, 16, 64, 256, 1024)


class Hindrance(Enum):
    COLLISION = auto()  # in the posture itself
    BLOCKED_PATH = auto()  # on the joint-space path to it


@dataclass(frozen=True, eq=False)
class BranchChoice:
    index: int  # into the branches
    q: Array  # one of that branch's whole-turn variants
    travel: float


def hindrances(checker: CollisionChecker, present: Array, q: Array) -> list[Hindrance | None]:
    """For each posture (k, n), what keeps the arm from going there from `present` in joint space.

    An obstacle that the arm overlaps already would block every path, so it counts only at the path's end.
    """
    if not checker.groups or not len(q):
        return [None] * len(q)
    found = np.full(len(q), Hindrance.COLLISION, dtype=object)
    free = ~checker.collides(q)
    blocked = checker.without(checker.overlapped(present)).path_blocked(present, q[free])
    found[free] = [Hindrance.BLOCKED_PATH if is_blocked else None for is_blocked in blocked]
    return list(found)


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
    checker: CollisionChecker, present: Array, branches: Sequence[Branch], weighted: bool = False
) -> BranchChoice | None:
    """Every whole-turn variant within limits competes, since the long way round may be the free one."""
    if not branches:
        return None
    branch_indices = np.repeat(np.arange(len(branches)), [len(branch.turns) for branch in branches])
    q = np.concatenate([branch.turns for branch in branches])
    travel = joint_travel(checker.chain, present, q, weighted)
    # The nearest is nearly always free, and testing a path is slow, so the batches start small.
    for batch in np.split(np.argsort(travel, kind="stable"), _BATCH_ENDS):
        for row, hindrance in zip(batch, hindrances(checker, present, q[batch]), strict=True):
            if hindrance is None:
                return BranchChoice(int(branch_indices[row]), q[row], float(travel[row]))
    return None
