"""Forward kinematics in symbols: each row's matrix, each running product, and the tool's pose."""

from dataclasses import dataclass

from robokin_gui.formulas.algebra import written
from robokin_gui.formulas.arm import BASE, SymbolicArm, symbolic_arm
from robokin_gui.formulas.derivation import Derivation
from robokin_gui.formulas.expression import Expression
from robokin_gui.formulas.names import POSE_NAMES
from robokin_gui.formulas.program import LENGTH, NUMBER, Definition, MatrixFormula
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.robot import Robot

_POSE_KINDS = [[NUMBER, NUMBER, NUMBER, LENGTH]] * 3


@dataclass(frozen=True, eq=False)
class ForwardFormulas:
    table: DHTable  # the numbers behind the symbols
    rows: tuple[dict[str, Expression], ...]  # the table in symbols, by "θ", "d", "a" and "α"
    variables: tuple[Definition, ...]  # each row's θ or d in terms of the joints
    links: tuple[MatrixFormula, ...]  # A₁ to Aₘ
    products: tuple[MatrixFormula, ...]  # frames 1 to m in the base frame
    base: MatrixFormula  # frame 0 in the base frame
    tool: MatrixFormula  # the tool in frame m
    pose: MatrixFormula  # T, the tool in the base frame


def derive_forward(robot: Robot) -> ForwardFormulas:
    arm = symbolic_arm(robot)
    frames = range(1, arm.tool_frame)
    pose = pose_formula(arm, BASE, arm.tool_frame)
    columns = {"θ": arm.theta, "d": arm.d, "a": arm.a, "α": arm.alpha}
    return ForwardFormulas(
        table=arm.table,
        rows=tuple({name: written(column[frame - 1]) for name, column in columns.items()} for frame in frames),
        variables=tuple(pose.program[variable.name] for variable in arm.variables),
        links=tuple(pose_formula(arm, frame - 1, frame) for frame in frames),
        products=tuple(pose_formula(arm, BASE, frame) for frame in frames),
        base=pose_formula(arm, BASE, 0),
        tool=pose_formula(arm, arm.tool_frame - 1, arm.tool_frame),
        pose=pose,
    )


def pose_formula(arm: SymbolicArm, start: int, end: int) -> MatrixFormula:
    """The pose of frame `end` in frame `start`."""
    derivation = Derivation(arm)
    for variable in arm.variables[max(start, 0) : end]:
        derivation.require(variable.name)
    entries = derivation.define_matrix(POSE_NAMES, arm.transform(start, end, derivation.shorten), _POSE_KINDS)
    return derivation.matrix_formula(entries)
