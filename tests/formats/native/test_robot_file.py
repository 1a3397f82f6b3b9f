import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.formats.native.robot_file import save_robot_file


@pytest.mark.parametrize("name", preset_names())
@pytest.mark.parametrize("as_table", [True, False])
def test_a_saved_arm_loads_as_the_same_arm(tmp_path, name, as_table):
    arm = rk.load_robot(name)
    save_robot_file(arm if as_table else replace(arm, dh=None), tmp_path / "arm.robot.json")
    loaded = rk.load_robot(tmp_path / "arm.robot.json")
    q = np.random.default_rng(0).uniform(*arm.chain.span.T, (5, len(arm.home)))
    assert_allclose(loaded.fk(q), arm.fk(q), atol=1e-13)
    assert_allclose(loaded.limits, arm.limits, atol=1e-13)
    assert (loaded.name, loaded.joint_names, loaded.look) == (arm.name, arm.joint_names, arm.look)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda file: file.update(version=3), "version: format version 3 needs a newer RoboKin"),
        (lambda file: file.pop("version"), '"version" is missing'),
        (lambda file: file["axes"][1].update(a="long"), r"axes\[1\].a: expected a number"),
        (lambda file: file["axes"][1].update(a=None), r"axes\[1\].a: expected a number"),
        (lambda file: file["axes"][0].update(alfa=90), r"axes\[0\]: 'alfa' is not known"),
        (lambda file: file["joints"][0].update(limits=[10, -10]), r"joints\[0\].limits: the lower limit is above"),
        (lambda file: file["joints"].pop(), "joints: expected 2 entries, found 1"),
        (lambda file: file.update(coupling=[[1, 1], [1, 1]]), "coupling must let every joint"),
        (lambda file: file["look"]["colours"].update(link="yellow"), 'look.colours.link: expected a colour such as "#'),
        (lambda file: file["look"]["colours"].update(link=7), "look.colours.link: expected text"),
        (lambda file: file["look"]["colours"].update(arm="#ffffff"), "look.colours: 'arm' is not known"),
        (lambda file: file["look"]["links"].append({}), "look.links: 3 entries are more than the limit of 2"),
        (lambda file: file["look"]["links"][1].update(radius=0), r"look.links\[1\].radius: expected a number from"),
        (lambda file: file["look"]["links"][1].update(taper=9), r"taper: expected a number from 0.4 to 2.5"),
        (lambda file: file["look"]["links"][0].update(housing=[1, 0]), r"links\[0\].housing: a housing runs from"),
        (lambda file: file["look"]["links"][0].update(start=1e9), r"links\[0\].start: expected a number from"),
        (lambda file: file["look"]["links"][0].update(width=1), r"links\[0\]: 'width' is not known"),
    ],
)
def test_damage_is_named_by_place_and_cause(tmp_path, damage, message):
    path = tmp_path / "arm.robot.json"
    save_robot_file(rk.load_robot("planar-2r"), path)
    document = json.loads(path.read_text())
    damage(document)
    path.write_text(json.dumps(document))
    with pytest.raises(rk.RobokinError, match=message):
        rk.load_robot(path)


def test_a_repeated_key_is_refused(tmp_path):
    (tmp_path / "arm.json").write_text('{"format": "robokin-robot", "version": 1, "version": 1}')
    with pytest.raises(rk.RobokinError, match="'version' stands twice"):
        rk.load_robot(tmp_path / "arm.json")


def test_korean_names_survive_the_c_locale(tmp_path):
    folder = tmp_path / "로봇"
    folder.mkdir()
    save_robot_file(replace(rk.load_robot("planar-2r"), joint_names=("어깨", "팔꿈치")), folder / "in.json")
    program = (
        "import pathlib, sys, robokin_gui as rk\n"
        "from robokin_gui.formats.native.robot_file import save_robot_file\n"
        "save_robot_file(rk.load_robot(sys.argv[1]), pathlib.Path(sys.argv[2]))"
    )
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    subprocess.run(
        [sys.executable, "-c", program, folder / "in.json", folder / "out.json"], env=environment, check=True
    )
    assert rk.load_robot(folder / "out.json").joint_names == ("어깨", "팔꿈치")


def test_saving_again_keeps_a_mesh_path_relative(tmp_path):
    path = tmp_path / "arm.robot.json"
    mesh = {"link": 1, "shape": "mesh", "scale": [1, 1, 1], "path": "meshes/link.stl"}
    arm = {"format": "robokin-robot", "version": 1, "convention": "standard", "axes": [{"a": 1}], "joints": [{}]}
    path.write_text(json.dumps(arm | {"look": {"visuals": [mesh]}}))
    save_robot_file(rk.load_robot(path), path)
    assert json.loads(path.read_text())["look"]["visuals"][0]["path"] == "meshes/link.stl"
