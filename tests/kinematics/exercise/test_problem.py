import numpy as np
import pytest

from robokin_gui import load_robot
from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.scene_file import Step
from robokin_gui.kinematics.exercise.checks import is_at_singularity, is_on_target
from robokin_gui.kinematics.exercise.problem import with_new_numbers
from robokin_gui.kinematics.exercise.question import Question
from robokin_gui.kinematics.transforms import translation


def posed(name, ask, target=None, **keys):
    robot = load_robot(name)
    return Step(robot, robot.home, target).posed(Question(ask, **keys))


@pytest.mark.parametrize(("name", "count"), [("planar-2r", 2), ("elbow-3r", 4), ("scara", 2), ("puma-560", 8)])
def test_new_numbers_have_the_arms_full_count_of_solutions(name, count):
    problem = posed(name, "solutions")
    random = np.random.default_rng(0)
    for _ in range(5):
        before, problem = problem, with_new_numbers(problem, random)
        assert len(problem.branches) == count
        assert not np.allclose(problem.target, before.target)
        assert not problem.robot.chain.excess(problem.q).any()
        assert not is_on_target(problem, problem.start)


def test_new_lengths_keep_the_kind_of_arm():
    problem = posed("puma-560", "table")
    old = problem.robot.dh
    new = with_new_numbers(problem, np.random.default_rng(0)).robot.dh
    assert np.array_equal(np.sign([new.a, new.d]), np.sign([old.a, old.d]))
    assert np.array_equal(np.isclose([new.a, new.d], [old.a, old.d]), np.equal([old.a, old.d], 0))


def test_a_singularity_counts_within_a_degree_and_by_its_name():
    wrist = posed("puma-560", "singularity", singularity="wrist")
    elbow = posed("puma-560", "singularity", singularity="elbow")
    for q5, expected in ((0, True), (0.9, True), (-0.9, True), (1.2, False), (30, False)):
        q = np.radians([10, -30, 20, 40, q5, 15])
        assert is_at_singularity(wrist, q) == expected
        assert not is_at_singularity(elbow, q)
    assert not is_at_singularity(wrist, wrist.start)
    assert abs(np.linalg.det(elbow.robot.jacobian(elbow.goal))) < 1e-12


@pytest.mark.parametrize(
    ("name", "ask", "keys", "reason"),
    [
        ("franka-panda", "solutions", {}, "more joints"),
        ("planar-2r", "solutions", {"target": translation(9)}, "out of reach"),
        ("planar-2r", "reach", {"target": translation(9)}, "out of reach"),
        ("planar-2r", "singularity", {"singularity": "wrist"}, "no wrist singularity"),
    ],
)
def test_a_question_with_no_answer_is_refused(name, ask, keys, reason):
    with pytest.raises(RobokinError, match=reason):
        posed(name, ask, **keys)
