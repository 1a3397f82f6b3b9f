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
JOINT_TYPES = ("revolute", "prismatic")

_MEANINGS = {
    "theta": "the turn about z",
    "d": "the distance along z",
    "a": "the distance along x",
    "alpha": "the twist about x",
}
_LARGEST = 1e6  # metres or radians


@dataclass(frozen=True)
class Words:
    """A field of text: fixed, typed, or one of `options`."""

    text: str
    name: str = ""
    change: Callable[[str], Robot] | None = None
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Number:
    value: float  # metres or radians
    name: str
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
        return "" if math.isinf(self.value) else "°" if self.unit.symbol == "°" else f" {self.unit.symbol}"

    def spellings(self) -> Iterator[str]:
        """Ever shorter texts for a cell."""
        for decimals in range(self.unit.decimals + 1, -1, -1):
            yield self.text(decimals) + self.symbol * self.with_unit
        yield f"{self.value * self.unit.scale:.0e}".replace("e+0", "e").replace("-", "−")

    def stepped(self, steps: float) -> float:
        """The value some steps away, on a whole tenth of a step and within bounds."""
        value = (self.value if math.isfinite(self.value) else self.start) + steps * self.step
        return float(np.clip(round(value / self.step, 1) * self.step, *self.bounds))

    def parse(self, text: str) -> float:
        """A typed value, which may be arithmetic and may have a unit of its own: `pi/2`, `0.3 m`."""
        if not text.strip() or (math.isinf(self.blank) and is_unlimited(text)):
            return self.blank
        try:
            typed = evaluate(text, _no_names)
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
    headings: list[str]
    rows: list[list[Field]]
    joints: list[int | None]  # of each row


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
        value, name = getattr(table, parameter)[row], f"{SYMBOLS[parameter]}{index}"
        moves = parameter == ("d" if table.prismatic[row] else "theta")
        tip = _MEANINGS[parameter] + f", to which {axis_value(robot, row)} is added" * moves
        return replace(
            _number(robot, units, parameter in ("alpha", "theta"), value, name, change), tip=tip, moves=moves
        )

    def labels(row: int, joint: int | None) -> list[Field]:
        kind = JOINT_TYPES[int(table.prismatic[row])]
        if joint is None:
            return [Words(f"({axis_value(robot, row)})"), Words(kind)]
        name = robot.joint_names[joint]
        rename = partial(editing.rename_joint, robot, joint)
        return [Words(name, f"the name of {name}", rename), Words(kind, f"the type of {name}", options=JOINT_TYPES)]

    def heading(parameter: Parameter) -> str:
        return f"{SYMBOLS[parameter]} {units.angle_name if parameter in ('alpha', 'theta') else units.length_name}"

    rows = [[*labels(row, joint), *(number(row, name) for name in order)] for row, joint in enumerate(joints)]
    return Grid(["Joint", "Type", *map(heading, order)], rows, joints)


def limit_grid(robot: Robot, units: Units) -> Grid:
    def fields(joint: int) -> list[Field]:
        name, (lower, upper), (least, most) = robot.joint_names[joint], robot.limits[joint], robot.chain.span[joint]

        def number(value: float, what: str, change: Callable[[float], Robot]) -> Number:
            field = _number(robot, units, not robot.chain.prismatic[joint], value, f"the {what} of {name}", change)
            return replace(field, with_unit=True, tip="empty it for none" if "limit" in what else "")

        low = number(lower, "lower limit", lambda value: editing.set_limits(robot, joint, value, upper))
        high = number(upper, "upper limit", lambda value: editing.set_limits(robot, joint, lower, value))
        return [
            Words(name),
            replace(low, bounds=(-_LARGEST, min(upper, _LARGEST)), blank=-math.inf, start=least),
            replace(high, bounds=(max(lower, -_LARGEST), _LARGEST), blank=math.inf, start=most),
            number(robot.home[joint], "home value", partial(editing.set_home, robot, joint)),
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
        tip = "in the last row's frame" if which == "tool" else "where the first row starts"
        return replace(_number(robot, units, index >= 3, values[index], name, change), tip=tip)

    frames: tuple[Literal["base", "tool"], ...] = ("tool", "base")
    rows: list[list[Field]] = [
        [Words(axis), *(number(which, index + turn) for which in frames for turn in (0, 3))]
        for index, axis in enumerate(("x, roll", "y, pitch", "z, yaw"))
    ]
    headings = [f"{which.capitalize()} {unit}" for which in frames for unit in (units.length_name, units.angle_name)]
    return Grid(["Frames", *headings], rows, [None] * 3)


def axis_value(robot: Robot, row: int) -> str:
    """What is added to a row's θ or d, in terms of the joints: "−J2 − J3"."""
    terms = [
        f"{'−' if factor < 0 else '+'} {f'{abs(factor):.4g} ' * bool(abs(factor) != 1)}{name}"
        for factor, name in zip(robot.chain.coupling[row], robot.joint_names, strict=True)
        if factor
    ]
    text = " ".join(terms).removeprefix("+ ")
    return text.replace("− ", "−", text.startswith("−")) or "0"


def coupling_sentence(robot: Robot) -> str:
    """Empty if each row simply takes its own joint's value."""
    chain = robot.chain
    plain = np.eye(chain.axis_count)[:, chain.joint_axes]
    parts = [
        f"{'d' if chain.axis_prismatic[row] else 'θ'}{row + 1} takes {axis_value(robot, row)}"
        for row in np.flatnonzero((chain.coupling != plain).any(axis=1)).tolist()
    ]
    return f"Reversed or coupled: {', '.join(parts)}." if parts else ""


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
