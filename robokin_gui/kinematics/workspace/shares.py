"""Dexterity: the share of orientations in which the tool reaches a point, within limits."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.analytic_reach import analytic_reach, has_closed_form
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.kinematics.workspace.search import THOROUGH, search_for
from robokin_gui.kinematics.workspace.steps import Steps, between

_GOALS_AT_ONCE = 32_768


@dataclass(frozen=True)
class Care:
    counts: tuple[int, int, int]  # orientations tried at a point, where they have one, two and three dimensions
    recheck_from: float  # at points with at least this share, the orientations missed are searched for thoroughly


SKETCH = Care((12, 8, 8), np.inf)
MAP = Care((72, 96, 144), 0.9)
EXACT = Care((720, 600, 1200), 0.0)


def orientation_shares(chain: Chain, points: Array, care: Care) -> Steps[Array]:
    """(N,) from 0 to 1, for points (N, 3) that are known to be in reach."""
    orientations, search = OrientationSet.of(chain), search_for(chain)
    count = care.counts[orientations.dimensions - 1]
    shares, size = np.empty(len(points)), _GOALS_AT_ONCE // count
    for first in range(0, len(points), size):
        part = points[first : first + size]
        start, middle, end = (first + len(part) * np.array([0, 0.8, 1])) / len(points)
        goals = orientations.goals(part, count)
        met, unsure = np.zeros(len(goals), dtype=bool), np.ones(len(goals), dtype=bool)
        if care is not SKETCH and has_closed_form(chain) and (poses := orientations.poses(goals)) is not None:
            met, unsure = yield from between(start, (start + middle) / 2, analytic_reach(chain, poses))
            start = (start + middle) / 2
        met[unsure] = yield from between(start, middle, search.meets(goals[unsure]))
        ill_conditioned = unsure & ~met & np.repeat(met.reshape(-1, count).mean(axis=1) >= care.recheck_from, count)
        met[ill_conditioned] = yield from between(middle, end, search.meets(goals[ill_conditioned], THOROUGH))
        shares[first : first + size] = met.reshape(-1, count).mean(axis=1)
    return shares
