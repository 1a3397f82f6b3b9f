"""What an inverse-kinematics solve returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal

from robokin_gui.kinematics.arrays import Array


@dataclass(frozen=True, eq=False)
class Family:
    """A continuum of solutions at a singularity."""

    kind: Literal["shoulder", "elbow", "wrist"]
    description: str  # what is free, such as "joints 4 and 6 turn about one line"
    joint: int  # the joint whose value runs along the family
    # (q, value) to the member reached from member q by moving `joint` to `value`, or as far towards it as it goes.
    move: Callable[[Array, float], Array] = field(repr=False)

    def __str__(self) -> str:
        return f"{self.kind} singularity: {self.description}"


@dataclass(frozen=True, eq=False)
class Branch:
    """One posture that reaches the target."""

    q: Array  # (n,) of the whole-turn variants, the one within limits that is nearest to `near`, if any
    turns: Array  # (k, n) every whole-turn variant within limits; an unlimited joint counts once
    label: str
    within_limits: bool
    family: Family | None = None


@dataclass(frozen=True)
class Miss:
    """Why a target has no solution, and how far `IKResult.nearest` is from it."""

    cause: Literal["too far", "too near", "off the surface", "orientation", "not found"]
    distance: float
    angle: float


@dataclass(frozen=True, eq=False)
class IKResult:
    branches: tuple[Branch, ...]  # exact solutions only, limits ignored, nearest to `near` first
    reason: str | None = None  # when there are none: why, in a sentence
    nearest: Array | None = None  # when there are none: the joint values that come closest
    miss: Miss | None = None
    locked: tuple[int, ...] = ()  # surplus joints, kept at `near` or moved from it as little as needed

    held = property(attrgetter("locked"))  # its name in the first release
