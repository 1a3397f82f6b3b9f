"""The numerical search that takes over where the algebra cannot vouch for its list.

That is at singularities beyond a simple fold, and on arms that no algebraic method fits. Newton's method runs from
many starts. Each solution is then probed to see whether it lies on a continuum. A nearly singular one may have a twin
that no start led to, so the search goes on along its weak motion. Last, each multiple root is reduced to one posture.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.normalised import position_of
from robokin_gui.kinematics.ik.numeric.constrained import second_derivatives
from robokin_gui.kinematics.ik.numeric.newton import length, newton, pose_error, singular_directions
from robokin_gui.kinematics.ik.problem import Problem, Solutions
from robokin_gui.kinematics.ik.singular.continuum import best_members, mapped_continua, on_continuum
from robokin_gui.kinematics.ik.singular.neighbours import components, gaps, joined, thinned
from robokin_gui.kinematics.ik.tolerances import (
    DISTINCT,
    ENDLESS,
    EXACT,
    LOCAL,
    NEAR_SINGULAR,
    ROOT_SPREAD,
    ROUNDING,
    SAME,
)

_ALONG_A_VALLEY = np.outer([-1, 1], [0.004, 0.04, 0.25, 0.8, 1.8]).ravel()  # radians, from very near to far
_VALLEY_STRIDES = 20  # of LOCAL each: once round
_ROUNDS = 4
_MOST_TWINS = 24


def search(problem: Problem, starts: Array) -> Solutions:
    """Every solution that the starts (k, n) lead to, and those that lie beside them."""
    chain = problem.chain
    isolated = members = np.empty((0, chain.joint_count))
    if problem.residual(problem.near) < problem.exact:
        starts = np.vstack([problem.near, starts])  # first, so that it stands for its root
    q, residual = _converged(problem, starts)
    near_misses = q[(residual >= problem.exact) & (residual < 3 * problem.slack + ROOT_SPREAD**2)]
    farthest = ENDLESS * (1 + length(position_of(problem.target)))
    for _ in range(_ROUNDS):
        best_first = np.argsort(np.maximum(residual, ROUNDING), kind="stable")
        q = thinned(chain, q[best_first[residual[best_first] < problem.exact]], SAME, beside=isolated)
        sigma, Vt = singular_directions(chain, q, problem.target)
        # Far along two parallel prismatic axes, rounding alone makes up roots.
        finite = (np.abs(q * chain.prismatic).max(axis=1) < farthest) | (sigma[:, -1] > problem.null)
        q, sigma, Vt = (each[finite] for each in (q, sigma, Vt))
        is_member = on_continuum(problem, q, sigma, Vt)
        is_new = gaps(chain, q, isolated).min(axis=1, initial=np.inf) > ROOT_SPREAD
        isolated = np.vstack([isolated, q[~is_member]])
        members = np.vstack([members, q[is_member]])
        nearly_singular = q[is_new & ~is_member & (sigma[:, -1] < NEAR_SINGULAR)]
        twins = _twin_starts(problem, thinned(chain, nearly_singular, DISTINCT)[:_MOST_TWINS])
        if not len(twins):
            break
        q, residual = newton(chain, twins, problem.target, steps=50)
    continua = best_members(problem, mapped_continua(problem, members))
    return Solutions(_distinct(problem, isolated), continua, [near_misses])


def _converged(problem: Problem, starts: Array) -> tuple[Array, Array]:
    """Newton's method. It creeps into a multiple root, so starts from afar that near a known one are given up."""
    chain = problem.chain
    q, residual = newton(chain, starts, problem.target, steps=12)
    finished = residual <= 10 * ROUNDING
    unfinished = np.flatnonzero(~finished & (residual < ROOT_SPREAD))
    from_afar = length(q[unfinished] - starts[unfinished]) > 4 * ROOT_SPREAD
    known = gaps(chain, q[unfinished], q[finished]).min(axis=1, initial=np.inf) < 2 * ROOT_SPREAD
    again = unfinished[~(from_afar & known)]
    residual[unfinished] = np.inf
    q[again], residual[again] = newton(chain, q[again], problem.target, steps=50)
    return q, residual


def _twin_starts(problem: Problem, q: Array) -> Array:
    """Where other solutions may lie beside these, which are nearly singular.

    Along a weak motion the error is σ t + κ t²/2. At a fold that has its other zero at −2σ/κ. If κ is small too, or a
    second motion is weak, the solution lies in a valley that may have more.
    """
    if not len(q):
        return q
    frames = problem.chain.frames(q)
    U, sigma, Vt = np.linalg.svd(problem.chain.jacobian_at(frames)[:, : problem.rows], full_matrices=False)
    weakest = Vt[:, -1]
    curvature = np.einsum("ki,kij,kj->k", weakest, second_derivatives(problem.chain, frames, U[:, :, -1]), weakest)
    weak = sigma < NEAR_SINGULAR
    fold = (np.abs(curvature) > NEAR_SINGULAR) & (weak.sum(axis=1) == 1)
    distance = -2 * sigma[fold, -1] / curvature[fold]
    beyond_fold = (q[fold] + distance[:, None] * weakest[fold])[np.abs(distance) > SAME]
    origin, motion = np.nonzero(~fold[:, None] & weak)
    in_valley = q[origin, None] + _ALONG_A_VALLEY[:, None] * Vt[origin, motion, None]
    level = ~fold & (sigma[:, -1] < SAME)
    far_along = _valley_floor(problem, q[level][:4], weakest[level][:4])
    return np.vstack([beyond_fold, in_valley.reshape(-1, q.shape[1]), far_along])


def _valley_floor(problem: Problem, q: Array, headings: Array) -> Array:
    """Postures all along the curved valleys that leave these solutions both ways.

    Where a special arm has a continuum, a nearly special one has such a valley, with its roots anywhere on it.
    """
    chain = problem.chain
    floor = [q[:0]]
    q = np.vstack([q, q])
    headings = np.vstack([headings, -headings])
    for _ in range(_VALLEY_STRIDES):
        if not len(q):
            break
        q = q + LOCAL * headings
        for _ in range(3):  # Newton's method, but only across the valley
            frames = chain.frames(q)
            error = pose_error(frames[:, -1], problem.target)
            U, sigma, Vt = np.linalg.svd(chain.jacobian_at(frames)[:, : problem.rows], full_matrices=False)
            across = (error[:, None] @ U)[:, :, :-1] / np.maximum(sigma[:, None, :-1], NEAR_SINGULAR)
            q = q + (across @ Vt[:, :-1])[:, 0]
        headings = Vt[:, -1] * np.sign(np.vecdot(Vt[:, -1], headings))[:, None]
        low = length(error) < 100 * SAME
        q = q[low]
        headings = headings[low]
        floor.append(q)
    return np.vstack(floor)


def _distinct(problem: Problem, q: Array) -> Array:
    """One solution for each multiple root, which Newton's method leaves as a small cloud."""
    chain = problem.chain
    # The residual cannot choose within such a cloud. If whole degrees do as well, they are what was meant.
    rounded = np.where(chain.prismatic, q, np.radians(np.degrees(q).round()))
    if_rounded, residual = problem.residual(np.stack([rounded, q]))
    overlooked = problem.exact - EXACT
    meant = if_rounded < 4 * ROUNDING + overlooked
    order = np.argsort(np.maximum(residual, ROUNDING), kind="stable")
    q = np.vstack([rounded[meant], q[order]])
    residual = np.concatenate([if_rounded[meant], residual[order]])

    apart = gaps(chain, q, q)
    first, second = np.nonzero(np.triu(apart < ROOT_SPREAD, 1))
    same = apart[first, second] < SAME
    noise = 10 * ROUNDING + 2 * np.maximum(residual[first[~same]], residual[second[~same]])
    same[~same] = joined(chain, problem.target, q[first[~same]], q[second[~same]], noise)
    return np.asarray(q[np.unique(components(len(q), first[same], second[same]))])
