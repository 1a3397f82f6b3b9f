"""The taught methods. Each is a solver of its own that keeps its intermediate values, so that they can be shown."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.branches import make_branches
from robokin_gui.kinematics.ik.result import Branch, Family, IKResult, Miss
from robokin_gui.kinematics.method import algebraic, bisection, geometric, numerical
from robokin_gui.kinematics.method.curves import offset_wrist_arm
from robokin_gui.kinematics.method.exact import ROUNDING
from robokin_gui.kinematics.method.planar import planar_arm
from robokin_gui.kinematics.method.textbook_arm import Misfit

_SINGULAR = 1e-10
_FAR = 1e30  # in arm lengths: beyond it squares of lengths may overflow, and only a slide could reach anyway

# What each method demands of an arm.
_RECOGNISERS: dict[str, Callable[[Chain], object]] = {
    "numerical": lambda chain: chain,
    "algebraic": algebraic.recognise,
    "geometric": planar_arm,
    "bisection": offset_wrist_arm,
}


def why_not(method: str, chain: Chain) -> str | None:
    """Why a method does not apply to this arm, or None if it does."""
    try:
        _RECOGNISERS[method](chain)
    except Misfit as misfit:
        return _refusal(method, misfit)
    return None


def solve(method: str, chain: Chain, target: Array, near: Array) -> IKResult:
    """The exact solutions that this method finds. Only the closed forms are sure to find them all."""
    if not isinstance(method, str) or method not in _RECOGNISERS:
        raise RobokinError(f"there is no method {method!r:.40}; the methods are auto, {', '.join(_RECOGNISERS)}")
    try:
        solutions, failure = _run(method, chain, _within_bounds(chain, target), near)
    except Misfit as misfit:
        raise RobokinError(_refusal(method, misfit)) from None
    solutions = solutions[~np.isnan(solutions).any(axis=1)]
    if len(solutions):
        return IKResult(_branches(chain, solutions, target, near, one_only=method == "numerical"))

    # A method that finds nothing cannot tell how near the arm gets, or even whether there is nothing to find.
    complete = ik.solve(chain, target, near)
    if not complete.branches:
        return replace(complete, locked=())
    reason = f'{failure.removesuffix(".")}, although the target is within reach; the method "auto" finds every branch.'
    return IKResult((), reason, complete.branches[0].q, Miss("not found", 0.0, 0.0))


def _run(method: str, chain: Chain, target: Array, near: Array) -> tuple[Array, str]:
    """Solutions (k, n), among which may be rows of NaN, and what to say if there is none."""
    if method == "numerical":
        return numerical.descend(chain, target, near).solutions, "Damped least squares got stuck from this start."
    if method == "bisection":
        return bisection.scan(chain, target, near).solutions, "The scan in steps of 8.4° brackets no root."
    sheet = (algebraic if method == "algebraic" else geometric).work(chain, target, near)
    return sheet.solutions, sheet.failure


def _branches(chain: Chain, solutions: Array, target: Array, near: Array, one_only: bool) -> tuple[Branch, ...]:
    """The solutions as branches. Those on a continuum become the family, which only the complete solver can map."""
    rows, rank = (3, chain.position_dof) if target.ndim == 1 else (6, chain.pose_dof)
    singular_values = np.linalg.svd(chain.scaled_jacobian(solutions)[:, :rows], compute_uv=False)
    lost, families = singular_values[:, rank - 1] < _SINGULAR, list[Family | None]()
    if lost.any() and one_only:
        families = [branch.family for branch in ik.solve(chain, target, solutions[0]).branches[:1]]
    elif lost.any():
        complete = ik.solve(chain, target, near).branches
        if members := [branch for branch in complete if branch.family]:
            for single in (branch for branch in complete if not branch.family):
                lost &= np.abs(chain.difference(solutions, single.q)).max(axis=1) > ROUNDING
            families = [*[None] * np.count_nonzero(~lost), *(branch.family for branch in members)]
            solutions = np.vstack([solutions[~lost], *(branch.q for branch in members)])
    return make_branches(chain, solutions, near, target.ndim == 1, families)


def _within_bounds(chain: Chain, target: Array) -> Array:
    return np.clip(target, -max(_FAR * chain.size, 1), max(_FAR * chain.size, 1))


def _refusal(method: str, misfit: Misfit) -> str:
    return f"the {method} method does not apply here: {misfit}"
