"""A measure on an even cloud of points, which grows as the points are measured."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.envelope import Envelope, envelope_of
from robokin_gui.kinematics.workspace.extent import area, has_interior
from robokin_gui.kinematics.workspace.measures import Measure
from robokin_gui.kinematics.workspace.steps import Steps, between

_QUICK_POINTS = 50_000  # a larger cloud takes a while to lay out, so a preview comes first
_SLOW_BATCH = 1500  # the most points that a slow measure adds between two pictures


@dataclass(frozen=True, eq=False)
class Scatter:
    points: Array  # (N, 3), in random order
    values: Array  # (N,)
    weight: float | None = None  # the volume, or planar area, that one point stands for, once that is known
    is_preview: bool = False  # whether the values are only estimates
    envelope: Envelope | None = None  # of a solid workspace, once that is known


def refine_scatter(measure: Measure, count: int) -> Generator[float | Scatter, None, None]:
    """Yield ever larger clouds, up to `count` points, and between them the share of the work that is done."""
    points, is_even = yield from between(0, 0.05, measure.cloud_points(min(count, _QUICK_POINTS)))
    if measure.is_slow or count > _QUICK_POINTS:
        first = points[: measure.first_batch]
        estimates = yield from between(0.05, 0.05, measure.preview(first))
        yield Scatter(first, estimates, is_preview=True)
    if count > _QUICK_POINTS:
        points, is_even = yield from between(0.05, 0.1, measure.cloud_points(count))
    values = np.empty(len(points))
    if not len(points):
        yield Scatter(points, values)

    has_volume = is_even and has_interior(measure.chain)
    done = 0
    while done < len(points):
        batch = min(done, _SLOW_BATCH) if measure.is_slow else done  # a quick cloud doubles each time
        stop = min(done + max(batch, measure.first_batch), len(points))
        begin = 0.1 + 0.8 * done / len(points)
        end = 0.1 + 0.8 * stop / len(points)
        values[done:stop] = yield from between(begin, end, measure.values(points[done:stop]))
        done = stop
        is_complete = done == len(points)
        # A quick cloud is shown whole before its volume is measured. A slow one would keep the legend waiting too long.
        if not (has_volume and measure.is_slow):
            yield Scatter(points[:done], values[:done])
        if has_volume and (is_complete or measure.is_slow):
            total, envelope = yield from between(end, 1 if is_complete else end, _size_and_envelope(measure.chain))
            yield Scatter(points[:done], values[:done], total / done, envelope=envelope)


def _size_and_envelope(chain: Chain) -> Steps[tuple[float, Envelope | None]]:
    if chain.plane is not None:
        return (yield from area(chain)), None
    envelope = yield from envelope_of(chain)
    return envelope.volume, envelope
