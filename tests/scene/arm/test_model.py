from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.look import Colours
from robokin_gui.scene.arm.model import arm_model
from robokin_gui.scene.arm.parts import Material, cap_paint, housing_paint
from robokin_gui.scene.theme import DARK, LIGHT, rgba

BARE_WRIST = rk.Robot.from_dh(a=[0, 0, 0], d=[0, 0, 0], alpha=[-np.pi / 2, np.pi / 2, 0])


def joints_of(robot, q):
    """Each axis's shape in the schematic style, and its matrix."""
    frames = robot.chain.frames(q)
    by_paint = {
        paint: (shape, matrix)
        for shape, parts in arm_model(robot, schematic=True).solid.items()
        for paint, matrix in zip(parts.paints, parts.placed(frames), strict=True)
    }
    return [by_paint[housing_paint(axis)] for axis in range(robot.chain.axis_count)]


def distance_from_line(point, start, direction):
    return np.linalg.norm(np.cross(point - start, direction)) / np.linalg.norm(direction)


@pytest.mark.parametrize("name", preset_names())
def test_schematic_joints_lie_on_their_dashed_axes_and_above_the_ground(name):
    robot = rk.load_robot(name)
    frames = robot.chain.frames(robot.home)
    dashed = arm_model(robot, schematic=True).axes.segments(frames)
    for axis, (shape, matrix) in enumerate(joints_of(robot, robot.home)):
        origin, direction = frames[axis + 1, :3, 3], frames[axis + 1, :3, 2]
        assert shape == ("box" if robot.chain.axis_prismatic[axis] else "cylinder")
        for point in (matrix[:3, 3], matrix[:3, 3] + matrix[:3, 2], *dashed[axis]):
            assert distance_from_line(point, origin, direction) < 1e-12
        assert matrix[2, 3] > robot.body.floor


@pytest.mark.parametrize("robot", [rk.load_robot("puma-560"), rk.load_robot("stanford"), BARE_WRIST], ids=repr)
@pytest.mark.parametrize("bend", [0, 0.8, -1.5])
def test_the_joints_of_a_spherical_wrist_stand_apart(robot, bend):
    q = robot.home.copy()
    q[-2] = bend
    for (_, one), (_, other) in combinations(joints_of(robot, q)[-3:], 2):
        half_length = np.linalg.norm(one[:3, 2])
        assert np.linalg.norm(one[:3, 3] - other[:3, 3]) > 2 * half_length


@pytest.mark.parametrize("seed", range(12))
def test_the_schematic_links_of_any_arm_hang_together(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(1, 8)
    a, d = rng.uniform(-0.5, 0.5, (2, count)) * (rng.random((2, count)) < 0.5)
    alpha = rng.choice([0, np.pi / 2, -np.pi / 2, 0.7], count)
    types = "".join(rng.choice(list("RRP"), count))
    robot = rk.Robot.from_dh(a, d, alpha, joints=types, modified=bool(seed % 2))
    q = rng.uniform(-1, 1, count)
    ends = arm_model(robot, schematic=True).links.segments(robot.chain.frames(q))
    reached = np.array([robot.body.foot])

    def is_reached(points):
        return np.linalg.norm(points[:, None] - reached, axis=-1).min(axis=1) < 1e-5 * robot.chain.size

    for _ in ends:
        reached = np.vstack([robot.body.foot, ends[is_reached(ends[:, 0]), 1]])
    assert is_reached(ends[:, 0]).all()
    assert is_reached(np.array([matrix[:3, 3] for _, matrix in joints_of(robot, q)])).all()


@pytest.mark.parametrize("name", ["puma-560", "scara", "franka-panda"])
def test_an_edited_preset_is_still_drawn(name):
    robot = rk.load_robot(name)
    edits = [editing.add_joint(robot, 0), editing.remove_joint(robot, 1), editing.set_prismatic(robot, 1, True)]
    for edited in [*edits, editing.set_parameter(robot, 1, "a", 0.0)]:
        model = arm_model(edited)
        assert all(np.isfinite(parts.matrices).all() for parts in (*model.solid.values(), *model.ghost.values()))
        assert len(model.rods(edited.chain.frames(edited.home))) == edited.chain.axis_prismatic.sum()


def test_no_two_presets_have_the_same_colours():
    assert len({rk.load_robot(name).look.colours for name in preset_names()}) == len(preset_names())


@pytest.mark.parametrize("theme", [DARK, LIGHT], ids=lambda theme: theme.name)
def test_a_broken_limit_stands_out_on_every_preset_and_on_a_red_arm(theme):
    robots = [rk.load_robot(name) for name in preset_names()]
    robots.append(replace(robots[0], look=replace(robots[0].look, colours=Colours(*[theme.violation] * 5))))
    red = rgba(theme.violation)
    for robot in robots:
        past_limit = np.arange(robot.chain.axis_count) == 1
        palette = arm_model(robot).palette(theme, past_limit)
        assert_allclose(palette[[housing_paint(1), cap_paint(1)]], [red, red])
        others = np.delete(palette, [housing_paint(1), cap_paint(1)], axis=0)
        assert np.linalg.norm(others - red, axis=1).min() > 0.3
        assert np.linalg.norm(palette[Material.LINK] - rgba(theme.background)) > 0.02
