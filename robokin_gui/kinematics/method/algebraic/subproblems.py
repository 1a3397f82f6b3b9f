"""The equations that recur in the algebraic solutions. Each function solves one, and writes its steps on the sheet.

Lengths are metres and angles radians, in the arm's frame 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.method.constructions import PlaneCoordinates
from robokin_gui.kinematics.method.triangle import end_if_out_of_reach, interior_angle
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import X, Z, rot_z, transform_points, wrap

ATAN2 = r"\mathrm{atan2}"
SHORTHAND = "c₂ is cos θ₂, and s₂ is sin θ₂."
FREE_SHOULDER = "The point is on axis 2: θ2 is free, and stays as it is."

_WAIST_TITLE = "The waist faces either way"


def waist_angles(sheet: Worksheet, p: Array, lateral_offset: float) -> Array:
    """Fork on the two θ1 that put the point p in the arm's plane: −p_x s1 + p_y c1 = e.

    The lateral offset e is the distance at which that plane passes the base axis.
    """
    if not lateral_offset:
        return waist_angles_along(sheet, p, rf"\theta_1 = {ATAN2}(p_y, p_x)")
    radius = np.hypot(p[0], p[1])
    K = sheet.fork("K > 0", "K < 0") * np.sqrt(max(radius**2 - lateral_offset**2, 0))
    theta1 = wrap(np.arctan2(p[1], p[0]) - np.arctan2(lateral_offset, K))
    is_imaginary = radius < abs(lateral_offset) - EXACT * sheet.arm.chain.size
    sheet.write(
        _WAIST_TITLE,
        r"K = {\pm}\sqrt{p_x^2 + p_y^2 - e^2}",
        rf"\theta_1 = {ATAN2}(p_y, p_x) - {ATAN2}(e, K)",
        length={"K": np.nan if is_imaginary else K},
        angle={"θ_1": np.nan if is_imaginary else theta1},
    )
    sheet.end(is_imaginary, "The root is imaginary: the point is nearer to the base axis than the offset e.")
    return theta1


def waist_angles_along(sheet: Worksheet, direction: Array, formula: str) -> Array:
    """Fork on the two θ1 at which the arm faces along a direction (3,) or against it."""
    faces_away = sheet.fork("as it is", "+ 180°") < 0
    theta1 = wrap(np.arctan2(direction[1], direction[0]) + np.pi * faces_away)
    sheet.write(_WAIST_TITLE, formula, angle={"θ_1": theta1})
    return theta1


def singular_waist_angle(sheet: Worksheet, theta1: float, why: str) -> Array:
    """Write the θ1 that is taken at the shoulder singularity, where the point is on the base axis."""
    wrapped = wrap(theta1)
    sheet.write("The position says nothing of the waist", rf"\theta_1 = {ATAN2}(0, 0)", angle={"θ_1": wrapped})
    sheet.remark(True, why)
    return wrapped


def elbow_angles(
    sheet: Worksheet, joint: int, formula: str, first: float, second: float, distance: ArrayLike
) -> tuple[Array, Array, Array]:
    """Fork on the two elbow angles at which two links span a distance. Squaring and adding removes the shoulder angle.

    Args:
        sheet: Where the steps are written.
        joint: The elbow's number, for its symbols.
        formula: The equation for its cosine, in the arm's own symbols.
        first: The length of the link before the elbow.
        second: That of the link after it.
        distance: From the shoulder to the point, on each path.

    Returns:
        The cosine, the sine and the angle.
    """
    cos_interior, sin_interior = interior_angle(first, second, distance)
    sheet.write("Square and add: only the elbow is left", formula, number={f"c_{joint}": -cos_interior})
    end_if_out_of_reach(sheet, first, second, distance)

    cosine = np.clip(-cos_interior, -1, 1)
    sine = sheet.fork("+", "−") * sin_interior
    theta = np.arctan2(sine, cosine)
    sheet.write(
        "The elbow bends either way",
        rf"s_{joint} = {{\pm}}\sqrt{{1 - c_{joint}^2}}, \quad \theta_{joint} = {ATAN2}(s_{joint}, c_{joint})",
        number={f"s_{joint}": sine},
        angle={f"θ_{joint}": theta},
    )
    sheet.remark(sin_interior == 0, "At the edge of reach the root is zero, and the two paths meet.")
    return cosine, sine, theta


def vertical_plane_coordinates(
    sheet: Worksheet, symbols: tuple[str, str], theta1: Array, shoulder: ArrayLike, outward: Array, upward: ArrayLike
) -> PlaneCoordinates:
    """A point's coordinates in the plane that the waist turns. `shoulder` (3,) is their origin when θ1 is zero."""
    values = np.stack([sheet.per_path(outward), sheet.per_path(upward)], axis=1)
    start = np.broadcast_to(np.asarray(shoulder), (len(values), 3))
    right_angle = start + np.outer(values[:, 0], X)
    point = right_angle + np.outer(values[:, 1], Z)
    corners = np.stack([start, right_angle, point], axis=1)
    return PlaneCoordinates(symbols, values, transform_points(rot_z(sheet.per_path(theta1))[:, None], corners))


def position_symbols(p: Array) -> dict[str, float]:
    return {"p_x": p[0], "p_y": p[1], "p_z": p[2]}


def nonzero(**offsets: float) -> dict[str, float]:
    """The offsets that this arm has. The textbook's arm has none, so the others are not shown."""
    return {symbol: length for symbol, length in offsets.items() if length}
