"""What a workspace map's colours mean, in words and numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.workspace.extent import dimensions
from robokin_gui.kinematics.workspace.scatter import Scatter
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.request import DEXTERITY_MAPS, FIXED_ORIENTATION_MAPS, Request

_GREEN, _HIGHLIGHT = (0.72, 0.72), (1.0, 1.0)
_SPECK = 0.04  # of a slice's width
_LEAST, _ALMOST_ONE = float(np.finfo(float).tiny), float(np.nextafter(1, 0))


@dataclass(frozen=True)
class Band:
    """The values from `low` to `high`, coloured between two places on the ramp, or in a quiet colour."""

    text: str
    low: float
    high: float
    tones: tuple[float, float] | Literal["calm", "grey"]

    def contains(self, values: Array) -> Mask:
        return (self.low <= values) & (values <= self.high)


@dataclass(frozen=True, eq=False)
class WorkspaceMap:
    request: Request
    data: Slice | Scatter

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        request, values = self.request, self.data.values
        if request.map == "reachable":
            if request.limits:
                return (Band("Reachable within limits", 1, 1, "calm"),)
            return Band("Reachable within limits", 1, 1, _GREEN), Band("Only past the limits", 0, 0, "calm")
        if request.map == "dextrous":
            return Band("Dextrous", 1, 1, _HIGHLIGHT), Band("Reachable, not dextrous", 0, _ALMOST_ONE, "calm")
        if request.map == "dexterity":
            return Band("100 %: dextrous", 1, 1, _HIGHLIGHT), Band("0 to 99 %", 0, _ALMOST_ONE, (0.0, 0.8))
        top = float(np.nanmax(values, initial=0))
        if request.map == "manipulability":
            held = [Band(f"0 to {top:.3g}", _LEAST, top, (0.0, 1.0))] if top else []
        else:
            counts = np.unique(values[values > 0]).astype(int).tolist()
            held = [Band(self._counted(count), count, count, (count / max(top, 2),) * 2) for count in counts[::-1]]
        return *held, *([Band(self._no_branch_text, 0, 0, "grey")] if (values == 0).any() else [])

    @property
    def listed_bands(self) -> tuple[Band, ...]:
        """The bands that are drawn."""
        return tuple(band for band in self.bands if band.tones != "grey" or isinstance(self.data, Slice))

    @cached_property
    def contents(self) -> tuple[float, ...] | None:
        """Each listed band's area or volume, if that is known."""
        weight = self.data.weight
        if weight is None or self.data.sketch:
            return None
        return tuple(np.count_nonzero(band.contains(self.data.values)) * weight for band in self.listed_bands)

    @property
    def dimensions(self) -> int:
        return 2 if isinstance(self.data, Slice) else dimensions(self.request.chain)

    @cached_property
    def shown(self) -> tuple[Array, Array]:
        """Points (N, 3) and their values. A cloud leaves out where an orientation cannot be held: it is only fog."""
        values = self.data.values
        kept = (
            values > 0
            if isinstance(self.data, Scatter) and self.request.map in FIXED_ORIENTATION_MAPS
            else ~np.isnan(values)
        )
        return (self.data.points, values) if values.ndim == 1 and kept.all() else (self.data.points[kept], values[kept])

    @cached_property
    def speck(self) -> Array | None:
        """The middle of a dextrous region that is too small to be seen, such as the one point of a 2R arm."""
        if self.request.map not in DEXTERITY_MAPS or not isinstance(self.data, Slice) or self.data.sketch:
            return None
        nodes = np.argwhere(self.data.values == 1)
        if not len(nodes) or np.ptp(nodes, axis=0).max() > _SPECK * len(self.data.values):
            return None
        return self.data.points_at(nodes.mean(axis=0))

    @property
    def title(self) -> str:
        request = self.request
        names = {"reachable": "Reachable", "dextrous": "Dextrous", "dexterity": "Orientations reached"}
        names |= {"branches": "Branches", "manipulability": "Manipulability"}
        held = "" if request.rotation is None else ", orientation held"
        return names[request.map] + held + ("" if request.limits else ", no limits")

    @property
    def value_name(self) -> str:
        """The values' column in an exported file."""
        return {"reachable": "within_limits", "dextrous": "dexterity"}.get(self.request.map, self.request.map)

    def readout(self, point: Array, value: float, units: Units) -> str:
        place = ", ".join(units.length.number(each) for each in point)
        return f"{self._meaning(value)}\n{place} {units.length.symbol}"

    def _meaning(self, value: float) -> str:
        if self.request.map in DEXTERITY_MAPS:
            if self.data.sketch:
                return f"Roughly {value:.0%} of orientations".replace("%", " %")
            return "Dextrous: every orientation" if value == 1 else f"{min(100 * value, 99):.0f} % of orientations"
        if self.request.map == "manipulability" and value:
            return f"Manipulability {value:.3g}"
        return next(band.text for band in self.bands if band.low <= value <= band.high)

    def _counted(self, count: int) -> str:
        if name := self.request.branch:
            return name if count == 1 else f"{count} × {name}"
        return "1 branch" if count == 1 else f"{count} branches"

    @property
    def _no_branch_text(self) -> str:
        if self.request.branch:
            return "Not on this branch"
        return "No branch" if self.request.rotation is None else "Not in this orientation"


def content_texts(contents: Sequence[float], power: int, units: Units) -> list[str]:
    """Areas or volumes for a column: one unit, and the decimals that give the largest three digits.

    >>> content_texts([1.50796, 0.2, 0.0007], 2, Units())
    ['1.51 m²', '0.20 m²', '< 0.01 m²']
    """
    largest, unit = max(contents), units.length
    if largest > 0.2**power / 4 and units.length_name != "in":
        unit = Units("m").length  # a robot's volume in millimetres has ten digits
    scale, symbol = unit.scale**power, f"{unit.symbol}{'²³'[power - 2]}"
    decimals = max(0, 2 - math.floor(math.log10(largest * scale or 100)))
    least = 10.0**-decimals
    return [
        f"< {least:.{decimals}f} {symbol}" if 0 < each * scale < least else f"{each * scale:,.{decimals}f} {symbol}"
        for each in contents
    ]
