"""The geometry of an arm whose look gives its links a shape: housings with caps, tubes, and tapered slabs."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.shaped_links import ShapedLink
from robokin_gui.kinematics.transforms import IDENTITY, Z, pose, rot_z, translation, unit
from robokin_gui.scene.arm.parts import Material, PartList, cap_paint, housing_paint
from robokin_gui.scene.arm.tools import add_tool
from robokin_gui.scene.render.sketch import around


def add_shaped_geometry(parts: PartList, robot: Robot, girth: float) -> None:
    """The moving parts. A `girth` below one gives a ghost's: thin tubes along the same lines."""
    links = robot.body.shaped_links
    last = links[-1]
    runs_along_axis = np.hypot(last.end[0], last.end[1]) < last.housing_radius
    along_axis = last.housing[1] if last.end[2] >= 0 else -last.housing[0]
    clearance = along_axis if runs_along_axis else last.housing_radius
    tool_length = add_tool(parts, robot, last.radii[1], clearance, girth)
    for axis, link in enumerate(links):
        frame = axis + 1
        is_prismatic = bool(robot.chain.axis_prismatic[axis])
        # A prismatic joint's housing stays behind on the link before.
        housing_frame, housing_pose = (axis, robot.chain.links[axis]) if is_prismatic else (frame, IDENTITY)
        neck = (link.start if is_prismatic else link.arrival * Z, link.start)
        ends = (link.start, link.end)
        if link is last and runs_along_axis:
            neck = (neck[0], _shortened(*neck, tool_length - np.linalg.norm(link.end - link.start)))
        if link is last:
            ends = (link.start, _shortened(*ends, tool_length))
        if girth < 1:
            radius = girth * min(float(robot.body.link_radii[frame]), link.neck_radius)
            hub = translation(z=sum(link.housing) / 2) @ np.diag([1.42 * radius, 1.42 * radius, 1.3 * radius, 1])
            parts.add("box" if is_prismatic else "cylinder", housing_frame, housing_pose @ hub, housing_paint(axis))
            for start, end in neck, ends:
                _add_tube(parts, frame, start, end, (radius, radius), (False, True))
            continue
        _add_housing(parts, link, housing_frame, housing_pose, axis, is_prismatic)
        if np.any(neck[0] != neck[1]):
            parts.span("cylinder", frame, *neck, link.neck_radius, Material.LINK)
        if link.thickness is None:
            _add_tube(parts, frame, *ends, link.radii, (not _is_in_housing(link, link.start[2]), link is not last))
        else:
            _add_slab(parts, frame, link, ends[1], link.thickness)


def _shortened(start: Array, end: Array, by: float) -> Array:
    """The end, moved back towards the start."""
    return np.asarray(end - unit(end - start) * np.clip(by, 0, np.linalg.norm(end - start)))


def _is_in_housing(link: ShapedLink, z: float) -> bool:
    """Whether a ball of the link's radius at `z` would be hidden."""
    radius = link.radii[0]
    return radius < link.housing_radius and link.housing[0] + radius <= z <= link.housing[1] - radius


def _add_housing(parts: PartList, link: ShapedLink, frame: int, place: Array, axis: int, is_prismatic: bool) -> None:
    lowest, highest = link.housing
    half = (highest - lowest) / 2
    radius = link.housing_radius

    def about_middle(width: float, half_length: float) -> Array:
        return np.asarray(place @ translation(z=lowest + half) @ np.diag([width, width, half_length, 1]))

    if is_prismatic:
        parts.add("box", frame, about_middle(radius, half), housing_paint(axis))
        return
    parts.add("cylinder", frame, about_middle(radius, half), housing_paint(axis))
    parts.add("cylinder", frame, about_middle(0.88 * radius, half + 0.16 * radius), cap_paint(axis))
    parts.add("cylinder", frame, about_middle(1.025 * radius, min(0.09 * radius, half / 2)), Material.RING)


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


def _add_slab(parts: PartList, frame: int, link: ShapedLink, end: Array, thickness: float) -> None:
    """A disc at each end, a box along each of their common tangents, and one between those."""
    place = pose(link.slab_axes, link.start)
    length = float(np.linalg.norm(end - link.start))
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
