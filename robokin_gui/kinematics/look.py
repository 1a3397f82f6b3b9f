"""How an arm looks, and so what collides. Nothing here changes where it moves. Lengths are metres."""

from dataclasses import dataclass
from typing import Literal

from robokin_gui.kinematics.arrays import Array

Mount = Literal["pedestal", "gripper"]
Tool = Literal["gripper", "hand", "torch"]
VisualShape = Literal["mesh", "box", "cylinder", "sphere"]

TAPERS = (0.4, 2.5)  # the least and the greatest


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
class Colours:
    """Each is written #rrggbb. None leaves it to the theme."""

    link: str | None = None
    housing: str | None = None
    cap: str | None = None  # on the ends of the housings
    ring: str | None = None  # round their middles
    base: str | None = None


@dataclass(frozen=True)
class LinkLook:
    """The housing of one joint, and the link that runs straight from its axis to the next. None fits it to the arm.

    Places on an axis are z coordinates in that axis's frame, the one of `Chain.frames`.
    """

    radius: float | None = None  # at its start; of a slab, half its width
    taper: float = 1.0  # the radius at its end, as a share of that
    thickness: float | None = None  # with one, it is a flat slab and not a tube
    start: float | None = None  # where it leaves its own axis; None is level with the next axis's origin
    end: float = 0.0  # where it meets the next axis
    housing_radius: float | None = None
    housing: tuple[float, float] | None = None  # from where to where on its own axis


@dataclass(frozen=True)
class Look:
    mount: Mount = "pedestal"
    tool: Tool = "gripper"
    pedestal: float | None = None  # its height below the first axis; None fits it to the arm
    link_radius: float | None = None  # None fits it to the arm
    pipe_radius: float | None = None  # of the pipes that a climber grips; None fits it to the arm
    visuals: tuple[Visual, ...] = ()  # with any, these are drawn and collide in place of the procedural shapes
    colours: Colours = Colours()
    base_radius: float | None = None  # of the pedestal; None fits it to the arm
    links: tuple[LinkLook, ...] = ()  # from the first axis on; with any, the arm is drawn and collides in their shapes

    @property
    def has_shaped_links(self) -> bool:
        """An arm that stands on a gripper must look the same from both ends, so it keeps plain tubes."""
        return bool(self.links) and self.mount == "pedestal"

    def link(self, axis: int) -> LinkLook:
        return self.links[axis] if axis < len(self.links) else LinkLook()
