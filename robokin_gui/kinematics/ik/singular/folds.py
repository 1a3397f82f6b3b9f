"""The ordinary singularity, a fold: two solutions meet and vanish, as elbow up and down do at full stretch.

Along the one motion that the Jacobian has all but lost, the tool moves as σ t + κ t²/2. The vertex of that parabola is
the singular posture, and Newton's method finds it quickly, although it creeps towards a double root. The target lies
r beyond the vertex, so the roots are t = ±√(2r/κ) from there: two, one, or none.
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.roots import Candidates, confirm
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.numeric.constrained import second_derivatives
from robokin_gui.kinematics.ik.numeric.newton import length, newton, pose_error
from robokin_gui.kinematics.ik.problem import Problem, Solutions
from robokin_gui.kinematics.ik.singular.neighbours import components, gaps, thinned
from robokin_gui.kinematics.ik.tolerances import DISTINCT, POLISHED, RANK_CUTOFF, ROOT_SPREAD, SAME
from robokin_gui.kinematics.ik.turns import any_within_limits

_CURVED = 1e-3  # with a smaller κ, or a second singular value as small, the singularity may be more than a fold
_STEPS = 6


class _Folds(NamedTuple):
    vertices: Array  # (k, n)
    directions: Array  # (k, n) the lost motion
    depths: Array  # (k,) r
    curvatures: Array  # (k,) κ


def settle(chain: Chain, target: Array, candidates: Candidates, exact: float, tolerant: bool) -> Solutions | None:
    """The isolated solutions and near misses, if each candidate is a regular root or lies at a fold; else None."""
    known = candidates.values[candidates.is_exact]
    near_misses = [candidates.values[~candidates.may_be_exact]]
    guesses = candidates.values[candidates.may_be_exact & ~candidates.is_exact]
    if not len(guesses):
        return Solutions(known, near_misses=near_misses)

    checked = confirm(chain, np.zeros(len(guesses), np.intp), guesses, target[None], exact)
    if checked.sound.all():
        return Solutions(np.concatenate([known, checked.values]), near_misses=near_misses)
    regular = np.vstack([known, checked.values[checked.sound]])
    near_misses.append(checked.values[checked.refuted])
    doubts = guesses[~checked.sound & ~checked.refuted]
    if not len(doubts):
        return Solutions(regular, near_misses=near_misses)
    if chain.joint_count < error_rows(target):
        # Too few joints have no fold to speak of. With a tolerance, the best fit finds a solution if there is one.
        return Solutions(regular, near_misses=[*near_misses, doubts]) if tolerant else None

    folds = _vertices(chain, target, doubts)
    if folds is None:
        return None
    squares = 2 * folds.depths / folds.curvatures
    parted = squares > (SAME / 2) ** 2
    touching = ~parted & (np.abs(folds.depths) < exact)
    near_misses.append(folds.vertices[~parted & ~touching])
    offsets = np.sqrt(squares[parted, None]) * folds.directions[parted]
    starts = np.vstack([folds.vertices[parted] + offsets, folds.vertices[parted] - offsets])
    pairs, residual = newton(chain, starts, target, steps=4, enough=POLISHED)
    if (residual > exact).any() or (length(pairs - starts) > np.tile(length(offsets), 2) / 2).any():
        return None
    singular = thinned(chain, np.vstack([folds.vertices[touching], pairs]), SAME)
    others = regular[gaps(chain, regular, singular).min(axis=1, initial=np.inf) > DISTINCT]
    # A fold stands for two candidates. More than that at one place are a mixture that may hide another root.
    if len(others) + 2 * len(thinned(chain, folds.vertices, DISTINCT)) < len(regular) + len(doubts):
        return None
    return Solutions(np.vstack([others, singular]), near_misses=near_misses)


def rejoined(problem: Problem, roots: Array) -> Array:
    """The roots (k, n), with each group that rounded geometry has split off one multiple root as that root again."""
    first, second = np.nonzero(np.triu(gaps(problem.chain, roots, roots) < ROOT_SPREAD, 1))
    if not len(first):
        return roots
    groups = components(len(roots), first, second)
    kept = []
    for group in np.unique(groups):
        members = roots[groups == group]
        middle = members[0] + problem.chain.difference(members, members[0]).mean(axis=0)
        is_as_legal = any_within_limits(problem.chain, middle) or not any_within_limits(problem.chain, members).any()
        kept.append(middle[None] if is_as_legal and problem.residual(middle) < problem.exact else members)
    return np.vstack(kept)


def _vertices(chain: Chain, target: Array, starts: Array) -> _Folds | None:
    """The fold beside each start, or None if one of them has none."""
    q = starts
    for _ in range(_STEPS):
        frames = chain.frames(q)
        error = pose_error(frames[:, -1], target)
        U, sigma, Vt = np.linalg.svd(chain.jacobian_at(frames)[:, : error.shape[1]])
        lost = Vt[:, -1]
        bend = (second_derivatives(chain, frames, U[:, :, -1]) @ lost[:, :, None])[:, :, 0]
        curvature = np.vecdot(bend, lost)
        if min(np.abs(curvature).min(), sigma[:, :-1].min(initial=1)) < _CURVED:
            return None
        parts = (error[:, None] @ U)[:, 0]
        across = ((parts[:, :-1] / sigma[:, :-1])[:, None] @ Vt[:, :-1])[:, 0]
        step = across - ((sigma[:, -1] + np.vecdot(bend, across)) / curvature)[:, None] * lost
        q = q + step
        if length(q - starts).max() > ROOT_SPREAD:
            return None
        if length(step).max() < RANK_CUTOFF:
            return _Folds(q, lost, parts[:, -1], curvature)
    return None
