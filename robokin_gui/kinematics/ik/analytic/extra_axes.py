"""Arms of fewer than six axes that have no closed form, solved as arms of six.

Skew axes are added at the tool, and elimination solves the whole. The solutions that leave the extra axes at zero are
the short arm's, and those that leave them nearly at zero are its near misses.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.elimination import Elimination
from robokin_gui.kinematics.ik.analytic.roots import Candidates, Roots, confirm
from robokin_gui.kinematics.ik.normalised import plain_chain
from robokin_gui.kinematics.ik.singular.folds import settle
from robokin_gui.kinematics.ik.tolerances import EXACT, SAME, exact_residual
from robokin_gui.kinematics.transforms import IDENTITY, from_rotation_vector, pose, wrap

_SKEW = pose(from_rotation_vector([0.9, -0.5, 0.7]), (0.31, -0.17, 0.23))  # a link that is in no way special


class ExtraAxes:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._count = chain.axis_count
        extra = 6 - self._count
        links = np.array([*chain.links[:-1], *[_SKEW] * extra, IDENTITY])
        self._beyond = np.linalg.matrix_power(links[5], extra)
        self._extended = plain_chain(links, np.pad(chain.axis_prismatic, (0, extra)))
        self._elimination = Elimination(self._extended)

    def roots(self, targets: Array) -> Roots:
        extended = self._elimination.roots(targets @ self._beyond)
        unused = self._use(extended.values) < SAME
        owner = extended.owner[unused]
        guesses = extended.values[unused, : self._count]
        values, sound, refuted = confirm(self._chain, owner, guesses, targets, exact_residual(self._chain.deviation))
        ill_conditioned = extended.ill_conditioned.copy()
        ill_conditioned[owner[~sound & ~refuted]] = True
        return Roots.trusted(owner[sound], values[sound], ill_conditioned)

    def candidates(self, target: Array, slack: float) -> Candidates:
        extended = target @ self._beyond
        guesses = self._elimination.candidates(extended, slack)
        settled = settle(self._extended, extended, guesses, EXACT, tolerant=False) if guesses.complete else None
        if settled is None:
            return Candidates.none(self._count, complete=False)
        values = np.vstack([settled.isolated, *settled.near_misses])
        # Beside a fold of the extended arm, a miss moves its joints by about its square root.
        values = values[self._use(values) < SAME + 10 * np.sqrt(slack)]
        unused = self._use(values) < SAME
        return Candidates(values[:, : self._count], np.zeros_like(unused), unused, complete=True)

    def starts(self, target: Array) -> Array:
        return self._elimination.starts(target @ self._beyond)[:, : self._count]

    def _use(self, values: Array) -> Array:
        """(k,) how far the extra axes are from zero."""
        return np.asarray(np.abs(wrap(values[:, self._count :])).max(axis=1))
