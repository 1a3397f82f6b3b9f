"""The one table of the taught inverse methods. Its keys are the values of `method` in `Robot.ik`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method import algebraic, bisection, geometric, numerical
from robokin_gui.kinematics.method.curves import offset_wrist_arm
from robokin_gui.kinematics.method.planar_steps import planar_arm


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
        run: Takes the chain, a target pose (4, 4) or position (3,) in the base frame, and the joint values `near`
            (n,), all in metres and radians. It raises `Misfit` for an arm or a kind of target that it cannot solve.
        recognise: Raises `Misfit`, with the cause, for an arm that the method does not apply to.
        is_local: Whether it finds only the solution that `near` leads to, and not every branch.
    """

    run: Callable[[Chain, Array, Array], RecordType]
    recognise: Callable[[Chain], object] = lambda chain: None
    is_local: bool = False


METHODS: dict[str, Method[Any]] = {
    "numerical": Method(numerical.descend, is_local=True),
    "algebraic": Method(algebraic.work, algebraic.recognise),
    "geometric": Method(geometric.work, planar_arm),
    "bisection": Method(bisection.scan, offset_wrist_arm),
}
