"""The waist: the two θ₁ that turn the arm's plane onto the point, which lies a fixed distance beside that plane."""

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, times
from robokin_gui.formulas.inverse import marks
from robokin_gui.formulas.inverse.plane import ArmPlane
from robokin_gui.formulas.inverse.sheet import LENGTH_SLACK, Singular, atan2, hypot, larger, magnitude, sqrt
from robokin_gui.formulas.inverse.subproblems import Vector, angle_of_unit
from robokin_gui.formulas.transform import Translation
from robokin_gui.kinematics.method.tolerances import AT_EDGE, NEGLIGIBLE, POLISHABLE

_TITLE = "The waist faces either way"


def solve_waist(plane: ArmPlane, is_geometric: bool) -> None:
    """A step that defines θ₁."""
    sheet = plane.sheet
    linkage = plane.linkage
    point = plane.point
    theta = sheet.arm.theta[0]
    above = Vector(*_about_axis_1(plane, point.position - linkage.position(linkage.link(0)))[:2])
    offset = -plane.up * plane.height()  # along y₁ as the twist leaves it, to the left of the arm
    if is_geometric:
        sheet.step(_TITLE, f"Seen from above, the arm's plane is a line, and it must pass through the {point.name}.")
    else:
        cos, sin = linkage.cos_sin(0)
        # A modified table has not made the first twist yet in frame 1.
        row, sign = (2, 1) if sheet.arm.table.modified else (3, -plane.up)
        equation = (sign * Vector(cos, sin).cross(above), sign * offset)
        sheet.step(_TITLE, f"Row {row} of A₁⁻¹{point.letter} holds no joint but θ₁.", [equation])
    side = sheet.fork("waist", "shoulder")
    offset = sheet.constant("e", offset)
    if offset == 0:
        sheet.define_unless(_on_axis_cases(plane, above, side), {theta: above.scaled(side).direction})
    else:
        sense = -1 if offset.could_extract_minus_sign() else 1
        gap = hypot(*above) - magnitude(sense * offset)
        why = f"The root is imaginary: the {point.name} is nearer to axis 1 than the arm's plane is."
        sheet.fail_if((gap, -LENGTH_SLACK), why)
        remark = "The root is zero, so the two paths meet. This is the shoulder singularity."
        roots = (0, side * sqrt(above.dot(above) - offset**2))
        touching, usual = ({theta: above.direction - sense * atan2(sense * offset, root)} for root in roots)
        sheet.define_unless([Singular((gap, AT_EDGE / 10 * sheet.size), touching, remark)], usual)
    _draw_from_above(plane, above, offset)


def _on_axis_cases(plane: ArmPlane, above: Vector, side: Symbol) -> list[Singular]:
    """On axis 1 the point says nothing of the waist. The orientation may, if later joints cannot make up for θ₁."""
    sheet = plane.sheet
    theta = sheet.arm.theta[0]
    name = plane.point.name
    radius = hypot(*above)
    # Where the orientation can decide, it does so already a little off the axis, since it has more digits to give.
    if plane.layout.hand == "none" and sheet.takes_pose:
        axis = Vector(*_about_axis_1(plane, times(sheet.rotation, plane.fixed_rotation[2, :].T))[:2])
        formula = angle_of_unit(Vector(sympy.S.Zero, -plane.up), axis)
        remark = f"The {name} is on axis 1, so the orientation decides θ₁."
        return [Singular((radius, POLISHABLE * sheet.size), {theta: formula}, remark)]
    if plane.layout.hand in ("roll", "forearm roll"):
        count = plane.linkage.count
        last_link = plane.linkage.rotation(plane.linkage.link(count))
        approach = Vector(*_about_axis_1(plane, times(sheet.rotation, last_link[2, :].T))[:2])
        tilt = hypot(*approach)
        free = f"Axis {count} lies on axis 1, so θ₁ is free, and stays as it is. This is the shoulder singularity."
        decided = f"The {name} is on axis 1, so the approach vector decides θ₁."
        return [
            Singular((larger(radius / sheet.size, tilt), NEGLIGIBLE), {theta: sheet.present(0)}, free, is_free=True),
            Singular((radius, POLISHABLE * sheet.size * tilt), {theta: approach.scaled(side).direction}, decided),
        ]
    free = f"The {name} is on axis 1, so θ₁ is free, and stays as it is. This is the shoulder singularity."
    return [Singular((radius, NEGLIGIBLE * sheet.size), {theta: sheet.present(0)}, free, is_free=True)]


def _about_axis_1(plane: ArmPlane, vector: Matrix) -> Matrix:
    """A vector of frame 0, with z along axis 1. Only a modified table with a twist α₀ makes a difference."""
    return times(plane.linkage.rotation(plane.linkage.link(0)).T, vector)


def _draw_from_above(plane: ArmPlane, above: Vector, offset: Expr) -> None:
    """At the shoulder's level: the right triangle of axis 1, the offset, and the foot of the point's plumb line."""
    sheet = plane.sheet
    linkage = plane.linkage

    def level(point: Vector) -> marks.Numbers:
        return sheet.numbers(*linkage.position([*linkage.link(0), Translation((*point, sheet.arm.d[0]))]))

    centre = level(Vector(0, 0))
    corner = level(Vector(0, offset).turned(*linkage.cos_sin(0)))
    foot = level(above)
    position = sheet.numbers(*plane.point.position)
    facing = (marks.Plane(), marks.Joint(0))
    sheet.draw(*facing, marks.Point(plane.point.name, position), marks.Distance("", foot, position))
    sheet.draw(marks.Distance("", centre, foot))
    if offset != 0:
        (symbol,) = offset.free_symbols
        sheet.draw(marks.Distance(symbol.name, centre, corner), marks.Distance("", corner, foot))
    sheet.overview += facing
