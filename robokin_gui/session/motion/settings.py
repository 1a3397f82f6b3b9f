"""What the Motion tab shows."""

from dataclasses import dataclass
from typing import Literal

from robokin_gui.errors import RobokinError

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)


@dataclass(frozen=True)
class MotionSettings:
    page: Literal["waypoints", "obstacles"] = "waypoints"
    straight: bool = False  # the tool runs straight between waypoints; otherwise the joints do
    loop: bool = False
    speed: float = 1.0
    zoom: bool = False  # the plot fits the curves, and not the joints' whole ranges
    weighted: bool = False  # the best branch counts the large joints' travel for more
    obstacle: int | None = None  # the selected one

    def __post_init__(self) -> None:
        if self.speed not in SPEEDS:
            raise RobokinError(f"the speed must be one of {', '.join(f'{speed:g}' for speed in SPEEDS)}")
