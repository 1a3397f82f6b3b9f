"""The order of a closed form's steps. One order serves every arm, which leaves out the steps that it has no joints for.

The algebraic and the geometric method differ in how they argue for the waist and for the two links in the arm's plane.
"""

from collections.abc import Callable, Iterator

import numpy as np
import sympy

from robokin_gui.formulas.algebra import Matrix, times
from robokin_gui.formulas.inverse import hand, marks, pair
from robokin_gui.formulas.inverse.linkage import Linkage
from robokin_gui.formulas.inverse.plane import ArmPlane, Carried, Coordinates
from robokin_gui.formulas.inverse.record import ClosedForm
from robokin_gui.formulas.inverse.sheet import LENGTH_SLACK, Sheet, magnitude
from robokin_gui.formulas.inverse.subproblems import Vector, slide
from robokin_gui.formulas.inverse.triangle import solve_triangle
from robokin_gui.formulas.inverse.waist import solve_waist
from robokin_gui.formulas.transform import inverted
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.method.layout import Layout, layout_of, triangle_layout
from robokin_gui.kinematics.method.model import Misfit, Model
from robokin_gui.kinematics.transforms import IDENTITY

_ALGEBRAIC_PAIRS = {"RR": pair.two_links, "RP": pair.extending_link, "PR": pair.link_on_a_rail, "PP": pair.two_slides}


def algebraic(model: Model, takes_pose: bool) -> ClosedForm:
    return _derive(Sheet(model, takes_pose), layout_of(model), is_geometric=False)


def geometric(model: Model, takes_pose: bool) -> ClosedForm:
    return _derive(Sheet(model, takes_pose), triangle_layout(model), is_geometric=True)


DERIVATIONS: dict[str, Callable[[Model, bool], ClosedForm]] = {"algebraic": algebraic, "geometric": geometric}


def _derive(sheet: Sheet, layout: Layout, is_geometric: bool) -> ClosedForm:
    count = len(sheet.arm.table)
    if not (sheet.takes_pose or layout.places_tool_point):
        raise Misfit(f"these {count} joints need a full pose, since a position does not settle them all")
    sheet.step("Given", " ".join([*_target_sentences(sheet.arm.table, layout), "c₂ is cos θ₂, and s₂ is sin θ₂."]))
    point = _carried_point(sheet, layout)
    if layout.pair:
        _place_in_plane(ArmPlane(sheet, layout, point), is_geometric)
    else:
        for row in layout.slides:
            title = f"Joint {row + 1} makes up the distance along its axis"
            slide(sheet, sheet.arm.d[row], title, "", point.position, Linkage(sheet.arm).position(point.motions))
            sheet.draw(marks.Joint(row))
    if layout.hand == "spherical wrist":
        hand.spherical_wrist(sheet)
    elif layout.hand == "forearm roll":
        hand.forearm_roll(sheet, point.position)
    return sheet.finish(layout.places_tool_point)


def _target_sentences(table: DHTable, layout: Layout) -> Iterator[str]:
    """What T or p is, and why its numbers differ from the target's, if they do."""
    has_base = not np.allclose(table.base, IDENTITY)
    has_tool = not np.allclose(table.tool, IDENTITY)
    if layout.places_tool_point:
        yield "p is the tool's position in frame 0."
        if has_base:
            yield "So p = base⁻¹ · target."
        return
    yield f"T is frame {len(table)} in frame 0, with position p and rotation r."
    if has_base or has_tool:
        factors = ["base⁻¹"] * has_base + ["target"] + ["tool⁻¹"] * has_tool
        yield f"So T = {' · '.join(factors)}."


def _carried_point(sheet: Sheet, layout: Layout) -> Carried:
    """The point that the target fixes, and that the hand's joints do not move. It gets a step unless it is p."""
    linkage = Linkage(sheet.arm)
    count = linkage.count
    if layout.places_tool_point:
        return Carried("target", "p", sheet.position, linkage.to_axis(count) + linkage.tool_point())
    if layout.hand == "none":
        return Carried("point p", "p", sheet.position, linkage.to_axis(count))
    if layout.hand == "spherical wrist":
        note = "Axes 4, 5 and 6 meet in the point w, so only the first three joints move it."
        sheet.step("Find the wrist centre", note)
        return _point_on_axes(sheet, "wrist centre", range(3, 6))
    if layout.hand == "offset wrist":
        sheet.step("Find the wrist", "Axes 5 and 6 meet in the point w, so those two joints do not move it.")
        return _point_on_axes(sheet, "wrist", range(4, 6))
    roll = count - 1
    if not any(linkage.position(linkage.link(count))):
        return Carried("point p", "p", sheet.position, linkage.to_axis(roll) + linkage.shift(roll))
    sheet.step(f"Step back to axis {count}", f"The point w is on axis {count}, so that joint does not move it.")
    return _point_on_axes(sheet, "wrist", range(roll, count))


def _point_on_axes(sheet: Sheet, name: str, axes: range) -> Carried:
    """Define w, which lies on the last few axes, by going back to it from the table's last frame."""
    linkage = Linkage(sheet.arm)
    last_shift = linkage.shift(axes[-1]) if len(axes) > 1 else []
    back = linkage.position(inverted(last_shift + linkage.link(linkage.count)))
    formulas = sheet.position + times(sheet.rotation, back)
    position = Matrix([sheet.define(f"w_{axis}", formula) for axis, formula in zip("xyz", formulas, strict=True)])
    centre = marks.Point(name, sheet.numbers(*position))
    sheet.draw(centre, *(marks.Axis(row, centre.position) for row in axes))
    if symbols := [symbol.name for symbol in back.free_symbols]:
        length = symbols[0] if len(symbols) == 1 else ""
        sheet.draw(marks.Distance(length, centre.position, sheet.numbers(*sheet.position)))
    sheet.overview.append(centre)
    return Carried(name, "w", position, linkage.to_axis(axes[0]) + linkage.shift(axes[0]))


def _place_in_plane(plane: ArmPlane, is_geometric: bool) -> None:
    sheet = plane.sheet
    layout = plane.layout
    sheet.plane = plane.frame()
    if layout.has_waist:
        solve_waist(plane, is_geometric)
    else:
        _settle_height(plane)

    if layout.heading is None or plane.hand == (0, 0):
        point = _enter_plane(plane)
        if layout.heading is not None:
            hand.set_heading(plane)
    else:
        known = _enter_plane(plane).vector if layout.has_waist else plane.known
        hand.set_heading(plane)
        point = _step_back_to_axis(plane, known)

    if not is_geometric:
        _ALGEBRAIC_PAIRS[layout.pair_types](plane, point)
    elif layout.pair_types == "RR":
        solve_triangle(plane, point)
    else:
        pair.extending_link(plane, point, is_geometric)

    if layout.heading is not None:
        hand.make_up_heading(plane)


def _settle_height(plane: ArmPlane) -> None:
    """Without a waist, a prismatic joint lifts the plane to the point, or else the point must lie in it."""
    sheet = plane.sheet
    if not plane.layout.slides:
        gap = magnitude(plane.known_height() - plane.height())
        sheet.fail_if((LENGTH_SLACK, gap), "The target is off the arm's plane.")
        return
    (row,) = plane.layout.slides
    note = "No other joint moves the point along the parallel axes."
    slide(sheet, sheet.arm.d[row], f"Joint {row + 1} sets the height", note, [plane.known_height()], [plane.height()])
    sheet.draw(marks.Joint(row))


def _enter_plane(plane: ArmPlane) -> Coordinates:
    """A step that names the point's two coordinates in the plane, unless they are symbols already."""
    sheet = plane.sheet
    known = plane.known
    if known.x.is_Symbol and known.y.is_Symbol:
        return Coordinates(*known)
    if plane.layout.has_waist:
        sheet.step("Into the arm's plane", "From the shoulder, r runs along x₁ and z along axis 1.")
        point = Coordinates(sheet.define("r", known.x), sheet.define("z", plane.up * known.y), plane.up)
        sheet.draw(marks.Plane())
    else:
        sheet.step("Into the arm's plane")
        point = Coordinates(sheet.define("x", known.x), sheet.define("y", known.y))
    sheet.draw(*plane.coordinate_lines(point))
    return point


def _step_back_to_axis(plane: ArmPlane, known: Vector) -> Coordinates:
    """A step that goes back along the hand, whose direction is known, to the third axis of the plane."""
    sheet = plane.sheet
    number = plane.last + 1
    sheet.step(f"Step back to axis {number}")
    on_axis = known.minus(plane.hand.turned(*sheet.arm.cos_sin(plane.summed_angle)))
    first, second = sympy.symbols(f"r_{number} z_{number}" if plane.layout.has_waist else "x y")
    point = Coordinates(sheet.define(first, on_axis.x), sheet.define(second, plane.up * on_axis.y), plane.up)
    sheet.draw(*plane.coordinate_lines(point), plane.line("", point.vector, known))
    return point
