"""What the algebraic and the geometric solution of a planar arm share: the wrist point, and the last joint."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.method.exact import ROUNDING
from robokin_gui.kinematics.method.textbook_arm import NEGLIGIBLE, Misfit, TextbookArm, fit
from robokin_gui.kinematics.method.worksheet import Legs, Worksheet
from robokin_gui.kinematics.transforms import wrap


def planar_arm(chain: Chain) -> TextbookArm:
    if chain.joint_count not in (2, 3):
        raise Misfit(f"it is for planar arms of 2 or 3 joints, and this arm has {chain.joint_count}")
    arm = fit(chain, (0,) * (chain.joint_count - 1), to_tool_point=True)
    if arm.table.a[1] == 0:
        raise Misfit("the tool lies on axis 2, so the second link has no length")
    return arm


@dataclass(frozen=True)
class Wrist:
    """The point (x, y) at which the second link must end."""

    x: float
    y: float
    phi: float | None  # the direction of the last link, if the target has one

    @property
    def distance(self) -> float:
        return float(np.hypot(self.x, self.y))


def find_wrist(sheet: Worksheet, notation: str = "") -> Wrist:
    table, height = sheet.arm.table, sheet.arm.table.d[-1]
    (x, y, z), R = sheet.arm.local(sheet.target)
    phi = None if R is None else float(np.arctan2(R[1, 0], R[0, 0]))
    lengths = {f"l_{link + 1}": length for link, length in enumerate(table.a)}
    if len(table) == 2:
        sheet.given(notation, link=lengths, length={"x": x, "y": y})
    elif phi is None:
        raise Misfit("three joints in a plane need a full pose, since a position leaves φ open")
    else:
        sheet.given(
            f"φ is the direction of the last link. {notation}",
            link=lengths,
            length={"p_x": x, "p_y": y},
            angle={"φ": phi},
        )
    sheet.end(
        R is not None and np.hypot(R[0, 2], R[1, 2]) + max(-R[2, 2], 0) > ROUNDING,
        "The target is tilted out of the arm's plane.",
    )
    sheet.end(abs(z - height) > EXACT * sheet.arm.chain.size, "The target is off the arm's plane.")
    if phi is not None and len(table) == 3:
        x, y = x - table.a[2] * np.cos(phi), y - table.a[2] * np.sin(phi)
        sheet.write(
            "Step back to the wrist",
            r"x = p_x - l_3 \cos\varphi, \quad y = p_y - l_3 \sin\varphi",
            length={"x": x, "y": y},
        )
    sheet.legs = Legs(("x", "y"), np.array([[(0, 0, height), (x, 0, height), (x, y, height)]]))
    return Wrist(x, y, phi)


def on_base_axis(sheet: Worksheet, wrist: Wrist) -> bool:
    return wrist.distance < NEGLIGIBLE * sheet.arm.chain.size


def free_shoulder(sheet: Worksheet, wrist: Wrist, theta2: Array) -> tuple[Array, str]:
    """θ1 of a folded arm whose wrist is on the base axis, and a sentence on where it came from."""
    if wrist.phi is not None and len(sheet.arm.table) == 2:
        return wrap(wrist.phi - theta2), "The point is on the base axis, so the orientation decides θ1."
    return wrap(sheet.arm.angles(sheet.near)[0]), "The point is on the base axis: θ1 is free, and stays as it is."


def finish_planar(sheet: Worksheet, wrist: Wrist, theta1: Array, theta2: Array) -> Worksheet:
    if wrist.phi is None or len(sheet.arm.table) == 2:
        return sheet.finish([theta1, theta2])
    theta3 = wrap(wrist.phi - theta1 - theta2)
    sheet.write("The wrist makes up the direction", r"\theta_3 = \varphi - \theta_1 - \theta_2", angle={"θ_3": theta3})
    return sheet.finish([theta1, theta2, theta3])
