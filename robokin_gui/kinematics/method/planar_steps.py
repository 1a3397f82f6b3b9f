"""The steps that the algebraic and the geometric solution of a planar arm share.

With three joints, the direction φ of the last link fixes the wrist point. That leaves a two-link problem for θ1 and
θ2, which each method solves in its own way, and then θ3 = φ − θ1 − θ2.
"""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.method.textbook_arm import Misfit, TextbookArm, fit
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE, POLISHABLE
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import wrap


@dataclass(frozen=True)
class Wrist:
    """The point at which the second link must end, in the arm's frame 0, in metres."""

    x: float
    y: float
    z: float  # the height of the arm's plane
    phi: float | None  # the direction of the last link, if the target is a pose

    @property
    def distance(self) -> float:
        """From the base axis."""
        return float(np.hypot(self.x, self.y))


def planar_arm(chain: Chain) -> TextbookArm:
    """The chain as two or three revolute joints with parallel axes. Raises `Misfit` if it is no such arm."""
    count = chain.joint_count
    if count not in (2, 3):
        raise Misfit(f"it is for planar arms of 2 or 3 joints, and this arm has {count}")
    arm = fit(chain, "R" * count, twists_in_degrees=(0,) * (count - 1), to_tool_point=True)
    if arm.table.a[1] == 0:
        raise Misfit("the tool lies on axis 2, so the second link has no length")
    return arm


def find_wrist(sheet: Worksheet, notation: str = "") -> Wrist:
    """Write what is given, check that the target is in the arm's plane, and step back along a third link.

    Raises:
        Misfit: The arm has three joints, and the target is only a position.
    """
    table = sheet.arm.table
    (x, y, z), R = sheet.arm.local(sheet.target)
    phi = None if R is None else float(np.arctan2(R[1, 0], R[0, 0]))
    links = {f"l_{number}": length for number, length in enumerate(table.a, start=1)}
    if len(table) == 2:
        sheet.given(notation, link=links, length={"x": x, "y": y})
    elif phi is None:
        raise Misfit("three joints in a plane need a full pose, since a position leaves φ open")
    else:
        notation = f"φ is the direction of the last link. {notation}"
        sheet.given(notation, link=links, length={"p_x": x, "p_y": y}, angle={"φ": phi})

    if R is not None:
        tilt = np.hypot(R[0, 2], R[1, 2]) + max(-R[2, 2], 0)  # the second term catches a target that is upside down
        sheet.end(tilt > POLISHABLE, "The target is tilted out of the arm's plane.")
    height = table.d[-1]
    sheet.end(abs(z - height) > EXACT * sheet.arm.chain.size, "The target is off the arm's plane.")

    if phi is not None and len(table) == 3:
        x -= table.a[2] * np.cos(phi)
        y -= table.a[2] * np.sin(phi)
        sheet.write(
            "Step back to the wrist",
            r"x = p_x - l_3 \cos\varphi, \quad y = p_y - l_3 \sin\varphi",
            length={"x": x, "y": y},
        )
    return Wrist(x, y, height, phi)


def is_on_base_axis(sheet: Worksheet, wrist: Wrist) -> bool:
    """Whether the arm must fold back onto axis 1. That is a singularity, at which the wrist point leaves θ1 open."""
    return wrist.distance < NEGLIGIBLE * sheet.arm.chain.size


def folded_shoulder(sheet: Worksheet, wrist: Wrist, theta2: Array) -> Array:
    """θ1 with the wrist on the base axis: from the target's orientation if that decides it, or else as it is."""
    if wrist.phi is not None and len(sheet.arm.table) == 2:
        return wrap(wrist.phi - theta2)
    return wrap(sheet.arm.variables(sheet.near)[0])


def folded_remark(sheet: Worksheet, wrist: Wrist) -> str:
    """The sentence that explains `folded_shoulder`."""
    if wrist.phi is not None and len(sheet.arm.table) == 2:
        return "The point is on the base axis, so the orientation decides θ1."
    return "The point is on the base axis: θ1 is free, and stays as it is."


def finish(sheet: Worksheet, wrist: Wrist, theta1: Array, theta2: Array) -> Worksheet:
    """Write θ3, if there is a third joint, and finish the sheet."""
    if wrist.phi is None or len(sheet.arm.table) == 2:
        return sheet.finish([theta1, theta2])
    theta3 = wrap(wrist.phi - theta1 - theta2)
    sheet.write("The wrist makes up the direction", r"\theta_3 = \varphi - \theta_1 - \theta_2", angle={"θ_3": theta3})
    return sheet.finish([theta1, theta2, theta3])
