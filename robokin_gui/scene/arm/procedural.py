"""Procedural geometry for any serial arm without meshes: pedestal, housings, links and tool."""

import math

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import Z, frame_along, invert, pose, transform_points, unit
from robokin_gui.scene.arm.parts import Material, PartList, housing_paint
from robokin_gui.scene.render.sketch import around


def add_procedural_geometry(parts: PartList, robot: Robot, girth: float) -> None:
    """The moving parts. A `girth` below one gives a slimmer, simpler arm."""
    _add_housings(parts, robot, girth)
    _add_links(parts, robot, girth, tool_length=_add_tool(parts, robot, girth))


def add_pedestal(parts: PartList, robot: Robot) -> None:
    foot = robot.body.foot
    top = robot.chain.links[0, :3, 3]
    radius = robot.body.link_radii[0]
    plate = foot + 0.4 * radius * Z
    parts.span("cylinder", 0, foot, plate, 2.8 * radius, Material.HOUSING)
    parts.span("cylinder", 0, plate, plate + 0.3 * radius * Z, 2.0 * radius, Material.TRIM)
    if top[2] > plate[2]:
        parts.span("cylinder", 0, plate, top, 1.2 * radius, Material.TRIM)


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
            parts.span("cylinder", axis + 1, middle - 1.16 * half, middle + 1.16 * half, 0.6 * width, Material.TRIM)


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


def _add_tool(parts: PartList, robot: Robot, girth: float) -> float:
    """Add the tool so that it ends at the tool point. Returns how much of the last link it replaces."""
    last = robot.chain.links[-1]
    frame = robot.chain.axis_count + 1
    radius = float(robot.body.link_radii[-1])
    reach = float(np.linalg.norm(last[:3, 3]))
    approach = _last_direction(last) if reach > 1e-9 * robot.chain.size else Z
    mount = pose(frame_along(approach))
    if reach < 3 * radius:  # no room before the tool point, so the tool sticks out beyond the last housing
        mount[:3, 3] = approach * (3.9 * radius - reach)
    if robot.look.tool == "torch":
        length = max(0.55 * reach, 2.4 * radius)
        back, neck, nozzle, tip = transform_points(mount, np.outer([-length, -0.62 * length, -0.25 * length, 0], Z))
        parts.span("cylinder", frame, back, neck, 1.15 * radius * girth, Material.HOUSING)
        parts.span("cylinder", frame, neck, nozzle, 0.6 * radius * girth, Material.TRIM)
        parts.span("cone", frame, nozzle, tip, 0.75 * radius * girth, Material.HOUSING)
        return length
    length = 2.4 * radius
    palm = ((0, 0, -0.82), (0.44, 0.62, 0.2), Material.HOUSING)
    fingers = (((0, side, -0.27), (0.24, 0.1, 0.45), Material.TRIM) for side in (0.44, -0.44))
    for centre, half, material in (palm, *fingers):
        box = pose(np.diag(half) * length * (0.4 + 0.6 * girth), np.multiply(centre, length))
        parts.add("box", frame, mount @ box, material)
    return length


def _last_direction(last: Array) -> Array:
    """The direction, in the tool frame, in which the last link arrives at the tool point."""
    across = last[:3, 3] * (1, 1, 0)
    arriving = across if np.linalg.norm(across) > 1e-6 * np.linalg.norm(last[:3, 3]) else last[:3, 3]
    return unit(last[:3, :3].T @ arriving)
