"""One move from posture to posture, in joint space or along a straight line of the tool."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import LIMIT_SLACK, Chain
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.motion.collision import Obstacle
from robokin_gui.kinematics.motion.faults import collision_faults, gap_faults, limit_faults, singular_faults
from robokin_gui.kinematics.motion.line import ToolLine
from robokin_gui.kinematics.motion.timeline import FaultInterval, Leg
from robokin_gui.kinematics.motion.tracking import Track, follow, stays_on
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import TURN

SAME_POSTURE = 1e-3  # radians

_JOINT_SPEED = np.radians(50)  # a second: the mean speed of the joint that has farthest to go
_TOP_SPEED = np.radians(180)  # a straight move slows down rather than let a joint's mean speed exceed this
_SHORTEST, _LONGEST = 1.5, 30.0  # seconds
_SAMPLES_A_SECOND = 50


@dataclass(frozen=True, eq=False)
class Move:
    """A leg that starts at time zero, and what goes wrong on it."""

    leg: Leg
    faults: tuple[FaultInterval, ...]
    line: ToolLine | None = None
    frees_orientation: bool = False  # the line holds the position alone, for want of joints


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another posture at the start of a straight move, from which nothing goes wrong."""

    label: str
    start: Array
    end: Array


def joint_move(robot: Robot, start: Array, end: Array, obstacles: Sequence[Obstacle] = ()) -> Move:
    """All joints set off and arrive together, each along a cubic that starts and ends at rest."""
    duration = _duration(robot.chain, start, end)
    phase = np.linspace(0, 1, round(duration * _SAMPLES_A_SECOND) + 1)
    share = (phase**2 * (3 - 2 * phase))[:, None]
    leg = Leg(robot, duration * phase, (1 - share) * start + share * end)
    return Move(leg, _in_order(*limit_faults(leg), *collision_faults(leg, obstacles)))


def straight_move(
    robot: Robot, start: Array, end: Array, obstacles: Sequence[Obstacle] = (), position_only: bool = False
) -> Move:
    """The tool runs straight to where `end` puts it. The arm keeps to the branch of `start`, whichever `end` is on.

    An arm that cannot turn its tool freely, such as one of five joints, keeps the orientation too where it can
    do so all the way, and otherwise the position alone.
    """
    chain, poses = robot.chain, (robot.fk(start), robot.fk(end))
    line = ToolLine(chain, *poses, position_only or takes_position_only(chain))
    if line.position_only or _turns_freely(chain):
        return _timed(robot, follow(line, start, end), obstacles)
    if stays_on(line, start) and (track := follow(line, start, end)).on_line.all():
        return _timed(robot, track, obstacles)
    return replace(_timed(robot, follow(ToolLine(chain, *poses, True), start, end), obstacles), frees_orientation=True)


def alternatives(move: Move, obstacles: Sequence[Obstacle] = ()) -> Iterator[Alternative | None]:
    """For each branch at the start of a straight move, how it completes the move, or None if it does not.

    The move's own branch counts only if other whole turns of its joints would keep it within limits.
    """
    robot, start, end, line = move.leg.robot, move.leg.q[0], move.leg.q[-1], move.line
    if line is None:
        return
    chain = robot.chain
    # Where only the position was kept for want of joints, the branches are still those of the whole pose.
    part = np.s_[:3, 3] if line.position_only and not move.frees_orientation else np.s_[:, :]
    ends = [branch.q for branch in robot.ik(line.end[part], end).branches] or [end]
    for branch in robot.ik(line.start[part], start).branches:
        if chain.distance(start + chain.difference(branch.q, start), start) < SAME_POSTURE:
            yield _completing(move, branch.label) if move.faults else None
        elif branch.within_limits:
            goal = ends[int(np.argmin(chain.distance(np.array(ends), branch.q + end - start)))]
            track = follow(line, branch.q, goal)
            yield _completing(_timed(robot, track, obstacles), branch.label) if track.on_line.all() else None


def _completing(move: Move, label: str) -> Alternative | None:
    robot, q = move.leg.robot, move.leg.q
    shift = _turns_into_limits(robot.chain, q)
    if shift is None or any(fault.cause != "limit" for fault in move.faults):
        return None
    counts = [f"{turn / TURN:+.0f}".replace("-", "−") for turn in shift]
    turned = [f"{robot.joint_names[joint]} {counts[joint]} turn" for joint in np.flatnonzero(shift)]
    return Alternative(f"{label} ({', '.join(turned)})" if turned else label, q[0] + shift, q[-1] + shift)


def _turns_into_limits(chain: Chain, q: Array) -> Array | None:
    """(n,) the fewest whole turns, as angles, that bring all of a path (N, n) within limits, if any do."""
    fewest = np.ceil((chain.limits[:, 0] - LIMIT_SLACK - q.min(axis=0)) / TURN)
    most = np.floor((chain.limits[:, 1] + LIMIT_SLACK - q.max(axis=0)) / TURN)
    shift = TURN * np.clip(0, fewest, most) * chain.periodic
    return None if chain.excess(q + shift).any() else shift


def _turns_freely(chain: Chain) -> bool:
    """Whether the arm can take every orientation between two of its own: all of them, or all about one axis."""
    spare = chain.pose_dof - chain.position_dof
    axes = chain.frames(np.ones(chain.joint_count))[1:-1, :3, 2][~chain.axis_prismatic]
    return spare == 3 or (spare == 1 and np.linalg.matrix_rank(axes, tol=1e-9) == 1)


def _duration(chain: Chain, start: Array, end: Array) -> float:
    travel = np.abs(end - start) / np.where(chain.prismatic, chain.size / 2, 1.0)
    return round(float(np.clip(travel.max() / _JOINT_SPEED, _SHORTEST, _LONGEST)), 1)


def _timed(robot: Robot, track: Track, obstacles: Sequence[Obstacle]) -> Move:
    """The tool follows the same cubic in time as the joints of a joint move, but for slowing where they would race."""
    joint_steps = np.abs(np.diff(track.q, axis=0) / track.line.units).max(axis=1)
    steps = np.maximum(np.diff(track.s) * _duration(robot.chain, track.q[0], track.q[-1]), joint_steps / _TOP_SPEED)
    elapsed = np.concatenate([[0], np.cumsum(np.maximum(steps, 1e-6))])
    times = elapsed[-1] * (0.5 - np.sin(np.arcsin(1 - 2 * elapsed / elapsed[-1]) / 3))  # the cubic's inverse
    times[0] = 0
    leg = Leg(robot, times, track.q)
    troubles = (*gap_faults(track, times), *singular_faults(track, times), *limit_faults(leg))
    return Move(leg, _in_order(*troubles, *collision_faults(leg, obstacles)), track.line)


def _in_order(*faults: FaultInterval) -> tuple[FaultInterval, ...]:
    return tuple(sorted(faults, key=lambda fault: fault.start))
