import os

import numpy as np
import pytest

from tests.formats.urdf.samples import AXIS_Z, fixed, joint, load, serial, visual, write

BALL = '<sphere radius="0.5"/>'


def mesh(reference):
    return visual(f'<mesh filename="{reference}"/>')


def test_side_branches_ride_on_the_arm_at_rest(tmp_path):
    slide = AXIS_Z + '<limit lower="0.25" upper="1"/>'
    follow = AXIS_Z + '<mimic joint="left" multiplier="-1"/>'
    robot = load(
        tmp_path,
        joint("a", "base", "l1", '<axis xyz="0 -1 0"/>'),
        fixed("base", "stand", xyz="0 0 -1", visual=visual('<box size="1 2 3"/>')),
        joint("left", "l1", "left_finger", slide, "prismatic", visual=visual(BALL)),
        joint("right", "l1", "right_finger", follow, "prismatic", visual=visual(BALL, '<origin xyz="0 2 0"/>')),
    )
    frames = robot.chain.frames(np.array([np.pi / 2]))
    centres = sorted((frames[shape.frame] @ shape.origin)[:3, 3].round(12).tolist() for shape in robot.look.visuals)
    assert centres == [[0, 0, -1], [0.75, 0, 1], [1.25, 2, 1]]


def test_sizes_and_materials_by_name_wherever_they_are_defined(tmp_path):
    shapes = visual('<cylinder radius="1" length="5"/>', '<material name="late"/>')
    shapes += visual('<box size="1 2 3"/>', '<material name="inner"><color rgba="255 0 51 255"/></material>')
    shapes += visual(BALL, '<material name="inner"/>') + visual(BALL, '<material name="unknown"/>')
    late = '<material name="late"><color rgba="0 1 0 1"/></material>'
    look = load(tmp_path, joint("a", "base", "l1", visual=shapes), late).look
    assert [shape.scale for shape in look.visuals] == [(2, 2, 5), (1, 2, 3), (1, 1, 1), (1, 1, 1)]
    assert [shape.colour for shape in look.visuals] == [(0, 1, 0), (1, 0, 0.2), (1, 0, 0.2), None]


@pytest.mark.parametrize(
    ("reference", "file"),
    [
        ("package://arm/meshes/a.stl", "repo/own/meshes/a.stl"),
        ("package://hand/meshes/a.stl", "other/gripper/meshes/a.stl"),
        ("package://bare/parts/a.stl", "repo/bare/parts/a.stl"),
        ("package://renamed/meshes/visual/a.stl", "repo/own/meshes/visual/a.stl"),
        ("package://meshes/a.stl", "repo/own/urdf/meshes/a.stl"),
        ("../meshes/a.STL", "repo/own/meshes/a.stl"),
        ("assets/a b.stl", "repo/own/urdf/assets/a b.stl"),
        ("file:///home/robot/install/hand/share/hand/meshes//a%20b.stl", "other/gripper/meshes/a b.stl"),
        (r"C:\robots\arm\meshes\a.stl", "repo/own/meshes/a.stl"),
        ("package://anything/a.stl", "repo/own/urdf/a.stl"),
    ],
)
def test_meshes_are_found_from_the_folders_around(tmp_path, reference, file):
    write(tmp_path / "repo/own/package.xml", "<package><name>arm</name></package>")
    write(tmp_path / "other/gripper/package.xml", "<package><name> hand </name></package>")
    expected = write(tmp_path / file, "solid")
    robot = load(tmp_path / "repo/own/urdf", joint("a", "base", "l1", visual=mesh(reference)))
    assert [shape.path for shape in robot.look.visuals] == [str(expected)]


def test_missing_meshes_give_the_plain_arm_and_a_note(tmp_path):
    robot = load(tmp_path, *serial(1), fixed("l1", "p", visual=mesh("package://gone/a.stl") + visual(BALL)))
    assert not robot.look.visuals
    assert "plain arm" in robot.notes[0] and "package://gone/a.stl" in robot.notes[0]


def test_the_meshes_that_are_found_are_drawn_however_many_are_not(tmp_path):
    found = write(tmp_path / "arm.stl", "solid")
    hand = "".join(mesh(f"package://hand/part{index}.stl") for index in range(5))
    robot = load(tmp_path, joint("a", "base", "l1", visual=mesh("arm.stl")), fixed("l1", "p", visual=hand))
    assert [shape.path for shape in robot.look.visuals] == [str(found)]
    assert robot.notes == ("Meshes that were not found are left out (5 of 6): package://hand/part0.stl and others.",)


def test_an_arm_of_primitives_keeps_them_when_its_one_mesh_is_missing(tmp_path):
    robot = load(tmp_path, joint("a", "base", "l1", visual=visual(BALL) * 2), fixed("l1", "p", visual=mesh("hand.stl")))
    assert [shape.shape for shape in robot.look.visuals] == ["sphere", "sphere"]


def test_a_linkage_that_cannot_follow_the_arm_is_noted(tmp_path):
    robot = load(tmp_path, *serial(3), joint("a", "l1", "rod", '<mimic joint="to_l2"/>', visual=visual(BALL)))
    assert robot.notes[-1].endswith("keep their home position: rod.")


def test_a_capsule_is_a_cylinder_with_a_ball_at_each_end(tmp_path):
    capsule = visual('<capsule radius="0.5" length="4"/>', '<origin rpy="0 1.5707963267948966 0"/>')
    robot = load(tmp_path, joint("a", "base", "l1", visual=capsule))
    frames, parts = robot.chain.frames(np.zeros(1)), robot.look.visuals
    assert [(part.shape, part.scale) for part in parts] == [("cylinder", (1, 1, 4)), *[("sphere", (1, 1, 1))] * 2]
    centres = [(frames[part.frame] @ part.origin)[:3, 3] for part in parts]
    np.testing.assert_allclose(centres, [[1, 0, 0], [-1, 0, 0], [3, 0, 0]], atol=1e-12)


@pytest.mark.parametrize(
    ("variable", "package"),
    [
        ("ROS_PACKAGE_PATH", "hand"),
        ("ROS_PACKAGE_PATH", "repository/gripper"),
        ("ROS_PACKAGE_PATH", "."),
        ("AMENT_PREFIX_PATH", "share/hand"),
    ],
)
def test_packages_far_away_are_found_through_the_variables_of_ros(tmp_path, monkeypatch, variable, package):
    folder, root = tmp_path / "a/b/c/d/e/f", tmp_path / "installed"
    write(root / package / "package.xml", "<package><name>hand</name></package>")
    file = write(root / package / "meshes/a.stl", "solid")
    link = joint("a", "base", "l1", visual=mesh("package://hand/meshes/a.stl"))
    assert not load(folder, link).look.visuals
    monkeypatch.setenv(variable, f"{tmp_path / 'gone'}{os.pathsep}{root}")
    assert [shape.path for shape in load(folder, link).look.visuals] == [str(file.resolve())]
