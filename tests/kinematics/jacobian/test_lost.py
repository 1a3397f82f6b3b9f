import numpy as np
import pytest

from robokin_gui import load_robot
from robokin_gui.kinematics.jacobian.block import square_block
from robokin_gui.kinematics.jacobian.lost import lost_motions
from robokin_gui.kinematics.transforms import unit
from tests.kinematics.jacobian import arms
from tests.kinematics.jacobian.arms import arm

PUMA = arm(arms.PUMA)
STRETCHED = np.degrees(np.arctan2(-0.41, 0.02))


def loss_at(robot, degrees):
    q = np.radians(degrees)
    return lost_motions(robot.chain, square_block(robot, False), robot.chain.frames(q), robot.chain.scaled_jacobian(q))


@pytest.mark.parametrize(
    ("robot", "degrees", "rotations"),
    [
        (PUMA, (10, 20, 30, 40, 0, 50), [True]),
        (PUMA, (10, 20, STRETCHED, 40, 60, 50), [False]),
        (PUMA, (10, 20, STRETCHED, 0, 0, 50), [True, False]),
        (PUMA, (10, 20, STRETCHED, 40, 0, 50), [False]),  # the elbow's null motion gives what the wrist has lost
        (arm(arms.UR), (10, -60, 80, 40, 0, 50), [True]),
        (arm(arms.UR), (10, -60, 0, 40, 70, 50), [False]),
        (arm(arms.ELBOW), (10, 90, 0), [False, False]),
        (arm(arms.WRIST), (10, 0, 30), [True]),
        (load_robot("kuka-iiwa-14"), (10, 20, 30, 0, 40, 50, 60), [False]),
        (load_robot("kuka-iiwa-14"), (10, 20, 30, 70, 40, 0, 60), []),  # a seventh joint makes up for the wrist
        (load_robot("planar-3r"), (10, 0, 30), [False]),
        (PUMA, (10, 20, 30, 40, 50, 60), []),
    ],
)
def test_no_joint_rates_give_a_lost_motion(robot, degrees, rotations):
    loss = loss_at(robot, degrees)
    assert [motion.is_rotation for motion in loss.motions] == rotations
    assert loss.is_complete == bool(rotations)
    rows = square_block(robot, False).task_rows
    J = robot.jacobian(np.radians(degrees))[:rows]
    assert np.linalg.matrix_rank(J, 1e-9) == robot.chain.pose_dof - len(rotations)
    tool = robot.fk(np.radians(degrees))[:3, 3]
    for motion in loss.motions:
        turning = np.append(np.cross(motion.direction, tool - motion.point), motion.direction)
        twist = (turning if motion.is_rotation else np.append(motion.direction, np.zeros(3)))[:rows]
        assert np.linalg.norm(J @ np.linalg.pinv(J, 1e-9) @ twist - twist) > 0.02


def test_a_stretched_arm_loses_the_line_from_its_shoulder_to_its_wrist():
    degrees = (10, 20, STRETCHED, 40, 60, 50)
    (motion,) = loss_at(PUMA, degrees).motions
    wrist = PUMA.chain.frames(np.radians(degrees))[5, :3, 3]
    assert abs(motion.direction @ unit(wrist)) == pytest.approx(1)


def test_an_aligned_wrist_loses_the_rotation_across_its_axes():
    degrees = (10, 20, 30, 40, 0, 50)
    (motion,) = loss_at(PUMA, degrees).motions
    frames = PUMA.chain.frames(np.radians(degrees))
    assert frames[4:7, :3, 2] @ motion.direction == pytest.approx(np.zeros(3), abs=1e-12)
    assert motion.point == pytest.approx(frames[5, :3, 3])


def test_beside_a_singularity_the_motion_is_only_nearly_lost():
    loss = loss_at(PUMA, (10, 20, 30, 40, 0.5, 50))
    assert len(loss.motions) == 1
    assert not loss.is_complete
