"""The units of an exported table's columns."""

from typing import NamedTuple


class ColumnUnit(NamedTuple):
    name: str
    scale: float  # how many of it make a radian or a metre

    def heading(self, quantity: str) -> str:
        return f"{quantity} ({self.name})"


RADIANS = ColumnUnit("rad", 1.0)
METRES = ColumnUnit("m", 1.0)
