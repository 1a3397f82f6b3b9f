"""Arms with more joints than their target needs: which joints to lock, and the arm that is left.

With the redundant joints locked there are as many unknowns as equations, and so a finite number of branches.
"""

from functools import reduce

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.invariants import motion
from robokin_gui.kinematics.ik.normalised import position_of, reach_of, scattered
from robokin_gui.kinematics.ik.numeric.constrained import Objective, minimise
from robokin_gui.kinematics.ik.numeric.newton import length, newton
from robokin_gui.kinematics.ik.numeric.starts import promising_starts
from robokin_gui.kinematics.ik.problem import Problem
from robokin_gui.kinematics.ik.tolerances import EXACT, LOCAL, MARGIN, POLISHED, RANK_CUTOFF

_SPARED = 0.15  # a joint can be spared if the arm without it keeps this share of the best least singular value
_STARTS = 32


@per_chain
def redundant_joints(chain: Chain, position_only: bool) -> tuple[int, ...]:
    """The joints to lock: a rail under a full arm, and then those nearest the tool that the target can spare."""
    J = _typical_jacobians(chain, position_only)
    dof = int(np.linalg.matrix_rank(J, tol=MARGIN).max())
    free = list(reversed(range(chain.joint_count)))
    if dof == 0:
        return tuple(sorted(free))
    if len(free) > 6 and chain.prismatic[0] and not chain.prismatic[1]:
        free.insert(0, free.pop())
    while len(free) > dof:
        without_each = np.array([J[:, :, [other for other in free if other != joint]] for joint in free])
        least = np.linalg.svd(without_each, compute_uv=False)[:, :, dof - 1].mean(axis=1)
        del free[np.argmax(least > _SPARED * least.max())]
    return tuple(joint for joint in range(chain.joint_count) if joint not in free)


def is_always_singular(chain: Chain, position_only: bool) -> bool:
    """Whether an arm with no joints to spare has a motion that never moves its tool, as when two axes coincide.

    That is a fault of its geometry. The null motion of a properly redundant arm changes with its posture.
    """
    J = _typical_jacobians(chain, position_only)
    if not chain.pose_dof < chain.joint_count <= J.shape[1]:
        return False
    return bool(np.linalg.matrix_rank(np.vstack(list(J)), tol=MARGIN) < chain.joint_count)


def lock(chain: Chain, locked: tuple[int, ...], q: Array) -> Chain:
    """The arm of the other joints, with the locked ones made rigid at their values in q."""
    free = np.delete(np.arange(chain.joint_count), locked)
    coupling = chain.coupling[:, free]
    moving = np.asarray(coupling.any(axis=1))
    offsets = chain.coupling[:, locked] @ q[list(locked)]
    pieces = [[chain.links[0]]]
    for axis, link in enumerate(chain.links[1:]):
        if moving[axis]:
            pieces.append([])
        pieces[-1].append(motion(chain.axis_prismatic[axis], offsets[axis]) @ link if offsets[axis] else link)
    links = np.array([reduce(np.matmul, piece) for piece in pieces])
    joint_axes = np.maximum(np.cumsum(moving) - 1, 0)[chain.joint_axes[free]]
    return Chain(links, chain.axis_prismatic[moving], coupling[moving], joint_axes, chain.limits[free])


def unlocked_solution(problem: Problem, locked: tuple[int, ...]) -> Array | None:
    """(n,) a solution of the whole arm whose locked joints are as near to `near` as they can be, if there is any."""
    chain = problem.chain
    if not locked or length(position_of(problem.target)) > reach_of(chain):
        return None
    best = None
    for count, steps in ((0, 7), (_STARTS, 40)):
        starts = np.vstack([problem.near, promising_starts(chain, problem.target, count)])
        q, residual = newton(chain, starts, problem.target, steps, POLISHED)
        if residual.min() < EXACT:
            best = least_moved(problem, locked, q[residual < EXACT])
            if length(chain.difference(best, problem.near)) < 2 * LOCAL:  # it continues a drag
                break
    return best


def least_moved(problem: Problem, locked: tuple[int, ...], solutions: Array) -> Array:
    """(n,) from solutions (k, n) of the whole arm, the one whose locked joints get nearest to `near`."""
    chain = problem.chain
    weights = np.zeros(chain.joint_count)
    weights[list(locked)] = 1
    objective = Objective(problem.target, constraint_rows=problem.rows, near=problem.near, travel_weights=weights)
    moved, residual = newton(chain, minimise(chain, solutions, objective, prune=True), problem.target, steps=12)
    q = np.vstack([moved[residual < EXACT], solutions])
    travel = chain.difference(q, problem.near)
    return np.asarray(q[np.argmin(length(travel * weights) + RANK_CUTOFF * length(travel))])


def _typical_jacobians(chain: Chain, position_only: bool) -> Array:
    return chain.jacobian(scattered(chain, 6))[:, : 3 if position_only else 6]
