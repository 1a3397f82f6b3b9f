"""What an algebraic method hands back, and the check that lets it be trusted."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.numeric.newton import POLISHED, TOLERANCE, length, newton, pose_error

_SINGULAR = 1e-5  # a solution with a smaller singular value may be a double root, or part of a continuum
_APART = 1e-4


@dataclass(frozen=True, eq=False)
class Roots:
    """The solutions of N targets in one list, in the order of the targets."""

    owner: Indices  # (k,) the target of each
    values: Array  # (k, n)
    ill_conditioned: Mask  # (N,) the targets whose list may be wrong or incomplete; they own nothing

    @classmethod
    def trusted(cls, owner: Indices, values: Array, ill_conditioned: Mask) -> "Roots":
        if not ill_conditioned.any():
            return cls(owner, values, ill_conditioned)
        kept = ~ill_conditioned[owner]
        return cls(owner[kept], values[kept], ill_conditioned)

    @classmethod
    def unknown(cls, count: int, joint_count: int) -> "Roots":
        return cls(np.empty(0, np.intp), np.empty((0, joint_count)), np.ones(count, bool))

    def amended(self, targets: Indices, retried: "Roots") -> "Roots":
        """These roots, with those of a new attempt at some of the doubtful targets."""
        owner = np.concatenate([self.owner, targets[retried.owner]])
        order, ill_conditioned = np.argsort(owner, kind="stable"), self.ill_conditioned.copy()
        ill_conditioned[targets] = retried.ill_conditioned
        return Roots(owner[order], np.concatenate([self.values, retried.values])[order], ill_conditioned)


class Method(Protocol):
    """An algebraic solution of one plain unit arm."""

    def roots(self, targets: Array) -> Roots:
        """All solutions of each target, or else the admission that it is doubtful."""

    def starts(self, target: Array) -> Array:
        """(k, n) starts for Newton's method close to the solutions of one doubtful target."""


class Confirmed(NamedTuple):
    values: Array  # (k, n)
    sound: Mask  # (k,) a regular solution, different from the others of its target
    singular: Mask  # (k,) a solution, or all but, at a singularity
    refuted: Mask  # (k,) too few joints: a regular best fit that plainly misses


def confirm(chain: Chain, owner: Indices, guesses: Array, targets: Array) -> Confirmed:
    """Guesses (k, n), polished on the true arm and judged."""
    goals = targets[owner]
    frames = chain.frames(guesses)
    J = chain.jacobian_at(frames)[:, : error_rows(targets)]
    normal = J.mT @ J
    inverse = np.linalg.inv(normal + 1e-15 * (1 + normal.max(axis=(1, 2), keepdims=True)) * np.eye(J.shape[2]))
    error = pose_error(frames[:, -1], goals)[:, :, None]
    step = inverse @ (J.mT @ error)
    # One plain step of Newton's method nearly always does. It leaves an error of the order of its own square.
    values, residual = guesses + step[:, :, 0], length((error - J @ step)[:, :, 0]) + length(step[:, :, 0]) ** 2
    regular = (residual < POLISHED) & (inverse.max(axis=(1, 2)) < 0.01 / _SINGULAR**2)
    if not regular.all():
        slow = ~regular
        starts = np.where(residual[slow, None] < 1e-4, values[slow], guesses[slow])
        values[slow], residual[slow] = newton(chain, starts, goals[slow], steps=5, enough=POLISHED)
        J = chain.jacobian(values[slow])[:, : error_rows(targets)]
        regular[slow] = np.linalg.svd(J, compute_uv=False)[:, -1] > _SINGULAR
    sound = regular & (residual < TOLERANCE)
    first, second = _siblings(owner)
    sound[first[length(chain.difference(values[first], values[second])) < _APART]] = False
    best_fit = (chain.joint_count < error_rows(targets)) & (length(values - guesses) < 0.01)
    refuted = best_fit & regular & (residual >= TOLERANCE)
    return Confirmed(values, sound, ~regular & (residual < 100 * TOLERANCE), refuted)


def _siblings(owner: Indices) -> tuple[Indices, Indices]:
    """Every pair of places that hold the same owner."""
    later = np.searchsorted(owner, owner, side="right") - np.arange(len(owner)) - 1
    first, offset = np.nonzero(np.arange(later.max(initial=0)) < later[:, None])
    return first, first + offset + 1
