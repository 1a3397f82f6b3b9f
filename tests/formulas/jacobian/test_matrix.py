from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import load_robot
from robokin_gui.formulas.arm import exact_arm
from robokin_gui.formulas.jacobian import derive_matrix
from robokin_gui.formulas.jacobian.matrix import matrix_formula
from robokin_gui.formulas.printing import plain
from tests.kinematics.jacobian.arms import PUMA, arm, by_differences, random_arm


def evaluated(formula, q):
    values = formula.program.evaluate(q)
    return np.array([[values[entry.name] for entry in row] for row in formula.entries])


def texts(formula):
    return [[plain(entry.expression) for entry in row] for row in formula.entries]


def test_two_links_read_as_in_the_books():
    robot = load_robot("planar-2r")
    assert texts(derive_matrix(robot))[:2] == [["−a₁ s₁ − a₂ s₁₂", "−a₂ s₁₂"], ["a₁ c₁ + a₂ c₁₂", "a₂ c₁₂"]]
    assert texts(derive_matrix(robot, "tool"))[:2] == [["a₁ s₂", "0"], ["a₂ + a₁ c₂", "a₂"]]


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 6, 7])
@pytest.mark.parametrize("seed", range(3))
def test_the_formulas_are_the_derivatives_of_the_pose(seed, count):
    robot = random_arm(seed, count)
    q = np.random.default_rng(seed).uniform(-2, 2, count)
    for frame in "base", "tool":
        assert evaluated(derive_matrix(robot, frame), q) == pytest.approx(by_differences(robot, q, frame), abs=1e-8)


def test_the_columns_are_by_the_joints_and_not_by_the_axes():
    robot = load_robot("fanuc-arc-mate")
    formula = derive_matrix(robot)
    assert evaluated(formula, robot.home) == pytest.approx(by_differences(robot, robot.home), abs=1e-8)
    # J2 leaves the forearm parallel to itself, so the tool moves as the elbow does.
    assert [row[1] for row in texts(formula)] == ["−a₂ c₁ s₂", "−a₂ s₁ s₂", "−a₂ c₂", "0", "0", "0"]


def test_an_arm_without_a_table_has_exact_formulas_too():
    robot = replace(arm([(a, alpha * 1.57 / (np.pi / 2), d) for a, alpha, d in PUMA]), dh=None)
    q = np.arange(6.0)
    assert evaluated(matrix_formula(exact_arm(robot), "base"), q) == pytest.approx(robot.jacobian(q), abs=1e-14)


def test_named_terms_grow_in_proportion_to_the_joints():
    robot = arm([(0.1, 90, 0.05)] * 24)
    formula = derive_matrix(robot)
    assert len(formula.abbreviations) < 10 * 24
    assert evaluated(formula, np.arange(24.0)) == pytest.approx(robot.jacobian(np.arange(24.0)))
