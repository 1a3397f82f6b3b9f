"""Numbers as the Method tab's pages write them."""

import math

from robokin_gui.formulas.names import superscript
from robokin_gui.formulas.program import Kind
from robokin_gui.session.units import PLAIN, Unit, Units

_ROUNDING = 1e-14  # in powers of a metre: what is left of an exact zero


def amount(unit: Unit, value: float) -> str:
    """A value with its unit and a fixed count of decimals, so that it stands still during a drag."""
    number = unit.number(value) if abs(value) < 1e6 else significant(value * unit.scale)
    return number + unit.suffix


def trimmed(unit: Unit, value: float) -> str:
    """A constant, without its unit or trailing zeros.

    >>> trimmed(Units().length, -0.4), trimmed(PLAIN, 0)
    ('−400', '0')
    """
    return unit.number(value).rstrip("0").removesuffix(".")


def quantity(units: Units, kind: Kind, value: float) -> str:
    """The value of a symbol, in the user's units.

    >>> quantity(Units(), Kind(1), 0.25), quantity(Units(), Kind(2), 0.25), quantity(Units(), Kind(), math.nan)
    ('250.0 mm', '2.50×10⁵ mm²', '–')
    """
    if not math.isfinite(value):
        return "–"
    if kind.is_angle:
        return amount(units.angle, value)
    if kind.length_power in (0, 1):
        return amount(units.length if kind.length_power else PLAIN, value)
    power = superscript(kind.length_power)
    shown = value * units.length.scale**kind.length_power
    return f"{significant(shown if abs(value) > _ROUNDING else 0)} {units.length.symbol}{power}"


def bare_quantity(units: Units, kind: Kind, value: float) -> str:
    """The same without the unit's word, for the cell of a matrix."""
    return quantity(units, kind, value).partition(" ")[0]


def significant(value: float) -> str:
    """Three digits of a number of any size.

    >>> significant(0.04321), significant(-5.31e-4), significant(0)
    ('0.0432', '−5.31×10⁻⁴', '0')
    """
    if not math.isfinite(value):
        return "–"
    if value == 0 or 1e-3 <= abs(value) < 999:
        return f"{value:z.3g}".replace("-", "−")
    digits, exponent = f"{value:.2e}".split("e")
    return f"{digits.replace('-', '−')}×{power_of_ten(int(exponent))}"


def power_of_ten(exponent: int) -> str:
    return "10" + superscript(exponent)
