"""The leaves of the fork tree must be the rows of the branch table, whatever kind of target the window has."""

from dataclasses import replace

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formulas.program import ANGLE
from robokin_gui.kinematics.ik.result import Tolerance
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.method.closed_form import closed_form_work, deriving
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.target.digits import Digits
from tests.formulas.inverse.arms import random_arm, random_posture
from tests.kinematics.ik.people import typed
from tests.kinematics.method.arms import edited


def work_at(state, method="algebraic"):
    deriving(method)(state.robot)
    return closed_form_work(Snapshot(state, Display(method=MethodSettings(method)), state.q))


def assert_leaves_are_rows(state):
    work = work_at(state)
    assert {leaf.row for leaf in work.leaves if leaf.is_solution} == set(state.solution.rows)
    assert state.solution.active in (None, work.leaves[work.active].row)
    return work


def test_it_waits_for_its_formulas():
    state = commands.start(edited("planar-2r", a=[0.123, 0.456]))
    assert closed_form_work(Snapshot(state, Display(method=MethodSettings("algebraic")), state.q)) is None
    assert len(work_at(state).leaves) == 2


def test_a_pitch_has_four_branches_though_a_pose_has_two():
    work = assert_leaves_are_rows(commands.start(rk.load_robot("desk-arm-4")))
    assert work.has_two_poses
    assert len({leaf.row for leaf in work.leaves}) == 4


def test_behind_a_shoulder_offset_the_pitch_is_too_far_and_not_out_of_plane():
    robot = edited("desk-arm-4", a=[0.05, 0.15, 0.13, 0.07])
    work = assert_leaves_are_rows(commands.start(robot, np.radians([20, 10, -20, 0])))
    assert ["too far" in leaf.path.failure for leaf in work.leaves] == [False, False, True, True]


@pytest.mark.parametrize("kind", ["planar RRR", "SCARA RRPR", "elbow", "desk 4", "desk 5", "PUMA", "UR"])
def test_typed_targets(kind):
    rng = np.random.default_rng(3)
    robot = random_arm(kind, rng)
    q = random_posture(robot, rng)
    state = commands.start(robot, q)
    assert_leaves_are_rows(state)
    target, rounding = typed(robot.fk(q), False, 4)
    state = commands.set_target(state, target, Digits.of(Tolerance(*rounding)))
    assert state.solution.rows
    assert_leaves_are_rows(state)


@pytest.mark.parametrize(
    ("name", "degrees"),
    [
        ("puma-560", [10, 20, -60, 30, 0, 40]),
        ("ur5e", [10, -60, 80, 30, 0, 40]),
        ("elbow-3r", [25, np.degrees(np.arctan2(4, 3)), 90]),
        ("pipe-climber", [20, 30, -60, 30, 0]),
        ("planar-2r", [30, 0]),
    ],
)
def test_singular_targets(name, degrees):
    work = assert_leaves_are_rows(commands.start(rk.load_robot(name), np.radians(degrees)))
    assert work.leaves[work.active].path.cases


@pytest.mark.parametrize("name", ["puma-560", "ur5e", "desk-arm-5"])
def test_an_arm_whose_description_rounds_pi(name):
    exact = rk.load_robot(name)
    rounded = edited(name, alpha=exact.dh.alpha.round(2))
    for robot in rounded, replace(rounded, dh=None):
        assert_leaves_are_rows(commands.start(robot, exact.home))


def test_an_angle_has_the_whole_turns_of_its_joint():
    work = work_at(commands.start(rk.load_robot("ur5e"), np.radians([300, -70, 85, -115, -75, 0])))
    assert np.degrees(work.leaves[work.active].value("θ_1", ANGLE)) == pytest.approx(300)


def test_members_of_two_continua_get_columns_of_their_own_where_they_differ():
    state = commands.start(rk.load_robot("ur5e"), np.radians([20, -60, 80, 30, 0, 40]))
    work = assert_leaves_are_rows(state)
    index = next(at for at, step in enumerate(work.form.steps) if step.title.startswith("The hand's direction"))
    count = work.column_count(index)
    for shown, group in zip(work.paths(count), work.groups(count), strict=True):
        sums = np.array([work.leaves[leaf].q[1:4].sum() for leaf in group])
        assert np.cos(sums - shown.value("θ_234", ANGLE)) == pytest.approx(1)
