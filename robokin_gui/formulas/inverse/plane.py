"""The plane across the parallel axes, in which two joints place a point.

Its frame lies on the first of those axes, with z along it, and stands still when that joint turns. With a waist, its x
points outwards, and its y up or down as the twist α₁ has it.
"""

from functools import cached_property
from typing import NamedTuple

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, times
from robokin_gui.formulas.inverse import marks
from robokin_gui.formulas.inverse.linkage import Linkage, tidied
from robokin_gui.formulas.inverse.sheet import Sheet, hypot, magnitude
from robokin_gui.formulas.inverse.subproblems import Vector
from robokin_gui.formulas.transform import Motion, Turn, inverted
from robokin_gui.kinematics.method.layout import Layout

ORIGIN = Vector(sympy.S.Zero, sympy.S.Zero)


class Carried(NamedTuple):
    """The point that the first joints place: the target fixes it, and the later joints do not move it."""

    name: str  # in a sentence, like "wrist centre"
    letter: str  # p or w
    position: Matrix  # (3,) in frame 0, as symbols
    motions: list[Motion]  # that lead to it from frame 0


class Coordinates(NamedTuple):
    """A known point of the plane, as two symbols. Its y is the second times `sense`, so that a height is upwards."""

    first: Symbol
    second: Symbol
    sense: Expr = sympy.S.One

    @property
    def vector(self) -> Vector:
        return Vector(self.first, self.sense * self.second)

    @property
    def distance(self) -> Expr:
        return hypot(self.first, self.second)

    @property
    def distance_squared(self) -> Expr:
        return self.first**2 + self.second**2

    def equal_to(self, vector: Vector) -> list[tuple[Expr, Expr]]:
        return [(self.first, vector.x), (self.second, self.sense * vector.y)]


class ArmPlane:
    """Its methods give formulas, and write nothing on the sheet unless they say so.

    Attributes:
        first: The row of the first of the parallel axes.
        last: The row of the last.
        up: 1 or −1, as the plane's y runs with the waist's axis or against it; 1 if there is no waist.
    """

    def __init__(self, sheet: Sheet, layout: Layout, point: Carried) -> None:
        self.sheet = sheet
        self.layout = layout
        self.point = point
        self.linkage = Linkage(sheet.arm)
        rows = [*layout.pair, *([] if layout.heading is None else [layout.heading])]
        revolute = [row for row in rows if not sheet.arm.table.prismatic[row]]
        self.first = revolute[0]
        self.last = revolute[-1]
        self.up = self.linkage.rotation(self.linkage.link(1))[2, 1] if layout.has_waist else sympy.S.One
        lead = self.linkage.to_axis(self.first)
        self._body = point.motions[len(lead) :]
        self._from_frame_0 = self.linkage.rotation(inverted(lead))
        self._foot = self.linkage.position(self.linkage.link(0))  # of axis 1, in frame 0
        self._axis_offset = -self.linkage.position(inverted(self.linkage.between(0, self.first)))  # from that foot

    @cached_property
    def known(self) -> Vector:
        """The point as the target gives it, from the first axis. A prismatic joint before that axis counts as zero."""
        return Vector(*self._seen[:2]).minus(self._fixed_offset)

    def known_height(self) -> Expr:
        """The point's distance along the parallel axes, from the target."""
        return self._seen[2]

    def height(self) -> Expr:
        """The same distance, from the arm's lengths and its lift."""
        return tidied(self._axis_offset[2] + self.linkage.position(self._body)[2])

    def reach(self, at_zero: bool = False) -> Vector:
        """Where the pair of joints puts the axis of the third joint in the plane, or else the point itself."""
        heading = self.layout.heading
        motions = self._body if heading is None else self.linkage.between(self.first, heading)
        end = self.linkage.position(self.linkage.at_zero(motions) if at_zero else motions)
        return Vector(*end[:2]).plus(Vector(*self._axis_offset[:2]).minus(self._fixed_offset))

    @cached_property
    def links(self) -> tuple[Vector, Vector]:
        """For two revolute joints: the upper arm and the forearm with both angles zero. Sums get names on the sheet."""
        shoulder, elbow = self.layout.pair
        upper = Vector(*self.linkage.position(self.linkage.at_zero(self.linkage.between(shoulder, elbow)))[:2])
        return self.named(upper, shoulder), self.named(self.reach(at_zero=True).minus(upper), elbow)

    @cached_property
    def hand(self) -> Vector:
        """From the last of the parallel axes to the point, with their summed angle zero."""
        after_turn = self.point.motions[len(self.linkage.to_axis(self.last)) + 1 :]
        return Vector(*map(tidied, times(self.facing, self.linkage.position(after_turn))[:2]))

    def named(self, link: Vector, row: int) -> Vector:
        """A link with a symbol for each coordinate that is a sum: f along the row's x, and g across it."""
        return Vector(
            *(self.sheet.constant(f"{stem}_{row + 1}", tidied(part)) for stem, part in zip("fg", link, strict=True))
        )

    @cached_property
    def summed_angle(self) -> Expr:
        """The signed sum of the θ about the parallel axes, by which the last of them has turned its link."""
        theta = self.sheet.arm.theta
        rows = [row for row in range(self.first, self.last + 1) if theta[row].free_symbols]
        return sum(self.linkage.sense(self.first, row) * theta[row] for row in rows)

    @cached_property
    def summed_symbol(self) -> Symbol:
        """Its name, such as θ₂₃₄."""
        cosine, _ = self.sheet.arm.cos_sin(self.summed_angle)
        return Symbol(f"θ{cosine.name[1:]}")

    @cached_property
    def facing(self) -> Matrix:
        """(3, 3) the right angles that are left of the rotation to the last parallel axis, without `summed_angle`."""
        motions = self.linkage.between(self.first, self.last)
        return self.linkage.rotation(
            [each for each in motions if not (isinstance(each, Turn) and each.angle.free_symbols)]
        )

    @cached_property
    def target_rotation(self) -> Matrix:
        """(3, 3) that of the table's last frame, as the plane's frame sees it."""
        return times(self._from_frame_0, self.sheet.rotation)

    @cached_property
    def fixed_rotation(self) -> Matrix:
        """(3, 3) that of the table's last frame with `summed_angle` zero, if no revolute joint follows the plane's."""
        later = self.linkage.between(self.last, self.linkage.count)[1:]
        return times(self.facing, self.linkage.rotation(later))

    @cached_property
    def target_turn(self) -> Matrix:
        """(3, 3) what is left of the target's rotation without `fixed_rotation`. It must be a turn about z."""
        return times(self.target_rotation, self.fixed_rotation.T)

    def hand_rotations(self) -> tuple[Matrix, Matrix]:
        """In the plane's frame: the rotation after the last joint, from the target; and that before it, from the arm.

        The second leaves out the summed angle.
        """
        linkage = self.linkage
        known = times(self.target_rotation, linkage.rotation(linkage.link(linkage.count)).T)
        return known, times(self.facing, linkage.rotation(linkage.between(self.last, linkage.count - 1)[1:]))

    def frame(self) -> marks.PlaneFrame:
        """For drawing: the plane passes through the point."""
        to_frame_0 = self._from_frame_0.T
        height = self.height() if self.layout.has_waist else self.known_height()
        origin = self._foot + times(to_frame_0, Matrix([*self._fixed_offset, height]))
        return marks.PlaneFrame(
            *(self.sheet.numbers(*vector) for vector in (origin, to_frame_0[:, 0], to_frame_0[:, 1]))
        )

    def line(self, name: str, start: Vector, end: Vector) -> marks.Distance:
        return marks.Distance(name, self.sheet.numbers(*start), self.sheet.numbers(*end))

    def angle(self, name: str, centre: Vector, start: Expr, sweep: Expr) -> marks.Angle:
        return marks.Angle(name, self.sheet.numbers(*centre), self.sheet.numbers(start, sweep))

    def coordinate_lines(self, point: Coordinates) -> tuple[marks.Distance, marks.Distance]:
        corner = Vector(point.first, sympy.S.Zero)
        return self.line(point.first.name, ORIGIN, corner), self.line(point.second.name, corner, point.vector)

    @cached_property
    def _seen(self) -> Matrix:
        return times(self._from_frame_0, self.point.position - self._foot)

    @cached_property
    def _fixed_offset(self) -> Vector:
        at_zero = {self.sheet.arm.variables[row]: 0 for row in self.layout.pair}
        return Vector(*(tidied(sympy.sympify(part.xreplace(at_zero))) for part in self._axis_offset[:2]))


def length_of(link: Vector) -> Expr:
    signed = link.only_coordinate
    if signed is None:
        return hypot(*link)
    return magnitude(-signed if signed.could_extract_minus_sign() else signed)
