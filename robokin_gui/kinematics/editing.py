"""Changes to an arm, as the Robot tab makes them.

Each returns a new arm, or raises `RobokinError` with the reason why the change makes no sense. Lengths are metres and
angles radians. A `row` counts from 0 in `dh_table(robot)`, which has one for each axis. A `joint` counts from 0 in
`robot.joint_names`. The two differ only if an axis is coupled to other joints and has none of its own.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Literal

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import MAX_JOINTS, Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import (
    dh_table,
    in_convention,
)
from robokin_gui.kinematics.look_fitting import with_new_offset, with_rows_in_order
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import checked_pose, invert

Parameter = Literal["a", "d", "alpha", "theta"]

_NEW_HOME = np.radians([20, 50, -70, 25, 40, -30])  # bent everywhere, so not singular whatever twists are typed in
_NEW_LINK_LENGTH = 0.25
_SHAPES_DROPPED = "The arm's own shapes no longer fit its edited links, so it is drawn plainly."


def new_robot(name: str, joints: str, modified: bool = False) -> Robot:
    """An arm whose table is yet to be filled in. Its axes are parallel and 250 mm apart, with no base or tool offset.

    Args:
        name: The arm's name.
        joints: A letter for each joint, from the base: R for revolute, P for prismatic.
        modified: Whether the table is in the modified DH convention.

    Raises:
        RobokinError: `joints` has another letter, none, or more than 32.

    >>> new_robot("Mine", "RRP").fk([0, np.pi / 2, 0.1])[:3, 3].round(6)
    array([0.25, 0.5 , 0.1 ])
    """
    zeros = np.zeros(len(joints))
    lengths = np.full(len(joints), _NEW_LINK_LENGTH)
    if modified:
        lengths[:1] = 0  # a0 lies before the first axis
    limits = [(0, _NEW_LINK_LENGTH) if letter == "P" else (-np.pi, np.pi) for letter in joints.upper()]
    robot = Robot.from_dh(lengths, zeros, zeros, joints=joints, limits=limits, modified=modified)
    home = np.where(robot.chain.prismatic, _NEW_LINK_LENGTH / 2, np.resize(_NEW_HOME, len(joints)))
    return replace(robot, name=name, home=home)


def with_rows(table: DHTable, rows: Sequence[int]) -> DHTable:
    """The table with these of its rows, in this order."""
    pick = list(rows)
    return replace(
        table,
        a=table.a[pick],
        d=table.d[pick],
        alpha=table.alpha[pick],
        theta=table.theta[pick],
        prismatic=table.prismatic[pick],
    )


def joint_at(robot: Robot, row: int) -> int | None:
    """The joint that sits at a row; None if the row only follows other joints."""
    joints = np.flatnonzero(robot.chain.joint_axes == row)
    return int(joints[0]) if len(joints) else None


def set_parameter(robot: Robot, row: int, parameter: Parameter, value: float) -> Robot:
    """Sets one DH parameter. The arm's visual meshes are dropped, since they would no longer fit its links.

    >>> set_parameter(new_robot("Mine", "RR"), 1, "a", 0.5).fk([0, 0])[:3, 3]
    array([0.75, 0.  , 0.  ])
    """
    table = dh_table(robot)
    edited = _with_entry(table, row, parameter, value)
    look = with_new_offset(robot.look, row, float(table.d[row]), float(edited.d[row]))
    return _reshaped(replace(robot, look=look), edited)


def set_convention(robot: Robot, modified: bool) -> Robot:
    """The same arm, described in standard or modified DH."""
    return _redescribed(robot, in_convention(dh_table(robot), modified))


def set_frame(robot: Robot, which: Literal["base", "tool"], frame: Array) -> Robot:
    """Sets the 4×4 pose before the first row (in the world), or the one after the last (in that row's frame)."""
    table = dh_table(robot)
    frame = checked_pose(frame, f"the {which}")
    if robot.dh is None:
        robot = _redescribed(robot, table)
    table = replace(table, base=frame) if which == "base" else replace(table, tool=frame)
    return replace(robot, chain=replace(robot.chain, links=table.links()), dh=table)


def rename_joint(robot: Robot, joint: int, name: str) -> Robot:
    """The name must not be blank or another joint's."""
    names = list(robot.joint_names)
    name = " ".join(name.split())
    if not name:
        raise RobokinError("a joint needs a name")
    if name in names[:joint] + names[joint + 1 :]:
        raise RobokinError(f"another joint is already called {name}")
    names[joint] = name
    return replace(robot, joint_names=tuple(names))


def set_limits(robot: Robot, joint: int, lower: float, upper: float) -> Robot:
    """Sets a joint's limits, with ±inf for none. The home pose is kept within the new limits."""
    limits = robot.limits.copy()
    home = robot.home.copy()
    limits[joint] = (lower, upper)
    home[joint] = np.clip(home[joint], lower, upper)
    return replace(robot, chain=replace(robot.chain, limits=limits), home=home)


def set_home(robot: Robot, joint: int, value: float) -> Robot:
    """Sets a joint's value in the home pose."""
    return replace(robot, home=np.where(np.arange(len(robot.home)) == joint, value, robot.home))


def set_prismatic(robot: Robot, row: int, prismatic: bool) -> Robot:
    """Makes a joint prismatic or revolute. Its limits, home and couplings were in the other unit, so they are reset."""
    table = dh_table(robot)
    joint = joint_at(robot, row)
    if table.prismatic[row] == prismatic:
        return robot
    if joint is None:
        raise RobokinError(f"row {row + 1} follows another joint, so its type is fixed")
    coupling = robot.chain.coupling.copy()
    followers = np.setdiff1d(np.flatnonzero(coupling[:, joint]), robot.chain.joint_axes)
    if len(followers):
        raise RobokinError(f"row {followers[0] + 1} follows {robot.joint_names[joint]}; remove that row first")
    coupling[row] = 0
    coupling[:, joint] = 0
    coupling[row, joint] = 1
    limits = robot.limits.copy()
    home = robot.home.copy()
    limits[joint] = (0, _round_length(robot)) if prismatic else (-np.pi, np.pi)
    home[joint] = 0
    changed = replace(robot, chain=replace(robot.chain, coupling=coupling, limits=limits), home=home, dh=table)
    return _reshaped(changed, _with_entry(table, row, "prismatic", prismatic))


def add_joint(robot: Robot, row: int) -> Robot:
    """Inserts a revolute joint with a short link, which becomes row `row`."""
    table = dh_table(robot)
    chain = robot.chain
    if len(table) >= MAX_JOINTS:
        raise RobokinError(f"an arm may have at most {MAX_JOINTS} joints")
    table = with_rows(table, [*range(row), 0, *range(row, len(table))])
    for column, value in {"a": _round_length(robot), "d": 0, "alpha": 0, "theta": 0, "prismatic": False}.items():
        table = _with_entry(table, row, column, value)
    coupling = np.pad(np.insert(chain.coupling, row, 0, axis=0), ((0, 0), (0, 1)))
    coupling[row, -1] = 1
    name = next(name for number in count(chain.joint_count + 1) if (name := f"J{number}") not in robot.joint_names)
    axes = np.append(chain.joint_axes + (chain.joint_axes >= row), row)
    grown = Chain(table.links(), table.prismatic, coupling, axes, np.vstack([chain.limits, (-np.pi, np.pi)]))
    robot = _with_link_looks(robot, [*range(row), None, *range(row, chain.axis_count)])
    return _rearranged(robot, table, grown, (*robot.joint_names, name), np.append(robot.home, 0))


def remove_joint(robot: Robot, row: int) -> Robot:
    """Removes a row and its joint, and with it any row that followed only that joint."""
    chain = robot.chain
    joints = np.flatnonzero(chain.joint_axes != row)
    if not len(joints):
        raise RobokinError("an arm needs at least one joint")
    rows = [index for index in range(chain.axis_count) if index != row and chain.coupling[index, joints].any()]
    return _selected(robot, rows, joints.tolist())


def move_joint(robot: Robot, row: int, to: int) -> Robot:
    """Moves a row, with its joint's name, limits and couplings."""
    rows = list(range(robot.chain.axis_count))
    rows.insert(to, rows.pop(row))
    return _selected(robot, rows, list(range(robot.chain.joint_count)))


def _selected(robot: Robot, rows: list[int], joints: list[int]) -> Robot:
    """The arm with only these rows, in this order, and these joints."""
    chain = robot.chain
    table = with_rows(dh_table(robot), rows)
    if not set(chain.joint_axes[joints]) <= set(rows):
        raise RobokinError("the other joints are coupled to this one in a way that needs it")
    axes = np.array([rows.index(axis) for axis in chain.joint_axes[joints]])
    kept = Chain(table.links(), table.prismatic, chain.coupling[np.ix_(rows, joints)], axes, chain.limits[joints])
    robot = _with_link_looks(robot, rows)
    return _rearranged(robot, table, kept, tuple(robot.joint_names[joint] for joint in joints), robot.home[joints])


def _with_link_looks(robot: Robot, rows: Sequence[int | None]) -> Robot:
    return replace(robot, look=with_rows_in_order(robot.look, rows, robot.chain.axis_count))


def _rearranged(robot: Robot, table: DHTable, chain: Chain, names: tuple[str, ...], home: Array) -> Robot:
    """Puts the joints in order from base to tool. If they were called J1, J2, …, they are numbered again."""
    order = np.argsort(chain.joint_axes)
    chain = replace(
        chain, coupling=chain.coupling[:, order], joint_axes=chain.joint_axes[order], limits=chain.limits[order]
    )
    counted = robot.joint_names == _numbered(len(robot.joint_names))
    names = _numbered(len(names)) if counted else tuple(names[joint] for joint in order)
    return replace(_without_shapes(robot), chain=chain, joint_names=names, home=home[order], dh=table)


def _numbered(joint_count: int) -> tuple[str, ...]:
    return tuple(f"J{number + 1}" for number in range(joint_count))


def _with_entry(table: DHTable, row: int, column: str, value: float) -> DHTable:
    if not np.isfinite(value):
        raise RobokinError(f"{column} must be a finite number")
    values = getattr(table, column).copy()
    values[row] = value
    return replace(table, **{column: values})


def _reshaped(robot: Robot, table: DHTable) -> Robot:
    """The arm with other links between the same joints."""
    chain = replace(robot.chain, links=table.links(), axis_prismatic=table.prismatic)
    return replace(_without_shapes(robot), chain=chain, dh=table)


def _without_shapes(robot: Robot) -> Robot:
    if not robot.look.visuals:
        return robot
    return replace(robot, look=replace(robot.look, visuals=()), notes=(*robot.notes, _SHAPES_DROPPED))


def _redescribed(robot: Robot, table: DHTable) -> Robot:
    """The same arm with other link frames. Its visual meshes stay where they are; the tool's go to the last link."""
    chain = replace(robot.chain, links=table.links())
    zero = np.zeros(chain.joint_count)
    old = robot.chain.frames(zero)
    new = chain.frames(zero)
    visuals = []
    for visual in robot.look.visuals:
        frame = min(visual.frame, chain.axis_count)
        visuals.append(replace(visual, frame=frame, origin=invert(new[frame]) @ old[visual.frame] @ visual.origin))
    return replace(robot, chain=chain, dh=table, look=replace(robot.look, visuals=tuple(visuals)))


def _round_length(robot: Robot) -> float:
    """A length that suits the arm, with one significant digit."""
    return float(f"{robot.chain.size / 5:.1g}")
