"""What an inverse-kinematics solve returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal, NamedTuple

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import Configuration, Part

MissCause = Literal["too far", "too near", "off the surface", "orientation", "not found"]


class Tolerance(NamedTuple):
    """A distance in metres and an angle in radians, by which a tool misses its target, or may."""

    distance: float
    angle: float


NO_ERROR = Tolerance(0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Family:
    """A continuum of solutions at a singularity. `str(family)` describes it.

    Attributes:
        kind: "shoulder", "elbow" or "wrist".
        description: What is free, such as "joints 4 and 6 can move together while the tool stays still".
        joint: The index of the joint whose value runs along the family.
        move: `move(q, value)` starts at the member q, and follows the family until `joint` has that value or the
            family ends. It returns the member (n,) that it reached.
    """

    kind: Part
    description: str
    joint: int
    move: Callable[[Array, float], Array] = field(repr=False)

    def __str__(self) -> str:
        return f"{self.kind} singularity: {self.description}"


@dataclass(frozen=True, eq=False)
class Branch:
    """One posture that reaches the target.

    Attributes:
        q: (n,) joint values in radians and metres. Of those that differ by whole turns, these are within limits and
            nearest to `near`, or else least far past the limits.
        turns: (k, n) every whole-turn variant within limits. An unlimited joint counts once.
        label: The configuration in words, such as "front · up · no flip". Namesakes are numbered.
        within_limits: Whether any variant is within limits.
        family: What is free, if the posture is a member of a continuum of solutions.
        error: The distance in metres and the angle in radians by which the tool misses the target.
        configuration: The side that the shoulder, the elbow and the wrist are each on.
    """

    q: Array
    turns: Array
    label: str
    within_limits: bool
    family: Family | None = None
    error: Tolerance = NO_ERROR
    configuration: Configuration = Configuration()  # noqa: RUF009 (a tuple)


@dataclass(frozen=True)
class Miss:
    """Why a target has no solution, and how far `IKResult.nearest` is from it, in metres and radians."""

    cause: MissCause
    distance: float
    angle: float


@dataclass(frozen=True, eq=False)
class IKResult:
    """The answer of `Robot.ik`.

    Attributes:
        branches: Every posture that reaches the target, within limits or not, nearest to `near` first.
        reason: If there is none: why, in a sentence.
        nearest: If there is none: the joint values (n,) that come closest.
        miss: If there is none: the cause as an id, and by how much `nearest` misses.
        locked: The indices of the redundant joints. All branches have the same values for them.
    """

    branches: tuple[Branch, ...]
    reason: str | None = None
    nearest: Array | None = None
    miss: Miss | None = None
    locked: tuple[int, ...] = ()

    held = property(attrgetter("locked"))  # its name in the first release
