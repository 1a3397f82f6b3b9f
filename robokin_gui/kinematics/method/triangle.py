"""The triangle of two links and the line between their ends, on which every closed form here rests."""

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.method.worksheet import Worksheet

_FLAT = 2e-15  # of the perimeter: what rounding leaves of a flat triangle


def corner(first: ArrayLike, second: ArrayLike, opposite: ArrayLike) -> tuple[Array, Array]:
    """Cosine and sine of the angle between two sides. Where the sides cannot close, |cos| > 1 and the sine is zero.

    The sine comes from Heron's area, which keeps its digits in a thin triangle where √(1 − cos²) does not.

    >>> [float(value) for value in corner(3, 5, 4)]
    [0.6, 0.8]
    """
    a, b, c = np.asarray(first), np.asarray(second), np.asarray(opposite)
    product = perimeter = a + b + c
    for spare in (a + b - c, a - b + c, b - a + c):
        product = product * np.where(spare > _FLAT * perimeter, spare, 0.0)
    sides = np.maximum(2 * a * b, 1e-100)
    return (a * a + b * b - c * c) / sides, np.sqrt(product) / sides


def require_closed(sheet: Worksheet, first: float, second: float, span: ArrayLike) -> None:
    """End the paths on which two links cannot span this distance."""
    slack = EXACT * sheet.arm.chain.size
    sheet.end(np.less(span, abs(first - second) - slack), "No angle has a cosine below −1: the point is too near.")
    sheet.end(np.greater(span, first + second + slack), "No angle has a cosine above 1: the point is too far.")
