"""Two revolute joints by geometry: the law of cosines, twice, in the triangle of shoulder, elbow and point."""

from typing import NamedTuple

import numpy as np
import sympy

from robokin_gui.formulas.algebra import Expr, Symbol
from robokin_gui.formulas.inverse import marks, pair
from robokin_gui.formulas.inverse.plane import ORIGIN, ArmPlane, Coordinates
from robokin_gui.formulas.inverse.sheet import Sheet, Singular, acos, cos, sin, sqrt
from robokin_gui.formulas.inverse.subproblems import Vector
from robokin_gui.kinematics.method.tolerances import AT_EDGE

_FLAT_REMARK = "The triangle is flat, so the two paths meet."


class _Side(NamedTuple):
    """A link as a side of the triangle."""

    length: Symbol
    lean: Expr  # the angle from its row's x axis to it


def solve_triangle(plane: ArmPlane, point: Coordinates) -> None:
    sheet = plane.sheet
    shoulder, elbow = plane.layout.pair
    theta = sheet.arm.theta
    gamma, psi, cos_gamma, cos_psi = sympy.symbols("γ ψ c_γ c_ψ")

    sheet.step("The sides of the triangle")
    upper, fore = (_side(sheet, link, row) for link, row in zip(plane.links, plane.layout.pair, strict=True))
    distance = sheet.define("D" if plane.layout.has_waist else "r", sqrt(point.distance_squared))
    beta = sheet.define("β", point.vector.direction)
    triangle = pair.link_triangle(plane, point, (upper.length.name, fore.length.name))
    third_side = plane.line(distance.name, ORIGIN, point.vector)
    bearing = plane.angle("β", ORIGIN, 0, beta)
    circles = [
        marks.Circle(sheet.numbers(*centre), sheet.numbers(side.length))
        for centre, side in ((ORIGIN, upper), (point.vector, fore))
    ]
    sheet.draw(*circles, third_side, bearing)

    squares = upper.length**2 + fore.length**2
    law = (distance**2, squares + 2 * upper.length * fore.length * cos_gamma)
    sheet.step("Law of cosines at the elbow", "The forearm bends from the line of the upper arm by γ.", [law])
    sheet.define(cos_gamma, (distance**2 - squares) / (2 * upper.length * fore.length))
    pair.fail_if_out_of_reach(plane, point)
    cases = _flat_cases(gamma, cos_gamma, _FLAT_REMARK)
    if pair.has_equal_links(plane):
        when = (distance, pair.NEARLY_FOLDED * upper.length)
        cases.insert(0, Singular(when, {gamma: 2 * acos(distance / (2 * upper.length))}, pair.FOLDED_REMARK))
    sheet.define_unless(cases, {gamma: acos(cos_gamma)})
    side = Symbol("±_elbow")
    heading = theta[shoulder] + upper.lean
    bend = plane.angle("γ", Vector(cos(heading), sin(heading)).scaled(upper.length), heading, side * gamma)
    sheet.draw(*circles, triangle, third_side, bend)

    law = (fore.length**2, distance**2 + upper.length**2 - 2 * upper.length * distance * cos_psi)
    sheet.step("Law of cosines at the shoulder", equations=[law])
    on_axis = [pair.on_first_axis(plane, point)] if pair.can_fold(plane) else []
    remark = "The third side has no length, so there is no triangle. ψ is given its limit."
    sheet.define_unless(
        [Singular(case.when, {cos_psi: 0}, remark) for case in on_axis],
        {cos_psi: (distance**2 + upper.length**2 - fore.length**2) / (2 * upper.length * distance)},
    )
    sheet.define_unless(_flat_cases(psi, cos_psi, _FLAT_REMARK), {psi: acos(cos_psi)})
    spread = plane.angle("ψ", ORIGIN, beta, -side * psi)
    sheet.draw(triangle, third_side, spread)

    sheet.step("The elbow lies on either side")
    sheet.fork("elbow", "elbow")
    sheet.define(theta[elbow], plane.linkage.sense(shoulder, elbow) * (side * gamma + upper.lean - fore.lean))
    sheet.define_unless(on_axis, {theta[shoulder]: beta - side * psi - upper.lean})
    sheet.draw(triangle, third_side, bearing, spread, marks.Joint(shoulder), marks.Joint(elbow))
    sheet.overview += [*([] if plane.layout.has_waist else circles), triangle, third_side, bearing, spread, bend]


def _side(sheet: Sheet, link: Vector, row: int) -> _Side:
    """A link that is not its row's a, or that is a negative one, gets a length l, and perhaps an angle δ."""
    name = f"l_{row + 1}"
    signed = link.only_coordinate
    if signed is None:
        return _Side(sheet.define(name, sqrt(link.dot(link))), sheet.define(f"δ_{row + 1}", link.direction))
    length = signed if sheet.value(signed) > 0 else -signed
    right_angles = round(sheet.value(link.direction) / (np.pi / 2))
    lean = sympy.pi * (2 if right_angles == -2 else right_angles) / 2
    return _Side(length if length.is_Symbol else sheet.define(name, length), lean)


def _flat_cases(angle: Symbol, cosine: Symbol, remark: str) -> list[Singular]:
    return [
        Singular((1 - cosine, AT_EDGE / 2), {angle: 0}, remark),
        Singular((1 + cosine, AT_EDGE / 2), {angle: sympy.pi}, remark),
    ]
