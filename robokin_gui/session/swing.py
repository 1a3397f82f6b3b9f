"""The short animation that takes the arm and its ghosts from where they were drawn to a new state."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.session.solution import Row

SWING_SECONDS = 0.45


def eased(fraction: float) -> float:
    """The share of the way that is done after a fraction of the time, with a gentle start and stop."""
    return fraction**2 * (3 - 2 * fraction)


@dataclass(frozen=True, eq=False)
class Swing:
    start_q: Array
    branch_starts: Mapping[int, Array]  # by slot; a branch that was not drawn grows out of the arm
    began: float | None = None  # the clock time of its first frame, in seconds
    fraction: float = 0.0  # of its time

    def at(self, now: float) -> Self | None:
        """The swing at a clock time, or None if it is over."""
        began = now if self.began is None else self.began
        fraction = (now - began) / SWING_SECONDS
        return replace(self, began=began, fraction=fraction) if fraction < 1 else None

    def arm_q(self, end_q: Array) -> Array:
        """The arm turns each joint by its true travel, whole turns included."""
        return np.asarray(self.start_q + eased(self.fraction) * (end_q - self.start_q))

    def branch_q(self, chain: Chain, rows: Sequence[Row], end_q: Array) -> Array:
        """(k, n) a branch goes the short way round, since whole turns of a ghost mean nothing."""
        starts = np.array([self.branch_starts.get(row.slot, self.start_q) for row in rows]).reshape(end_q.shape)
        return np.asarray(end_q - (1 - eased(self.fraction)) * chain.difference(end_q, starts))
