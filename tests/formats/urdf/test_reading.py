"""The format's rules, and what real files do with them."""

import numpy as np
import pytest

import robokin_gui as rk
from tests.formats.urdf.samples import AXIS_Z, EXAMPLES, LIMIT, fixed, joint, load, serial, tip_of, urdf, write

QUARTER = np.pi / 2


def mimic(leader, more=""):
    return f'{AXIS_Z}<mimic joint="{leader}" {more}/>'


def motion(axis, angle=0.0, shift=(0, 0, 0)):
    """By Rodrigues' formula, which the package does not use."""
    x, y, z = np.divide(axis, np.linalg.norm(axis))
    K = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    X = np.eye(4)
    X[:3, :3], X[:3, 3] = np.eye(3) + np.sin(angle) * K + (1 - np.cos(angle)) * K @ K, shift
    return X


def test_a_missing_origin_is_the_identity_and_a_missing_axis_is_x(tmp_path):
    robot = load(tmp_path, joint("a", "base", "l1", LIMIT, xyz=""), fixed("l1", "end", xyz="0 1 0"))
    np.testing.assert_allclose(
        robot.fk([QUARTER]), [[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 1], np.eye(4)[3]], atol=1e-15
    )


@pytest.mark.parametrize("seed", range(30))
def test_random_chains_move_as_the_format_says(tmp_path, seed):
    """Skewed, unscaled and shared axes, fixed joints, and mimics of earlier and later joints, in any order."""
    random = np.random.default_rng(seed)
    kinds = random.choice(["revolute", "continuous", "prismatic", "fixed"], 8)
    kinds[3] = "revolute"
    free = [i for i, kind in enumerate(kinds) if kind != "fixed" and (i == 3 or random.random() < 0.6)]
    q = dict(zip(free, random.uniform(-3, 3, len(free)), strict=True))
    parts, expected, axis = [], np.eye(4), np.ones(3)
    for index, kind in enumerate(kinds):
        shared = random.random() < 0.4
        xyz, rpy = np.zeros((2, 3)) if shared else random.uniform(-2, 2, (2, 3))
        axis = axis * random.choice([-2, 1]) if shared else random.normal(size=3)
        inner = '<origin xyz="{} {} {}" rpy="{} {} {}"/><axis xyz="{} {} {}"/>'.format(*xyz, *rpy, *axis)
        value = q.get(index, 0.0)
        if kind != "fixed" and index not in free:
            leader, (multiplier, offset) = random.choice(free), random.uniform(-2, 2, 2)
            inner += f'<mimic joint="j{leader}" multiplier="{multiplier}" offset="{offset}"/>'
            value = multiplier * q[leader] + offset
        parts.append(joint(f"j{index}", f"l{index - 1}" if index else "base", f"l{index}", inner, kind, xyz=""))
        expected = expected @ motion((0, 0, 1), rpy[2], xyz) @ motion((0, 1, 0), rpy[1]) @ motion((1, 0, 0), rpy[0])
        slide = value * axis / np.linalg.norm(axis)
        expected = expected @ (motion(axis, shift=slide) if kind == "prismatic" else motion(axis, value))
    robot = load(tmp_path, *random.permutation(parts), tip="l7")
    assert robot.joint_names == tuple(f"j{index}" for index in free)
    np.testing.assert_allclose(robot.fk(list(q.values())), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("kind", "limit", "limits", "home", "note"),
    [
        ("revolute", LIMIT, (-1, 2), 0, ""),
        ("continuous", LIMIT, (-np.inf, np.inf), 0, ""),
        ("revolute", "", (-np.inf, np.inf), 0, "no limits"),
        ("prismatic", '<limit effort="1" velocity="1"/>', (-np.inf, np.inf), 0, "no limits"),
        ("prismatic", '<limit upper="0.5"/>', (0, 0.5), 0, ""),
        ("revolute", '<limit lower="1" upper="2"/>', (1, 2), 1.5, ""),
        ("revolute", '<limit lower="0" upper="0"/>', (0, 0), 0, "equal"),
        ("prismatic", '<limit lower="-inf" upper="1e16"/>', (-np.inf, np.inf), 0, ""),
    ],
)
def test_limits(tmp_path, kind, limit, limits, home, note):
    robot = load(tmp_path, joint("a", "base", "l1", limit, kind))
    assert tuple(robot.limits[0]) == limits and robot.home[0] == home
    assert note in robot.notes[0] if note else not robot.notes


def test_a_mimic_of_a_mimic_compounds_and_the_defaults_are_one_and_zero(tmp_path):
    follower = joint("b", "l1", "l2", mimic("l1_joint"))
    second = joint("c", "l2", "l3", mimic("b", 'multiplier="-2" offset="0.5"'))
    robot = load(tmp_path, joint("l1_joint", "base", "l1"), follower, second)
    assert robot.joint_names == ("l1_joint",)
    position = (1 + np.cos(0.3) + np.cos(0.6), np.sin(0.3) + np.sin(0.6), 0)
    np.testing.assert_allclose(robot.fk([0.3]), motion((0, 0, 1), 0.5, position), atol=1e-15)


def test_a_motor_on_a_side_branch_is_the_joint_of_the_link_that_it_drives(tmp_path):
    rocker = joint("rocker", "base", "l1", mimic("motor", 'multiplier="-1"'))
    robot = load(tmp_path, joint("motor", "base", "crank"), rocker, tip="l1")
    assert robot.joint_names == ("motor",) and robot.limits.tolist() == [[-1, 2]]
    np.testing.assert_allclose(robot.fk([0.4]), motion((0, 0, 1), -0.4, (1, 0, 0)), atol=1e-15)


def test_a_slide_driven_by_a_screw_beside_it_is_a_length(tmp_path):
    nut = joint("nut", "base", "l1", mimic("screw", 'multiplier="-0.1" offset="1"'), "prismatic")
    robot = load(tmp_path, joint("screw", "base", "spindle"), nut, tip="l1")
    assert robot.joint_names == ("nut",)
    np.testing.assert_allclose(robot.limits, [[0.8, 1.1]])
    np.testing.assert_allclose(robot.fk([0.9])[:3, 3], (1, 0, 0.9))


def test_transmissions_shared_names_and_a_missing_name_do_no_harm(tmp_path):
    transmission = '<transmission><joint name="elbow"><hardwareInterface/></joint></transmission>'
    plugin = '<gazebo><sensor:camera file="$(find absent)/x"/></gazebo>'
    text = urdf(transmission, plugin, joint("elbow", "base", "elbow")).replace(' name="sample"', "")
    robot = rk.load_robot(write(tmp_path / "nameless.urdf", text))
    assert (robot.name, robot.joint_names) == ("nameless", ("elbow",))
    assert "no name" in robot.notes[0]


@pytest.mark.parametrize(
    ("head", "encoding"),
    [
        ("", "utf-8"),
        ("", "utf-8-sig"),
        ('<?xml version="1.0" encoding="utf-8"?>', "utf-16"),
        ("", "utf-16-be"),
        ('<?xml version="1.0" encoding="EUC-KR"?>', "cp949"),
        ('\n <!-- licence ---- <!ENTITY -->\r<?xml version="1.0"?>\n<!DOCTYPE robot>', "utf-8"),
    ],
)
def test_encodings_and_loose_xml(tmp_path, head, encoding):
    text = (head + urdf(joint("어깨", "base", "l1"))).replace("\n", "\r\n")
    assert rk.load_robot(write(tmp_path / "로봇" / "팔.urdf", text.encode(encoding))).joint_names == ("어깨",)


def test_an_undeclared_code_page_passes_in_a_comment_but_not_in_a_name(tmp_path):
    path = write(tmp_path / "arm.urdf", urdf("<!-- 90° -->", joint("a", "base", "l1")).encode("cp1252"))
    assert rk.load_robot(path).joint_names == ("a",)
    with pytest.raises(rk.RobokinError, match=r"line 3.*UTF-8"):
        rk.load_robot(write(path, urdf(joint("épaule", "base", "l1")).encode("cp1252")))


@pytest.mark.parametrize(
    ("parts", "tip"),
    [
        ([], "l4"),
        ([fixed("l4", "p")], "p"),
        ([fixed("l4", "flange"), fixed("l4", "ee_link"), fixed("flange", "tool0")], "tool0"),
        ([fixed("l4", "tool0"), fixed("tool0", "torch_tcp")], "torch_tcp"),
        ([fixed("l4", "camera_link"), fixed("camera_link", "camera_optical_frame")], "l4"),
        ([fixed("l4", "l4_sc", xyz=""), fixed("l4", "l5"), fixed("l5", "l5_sc", xyz="")], "l5"),
        ([fixed("l4", "hand"), fixed("hand", "hand_shell", xyz="")], "hand"),
        ([fixed("l4", "housing", xyz=""), fixed("l4", "l5")], "l5"),
        ([fixed("l4", "l4_com", xyz="2 0 0"), fixed("l4", "l5"), fixed("l5", "aruco_1")], "l5"),
        ([fixed("l4", "l5"), fixed("l5", "l5_capsule"), fixed("l5", "d435_link"), fixed("l5", "zed2")], "l5"),
        ([fixed("l4", "sc_l5")], "sc_l5"),
        ([fixed("l4", "l4_tcp", xyz="")], "l4_tcp"),
        ([fixed("l4", "fingertip")], "fingertip"),
        ([joint("a", "l4", "p"), joint("b", "l4", "r")], "l4"),
        ([*serial(3, "l4", "p"), *serial(3, "l4", "r"), *serial(2, "l4", "s")], "l4"),
        ([joint("a", "l4", "moving_jaw")], "l4"),
        ([joint("gripper", "l4", "p")], "l4"),
        ([joint("gripper_roll", "l4", "gripper_link")], "gripper_link"),
        ([joint("a", "l4", "p"), fixed("l4", "end_effector")], "end_effector"),
        ([joint("a", "l4", "p"), joint("b", "l4", "r"), fixed("r", "tool0")], "tool0"),
        ([joint("a", "l3", "balancer", mimic("to_l2"))], "l4"),
        ([joint("a", "base", "wheel"), joint("b", "l1", "head")], "l4"),
        ([*serial(6, "l4", "p"), *serial(6, "l4", "r")], "p6"),
        ([joint("a", "base", "ball", kind="floating")], "l4"),
    ],
)
def test_the_tip_is_the_tool_and_not_a_finger_a_camera_a_helper_or_a_linkage(tmp_path, parts, tip):
    assert tip_of(load(tmp_path, *serial(4), *parts)) == tip


def test_another_tip_can_be_chosen_and_a_guess_is_noted(tmp_path):
    path = EXAMPLES / "desk-arm.urdf"
    robot = rk.load_robot(path)
    np.testing.assert_allclose(robot.fk(np.zeros(6))[:3, 3], (0.38, 0, 0.45), atol=1e-15)
    assert "tool0 was taken as the tip" in robot.notes[0]
    assert rk.load_robot(path, tip="forearm").joint_names == ("waist", "shoulder", "elbow")
    assert rk.load_robot(path, tip="right_finger").joint_names[-1] == "left_finger"
    with pytest.raises(rk.RobokinError, match=r"no link 'forarm'.*forearm"):
        rk.load_robot(path, tip="forarm")
    with pytest.raises(rk.RobokinError, match="no joint moves"):
        rk.load_robot(path, tip="base_link")


def test_an_origin_may_be_turned_by_a_quaternion(tmp_path):
    def turned(attributes):
        return load(tmp_path, joint("a", "base", "l1", f"<origin {attributes}/>", "continuous", xyz=""))

    np.testing.assert_allclose(turned('quat_xyzw="0 0 0.707 0.707"').fk([0])[:3, 0], [0, 1, 0], atol=1e-15)
    for attributes, cause in (('quat_xyzw="0 0 0 0"', "zero length"), ('quat_xyzw="0 0 0 1" rpy="0 0 1"', "both")):
        with pytest.raises(rk.RobokinError, match=cause):
            turned(attributes)


def test_likely_slips_are_read_as_the_format_says_and_noted(tmp_path):
    robot = load(tmp_path, joint("a", "base", "l1", '<origin XYZ="1 0 0"/><limit lower="-90" upper="90"/>', xyz=""))
    assert robot.limits.tolist() == [[-90, 90]] and not robot.fk([0])[:3, 3].any()
    assert "look like degrees" in robot.notes[0] and "XYZ in a" in robot.notes[1]


@pytest.mark.parametrize(
    ("inner", "note"),
    [
        ('<orign xyz="1 0 0"/>', "<orign> for <origin> (line 3, joint 'a')"),
        ('<Axis xyz="0 0 1"/>', "<Axis> for <axis>"),
        ('<limits lower="0" upper="1"/>', "<limits> for <limit>"),
        ('<limit lowr="-1" upper="1"/>', "lowr in a"),
    ],
)
def test_a_misspelt_element_is_noted(tmp_path, inner, note):
    assert note in load(tmp_path, joint("a", "base", "l1", inner, "continuous", xyz="")).notes[0]


def test_elements_that_are_only_unused_are_not_noted(tmp_path):
    inner = '<dynamics/><calibration/><safety_controller/><drake:axis/><limit lower="0" upper="1" drake:jerk="1"/>'
    link = "<inertial><mass/></inertial><collision/><contact/>"
    assert not load(tmp_path, joint("a", "base", "l1", inner, visual=link), "<gazebo/><transmission/><mujoco/>").notes


def test_a_misspelt_element_is_named_when_it_breaks_the_tree(tmp_path):
    with pytest.raises(rk.RobokinError, match=r"more than one root.*<jiont> for <joint> \(line 3\)"):
        load(tmp_path, joint("a", "base", "l1").replace("joint", "jiont"))
