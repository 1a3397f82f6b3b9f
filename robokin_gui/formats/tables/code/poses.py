"""The transforms that code gives for an arm's base or tool: 4×4 matrices, and the toolboxes' calls that make them."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from robokin_gui.formats.tables.code.values import Array, Pose, Term, Text, Value, number_of, rows_of, text_of
from robokin_gui.kinematics.transforms import IDENTITY, from_rpy, pose, rot_x, rot_y, rot_z, translation

_ROTATIONS = {"x": rot_x, "y": rot_y, "z": rot_z}
_MOST_RADIANS = 6.3  # some releases' `trotx` takes degrees


def as_pose(value: Value) -> Pose | None:
    """A pose, also from a 4×4 matrix of numbers that is a rigid transform to within its rounding."""
    if isinstance(value, Pose):
        return value
    if not isinstance(value, Array) or any(part.doubt for part in (value, *rows_of(value))):
        return None
    rows = [[number_of(item) for item in row.items] for row in rows_of(value)]
    if [len(row) for row in rows] != [4] * 4 or not all(x is not None and abs(x) < 1e9 for row in rows for x in row):
        return None
    matrix = np.array(rows, dtype=float)
    left, singular_values, right = np.linalg.svd(matrix[:3, :3])
    if np.abs(singular_values - 1).max() > 1e-2 or np.linalg.det(matrix[:3, :3]) < 0 or rows[3] != [0, 0, 0, 1]:
        return None
    matrix[:3, :3] = left @ right
    return Pose(value.line, matrix)


def pose_call(name: str, line: int, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Pose | None:
    """The pose that a call such as `transl`, `trotx` or `SE3.Rz` makes; None if it is no such call."""
    first = arguments[0] if arguments else None
    if name == "SE3" and first and (given := as_pose(first)):
        return given
    values = first.items if isinstance(first, Array) else [item for item in arguments if not isinstance(item, Text)]
    amounts = [number for value in values if (number := number_of(value)) is not None and abs(number) < 1e9]
    if len(amounts) < len(values) or keywords.keys() - {"unit"}:
        return None
    options = {text_of(value) for value in (*arguments, *keywords.values()) if isinstance(value, Text)}
    in_degrees = "deg" in options or max(map(abs, amounts), default=0) > _MOST_RADIANS
    angles = np.radians(amounts) if in_degrees else amounts
    if name in ("transl", "SE3", "Trans", "trvec2tform") and len(amounts) == 3:
        return Pose(line, translation(*amounts))
    if name == "SE3" and not amounts:
        return Pose(line, IDENTITY)
    if name == "RPY" and len(amounts) == 3 and all(isinstance(item, Term | Array) for item in arguments):
        return Pose(line, pose(from_rpy(*(angles if "deg" in options else amounts))))
    # The releases of `rpy2tr` differ in the order of its rotations, which does not matter for a single one.
    if name == "rpy2tr" and len(amounts) == 3 and np.count_nonzero(amounts) <= 1 and options <= {"deg"}:
        return Pose(line, pose(from_rpy(*angles)))
    if re.fullmatch("T[xyz]", name) and len(amounts) == 1:
        return Pose(line, translation(**{name[-1]: amounts[0]}))
    if re.fullmatch("(?:trot|R)[xyz]", name) and len(amounts) == 1:
        return Pose(line, _ROTATIONS[name[-1]](angles[0]))
    return None
