"""Whether poses can be reached within the joint limits, decided without a search where the arm has a closed form."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import length_scale_for
from robokin_gui.kinematics.ik.solver import solver_for
from robokin_gui.kinematics.ik.turns import any_within_limits
from robokin_gui.kinematics.workspace.steps import Steps

_CHUNK = 4096


def has_closed_form(chain: Chain) -> bool:
    """Whether the arm has no redundant joints, and a closed-form solution for a pose."""
    solver = solver_for(chain, False, 1.0)
    return not solver.locked and solver.rest(np.zeros(chain.joint_count)).has_closed_form


def analytic_reach(chain: Chain, poses: Array) -> Steps[tuple[Mask, Mask]]:
    """Two masks (N,) for poses (N, 4, 4): those with a branch within limits, and those that are left undecided.

    The closed form is not trusted close to a singularity, nor for a pose that is many arm lengths away.
    """
    solver = solver_for(chain, False, 1.0)
    zero = np.zeros(chain.joint_count)
    reached = np.zeros(len(poses), dtype=bool)
    undecided = length_scale_for(chain, poses) != 1
    for first in range(0, len(poses), _CHUNK):
        roots = solver.rest(zero).roots(solver.arm.target(poses[first : first + _CHUNK]))
        reached[first + roots.owner[any_within_limits(chain, solver.whole(zero, roots.values))]] = True
        undecided[first : first + _CHUNK] |= roots.ill_conditioned
        yield min((first + _CHUNK) / len(poses), 1.0)
    return reached & ~undecided, undecided
