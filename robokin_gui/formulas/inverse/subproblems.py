"""The few equations that every closed form here comes down to, each solved once. Vectors have two coordinates."""

from collections.abc import Sequence
from typing import NamedTuple

from robokin_gui.formulas.algebra import Expr, Symbol
from robokin_gui.formulas.inverse.linkage import tidied
from robokin_gui.formulas.inverse.sheet import Formulas, Sheet, Singular, atan2, sqrt
from robokin_gui.kinematics.method.tolerances import AT_EDGE

EDGE_REMARK = "At the edge of reach the root is zero, and the two paths meet."


class Vector(NamedTuple):
    x: Expr
    y: Expr

    def plus(self, other: "Vector") -> "Vector":
        return Vector(self.x + other.x, self.y + other.y)

    def minus(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y)

    def scaled(self, factor: Expr) -> "Vector":
        return Vector(factor * self.x, factor * self.y)

    def dot(self, other: "Vector") -> Expr:
        return self.x * other.x + self.y * other.y

    def cross(self, other: "Vector") -> Expr:
        return self.x * other.y - self.y * other.x

    def turned(self, cos: Expr, sin: Expr) -> "Vector":
        return Vector(cos * self.x - sin * self.y, sin * self.x + cos * self.y)

    @property
    def direction(self) -> Expr:
        return atan2(self.y, self.x)

    @property
    def only_coordinate(self) -> Expr | None:
        """Its signed length, if it lies along x or along y."""
        return self.x + self.y if 0 in self else None


def turn_between(start: Vector, end: Vector) -> Expr:
    """The angle that turns one vector onto another of the same length. There is only one."""
    if (length := start.only_coordinate) is None:
        return end.direction - start.direction
    axis = start.scaled(1 / length)
    return atan2(axis.cross(end) / length, axis.dot(end) / length)


def angle_of_unit(axis: Vector, end: Vector) -> Expr:
    """The same for a unit vector, whose cosine and sine can be read off."""
    return atan2(axis.cross(end), axis.dot(end))


def slide(sheet: Sheet, variable: Symbol, title: str, note: str, known: Sequence[Expr], point: Sequence[Expr]) -> None:
    """A step that solves known = point for a prismatic variable, by projecting both sides on its direction."""
    direction = [coordinate.diff(variable) for coordinate in point]
    left = tidied(sum(along * coordinate for along, coordinate in zip(direction, known, strict=True)))
    right = tidied(sum(along * coordinate for along, coordinate in zip(direction, point, strict=True)))
    is_reversed = left.could_extract_minus_sign() and (-left).is_Symbol
    sheet.step(title, note, [(-left, -right) if is_reversed else (left, right)])
    sheet.define(variable, left - (right - variable))


class Harmonic(NamedTuple):
    """The equation A cos θ + B sin θ = K for a row's θ, which has two solutions, one for each sign of a root.

    If A or B is zero, the equation gives the cosine or the sine itself.
    """

    theta: Symbol
    cos: Symbol
    sin: Symbol
    A: Expr
    B: Expr

    @property
    def known(self) -> Symbol:
        """The symbol that the equation's right side defines."""
        if self.B == 0:
            return self.cos
        return self.sin if self.A == 0 else Symbol("K")

    @property
    def radicand(self) -> Expr:
        return (self.A**2 + self.B**2 if self.A != 0 and self.B != 0 else 1) - self.known**2

    def shown(self) -> list[tuple[Expr, Expr]]:
        """The equation, unless it is no more than the value of the cosine or the sine."""
        return [(self.A * self.cos + self.B * self.sin, self.known)] if self.A != 0 and self.B != 0 else []

    def define_known(self, sheet: Sheet, K: Expr) -> None:
        sheet.define(self.known, K / (Vector(self.A, self.B).only_coordinate or 1))

    def solved(self, sign: Symbol, root: Expr) -> Formulas:
        """The definitions up to θ, with this for the root of the `radicand`."""
        if self.A != 0 and self.B != 0:
            return {self.theta: atan2(self.B, self.A) + sign * atan2(root, self.known)}
        other = self.sin if self.B == 0 else self.cos
        return {other: sign * root, self.theta: atan2(self.sin, self.cos)}

    def solve(self, sheet: Sheet, sign: Symbol, earlier_cases: Sequence[Singular] = ()) -> None:
        """Define θ. The paths on which the radicand is clearly negative must have ended."""
        scale = sheet.value(self.radicand + self.known**2)
        edge = Singular((self.radicand, AT_EDGE * scale), self.solved(sign, 0), EDGE_REMARK)
        sheet.define_unless([*earlier_cases, edge], self.solved(sign, sqrt(self.radicand)))
