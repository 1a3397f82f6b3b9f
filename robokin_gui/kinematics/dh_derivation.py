"""The DH table of any chain, and the same arm in the other DH convention.

The table is that of the chain's ideal. Two axes that are parallel but for a rounded π have their common normal
kilometres away, and a table that followed them there would be useless.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.idealisation import ROUNDED_ANGLE, SLIGHT_DEVIATION
from robokin_gui.kinematics.transforms import IDENTITY, X, Y, cross, invert, pose, rot_x, rot_z, unit

if TYPE_CHECKING:
    from robokin_gui.kinematics.robot import Robot

_EXACT = 1e-14
_SAMPLED_POSTURES = 500
_TIDY = 1e-9  # in radians or arm sizes: what a table may give up to have round numbers


def dh_table(robot: "Robot") -> DHTable:
    """The robot's own table, or else a standard one whose base, rows and tool give the poses of its ideal chain.

    Row i belongs to axis i of the chain, and takes the same axis value.
    """
    return robot.dh if robot.dh is not None else _derived_table(robot.chain)


def squared_table(robot: "Robot", rounding: float = SLIGHT_DEVIATION) -> DHTable:
    """`dh_table`, with each twist that is within `rounding` radians of a multiple of 90° made exact."""
    table = dh_table(robot)
    square = np.pi / 2 * np.round(table.alpha / (np.pi / 2))
    return replace(table, alpha=np.where(np.abs(table.alpha - square) <= rounding, square, table.alpha))


class Rounding(NamedTuple):
    """How much an arm is changed to give it a `squared_table`."""

    angle: float  # the most by which a link is turned, in radians
    length: float  # the most by which its end is moved, in metres
    distance: float  # the most by which the tool moves in a sample of postures, in metres


def rounding_of(robot: "Robot", rounding: float = SLIGHT_DEVIATION) -> Rounding | None:
    """None if the table is the arm as it was described."""
    chain = robot.chain
    tabled = replace(chain, links=squared_table(robot, rounding).links())
    # A derived table has frames of its own, so its links cannot be compared with the arm's. Those of the ideal can.
    changes = chain.links - (chain.ideal if robot.dh is None else tabled).links
    angle = np.linalg.norm(changes[:, :3, :3], axis=(1, 2)).max() / np.sqrt(2)
    length = np.linalg.norm(changes[:, :3, 3], axis=1).max()
    lower, upper = chain.span.T
    q = np.random.default_rng(0).uniform(lower, upper, (_SAMPLED_POSTURES, chain.joint_count))
    distance = np.linalg.norm(tool_positions(chain, q) - tool_positions(tabled, q), axis=1).max()
    if max(angle, distance / chain.size) <= _TIDY:
        return None
    return Rounding(float(angle), float(length), float(distance))


@per_chain
def _derived_table(chain: Chain) -> DHTable:
    # Rounded angles leave their traces in the lengths too, so those may be tidied by as much in all.
    allowed = _TIDY + min(chain.deviation, SLIGHT_DEVIATION)
    for tolerance in (allowed, max(allowed / 10, _TIDY), max(allowed / 100, _TIDY), _TIDY):
        table = derive_table(chain.ideal, tolerance)
        if pose_error(chain.ideal, table) <= allowed:
            return table
    return derive_table(chain.ideal, _EXACT)


def derive_table(chain: Chain, tolerance: float) -> DHTable:
    """A standard table, in which angles and relative lengths within `tolerance` of round ones are round.

    Where the rules leave a choice, θ stays within ±90° and d is zero between parallel axes. A SCARA's first row is the
    exception: as in the books, d₁ is the height of the second joint, so that the frames lie on the arm.
    """
    *axes, tool = chain.frames(np.zeros(chain.joint_count))[1:]
    slack = tolerance * chain.size
    base = frame = _tidy_pose(_first_frame(axes[0]), tolerance, slack)
    rows = []
    for index, following in enumerate([*axes[1:], tool]):
        goal = invert(frame) @ following
        if index == len(axes) - 1:
            a, d, alpha, theta = _row_to_tool(goal, tolerance, slack)
        else:
            is_column = index == 0 and not chain.axis_prismatic[0] and chain.axis_prismatic.any()
            a, d, alpha, theta = _row_to_axis(goal, tolerance, slack, free_d=goal[2, 3] if is_column else 0.0)
        a, d = _snapped(np.array([a, d]), slack)
        alpha, theta = np.radians(_snapped(np.degrees([alpha, theta]), np.degrees(tolerance), decimals=0))
        rows.append((a, d, np.pi if alpha == -np.pi else alpha, np.pi if theta == -np.pi else theta))
        # The next row starts from where these numbers lead, so that it makes up for their rounding.
        frame = frame @ pose(rot_z(theta)[:3, :3], (0, 0, d)) @ _x_screw(a, alpha)
    a, d, alpha, theta = np.transpose(rows)
    rest = _tidy_pose(invert(frame) @ tool, tolerance, slack)
    return DHTable(a, d, alpha, theta, chain.axis_prismatic, base=base, tool=rest)


def pose_error(chain: Chain, table: DHTable) -> float:
    """How far the table's tool poses are from the chain's, in radians or arm lengths, over a few postures."""
    q = np.random.default_rng(0).uniform(-3, 3, (8, chain.joint_count)) * np.where(chain.prismatic, chain.size / 3, 1)
    gap = replace(chain, links=table.links()).frames(q)[:, -1] - chain.frames(q)[:, -1]
    return float(np.abs(gap / (1, 1, 1, chain.size)).max())


def in_convention(table: DHTable, modified: bool) -> DHTable:
    """The same arm in standard or modified DH: a and α move one row, and the base and tool take what falls off."""
    if table.modified == modified:
        return table
    if modified:
        a, alpha, base = _split_x_screw(table.base)
        tool = _x_screw(table.a[-1], table.alpha[-1]) @ table.tool
        lengths, twists = np.append(a, table.a[:-1]), np.append(alpha, table.alpha[:-1])
    else:
        a, alpha, tool = _split_x_screw(table.tool)
        base = table.base @ _x_screw(table.a[0], table.alpha[0])
        lengths, twists = np.append(table.a[1:], a), np.append(table.alpha[1:], alpha)
    return replace(table, a=lengths, alpha=twists, modified=modified, base=base, tool=tool)


def _first_frame(axis: Array) -> Array:
    """The frame on the first axis that is most like the base frame."""
    z, point = axis[:3, 2], axis[:3, 3]
    guide = X if abs(z[0]) < 0.9 else Y
    x = unit(guide - z * (guide @ z))
    return pose(np.stack([x, cross(z, x), z], axis=1), point - z * (point @ z))


def _row_to_axis(axis: Array, tolerance: float, slack: float, free_d: float) -> Array:
    """(a, d, α, θ) that lead from this frame's z axis along the common normal to the z axis of `axis`.

    Parallel axes have a common normal at every height, and the one at `free_d` is taken.
    """
    direction, point = axis[:3, 2], axis[:3, 3]
    tilt = np.hypot(direction[0], direction[1])
    if tilt > tolerance:
        normal = np.array([-direction[1], direction[0]]) / tilt
        d = point[2] - direction[2] * (point[:2] @ direction[:2]) / tilt**2
    else:
        normal = point[:2] if np.hypot(point[0], point[1]) > slack else X[:2]
        d = free_d
    x = _forward(normal, point, tolerance)
    sine = direction[0] * x[1] - direction[1] * x[0] if tilt > tolerance else 0.0
    return np.array([point[:2] @ x, d, np.arctan2(sine, direction[2]), np.arctan2(x[1], x[0])])


def _row_to_tool(tool: Array, tolerance: float, slack: float) -> Array:
    """The last row ends at the tool's origin, and takes its orientation too if a row can."""
    x, z, point = tool[:3, 0], tool[:3, 2], tool[:3, 3]
    if abs(x[2]) <= tolerance and abs(x[0] * point[1] - x[1] * point[0]) <= slack:
        alpha = np.arctan2(z[0] * x[1] - z[1] * x[0], z[2])
        return np.array([point[:2] @ x[:2], point[2], alpha, np.arctan2(x[1], x[0])])
    x = _forward(point[:2] if np.hypot(point[0], point[1]) > slack else X[:2], point, tolerance)
    return np.array([point[:2] @ x, point[2], 0.0, np.arctan2(x[1], x[0])])


def _forward(normal: Array, point: Array, tolerance: float) -> Array:
    """Of the normal's two senses, the one nearer the last x axis; at right angles, the one towards `point`."""
    x = unit(normal)
    lean = x[0] if abs(x[0]) > max(tolerance, ROUNDED_ANGLE) else np.round(x @ point[:2], 9) or x[1]
    return x if lean > 0 else -x


def _snapped(values: Array, slack: float, decimals: int = 5) -> Array:
    rounded = np.round(values, decimals)
    return np.where(np.abs(rounded - values) <= slack, rounded, values) + 0.0


def _tidy_pose(frame: Array, tolerance: float, slack: float) -> Array:
    rotation, square = frame[:3, :3], np.round(frame[:3, :3]) + 0.0
    return pose(square if np.abs(rotation - square).max() <= tolerance else rotation, _snapped(frame[:3, 3], slack))


def _x_screw(a: float, alpha: float) -> Array:
    return pose(rot_x(alpha)[:3, :3], (a, 0, 0))


def _split_x_screw(frame: Array) -> tuple[float, float, Array]:
    """a, α and what remains: nothing if `frame` only moves along and about x, and otherwise all of it."""
    a, alpha = frame[0, 3], np.arctan2(frame[2, 1], frame[1, 1])
    return (a, alpha, IDENTITY) if np.abs(_x_screw(a, alpha) - frame).max() < 1e-14 else (0.0, 0.0, frame)
