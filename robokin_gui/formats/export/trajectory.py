"""A motion's joint values over time, as a table for a spreadsheet."""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from robokin_gui.formats.export.columns import METRES, RADIANS, ColumnUnit
from robokin_gui.formats.files import write_csv
from robokin_gui.kinematics.motion.timeline import FaultInterval, Timeline


def write_trajectory(
    path: Path,
    timeline: Timeline,
    describe: Callable[[FaultInterval], str],
    angle: ColumnUnit = RADIANS,
    length: ColumnUnit = METRES,
) -> None:
    """One row a sample: its time, joints and tool position, its move's name, and its faults as `describe` puts them."""
    write_csv(path, _rows(timeline, describe, angle, length))


def _rows(
    timeline: Timeline, describe: Callable[[FaultInterval], str], angle: ColumnUnit, length: ColumnUnit
) -> Iterator[list[str | float]]:
    robot = timeline.legs[0].robot
    units = [length if prismatic else angle for prismatic in robot.chain.prismatic] + 3 * [length]
    names = [*robot.joint_names, "tool x", "tool y", "tool z"]
    yield ["time (s)", *map(ColumnUnit.heading, units, names), "move", "trouble"]
    previous = None
    for leg in timeline.legs:
        values = np.round(np.hstack([leg.q[:, timeline.columns(leg)], leg.trace]), 12) * [unit.scale for unit in units]
        # Where two legs meet they share a sample, unless the robot changes there.
        shared = previous is not None and previous.robot is leg.robot and np.array_equal(previous.q[-1], leg.q[0])
        first = 1 if shared else 0
        for time, row in zip(leg.times[first:], values[first:], strict=True):
            yield [time, *row, leg.name, "; ".join(map(describe, timeline.faults_at(time)))]
        previous = leg
