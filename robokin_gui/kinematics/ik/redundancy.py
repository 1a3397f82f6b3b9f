"""Unit arms with more joints than their target needs. The surplus joints are held, and the rest is solved."""

from functools import reduce

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.invariants import motion
from robokin_gui.kinematics.ik.normalised import error_rows, scattered
from robokin_gui.kinematics.ik.numeric.constrained import Objective, descend
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE, length, newton


@per_chain
def redundant_joints(chain: Chain, position_only: bool) -> tuple[int, ...]:
    """The joints to hold: a rail under a full arm, and then those nearest the tool that the target can spare."""
    J = chain.jacobian(scattered(chain, 6))[:, : 3 if position_only else 6]
    freedom = int(np.linalg.matrix_rank(J, tol=10 * TOLERANCE).max())
    free = list(reversed(range(chain.joint_count)))
    if freedom == 0:
        return tuple(sorted(free))
    if len(free) > 6 and chain.prismatic[0] and not chain.prismatic[1]:
        free.insert(0, free.pop())
    while len(free) > freedom:
        without_each = np.array([J[:, :, [other for other in free if other != joint]] for joint in free])
        agility = np.linalg.svd(without_each, compute_uv=False)[:, :, freedom - 1].mean(axis=1)
        del free[np.argmax(agility > 0.15 * agility.max())]
    return tuple(joint for joint in range(chain.joint_count) if joint not in free)


def lock(chain: Chain, locked: tuple[int, ...], q: Array) -> Chain:
    """The arm of the other joints, with the held ones made rigid at their values in q."""
    free = np.delete(np.arange(chain.joint_count), locked)
    coupling = chain.coupling[:, free]
    moving = np.asarray(coupling.any(axis=1))
    offsets = chain.coupling[:, locked] @ q[list(locked)]
    pieces = [[chain.links[0]]]
    for axis, link in enumerate(chain.links[1:]):
        if moving[axis]:
            pieces.append([])
        pieces[-1].append(motion(chain.axis_prismatic[axis], offsets[axis]) @ link)
    links = np.array([reduce(np.matmul, piece) for piece in pieces])
    joint_axes = np.maximum(np.cumsum(moving) - 1, 0)[chain.joint_axes[free]]
    return Chain(links, chain.axis_prismatic[moving], coupling[moving], joint_axes, chain.limits[free])


def least_moved(chain: Chain, locked: tuple[int, ...], target: Array, near: Array, solutions: Array) -> Array:
    """From solutions (k, n) of the whole arm, the one whose held joints are nearest to `near`."""
    weights = np.zeros(chain.joint_count)
    weights[list(locked)] = 1
    goal = Objective(target, kept=error_rows(target), near=near, weights=weights)
    moved, residual = newton(chain, descend(chain, solutions, goal, race=True), target, steps=12)
    q = np.vstack([moved[residual < TOLERANCE], solutions])
    travel = chain.difference(q, near)
    return np.asarray(q[np.argmin(length(travel * weights) + 1e-7 * length(travel))])
