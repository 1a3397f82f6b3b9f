"""A desk arm's branches for a position, a pitch and a roll: those of a full pose for each side of the waist."""

import math
from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.desk_arm import DeskArm, Facing, PitchTarget, facing_at
from robokin_gui.kinematics.ik.branches import make_branches
from robokin_gui.kinematics.ik.result import NO_ERROR, Branch, IKResult, Tolerance
from robokin_gui.kinematics.ik.single import Redundancy, solve
from robokin_gui.kinematics.ik.solver import solver_at
from robokin_gui.kinematics.ik.tolerances import DISTINCT, EXACT, SAME, imaginary_part
from robokin_gui.kinematics.transforms import TURN


def solve_pitched(
    chain: Chain,
    arm: DeskArm,
    target: PitchTarget,
    near: Array,
    tolerance: Tolerance | None = None,
    redundancy: Redundancy = "hold",
    facing: Facing | None = None,
) -> IKResult:
    """The branches on both sides. On the waist's axis, the waist stays at `facing`, or else as it is at `near`."""
    present = facing_at(chain, near, facing)
    tool = chain.frames(near)[-1]
    if not (facing and arm.is_on_axis(target.position)):
        facing = present
    if arm.rolls and arm.is_on_axis(target.position):
        # An upright tool could share a change of roll with the waist, so the last joint starts with all of it.
        change = math.remainder(target.roll - arm.read(tool, facing)[0].roll, TURN)
        near = np.append(near[:4], near[4] + change)
    facings = [arm.facing_for(target, each) for each in (facing, facing.reversed())]
    poses = [arm.pose(target, each) for each in facings]
    is_one_pose = np.abs(poses[0] - poses[1]).max() < EXACT
    allowed = tolerance
    if chain.deviation:
        allowed = _with_rounding(chain, arm, target, tolerance)
        if _is_at(arm, tool, present, target):  # the true arm's own pose is known, which is better than its ideal's
            poses[0] = tool
    if is_one_pose:
        return solve(chain, poses[0], near, allowed, redundancy)

    branches: list[Branch] = []
    for pose, own, other in zip(poses, facings, reversed(facings), strict=True):
        # An upright tool can have this pose from the other side too, but then with another roll.
        of_side = [each for each in _branches(chain, pose, near, allowed) if _faces(arm, each, own, other)]
        branches = _merged(chain, branches, of_side)
    if not branches:
        return solve(chain, poses[0], near, allowed, redundancy)
    q = np.array([branch.q for branch in branches])
    named = make_branches(
        chain, q, near, False, [each.family for each in branches], legal_first=redundancy == "nearest"
    )
    return IKResult(tuple(replace(branch, error=_same_as(chain, branch, branches)[0].error) for branch in named))


def _with_rounding(chain: Chain, arm: DeskArm, target: PitchTarget, tolerance: Tolerance | None) -> Tolerance:
    """The pose is that of the ideal arm. Its heading is off by more, the nearer the target is to the waist's axis."""
    radius = arm.radius(target.position)
    ahead = max(radius - abs(arm.lateral_offset), chain.size * math.sqrt(chain.deviation))
    distance, angle = tolerance or NO_ERROR
    least_distance = EXACT * chain.size + (radius if arm.is_on_axis(target.position) else 0)
    rounding = chain.deviation * (chain.joint_count + chain.size / ahead)  # once for each link, and the heading's
    return Tolerance(max(distance, least_distance), angle + rounding)


def _branches(chain: Chain, pose: Array, near: Array, tolerance: Tolerance | None) -> tuple[Branch, ...]:
    """As `solve`, without the time that it spends on the closest approach if there is none."""
    solver = solver_at(chain, pose, tolerance)
    problem = solver.problem(pose, near, tolerance)
    found = solver.locked_at(problem, problem.near)
    if not found:
        return ()
    q = solver.whole(found.posture, found.solutions.q)
    return make_branches(chain, q, near, False, solver.families(problem, found), inexact_for=pose)


def _is_at(arm: DeskArm, tool: Array, facing: Facing, target: PitchTarget) -> bool:
    if np.abs(tool[:3, 3] - target.position).max() > EXACT * arm.size:
        return False
    reading, _ = arm.read(tool, facing)
    return abs(reading.pitch - target.pitch) + abs(reading.roll - target.roll) < EXACT


def _faces(arm: DeskArm, branch: Branch, own: Facing, other: Facing) -> bool:
    """Whether the branch's waist is nearer to the `own` angle than to the `other`, or free to turn."""
    angle = arm.waist @ branch.q
    return branch.family is not None or math.cos(angle - own.angle) >= math.cos(angle - other.angle) - SAME


def _merged(chain: Chain, earlier: list[Branch], later: list[Branch]) -> list[Branch]:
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
    spreads = [DISTINCT + imaginary_part(branch.error.angle + other.error.angle) for other in others]
    return [others[index] for index in np.argsort(gaps) if gaps[index] < spreads[index]]
