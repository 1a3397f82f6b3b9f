"""The symbols and units of velocities and forces. Rates follow the display's units; forces are always in SI units."""

from dataclasses import replace
from functools import lru_cache

from robokin_gui.session.jacobian.work import Input
from robokin_gui.session.units import Unit, Units

SYMBOLS: dict[Input, tuple[str, str]] = {"velocity": ("v", "ω"), "force": ("f", "m")}
NEWTON = Unit("N", 1.0, 2)
NEWTON_METRE = Unit("N·m", 1.0, 3)


@lru_cache(maxsize=8)
def units_of(units: Units, name: Input) -> tuple[Unit, Unit]:
    """That of the linear part and of a prismatic joint, and that of the angular part and of a revolute joint."""
    if name == "force":
        return NEWTON, NEWTON_METRE
    return _per_second(units.length), _per_second(units.angle)


def _per_second(unit: Unit) -> Unit:
    return replace(unit, symbol=f"{unit.symbol}/s")
