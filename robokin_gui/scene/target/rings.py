"""The gizmo's rings: one for each angle that the target has on this arm."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.desk_arm import DeskArm, desk_arm
from robokin_gui.kinematics.transforms import from_rotation_vector, pose, rot_z
from robokin_gui.session.state import State
from robokin_gui.session.target.freedoms import Freedoms, heading_frame
from robokin_gui.session.target.goal import Goal


class Ring(NamedTuple):
    axis: Array  # (3,)
    hint: str
    turned: Callable[[float], Goal]  # the target after a turn by an angle


@lru_cache(maxsize=1)
def rings_of(state: State) -> list[Ring]:
    chain = state.robot.chain
    goal = state.goal

    def about(axis: Array, hint: str) -> Ring:
        def turned(angle: float) -> Goal:
            rotation = from_rotation_vector(axis * angle) @ goal.target[:3, :3]
            return replace(goal, target=pose(rotation, goal.target[:3, 3]))

        return Ring(axis, hint, turned)

    if state.freedoms is Freedoms.POSITION:
        return []
    if state.freedoms is Freedoms.HEADING and (frame := heading_frame(chain)) is not None:
        return [about(frame[:, 2], "Drag to turn the tool")]
    if state.freedoms is Freedoms.PITCH and (arm := desk_arm(chain)):
        return _pitch_rings(arm, goal)
    return [about(axis, f"Drag to turn about {'xyz'[index]}") for index, axis in enumerate(np.eye(3))]


def _pitch_rings(arm: DeskArm, goal: Goal) -> list[Ring]:
    pitched, facing = arm.read(goal.target, goal.facing)

    def raised(angle: float) -> Goal:
        return goal.pitched(pitch=pitched.pitch + angle)

    def rolled(angle: float) -> Goal:
        return goal.pitched(roll=pitched.roll + angle)

    across = arm.plane[:3, :3] @ rot_z(facing.angle)[:3, 1]
    rings = [Ring(-facing.side * across, "Drag to pitch the tool", raised)]
    if arm.rolls:
        approach = goal.target[:3, :3] @ arm.level_tool[0]
        rings.append(Ring(arm.roll_sense * approach, "Drag to roll the tool", rolled))
    return rings
