"""Continua of solutions, as the user sees them."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.result import Family
from robokin_gui.kinematics.ik.singular.continuum import follow_family, free_motion
from robokin_gui.kinematics.ik.solver import Found, Solver
from robokin_gui.kinematics.manipulability import part_moved


def families_of(solver: Solver, found: Found, target: Array) -> list[Family | None]:
    """For each solution found, the family that it is a member of, if any. The target is in the solver's units."""
    chain, solutions = solver.arm.chain, found.solutions
    if solver.locked and chain.pose_dof < chain.joint_count <= error_rows(target):
        # This arm has no joints to spare, and holds some only because it is singular in every posture.
        members = solver.whole(found.posture, solutions.q) / solver.arm.joint_units
        return [_describe(solver, chain, np.arange(chain.joint_count), target, member) for member in members]
    described = [_describe(solver, found.rest.chain, solver.free, target, member) for member in solutions.members]
    return [*[None] * len(solutions.isolated), *described]


def _describe(solver: Solver, chain: Chain, joints: Indices, target: Array, member: Array) -> Family | None:
    """The family of a solution of `chain`, which is made of these `joints` of the solver's arm."""
    units, motion = solver.arm.joint_units, np.abs(free_motion(chain, target, member))
    if not motion.any():
        return None
    moving, lead = motion >= 1e-4 * motion.max(), int(np.argmax(motion >= 0.3 * motion.max()))

    def move(q: Array, value: float) -> Array:
        moved = q / units
        moved[joints] = follow_family(chain, target, moved[joints], lead, value / units[joints[lead]])
        return moved * units

    *others, last = (str(number + 1) for number in joints[moving])
    who = f"joints {', '.join(others)} and {last} can move together" if others else f"joint {last} can move"
    kind = part_moved(moving, solver.position_only)
    return Family(kind, f"{who} while the tool stays still", int(joints[lead]), move)
