"""What the Workspace tab shows."""

import math
from dataclasses import dataclass
from typing import Literal

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.chain import MAX_LENGTH
from robokin_gui.kinematics.workspace.cloud import MAX_POINTS

MapName = Literal["reachable", "dextrous", "dexterity", "branches", "manipulability"]
PlaneName = Literal["axis", "z", "x", "y"]  # through the first turning axis, or square to an axis of the base


@dataclass(frozen=True)
class WorkspaceSettings:
    map: MapName = "reachable"
    limits: bool = True
    selected_only: bool = False  # count only the arm's present branch
    view: Literal["auto", "cloud", "slice"] = "auto"
    plane: Literal["auto", "axis", "z", "x", "y"] = "auto"
    position: float | None = None  # the plane's angle about the axis, or its offset; None follows the target
    cut_away: bool = True
    points: int = 16_000

    def __post_init__(self) -> None:
        if not 1 <= self.points <= MAX_POINTS:
            raise RobokinError(f"a cloud has from 1 to the limit of {MAX_POINTS:,} points")
        if self.position is not None and not (math.isfinite(self.position) and abs(self.position) <= MAX_LENGTH):
            raise RobokinError(f"the slice's position must be a number of at most {MAX_LENGTH:g}")
