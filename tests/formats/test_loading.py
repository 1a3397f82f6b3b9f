import json
from pathlib import Path

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.document import format_document
from robokin_gui.formats.native.robot_file import robot_entry
from tests.formats.urdf.samples import EXAMPLES, serial, urdf, write

URDF = EXAMPLES / "desk-arm.urdf"
ROBOT_FILE = format_document(robot_entry(rk.load_robot("planar-2r")))
TABLE = "a,d,alpha\n300,0,0\n200,0,0\n"


@pytest.mark.parametrize("name", ["arm.txt", "arm", "arm.json", "arm.URDF"])
@pytest.mark.parametrize(("content", "joints"), [(urdf(*serial(1)), ("to_l1",)), (ROBOT_FILE, ("J1", "J2"))], ids="uj")
def test_content_tells_the_kind_whatever_the_name(tmp_path, name, content, joints):
    assert rk.load_robot(str(write(tmp_path / name, content.encode("utf-16")))).joint_names == joints


def test_a_table_gets_its_keywords(tmp_path):
    path = write(tmp_path / "arm.csv", TABLE)
    robot = rk.load_robot(path, modified=True, length_unit="cm", angle_unit="deg")
    np.testing.assert_allclose(robot.fk([np.pi / 2, 0])[:3, 3], (3, 2, 0), atol=1e-12)


def test_a_scene_file_gives_its_robot(tmp_path):
    scene = {"format": "robokin-scene", "version": 1, "robot": json.loads(ROBOT_FILE)}
    assert rk.load_robot(write(tmp_path / "a.json", json.dumps(scene))).name == scene["robot"]["name"]


def test_a_robot_file_finds_meshes_beside_itself(tmp_path):
    look = {"visuals": [{"link": 1, "shape": "mesh", "scale": [1, 1, 1], "path": "meshes/a.stl"}]}
    robot = rk.load_robot(write(tmp_path / "a.json", json.dumps(json.loads(ROBOT_FILE) | {"look": look})))
    assert Path(robot.look.visuals[0].path) == tmp_path / "meshes" / "a.stl"


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        ("puma", {}, "no preset 'puma'; the presets are planar-2r, .*puma-560"),
        ("", {}, "no preset"),
        ("absent.urdf", {}, "absent.urdf: there is no such file"),
        ("a\0.urdf", {}, "no such file"),
        (EXAMPLES, {}, "not a regular file"),
        (None, {}, "source must be"),
        (b"arm.urdf", {}, "source must be"),
        (
            "puma-560",
            {"tip": "tool0"},
            "tip applies only to a URDF or xacro file or to an MJCF file, and puma-560 is a preset",
        ),
        (URDF, {"length_unit": "mm"}, "length_unit applies only to a DH table"),
        (URDF, {"modified": False}, "modified applies only"),
        (URDF, {"tip": 3}, "tip must be"),
        (URDF, {"xacro_args": "a:=1"}, "xacro_args must be a dict"),
        (URDF, {"xacro_args": {"a": None}}, "xacro_args must give"),
        ("a.csv", {"modified": "no"}, "modified must be True or False"),
        ("a.csv", {"length_unit": "inch"}, "length_unit must be one of m, cm, mm"),
        ("a.csv", {"angle_unit": np.zeros(2)}, "angle_unit must be one of deg, rad"),
    ],
)
def test_a_wrong_call_is_explained(source, keywords, message):
    with pytest.raises(rk.RobokinError, match=message):
        rk.load_robot(source, **keywords)


def test_a_mesh_is_not_a_robot(tmp_path):
    with pytest.raises(rk.RobokinError, match="mesh"):
        rk.load_robot(write(tmp_path / "link.STL", "solid"))
