"""Which places on the pipes an inchworm can grip from where it holds, and why not the others.

Joints 2 to 4 move in one plane, so the free gripper can only come at a pipe within that plane. Of all the ways round
a pipe that leaves two, opposite each other, except where the pipe crosses the plane at right angles: as the held pipe
does at the base's own cross-section. That is the one place where the inchworm can change sides on a straight pipe.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import is_clear, obstacle_met
from robokin_gui.kinematics.climb.inchworm import END_FOR_END, IN_PLANE, Inchworm
from robokin_gui.kinematics.climb.pipes import Grip, Pipework, angle_around
from robokin_gui.kinematics.transforms import cross, wrap

Words = Callable[[float], str]
Cause = Literal["Out of reach", "Too near", "Five joints cannot take this grip", "Past a limit", "Blocked"]

STATIONS = 14  # places tried in a stride's length of pipe
_SIDES = np.radians(np.arange(15, 360, 15))


@dataclass(frozen=True, eq=False)
class Attempt:
    """What came of trying to grip at one place."""

    grip: Grip
    pose: Array  # (4, 4) the tool pose that holds there
    q: Array | None  # the joint values, if there are any within limits and clear of everything
    cause: Cause | None = None  # otherwise why not
    detail: str = ""

    @property
    def reason(self) -> str | None:
        return f"{self.cause}: {self.detail}." if self.cause else None


def attempt_grip(worm: Inchworm, pipework: Pipework, grip: Grip, near: Array, length: Words, angle: Words) -> Attempt:
    """Solve one grip, by the branch nearest to `near`. `length` and `angle` put metres and radians into words."""
    target = pipework.grip_pose(*grip)
    branches = worm.solve(target, near)
    branches = branches[np.argsort(np.linalg.norm(branches - near, axis=1))]
    branches = branches[~np.isnan(branches[:, 0])]
    allowed = branches[worm.within_limits(branches)]
    obstacles = [obstacle_met(worm, pipework, q) for q in allowed]
    if None in obstacles:
        return Attempt(grip, target, allowed[obstacles.index(None)])
    if obstacles:
        return Attempt(
            grip, target, None, "Blocked", f"the joints can reach it, but the arm would touch {obstacles[0]}"
        )
    if len(branches):
        return Attempt(grip, target, None, "Past a limit", _least_excess(worm, branches, angle))
    return Attempt(grip, target, None, *_unsolvable(worm, target, length, angle))


def turned_into_plane(worm: Inchworm, pipework: Pipework, grip: Grip) -> list[Grip]:
    """The grips close to `grip` whose approach lies in the arm's plane, nearest first."""
    anchor = pipework.gripped_by(worm.base @ END_FOR_END)
    if anchor and anchor.pipe == grip.pipe and abs(anchor.along - grip.along) < pipework.radius:
        return [grip._replace(along=anchor.along)]
    if worm.plane_for(pipework.grip_pose(*grip))[1] < IN_PLANE:
        return [grip]
    sides = _sides_in_plane(worm, pipework, grip.pipe, np.array([grip.along]))[0]
    return [grip._replace(around=float(side)) for side in sides[np.argsort(np.abs(wrap(sides - grip.around)))]]


def grips_in_reach(
    worm: Inchworm, pipework: Pipework, near: Array, wanted: Sequence[Grip] = ()
) -> list[tuple[Grip, Array]]:
    """Grips within limits and clear of everything, each with its joint values nearest to `near`.

    They are spaced `STATIONS` to a stride along the pipes, with the stations and sides of `wanted` among them.
    """
    anchor = pipework.gripped_by(worm.base @ END_FOR_END)
    places, targets = [], []
    for index, pipe in enumerate(pipework.pipes):
        extra = [grip for grip in wanted if grip.pipe == index]
        along = np.append(np.arange(0, pipe.length, worm.stride / STATIONS), [grip.along for grip in extra])
        distances = np.linalg.norm(pipe.frames(along)[:, :3, 3] - worm.base[:3, 3], axis=1)
        along = along[distances <= worm.size + pipework.radius]
        along, around = along.repeat(2), _sides_in_plane(worm, pipework, index, along).ravel()
        if anchor and anchor.pipe == index:
            sides = wrap(np.append(anchor.around + _SIDES, [grip.around for grip in extra]))
            along, around = np.append(along, np.full(len(sides), anchor.along)), np.append(around, sides)
        places += [Grip(index, *place) for place in zip(along.tolist(), around.tolist(), strict=True)]
        targets.append(pipework.grip_pose(index, along, around))

    branches = worm.solve(np.concatenate(targets), near)
    usable = worm.within_limits(branches)
    usable[usable] = is_clear(worm, pipework, branches[usable])
    best = np.where(usable, np.linalg.norm(branches - near, axis=-1), np.inf).argmin(axis=1)
    return [(places[row], branches[row, best[row]]) for row in np.flatnonzero(usable.any(axis=1))]


def _sides_in_plane(worm: Inchworm, pipework: Pipework, pipe: int, along: Array) -> Array:
    """(N, 2) the ways round the pipe that lie in the plane through the base's axis and each point of the pipe's."""
    frames = pipework.pipes[pipe].frames(along)
    normals = cross(worm.base[:3, 2], frames[:, :3, 3] - worm.base[:3, 3])
    return wrap(angle_around(frames, cross(frames[:, :3, 0], normals))[:, None] + np.array([0, np.pi]))


def _least_excess(worm: Inchworm, branches: Array, angle: Words) -> str:
    excess = np.abs(branches - branches.clip(*worm.limits.T))
    least = excess[excess.max(axis=1).argmin()]
    joint = int(least.argmax())
    return f"on the best branch, {worm.names[joint]} is {angle(least[joint])} past its own"


def _unsolvable(worm: Inchworm, target: Array, length: Words, angle: Words) -> tuple[Cause, str]:
    first, upper, fore, last = worm.lengths
    shoulder, wrist = worm.base[:3, 3] + first * worm.base[:3, 2], target[:3, 3] - last * target[:3, 2]
    span = float(np.linalg.norm(wrist - shoulder))
    if span > upper + fore:
        return "Out of reach", f"the wrist would be {length(span - upper - fore)} beyond the two links' full stretch"
    if span < abs(upper - fore):
        return "Too near", f"the wrist would be {length(abs(upper - fore) - span)} nearer than the two links can fold"
    tilt = float(worm.plane_for(target)[1])
    return "Five joints cannot take this grip", f"its approach leaves the arm's plane by {angle(tilt)}"
