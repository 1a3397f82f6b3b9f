"""The algebraic solutions of the planar arms, the elbow arm and the five-joint climber."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.tolerances import EXACT
from robokin_gui.kinematics.method import planar
from robokin_gui.kinematics.method.exact import ROUNDING
from robokin_gui.kinematics.method.textbook_arm import NEGLIGIBLE, Misfit, TextbookArm, fit
from robokin_gui.kinematics.method.triangle import corner, require_closed
from robokin_gui.kinematics.method.worksheet import Legs, Worksheet
from robokin_gui.kinematics.transforms import X, Z, rot_z, transform_points, wrap

_ATAN2 = r"\mathrm{atan2}"
_SHORTHAND = "c₂ is cos θ₂, and s₂ is sin θ₂."
_UPRIGHT = np.radians([0, -90, 0, -90, 0])  # the climber's DH angles when the paper's are zero
_FREE_SHOULDER = "The point is on axis 2: θ2 is free, and stays as it is."


def work(chain: Chain, target: Array, near: Array) -> Worksheet:
    arm, solve = recognise(chain)
    return solve(Worksheet(arm, target, near))


def recognise(chain: Chain) -> tuple[TextbookArm, Callable[[Worksheet], Worksheet]]:
    if chain.joint_count == 5:
        return fit(chain, (-90, 0, 0, -90), to_tool_point=False), _climber
    if chain.joint_count not in (2, 3):
        arms = "planar arms of 2 or 3 joints, elbow arms of 3 and climbers of 5"
        raise Misfit(f"it is for {arms}, and this arm has {chain.joint_count}")
    second_axis = chain.links[1, :3, 2]
    if chain.joint_count == 2 or abs(second_axis[2]) > np.sqrt(0.5):
        return planar.planar_arm(chain), _planar
    arm = fit(chain, (90, 0), to_tool_point=True)
    if arm.table.a[2] == 0:
        raise Misfit("the tool lies on axis 3, so the forearm has no length")
    return arm, _elbow


def _planar(sheet: Worksheet) -> Worksheet:
    l1, l2 = sheet.arm.table.a[:2]
    wrist = planar.find_wrist(sheet, _SHORTHAND)
    formula = r"c_2 = \frac{x^2 + y^2 - l_1^2 - l_2^2}{2 l_1 l_2}"
    c2, s2, theta2 = _bend(sheet, 2, formula, l1, l2, wrist.distance)

    k1, k2 = l1 + l2 * c2, l2 * s2
    theta1, remark = wrap(np.arctan2(wrist.y, wrist.x) - np.arctan2(k2, k1)), ""
    if planar.on_base_axis(sheet, wrist):
        theta1, remark = planar.free_shoulder(sheet, wrist, theta2)
    sheet.write(
        "The shoulder aims the bent arm",
        r"k_1 = l_1 + l_2 c_2, \quad k_2 = l_2 s_2",
        rf"\theta_1 = {_ATAN2}(y, x) - {_ATAN2}(k_2, k_1)",
        length={"k_1": k1, "k_2": k2},
        angle={"θ_1": theta1},
    )
    sheet.remark(True, remark)
    return planar.finish_planar(sheet, wrist, theta1, theta2)


def _elbow(sheet: Worksheet) -> Worksheet:
    table, size = sheet.arm.table, sheet.arm.chain.size
    (a1, l2, l3), d1, aside = table.a, table.d[0], -table.d[2]
    p, R = sheet.arm.local(sheet.target)
    sheet.given(_SHORTHAND, link={"l_2": l2, "l_3": l3, **_nonzero(a_1=a1, d_1=d1, e=aside)}, length=_position(p))

    now = sheet.arm.angles(sheet.near)
    if np.hypot(p[0], p[1]) + abs(aside) >= NEGLIGIBLE * size:
        theta1 = _waist(sheet, p, aside)
    elif R is None:
        theta1 = _given_waist(sheet, now[0], "The point is on the base axis: θ1 is free, and stays as it is.")
    else:
        why = "The point is on the base axis, so the orientation decides θ1."
        theta1 = _given_waist(sheet, np.arctan2(R[0, 2], -R[1, 2]), why)

    r, z = p[0] * np.cos(theta1) + p[1] * np.sin(theta1) - a1, p[2] - d1
    height = "z" if d1 else "p_z"
    sheet.write(
        "Into the arm's plane",
        "r = p_x c_1 + p_y s_1" + (" - a_1" if a1 else "") + (r", \quad z = p_z - d_1" if d1 else ""),
        length={"r": r, "z": z} if d1 else {"r": r},
    )
    sheet.legs = Legs(("r", height), _legs(theta1, (a1, aside, d1), r, z))
    span, squared = np.hypot(r, z), f"r^2 + {height}^2"
    c3, s3, theta3 = _bend(sheet, 3, rf"c_3 = \frac{{{squared} - l_2^2 - l_3^2}}{{2 l_2 l_3}}", l2, l3, span)

    k1, k2, folded = l2 + l3 * c3, l3 * s3, span < NEGLIGIBLE * size
    free = now[1] if R is None else np.arctan2(R[2, 0], R[2, 1]) - theta3
    divisor = np.where(folded, 1.0, span**2)
    c2 = np.where(folded, np.cos(free), (k1 * r + k2 * z) / divisor)
    s2 = np.where(folded, np.sin(free), (k1 * z - k2 * r) / divisor)
    theta2 = np.arctan2(s2, c2)
    sheet.write(
        "Two linear equations give the shoulder",
        rf"c_2 = \frac{{(l_2 + l_3 c_3)\, r + l_3 s_3 {height}}}{{{squared}}}",
        rf"s_2 = \frac{{(l_2 + l_3 c_3)\, {height} - l_3 s_3 r}}{{{squared}}}",
        rf"\theta_2 = {_ATAN2}(s_2, c_2)",
        number={"c_2": c2, "s_2": s2},
        angle={"θ_2": theta2},
    )
    sheet.remark(folded, _FREE_SHOULDER if R is None else "The point is on axis 2, so the orientation decides θ2.")
    return sheet.finish([theta1, theta2, theta3])


def _climber(sheet: Worksheet) -> Worksheet:
    """In the angles of Choi et al., for which the arm stands upright at zero. L01 is L0 + L1, and L45 is L4 + L5."""
    table, size = sheet.arm.table, sheet.arm.chain.size
    (a1, L2, L3, a4, _), (L01, _, _, aside, L45) = table.a, table.d
    p, R = sheet.arm.local(sheet.target)
    if R is None:
        raise Misfit("five joints need a full pose, since a position leaves two of them open")
    sheet.given(
        "p is the gripper's position and r its rotation, whose third column is the approach. L₀₁ runs from the base "
        "to axis 2, and L₄₅ from axis 4 to the gripper. c₂₃₄ is cos(θ₂ + θ₃ + θ₄).",
        link={"L_01": L01, "L_2": L2, "L_3": L3, "L_45": L45, **_nonzero(a_1=a1, a_4=a4, e=aside)},
        length=_position(p),
        number={"r_13": R[0, 2], "r_23": R[1, 2], "r_33": R[2, 2]},
    )

    now = sheet.arm.angles(sheet.near) - _UPRIGHT
    off_axis, lean = (np.hypot(p[0], p[1]) + abs(aside)) / size, np.hypot(R[0, 2], R[1, 2])
    if max(off_axis, lean) < NEGLIGIBLE:
        theta1 = _given_waist(sheet, now[0], "Axis 5 lies on the base axis: θ1 is free, and stays as it is.")
    elif off_axis < ROUNDING * lean:
        theta1 = wrap(np.arctan2(R[1, 2], R[0, 2]) + np.pi * (sheet.fork("as it is", "+ 180°") < 0))
        sheet.write("The waist faces either way", rf"\theta_1 = {_ATAN2}(r_{{23}}, r_{{13}})", angle={"θ_1": theta1})
        sheet.remark(True, "The point is on the base axis, so the approach vector decides θ1.")
    else:
        theta1 = _waist(sheet, p, aside)
    c1, s1 = np.cos(theta1), np.sin(theta1)

    across = c1 * R[1, 2] - s1 * R[0, 2]
    sheet.write("The approach must lie in the arm's plane", r"n = c_1 r_{23} - s_1 r_{13} = 0", number={"n": across})
    sheet.end(
        np.abs(across) > ROUNDING, "The approach leaves the arm's plane: five joints cannot take this orientation."
    )

    theta5 = np.arctan2(s1 * R[0, 0] - c1 * R[1, 0], s1 * R[0, 1] - c1 * R[1, 1])
    formula = rf"\theta_5 = {_ATAN2}(s_1 r_{{11}} - c_1 r_{{21}},\ s_1 r_{{12}} - c_1 r_{{22}})"
    sheet.write("The gripper's roll", formula, angle={"θ_5": theta5})

    s234, c234 = c1 * R[0, 2] + s1 * R[1, 2], R[2, 2]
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
    sheet.legs = Legs(("A", "B"), _legs(theta1, (a1, aside, L01), A, B))
    span = np.hypot(A, B)
    c3, s3, theta3 = _bend(sheet, 3, r"c_3 = \frac{A^2 + B^2 - L_2^2 - L_3^2}{2 L_2 L_3}", L2, L3, span)

    folded = span < NEGLIGIBLE * size
    theta2 = wrap(np.where(folded, now[1], np.arctan2(A, B) - np.arctan2(L3 * s3, L2 + L3 * c3)))
    theta4 = wrap(np.arctan2(s234, c234) - theta2 - theta3)
    sheet.write(
        "The shoulder aims, the wrist follows",
        rf"\theta_2 = {_ATAN2}(A, B) - {_ATAN2}(L_3 s_3,\ L_2 + L_3 c_3)",
        rf"\theta_4 = {_ATAN2}(s_{{234}}, c_{{234}}) - \theta_2 - \theta_3",
        angle={"θ_2": theta2, "θ_4": theta4},
    )
    sheet.remark(folded, _FREE_SHOULDER)
    return sheet.finish([theta1, theta2, theta3, theta4, theta5], _UPRIGHT)


def _waist(sheet: Worksheet, p: Array, aside: float) -> Array:
    """Both θ1 that put p in the arm's plane, which passes the base axis at the distance `aside`."""
    radius, heading = np.hypot(p[0], p[1]), np.arctan2(p[1], p[0])
    if not aside:
        theta1 = wrap(heading + np.pi * (sheet.fork("as it is", "+ 180°") < 0))
        sheet.write("The waist faces either way", rf"\theta_1 = {_ATAN2}(p_y, p_x)", angle={"θ_1": theta1})
        return theta1
    K = sheet.fork("K > 0", "K < 0") * np.sqrt(max(radius**2 - aside**2, 0))
    theta1 = wrap(heading - np.arctan2(aside, K))
    inside = radius < abs(aside) - EXACT * sheet.arm.chain.size
    sheet.write(
        "The waist faces either way",
        r"K = {\pm}\sqrt{p_x^2 + p_y^2 - e^2}",
        rf"\theta_1 = {_ATAN2}(p_y, p_x) - {_ATAN2}(e, K)",
        length={"K": np.nan if inside else K},
        angle={"θ_1": np.nan if inside else theta1},
    )
    sheet.end(inside, "The root is imaginary: the point is nearer to the base axis than the offset e.")
    return theta1


def _given_waist(sheet: Worksheet, theta1: float, why: str) -> Array:
    sheet.write("The position says nothing of the waist", rf"\theta_1 = {_ATAN2}(0, 0)", angle={"θ_1": wrap(theta1)})
    sheet.remark(True, why)
    return wrap(theta1)


def _bend(
    sheet: Worksheet, joint: int, formula: str, first: float, second: float, span: ArrayLike
) -> tuple[Array, Array, Array]:
    """Cosine, sine and angle of both bends at which two links cover `span`."""
    cos_inside, sine = corner(first, second, span)
    sheet.write("Square and add: only the elbow is left", formula, number={f"c_{joint}": -cos_inside})
    require_closed(sheet, first, second, span)

    c, s = np.clip(-cos_inside, -1, 1), sheet.fork("+", "−") * sine
    theta = np.arctan2(s, c)
    sheet.write(
        "The elbow bends either way",
        rf"s_{joint} = {{\pm}}\sqrt{{1 - c_{joint}^2}}, \quad \theta_{joint} = {_ATAN2}(s_{joint}, c_{joint})",
        number={f"s_{joint}": s},
        angle={f"θ_{joint}": theta},
    )
    sheet.remark(sine == 0, "At the edge of reach the root is zero, and the two paths meet.")
    return c, s, theta


def _legs(theta1: Array, shoulder: tuple[float, float, float], out: ArrayLike, up: ArrayLike) -> Array:
    theta1, out, up = (np.ravel(each) for each in np.broadcast_arrays(theta1, out, up))
    corners = shoulder + out[:, None, None] * np.outer([0, 1, 1], X) + up[:, None, None] * np.outer([0, 0, 1], Z)
    return transform_points(rot_z(theta1)[:, None], corners)


def _position(p: Array) -> dict[str, float]:
    return {"p_x": p[0], "p_y": p[1], "p_z": p[2]}


def _nonzero(**lengths: float) -> dict[str, float]:
    """Offsets that the textbook's arm lacks are shown only where an arm has them."""
    return {symbol: length for symbol, length in lengths.items() if length}
