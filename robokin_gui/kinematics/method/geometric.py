"""The geometric solution of a planar arm: the angles of the triangle of base, elbow and wrist."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method import planar
from robokin_gui.kinematics.method.triangle import corner, require_closed
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import wrap


def work(chain: Chain, target: Array, near: Array) -> Worksheet:
    sheet = Worksheet(planar.planar_arm(chain), target, near)
    l1, l2 = sheet.arm.table.a[:2]
    wrist = planar.find_wrist(sheet)

    r, beta = wrist.distance, np.arctan2(wrist.y, wrist.x)
    sheet.write(
        "The triangle's third side",
        r"r = \sqrt{x^2 + y^2}, \quad \beta = \mathrm{atan2}(y, x)",
        length={"r": r},
        angle={"β": beta},
    )

    cos_inside, sin_inside = corner(l1, l2, r)
    sheet.write(
        "Law of cosines at the elbow",
        r"\cos\theta_2 = \frac{r^2 - l_1^2 - l_2^2}{2 l_1 l_2}",
        number={"cos θ_2": -cos_inside},
    )
    require_closed(sheet, l1, l2, r)

    folded = planar.on_base_axis(sheet, wrist)
    cos_psi, sin_psi = corner(l1, r, l2)
    psi = np.arctan2(sin_psi, cos_psi)
    sheet.write(
        "Law of cosines at the base",
        r"\cos\psi = \frac{r^2 + l_1^2 - l_2^2}{2 l_1 r}",
        number={"cos ψ": np.nan if folded else cos_psi},
        angle={"ψ": np.nan if folded else psi},
    )
    sheet.remark(folded, "With r = 0 there is no triangle, and no ψ.")

    side = sheet.fork("θ₂ > 0", "θ₂ < 0")
    theta2 = side * np.arctan2(sin_inside, -cos_inside)
    theta1, remark = planar.free_shoulder(sheet, wrist, theta2) if folded else (wrap(beta - side * psi), "")
    sheet.write(
        "The elbow lies on either side of r",
        r"\theta_2 = {\pm}\arccos(\cos\theta_2), \quad \theta_1 = \beta \mp \psi",
        angle={"θ_2": theta2, "θ_1": theta1},
    )
    sheet.remark(sin_inside == 0, "The triangle is flat, so the two paths meet.")
    sheet.remark(folded, remark)
    return planar.finish_planar(sheet, wrist, theta1, theta2)
