"""A DH row as its four elementary motions: a rotation about z and a translation along it, and the same for x."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.transforms import IDENTITY, pose, rot_x, rot_z

X_AXIS = 0  # as columns of a frame
Z_AXIS = 2


class Parameter(Enum):
    """A column of a DH table, with the axis of its motion and whether that is a rotation."""

    THETA = ("θ", Z_AXIS, True)
    D = ("d", Z_AXIS, False)
    A = ("a", X_AXIS, False)
    ALPHA = ("α", X_AXIS, True)

    def __init__(self, symbol: str, axis: int, is_angle: bool) -> None:
        self.symbol = symbol
        self.axis = axis
        self.is_angle = is_angle


class Motion(NamedTuple):
    parameter: Parameter
    subscript: int
    amount: float  # radians or metres

    def matrix(self, share: float = 1.0) -> Array:
        """(4, 4) the transform, when a share from 0 to 1 of the motion is made."""
        amount = share * self.amount
        if not self.parameter.is_angle:
            return pose(position=amount * IDENTITY[self.parameter.axis, :3])
        return rot_z(amount) if self.parameter.axis == Z_AXIS else rot_x(amount)


def motions(table: DHTable, row: int) -> tuple[Motion, ...]:
    """The motions of a row (counted from 0), in the order in which the table's convention makes them."""
    joint = row + 1
    link = joint - 1 if table.modified else joint
    theta = Motion(Parameter.THETA, joint, table.theta[row])
    d = Motion(Parameter.D, joint, table.d[row])
    a = Motion(Parameter.A, link, table.a[row])
    alpha = Motion(Parameter.ALPHA, link, table.alpha[row])
    return (alpha, a, theta, d) if table.modified else (theta, d, a, alpha)


def shares(progress: float) -> Array:
    """(4,) the share of each motion that is made, when `progress` of the four are.

    >>> shares(1.5).tolist()
    [1.0, 0.5, 0.0, 0.0]
    """
    return np.clip(progress - np.arange(4), 0, 1)


def intermediate_frames(row: tuple[Motion, ...], progress: float = 4) -> Array:
    """(5, 4, 4) the moving frame before the first motion and after each, in the frame that the row starts from."""
    frames = [IDENTITY]
    for motion, share in zip(row, shares(progress), strict=True):
        frames.append(frames[-1] @ motion.matrix(share))
    return np.array(frames)
