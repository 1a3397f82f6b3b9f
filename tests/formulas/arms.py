"""Arms to derive formulas for."""

import numpy as np

from robokin_gui import Robot
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.transforms import from_rpy, pose


def random_arm(seed, rows=None):
    """Either convention, with zeros, right and odd angles, prismatic, reversed and mimic joints, a base and a tool."""
    rng = np.random.default_rng(seed)
    rows = rows or int(rng.integers(1, 8))

    def angles(count):
        return np.where(rng.random(count) < 0.8, np.pi / 2 * rng.integers(-1, 3, count), rng.uniform(-3, 3, count))

    def lengths(count):
        return rng.uniform(-0.5, 0.5, count) * (rng.random(count) < 0.6)

    base, tool = (pose(from_rpy(*angles(3)), lengths(3)) if rng.random() < 0.5 else np.eye(4) for _ in range(2))
    prismatic = rng.random(rows) < 0.25
    table = DHTable(lengths(rows), lengths(rows), angles(rows), angles(rows), prismatic, bool(seed % 2), base, tool)
    coupling = np.diag(rng.choice([1.0, 1.0, -1.0], rows))
    if rows > 2 and prismatic[1] == prismatic[2]:
        coupling[2, 1] = rng.choice([-1, 0.5, 0.37])
    joints = [row for row in range(rows) if row != 2 or not coupling[2, 1] or seed % 3]
    return Robot.from_table(table, coupling=coupling[:, joints], joint_axes=joints)


def standard(*rows, joints=None):
    """From rows of (a, α in degrees, d)."""
    a, alpha, d = np.transpose(rows)
    return Robot.from_dh(a, d, np.radians(alpha), joints=joints)


def numbers(formula, inputs=()):
    values = formula.program.evaluate(inputs)
    return np.array([[values[entry.name] for entry in row] for row in formula.entries])


UR = standard((0, 90, 0.089), (0.425, 0, 0), (0.392, 0, 0), (0, 90, 0.109), (0, -90, 0.095), (0, 0, 0.082))
