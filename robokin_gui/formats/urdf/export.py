"""Writing an arm as a URDF that loads back to the same poses."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from robokin_gui.formats.files import write_text
from robokin_gui.formats.path_text import system_spelling
from robokin_gui.formats.urdf.joints import NO_LIMIT
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import IDENTITY, as_rpy, frame_along, pose, translation

_LINK_COLOUR = (0.82, 0.84, 0.87)
_JOINT_COLOUR = (0.2, 0.42, 0.68)
_NOT_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffd-\uffff]")


def save_urdf(robot: Robot, path: Path) -> None:
    """Write an arm as a URDF, in metres and radians. The home pose is lost, since URDF has no place for it.

    Args:
        robot: The arm. Its base frame becomes the link base_link, its axes link_1 onwards, and its tool frame tool0.
        path: The file, which is replaced only once it is whole.

    Raises:
        FileError: The file cannot be written.
    """
    chain = robot.chain
    names = _Names()
    joint_names = [names.take(name) for name in robot.joint_names]
    frame_links = ["base_link", *(f"link_{axis + 1}" for axis in range(chain.axis_count)), "tool0"]
    document = Element("robot", name=_Names().take(robot.name))
    links = [SubElement(document, "link", name=name) for name in frame_links]
    for visual in robot.look.visuals or _plain_visuals(robot):
        _add_visual(links[visual.frame], visual)

    for axis, prismatic in enumerate(chain.axis_prismatic):
        parent = frame_links[axis]
        origin = chain.links[axis]
        terms = _terms(chain.coupling[axis], np.flatnonzero(chain.joint_axes == axis))
        if not terms:
            _add_joint(document, names.take(f"axis_{axis + 1}"), "fixed", parent, frame_links[axis + 1], origin)
        for count, (joint, factor, independent) in enumerate(terms, start=1):
            child = frame_links[axis + 1]
            if count < len(terms):
                child += f"_part_{count}"
                SubElement(document, "link", name=child)
            name = joint_names[joint] if independent else names.take(f"axis_{axis + 1}_from_{joint_names[joint]}")
            limits = robot.limits[joint] if independent else np.sort(factor * robot.limits[joint])
            kind = "prismatic" if prismatic else "revolute" if np.isfinite(limits).any() else "continuous"
            element = _add_joint(document, name, kind, parent, child, origin)
            SubElement(element, "axis", xyz=_numbers([0, 0, factor if independent else 1]))
            if kind != "continuous":
                lower, upper = _numbers(np.clip(limits, -NO_LIMIT, NO_LIMIT)).split()
                SubElement(element, "limit", lower=lower, upper=upper, effort="100", velocity="1")
            if not independent:
                SubElement(element, "mimic", joint=joint_names[joint], multiplier=_numbers([factor]))
            parent = child
            origin = IDENTITY
    _add_joint(document, names.take("tool_mount"), "fixed", frame_links[-2], "tool0", chain.links[-1])
    indent(document)
    write_text(path, f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(document, encoding="unicode")}\n')


class _Names:
    """Names that XML can hold, no two alike."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def take(self, wanted: str) -> str:
        name = _NOT_XML.sub("_", wanted).strip() or "unnamed"
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name


def _terms(factors: Array, own_joints: Iterable[int]) -> list[tuple[int, float, bool]]:
    """A mimic has one leader, so an axis that several joints move becomes several joints on one line.

    Each is (joint, factor, independent): first the joint that sits there, with a factor of ±1, and then mimics.
    """
    own = {int(joint): -1.0 if factors[joint] < 0 else 1.0 for joint in own_joints}
    rest = [(joint, float(factor) - own.get(joint, 0.0), False) for joint, factor in enumerate(factors)]
    return [(joint, sign, True) for joint, sign in own.items()] + [term for term in rest if term[1]]


def _add_joint(document: Element, name: str, kind: str, parent: str, child: str, origin: Array) -> Element:
    joint = SubElement(document, "joint", name=name, type=kind)
    SubElement(joint, "parent", link=parent)
    SubElement(joint, "child", link=child)
    _add_origin(joint, origin)
    return joint


def _add_origin(parent: Element, X: Array) -> None:
    SubElement(parent, "origin", xyz=_numbers(X[:3, 3]), rpy=_numbers(as_rpy(X)))


def _add_visual(link: Element, visual: Visual) -> None:
    element = SubElement(link, "visual")
    _add_origin(element, visual.origin)
    radius, length = _numbers([visual.scale[0] / 2, visual.scale[2]]).split()
    attributes = {
        "mesh": {"filename": _mesh_uri(visual.path), "scale": _numbers(visual.scale)},
        "box": {"size": _numbers(visual.scale)},
        "cylinder": {"radius": radius, "length": length},
        "sphere": {"radius": radius},
    }
    SubElement(SubElement(element, "geometry"), visual.shape, attributes[visual.shape])
    if visual.colour:
        name = "colour_" + bytes(np.round(255 * np.clip(visual.colour, 0, 1)).astype(np.uint8)).hex()
        SubElement(SubElement(element, "material", name=name), "color", rgba=_numbers([*visual.colour, 1]))


def _mesh_uri(mesh: str) -> str:
    """RViz takes no relative path. If the file and its meshes are moved, RoboKin finds them by the path's end."""
    return Path(os.path.realpath(system_spelling(mesh))).as_uri()


def _plain_visuals(robot: Robot) -> list[Visual]:
    """A foot, a housing on each axis, and rods along the links."""
    chain = robot.chain
    body = robot.body
    foot = 5 * body.link_radii[0]
    visuals = [
        Visual(0, chain.links[0] @ translation(z=-foot / 3), "cylinder", (foot, foot, foot / 6), "", _LINK_COLOUR)
    ]
    for axis, prismatic in enumerate(chain.axis_prismatic):
        width = 2.6 * body.link_radii[axis + 1]
        housing = Visual(axis + 1, IDENTITY, "cylinder", (width, width, 1.2 * width), colour=_JOINT_COLOUR)
        visuals.append(replace(housing, frame=axis, origin=chain.links[axis], shape="box") if prismatic else housing)
        if prismatic:  # a rod that stays in its housing over the whole stroke
            values = chain.coupling[axis][:, None] * chain.span
            ends = np.outer([-values.max(axis=1).sum(), -values.min(axis=1).sum(), 0], (0, 0, 1))
            visuals += _rod(axis + 1, ends.min(axis=0), ends.max(axis=0), 0.8 * body.link_radii[axis + 1])
    for (first, last), (start, end), radius in zip(body.end_frames, body.ends, body.radii, strict=True):
        if first == last:
            visuals += _rod(int(first), start, end, radius)
    return visuals


def _rod(frame: int, start: Array, end: Array, radius: float) -> list[Visual]:
    length = float(np.linalg.norm(end - start))
    width = 2 * radius
    origin = pose(frame_along(end - start), (start + end) / 2)
    rod = Visual(frame, origin, "cylinder", (width, width, length), colour=_LINK_COLOUR)
    return [rod, Visual(frame, pose(position=end), "sphere", (width,) * 3, colour=_LINK_COLOUR)] if length else []


def _numbers(values: Iterable[float]) -> str:
    """The shortest text that reads back as the same numbers, without rounding's 6e-17 for zero."""
    return " ".join(repr(float(value)).removesuffix(".0") if abs(value) > 1e-15 else "0" for value in values)
