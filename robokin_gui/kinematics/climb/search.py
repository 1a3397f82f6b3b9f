"""The search for a sequence of strides to a place on the pipes.

It is weighted A* over stances, with lazy edges. Planning a stride's swing is the slow part, so that waits until a
sequence arrives at the goal. A stride whose swing then fails is struck out, and the search goes on.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import count

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.grips import STATIONS, grips_in_reach
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Grip, Pipework
from robokin_gui.kinematics.climb.swing import plan_swing
from robokin_gui.kinematics.transforms import TURN, wrap

Cell = tuple[int, ...]  # stances in one cell are too alike to be worth searching from twice

_MOST_STANCES = 700
_MOST_FAILED_SWINGS = 3  # out of one stance, before it is taken to be a dead end
_SIDES = 48  # cells round a pipe

# Costs, in strides. Swinging one gripper past the other costs much, which is what makes the gait an inchworm's.
_OVERTAKING = 9.0
_CHANGING_SIDES = 2.5
_PER_RADIAN = 0.1
_STRAIN = 4.0  # of landing with a joint on its limit, or with the elbow straight

# The heuristic. It overestimates, so the search is quick and its result good rather than the best.
_PER_STRIDE_LENGTH = 3.2
_PER_CHANGE_OF_SIDE = 10.0


@dataclass(frozen=True, eq=False)
class Stance:
    """The inchworm at rest. Its base grips at `anchor`; its other gripper, at `foot` or in the air, is next to move."""

    worm: Inchworm
    q: Array
    anchor: Grip
    foot: Grip | None

    @property
    def grips(self) -> list[Grip]:
        return [self.anchor, self.foot] if self.foot else [self.anchor]

    def swapped(self) -> "Stance":
        assert self.foot is not None
        return Stance(self.worm.swapped(self.q), self.q[::-1], self.foot, self.anchor)


@dataclass(frozen=True)
class LandingZone:
    """A length of one pipe for a gripper to land on, on one side of it or on any."""

    pipe: int
    start: float  # as `Grip.along`
    end: float
    around: float | None = None
    both_grippers: bool = False  # whether the other gripper must be on that side as well

    def shortfall(self, grip: Grip) -> float:
        return max(self.start - grip.along, grip.along - self.end, 0)

    def changes_of_side(self, grip: Grip) -> int:
        """About how many strides round the pipe it takes from `grip`, each turning by 120° to 150° either way."""
        if self.around is None:
            return 0
        if grip.pipe != self.pipe:
            return 3
        degrees = abs((math.degrees(grip.around - self.around) + 180) % 360 - 180)
        if degrees < 1e-5:
            return 0
        if 119 < degrees < 151:
            return 1
        return 2 if degrees < 31 or 59 < degrees < 121 else 3

    def met_by(self, grip: Grip | None, other: Grip | None) -> bool:
        """Whether one gripper at `grip` is in the zone, with the second at `other`. None is in the air."""
        if grip is None or (self.both_grippers and (other is None or self.changes_of_side(other))):
            return False
        return grip.pipe == self.pipe and self.shortfall(grip) < 1e-9 and not self.changes_of_side(grip)

    def met_in(self, stance: Stance) -> bool:
        return self.met_by(stance.anchor, stance.foot) or self.met_by(stance.foot, stance.anchor)


@dataclass(frozen=True, eq=False)
class Stride:
    """The free gripper of `start` moves to `grip`, where the joint values are `q`."""

    pipework: Pipework
    start: Stance
    grip: Grip
    q: Array
    previous: "Stride | None"
    cost: float  # of all the strides up to here

    @cached_property
    def end(self) -> Stance:
        """After the swap of grip that follows."""
        return Stance(self.start.worm, self.q, self.start.anchor, self.grip).swapped()

    @cached_property
    def swing(self) -> Array | None:
        return plan_swing(self.start.worm, self.pipework, self.start.q, self.q)

    def sequence(self) -> list["Stride"]:
        """From the first stride to this one."""
        return [*self.previous.sequence(), self] if self.previous else [self]


def find_strides(
    pipework: Pipework, start: Stance | Stride, goal: LandingZone, check: Callable[[], None]
) -> Stride | None:
    """The last of a sequence of strides, each with a clear swing, that lands a gripper on `goal`; or None.

    The sequence carries on from a `start` that is a stride, unless that proves a dead end and has to be taken back.
    `check` is called often, and may raise to stop the search.
    """
    search = _Search(pipework, start, goal)
    for _ in range(_MOST_STANCES):
        check()
        stride = search.most_promising()
        if stride is None:
            return None
        if not search.arrives(stride):
            search.expand(stride)
        elif failed := next((each for each in stride.sequence() if each.swing is None), None):
            search.strike_out(failed)
        else:
            return stride
    return None


class _Search:
    def __init__(self, pipework: Pipework, start: Stance | Stride, goal: LandingZone) -> None:
        stance = start.end if isinstance(start, Stride) else start
        previous = start if isinstance(start, Stride) else None
        self._pipework = pipework
        self._goal = goal
        self._taken_before = previous.sequence() if previous else []
        self._estimate = _heuristic(pipework, goal, stance.worm.stride_length)
        self._queue: list[tuple[float, int, Stride]] = []
        self._tie_breaker = count()
        self._struck_out: set[Stride] = set()
        self._dead_ends: set[Cell] = set()
        self._expanded: dict[Cell, Stride] = {}
        self._queue_strides(stance, previous)
        if stance.foot:
            self._queue_strides(stance.swapped(), previous)

    def arrives(self, stride: Stride) -> bool:
        return self._goal.met_by(stride.grip, stride.start.anchor)

    def most_promising(self) -> Stride | None:
        while self._queue:
            _, _, stride = heappop(self._queue)
            if self._is_open(stride) and (self.arrives(stride) or self._is_new(_cell(stride))):
                return stride
        return None

    def expand(self, stride: Stride) -> None:
        self._expanded[_cell(stride)] = stride
        self._queue_strides(stride.end, stride)

    def strike_out(self, stride: Stride) -> None:
        """For a stride whose swing has failed. After a few from one stance, the stride into it goes as well."""
        self._struck_out.add(stride)
        entry = stride.previous
        if entry and sum(each.previous is entry for each in self._struck_out) >= _MOST_FAILED_SWINGS:
            self._struck_out.add(entry)
            self._dead_ends.add(_cell(entry))
            if entry in self._taken_before:  # then this search has not yet queued the alternatives to it
                self._queue_strides(entry.start, entry.previous)

    def _queue_strides(self, stance: Stance, previous: Stride | None) -> None:
        for stride in _strides_from(self._pipework, stance, self._goal, previous):
            remaining = 0 if self.arrives(stride) else self._estimate(stance.anchor, stride.grip)
            heappush(self._queue, (stride.cost + remaining, next(self._tie_breaker), stride))

    def _is_open(self, stride: Stride) -> bool:
        return self._struck_out.isdisjoint(stride.sequence())

    def _is_new(self, cell: Cell) -> bool:
        """A cell counts as new again if the sequence that first reached it has been struck out."""
        return cell not in self._dead_ends and (cell not in self._expanded or not self._is_open(self._expanded[cell]))


def _strides_from(pipework: Pipework, start: Stance, goal: LandingZone, previous: Stride | None) -> Iterator[Stride]:
    worm = start.worm
    options = grips_in_reach(worm, pipework, start.q, wanted=[Grip(goal.pipe, goal.start, goal.around or 0.0)])
    landings = np.reshape([q for _, q in options], (-1, 5))
    travels = np.linalg.norm(landings - start.q, axis=1)
    costs = (previous.cost if previous else 0) + 1 + _OVERTAKING * _overtaking(start, landings) ** 2
    costs += _PER_RADIAN * travels
    costs += _STRAIN * _strain(worm, landings)
    for (grip, q), cost, travel in zip(options, costs.tolist(), travels, strict=True):
        if travel > 1e-6:
            changes_sides = pipework.same_section(grip, start.anchor)
            yield Stride(pipework, start, grip, q, previous, cost + _CHANGING_SIDES * changes_sides)


def _overtaking(start: Stance, landings: Array) -> Array:
    """(N,) how far the wrist swings round the base, from zero to one for half a turn."""
    base = start.worm.base
    wrists = start.worm.skeleton(np.vstack([start.q, landings]))[:, 3]
    x, y, _ = ((wrists - base[:3, 3]) @ base[:3, :3]).T
    swings = np.arctan2(x[0] * y - y[0] * x, x[0] * x + y[0] * y)
    return np.asarray(np.abs(swings[1:]) / np.pi)


def _strain(worm: Inchworm, q: Array) -> Array:
    """(N,) zero for a posture with room to lift off, rising to one at a limit of joints 2 to 4 or at full stretch."""
    room = np.minimum(q - worm.limits[:, 0], worm.limits[:, 1] - q)[:, 1:4].min(axis=1)
    elbow = np.abs(wrap(worm.angles(q)[:, 2]))
    return np.asarray(1 - np.minimum(room / np.radians(10), elbow / np.radians(50)).clip(max=1))


def _heuristic(pipework: Pipework, goal: LandingZone, stride_length: float) -> Callable[[Grip, Grip], float]:
    """An estimate of the cost that remains from a stance on two grips."""
    # From the other pipe, the path leads along it to the best place to cross, over the gap, and along the goal's.
    other = pipework.pipes[1 - goal.pipe]
    along = np.linspace(0, other.length, 100)
    landings, gaps = pipework.pipes[goal.pipe].nearest(other.frames(along)[:, :3, 3])
    after_landing = np.abs(landings - landings.clip(goal.start, goal.end))
    crossing_here = after_landing + gaps + 10 * np.maximum(gaps - stride_length, 0)
    from_other_pipe = (np.abs(along[:, None] - along) + crossing_here).min(axis=1)

    def distance(grip: Grip) -> float:
        return goal.shortfall(grip) if grip.pipe == goal.pipe else float(np.interp(grip.along, along, from_other_pipe))

    def estimate(anchor: Grip, foot: Grip) -> float:
        fewer, more = sorted([goal.changes_of_side(anchor), goal.changes_of_side(foot)])
        changes = fewer + 0.5 if goal.both_grippers and more > 0 else fewer
        return _PER_STRIDE_LENGTH * (distance(anchor) + distance(foot)) / stride_length + _PER_CHANGE_OF_SIDE * changes

    return estimate


def _cell(stride: Stride) -> Cell:
    """Of the stance after the stride. The old anchor moves next, so only its pipe and its direction matter."""
    worm = stride.start.worm
    anchor = stride.start.anchor
    grip = stride.grip
    station = round(grip.along / (worm.stride_length / STATIONS))
    side = round(grip.around / TURN * _SIDES) % _SIDES
    return grip.pipe, station, side, anchor.pipe, anchor.along > grip.along, worm.backwards
