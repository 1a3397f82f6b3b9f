from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from robokin_gui.errors import RobokinError
from robokin_gui.formats.loading import load_robot
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.formats.native.robot_file import save_robot_file
from robokin_gui.kinematics.climb.inchworm import Inchworm, swap_grip, why_no_inchworm
from robokin_gui.kinematics.desk_arm import FRONT, facing_at
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.transforms import rot_x, rot_y, rot_z, translation
from tests.kinematics.climb.climbers import (
    PAPER_POSE,
    PRESET,
    edited,
    in_modified_convention,
    joint_points,
    with_lengths,
)

ARMS = {
    "preset": PRESET,
    "unequal": with_lengths(0.15, 0.45, 0.3, 0.25),
    "tiny": with_lengths(2e-4, 3e-4, 4e-4, 1e-4),
    "modified": in_modified_convention(),
    "reversed motors": edited(coupling=np.diag([-1, 1, -1, 1, -1])),
    "placed": edited(base=translation(1, 2, 3) @ rot_x(1) @ rot_y(2), tool=translation(z=0.05) @ rot_z(0.4)),
    "first axis down": edited(d=[-0.2, 0, 0, 0, 0.2]),
}
any_arm = pytest.mark.parametrize("robot", ARMS.values(), ids=ARMS)
POSES = np.random.default_rng(5).uniform(-1.9, 1.9, (40, 5))


def test_only_the_climber_fits_among_the_presets():
    assert [name for name in preset_names() if why_no_inchworm(load_preset(name)) is None] == ["pipe-climber"]


@pytest.mark.parametrize(
    ("robot", "cause"),
    [
        (replace(load_preset("ur5e"), name="Pipe climber"), "five joints, and it has 6"),
        (edited(prismatic=[0, 0, 1, 0, 0]), "one is prismatic"),
        (edited(coupling=np.diag([1, 2, 1, 1, 1])), "coupling or gearing"),
        (edited(alpha=np.radians([-90, 5, 0, -90, 0])), "must be parallel"),
        (edited(alpha=np.radians([-80, 0, 0, -90, 0])), "right angles"),
        (edited(d=[0.2, 0.01, 0, 0, 0.2]), "one plane"),
        (edited(a=[0.05, 0.35, 0.35, 0, 0]), "joints 1 and 2 must meet"),
        (edited(a=[0, 0.35, 0.35, 0.05, 0]), "joints 4 and 5 must meet"),
        (with_lengths(0.2, 0.35, 0.35, 0), "must have a length"),
        (edited(tool=translation(x=0.05)), "on the axis of joint 5"),
        (edited(tool=rot_x(np.pi)), "away from the wrist"),
    ],
)
def test_says_why_an_arm_is_no_inchworm(robot, cause):
    assert cause in why_no_inchworm(robot)
    with pytest.raises(RobokinError, match=cause):
        swap_grip(robot, robot.home)


def test_reads_the_papers_lengths():
    worm = Inchworm.of(PRESET)
    assert worm.lengths.tolist() == [0.2, 0.35, 0.35, 0.2]
    assert worm.pipe_radius == pytest.approx(0.05)
    assert_allclose(worm.tool(PAPER_POSE)[:3, 3], [0.449028, 0.163433, 0.081172], atol=1e-6)


@any_arm
def test_agrees_with_the_chain(robot):
    assert_allclose(Inchworm.of(robot).tool(POSES), robot.fk(POSES), atol=1e-12)


def test_finds_the_four_known_branches():
    found = np.degrees(Inchworm.of(PRESET).solve(PRESET.fk(PAPER_POSE), PAPER_POSE))
    # The jaws' half turn takes the last two from 165° to −15°.
    known = [(20, 30, 100, 40), (20, 130, -100, 140), (-160, -130, 100, -140), (-160, -30, -100, -40)]
    assert_allclose(found, [(*angles, -15) for angles in known], atol=1e-9)


@any_arm
def test_solving_recovers_the_pose(robot):
    worm = Inchworm.of(robot)
    for q in POSES:
        assert np.abs(worm.solve(robot.fk(q), q) - q).max(axis=1).min() < 1e-8


@any_arm
def test_swapping_grip_moves_nothing(robot):
    for q in POSES[:8]:
        swapped, values = swap_grip(robot, q)
        before = joint_points(robot, q)
        assert_allclose(joint_points(swapped, values), before[::-1], atol=1e-12)
        assert_allclose(swapped.dh.base, robot.fk(q) @ rot_y(np.pi), atol=1e-12)
        # The old base's jaws still lie along the same line.
        assert abs(swapped.fk(values)[:3, 0] @ robot.chain.links[0, :3, 0]) == pytest.approx(1)


def test_each_motor_keeps_its_name_limits_and_angle():
    robot = in_modified_convention()
    swapped, values = swap_grip(robot, POSES[0])
    assert swapped.joint_names == ("J5", "J4", "J3", "J2", "J1")
    assert swapped.limits.tolist() == robot.limits[::-1].tolist()
    assert values.tolist() == POSES[0, ::-1].tolist()


def test_many_swaps_give_back_the_table_as_typed():
    robot, q = ARMS["unequal"], PAPER_POSE
    for _ in range(100):
        robot, q = swap_grip(robot, q)
    assert (robot.dh.a.tolist(), robot.dh.d.tolist()) == ([0, 0.45, 0.3, 0, 0], [0.15, 0, 0, 0, 0.25])
    assert robot.dh.theta.tolist() == PRESET.dh.theta.tolist()
    assert_allclose(robot.dh.base, np.eye(4), atol=1e-11)


def test_shapes_on_the_links_stay_where_they_are():
    shapes = tuple(Visual(frame, translation(0.1, 0.2, 0.3) @ rot_x(frame), "box", (1, 1, 1)) for frame in range(7))
    robot, q = in_modified_convention(), POSES[1]
    robot = replace(robot, look=replace(robot.look, visuals=shapes))
    swapped, values = swap_grip(robot, q)
    for old, new in zip(shapes, swapped.look.visuals, strict=True):
        placed = swapped.chain.frames(values)[new.frame] @ new.origin
        assert_allclose(placed, robot.chain.frames(q)[old.frame] @ old.origin, atol=1e-12)


def test_a_swapped_robot_survives_its_file(tmp_path):
    swapped, values = swap_grip(ARMS["modified"], POSES[2])
    save_robot_file(swapped, tmp_path / "swapped.robot.json")
    loaded = load_robot(tmp_path / "swapped.robot.json")
    assert_allclose(Inchworm.of(loaded).tool(values), swapped.fk(values), atol=1e-9)


def test_a_posture_has_the_same_name_wherever_the_base_holds():
    """The preset reads the same from either end, so after a swap only its base is elsewhere."""
    rng = np.random.default_rng(5)
    posture = np.radians([20, 30, 100, 40, -15])
    robot = PRESET
    for _ in range(12):
        robot, _ = swap_grip(robot, rng.uniform(-2, 2, 5))
        branches = robot.ik(robot.fk(posture)).branches
        assert {branch.label for branch in branches if np.allclose(branch.q, posture)} == {"front · up"}
        assert facing_at(robot.chain, posture) == (FRONT, pytest.approx(posture[0]))
