"""Taught arms in disguise, and comparisons of sets of postures."""

from dataclasses import replace

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics.dh_derivation import in_convention
from robokin_gui.kinematics.transforms import from_quaternion, pose, rot_x, wrap


def random_pose(rng):
    return pose(from_quaternion(rng.normal(size=4)), rng.uniform(-0.3, 0.3, 3))


def edited(name, **columns):
    robot = rk.load_robot(name)
    return rk.Robot.from_table(replace(robot.dh, **columns), coupling=robot.chain.coupling)


def disguised(name, rng):
    """New lengths of either sign and any scale, offsets, flipped and reversed axes, a moved base and a tool."""
    robot = rk.load_robot(name)
    count, scale = len(robot.dh), 10 ** rng.uniform(-2, 2)
    a, d = rng.uniform(0.1, 0.6, (2, count)) * rng.choice([-1, 1], (2, count)) * scale
    a = np.where((robot.dh.a == 0) & (rng.random(count) < 0.5), 0, a)
    d = d * ((robot.dh.d != 0) | (rng.random() < 0.5))
    if count == 6:
        a[4] = 0
    table = replace(
        robot.dh,
        a=a,
        d=d,
        alpha=robot.dh.alpha + np.pi * rng.integers(2, size=count),
        theta=rng.uniform(-3, 3, count),
        base=random_pose(rng),
        tool=random_pose(rng) if rng.random() < 0.7 else rot_x(1.0),
    )
    table = in_convention(table, modified=bool(rng.integers(2)))
    return rk.Robot.from_table(table, coupling=robot.chain.coupling * rng.choice([-1, 1], count))


def postures(result):
    return np.array([branch.q for branch in result.branches])


def holds(found, q, tolerance=1e-6):
    return len(found) > 0 and np.abs(wrap(found - q)).max(axis=1).min() < tolerance


def assert_same(found, expected, tolerance=1e-6):
    assert len(found) == len(expected)
    assert all(holds(found, q, tolerance) for q in expected)


def assert_exact(robot, result, target):
    for branch in result.branches:
        reached = robot.fk(branch.q)
        assert np.abs((reached if np.ndim(target) == 2 else reached[:3, 3]) - target).max() < 1e-9
