"""The joint rates that give the tool a twist, or that come as near to it as the arm can."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.manipulability import rank_cutoff

_EXACT = 1e-6  # as a share of the twist


@dataclass(frozen=True, eq=False)
class JointRates:
    rates: Array  # (n,)
    twist: Array  # (6,) what they really give the tool
    is_exact: bool  # whether that is what was asked for
    is_unique: bool  # otherwise they are the smallest of many that give the same


def joint_rates(chain: Chain, scaled: Array, twist: Array, task_rows: int) -> JointRates:
    """Solve the first `task_rows` rows of J q̇ = twist, given the unit-free Jacobian `scaled`.

    Where nothing solves them, the rates come nearest to v, and among those nearest to ω. A plain least-squares fit
    would trade metres against radians, and so depend on the unit of length.
    """
    joint_units = np.where(chain.prismatic, chain.size, 1.0)
    row_units = np.repeat([chain.size, 1.0], 3)
    wanted = twist / row_units
    rates = np.zeros(chain.joint_count)
    free = np.eye(chain.joint_count)  # its columns span the rates that leave the earlier rows alone
    for rows, freedoms in ((slice(0, 3), chain.position_dof), (slice(3, 6), chain.pose_dof))[: task_rows // 3]:
        U, sigma, Vt = np.linalg.svd(scaled[rows] @ free)
        used = chain.joint_count - free.shape[1]
        rank = min(np.count_nonzero(sigma > rank_cutoff(chain)), freedoms - used)
        missing = wanted[rows] - scaled[rows] @ rates
        rates += free @ Vt[:rank].T @ (missing @ U[:, :rank] / sigma[:rank])
        free = free @ Vt[rank:].T
    achieved = scaled @ rates
    error = np.linalg.norm((achieved - wanted)[:task_rows])
    is_exact = error <= (_EXACT + 10 * chain.deviation) * np.linalg.norm(wanted[:task_rows])
    return JointRates(rates * joint_units, achieved * row_units, bool(is_exact), not free.size)
