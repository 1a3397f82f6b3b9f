"""Names, order and whole turns."""

from itertools import product

import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.kinematics.configuration import configuration_ids
from robokin_gui.kinematics.ik.turns import MAX_VARIANTS, any_within_limits
from tests.kinematics.ik.arms import skew

EIGHT = {" · ".join(words) for words in product(("front", "back"), ("up", "down"), ("no flip", "flip"))}


@pytest.mark.parametrize("name", ["puma-560", "ur5e"])
def test_eight_branches_have_the_eight_names(name):
    robot = load_robot(name)
    branches = robot.ik(robot.fk(robot.home), robot.home).branches
    assert {branch.label for branch in branches} == EIGHT
    assert branches[0].label == "front · up · no flip"
    assert len(set(configuration_ids(robot.chain, np.array([branch.q for branch in branches])))) == 8

    elbow_height = {branch.label: robot.chain.frames(branch.q)[3, 2, 3] for branch in branches}
    for label in (label for label in EIGHT if "up" in label):
        assert elbow_height[label] > elbow_height[label.replace("up", "down")]


def test_a_planar_elbow_is_up_when_it_is_above_the_line_to_the_tool():
    branches = load_robot("planar-2r").ik([0.5, 0, 0]).branches
    assert {branch.label: branch.q[0] > 0 for branch in branches} == {"elbow up": True, "elbow down": False}


def test_a_skew_arm_only_numbers_its_branches():
    robot = skew(np.random.default_rng(1))
    labels = [branch.label for branch in robot.ik(robot.fk(np.ones(6))).branches]
    assert sorted(labels) == [f"branch {number + 1}" for number in range(len(labels))]


@pytest.mark.parametrize("name", ["fanuc-arc-mate", "ur5e", "fanuc-crx-10ia", "stanford", "franka-panda"])
def test_names_stay_with_their_branches_during_a_drag(name):
    robot = load_robot(name)
    target, before = robot.fk(robot.home), {}
    for _ in range(12):
        target[:3, 3] += 0.002
        now = {branch.label: branch.q for branch in robot.ik(target, robot.home).branches}
        # Branches come and go in pairs at the edge of their reach, and only then may a name.
        for label, q in before.items() if len(now) == len(before) else ():
            assert np.abs(robot.chain.difference(now[label], q)).max() < 0.2
        before = now


def test_branches_are_sorted_and_take_the_turn_nearest_to_near():
    robot = load_robot("ur5e")
    near = robot.home + np.radians([-360, 360, 0, 360, 0, 0])
    branches = robot.ik(robot.fk(robot.home), near).branches
    assert branches[0].q == pytest.approx(near)
    distances = [np.linalg.norm(branch.q - near) for branch in branches]
    assert distances == sorted(distances)
    for branch, distance in zip(branches, distances, strict=True):
        assert np.linalg.norm(branch.turns - near, axis=1).min() == pytest.approx(distance, abs=1e-9)
        assert np.allclose(robot.fk(branch.turns), robot.fk(robot.home))


def test_a_branch_outside_the_limits_is_kept_and_is_least_far_past_them():
    robot = Robot.from_dh([1], [0], [0], limits=np.radians([[-170, -100]]))
    (branch,) = robot.ik(robot.fk(np.radians([175])), near=[-2]).branches
    assert (branch.within_limits, branch.turns.shape) == (False, (0, 1))
    assert np.degrees(branch.q) == pytest.approx([-185])


@pytest.mark.parametrize(("limit", "count"), [(np.inf, 1), (1e16, 1), (3 * np.pi, 3**6), (100, None)])
def test_the_count_of_variants_is_bounded(limit, count):
    robot = Robot.from_table(load_robot("puma-560").dh, [(-limit, limit)] * 6)
    branch = robot.ik(robot.fk(np.full(6, 0.5)), np.full(6, 0.5)).branches[0]
    assert len(branch.turns) == count if count else MAX_VARIANTS / 2 < len(branch.turns) <= MAX_VARIANTS
    assert (branch.turns == branch.q).all(axis=1).any()


def test_any_within_limits_turns_angles_but_not_slides_or_padding():
    chain = Robot.from_dh([1, 0], [0, 0], [0, 0], joints="RP", limits=[(-4, -3), (0, 1)]).chain
    q = np.array([(3, 0.5), (2, 0.5), (3, 0.5 + 2 * np.pi), (np.nan, np.nan)])
    assert any_within_limits(chain, q).tolist() == [True, False, False, False]


def test_a_near_of_very_many_turns_costs_no_precision():
    robot = skew(np.random.default_rng(1))
    target = robot.fk(np.ones(6))
    assert np.abs(robot.fk(robot.ik(target, near=np.full(6, 1e15)).branches[0].q) - target).max() < 1e-9


@pytest.mark.parametrize("name", ["puma-560", "fanuc-arc-mate", "franka-panda"])
def test_the_posture_that_is_near_comes_first_even_past_its_limits(name):
    robot = load_robot(name)
    for q in np.random.default_rng(0).uniform(-5, 5, (20, len(robot.home))):
        first = robot.ik(robot.fk(q), near=q).branches[0]
        assert robot.chain.difference(first.q, q) == pytest.approx(0, abs=1e-8)
        assert first.within_limits or first.q == pytest.approx(q)


def test_a_wrist_with_a_hand_has_a_front_and_a_back():
    wrist = Robot.from_dh(a=[0, 0, 0], d=[0.2, 0, 0.1], alpha=np.radians([-90, 90, 0]))
    assert [branch.label for branch in wrist.ik(wrist.fk([0.3, 0.8, -0.5])).branches] == ["front", "back"]


def test_a_bare_wrist_flips_and_has_no_shoulder():
    wrist = Robot.from_dh(a=[0, 0, 0], d=[0.2, 0, 0], alpha=np.radians([-90, 90, 0]))
    branches = wrist.ik(wrist.fk([0.3, 0.8, -0.5])).branches
    assert {branch.label: np.sign(branch.q[1]) for branch in branches} == {"no flip": 1, "flip": -1}
    assert [branch.label for branch in wrist.ik(wrist.fk([0.3, 0, -0.5])).branches] == ["aligned"]
