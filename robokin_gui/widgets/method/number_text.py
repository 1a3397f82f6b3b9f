"""Numbers as the Method tab's pages write them."""

import math

from robokin_gui.session.units import Unit

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def amount(unit: Unit, value: float) -> str:
    """A value with its unit and a fixed count of decimals, so that it stands still during a drag."""
    number = unit.number(value) if abs(value) < 1e6 else significant(value * unit.scale)
    return number + unit.suffix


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
    return "10" + str(exponent).translate(_SUPERSCRIPTS)
