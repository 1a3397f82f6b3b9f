"""The pipe climber of Choi et al., and any arm with a waist, three parallel axes across it and a roll axis.

The position gives θ1. The orientation then gives θ5 and the sum θ2 + θ3 + θ4, which fixes axis 4 and leaves a two-link
problem. Five joints take only those poses whose approach vector lies in the arm's plane.

The symbols are the paper's: the arm stands upright when its angles are zero, L01 is L0 + L1, and L45 is L4 + L5.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method.algebraic import subproblems
from robokin_gui.kinematics.method.algebraic.subproblems import ATAN2, FREE_SHOULDER
from robokin_gui.kinematics.method.textbook_arm import Misfit, TextbookArm, fit
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE, POLISHABLE
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import wrap

_UPRIGHT = np.radians([0, -90, 0, -90, 0])  # the DH angles when the paper's are zero
_NOTATION = (
    "p is the gripper's position and r its rotation, whose third column is the approach. L₀₁ runs from the base "
    "to axis 2, and L₄₅ from axis 4 to the gripper. c₂₃₄ is cos(θ₂ + θ₃ + θ₄)."
)


def recognise(chain: Chain) -> TextbookArm:
    """The chain as a climber, which may have offsets. Raises `Misfit` if it is none."""
    return fit(chain, "RRRRR", twists_in_degrees=(-90, 0, 0, -90), to_tool_point=False)


def derive(sheet: Worksheet) -> Worksheet:
    """Fill the sheet: four paths, from the forks of the waist and the elbow. Raises `Misfit` for a position target."""
    a1, L2, L3, a4, _ = sheet.arm.table.a
    L01, _, _, lateral_offset, L45 = sheet.arm.table.d
    p, R = sheet.arm.local(sheet.target)
    if R is None:
        raise Misfit("five joints need a full pose, since a position leaves two of them open")
    offsets = subproblems.nonzero(a_1=a1, a_4=a4, e=lateral_offset)
    sheet.given(
        _NOTATION,
        link={"L_01": L01, "L_2": L2, "L_3": L3, "L_45": L45, **offsets},
        number={"r_13": R[0, 2], "r_23": R[1, 2], "r_33": R[2, 2]},
        length=subproblems.position_symbols(p),
    )

    near_angles = sheet.arm.variables(sheet.near) - _UPRIGHT
    theta1 = _waist_angles(sheet, p, R[:, 2], lateral_offset, near_angles[0])
    c1 = np.cos(theta1)
    s1 = np.sin(theta1)

    out_of_plane = c1 * R[1, 2] - s1 * R[0, 2]
    formula = r"n = c_1 r_{23} - s_1 r_{13} = 0"
    sheet.write("The approach must lie in the arm's plane", formula, number={"n": out_of_plane})
    why = "The approach leaves the arm's plane: five joints cannot take this orientation."
    sheet.end(np.abs(out_of_plane) > POLISHABLE, why)

    theta5 = np.arctan2(s1 * R[0, 0] - c1 * R[1, 0], s1 * R[0, 1] - c1 * R[1, 1])
    formula = rf"\theta_5 = {ATAN2}(s_1 r_{{11}} - c_1 r_{{21}},\ s_1 r_{{12}} - c_1 r_{{22}})"
    sheet.write("The gripper's roll", formula, angle={"θ_5": theta5})

    s234 = c1 * R[0, 2] + s1 * R[1, 2]
    c234 = R[2, 2]
    A = c1 * p[0] + s1 * p[1] - L45 * s234 - a1 + a4 * c234
    B = p[2] - L01 - L45 * c234 - a4 * s234
    sheet.write(
        "Step back to axis 4",
        r"s_{234} = c_1 r_{13} + s_1 r_{23}, \quad c_{234} = r_{33}",
        r"A = c_1 p_x + s_1 p_y - L_{45} s_{234}" + (" - a_1" if a1 else "") + (" + a_4 c_{234}" if a4 else ""),
        r"B = p_z - L_{01} - L_{45} c_{234}" + (" - a_4 s_{234}" if a4 else ""),
        number={"s_234": s234, "c_234": c234},
        length={"A": A, "B": B},
    )
    shoulder = (a1, lateral_offset, L01)
    sheet.coordinates = subproblems.vertical_plane_coordinates(sheet, ("A", "B"), theta1, shoulder, A, B)

    distance = np.hypot(A, B)
    formula = r"c_3 = \frac{A^2 + B^2 - L_2^2 - L_3^2}{2 L_2 L_3}"
    c3, s3, theta3 = subproblems.elbow_angles(sheet, 3, formula, L2, L3, distance)

    folded = distance < NEGLIGIBLE * sheet.arm.chain.size
    theta2 = wrap(np.where(folded, near_angles[1], np.arctan2(A, B) - np.arctan2(L3 * s3, L2 + L3 * c3)))
    theta4 = wrap(np.arctan2(s234, c234) - theta2 - theta3)
    sheet.write(
        "The shoulder aims, the wrist follows",
        rf"\theta_2 = {ATAN2}(A, B) - {ATAN2}(L_3 s_3,\ L_2 + L_3 c_3)",
        rf"\theta_4 = {ATAN2}(s_{{234}}, c_{{234}}) - \theta_2 - \theta_3",
        angle={"θ_2": theta2, "θ_4": theta4},
    )
    sheet.remark(folded, FREE_SHOULDER)
    return sheet.finish([theta1, theta2, theta3, theta4, theta5], _UPRIGHT)


def _waist_angles(sheet: Worksheet, p: Array, approach: Array, lateral_offset: float, near_theta1: float) -> Array:
    """θ1 from the position, or from the approach vector where that has many more digits to give."""
    off_axis = (np.hypot(p[0], p[1]) + abs(lateral_offset)) / sheet.arm.chain.size
    tilt = np.hypot(approach[0], approach[1])
    if max(off_axis, tilt) < NEGLIGIBLE:
        why = "Axis 5 lies on the base axis: θ1 is free, and stays as it is."
        return subproblems.singular_waist_angle(sheet, near_theta1, why)
    if off_axis < POLISHABLE * tilt:
        theta1 = subproblems.waist_angles_along(sheet, approach, rf"\theta_1 = {ATAN2}(r_{{23}}, r_{{13}})")
        sheet.remark(True, "The point is on the base axis, so the approach vector decides θ1.")
        return theta1
    return subproblems.waist_angles(sheet, p, lateral_offset)
