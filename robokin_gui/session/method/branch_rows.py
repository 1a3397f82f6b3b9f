"""Matches a method's solutions with the rows of the branch table, whose names and colours they then take."""

import math

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.tolerances import DISTINCT
from robokin_gui.kinematics.method.verification import posture_gap
from robokin_gui.session.solution import Row
from robokin_gui.session.state import State

BranchRows = tuple[Row | None, ...]


def branch_rows_of(state: State, solutions: Array) -> BranchRows:
    """For each of the solutions (k, n), the row that has the same posture, or None."""
    rows = state.solution.rows
    if not rows:
        return (None,) * len(solutions)
    listed = np.array([row.branch.q for row in rows])
    gaps = posture_gap(state.robot.chain, solutions[:, None], listed)
    return tuple(rows[gap.argmin()] if gap.min() < matching_gap(state) else None for gap in gaps)


def matching_gap(state: State) -> float:
    """The `posture_gap` up to which a solution may be that of a row.

    Beside a singularity, a rounded target or geometry moves a solution by the square root of the rounding.
    """
    error = max(row.branch.error.angle for row in state.solution.rows) + state.robot.chain.deviation
    return DISTINCT + 10 * math.sqrt(error)


def active_index(state: State, rows: BranchRows) -> int:
    """Where among `rows` the branch that the arm is on stands; 0 if it is not there."""
    return next((index for index, row in enumerate(rows) if row and row is state.solution.active), 0)
