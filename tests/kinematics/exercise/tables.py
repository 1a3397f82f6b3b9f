"""Random arms, their tables by random valid assignments of frames, and slips planted in those."""

from dataclasses import replace

import numpy as np

from robokin_gui import Robot
from robokin_gui.kinematics.exercise.table_check import Slip
from robokin_gui.kinematics.exercise.table_fit import ALPHA, THETA, A, D, TypedTable


def random_arm(random):
    """With parallel, meeting, coinciding and skew axes, and prismatic joints."""
    count = random.integers(2, 8)

    def lengths():
        return random.integers(5, 60, count) / 100 * random.choice([0, 1, 1, -1], count)

    def angles():
        return np.radians(random.choice([0, 0, 90, -90, 90, -90, 180, 35, -110], count))

    joints = "".join(random.choice(list("RRRRP"), count))
    return Robot.from_dh(lengths(), lengths(), angles(), angles(), joints)


def reassigned(robot, random, modified):
    """The table of frames placed by the DH rules, with every choice that they leave made at random."""
    chain = robot.chain
    axes = chain.frames(np.zeros(chain.joint_count))[1:-1]
    z = axes[:, :3, 2] * random.choice([1, -1], (len(axes), 1))
    points = axes[:, :3, 3] + chain.prismatic[:, None] * random.uniform(-0.2, 0.2, (len(axes), 3))

    def any_normal(direction):
        normal = np.cross(direction, random.normal(size=3))
        return normal / np.linalg.norm(normal)

    x = any_normal(z[0])
    origin = points[0] + random.uniform(-1, 1) * z[0]
    rows = []
    for here, there, point in zip(z, z[1:], points[1:], strict=False):
        normal = np.cross(here, there)
        gap = point - origin
        if np.linalg.norm(normal) > 1e-9:
            d = np.cross(gap, there) @ normal / (normal @ normal)
        else:
            d = random.choice([0, random.uniform(-0.5, 0.5)])
            normal = gap - here * (gap @ here)
            normal = normal if np.linalg.norm(normal) > 1e-9 else any_normal(here)
        normal *= random.choice([1, -1]) / np.linalg.norm(normal)
        theta = np.arctan2(np.cross(x, normal) @ here, x @ normal)
        rows.append([theta, d, gap @ normal, np.arctan2(np.cross(here, there) @ normal, here @ there)])
        origin = origin + d * here + (gap @ normal) * normal
        x = normal
    cells = np.array([*rows, random.uniform(-0.5, 0.5, 4)]).round(12)
    if modified:
        cells[:, [A, ALPHA]] = np.roll(cells[:, [A, ALPHA]], 1, axis=0)
    return TypedTable(cells, np.zeros_like(cells), chain.prismatic, np.ones(len(cells)), modified)


def rounded(table):
    """To 0.1° and 0.1 mm."""
    step = np.array([np.radians(0.1), 1e-4, 1e-4, np.radians(0.1)])
    cells = np.round(table.cells / step) * step
    # A zero is exact, so a small value keeps its digits.
    return replace(table, cells=np.where(cells == 0, table.cells, cells), rounding=table.rounding + step / 2)


def planted(table):
    """Each slip in each row where it changes anything: the slip, its row or None, and the table."""
    yield Slip.CONVENTION, None, replace(table, modified=not table.modified)
    yield Slip.ANGLE_UNIT, None, replace(table, cells=table.cells * [180 / np.pi, 1, 1, 180 / np.pi])
    yield Slip.LENGTH_UNIT, None, replace(table, cells=table.cells * [1, 1e-3, 1e-3, 1])
    for row, (_, d, a, alpha) in enumerate(table.cells):
        flipped = table.prismatic ^ (np.arange(len(table.prismatic)) == row)
        yield Slip.JOINT_TYPE, row, replace(table, prismatic=flipped)
        if abs(np.sin(alpha)) > 1e-6:
            yield Slip.TWIST_SIGN, row, table.with_cell(row, ALPHA, -alpha, 0)
        if a != d:
            yield Slip.A_FOR_D, row, table.with_cell(row, A, d, 0).with_cell(row, D, a, 0)
        variable = D if table.prismatic[row] else THETA
        for column in (THETA, D, A):
            if table.cells[row, column] and (column != THETA or variable == THETA):
                slip = Slip.JOINT_OFFSET if column == variable else Slip.LINK_OFFSET
                yield slip, row, table.with_cell(row, column, 0, 0)


def moves_like(robot, table, verdict):
    """By forward kinematics alone: whether the table's last link moves as the arm's does, from the verdict's base."""
    senses = np.ones(len(table.cells))
    senses[list(verdict.reversed_axes)] = -1
    at_zero = verdict.base @ table.rows.frames()[-1]
    tool = np.linalg.inv(at_zero) @ robot.fk(0 * senses)
    postures = np.random.default_rng(0).uniform(-1, 1, (4, len(senses)))
    poses = [verdict.base @ table.rows.moved(senses * q).frames()[-1] @ tool for q in postures]
    return np.allclose(poses, robot.fk(postures), atol=2e-3)
