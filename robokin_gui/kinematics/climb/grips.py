"""Which places on the pipes an inchworm can grip from its anchor, and why not the others.

Joints 2 to 4 move in one plane, so the free gripper can only approach a pipe within that plane. That leaves two sides
of a pipe, opposite each other. The exception is where the pipe crosses the plane at right angles, as the anchor's own
pipe does at the anchor's cross-section. That is the one place where the inchworm can change sides on a straight pipe.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import Contact, contact_in, is_clear
from robokin_gui.kinematics.climb.inchworm import IN_PLANE, Inchworm
from robokin_gui.kinematics.climb.pipes import Grip, Pipework, angle_around
from robokin_gui.kinematics.transforms import cross, wrap

STATIONS = 14  # places tried in a stride's length of pipe
_TURNS_AROUND = np.radians(np.arange(15, 360, 15))  # tried on the anchor's cross-section


class Reason(Enum):
    TOO_FAR = auto()
    TOO_NEAR = auto()
    OUT_OF_PLANE = auto()  # the approach does not lie in the arm's plane
    LIMIT = auto()
    CONTACT = auto()


@dataclass(frozen=True)
class Refusal:
    """Why a place cannot be gripped."""

    reason: Reason
    excess: float = 0.0  # metres too far or too near, or radians out of the plane or past the limit
    joint_name: str = ""  # of the limit
    contact: Contact | None = None


@dataclass(frozen=True, eq=False)
class Attempt:
    """What came of trying to grip at one place."""

    grip: Grip
    pose: Array  # (4, 4) the tool pose that grips there
    q: Array | None = None  # the joint values, if there are any within limits and clear of everything
    refusal: Refusal | None = None  # otherwise why not


def attempt_grip(worm: Inchworm, pipework: Pipework, grip: Grip, near: Array) -> Attempt:
    """Solve one grip, by the usable branch that is nearest to `near`."""
    target = pipework.grip_pose(*grip)
    branches = worm.solve(target, near)
    branches = branches[np.argsort(np.linalg.norm(branches - near, axis=1))]
    branches = branches[~np.isnan(branches[:, 0])]
    if not len(branches):
        return Attempt(grip, target, refusal=_why_unsolvable(worm, target))
    allowed = branches[worm.within_limits(branches)]
    if not len(allowed):
        return Attempt(grip, target, refusal=_least_broken_limit(worm, branches))
    clear = allowed[is_clear(worm, pipework, allowed)]
    if not len(clear):
        return Attempt(grip, target, refusal=Refusal(Reason.CONTACT, contact=contact_in(worm, pipework, allowed[0])))
    return Attempt(grip, target, clear[0])


def turned_into_plane(worm: Inchworm, pipework: Pipework, grip: Grip) -> list[Grip]:
    """The grips close to `grip` whose approach lies in the arm's plane, nearest first."""
    anchor = pipework.anchor_of(worm)
    if anchor and anchor.pipe == grip.pipe and abs(anchor.along - grip.along) < pipework.radius:
        return [grip._replace(along=anchor.along)]
    _, tilt = worm.plane_for(pipework.grip_pose(*grip))
    if tilt < IN_PLANE:
        return [grip]
    sides = _sides_in_plane(worm, pipework, grip.pipe, np.array([grip.along]))[0]
    return [grip._replace(around=float(side)) for side in sides[np.argsort(np.abs(wrap(sides - grip.around)))]]


def grips_in_reach(
    worm: Inchworm, pipework: Pipework, near: Array, wanted: Sequence[Grip] = ()
) -> list[tuple[Grip, Array]]:
    """Grips within limits and clear of everything, each with its joint values nearest to `near`.

    They are spaced `STATIONS` to a stride along the pipes, with the stations and sides of `wanted` among them.
    """
    anchor = pipework.anchor_of(worm)
    grips = []
    targets = []
    for index, pipe in enumerate(pipework.pipes):
        wanted_here = [grip for grip in wanted if grip.pipe == index]
        stations = np.arange(0, pipe.length, worm.stride_length / STATIONS)
        stations = np.append(stations, [grip.along for grip in wanted_here])
        distances = np.linalg.norm(pipe.frames(stations)[:, :3, 3] - worm.base[:3, 3], axis=1)
        stations = stations[distances <= worm.size + pipework.radius]
        along = stations.repeat(2)
        around = _sides_in_plane(worm, pipework, index, stations).ravel()
        if anchor and anchor.pipe == index:
            sides = wrap(np.append(anchor.around + _TURNS_AROUND, [grip.around for grip in wanted_here]))
            along = np.append(along, np.full(len(sides), anchor.along))
            around = np.append(around, sides)
        grips += [Grip(index, *place) for place in zip(along.tolist(), around.tolist(), strict=True)]
        targets.append(pipework.grip_pose(index, along, around))

    branches = worm.solve(np.concatenate(targets), near)
    usable = worm.within_limits(branches)
    usable[usable] = is_clear(worm, pipework, branches[usable])
    nearest = np.where(usable, np.linalg.norm(branches - near, axis=-1), np.inf).argmin(axis=1)
    return [(grips[row], branches[row, nearest[row]]) for row in np.flatnonzero(usable.any(axis=1))]


def _sides_in_plane(worm: Inchworm, pipework: Pipework, pipe: int, along: Array) -> Array:
    """(N, 2) at each point of a pipe's axis, the two `Grip.around` in the plane through it and the base's axis."""
    frames = pipework.pipes[pipe].frames(along)
    normals = cross(worm.base[:3, 2], frames[:, :3, 3] - worm.base[:3, 3])
    return wrap(angle_around(frames, cross(frames[:, :3, 0], normals))[:, None] + np.array([0, np.pi]))


def _least_broken_limit(worm: Inchworm, branches: Array) -> Refusal:
    """The worst joint of the branch that comes nearest to keeping its limits."""
    excess = worm.excess(branches)
    least = excess[excess.max(axis=1).argmin()]
    joint = int(least.argmax())
    return Refusal(Reason.LIMIT, float(least[joint]), worm.names[joint])


def _why_unsolvable(worm: Inchworm, target: Array) -> Refusal:
    first, upper, fore, last = worm.lengths.tolist()
    shoulder = worm.base[:3, 3] + first * worm.base[:3, 2]
    wrist = target[:3, 3] - last * target[:3, 2]
    distance = float(np.linalg.norm(wrist - shoulder))
    if distance > upper + fore:
        return Refusal(Reason.TOO_FAR, distance - upper - fore)
    if distance < abs(upper - fore):
        return Refusal(Reason.TOO_NEAR, abs(upper - fore) - distance)
    _, tilt = worm.plane_for(target)
    return Refusal(Reason.OUT_OF_PLANE, float(tilt))
