from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.formulas.algebra import written
from robokin_gui.formulas.arm import BASE, exact_arm, symbolic_arm
from robokin_gui.formulas.derivation import Derivation
from robokin_gui.formulas.expression import names_in
from robokin_gui.formulas.forward import derive_forward, pose_formula
from robokin_gui.formulas.printing import plain
from robokin_gui.formulas.screws import derive_screws
from robokin_gui.kinematics.dh_derivation import rounding_of
from tests.formulas.arms import UR, numbers, random_arm, standard

UR_PX = "px = c₁ (a₂ c₂ + a₃ c₂₃ + d₅ s₂₃₄ − d₆ c₂₃₄ s₅) + s₁ (d₄ + d₆ c₅)"


def posture(robot):
    return np.random.default_rng(1).uniform(-2, 2, len(robot.home))


@pytest.mark.parametrize("seed", range(24))
def test_every_matrix_equals_the_numeric_one(seed):
    robot = random_arm(seed)
    q = posture(robot)
    formulas = derive_forward(robot)
    table = robot.dh.moved(robot.chain.coupling @ q)
    assert np.allclose([numbers(link, q) for link in formulas.links], table.matrices()[:, :3], rtol=0, atol=1e-12)
    assert np.allclose([numbers(frame, q) for frame in formulas.products], table.frames()[1:, :3], rtol=0, atol=1e-12)
    assert np.allclose(numbers(formulas.pose, q), robot.fk(q)[:3], rtol=0, atol=1e-12)
    values = formulas.pose.program.evaluate(q)
    variables = np.where(table.prismatic, table.d, table.theta)
    assert [values[variable.name] for variable in formulas.variables] == pytest.approx(variables)


@pytest.mark.parametrize("seed", range(12))
def test_the_way_back_inverts_the_transform_and_the_mapping(seed):
    robot = random_arm(seed)
    q = posture(robot)
    arm = symbolic_arm(robot)
    inverse = pose_formula(arm, arm.tool_frame, BASE)
    assert np.allclose(numbers(inverse, q), np.linalg.inv(robot.fk(q))[:3], rtol=0, atol=1e-12)
    derivation = Derivation(arm)
    names = [derivation.define(f"x_{i}", joint).name for i, joint in enumerate(arm.joints_from_variables)]
    values = derivation.program().evaluate(q)
    assert [values[name] for name in names] == pytest.approx(q)


@pytest.mark.parametrize("seed", range(12))
def test_the_screws_in_symbols_equal_the_numeric_ones(seed):
    robot = random_arm(seed)
    formulas = derive_screws(robot)
    for frame, screws in ("space", formulas.space), ("body", formulas.body):
        M, S = robot.screws(frame)
        assert np.allclose(numbers(formulas.M), M[:3], rtol=0, atol=1e-12)
        assert np.allclose([numbers(screw).ravel() for screw in screws], S.T, rtol=0, atol=1e-12)


def test_the_ur_reads_as_in_the_books():
    pose = derive_forward(UR).pose
    assert pose.entries[0][3].plain == UR_PX
    assert not pose.abbreviations


@pytest.mark.parametrize("has_table", [True, False])
def test_a_right_angle_to_four_decimals_is_taken_as_exact_and_the_change_is_measured(has_table):
    rounded = Robot.from_dh(UR.dh.a, UR.dh.d, UR.dh.alpha.round(4))
    robot = rounded if has_table else replace(rounded, dh=None)
    assert derive_forward(robot).pose.entries[0][3].plain == UR_PX
    assert rounding_of(robot).angle == pytest.approx(1.5708 - np.pi / 2)
    assert 1e-6 < rounding_of(robot).distance < 1e-5
    assert rounding_of(UR) is None
    arm = exact_arm(robot)
    q = posture(robot)
    assert np.allclose(numbers(pose_formula(arm, BASE, arm.tool_frame), q), robot.fk(q)[:3], rtol=0, atol=1e-14)


def test_a_twist_that_was_typed_on_purpose_stays():
    link = derive_forward(standard((0.3, 89.9, 0), (0.2, 0, 0))).links[0]
    assert [entry.plain for entry in link.entries[2]] == ["r₃₁ = 0", "r₃₂ = sα₁", "r₃₃ = cα₁", "pz = 0"]


def test_opposed_axes_give_a_difference_even_across_a_prismatic_joint():
    scara = standard((0.3, 0, 0), (0.2, 180, 0), (0, 0, 0), (0, 0, 0.1), joints="RRPR")
    pose = derive_forward(scara).pose
    assert pose.entries[0][0].plain == "r₁₁ = c₁₂₋₄"
    assert pose.program["c_12-4"].plain == "c₁₂₋₄ = cos(θ₁ + θ₂ − θ₄)"
    assert pose.entries[2][3].plain == "pz = −d₃ − d₄"


def test_a_modified_table_numbers_its_links_from_zero():
    robot = Robot.from_dh(a=[0.1, 0.4], d=[0, 0], alpha=[0, 0], modified=True)
    assert derive_forward(robot).pose.entries[0][3].plain == "px = a₀ + a₁ c₁"


def test_the_arc_mates_pendant_angles_are_mapped_to_its_table():
    variables = derive_forward(load_robot("fanuc-arc-mate")).variables
    assert [variable.plain for variable in variables[1:3]] == ["θ₂ = q₂ − π / 2", "θ₃ = −q₂ − q₃"]


def test_beyond_nine_rows_a_sum_of_angles_is_not_taken_for_a_row():
    arm = symbolic_arm(standard(*[(0.1, 0, 0)] * 12))
    assert plain(written(arm.transform(0, 2)[0, 0])) == "c₁₊₂"
    assert plain(written(arm.transform(11, 12)[0, 0])) == "c₁₂"


def test_a_long_arm_is_abbreviated_and_still_right():
    robot = random_arm(5, rows=16)
    arm = symbolic_arm(robot)
    pose = pose_formula(arm, BASE, arm.tool_frame)
    assert max(len(list(names_in(definition.expression))) for definition in pose.program.definitions) <= 42
    assert len(pose.abbreviations) < 12 * 16
    assert np.allclose(numbers(pose, posture(robot)), robot.fk(posture(robot))[:3], rtol=0, atol=1e-12)
