import numpy as np
import pytest

from robokin_gui import RobokinError, Robot
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.screws import exponentials
from robokin_gui.kinematics.transforms import rot_z
from tests.formulas.arms import random_arm

# A UR5, turned so that its arm lies along +x. The values were computed with the modern_robotics library.
UR5 = Robot.from_table(
    DHTable(
        a=np.array([0, -0.425, -0.392, 0, 0, 0]),
        d=np.array([0.089, 0, 0, 0.109, 0.095, 0.082]),
        alpha=np.radians([90, 0, 0, 90, -90, 0]),
        theta=np.zeros(6),
        prismatic=np.zeros(6, bool),
        base=rot_z(np.pi),
    )
)
UR5_M = [[-1, 0, 0, 0.817], [0, 0, 1, 0.191], [0, 1, 0, -0.006], [0, 0, 0, 1]]
UR5_SCREWS = {
    "space": "0 0 1 0 0 0, 0 1 0 -.089 0 0, 0 1 0 -.089 0 .425, 0 1 0 -.089 0 .817,"
    "0 0 -1 -.109 .817 0, 0 1 0 .006 0 .817",
    "body": "0 1 0 .191 0 .817, 0 0 1 .095 -.817 0, 0 0 1 .095 -.392 0, 0 0 1 .095 0 0, 0 -1 0 -.082 0 0, 0 0 1 0 0 0",
}


@pytest.mark.parametrize("frame", UR5_SCREWS)
def test_the_ur5s_screws(frame):
    M, S = UR5.screws(frame)
    assert np.allclose(M, UR5_M)
    assert np.allclose(S.T, np.array([screw.split() for screw in UR5_SCREWS[frame].split(",")], dtype=float))


@pytest.mark.parametrize("seed", range(12))
def test_the_product_of_exponentials_is_the_tools_pose(seed):
    robot = random_arm(seed)
    q = np.random.default_rng(seed).uniform(-2, 2, len(robot.home))
    moved = robot.chain.coupling @ q
    M, S = robot.screws()
    _, B = robot.screws("body")
    assert np.allclose(np.linalg.multi_dot([*exponentials(S, moved), M]), robot.fk(q))
    assert np.allclose(np.linalg.multi_dot([M, *exponentials(B, moved)]), robot.fk(q))


@pytest.mark.parametrize("seed", range(6))
def test_the_tool_frames_jacobian_is_the_motion_that_the_tool_sees(seed):
    robot = random_arm(seed)
    q = np.random.default_rng(seed).uniform(-2, 2, len(robot.home))
    steps = 1e-6 * np.eye(len(q))
    rates = np.linalg.inv(robot.fk(q)) @ (robot.fk(q + steps) - robot.fk(q - steps)) / 2e-6
    expected = rates[:, [0, 1, 2, 2, 0, 1], [3, 3, 3, 1, 2, 0]].T
    assert np.allclose(robot.jacobian(q, frame="tool"), expected, atol=1e-8)


def test_an_unknown_frame_is_refused():
    with pytest.raises(RobokinError, match='frame must be "space" or "body", not \'tool\''):
        UR5.screws("tool")
    with pytest.raises(RobokinError, match='frame must be "base" or "tool", not None'):
        UR5.jacobian(UR5.home, frame=None)
