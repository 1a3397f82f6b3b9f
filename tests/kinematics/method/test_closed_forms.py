from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics import ik
from robokin_gui.kinematics.climb.inchworm import swap_grip
from robokin_gui.kinematics.method import algebraic, geometric
from robokin_gui.kinematics.transforms import pose, rot_x, rot_z, translation
from tests.kinematics.method.arms import assert_exact, assert_same, disguised, edited, holds, postures

CASES = [
    ("planar-2r", "algebraic"),
    ("planar-2r", "geometric"),
    ("planar-3r", "algebraic"),
    ("planar-3r", "geometric"),
    ("elbow-3r", "algebraic"),
    ("pipe-climber", "algebraic"),
]
PLANAR = ["algebraic", "geometric"]


def targets(name, robot, q):
    reached = robot.fk(q)
    return [reached, reached[:3, 3]] if name in ("planar-2r", "elbow-3r") else [reached]


def worked(robot, method, target, near):
    """The worksheet's own solutions, which must be exact."""
    solutions = {"algebraic": algebraic, "geometric": geometric}[method].work(robot.chain, target, near).solutions
    solutions = solutions[~np.isnan(solutions[:, 0])]
    reached = robot.fk(solutions)
    assert np.abs((reached if target.ndim == 2 else reached[:, :3, 3]) - target).max(initial=0) < 1e-9
    return solutions


def shown(sheet, symbol):
    """(paths,) the values that the sheet first shows beside a symbol."""
    return next(each.values for step in sheet.steps for each in step.quantities if each.symbol == symbol)


def failing_steps(name, target):
    robot = rk.load_robot(name)
    sheet = algebraic.work(robot.chain, np.asarray(target, dtype=float), robot.home)
    return [step for step in sheet.steps if step.failed.any()]


@pytest.mark.parametrize(("name", "method"), CASES)
def test_agrees_with_the_complete_solver_on_edited_arms(name, method):
    rng = np.random.default_rng(1)
    for robot in [rk.load_robot(name)] * 5 + [disguised(name, rng) for _ in range(20)]:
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
    sheet = algebraic.work(rk.load_robot("elbow-3r").chain, np.array([0.3, 0.2, 0.25]), np.zeros(3))
    assert np.degrees(sheet.solutions) == pytest.approx(np.array(expected), abs=6e-4)
    assert shown(sheet, "r") == pytest.approx([0.13**0.5, -(0.13**0.5)])
    assert shown(sheet, "c_3") == pytest.approx([(0.1925 - 0.25) / 0.24] * 2)
    assert [step.fork for step in sheet.steps if step.fork] == [("as it is", "+ 180°"), ("+", "−")]


def test_the_climbers_four_branches_in_the_papers_angles():
    robot = rk.load_robot("pipe-climber")
    expected = [(20, 30, 100, 40, -15), (20, 130, -100, 140, -15), (-160, -130, 100, -140, 165)]
    expected.append((-160, -30, -100, -40, 165))
    sheet = algebraic.work(robot.chain, robot.fk(np.radians(expected[0])), np.zeros(5))
    assert np.degrees(sheet.solutions) == pytest.approx(np.array(expected))
    assert np.degrees(shown(sheet, "θ_2")) == pytest.approx([30, 130, -130, -30])
    assert np.degrees(shown(sheet, "θ_4")) == pytest.approx([40, 140, -140, -40])


def test_the_climber_is_still_solved_after_it_swaps_grip():
    robot = rk.load_robot("pipe-climber")
    swapped, q = swap_grip(robot, robot.home)
    target = swapped.fk(q + 0.2)
    assert_same(postures(swapped.ik(target, method="algebraic")), postures(swapped.ik(target)))
    assert swapped.ik(target, near=q, method="algebraic").branches[0].q == pytest.approx(q + 0.2)


def test_the_triangle_with_sides_three_four_and_five():
    sheet = geometric.work(rk.load_robot("planar-2r").chain, np.array([0, 0.5, 0]), np.zeros(2))
    psi = np.arctan2(3, 4)
    assert (shown(sheet, "β")[0], shown(sheet, "ψ")[0]) == pytest.approx((np.pi / 2, psi))
    assert shown(sheet, "θ_2") == pytest.approx([np.pi / 2, -np.pi / 2])
    assert shown(sheet, "θ_1") == pytest.approx([np.pi / 2 - psi, np.pi / 2 + psi])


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
    ("name", "target", "symbol", "words"),
    [
        ("planar-2r", [0.8, 0, 0], "c_2", "too far"),
        ("planar-2r", [0, 0, 0], "c_2", "too near"),
        ("planar-2r", [0.5, 0, 0.1], "l_1", "off the arm's plane"),
        ("planar-2r", translation(0.5) @ rot_z(3), "q_1", "misses the pose"),
        ("planar-3r", translation(0.5) @ rot_x(np.pi), "l_1", "tilted"),
        ("elbow-3r", [0.5, 0.5, 0.5], "c_3", "too far"),
        ("elbow-3r", [0, 0, 0.05], "c_3", "too near"),
        ("pipe-climber", translation(0.3, 0, 0.2) @ rot_x(-np.pi / 2), "n", "orientation"),
        ("pipe-climber", translation(2, 0, 0), "c_3", "too far"),
    ],
)
def test_the_step_that_fails_is_known(name, target, symbol, words):
    (step,) = failing_steps(name, target)
    assert step.quantities[0].symbol == symbol
    assert step.failed.all()
    assert words in step.remark
    result = rk.load_robot(name).ik(target, method="algebraic")
    assert not result.branches
    assert result.reason
    assert np.isfinite(result.nearest).all()


def test_a_shoulder_offset_can_end_one_fork_and_spare_the_other():
    robot = edited("elbow-3r", a=[0.2, 0.4, 0.3])
    sheet = algebraic.work(robot.chain, np.array([0.7, 0, 0]), np.zeros(3))
    assert [list(step.failed) for step in sheet.steps if step.failed.any()] == [[False, True]]
    assert list(np.isnan(sheet.solutions[:, 0])) == [False, False, True, True]


def test_inside_a_lateral_offset_the_root_is_imaginary():
    sheet = algebraic.work(edited("elbow-3r", d=[0, 0.2, 0]).chain, np.array([0.1, 0, 0.3]), np.zeros(3))
    assert "imaginary" in sheet.failure


@pytest.mark.parametrize(("name", "method"), CASES)
def test_a_target_absurdly_far_away_is_a_result(name, method):
    assert not rk.load_robot(name).ik(pose(position=[1e150, 0, 0]), method=method).branches


def test_the_name_of_an_arm_plays_no_part():
    robot = replace(rk.load_robot("elbow-3r"), name="planar-3r")
    assert len(robot.ik([0.3, 0.2, 0.25], method="algebraic").branches) == 4
