"""Targets for desk arms of four or five joints: a position, a pitch and perhaps a roll.

Such an arm has a waist, then three parallel axes across it, and perhaps an axis that rolls the tool. The three parallel
axes move in one plane, which the waist turns towards the target. So the tool's heading is not free: it follows from
the position. The waist can face the target or turn its back on it, and each way makes the target a full pose, which
the general solver takes.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import shoulder_axis
from robokin_gui.kinematics.ik.branches import make_branches
from robokin_gui.kinematics.ik.result import NO_ERROR, Branch, IKResult, Tolerance
from robokin_gui.kinematics.ik.single import Redundancy, solve
from robokin_gui.kinematics.ik.solver import solver_at
from robokin_gui.kinematics.ik.tolerances import DISTINCT, EXACT, MARGIN, SAME
from robokin_gui.kinematics.transforms import cross, pose, rot_x, rot_y, rot_z, unit

_FRONT = 1
_BACK = -1


class PitchTarget(NamedTuple):
    position: Array  # (3,) in the base frame
    pitch: float  # of the approach above the level: 0 points away from the waist, and −π/2 straight down
    roll: float = 0.0  # about the approach, as the last axis has it when the arm faces the target


class Reading(NamedTuple):
    """A full pose in a desk arm's own terms."""

    target: PitchTarget
    side: int  # +1 if the waist faces the target, and −1 if it has its back to it
    heading: float  # the waist's angle from zero


@dataclass(frozen=True, eq=False)
class DeskArm:
    """Vectors are given in the arm's plane frame: x to the front, y along the parallel axes, and z up the waist."""

    plane: Array  # (4, 4) that frame in the base frame, with the joints at zero
    level_tool: Array  # (3, 3) the tool's rotation at a pitch and a roll of zero, when its approach is x
    roll_sense: float  # ±1 as the last axis points along the approach or against it; 0 if there is no such axis
    roll_axis_aside: float  # the y of that axis, or else of the tool
    tool_off_axis: Array  # (3,) from that axis to the tool, at a pitch and a roll of zero

    @property
    def rolls(self) -> bool:
        return bool(self.roll_sense)

    def pose(self, target: PitchTarget, side: int, heading: float = 0.0) -> Array:
        """The full pose, with the waist facing the target (`side` +1) or away from it (−1).

        `heading` is the waist's angle, in case the target is on its axis and so leaves it open.
        """
        # Over its back, the arm gets the same approach by the supplementary pitch, and the same roll by half a turn.
        pitch = target.pitch if side == _FRONT else np.pi - target.pitch
        rolled = rot_x(self.roll_sense * (target.roll + (np.pi if side == _BACK else 0)))[:3, :3]
        aside = self.roll_axis_aside + (rolled @ self.tool_off_axis)[1]
        heading = self._heading(target.position, aside, side, heading)
        turned = (rot_z(heading) @ rot_y(-pitch))[:3, :3] @ rolled @ self.level_tool
        return pose(self.plane[:3, :3] @ turned, target.position)

    def read(self, tool: Array) -> Reading:
        """The inverse of `pose`. For a pose (4, 4) that the arm cannot take, it gives one nearby that it can."""
        turned = self.plane[:3, :3].T @ tool[:3, :3] @ self.level_tool.T
        # On the waist's axis, the approach tells the heading; if that is upright too, the tool's lateral axis does.
        approach, lateral, _ = turned.T
        if self.rolls and np.hypot(approach[0], approach[1]) > SAME:
            by_rotation = np.arctan2(approach[1], approach[0])
        else:
            by_rotation = np.arctan2(-lateral[0], lateral[1])
        on_roll_axis = tool[:3, 3] - self.plane[:3, :3] @ turned @ self.tool_off_axis
        options = [self._heading(on_roll_axis, self.roll_axis_aside, side, by_rotation) for side in (_FRONT, _BACK)]
        # The arm's plane must have the approach in it, or without a roll axis, have the tool's lateral axis across it.
        unturned = [rot_z(-heading)[:3, :3] @ turned for heading in options]
        misfits = [abs(each[1, 0]) if self.rolls else 1 - each[1, 1] for each in unturned]
        best = int(misfits[1] < misfits[0] - MARGIN)
        heading, in_plane = options[best], unturned[best]

        ahead = (tool[:3, 3] - self.plane[:3, 3]) @ self.plane[:3, :2] @ (np.cos(heading), np.sin(heading))
        side = _BACK if ahead < -MARGIN else _FRONT
        pitch = np.arctan2(in_plane[2, 0], side * in_plane[0, 0])
        roll = self.roll_sense * np.arctan2(-side * in_plane[1, 2], side * in_plane[1, 1])
        return Reading(PitchTarget(tool[:3, 3], float(pitch), float(roll)), side, heading)

    def _heading(self, point: Array, aside: float, side: int, on_axis: float) -> float:
        """The waist's angle at which a point is `aside` from the arm's plane, and ahead of the waist or behind it."""
        x, y, _ = (point - self.plane[:3, 3]) @ self.plane[:3, :3]
        radius = math.hypot(x, y)
        if radius < MARGIN * (1 + abs(aside)):
            return float(on_axis)
        ahead = radius * math.sqrt(1 - min(abs(aside) / radius, 1) ** 2)
        return math.atan2(y, x) - math.atan2(aside, side * ahead)


@per_chain
def desk_arm(chain: Chain) -> DeskArm | None:
    """The arm as a desk arm, if its ideal is one."""
    count = chain.joint_count
    if count not in (4, 5) or not chain.axis_count == chain.pose_dof == count or chain.axis_prismatic.any():
        return None
    *frames, tool = chain.ideal.frames(np.zeros(count))[1:]
    axes = np.array(frames)[:, :3, 2]
    origins = np.array(frames)[:, :3, 3]
    across = shoulder_axis(chain)
    if np.abs(cross(axes[1:4], across)).max() > MARGIN or np.abs(axes[[0, *range(4, count)]] @ across).max() > MARGIN:
        return None
    upwards = next(part for part in axes[0, ::-1] if abs(part) > 0.02)
    up = axes[0] * np.sign(upwards)
    plane = np.array([cross(across, up), across, up]).T

    hand = tool[:3, 3] - origins[3]
    forearm = origins[3] - origins[2]
    outwards = [unit(part - across * (part @ across)) * _is_long(chain, part, across) for part in (hand, forearm)]
    # The approach is the roll axis, or else whichever of the tool's own axes points most nearly along the hand.
    options = axes[4:] if count == 5 else tool[:3, :3].T[np.abs(across @ tool[:3, :3]) < MARGIN]
    options = np.vstack([options, -options]) if len(options) else np.array(outwards)
    approach = options[np.argmax(options @ (outwards[0] + outwards[1] / 100))]
    x, _, z = approach @ plane
    to_level = rot_y(np.arctan2(z, x))[:3, :3] @ plane.T
    on_axis = origins[4] if count == 5 else tool[:3, 3]
    return DeskArm(
        plane=pose(plane, origins[0]),
        level_tool=to_level @ tool[:3, :3],
        roll_sense=float(np.sign(approach @ axes[4])) if count == 5 else 0.0,
        roll_axis_aside=float((on_axis - origins[0]) @ across),
        tool_off_axis=to_level @ (tool[:3, 3] - on_axis),
    )


def solve_pitched(
    chain: Chain,
    arm: DeskArm,
    target: PitchTarget,
    near: Array,
    tolerance: Tolerance | None = None,
    redundancy: Redundancy = "hold",
) -> IKResult:
    """The branches that reach a position with this pitch and roll, whichever way the waist faces."""
    _, side, heading = arm.read(chain.ideal.frames(near)[-1])
    own = arm.pose(target, side, heading)
    other = arm.pose(target, -side, heading + np.pi)
    allowed = tolerance
    if chain.deviation:
        # The pose is that of the ideal arm. Its heading is off by more, the nearer the target is to the waist's axis.
        radius = np.linalg.norm((target.position - arm.plane[:3, 3]) @ arm.plane[:3, :2])
        ahead = max(radius - abs(arm.roll_axis_aside), chain.size * math.sqrt(chain.deviation))
        distance, angle = tolerance or NO_ERROR
        allowed = Tolerance(max(distance, EXACT * chain.size), angle + chain.deviation * (4 + chain.size / ahead))
    if np.abs(own - other).max() < EXACT:
        return solve(chain, own, near, allowed, redundancy)

    branches: list[Branch] = []
    for full_pose in (own, other):
        solver = solver_at(chain, full_pose, allowed)
        problem = solver.problem(full_pose, near, allowed)
        if found := solver.locked_at(problem, problem.near):
            q = solver.whole(found.posture, found.solutions.q)
            of_side = make_branches(chain, q, near, False, solver.families(problem, found), inexact_for=full_pose)
            branches = _merged(chain, branches, of_side)
    if not branches:
        return solve(chain, own, near, allowed, redundancy)
    q = np.array([branch.q for branch in branches])
    named = make_branches(
        chain, q, near, False, [each.family for each in branches], legal_first=redundancy == "nearest"
    )
    return IKResult(tuple(replace(branch, error=_same_as(chain, branch, branches)[0].error) for branch in named))


def _merged(chain: Chain, earlier: list[Branch], later: tuple[Branch, ...]) -> list[Branch]:
    """Where the two poses nearly coincide, a posture may fit both. It counts for the one that it fits better."""
    merged = list(earlier)
    for branch in later:
        twins = _same_as(chain, branch, earlier)
        if not twins or sum(branch.error) < sum(twins[0].error):
            merged = [*(each for each in merged if each not in twins), branch]
    return merged


def _same_as(chain: Chain, branch: Branch, others: list[Branch]) -> list[Branch]:
    """Those of the others that have the branch's posture, to within what their errors leave open, nearest first."""
    gaps = [float(np.linalg.norm(chain.difference(branch.q, other.q))) for other in others]
    spreads = [DISTINCT + np.sqrt(10 * (branch.error.angle + other.error.angle)) for other in others]
    return [others[index] for index in np.argsort(gaps) if gaps[index] < spreads[index]]


def _is_long(chain: Chain, offset: Array, across: Array) -> bool:
    return bool(np.linalg.norm(cross(offset, across)) > 0.01 * chain.size)
