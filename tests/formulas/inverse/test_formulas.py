"""What the books print, and what the record promises to whoever prints it."""

import subprocess
import sys

import pytest

import robokin_gui as rk
from robokin_gui.formulas.inverse import closed_form
from robokin_gui.formulas.inverse.record import definitions_in
from robokin_gui.formulas.inverse.sheet import Sheet
from robokin_gui.formulas.printing import latex, plain
from robokin_gui.kinematics.dh_derivation import in_convention
from robokin_gui.kinematics.method import model_for
from robokin_gui.kinematics.transforms import rot_x
from tests.kinematics.method.arms import edited


def lines(robot, takes_pose=True):
    form = closed_form(model_for("algebraic", robot), "algebraic", takes_pose)
    equations = [f"{plain(left)} = {plain(right)}" for step in form.steps for left, right in step.equations]
    return {*equations, *(definition.plain for step in form.steps for definition in definitions_in(step))}


def test_the_puma_squares_and_adds_the_two_equations_of_its_wrist_centre():
    assert {
        "wx s₁ − wy c₁ = d₃",
        "r = a₂ c₂ + a₃ c₂₃ − d₄ s₂₃",
        "z = a₂ s₂ + a₃ s₂₃ + d₄ c₂₃",
        "K = (r² + z² − a₂² − a₃² − d₄²) / (2 a₂)",
        "a₃ c₃ − d₄ s₃ = K",
    } < lines(rk.load_robot("puma-560"))


def test_a_modified_table_has_the_same_symbols_between_its_axes():
    standard = rk.load_robot("puma-560")
    modified = rk.Robot.from_table(in_convention(standard.dh, modified=True))
    assert {"r = a₂ c₂ + a₃ c₂₃ − d₄ s₂₃", "wy c₁ − wx s₁ = −d₃"} < lines(modified)


def test_the_climbers_roll_is_the_papers_and_its_joints_are_mapped():
    assert {"s₅ = r₁₁ s₁ − r₂₁ c₁", "c₅ = r₁₂ s₁ − r₂₂ c₁", "q₂ = θ₂ + π / 2"} < lines(rk.load_robot("pipe-climber"))


def test_a_fork_is_printed_as_plus_or_minus():
    form = closed_form(model_for("algebraic", rk.load_robot("planar-2r")), "algebraic", takes_pose=False)
    assert latex(next(definitions_in(form.steps[2])).expression) == r"{\pm}\sqrt{1 - c_{2}^{2}}"


def test_a_sheet_refuses_what_would_make_a_wrong_program():
    sheet = Sheet(model_for("algebraic", rk.load_robot("planar-2r")), takes_pose=False)
    sheet.step("Given")
    with pytest.raises(ValueError, match="θ_1 is used before it is defined"):
        sheet.define("x", sheet.arm.transform(0, 1)[0, 3])
    with pytest.raises(ValueError, match="r_11 is used before it is defined"):
        sheet.define("x", sheet.rotation[0, 0])
    sheet.fork("one")
    with pytest.raises(ValueError, match="needs a step of its own"):
        sheet.fork("another")


def test_recognising_an_arm_needs_no_sympy():
    code = (
        "import sys, robokin_gui as rk; from robokin_gui.kinematics.method import why_not; "
        "import robokin_gui.formulas.inverse; "
        "sys.exit(why_not('algebraic', rk.load_robot('ur5e')) or 'sympy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(
    ("frames", "sentence"),
    [(["base"], "T = base⁻¹ · target."), (["base", "tool"], "T = base⁻¹ · target · tool⁻¹."), ([], "rotation r. c₂")],
)
def test_the_first_step_says_why_its_numbers_are_not_the_targets(frames, sentence):
    robot = edited("puma-560", **dict.fromkeys(frames, rot_x(1.0)))
    assert sentence in closed_form(model_for("algebraic", robot), "algebraic", takes_pose=True).steps[0].note
