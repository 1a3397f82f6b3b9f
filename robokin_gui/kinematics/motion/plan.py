"""From waypoints to a timeline."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.moves import SAME_POSTURE, Move, joint_move, straight_move
from robokin_gui.kinematics.motion.timeline import FaultInterval, Leg, Timeline
from robokin_gui.kinematics.robot import Robot


@dataclass(frozen=True, eq=False)
class ScheduledMove:
    """A move in its place among the waypoints. One from a waypoint to itself is a change of branch there."""

    from_waypoint: int
    to_waypoint: int
    move: Move
    start_time: float
    ends_on_other_branch: bool = False  # it arrives at the waypoint's tool pose, but with other joint values

    @property
    def end_time(self) -> float:
        return self.start_time + float(self.move.leg.times[-1])

    @property
    def leg(self) -> Leg:
        """The move's, in the time of the whole plan."""
        return replace(self.move.leg, times=self.start_time + self.move.leg.times)

    @property
    def faults(self) -> list[FaultInterval]:
        """The move's, in the time of the whole plan."""
        delay = self.start_time
        return [replace(fault, start=delay + fault.start, end=delay + fault.end) for fault in self.move.faults]


def plan(
    robot: Robot,
    waypoints: Sequence[Array],
    straight: bool,
    checker: CollisionChecker | None = None,
    position_only: bool = False,
    closed: bool = False,
) -> Iterator[ScheduledMove]:
    """The moves through two or more joint vectors, and back to the first if `closed`.

    A straight move keeps its branch. If the next one starts on another, a joint-space move joins the two.
    """
    count = len(waypoints) if closed else len(waypoints) - 1
    time = 0.0
    for index in range(count):
        following = (index + 1) % len(waypoints)
        goal = waypoints[following]
        if straight:
            move = straight_move(robot, waypoints[index], goal, checker, position_only)
        else:
            move = joint_move(robot, waypoints[index], goal, checker)
        arrival = move.leg.q[-1]
        on_other_branch = bool(robot.chain.distance(arrival, goal) > SAME_POSTURE)
        scheduled = ScheduledMove(index, following, move, time, on_other_branch)
        yield scheduled
        if on_other_branch and (closed or index < count - 1):
            change_of_branch = joint_move(robot, arrival, goal, checker)
            scheduled = ScheduledMove(following, following, change_of_branch, scheduled.end_time)
            yield scheduled
        time = scheduled.end_time


def as_timeline(moves: Iterable[ScheduledMove]) -> Timeline:
    legs = []
    faults = []
    for move in moves:
        legs.append(move.leg)
        faults += move.faults
    return Timeline(tuple(legs), tuple(faults))
