"""The forward derivations, for callers that must not import sympy until a background job needs it."""

from typing import TYPE_CHECKING

from robokin_gui.kinematics.robot import Robot

if TYPE_CHECKING:
    from robokin_gui.formulas.forward import ForwardFormulas
    from robokin_gui.formulas.screws import ScrewFormulas


def derive_forward(robot: Robot) -> "ForwardFormulas":
    from robokin_gui.formulas import forward

    return forward.derive_forward(robot)


def derive_screws(robot: Robot) -> "ScrewFormulas":
    from robokin_gui.formulas import screws

    return screws.derive_screws(robot)
