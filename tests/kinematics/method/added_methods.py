"""Closed forms that the product lacks, written with the worksheet as a developer would add them."""

import numpy as np

import robokin_gui as rk
from robokin_gui.kinematics.method.algebraic.subproblems import elbow_angles, waist_angles
from robokin_gui.kinematics.method.table import Method
from robokin_gui.kinematics.method.textbook_arm import fit
from robokin_gui.kinematics.method.worksheet import Worksheet
from robokin_gui.kinematics.transforms import wrap

# Its tool is at (−q3 sin q1, q3 cos q1, 0.1 + q2).
CYLINDRICAL_ARM = rk.Robot.from_dh(
    a=[0, 0, 0], d=[0.1, 0, 0], alpha=[0, -np.pi / 2, 0], joints="RPP", limits=[(-np.pi, np.pi), (0, 0.6), (-0.6, 0.6)]
)


def cylindrical_arm(chain):
    return fit(chain, "RPP", twists_in_degrees=(0, -90), to_tool_point=True)


def cylindrical(chain, target, near):
    """A waist, a lift and a radial stroke, with any offsets."""
    sheet = Worksheet(cylindrical_arm(chain), target, near)
    a1, a2, a3 = sheet.arm.table.a
    _, theta2, theta3 = sheet.arm.table.theta
    lateral_offset = a1 * np.cos(theta2) + a2 + a3 * np.cos(theta3)
    (x, y, z), _ = sheet.arm.local(target)
    sheet.given(link={"e": lateral_offset}, length={"x": x, "y": y, "z": z})

    d2 = z + a3 * np.sin(theta3)
    sheet.write("The lift gives the height", length={"d_2": d2})
    sheet.end(np.hypot(x, y) < abs(lateral_offset), "The point is too near the base axis.")

    reach = sheet.fork("out", "back") * np.sqrt(max(x**2 + y**2 - lateral_offset**2, 0))
    d3 = reach + a1 * np.sin(theta2)
    theta1 = wrap(np.arctan2(y, x) - np.arctan2(reach, lateral_offset) - theta2)
    sheet.write("The stroke goes either way", length={"d_3": d3}, angle={"θ_1": theta1})
    return sheet.finish([theta1, d2, d3])


def puma_arm(chain):
    return fit(chain, "RRRRRR", twists_in_degrees=(90, 0, -90, 90, -90), to_tool_point=False)


def puma(chain, target, near):
    """An elbow arm with a spherical wrist: three forks, and eight paths."""
    sheet = Worksheet(puma_arm(chain), target, near)
    a1, a2, a3, *_ = sheet.arm.table.a
    d1, _, d3, d4, _, d6 = sheet.arm.table.d
    p, R = sheet.arm.local(target)
    wrist = p - d6 * R[:, 2]
    sheet.given(length=dict(zip(("p_x", "p_y", "p_z"), wrist, strict=True)))

    theta1 = waist_angles(sheet, wrist, -d3)
    r = wrist[0] * np.cos(theta1) + wrist[1] * np.sin(theta1) - a1
    z = wrist[2] - d1
    forearm = np.hypot(a3, d4)
    cosine, sine, bend = elbow_angles(sheet, 3, r"r^2 + z^2 = a_2^2 + l^2 + 2 a_2 l c_3", a2, forearm, np.hypot(r, z))
    theta2 = np.arctan2(z, r) - np.arctan2(forearm * sine, a2 + forearm * cosine)
    theta3 = bend - np.arctan2(d4, a3)

    def in_frame_3(vector):
        outward = vector[0] * np.cos(theta1) + vector[1] * np.sin(theta1)
        across = vector[1] * np.cos(theta1) - vector[0] * np.sin(theta1)
        c23 = np.cos(theta2 + theta3)
        s23 = np.sin(theta2 + theta3)
        return outward * c23 + vector[2] * s23, across, vector[2] * c23 - outward * s23

    r13, r23, r33 = in_frame_3(R[:, 2])
    flip = sheet.fork("θ₅ > 0", "θ₅ < 0")
    theta4 = np.arctan2(-flip * r23, -flip * r13)
    theta5 = np.arctan2(flip * np.hypot(r13, r23), r33)
    theta6 = np.arctan2(-flip * in_frame_3(R[:, 1])[2], flip * in_frame_3(R[:, 0])[2])
    sheet.write("The wrist flips either way", angle={"θ_4": theta4, "θ_5": theta5, "θ_6": theta6})
    return sheet.finish([theta1, theta2, theta3, theta4, theta5, theta6])


ADDED_METHODS = {"cylindrical": Method(cylindrical, cylindrical_arm), "puma": Method(puma, puma_arm)}
