"""From a file to the arm in its table, without asking anything."""

from dataclasses import replace
from pathlib import Path

from robokin_gui.errors import RobokinError
from robokin_gui.formats.tables.notation import ANGLE_UNITS, LENGTH_UNITS
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.formats.tables.sources import read_sheets
from robokin_gui.kinematics.robot import Robot


def load_table(
    path: Path, *, modified: bool | None = None, length_unit: str | None = None, angle_unit: str | None = None
) -> Robot:
    """The arm in a file's first complete DH table, in metres and radians. Its `notes` say what was guessed.

    `modified` picks Craig's convention or the standard one. `length_unit` ("m", "mm", …) and `angle_unit` ("deg" or
    "rad") are those of the numbers in the file. They overrule its headings, but not a unit written in a cell.
    Raises `FileError`, with the row or line, for what cannot be read or decided.
    """
    for keyword, value, options in (
        ("modified", modified, (True, False)),
        ("length_unit", length_unit, tuple(LENGTH_UNITS)),
        ("angle_unit", angle_unit, tuple(ANGLE_UNITS)),
    ):
        if value is not None and value not in options:
            raise RobokinError(f"{keyword} must be one of {', '.join(map(str, options))}, not {value!r:.40}")
    sheet, *others = read_sheets(path)
    if others:
        note = f"The file holds {len(others) + 1} tables; the one from {sheet.header[0].row_name} was read."
        sheet = replace(sheet, notes=(*sheet.notes, note))
    return Reading(sheet, Choices(modified, length_unit, angle_unit)).result()
