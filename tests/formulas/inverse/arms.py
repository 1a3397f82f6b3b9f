"""Random arms of every kind that has a worked closed form."""

from typing import NamedTuple

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import in_convention
from robokin_gui.kinematics.transforms import IDENTITY, rot_x, translation
from tests.kinematics.method.arms import random_pose


class Kind(NamedTuple):
    """Rows count from 1. A length that is neither needed nor zero is there by chance."""

    joints: str
    twists: tuple  # in degrees, from each axis to the next
    needed: str = ""
    zero: str = ""
    fixed_theta: tuple = ()  # (row, degrees) of the prismatic rows whose θ matters
    has_triangle: bool = True


def with_wrist(kind, twist, twists=(90, 90), **changes):
    kind = kind._replace(joints=kind.joints + "RRR", twists=(*kind.twists, twist, *twists), zero="a4 a5 d5")
    return kind._replace(**changes)


ELBOW = Kind("RRR", (90, 0), "a2 a3")
SCARA = Kind("RRP", (0, 0), "a1 a2")
CYLINDRICAL = Kind("RPP", (0, 90))
SPHERICAL = Kind("RRP", (90, 90))
CARTESIAN = Kind("PPP", (90, 90), fixed_theta=((2, 90),), has_triangle=False)

KINDS = {
    "planar RR": Kind("RR", (0,), "a1 a2"),
    "planar RRR": Kind("RRR", (0, 0), "a1 a2"),
    "polar": Kind("RP", (90,)),
    "planar RPR": Kind("RPR", (90, 90), fixed_theta=((2, 0),)),
    "planar PRR": Kind("PRR", (90, 0), "a2", has_triangle=False),
    "gantry": Kind("PPPR", (90, 90, 0), fixed_theta=((2, 90),), has_triangle=False),
    "elbow": ELBOW,
    "SCARA": SCARA,
    "SCARA RRPR": Kind("RRPR", (0, 0, 0), "a1 a2"),
    "SCARA RRRP": Kind("RRRP", (0, 0, 0), "a1 a2"),
    "SCARA PRRR": Kind("PRRR", (0, 0, 0), "a2 a3"),
    "SCARA RPRR": Kind("RPRR", (0, 0, 0), "a1 a3", zero=""),
    "cylindrical": CYLINDRICAL,
    "cylindrical PRP": Kind("PRP", (0, 90)),
    "spherical": SPHERICAL,
    "Cartesian": CARTESIAN,
    "desk 4": Kind("RRRR", (90, 0, 0), "a2 a3"),
    "desk 5": Kind("RRRRR", (90, 0, 0, 90), "a2 a3"),
    "telescopic 5": Kind("RRPRR", (90, 90, 90, 90), fixed_theta=((3, 0),)),
    "forearm roll": Kind("RRRR", (90, 0, 90), "a2 d4"),
    "spherical with a roll": Kind("RRPR", (90, 90, 0)),
    "PUMA": with_wrist(ELBOW, 90, needed="a2 d4"),
    "oblique wrist": with_wrist(ELBOW, 90, (60, -60), needed="a2 d4"),
    "Stanford": with_wrist(SPHERICAL, 0),
    "SCARA with a wrist": with_wrist(SCARA, 0),
    "cylindrical with a wrist": with_wrist(CYLINDRICAL, 0),
    "Cartesian with a wrist": with_wrist(CARTESIAN, 0),
    "UR": Kind("RRRRRR", (90, 0, 0, 90, 90), "a2 a3 d5", zero="a5"),
}


def random_arm(name, rng, is_plain=False):
    """Any signs, offsets, scale, joint directions, coupling, convention, base and tool.

    A plain arm has equal links, no offsets that it does not need, and right angles at zero. So many of its postures of
    right angles are singular.
    """
    kind = KINDS[name]
    count = len(kind.joints)
    prismatic = np.array([letter == "P" for letter in kind.joints])
    scale = 10 ** rng.uniform(-1.5, 1.5)
    lengths = {}
    for column in "ad":
        names = [f"{column}{row + 1}" for row in range(count)]
        is_needed = np.array([each in kind.needed for each in names])
        is_there = is_needed | ((rng.random(count) < (0.15 if is_plain else 0.5)) & [n not in kind.zero for n in names])
        sizes = np.where(is_needed & is_plain, 0.4, rng.uniform(0.1, 0.6, count))
        lengths[column] = is_there * sizes * rng.choice([-1, 1], count) * scale
    right_angles = rng.integers(-1, 3, count) * np.pi / 2
    theta = np.where((rng.random(count) < 0.4) & (not is_plain), rng.uniform(-3, 3, count), right_angles)
    for row, degrees in kind.fixed_theta:
        theta[row - 1] = np.radians(degrees) + np.pi * rng.integers(2)
    alpha = np.radians([*kind.twists, rng.choice([0, 0, 90, 25])]) + np.pi * rng.integers(-1, 1, count)
    tools = [IDENTITY, rot_x(1.0)] if is_plain else [IDENTITY, translation(0.1 * scale, 0, 0), random_pose(rng)]
    bases = [IDENTITY, random_pose(rng), translation(0.2 * scale) @ rot_x(rng.choice([np.pi, np.pi / 2, 0.4]))]
    table = DHTable(
        **lengths,
        alpha=alpha,
        theta=theta,
        prismatic=prismatic,
        base=bases[rng.integers(3)],
        tool=tools[rng.integers(len(tools))],
    )
    coupling = np.diag(rng.choice([-1.0, 1.0], count))
    if kind.joints[1:3] == "RR" and rng.random() < 0.3:
        coupling[2, 1] = -1
    return rk.Robot.from_table(in_convention(table, modified=bool(rng.integers(2))), coupling=coupling)


def random_posture(robot, rng):
    return rng.uniform(-np.pi, np.pi, len(robot.home)) * np.where(robot.chain.prismatic, robot.chain.size / 3, 1)


def square_posture(robot, rng):
    """Right angles, and prismatic rows whose d is often zero."""
    table = robot.dh
    count = len(table)
    lengths = rng.integers(-1, 2, count) * robot.chain.size / 2 - table.d
    moved = np.where(table.prismatic, lengths, rng.integers(4, size=count) * np.pi / 2)
    return np.linalg.solve(robot.chain.coupling, moved)
