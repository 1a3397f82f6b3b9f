"""Random arms of every kind that the solver claims, and targets of every kind that people pick."""

from dataclasses import replace

import numpy as np

from robokin_gui import Robot
from robokin_gui.kinematics.transforms import from_quaternion, pose, rot_x, rot_z
from tests.kinematics.ik.search import errors_and_jacobians, locked_joints, random_starts, units

RIGHT = np.pi / 2


def _lengths(random, count, share=1.0):
    return random.uniform(0.1, 0.7, count) * random.choice([-1, 1], count) * (random.random(count) < share)


def skew(random, joints="RRRRRR"):
    count = len(joints)
    tool = pose(from_quaternion(random.normal(size=4)), _lengths(random, 3) / 3)
    angles = random.uniform(-np.pi, np.pi, (2, count))
    return Robot.from_dh(_lengths(random, count), _lengths(random, count), *angles, joints=joints, tool=tool)


def typed(random, joints="RRRRRR"):
    """Zeros and right angles, in any mix. Some of these have axes that coincide."""
    count, share = len(joints), random.uniform(0.3, 0.7)
    alpha = RIGHT * random.choice([0, 1, -1, 2], count, p=[0.25, 0.35, 0.35, 0.05])
    theta = RIGHT * random.choice([0, 0, 1, -1], count)
    return Robot.from_dh(_lengths(random, count, share), _lengths(random, count, share), alpha, theta, joints)


def _patterned(random, a, d, alpha):
    """Each length is there with the probability given."""
    return Robot.from_dh(_lengths(random, 6, np.array(a)), _lengths(random, 6, np.array(d)), RIGHT * np.array(alpha))


def spherical_wrist(random):
    if random.random() < 0.6:
        return _patterned(random, [0.5, 1, 0.5, 0, 0, 0], [1, 0, 0.5, 1, 0, 0.7], [1, 0, -1, 1, -1, 0])
    table = skew(random).dh
    return Robot.from_table(replace(table, a=table.a * [1, 1, 1, 0, 0, 1], d=table.d * [1, 1, 1, 1, 0, 1]))


def three_parallel(random):
    return _patterned(random, [0.2, 1, 1, 0.2, 0.2, 0], [1, 0, 0, 0.8, 1, 1], [1, 0, 0, 1, -1, 0])


def offset_wrist(random):
    return _patterned(random, [0.4, 1, 0.4, 0, 0, 0], [1, 0, 0.3, 1, 1, 1], [-1, 0, -1, 1, -1, 0])


def nearly_special(random, error):
    table = random.choice([spherical_wrist, three_parallel, offset_wrist, typed])(random).dh
    a, d, alpha = error * random.normal(size=(3, 6)) * (random.random((3, 6)) < random.choice([0.3, 1]))
    return Robot.from_table(replace(table, a=table.a + a, d=table.d + d, alpha=table.alpha + alpha))


def _any(random, count, prismatic=0):
    joints = "".join(random.permutation(list("P" * prismatic + "R" * (count - prismatic))))
    return random.choice([skew, typed, typed])(random, joints)


def sliding(random):
    return _any(random, 6, prismatic=random.choice([1, 1, 2, 3]))


def few_joints(random):
    count = random.choice([1, 2, 3, 3, 4, 4, 5, 5, 5])
    return _any(random, count, prismatic=random.integers(min(count, 2) + 1) * (random.random() < 0.5))


def three_joints(random):
    return _any(random, 3, prismatic=random.choice([0, 0, 0, 1, 1, 2, 3]))


def redundant(random):
    return _any(random, random.choice([7, 7, 8]), prismatic=random.choice([0, 0, 1]))


def coupled(random):
    coupling = np.diag(random.choice([-1.0, 1.0], 6))
    coupling[2, 1], coupling[5, 4] = random.choice([-1, 1]), random.choice([0, 1, 0.3])
    return Robot.from_table(random.choice([spherical_wrist, offset_wrist, skew])(random).dh, coupling=coupling)


def mimicking(random):
    count = random.choice([3, 4, 6])
    leader = random.integers(count)
    coupling = np.insert(np.eye(count), leader + 1, random.choice([-1, 1]) * np.eye(count)[leader], axis=0)
    axes = np.delete(np.arange(count + 1), leader + 1)
    return Robot.from_table(_any(random, count + 1).dh, coupling=coupling, joint_axes=axes)


def rescaled(random):
    table, scale = random.choice([spherical_wrist, offset_wrist, skew])(random).dh, random.choice([1e-6, 1e-3, 1e3])
    tool = pose(table.tool[:3, :3], table.tool[:3, 3] * scale)
    return Robot.from_table(replace(table, a=table.a * scale, d=table.d * scale, tool=tool))


# Each kind of arm, and whether its target is a position alone.
ARMS = {
    "skew": (skew, False),
    "spherical wrist": (spherical_wrist, False),
    "three parallel axes": (three_parallel, False),
    "offset wrist": (offset_wrist, False),
    "zeros and right angles": (typed, False),
    "off by 1e-3": (lambda random: nearly_special(random, 1e-3), False),
    "off by 1e-6": (lambda random: nearly_special(random, 1e-6), False),
    "sliding": (sliding, False),
    "coupled": (coupled, False),
    "mimic": (mimicking, False),
    "other scales": (rescaled, False),
    "fewer than six": (few_joints, False),
    "more than six": (redundant, False),
    "position, three joints": (three_joints, True),
    "position, other counts": (lambda random: _any(random, random.choice([1, 2, 2, 4, 6, 7])), True),
}


def at_random(robot, random, _):
    q = random_starts(robot, random, 1)[0]
    return robot.fk(q), q


def tool_down(robot, random, _):
    """The last axis straight down, somewhere that the arm can at least touch."""
    rotation = rot_z(random.choice([0, RIGHT, random.uniform(-3, 3)])) @ rot_x(np.pi)
    return pose(rotation[:3, :3], 0.8 * at_random(robot, random, _)[0][:3, 3]), None


def right_angles(robot, random, _):
    count = len(robot.joint_names)
    q = np.where(robot.chain.prismatic, random.choice([0, 0.5, 1], count), RIGHT * random.integers(-1, 3, count))
    return robot.fk(q * units(robot)), q * units(robot)


def on_the_edge(robot, random, position_only):
    """A singular posture, where branches meet: the least singular value is driven to zero along a random line."""
    start, way = random_starts(robot, random, 2)
    target = np.zeros(3) if position_only else np.eye(4)
    free = np.delete(np.arange(len(start)), locked_joints(robot, position_only))
    low, high = -1.0, 1.0
    for _ in range(13 if len(free) else 0):
        steps = np.linspace(low, high, 33)
        J = errors_and_jacobians(robot, start + steps[:, None] * way, target)[1][:, :, free]
        best = np.linalg.svd(J, compute_uv=False)[:, -1].argmin()
        low, high = steps[max(best - 1, 0)], steps[min(best + 1, 32)]
    q = start + (low + high) / 2 * way
    return robot.fk(q), q


TARGETS = {"random": at_random, "tool down": tool_down, "right angles": right_angles, "edge of reach": on_the_edge}


def make_target(kind, robot, random, position_only):
    """A target, and a posture that reaches it if one is known."""
    target, source = TARGETS[kind](robot, random, position_only)
    return target[:3, 3] if position_only else target, source
