"""What is to be exported."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from robokin_gui.formulas.time_limit import within_time
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot

Formulas = TypeVar("Formulas")


@dataclass(frozen=True, eq=False)
class Request:
    """An arm, and the example whose numbers a handout gives.

    Attributes:
        robot: The arm.
        q: (n,) the example's posture, in radians and metres.
        target: The pose (4, 4) or the position (3,) that the inverse is worked for, in the base frame.
        is_wanted: The work stops with `Cancelled` once this returns False.
    """

    robot: Robot
    q: Array
    target: Array
    is_wanted: Callable[[], bool] = lambda: True

    def derive(self, formulas_of: Callable[[Robot], Formulas]) -> Formulas:
        """One part of the derivation. Raises `TooCostly` if its time is up."""
        return within_time(lambda: formulas_of(self.robot), is_wanted=self.is_wanted)
