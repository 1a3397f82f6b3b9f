"""What a table's surroundings do to the arm: views, offsets kept elsewhere, a base, flags and remarks."""

import numpy as np
import pytest
from numpy import pi

from robokin_gui import RobokinError
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.formats.tables.sources import text_sheets
from robokin_gui.kinematics.transforms import rot_x, rot_z, translation

Q = (0.3, -0.7, 0.2)
TABLE = "# a, alpha, d, theta\ndh = np.array([[.1, pi/2, .3, 0], [.4, 0, 0, 0], [.2, 0, .05, 0]])\n"
MATRIX = "% a alpha d theta\ndh = [.1 pi/2 .3 0; .4 0 0 0; .2 0 .05 0];\n"
COLUMNS = "a = [.1, .4, .2]\nalpha = [pi/2, 0, 0]\nd = [.3, 0, .05]\n"
RAISED = "[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, .5], [0, 0, 0, 1]]"


def dh_product(a=(0.1, 0.4, 0.2), offsets=(0, 0, 0), joints="RRR"):
    pose = np.eye(4)
    for length, alpha, d, offset, joint, q in zip(a, (pi / 2, 0, 0), (0.3, 0, 0.05), offsets, joints, Q, strict=True):
        pose = pose @ rot_z(offset + q * (joint == "R")) @ translation(length, 0, d + q * (joint == "P")) @ rot_x(alpha)
    return pose


def reading(text, name="a.py", **choices):
    return Reading(text_sheets(text, name, "a")[0], Choices(**choices))


@pytest.mark.parametrize(
    ("change", "a"),
    [
        ("a = dh[:, 0]; a /= 2", (0.05, 0.2, 0.1)),
        ("a = dh[:, 0]; a /= 2; a /= 2", (0.025, 0.1, 0.05)),
        ("a = dh[:, 0]; a[1] = .7", (0.1, 0.7, 0.2)),
        ("a = dh[:, 0]; rest = a[1:]; rest *= 2", (0.1, 0.8, 0.4)),
        ("a, alpha, d, theta = dh.T; a *= 2", (0.2, 0.8, 0.4)),
        ("a = dh[:, 0]; dh[0][0] = .3; a *= 2", (0.6, 0.8, 0.4)),
        ("a = dh[..., 0]; a *= 2", (0.2, 0.8, 0.4)),
        ("a = np.asarray(dh).transpose()[0]; a *= 2", (0.2, 0.8, 0.4)),
        ("dh[:, 0] *= 2", (0.2, 0.8, 0.4)),
        ("a = dh[:, 0].reshape(3, 1); a *= 2", (0.2, 0.8, 0.4)),
        ("a = dh.ravel(); b = a * 2", (0.1, 0.4, 0.2)),
        ("def f(t):\n  t = t.copy()\n  t[:, 0] *= 2\nx = f(dh)", (0.1, 0.4, 0.2)),
        ("def f(t, q):\n  t[:, 3] += q\nx = f(dh, q)", (0.1, 0.4, 0.2)),
        ("def g(t): t[:, 0] *= 2\ndef f(t):\n  t = t.copy()\n  g(t)\nf(dh)", (0.1, 0.4, 0.2)),
        ("def g(a): a *= 2\ndef f(t):\n  for row in t: g(row[0])\nf(dh)", (0.1, 0.4, 0.2)),
        ("a = dh[:, 0]; a = a / 2", (0.1, 0.4, 0.2)),
        ("a = dh[:, 0].copy(); a /= 2", (0.1, 0.4, 0.2)),
        ("a = dh[[0, 1, 2], 0]; a /= 2", (0.1, 0.4, 0.2)),
        ("rows = dh.tolist(); rows[1][0] = .7", (0.1, 0.4, 0.2)),
    ],
)
def test_a_change_to_a_view_is_a_change_to_the_table(load, change, a):
    assert np.allclose(load(TABLE + change, "a.py").fk(Q), dh_product(a))


def test_the_copy_of_a_list_shares_its_rows(load):
    text = TABLE.replace("np.array", "") + "rows = dh.copy(); rows[1][0] = .7; rows.pop()"
    assert np.allclose(load(text, "a.py").fk(Q), dh_product((0.1, 0.7, 0.2)))


def test_slices_of_matlab_and_sympy_are_copies(load):
    assert np.allclose(load(MATRIX + "a = dh(:, 1); a(2) = 9;", "a.m").fk(Q), dh_product())
    assert np.allclose(load(TABLE.replace("np.array", "Matrix") + "a = dh[:, 0]; a /= 2", "a.py").fk(Q), dh_product())


@pytest.mark.parametrize(
    "text",
    [
        TABLE + "a = dh[:, 0]\nif small: a /= 2",
        TABLE + "a = dh[:, 0]\nnp.divide(a, 2, out=a)",
        TABLE + "def f(t): t[:, 0] /= 2\nf(dh)",
        TABLE + "def f(): a = dh[:, 0]; a /= 2\nf()",
        TABLE + "a = dh.ravel()\na[0] = 2",
        TABLE + "a = np.asarray(dh, dtype=np.float32)\na[0, 0] = 2",
        TABLE + "a = dh.reshape(-1)[::4]\na *= 2",
        TABLE + "\ndh.flat[0] = 2",
        TABLE + "def f(t): t[0, 2] = .5\nf(t=dh)",
        TABLE + "def f(t): row = None; row = t[0]; row[2] = .5\nf(dh)",
        TABLE + "def g(t): t[0, 2] = .5\nf(dh)\ndef f(table): g(table)",
        TABLE + "def f(t): t[0][2] += .5\ndef main(): f(dh)",
        TABLE + "def f(t): t[:, 0] /= 2; return t\nsmall = f(dh)",
        TABLE + "def f(t, k): return resized(t, k)\ndh = f(dh, 2)",
        "class Arm:  # a, alpha, d, theta\n def __init__(self):\n  self.dh = np.array([[1, 0, 2, 0], [3, 0, 0, 0]])\n"
        "  self.shrink()\n def shrink(self): self.dh[:, 0] /= 2",
        TABLE + "\nT_base = mounting()",
        TABLE + "\nbase = [0, 0, .5, 0, 0, 90]",
    ],
)
def test_what_cannot_be_followed_is_refused_with_its_line(load, text):
    with pytest.raises(RobokinError, match="line 4"):
        load(text, "a.py")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        (COLUMNS + "def angles(q):\n  theta = [q[0], q[1] + pi/2, q[2]]\n  return theta", 5),
        (COLUMNS + "def angles():\n  theta = [0, pi/2, 0]", 5),
        ("ang = 0.2\n" + TABLE.replace(".4, 0, 0, 0", ".4, 0, 0, ang"), 3),
        ("bend = 20\n" + TABLE.replace(".4, 0, 0, 0", ".4, 0, 0, radians(bend) + pi/2"), 3),
        ("x = [.1, .2]\n" + TABLE.replace(".4, 0, 0, 0", ".4, 0, 0, x[1]"), 3),
    ],
)
def test_an_angle_that_may_be_an_offset_is_asked_about(text, line):
    assert f"line {line}: “offset2” needs a value" in str(reading(text).outcome)
    assert list(reading(text).named_values) == ["offset2"]
    assert reading(text).named_angles == {"offset2"}
    assert np.allclose(reading(text, values={"offset2": "0"}).result().fk(Q), dh_product())
    assert np.allclose(reading(text, values={"offset2": "pi/2"}).result().fk(Q), dh_product(offsets=(0, pi / 2, 0)))


@pytest.mark.parametrize("angle", ["elbow_offset", "90 * deg", "HALF_PI"])
def test_an_angle_that_is_named_as_a_constant_is_an_offset(load, angle):
    text = "elbow_offset = HALF_PI = pi/2; deg = pi/180\n" + TABLE.replace(".4, 0, 0, 0", f".4, 0, 0, {angle}")
    assert np.allclose(load(text, "a.py").fk(Q), dh_product(offsets=(0, pi / 2, 0)))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.py", TABLE + f"T_base = np.array({RAISED})\nT_tool = np.eye(4)\nT_tool[0, 3] = .1"),
        ("a.py", f"base = {RAISED}\ntool = [.1, 0, 0]\ndef arm():\n  " + COLUMNS.replace("\n", "; ")),
        ("a.m", MATRIX + "base = transl(0, 0, .5); tool = transl(.1, 0, 0);"),
        ("a.yaml", COLUMNS.replace(" =", ":") + f"base: {RAISED}\ntcp_offset: [.1, 0, 0]"),
        (
            "a.py",
            TABLE + f"def link(a, alpha, d, theta): ...\ndef fk(q):\n  T = np.array({RAISED})\n  for i in range(3):\n"
            "    T = T @ link(dh[i, 0], dh[i, 1], dh[i, 2], q[i])\n  return T @ transl(.1, 0, 0)",
        ),
    ],
)
def test_a_base_and_a_tool_beside_a_plain_table(load, name, text):
    assert np.allclose(load(text, name).fk(Q), translation(z=0.5) @ dh_product() @ translation(0.1))


@pytest.mark.parametrize(
    ("name", "text", "joints"),
    [
        ("a.py", TABLE + "sigma = [0, 0, 1]", "RRP"),
        ("a.m", MATRIX + "sigma = [0 1 1];", "RPP"),
        ("a.py", COLUMNS + "is_prismatic = [False, True, True]", "RPP"),
        ("a.py", TABLE + "rho = [1, 1, 0]  # 0 is prismatic", "RRP"),
        ("a.py", TABLE + "# revolute: 1, prismatic: 0\njoint_types = [1, 0, 0]", "RPP"),
        ("a.py", TABLE + "sigma = [1, 1, 0]  # 1 = revolute, 0 = prismatic", "RRP"),
        ("a.py", TABLE + "def kinds():\n  sigma = [0, 0, 1]", "RRP"),
        ("a.py", TABLE + "z = [0, 0, 1]", "RRR"),
    ],
)
def test_joint_types_from_flags(load, name, text, joints):
    assert np.allclose(load(text, name).fk(Q), dh_product(joints=joints))


@pytest.mark.parametrize(
    "flags", ["types = [0, 1, 1]", "k = [0, 1, 1]\nif k[i]:\n  d = q[i]\nelse:\n  theta = q[i]", "rho = [1, 0, 0]"]
)
def test_flags_that_nothing_explains_are_asked_about_once(flags):
    assert "line 3" in str(reading(TABLE + flags).outcome) and reading(TABLE + flags).undecided_row == 0
    assert np.allclose(reading(TABLE + flags, kinds={0: "revolute"}).result().fk(Q), dh_product(joints="RPP"))
    assert np.allclose(reading(TABLE + flags, kinds={0: "prismatic"}).result().fk(Q), dh_product(joints="PRR"))


def test_a_remark_on_a_rotation_does_not_explain_flags(load):
    text = TABLE + "is_revolute = [1, 1, 0]\n# the plot is rotated 0 degrees"
    assert np.allclose(load(text, "a.py").fk(Q), dh_product(joints="RRP"))


@pytest.mark.parametrize(
    ("remark", "flags", "joints"),
    [
        ("two revolute joints and 1 prismatic joint", "is_revolute = [1, 1, 0]", "RRP"),
        ("1 revolute joint and two prismatic joints", "is_prismatic = [0, 1, 1]", "RPP"),
        ("2 revolute joints, 1 prismatic", "is_prismatic = [0, 0, 1]", "RRP"),
    ],
)
def test_a_count_of_the_joints_does_not_explain_flags(load, remark, flags, joints):
    assert np.allclose(load(f"# {remark}\n{TABLE}{flags}", "a.py").fk(Q), dh_product(joints=joints))


def test_a_tool_in_another_unit_than_its_table_is_refused(load):
    with pytest.raises(RobokinError, match="150 m long"):
        load(TABLE + "tool_offset = [0, 0, 150]  # mm", "a.py")


def test_a_matlab_function_changes_only_its_own_copy(load):
    text = MATRIX + "show(dh);\nfunction show(t)\n  t(:, 1) = t(:, 1) * 2;\nend"
    assert np.allclose(load(text, "a.m").fk(Q), dh_product())


def test_a_base_under_two_names_is_one_base(load):
    robot = load(TABLE + f"base = {RAISED}\nT_base = np.array(base)", "a.py")
    assert np.allclose(robot.fk(Q), translation(z=0.5) @ dh_product())


@pytest.mark.parametrize(
    ("line", "is_noted"),
    [
        (f"TB_0 = {RAISED}", True),
        (f"def f(): Ln_to_EE = np.array({RAISED})", True),
        ("link3_to_ee = {'tr': [1, 0, 0], 'ypr': [0, 0, 0]}", True),
        ("base_to_link0 = {'tr': [0, 0, 0], 'ypr': [0, 0, 0]}", False),
        ("base_height = .5", True),
        ("tool_offset = .5", True),
        ("base_height = .3", False),
        (f"ee_target = {RAISED}", False),
        ("base_mass = 2", False),
    ],
)
def test_what_may_be_a_base_or_a_tool_gets_a_note(load, line, is_noted):
    robot = load(TABLE + line, "a.py")
    assert np.allclose(robot.fk(Q), dh_product())
    assert any("line 3 may move" in note for note in robot.notes) == is_noted


def test_a_flat_list_with_a_row_in_each_line(load):
    text = "# a, alpha, d, theta\ndh_params: [.1, 90, .3, 0,\n  .4, 0, 0, 0,\n  .2, 0, .05, 0]"
    assert np.allclose(load(text, "a.yaml").fk(Q), dh_product())


def test_a_parameter_that_a_toolbox_link_leaves_out_is_zero(load):
    text = (
        "A = RevoluteDH(a=.1, alpha=pi/2, d=.3)\nB = RevoluteDH(a=.4)\n"
        "arm = DHRobot([A, B, RevoluteDH(a=.2, d=.05, offset=-A.theta - B.theta)])"
    )
    assert np.allclose(load(text, "a.py").fk(Q), dh_product())


def test_a_remark_may_follow_the_name_of_the_tool_row(load):
    text = (
        "% a alpha d theta\ndh = [.1 pi/2 .3 0 % axis 1\n.4 0 0 0 % axis 2\n.2 0 .05 0 % axis 3\n"
        ".1 0 0 0]; % tool (bolted to link 3)"
    )
    assert np.allclose(load(text, "a.m").fk(Q), dh_product() @ translation(0.1))


def test_lengths_that_suit_no_one_unit_are_asked_about():
    text = "a: [.1, .4, .2]\nalpha: [90, 0, 0]\nd: [.3, 40, -39.95]"  # the last two axes are parallel
    assert "give the unit" in str(reading(text, "a.yaml").outcome)
    assert np.allclose(reading(text, "a.yaml", length_unit="m").result().fk(Q), dh_product())


def test_a_tool_that_is_counted_with_the_joints_is_asked_about():
    text = "joint,a,alpha,d\n1 waist,.1,90,.3\n2 elbow,.4,0,0\n3 end effector,.2,0,.05"
    assert reading(text, "a.csv").undecided_row == 2
    assert np.allclose(reading(text, "a.csv", kinds={2: "revolute"}).result().fk(Q), dh_product())


def test_the_formula_of_a_link_transform_is_no_table(load):
    text = (
        "|a|alpha|d|theta|\n|.1|90|.3|0|\n|.4|0|0|0|\n|.2|0|.05|0|\n\nEach row gives\n\n"
        "A = [[cos(θ), -cos(α)*sin(θ), sin(α)*sin(θ), a*cos(θ)],\n[sin(θ), cos(α)*cos(θ), -sin(α)*cos(θ), a*sin(θ)],\n"
        "[0, sin(α), cos(α), d],\n[0, 0, 0, 1]]"
    )
    assert np.allclose(load(text, "a.md").fk(Q), dh_product())


@pytest.mark.parametrize("twist", [90, -90])
def test_four_rows_in_degrees_that_end_as_a_transform_does_are_a_table(load, twist):
    text = f"# standard DH: theta, d, alpha, a\ndh = [[0, 1, {twist}, 0], [0, 0, 0, 1], [0, 0, 0, 1], [0, 0, 0, 1]]"
    for name in ("a.py", "a.txt"):
        table = load(text, name).dh
        assert np.allclose([table.a, np.degrees(table.alpha)], [(0, 1, 1, 1), (twist, 0, 0, 0)])


def test_a_table_of_limits_under_a_heading_is_no_part_of_the_table(load):
    text = "|a|alpha|d|theta|\n|.1|90|.3|0|\n|.4|0|0|0|\n|.2|0|.05|0|\n\n## Travel\n|axis|min|max|\n|1|-90|90|"
    assert np.allclose(load(text, "a.md").fk(Q), dh_product())
