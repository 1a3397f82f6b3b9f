from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.dh_derivation import in_convention
from robokin_gui.kinematics.method import why_not
from robokin_gui.kinematics.method.table import METHODS
from robokin_gui.kinematics.method.textbook_arm import fit
from robokin_gui.kinematics.method.worksheet import Worksheet
from tests.kinematics.method.added_methods import ADDED_METHODS, CYLINDRICAL_ARM, cylindrical, cylindrical_arm, puma
from tests.kinematics.method.arms import assert_exact, assert_same, edited, holds, postures, random_pose


@pytest.fixture(autouse=True)
def added_methods(monkeypatch):
    for name, method in ADDED_METHODS.items():
        monkeypatch.setitem(METHODS, name, method)


@pytest.fixture
def sheet():
    return Worksheet(cylindrical_arm(CYLINDRICAL_ARM.chain), np.array([0, 0.4, 0.3]), np.zeros(3))


def test_a_prismatic_joint_is_solved_and_filed_as_a_length():
    sheet = cylindrical(CYLINDRICAL_ARM.chain, np.array([-0.4, 0, 0.3]), np.zeros(3))
    assert sheet.solutions == pytest.approx(np.array([(np.pi / 2, 0.2, 0.4), (-np.pi / 2, 0.2, -0.4)]))
    assert [quantity.kind for quantity in sheet.steps[-1].quantities] == ["angle", "length", "length", "error"]


def test_a_cylindrical_arm_is_recognised_in_any_description():
    rng = np.random.default_rng(4)
    for _ in range(20):
        a, d = rng.uniform(-0.3, 0.3, (2, 3)) * rng.integers(2, size=(2, 3))
        table = replace(
            CYLINDRICAL_ARM.dh,
            a=a,
            d=d,
            alpha=CYLINDRICAL_ARM.dh.alpha + np.pi * rng.integers(2, size=3),
            theta=rng.uniform(-3, 3, 3),
            base=random_pose(rng),
            tool=random_pose(rng),
        )
        table = in_convention(table, modified=bool(rng.integers(2)))
        robot = rk.Robot.from_table(table, coupling=np.diag(rng.choice([-1, 1], 3)))
        q = rng.uniform(-8, 8, 3)  # strokes longer than 2π m must not be wrapped
        for target, count in (robot.fk(q), 1), (robot.fk(q)[:3, 3], 2):
            result = robot.ik(target, near=q, method="cylindrical")
            assert_exact(robot, result, target)
            assert len(result.branches) == count
            assert result.branches[0].q == pytest.approx(q)


@pytest.mark.parametrize(
    ("robot", "words"),
    [
        (edited("elbow-3r"), "axis 2 must be prismatic, and is revolute"),
        (edited("planar-2r"), "it is for RPP arms"),
        (rk.Robot.from_table(CYLINDRICAL_ARM.dh, coupling=np.diag([1, 2, 0.5])), "geared"),
        (rk.Robot.from_table(CYLINDRICAL_ARM.dh, coupling=[[1, 0, 0], [1, 1, 0], [0, 0, 1]]), "geared"),
    ],
)
def test_other_joints_are_refused(robot, words):
    assert words in why_not("cylindrical", robot.chain)


@pytest.mark.parametrize(("joints", "twists"), [("RPP", (0, -np.pi / 2)), ("RPP", (0,)), ("RPX", (0, -90))])
def test_a_malformed_kind_of_arm_is_an_error_and_no_misfit(joints, twists):
    with pytest.raises(ValueError, match=r"twists in degrees|R or P") as error:
        fit(CYLINDRICAL_ARM.chain, joints, twists_in_degrees=twists, to_tool_point=True)
    assert error.type is ValueError


def test_three_forks_give_the_eight_branches_of_the_puma():
    robot = rk.load_robot("puma-560")
    for q in np.random.default_rng(5).uniform(-3, 3, (5, 6)):
        solutions = puma(robot.chain, robot.fk(q), np.zeros(6)).solutions
        assert len(solutions) == 8
        assert holds(solutions, q)
        assert_same(solutions, postures(robot.ik(robot.fk(q))))


def test_paths_are_listed_with_the_first_fork_slowest(sheet):
    total = 0
    for weight in (1000, 100, 10, 1):
        total = total + weight * sheet.fork("+", "−")
        sheet.write("Add", number={"total": total})
    expected = [np.dot(signs, (1000, 100, 10, 1)) for signs in product((1, -1), repeat=4)]
    assert sheet.steps[-1].quantities[0].values.tolist() == expected
    sheet.end(total == 889, "This one ends.")
    assert sheet.steps[-1].failed.tolist() == [value == 889 for value in expected]
    assert np.flatnonzero(np.isnan(sheet.per_path(total))).tolist() == [7]


def test_a_fork_without_a_step_is_an_error(sheet):
    sheet.fork("+", "−")
    with pytest.raises(RuntimeError, match="needs a step"):
        sheet.fork("+", "−")


def test_a_misspelt_kind_is_an_error(sheet):
    with pytest.raises(TypeError, match="lenght"):
        sheet.write("A step", lenght={"x": 1})
    with pytest.raises(TypeError, match="lenght"):
        sheet.given(lenght={"x": 1})
