"""From waypoints to a timeline."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.collision import Obstacle
from robokin_gui.kinematics.motion.moves import SAME_POSTURE, Move, joint_move, straight_move
from robokin_gui.kinematics.motion.timeline import FaultInterval, Leg, Timeline
from robokin_gui.kinematics.robot import Robot


@dataclass(frozen=True, eq=False)
class ScheduledMove:
    """A move in its place among the waypoints. One from a waypoint to itself is a change of branch there."""

    start: int
    end: int
    move: Move
    clock: float  # when it begins
    strays: bool = False  # it arrives at the waypoint's tool pose, but with other joint values

    @property
    def name(self) -> str:
        return f"swing at {self.end + 1}" if self.start == self.end else f"{self.start + 1} to {self.end + 1}"

    @property
    def faults(self) -> list[FaultInterval]:
        return [replace(part, start=self.clock + part.start, end=self.clock + part.end) for part in self.move.faults]


def plan(
    robot: Robot,
    waypoints: Sequence[Array],
    straight: bool,
    obstacles: Sequence[Obstacle] = (),
    position_only: bool = False,
    closed: bool = False,
) -> Iterator[ScheduledMove]:
    """The moves through two or more joint vectors, and back to the first if `closed`.

    A straight move keeps its branch. If the next one starts on another, a joint-space swing joins the two.
    """
    count, clock = len(waypoints) - (not closed), 0.0
    for start in range(count):
        end = (start + 1) % len(waypoints)
        first, goal = waypoints[start], waypoints[end]
        if straight:
            move = straight_move(robot, first, goal, obstacles, position_only)
        else:
            move = joint_move(robot, first, goal, obstacles)
        strays = bool(robot.chain.distance(move.leg.q[-1], goal) > SAME_POSTURE)
        yield ScheduledMove(start, end, move, clock, strays)
        clock += float(move.leg.times[-1])
        if strays and (closed or start < count - 1):
            swing = joint_move(robot, move.leg.q[-1], goal, obstacles)
            yield ScheduledMove(end, end, swing, clock)
            clock += float(swing.leg.times[-1])


def as_timeline(steps: Iterable[ScheduledMove]) -> Timeline:
    legs, faults = [], []
    for step in steps:
        leg = step.move.leg
        legs.append(Leg(leg.robot, step.clock + leg.times, leg.q, step.name))
        faults += step.faults
    return Timeline(tuple(legs), tuple(faults))
