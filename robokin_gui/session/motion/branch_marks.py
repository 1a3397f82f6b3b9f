"""What obstacles and a solid floor mean for each branch, and which branch is best."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.choice import Hindrance, best_branch, hindrances
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.session import commands
from robokin_gui.session.motion.collisions import checker_for
from robokin_gui.session.motion.settings import MotionSettings
from robokin_gui.session.motion.words import HINDRANCES
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State


class Best(NamedTuple):
    row: Row
    q: Array  # one of its whole-turn variants
    travel: float


def branch_marks(snapshot: Snapshot) -> dict[int, str]:
    """Words for the table's status column, by slot. A branch that is free has none."""
    found = _hindrances(snapshot.state, checker_for(snapshot.state))
    return {slot: HINDRANCES[hindrance] for slot, hindrance in found.items()}


def find_best(state: State, settings: MotionSettings) -> Best | None:
    return _find_best(state, checker_for(state), settings.weighted)


def choose_best(state: State, settings: MotionSettings) -> State:
    if (best := find_best(state, settings)) is None:
        raise RobokinError(why_none_is_best(state))
    return commands.choose_branch(state, best.row.slot, best.q)


def why_none_is_best(state: State) -> str:
    if not state.solution.rows:
        return "No branch reaches the target."
    if not any(row.branch.within_limits for row in state.solution.rows):
        return "No branch is within the limits."
    return "Every branch within the limits collides, or its path is blocked."


@lru_cache(maxsize=1)
def _hindrances(state: State, checker: CollisionChecker) -> dict[int, Hindrance]:
    rows = state.solution.rows
    found = hindrances(checker, state.q, np.array([row.branch.q for row in rows]))
    return {row.slot: hindrance for row, hindrance in zip(rows, found, strict=True) if hindrance}


@lru_cache(maxsize=1)
def _find_best(state: State, checker: CollisionChecker, weighted: bool) -> Best | None:
    found = _hindrances(state, checker)
    rows = [row for row in state.solution.rows if found.get(row.slot) is not Hindrance.COLLISION]
    choice = best_branch(checker, state.q, [row.branch for row in rows], weighted)
    return Best(rows[choice.index], choice.q, choice.travel) if choice else None
