import gc
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from robokin_gui import RobokinError, Robot, load_robot
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.ik import solve_batch
from robokin_gui.kinematics.transforms import translation
from tests.kinematics.ik.arms import mimicking, skew
from tests.kinematics.ik.search import gaps, random_starts


@pytest.mark.parametrize("position_only", [False, True])
@pytest.mark.parametrize("name", [*preset_names(), "five skew joints", "mimic"])
def test_a_batch_agrees_with_single_solves(name, position_only):
    random = np.random.default_rng(0)
    others = {"five skew joints": skew(random, "RRRRR"), "mimic": mimicking(random)}
    robot = others.get(name) or load_robot(name)
    q = random_starts(robot, random, 5)
    q[0], q[1] = 0, np.pi / 2 * random.integers(-1, 2, q.shape[1])
    targets = np.array([*robot.fk(q), translation(9, 0, 0)])
    targets = targets[:, :3, 3] if position_only else targets
    for target, rows in zip(targets, solve_batch(robot.chain, targets), strict=True):
        single = np.array([branch.q for branch in robot.ik(target).branches]).reshape(-1, q.shape[1])
        assert np.isnan(rows[len(single) :]).all()
        assert gaps(robot, single, rows[: len(single)]).min(axis=1, initial=np.inf).max(initial=0) < 1e-7
        assert robot.chain.distance(rows[: len(single)], 0) == pytest.approx(robot.chain.distance(single, 0))


def test_a_batch_widens_when_later_poses_have_more_branches():
    robot = load_robot("planar-2r")
    targets = np.repeat([(2, 0, 0), (0.7, 0, 0), (2, 0, 0), (0.5, 0, 0)], [5000, 1, 4000, 1], axis=0)
    result = solve_batch(robot.chain, targets)
    assert result.shape == (9002, 2, 2)
    assert np.argwhere(~np.isnan(result[..., 0])).tolist() == [[5000, 0], [9001, 0], [9001, 1]]
    assert result[5000, 0] == pytest.approx([0, 0])


def test_held_joints_can_be_kept_from_moving():
    chain, targets, near = load_robot("planar-3r").chain, np.array([(0.85, 0, 0), (0.5, 0, 0)]), np.array([0, 0, 2.0])
    result = solve_batch(chain, targets, near, move_locked=False)
    assert np.isnan(result[0]).all()
    assert result[1, :, 2].tolist() == [2, 2]


def test_no_poses_and_bad_poses():
    robot = load_robot("ur5e")
    assert robot.ik_batch(np.empty((0, 4, 4))).shape == (0, 1, 6)
    with pytest.raises(RobokinError, match="pose 1 is a mirror"):
        robot.ik_batch([np.eye(4), np.diag([1, 1, -1, 1])])


def test_threads_can_share_an_arm():
    robot = Robot.from_table(load_robot("franka-panda").dh)
    postures = random_starts(robot, np.random.default_rng(0), 16)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda q: robot.ik(robot.fk(q), q).branches[0].q, postures))
    assert np.array(found) == pytest.approx(postures)


def test_the_solver_does_not_keep_an_arm_alive():
    robot = skew(np.random.default_rng(0))
    for target in (robot.fk(np.ones(6)), translation(9, 9, 9), (0.1, 0.2, 0.3)):
        robot.ik(target)
    chain = weakref.ref(robot.chain)
    del robot
    gc.collect()
    assert chain() is None
