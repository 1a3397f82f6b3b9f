import numpy as np
import pytest

from robokin_gui import load_robot
from robokin_gui.kinematics.jacobian.rates import joint_rates
from tests.kinematics.jacobian.arms import arm, by_differences, random_arm

TWIST = np.array([0.1, -0.2, 0.05, 0.3, 0.1, -0.4])


def rates_for(chain, q, twist, rows):
    return joint_rates(chain, chain.scaled_jacobian(q), twist, rows)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 6, 7])
@pytest.mark.parametrize("seed", range(4))
def test_a_twist_that_the_arm_can_make_is_made(seed, count):
    robot = random_arm(seed, count)
    q, rates = np.random.default_rng(seed).uniform(-2, 2, (2, count))
    J = by_differences(robot, q)
    result = rates_for(robot.chain, q, J @ rates, 6)
    assert result.is_exact
    assert result.is_unique == (robot.chain.pose_dof == count)
    assert J @ result.rates == pytest.approx(J @ rates, abs=1e-6)


def test_seven_joints_take_the_smallest_rates():
    robot = load_robot("franka-panda")
    result = rates_for(robot.chain, robot.home, TWIST, 6)
    assert result.rates == pytest.approx(np.linalg.pinv(robot.jacobian(robot.home)) @ TWIST)


def test_a_stretched_arm_moves_only_across_itself():
    result = rates_for(arm([(1, 0, 0), (1, 0, 0)]).chain, np.zeros(2), np.array([1.0, 1, 0, 0, 0, 0]), 3)
    assert (result.is_exact, result.is_unique) == (False, False)
    assert result.rates == pytest.approx([0.4, 0.2])
    assert result.twist == pytest.approx([0, 1, 0, 0, 0, 0.6])


def test_a_short_arm_gives_the_velocity_and_says_that_the_tool_turns():
    robot = load_robot("desk-arm-4")
    result = rates_for(robot.chain, robot.home, TWIST * (1, 1, 1, 0, 0, 0), 6)
    assert not result.is_exact
    assert result.twist[:3] == pytest.approx(TWIST[:3])
    assert result.twist[3:] == pytest.approx([0, 0, result.rates[0]])  # the waist turns it, and the pitch is kept


def test_the_nearest_rates_do_not_depend_on_the_unit_of_length():
    rows = np.array([(0, 90, 0.1), (0.3, 0, 0), (0.2, 40, 0), (0.1, 90, 0.1), (0, 0, 0.1)])
    q = np.arange(1.0, 6)
    in_metres = rates_for(arm(rows).chain, q, TWIST, 6)
    in_millimetres = rates_for(arm(rows * (1000, 1, 1000)).chain, q, TWIST * np.repeat([1000, 1], 3), 6)
    assert not in_metres.is_exact
    assert in_millimetres.rates == pytest.approx(in_metres.rates)


def test_a_rounded_twist_gives_a_planar_arm_no_way_out_of_its_plane():
    chain = arm([(1, np.degrees(3.14), 0), (1, 0, 0), (1, 0, 0)]).chain
    result = rates_for(chain, np.ones(3), np.array([0, 0, 1.0, 0, 0, 0]), 3)
    assert not result.is_exact
    assert np.abs(result.rates).max() < 0.1
