from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from robokin_gui.kinematics.climb.clearance import contact_in, path_is_clear
from robokin_gui.kinematics.climb.grips import attempt_grip, grips_in_reach, turned_into_plane
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import MAIN, NEIGHBOUR, Grip, Pipework
from robokin_gui.session.climb.words import describe_refusal
from robokin_gui.session.units import Units
from tests.kinematics.climb.climbers import (
    ON_THE_PIPE,
    PAPER_POSE,
    PRESET,
    assert_holds,
    depth_outside,
    least_gap,
    with_lengths,
)

WORM = Inchworm.of(PRESET)
PIPES = Pipework.scaled_to(WORM)


def at(x, around=0.0):
    """The grip on the main pipe at x metres from the origin."""
    return Grip(MAIN, PIPES.start.along + x, np.radians(around))


def attempt(grip, worm=WORM):
    return attempt_grip(worm, PIPES, grip, PAPER_POSE)


def test_the_pipes_are_the_same_from_either_gripper_and_grow_with_the_arm():
    worm = Inchworm.of(with_lengths(0.15, 0.45, 0.3, 0.25))
    assert Pipework.scaled_to(worm.swapped(PAPER_POSE)) == Pipework.scaled_to(worm)
    double = Pipework.scaled_to(Inchworm.of(with_lengths(0.4, 0.7, 0.7, 0.4)))
    assert_allclose(double.capsules[0], 2 * PIPES.capsules[0], atol=1e-12)
    assert double.radius == pytest.approx(0.1)


def test_the_pipe_radius_can_be_chosen():
    robot = replace(PRESET, look=replace(PRESET.look, pipe_radius=0.08))
    pipework = Pipework.scaled_to(Inchworm.of(robot))
    assert pipework.radius == 0.08
    assert_holds(pipework, robot.fk(ON_THE_PIPE))


def test_a_grip_pose_has_the_pipes_axis_a_radius_ahead_everywhere():
    random = np.random.default_rng(0)
    for pipe in (MAIN, NEIGHBOUR):
        for along in np.linspace(0.1, PIPES.pipes[pipe].length - 0.1, 30):
            if abs(along - PIPES.flange_along) > 0.08:
                grip = Grip(pipe, along, random.uniform(-3, 3))
                assert_holds(PIPES, PIPES.grip_pose(*grip))
                assert PIPES.gripped_by(PIPES.grip_pose(*grip)) == pytest.approx(grip)
    assert PIPES.gripped_by(PRESET.fk(PAPER_POSE)) is None


def test_a_ray_picks_the_first_surface_that_it_meets():
    assert PIPES.pick(np.array([0.2, 0, 3]), np.array([0, 0, -2.0])) == pytest.approx(at(0.2), abs=1e-6)
    assert PIPES.pick(np.array([0.2, -3, -0.05]), np.array([0, 1.0, 0])) == pytest.approx(at(0.2, 90), abs=1e-6)
    assert PIPES.pick(np.array([0.2, 0.051, 3]), np.array([0, 0, -1.0])) is None
    assert PIPES.pick(np.array([0.2, 0, 3]), np.array([0, 0, 1.0])) is None
    rim = PIPES.pick(np.array([PIPES.flanges[0].position[0], -0.08, 3]), np.array([0, 0, -1.0]))
    assert rim.along == pytest.approx(PIPES.flange_along)


def test_picks_lie_on_the_ray_with_nothing_before_them():
    eye, random = np.array([1.0, -4, 2]), np.random.default_rng(1)
    for pipe, along in [(MAIN, 0.5), (MAIN, 2.2), (MAIN, 2.4), (MAIN, 3.0), (NEIGHBOUR, 1.0)]:
        aim = PIPES.pipes[pipe].frames(along)[:3, 3] + random.uniform(-0.025, 0.025, 3)
        point = PIPES.surface(*PIPES.pick(eye, aim - eye))[:3, 3]
        assert np.linalg.norm(np.cross(point - eye, aim - eye)) < 1e-5
        assert depth_outside(PIPES, np.linspace(eye, point, 500)).min() > -1e-9


def test_the_known_grip_further_along():
    assert_allclose(attempt(at(0.35)).q, ON_THE_PIPE, atol=1e-9)


def test_a_grip_agrees_with_the_complete_solver():
    found = attempt(at(0, 135))
    poses = [found.pose, found.pose @ np.diag([-1, -1, 1, 1])]
    branches = [branch.q for pose in poses for branch in PRESET.ik(pose, near=found.q).branches]
    assert np.abs(np.array(branches) - found.q).max(axis=1).min() < 1e-7


@pytest.mark.parametrize(
    ("grip", "reason"),
    [
        (at(0.8), "Out of reach: the wrist would be 100 mm beyond"),
        # The plane runs to (0.4, −0.05), so a sideways approach leaves it by 90° − atan(0.05 / 0.4).
        (at(0.4, 90), "Five joints cannot take this grip: its approach leaves the arm's plane by 82.9°"),
        # A span of 0.1 needs J3 = 180° − 2 asin(0.05 / 0.35) = 163.6°.
        (at(0.1), "J3 is 13.6° past"),
        (at(0, 90), "would touch itself"),
        (at(-0.33), "would touch a flange"),
    ],
)
def test_says_why_not(grip, reason):
    found = attempt(grip)
    assert found.q is None
    assert reason in describe_refusal(found.refusal, Units())


def test_says_when_unequal_links_cannot_fold_enough():
    worm = replace(WORM, lengths=np.array([0.2, 0.5, 0.2, 0.2]))
    assert "Too near: the wrist would be 100 mm nearer" in describe_refusal(attempt(at(0.2), worm).refusal, Units())


def test_a_click_is_turned_into_the_arms_plane():
    assert turned_into_plane(WORM, PIPES, at(0.4, 60))[0] == pytest.approx(at(0.4))
    assert turned_into_plane(WORM, PIPES, at(0.02, 130)) == [pytest.approx(at(0, 130))]
    for grip in turned_into_plane(WORM, PIPES, Grip(NEIGHBOUR, 0.2, 1.0)):
        pose = PIPES.grip_pose(*grip)
        assert np.cross([0, 0, 1], pose[:3, 3]) @ pose[:3, 2] == pytest.approx(0, abs=1e-12)


def test_every_grip_in_reach_is_held_within_limits_and_clear():
    worm = replace(WORM, base=PIPES.surface(MAIN, 2.85, 1.5))
    robot, found = worm.as_robot(PRESET), grips_in_reach(worm, PIPES, PAPER_POSE)
    assert {grip.pipe for grip, _ in found} == {MAIN, NEIGHBOUR}
    poses = np.array([q for _, q in found])
    assert not PRESET.chain.excess(poses).any()
    assert least_gap(robot, PIPES, poses) > -1e-9
    for q in poses:
        assert_holds(PIPES, robot.fk(q))


def test_no_pose_in_a_pipe_is_called_clear():
    worm = replace(WORM, base=PIPES.surface(MAIN, 1.7, 0.5))
    robot, poses = worm.as_robot(PRESET), np.random.default_rng(2).uniform(*PRESET.limits.T, (300, 5))
    inside = [q for q in poses if least_gap(robot, PIPES, q[None]) < -1e-9]
    assert len(inside) > 15
    assert all(contact_in(worm, PIPES, q) for q in inside)


def test_a_path_through_the_pipe_is_blocked_though_its_ends_are_clear():
    ends = np.radians([(40, 70, 60, 50, 0), (-40, 70, 60, 50, 0)])
    assert [contact_in(WORM, PIPES, q) for q in ends] == [None, None]
    assert not path_is_clear(WORM, PIPES, ends)
