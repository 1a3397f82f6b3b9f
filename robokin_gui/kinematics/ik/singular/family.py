"""A continuum of solutions as the user sees it: which joints move, its name, and a way to move along it."""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.ik.problem import Continuum, Problem
from robokin_gui.kinematics.ik.result import Family
from robokin_gui.kinematics.ik.singular.continuum import follow, free_motion
from robokin_gui.kinematics.manipulability import part_moved

_LEADING = 0.3  # the first joint that moves at this share of the fastest one's rate runs along the family


def describe(problem: Problem, continuum: Continuum, joints: Indices, units: Array) -> Family | None:
    """The family of a continuum, or None if it turns out to go nowhere.

    The problem's arm consists of these `joints` of the user's arm, whose values are `units` times the normalised ones.
    """
    problem = replace(problem, exact=continuum.exact)
    rates = np.abs(free_motion(problem, continuum.member))
    if not rates.any():
        return None
    moving = rates >= min(10 * problem.null, _LEADING / 3) * rates.max()
    lead = int(np.argmax(rates >= _LEADING * rates.max()))

    def move(q: Array, value: float) -> Array:
        moved = q / units
        moved[joints] = follow(problem, moved[joints], lead, value / units[joints[lead]])
        return moved * units

    *others, last = (str(number + 1) for number in joints[moving])
    if others:
        description = f"joints {', '.join(others)} and {last} can move together while the tool stays still"
    else:
        description = f"joint {last} can move while the tool stays still"
    return Family(part_moved(problem.chain, moving, problem.rows == 3), description, int(joints[lead]), move)
