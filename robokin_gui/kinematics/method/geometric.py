"""The geometric solution of a planar arm: the law of cosines, twice, in the triangle of base, elbow and wrist."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.method import planar_steps
from robokin_gui.kinematics.method.constructions import Triangle
from robokin_gui.kinematics.method.triangle import end_if_out_of_reach, interior_angle
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import wrap


def work(chain: Chain, target: Array, near: Array) -> Worksheet:
    """Solve a planar arm of two or three revolute joints. The arguments and errors are those of `Method.run`.

    >>> from robokin_gui import Robot
    >>> chain = Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0]).chain
    >>> np.degrees(work(chain, np.array([0.5, 0, 0]), np.zeros(2)).solutions).round(1).tolist()
    [[-36.9, 90.0], [36.9, -90.0]]
    """
    sheet = Worksheet(planar_steps.planar_arm(chain), target, near)
    l1, l2 = sheet.arm.table.a[:2]
    wrist = planar_steps.find_wrist(sheet)
    is_in_plane = np.isfinite(sheet.per_path(wrist.distance)).all()

    r = wrist.distance
    beta = np.arctan2(wrist.y, wrist.x)
    sheet.write(
        "The triangle's third side",
        r"r = \sqrt{x^2 + y^2}, \quad \beta = \mathrm{atan2}(y, x)",
        length={"r": r},
        angle={"β": beta},
    )

    cos_interior, sin_interior = interior_angle(l1, l2, r)
    sheet.write(
        "Law of cosines at the elbow",
        r"\cos\theta_2 = \frac{r^2 - l_1^2 - l_2^2}{2 l_1 l_2}",
        number={"cos θ_2": -cos_interior},
    )
    end_if_out_of_reach(sheet, l1, l2, r)

    folded = planar_steps.is_on_base_axis(sheet, wrist)
    cos_psi, sin_psi = (np.nan, np.nan) if folded else interior_angle(l1, r, l2)
    psi = np.arctan2(sin_psi, cos_psi)
    sheet.write(
        "Law of cosines at the base",
        r"\cos\psi = \frac{r^2 + l_1^2 - l_2^2}{2 l_1 r}",
        number={"cos ψ": cos_psi},
        angle={"ψ": psi},
    )
    sheet.remark(folded, "With r = 0 there is no triangle, and no ψ.")

    side = sheet.fork("θ₂ > 0", "θ₂ < 0")
    theta2 = side * np.arctan2(sin_interior, -cos_interior)
    theta1 = planar_steps.folded_shoulder(sheet, wrist, theta2) if folded else wrap(beta - side * psi)
    sheet.write(
        "The elbow lies on either side of r",
        r"\theta_2 = {\pm}\arccos(\cos\theta_2), \quad \theta_1 = \beta \mp \psi",
        angle={"θ_2": theta2, "θ_1": theta1},
    )
    sheet.remark(sin_interior == 0, "The triangle is flat, so the two paths meet.")
    sheet.remark(folded, planar_steps.folded_remark(sheet, wrist))

    if is_in_plane:
        sheet.triangle = Triangle(
            base=np.array([0, 0, wrist.z]),
            wrist=np.array([wrist.x, wrist.y, wrist.z]),
            r=r,
            beta=beta,
            psi=sheet.per_path(psi)[0],
            theta1=sheet.per_path(theta1),
            theta2=sheet.per_path(theta2),
        )
    return planar_steps.finish(sheet, wrist, theta1, theta2)
