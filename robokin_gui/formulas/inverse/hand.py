"""The joints that orient the tool, from the rotation that the earlier joints leave to them."""

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, times
from robokin_gui.formulas.inverse import marks
from robokin_gui.formulas.inverse.linkage import Linkage, tidied
from robokin_gui.formulas.inverse.plane import ArmPlane, length_of
from robokin_gui.formulas.inverse.sheet import (
    ANGLE_SLACK,
    Sheet,
    Singular,
    acos,
    atan2,
    cos,
    hypot,
    larger,
    magnitude,
    one_digit,
    smaller,
    sqrt,
)
from robokin_gui.formulas.inverse.subproblems import Harmonic, Vector, angle_of_unit, turn_between
from robokin_gui.formulas.names import plain_name
from robokin_gui.formulas.transform import Turn
from robokin_gui.kinematics.ik.tolerances import ROUNDING
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE

_BEND_TITLE = "The wrist bends either way"
_M = Matrix(3, 3, lambda row, column: Symbol(f"m_{row + 1}{column + 1}"))  # the rotation of (A₁A₂A₃)⁻¹T


def spherical_wrist(sheet: Sheet) -> None:
    """Steps for θ₄, θ₅ and θ₆, which are Euler angles of the rotation that the first three joints leave."""
    linkage = Linkage(sheet.arm)
    theta = sheet.arm.theta
    known = _wrist_rotation(linkage)
    to_axis_6 = linkage.rotation(linkage.between(3, 5))
    unturned = linkage.rotation(linkage.between(3, 5)[1:])  # the same without θ₄

    sheet.step("What is left for the wrist", "A₄A₅A₆ must make the rotation M of (A₁A₂A₃)⁻¹T.")
    _define_m(sheet, known[:, 2].free_symbols | times(to_axis_6[:, 1].T, known[:, :2]).free_symbols)

    approach = Vector(*known[:2, 2])
    is_square = unturned[2, 2].is_Symbol or (-unturned[2, 2]).is_Symbol
    if is_square:
        note = "This is axis 6. Square and add to remove θ₄."
        _bend(sheet, note, known[:, 2], to_axis_6[:, 2])
    else:
        _oblique_bend(sheet, known[2, 2], unturned[2, 2])

    equations = zip(approach, to_axis_6[:2, 2], strict=True)
    sheet.step("Joint 4 turns the bend towards axis 6", "", equations)
    remark = "Axes 4 and 6 are in line, so θ₄ is free, and stays as it is. This is the wrist singularity."
    in_line = Singular((hypot(*approach), NEGLIGIBLE), {theta[3]: sheet.present(3)}, remark, is_free=True)
    sheet.define_unless([in_line], {theta[3]: turn_between(Vector(*unturned[:2, 2]), approach)})
    sheet.draw(marks.Joint(3))

    _last_roll(sheet, "Taking θ₄ and θ₅ off M leaves a turn about axis 6.", to_axis_6, known)


def forearm_roll(sheet: Sheet, on_axis: Matrix) -> None:
    """Steps for θ₄ of an arm that ends there. The first three joints have fixed its axis, perhaps wrongly."""
    known = _wrist_rotation(Linkage(sheet.arm))
    note = "A₄ must make the rotation M of (A₁A₂A₃)⁻¹T. δ is the angle between axis 4 and where the target needs it."
    sheet.step("Axis 4 must point as the target does", note)
    _define_m(sheet, known[:, 2].free_symbols | known[1, :2].free_symbols)
    tilt = sheet.define("δ", atan2(hypot(*known[:2, 2]), known[2, 2]))
    sheet.fail_if((ANGLE_SLACK, tilt), "Axis 4 points another way: on this path, four joints miss the orientation.")
    sheet.draw(marks.Plane(), marks.Axis(3, sheet.numbers(*on_axis)))
    _last_roll(sheet, "What is left of M is a turn about axis 4.", sympy.eye(3), known)


def _wrist_rotation(linkage: Linkage) -> Matrix:
    """(3, 3) in the entries of M: the rotation from before joint 4 to after the last joint."""
    # A modified table counts the twist α₃ to row 4, so it is still in M.
    twist = linkage.rotation(linkage.link(3) if linkage.arm.table.modified else [])
    return times(times(twist.T, _M), linkage.rotation(linkage.link(linkage.count)).T)


def _define_m(sheet: Sheet, needed: set[Symbol]) -> None:
    left = times(sheet.arm.transform(3, 0)[:3, :3], sheet.rotation)
    sheet.define_unless((), {entry: value for entry, value in zip(_M, left, strict=True) if entry in needed})


def set_heading(plane: ArmPlane) -> None:
    """Steps that find the summed angle of the joints in the plane, and the joints after them."""
    summed = plane.summed_symbol
    if summed != plane.summed_angle:
        plane.sheet.abbreviate(summed, *plane.sheet.arm.cos_sin(plane.summed_angle))
    {"none": _heading_alone, "roll": _heading_and_roll, "offset wrist": _offset_wrist}[plane.layout.hand](plane, summed)


def make_up_heading(plane: ArmPlane) -> None:
    """A step for the last joint in the plane, once the others are known. If there are no others, it is known too."""
    if plane.summed_symbol == plane.summed_angle:
        return
    theta = plane.sheet.arm.theta[plane.last]
    sense = plane.summed_angle.coeff(theta)
    plane.sheet.step(f"Joint {plane.last + 1} makes up the hand's direction")
    plane.sheet.define(theta, sense * (plane.summed_symbol - plane.summed_angle) + theta)
    plane.sheet.draw(marks.Joint(plane.last))


def _heading_alone(plane: ArmPlane, summed: Symbol) -> None:
    sheet = plane.sheet
    turn = plane.target_turn
    tilt = atan2(hypot(turn[0, 2], turn[1, 2]), turn[2, 2])
    if plane.layout.has_waist:
        note = "δ is the angle between axes 2 and 4, as the target has it. They are parallel, so it must be zero."
        sheet.step("The hand must lie in the arm's plane", note)
        why = "The hand leaves the arm's plane: with the waist this way, four joints cannot take the orientation."
        sheet.fail_if((ANGLE_SLACK, sheet.define("δ", tilt)), why)
        sheet.draw(marks.Plane())
    column = Vector(*turn[:2, 0])
    _heading_step(plane, summed, column, Vector(1, 0))
    if not plane.layout.has_waist:
        sheet.fail_if((ANGLE_SLACK, tilt), "The target is tilted out of the arm's plane.")
    sheet.define(summed, column.direction)


def _heading_and_roll(plane: ArmPlane, summed: Symbol) -> None:
    sheet = plane.sheet
    known, to_axis_5 = plane.hand_rotations()
    note = "The five joints leave this entry of A₁⁻¹T at zero."
    sheet.step("The approach must lie in the arm's plane", note)
    why = "The approach leaves the arm's plane: five joints cannot take this orientation."
    sheet.fail_if((ANGLE_SLACK, magnitude(sheet.define("n", known[2, 2]))), why)
    sheet.draw(marks.Plane())

    approach = Vector(*known[:2, 2])
    _heading_step(plane, summed, approach, Vector(*to_axis_5[:2, 2]))
    sheet.define(summed, angle_of_unit(Vector(*to_axis_5[:2, 2]), approach))
    _last_roll(sheet, "The row of A₁⁻¹T across the arm's plane holds no joint but θ₁ and θ₅.", to_axis_5, known)


def _offset_wrist(plane: ArmPlane, summed: Symbol) -> None:
    sheet = plane.sheet
    known, to_axis_6 = plane.hand_rotations()
    note = (
        "The row of A₁⁻¹T across the arm's plane is free of the three parallel joints. Squaring and adding its first "
        "two entries removes θ₆."
    )
    side = _bend(sheet, note, known[2, :], times(to_axis_6, plane.linkage.rotation(plane.linkage.turn(5)))[2, :])

    approach = Vector(*known[:2, 2])
    unturned = Vector(*to_axis_6[:2, 2])
    _heading_step(plane, summed, approach, unturned)
    sheet.define_unless([_parallel_wrist(plane, summed, side)], {summed: turn_between(unturned, approach)})

    turn = plane.linkage.rotation([Turn(plane.summed_angle)])
    _last_roll(sheet, "Axis 5 is known by now, and lies across axis 6.", times(turn, to_axis_6), known)


def _parallel_wrist(plane: ArmPlane, summed: Symbol, side: Symbol) -> Singular:
    """With axis 6 parallel to the three, their sum is free, as far as the first two links can still reach axis 4."""
    sheet = plane.sheet
    name = plain_name(summed.name)
    present = plane.summed_angle.xreplace({sheet.arm.theta[row]: sheet.present(row) for row in (1, 2, 3)})
    when = (magnitude(plane.linkage.cos_sin(4)[1]), NEGLIGIBLE)
    remark = (
        f"Axis 6 is parallel to axes 2, 3 and 4, so {name} is free as far as the arm reaches. One path keeps it as "
        "near as it can to its present value, and the other mirrors that. This is the wrist singularity."
    )
    if plane.hand == (0, 0):
        remark = f"Axes 4 and 6 are in line, so {name} is free, and stays as it is. This is the wrist singularity."
        return Singular(when, {summed: present}, remark, is_free=True)
    # In the triangle of shoulder, axis 4 and wrist, the angle at the wrist must leave the far side within reach.
    bearing, widest, narrowest, cosine = sympy.symbols("β_w c_far c_near c_w")
    point = Vector(Symbol("r"), plane.up * Symbol("z"))
    first, second = map(length_of, plane.links)
    squares = point.dot(point) + plane.hand.dot(plane.hand)
    divisor = larger(2 * length_of(plane.hand) * hypot(*point), one_digit(ROUNDING * sheet.size**2))
    formulas = {
        bearing: point.direction - plane.hand.direction,
        widest: (squares - (first + second) ** 2) / divisor,
        narrowest: (squares - (first - second) ** 2) / divisor,
        cosine: larger(widest, smaller(narrowest, cos(present - bearing))),
        summed: bearing + side * acos(larger(-1, smaller(1, cosine))),
    }
    return Singular(when, formulas, remark, is_free=True)


def _heading_step(plane: ArmPlane, summed: Symbol, known: Vector, unturned: Vector) -> None:
    """Begin the step whose equations say that the summed angle turns one vector of the plane onto another."""
    sheet = plane.sheet
    matched = "A₁⁻¹T" if plane.layout.has_waist else "T"
    equations = list(zip(known, unturned.turned(*sheet.arm.cos_sin(plane.summed_angle)), strict=True))
    if summed != plane.summed_angle:
        equations.insert(0, (summed, plane.summed_angle))
    note = f"Turns about parallel axes add up, and two entries of the rotation of {matched} give their sum."
    sheet.step("The hand's direction in the plane", note, equations)
    sheet.draw(plane.angle(summed.name, plane.known, 0, summed))


def _bend(sheet: Sheet, note: str, known: Matrix, entries: Matrix) -> Symbol:
    """A step for θ₅ from a row or a column that ends in ±c₅. Its other entries give s₅, with all of its digits."""
    cos_5, sin_5 = Linkage(sheet.arm).cos_sin(4)
    sheet.step(_BEND_TITLE, note, zip(known, entries, strict=True))
    side = sheet.fork("wrist", "wrist")
    sheet.define(cos_5, known[2] * (entries[2] / cos_5))
    sheet.define(sin_5, side * sqrt(known[0] ** 2 + known[1] ** 2))
    sheet.define(sheet.arm.theta[4], atan2(sin_5, cos_5))
    sheet.draw(marks.Joint(4))
    return side


def _oblique_bend(sheet: Sheet, known: Expr, entry: Expr) -> None:
    """The same for a wrist whose twists are no right angles, and which therefore cannot point everywhere."""
    cos_5, sin_5 = Linkage(sheet.arm).cos_sin(4)
    entry = sympy.expand(entry)
    sheet.step("The angle between axes 4 and 6", "This entry of M holds no joint but θ₅.", [(known, tidied(entry))])
    equation = Harmonic(sheet.arm.theta[4], cos_5, sin_5, entry.coeff(cos_5), sympy.S.Zero)
    equation.define_known(sheet, known - entry.coeff(cos_5, 0))
    sheet.fail_if((1 + ANGLE_SLACK, magnitude(cos_5)), "No angle has this cosine: the wrist cannot bend that way.")
    sheet.step(_BEND_TITLE)
    equation.solve(sheet, sheet.fork("wrist", "wrist"))
    sheet.draw(marks.Joint(4))


def _last_roll(sheet: Sheet, note: str, before: Matrix, known: Matrix) -> None:
    """A step for the last θ, from the rotations before and after that joint. It holds at a singularity too."""
    row = len(sheet.arm.table) - 1
    sine, cosine = times(before[:, 1].T, known[:, :2])
    cos_last, sin_last = Linkage(sheet.arm).cos_sin(row)
    sheet.step(f"Joint {row + 1} rolls the tool", note)
    sheet.define_unless((), {sin_last: sine, cos_last: cosine, sheet.arm.theta[row]: atan2(sin_last, cos_last)})
    sheet.draw(marks.Joint(row))
