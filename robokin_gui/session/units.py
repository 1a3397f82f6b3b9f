"""Units on screen. Everything else is metres and radians, so changing these never moves the arm."""

import math
from dataclasses import dataclass
from functools import cached_property

from robokin_gui.formats.notation import PER_METRE

_DECIMALS = {"mm": 1, "cm": 2, "m": 4, "in": 2}
LENGTH_UNITS = {name: (scale, _DECIMALS[name]) for name, scale in PER_METRE.items()}
ANGLE_UNITS = {"deg": (180 / math.pi, 1), "rad": (1.0, 3)}
_ROUNDING = 1e-9  # shown values below this are zero
_FINER_DECIMALS = 3  # that a sentence may use beyond a column's


@dataclass(frozen=True)
class Unit:
    symbol: str
    scale: float  # shown values per metre or radian
    decimals: int
    spaced: bool = True  # whether a space stands between a number and the symbol

    @property
    def suffix(self) -> str:
        """What follows a number in a sentence."""
        return f" {self.symbol}" if self.spaced else self.symbol

    def number(self, value: float, extra_decimals: int = 0) -> str:
        """A fixed count of decimals, for columns."""
        return f"{value * self.scale:z.{self.decimals + extra_decimals}f}".replace("-", "−")

    def text(self, value: float) -> str:
        """A short form with the symbol, for sentences. A small amount never reads as zero, and has no exponent.

        >>> Units().angle.text(math.radians(65)), Units().length.text(-0.00002), Units().angle.text(1e-9)
        ('65°', '−0.02 mm', 'less than 0.0001°')
        """
        shown = float(value) * self.scale
        decimals = self.decimals
        if _ROUNDING < abs(shown) < 10**-decimals:
            decimals = -math.floor(math.log10(abs(shown)))
            if decimals > (finest := self.decimals + _FINER_DECIMALS):
                return f"less than {10**-finest:.{finest}f}{self.suffix}"
        return f"{shown:z.{decimals}f}".rstrip("0").removesuffix(".").replace("-", "−") + self.suffix

    def is_noticeable(self, value: float) -> bool:
        """Whether an amount is worth a remark: a twentieth of the last digit on screen, or more."""
        return bool(abs(value) * self.scale >= 10**-self.decimals / 20)


PLAIN = Unit("", 1.0, 3, spaced=False)


@dataclass(frozen=True)
class Units:
    length_name: str = "mm"
    angle_name: str = "deg"

    @cached_property
    def length(self) -> Unit:
        return Unit(self.length_name, *LENGTH_UNITS[self.length_name])

    @cached_property
    def angle(self) -> Unit:
        if self.angle_name == "deg":
            return Unit("°", *ANGLE_UNITS["deg"], spaced=False)
        return Unit(self.angle_name, *ANGLE_UNITS[self.angle_name])

    def joint(self, prismatic: bool) -> Unit:
        return self.length if prismatic else self.angle
