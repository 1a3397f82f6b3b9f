"""The elbow arm: a waist, and two parallel axes across it. Once θ1 is known, a two-link problem in a plane is left."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method.algebraic import subproblems
from robokin_gui.kinematics.method.algebraic.subproblems import ATAN2, FREE_SHOULDER, SHORTHAND
from robokin_gui.kinematics.method.textbook_arm import Misfit, TextbookArm, fit
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE
from robokin_gui.kinematics.method.worksheet import Worksheet


def recognise(chain: Chain) -> TextbookArm:
    """The chain as an elbow arm, which may have shoulder offsets. Raises `Misfit` if it is none."""
    arm = fit(chain, "RRR", twists_in_degrees=(90, 0), to_tool_point=True)
    if arm.table.a[2] == 0:
        raise Misfit("the tool lies on axis 3, so the forearm has no length")
    return arm


def derive(sheet: Worksheet) -> Worksheet:
    """Fill the sheet: four paths, from the forks of the waist and the elbow."""
    table = sheet.arm.table
    a1, l2, l3 = table.a
    d1 = table.d[0]
    lateral_offset = -table.d[2]
    p, R = sheet.arm.local(sheet.target)
    offsets = subproblems.nonzero(a_1=a1, d_1=d1, e=lateral_offset)
    sheet.given(SHORTHAND, link={"l_2": l2, "l_3": l3, **offsets}, length=subproblems.position_symbols(p))

    theta1 = _waist_angles(sheet, p, R, lateral_offset)

    r = p[0] * np.cos(theta1) + p[1] * np.sin(theta1) - a1
    z = p[2] - d1
    z_symbol = "z" if d1 else "p_z"
    sheet.write(
        "Into the arm's plane",
        "r = p_x c_1 + p_y s_1" + (" - a_1" if a1 else "") + (r", \quad z = p_z - d_1" if d1 else ""),
        length={"r": r, "z": z} if d1 else {"r": r},
    )
    shoulder = (a1, lateral_offset, d1)
    sheet.coordinates = subproblems.vertical_plane_coordinates(sheet, ("r", z_symbol), theta1, shoulder, r, z)

    distance = np.hypot(r, z)
    distance_squared = f"r^2 + {z_symbol}^2"
    formula = rf"c_3 = \frac{{{distance_squared} - l_2^2 - l_3^2}}{{2 l_2 l_3}}"
    c3, s3, theta3 = subproblems.elbow_angles(sheet, 3, formula, l2, l3, distance)

    # With the arm folded back onto axis 2, the two linear equations are 0 = 0.
    folded = distance < NEGLIGIBLE * sheet.arm.chain.size
    if R is None:
        folded_theta2 = sheet.arm.variables(sheet.near)[1]
        folded_remark = FREE_SHOULDER
    else:
        folded_theta2 = np.arctan2(R[2, 0], R[2, 1]) - theta3
        folded_remark = "The point is on axis 2, so the orientation decides θ2."
    k1 = l2 + l3 * c3
    k2 = l3 * s3
    divisor = np.where(folded, 1.0, distance**2)
    c2 = np.where(folded, np.cos(folded_theta2), (k1 * r + k2 * z) / divisor)
    s2 = np.where(folded, np.sin(folded_theta2), (k1 * z - k2 * r) / divisor)
    theta2 = np.arctan2(s2, c2)
    sheet.write(
        "Two linear equations give the shoulder",
        rf"c_2 = \frac{{(l_2 + l_3 c_3)\, r + l_3 s_3 {z_symbol}}}{{{distance_squared}}}",
        rf"s_2 = \frac{{(l_2 + l_3 c_3)\, {z_symbol} - l_3 s_3 r}}{{{distance_squared}}}",
        rf"\theta_2 = {ATAN2}(s_2, c_2)",
        number={"c_2": c2, "s_2": s2},
        angle={"θ_2": theta2},
    )
    sheet.remark(folded, folded_remark)
    return sheet.finish([theta1, theta2, theta3])


def _waist_angles(sheet: Worksheet, p: Array, R: Array | None, lateral_offset: float) -> Array:
    """θ1 from the position; or on the base axis from the direction of axis 3, if the target is a pose."""
    if np.hypot(p[0], p[1]) + abs(lateral_offset) >= NEGLIGIBLE * sheet.arm.chain.size:
        return subproblems.waist_angles(sheet, p, lateral_offset)
    if R is None:
        why = "The point is on the base axis: θ1 is free, and stays as it is."
        return subproblems.singular_waist_angle(sheet, sheet.arm.variables(sheet.near)[0], why)
    why = "The point is on the base axis, so the orientation decides θ1."
    return subproblems.singular_waist_angle(sheet, np.arctan2(R[0, 2], -R[1, 2]), why)
