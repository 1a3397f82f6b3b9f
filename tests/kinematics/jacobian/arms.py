"""Arms of every kind that the Jacobian must be right for, and a Jacobian by finite differences."""

from dataclasses import replace

import numpy as np

from robokin_gui import Robot
from robokin_gui.kinematics.transforms import as_rotation_vector, from_rotation_vector, pose


def arm(rows, **options):
    """From rows (a, α in degrees, d)."""
    a, alpha, d = np.transpose(rows)
    return Robot.from_dh(a, d, np.radians(alpha), **options)


ELBOW = [(0, 90, 0), (0.43, 0, 0), (0.31, 0, 0)]
SCARA = [(0.35, 0, 0), (0.27, 180, 0), (0, 0, 0)]
STANFORD = [(0, -90, 0), (0, 90, 0.15), (0, 0, 0), (0, -90, 0), (0, 90, 0), (0, 0, 0.26)]
PUMA = [(0, 90, 0), (0.43, 0, 0), (0.02, -90, 0.15), (0, 90, 0.41), (0, -90, 0), (0, 0, 0.07)]
UR = [(0, 90, 0.16), (-0.42, 0, 0), (-0.39, 0, 0), (0, 90, 0.13), (0, -90, 0.1), (0, 0, 0.09)]
CUSPIDAL = [(1, -90, 0), (2, 90, 1), (1.5, 0, 0)]
WRIST = [(0, -90, 0), (0, 90, 0), (0, 0, 0.1)]


def random_arm(seed, count):
    """Either convention, with some prismatic joints, odd twists and coupled joints, a tilted base and a tool."""
    rng = np.random.default_rng([seed, count])
    table = Robot.from_dh(
        a=rng.uniform(-0.5, 0.5, count) * (rng.random(count) < 0.6),
        d=rng.uniform(-0.5, 0.5, count) * (rng.random(count) < 0.5),
        alpha=np.radians(rng.choice([0, 0, 90, 90, -90, -90, 180, 35], count)),
        theta=rng.choice([0, 0, np.pi / 2, 0.3], count),
        joints="".join(rng.choice(list("RRRRP"), count)),
        modified=bool(seed % 2),
    ).dh
    base, tool = (pose(from_rotation_vector(rng.normal(size=3)), rng.normal(size=3) / 10) for _ in range(2))
    coupling = np.eye(count)
    if count > 2 and not table.prismatic[1:3].any():
        coupling[2, 1] = rng.choice([0, -1, 0.37])
    return Robot.from_table(replace(table, base=base, tool=tool) if seed % 3 else table, coupling=coupling)


def by_differences(robot, q, frame="base"):
    step = 1e-6
    columns = []
    for change in step * np.eye(len(q)):
        before, after = robot.fk([q - change, q + change])
        columns.append([*(after - before)[:3, 3], *as_rotation_vector(after[:3, :3] @ before[:3, :3].T)])
    axes = np.eye(3) if frame == "base" else robot.fk(q)[:3, :3]
    return np.kron(np.eye(2), axes.T) @ np.transpose(columns) / (2 * step)
