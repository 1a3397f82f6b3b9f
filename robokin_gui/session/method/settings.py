"""What the Method tab shows. A scene saves these fields under their names, which docs/settings.md lists."""

import math
from dataclasses import dataclass
from typing import Literal

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.chain import MAX_JOINTS
from robokin_gui.kinematics.method.bisection import HALVINGS, PAPER_STEP_DEGREES
from robokin_gui.kinematics.method.numerical import DAMPING, MAX_STEPS
from robokin_gui.kinematics.method.table import METHODS

Part = Literal["table", "row", "product", "tool"]
ScrewFrame = Literal["space", "body"]

FORWARD_METHODS = ("forward", "screws")  # they apply to every arm
METHOD_IDS = (*FORWARD_METHODS, *METHODS)
GRID_STEP_RANGE = (0.1, 90.0)
DAMPING_RANGE = (0.01, 10.0)

_RANGES = {
    "row": (1, MAX_JOINTS),
    "motions": (0, 4),
    "step": (0, 99),
    "grid_step": GRID_STEP_RANGE,
    "bracket": (0, 9999),
    "halving": (1, HALVINGS),
    "curve": (0, 4),
    "damping": DAMPING_RANGE,
    "iterate": (0, MAX_STEPS),
}


@dataclass(frozen=True)
class MethodSettings:
    """Counts start at 1. A row, bracket or iterate that is too high for the present arm stands for its last."""

    method: str = "forward"  # one of METHOD_IDS

    # Forward kinematics
    row: int = 1  # of the DH table, or the selected screw
    motions: float = 4.0  # how many of the row's four elementary motions are done

    # Closed forms
    step: int = 0  # the highlighted step of the derivation, or 0 for none

    # Bisection
    grid_step: float = PAPER_STEP_DEGREES
    bracket: int = 0  # in the order of the scan, or 0 for that of the arm's own branch
    halving: int = 1
    published: bool = False  # show the paper's poses above the curves

    # Damped least squares
    start: tuple[float, ...] = ()  # radians and metres; the home pose unless it has a value for each joint
    damping: float = DAMPING
    iterate: int | None = None  # how many steps are shown, or None for all

    # Forward kinematics, in symbols and as a product of exponentials
    symbols: bool = True  # show formulas with their numbers, or else numbers alone
    part: Part = "table"  # of the page, which is scrolled into sight
    screw_frame: ScrewFrame = "space"

    # Bisection, by hand
    own_theta4: float | None = None  # in degrees, tried in place of the halving's
    curve: int = 0  # from 1 to 4, on which it is tried, or 0 for that of the selected bracket

    def __post_init__(self) -> None:
        if self.method not in METHOD_IDS:
            raise RobokinError(f"the method must be one of {', '.join(METHOD_IDS)}, not {self.method!r:.40}")
        for name, (lowest, highest) in _RANGES.items():
            value = getattr(self, name)
            if value is not None and not lowest <= value <= highest:
                raise RobokinError(f"{name} must be from {lowest:g} to {highest:g}, not {value:g}")
        if self.own_theta4 is not None and not math.isfinite(self.own_theta4):
            raise RobokinError("own_theta4 must be a finite number")
        if not all(map(math.isfinite, self.start)):
            raise RobokinError("start must hold finite numbers")
