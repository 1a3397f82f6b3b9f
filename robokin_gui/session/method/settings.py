"""What the Method tab shows. Counts start at 1, and one that is too high for the present arm stands for its last."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.chain import MAX_JOINTS
from robokin_gui.kinematics.method.bisection import HALVINGS
from robokin_gui.kinematics.method.numerical import DAMPING, MAX_STEPS

Method = Literal["forward", "algebraic", "geometric", "bisection", "numerical"]

GRID_STEPS = (0.1, 90.0)
DAMPINGS = (0.01, 10.0)

_RANGES = {
    "row": (1, MAX_JOINTS),
    "motions": (0, 4),
    "step": (0, 99),
    "grid_step": GRID_STEPS,
    "bracket": (0, 9999),
    "halving": (1, HALVINGS),
    "damping": DAMPINGS,
    "iterate": (0, MAX_STEPS),
}


@dataclass(frozen=True)
class MethodSettings:
    method: Method = "forward"

    row: int = 1  # of the DH table
    motions: float = 4.0  # how many of the row's four elementary motions are done

    step: int = 0  # of a closed form: the one that is highlighted, or 0 for none

    grid_step: float = 8.4  # degrees
    bracket: int = 0  # from the left, or 0 for that of the arm's own branch
    halving: int = 1
    published: bool = False  # show the paper's poses above the curves

    start: tuple[float, ...] = ()  # radians and metres; the home pose unless it has a value for each joint
    damping: float = DAMPING
    iterate: int | None = None  # how many steps are shown, or None for all

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise RobokinError(f"the method must be one of {', '.join(get_args(Method))}, not {self.method!r:.40}")
        for name, (lowest, highest) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not lowest <= value <= highest:
                raise RobokinError(f"{name} must be from {lowest:g} to {highest:g}, not {value:g}")
        if not all(map(math.isfinite, self.start)):
            raise RobokinError("start must hold finite numbers")
