"""How an arm looks. Nothing here changes where it moves."""

from dataclasses import dataclass
from typing import Literal

from robokin_gui.kinematics.arrays import Array

Mount = Literal["pedestal", "gripper"]
Tool = Literal["gripper", "torch"]
VisualShape = Literal["mesh", "box", "cylinder", "sphere"]


@dataclass(frozen=True, eq=False)
class Visual:
    """A shape fixed to one of `Chain.frames`. A primitive fills the unit cube about its origin, along z."""

    frame: int
    origin: Array  # (4, 4) in that frame
    shape: VisualShape
    scale: tuple[float, float, float]
    path: str = ""  # of a mesh's file
    colour: tuple[float, float, float] | None = None


@dataclass(frozen=True)
class Look:
    mount: Mount = "pedestal"
    tool: Tool = "gripper"
    pedestal: float | None = None  # its height below the first axis; None fits it to the arm
    link_radius: float | None = None  # None fits it to the arm
    pipe_radius: float | None = None  # of the pipes that a climber grips; None fits it to the arm
    visuals: tuple[Visual, ...] = ()  # with any, these are drawn and collide in place of the procedural shapes
