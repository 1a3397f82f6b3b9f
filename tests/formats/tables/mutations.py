"""Seeded damage to files, for tests that no input crashes a reader."""

import numpy as np

from robokin_gui import RobokinError
from robokin_gui.formats.native.document import format_document
from robokin_gui.formats.native.robot_file import robot_entry

PIECES = [
    *",;\t|&\n \"'()[]{}\\$=*/^-+.#%±~0°π",
    "\0",
    "\r",
    "nan",
    "1e308",
    "-1",
    "q1",
    "d3",
    "L1",
    "mm",
    "null",
    "a",
    "²",
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 1, 1, 3, 20])
        piece = rng.choice([b"", rng.choice(PIECES).encode(), rng.choice(PIECES).encode(), rng.randbytes(1)])
        other = data[rng.randrange(len(data) + 1) :][:20]
        data = rng.choices(
            [data[:start] + piece + data[end:], data[:start] + other + data[end:], data[:start]], [7, 2, 1]
        )[0]
    return data


def loads_or_is_refused(load, data):
    """True if it loads."""
    try:
        robot = load(data)
    except RobokinError as error:
        assert len(str(error).splitlines()) == 1, data
        return False
    assert np.isfinite(robot.fk(robot.home)).all(), data
    assert format_document(robot_entry(robot)).encode()
    return True
