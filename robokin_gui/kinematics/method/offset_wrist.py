"""Recognises an arm like the Arc Mate or the PUMA, whose last two axes meet.

Axes 2 and 3 are parallel, and every other axis is at right angles to the next. The twists may have either sign.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.method.model import Misfit, Model
from robokin_gui.kinematics.method.tolerances import ALIGNED
from robokin_gui.kinematics.transforms import rot_x, translation


@lru_cache(maxsize=8)
def offset_wrist_arm(model: Model) -> Model:
    """The model with its table in the standard convention. Raises `Misfit` for an arm of another kind."""
    _require_joints(model.chain)
    table = _standard(model.table)
    for axis, twist in enumerate(table.alpha[:5], start=1):
        _require_twist(axis, twist)
    _, a2, a3, a4, a5, _ = table.a
    _, _, _, d4, d5, _ = table.d
    if not a2:
        raise Misfit("axes 2 and 3 lie on one line, so the link between them has no length")
    if a5:
        raise Misfit(f"axes 5 and 6 must meet, and pass each other at {abs(a5):.3g} m")
    if not (a3 or a4 or d4 or d5):
        raise Misfit("the wrist point lies on axis 3, so the forearm has no length")
    return replace(model, table=table)


def _standard(table: DHTable) -> DHTable:
    """Every θᵢ, dᵢ, aᵢ and αᵢ keeps its value and its subscript. a₀ and α₀ join the base, and no a₆ is made up."""
    if not table.modified:
        return table
    base = table.base @ translation(table.a[0]) @ rot_x(table.alpha[0])
    return replace(table, a=np.append(table.a[1:], 0), alpha=np.append(table.alpha[1:], 0), modified=False, base=base)


def _require_joints(chain: Chain) -> None:
    if chain.joint_count != 6:
        raise Misfit(f"it is for arms of 6 joints, and this arm has {chain.joint_count}")
    if chain.axis_count != 6:
        raise Misfit(f"its {chain.axis_count} axes cannot be set one by one with 6 joints")
    if chain.axis_prismatic.any():
        raise Misfit(f"axis {chain.axis_prismatic.argmax() + 1} must be revolute, and is prismatic")
    # Only a coupling of whole numbers with determinant ±1 maps each posture of the axes to one of the joints.
    if not chain.periodic.all() or round(abs(np.linalg.det(chain.coupling))) != 1:
        raise Misfit("its joints are geared, so a joint and its axis move by different amounts")


def _require_twist(axis: int, twist: float) -> None:
    """The twist is that from this axis, counted from 1, to the next."""
    from_parallel = np.arctan2(abs(np.sin(twist)), abs(np.cos(twist)))
    from_right_angle = np.pi / 2 - from_parallel
    if axis == 2 and from_parallel > ALIGNED:
        raise Misfit(f"axes 2 and 3 must be parallel, and are {np.degrees(from_parallel):.3g}° from it")
    if axis != 2 and from_right_angle > ALIGNED:
        degrees = np.degrees(from_right_angle)
        raise Misfit(f"axes {axis} and {axis + 1} must be at right angles, and are {degrees:.3g}° from it")
