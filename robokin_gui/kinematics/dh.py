"""Denavit–Hartenberg tables, standard and modified."""

from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask, read_only
from robokin_gui.kinematics.transforms import IDENTITY, X, Z, pose, rot_x, rot_z


@dataclass(frozen=True, eq=False)
class DHTable:
    """One row for each of m axes: `tool pose = base A1 … Am tool`. An axis's value is added to its θ, or its d.

    Standard rows are `Rz(θ) Tz(d) Tx(a) Rx(α)`; modified rows are `Rx(α) Tx(a) Rz(θ) Tz(d)`.
    """

    a: Array
    d: Array
    alpha: Array
    theta: Array
    prismatic: Mask
    modified: bool = False
    base: Array = field(default_factory=lambda: IDENTITY)
    tool: Array = field(default_factory=lambda: IDENTITY)

    def __post_init__(self) -> None:
        for name in ("a", "d", "alpha", "theta", "prismatic", "base", "tool"):
            object.__setattr__(self, name, read_only(getattr(self, name), bool if name == "prismatic" else float))

    slides = property(attrgetter("prismatic"))  # its name in the first release

    def __len__(self) -> int:
        return len(self.a)

    def moved(self, axis_values: Array) -> "DHTable":
        """The table with the axes' values added to θ and d."""
        return replace(self, theta=self.theta + axis_values * ~self.prismatic, d=self.d + axis_values * self.prismatic)

    def matrices(self) -> Array:
        """(m, 4, 4) the rows' matrices."""
        return self._along_x() @ self._along_z() if self.modified else self._along_z() @ self._along_x()

    def frames(self) -> Array:
        """(m + 1, 4, 4) the link frames 0 to m in the base frame."""
        frames = [self.base]
        for matrix in self.matrices():
            frames.append(frames[-1] @ matrix)
        return np.array(frames)

    def links(self) -> Array:
        """(m + 1, 4, 4) the fixed transforms between the axes' motions, as `Chain` holds them."""
        along_z, along_x = self._along_z(), self._along_x()
        if self.modified:
            return np.array([self.base @ along_x[0], *(along_z[:-1] @ along_x[1:]), along_z[-1] @ self.tool])
        rows = along_z @ along_x
        return np.array([self.base, *rows[:-1], rows[-1] @ self.tool])

    def _along_z(self) -> Array:
        return pose(rot_z(self.theta)[:, :3, :3], np.outer(self.d, Z))

    def _along_x(self) -> Array:
        return pose(rot_x(self.alpha)[:, :3, :3], np.outer(self.a, X))
