"""What the Workspace tab shows. A scene saves these fields under their names, which docs/settings.md lists."""

import math
from dataclasses import dataclass
from typing import Literal

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.chain import MAX_LENGTH
from robokin_gui.kinematics.workspace.cloud import MAX_POINTS
from robokin_gui.session.workspace.maps import MAPS

View = Literal["envelope", "cloud", "slice"]
PlaneName = Literal["axis", "z", "x", "y"]  # through the first revolute axis, or normal to an axis of the base


@dataclass(frozen=True)
class WorkspaceSettings:
    map: str = "reachable"  # a key of MAPS
    limits: bool = True  # whether the limits of the revolute joints apply
    selected_only: bool = False  # count only the arm's present branch
    view: Literal["auto", "envelope", "cloud", "slice"] = "auto"
    plane: Literal["auto", "axis", "z", "x", "y"] = "auto"
    position: float | None = None  # radians about the axis, or metres along the normal; None follows the target
    cut_away: bool = True  # hide the near half of an envelope or a cloud
    points: int = 16_000

    def __post_init__(self) -> None:
        if self.map not in MAPS:
            raise RobokinError(f"the map must be one of {', '.join(MAPS)}, not {self.map!r:.40}")
        if not 1 <= self.points <= MAX_POINTS:
            raise RobokinError(f"a cloud has from 1 to the limit of {MAX_POINTS:,} points")
        if self.position is not None and not (math.isfinite(self.position) and abs(self.position) <= MAX_LENGTH):
            raise RobokinError(f"the slice's position must be a number of at most {MAX_LENGTH:g}")
