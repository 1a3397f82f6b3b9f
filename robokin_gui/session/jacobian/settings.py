"""What the Jacobian tab shows. A scene saves these fields under their names, which docs/settings.md lists."""

from dataclasses import dataclass
from typing import Literal

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.chain import MAX_JOINTS, MAX_LENGTH

PageId = Literal["matrix", "determinant", "velocity", "force", "map"]
Six = tuple[float, float, float, float, float, float]


@dataclass(frozen=True)
class JacobianSettings:
    """Joints are counted from 1. One that the present arm lacks stands for the default."""

    page: PageId = "matrix"
    frame: Literal["base", "tool"] = "base"  # of the matrix, the velocity and the force
    symbols: bool = True  # the matrix is also written in symbols
    column: int = 0  # the joint whose column is drawn, or 0 for none
    velocity: Six | None = None  # (v, ω) in m/s and rad/s, or None for one that suits the arm
    force: Six | None = None  # (f, m) that the tool exerts, in N and N·m, or None for one that suits the arm
    ellipsoids: Literal["velocity", "force", "both"] = "velocity"  # what the layer "ellipsoid" shows
    map_joints: tuple[int, int] | None = None  # across and up, or None for two that suit the arm
    locked_joint: int = 0  # of a redundant arm, the joint that det J leaves out, or 0 for the solver's choice

    def __post_init__(self) -> None:
        for name, joint in ("column", self.column), ("locked_joint", self.locked_joint):
            if not 0 <= joint <= MAX_JOINTS:
                raise RobokinError(f"{name} must be from 0 to {MAX_JOINTS}, not {joint}")
        for name, values in ("velocity", self.velocity), ("force", self.force):
            if values and not all(abs(value) <= MAX_LENGTH for value in values):
                raise RobokinError(f"the {name} must have finite components of at most {MAX_LENGTH:g}")
        if self.map_joints and len(set(self.map_joints) & set(range(1, MAX_JOINTS + 1))) < 2:
            raise RobokinError(f"map_joints must be two different joints from 1 to {MAX_JOINTS}")
