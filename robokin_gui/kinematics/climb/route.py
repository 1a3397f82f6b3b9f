"""The search for a line of steps to a place on the pipes."""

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

Key = tuple[int, ...]

_MOST_STANCES = 700
_MOST_TRIES = 3  # of swings out of one stance, before it is taken to be a trap
# Costs, in steps. Swinging one gripper past the other is dear, which is what makes the gait an inchworm's.
_OVERTAKING = 9.0
_CHANGING_SIDES = 2.5
_PER_RADIAN = 0.1
_STRAIN = 4.0  # of landing with a joint on its limit, or with the elbow straight
# Estimates of what remains. They are high, so the search is quick and its routes good rather than the best.
_PER_STRIDE = 3.2
_PER_CHANGE_OF_SIDE = 10.0


@dataclass(frozen=True)
class LandingZone:
    """A stretch of one pipe for a gripper to land on, on one side of it or on any."""

    pipe: int
    first: float
    last: float
    around: float | None = None
    both: bool = False  # whether the other gripper must be on that side as well

    def shortfall(self, grip: Grip) -> float:
        return max(self.first - grip.along, grip.along - self.last, 0)

    def changes_of_side(self, grip: Grip) -> int:
        """About how many steps round the pipe it takes from `grip`, each turning by 120° to 150° either way."""
        if self.around is None:
            return 0
        turn = abs((math.degrees(grip.around - self.around) + 180) % 360 - 180)
        if grip.pipe != self.pipe:
            return 3
        return 0 if turn < 1e-5 else 1 if 119 < turn < 151 else 2 if turn < 31 or 59 < turn < 121 else 3

    def met_by(self, grip: Grip | None, other: Grip | None) -> bool:
        if grip is None or (self.both and (other is None or self.changes_of_side(other))):
            return False
        return grip.pipe == self.pipe and self.shortfall(grip) < 1e-9 and not self.changes_of_side(grip)

    def met_in(self, stance: "Stance") -> bool:
        return self.met_by(stance.anchor, stance.foot) or self.met_by(stance.foot, stance.anchor)


@dataclass(frozen=True, eq=False)
class Stance:
    """The inchworm at rest. Its base holds at `anchor`; its other gripper, at `foot` or in the air, is next to move."""

    worm: Inchworm
    q: Array
    anchor: Grip
    foot: Grip | None

    def swapped(self) -> "Stance":
        assert self.foot is not None
        return Stance(self.worm.swapped(self.q), self.q[::-1], self.foot, self.anchor)


@dataclass(frozen=True, eq=False)
class Stride:
    """The free gripper of `start` moves to `grip`."""

    pipework: Pipework
    start: Stance
    grip: Grip
    q: Array
    before: "Stride | None"
    cost: float  # of all the steps up to here

    @cached_property
    def end(self) -> Stance:
        """After the swap of grip that follows."""
        return Stance(self.start.worm, self.q, self.start.anchor, self.grip).swapped()

    @cached_property
    def swing(self) -> Array | None:
        return plan_swing(self.start.worm, self.pipework, self.start.q, self.q)

    def line(self) -> list["Stride"]:
        """From the first step to this one."""
        return [*self.before.line(), self] if self.before else [self]


def find_route(
    pipework: Pipework, start: Stance | Stride, goal: LandingZone, check: Callable[[], None]
) -> Stride | None:
    """The last of a line of steps, each with a clear swing, that lands a gripper on `goal`; None if none is found.

    It is weighted A* over stances. Planning a swing is the slow part, so that waits until a line of steps arrives.
    The line carries on from a `start` that is a step, unless that proves a trap and has to be taken back.
    `check` is called often, and may raise to stop the search.
    """
    stance, last = (start.end, start) if isinstance(start, Stride) else (start, None)
    queue: list[tuple[float, int, Stride]] = []
    order, estimate = count(), _estimator(pipework, goal, stance.worm.stride)
    blocked: set[Stride] = set()
    traps: set[Key] = set()
    expanded: dict[Key, Stride] = {}

    def expand(stance: Stance, before: Stride | None) -> None:
        for step in _steps_from(pipework, stance, goal, before):
            remaining = 0 if goal.met_by(step.grip, stance.anchor) else estimate(stance.anchor, step.grip)
            heappush(queue, (step.cost + remaining, next(order), step))

    def is_new(key: Key) -> bool:
        return key not in traps and (key not in expanded or not blocked.isdisjoint(expanded[key].line()))

    def block(step: Stride) -> None:
        blocked.add(step)
        if (trap := step.before) and sum(each.before is trap for each in blocked) >= _MOST_TRIES:
            blocked.add(trap)
            traps.add(_key(trap))
            if last and trap in last.line():
                expand(trap.start, trap.before)

    expand(stance, last)
    if stance.foot:
        expand(stance.swapped(), last)
    for _ in range(_MOST_STANCES):
        check()
        while queue:
            step = heappop(queue)[2]
            arrives = goal.met_by(step.grip, step.start.anchor)
            if blocked.isdisjoint(step.line()) and (arrives or is_new(_key(step))):
                break
        else:
            return None
        if not arrives:
            expanded[_key(step)] = step
            expand(step.end, step)
        elif failed := next((each for each in step.line() if each.swing is None), None):
            block(failed)
        else:
            return step
    return None


def _steps_from(pipework: Pipework, start: Stance, goal: LandingZone, before: Stride | None) -> Iterator[Stride]:
    worm = start.worm
    options = grips_in_reach(worm, pipework, start.q, [Grip(goal.pipe, goal.first, goal.around or 0.0)])
    poses = np.array([start.q, *(q for _, q in options)])
    x, y, _ = ((worm.skeleton(poses)[:, 3] - worm.base[:3, 3]) @ worm.base[:3, :3]).T
    overtaking = np.abs(np.arctan2(x[0] * y - y[0] * x, x[0] * x + y[0] * y)) / np.pi
    travel = np.linalg.norm(poses - start.q, axis=1)
    costs = (before.cost if before else 0) + 1 + _OVERTAKING * overtaking**2 + _PER_RADIAN * travel
    costs += _STRAIN * _strain(worm, poses)
    for (grip, q), cost, moved in zip(options, costs[1:].tolist(), travel[1:], strict=True):
        if moved > 1e-6:
            yield Stride(
                pipework, start, grip, q, before, cost + _CHANGING_SIDES * pipework.same_section(grip, start.anchor)
            )


def _strain(worm: Inchworm, q: Array) -> Array:
    """(N,) zero for a pose with room to lift off, rising to one at a limit of joints 2 to 4 or at full stretch."""
    room = np.minimum(q - worm.limits[:, 0], worm.limits[:, 1] - q)[:, 1:4].min(axis=1)
    elbow = np.abs(wrap(worm.angles(q)[:, 2]))
    return np.asarray(1 - np.minimum(room / np.radians(10), elbow / np.radians(50)).clip(max=1))


def _estimator(pipework: Pipework, goal: LandingZone, stride: float) -> Callable[[Grip, Grip], float]:
    """How many steps remain from a stance on two grips."""
    # From another pipe the way leads along it to where it comes nearest to the goal's, across, and along that.
    tables = []
    for index, pipe in enumerate(pipework.pipes):
        along = np.linspace(0, pipe.length, 100)
        landing, gap = pipework.pipes[goal.pipe].nearest(pipe.frames(along)[:, :3, 3])
        onward = np.abs(landing - landing.clip(goal.first, goal.last))
        crossing = onward + gap + 10 * np.maximum(gap - stride, 0)
        ways = onward if index == goal.pipe else (np.abs(along[:, None] - along) + crossing).min(axis=1)
        tables.append((along, ways))

    def distance(grip: Grip) -> float:
        return goal.shortfall(grip) if grip.pipe == goal.pipe else float(np.interp(grip.along, *tables[grip.pipe]))

    def estimate(anchor: Grip, foot: Grip) -> float:
        fewer, more = sorted([goal.changes_of_side(anchor), goal.changes_of_side(foot)])
        changes = fewer + (goal.both and more > 0) / 2
        return _PER_STRIDE * (distance(anchor) + distance(foot)) / stride + _PER_CHANGE_OF_SIDE * changes

    return estimate


def _key(step: Stride) -> Key:
    """Equal for stances too alike to be worth searching from twice. Where the next gripper to move is matters less."""
    pitch, anchor, grip = step.start.worm.stride / STATIONS, step.start.anchor, step.grip
    side = round(grip.around / TURN * 48) % 48
    return grip.pipe, round(grip.along / pitch), side, anchor.pipe, anchor.along > grip.along, step.start.worm.backwards
