from dataclasses import replace

import numpy as np
import pytest
import sympy

from robokin_gui import Robot, load_robot
from robokin_gui.formulas.jacobian import derive_determinant
from robokin_gui.formulas.jacobian.polynomials import TrigonometricRing
from robokin_gui.kinematics.dh_derivation import in_convention
from robokin_gui.kinematics.transforms import from_rotation_vector, pose
from tests.kinematics.jacobian import arms
from tests.kinematics.jacobian.arms import arm, by_differences, random_arm

THREE_PARTS = ["shoulder", "elbow", "wrist"]


def replace_tool(robot, position):
    return Robot.from_table(replace(robot.dh, tool=pose(position=position)))


def kinds(formula):
    return [factor.kind for factor in formula.factors]


# Each of these determinants was checked against the Robotics Toolbox.
@pytest.mark.parametrize(
    ("robot", "text", "names"),
    [
        (arm(arms.ELBOW), "−a₂ a₃ s₃ (a₂ c₂ + a₃ c₂₃)", ["shoulder", "elbow"]),
        (arm(arms.SCARA, joints="RRP"), "−a₁ a₂ s₂", ["elbow"]),
        (arm(arms.STANFORD, joints="RRPRRR"), "d₃² s₂ s₅", ["shoulder", "extension", "wrist"]),
        (arm(arms.PUMA), "a₂ s₅ (a₂ c₂ + a₃ c₂₃ − d₄ s₂₃) (a₃ s₃ + d₄ c₃)", THREE_PARTS),
        (arm(arms.UR), "a₂ a₃ s₃ s₅ (a₂ c₂ + a₃ c₂₃ + d₅ s₂₃₄)", THREE_PARTS),
    ],
)
def test_the_textbook_determinants(robot, text, names):
    formula = derive_determinant(robot)
    assert formula.product.plain == f"det = {text}"
    assert kinds(formula) == names
    assert all(factor.vanishes and factor.is_singularity for factor in formula.factors)


def test_the_pumas_value():
    values = derive_determinant(load_robot("puma-560")).program.evaluate(np.pi * np.array([0, 1 / 4, 1, 0, 1 / 4, 0]))
    assert values["det"] == pytest.approx(-0.0786172, abs=1e-7)


def test_the_cuspidal_arm_has_a_factor_that_never_vanishes_and_no_named_one():
    formula = derive_determinant(arm(arms.CUSPIDAL))
    assert [(factor.title, factor.vanishes) for factor in formula.factors] == [("Factor 1", True), ("Factor 2", False)]
    q = np.random.default_rng(0).uniform(-3, 3, (3, 20))
    (_, c2, c3), s3 = np.cos(q), np.sin(q[2])
    expected = 1.5 * (2 + 1.5 * c3) * (s3 + c2 * (2 * s3 - c3))
    assert formula.program.evaluate_arrays(q)["det"] == pytest.approx(expected)
    assert formula.factors[1].at(q.T) == pytest.approx(2 + 1.5 * c3)


@pytest.mark.parametrize("rows", [arms.PUMA, arms.UR])
def test_the_names_do_not_depend_on_the_description(rows):
    table = replace(arm(rows, theta=np.radians([0, -90, 90, 0, 180, 0])).dh, base=pose(from_rotation_vector([1, 2, 3])))
    rounded = replace(table, alpha=table.alpha.round(2))
    for robot in (
        Robot.from_table(in_convention(table, modified=True)),
        replace(Robot.from_table(replace(table, alpha=-table.alpha)), dh=None),
        Robot.from_table(rounded),
        replace(Robot.from_table(rounded), dh=None),
    ):
        assert kinds(derive_determinant(robot)) == THREE_PARTS


@pytest.mark.parametrize(
    ("robot", "position_only", "meanings"),
    [
        (load_robot("planar-3r"), False, [("elbow", True)]),
        (load_robot("desk-arm-4"), False, [("shoulder", False), ("elbow", True)]),  # the waist still turns the tool
        (load_robot("desk-arm-5"), False, [("shoulder", False), ("elbow", True)]),
        (replace_tool(load_robot("desk-arm-5"), (0.02, 0.01, 0)), False, [("shoulder", False), ("elbow", True)]),
        (load_robot("kuka-iiwa-14"), False, [("other", False), ("elbow", True), ("other", False)]),
        (load_robot("fanuc-arc-mate"), False, [("other", True)]),
        (load_robot("puma-560"), True, [("shoulder", True), ("elbow", True)]),
        (arm(arms.WRIST), False, [("wrist", True)]),
    ],
)
def test_what_the_factors_of_other_arms_mean(robot, position_only, meanings):
    formula = derive_determinant(robot, position_only)
    assert [(factor.kind, factor.is_singularity) for factor in formula.factors] == meanings


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 6, 7])
@pytest.mark.parametrize("seed", range(3))
def test_the_product_is_the_determinant_by_finite_differences(seed, count):
    robot = random_arm(seed, count)
    formula = derive_determinant(robot)
    block = formula.block
    q = np.random.default_rng(seed).uniform(-2, 2, count)
    expected = np.linalg.det(block.selection(robot.chain.frames(q)) @ by_differences(robot, q)[:, block.joints])
    assert len(block.rows) == robot.chain.pose_dof
    assert block.determinant(robot.chain, q) == pytest.approx(expected, rel=1e-5)
    assert formula.program.evaluate(q)["det"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("joint", [0, 1, 2, 4, 5, 6])
def test_a_seven_joint_arm_may_lock_any_joint_but_its_elbow(joint):
    robot = load_robot("kuka-iiwa-14")
    formula = derive_determinant(robot, locked_joint=joint)
    assert formula.block.lockable == (0, 1, 2, 4, 5, 6)  # only the elbow changes the wrist's distance from the shoulder
    q = np.linspace(0.3, 1.3, 7)
    expected = np.linalg.det(np.delete(by_differences(robot, q), joint, axis=1))
    assert formula.program.evaluate(q)["det"] == pytest.approx(expected, rel=1e-5)


def test_the_solver_locks_what_the_chosen_joint_leaves_over():
    robot = arm([(1, 0, 0)] * 5)
    assert derive_determinant(robot, locked_joint=0).block.locked == (0, 4)
    assert derive_determinant(robot, locked_joint=9).block.locked == (3, 4)


def test_a_general_arm_is_given_up_with_a_sentence():
    formula = derive_determinant(arm([(0.1 * row, 20 + 10 * row, 0.3) for row in range(1, 7)]))
    assert formula.product is None
    assert "too long" in formula.refusal


def test_a_wrist_has_no_determinant_of_position():
    assert "no determinant" in derive_determinant(arm([(0, -90, 0), (0, 90, 0), (0, 0, 0)]), True).refusal


a, b, c, s, x, y = sympy.symbols("a b c s x y")


@pytest.mark.parametrize(
    "factors",
    [[s, a + s], [s, s], [1 + c, a + s * x], [1 - c, b + c], [a + b * c] * 2, [c, a * s + b * c, a * x + c * y]],
)
def test_factors_that_the_identity_hides_are_found(factors):
    ring = TrigonometricRing([a, b], [(c, s), (x, y)])
    product = ring(1)
    for factor in factors:
        product = ring.dot([product], [ring(factor)])
    constant, found = ring.factors(3 * product)
    found = [factor.as_expr() for factor in found.elements()]
    assert len(found) == len(factors)
    assert all(factor in found or -factor in found for factor in factors)
    assert sympy.expand(constant * sympy.Mul(*found) - 3 * sympy.Mul(*factors)) == 0


def test_gear_ratios_that_give_equal_factors_both_count():
    table = arm([(0, 0, 0), (0, 90, 0), (0, 180, 0), (0, 0, 0)], joints="PPPP").dh
    robot = Robot.from_table(table, coupling=np.array([[1, 0], [0.5, 0], [0, 1], [0, -0.5]]), joint_axes=[0, 2])
    determinant = derive_determinant(robot).program.evaluate(np.zeros(2))["det"]
    assert abs(determinant) == pytest.approx(1.5 * 1.5)  # two telescopes at a right angle


def test_a_slight_freedom_of_a_rounded_arm_keeps_its_row():
    coupling = np.vstack([np.eye(4), [0, -0.5, 0, 0]])
    robot = Robot.from_table(random_arm(70, 5).dh, coupling=coupling, joint_axes=range(4))
    assert robot.chain.deviation
    formula = derive_determinant(robot)
    block = formula.block
    q = np.arange(1.0, 5)
    expected = np.linalg.det(block.selection(robot.chain.frames(q)) @ by_differences(robot, q))
    assert len(block.rows) == 4
    assert block.determinant(robot.chain, q) == pytest.approx(expected, rel=1e-5)
