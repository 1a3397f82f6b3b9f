"""Where the tool can go, and in which orientations. Everything is in metres and radians, in the base frame.

`reachable` and `dexterity` are the public calls. A map in the window is a `Measure`, which is a number for each point,
evaluated on a grid in a plane (`slices`) or on an even cloud (`scatter`). The workspace's boundary is its `envelope`.
Whether a point can be reached within the joint limits is decided by a numerical `search`, or for a whole pose by the
arm's closed form where it has one.
"""

from __future__ import annotations  # so that help() shows the types' short names

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics.arrays import Array, checked
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.workspace.cloud import MAX_POINTS, even_points
from robokin_gui.kinematics.workspace.ranges import mapped_chain
from robokin_gui.kinematics.workspace.search import THOROUGH, search_for
from robokin_gui.kinematics.workspace.shares import FINE, orientation_shares
from robokin_gui.kinematics.workspace.steps import finish

__all__ = ["dexterity", "reachable"]


def reachable(robot: Robot, count: int) -> Array:
    """Tool positions that cover the reachable workspace evenly.

    Each is the exact tool position of a posture within the joint limits. A prismatic joint that lacks a limit is given
    a stroke of twice the arm's size. Obstacles and the floor are ignored.

    Args:
        robot: The arm.
        count: How many points, from 0 to ten million.

    Returns:
        (count, 3) positions in the base frame, in metres. They are in random order, and the same for every call.

    Raises:
        RobokinError: `robot` is not a `Robot`, or `count` is not a whole number in that range.

    Example:
        Links of 0.4 m and 0.3 m reach a ring, from their difference out to their sum.

        >>> arm = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
        >>> radii = np.linalg.norm(reachable(arm, 10_000), axis=1)
        >>> print(f"{radii.min():.2f} to {radii.max():.2f}")
        0.10 to 0.70
    """
    chain = _chain_of(robot)
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 0:
        raise RobokinError(f"count must be a whole number, zero or more, not {count!r:.60}")
    if count > MAX_POINTS:
        raise RobokinError(f"count must be at most the limit of {MAX_POINTS:,} points (ten million)")
    return finish(even_points(chain, int(count)))


def dexterity(robot: Robot, points: ArrayLike) -> Array:
    """The share of orientations in which the tool reaches each point, within the joint limits.

    The share is counted over 600 to 1,200 evenly spread samples. Which orientations those are depends on the arm:

    - If its revolute axes are all parallel, the rotations about them.
    - If it can rotate the tool in all three ways at a fixed position, all rotations.
    - If it can aim its last link but not roll it, the directions of that link.
    - Otherwise, that link's pitch angles in the plane through the first axis and the point.

    Args:
        robot: The arm.
        points: (N, 3) positions in the base frame, in metres.

    Returns:
        (N,) shares from 0 to 1. A point out of reach has 0, and one in the dextrous workspace has 1.

    Raises:
        RobokinError: `robot` is not a `Robot`, or `points` is not an (N, 3) array of finite numbers.

    Example:
        This planar arm's wrist reaches from 0.1 m to 0.7 m, and its hand is 0.2 m long. At 0.4 m the wrist can circle
        the point. At 0.8 m the hand must point within 53.6° of straight out, which is 0.3 of a turn.

        >>> arm = Robot.from_dh(a=[0.4, 0.3, 0.2], d=[0, 0, 0], alpha=[0, 0, 0])
        >>> dexterity(arm, [[0.4, 0, 0], [0.8, 0, 0], [1, 0, 0]]).round(2)
        array([1. , 0.3, 0. ])
    """
    chain = mapped_chain(_chain_of(robot))
    positions = checked(points, "the points", (None, 3))
    reached = finish(search_for(chain).reaches(positions, THOROUGH))
    shares = np.zeros(len(positions))
    shares[reached] = finish(orientation_shares(chain, positions[reached], FINE))
    return shares


def _chain_of(robot: Robot) -> Chain:
    if not isinstance(robot, Robot):
        raise RobokinError(f"robot must be a Robot, as load_robot gives, not {robot!r:.60}")
    return robot.chain
