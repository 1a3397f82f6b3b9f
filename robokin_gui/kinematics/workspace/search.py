"""Whether goals can be met within limits, for any arm: descents from the nearest of many stored postures.

A yes comes with a posture that proves it. A no means that every start failed; the nearer the starts came, the more
of them are tried.
"""

from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.descent import BoundedDescent
from robokin_gui.kinematics.workspace.goals import TURN_WEIGHT, Goals, pick
from robokin_gui.kinematics.workspace.ranges import random_postures, sampling_range
from robokin_gui.kinematics.workspace.steps import Steps, between

# Rounds of (starts, the largest error so far that is still worth them).
Effort = tuple[tuple[int, float], ...]
USUAL: Effort = ((1, np.inf), (2, np.inf), (4, 0.15), (8, 0.04))
# Positions are cheap, so every sector gets a start.
PLACES: Effort = ((1, np.inf), (4, np.inf), (4, 0.25), (12, 0.12), (24, 0.03))
THOROUGH: Effort = ((2, np.inf), (6, np.inf), (16, 0.3), (40, 0.1))

_GROUPS, _GROUP_SIZE = 64, 256  # each start is the nearest posture of its own group, so that starts differ
_SECTORS = np.array([3, 0, 2, 1])  # in this order, the second and the third start come from opposite sides
_BATCH = 4096


class Search:
    def __init__(self, chain: Chain) -> None:
        self.chain, self.descent = chain, BoundedDescent(chain)
        self._postures = _stored_postures(chain)
        self._tools = self.descent.motion(self._postures)[0]
        self._centre = chain.links[0, :3, 3]
        strokes = np.abs(chain.coupling[chain.axis_prismatic]) @ np.abs(sampling_range(chain)).max(axis=1)
        endless = np.isinf(chain.limits[chain.coupling[chain.axis_prismatic].any(axis=0)]).any()
        links = np.linalg.norm(chain.links[1:, :3, 3], axis=1)
        self._reach = 1e9 * chain.size if endless else links.sum() + strokes.sum() + Goals.tolerance * chain.size

    def reaches(self, points: Array, effort: Effort = PLACES) -> Steps[Mask]:
        """(N,) which of the points (N, 3) the tool can be brought to."""
        return self.meets(Goals.at(points), effort)

    def meets(self, goals: Goals, effort: Effort = USUAL) -> Steps[Mask]:
        """(N,) which goals can be met."""
        errors = np.full(len(goals), np.inf)
        x, y, z = goals.vectors[0] - self._centre[:, None]
        hopeful = np.hypot(np.hypot(x, y), z) <= self._reach
        group = 0
        for number, (starts, worth) in enumerate(effort):
            unmet = np.flatnonzero(hopeful & (errors > goals.tolerance) & (errors <= worth))
            size = _BATCH // starts
            for first in range(0, len(unmet), size):
                chosen = unmet[first : first + size]
                share = (number + np.array([first, first + len(chosen)]) / len(unmet)) / len(effort)
                q = pick(self._postures, self._nearest(goals[chosen], range(group, group + starts)))
                descent = self.descent.run(q, goals[np.tile(chosen, starts)], goals.tolerance)
                _, found = yield from between(share[0], share[1], descent)
                errors[chosen] = np.minimum(errors[chosen], found.reshape(starts, -1).min(axis=0))
                yield share[1]
            group += starts
        return errors <= goals.tolerance

    def _nearest(self, goals: Goals, groups: range) -> Indices:
        """For each group in turn, the index of its posture that is nearest to each goal."""
        pointed = goals.vectors[1 : 1 + len(goals.tool_vectors)]
        wanted = np.vstack([self._features(goals.vectors[0], pointed), np.ones(len(goals), np.float32)]).T
        nearest = []
        for group in groups:
            tools = self._tools[..., group * _GROUP_SIZE : (group + 1) * _GROUP_SIZE]
            stored = self._features(tools[3], goals.carried(tools))
            closeness = wanted @ np.vstack([stored, -0.5 * (stored * stored).sum(axis=0)])
            nearest.append(group * _GROUP_SIZE + closeness.argmax(axis=1))
        return np.concatenate(nearest)

    def _features(self, positions: Array, vectors: Array) -> Array:
        weight = TURN_WEIGHT / max(len(vectors), 1)
        return np.vstack([(positions - self._centre[:, None]) / self.chain.size, *(weight * vectors)], dtype=np.float32)


def _stored_postures(chain: Chain) -> Array:
    """(n, groups · size). After the first group, each keeps to its own part of the first joint's range.

    Otherwise all the nearest postures may reach for a place over the arm's back, and none from the front.
    """
    q = random_postures(chain, _GROUPS * _GROUP_SIZE, np.random.default_rng(0))
    lower, upper = sampling_range(chain)[0]
    sectors = np.repeat(np.resize(_SECTORS, _GROUPS), _GROUP_SIZE)
    q[0, _GROUP_SIZE:] = (lower + (q[0] - lower + sectors * (upper - lower)) / len(_SECTORS))[_GROUP_SIZE:]
    return q


@lru_cache(maxsize=2)
def search_for(chain: Chain) -> Search:
    return Search(chain)
