"""A recording of master control, as a table for a spreadsheet."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from robokin_gui.formats.files import write_csv
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.master import COORDINATES


class Sample(NamedTuple):
    time: float
    master: Array  # (5,) its `COORDINATES`
    scale: float
    engaged: bool
    names: tuple[str, ...]  # of the motors, from the gripper that holds
    q: Array


def write_master_log(
    path: Path, samples: Sequence[Sample], angle: tuple[str, float], length: tuple[str, float]
) -> None:
    """One row a sample. Each unit is its name, and how many of it make a radian or a metre."""
    write_csv(path, _rows(samples, angle, length))


def _rows(
    samples: Sequence[Sample], angle: tuple[str, float], length: tuple[str, float]
) -> Iterator[list[str | float]]:
    motors, units = samples[0].names, [length] * 3 + [angle] * 2
    master = [f"master {name} ({unit})" for name, (unit, _) in zip(COORDINATES, units, strict=True)]
    yield ["time (s)", *master, "scale", "clutch", *(f"{name} ({angle[0]})" for name in motors), "motor at the base"]
    for sample in samples:
        # A swap of grip lists the motors backwards, but each keeps its column.
        q = sample.q[::-1] if sample.names != motors and sample.names[::-1] == motors else sample.q
        yield [
            round(sample.time, 4),
            *(sample.master * [scale for _, scale in units]).round(9),
            sample.scale,
            "closed" if sample.engaged else "open",
            *np.round(q * angle[1], 9),
            sample.names[0],
        ]
