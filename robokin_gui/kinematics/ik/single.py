"""From one target to its branches, or else to the closest approach and the reason."""

from dataclasses import replace
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask, read_only
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.branches import make_branches
from robokin_gui.kinematics.ik.numeric.fitting import best_fits, fitted, moved_onto_stops
from robokin_gui.kinematics.ik.numeric.legal import least_turn, least_turn_from_near, nearest_legal
from robokin_gui.kinematics.ik.numeric.nearest import closest_position, closest_posture
from robokin_gui.kinematics.ik.numeric.newton import newton, singular_directions
from robokin_gui.kinematics.ik.problem import Problem
from robokin_gui.kinematics.ik.reasons import miss_at, reason_for
from robokin_gui.kinematics.ik.redundancy import least_moved, unlocked_solution
from robokin_gui.kinematics.ik.result import IKResult, Tolerance
from robokin_gui.kinematics.ik.solver import Found, Solver, solver_at
from robokin_gui.kinematics.ik.tolerances import EXACT, LOCAL, NEAR_SINGULAR, POLISHED, SAME, exact_residual
from robokin_gui.kinematics.ik.turns import any_within_limits, nearest_variant

Redundancy = Literal["hold", "nearest"]


def solve(
    chain: Chain, target: Array, near: Array, tolerance: Tolerance | None = None, redundancy: Redundancy = "hold"
) -> IKResult:
    """`Robot.ik` for input that has been checked."""
    solver = solver_at(chain, target, tolerance)
    problem = solver.problem(target, near, tolerance)
    units = solver.arm.joint_units
    near = problem.near * units

    legal = nearest_legal(problem) if redundancy == "nearest" and solver.locked else None
    found = solver.locked_at(problem, problem.near) if legal is None else solver.around(problem, legal)
    if not found:
        fallback = _without_locks(solver, problem, redundancy)
        if not isinstance(fallback, Found):
            nearest = read_only(nearest_variant(chain, fallback * units, near))
            miss = miss_at(chain, target, nearest)
            return IKResult((), reason_for(chain, miss, tolerance), nearest, miss, solver.locked)
        found = fallback
    elif redundancy == "nearest" and _may_hide_a_legal_fit(solver, found):
        legal = nearest_legal(problem)
        found = found if legal is None else solver.around(problem, legal)

    branches = make_branches(
        chain,
        solver.whole(found.posture, found.solutions.q),
        near,
        solver.position_only,
        solver.families(problem, found),
        inexact_for=target if tolerance or chain.deviation else None,
        legal_first=redundancy == "nearest",
    )
    return IKResult(branches, locked=solver.locked)


def least_turned_posture(
    chain: Chain, target: Array, near: Array, tolerance: Tolerance, *, continuous: bool, locked: bool
) -> Array | None:
    """(n,) within limits, on the position of a 4×4 target, with the tool turned from it as little as possible.

    If `continuous`, it is the least turn that `near` leads to without a jump. If `locked`, the redundant joints stay as
    they are in `near`. None if there is no such posture, to within the tolerance.
    """
    solver = solver_at(chain, target)
    problem = solver.problem(target, near, tolerance)
    search = least_turn_from_near if continuous else least_turn
    if not locked:
        q = search(problem)
        return None if q is None else nearest_variant(chain, q * solver.arm.joint_units, near)
    q = search(solver.locked_problem(problem, problem.near))
    return None if q is None else nearest_variant(chain, solver.whole(problem.near, q[None])[0], near)


def polished(chain: Chain, q: Array, target: Array, near: Array, tolerance: Tolerance | None) -> tuple[Array, Mask]:
    """Rough solutions (k, n) from elsewhere, each made exact or else a best fit; and (k,) for which that worked."""
    solver = solver_at(chain, target, tolerance)
    problem = replace(solver.problem(target, near, tolerance), exact=exact_residual(chain.deviation))
    q = q / solver.arm.joint_units
    rough = problem.residual(q) >= problem.exact
    q[rough], _ = newton(problem.chain, q[rough], problem.target, enough=POLISHED)
    reached = problem.residual(q) < problem.exact
    if tolerance:
        q[~reached], reached[~reached] = fitted(problem, q[~reached])
        q[reached] = moved_onto_stops(problem, q[reached])
    return q * solver.arm.joint_units, reached


def _may_hide_a_legal_fit(solver: Solver, found: Found) -> bool:
    """Whether all is past the limits, and beside a singularity, from which a valley of fits may lead within them."""
    problem = found.problem
    q = found.solutions.q
    if solver.locked or not problem.tolerance or any_within_limits(problem.chain, q).any():
        return False
    return bool(singular_directions(problem.chain, q, problem.target)[0][:, -1].min() < NEAR_SINGULAR)


def _without_locks(solver: Solver, problem: Problem, redundancy: Redundancy) -> Found | Array:
    """Solutions that move the redundant joints, or else the joint values that come closest."""
    approach = closest_position(problem)
    if approach.touches and redundancy == "hold" and (moved := unlocked_solution(problem, solver.locked)) is not None:
        return solver.around(problem, moved)
    closest = closest_posture(problem, approach)
    residual = problem.residual(closest)

    # On the very edge of reach, the closest approach can be the first to touch the target.
    if residual < SAME:
        polished, left = newton(problem.chain, closest[None], problem.target)
        if left[0] < EXACT:
            return solver.around(
                problem, least_moved(problem, solver.locked, polished) if solver.locked else polished[0]
            )
    if problem.tolerance and residual < np.sqrt(problem.slack) + problem.slack:
        for within_limits in (True, False):
            if len(fits := best_fits(problem, closest[None], within_limits)):
                return solver.around(problem, fits[0])
    is_close = approach.touches and redundancy == "nearest" and residual < LOCAL
    if is_close and (moved := unlocked_solution(problem, solver.locked)) is not None:
        return solver.around(problem, moved)
    return closest
