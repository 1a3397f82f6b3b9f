"""MJCF files against geometry and against MuJoCo's own forward kinematics."""

import random

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.meshes.surfaces import build_meshes
from tests.formats.urdf.samples import tip_of, write
from tests.formats.urdf.test_bad_files import mutated

mujoco = pytest.importorskip("mujoco")

TETRAHEDRON = "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 3\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
ARM = """<mujoco model="sample">
<compiler angle="degree"/>
<default><joint axis="0 1 0" range="-120 120"/><geom size="0.02"/></default>
<worldbody>
<body name="turret" pos="0 0 0.15"><joint name="pan" axis="0 0 1"/><geom/>
<body name="boom" pos="0.03 0 0.05" euler="0 -30 0"><joint name="lift"/><geom/>
<body name="stick" pos="0.28 0 0"><joint name="fold"/><geom/><site name="tcp" pos="0.21 0 0"/>
</body></body></body>
</worldbody>
</mujoco>"""


@pytest.fixture
def describe(tmp_path):
    """Reads in this process, which saves starting a child for each of many files."""
    from robokin_gui.formats.mjcf.compiling import describe

    yield lambda text: describe(write(tmp_path / "arm.xml", text), text)
    mujoco.set_mju_user_warning(None)


def with_more(more, text=ARM):
    return text.replace("</mujoco>", more + "</mujoco>")


def mujoco_pose(model, values, site):
    data = mujoco.MjData(model)
    for name, value in values.items():
        data.joint(name).qpos = value
    mujoco.mj_kinematics(model, data)
    return np.vstack([np.column_stack([data.site(site).xmat.reshape(3, 3), data.site(site).xpos]), (0, 0, 0, 1)])


def test_defaults_degrees_and_the_site_as_the_tip(tmp_path):
    robot = rk.load_robot(write(tmp_path / "로봇 [1]" / "arm.xml", ARM.replace("\n", "\r\n").encode("utf-16")))
    assert (robot.name, robot.joint_names, tip_of(robot), robot.notes) == ("sample", ("pan", "lift", "fold"), "tcp", ())
    np.testing.assert_allclose(robot.limits, np.radians([[-120, 120]] * 3))
    assert not robot.look.visuals  # its spheres would float with no links between them
    # Turned to face y, with the boom level and the stick pointing down.
    np.testing.assert_allclose(robot.fk(np.radians([90, 30, 90]))[:3, 3], (0, 0.31, -0.01), atol=1e-15)


def test_a_body_can_be_the_tip_and_xacro_arguments_do_not_apply(tmp_path):
    path = write(tmp_path / "arm.mjcf", ARM)
    np.testing.assert_allclose(rk.load_robot(path, tip="boom").fk([0, 0])[:3, 3], (0.03, 0, 0.2))
    with pytest.raises(rk.RobokinError, match=r"xacro_args applies only .* is an MJCF file"):
        rk.load_robot(path, xacro_args={"a": 1})


@pytest.mark.parametrize("seed", range(25))
def test_random_models_move_as_in_mujoco(describe, seed):
    """Bodies with no joint or several, anchors, refs, skewed axes, frames and each way to write an orientation."""
    generator = np.random.default_rng(seed)

    def numbers(count):
        return " ".join(map(str, generator.uniform(-2, 2, count)))

    def placement():
        key, count = [("quat", 4), ("euler", 3), ("axisangle", 4), ("xyaxes", 6), ("zaxis", 3)][generator.integers(5)]
        return f'pos="{numbers(3)}" {key}="{numbers(count)}"'

    bodies = ""
    for body in range(5):
        bodies += f'<frame {placement()}><body {placement()}><geom size="0.1"/>'
        for joint in range(generator.integers(body == 0, 4)):
            kind = generator.choice(["hinge", "slide"])
            anchor = generator.choice(["0 0 0", numbers(3)])
            limits = generator.choice(["", 'range="-7 9"'])
            bodies += f'<joint name="j{body}{joint}" type="{kind}" pos="{anchor}" axis="{numbers(3)}" {limits}'
            bodies += f' ref="{numbers(1)}"/>'
    compiler = f'<compiler angle="{["degree", "radian"][seed % 2]}" eulerseq="{["xyz", "ZYX", "zxz"][seed % 3]}"/>'
    site = f'<site name="end" {placement()}/>'
    text = f"<mujoco>{compiler}<worldbody>{bodies}{site}{'</body></frame>' * 5}</worldbody></mujoco>"

    robot = describe(text).robot()
    model = mujoco.MjModel.from_xml_string(text)
    assert robot.joint_names == tuple(model.joint(index).name for index in range(model.njnt))
    np.testing.assert_array_equal(
        robot.limits, np.where(model.jnt_limited[:, None], model.jnt_range, [-np.inf, np.inf])
    )
    for q in generator.uniform(-3, 3, (3, model.njnt)):
        expected = mujoco_pose(model, dict(zip(robot.joint_names, q, strict=True)), "end")
        np.testing.assert_allclose(robot.fk(q), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("equalities", "free"),
    [
        ('<joint joint1="fold" joint2="lift" polycoef="0.2 -0.5 0 0 0"/>', ("pan", "lift")),
        ('<joint joint1="lift" polycoef="0.3 0 0 0 0"/>', ("pan", "fold")),
        (
            '<joint joint1="fold" joint2="lift" polycoef="0.2 2 0 0 0"/><joint joint1="lift" polycoef="0.3 0 0 0 0"/>',
            ("pan",),
        ),
        ('<joint joint1="fold" joint2="lift" active="false"/>', ("pan", "lift", "fold")),
    ],
    ids=["mimic", "locked", "mimic of locked", "inactive"],
)
def test_joint_equalities_hold_as_mujoco_measures_them(describe, equalities, free):
    text = with_more(f"<equality>{equalities}</equality>").replace('"lift"/><geom/>', '"lift" ref="20"/><geom/>')
    text = text.replace('name="fold"', 'name="fold" ref="-35"')
    robot = describe(text).robot()
    assert robot.joint_names == free
    given = dict(zip(free, (0.4, 0.5, 0.6), strict=False))

    # The residuals are linear in the other joints, so one Newton step on MuJoCo's own Jacobian finds their values.
    model = mujoco.MjModel.from_xml_string(text)
    data = mujoco.MjData(model)
    others = [index for index in range(3) if model.joint(index).name not in free]
    data.qpos = [given.get(model.joint(index).name, 0) for index in range(3)]
    mujoco.mj_forward(model, data)
    if others:
        data.qpos[others] -= np.linalg.solve(data.efc_J.reshape(-1, 3)[:, others], data.efc_pos)
    expected = mujoco_pose(model, dict(zip(("pan", "lift", "fold"), data.qpos, strict=True)), "tcp")
    np.testing.assert_allclose(robot.fk(list(given.values())), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (
            with_more('<equality><joint joint1="fold" joint2="lift" polycoef="0 1 1 0 0"/></equality>'),
            "on fold is ignored",
        ),
        (
            with_more('<equality><connect body1="stick" body2="turret" anchor="0 0 0"/></equality>'),
            "through lift, fold.",
        ),
        (
            with_more(
                '<tendon><fixed name="t"><joint joint="lift" coef="1"/></fixed></tendon>'
                '<equality><tendon tendon1="t"/></equality>'
            ),
            "on lift is ignored",
        ),
        (ARM.replace('<joint name="pan" axis="0 0 1"/>', "<freejoint/>"), "free joint of turret is locked"),
        (ARM.replace("-120 120", "-3.14 3.14"), "pan, lift, fold look like radians"),
    ],
    ids=["polynomial", "loop", "tendon", "free base", "radians"],
)
def test_what_is_not_followed_is_noted(describe, text, note):
    (only,) = describe(text).robot().notes
    assert note in only


def test_the_keyframe_home_is_the_home_pose_if_it_is_within_limits(describe):
    assert describe(with_more('<keyframe><key name="home" qpos="1 -1 2"/></keyframe>')).robot().home.tolist() == [
        1,
        -1,
        2,
    ]
    beyond = describe(with_more('<keyframe><key name="home" qpos="1 -1 3"/></keyframe>')).robot()
    assert np.abs(beyond.home).max() <= np.radians(120)


def test_every_body_and_site_has_a_name_of_its_own(describe):
    text = ARM.replace('name="boom" ', "").replace('name="lift"', 'pos="0 0 0.1"').replace('"tcp"', '"stick"')
    description = describe(text)
    assert description.tips == ["turret", "body_2", "stick_body", "stick"]
    assert description.robot().joint_names == ("pan", "joint_1", "fold") and description.default_tip == "stick"


def test_only_what_is_seen_of_the_arm_is_drawn(describe):
    geoms = """<geom type="box" size="1 2 3" material="green"/><geom type="capsule" fromto="0 0 0 4 0 0" size="0.5"/>
        <geom type="ellipsoid" size="1 2 3" material="green" rgba="0 0 1 1"/><geom group="3"/><geom rgba="1 1 1 0"/>"""
    scene = '<geom type="plane" size="1 1 1"/><body name="cube"><freejoint/><geom/></body></worldbody>'
    text = ARM.replace("<geom/><site", geoms + "<site").replace("</worldbody>", scene)
    assets = '<asset><texture name="t" type="2d" file="gone.png"/>'
    assets += '<material name="green" texture="t" rgba="0 1 0 1"/></asset>'
    robot = describe(with_more(assets, text)).robot()
    assert [(shape.frame, shape.shape, shape.scale, shape.colour) for shape in robot.look.visuals[2:]] == [
        (3, "box", (2, 4, 6), (0, 1, 0)),
        (3, "cylinder", (1, 1, 4), None),
        (3, "sphere", (1, 1, 1), None),
        (3, "sphere", (1, 1, 1), None),
        (3, "sphere", (2, 4, 6), (0, 0, 1)),
    ]


def test_meshes_are_where_mujoco_puts_them(tmp_path):
    """Also those of an included and of an attached file, which have folders of their own."""
    write(tmp_path / "assets" / "part.obj", TETRAHEDRON)
    write(tmp_path / "hand" / "shapes" / "part.obj", TETRAHEDRON.replace("v 1 0 0", "v 5 0 0"))
    hand = '<compiler meshdir="shapes"/><asset><mesh file="part.obj"/></asset>'
    hand += '<worldbody><body name="palm" pos="0 1 0"><geom type="mesh" mesh="part"/></body></worldbody>'
    write(tmp_path / "hand" / "hand.xml", f'<mujoco model="hand">{hand}</mujoco>')
    mesh = '<mesh file="part.obj" scale="0.1 0.2 -0.3" refpos="1 2 3" refquat="1 1 1 1"/>'
    write(tmp_path / "assets.xml", f'<mujoco><asset>{mesh}<model file="hand/hand.xml"/></asset></mujoco>')
    geoms = '<geom type="mesh" mesh="part" pos="1 0 0" euler="10 20 30"/><attach model="hand" body="palm" prefix="h_"/>'
    text = ARM.replace('"degree"/>', '"degree" meshdir="assets"/><include file="assets.xml"/>')
    path = write(tmp_path / "arm.xml", text.replace("<geom/><site", geoms + "<site"))

    robot = rk.load_robot(path, tip="tcp")
    X = robot.chain.frames(np.zeros(3))[3]
    corners = list(build_meshes(robot.look.visuals))[-1].surfaces[3].positions @ X[:3, :3].T + X[:3, 3]
    model = mujoco.MjModel.from_xml_path(str(path))
    data = mujoco.MjData(model)
    mujoco.mj_kinematics(model, data)
    vertices = [model.mesh_vert[model.mesh_vertadr[model.geom_dataid[geom]] :][:4] for geom in (2, 3)]
    expected = np.vstack([v @ data.geom(g).xmat.reshape(3, 3).T + data.geom(g).xpos for g, v in enumerate(vertices, 2)])
    distances = np.linalg.norm(corners[:, None] - expected, axis=2)
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-5


def test_a_missing_mesh_or_mass_does_not_cost_the_arm(describe):
    text = ARM.replace('"lift"/><geom/>', '"lift"/>').replace("<geom/>", '<geom type="mesh" mesh="gone"/>')
    robot = describe(with_more('<asset><mesh file="gone.stl"/></asset>', text)).robot()
    assert len(robot.joint_names) == 3 and not robot.look.visuals
    assert "plain arm" in robot.notes[0] and "gone.stl" in robot.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ARM.replace("<site", "<sight"), "line 7: .*unrecognized element.*sight"),
        (ARM.replace("</body>", "", 1), "line .*the XML is damaged"),
        (ARM.replace('axis="0 0 1"', 'axis="0 0 0"'), "line 5: .*axis too small"),
        (ARM.replace('"lift"', '"lift" type="ball" range="0 9"'), "joint 'lift': a ball joint cannot"),
        (ARM.replace("0.21 0 0", "1e30 0 0"), "site 'tcp': .*finite"),
        (with_more('<include file="gone.xml"/>'), "gone.xml"),
        ("<mujoco/>", "no joints"),
        (ARM.replace("<site", '<replicate count="2001"><site/></replicate><site'), "limit of 2,000"),
    ],
    ids=range(8),
)
def test_a_fault_is_named(describe, text, message):
    with pytest.raises(rk.RobokinError, match=r"arm\.xml.*" + message):
        describe(text).robot()


def test_a_refusal_comes_through_the_child_and_leaves_no_log(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(rk.RobokinError, match=r"arm\.xml"):
        rk.load_robot(write(tmp_path / "arm.xml", ARM.replace("0.28 0 0", "nan 0 0")))
    assert [path.name for path in tmp_path.iterdir()] == ["arm.xml"]


def test_any_mutation_loads_or_raises_our_error(describe):
    chance = random.Random(1)
    loaded = 0
    for _ in range(200):
        try:
            robot = describe(mutated(ARM, chance).replace("\0", "")).robot()
        except rk.RobokinError as error:
            assert "arm.xml" in str(error) and "\n" not in str(error)
        else:
            loaded += 1
            assert np.isfinite(robot.fk(robot.home)).all()
    assert 20 < loaded < 180
