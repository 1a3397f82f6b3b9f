"""Some of the postures that a redundant arm passes through as the Self-motion slider moves."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.session import commands
from robokin_gui.session.state import State

_STOPS_IN_RANGE = 12  # the postures lie at fixed values of the joint, so that they stay put as the arm passes
_STOPS_EACH_WAY = 3
_HELD = 1e-6  # radians or metres


@lru_cache(maxsize=1)
def self_motion_postures(state: State) -> Array:
    """(k, n) postures within limits, to either side of the arm's own along its first redundant joint."""
    solution = state.solution
    if solution.active is None or not solution.result.locked:
        return np.empty((0, len(state.q)))
    joint = solution.result.locked[0]
    lower, upper = state.robot.chain.span[joint]
    stops = np.linspace(lower, upper, _STOPS_IN_RANGE + 1)
    below = stops[stops < state.q[joint] - _HELD][::-1]
    above = stops[stops > state.q[joint] + _HELD]
    postures = [q for values in (below, above) for q in _slide(state, joint, values[:_STOPS_EACH_WAY])]
    return np.reshape(postures, (-1, len(state.q)))


def _slide(state: State, joint: int, values: Array) -> Iterator[Array]:
    """The posture at each value, until the branch ends or breaks a limit."""
    slot = state.solution.slot
    for value in values.tolist():
        state = commands.move_locked_joint(state, joint, value)
        row = state.solution.active
        if row is None or row.slot != slot or not row.branch.within_limits or abs(state.q[joint] - value) > _HELD:
            return
        yield state.q
