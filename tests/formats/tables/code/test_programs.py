"""Tables written as code give the arm that the code means."""

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.formats.tables.sources import text_sheets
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
        ("a.py", COLUMNS + "def link(x, y, z, w):\n  return rot_x(x) @ Tx(y) @ Rz(z) @ trans_z(w)"),
        ("a.m", f"% a alpha d theta\nP = {MATRIX};\nT = T*transl(x, 0, 0)*trotx(y)*transl(0, 0, z)*trotz(w);"),
        ("a.py", COLUMNS + "def f():\n T[0] = c, -s, 0, x\n T[1] = s*k, c*k, -l, -l*z\n T[2] = s*l, c*l, k, k*z"),
        ("a.m", f"% a alpha d theta\nP = {MATRIX};\nT = [[c -s 0 x]; [s*k c*k -l -l*z]; [s*l c*l k k*z]; [0 0 0 1]];"),
        (
            "a.py",
            "alpha0 = pi/2; a0 = .05; d1 = .33; offset1 = 0\nalpha1 = 0; a1 = .4255; d2 = 0; offset2 = pi/2\n"
            "alpha2 = -pi/2; a2 = 0; d3 = -.08; offset3 = 0\nalpha3 = 0; a3 = 0",
        ),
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
        ("a.py", "# a alpha d\nDH = [[.3, 0, .4],\n [.2, pi, 0],  # revolute\n [0, 0, 0],  # prismatic\n [0, 0, .1]]"),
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


def test_what_cannot_be_decided_from_names_is_noted(load):
    headed = f"# a, alpha, d, theta\nDH = {ROWS}\n"
    assert not noted(load(headed, "a.py"), "posture")
    assert noted(load(headed.replace("0.33, 0", "0.33, 0.2"), "a.py"), "(“0.2”) were read as offsets")
    assert noted(load(headed + "# one joint is prismatic", "a.py"), "all joints were taken as revolute")
    assert noted(load(headed + "tcp_pose = transl(1, 0, 0)", "a.py"), "tcp_pose in line 3")
    assert noted(load(PROGRAMS["a product of transforms.py"] + " @ grip", "a.py"), "tool transform in line 3")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.m", "R = SerialLink(Link('a', 1));\nR.base = R.base * transl(0, 0, 0.2) * rpy2tr(0, 0, pi/2);"),
        ("a.py", "B = np.eye(4)\nB[2, 3] = 0.2\nR = DHRobot([RevoluteDH(a=1)], base=B @ trotz(pi/2))"),
    ],
)
def test_a_base_that_is_built_in_steps(load, name, text):
    assert np.allclose(load(text, name).fk([0])[:3, 3], (0, 1, 0.2))


def test_a_base_that_is_changed_in_an_unknown_way_is_noted(load):
    assert noted(load("B = np.eye(4)\nB[k, 3] = 0.2\nR = DHRobot([RevoluteDH(a=1)], base=B)", "a.py"), "base transform")


@pytest.mark.parametrize(
    ("rows", "joints"),
    [
        ("t1 .4 .3 0; t2 0 .2 0; 0 d3 0 0", [False, False, True]),
        ("t1 .4 0 0; 0 d2 0 90; 0 d3 0 0", [False, True, True]),
        ("0 d1 0 90; t3 0 .2 0; 0 d3 0 0", [False, False, False]),  # t3 is an offset here
    ],
)
def test_a_distance_with_a_value_to_try_is_a_prismatic_joint(load, rows, joints):
    text = f"t1 = 30; t2 = 0; t3 = 90; d1 = .1; d2 = .2; d3 = .3;\n% theta d a alpha\nDH = [{rows}];"
    assert list(load(text, "a.m").dh.prismatic) == joints


def test_a_fourth_row_that_may_be_a_joint_or_the_tool_is_asked_about():
    text = "d4 = .1;\n% theta d a alpha\nDH = [q1 .4 .3 0; q2 0 .2 0; q3 0 0 0; 0 d4 0 0];"
    (sheet,) = text_sheets(text, "a.m", "a")
    assert "prismatic joint or a fixed length" in str(Reading(sheet, Choices()).outcome)
    assert np.isclose(Reading(sheet, Choices(kinds={3: "fixed"})).result().fk([0, 0, 0])[2, 3], 0.5)
    assert np.isclose(Reading(sheet, Choices(kinds={3: "prismatic"})).result().fk([0, 0, 0, 0.3])[2, 3], 0.7)


def test_a_square_table_with_a_row_for_each_parameter(load):
    text = "a = [.3 .2 0 0]; alpha = [0 180 0 0]; d = [.4 0 0 .1]; theta = [0 0 0 0];\n% a alpha d theta\n"
    robot = load(text + "DH = [a; alpha; d; theta];", "a.m")
    assert np.allclose([robot.dh.a, robot.dh.d], [SCARA.dh.a, SCARA.dh.d])


def test_small_whole_numbers_are_degrees_if_a_comment_says_so(load):
    robot = load("# angles in degrees\na = [1, 1]\nd = [0, 0]\nalpha = [0, 5]", "a.py")
    assert np.allclose(robot.dh.alpha, np.radians([0, 5]))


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
