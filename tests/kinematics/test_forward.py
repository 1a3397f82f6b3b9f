import numpy as np
import pytest

from robokin_gui.kinematics.forward import tool_poses, tool_positions
from tests.kinematics.ik.arms import coupled, mimicking, sliding
from tests.kinematics.ik.search import poses_and_slopes


@pytest.mark.parametrize("make_arm", [coupled, mimicking, sliding])
def test_batches_agree_with_the_product_of_the_dh_matrices(make_arm):
    random = np.random.default_rng(0)
    robot = make_arm(random)
    q = random.uniform(-7, 7, (9000, len(robot.home)))
    q[:3] = np.array([0, np.pi, -np.pi])[:, None]  # the poles of the half-angle tangent
    expected = poses_and_slopes(robot, q)[0]
    poses = tool_poses(robot.chain, q)
    assert np.abs(poses[:, :3] - expected).max() < 1e-13
    assert (poses[:, 3] == [0, 0, 0, 1]).all()
    assert np.abs(tool_positions(robot.chain, q) - expected[:, :, 3]).max() < 1e-13
