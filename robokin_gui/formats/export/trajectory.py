"""A motion's joint values over time, as a table for a spreadsheet."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from robokin_gui.formats.files import write_csv
from robokin_gui.kinematics.motion.timeline import Timeline


def write_trajectory(
    path: Path, timeline: Timeline, angle: tuple[str, float] = ("rad", 1.0), length: tuple[str, float] = ("m", 1.0)
) -> None:
    """One row a sample. Each unit is its name, and how many of it make a radian or a metre."""
    write_csv(path, _rows(timeline, angle, length))


def _rows(timeline: Timeline, angle: tuple[str, float], length: tuple[str, float]) -> Iterator[list[str | float]]:
    robot = timeline.legs[0].robot
    units = [length if prismatic else angle for prismatic in robot.chain.prismatic] + 3 * [length]
    names = [*robot.joint_names, "tool x", "tool y", "tool z"]
    yield ["time (s)", *(f"{name} ({unit})" for name, (unit, _) in zip(names, units, strict=True)), "move", "trouble"]
    before = None
    for leg in timeline.legs:
        values = np.round(np.hstack([leg.q[:, timeline.columns(leg)], leg.trace]), 12) * [scale for _, scale in units]
        # Where two legs meet they share a sample, unless the robot changes there.
        first = int(before is not None and before.robot is leg.robot and np.array_equal(before.q[-1], leg.q[0]))
        for time, row in zip(leg.times[first:], values[first:], strict=True):
            yield [time, *row, leg.name, "; ".join(fault.detail for fault in timeline.faults_at(time))]
        before = leg
