"""Tables written as code give the arm that the code means."""

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.tables import text_sheets
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.kinematics.transforms import rot_x, rot_z, translation
from tests.formats.tables.code.programs import COLUMNS, LINKS, MATRIX, PROGRAMS, ROWS
from tests.formats.tables.spellings import ARM, assert_same_arm, noted

MODIFIED = Robot.from_dh(ARM.dh.a, ARM.dh.d, ARM.dh.alpha, ARM.dh.theta, modified=True)
SCARA = Robot.from_dh([0.3, 0.2, 0, 0], [0.4, 0, 0, 0.1], [0, np.pi, 0, 0], joints="RRPR")


def pasted(text):
    return Reading(text_sheets(text, "The clipboard", "Pasted arm")[0], Choices()).result()


@pytest.mark.parametrize("name", PROGRAMS)
def test_every_program_gives_the_same_arm_opened_or_pasted(load, name):
    assert_same_arm(load(PROGRAMS[name], name))
    assert_same_arm(load(PROGRAMS[name].replace("\n", "\r\n").encode("utf-16"), name))
    assert_same_arm(pasted(PROGRAMS[name]))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", f"% a alpha d theta\nmdhparams = {MATRIX};"),
        ("a.py", f"# a alpha d theta\nmodDH = {ROWS}"),
        ("a.py", '"""The frames follow Craig."""\n' + "x = 1\n" * 30 + COLUMNS),
        ("a.py", COLUMNS.replace("alpha", "alpha_i_minus_1")),
        ("a.py", "use_modified_dh = True\n" + COLUMNS),
        ("a.yaml", "convention: modified\n" + COLUMNS.replace(" =", ":")),
        ("a.m", "% standard DH\n" + LINKS.replace("])", "], 'mod')")),
        ("a.py", COLUMNS + "L = [RevoluteMDH(a=a[i], d=d[i], alpha=alpha[i], offset=offset[i]) for i in range(3)]"),
        (
            "a.py",
            COLUMNS + "T = [[ct, -st, 0, x], [st*ca, ct*ca, -sa, -sa*z], [st*sa, ct*sa, ca, ca*z], [0, 0, 0, 1]]",
        ),
        (
            "a.py",
            "s = dict(alpha0=pi/2, a0=.05, d1=.33, q1=q1, alpha1=0, a1=.4255, d2=0, q2=q2 + pi/2,\n"
            "  alpha2=-pi/2, a2=0, d3=-.08, q3=q3)",
        ),
    ],
)
def test_the_convention_is_found(load, name, text):
    assert_same_arm(load(text, name), MODIFIED)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", "L = [Revolute('d',.4,'a',.3) Revolute('a',.2,'alpha',pi) Prismatic('theta',0) Revolute('d',.1)];"),
        ("a.m", "L = [Link([0 .4 .3 0]) Link([0 0 .2 pi]) Link([0 9 0 0 1]) Link([0 .1 0 0])];"),
        ("a.m", "L = [Link([0 .4 .3 0]) Link([0 0 .2 pi]) Link('theta',0) Link([0 .1 0 0])];"),
        ("a.m", "L = [Link([0 .4 .3 0]) Link([0 0 .2 pi]) Link([0 0 0 0]) Link([0 .1 0 0])]; L(3).jointtype = 'P';"),
        ("a.m", "d3 = 0.15;\n% theta d a alpha\nDH = [q1 .4 .3 0; q2 0 .2 pi; 0 d3 0 0; q4 .1 0 0];"),
        ("a.m", "function f(q)\n% theta d a alpha\nDH = [q(1) .4 .3 0; q(2) 0 .2 pi; 0 q(3) 0 0; q(4) .1 0 0];"),
        ("a.py", "L = [RevoluteDH(d=.4, a=.3), RevoluteDH(a=.2, alpha=pi), PrismaticDH(), RevoluteDH(d=.1)]"),
        ("a.py", "a = [.3, .2, 0, 0]\nd = [.4, 0, 0, .1]\nalpha = [0, pi, 0, 0]\njoint_types = ['R', 'R', 'P', 'R']"),
        ("a.yaml", "- {d: .4, a: .3}\n- {a: .2, alpha: 180}\n- {type: prismatic, d: 0}\n- {d: .1}"),
        (
            "a.m",
            "P = [.3 0 .4 1; .2 pi 0 2; 0 0 3 0; 0 0 .1 4];\n"
            "kinds = {'revolute', 'revolute', 'prismatic', 'revolute'};\n"
            "for i = 1:size(P,1)\n  j{i} = rigidBodyJoint(['j' num2str(i)], kinds{i});\n"
            "  setFixedTransform(j{i}, P(i,:), 'dh');\nend",
        ),
    ],
)
def test_prismatic_joints(load, name, text):
    assert_same_arm(load(text, name), SCARA)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", LINKS + "for i = 1:3, L(i).qlim = [-i 2*i]*pi/18; end"),
        ("a.m", LINKS + "for i = 1:3, L(i).qlim(1,1:2) = [-i, 2*i]*pi/18; end"),
        ("a.m", LINKS + "R = SerialLink(L);\nR.qlim = deg2rad([-10 20; -20 40; -30 60]);"),
        ("a.py", COLUMNS + "joint_limits = np.radians([(-10, 20), (-20, 40), (-30, 60)])\nvel_limits = [1, 2, 3]"),
        ("a.py", f"# a, alpha, d, theta\nDH = {ROWS}\nq_min = [-10, -20, -30]\nq_max = [20, 40, 60]"),
        (
            "a.yaml",
            "- {a: .05, d: .33, alpha: 90, limits: {lower: -10, upper: 20, velocity: 3}}\n"
            "- {a: .4255, theta: 90, limits: {lower: -20, upper: 40}}\n"
            "- {d: -.08, alpha: -90, limits: {lower: -30, upper: 60}}",
        ),
    ],
)
def test_limits(load, name, text):
    robot = load(text, name)
    assert_same_arm(robot)
    assert np.allclose(robot.limits, np.radians([(-10, 20), (-20, 40), (-30, 60)]))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", "R = SerialLink(Link('a', 300, 'flip'), 'base', transl(0, 0, 200));"),
        ("a.py", "R = DHRobot([RevoluteDH(a=300, flip=True)], base=SE3.Tz(200) * SE3.RPY(0, 0, 1) * SE3.Rz(-1))"),
    ],
)
def test_base_tool_and_a_reversed_joint(load, name, text):
    robot = load(text + "\nR.tool = transl(100, 0, 0) * trotx(pi/2)", name)
    assert np.allclose(robot.fk([0.5]), translation(z=0.2) @ rot_z(-0.5) @ translation(0.4) @ rot_x(np.pi / 2))


def test_what_is_left_out_is_noted(load):
    assert noted(load(LINKS + "R = SerialLink(L, 'tool', gripper());", "a.m"), "tool transform in line 4")
    assert noted(load("L = [RevoluteDH(a=1)]\nmake(L).base = SE3.Tz(1)", "a.py"), "base transform in line 2")
    assert noted(load(PROGRAMS["links with dynamics.m"], "a.m"), "ignores θ of a revolute joint")
    assert noted(load(PROGRAMS["a posture to try.py"], "a.py"), "taken as a posture")


def test_each_branch_of_a_choice_is_offered():
    text = f"# a, alpha, d, theta\nif model == 1:\n    DH = {ROWS}\nelse:\n    DH = [[1, 0, 0, 0], [2, 0, 0, 0]]"
    assert [len(sheet.rows) for sheet in text_sheets(text, "a.py", "a")] == [3, 2]


def test_long_simulations_below_the_table_are_not_unrolled(load, monkeypatch):
    monkeypatch.setattr("robokin_gui.formats.tables.code.bounds.MAX_STEPS", 5000)
    assert_same_arm(load(LINKS + "for i = 1:60\n" + "x = x + y*i;\n" * 50 + "end", "a.m"))


def test_the_last_assignment_counts(load):
    assert_same_arm(load(f"# a, alpha, d, theta\nDH = [[1, 0, 0, 0], [2, 0, 0, 0]]\nDH = {ROWS}", "a.py"))


def test_a_function_that_may_never_be_called_changes_nothing(load):
    assert_same_arm(load(COLUMNS + "def stretch():\n    a[1] = 9", "a.py"))


def test_a_comment_on_units_does_not_apply_after_a_conversion(load):
    robot = load("# lengths in cm\na = np.array([0, 150]) / 100\nd = [30 * 0.01, 0]\nalpha = [pi/2, 0]", "a.py")
    assert np.allclose([robot.dh.a, robot.dh.d], [[0, 1.5], [0.3, 0]])


def test_the_degrees_of_a_printed_tool_are_not_the_tables(load):
    robot = load(
        "arm:: 1 axis, R, stdDH\n| j | theta | d | a | alpha | offset |\n| 1| q1| 0| 0.4| 1.5708| 0.2|\n+---+\n"
        "tool:    t = (0, 0, 0.1), RPY/xyz = (0, 0, 0) deg"
    )
    assert np.allclose(robot.fk([0]), rot_z(0.2) @ translation(0.4) @ rot_x(np.pi / 2) @ translation(z=0.1))


def test_the_printed_table_of_the_toolbox(load):
    robot = load(
        "DHRobot: Arm, 2 joints (RP), modified DH parameters\n┌──┬──┐\n│ aⱼ₋₁ │ ⍺ⱼ₋₁ │ θⱼ │ dⱼ │ q⁻ │ q⁺ │\n├──┼──┤\n"
        "│ 0.0 │ 0.0° │ -q1 + 90° │ 0.3 │ -166.0° │ 166.0° │\n"
        "│ 0.1 │ \x1b[38;5;1m-90.0°\x1b[0m │ 0.0° │ q2 │ 0.1 │ 0.5 │\n"
        "└──┴──┘\n\n┌──┬──┐\n│ tool │ t = 0, 0, 0.1; rpy/xyz = -45°, 0°, 0° │\n└──┴──┘\n\n"
        "┌──┬──┐\n│ name │ q0 │ q1 │\n├──┼──┤\n│ qz │ 0° │ 0 │\n└──┴──┘"
    )
    expected = rot_z(np.pi / 2 - 1) @ translation(0.1, 0, 0.3) @ rot_x(-np.pi / 2) @ translation(z=0.2 + 0.1)
    assert np.allclose(robot.fk([1, 0.2]), expected @ rot_z(-np.pi / 4))
    assert np.allclose(robot.limits, [np.radians([-166, 166]), (0.1, 0.5)])
