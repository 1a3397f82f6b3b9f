import numpy as np
import pytest

from robokin_gui import Robot, load_robot
from robokin_gui.kinematics.manipulability import ellipsoids, manipulability, singularity


def test_two_links_give_l1_l2_sin_q2():
    chain, q = Robot.from_dh([1, 1], [0, 0], [0, 0]).chain, np.radians([(10, 90), (10, 30), (10, 0)])
    assert manipulability(chain, q) == pytest.approx([1, 0.5, 0])


def test_six_joints_give_the_determinant():
    robot = load_robot("fanuc-arc-mate")
    assert manipulability(robot.chain, robot.home) == pytest.approx(abs(np.linalg.det(robot.jacobian(robot.home))))


@pytest.mark.parametrize("name", ["planar-2r", "scara", "franka-panda"])
def test_the_ellipsoid_is_the_image_of_the_unit_ball(name):
    robot = load_robot(name)
    J = robot.jacobian(robot.home)[:3]
    found = ellipsoids(robot.chain, J)
    axes = found.directions[: len(found.velocity)].T * found.velocity
    assert axes @ axes.T == pytest.approx(J @ J.T)
    assert np.triu(axes.T @ axes, 1) == pytest.approx(0)


@pytest.mark.parametrize(
    ("robot", "degrees", "velocity", "force"),
    [
        (
            load_robot("puma-560"),
            (0, 45, 180, 0, 45, 0),
            (0.690230, 0.612505, 0.262984),
            (1.448793, 1.632641, 3.802511),
        ),
        (Robot.from_dh([1, 1], [0, 0], [0, 0]), (30, 40), (2.106896, 0.305087), (0.474632, 3.277748)),
        (Robot.from_dh([1, 1], [0, 0], [0, 0]), (30, 0), (5**0.5, 0), (5**-0.5, np.inf)),
    ],
)
def test_the_semi_axes(robot, degrees, velocity, force):
    found = ellipsoids(robot.chain, robot.jacobian(np.radians(degrees)))
    assert found.velocity == pytest.approx(velocity, abs=1e-6)
    assert found.force == pytest.approx(force, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "degrees", "kind"),
    [
        ("puma-560", (10, 20, 30, 40, 0, 50), "wrist"),
        ("puma-560", (10, 20, np.degrees(np.arctan2(-0.4318, 0.0203)), 40, 60, 50), "elbow"),
        ("ur5e", (10, -60, 80, 40, 0, 50), "wrist"),
        ("ur5e", (10, -60, 0, 40, 70, 50), "elbow"),
        ("elbow-3r", (10, np.degrees(np.arctan2(0.4, 0.3)), 90), "shoulder"),
        ("planar-2r", (30, 0), "elbow"),
    ],
)
def test_singularities_are_named(name, degrees, kind):
    chain, q = load_robot(name).chain, np.radians(degrees)
    at, beside = singularity(chain, q), singularity(chain, q + 0.005)
    assert (at.kind, beside.kind) == (kind, kind)
    assert 0 < beside.closeness < at.closeness == pytest.approx(1)


@pytest.mark.parametrize("name", ["planar-3r", "pipe-climber", "fanuc-arc-mate", "stanford", "scara", "franka-panda"])
def test_home_is_clear_of_singularities(name):
    robot = load_robot(name)
    assert singularity(robot.chain, robot.home) is None


def test_a_straight_wrist_does_not_hinder_a_position():
    assert singularity(load_robot("puma-560").chain, np.radians([10, 20, 30, 40, 0, 50]), position_only=True) is None
