"""A recording of master control, as a table for a spreadsheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from robokin_gui.formats.export.columns import ColumnUnit
from robokin_gui.formats.files import write_csv
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.master import COORDINATES


class Sample(NamedTuple):
    time: float
    master: Array  # (5,) its `COORDINATES`
    scale: float
    engaged: bool  # whether the clutch is closed
    names: tuple[str, ...]  # of the motors, from the base
    q: Array


def write_master_log(path: Path, samples: Sequence[Sample], angle: ColumnUnit, length: ColumnUnit) -> None:
    """One row a sample."""
    write_csv(path, _rows(samples, angle, length))


def _rows(samples: Sequence[Sample], angle: ColumnUnit, length: ColumnUnit) -> Iterator[list[str | float]]:
    motors = samples[0].names
    units = [length] * 3 + [angle] * 2
    master = [unit.heading(f"master {name}") for name, unit in zip(COORDINATES, units, strict=True)]
    yield ["time (s)", *master, "scale", "clutch", *map(angle.heading, motors), "motor at the base"]
    for sample in samples:
        # A swap of grip lists the motors backwards, but each keeps its column.
        q = sample.q[::-1] if sample.names != motors and sample.names[::-1] == motors else sample.q
        yield [
            round(sample.time, 4),
            *(sample.master * [unit.scale for unit in units]).round(9),
            sample.scale,
            "closed" if sample.engaged else "open",
            *np.round(q * angle.scale, 9),
            sample.names[0],
        ]
