"""A URDF's links and joints, checked to form one tree."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.formats.urdf.markup import Element
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, from_quaternion, from_rotation_vector, from_rpy, pose, unit

NO_LIMIT = 1e16  # URDF cannot say "none" for a slide or for one side, so writers put this

_WIDEST = 1e12  # a limit beyond this stands for none
_ONE_AXIS = ("revolute", "continuous", "prismatic")
_KINDS = (*_ONE_AXIS, "fixed", "floating", "planar")


@dataclass(frozen=True)
class Drive:
    """A joint's value is `multiplier × the leader's + offset`. A joint that mimics none leads itself."""

    leader: str
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Joint:
    name: str
    kind: str
    parent: str
    child: str
    origin: Array  # (4, 4) the child's frame in the parent's, at a value of zero
    axis: Array  # (3,) in the child's frame; of length one, or zero if the file says so
    limits: tuple[float, float] | None  # None where the file gives none
    mimic: Drive | None
    element: Element

    @property
    def has_axis(self) -> bool:
        return self.kind in _ONE_AXIS

    @property
    def prismatic(self) -> bool:
        return self.kind == "prismatic"

    def placed(self, value: float) -> Array:
        """(4, 4) the child's frame in the parent's."""
        if not (self.has_axis and value):
            return self.origin
        step = self.axis * value
        return self.origin @ (pose(position=step) if self.prismatic else pose(from_rotation_vector(step)))


@dataclass(frozen=True, eq=False)
class Tree:
    root: str
    links: dict[str, Element]
    joints: dict[str, Joint]  # each after the one above it
    below: dict[str, list[Joint]]  # by parent link, in the file's order

    @cached_property
    def above(self) -> dict[str, Joint]:
        """The joints by child link."""
        return {joint.child: joint for joint in self.joints.values()}

    def path(self, tip: str) -> list[Joint]:
        """The joints from the root to a link."""
        joints = []
        while tip != self.root:
            joints.append(self.above[tip])
            tip = joints[-1].parent
        return joints[::-1]

    @cached_property
    def drives(self) -> dict[str, Drive | None]:
        """What moves each joint in the end, through any mimics of mimics; None if they loop or name no joint."""
        drives: dict[str, Drive | None] = {}
        for name in self.joints:
            followers = []
            while name in self.joints and name not in drives:
                mimic = self.joints[name].mimic
                drives[name] = None if mimic else Drive(name)
                if mimic:
                    followers.append((name, mimic))
                    name = mimic.leader
            for follower, mimic in reversed(followers):
                if drive := drives.get(mimic.leader):
                    factor, offset = mimic.multiplier * drive.multiplier, mimic.multiplier * drive.offset + mimic.offset
                    if max(abs(factor), abs(offset)) > 1e9:
                        self.joints[follower].element.fail("its mimics multiply to more than 1e+09")
                    drives[follower] = Drive(drive.leader, factor, offset)
        return drives


def read_tree(robot: Element) -> Tree:
    links = _by_name(robot, "link")
    if not links:
        robot.fail("the robot has no links")
    below: dict[str, list[Joint]] = {name: [] for name in links}
    above: dict[str, Joint] = {}
    for joint in map(_read_joint, _by_name(robot, "joint").values()):
        for link in (joint.parent, joint.child):
            if link not in links:
                joint.element.fail(f"there is no link {link!r:.60}")
        if joint.child in above:
            other = above[joint.child].name
            joint.element.fail(f"link {joint.child!r:.60} is also the child of {other!r:.60}, which closes a loop")
        above[joint.child] = joint
        below[joint.parent].append(joint)

    roots = [name for name in links if name not in above]
    ordered = [joint for root in roots for joint in below[root]]
    for joint in ordered:
        ordered.extend(below[joint.child])
    joints = {joint.name: joint for joint in ordered}
    for joint in above.values():
        if joint.name not in joints:
            for _ in above:  # going up for long enough ends on the cycle itself
                joint = above[joint.parent]
            joint.element.fail(f"the joints form a cycle (a loop) through link {joint.child!r:.60}")
    if len(roots) > 1:
        links[roots[1]].fail(f"no joint connects it to {roots[0]!r:.60}, so the robot has more than one root")
    return Tree(roots[0], links, joints, below)


def read_origin(parent: Element) -> Array:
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
    kind = element.text("type")
    if kind not in _KINDS:
        element.fail(f"the type {kind!r:.40} is not one of {', '.join(_KINDS)}")
    axis, mimic = (element.first(tag) if kind in _ONE_AXIS else None for tag in ("axis", "mimic"))
    direction = np.array(axis.numbers("xyz", 3, "1 0 0") if axis else (1.0, 0.0, 0.0))
    return Joint(
        name=element.text("name"),
        kind=kind,
        parent=element["parent"].text("link"),
        child=element["child"].text("link"),
        origin=read_origin(element),
        axis=unit(direction / (np.abs(direction).max() or 1)),
        limits=_read_limits(element.first("limit")) if kind in ("revolute", "prismatic") else None,
        mimic=_read_mimic(mimic) if mimic else None,
        element=element,
    )


def _read_mimic(mimic: Element) -> Drive:
    return Drive(mimic.text("joint"), mimic.number("multiplier", "1"), mimic.number("offset", "0"))


def _read_limits(limit: Element | None) -> tuple[float, float] | None:
    if limit is None or not {"lower", "upper"} & limit.attributes.keys():
        return None
    lower, upper = (limit.number(key, "0", largest=np.inf) for key in ("lower", "upper"))
    return -np.inf if lower <= -_WIDEST else lower, np.inf if upper >= _WIDEST else upper
