"""One target."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.branches import make_branches
from robokin_gui.kinematics.ik.normalised import is_position, length_scale_for, position_of
from robokin_gui.kinematics.ik.numeric.nearest import Approach, approach_position, closest_posture
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE, length, pose_error
from robokin_gui.kinematics.ik.reasons import miss_at, reason_for
from robokin_gui.kinematics.ik.redundancy import least_moved
from robokin_gui.kinematics.ik.result import IKResult
from robokin_gui.kinematics.ik.singular.family import families_of
from robokin_gui.kinematics.ik.solver import Found, Solver, solver_for
from robokin_gui.kinematics.ik.turns import nearest_variant


def solve(chain: Chain, target: Array, near: Array) -> IKResult:
    """The branches that reach a clean 4×4 pose or a position (3,), or else the closest approach and the reason."""
    solver = solver_for(chain, is_position(target), float(length_scale_for(chain, target)))
    arm, near = solver.arm, near.clip(-1e15, 1e15)  # so that squares do not overflow
    goal, start = arm.target(target), near / arm.joint_units
    found = solver.with_locked(goal, start)
    if not len(found.solutions.q):
        fallback = _beyond_locked(chain, solver, goal, start)
        if not isinstance(fallback, Found):
            nearest = read_only(nearest_variant(chain, fallback * arm.joint_units, near))
            miss = miss_at(chain, target, nearest)
            return IKResult((), reason_for(miss), nearest, miss, solver.locked)
        found = fallback

    solutions, families = solver.whole(found.posture, found.solutions.q), families_of(solver, found, goal)
    return IKResult(make_branches(chain, solutions, near, solver.position_only, families), locked=solver.locked)


def _beyond_locked(true_chain: Chain, solver: Solver, target: Array, near: Array) -> Found | Array:
    """Solutions that move the surplus joints, or else the joint values that come closest."""
    chain = solver.arm.chain
    approach = approach_position(chain, target, near)
    if approach.touches and (moved := solver.moving(target, near)):
        return moved
    if approach.touches and not (by_position := solver_for(true_chain, True, solver.length_scale)).locked:
        # The position alone has a few isolated solutions, and the nearest orientation is that of one of them.
        on_position = by_position.with_locked(position_of(target), near).solutions.q
        approach = Approach(np.vstack([on_position, approach.q]), approach.distance)
    closest = closest_posture(chain, target, near, approach)
    # On the very edge of reach, the closest approach can be the first to touch the target.
    if length(pose_error(chain.frames(closest)[-1], target)) < TOLERANCE:
        touching = least_moved(chain, solver.locked, target, near, closest[None]) if solver.locked else closest
        return solver.around(target, near, touching)
    return closest
