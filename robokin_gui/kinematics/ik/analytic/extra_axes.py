"""Arms of fewer than six axes that have no closed form. They borrow axes, and are solved as arms of six."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.elimination import Elimination
from robokin_gui.kinematics.ik.analytic.roots import Roots, confirm
from robokin_gui.kinematics.ik.normalised import plain_chain
from robokin_gui.kinematics.transforms import IDENTITY, from_rotation_vector, pose, wrap

_SKEW = pose(from_rotation_vector([0.9, -0.5, 0.7]), (0.31, -0.17, 0.23))  # a link that is in no way special


class ExtraAxes:
    """Skew axes are added at the tool, and the solutions that leave them at zero are the arm's."""

    def __init__(self, chain: Chain) -> None:
        self._chain, self._count = chain, chain.axis_count
        extra = 6 - self._count
        links = np.array([*chain.links[:-1], *[_SKEW] * extra, IDENTITY])
        self._beyond = np.linalg.matrix_power(links[5], extra)
        self._six = Elimination(plain_chain(links, np.pad(chain.axis_prismatic, (0, extra))))

    def roots(self, targets: Array) -> Roots:
        six = self._six.roots(targets @ self._beyond)
        unused = np.abs(wrap(six.values[:, self._count :])).max(axis=1) < 1e-5
        owner, ill_conditioned = six.owner[unused], six.ill_conditioned.copy()
        values, sound, _, refuted = confirm(self._chain, owner, six.values[unused, : self._count], targets)
        ill_conditioned[owner[~sound & ~refuted]] = True
        return Roots.trusted(owner[sound], values[sound], ill_conditioned)

    def starts(self, target: Array) -> Array:
        return self._six.starts(target @ self._beyond)[:, : self._count]
