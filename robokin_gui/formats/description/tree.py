"""Links and joints, checked to form one tree."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NoReturn

from robokin_gui.errors import FileError
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import from_rotation_vector, pose

MAX_LINKS = 2_000
MAX_NUMBER = 1e9  # the largest length, angle or multiplier that a description may hold
ONE_AXIS_KINDS = ("revolute", "continuous", "prismatic")


@dataclass(frozen=True)
class Place:
    """Where something is written, for an error about it."""

    source: Path
    text: str  # such as "line 12, joint 'elbow'"

    def fail(self, cause: str) -> NoReturn:
        raise FileError(self.source, cause, self.text)


@dataclass(frozen=True)
class Mimic:
    """A joint's value is `multiplier × the leader's + offset`. An independent joint is its own leader."""

    leader: str
    multiplier: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True, eq=False)
class Link:
    name: str
    place: Place
    has_visuals: bool = False
    implicit: bool = False  # the reader added it between two joints, so it is no choice for the tip


@dataclass(frozen=True, eq=False)
class Joint:
    name: str
    kind: str  # one of `ONE_AXIS_KINDS`, "fixed", or the format's word for a joint with several degrees of freedom
    parent: str
    child: str
    origin: Array  # (4, 4) the child's frame in the parent's, at a value of zero
    axis: Array  # (3,) in the child's frame; of length one, or zero if the file says so
    place: Place
    limits: tuple[float, float] | None = None  # None where the file gives none
    mimic: Mimic | None = None
    rest: float = 0.0  # its value while it is not part of the arm
    # Notes that matter only if it is part of the arm: each a sentence with {} for a list, and this joint's entry in it.
    remarks: tuple[tuple[str, str], ...] = ()

    @property
    def has_axis(self) -> bool:
        return self.kind in ONE_AXIS_KINDS

    @property
    def prismatic(self) -> bool:
        return self.kind == "prismatic"

    def child_pose(self, value: float) -> Array:
        """(4, 4) the child's frame in the parent's, at a value in radians or metres."""
        if not (self.has_axis and value):
            return self.origin
        step = self.axis * value
        return self.origin @ (pose(position=step) if self.prismatic else pose(from_rotation_vector(step)))


@dataclass(frozen=True, eq=False)
class Tree:
    root: str
    links: Mapping[str, Link]
    joints: Mapping[str, Joint]  # each after the one above it
    child_joints: Mapping[str, list[Joint]]  # by link, in the file's order
    parent_joint: Mapping[str, Joint]  # by link

    def joints_to(self, link: str) -> list[Joint]:
        """The joints from the root to a link."""
        joints = []
        while link != self.root:
            joints.append(self.parent_joint[link])
            link = joints[-1].parent
        return joints[::-1]

    def links_from(self, link: str) -> list[str]:
        """A link and all that are below it."""
        links = [link]
        for parent in links:
            links.extend(joint.child for joint in self.child_joints[parent])
        return links

    @cached_property
    def resolved_mimics(self) -> dict[str, Mimic | None]:
        """Each joint in terms of an independent one, through any mimics of mimics; None if they loop or name none."""
        resolved: dict[str, Mimic | None] = {}
        for name in self.joints:
            followers = []
            while name in self.joints and name not in resolved:
                mimic = self.joints[name].mimic
                resolved[name] = None if mimic else Mimic(name)
                if mimic:
                    followers.append((name, mimic))
                    name = mimic.leader
            for follower, mimic in reversed(followers):
                if inner := resolved.get(mimic.leader):
                    multiplier = mimic.multiplier * inner.multiplier
                    offset = mimic.multiplier * inner.offset + mimic.offset
                    if max(abs(multiplier), abs(offset)) > MAX_NUMBER:
                        self.joints[follower].place.fail(f"its mimics multiply to more than {MAX_NUMBER:g}")
                    resolved[follower] = Mimic(inner.leader, multiplier, offset)
        return resolved


def connect(links: Mapping[str, Link], joints: Iterable[Joint]) -> Tree:
    """The tree of one or more links. Raises `FileError` for an unknown link, a loop or a second root."""
    child_joints: dict[str, list[Joint]] = {name: [] for name in links}
    parent_joint: dict[str, Joint] = {}
    for joint in joints:
        for link in (joint.parent, joint.child):
            if link not in links:
                joint.place.fail(f"there is no link {link!r:.60}")
        if joint.child in parent_joint:
            other = parent_joint[joint.child].name
            joint.place.fail(f"link {joint.child!r:.60} is also the child of {other!r:.60}, which closes a loop")
        parent_joint[joint.child] = joint
        child_joints[joint.parent].append(joint)

    roots = [name for name in links if name not in parent_joint]
    ordered = [joint for root in roots for joint in child_joints[root]]
    for joint in ordered:
        ordered.extend(child_joints[joint.child])
    reached = {joint.name: joint for joint in ordered}
    for joint in parent_joint.values():
        if joint.name not in reached:
            for _ in parent_joint:  # going up for long enough ends on the cycle itself
                joint = parent_joint[joint.parent]
            joint.place.fail(f"the joints form a cycle (a loop) through link {joint.child!r:.60}")
    if len(roots) > 1:
        links[roots[1]].place.fail(f"no joint connects it to {roots[0]!r:.60}, so the robot has more than one root")
    return Tree(roots[0], links, reached, child_joints, parent_joint)
