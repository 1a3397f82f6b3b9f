"""Where a leg goes wrong, and why."""

from collections.abc import Iterator, Sequence

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.manipulability import singularity
from robokin_gui.kinematics.motion.collision import Obstacle, path_blocked
from robokin_gui.kinematics.motion.timeline import FaultInterval, Leg
from robokin_gui.kinematics.motion.tracking import Track


def limit_faults(leg: Leg) -> Iterator[FaultInterval]:
    excess = leg.robot.chain.excess(leg.q)
    for joint, name in enumerate(leg.robot.joint_names):
        for sign, side, limit in zip((-1, 1), ("lower", "upper"), leg.robot.limits[joint], strict=True):
            for first, last in _runs(sign * excess[:, joint] > 0):
                past = sign * (leg.q[:, joint] - limit)
                start, end = _crossing(leg.times, past, first - 1, first), _crossing(leg.times, past, last + 1, last)
                yield FaultInterval(start, end, "limit", f"{name} is past its {side} limit")


def collision_faults(leg: Leg, obstacles: Sequence[Obstacle]) -> Iterator[FaultInterval]:
    for first, last in _runs(path_blocked(leg.robot, leg.q[:-1], leg.q[1:], obstacles)):
        yield FaultInterval(
            float(leg.times[first]), float(leg.times[last + 1]), "collision", "the arm hits an obstacle"
        )


def gap_faults(track: Track, times: Array) -> Iterator[FaultInterval]:
    """Off the line: because no branch reaches it, or because only other branches do."""
    for first, last in _runs(~track.on_line):
        s, repeats = np.unique(track.s[first : last + 1], return_inverse=True)
        branches = ik.solve_batch(track.line.chain, track.line.at(s))[repeats]
        reachable = np.asarray(np.isfinite(branches).any(axis=(1, 2)))
        edges = np.concatenate(
            [[times[first - 1]], (times[first:last] + times[first + 1 : last + 1]) / 2, [times[last + 1]]]
        )
        for a, b in _runs(~reachable):
            yield FaultInterval(
                float(edges[a]), float(edges[b + 1]), "out of the workspace", "the line leaves the workspace"
            )
        for a, b in _runs(reachable):
            yield FaultInterval(
                float(edges[a]), float(edges[b + 1]), "branch lost", "the branch is lost; only others reach the line"
            )


def singular_faults(track: Track, times: Array) -> Iterator[FaultInterval]:
    found = [singularity(track.line.chain, q, track.line.position_only) for q in track.q]
    for first, last in _runs(np.array([near is not None for near in found]) | ~track.on_line):
        if track.on_line[first : last + 1].all():  # every branch is singular where it ends, so that is no news
            worst = max(filter(None, found[first : last + 1]), key=lambda near: near.closeness)
            start, end = times[max(first - 1, 0) : first + 1].mean(), times[last : last + 2].mean()
            how = "meets" if worst.closeness > 0.99 else "passes near"
            yield FaultInterval(float(start), float(end), "singularity", f"the arm {how} its {worst.kind} singularity")


def _runs(mask: Mask) -> list[tuple[int, int]]:
    """The first and last index of each run of True."""
    changes = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return [(int(first), int(after) - 1) for first, after in changes.reshape(-1, 2)]


def _crossing(times: Array, values: Array, outside: int, inside: int) -> float:
    """When `values` is zero between two neighbouring samples; the end of the leg if there is no sample outside."""
    if not 0 <= outside < len(times):
        return float(times[inside])
    return float(np.interp(0, values[[outside, inside]], times[[outside, inside]]))
