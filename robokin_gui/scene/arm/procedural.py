"""Procedural geometry for any serial arm without meshes: the pedestal, and plain housings and tubes."""

import math

import numpy as np

from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import Z, invert, transform_points, unit
from robokin_gui.scene.arm.parts import Material, PartList, cap_paint, housing_paint
from robokin_gui.scene.arm.tools import add_tool
from robokin_gui.scene.render.sketch import around


def add_procedural_geometry(parts: PartList, robot: Robot, girth: float) -> None:
    """The moving parts. A `girth` below one gives a slimmer, simpler arm."""
    _add_housings(parts, robot, girth)
    radius = float(robot.body.link_radii[-1])
    tool_length = add_tool(parts, robot, radius, 1.5 * radius, girth)
    _add_links(parts, robot, girth, tool_length)


def add_pedestal(parts: PartList, robot: Robot) -> None:
    foot = robot.body.foot
    # It reaches up to the first housing.
    height = robot.body.shaped_links[0].housing[0] if robot.look.has_shaped_links else 0.0
    top = transform_points(robot.chain.links[0], height * Z)
    radius = robot.look.base_radius or 1.2 * robot.body.link_radii[0]
    rim = min(radius, 1.2 * robot.body.link_radii[0])  # a stout pedestal needs no wider rim than a slim one
    plate = foot + 0.33 * rim * Z
    parts.span("cylinder", 0, foot, plate, radius + 1.33 * rim, Material.TOOL)
    parts.span("cylinder", 0, plate, plate + 0.25 * rim * Z, radius + 0.67 * rim, Material.BASE)
    if top[2] > plate[2]:
        parts.span("cylinder", 0, plate, top, radius, Material.BASE)


def _add_housings(parts: PartList, robot: Robot, girth: float) -> None:
    for axis, prismatic in enumerate(robot.chain.axis_prismatic):
        radius = girth * robot.body.link_radii[axis + 1]
        paint = housing_paint(axis)
        if prismatic:
            parts.add("box", axis, robot.chain.links[axis] * (1.3 * radius, 1.3 * radius, 2.0 * radius, 1), paint)
            continue
        middle = _housing_offset(robot, axis) * Z
        half = 1.3 * radius * Z
        # Each is a hair slimmer than the last, so that housings at one point never share a surface.
        width = (1.42 - 0.004 * axis) * radius
        parts.span("cylinder", axis + 1, middle - half, middle + half, width, paint)
        if girth == 1:
            parts.span("cylinder", axis + 1, middle - 1.16 * half, middle + 1.16 * half, 0.6 * width, cap_paint(axis))


def _housing_offset(robot: Robot, axis: int) -> float:
    """Where along its axis a housing sits: moved aside from a neighbour at the same point, if a link lies there."""
    links = robot.chain.links
    radius = float(robot.body.link_radii[axis + 1])
    # The neighbouring joints, in this one's frame
    before = invert(links[axis])[:3, 3]
    after = links[axis + 1, :3, 3]
    meets_previous = np.linalg.norm(before) < 1.5 * radius
    meets_next = np.linalg.norm(after) < 1.5 * radius
    if axis == 0:
        if meets_next:
            return -2.8 * radius
        starts_on_floor = not robot.look.pedestal and links[0, 2, 3] < radius
        rises = links[0, 2, 2] * after[2] > 3 * radius
        return math.copysign(2.2 * radius, after[2]) if starts_on_floor and rises else 0.0  # clear of the plate
    if meets_next and axis + 1 < robot.chain.axis_count and abs(before[2]) > 4 * radius:
        return math.copysign(2.9 * radius, before[2])
    if meets_previous and abs(after[2]) > 5 * radius:
        return math.copysign(2.7 * radius, after[2])
    return 0.0


def _add_links(parts: PartList, robot: Robot, girth: float, tool_length: float) -> None:
    capsules = robot.body.listed()
    for capsule in capsules:
        start_frame, frame = capsule.end_frames
        start, end = capsule.ends
        radius = girth * capsule.radius
        is_rigid = start_frame == frame  # a prismatic joint's rod changes its length, so it is drawn for each posture
        if is_rigid and capsule is capsules[-1] and frame == robot.chain.axis_count:
            end = end - unit(end - start) * min(tool_length, float(np.linalg.norm(end - start)))
        else:
            parts.add("ball", frame, around(end, radius), Material.LINK)
        if is_rigid:
            parts.span("cylinder", frame, start, end, radius, Material.LINK)
