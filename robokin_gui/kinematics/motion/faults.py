"""When a move goes wrong, and why."""

from collections.abc import Iterator

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array, true_runs
from robokin_gui.kinematics.manipulability import singularity
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.timeline import Cause, FaultInterval, Leg
from robokin_gui.kinematics.motion.tracking import Track


def limit_faults(leg: Leg) -> Iterator[FaultInterval]:
    """From the moment at which a joint crosses a limit to the moment at which it comes back."""
    excess = leg.robot.chain.excess(leg.q)
    for joint, name in enumerate(leg.robot.joint_names):
        for sign, limit in zip((-1, 1), leg.robot.limits[joint], strict=True):
            for first, last in true_runs(sign * excess[:, joint] > 0):
                past = sign * (leg.q[:, joint] - limit)
                start = _crossing(leg.times, past, first - 1, first)
                end = _crossing(leg.times, past, last + 1, last)
                yield FaultInterval(start, end, Cause.LIMIT, joint_name=name, upper=sign > 0)


def collision_faults(leg: Leg, checker: CollisionChecker) -> Iterator[FaultInterval]:
    for first, last in true_runs(checker.path_blocked(leg.q[:-1], leg.q[1:])):
        yield FaultInterval(float(leg.times[first]), float(leg.times[last + 1]), Cause.COLLISION)


def off_line_faults(track: Track, times: Array) -> Iterator[FaultInterval]:
    """Where the tool is off its line: because no branch reaches the line there, or because only other branches do."""
    for first, last in true_runs(~track.on_line):
        s, repeats = np.unique(track.s[first : last + 1], return_inverse=True)
        branches = ik.solve_batch(track.line.chain, track.line.at(s))[repeats]
        reachable = np.asarray(np.isfinite(branches).any(axis=(1, 2)))
        midpoints = (times[first:last] + times[first + 1 : last + 1]) / 2
        edges = [float(times[first - 1]), *midpoints.tolist(), float(times[last + 1])]
        for cause, samples in ((Cause.UNREACHABLE, ~reachable), (Cause.BRANCH_LOST, reachable)):
            for begin, end in true_runs(samples):
                yield FaultInterval(edges[begin], edges[end + 1], cause)


def singularity_faults(track: Track, times: Array) -> Iterator[FaultInterval]:
    """Where the arm is near a singularity, but not beside a gap in its branch: every branch ends in one."""
    nearby = [singularity(track.line.chain, q, track.line.position_only) for q in track.q]
    is_near = np.array([near is not None for near in nearby])
    for first, last in true_runs(is_near | ~track.on_line):
        if track.on_line[first : last + 1].all():
            worst = max(filter(None, nearby[first : last + 1]), key=lambda near: near.closeness)
            start = float(times[max(first - 1, 0) : first + 1].mean())
            end = float(times[last : last + 2].mean())
            yield FaultInterval(start, end, Cause.SINGULARITY, singularity=worst)


def _crossing(times: Array, past: Array, within: int, beyond: int) -> float:
    """When `past` is zero, between a sample within the limit and one beyond it; the leg's end if there is no first."""
    if not 0 <= within < len(times):
        return float(times[beyond])
    return float(np.interp(0, past[[within, beyond]], times[[within, beyond]]))
