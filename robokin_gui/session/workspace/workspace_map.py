"""A computed map, with what its colours mean in words and numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.workspace.envelope import Envelopes
from robokin_gui.kinematics.workspace.extent import dimensions, has_interior
from robokin_gui.kinematics.workspace.scatter import Scatter
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.maps.kind import Band
from robokin_gui.session.workspace.request import MapData, Request

_SPECK = 0.04  # of a slice's width
# An area or a volume above this is given in metres: in millimetres, a robot's volume has ten digits.
_LARGE = {2: 0.01, 3: 0.002}
_POWERS = {2: "²", 3: "³"}


@dataclass(frozen=True, eq=False)
class WorkspaceMap:
    request: Request
    data: MapData

    @property
    def title(self) -> str:
        conditions = self.request.conditions
        parts = [self.request.kind.title]
        if conditions.rotation is not None:
            parts.append("fixed orientation")
        if not conditions.limits:
            parts.append("no limits")
        return ", ".join(parts)

    @property
    def dimensions(self) -> int:
        return 2 if isinstance(self.data, Slice) else dimensions(self.request.chain)

    @property
    def is_filled(self) -> bool:
        """Whether it is drawn as areas, and not as points."""
        return not isinstance(self.data, Scatter)

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        """The bands that are drawn."""
        bands = self.request.kind.bands(self.request.conditions, self.data.values)
        return tuple(band for band in bands if band.in_cloud or self.is_filled)

    @cached_property
    def band_sizes(self) -> tuple[float, ...] | None:
        """Each band's area or volume, once that is known."""
        if isinstance(self.data, Envelopes):
            is_known = has_interior(self.request.chain) and len(self.data.volumes) == len(self.bands)
            return self.data.volumes if is_known else None
        weight = self.data.weight
        if weight is None or self.data.is_preview:
            return None
        return tuple(np.count_nonzero(band.contains(self.data.values)) * weight for band in self.bands)

    @cached_property
    def drawn(self) -> tuple[Array, Array]:
        """The points (N, 3) that lie in one of the `bands`, and their values (N,)."""
        values = self.data.values
        kept = np.zeros(values.shape, bool)
        for band in self.bands:
            kept |= band.contains(values)
        if isinstance(self.data, Scatter) and kept.all():  # spares copying up to ten million points
            return self.data.points, values
        return self.data.points[kept], values[kept]

    @cached_property
    def speck(self) -> Array | None:
        """The middle of the first band if that is too small to be seen, such as the one dextrous point of a 2R arm."""
        if not self.request.kind.speck_label or not isinstance(self.data, Slice) or self.data.is_preview:
            return None
        nodes = np.argwhere(self.bands[0].contains(self.data.values))
        if not len(nodes) or np.ptp(nodes, axis=0).max() > _SPECK * len(self.data.values):
            return None
        return self.data.points_at(nodes.mean(axis=0))

    def readout(self, point: Array, value: float, units: Units) -> str:
        """Two lines for the pointer: what the value means, and where it is."""
        meaning = self.request.kind.value_text(value, self.data.is_preview)
        meaning = meaning or next(band.text for band in self.bands if band.low <= value <= band.high)
        place = ", ".join(units.length.number(coordinate) for coordinate in point)
        return f"{meaning}\n{place} {units.length.symbol}"


def size_texts(sizes: Sequence[float], power: int, units: Units) -> list[str]:
    """Areas (`power` 2) or volumes (3) for a column: one unit, and the decimals that give the largest three digits.

    >>> size_texts([1.50796, 0.2, 0.0007], 2, Units())
    ['1.51 m²', '0.20 m²', '< 0.01 m²']
    """
    largest = max(sizes)
    unit = Units("m").length if largest > _LARGE[power] and units.length_name != "in" else units.length
    scale = unit.scale**power
    symbol = unit.symbol + _POWERS[power]
    decimals = max(0, 2 - math.floor(math.log10(largest * scale))) if largest else 0
    least = 10.0**-decimals
    return [
        f"< {least:.{decimals}f} {symbol}" if 0 < size * scale < least else f"{size * scale:,.{decimals}f} {symbol}"
        for size in sizes
    ]
