"""Dexterity: the share of orientations in which the tool reaches a point, within the joint limits."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.analytic_reach import analytic_reach, has_closed_form
from robokin_gui.kinematics.workspace.goals import Goals
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.kinematics.workspace.search import THOROUGH, search_for
from robokin_gui.kinematics.workspace.steps import Steps, between

_GOALS_AT_ONCE = 32_768


@dataclass(frozen=True)
class Sampling:
    """How closely a share is measured."""

    counts: tuple[int, int, int]  # orientations tried at a point, where they form a set of 1, 2 and 3 dimensions
    recheck_from: float  # at a point with at least this share, the missed orientations get a thorough search
    uses_closed_form: bool = True  # which takes a moment to prepare


PREVIEW = Sampling((12, 8, 8), recheck_from=np.inf, uses_closed_form=False)
MAP = Sampling((72, 96, 144), recheck_from=0.9)  # one false miss would take a point out of the dextrous workspace
FINE = Sampling((720, 600, 1200), recheck_from=0.0)


def orientation_shares(chain: Chain, points: Array, sampling: Sampling) -> Steps[Array]:
    """(N,) from 0 to 1, for points (N, 3) that are known to be in reach."""
    orientations = OrientationSet.of(chain)
    count = sampling.counts[orientations.dimensions - 1]
    batch = _GOALS_AT_ONCE // count
    shares = np.empty(len(points))
    for start in range(0, len(points), batch):
        stop = min(start + batch, len(points))
        goals = orientations.goals(points[start:stop], count)
        met = yield from between(start / len(points), stop / len(points), _goals_met(chain, goals, count, sampling))
        shares[start:stop] = met.reshape(-1, count).mean(axis=1)
    return shares


def _goals_met(chain: Chain, goals: Goals, count: int, sampling: Sampling) -> Steps[Mask]:
    """Which goals can be met, of which each point has `count`. The search takes what the closed form leaves open."""
    met = np.zeros(len(goals), dtype=bool)
    undecided = np.ones(len(goals), dtype=bool)
    progress = 0.0
    if sampling.uses_closed_form and has_closed_form(chain):
        poses = OrientationSet.of(chain).poses(goals)
        if poses is not None:
            progress = 0.4
            met, undecided = yield from between(0, progress, analytic_reach(chain, poses))
    search = search_for(chain)
    met[undecided] = yield from between(progress, 0.8, search.meets(goals[undecided]))
    shares = met.reshape(-1, count).mean(axis=1)
    recheck = undecided & ~met & np.repeat(shares >= sampling.recheck_from, count)
    met[recheck] = yield from between(0.8, 1, search.meets(goals[recheck], THOROUGH))
    return met
