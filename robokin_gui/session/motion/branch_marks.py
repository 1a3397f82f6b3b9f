"""What obstacles mean for each branch, and which branch is best."""

from functools import lru_cache

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.motion.choice import BranchChoice, Hindrance, best_branch, hindrances
from robokin_gui.session import commands
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State


def branch_marks(snapshot: Snapshot) -> dict[int, Hindrance]:
    """Words for the table's status column, by slot."""
    return _marks(snapshot.state) if snapshot.state.obstacles else {}


@lru_cache(maxsize=1)
def _marks(state: State) -> dict[int, Hindrance]:
    rows = state.solution.rows
    found = hindrances(state.robot, state.q, np.array([row.branch.q for row in rows]), state.obstacles)
    return {row.slot: hindrance for row, hindrance in zip(rows, found, strict=True) if hindrance}


@lru_cache(maxsize=1)
def best_row(state: State, weighted: bool) -> tuple[Row, BranchChoice] | None:
    rows = [row for row in state.solution.rows if _marks(state).get(row.slot) != "collides"]
    choice = best_branch(state.robot, state.q, [row.branch for row in rows], state.obstacles, weighted)
    return (rows[choice.index], choice) if choice else None


def choose_best(state: State, weighted: bool) -> State:
    if (best := best_row(state, weighted)) is None:
        raise RobokinError(why_none_is_best(state))
    return commands.choose_branch(state, best[0].slot, best[1].q)


def why_none_is_best(state: State) -> str:
    if not state.solution.rows:
        return "No branch reaches the target."
    if not any(row.branch.within_limits for row in state.solution.rows):
        return "No branch is within the limits."
    return "Every branch within the limits collides, or its way is blocked."
