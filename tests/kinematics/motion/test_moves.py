from dataclasses import replace

import numpy as np
import pytest

from robokin_gui import Robot
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.motion.collision import CollisionChecker
from robokin_gui.kinematics.motion.moves import alternatives, joint_move, straight_move
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.motion.plan import as_timeline, plan
from robokin_gui.kinematics.motion.timeline import Cause
from robokin_gui.kinematics.transforms import angle_between, as_rotation_vector
from robokin_gui.session.motion.words import alternative_name, describe_fault, move_name

L1, L2 = 0.4, 0.3


def two_link(limits=None):
    return Robot.from_dh(a=[L1, L2], d=[0, 0], alpha=[0, 0], limits=None if limits is None else np.radians(limits))


def elbow(x, y, sign=1):
    """The planar 2R's closed form."""
    second = sign * np.arccos((x**2 + y**2 - L1**2 - L2**2) / (2 * L1 * L2))
    return np.stack([np.arctan2(y, x) - np.arctan2(L2 * np.sin(second), L1 + L2 * np.cos(second)), second], axis=-1)


def causes(move):
    return [fault.cause for fault in move.faults]


def tool_at(move, time):
    return move.leg.robot.fk(move.leg.at(time))[:3, 3]


def off_line(points, start, end):
    return np.linalg.norm(np.cross(points - start, end - start), axis=-1) / np.linalg.norm(end - start)


def test_a_joint_move_is_straight_in_joint_space_and_rests_at_both_ends():
    move = joint_move(two_link(), np.array([0.0, 1.0]), np.array([2.0, 0.0]))
    q, times = move.leg.q, move.leg.times
    assert q[:, 0] / 2 + q[:, 1] == pytest.approx(1)
    assert q[[0, -1]].tolist() == [[0, 1], [2, 0]]
    speed = np.diff(q[:, 0]) / np.diff(times)
    assert max(speed[0], speed[-1]) < 0.03 * speed.max()
    assert not move.faults


def test_a_limit_is_marked_from_where_it_is_crossed():
    move = joint_move(two_link([[-90, 90], [-90, 90]]), np.zeros(2), np.radians([0, -120]))
    (fault,) = move.faults
    assert (fault.cause, describe_fault(fault)) == (Cause.LIMIT, "J2 is past its lower limit")
    assert np.degrees(move.leg.at(fault.start)[1]) == pytest.approx(-90)
    assert fault.end == move.leg.times[-1]


def test_a_collision_is_marked_around_the_obstacle():
    arm = two_link()
    checker = CollisionChecker.of(arm, [Obstacle("sphere", (0.6, 0, 0), (0.05,))])
    move = joint_move(arm, np.array([-1.0, 0]), np.array([1.0, 0]), checker)
    (fault,) = move.faults
    touch = np.arcsin((0.05 + arm.body.radii[-1]) / 0.6)
    assert fault.cause == Cause.COLLISION
    assert touch <= -move.leg.at(fault.start)[0] < touch + 0.03
    assert touch <= move.leg.at(fault.end)[0] < touch + 0.03


@pytest.mark.parametrize("sign", [1, -1])
def test_a_straight_move_is_the_closed_form_of_its_own_elbow(sign):
    move = straight_move(two_link(), elbow(0.5, -0.3, sign), elbow(0.2, 0.4, -sign))
    x, y, _ = move.leg.trace.T
    assert off_line(move.leg.trace, np.array([0.5, -0.3, 0]), np.array([0.2, 0.4, 0])).max() < 1e-9
    assert move.leg.q == pytest.approx(elbow(x, y, sign), abs=1e-9)
    assert (x[-1], y[-1]) == pytest.approx((0.2, 0.4))
    assert not move.faults


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("x", [0.06, 0.09995])
def test_the_hole_of_the_ring_is_marked_from_rim_to_rim(sign, x):
    move = straight_move(two_link(), elbow(x, -0.5, sign), elbow(x, 0.43, sign))
    (fault,) = move.faults
    half_chord = np.sqrt((L1 - L2) ** 2 - x**2)
    assert fault.cause == Cause.UNREACHABLE
    assert tool_at(move, fault.start) == pytest.approx([x, -half_chord, 0], abs=1e-5)
    assert tool_at(move, fault.end) == pytest.approx([x, half_chord, 0], abs=1e-5)
    assert np.linalg.norm(tool_at(move, (fault.start + fault.end) / 2)) == pytest.approx(L1 - L2, abs=1e-3)
    assert move.leg.q[-1] == pytest.approx(elbow(x, 0.43, sign))
    assert not any(alternatives(move))


def test_a_line_through_the_very_middle_of_the_hole_is_taken_up_again():
    start = np.radians([0, -90])
    move = straight_move(two_link(), start, np.radians([180, -90]))
    assert causes(move) == [Cause.UNREACHABLE]
    assert tool_at(move, move.faults[0].end) == pytest.approx([-0.08, 0.06, 0], abs=1e-5)
    assert move.leg.q[-1, 1] == pytest.approx(start[1])


@pytest.mark.parametrize("gap", [1e-4, 1e-7])
def test_grazing_the_rim_never_swaps_elbows(gap):
    x = L1 - L2 + gap
    move = straight_move(two_link(), elbow(x, -0.5), elbow(x, 0.43))
    assert causes(move) == [Cause.SINGULARITY]
    assert (np.sin(move.leg.q[:, 1]) > 0).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_stretched_arm_bends_towards_the_waypoints_elbow_and_back(sign):
    bent = elbow(0.3, 0.3, sign)
    for start, end in ((np.zeros(2), bent), (bent, np.zeros(2))):
        move = straight_move(two_link(), start, end)
        assert causes(move) == [Cause.SINGULARITY]
        assert move.leg.q[-1] == pytest.approx(end, abs=1e-9)


def test_the_other_elbow_is_offered_when_a_limit_stops_this_one():
    arm, end = two_link([[-80, 170], [-170, 170]]), elbow(0.3, 0.4)
    move = straight_move(arm, elbow(0.3, -0.4), end)
    assert causes(move) == [Cause.LIMIT]
    (other,) = filter(None, alternatives(move))
    assert np.array([other.start, other.end]) == pytest.approx(np.array([elbow(0.3, -0.4, -1), elbow(0.3, 0.4, -1)]))


def test_another_whole_turn_is_offered_on_a_wide_range():
    arm = two_link([[-270, 270], [10, 170]])
    start, end = np.radians([250, 60]), np.radians([290, 60])
    (other,) = filter(None, alternatives(straight_move(arm, start, end)))
    assert "(J1 −1 turn)" in alternative_name(other, arm.joint_names)
    assert "(J1 −2 turns)" in alternative_name(replace(other, turns=2 * other.turns), arm.joint_names)
    assert np.degrees([other.start, other.end]) == pytest.approx(np.array([[-110, 60], [-70, 60]]))


def test_passing_beside_the_waist_axis_swings_the_waist_and_passing_through_it_does_not():
    arm = load_preset("elbow-3r")
    for y, swing in ((1e-3, np.pi - 2 * np.arctan(1e-3 / 0.3)), (0, 0)):
        start = np.array([np.arctan2(y, 0.3), *elbow(np.hypot(0.3, y), 0.4, -1)])
        move = straight_move(arm, start, np.array([np.pi - start[0], *start[1:]]))
        assert causes(move) == [Cause.SINGULARITY]
        assert "shoulder" in describe_fault(move.faults[0])
        assert move.leg.q[-1, 0] - start[0] == pytest.approx(swing, abs=1e-6)


def test_a_branch_is_lost_where_only_the_other_shoulder_reaches():
    """With the shoulder 0.2 from the waist, leaning back reaches to 0.5 and facing forward to 0.9."""
    arm = Robot.from_dh(a=[0.2, L1, L2], d=[0, 0, 0], alpha=[np.pi / 2, 0, 0])
    start, end = np.array([np.pi, *elbow(-0.55, 0)]), np.array([0, *elbow(0.55, 0)])
    move = straight_move(arm, start, end)
    assert causes(move) == [Cause.BRANCH_LOST]
    assert tool_at(move, move.faults[0].start) == pytest.approx([0.5, 0, 0], abs=1e-5)
    assert move.leg.q[-1] == pytest.approx(end)
    others = filter(None, alternatives(move))
    assert [other.start[0] for other in others] == pytest.approx([0, 0], abs=1e-9)


def test_a_straight_wrist_turns_on_the_spot_before_it_sets_off():
    arm = load_preset("puma-560")
    start, end = np.radians([0, 20, -30, 0, 0, 0]), np.radians([20, 30, -40, 60, 40, -50])
    move = straight_move(arm, start, end)
    assert causes(move) == [Cause.SINGULARITY]
    assert "wrist" in describe_fault(move.faults[0])
    assert move.leg.q[-1] == pytest.approx(end)
    assert off_line(move.leg.trace, *move.leg.trace[[0, -1]]).max() < 1e-3


@pytest.mark.parametrize("name", preset_names())
def test_every_preset_runs_straight_to_a_nearby_waypoint(name):
    arm = load_preset(name)
    end = arm.home + np.random.default_rng(4).uniform(-0.3, 0.3, len(arm.home)) * np.where(arm.chain.prismatic, 0.1, 1)
    move = straight_move(arm, arm.home, end)
    assert move.leg.q[-1] == pytest.approx(end, abs=1e-9)
    assert off_line(move.leg.trace[:-1], *move.leg.trace[[0, -1]]).max() < 1e-6
    assert (np.diff(move.leg.times) > 0).all()
    if not move.line.position_only:
        poses = arm.fk(move.leg.q)
        share = np.linalg.norm(move.leg.trace - move.leg.trace[0], axis=1)
        turns = as_rotation_vector(poses[:, :3, :3] @ poses[0, :3, :3].T)
        assert turns == pytest.approx(share[:, None] / share[-1] * turns[-1], abs=1e-6)


@pytest.mark.parametrize("name", ["fanuc-arc-mate", "ur5e", "stanford", "franka-panda"])
def test_wild_moves_never_jump_and_are_on_the_line_wherever_unmarked(name):
    arm, rng = load_preset(name), np.random.default_rng(5)
    for start, end in rng.uniform(*arm.chain.span.T, (3, 2, len(arm.home))):
        move = straight_move(arm, start, end)
        marked = np.zeros(len(move.leg.times), dtype=bool)
        for fault in move.faults:
            marked |= (fault.cause != Cause.LIMIT) & (fault.start <= move.leg.times) & (move.leg.times <= fault.end)
        assert arm.chain.distance(move.leg.q[1:], move.leg.q[:-1]).max() < 0.1
        assert off_line(move.leg.trace[~marked], *arm.fk([start, end])[:, :3, 3]).max() < 1e-6
        assert arm.fk(move.leg.q[-1]) == pytest.approx(arm.fk(end), abs=1e-8)


@pytest.mark.parametrize("index", [19, 38])
def test_six_joints_come_back_into_the_workspace_on_the_branch_that_left_it(index):
    arm = load_preset("puma-560")
    start, end = np.random.default_rng(1).uniform(*arm.chain.span.T, (40, 2, 6))[index]
    move = straight_move(arm, start, end)
    assert Cause.UNREACHABLE in causes(move)
    first, last = (arm.ik(arm.fk(q), q).branches for q in move.leg.q[[0, -1]])
    names = [
        next(b.label for b in branches if np.allclose(arm.chain.difference(b.q, q), 0, atol=1e-6))
        for branches, q in ((first, start), (last, move.leg.q[-1]))
    ]
    assert names[0] == names[1]


def test_five_joints_keep_the_orientation_where_they_can():
    arm, down = load_preset("pipe-climber"), np.radians([0, 30, 100, 50, 0])
    level = straight_move(arm, down, np.radians([50, 45, 80, 55, 50]))
    assert not level.frees_orientation
    assert angle_between(arm.fk(level.leg.q), arm.fk(down)).max() < 1e-9

    tilted = np.radians([70, 45, 60, 20, 0])
    move = straight_move(arm, down, tilted)
    assert move.frees_orientation
    assert move.leg.q[-1] == pytest.approx(tilted)
    assert off_line(move.leg.trace, *move.leg.trace[[0, -1]]).max() < 1e-6


def test_one_joint_cannot_run_straight():
    move = straight_move(Robot.from_dh(a=[1], d=[0], alpha=[0]), np.zeros(1), np.ones(1))
    (fault,) = move.faults
    assert fault.cause == Cause.UNREACHABLE
    assert move.leg.at(np.array([fault.start, fault.end]))[:, 0] == pytest.approx([0, 1], abs=1e-5)


@pytest.mark.parametrize("straight", [False, True])
def test_a_plan_joins_its_moves_and_stands_still_between_equal_waypoints(straight):
    points = [elbow(0.5, -0.2), elbow(0.5, 0.2), elbow(0.5, 0.2), elbow(0.3, 0.2)]
    moves = list(plan(two_link(), points, straight, closed=True))
    timeline = as_timeline(moves)
    legs = timeline.legs
    assert list(map(move_name, moves)) == ["1 to 2", "2 to 3", "3 to 4", "4 to 1"]
    assert np.array([timeline.at(leg.times[0])[1] for leg in legs]) == pytest.approx(np.array(points))
    assert timeline.at(timeline.duration + 1)[1] == pytest.approx(points[0])
    assert np.ptp(legs[1].q, axis=0).max() < 1e-9
    assert not timeline.faults


def test_a_plan_changes_branch_at_a_waypoint_that_is_on_another_branch():
    moves = list(plan(two_link(), [elbow(0.5, -0.2), elbow(0.5, 0.2, -1), elbow(0.3, 0.2)], straight=True))
    assert list(map(move_name, moves)) == ["1 to 2", "change of branch at 2", "2 to 3"]
    assert [move.ends_on_other_branch for move in moves] == [True, False, True]
    ends = [leg.q[-1] for leg in as_timeline(moves).legs]
    assert np.array(ends) == pytest.approx(np.array([elbow(0.5, 0.2), elbow(0.5, 0.2, -1), elbow(0.3, 0.2, -1)]))
