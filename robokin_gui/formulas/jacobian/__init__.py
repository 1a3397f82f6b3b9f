"""The Jacobian in symbols, and its determinant in factors.

`records` has the results and needs no sympy. The functions here import it when they are called.
"""

from robokin_gui.formulas.jacobian.records import DeterminantFormula, Frame
from robokin_gui.formulas.program import MatrixFormula
from robokin_gui.kinematics.jacobian.block import square_block
from robokin_gui.kinematics.robot import Robot


def derive_matrix(robot: Robot, frame: Frame = "base") -> MatrixFormula:
    """The formulas of `robot.jacobian(q, frame)`."""
    from robokin_gui.formulas.arm import symbolic_arm
    from robokin_gui.formulas.jacobian.matrix import matrix_formula

    return matrix_formula(symbolic_arm(robot), frame)


def derive_determinant(
    robot: Robot, position_only: bool = False, locked_joint: int | None = None
) -> DeterminantFormula:
    """That of the Jacobian's `square_block`, for the arm with its rounded right angles made exact."""
    from robokin_gui.formulas.jacobian.determinant import determinant_formula

    return determinant_formula(robot, square_block(robot, position_only, locked_joint))
