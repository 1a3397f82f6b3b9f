from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.formats.urdf import save_urdf
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.transforms import from_rpy, pose
from tests.formats.urdf.samples import EXAMPLES, joint, load, visual, write


def round_trip(robot, folder):
    save_urdf(robot, folder / "saved.urdf")
    again = rk.load_robot(folder / "saved.urdf")
    q = np.random.default_rng(0).uniform(-4, 4, (50, len(robot.joint_names)))
    np.testing.assert_allclose(again.fk(q), robot.fk(q), rtol=0, atol=1e-12)
    np.testing.assert_array_equal(again.limits, robot.limits)
    return again


@pytest.mark.parametrize("preset", preset_names())
def test_every_preset_loads_back_the_same(tmp_path, preset):
    robot = rk.load_robot(preset)
    again = round_trip(robot, tmp_path)
    assert (again.name, again.joint_names) == (robot.name, robot.joint_names)
    assert again.chain.axis_count == robot.chain.axis_count
    assert {shape.frame for shape in again.look.visuals} >= {0, 1, 2}


@pytest.mark.parametrize("seed", range(20))
def test_any_coupling_and_open_limits_load_back(tmp_path, seed):
    random = np.random.default_rng(seed)
    columns = random.uniform(-2, 2, (4, 5)) * (random.random((4, 5)) < 0.5)
    tool = pose(from_rpy(0.3, np.pi / 2 - 1e-9 * seed, 1), (0.1, 0.2, 0.3))
    table = DHTable(*columns, random.random(5) < 0.3, modified=seed % 2 == 0, base=tool, tool=tool)
    coupling = np.eye(5)[:, [0, 1, 3, 4]] * random.choice([1, -1, 2.5], 4) + random.choice([0, 0, 0, -0.3], (5, 4))
    limits = [(-np.inf, np.inf), (-np.inf, 1), (0.1, np.inf), (-1 / 3, 7)]
    round_trip(rk.Robot.from_table(table, random.permutation(limits), coupling, [0, 1, 3, 4]), tmp_path)


def test_the_file_has_what_other_readers_insist_on(tmp_path):
    save_urdf(rk.Robot.from_dh(a=[1, 1], d=[0, 0], alpha=[0, 0], joints="RP"), tmp_path / "arm.urdf")
    turn, slide, _ = ElementTree.parse(tmp_path / "arm.urdf").findall("joint")
    assert (turn.get("type"), slide.get("type")) == ("continuous", "prismatic")
    assert slide.find("limit").attrib.keys() == {"lower", "upper", "effort", "velocity"}


def test_any_names_stay_text(tmp_path):
    names = ('<어깨 & "x">', "${1/0}", "tool_mount", "tool_mount", "a\x01b", "")
    again = round_trip(replace(rk.load_robot("puma-560"), name="$(arg x)", joint_names=names), tmp_path)
    assert again.joint_names == (*names[:3], "tool_mount_", "a_b", "unnamed") and again.name == "$(arg x)"


def test_an_arm_keeps_its_own_visuals(tmp_path):
    robot = rk.load_robot(EXAMPLES / "desk-arm.urdf")
    for old, new in zip(robot.look.visuals, round_trip(robot, tmp_path).look.visuals, strict=True):
        assert (old.frame, old.shape, old.scale, old.colour) == (new.frame, new.shape, new.scale, new.colour)
        np.testing.assert_allclose(old.origin, new.origin, atol=1e-14)


@pytest.mark.parametrize("folder", ["own", "else/where/far"])
def test_meshes_are_found_from_the_saved_file(tmp_path, folder):
    mesh = write(tmp_path / "own" / "my parts" / "팔.stl", "solid")
    robot = load(tmp_path / "own", joint("a", "base", "l1", visual=visual('<mesh filename="my parts/팔.stl"/>')))
    (tmp_path / folder).mkdir(parents=True, exist_ok=True)
    assert round_trip(robot, tmp_path / folder).look.visuals[0].path == str(mesh)


def test_meshes_are_named_as_rviz_takes_them_and_are_found_after_a_move(tmp_path):
    mesh = write(tmp_path / "own" / "my parts" / "a.stl", "solid")
    robot = load(tmp_path / "own", joint("a", "base", "l1", visual=visual('<mesh filename="my parts/a.stl"/>')))
    save_urdf(robot, tmp_path / "own" / "saved.urdf")
    reference = ElementTree.parse(tmp_path / "own" / "saved.urdf").find(".//mesh").get("filename")
    assert reference.startswith("file:///") and reference.endswith("/own/my%20parts/a.stl")
    moved = (tmp_path / "own").rename(tmp_path / "moved")
    assert rk.load_robot(moved / "saved.urdf").look.visuals[0].path == str(moved / "my parts" / mesh.name)
