"""What a step of a closed form draws on the arm, as formulas in that step's symbols.

A point with three coordinates is in frame 0. One with two is in the arm's plane, and so are all angles and circles.
"""

from dataclasses import dataclass
from functools import cached_property
from types import CodeType
from typing import NamedTuple, TypeAlias

from robokin_gui.formulas.expression import Expression
from robokin_gui.formulas.printing import python


@dataclass(frozen=True, eq=False)
class Numbers:
    """Expressions that are evaluated together, such as a point's coordinates."""

    expressions: tuple[Expression, ...]

    @cached_property
    def code(self) -> CodeType:
        return compile(f"[{', '.join(map(python, self.expressions))}]", "<formulas>", "eval")


class PlaneFrame(NamedTuple):
    """The arm's plane in frame 0. Its origin is on the first of the parallel axes, whose angle runs from x to y."""

    origin: Numbers
    x: Numbers
    y: Numbers


@dataclass(frozen=True, eq=False)
class Plane:
    """The plane that the waist turns, and which way in it is the front."""


@dataclass(frozen=True, eq=False)
class Joint:
    """A row's θ as an arc about its axis, or its d as a length along it."""

    row: int


@dataclass(frozen=True, eq=False)
class Axis:
    """A row's axis, as a short line through a point on it."""

    row: int
    through: Numbers


@dataclass(frozen=True, eq=False)
class Point:
    text: str
    position: Numbers


@dataclass(frozen=True, eq=False)
class Distance:
    name: str  # of the symbol that it measures, or empty for a line of construction
    start: Numbers
    end: Numbers


@dataclass(frozen=True, eq=False)
class Angle:
    name: str
    centre: Numbers
    span: Numbers  # the direction at which it starts, and the signed angle from there


@dataclass(frozen=True, eq=False)
class Circle:
    centre: Numbers
    radius: Numbers


@dataclass(frozen=True, eq=False)
class Triangle:
    """Two sides meet at the second corner, and have these names. The third side is a `Distance` of its own."""

    corners: tuple[Numbers, Numbers, Numbers]
    names: tuple[str, str]


Mark: TypeAlias = Plane | Joint | Axis | Point | Distance | Angle | Circle | Triangle
