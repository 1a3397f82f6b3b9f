"""Recognises a textbook arm from the directions of its axes, and says which joints each subproblem solves.

All the arms that have a worked closed form are built in one way. Two joints place a point in a plane. A waist turns
that plane, or a prismatic joint lifts it. A third joint in the plane may set the hand's direction there, and further
joints turn the hand out of it. Signs, offsets and the DH convention play no part in this, so they are not looked at.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.model import Misfit, Model
from robokin_gui.kinematics.method.tolerances import ALIGNED
from robokin_gui.kinematics.transforms import cross

# What follows the joints that place a point. A roll and an offset wrist come after three joints in the plane, and a
# forearm roll after two.
Hand = Literal["none", "forearm roll", "roll", "offset wrist", "spherical wrist"]

_PAIRS = ("RR", "RP", "PR", "PP")
_POSE_FREEDOMS = 6


@dataclass(frozen=True)
class Layout:
    """Rows are counted from 0. R is a revolute joint and P a prismatic one.

    Attributes:
        has_waist: Whether joint 1 turns the plane.
        pair: The two rows that place a point in the plane; none for a Cartesian arm, which has no plane.
        pair_types: Theirs, like "RP".
        heading: The row of a third joint in the plane, which is revolute.
        slides: The prismatic rows that each give one coordinate: the plane's lift, or all of a Cartesian arm's.
        hand: The joints that are left.
    """

    has_waist: bool = False
    pair: tuple[int, ...] = ()
    pair_types: str = ""
    heading: int | None = None
    slides: tuple[int, ...] = ()
    hand: Hand = "none"

    @property
    def places_tool_point(self) -> bool:
        """Whether the tool's position alone uses up every joint."""
        return self.heading is None and self.hand == "none"


@lru_cache(maxsize=8)
def layout_of(model: Model) -> Layout:
    """Raises `Misfit` for an arm of another kind. Its message never claims that no closed form exists.

    >>> from robokin_gui import load_robot
    >>> scara = load_robot("scara")
    >>> layout_of(Model(scara.chain, scara.dh))
    Layout(has_waist=False, pair=(0, 1), pair_types='RR', heading=3, slides=(2,), hand='none')
    """
    axes = _Axes(model)
    _require_isolated_solutions(model, axes)
    count = model.chain.joint_count
    if count == 6:
        return _six_joint_layout(axes)
    try:
        if count == 5:
            return _desk_layout(axes, "roll")
        if count == 4 and _ends_in_forearm_roll(axes):
            axes.require_perpendicular(1, 3)
            return _position_layout(axes, 3, "forearm roll", axes.wrist_centre())
        return _position_layout(axes, count, "none", axes.tool_point)
    except Misfit as misfit:
        raise Misfit(f"for the closed forms that are worked here, {misfit}") from None


def triangle_layout(model: Model) -> Layout:
    """The layout of an arm whose links make a triangle with the line from its shoulder to its wrist."""
    layout = layout_of(model)
    if layout.pair_types not in ("RR", "RP"):
        raise Misfit("no revolute joint of this arm aims a second link, so there is no triangle to solve")
    return layout


class _Axes:
    """The axes at q = 0. Two that are parallel or perpendicular there, in the ways that count here, stay so."""

    def __init__(self, model: Model) -> None:
        frames = model.chain.frames(np.zeros(model.chain.joint_count))
        table = model.table
        self.directions = frames[1:-1, :3, 2]
        self.origins = frames[1:-1, :3, 3]
        self.tool_point = frames[-1, :3, 3]
        self.types = "".join("P" if is_prismatic else "R" for is_prismatic in table.prismatic)
        self.link_lengths = table.a[1:] if table.modified else table.a[:-1]  # from each axis to the next
        self.link_offsets = table.d
        self._table = table
        self._size = model.chain.size

    def angle(self, first: int, second: int) -> float:
        """Between two axes as lines, so from 0 to 90°."""
        one, other = self.directions[[first, second]]
        return float(np.arctan2(np.linalg.norm(cross(one, other)), abs(one @ other)))

    def is_nearer_parallel(self, first: int, second: int) -> bool:
        return self.angle(first, second) < np.pi / 4

    def is_on(self, point: Array, axis: int) -> bool:
        distance = np.linalg.norm(cross(point - self.origins[axis], self.directions[axis]))
        return bool(distance < ALIGNED * self._size)

    def wrist_centre(self) -> Array:
        """The point of axis 4 at which d₄ ends. Axis 5 meets it there, if it does at all."""
        frames = self._table.frames()
        if self._table.modified:
            return np.asarray(frames[4, :3, 3])
        return np.asarray(frames[3, :3, 3] + self._table.d[3] * frames[3, :3, 2])

    def require_revolute(self, *axes: int) -> None:
        for axis in axes:
            if self.types[axis] != "R":
                raise Misfit(f"axis {axis + 1} must be revolute, and is prismatic")

    def require_parallel(self, first: int, second: int) -> None:
        if (defect := self.angle(first, second)) > ALIGNED:
            raise Misfit(f"{_both(first, second)} must be parallel, and are {np.degrees(defect):.3g}° from it")

    def require_perpendicular(self, first: int, second: int) -> None:
        if (defect := np.pi / 2 - self.angle(first, second)) > ALIGNED:
            raise Misfit(f"{_both(first, second)} must be at right angles, and are {np.degrees(defect):.3g}° from it")


def _both(first: int, second: int) -> str:
    return f"axes {min(first, second) + 1} and {max(first, second) + 1}"


def _require_isolated_solutions(model: Model, axes: _Axes) -> None:
    chain = model.chain
    count = chain.joint_count
    if chain.axis_count != count:
        raise Misfit(f"its {chain.axis_count} axes cannot be set one by one with {count} joints")
    if count > _POSE_FREEDOMS:
        raise Misfit(
            f"with {count} joints for the six freedoms of a pose it is redundant, and no closed form is shown for "
            "a continuum of solutions"
        )
    for axis in range(count - 1):
        is_parallel = axes.types[axis : axis + 2] == "RR" and axes.angle(axis, axis + 1) < ALIGNED
        if is_parallel and not axes.link_lengths[axis]:
            raise Misfit(f"{_both(axis, axis + 1)} lie on one line, so the link between them has no length")
    if chain.pose_dof < count:
        raise Misfit(
            f"its {count} joints give the tool only {chain.pose_dof} of the six freedoms, so it is redundant, and no "
            "closed form is shown for a continuum of solutions"
        )


def _six_joint_layout(axes: _Axes) -> Layout:
    if axes.types[3:] == "RRR" and not any([*axes.link_lengths[3:], axes.link_offsets[4]]):
        try:
            return _position_layout(axes, 3, "spherical wrist", axes.wrist_centre())
        except Misfit as misfit:
            raise Misfit(
                f"its wrist is spherical, so it has a closed form, but for those that are worked here {misfit}"
            ) from None
    if axes.types[1:4] != "RRR" or not (axes.is_nearer_parallel(1, 2) and axes.is_nearer_parallel(2, 3)):
        raise Misfit(
            "a closed form is shown for six joints if they end in a spherical wrist, or if axes 2, 3 and 4 are "
            f"parallel. Here those are not, and {_why_not_spherical(axes)}"
        )
    try:
        layout = _desk_layout(axes, "offset wrist")
        axes.require_revolute(5)
        axes.require_perpendicular(4, 5)
        if gap := abs(axes.link_lengths[4]):
            raise Misfit(f"axes 5 and 6 must meet, and pass each other at {gap:.3g} m")
    except Misfit as misfit:
        raise Misfit(f"for the closed form of three parallel axes that is worked here, {misfit}") from None
    return layout


def _why_not_spherical(axes: _Axes) -> str:
    if axes.types[3:] != "RRR":
        return "one of the last three joints is prismatic"
    gap = np.linalg.norm([*axes.link_lengths[3:], axes.link_offsets[4]])
    return f"the last three axes miss a common point by {gap:.3g} m"


def _ends_in_forearm_roll(axes: _Axes) -> bool:
    """Whether a waist turns the arm's plane, and axis 4 is nearer to lying in that plane than across it."""
    return axes.types in ("RRRR", "RRPR") and not (axes.is_nearer_parallel(0, 1) or axes.is_nearer_parallel(1, 3))


def _desk_layout(axes: _Axes, hand: Hand) -> Layout:
    """A waist, three joints in a plane, and then an axis that lies in that plane."""
    axes.require_revolute(0, 1, 3, 4)
    axes.require_perpendicular(0, 1)
    layout = _position_layout(axes, 4, hand, axes.origins[3])
    axes.require_perpendicular(3, 4)
    return layout


def _position_layout(axes: _Axes, count: int, hand: Hand, point: Array) -> Layout:
    """The layout of the first `count` joints, which carry the point."""
    if count < 2:
        raise Misfit("an arm must have two joints or more")
    revolute = [row for row in range(count) if axes.types[row] == "R"]
    if not revolute:
        for first, second in combinations(range(count), 2):
            axes.require_perpendicular(first, second)
        return Layout(slides=tuple(range(count)), hand=hand)

    has_waist = len(revolute) > 1 and revolute[0] == 0 and not axes.is_nearer_parallel(0, revolute[1])
    if has_waist:
        axes.require_revolute(1)
        axes.require_perpendicular(0, 1)
    in_plane, lifts = _split_by_plane(axes, range(has_waist, count), normal=revolute[has_waist])
    if lifts and has_waist:
        axes.require_perpendicular(1, lifts[0])
    types = "".join(axes.types[row] for row in in_plane)
    if types[:2] not in _PAIRS or types[2:] not in ("", "R"):
        raise Misfit(
            f"two joints must move in the plane across axis {revolute[has_waist] + 1}, or else three of which the last "
            "is revolute"
        )
    if types[:2] == "PP":
        axes.require_perpendicular(in_plane[0], in_plane[1])
    if types[1:] == "R" and axes.is_on(point, in_plane[1]):
        carried = {"none": "tool", "forearm roll": "end of d₄"}.get(hand, "wrist centre")
        raise Misfit(f"the {carried} must lie off axis {in_plane[1] + 1}, or the second link has no length")
    heading = in_plane[2] if len(in_plane) == 3 else None
    return Layout(has_waist, tuple(in_plane[:2]), types[:2], heading, tuple(lifts), hand)


def _split_by_plane(axes: _Axes, rows: range, normal: int) -> tuple[list[int], list[int]]:
    """The rows that move the point in the plane across the axis `normal`, and those that move it along that axis."""
    in_plane = []
    lifts = []
    last_revolute = normal
    for row in rows:
        if axes.types[row] == "R":
            axes.require_parallel(last_revolute, row)
            last_revolute = row
            in_plane.append(row)
        elif axes.is_nearer_parallel(normal, row):
            axes.require_parallel(last_revolute, row)
            lifts.append(row)
        else:
            axes.require_perpendicular(last_revolute, row)
            in_plane.append(row)
    return in_plane, lifts
