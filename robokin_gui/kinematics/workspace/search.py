"""Whether goals can be met within the joint limits, for any arm: descents from the nearest of many stored postures.

A yes is certain, since a descent ended in a posture that meets the goal. A no only means that every start failed. So
the search goes in rounds, and a goal that was missed narrowly gets more starts than one that was missed by far.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_columns
from robokin_gui.kinematics.workspace.descent import BoundedDescent
from robokin_gui.kinematics.workspace.goals import ROTATION_WEIGHT, Goals, pick
from robokin_gui.kinematics.workspace.ranges import random_postures, sampling_range, unlimited_strokes
from robokin_gui.kinematics.workspace.steps import Steps, between


class Round(NamedTuple):
    starts: int
    max_error: float = np.inf  # a goal whose best error so far is larger sits this round out


Rounds = tuple[Round, ...]

FOR_POSES: Rounds = (Round(1), Round(2), Round(4, 0.15), Round(8, 0.04))
# Positions are cheap, so each gets a start in every sector.
FOR_POSITIONS: Rounds = (Round(1), Round(4), Round(4, 0.25), Round(12, 0.12), Round(24, 0.03))
THOROUGH: Rounds = (Round(2), Round(6), Round(16, 0.3), Round(40, 0.1))

# The stored postures are in groups. Each start is the nearest posture of a group of its own, so that starts differ.
_GROUPS = 64
_GROUP_SIZE = 256
_SECTORS = np.array([3, 0, 2, 1])  # quarters of joint 1's range, ordered so that starts 2 and 3 lie opposite
_DESCENTS_AT_ONCE = 4096


class ReachSearch:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._descent = BoundedDescent(chain)
        self._postures = _stored_postures(chain)
        self._tools = tool_columns(chain, self._postures)
        self._centre = chain.links[0, :3, 3, None]
        self._radius = _bounding_radius(chain)

    def reaches(self, points: Array, rounds: Rounds = FOR_POSITIONS) -> Steps[Mask]:
        """(N,) which of the points (N, 3) the tool can be brought to."""
        return self.meets(Goals.at(points), rounds)

    def meets(self, goals: Goals, rounds: Rounds = FOR_POSES) -> Steps[Mask]:
        """(N,) which goals can be met."""
        errors = np.full(len(goals), np.inf)
        x, y, z = goals.positions - self._centre
        in_range = np.hypot(np.hypot(x, y), z) <= self._radius
        first_group = 0
        for number, (starts, max_error) in enumerate(rounds):
            groups = range(first_group, first_group + starts)
            unmet = np.flatnonzero(in_range & (errors > goals.tolerance) & (errors <= max_error))
            batch = _DESCENTS_AT_ONCE // starts
            for first in range(0, len(unmet), batch):
                chosen = unmet[first : first + batch]
                begin = (number + first / len(unmet)) / len(rounds)
                end = (number + (first + len(chosen)) / len(unmet)) / len(rounds)
                q = self.starts(goals[chosen], groups)
                descents = self._descent.run(q, goals[np.tile(chosen, starts)], goals.tolerance)
                _, left = yield from between(begin, end, descents)
                errors[chosen] = np.minimum(errors[chosen], left.reshape(starts, -1).min(axis=0))
                yield end
            first_group += starts
        return errors <= goals.tolerance

    def starts(self, goals: Goals, groups: range) -> Array:
        """(n, groups · N) for each group in turn, its posture whose tool is nearest to each goal.

        The least |w − s|² has the greatest w·s − |s|²/2, which one matrix product gives for every pair.
        """
        directions = goals.vectors[1 : 1 + len(goals.tool_vectors)]
        wanted = np.vstack([self._coordinates(goals.positions, directions), np.ones(len(goals), np.float32)]).T
        nearest = []
        for group in groups:
            tools = self._tools[..., group * _GROUP_SIZE : (group + 1) * _GROUP_SIZE]
            stored = self._coordinates(tools[3], goals.tool_vectors_in_base(tools))
            closeness = wanted @ np.vstack([stored, -0.5 * (stored * stored).sum(axis=0)])
            nearest.append(group * _GROUP_SIZE + closeness.argmax(axis=1))
        return pick(self._postures, np.concatenate(nearest))

    def _coordinates(self, positions: Array, directions: Array) -> Array:
        """Positions (3, N) and directions (j, 3, N) as (3 + 3j, N), weighted as the descent weighs its errors."""
        weight = ROTATION_WEIGHT / max(len(directions), 1)
        return np.vstack([(positions - self._centre) / self._chain.size, *(weight * directions)], dtype=np.float32)


@lru_cache(maxsize=2)
def search_for(chain: Chain) -> ReachSearch:
    return ReachSearch(chain)


def _stored_postures(chain: Chain) -> Array:
    """(n, groups · size) random postures. After the first group, each keeps to one sector of joint 1's range.

    Otherwise all the nearest postures may reach for a point over the arm's back, and none from the front.
    """
    q = random_postures(chain, _GROUPS * _GROUP_SIZE, np.random.default_rng(0))
    lower, upper = sampling_range(chain)[0]
    sectors = np.repeat(np.resize(_SECTORS, _GROUPS), _GROUP_SIZE)
    within_sector = lower + (q[0] - lower + sectors * (upper - lower)) / len(_SECTORS)
    q[0, _GROUP_SIZE:] = within_sector[_GROUP_SIZE:]
    return q


def _bounding_radius(chain: Chain) -> float:
    """A distance from the first axis's origin beyond which no goal is worth a search."""
    if unlimited_strokes(chain).any():
        return 1e9 * chain.size
    links = np.linalg.norm(chain.links[1:, :3, 3], axis=1)
    strokes = np.abs(chain.coupling[chain.axis_prismatic]) @ np.abs(sampling_range(chain)).max(axis=1)
    return float(links.sum() + strokes.sum() + Goals.tolerance * chain.size)
