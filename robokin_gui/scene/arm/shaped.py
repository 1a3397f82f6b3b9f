"""The geometry of an arm whose look gives its links a shape: housings with caps, tubes, and tapered slabs."""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.shaped_links import ShapedLink
from robokin_gui.kinematics.transforms import Z, pose, rot_z, translation, unit
from robokin_gui.scene.arm.parts import Material, PartList, cap_paint, housing_paint
from robokin_gui.scene.arm.tools import add_tool
from robokin_gui.scene.render.sketch import around


def add_shaped_geometry(parts: PartList, robot: Robot, girth: float) -> None:
    """The moving parts. A `girth` below one gives a ghost's: thin tubes along the same lines."""
    *links, last = robot.body.shaped_links
    tool_length = add_tool(parts, robot, last.radii[1], _tool_clearance(last), girth)
    for axis, link in enumerate([*links, _without_tool(last, tool_length)]):
        if girth < 1:
            _add_ghost_link(parts, robot, axis, link, girth)
        else:
            _add_housing(parts, robot.chain, axis, link)
            _add_link(parts, robot.chain, axis, link)


def _runs_along_axis(link: ShapedLink) -> bool:
    return bool(np.hypot(link.end[0], link.end[1]) < link.housing_radius)


def _tool_clearance(last: ShapedLink) -> float:
    """How far the last housing reaches from its origin towards the tool."""
    if not _runs_along_axis(last):
        return last.housing_radius
    return last.housing[1] if last.end[2] >= 0 else -last.housing[0]


def _without_tool(last: ShapedLink, tool_length: float) -> ShapedLink:
    """The last link, ending where the tool begins. If that takes all of it, the rest comes off its neck."""
    rest = tool_length - float(np.linalg.norm(last.end - last.start))
    if rest > 0 and _runs_along_axis(last):
        start = _shortened(last.arrival * Z, last.start, rest)
        return replace(last, start=start, end=start)
    return replace(last, end=_shortened(last.start, last.end, tool_length))


def _shortened(start: Array, end: Array, by: float) -> Array:
    """The end, moved back towards the start."""
    return np.asarray(end - unit(end - start) * min(by, float(np.linalg.norm(end - start))))


def _add_housing(parts: PartList, chain: Chain, axis: int, link: ShapedLink) -> None:
    radius = link.housing_radius
    half = (link.housing[1] - link.housing[0]) / 2
    _add_hub(parts, chain, axis, link, (radius, half), housing_paint(axis))
    if not chain.axis_prismatic[axis]:
        _add_hub(parts, chain, axis, link, (0.88 * radius, half + 0.16 * radius), cap_paint(axis))
        _add_hub(parts, chain, axis, link, (1.025 * radius, min(0.09 * radius, half / 2)), Material.RING)


def _add_hub(parts: PartList, chain: Chain, axis: int, link: ShapedLink, size: tuple[float, float], paint: int) -> None:
    """A cylinder in the middle of the housing, or a prismatic joint's box, which stays behind on the link before."""
    radius, half_length = size
    hub = translation(z=sum(link.housing) / 2) @ np.diag([radius, radius, half_length, 1])
    if chain.axis_prismatic[axis]:
        parts.add("box", axis, chain.links[axis] @ hub, paint)
    else:
        parts.add("cylinder", axis + 1, hub, paint)


def _add_link(parts: PartList, chain: Chain, axis: int, link: ShapedLink) -> None:
    frame = axis + 1
    if link.arrival != link.start[2] and not chain.axis_prismatic[axis]:
        parts.span("cylinder", frame, link.arrival * Z, link.start, link.neck_radius, Material.LINK)
    if link.thickness is None:
        rounded = (not _starts_in_housing(link), frame < chain.axis_count)
        _add_tube(parts, frame, link.start, link.end, link.radii, rounded)
    else:
        _add_slab(parts, frame, link, link.thickness)


def _add_ghost_link(parts: PartList, robot: Robot, axis: int, link: ShapedLink, girth: float) -> None:
    frame = axis + 1
    radius = girth * min(float(robot.body.link_radii[frame]), link.neck_radius)
    _add_hub(parts, robot.chain, axis, link, (1.42 * radius, 1.3 * radius), housing_paint(axis))
    if not robot.chain.axis_prismatic[axis]:
        _add_tube(parts, frame, link.arrival * Z, link.start, (radius, radius), (False, True))
    _add_tube(parts, frame, link.start, link.end, (radius, radius), (False, True))


def _starts_in_housing(link: ShapedLink) -> bool:
    """Whether a ball at the link's start would be hidden."""
    radius = link.radii[0]
    lowest, highest = link.housing
    return radius < link.housing_radius and bool(lowest + radius <= link.start[2] <= highest - radius)


def _add_tube(
    parts: PartList, frame: int, start: Array, end: Array, radii: tuple[float, float], rounded: tuple[bool, bool]
) -> None:
    """A tapered tube flares towards its thicker end: there a cone stands out of the thinner cylinder."""
    if np.linalg.norm(end - start) < 1e-6 * radii[0]:
        return
    parts.span("cylinder", frame, start, end, min(radii), Material.LINK)
    if radii[0] != radii[1]:
        thick, thin = (start, end) if radii[0] > radii[1] else (end, start)
        parts.span("cone", frame, thick, thin, max(radii), Material.LINK)
    for point, radius, is_rounded in zip((start, end), radii, rounded, strict=True):
        if is_rounded:
            parts.add("ball", frame, around(point, radius), Material.LINK)


def _add_slab(parts: PartList, frame: int, link: ShapedLink, thickness: float) -> None:
    """A disc at each end, a box along each of their common tangents, and one between those."""
    place = pose(link.slab_axes, link.start)
    length = float(np.linalg.norm(link.end - link.start))
    first, second = link.radii
    slimmer = min(link.radii)
    half_thickness = thickness / 2
    for x, radius in (0, first), (length, second):
        disc = translation(x) @ np.diag([radius, radius, half_thickness, 1])
        parts.add("cylinder", frame, place @ disc, Material.LINK)
    if length <= abs(first - second):  # one disc holds the other
        return
    core = translation(length / 2) @ np.diag([length / 2, slimmer, half_thickness, 1])
    parts.add("box", frame, place @ core, Material.LINK)
    if first == second:
        return
    slope = np.arcsin((first - second) / length)
    tangent = length * np.cos(slope)
    for side in 1, -1:
        middle = rot_z(-side * slope) @ translation(tangent / 2, side * (first - slimmer))
        parts.add("box", frame, place @ middle @ np.diag([tangent / 2, slimmer, half_thickness, 1]), Material.LINK)
