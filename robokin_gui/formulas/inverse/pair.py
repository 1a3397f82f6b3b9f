"""The two joints that place a point in the arm's plane, by algebra: square and add, fork, and aim."""

import sympy

from robokin_gui.formulas.algebra import Expr, Symbol
from robokin_gui.formulas.inverse import marks
from robokin_gui.formulas.inverse.linkage import tidied
from robokin_gui.formulas.inverse.plane import ORIGIN, ArmPlane, Coordinates, length_of
from robokin_gui.formulas.inverse.sheet import LENGTH_SLACK, Singular, atan2, cos, larger, magnitude, sin, sqrt
from robokin_gui.formulas.inverse.subproblems import EDGE_REMARK, Harmonic, Vector, angle_of_unit, slide, turn_between
from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.method.tolerances import AT_EDGE, NEGLIGIBLE, PAST_EDGE

NEARLY_FOLDED = 1e-3  # lengths of a link: nearer to the shoulder, 1 + cos θ has fewer than ten digits left
FOLDED_REMARK = (
    "The arm is folded too far for its cosine to tell by how much. The links are equal, so the distance does."
)


def two_links(plane: ArmPlane, point: Coordinates) -> None:
    """Two revolute joints. The distance to the point depends on the elbow alone."""
    sheet = plane.sheet
    shoulder, elbow = plane.layout.pair
    sense = plane.linkage.sense(shoulder, elbow)
    cos_elbow, sin_elbow = plane.linkage.cos_sin(elbow)

    equations = point.equal_to(plane.reach())
    sheet.step("Square and add: only the elbow is left", _source(plane), equations)
    upper, fore = plane.links
    bent = fore.turned(cos_elbow, sense * sin_elbow)
    mixed = sympy.factor_terms(sympy.expand(2 * upper.dot(bent)))
    sheet.show(point.distance_squared, upper.dot(upper) + fore.dot(fore) + mixed)
    length = upper.only_coordinate or sheet.define(f"l_{shoulder + 1}", sqrt(upper.dot(upper)))
    along = upper.scaled(1 / length)
    A = sheet.constant("A", along.dot(fore))
    B = sheet.constant("B", sense * fore.cross(along))
    equation = Harmonic(sheet.arm.theta[elbow], cos_elbow, sin_elbow, A, B)
    equation.define_known(sheet, (point.distance_squared - length**2 - fore.dot(fore)) / (2 * length))
    fail_if_out_of_reach(plane, point)
    sheet.draw(*plane.coordinate_lines(point), plane.line("", ORIGIN, point.vector))
    sheet.overview += plane.coordinate_lines(point)

    sheet.step("The elbow bends either way", equations=equation.shown())
    side = sheet.fork("elbow", "elbow")
    cases = []
    if has_equal_links(plane):
        root = point.distance * sqrt(1 - point.distance_squared / (4 * length**2))
        root = root / length_of(fore) if 0 in (A, B) else root
        when = (point.distance, NEARLY_FOLDED * length_of(fore))
        cases.append(Singular(when, equation.solved(side, root), FOLDED_REMARK))
    equation.solve(sheet, side, cases)
    sheet.draw(link_triangle(plane, point), marks.Joint(elbow))

    aim(plane, point, upper.plus(bent), can_vanish=can_fold(plane))


def extending_link(plane: ArmPlane, point: Coordinates, is_geometric: bool = False) -> None:
    """A revolute joint and then a prismatic one. The distance to the point depends on the extension alone."""
    sheet = plane.sheet
    shoulder, boom = plane.layout.pair
    extension = sheet.arm.d[boom]
    reach = Vector(*map(tidied, plane.reach(at_zero=True)))
    direction = Vector(*(part.diff(extension) for part in reach))
    if is_geometric:
        note = f"The line of the prismatic joint is one side of a right triangle, which ends on axis {shoulder + 1}."
        sheet.step("Pythagoras: the arm extends either way", note)
    else:
        sheet.step("Square and add: the arm extends either way", _source(plane), point.equal_to(plane.reach()))
    side = sheet.fork("extension")
    along = tidied(direction.dot(reach))
    across = sheet.constant("b", tidied(direction.cross(reach)))
    rest = along - extension
    sheet.show(point.distance_squared, along**2 + across**2)
    cases = []
    if across != 0:
        gap = point.distance - length_of(Vector(across, 0))
        why = f"The root is imaginary: the point is nearer to axis {shoulder + 1} than the prismatic joint's line is."
        sheet.fail_if((gap, -LENGTH_SLACK), why)
        cases.append(Singular((gap, AT_EDGE / 10 * sheet.size), {extension: -rest}, EDGE_REMARK))
    sheet.define_unless(cases, {extension: side * sqrt(point.distance_squared - across**2) - rest})

    beside = _turned_by(Vector(-direction.y, direction.x).scaled(across), sheet.arm.theta[shoulder])
    corners = sheet.numbers(*ORIGIN), sheet.numbers(*beside), sheet.numbers(*point.vector)
    triangle = marks.Triangle(corners, (next((symbol.name for symbol in across.free_symbols), ""), ""))
    sheet.draw(*plane.coordinate_lines(point), triangle, marks.Joint(boom))
    sheet.overview += [*plane.coordinate_lines(point), *([triangle] if is_geometric else [])]
    aim(plane, point, reach, can_vanish=across == 0)


def link_on_a_rail(plane: ArmPlane, point: Coordinates) -> None:
    """A prismatic joint and then a revolute one. The distance across the rail depends on the angle alone."""
    sheet = plane.sheet
    rail, crank = plane.layout.pair
    travel = sheet.arm.d[rail]
    direction = Vector(*(tidied(part.diff(travel)) for part in plane.reach()))
    across = tidied(direction.cross(point.vector))
    cos_crank, sin_crank = plane.linkage.cos_sin(crank)

    sheet.step("Across the rail, only the angle counts", "", [(across, tidied(direction.cross(plane.reach())))])
    link = plane.reach(at_zero=True).minus(direction.scaled(travel))
    A = sheet.constant("A", tidied(direction.cross(link)))
    B = sheet.constant("B", tidied(direction.dot(link)))
    equation = Harmonic(sheet.arm.theta[crank], cos_crank, sin_crank, A, B)
    equation.define_known(sheet, across)
    longest = length_of(Vector(A, B)) + LENGTH_SLACK
    sheet.fail_if((longest, magnitude(across)), "The point is too far from the rail for the link to reach it.")
    sheet.draw(*plane.coordinate_lines(point))
    sheet.overview += plane.coordinate_lines(point)

    sheet.step("The link leans either way", equations=equation.shown())
    equation.solve(sheet, sheet.fork("lean"))
    sheet.draw(marks.Joint(crank))
    _slide_in_plane(plane, point, rail)


def two_slides(plane: ArmPlane, point: Coordinates) -> None:
    """Two prismatic joints at right angles. Each gives one coordinate."""
    for row in plane.layout.pair:
        _slide_in_plane(plane, point, row)
    plane.sheet.overview += plane.coordinate_lines(point)


def aim(plane: ArmPlane, point: Coordinates, reach: Vector, can_vanish: bool) -> None:
    """A step that turns the arm, whose shape is known by now, onto the point. `reach` is its end before the turn."""
    sheet = plane.sheet
    row = plane.first
    theta = sheet.arm.theta[row]
    cos_theta, sin_theta = plane.linkage.cos_sin(row)
    named = Vector(*(part if _is_short(part) else Symbol(f"k_{index}") for index, part in enumerate(reach, start=1)))
    sheet.step(
        f"Joint {row + 1} aims the arm",
        f"These are linear in {plain_name(cos_theta.name)} and {plain_name(sin_theta.name)}, so there is no fork.",
        point.equal_to(named.turned(cos_theta, sin_theta)),
    )
    sheet.define_unless((), {name: part for name, part in zip(named, reach, strict=True) if not _is_short(part)})
    usual = {theta: turn_between(named, point.vector)}
    if plane.layout.has_waist and named.only_coordinate is None:
        usual = {
            cos_theta: named.dot(point.vector) / point.distance_squared,
            sin_theta: named.cross(point.vector) / point.distance_squared,
            theta: atan2(sin_theta, cos_theta),
        }
    sheet.define_unless([on_first_axis(plane, point)] if can_vanish else [], usual)
    corner = _turned_by(Vector(named.x, 0), theta)
    names = [part.name if part in sympy.symbols("k_1 k_2") else "" for part in named]
    sheet.draw(marks.Joint(row), plane.line(names[0], ORIGIN, corner), plane.line(names[1], corner, point.vector))
    sheet.draw(plane.line("", ORIGIN, point.vector))


def on_first_axis(plane: ArmPlane, point: Coordinates) -> Singular:
    """With the point on the first of the parallel axes, that joint cannot move it."""
    sheet = plane.sheet
    theta = sheet.arm.theta[plane.first]
    name = plain_name(theta.name)
    when = (point.distance, NEGLIGIBLE * sheet.size)
    where = f"The point is on axis {plane.first + 1}"
    if plane.layout.hand == "forearm roll":
        known, unturned = plane.hand_rotations()
        summed = angle_of_unit(Vector(*unturned[:2, 2]), Vector(*known[:2, 2]))
    elif plane.layout.places_tool_point and sheet.takes_pose:
        summed = Vector(*plane.target_turn[:2, 0]).direction
    else:
        remark = f"{where}, so {name} is free, and stays as it is. This is a singularity."
        return Singular(when, {theta: sheet.present(plane.first)}, remark, is_free=True)
    formula = summed - (plane.summed_angle - theta)
    return Singular(when, {theta: formula}, f"{where}, so the orientation decides {name}.")


def fail_if_out_of_reach(plane: ArmPlane, point: Coordinates) -> None:
    first, second = map(length_of, plane.links)
    plane.sheet.fail_if((first + second + LENGTH_SLACK, point.distance), "No angle solves this: the point is too far.")
    if not can_fold(plane):
        nearest = magnitude(first - second)
        too_near = (point.distance, larger(nearest - LENGTH_SLACK, nearest / 2))  # however wide, it keeps off zero
        plane.sheet.fail_if(too_near, "No angle solves this: the point is too near.")


def can_fold(plane: ArmPlane) -> bool:
    """Whether the links are so nearly equal that a path can get as far as a point on the shoulder's axis."""
    return _link_difference(plane) <= PAST_EDGE


def has_equal_links(plane: ArmPlane) -> bool:
    return _link_difference(plane) < NEGLIGIBLE


def link_triangle(plane: ArmPlane, point: Coordinates, names: tuple[str, str] = ("", "")) -> marks.Triangle:
    """That of shoulder, elbow and point."""
    numbers = plane.sheet.numbers
    elbow = _turned_by(plane.links[0], plane.sheet.arm.theta[plane.first])
    return marks.Triangle((numbers(*ORIGIN), numbers(*elbow), numbers(*point.vector)), names)


def _link_difference(plane: ArmPlane) -> float:
    """In arm sizes."""
    first, second = map(length_of, plane.links)
    return abs(plane.sheet.value(first - second)) / plane.sheet.size


def _slide_in_plane(plane: ArmPlane, point: Coordinates, row: int) -> None:
    title = f"Joint {row + 1} makes up the distance along its axis"
    slide(plane.sheet, plane.sheet.arm.d[row], title, "", point.vector, plane.reach())
    plane.sheet.draw(marks.Joint(row), *plane.coordinate_lines(point))


def _source(plane: ArmPlane) -> str:
    """Where the two equations of the plane come from."""
    if plane.layout.heading is not None:
        return f"The first links must reach axis {plane.layout.heading + 1}."
    if not plane.layout.has_waist:
        return f"These are the two entries of {plane.point.letter} that lie in the arm's plane."
    return f"These are rows 1 and {3 if plane.sheet.arm.table.modified else 2} of A₁⁻¹{plane.point.letter}."


def _turned_by(vector: Vector, theta: Expr) -> Vector:
    return vector.turned(cos(theta), sin(theta))


def _is_short(expression: Expr) -> bool:
    return bool(expression.is_Atom or (-expression).is_Atom)
