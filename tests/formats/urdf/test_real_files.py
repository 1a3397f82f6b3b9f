"""Other people's files against poses computed with Pinocchio."""

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.meshes.surfaces import load_meshes
from robokin_gui.formats.urdf import MissingArguments, read_description, save_urdf
from tests.formats.urdf.samples import ROBOTS, expected_robots, needs_robots, tip_of

pytestmark = needs_robots


@pytest.mark.parametrize("entry", expected_robots(), ids=lambda entry: entry["file"].rpartition("/")[2])
def test_joints_limits_and_poses_are_as_expected_and_solve_back(entry, tmp_path):
    description = read_description(ROBOTS / entry["file"], entry.get("xacro_args"))
    assert tip_of(description.robot()) in (entry["tip"], *entry.get("other_reasonable_tips", ()))
    robot = description.robot(entry["tip"])
    save_urdf(robot, tmp_path / "again.urdf")
    lower = [-np.inf if value is None else value for value in entry["lower"]]
    upper = [np.inf if value is None else value for value in entry["upper"]]
    for arm in (robot, rk.load_robot(tmp_path / "again.urdf")):
        assert list(arm.joint_names) == entry["joints"]
        assert arm.chain.prismatic.tolist() == [kind == "prismatic" for kind in entry["types"]]
        assert arm.limits.T.tolist() == [lower, upper]
        for case in entry["cases"]:
            np.testing.assert_allclose(arm.fk(case["q"]), case["T"], rtol=0, atol=1e-9)
    for case in entry["cases"]:
        branches = robot.ik(case["T"], near=case["q"]).branches
        assert branches
        for branch in branches:
            np.testing.assert_allclose(robot.fk(branch.q), case["T"], rtol=0, atol=1e-8)


def test_the_file_with_a_merge_conflict_is_refused_at_its_marker():
    with pytest.raises(rk.RobokinError, match=r"line 1: .*merge-conflict"):
        rk.load_robot(ROBOTS / "broken" / "mycobot_pro_630_merge_conflict.urdf")


def test_the_ur_xacro_asks_for_its_name_and_type():
    with pytest.raises(MissingArguments) as raised:
        rk.load_robot(ROBOTS / "packages/Universal_Robots_ROS2_Description/urdf/ur.urdf.xacro")
    assert raised.value.names == ("name", "ur_type")
    assert "ur5e" in raised.value.arguments[1].choices


def test_the_kuka_collada_meshes_end_at_its_flange():
    robot = rk.load_robot(ROBOTS / "packages/kuka_experimental/kuka_kr16_support/urdf/kr16_2.urdf")
    meshes = load_meshes(robot.look)
    assert not meshes.notes and sorted(meshes.surfaces) == list(range(7))
    X = robot.chain.frames(np.zeros(6))[6]
    farthest = (meshes.surfaces[6].positions @ X[:3, :3].T + X[:3, 3])[:, 0].max()
    assert farthest == pytest.approx(robot.fk(np.zeros(6))[0, 3], abs=0.01)
