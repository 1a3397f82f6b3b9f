import numpy as np
import pytest
from numpy.testing import assert_allclose

from robokin_gui.kinematics.climb.clearance import Contact
from robokin_gui.kinematics.climb.inchworm import Inchworm, swap_grip
from robokin_gui.kinematics.climb.master import Barrier, JointLimit, MasterMapping, follow, gripper_coordinates
from robokin_gui.kinematics.climb.pipes import Pipework
from tests.kinematics.climb.climbers import ON_THE_PIPE, PAPER_POSE, PRESET, in_modified_convention, least_gap

PIPES = Pipework.scaled_to(Inchworm.of(PRESET))


def move(q, change, robot=PRESET):
    worm = Inchworm.of(robot)
    return follow(worm, Pipework.scaled_to(worm), q, gripper_coordinates(worm, q) + change)


def test_the_coordinates_of_the_papers_pose():
    expected = [0.449028, 0.163433, 0.081172, np.radians(170), np.radians(-15)]
    assert_allclose(gripper_coordinates(Inchworm.of(PRESET), PAPER_POSE), expected, atol=1e-6)


def test_lengths_are_scaled_and_angles_are_not():
    mapping = MasterMapping(np.ones(5), np.arange(5.0), 0.5)
    assert mapping(np.full(5, 3.0)).tolist() == [1, 2, 3, 5, 6]


@pytest.mark.parametrize(
    ("robot", "q"),
    [
        (PRESET, PAPER_POSE),
        (PRESET, np.radians([-160, -30, -100, -40, 165])),
        (in_modified_convention(), in_modified_convention().home),
        swap_grip(PRESET, ON_THE_PIPE),
    ],
)
def test_the_gripper_moves_as_the_master_does_in_the_world(robot, q):
    moved, stop = move(q, [0, 0, 0.07, 0, 0], robot)
    assert stop is None
    moved, stop = move(moved, [-0.03, 0.02, 0, 0, 0], robot)
    assert stop is None
    assert_allclose(robot.fk(moved)[:3, 3] - robot.fk(q)[:3, 3], [-0.03, 0.02, 0.07], atol=1e-12)
    assert np.abs(moved - q).max() < 0.5


def test_pitch_and_roll_turn_the_gripper_about_its_point():
    moved, _ = move(PAPER_POSE, [0, 0, 0, np.radians(-20), np.radians(30)])
    assert_allclose(PRESET.fk(moved)[:3, 3], PRESET.fk(PAPER_POSE)[:3, 3], atol=1e-12)
    assert_allclose(np.degrees([moved[1:4].sum(), moved[4]]), [150, 15])


def test_passing_over_the_base_does_not_spin_the_arm():
    q = np.radians([0, -20, 70, -30, 0])
    moved, stop = move(q, [-2 * PRESET.fk(q)[0, 3], 0, 0, 0, 0])
    assert stop is None
    assert moved[0] == pytest.approx(0)


def test_stops_at_the_edge_of_reach():
    moved, stop = move(PAPER_POSE, [1, 0.4, 0, 0, 0])
    assert stop == Barrier.EDGE_OF_REACH
    assert 0 <= moved[2] < np.radians(12)


def test_stops_at_a_limit():
    moved, stop = move(PAPER_POSE, [0, 0, 0, 0, 4])
    assert stop == JointLimit("J5")
    assert np.radians(179) < moved[4] <= np.pi


def test_a_fast_stroke_does_not_pass_through_the_pipe():
    q = np.radians([40, 70, 60, 50, 0])
    moved, stop = move(q, [0, -2 * PRESET.fk(q)[1, 3], 0, 0, 0])
    assert stop == Contact.PIPE
    assert PRESET.fk(moved)[1, 3] > 0.05
    assert least_gap(PRESET, PIPES, moved[None]) > -1e-9


def test_an_arm_past_a_limit_can_be_brought_back_but_no_further():
    q = np.radians([20, 30, 100, 40, 200])
    assert move(q, [0, 0, 0, 0, 0.1])[1] == JointLimit("J5")
    assert move(q, [0, 0, 0, 0, -0.1])[1] is None
