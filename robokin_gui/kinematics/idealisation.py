"""The ideal arm that a description with rounded numbers means.

Files say 1.5708 for a right angle and 3.14159 for a straight one. Axes that were meant to be parallel, perpendicular
or concurrent then miss by a hair, and every test for such a structure fails. This module makes them exact again.
It changes the fixed links only, so a joint value means the same on both arms.
"""

import math

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import X, Y, pose, rot_x, rot_z

ROUNDED_ANGLE = 4e-3  # radians: π typed as 3.14, twice over, is off by less
SLIGHT_DEVIATION = 5e-5  # π to four decimals in every link: the ideal arm still has the true one's singularities
ROUNDED_LENGTH = 2e-5  # arm sizes: the five decimals of a metre that CAD programs export


def ideal_links(links: Array, size: float) -> Array:
    """A chain's links (m + 1, 4, 4), with angles that are nearly right angles and gaps that are nearly zero made so."""
    ideal = pose(np.array([_squared_rotation(link[:3, :3]) for link in links]), links[:, :3, 3])
    # A rounded angle also leaks a share of a link's length into the directions beside it.
    negligible = size * ROUNDED_LENGTH + _summed_angles(links, ideal) * np.linalg.norm(links[:, :3, 3], axis=1)
    foot = None  # the height on this axis of its common normal with the last axis that is not parallel to it
    for link, its_negligible in zip(ideal[1:-1], negligible[1:-1], strict=True):
        foot = _close_gaps(link, foot, its_negligible)
    _centre_tool(ideal[-1], foot, negligible[-1])
    return ideal


def deviation(links: Array, ideal: Array, size: float) -> float:
    """A bound on the distance between the tools of two chains, in arm sizes, and on their angle, in radians."""
    shifts = np.linalg.norm(links[:, :3, 3] - ideal[:, :3, 3], axis=1)
    return _summed_angles(links, ideal) + float(shifts.sum()) / size


def _summed_angles(links: Array, ideal: Array) -> float:
    """A small turn by an angle changes a rotation matrix by √2 times that."""
    return float(np.linalg.norm(links[:, :3, :3] - ideal[:, :3, :3], axis=(1, 2)).sum()) / math.sqrt(2)


def _squared_rotation(R: Array) -> Array:
    """R as Rz(θ) Rx(α) Rz(ψ), with each angle moved to a multiple of 90° if it is that close to one."""
    alpha = math.atan2(math.hypot(R[0, 2], R[1, 2]), R[2, 2])
    if _squared_angle(alpha) not in (0.0, math.pi / 2, math.pi):
        return R  # θ and ψ alone make no two axes parallel or perpendicular
    if _squared_angle(alpha) != math.pi / 2:  # θ and ψ turn about one line, so ψ is left out
        angles = [math.atan2(R[1, 0], R[0, 0]), alpha, 0.0]
    else:
        angles = [math.atan2(R[0, 2], -R[1, 2]), alpha, math.atan2(R[2, 0], R[2, 1])]
    theta, alpha, psi = squared = [_squared_angle(angle) for angle in angles]
    return R if squared == angles else (rot_z(theta) @ rot_x(alpha) @ rot_z(psi))[:3, :3]


def _squared_angle(angle: float) -> float:
    square = math.pi / 2 * round(angle / (math.pi / 2))
    return square if abs(angle - square) < ROUNDED_ANGLE else angle


def _close_gaps(link: Array, foot: float | None, negligible: float) -> float | None:
    """Move the next axis, in place, onto this one and onto `foot` if it all but meets them. Returns its own foot."""
    direction = link[:3, 2]
    origin = link[:3, 3]
    sine = math.hypot(direction[0], direction[1])
    if sine < ROUNDED_ANGLE / 2:
        _drop_negligible(origin, negligible)
        return None if foot is None else (foot - origin[2]) * direction[2]

    normal = (direction[0] * Y - direction[1] * X) / sine
    if abs(origin @ normal) < negligible:
        origin -= (origin @ normal) * normal
    along_next = -float(origin[:2] @ direction[:2]) / sine**2
    height = origin[2] + along_next * direction[2]
    if foot is not None and abs(height - foot) < negligible:
        origin[2] -= height - foot
    return along_next


def _centre_tool(link: Array, foot: float | None, negligible: float) -> None:
    origin = link[:3, 3]
    _drop_negligible(origin, negligible)
    if foot is not None and abs(origin[2] - foot) < negligible:
        origin[2] = foot


def _drop_negligible(offset: Array, negligible: float) -> None:
    """In place. The offset keeps its length, since a rounded angle has only turned it."""
    length = math.hypot(*offset)
    offset[np.abs(offset) < negligible] = 0
    if offset.any():
        offset *= length / math.hypot(*offset)
