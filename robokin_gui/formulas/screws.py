"""The product of exponentials in symbols: M, and each axis's screw in the base frame and in the tool's."""

from dataclasses import dataclass

from robokin_gui.formulas.algebra import compact, size
from robokin_gui.formulas.arm import BASE, SymbolicArm, symbolic_arm
from robokin_gui.formulas.derivation import LONGEST_TERM, Derivation
from robokin_gui.formulas.forward import pose_formula
from robokin_gui.formulas.program import ANGLE, LENGTH, NUMBER, MatrixFormula, Program
from robokin_gui.kinematics.robot import Robot

_NAMES = (("ω_x", "ω_y", "ω_z"), ("v_x", "v_y", "v_z"))


@dataclass(frozen=True, eq=False)
class ScrewFormulas:
    """A screw's entries are two rows, ω and v. M and the screws are constant, so their programs have no inputs."""

    M: MatrixFormula
    space: tuple[MatrixFormula, ...]
    body: tuple[MatrixFormula, ...]
    motions: Program  # from the joints to φ₁ … φₘ, how far each axis is from its zero


def derive_screws(robot: Robot) -> ScrewFormulas:
    moving_arm = symbolic_arm(robot)
    arm = moving_arm.at_zero()
    rows = range(len(arm.table))
    motions = Derivation(moving_arm)
    for row in rows:
        kind = LENGTH if arm.table.prismatic[row] else ANGLE
        motions.define(f"φ_{row + 1}", arm.coupling[row, :].dot(arm.q), kind)
    return ScrewFormulas(
        M=pose_formula(arm, BASE, arm.tool_frame),
        space=tuple(_screw(arm, row, BASE) for row in rows),
        body=tuple(_screw(arm, row, arm.tool_frame) for row in rows),
        motions=motions.program(),
    )


def _screw(arm: SymbolicArm, row: int, frame: int) -> MatrixFormula:
    derivation = Derivation(arm)
    axis = arm.transform(frame, row + 1 if arm.table.modified else row, derivation.shorten)
    direction = axis[:3, 2]
    if arm.table.prismatic[row]:
        screw = (0 * direction).row_join(direction)
    else:
        direction = direction.applyfunc(derivation.shorten)
        moment = axis[:3, 3].applyfunc(derivation.shorten).cross(direction)
        screw = direction.row_join(moment.applyfunc(lambda v: compact(v) if size(v) <= LONGEST_TERM else v))
    kinds = [[NUMBER] * 3, [NUMBER if arm.table.prismatic[row] else LENGTH] * 3]
    return derivation.matrix_formula(derivation.define_matrix(_NAMES, screw.T, kinds))
