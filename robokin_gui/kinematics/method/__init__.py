"""The inverse methods that courses teach: algebraic, geometric, bisection and damped least squares.

Each finds its solutions by its own formulas, and keeps its intermediate values so that they can be shown. The first two
are closed forms: `layout` recognises their arms here, and `formulas.inverse` derives them.
`table.METHODS` lists them, and docs/architecture.md says how to add one.

`solve` runs one by name and turns its solutions into branches. Around the method, it asks the complete solver in
`kinematics.ik` for five things:

- a pose that the arm can take, if the target or the geometry is rounded;
- to polish the solutions on the true arm;
- the family of a singular solution, which then stands for the method's solutions on it;
- the branches of an arm with rounded geometry that is so near a singularity that its ideal may have other ones;
- the reason, if the method finds nothing.
"""

import math
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.ik.branches import make_branches
from robokin_gui.kinematics.ik.result import NO_ERROR, Family, IKResult, Miss, Tolerance
from robokin_gui.kinematics.ik.tolerances import EXACT, POLISHED, SAME
from robokin_gui.kinematics.method.model import Misfit, Model, models_of
from robokin_gui.kinematics.method.table import METHODS, Method
from robokin_gui.kinematics.method.verification import is_exact, posture_gap

if TYPE_CHECKING:
    from robokin_gui.kinematics.robot import Robot

_FARTHEST = 1e30  # in arm sizes: beyond it, squares of lengths may overflow


def why_not(name: str, robot: "Robot") -> str | None:
    """Why the method of this name does not apply to the arm, or None if it does.

    Raises:
        RobokinError: There is no such method.

    >>> from robokin_gui import load_robot
    >>> why_not("bisection", load_robot("scara"))
    'it is for arms of 6 joints, and this arm has 4'
    """
    try:
        model_for(name, robot)
    except Misfit as misfit:
        return str(misfit)
    return None


def solve(
    name: str,
    robot: "Robot",
    target: Array,
    near: Array,
    tolerance: Tolerance | None = None,
    redundancy: ik.Redundancy = "hold",
) -> IKResult:
    """The solutions that one method finds. Only the closed forms are sure to find them all.

    Args:
        name: A key of `METHODS`.
        robot: The arm.
        target: A pose (4, 4) or a position (3,) in the base frame, in metres.
        near: (n,) joint values. Branches are sorted by their distance from it, and a local method starts there.
        tolerance: As in `Robot.ik`. The method is then worked for the pose of the nearest best fit.
        redundancy: With "nearest", a branch within limits comes first.

    Raises:
        RobokinError: There is no such method, or it does not apply to this arm or this kind of target.
    """
    method = _method_named(name)
    chain = robot.chain
    farthest = max(_FARTHEST * chain.size, 1)
    try:
        model = model_for(name, robot)
        worked_target = _attainable_target(chain, model, np.clip(target, -farthest, farthest), near, tolerance)
        record = method.run(model, worked_target, near)
    except Misfit as misfit:
        raise RobokinError(f"the {name} method does not apply here: {misfit}") from None
    solutions = record.solutions[~np.isnan(record.solutions).any(axis=1)]
    if (_least_singular_values(model.chain, solutions, target) < math.sqrt(model.deviation)).any():
        return ik.solve(chain, target, near, tolerance, redundancy)
    if len(solutions):
        solutions, families = _with_families(method, model.chain, solutions, worked_target, near)
        solutions, reached = ik.polished(chain, solutions, target, near, tolerance)
        if reached.any():
            kept = [family for family, is_kept in zip(families, reached, strict=True) if is_kept]
            branches = make_branches(
                chain,
                solutions[reached],
                near,
                target.ndim == 1,
                kept,
                inexact_for=target,
                legal_first=redundancy == "nearest",
            )
            return IKResult(branches)

    # A method that finds nothing cannot tell how near the arm gets, or even whether there is nothing to find.
    complete = ik.solve(chain, target, near, tolerance, redundancy)
    if not complete.branches:
        return replace(complete, locked=())
    if not method.is_local and all(branch.family for branch in complete.branches):
        return complete  # a free joint was kept at a value from which the later joints cannot reach
    reason = f'{record.failure} The target is within reach, and the method "auto" finds every branch.'
    return IKResult((), reason, complete.branches[0].q, Miss("not found", 0.0, 0.0))


def model_for(name: str, robot: "Robot") -> Model:
    """The arm on which a method is worked.

    A local method takes it as it is. Formulas need exact right angles and zeros, so they get it tidied, and by no more
    than it takes for the method to recognise it.

    Raises:
        Misfit: The method does not apply to it.
    """
    method = _method_named(name)
    if method.is_local:
        return Model(robot.chain, dh_table(robot))
    faithful, ideal = models_of(robot.chain, dh_table(robot))
    with suppress(Misfit):
        method.recognise(faithful)
        return faithful
    method.recognise(ideal)
    return ideal


def _attainable_target(chain: Chain, model: Model, target: Array, near: Array, tolerance: Tolerance | None) -> Array:
    """The target; or if the model only nearly reaches it, the pose or position of the nearest best fit."""
    if model.chain is chain and tolerance is None:
        return target
    distance, angle = tolerance or NO_ERROR
    model_error = 2 * model.deviation
    widened = Tolerance(distance + model_error * chain.size, angle + model_error)
    best_fits = ik.solve(model.chain, target, near, widened).branches
    # A method may ask for more digits than the solver does, so even an exact solution must be a polished one.
    if not best_fits or any(is_exact(chain, branch, POLISHED) for branch in best_fits):
        return target
    tool = model.chain.frames(best_fits[0].q)[-1]
    return np.asarray(tool[:3, 3] if target.ndim == 1 else tool)


def _method_named(name: str) -> Method[Any]:
    if not isinstance(name, str) or name not in METHODS:
        raise RobokinError(f"there is no method {name!r:.40}; the methods are auto, {', '.join(METHODS)}")
    return METHODS[name]


def _with_families(
    method: Method[Any], chain: Chain, solutions: Array, target: Array, near: Array
) -> tuple[Array, list[Family | None]]:
    """The solutions (k, n), and the family of each.

    A singular solution may be one of a continuum. Only the complete solver can describe such a family, so it is asked.
    """
    singular = _least_singular_values(chain, solutions, target) < EXACT
    families: list[Family | None] = [None] * len(solutions)
    if not singular.any():
        return solutions, families
    if method.is_local:
        return solutions, [branch.family for branch in ik.solve(chain, target, solutions[0]).branches[:1]]
    complete = ik.solve(chain, target, near).branches
    continua = [branch for branch in complete if branch.family]
    if not continua:
        return solutions, families

    # Each family replaces the solutions that lie on it: the singular ones that are not isolated branches.
    on_family = singular
    for branch in complete:
        if not branch.family:
            on_family &= posture_gap(chain, solutions, branch.q) > SAME
    isolated = solutions[~on_family]
    families = [None] * len(isolated)
    families += [branch.family for branch in continua]
    return np.vstack([isolated, *(branch.q for branch in continua)]), families


def _least_singular_values(chain: Chain, solutions: Array, target: Array) -> Array:
    """(k,) of the rows of the Jacobian that the target constrains. It is zero where they lose their usual rank."""
    is_position = target.ndim == 1
    jacobians = chain.scaled_jacobian(solutions)[:, : 3 if is_position else 6]
    usual_rank = chain.position_dof if is_position else chain.pose_dof
    singular_values = np.linalg.svd(jacobians, compute_uv=False)
    return np.asarray(singular_values[:, usual_rank - 1])
