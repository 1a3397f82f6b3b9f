"""One move from posture to posture, in joint space or along a straight line of the tool."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import LIMIT_SLACK, Chain
from robokin_gui.kinematics.ik.result import Branch
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.faults import collision_faults, limit_faults, off_line_faults, singularity_faults
from robokin_gui.kinematics.motion.line import ToolLine
from robokin_gui.kinematics.motion.timeline import Cause, FaultInterval, Leg
from robokin_gui.kinematics.motion.tracking import Track, can_follow, follow
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import TURN

SAME_POSTURE = 1e-3  # radians

_JOINT_SPEED = np.radians(50)  # a second: the mean speed of the joint that has farthest to go
_TOP_SPEED = np.radians(180)  # a straight move slows down rather than let a joint's mean speed exceed this
_DURATIONS = (1.5, 30.0)  # seconds: the shortest and the longest
_SAMPLES_A_SECOND = 50


@dataclass(frozen=True, eq=False)
class Move:
    """A leg that starts at time zero, and what goes wrong on it."""

    leg: Leg
    faults: tuple[FaultInterval, ...]
    line: ToolLine | None = None  # None for a joint-space move
    frees_orientation: bool = False  # only the position follows the line, since the arm has too few joints


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another posture at the start of a straight move, from which nothing goes wrong."""

    branch: Branch
    turns: Array  # (n,) the whole turns that are added to the branch, to keep it within limits
    start: Array
    end: Array


def joint_move(robot: Robot, start: Array, end: Array, checker: CollisionChecker | None = None) -> Move:
    """All joints set off and arrive together, each along a cubic that starts and ends at rest."""
    duration = _duration(robot.chain, start, end)
    phase = np.linspace(0, 1, round(duration * _SAMPLES_A_SECOND) + 1)
    share = (phase**2 * (3 - 2 * phase))[:, None]
    leg = Leg(robot, duration * phase, (1 - share) * start + share * end)
    return Move(leg, _all_faults(leg, checker))


def straight_move(
    robot: Robot, start: Array, end: Array, checker: CollisionChecker | None = None, position_only: bool = False
) -> Move:
    """The tool runs straight to where `end` puts it. The arm keeps to the branch of `start`, whichever `end` is on.

    An arm that cannot turn its tool freely, such as one of five joints, keeps the orientation too where it can
    do so along the whole line, and otherwise the position alone.
    """
    chain = robot.chain
    line = ToolLine(chain, robot.fk(start), robot.fk(end), position_only or takes_position_only(chain))
    if line.position_only or _orients_freely(chain):
        return _timed(robot, follow(line, start, end), checker)
    if can_follow(line, start) and (track := follow(line, start, end)).on_line.all():
        return _timed(robot, track, checker)
    track = follow(replace(line, position_only=True), start, end)
    return replace(_timed(robot, track, checker), frees_orientation=True)


def alternatives(move: Move, checker: CollisionChecker | None = None) -> Iterator[Alternative | None]:
    """For each branch at the start of a straight move, how it completes the move, or None if it does not.

    The move's own branch counts only if other whole turns of its joints would keep it within limits.
    """
    line = move.line
    if line is None:
        return
    robot = move.leg.robot
    chain = robot.chain
    start, end = move.leg.q[[0, -1]]
    # Where the orientation was freed only for want of joints, the branches are still those of the whole pose.
    target_part = np.s_[:3, 3] if line.position_only and not move.frees_orientation else np.s_[:, :]
    ends = np.array([branch.q for branch in robot.ik(line.end[target_part], end).branches] or [end])
    for branch in robot.ik(line.start[target_part], start).branches:
        if chain.distance(start + chain.difference(branch.q, start), start) < SAME_POSTURE:
            yield _as_alternative(move, branch) if move.faults else None
        elif branch.within_limits:
            goal = ends[np.argmin(chain.distance(ends, branch.q + end - start))]
            track = follow(line, branch.q, goal)
            yield _as_alternative(_timed(robot, track, checker), branch) if track.on_line.all() else None


def _as_alternative(move: Move, branch: Branch) -> Alternative | None:
    """None unless the move has no fault, or only broken limits that whole turns mend."""
    q = move.leg.q
    turns = _turns_into_limits(move.leg.robot.chain, q)
    if turns is None or any(fault.cause is not Cause.LIMIT for fault in move.faults):
        return None
    return Alternative(branch, turns, q[0] + TURN * turns, q[-1] + TURN * turns)


def _turns_into_limits(chain: Chain, q: Array) -> Array | None:
    """(n,) the fewest whole turns that bring all of a path (N, n) within limits, if any do."""
    fewest = np.ceil((chain.limits[:, 0] - LIMIT_SLACK - q.min(axis=0)) / TURN)
    most = np.floor((chain.limits[:, 1] + LIMIT_SLACK - q.max(axis=0)) / TURN)
    turns = np.clip(0, fewest, most) * chain.periodic
    return None if chain.excess(q + TURN * turns).any() else turns


def _orients_freely(chain: Chain) -> bool:
    """Whether the arm can take every orientation between two of its own: all of them, or all about one axis."""
    orientation_dof = chain.pose_dof - chain.position_dof
    revolute_axes = chain.frames(np.ones(chain.joint_count))[1:-1, :3, 2][~chain.axis_prismatic]
    return orientation_dof == 3 or (orientation_dof == 1 and np.linalg.matrix_rank(revolute_axes, tol=1e-9) == 1)


def _duration(chain: Chain, start: Array, end: Array) -> float:
    travel = np.abs(end - start) / np.where(chain.prismatic, chain.size / 2, 1.0)
    return round(float(np.clip(travel.max() / _JOINT_SPEED, *_DURATIONS)), 1)


def _timed(robot: Robot, track: Track, checker: CollisionChecker | None) -> Move:
    """The tool follows the same cubic in time as a joint move does, but slows where a joint would be too fast."""
    at_even_speed = np.diff(track.s) * _duration(robot.chain, track.q[0], track.q[-1])
    at_top_speed = np.abs(np.diff(track.q, axis=0) / track.line.joint_scales).max(axis=1) / _TOP_SPEED
    elapsed = np.concatenate([[0], np.cumsum(np.maximum(at_even_speed, at_top_speed).clip(min=1e-6))])
    times = elapsed[-1] * (0.5 - np.sin(np.arcsin(1 - 2 * elapsed / elapsed[-1]) / 3))  # the cubic's inverse
    times[0] = 0
    leg = Leg(robot, times, track.q)
    faults = _all_faults(leg, checker, *off_line_faults(track, times), *singularity_faults(track, times))
    return Move(leg, faults, track.line)


def _all_faults(leg: Leg, checker: CollisionChecker | None, *of_the_line: FaultInterval) -> tuple[FaultInterval, ...]:
    """In order of time."""
    faults = [*of_the_line, *limit_faults(leg)]
    if checker:
        faults += collision_faults(leg, checker)
    return tuple(sorted(faults, key=lambda fault: fault.start))
