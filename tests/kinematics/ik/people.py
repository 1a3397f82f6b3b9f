"""Targets as people give them: made from a posture within limits, and then rounded. And what may go wrong with them."""

from dataclasses import replace

import numpy as np

from robokin_gui import Robot
from robokin_gui.kinematics.transforms import as_rpy, from_rpy, pose
from tests.kinematics.ik import arms
from tests.kinematics.ik.search import TURN, descend, errors_and_jacobians, gaps, poses_and_slopes, units


def limited(robot, random):
    """The arm with limits that leave each joint between a third of a turn and a turn and a third."""
    count = len(robot.joint_names)
    limits = np.stack([-random.uniform(1, 4, count), random.uniform(1, 4, count)], axis=1)
    limits = np.where(robot.chain.prismatic[:, None], np.abs(limits) * (0, 0.2), np.radians(np.degrees(limits).round()))
    return Robot.from_table(robot.dh, limits, robot.chain.coupling, robot.chain.joint_axes)


def rounded(robot, random):
    """The arm as a file would have it, with π and π/2 to a few decimals."""
    decimals = random.choice([2, 3, 4, 4, 5, 7, 9])
    table = replace(robot.dh, alpha=robot.dh.alpha.round(decimals), theta=robot.dh.theta.round(decimals))
    return Robot.from_table(table, robot.limits)


def desk_arm(random):
    count = random.choice([4, 5])
    a = np.array([random.choice([0, 0.02]), *random.uniform(0.1, 0.3, 2), 0.08 * (count == 4), 0])
    d = np.array([0.1, 0, 0, random.choice([0, 0, 0.015]), 0.09])
    alpha = arms.RIGHT * np.array([random.choice([-1, 1]), random.choice([0, 0, 2]), 0, count == 5, 0])
    return Robot.from_dh(a[:count], d[:count], alpha[:count], arms.RIGHT * random.integers(-1, 2, count))


def scara(random):
    return Robot.from_dh([*random.uniform(0.2, 0.4, 2), 0, 0], [0.4, 0, 0, 0.05], [0, np.pi, 0, 0], joints="RRPR")


def seven_joints(random):
    offsets = random.choice([0, 0.08]) * np.array([0, 0, 1, -1, 0, 1, 0])
    d = random.uniform(0.3, 0.45, 7) * [1, 0, 1, 0, 1, 0, 0.3]
    return Robot.from_dh(offsets, d, arms.RIGHT * np.array([-1, 1, 1, -1, -1, 1, 0]))


def _six(random):
    return random.choice([arms.spherical_wrist, arms.three_parallel, arms.offset_wrist])(random)


def _short(random):
    return random.choice([desk_arm, desk_arm, scara])(random)


# Each kind of arm, whether its target is a position alone, and whether the solver gets it with rounded angles.
ARMS = {
    "six joints": (_six, False, False),
    "six joints, rounded": (_six, False, True),
    "desk arm or SCARA": (_short, False, False),
    "the same, rounded": (_short, False, True),
    "other short arms": (arms.few_joints, False, False),
    "seven joints": (seven_joints, False, False),
    "seven joints, rounded": (seven_joints, False, True),
    "position only": (lambda random: random.choice([_six, _short, arms.three_joints])(random), True, False),
}


def make_arm(kind, random):
    """The arm that is solved, and the one that its user has in mind."""
    make, _, is_rounded = ARMS[kind]
    meant = limited(make(random), random)
    return rounded(meant, random) if is_rounded else meant, meant


def within_limits(robot, random):
    return random.uniform(*robot.chain.span.T)


def on_stops(robot, random):
    q, span = within_limits(robot, random), robot.chain.span
    for joint in random.choice(len(q), random.choice([1, 1, 2])):
        q[joint] = random.choice(span[joint])
    return q


def right_angles(robot, random):
    """Such as a home pose: often singular, and often in several ways."""
    q = np.where(robot.chain.prismatic, 0, arms.RIGHT * random.choice([-1, 0, 0, 1], len(robot.joint_names)))
    return np.clip(q, *robot.limits.T)


def one_joint_at_zero(robot, random):
    """Which stretches the elbow or aligns the wrist."""
    q = within_limits(robot, random)
    q[random.integers(len(q))] = 0
    return np.clip(q, *robot.limits.T)


POSTURES = {"random": within_limits, "on stops": on_stops, "right angles": right_angles, "a zero": one_joint_at_zero}


def typed(exact, position_only, decimals):
    """A pose with these decimals of a metre, and two fewer of a degree; and how far that may be from the exact one."""
    position = exact[:3, 3].round(decimals)
    tolerance = np.array([np.sqrt(3) / 2 * 10.0**-decimals, 3 / 2 * np.radians(10.0 ** (2 - decimals))])
    angles = np.radians(np.degrees(as_rpy(exact)).round(decimals - 2))
    return position if position_only else pose(from_rpy(*angles), position), tolerance


def misses(robot, q, target):
    """(k, 2) the distance and the angle from each tool to the target."""
    tools = poses_and_slopes(robot, q)[0]
    if target.ndim == 1:
        return np.stack([np.linalg.norm(tools[:, :, 3] - target, axis=1), np.zeros(len(q))], axis=1)
    chord = np.linalg.norm(tools[:, :, :3] - target[:3, :3], axis=(1, 2)) / np.sqrt(8)
    return np.stack([np.linalg.norm(tools[:, :, 3] - target[:3, 3], axis=1), 2 * np.arcsin(chord.clip(0, 1))], axis=1)


def is_legal(robot, q):
    return ((q >= robot.limits[:, 0] - 2e-9) & (q <= robot.limits[:, 1] + 2e-9)).all(axis=-1)


def faults(robot, meant, source, random, position_only=False):
    """What is wrong, in words, with the answer for the typed pose of `source` on the arm that was `meant`."""
    target, tolerance = typed(meant.fk(source), position_only, random.choice([3, 4, 4, 5]))
    tolerance += misses(robot, source[None], meant.fk(source))[0]
    nudged = source + 0.1 * random.normal(size=len(source)) * units(robot)
    near = np.clip(random.choice([nudged, within_limits(robot, random), 0 * source]), *robot.limits.T)
    result = robot.ik(target, near, tolerance=tolerance, redundancy="nearest")
    if not result.branches:
        return ["no branch"]
    found = np.array([branch.q for branch in result.branches])
    error = misses(robot, found, target)
    wrong = {
        "misses by more than the tolerance": (error > tolerance + 1e-9).any(),
        "an error is misstated": np.abs(error - [branch.error for branch in result.branches]).max() > 1e-9,
        "the first branch is not legal": not (result.branches[0].within_limits and is_legal(robot, found[0])),
        "repeated": np.triu(gaps(robot, found, found) < 5e-6, 1).any(),
        "more than 16": sum(not branch.family for branch in result.branches) > 16,
    }
    if result.locked:
        travel = np.linalg.norm(
            (np.vstack([found[0], source, _legal_solutions(robot, target, near, random)]) - near) / units(robot), axis=1
        )
        wrong["a nearer posture is legal"] = (
            travel[0] > travel[2:].min(initial=travel[1] + _spread(robot, source, target, tolerance)) + 0.02
        )
    else:
        legal = found[[branch.within_limits for branch in result.branches]]
        apart = gaps(robot, source[None], legal).min(initial=np.inf)
        wrong["the source is not listed"] = apart > _spread(robot, source, target, tolerance)
        wrong["an exact solution is lost"] = _loses_exact(robot, target, near, result, found)
    return [fault for fault, is_there in wrong.items() if is_there]


def _spread(robot, source, target, tolerance):
    """How far from the source its best fit can be. Beside a singularity that has no useful bound."""
    slack = np.hypot(tolerance[0] / robot.chain.size, tolerance[1] * (target.ndim == 2))
    J = errors_and_jacobians(robot, source[None], target)[1][0]
    rank = robot.chain.position_dof if target.ndim == 1 else robot.chain.pose_dof
    spread = 4 * slack / (np.linalg.svd(J, compute_uv=False)[max(rank, 1) - 1] + 1e-300)
    return spread if spread < 0.3 else np.inf


def _loses_exact(robot, target, near, result, found):
    """An exact solution within limits must stay.

    Only on rounded geometry may another branch stand for it: a family, or the multiple root that the rounding split.
    """
    if robot.chain.deviation and any(branch.family for branch in result.branches):
        return False
    for branch in robot.ik(target, near).branches:
        apart = gaps(robot, branch.q[None], found)[0]
        if branch.within_limits and not branch.family and apart.min() > 1e-3:
            chord = robot.chain.difference(found[apart.argmin()], branch.q)
            way = branch.q + np.linspace(0, 1, 9)[:, None] * chord
            if (misses(robot, way, target) / (robot.chain.size, 1)).max() > 5 * robot.chain.deviation:
                return True
    return False


def _legal_solutions(robot, target, near, random):
    starts = np.array([within_limits(robot, random) for _ in range(40)])
    starts[:20] = near + random.random((20, 1)) * (starts[:20] - near)
    q, residual = descend(robot, target, starts, steps=25, enough=1e-10)
    q = q - robot.chain.periodic * TURN * np.round((q - near) / TURN)
    return q[(residual < 1e-9) & is_legal(robot, q)]
