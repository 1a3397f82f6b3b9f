"""The ways in which people write numbers, orientations and matrices."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.kinematics import transforms as tf
from robokin_gui.kinematics.arrays import Array

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_WRAPPING = re.compile(r"\\(begin|end)\{\w+\}|(np\.|numpy\.)?array|^\s*\w+\s*=")
LARGEST_TYPED = 1e9
PER_METRE = {"mm": 1000.0, "cm": 100.0, "m": 1.0, "in": 1 / 0.0254}


@dataclass(frozen=True)
class Notation:
    title: str
    fields: tuple[str, ...]
    angular: bool  # whether the values are angles
    values: Callable[[Array], Array]  # of a rotation
    rotation: Callable[[Array], Array]  # of the values


def _as_zyz(R: Array) -> Array:
    tilt = np.hypot(R[0, 2], R[1, 2])
    first = np.arctan2(R[1, 2], R[0, 2]) if tilt > 1e-12 else 0.0
    rest = tf.rot_z(-first)[:3, :3] @ R
    return np.array([first, np.arctan2(tilt, R[2, 2]), np.arctan2(rest[1, 0], rest[1, 1])])


def _from_zyz(angles: Array) -> Array:
    return (tf.rot_z(angles[0]) @ tf.rot_y(angles[1]) @ tf.rot_z(angles[2]))[:3, :3]


def _from_wxyz(wxyz: Array) -> Array:
    if np.linalg.norm(wxyz) < 1e-9:
        raise RobokinError("a quaternion of four zeros is no rotation")
    return tf.from_quaternion(wxyz)


NOTATIONS = {
    "rpy": Notation("Roll, pitch, yaw (FANUC)", ("W", "P", "R"), True, tf.as_rpy, lambda wpr: tf.from_rpy(*wpr)),
    "abc": Notation("KUKA ABC", ("A", "B", "C"), True, lambda R: tf.as_rpy(R)[::-1], lambda v: tf.from_rpy(*v[::-1])),
    "zyz": Notation("Euler ZYZ", ("φ", "θ", "ψ"), True, _as_zyz, _from_zyz),
    "quaternion": Notation("Quaternion wxyz", ("w", "x", "y", "z"), False, tf.as_quaternion, _from_wxyz),
    "vector": Notation("Rotation vector", ("rx", "ry", "rz"), True, tf.as_rotation_vector, tf.from_rotation_vector),
}


def parse_number(text: str) -> float:
    """A typed number, with a decimal point or comma.

    >>> parse_number(" −12,5 ")
    -12.5
    """
    plain = text.strip().replace("−", "-").replace(",", ".")
    if not _NUMBER.fullmatch(plain):
        raise RobokinError(f"“{text.strip():.30}” is not a number")
    if not math.isfinite(value := float(plain)) or abs(value) > LARGEST_TYPED:
        raise RobokinError(f"{plain:.30} is too large; the most is {LARGEST_TYPED:g}")
    return value


def half_unit(text: str) -> float:
    """Half a unit of a typed number's last digit: the most by which rounding can have changed it.

    >>> half_unit("196,4"), half_unit("120"), half_unit("1.25e3")
    (0.05, 0.5, 5.0)
    """
    mantissa, _, exponent = text.strip().lower().replace("−", "-").replace(",", ".").partition("e")
    place = float(exponent or 0) - len(mantissa.partition(".")[2])
    return float(10 ** min(max(place, -300), 300) / 2)


class TypedMatrix(NamedTuple):
    rotation: Array
    position: Array | None
    rotation_rounding: float  # the half unit of its entries
    position_rounding: float


def parse_matrix(text: str) -> TypedMatrix:
    """A 3×3, 3×4 or 4×4 matrix, as numpy, MATLAB, LaTeX or a spreadsheet prints it.

    Such programs drop trailing zeros, so the entry with the most decimals tells how exact the others are.
    """
    text = re.sub(r"[][(){};&|\\]", " ", _WRAPPING.sub(" ", text))
    words = text.split()
    decimal_commas = "." not in text and len(words) in (9, 12, 16) and not any(word.endswith(",") for word in words)
    words = words if decimal_commas else text.replace(",", " ").split()
    numbers = np.array([parse_number(word) for word in words])
    rounding = np.array([half_unit(word) for word in words])
    if len(numbers) == 9:
        return TypedMatrix(tf.nearest_rotation(numbers.reshape(3, 3), "the matrix"), None, rounding.min(), 0.0)
    if len(numbers) not in (12, 16):
        raise RobokinError(f"a matrix needs 9, 12 or 16 numbers, not {len(numbers)}")
    matrix = tf.checked_pose(np.append(numbers, tf.IDENTITY[3])[:16].reshape(4, 4), "the matrix")
    rounding = rounding[:12].reshape(3, 4)
    return TypedMatrix(matrix[:3, :3], matrix[:3, 3], rounding[:, :3].min(), rounding[:, 3].min())
