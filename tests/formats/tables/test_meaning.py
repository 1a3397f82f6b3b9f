"""Conventions, units, joint types, limits and names, and the notes that tell of each guess."""

import sys
from pathlib import Path

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot
from robokin_gui.formats.export.latex import dh_latex
from robokin_gui.formats.native.presets import load_preset
from robokin_gui.formats.tables.expression import CellValue, evaluate
from robokin_gui.formats.tables.loading import load_table
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.formats.tables.sources import text_sheets
from robokin_gui.kinematics.transforms import rot_x, rot_z, translation
from tests.formats.tables.spellings import ARM, CLEAN, assert_same_arm, noted

ROWS = CLEAN.partition("\n")[2]
POLAR = Robot.from_dh(a=[0, 0, 0], d=[0.4, 0.1, 0], alpha=np.radians([-90, 90, 0]), joints="RRP")


@pytest.mark.parametrize(
    ("head", "modified"),
    [
        ("a(i-1),alpha(i-1),d(i),theta(i)", True),
        (r"$a_{i-1}$,$\alpha_{i-1}$,$d_i$,$\theta_i$", True),
        ("aᵢ₋₁,αᵢ₋₁,dᵢ,θᵢ", True),
        ("ai−1,αi−1,di,θi", True),
        ("a_prev,alpha_im1,d,theta", True),
        ("mdh_a,mdh_alpha,mdh_d,mdh_theta", True),
        ("Modified Denavit–Hartenberg parameters\na,alpha,d,theta", True),
        ("# convention: modified\na,alpha,d,theta", True),
        ("Convention,modified,,\na,alpha,d,theta", True),
        ("Arm (Craig)\na,alpha,d,theta", True),
        ("DH-Parameter (modifiziert)\na,alpha,d,theta", True),
        ("수정 DH 파라미터\na,alpha,d,theta", True),
        ("modDH\na,alpha,d,theta", True),
        ("MDH参数\na,alpha,d,theta", True),
        ("The numbering follows Craig.\n" + "More text.\n" * 20 + "a,alpha,d,theta", True),
        ("Modified DH, modified from the manual\na,alpha,d,theta", True),
        ("DH parameters, modified from the manual\na,alpha,d,theta", False),
        ("We modified the DH table\na,alpha,d,theta", False),
        ("Author: Craig\na,alpha,d,theta", False),
        ("DH frames, unlike Craig's\na,alpha,d,theta", False),
        ("The non-modified DH table\na,alpha,d,theta", False),
        ("Standard DH, not modified\na,alpha,d,theta", False),
        ("DH table, last modified 2024-03-01\na,alpha,d,theta", False),
        ("Modified gripper\na,alpha,d,theta", False),
        ("# modified: false\na,alpha,d,theta", False),
        ("# mdh=0\na,alpha,d,theta", False),
        ("a_i,alpha_i,d_i,theta_i", False),
    ],
)
def test_the_convention_comes_from_headings_or_title(load, head, modified):
    robot = load(f"{head}\n{ROWS}")
    assert robot.dh.modified == modified and noted(robot, "modified DH" if modified else "standard DH")
    assert np.array_equal(robot.dh.a, ARM.dh.a)


@pytest.mark.parametrize(
    "text", ["j,σ,α,d,θ,r\n1,0,0,0,θ1,0.3\n2,1,90,0.2,0,r2", "α_j,d_j,θ_j,r_j\n0,0,θ1,0.3\n90,0.2,0,r2"]
)
def test_khalils_notation_has_d_along_x(load, text):
    robot = load(text)
    assert_same_arm(robot, Robot.from_dh([0, 0.2], [0.3, 0], [0, np.pi / 2], joints="RP", modified=True))


def test_stated_units_are_not_called_guesses(load):
    assert load(f"Standard DH\n{CLEAN}").notes == ("Read as standard DH, after “Standard DH”.",)


@pytest.mark.parametrize(("length", "unit"), [(0.4, "metres"), (40, "centimetres"), (400, "millimetres")])
@pytest.mark.parametrize(("twist", "angle_unit"), [(90, "degrees"), (1.57, "radians")])
def test_missing_units_are_guessed_and_noted(load, length, unit, twist, angle_unit):
    robot = load(f"a,alpha,d,theta\n{length},{twist},0,0")
    assert_same_arm(robot, Robot.from_dh([0.4], [0], [np.pi / 2]))
    assert noted(robot, f"taken as {unit}") and noted(robot, f"taken as {angle_unit}")


def test_keywords_settle_guesses_and_overrule_headings_but_not_cells(load):
    robot = load("a,alpha,d [m],theta\n2,3,4,0\n1 m,pi,0,0", modified=True, length_unit="cm", angle_unit="deg")
    assert_same_arm(robot, Robot.from_dh([0.02, 1], [0.04, 0], np.radians([3, 180]), modified=True))
    assert robot.notes == ("Lengths were read as centimetres, as asked, though the file says metres.",)


@pytest.mark.parametrize(("cell", "twist"), [("1.5712", 1.5712), ("1.58", 1.58), ("pi/2+0.01", np.pi / 2 + 0.01)])
def test_a_calibrated_twist_is_not_rounded(load, cell, twist):
    assert load(f"a,alpha [rad],d,theta\n1,{cell},0,0").dh.alpha[0] == twist


@pytest.mark.parametrize(
    "text",
    [
        "a,alpha,d,theta\n0,-90,0.4,q1\n0,90,0.1,q2\n0,0,q3,0",
        "a,alpha,d,theta\n0,-90,0.4,θ1\n0,90,0.1,θ2\n0,0,d3,0",
        "a,alpha,d,theta\n0,-90,0.4,0\n0,90,0.1,0\n0,0,d_3,0",
        "a,alpha,d,theta\n0,-90,d1,0\n0,90,d2,0\n0,0,d3*,0\nd1=0.4; d2=0.1",
        "a,alpha,d,theta\n0,-90,0.4,q1\n0,90,0.1,q2\n0,0,d3 (variable),0",
        "An RRP arm\na,alpha,d,theta\n0,-90,0.4,0\n0,90,0.1,0\n0,0,0,0",
        "j,a,alpha,d,theta\n1 (R),0,-90,0.4,0\n2 (R),0,90,0.1,0\n3 (P),0,0,0,0",
        "type,a,alpha,d,theta\nR,0,-90,0.4,0\nR,0,90,0.1,0\nP,0,0,0,0",
        "joint,a,alpha,d,theta\nrevolute,0,-90,0.4,0\nrevolute,0,90,0.1,0\nprismatic,0,0,0,0",
        "a,alpha,d,theta,notes\n0,-90,0.4,0,revolute\n0,90,0.1,0,revolute\n0,0,0,0,prismatic",
        "a,alpha,d,theta,sigma\n0,-90,0.4,0,0\n0,90,0.1,0,0\n0,0,0,0,1",
        "a,alpha,d,theta,is_revolute\n0,-90,0.4,0,TRUE\n0,90,0.1,0,TRUE\n0,0,0,0,FALSE",
        "a,alpha,d,theta,joint type\n0,-90,0.4,0,1\n0,90,0.1,0,1\n0,0,0,0,0",
        "a,alpha,d,theta,variable\n0,-90,0.4,0,θ1\n0,90,0.1,0,θ2\n0,0,0,0,d3",
    ],
)
def test_prismatic_joints(load, text):
    assert_same_arm(load(text), POLAR)


@pytest.mark.parametrize(
    ("heading", "revolute", "prismatic"),
    [
        ("min,max", "-170,170", "0,210"),
        ("q_min [deg],q_max [deg]", "-170,170", "0,210"),
        ("lower limit (deg or m),upper limit (deg or m)", "-170,170", "0,0.21"),
        ("theta min,theta max", "-17*pi/18,17*pi/18", "0,21 cm"),
        ("range", "±170°", "0…210"),
        ("range", "+/-170", "0 - 0.21 m"),
        ("Joint limits", '"[-170, 170]"', "0 to 210 mm"),
        ("qlim", "[-170 170]", "0~210"),
        ("Motion range", "+170°/−170°", "0-210"),
    ],
)
def test_limits(load, heading, revolute, prismatic):
    robot = load(f"a [mm],alpha,d [mm],theta,{heading}\n0,-90,400,q1,{revolute}\n0,90,100,q2,,\n0,0,q3,0,{prismatic}")
    assert_same_arm(robot, POLAR)
    assert np.allclose(robot.limits, [np.radians([-170, 170]), (-np.inf, np.inf), (0, 0.21)])


def test_limits_where_the_variable_goes(load):
    robot = load("a;alpha;d;theta\n0;-90;0.4;±170\n0;90;0.1;θ2 (-45 to 65)\n0;0;0~0.2;0")
    assert_same_arm(robot, POLAR)
    assert np.allclose(robot.limits, [np.radians([-170, 170]), np.radians([-45, 65]), (0, 0.2)])


def test_what_only_sounds_like_a_limit_or_a_unit(load):
    robot = load("A one degree-of-freedom arm\na,alpha,d,theta,qd_max,a_max,v_min\n1,0.5,0,0,3,4,5")
    assert np.isinf(robot.limits).all() and robot.dh.alpha[0] == 0.5


def test_reversed_and_coupled_variables(load):
    robot = load("a,alpha,d,theta\n1,0,0,90-q1\n1,0,0,q2\n1,0,0,-q2-q3\n1,0,0,q3/2")
    assert np.array_equal(robot.chain.coupling, [[-1, 0, 0], [0, 1, 0], [0, -1, -1], [0, 0, 0.5]])
    assert robot.dh.theta[0] == np.pi / 2 and noted(robot, "coupled")


@pytest.mark.parametrize(("heading", "ahead", "back"), [("direction", 1, -1), ("sign", "+", "−"), ("flip", 0, "true")])
def test_a_column_of_directions_reverses_joints_but_not_their_offsets(load, heading, ahead, back):
    robot = load(f"a,alpha,d,theta,type,{heading}\n1,0,0,0,R,{ahead}\n1,0,0,90,R,{back}\n0,0,0.2,0,P,{back}")
    expected = rot_z(0.1) @ translation(1) @ rot_z(np.pi / 2 - 0.2) @ translation(1, 0, 0.2 - 0.3)
    assert np.allclose(robot.fk([0.1, 0.2, 0.3]), expected)


def test_a_typed_number_without_a_unit_has_that_of_its_field():
    assert evaluate("400 + 0.1 m", None, bare_unit=0.001) == CellValue(0.5, "m")
    with pytest.raises(RobokinError, match="with and without a unit"):
        evaluate("400 + 0.1 m", None)


def test_rows_without_a_variable_are_fixed_links(load):
    robot = load("a,alpha,d,theta\n0,0,0.2,0\n0.3,90,0,q1\n0,0,0.1,90\n0.4,0,0,q2\n0,0,0,q3\n0,0,0,q4\n0,0,0.5,0")
    expected = translation(z=0.2) @ rot_z(1) @ translation(0.3) @ rot_x(np.pi / 2) @ translation(z=0.1)
    expected = expected @ rot_z(np.pi / 2 + 2) @ translation(0.4) @ rot_z(7) @ translation(z=0.5)
    assert np.allclose(robot.fk([1, 2, 3, 4]), expected) and noted(robot, "Row 4 has no joint variable")


def test_a_last_row_for_the_tool(load):
    robot = load("Joint,a,d,alpha,theta\nJoint 1,0.3,0,0,0\nJoint 2,0.2,0,0,0\nFlange,0,0.1,0,0")
    assert robot.joint_names == ("Joint 1", "Joint 2") and np.array_equal(robot.dh.tool, translation(z=0.1))


def test_names_and_unused_columns(load):
    robot = load("#,name,a,alpha,d,theta,mass\n1,waist,0,90,0.3,0,4\n2,<b>&elbow,0.4,0,0,0,2")
    assert robot.joint_names == ("waist", "<b>&elbow") and noted(robot, "left out: “mass”")


def test_what_is_skipped_is_noted(load):
    assert noted(load(CLEAN + "\n" + CLEAN), "2 tables")
    assert noted(load("i,a,alpha,d,theta\n1,1,0,0,0\n3,1,0,0,0"), "skip 2")
    assert noted(load("a,alpha,d,theta\n1,0,0,0\nwrist\n1,0,0,0"), "Row 3, “wrist”")
    assert noted(load("a,alpha,d\n1,0,0"), "no θ column")


def test_the_user_supplies_column_order_and_named_lengths():
    (sheet,) = text_sheets("q1 0.4 0 -90\nq2 L 0 90\n0 d3 0 0", "the clipboard", "Pasted")
    roles = ("theta", "d", "a", "alpha")
    assert Reading(sheet, Choices(roles=roles)).named_values == {"L": ""}
    assert_same_arm(Reading(sheet, Choices(roles=roles, values={"L": "100 mm"})).result(), POLAR)
    revolute = Choices(roles=roles, values={"L": "0.1", "d3": "0.2"}, kinds={2: "revolute"})
    assert Reading(sheet, revolute).result().dh.d.tolist() == [0.4, 0.1, 0.2]


def test_the_example_tables():
    examples = Path(__file__).parents[3] / "assets" / "examples"
    bench, polar = load_table(examples / "bench-arm.csv"), load_table(examples / "polar-arm.md")
    assert np.allclose(bench.fk(np.zeros(6))[:3, 3], (0.02 + 0.24 + 0.07, 0, 0.14 + 0.26 + 0.03))
    assert bench.joint_names[2] == "elbow" and np.allclose(bench.limits[2], np.radians([-65, 150]))
    assert np.allclose(polar.fk([0, 0, 0.2])[:3, 3], (0.2 + 0.25 + 0.1, 0, 0.45))
    scara = load_table(examples / "scara-arm.m")
    assert np.allclose(scara.fk([0, np.pi / 2, 0.1, 0])[:3, 3], (0.25, 0.2, 0.38 - 0.1 - 0.06))
    assert np.allclose(scara.limits[2], (0, 0.18))


def test_a_table_copied_as_latex_can_be_pasted_back(load):
    arm = load_preset("fanuc-arc-mate")
    assert_same_arm(load(dh_latex(arm.dh, arm.chain.coupling, "mm")), arm)


@pytest.mark.parametrize("twist", ["90⁰", "90^0", "$90^{0}$"])
def test_a_raised_zero_is_a_degree_sign_except_in_a_power_of_ten(load, twist):
    assert_same_arm(load(f"a,alpha,d,theta\n2 × 10⁰,{twist},0,0"), Robot.from_dh([2], [0], [np.pi / 2]))


def test_a_point_that_could_part_thousands_is_never_read_in_silence(load):
    text = "a [mm]\talpha\td [mm]\ttheta\n50\t90\t1.400\t0"
    assert noted(load(text), "The point in 1.400 was taken as a decimal mark")
    with pytest.raises(RobokinError, match=r"row 2, column 3: .* could mean 1400 or 1\.4"):
        load(text.replace("\t", ";"))


@pytest.mark.skipif(sys.platform != "linux", reason="only there are names bytes")
def test_the_arm_is_named_after_its_file_under_a_c_locale(load):
    assert load(CLEAN, name="팔.csv".encode().decode("ascii", "surrogateescape")).name == "팔"
