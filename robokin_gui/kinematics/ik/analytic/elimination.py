"""Any six axes, by eliminating five of them: the choice of an order in which that works.

If an order's matrices have full rank, every solution is one of its eigenvalues. So when each real eigenvalue leads to
a solution of its own, none is missing. Special arms and special poses take the rank of some orders, but seldom of all.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.elimination_order import EliminationOrder, Pencil
from robokin_gui.kinematics.ik.analytic.roots import Candidates, Roots, confirm
from robokin_gui.kinematics.ik.normalised import scattered
from robokin_gui.kinematics.ik.numeric.newton import length
from robokin_gui.kinematics.ik.tolerances import ENDLESS, EXACT, LOCAL, NEAR_SINGULAR, RANK_CUTOFF, imaginary_part
from robokin_gui.kinematics.transforms import from_rotation_vector, pose

# The arm's links are moved by this much. That parts the solutions which share an angle, and whose eigenvectors would
# otherwise be mixed. Polishing on the true arm undoes it.
_PARTING = 2 * EXACT
_RANK_RESTORING = 1e-4  # a move that gives full rank where the target has a continuum, and shifts isolated roots little
_FULL_RANK = 1.5e-4  # the least pivot at which `_PARTING` keeps a double root within a radian of being real
_WELL_CONDITIONED = _FULL_RANK / LOCAL * 10  # with a smaller pivot, plainly complex roots must be tried as real
_NEARLY_REDUNDANT = 1e-3  # an arm whose least singular value is below this everywhere has no well-placed root
_FAVOURITES = 3  # the orders that are tried before a merely adequate one is accepted
_LEFT_BONUS = 3  # with the target on the left, half of an order's work is done once and for all
# Scattered starts: beside regular orders; where the target has a continuum; and for an arm with no reliable order.
_FEW_STARTS, _CONTINUUM_STARTS, _BLIND_STARTS = 12, 48, 160


class Elimination:
    """All solutions of a plain normalised arm of six axes whose first and last links are the identity."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        perturbed = _perturbed(chain, _PARTING)
        orders = [
            EliminationOrder(perturbed, first, backwards)
            for backwards in (False, True)
            for first in range(6)
            if not chain.axis_prismatic[(first + (1 if backwards else -1)) % 6]  # axis f must be revolute
        ]
        frames = chain.frames(scattered(chain, 8))
        least = np.linalg.svd(chain.jacobian_at(frames), compute_uv=False)[:, -1]
        ordinary = frames[:2, -1]
        pivots = {order: order.pencil(ordinary).pivot.min() for order in orders}
        orders.sort(key=lambda order: -pivots[order] * (_LEFT_BONUS if order.target_on_left else 1))
        self._orders = [order for order in orders if pivots[order] > RANK_CUTOFF]
        self._reliable = bool(self._orders) and least.max() > _NEARLY_REDUNDANT

        # People often point the tool straight down, where some orders fail. Begin with one that does not.
        well_within_reach = 0.7 * ordinary[:1, :3, 3]
        down = pose(np.diag([1.0, -1.0, -1.0]), well_within_reach)
        for index, order in enumerate(self._orders[:_FAVOURITES]):
            if not self._roots_by(order, down).ill_conditioned[0]:
                self._orders.insert(0, self._orders.pop(index))
                break

    def roots(self, targets: Array) -> Roots:
        if not self._reliable:
            return Roots.unknown(len(targets), 6)
        roots = self._roots_by(self._orders[0], targets)
        again = np.flatnonzero(roots.ill_conditioned)
        if len(again) and len(self._orders) > 1:  # far cheaper than solving each of these alone
            return roots.amended(again, self._roots_by(self._orders[1], targets[again]))
        return roots

    def candidates(self, target: Array, slack: float) -> Candidates:
        """The real roots of a well-conditioned order, and its nearly real ones as near misses."""
        pencils = {}
        for order in self._orders if self._reliable else ():
            pencils[order] = order.pencil(target[None])
            if pencils[order].pivot[0] > (_WELL_CONDITIONED if len(pencils) < _FAVOURITES else _FULL_RANK):
                break
        best = max(pencils, key=lambda order: pencils[order].pivot[0], default=None)
        if best is None or pencils[best].pivot[0] < _FULL_RANK:
            return Candidates.none(6, complete=False)
        real = _counts_as_real(pencils[best])
        nearly_real = np.maximum(real, min(imaginary_part(slack), 2 * LOCAL))
        _, guesses, imaginary = best.guesses(target[None], pencils[best], real, nearly_real)
        finite = np.abs(guesses).max(axis=1) < ENDLESS * (1 + length(target[:3, 3]))
        is_real = imaginary[finite] < real
        return Candidates(guesses[finite], np.zeros_like(is_real), is_real, complete=True)

    def starts(self, target: Array) -> Array:
        targets = target[None]
        off_real = np.array([LOCAL])
        pencils = {order: order.pencil(targets) for order in self._orders[:_FAVOURITES]}
        regular = [order for order, pencil in pencils.items() if pencil.pivot[0] > _FULL_RANK]
        guesses = [order.guesses(targets, pencils[order], off_real, off_real)[1] for order in regular[:2] or pencils]
        # A continuum shows poorly in the eigenvectors, or not at all, but it is easy to find from anywhere.
        count = _FEW_STARTS
        if len(regular) < 2 or not self._reliable:
            for order in self._orders_of_full_rank:
                guesses.append(order.guesses(targets, order.pencil(targets), off_real, off_real)[1])
            count = _CONTINUUM_STARTS if self._reliable else _BLIND_STARTS
        return np.concatenate([*guesses, scattered(self._chain, count, 1 + float(length(target[:3, 3])))])

    @cached_property
    def _orders_of_full_rank(self) -> list[EliminationOrder]:
        perturbed = _perturbed(self._chain, _RANK_RESTORING)
        return [EliminationOrder(perturbed, order.first, order.backwards) for order in self._orders[:4]]

    def _roots_by(self, order: EliminationOrder, targets: Array) -> Roots:
        pencil = order.pencil(targets)
        ill_conditioned = pencil.pivot < _FULL_RANK
        real = np.where(ill_conditioned, 0.0, _counts_as_real(pencil))
        owner, guesses, _ = order.guesses(targets, pencil, real, real)
        values, sound, _ = confirm(self._chain, owner, guesses, targets)
        if sound.all():
            return Roots(owner, values, ill_conditioned)
        endless = np.abs(guesses).max(axis=1) > ENDLESS * (1 + length(targets[owner, :3, 3]))
        ill_conditioned[owner[~sound & ~endless]] = True
        return Roots.trusted(owner[sound], values[sound], ill_conditioned)


def _counts_as_real(pencil: Pencil) -> Array:
    """(N,) radians. `_PARTING` moves a multiple root off the real line, and the further the smaller the pivots are."""
    return np.maximum(NEAR_SINGULAR, _FULL_RANK / (pencil.pivot + RANK_CUTOFF))


def _perturbed(chain: Chain, amount: float) -> Chain:
    """The arm with every link moved by about `amount`, in no special direction."""
    shifts, turns = amount * np.random.default_rng(0).normal(size=(2, 6, 3))
    links = chain.links.copy()
    links[1:] = links[1:] @ pose(from_rotation_vector(turns), shifts)
    return replace(chain, links=links)
