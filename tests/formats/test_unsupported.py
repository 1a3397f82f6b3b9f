import sys

import pytest

import robokin_gui as rk
from robokin_gui.formats.file_formats import format_of
from tests.formats.urdf.samples import write

OPW = "opw_kinematics_geometric_parameters:\n  a1: 0.1\n  a2: 0\n  b: 0\n  c1: 0.4\n  c2: 0.5\n  c3: 0.5\n  c4: 0.1\n"
ORIGINS = "kinematics:\n  shoulder: {x: 0, y: 0, z: 0.1, roll: 0, pitch: 0, yaw: 0}\n  hash: calib_1\n"
DELTAS = "[mounting]\n" + "".join(f"delta_{key} = [ 0, 1e-5, 0]\n" for key in ("theta", "a", "d", "alpha"))
FILES = {
    "model.sdf": ("<sdf/>", "SDF .*open the robot's URDF"),
    "model.xml": ('<?xml version="1.0"?><!-- <robot> --><sdf version="1.7"/>', "SDF"),
    "model.sdf.xacro": ("<sdf/>", "SDF"),
    "arm.usd": (b"PXR-USDC\0\0", "USD .*open the robot's URDF"),
    "arm.txt": ("#usda 1.0", "USD"),
    "arm.srdf": ("<robot><group/></robot>", "SRDF"),
    "part.xml": ("<mujocoinclude/>", "open the file that includes it"),
    "opw.yaml": (OPW, "OPW .*open the robot's URDF"),
    "opw.json": ('{"a1": 0, "a2": 0, "b": 0, "c1": 1, "c2": 1, "c3": 1, "c4": 0}', "OPW"),
    "calibration.conf": (DELTAS, "only corrections"),
    "mine.yaml": (ORIGINS, "calibration file.*open the xacro file"),
    "camera.yml": ("camera_matrix:\n  rows: 3", "calibration file"),
    "servos.json": ('{"pan": {"id": 1, "homing_offset": 12}}', "calibration file"),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_named_for_what_it_is(tmp_path, name):
    content, message = FILES[name]
    with pytest.raises(rk.RobokinError, match=message):
        rk.load_robot(write(tmp_path / name, content))


def test_a_large_scene_is_named_and_not_refused_for_its_size(tmp_path):
    with pytest.raises(rk.RobokinError, match="USD"):
        rk.load_robot(write(tmp_path / "cell.usdz", bytes(21_000_000)))


@pytest.mark.parametrize("other", [OPW, ORIGINS, DELTAS], ids=["opw", "origins", "deltas"])
def test_a_dh_table_beside_such_values_is_still_a_table(tmp_path, other):
    assert format_of(write(tmp_path / "arm.yaml", other + "a: [1]\nd: [0]\nalpha: [0]")).id == "table"
    assert format_of(write(tmp_path / "arm.py", other)).id == "table"


def test_without_mujoco_the_message_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "mujoco", None)
    with pytest.raises(rk.RobokinError, match=r"arm\.xml: MJCF .*not installed.* -m pip install .mujoco"):
        rk.load_robot(write(tmp_path / "arm.xml", "<mujoco/>"))


@pytest.mark.parametrize(("module", "reason"), [("raise ImportError('no DLL')", "no DLL"), ("", "too old")])
def test_a_mujoco_that_does_not_work_is_named(tmp_path, monkeypatch, module, reason):
    monkeypatch.syspath_prepend(write(tmp_path / "packages" / "mujoco.py", module).parent)
    with pytest.raises(rk.RobokinError, match=f"{reason}.*pip install"):
        rk.load_robot(write(tmp_path / "arm.xml", "<mujoco/>"))
