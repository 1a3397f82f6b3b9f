"""The law of cosines for two links and the line between their ends, which gives the elbow angle of a closed form."""

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.tolerances import EXACT, ROUNDING
from robokin_gui.kinematics.method.worksheet import Worksheet

_TINY = 1e-100  # keeps a side of no length from dividing by zero


def interior_angle(first: ArrayLike, second: ArrayLike, opposite: ArrayLike) -> tuple[Array, Array]:
    """The cosine and sine of the angle between two sides of a triangle, from the lengths of all three.

    The sine comes from Heron's area, which keeps its digits in a thin triangle where √(1 − cos²) does not. If the
    sides make no triangle, |cos| exceeds 1 and the sine is zero.

    >>> [float(value) for value in interior_angle(3, 5, 4)]
    [0.6, 0.8]
    """
    a = np.asarray(first)
    b = np.asarray(second)
    c = np.asarray(opposite)
    perimeter = a + b + c
    heron_product = perimeter
    for factor in (a + b - c, a - b + c, b - a + c):
        # A factor that is zero but for rounding means a flat triangle, whose two solutions must be one.
        heron_product = heron_product * np.where(factor > 2 * ROUNDING * perimeter, factor, 0.0)
    divisor = np.maximum(2 * a * b, _TINY)
    return (a * a + b * b - c * c) / divisor, np.sqrt(heron_product) / divisor


def end_if_out_of_reach(sheet: Worksheet, first: float, second: float, distance: ArrayLike) -> None:
    """End the paths on which two links of these lengths cannot span the distance. All are in metres."""
    slack = EXACT * sheet.arm.chain.size
    too_near = np.less(distance, abs(first - second) - slack)
    too_far = np.greater(distance, first + second + slack)
    sheet.end(too_near, "No angle has a cosine below −1: the point is too near.")
    sheet.end(too_far, "No angle has a cosine above 1: the point is too far.")
