"""Targets at or near a singularity, where roots meet, hide in narrow valleys or spread into a continuum."""

from dataclasses import dataclass, field

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.numeric.newton import (
    ROUNDING,
    TOLERANCE,
    length,
    newton,
    pose_error,
    singular_directions,
)
from robokin_gui.kinematics.ik.singular.continuum import nearest_members, on_continuum
from robokin_gui.kinematics.ik.singular.neighbours import SAME, components, gaps, joined, thinned

_WEAK = 0.02  # a solution with a smaller singular value may have a twin along that motion
_ALONG_A_VALLEY = np.outer([-1, 1], [0.004, 0.04, 0.25, 0.8, 1.8]).ravel()
_BLURRED = 0.05  # rounding spreads a multiple root no wider than this
_LEVEL = 1e-5  # with a singular value below this, a valley may run a long way
_VALLEY_STRIDE, _VALLEY_STRIDES = 0.3, 20
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Solutions:
    isolated: Array  # (k, n)
    members: list[Array] = field(default_factory=list)  # of each continuum, the one nearest to `near`

    @property
    def q(self) -> Array:
        return np.vstack([self.isolated, *self.members]) if self.members else self.isolated


def examine(chain: Chain, target: Array, near: Array, starts: Array) -> Solutions:
    """Every solution that the starts lead to, and those that lie beside them."""
    isolated = spread = np.empty((0, chain.joint_count))
    if length(pose_error(chain.frames(near)[-1], target)) < TOLERANCE:
        starts = np.vstack([near, starts])  # first, so that it stands for its root
    q, residual = _settle(chain, target, starts)
    for _ in range(_ROUNDS):
        best_first = np.argsort(np.maximum(residual, ROUNDING), kind="stable")
        q = thinned(chain, q[best_first[residual[best_first] < TOLERANCE]], SAME, beside=isolated)
        singular_values, right_vectors = singular_directions(chain, q, target)
        endless = on_continuum(chain, target, q, singular_values, right_vectors)
        known, isolated, spread = isolated, np.vstack([isolated, q[~endless]]), np.vstack([spread, q[endless]])
        weak = (
            ~endless & (singular_values[:, -1] < _WEAK) & (gaps(chain, q, known).min(axis=1, initial=np.inf) > _BLURRED)
        )
        twins = _twin_starts(chain, target, thinned(chain, q[weak], 10 * SAME)[:24])
        if not len(twins):
            break
        q, residual = newton(chain, twins, target, steps=50)
    return Solutions(_distinct(chain, target, isolated), nearest_members(chain, target, spread, near))


def _settle(chain: Chain, target: Array, starts: Array) -> tuple[Array, Array]:
    """Newton's method. It creeps into a multiple root, so starts from afar that near a known one are given up."""
    q, residual = newton(chain, starts, target, steps=12)
    unfinished = np.flatnonzero((residual > 10 * ROUNDING) & (residual < 0.05))
    latecomer = length(q[unfinished] - starts[unfinished]) > 4 * _BLURRED
    known = gaps(chain, q[unfinished], q[residual <= 10 * ROUNDING]).min(axis=1, initial=np.inf) < 2 * _BLURRED
    again = unfinished[~(latecomer & known)]
    residual[unfinished] = np.inf
    q[again], residual[again] = newton(chain, q[again], target, steps=50)
    return q, residual


def _twin_starts(chain: Chain, target: Array, q: Array) -> Array:
    """Where other solutions may lie beside these, which are nearly singular.

    Along a weak motion the error is σ t + κ t²/2. At a fold that has its other zero at −2σ/κ. If κ is small too, or a
    second motion is weak, the solution lies in a valley that may hold more.
    """
    if not len(q):
        return q
    left_vectors, singular_values, right_vectors = np.linalg.svd(
        chain.jacobian(q)[:, : error_rows(target)], full_matrices=False
    )
    probe = 0.01
    aside = pose_error(
        chain.frames(q + probe * np.array([right_vectors[:, -1], -right_vectors[:, -1]]))[..., -1, :, :], target
    )
    bend = -np.vecdot(aside.sum(axis=0), left_vectors[:, :, -1]) / probe**2
    fold = (np.abs(bend) > _WEAK) & ((singular_values < _WEAK).sum(axis=1) == 1)
    distance = -2 * singular_values[fold, -1] / bend[fold]
    beyond_fold = (q[fold] + distance[:, None] * right_vectors[fold, -1])[np.abs(distance) > SAME]
    origin, motion = np.nonzero(~fold[:, None] & (singular_values < _WEAK))
    in_valley = q[origin, None] + _ALONG_A_VALLEY[:, None] * right_vectors[origin, motion, None]
    level = ~fold & (singular_values[:, -1] < _LEVEL)
    far_along = _valley_floor(chain, target, q[level][:4], right_vectors[level, -1][:4])
    return np.vstack([beyond_fold, in_valley.reshape(-1, q.shape[1]), far_along])


def _valley_floor(chain: Chain, target: Array, q: Array, headings: Array) -> Array:
    """Postures all along the curved valleys that leave these solutions both ways.

    Where a special arm has a continuum, a nearly special one has such a valley, with its roots anywhere on it.
    """
    floor, q, headings = [q[:0]], np.vstack([q, q]), np.vstack([headings, -headings])
    for _ in range(_VALLEY_STRIDES):
        if not len(q):
            break
        q = q + _VALLEY_STRIDE * headings
        for _ in range(3):  # Newton's method, but only across the valley
            frames = chain.frames(q)
            error = pose_error(frames[:, -1], target)
            left_vectors, singular_values, right_vectors = np.linalg.svd(
                chain.jacobian_at(frames)[:, : error.shape[1]], full_matrices=False
            )
            across = (error[:, None] @ left_vectors)[:, :, :-1] / np.maximum(singular_values[:, None, :-1], _WEAK)
            q = q + (across @ right_vectors[:, :-1])[:, 0]
        headings = right_vectors[:, -1] * np.sign(np.vecdot(right_vectors[:, -1], headings))[:, None]
        low = length(error) < 100 * _LEVEL
        q, headings = q[low], headings[low]
        floor.append(q)
    return np.vstack(floor)


def _distinct(chain: Chain, target: Array, q: Array) -> Array:
    """One solution for each multiple root, which Newton's method leaves as a small cloud."""
    # The residual cannot choose within such a cloud. If whole degrees do as well, they are what was meant.
    rounded = np.where(chain.prismatic, q, np.radians(np.degrees(q).round()))
    if_rounded, residual = length(pose_error(chain.frames(np.stack([rounded, q]))[..., -1, :, :], target))
    meant, order = if_rounded < 4 * ROUNDING, np.argsort(np.maximum(residual, ROUNDING), kind="stable")
    q, residual = np.vstack([rounded[meant], q[order]]), np.concatenate([if_rounded[meant], residual[order]])
    apart = gaps(chain, q, q)
    first, second = np.nonzero(np.triu(apart < _BLURRED, 1))
    same = apart[first, second] < SAME
    noise = 10 * ROUNDING + 2 * residual[second[~same]]
    same[~same] = joined(chain, target, q[first[~same]], q[second[~same]], noise)
    return np.asarray(q[np.unique(components(len(q), first[same], second[same]))])
