"""Choosing among many starts: a few cheap steps of gradient projection, to see where each is heading.

Each step is Newton's towards the constraints, plus the part of the cost's gradient that does not disturb them. That
needs no second derivatives and costs a third of a step of `minimise`, which then finishes only the best starts.
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.constrained import Objective
from robokin_gui.kinematics.ik.numeric.newton import clipped, length, pose_error, pressed
from robokin_gui.kinematics.ik.singular.neighbours import thinned
from robokin_gui.kinematics.ik.tolerances import LOCAL, SAME
from robokin_gui.kinematics.least_squares import damped_solve

_DAMPING = 0.05  # times the squared error of the constraints
_PULL = 0.6  # the share of the way downhill that a step goes
_LONGEST_PULL = 0.7  # radians
_NEARLY_MET = 0.1
_SURELY_MET = 1e-3
_PENALTY = 3  # what a residual of the constraints is likely to add to the cost, once they are met
_MANY = 32  # of more starts than this, the worse half is dropped halfway
_SETTLING_STEPS = 2  # at the end the pull stops, so that the constraints are met


class Screened(NamedTuple):
    q: Array  # (k, n) the most promising first
    residual: Array  # (k,) of the constraints

    def finalists(self, chain: Chain, count: int) -> Array:
        """The best that have nearly met the constraints and head for different minima, and the best that is sure to."""
        hopeful = thinned(chain, self.q[self.residual < _NEARLY_MET][: 4 * count], LOCAL)[:count]
        sure = self.q[self.residual < _SURELY_MET][:1]
        return np.vstack([hopeful, thinned(chain, sure, SAME, beside=hopeful)])


def screen(chain: Chain, q: Array, objective: Objective, steps: int) -> Screened:
    """Starts (k, n), each moved most of the way to a minimum.

    The cost is the travel from the objective's `near`, or without one the rest of the pose error.
    """
    kept = objective.constraint_rows
    push = np.zeros_like(q)
    for count in range(steps + 1):
        frames = chain.frames(q)
        error = pose_error(frames[:, -1], objective.target)
        if count == steps or (count == steps // 2 and len(q) > _MANY):
            cost = length(error[:, kept:] if objective.near is None else q - objective.near)
            order = np.argsort(cost + _PENALTY * length(error[:, :kept]))
            if count == steps:
                break
            q, frames, error, push = (each[order[: len(q) // 2]] for each in (q, frames, error, push))
        violation = error[:, :kept]
        J = chain.jacobian_at(frames)[:, : error.shape[1]]
        pull = (error[:, None, kept:] @ J[:, kept:])[:, 0] if objective.near is None else objective.near - q
        pull *= (count < steps - _SETTLING_STEPS) * _PULL / np.maximum(1, _PULL / _LONGEST_PULL * length(pull))[:, None]
        free = ~pressed(chain, q, push) if objective.within_limits else np.ones(1, bool)
        constraints = J[:, :kept] * free[..., None, :]
        unmet = violation[:, :, None] - constraints @ pull[:, :, None]
        multipliers = damped_solve(constraints, unmet, _DAMPING * np.vecdot(violation, violation) + SAME)
        push = pull + (multipliers.mT @ J[:, :kept])[:, 0]
        step = push * free
        q = clipped(chain, q + step) if objective.within_limits else q + step
    return Screened(q[order], length(error[order, :kept]))
