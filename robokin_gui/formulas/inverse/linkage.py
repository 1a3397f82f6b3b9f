"""The arm from axis to axis, which is the same in both DH conventions.

Row i turns and shifts along its own axis by θᵢ and dᵢ, and the link from there to the next axis has aᵢ and αᵢ. The
conventions differ only in whether a link belongs to the row before it or after it. So a standard table has a link after
its last axis, and a modified table one before its first.
"""

from collections.abc import Sequence

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, compact
from robokin_gui.formulas.arm import SymbolicArm
from robokin_gui.formulas.transform import Motion, Rotation, Translation, Turn, product


class Linkage:
    """Rows are counted from 0. A list of motions stands for their product."""

    def __init__(self, arm: SymbolicArm) -> None:
        self.arm = arm
        self.count = len(arm.table)

    def link(self, row: int) -> list[Motion]:
        """The link that leads to a row's axis. That of the row after the last leads to the table's last frame."""
        index = row if self.arm.table.modified else row - 1
        if not 0 <= index < self.count:
            return []
        cos, sin = self.arm.cos_sin(self.arm.alpha[index])
        return [Translation((self.arm.a[index], 0, 0)), Rotation(((1, 0, 0), (0, cos, -sin), (0, sin, cos)))]

    def turn(self, row: int) -> list[Motion]:
        return [Turn(self.arm.theta[row])]

    def shift(self, row: int) -> list[Motion]:
        return [Translation((0, 0, self.arm.d[row]))]

    def between(self, first: int, last: int) -> list[Motion]:
        """From one row's axis to another's, each before its own motion."""
        rows = range(first, last)
        return [motion for row in rows for motion in (*self.turn(row), *self.shift(row), *self.link(row + 1))]

    def to_axis(self, row: int) -> list[Motion]:
        """From frame 0 to a row's axis, before its own motion."""
        return self.link(0) + self.between(0, row)

    def tool_point(self) -> list[Motion]:
        """From the table's last frame to the tool's origin."""
        return [Translation(tuple(self.arm.transform(self.count, self.arm.tool_frame)[:3, 3]))]

    def at_zero(self, motions: Sequence[Motion]) -> list[Motion]:
        """The same, with the θ of every revolute row zero."""
        return [motion for motion in motions if not (isinstance(motion, Turn) and motion.angle in self.arm.variables)]

    def rotation(self, motions: Sequence[Motion]) -> Matrix:
        """(3, 3)"""
        turns = [motion for motion in motions if not isinstance(motion, Translation)]
        return product(turns, self.arm.cos_sin)[:3, :3]

    def position(self, motions: Sequence[Motion]) -> Matrix:
        """(3,) where the motions take the origin."""
        return product(motions, self.arm.cos_sin)[:3, 3]

    def sense(self, first: int, row: int) -> Expr:
        """1 if two parallel axes point the same way, and −1 if not."""
        return self.rotation(self.at_zero(self.between(first, row)))[2, 2]

    def cos_sin(self, row: int) -> tuple[Symbol, Symbol]:
        return self.arm.cos_sin(self.arm.theta[row])


def tidied(polynomial: Expr) -> Expr:
    """With c² + s² taken as 1, and then collected as in the books."""
    expanded = sympy.expand(polynomial)
    sines = [symbol for symbol in expanded.free_symbols if symbol.name.startswith("s_")]
    return compact(expanded.xreplace({sine**2: 1 - Symbol(f"c{sine.name[1:]}") ** 2 for sine in sines}))
