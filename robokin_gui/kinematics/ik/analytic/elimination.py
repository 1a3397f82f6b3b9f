"""Any six axes, by elimination.

If a cut's matrices have full rank, every solution is one of its eigenvalues. So when each real eigenvalue leads to a
regular solution of its own, none is missing. When not, the loop is cut elsewhere.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.elimination_order import EliminationOrder
from robokin_gui.kinematics.ik.analytic.roots import Roots, confirm
from robokin_gui.kinematics.ik.normalised import scattered
from robokin_gui.kinematics.ik.numeric.newton import length
from robokin_gui.kinematics.transforms import from_rotation_vector, pose

_NUDGE = 2e-10  # parts the solutions that share an angle, whose eigenvectors would otherwise be mixed
_SHOVE = 1e-4
_FULL_RANK, _SOME_RANK = 1.5e-4, 1e-7
_AGILE = 1e-3  # an arm whose Jacobian is weaker than this everywhere is all but redundant
_ENDLESS = 300  # a slide of this many arm sizes that solves nothing is a root at infinity
_ATTEMPTS = 5


class Elimination:
    """All solutions of a plain unit arm of six axes whose first and last links are the identity."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        nudged = _nudged(chain, _NUDGE)
        orders = [
            EliminationOrder(nudged, first, backwards)
            for backwards in (False, True)
            for first in range(6)
            if not chain.axis_prismatic[(first + (1 if backwards else -1)) % 6]  # f must turn
        ]
        frames = chain.frames(scattered(chain, 8))
        self._agile = np.linalg.svd(chain.jacobian_at(frames), compute_uv=False)[:, -1].max() > _AGILE
        ordinary = frames[:2, -1]
        ranks = {order: order.pencil(ordinary).rank.min() for order in orders}
        # With the target on the left, step 2 is done once and for all.
        orders.sort(key=lambda order: -ranks[order] * (3 if order.target_on_left else 1))
        self._orders = [order for order in orders if ranks[order] > _SOME_RANK]
        # People often point the tool straight down, where some cuts fail. Begin with one that does not.
        down = pose(np.diag([1.0, -1.0, -1.0]), 0.7 * ordinary[:1, :3, 3])
        steady = next(
            (i for i, order in enumerate(self._orders[:3]) if not self._attempt(order, down)[0].ill_conditioned[0]), 0
        )
        self._orders[: steady + 1] = self._orders[: steady + 1][::-1]

    def roots(self, targets: Array) -> Roots:
        if not (self._orders and self._agile):
            return Roots.unknown(len(targets), 6)
        roots, retry = self._attempt(self._orders[0], targets)
        again = np.flatnonzero(retry)
        for order in self._orders[1:_ATTEMPTS]:
            if not len(again):
                break
            retried, retry = self._attempt(order, targets[again])
            roots, again = roots.amended(again, retried), again[retry]
        return roots

    def starts(self, target: Array) -> Array:
        targets, off_real = target[None], np.array([0.3])
        pencils = {order: order.pencil(targets) for order in self._orders[:3]}
        regular = [order for order, pencil in pencils.items() if pencil.rank[0] > _FULL_RANK]
        guesses = [order.guesses(targets, pencils[order], off_real)[1] for order in regular[:2] or pencils]
        # A continuum shows poorly in the eigenvectors, or not at all, but it is easy to find from anywhere.
        count = 12
        if len(regular) < 2 or not self._agile:
            # It also takes the rank of every cut. A shove restores that, and moves the isolated roots only a little.
            guesses += [order.guesses(targets, order.pencil(targets), off_real)[1] for order in self._perturbed_orders]
            count = 48 if self._orders and self._agile else 160
        return np.concatenate([*guesses, scattered(self._chain, count, 1 + float(length(target[:3, 3])))])

    @cached_property
    def _perturbed_orders(self) -> list[EliminationOrder]:
        shoved = _nudged(self._chain, _SHOVE)
        return [EliminationOrder(shoved, order.first, order.backwards) for order in self._orders[:4]]

    def _attempt(self, order: EliminationOrder, targets: Array) -> tuple[Roots, Mask]:
        """The roots by one cut, and the doubtful targets that another cut may settle. None settles a singular one."""
        pencil = order.pencil(targets)
        ill_conditioned = pencil.rank < _FULL_RANK
        # The nudge moves a multiple root off the real line, and the further the smaller the pivots are.
        off_real = np.where(ill_conditioned, 0.0, np.maximum(0.02, _FULL_RANK / (pencil.rank + _SOME_RANK)))
        owner, guesses = order.guesses(targets, pencil, off_real)
        values, sound, singular, _ = confirm(self._chain, owner, guesses, targets)
        if sound.all():
            return Roots(owner, values, ill_conditioned), ill_conditioned
        endless = np.abs(guesses).max(axis=1) > _ENDLESS * (1 + length(targets[owner, :3, 3]))
        ill_conditioned[owner[~sound & ~endless]] = True
        retry = ill_conditioned.copy()
        retry[owner[singular]] = False
        return Roots.trusted(owner[sound], values[sound], ill_conditioned), retry


def _nudged(chain: Chain, amount: float) -> Chain:
    """The arm with every link moved by about `amount`, in no special direction."""
    shifts, turns = amount * np.random.default_rng(0).normal(size=(2, 6, 3))
    links = chain.links.copy()
    links[1:] = links[1:] @ pose(from_rotation_vector(turns), shifts)
    return replace(chain, links=links)
