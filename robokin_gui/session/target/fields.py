"""The numbers in the Target panel, and the commands that set them. A `rounding` is half a unit of a typed digit."""

import numpy as np

from robokin_gui.formats.notation import Notation, parse_matrix
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.desk_arm import Facing, desk_arm
from robokin_gui.kinematics.transforms import from_rotation_vector, pose
from robokin_gui.session import commands
from robokin_gui.session.state import State
from robokin_gui.session.target.digits import Digits
from robokin_gui.session.target.freedoms import Freedoms, heading_frame, heading_of


def coordinates(state: State) -> dict[str, float]:
    """The position by name. A planar arm has two coordinates, in its own plane, unless it is given a full pose."""
    values = state.target[:3, 3] @ _axes(state)
    return dict(zip("xy" if _is_in_plane(state) else "xyz", values.tolist(), strict=False))


def own_angles(chain: Chain, freedoms: Freedoms, tool: Array, facing: Facing) -> dict[str, float]:
    """A pose's angles by name, for an arm that has angles of its own. Empty for any other."""
    if freedoms is Freedoms.HEADING and (frame := heading_frame(chain)) is not None:
        return {"φ": heading_of(frame, tool)}
    if freedoms is Freedoms.PITCH and (arm := desk_arm(chain)):
        pitched, _ = arm.read(tool, facing)
        return {"pitch": pitched.pitch, "roll": pitched.roll} if arm.rolls else {"pitch": pitched.pitch}
    return {}


def set_coordinate(state: State, index: int, value: float, rounding: float) -> State:
    axis = _axes(state)[:, index]
    position = state.target[:3, 3] + axis * (value - state.target[:3, 3] @ axis)
    digits = state.digits.with_length(state.robot.chain, index, rounding)
    return commands.set_goal(state, state.goal.moved_to(position), digits)


def set_own_angle(state: State, index: int, value: float, rounding: float) -> State:
    digits = state.digits.with_angle(index, rounding)
    if state.freedoms is Freedoms.PITCH:
        goal = state.goal.pitched(roll=value) if index else state.goal.pitched(pitch=value)
        return commands.set_goal(state, goal, digits)
    target = state.target
    if (frame := heading_frame(state.robot.chain)) is not None:
        turn = from_rotation_vector(frame[:, 2] * (value - heading_of(frame, target)))
        target = pose(turn @ target[:3, :3], target[:3, 3])
    return commands.set_target(state, target, digits)


def set_rotation(state: State, notation: Notation, values: Array, index: int, rounding: float) -> State:
    """Set the orientation to these values, of which the one at `index` is new."""
    angle = rounding if notation.angular else 2 * rounding  # a quaternion's entries are sines of half the angle
    target = pose(notation.rotation(values), state.target[:3, 3])
    return commands.set_target(state, target, state.digits.with_angle(index, angle))


def paste(state: State, text: str, per_metre: float) -> State:
    """Take a matrix as the target. Without a position, the target stays where it is."""
    typed = parse_matrix(text)
    digits = Digits(state.digits.lengths)
    for index in range(3):
        # A turn about one axis changes at least two entries, each by no more than its angle.
        digits = digits.with_angle(index, 1.5 * typed.rotation_rounding)
        if typed.position is not None:
            digits = digits.with_length(state.robot.chain, index, typed.position_rounding / per_metre)
    position = state.target[:3, 3] if typed.position is None else typed.position / per_metre
    return commands.set_target(state, pose(typed.rotation, position), digits)


def _is_in_plane(state: State) -> bool:
    return state.robot.chain.plane is not None and state.freedoms is not Freedoms.POSE


def _axes(state: State) -> Array:
    """(3, 3) the axes along which the coordinates are measured, by columns."""
    plane = state.robot.chain.plane
    return plane[:3, :3] if plane is not None and _is_in_plane(state) else np.eye(3)
