"""The quantities in which the equations of a serial arm become linear.

Take a frame's origin p and its z axis l. The fourteen numbers of Raghavan and Roth,

    p,  l,  p·p,  p·l,  p×l,  (p·p) l − 2 (p·l) p,

do not change when the frame turns about l, and any rigid motion maps them linearly to each other. So they are linear
in (1, cos φ, sin φ) of each earlier joint. A prismatic joint at d = tan(φ/2) takes the same form once multiplied by
cos²(φ/2). Three values of φ therefore fix every coefficient, and no algebra need be done on symbols.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.transforms import Z, pose, rot_z

FARTHEST_EXTENSION = 1e5  # in arm sizes; a root beyond it is the root at infinity, blurred by rounding
SHIFT = 0.37  # polynomials are in x = tan((φ − shift) / 2), so that no round angle is a pole
SAMPLE_ANGLES = SHIFT + np.array([-2.1, 0.0, 2.1])
_PHASES, _MEANS = SHIFT + np.array([0, np.pi / 2, np.pi]), np.array([0.5, 0, 0.5])  # of cos², cos sin and sin²


def invariants(origin: Array, axis: Array, out: Array) -> None:
    """Fill `out` (14, …) from p and l, each (3, …)."""
    square, along = np.einsum("i...,i...", origin, origin), np.einsum("i...,i...", origin, axis)
    out[:3], out[3:6], out[6], out[7] = origin, axis, square, along
    for row, (i, j) in enumerate([(1, 2), (2, 0), (0, 1)], start=8):
        np.subtract(origin[i] * axis[j], origin[j] * axis[i], out=out[row])
    np.subtract(square * axis, 2 * along * origin, out=out[11:])


def motion(prismatic: bool, values: Array) -> Array:
    """(…, 4, 4) an axis's rotation about its z, or its translation along it."""
    return pose(position=values[..., None] * Z) if prismatic else rot_z(values)


def value_at(prismatic: bool | Mask, angle: Array) -> Array:
    """An axis's value at φ."""
    return np.where(prismatic, np.tan(angle / 2), angle)


def weight_at(prismatic: bool, angle: Array) -> Array:
    """The factor that makes the invariants linear in (1, cos φ, sin φ)."""
    return np.cos(angle / 2) ** 2 if prismatic else np.ones_like(angle)


def powers(angle: Array) -> Array:
    """(…, 3): 1, x and x² at φ, multiplied by the cos² that keeps them finite."""
    return np.asarray(np.cos(angle[..., None] - _PHASES) / 2 + _MEANS)


def imaginary_angle(x: NDArray[Any]) -> Array:
    """The imaginary part of the φ of a complex root x, where that is small."""
    return np.asarray(2 * x.imag / (1 + np.abs(x) ** 2))


def angle_of(x: NDArray[Any]) -> Array:
    """φ for a nearly real root. A complex pair may stand for two real roots, so its two go to either side."""
    return np.asarray(SHIFT + 2 * np.arctan(x.real + x.imag))
