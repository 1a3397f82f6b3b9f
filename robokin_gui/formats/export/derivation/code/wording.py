"""What the Python and the C file both say, and how their long lines are broken."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np

from robokin_gui import __version__
from robokin_gui.formats.export.derivation.code.routines import Inverse, Routines
from robokin_gui.formats.export.derivation.user_text import one_line

WIDTH = 100
TURN = math.tau
CORRECTIONS = 10  # each gains as many digits as the description has in its right angles

SUMMARY = f"The kinematics of one robot arm, in metres and radians. Written by RoboKin {__version__}."
FK = "The tool's pose in the base frame, as a homogeneous transform, at the joint values q."
JACOBIAN = "The geometric Jacobian in the base frame, which takes joint rates to the tool's velocity."
IK_POSITION = "Every posture that puts the tool's origin at the position p, in whatever orientation."
OWN_CONSTANTS = "The ideal arm, where it differs from the true one"
SOLVE_POSE = "The closed form for a pose, along one path through its forks."
SOLVE_POSITION = "The closed form for a position, along one path through its forks."


def introduction(routines: Routines) -> list[str]:
    """Lines on the arm and on the notation. Only these hold the user's text."""
    robot = routines.robot
    lines = [f"Arm: {robot.name}", robot.description]
    lines = [*filter(None, map(one_line, lines)), ""]
    for joint, (name, limits) in enumerate(zip(robot.joint_names, robot.limits, strict=True)):
        kind = "prismatic" if robot.chain.prismatic[joint] else "revolute"
        lower, upper = limits
        span = "without limits" if np.isinf(limits).all() else f"from {lower:.6g} to {upper:.6g}"
        lines.append(f"q{joint + 1}: {one_line(name)} ({kind}, {span})")
    lines.append("")
    if routines.is_tabled:
        convention = "modified" if robot.dh is not None and robot.dh.modified else "standard"
        lines.append(
            f"The names are those of the arm's {convention} DH table, as in the handout. c23 is cos(theta2 + theta3), "
            "and b and t are the entries of the base and tool transforms."
        )
    else:
        lines.append(
            "The DH table in the handout differs from this arm by rounding, so fk and jacobian use the arm's exact "
            "links. Axis i turns by theta_i about z, or slides by d_i along it, from its place at q = 0. The fixed "
            "transform of link i follows: l1_x and l123 are x and row 2, column 3 of link 1. b comes before axis 1."
        )
    if isinstance(routines.inverse, str):
        lines += ["", routines.inverse]
    return lines


def ik_paragraphs(routines: Routines, inverse: Inverse) -> list[str]:
    """The first is a summary."""
    count = routines.robot.chain.joint_count
    paragraphs = [
        "Every posture that puts the tool at the pose T. There is none if T is out of reach.",
        "Joint limits are not checked. Each angle is within half a turn of its value in the posture `present`. At a "
        "singularity one or two postures stand for a continuum of them. The free joint keeps its present value in one, "
        "if the arm can reach T so.",
    ]
    if count < 6:
        paragraphs.append(
            "With fewer than six joints, this arm cannot take every pose. A posture counts only if it gives T's "
            "orientation as well as its position, as it does for a T that came from fk."
            + " For a position alone, use ik_position."
            * (inverse.for_position is not None)
        )
    if inverse.is_rounded:
        paragraphs.append(
            "The arm's description rounds its angles or lengths, and the closed form is that of the ideal arm. Its "
            "answers are corrected with fk. At a singularity, or if the arm has fewer than six joints, a miss of "
            "up to TOLERANCE may remain. Coarse rounding also leaves no joint quite free."
        )
    return paragraphs


def wrapped(paragraphs: Sequence[str], width: int) -> list[str]:
    """An empty paragraph is an empty line."""
    return [line for text in paragraphs for line in textwrap.wrap(text, width, break_on_hyphens=False) or [""]]


def broken(expression: str, width: int) -> list[str]:
    """Code in lines of about `width`, each broken before a sign or after a comma, in as few brackets as may be.

    >>> broken("a * (b + c) - d * (e + f)", 23)
    ['a * (b + c)', '- d * (e + f)']
    """
    if len(expression) <= width:
        return [expression]
    depths = np.cumsum([(letter == "(") - (letter == ")") for letter in expression])
    places = [
        place
        for place in range(width // 4, width)
        if expression[place : place + 3] in (" + ", " - ", " / ", " < ") or expression[place - 1] == ","
    ]
    if not places:
        return [expression]
    place = min(reversed(places), key=lambda place: depths[place])
    return [expression[:place], *broken(expression[place + 1 :], width)]


def indented(lines: list[str]) -> list[str]:
    return [f"    {line}" if line else "" for line in lines]
