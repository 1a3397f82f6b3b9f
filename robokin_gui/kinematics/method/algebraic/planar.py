"""A planar arm of two or three joints, from x = l1 c1 + l2 c12 and y = l1 s1 + l2 s12 at the wrist."""

import numpy as np

from robokin_gui.kinematics.method import planar_steps
from robokin_gui.kinematics.method.algebraic.subproblems import ATAN2, SHORTHAND, elbow_angles
from robokin_gui.kinematics.method.constructions import PlaneCoordinates
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import wrap


def derive(sheet: Worksheet) -> Worksheet:
    """Fill the sheet of a `planar_arm`: two paths, one for each side of the elbow."""
    l1, l2 = sheet.arm.table.a[:2]
    wrist = planar_steps.find_wrist(sheet, SHORTHAND)
    corners = [(0, 0, wrist.z), (wrist.x, 0, wrist.z), (wrist.x, wrist.y, wrist.z)]
    values = np.stack([sheet.per_path(wrist.x), sheet.per_path(wrist.y)], axis=1)
    sheet.coordinates = PlaneCoordinates(("x", "y"), values, np.array([corners]))

    formula = r"c_2 = \frac{x^2 + y^2 - l_1^2 - l_2^2}{2 l_1 l_2}"
    c2, s2, theta2 = elbow_angles(sheet, 2, formula, l1, l2, wrist.distance)

    k1 = l1 + l2 * c2
    k2 = l2 * s2
    folded = planar_steps.is_on_base_axis(sheet, wrist)
    if folded:
        theta1 = planar_steps.folded_shoulder(sheet, wrist, theta2)
    else:
        theta1 = wrap(np.arctan2(wrist.y, wrist.x) - np.arctan2(k2, k1))
    sheet.write(
        "The shoulder aims the bent arm",
        r"k_1 = l_1 + l_2 c_2, \quad k_2 = l_2 s_2",
        rf"\theta_1 = {ATAN2}(y, x) - {ATAN2}(k_2, k_1)",
        length={"k_1": k1, "k_2": k2},
        angle={"θ_1": theta1},
    )
    sheet.remark(folded, planar_steps.folded_remark(sheet, wrist))
    return planar_steps.finish(sheet, wrist, theta1, theta2)
