from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

from robokin_gui.errors import Cancelled, RobokinError
from robokin_gui.kinematics.climb import search
from robokin_gui.kinematics.climb.climb import Manoeuvre, at_start, plan_reach, plan_tour, plan_walk
from robokin_gui.kinematics.climb.inchworm import Inchworm, swap_grip
from robokin_gui.kinematics.climb.pipes import MAIN, NEIGHBOUR, Grip, Pipework
from robokin_gui.kinematics.transforms import rot_y
from tests.kinematics.climb.climbers import (
    ON_THE_PIPE,
    PAPER_POSE,
    PRESET,
    assert_holds,
    edited,
    in_modified_convention,
    joint_points,
    least_gap,
    with_lengths,
)

PIPES = Pipework.scaled_to(Inchworm.of(PRESET))


@cache
def tour():
    return plan_tour(PRESET, PAPER_POSE)


def assert_sound(robot, q, timeline):
    """It starts where the arm is, never jumps, always holds a pipe, and stays within limits and clear throughout."""
    pipework = Pipework.scaled_to(Inchworm.of(robot))
    points = joint_points(robot, q)
    for leg in timeline.legs:
        dense = leg.at(np.arange(leg.times[0], leg.times[-1], 1 / 170))
        assert not leg.robot.chain.excess(leg.q).any()
        assert least_gap(leg.robot, pipework, dense) > -1e-9
        assert_holds(pipework, leg.robot.dh.base @ rot_y(np.pi))
        assert_holds(pipework, leg.robot.fk(leg.q[-1]))
        first = joint_points(leg.robot, leg.q[0])
        assert min(np.abs(first - points).max(), np.abs(first[::-1] - points).max()) < 1e-9
        points = joint_points(leg.robot, leg.q[-1])
        speeds = np.abs(np.diff(leg.q, axis=0)).max(axis=1) / np.diff(leg.times)
        assert max(speeds[0], speeds[-1]) < 0.05
        assert speeds.max() < np.radians(210)
    assert timeline.legs[0].times[0] == 0
    assert all(before.times[-1] == after.times[0] for before, after in pairwise(timeline.legs))


def test_the_tour_is_sound():
    assert_sound(PRESET, PAPER_POSE, tour().timeline)


def test_the_tour_does_everything_in_order():
    assert list(dict.fromkeys(tour().manoeuvres)) == list(Manoeuvre)
    assert tour().left_out == ()

    # The same, read from where the gripper lands: on top, beyond the flange, sideways, slanting, upright, far behind.
    landings = np.array([leg.robot.fk(leg.q[-1]) for leg in tour().timeline.legs])
    (x, y, _), upward, approach = landings[:, :3, 3].T, np.abs(landings[:, 2, 0]), landings[:, :3, 2]
    events = [
        approach[:, 2] < -0.999,
        x > PIPES.flanges[0].position[0],
        np.abs(approach[:, 1]) > 0.7,
        (upward > 0.1) & (upward < 0.9),
        upward > 0.999,
        y > 0.2,
    ]
    assert all(event.any() for event in events)
    assert (np.diff([event.argmax() for event in events]) > 0).all()


def test_it_walks_like_an_inchworm():
    """The front gripper reaches out and the rear one draws up; neither passes the other."""
    spans = [leg.trace[-1, 0] - leg.robot.dh.base[0, 3] for leg in tour().timeline.legs[:6]]
    assert min(spans[0::2]) > 0.45
    assert all(-0.4 < span < 0 for span in spans[1::2])


def test_from_the_far_pipe_the_tour_leads_back():
    robot, q = tour().timeline.at(np.inf)
    back = plan_tour(robot, q)
    assert_sound(robot, q, back.timeline)
    assert_allclose(back.timeline.legs[-1].trace[-1], 0, atol=1e-9)


@pytest.mark.parametrize("share", [0.3, 0.47, 0.8])
def test_it_carries_on_from_the_middle_of_a_stride(share):
    robot, q = tour().timeline.at(share * tour().timeline.duration)
    climb = plan_tour(robot, q)
    assert_sound(robot, q, climb.timeline)
    assert climb.footholds[-1].pipe == NEIGHBOUR


@pytest.mark.parametrize(
    "robot",
    [
        with_lengths(0.15, 0.45, 0.3, 0.22),
        replace(with_lengths(2, 3.5, 3.5, 2), look=replace(PRESET.look, link_radius=0.2, pipe_radius=0.7)),
        at_start(in_modified_convention())[0],
    ],
    ids=["unequal", "large", "other convention"],
)
def test_other_inchworms_make_the_whole_tour(robot):
    climb = plan_tour(robot, robot.home)
    assert_sound(robot, robot.home, climb.timeline)
    assert set(climb.manoeuvres) == set(Manoeuvre)


@pytest.mark.parametrize("radius", [0.0055, 0.175])
def test_the_thinnest_and_the_thickest_pipe(radius):
    robot, q = at_start(replace(PRESET, look=replace(PRESET.look, pipe_radius=radius)))
    assert_sound(robot, q, plan_walk(robot, q, Grip(MAIN, 0.9, 0.0)).timeline)


def test_it_sets_off_from_an_awkward_pose():
    q = np.radians([-100, -110, -60, 70, 170])  # hanging over the side, leaning backwards
    assert_sound(PRESET, q, plan_walk(PRESET, q, Grip(MAIN, 1.0, 0.0)).timeline)


def test_a_base_in_the_air_hands_over_to_the_gripper_that_holds():
    robot, q = swap_grip(PRESET, PAPER_POSE)
    assert_sound(robot, q, plan_walk(robot, q, Grip(MAIN, 0.8, 0.0)).timeline)


@pytest.mark.parametrize("grip", [Grip(MAIN, 0.83, 0.3), Grip(MAIN, 2.3, -2.0), Grip(NEIGHBOUR, 0.89, -0.07)])
def test_a_walk_ends_exactly_at_the_grip(grip):
    timeline = plan_walk(PRESET, ON_THE_PIPE, grip).timeline
    assert_sound(PRESET, ON_THE_PIPE, timeline)
    robot, q = timeline.at(np.inf)
    assert_allclose(robot.fk(q)[:3, 2:], PIPES.grip_pose(*grip)[:3, 2:], atol=1e-9)


def test_a_reach_is_one_sound_swing():
    timeline = plan_reach(PRESET, PAPER_POSE, ON_THE_PIPE)
    assert_sound(PRESET, PAPER_POSE, timeline)
    assert_allclose(timeline.at(np.inf)[1], ON_THE_PIPE, atol=1e-12)


def test_what_the_limits_forbid_is_left_out_and_named(monkeypatch):
    # A goal that cannot be met uses up the whole search. Within these, the preset meets each of its goals.
    monkeypatch.setattr(search, "_MOST_STANCES", 60)
    assert not plan_tour(PRESET, PAPER_POSE).left_out
    stiff = edited(limits=np.radians([(-180, 180), (-90, 90), (-150, 150), (-90, 90), (-180, 180)]))
    climb = plan_tour(stiff, PAPER_POSE)
    assert_sound(stiff, PAPER_POSE, climb.timeline)
    assert Manoeuvre.AROUND in climb.left_out
    assert climb.footholds[-1].pipe == NEIGHBOUR


@pytest.mark.parametrize(
    ("robot", "degrees", "cause"),
    [
        (PRESET, (0, 30, 160, 0, 0), "J3 is past its limit"),
        (PRESET, (0, 60, 90, 30, 0), "touches a pipe"),
        (swap_grip(PRESET, PAPER_POSE)[0], (0, 0, 30, 0, 0), "Neither gripper is on a pipe"),
        (edited(limits=[(-0.1, 0.1)] * 5), (0, 0, 0, 0, 0), "No stride was found"),
    ],
)
def test_says_why_it_cannot_set_off(robot, degrees, cause):
    with pytest.raises(RobokinError, match=cause):
        plan_tour(robot, np.radians(degrees))


@pytest.mark.parametrize(("along", "cause"), [(PIPES.flange_along, "clear of the flanges"), (0.35, "already")])
def test_says_why_it_will_not_walk_there(along, cause):
    with pytest.raises(RobokinError, match=cause):
        plan_walk(PRESET, PAPER_POSE, Grip(MAIN, along, 0.0))


def test_planning_can_be_stopped():
    def progress(share):
        if share > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        plan_tour(PRESET, PAPER_POSE, progress)
