"""The base and the tool that the Robotics Toolbox prints below an arm's table."""

import re
from dataclasses import replace

import numpy as np

from robokin_gui.formats.tables.sheet import Sheet
from robokin_gui.kinematics.transforms import rot_x, rot_y, rot_z, translation

_NUMBER = r"(-?\d{1,9}(?:\.\d+)?(?:e-?\d\d?)?)°?"
_THREE = rf"\(?{_NUMBER}, *{_NUMBER}, *{_NUMBER}\)?"
_FRAME = re.compile(rf"\W*(base|tool)\W+t = {_THREE}[,;] *rpy/(xyz|zyx) = {_THREE}", re.IGNORECASE)
_OTHER_FRAME = re.compile(r"(?:^│ |\b(?=\w+ = +-?\d+ +-?\d))(base|tool)\b")


def with_printed_frames(sheet: Sheet) -> Sheet:
    """Reads lines such as `tool │ t = 0, 0, 0.1; rpy/xyz = -45°, 0°, 0°`."""
    frames = {}
    notes = list(sheet.notes)
    for line in sheet.below[:8]:
        if match := _FRAME.match(line.text):
            roll, pitch, yaw = np.radians([float(match[group]) for group in (6, 7, 8)])
            outer, inner = (rot_x, rot_z) if match[5].lower() == "xyz" else (rot_z, rot_x)
            position = translation(*(float(match[group]) for group in (2, 3, 4)))
            frames[match[1].lower()] = position @ outer(yaw) @ rot_y(pitch) @ inner(roll)
            notes.append(f"The {match[1]} was read from row {line.number}, where the toolbox has rounded it.")
        else:
            notes += [f"The {name} in row {line.number} was left out." for name in _OTHER_FRAME.findall(line.text)]
    below = tuple(line for line in sheet.below if not _FRAME.match(line.text))  # its "deg" is not the table's unit
    return replace(sheet, below=below, base=frames.get("base"), tool=frames.get("tool"), notes=tuple(notes))
