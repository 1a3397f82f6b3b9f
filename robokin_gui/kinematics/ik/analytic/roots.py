"""What an algebraic solver hands back, and the check on the true arm that lets it be trusted.

It answers in two ways. For a batch it gives `Roots`, and merely marks the targets that are ill-conditioned. For
one target it gives `Candidates`, from which double roots and near misses can be worked out as well.
"""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.numeric.newton import length, newton, pose_error
from robokin_gui.kinematics.ik.tolerances import DISTINCT, EXACT, NEAR_SINGULAR, POLISHED, ROUNDING, SAME


@dataclass(frozen=True, eq=False)
class Roots:
    """The solutions of N targets in one list, in the order of the targets."""

    owner: Indices  # (k,) the target of each
    values: Array  # (k, n)
    ill_conditioned: Mask  # (N,) the targets whose list may be wrong or incomplete; they own nothing

    @classmethod
    def trusted(cls, owner: Indices, values: Array, ill_conditioned: Mask) -> "Roots":
        """The roots, without those of the ill-conditioned targets."""
        if not ill_conditioned.any():
            return cls(owner, values, ill_conditioned)
        kept = ~ill_conditioned[owner]
        return cls(owner[kept], values[kept], ill_conditioned)

    @classmethod
    def unknown(cls, count: int, joint_count: int) -> "Roots":
        return cls(np.empty(0, np.intp), np.empty((0, joint_count)), np.ones(count, bool))

    def amended(self, targets: Indices, retried: "Roots") -> "Roots":
        """These roots, with those of a new attempt at some of the ill-conditioned targets."""
        owner = np.concatenate([self.owner, targets[retried.owner]])
        order = np.argsort(owner, kind="stable")
        ill_conditioned = self.ill_conditioned.copy()
        ill_conditioned[targets] = retried.ill_conditioned
        return Roots(owner[order], np.concatenate([self.values, retried.values])[order], ill_conditioned)


@dataclass(frozen=True, eq=False)
class Candidates:
    """An algebraic solver's guesses at the solutions of one target."""

    values: Array  # (k, n)
    is_exact: Mask  # (k,) those that are known to be solutions, each of its own
    may_be_exact: Mask  # (k,) those that are to be checked; the others are near misses
    complete: bool  # whether every solution is beside one of the guesses, or on one of the continua
    continua: list[Array] = field(default_factory=list)  # members all along each
    valleys: list[Array] = field(default_factory=list)  # likewise, of what are continua only within the slack

    @classmethod
    def none(cls, joint_count: int, complete: bool) -> "Candidates":
        return cls(np.empty((0, joint_count)), np.empty(0, bool), np.empty(0, bool), complete)

    def with_guesses(
        self, values: Array, may_be_exact: Mask | bool, complete: bool, is_exact: Mask | bool = False
    ) -> "Candidates":
        return replace(
            self,
            values=np.vstack([self.values, values]),
            is_exact=np.append(self.is_exact, np.broadcast_to(is_exact, len(values))),
            may_be_exact=np.append(self.may_be_exact, np.broadcast_to(may_be_exact, len(values))),
            complete=self.complete and complete,
        )


class AlgebraicSolver(Protocol):
    """An algebraic solution of one plain normalised arm."""

    def roots(self, targets: Array) -> Roots:
        """All solutions of each target that is not ill-conditioned."""

    def candidates(self, target: Array, slack: float) -> Candidates:
        """Guesses at the solutions of one target, and at the postures that miss it by up to `slack`."""

    def starts(self, target: Array) -> Array:
        """(k, n) more starts for Newton's method, for a target whose candidates did not settle it."""


class Confirmed(NamedTuple):
    values: Array  # (k, n)
    sound: Mask  # (k,) a regular solution, different from the others of its target
    refuted: Mask  # (k,) too few joints: a regular best fit that plainly misses


def confirm(chain: Chain, owner: Indices, guesses: Array, targets: Array, exact: float = EXACT) -> Confirmed:
    """Guesses (k, n) at the solutions of `targets[owner]`, polished on the true arm and checked."""
    goals = targets[owner]
    rows = error_rows(targets)
    frames = chain.frames(guesses)
    J = chain.jacobian_at(frames)[:, :rows]
    normal = J.mT @ J
    inverse = np.linalg.inv(normal + ROUNDING * (1 + normal.max(axis=(1, 2), keepdims=True)) * np.eye(J.shape[2]))
    error = pose_error(frames[:, -1], goals)[:, :, None]
    step = inverse @ (J.mT @ error)
    # One plain step of Newton's method nearly always does. It leaves an error of the order of its own square.
    values = guesses + step[:, :, 0]
    left = length(step[:, :, 0]) ** 2
    residual = length((error - J @ step)[:, :, 0]) + left
    # A root closer to a singularity than this is left to the caller: Newton's method would only creep towards it.
    regular = inverse.max(axis=(1, 2)) < 1 / (3 * DISTINCT) ** 2
    slow = regular & (left > POLISHED)
    if slow.any():
        starts = np.where(left[slow, None] < DISTINCT, values[slow], guesses[slow])
        values[slow], residual[slow] = newton(chain, starts, goals[slow], steps=4, enough=POLISHED)
        least = np.linalg.svd(chain.jacobian(values[slow])[:, :rows], compute_uv=False)[:, -1]
        # The residual places a solution only to within its ratio to the least singular value.
        is_placed = (chain.joint_count < rows) | (residual[slow] < least * SAME / 100)
        regular[slow] = (least > SAME) & is_placed
    sound = regular & (residual < exact)
    first, second = _siblings(owner)
    repeated = length(chain.difference(values[first], values[second])) < DISTINCT
    sound[first[repeated]] = sound[second[repeated]] = False
    best_fit = (chain.joint_count < rows) & (length(values - guesses) < NEAR_SINGULAR / 2)
    return Confirmed(values, sound, best_fit & regular & (residual >= exact))


def _siblings(owner: Indices) -> tuple[Indices, Indices]:
    """Every pair of places that have the same owner."""
    if len(owner) and owner[0] == owner[-1]:
        return _pairs(len(owner))
    later = np.searchsorted(owner, owner, side="right") - np.arange(len(owner)) - 1
    first, offset = np.nonzero(np.arange(later.max(initial=0)) < later[:, None])
    return first, first + offset + 1


@lru_cache(maxsize=32)
def _pairs(count: int) -> tuple[Indices, Indices]:
    first, second = np.triu_indices(count, 1)
    return first, second
