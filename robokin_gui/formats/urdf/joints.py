"""A URDF's <link>s and <joint>s, as a `Tree`. The defaults are those of urdfdom, which defines the format."""

import numpy as np

from robokin_gui.formats.description.tree import ONE_AXIS_KINDS, Joint, Link, Mimic, Tree, connect
from robokin_gui.formats.urdf.markup import Element
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, from_quaternion, from_rpy, pose, unit

NO_LIMIT = 1e16  # URDF cannot say "none" for a prismatic joint or for one side, so writers put this

_WIDEST = 1e12  # a limit beyond this stands for none
_KINDS = (*ONE_AXIS_KINDS, "fixed", "floating", "planar")
_ATTRIBUTES = {
    "origin": ("xyz", "rpy", "quat_xyzw"),
    "axis": ("xyz",),
    "mimic": ("joint", "multiplier", "offset"),
    "limit": ("lower", "upper", "effort", "velocity", "acceleration", "deceleration", "jerk"),
}

_AXIS_SCALED = "The axis of {} was scaled to length one."
_LIKE_DEGREES = "The limits of {} look like degrees, but were read as radians, as URDF has them."
_UNKNOWN_ATTRIBUTES = "Attributes that URDF does not have were ignored: {:.300}."


def read_tree(robot: Element) -> Tree:
    elements = _by_name(robot, "link")
    if not elements:
        robot.fail("the robot has no links")
    links = {name: Link(name, element.place, bool(element.children)) for name, element in elements.items()}
    return connect(links, map(_read_joint, _by_name(robot, "joint").values()))


def read_origin(parent: Element) -> Array:
    """(4, 4) the pose in an element's <origin>, or the identity if it has none."""
    origin = parent.first("origin")
    if origin is None:
        return IDENTITY
    return pose(_read_rotation(origin), origin.numbers("xyz", 3, "0 0 0"))


def _read_rotation(origin: Element) -> Array:
    if "quat_xyzw" not in origin.attributes:  # which came with URDF 1.1
        return from_rpy(*origin.numbers("rpy", 3, "0 0 0"))
    if "rpy" in origin.attributes:
        origin.fail("<origin> has both rpy and quat_xyzw; keep one")
    x, y, z, w = origin.numbers("quat_xyzw", 4)
    if max(map(abs, (x, y, z, w))) < 1e-6:
        origin.fail("<origin quat_xyzw> has zero length")
    return from_quaternion((w, x, y, z))


def _by_name(robot: Element, tag: str) -> dict[str, Element]:
    elements: dict[str, Element] = {}
    for element in robot.all(tag):
        if elements.setdefault(element.text("name"), element) is not element:
            element.fail(f"there are two {tag}s of this name")
    return elements


def _read_joint(element: Element) -> Joint:
    name = element.text("name")
    kind = element.text("type")
    if kind not in _KINDS:
        element.fail(f"the type {kind!r:.40} is not one of {', '.join(_KINDS)}")
    axis = element.first("axis") if kind in ONE_AXIS_KINDS else None
    mimic = element.first("mimic") if kind in ONE_AXIS_KINDS else None
    direction = np.array(axis.numbers("xyz", 3, "1 0 0") if axis else (1.0, 0.0, 0.0))
    limits = _read_limits(element.first("limit")) if kind in ("revolute", "prismatic") else None

    remarks = []
    if abs(np.linalg.norm(direction) - 1) > 1e-3:
        remarks.append((_AXIS_SCALED, name))
    if kind == "revolute" and limits and not mimic and any(map(_looks_like_degrees, limits)):
        remarks.append((_LIKE_DEGREES, name))
    remarks += [(_UNKNOWN_ATTRIBUTES, f"{key:.40} in {name}") for key in _unknown_attributes(element)]
    return Joint(
        name=name,
        kind=kind,
        parent=element["parent"].text("link"),
        child=element["child"].text("link"),
        origin=read_origin(element),
        axis=unit(direction / (np.abs(direction).max() or 1)),
        place=element.place,
        limits=limits,
        mimic=_read_mimic(mimic) if mimic else None,
        remarks=tuple(remarks),
    )


def _read_mimic(mimic: Element) -> Mimic:
    return Mimic(mimic.text("joint"), mimic.number("multiplier", "1"), mimic.number("offset", "0"))


def _read_limits(limit: Element | None) -> tuple[float, float] | None:
    if limit is None or not {"lower", "upper"} & limit.attributes.keys():
        return None
    lower = limit.number("lower", "0", largest=np.inf)
    upper = limit.number("upper", "0", largest=np.inf)
    return -np.inf if lower <= -_WIDEST else lower, np.inf if upper >= _WIDEST else upper


def _looks_like_degrees(limit: float) -> bool:
    return 30 <= abs(limit) <= 720 and limit % 5 == 0


def _unknown_attributes(joint: Element) -> list[str]:
    """Without those that another program adds in its own namespace, such as drake:acceleration."""
    checked = [child for child in joint.children if child.tag in _ATTRIBUTES]
    return [
        key for child in checked for key in child.attributes if key not in _ATTRIBUTES[child.tag] and ":" not in key
    ]
