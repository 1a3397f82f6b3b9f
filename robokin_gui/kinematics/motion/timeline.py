"""A motion as it is played, plotted and exported: joint values over time."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array, read_only
from robokin_gui.kinematics.manipulability import Singularity
from robokin_gui.kinematics.robot import Robot


class Cause(Enum):
    UNREACHABLE = auto()  # the tool's line leaves the workspace
    LIMIT = auto()
    SINGULARITY = auto()
    BRANCH_LOST = auto()  # only other branches reach the line
    COLLISION = auto()


@dataclass(frozen=True, eq=False)
class Leg:
    """One move of one arm. Between samples the joints move linearly."""

    robot: Robot
    times: Array  # (N,) rising, in seconds from the start of the whole timeline
    q: Array  # (N, n)
    name: str = ""  # to show; see `Timeline.with_names`

    def __post_init__(self) -> None:
        object.__setattr__(self, "times", read_only(self.times))
        object.__setattr__(self, "q", read_only(self.q))

    def at(self, time: float | Array) -> Array:
        """(…, n) the joint values, which stay at the first before the leg and at the last after it."""
        return np.stack([np.interp(time, self.times, column) for column in self.q.T], axis=-1)

    @cached_property
    def trace(self) -> Array:
        """(N, 3) where the tool is at each sample."""
        return read_only(self.robot.fk(self.q)[:, :3, 3])


@dataclass(frozen=True)
class FaultInterval:
    """A span of time in which something is wrong."""

    start: float
    end: float
    cause: Cause
    joint_name: str = ""  # of a limit: whose it is
    upper: bool = False  # of a limit: whether it is the upper one
    singularity: Singularity | None = None  # of a singularity: the nearest that the arm comes

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True, eq=False)
class Timeline:
    """One or more legs, each starting when the one before ends, the first at zero.

    The legs' robots have equally many joints, but may differ: a climbing robot's base moves with each swap of grip,
    and its joints are then counted from the other end.
    """

    legs: tuple[Leg, ...]
    faults: tuple[FaultInterval, ...] = ()

    @property
    def duration(self) -> float:
        return float(self.legs[-1].times[-1])

    def with_names(self, names: Iterable[str]) -> "Timeline":
        """The same motion, with a name for each leg."""
        return replace(self, legs=tuple(replace(leg, name=name) for leg, name in zip(self.legs, names, strict=True)))

    def leg_at(self, time: float) -> Leg:
        """The leg under way; where two meet, the later."""
        return self.legs[max(bisect_right(self.legs, time, key=lambda leg: leg.times[0]) - 1, 0)]

    def at(self, time: float) -> tuple[Robot, Array]:
        leg = self.leg_at(time)
        return leg.robot, leg.at(time)

    def columns(self, leg: Leg) -> list[int]:
        """Where each of the first leg's joints stands in another leg, whose robot may list them in another order."""
        first_names = self.legs[0].robot.joint_names
        names = leg.robot.joint_names
        if names != first_names and set(names) == set(first_names):
            return [names.index(name) for name in first_names]
        return list(range(len(first_names)))

    def faults_at(self, time: float) -> tuple[FaultInterval, ...]:
        return tuple(fault for fault in self.faults if fault.start <= time <= fault.end)
