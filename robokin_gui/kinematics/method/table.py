"""The one table of the taught inverse methods. Its keys are the values of `method` in `Robot.ik`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method import bisection, numerical
from robokin_gui.kinematics.method.closed_form import work_closed_form
from robokin_gui.kinematics.method.layout import layout_of, triangle_layout
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.offset_wrist import offset_wrist_arm


class Record(Protocol):
    """What a method returns: its solutions, beside whatever intermediate values it wants to show."""

    @property
    def solutions(self) -> Array:
        """(k, n) joint values that reach the target exactly. A row of NaN is a candidate that failed."""

    @property
    def failure(self) -> str:
        """A sentence on why there is no solution. It is read only if there is none."""


RecordType = TypeVar("RecordType", bound=Record)


@dataclass(frozen=True)
class Method(Generic[RecordType]):
    """A way to solve the inverse kinematics.

    Attributes:
        run: Takes the arm, a target pose (4, 4) or position (3,) in the base frame, and the joint values `near`
            (n,), all in metres and radians. It raises `Misfit` for an arm or a kind of target that it cannot solve.
        recognise: Raises `Misfit`, with the cause, for an arm that the method does not apply to.
        is_local: Whether it finds only the solution that `near` leads to, and not every branch.
    """

    run: Callable[[Model, Array, Array], RecordType]
    recognise: Callable[[Model], object] = lambda model: None
    is_local: bool = False


METHODS: dict[str, Method[Any]] = {
    "numerical": Method(lambda model, target, near: numerical.descend(model.chain, target, near), is_local=True),
    "algebraic": Method(partial(work_closed_form, "algebraic"), layout_of),
    "geometric": Method(partial(work_closed_form, "geometric"), triangle_layout),
    "bisection": Method(bisection.scan, offset_wrist_arm),
}
