"""A DH row as its four elementary motions: a turn about and a slide along z, and the same for x."""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.transforms import IDENTITY, pose, rot_x, rot_z


class Motion(NamedTuple):
    letter: str  # θ, d, a or α
    number: int  # its subscript
    amount: float

    @property
    def turns(self) -> bool:
        return self.letter in "θα"

    @property
    def axis(self) -> int:
        """The column of a frame about or along which it moves."""
        return 2 if self.letter in "θd" else 0

    def matrix(self, share: float = 1.0) -> Array:
        if self.turns:
            return (rot_z if self.axis == 2 else rot_x)(share * self.amount)
        return pose(position=share * self.amount * IDENTITY[self.axis, :3])


def motions(table: DHTable, row: int) -> tuple[Motion, ...]:
    """The motions of a row (counted from 0), in the order in which its convention makes them."""
    theta, d = Motion("θ", row + 1, table.theta[row]), Motion("d", row + 1, table.d[row])
    link = row if table.modified else row + 1
    a, alpha = Motion("a", link, table.a[row]), Motion("α", link, table.alpha[row])
    return (alpha, a, theta, d) if table.modified else (theta, d, a, alpha)


def shares(progress: float) -> Array:
    """(4,) how much of each motion is done when `progress` of the four are."""
    return np.clip(progress - np.arange(4), 0, 1)


def stations(row: tuple[Motion, ...], progress: float = 4) -> Array:
    """(5, 4, 4) the moving frame before the first motion and after each, in the frame that the row starts from."""
    frames = [IDENTITY]
    for motion, share in zip(row, shares(progress), strict=True):
        frames.append(frames[-1] @ motion.matrix(share))
    return np.array(frames)
