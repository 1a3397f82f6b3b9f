"""What the Robot tab shows of an arm: grids of fields, each of which knows the command that changes it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.formats.tables.expression import CellValue, evaluate
from robokin_gui.formats.tables.limits import is_unlimited
from robokin_gui.formats.tables.notation import ANGLE_UNITS, UNITS, quoted
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.editing import Parameter
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import as_rpy, from_rpy, pose
from robokin_gui.session import commands
from robokin_gui.session.session import Command
from robokin_gui.session.state import State
from robokin_gui.session.units import Unit, Units

SYMBOLS: dict[Parameter, str] = {"theta": "θ", "d": "d", "a": "a", "alpha": "α"}

_JOINT_TYPES = {False: "revolute", True: "prismatic"}  # by whether the joint is prismatic
_MEANINGS: dict[Parameter, str] = {
    "theta": "The joint angle, about z.",
    "d": "The link offset, along z.",
    "a": "The link length, along x.",
    "alpha": "The link twist, about x.",
}
_NO_LIMIT_TIP = "Empty it for no limit."
_FRAME_TIPS = {"tool": "It is measured in the last row's frame.", "base": "The first row starts from the base."}
_LARGEST = 1e6  # metres or radians


@dataclass(frozen=True)
class Option:
    """An entry of a field's menu."""

    text: str
    is_current: bool
    edit: Callable[[Robot], Robot]


@dataclass(frozen=True)
class Words:
    """A field of text. It is fixed, or typed if it has `change`, or chosen from a menu if it has `options`."""

    text: str
    name: str = ""  # as it stands in a sentence
    change: Callable[[str], Robot] | None = None
    options: tuple[Option, ...] = ()
    short: str = ""  # shown instead of `text` if the joints' names need the room


@dataclass(frozen=True)
class Number:
    """A field for a length or an angle, which is typed or dragged. `change` gives the arm with another value."""

    value: float  # metres or radians
    name: str  # as it stands in a sentence
    change: Callable[[float], Robot]
    unit: Unit
    angle: bool
    step: float  # for a pixel of a drag
    tip: str = ""
    moves: bool = False  # the joint's value is added to it
    with_unit: bool = False  # its column mixes units
    bounds: tuple[float, float] = (-_LARGEST, _LARGEST)
    blank: float = 0.0  # what an emptied field means
    start: float = 0.0  # where a drag starts if the value is infinite

    def text(self, decimals: int = 9) -> str:
        if math.isinf(self.value):
            return "none"
        shown = np.format_float_positional(round(self.value * self.unit.scale, decimals) + 0.0, trim="-")
        return shown.replace("-", "−")

    @property
    def symbol(self) -> str:
        """The unit as it follows the number."""
        return "" if math.isinf(self.value) else self.unit.suffix

    def spellings(self) -> Iterator[str]:
        """Ever shorter texts for a cell."""
        for decimals in range(self.unit.decimals + 1, -1, -1):
            yield self.text(decimals) + (self.symbol if self.with_unit else "")
        yield f"{self.value * self.unit.scale:.0e}".replace("e+0", "e").replace("-", "−")

    def stepped(self, steps: float) -> float:
        """The value some steps away, on a whole tenth of a step and within bounds."""
        value = (self.value if math.isfinite(self.value) else self.start) + steps * self.step
        return float(np.clip(round(value / self.step, 1) * self.step, *self.bounds))

    def parse(self, text: str) -> float:
        """A typed value, such as `pi/2` or `400 + 0.1 m`. A term without a unit has the field's."""
        if not text.strip() or (math.isinf(self.blank) and is_unlimited(text)):
            return self.blank
        try:
            typed = evaluate(text, _no_names, bare_unit=1 / self.unit.scale)
            if typed.unit and (typed.unit in ANGLE_UNITS) != self.angle:
                raise RobokinError("is not an angle" if self.angle else "is not a length")
            value = typed.number * UNITS[typed.unit] if typed.unit else typed.number / self.unit.scale
            if abs(value) > _LARGEST:
                raise RobokinError("is too large")
        except RobokinError as error:
            raise RobokinError(f"{quoted(text)} {error}, so {self.name} stays as it was") from None
        return value


Field = Words | Number


@dataclass(frozen=True)
class Grid:
    """One of the tab's tables."""

    headings: list[str]
    rows: list[list[Field]]
    joints: list[int | None]  # the joint of each row, which lights up in the view while the pointer is on the row


def install(robot: Robot) -> Command:
    """The command that puts an edited arm in the place of the present one."""
    return lambda state: state if robot is state.robot else commands.edit_robot(state, robot)


def rearrange(edit: Callable[[Robot], Robot]) -> Command:
    """The command for an edit that adds, removes, moves or retypes joints. The others keep their values."""

    def command(state: State) -> State:
        robot = edit(state.robot)
        if robot is state.robot:
            return state
        # These edits carry the home pose over joint by joint, which is just what every other pose needs.
        q, *waypoints = (edit(replace(state.robot, home=q)).home for q in (state.q, *state.waypoints))
        return replace(commands.edit_robot(state, robot, q), waypoints=tuple(waypoints))

    return command


def parameter_grid(robot: Robot, units: Units) -> Grid:
    """The DH table, with its columns in the order of a row's four motions."""
    table = dh_table(robot)
    order: tuple[Parameter, ...] = ("alpha", "a", "theta", "d") if table.modified else ("theta", "d", "a", "alpha")
    joints = [editing.joint_at(robot, row) for row in range(len(table))]

    def number(row: int, parameter: Parameter) -> Number:
        index = row if table.modified and parameter in ("a", "alpha") else row + 1
        change = partial(editing.set_parameter, robot, row, parameter)
        value = getattr(table, parameter)[row]
        name = f"{SYMBOLS[parameter]}{index}"
        moves = parameter == ("d" if table.prismatic[row] else "theta")
        tip = _MEANINGS[parameter]
        if moves:
            tip += f" {axis_value(robot, row)} is added to it."
        field = _number(robot, units, parameter in ("alpha", "theta"), value, name, change)
        return replace(field, tip=tip, moves=moves)

    def labels(row: int, joint: int | None) -> list[Field]:
        is_prismatic = bool(table.prismatic[row])
        kind = Words(_JOINT_TYPES[is_prismatic], short="P" if is_prismatic else "R")
        if joint is None:
            return [Words(f"({axis_value(robot, row)})"), kind]
        name = robot.joint_names[joint]
        rename = partial(editing.rename_joint, robot, joint)
        options = tuple(
            Option(text, prismatic == is_prismatic, partial(editing.set_prismatic, row=row, prismatic=prismatic))
            for prismatic, text in _JOINT_TYPES.items()
        )
        return [Words(name, f"the name of {name}", rename), replace(kind, name=f"the type of {name}", options=options)]

    def heading(parameter: Parameter) -> str:
        return f"{SYMBOLS[parameter]} {units.angle_name if parameter in ('alpha', 'theta') else units.length_name}"

    rows = [[*labels(row, joint), *(number(row, name) for name in order)] for row, joint in enumerate(joints)]
    return Grid(["Joint", "Type", *map(heading, order)], rows, joints)


def limit_grid(robot: Robot, units: Units) -> Grid:
    """Each joint's limits and home value."""

    def fields(joint: int) -> list[Field]:
        name = robot.joint_names[joint]
        lower, upper = robot.limits[joint]
        least, most = robot.chain.span[joint]

        def number(value: float, field_name: str, change: Callable[[float], Robot]) -> Number:
            field = _number(robot, units, not robot.chain.prismatic[joint], value, field_name, change)
            return replace(field, with_unit=True)

        low = number(lower, f"the lower limit of {name}", lambda value: editing.set_limits(robot, joint, value, upper))
        high = number(upper, f"the upper limit of {name}", lambda value: editing.set_limits(robot, joint, lower, value))
        return [
            Words(name),
            replace(low, bounds=(-_LARGEST, min(upper, _LARGEST)), blank=-math.inf, start=least, tip=_NO_LIMIT_TIP),
            replace(high, bounds=(max(lower, -_LARGEST), _LARGEST), blank=math.inf, start=most, tip=_NO_LIMIT_TIP),
            number(robot.home[joint], f"the home value of {name}", partial(editing.set_home, robot, joint)),
        ]

    joints = range(robot.chain.joint_count)
    return Grid(["Limits", "Lower", "Upper", "Home"], [fields(joint) for joint in joints], list(joints))


def frame_grid(robot: Robot, units: Units) -> Grid:
    """The tool after the last row and the base before the first: a position, and roll, pitch and yaw."""

    def number(which: Literal["base", "tool"], index: int) -> Number:
        frame = getattr(dh_table(robot), which)
        values = [*frame[:3, 3], *as_rpy(frame)]

        def change(value: float) -> Robot:
            x, y, z, roll, pitch, yaw = (value if i == index else old for i, old in enumerate(values))
            return editing.set_frame(robot, which, pose(from_rpy(roll, pitch, yaw), (x, y, z)))

        name = f"the {which}'s {('x', 'y', 'z', 'roll', 'pitch', 'yaw')[index]}"
        return replace(_number(robot, units, index >= 3, values[index], name, change), tip=_FRAME_TIPS[which])

    frames: tuple[Literal["base", "tool"], ...] = ("tool", "base")
    rows: list[list[Field]] = [
        [Words(axis), *(number(which, index + turn) for which in frames for turn in (0, 3))]
        for index, axis in enumerate(("x, roll", "y, pitch", "z, yaw"))
    ]
    headings = [f"{which.capitalize()} {unit}" for which in frames for unit in (units.length_name, units.angle_name)]
    return Grid(["Frames", *headings], rows, [None] * 3)


def axis_value(robot: Robot, row: int) -> str:
    """What is added to a row's θ or d, in terms of the joints: "−J2 − J3"."""
    text = ""
    for factor, name in zip(robot.chain.coupling[row], robot.joint_names, strict=True):
        term = name if abs(factor) == 1 else f"{abs(factor):.4g} {name}"
        if factor > 0:
            text += f" + {term}" if text else term
        elif factor < 0:
            text += f" − {term}" if text else f"−{term}"
    return text or "0"


def coupling_sentence(robot: Robot) -> str:
    """Empty if each row simply takes its own joint's value."""
    chain = robot.chain
    plain = np.eye(chain.axis_count)[:, chain.joint_axes]
    parts = [
        f"{'d' if chain.axis_prismatic[row] else 'θ'}{row + 1} takes {axis_value(robot, row)}"
        for row in np.flatnonzero((chain.coupling != plain).any(axis=1)).tolist()
    ]
    return f"Some joints are reversed or coupled: {', '.join(parts)}." if parts else ""


def _number(
    robot: Robot, units: Units, angle: bool, value: float, name: str, change: Callable[[float], Robot]
) -> Number:
    unit = units.angle if angle else units.length
    if angle:
        step = math.radians(1) if units.angle_name == "deg" else 0.01
    else:  # a round step in the unit shown, so that a hundred pixels are a tenth of the arm or so
        step = 10.0 ** round(math.log10(robot.chain.size * unit.scale / 700)) / unit.scale
    return Number(float(value), name, change, unit, angle, step)


def _no_names(name: str) -> CellValue:
    raise RobokinError("is not a number")
