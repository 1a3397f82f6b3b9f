import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import dh_table, in_convention
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import from_quaternion, invert, pose, rot_x, rot_y, rot_z, translation


def chain_robot(links, prismatic=None):
    count = len(links) - 1
    prismatic = np.zeros(count, bool) if prismatic is None else prismatic
    chain = Chain(np.array(links), prismatic, np.eye(count), np.arange(count), [(-np.inf, np.inf)] * count)
    return Robot(chain, tuple(f"J{i}" for i in range(count)), np.zeros(count))


def worst_gap(robot, table):
    """Multiplies the rows out, which shares no code with the chain."""
    poses = np.random.default_rng(1).uniform(-3, 3, (10, robot.chain.joint_count))
    tools = [table.moved(robot.chain.coupling @ q).frames()[-1] @ table.tool for q in poses]
    return np.abs(tools - robot.fk(poses)).max()


def random_pose(rng):
    return pose(from_quaternion(rng.normal(size=4)), rng.normal(size=3) * 0.3)


def square_pose(rng):
    x, y, z = rng.integers(4, size=3) * np.pi / 2
    return translation(*rng.choice([0, 0, 0.1, -0.25], 3)) @ rot_x(x) @ rot_y(y) @ rot_z(z)


@pytest.mark.parametrize("make_pose", [random_pose, square_pose])
def test_a_derived_table_gives_the_poses_of_its_chain(make_pose):
    rng = np.random.default_rng(0)
    for _ in range(60):
        count = rng.integers(1, 9)
        robot = chain_robot([make_pose(rng) for _ in range(count + 1)], rng.random(count) < 0.25)
        if robot.chain.deviation:  # by chance it has an angle within a quarter of a degree of a right one
            robot = replace(robot, chain=robot.chain.ideal)
        table = dh_table(robot)
        allowed = 1e-9 * max(robot.chain.size, 1)  # what a table may give up to have round numbers
        assert worst_gap(robot, table) < allowed
        assert worst_gap(robot, in_convention(table, modified=True)) < allowed
        if make_pose is square_pose:
            assert set(np.degrees(table.alpha)) <= {-90, 0, 90, 180}


@pytest.mark.parametrize("name", ["ur5e", "puma-560", "planar-3r", "stanford"])
def test_the_textbook_table_comes_back_whatever_frames_the_links_had(name):
    original = load_preset(name)
    rng = np.random.default_rng(2)
    links = original.chain.links.copy()
    for axis in range(len(links) - 1):
        along_axis = rot_z(rng.uniform(-3, 3)) @ translation(z=rng.normal())
        links[axis], links[axis + 1] = links[axis] @ along_axis, invert(along_axis) @ links[axis + 1]
    table = dh_table(chain_robot(links, original.chain.axis_prismatic))
    assert np.array_equal(table.a, original.dh.a) and np.array_equal(table.d, original.dh.d)
    assert np.array_equal(table.base, np.eye(4)) and np.array_equal(table.tool, np.eye(4))
    if name != "stanford":  # its slide and fourth axis coincide, which leaves θ free
        assert np.array_equal(table.alpha, original.dh.alpha) and not table.theta.any()


def test_a_scaras_column_is_its_first_d():
    links = [translation(0, 0, 0.1), translation(0.4, 0, 0.25), translation(0.3), np.eye(4), translation(0, 0, -0.15)]
    robot = chain_robot(links, [False, False, True, False])
    table = dh_table(robot)
    assert table.d == pytest.approx([0.35, 0, 0, -0.15])
    assert table.a == pytest.approx([0.4, 0.3, 0, 0])
    assert worst_gap(robot, table) < 1e-12


@pytest.mark.parametrize("tilt", 10.0 ** np.arange(-15, -1))
def test_nearly_parallel_axes_are_taken_as_parallel_and_others_keep_the_poses(tilt):
    robot = chain_robot([np.eye(4), translation(0.4) @ rot_y(tilt), translation(0.3) @ rot_x(1), translation(0.1)])
    if tilt < 4e-3:
        meant = chain_robot([np.eye(4), translation(0.4), translation(0.3) @ rot_x(1), translation(0.1)])
        assert worst_gap(meant, dh_table(robot)) < 1e-9
    else:
        assert worst_gap(robot, dh_table(robot)) < 1e-9


@pytest.mark.parametrize("name", preset_names())
def test_converting_leaves_the_arm_where_it_is_and_comes_back(name):
    robot = load_preset(name)
    other = in_convention(robot.dh, not robot.dh.modified)
    assert other.modified != robot.dh.modified and worst_gap(robot, other) < 1e-13
    back = in_convention(other, robot.dh.modified)
    for column in ("a", "d", "alpha", "theta", "base", "tool"):
        assert np.allclose(getattr(back, column), getattr(robot.dh, column), atol=1e-15)


def test_converting_keeps_any_base_and_tool():
    rng = np.random.default_rng(3)
    for modified in (False, True):
        table = DHTable(*rng.normal(size=(4, 3)), [False, True, False], modified, random_pose(rng), random_pose(rng))
        assert worst_gap(Robot.from_table(table), in_convention(table, not modified)) < 1e-13


def test_a_derived_table_is_kept_only_as_long_as_its_robot():
    preset = load_preset("ur5e")
    assert dh_table(preset) is preset.dh
    robot = replace(preset, dh=None, chain=replace(preset.chain))
    table = weakref.ref(dh_table(robot))
    assert dh_table(robot) is table()
    del robot
    gc.collect()
    assert table() is None
