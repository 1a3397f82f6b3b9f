"""Arms that are awkward to export."""

from dataclasses import replace

import robokin_gui as rk
from robokin_gui.formats.export.derivation.request import Request

AWKWARD_TEXTS = (
    '<script>alert("x")</script> &amp; </title>',
    r"\input{missing} $x^^41 %50 #1 _~ {",
    "*/ int broken; /* ??/",
    '"""\nraise SystemExit\r# coding: utf-16\x00',
    "로봇 팔 😀 é ð \u202e \ud800 \\",
    "[" + "long" * 60,
)


def rounded(preset, decimals):
    """As from a URDF file that rounds π: without a table of its own."""
    table = rk.load_robot(preset).dh
    robot = rk.Robot.from_table(replace(table, alpha=table.alpha.round(decimals), theta=table.theta.round(decimals)))
    return replace(robot, dh=None)


def awkwardly_named():
    texts = " ".join(AWKWARD_TEXTS)
    robot = rk.load_robot("puma-560")
    return replace(robot, name=texts, description=texts, joint_names=AWKWARD_TEXTS)


def at_home(robot):
    return Request(robot, robot.home, robot.fk(robot.home))
