"""Runs a closed form for `Robot.ik`. The formulas live a layer above, since they are derived with sympy."""

from typing import TYPE_CHECKING

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.model import Model

if TYPE_CHECKING:
    from robokin_gui.formulas.inverse import Working


def work_closed_form(method: str, model: Model, target: Array, near: Array) -> "Working":
    """`Method.run` for a key of `formulas.inverse.derivation.DERIVATIONS`. An arm's first call derives its formulas."""
    from robokin_gui.formulas import inverse

    return inverse.work(inverse.closed_form(model, method, takes_pose=target.ndim == 2), model, target, near)
