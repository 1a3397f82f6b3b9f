from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics import ik
from robokin_gui.kinematics.climb.inchworm import swap_grip
from robokin_gui.kinematics.transforms import pose, rot_x, rot_z, translation, wrap
from tests.formulas.inverse import checks
from tests.kinematics.method.arms import assert_exact, assert_same, disguised, edited, holds, postures

CASES = [
    ("planar-2r", "algebraic"),
    ("planar-2r", "geometric"),
    ("planar-3r", "algebraic"),
    ("planar-3r", "geometric"),
    ("elbow-3r", "algebraic"),
    ("elbow-3r", "geometric"),
    ("pipe-climber", "algebraic"),
]
PLANAR = ["algebraic", "geometric"]


def targets(name, robot, q):
    reached = robot.fk(q)
    return [reached, reached[:3, 3]] if name in ("planar-2r", "elbow-3r") else [reached]


def worked(robot, method, target, near):
    """The formulas' own solutions, which must be exact."""
    solutions = checks.solutions_of(checks.worked(robot, method, target, near)[1])
    checks.assert_reach(robot, solutions, target)
    return solutions


def working(robot, target, method="algebraic"):
    return checks.worked(robot, method, np.asarray(target, dtype=float), np.zeros(len(robot.home)))[1]


def shown(working, symbol):
    return [path.value(symbol) for path in working.paths]


@pytest.mark.parametrize(("name", "method"), CASES)
def test_agrees_with_the_complete_solver_on_edited_arms(name, method):
    rng = np.random.default_rng(1)
    for robot in [rk.load_robot(name)] * 3 + [disguised(name, rng) for _ in range(4)]:
        q = rng.uniform(-np.pi, np.pi, len(robot.home))
        for target in targets(name, robot, q):
            result = robot.ik(target, method=method)
            assert_exact(robot, result, target)
            assert holds(postures(result), q)
            assert_same(postures(result), postures(robot.ik(target)))


@pytest.mark.parametrize(("name", "method"), CASES)
def test_every_pose_of_right_angles_is_solved_from_itself(name, method):
    """These hold the stretched and the folded arm, and the point on the base axis."""
    count = len(rk.load_robot(name).home)
    equal_links = edited(name, a=np.where(rk.load_robot(name).dh.a == 0, 0, 0.3))
    corners = np.radians(list(product([0, 90, 180, -90], repeat=count)))[:: 7 if count == 5 else 1]
    for robot, q in product([rk.load_robot(name), equal_links], corners):
        for target in targets(name, robot, q):
            assert holds(worked(robot, method, target, q), q), np.degrees(q)


@pytest.mark.parametrize(("name", "method"), CASES)
@pytest.mark.parametrize("nudge", [1e-12, 1e-10, 1e-8, 1e-6])
def test_poses_beside_a_singularity_are_still_solved(name, method, nudge):
    rng = np.random.default_rng(2)
    robot = edited(name, a=np.where(rk.load_robot(name).dh.a == 0, 0, 0.3))
    for _ in range(15):
        q = rng.integers(4, size=len(robot.home)) * np.pi / 2 + nudge * rng.normal(size=len(robot.home))
        for target in targets(name, robot, q):
            assert len(worked(robot, method, target, 0 * q)), np.degrees(q)


@pytest.mark.parametrize(("name", "method"), CASES)
def test_solves_without_the_complete_solver(name, method, monkeypatch):
    monkeypatch.delattr(ik, "solve")
    robot = rk.load_robot(name)
    assert robot.ik(robot.fk(robot.home), near=robot.home, method=method).branches[0].q == pytest.approx(robot.home)


def test_the_elbow_arms_four_branches():
    expected = [
        (33.690, -6.858, 103.862),
        (33.690, 76.331, -103.862),
        (-146.310, 103.669, 103.862),
        (-146.310, -173.142, -103.862),
    ]
    found = working(rk.load_robot("elbow-3r"), [0.3, 0.2, 0.25])
    assert np.degrees(found.solutions) == pytest.approx(np.array(expected), abs=6e-4)
    assert shown(found, "r") == pytest.approx(0.13**0.5 * np.array([1, 1, -1, -1]))
    assert shown(found, "c_3") == pytest.approx([(0.1925 - 0.25) / 0.24] * 4)


def test_the_climbers_joints_are_the_papers_angles_and_its_thetas_are_the_tables():
    robot = rk.load_robot("pipe-climber")
    expected = [(20, 30, 100, 40, -15), (20, 130, -100, 140, -15), (-160, -130, 100, -140, 165)]
    expected.append((-160, -30, -100, -40, 165))
    found = working(robot, robot.fk(np.radians(expected[0])))
    assert np.degrees(wrap(found.solutions)) == pytest.approx(np.array(expected))
    assert np.degrees(wrap(shown(found, "θ_2"))) == pytest.approx([-60, 40, 140, -120])


def test_the_climber_is_still_solved_after_it_swaps_grip():
    robot = rk.load_robot("pipe-climber")
    swapped, q = swap_grip(robot, robot.home)
    target = swapped.fk(q + 0.2)
    assert_same(postures(swapped.ik(target, method="algebraic")), postures(swapped.ik(target)))
    assert swapped.ik(target, near=q, method="algebraic").branches[0].q == pytest.approx(q + 0.2)


def test_the_triangle_with_sides_three_four_and_five():
    found = working(rk.load_robot("planar-2r"), [0, 0.5, 0], "geometric")
    psi = np.arctan2(3, 4)
    assert (shown(found, "β")[0], shown(found, "ψ")[0]) == pytest.approx((np.pi / 2, psi))
    assert shown(found, "θ_2") == pytest.approx([np.pi / 2, -np.pi / 2])
    assert shown(found, "θ_1") == pytest.approx([np.pi / 2 - psi, np.pi / 2 + psi])


@pytest.mark.parametrize("method", PLANAR)
def test_rounding_at_full_stretch_leaves_one_branch(method):
    result = edited("planar-2r", a=[0.7, 0.1]).ik([0.8, 0, 0], method=method)
    assert_same(postures(result), [[0, 0]], 1e-12)


@pytest.mark.parametrize("method", PLANAR)
def test_a_last_link_of_no_length_is_no_obstacle(method):
    robot, q = edited("planar-3r", a=[0.4, 0.3, 0]), np.array([0.3, 1, -2])
    assert holds(postures(robot.ik(robot.fk(q), method=method)), q)


def test_on_the_base_axis_the_waist_stays_where_it_is():
    robot = rk.load_robot("elbow-3r")
    result = robot.ik([0, 0, 0.5], near=[0.7, 0, 0], method="algebraic")
    assert_same(postures(result), [[0.7, np.arctan2(4, 3), np.pi / 2], [0.7, np.arctan2(4, -3), -np.pi / 2]])
    assert all(branch.family for branch in result.branches)


@pytest.mark.parametrize(
    ("name", "target", "title", "words"),
    [
        ("planar-2r", [0.8, 0, 0], "Square and add", "too far"),
        ("planar-2r", [0, 0, 0], "Square and add", "too near"),
        ("planar-2r", [0.5, 0, 0.1], "Given", "off the arm's plane"),
        ("planar-2r", translation(0.5) @ rot_z(3), "Check", "misses the pose"),
        ("planar-3r", translation(0.5) @ rot_x(np.pi), "The hand's direction", "tilted"),
        ("elbow-3r", [0.5, 0.5, 0.5], "Square and add", "too far"),
        ("elbow-3r", [0, 0, 0.05], "Square and add", "too near"),
        ("pipe-climber", translation(0.3, 0, 0.2) @ rot_x(-np.pi / 2), "The approach", "orientation"),
        ("pipe-climber", translation(2, 0, 0), "Square and add", "too far"),
        ("puma-560", translation(0.1, 0, 1), "The waist", "imaginary"),
    ],
)
def test_the_step_that_fails_is_known(name, target, title, words):
    robot = rk.load_robot(name)
    form, found = checks.worked(robot, "algebraic", np.asarray(target, dtype=float), robot.home)
    assert all(form.steps[path.failed_step].title.startswith(title) for path in found.paths)
    assert words in found.failure
    result = rk.load_robot(name).ik(target, method="algebraic")
    assert not result.branches
    assert result.reason
    assert np.isfinite(result.nearest).all()


def test_a_shoulder_offset_can_end_one_fork_and_spare_the_other():
    robot = edited("elbow-3r", a=[0.2, 0.4, 0.3])
    assert list(np.isnan(working(robot, [0.7, 0, 0]).solutions[:, 0])) == [False, False, True, True]


def test_geared_joints_are_solved():
    robot = rk.Robot.from_table(rk.load_robot("elbow-3r").dh, coupling=[[2, 0, 0], [0, 0.5, 0], [0, -0.5, 1]])
    position = robot.fk([0.3, 1, 2])[:3, 3]
    assert_same(postures(robot.ik(position, method="algebraic")), postures(robot.ik(position)))


@pytest.mark.parametrize(("name", "method"), CASES)
def test_a_target_absurdly_far_away_is_a_result(name, method):
    assert not rk.load_robot(name).ik(pose(position=[1e150, 0, 0]), method=method).branches


def test_the_name_of_an_arm_plays_no_part():
    robot = replace(rk.load_robot("elbow-3r"), name="planar-3r")
    assert len(robot.ik([0.3, 0.2, 0.25], method="algebraic").branches) == 4


@pytest.mark.parametrize("name", ["puma-560", "ur5e"])
def test_an_arm_that_rounds_pi_has_the_solvers_branches_at_a_singularity(name):
    robot = edited(name, alpha=rk.load_robot(name).dh.alpha.round(9))
    target = robot.fk(np.radians([0, -90, 0, 90, 0, 90]))
    assert_same(postures(robot.ik(target, method="algebraic")), postures(robot.ik(target)))


def test_a_free_waist_is_moved_if_the_wrist_cannot_make_up_for_it():
    twists = np.radians([90, 0, -90, 30, -30, 0])  # this wrist bends by 60° at most
    robot = rk.Robot.from_dh(a=[0, 0.4, 0, 0, 0, 0], d=[0, 0, 0, 0.4, 0, 0], alpha=twists)
    target = robot.fk(np.radians([0, 30, 30, 0, 180, 0]))  # with the wrist centre on axis 1
    assert np.abs(target[:2, 3]).max() < 1e-12
    for waist in np.radians(range(0, 360, 45)):
        near = [waist, 0, 0, 0, 0, 0]
        assert len(robot.ik(target, near, "algebraic").branches) == len(robot.ik(target, near).branches) > 0
