import ntpath
import random

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.errors import Cancelled
from robokin_gui.formats.urdf import MissingArguments, expansion, read_description
from robokin_gui.formats.urdf.xacro_files import package_placeholder, split_package
from tests.formats.urdf.samples import EXAMPLES, joint, serial, urdf, visual, write
from tests.formats.urdf.test_bad_files import LAUGHS, mutated


def package(folder, name):
    write(folder / "package.xml", f"<package><name>{name}</name></package>")
    return folder


def include(name, more=""):
    return f'<xacro:include filename="{name}" {more}/>'


def length(path, **arguments):
    return rk.load_robot(path, xacro_args=arguments).fk([0])[0, 3]


def test_the_example_takes_numbers_as_arguments():
    robot = rk.load_robot(EXAMPLES / "scara.urdf.xacro", xacro_args={"reach": 0.9, "raech": "1"})
    assert robot.joint_names == ("shoulder", "elbow", "plunge", "spin")
    np.testing.assert_allclose(robot.fk([0, 0, 0.05, 0])[:3, 3], (0.9, 0, 0.2 + 0.15 - 0.025 - 0.05), atol=1e-15)
    assert robot.notes == ("The file does not use these xacro arguments: raech.",)


def test_includes_and_meshes_come_from_renamed_and_sibling_packages(tmp_path):
    own = package(tmp_path / "src" / "팔-main", "arm_description")
    shared = package(tmp_path / "src" / "vendor" / "parts", "common")
    mesh = write(shared / "meshes" / "hand.stl", "solid")
    write(shared / "sizes.xacro", '<robot><xacro:property name="size" value="${2 * pi}"/></robot>'.encode("utf-16"))
    write(own / "config" / "extra.yaml", "extra: 1")
    shapes = visual('<mesh filename="file://$(find common)/meshes/hand.stl"/>')
    shapes += visual('<mesh filename="$(find absent)/camera.stl"/>')
    extra = """<xacro:property name="file" value="$(find arm_description)/config/extra.yaml"/>"""
    parts = [include("$(find common)/sizes.xacro"), include("$(find absent)/x.xacro", 'optional="true"'), extra]
    arm = joint("어깨", "base", "l1", xyz="${size + xacro.load_yaml(file)['extra']} 0 0", visual=shapes)
    robot = rk.load_robot(write(own / "urdf" / "arm.urdf", urdf(*parts, arm)))
    assert robot.joint_names == ("어깨",) and robot.fk([0])[0, 3] == 2 * np.pi + 1
    assert [shape.path for shape in robot.look.visuals] == [str(mesh)]
    assert "package://absent/camera.stl" in robot.notes[0]


def test_all_missing_arguments_are_named_at_once(tmp_path):
    declared = '<xacro:arg name="x"/><xacro:arg name="z" default="3"/><xacro:arg name="on" default="false"/>'
    unused = '<xacro:unless value="$(arg on)"><link name="$(arg never)"/></xacro:unless>'
    path = write(
        tmp_path / "a.xacro", urdf(declared, unused, joint("a", "base", "l1", xyz="$(arg x) $(arg y) $(arg z)"))
    )
    with pytest.raises(MissingArguments, match=r"a\.xacro: it needs the xacro arguments x, y") as raised:
        length(path, on=True)
    assert raised.value.names == ("x", "y")
    assert {argument.name: argument.value for argument in raised.value.arguments}["z"] == "3"
    assert length(path, x=5, y="0", on=True) == 5


def test_a_default_that_leads_to_no_file_is_asked_for_with_the_values_that_do(tmp_path):
    for model in ("small", "large"):
        write(tmp_path / "models" / f"arm_{model}.xacro", "<robot/>")
    parts = ['<xacro:arg name="model" default="none"/>', include("models/arm_$(arg model).xacro"), *serial(1)]
    with pytest.raises(MissingArguments, match=r"model \(one of large, small\)"):
        length(write(tmp_path / "arm.xacro", urdf(*parts)))


def asked_for(path, **arguments):
    with pytest.raises(MissingArguments) as raised:
        length(path, **arguments)
    return {argument.name: argument.choices for argument in raised.value.arguments if argument.needed}


@pytest.mark.parametrize(
    ("family", "axes", "asked"),
    [
        ("heron", "", {"axes": ("3", "6")}),
        ("", "3", {"family": ("heron",)}),
        ("heron", "4", {"axes": ("3", "6")}),
        ("crane", "3", {"family": ("heron",)}),
        ("", "", {"family": ("heron",), "axes": ()}),
    ],
)
def test_only_the_argument_at_fault_is_asked_for(tmp_path, family, axes, asked):
    for count in "36":
        write(tmp_path / "models" / "heron" / f"{count}axis" / "heron_body.xacro", "<robot/>")
    defaults = {"prefix": "", "family": family, "axes": axes, "part": "body"}
    declared = [f'<xacro:arg name="{name}" default="{default}"/>' for name, default in defaults.items()]
    body = include("models/$(arg family)/$(arg axes)axis/$(arg family)_$(arg part).xacro")
    assert asked_for(write(tmp_path / "arm.xacro", urdf(*declared, body, *serial(1)))) == asked


@pytest.mark.parametrize(
    "use",
    [
        '<xacro:property name="x" value="$(arg size)"/><a>${float(x)}</a>',
        '<xacro:call macro="arm_$(arg size)"/>',
        include("$(arg size)"),
    ],
    ids=["number", "macro", "file"],
)
def test_a_blank_argument_is_asked_for_whatever_it_breaks(tmp_path, use):
    declared = '<xacro:arg name="prefix" default=""/><xacro:arg name="size" default=""/>'
    assert list(asked_for(write(tmp_path / "arm.xacro", urdf(declared, use, *serial(1))))) == ["size"]


def test_a_missing_file_is_not_blamed_on_an_argument_that_is_right(tmp_path):
    write(tmp_path / "heron" / "other.xacro", "<robot/>")
    declared = '<xacro:arg name="prefix" default=""/><xacro:arg name="family" default="heron"/>'
    path = write(tmp_path / "arm.xacro", urdf(declared, include("$(arg family)/gone/$(arg family).xacro")))
    with pytest.raises(rk.RobokinError, match=r"arm\.xacro: there is no file .*heron\.xacro$"):
        length(path)


@pytest.mark.parametrize("folder", ["[ME301] Kim's lab & co $(x)", r"C_\Users\new"])
def test_any_folder_name_and_any_locale_will_do(tmp_path, monkeypatch, folder):
    for variable, value in {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}.items():
        monkeypatch.setenv(variable, value)
    own = package(tmp_path / folder / "arm", "arm")
    mesh = write(own.parent / "loose" / "a.stl", "solid")
    write(own / "sizes.yaml", "# 길이\n팔: 2")
    write(own / "wide.yaml", "wide: 8".encode("utf-16"))
    write(own / "urdf" / "parts" / "a.xacro", f"<robot>{include('../one.xacro')}</robot>")
    write(own / "urdf" / "one.xacro", '<robot><xacro:property name="one" value="1"/></robot>')
    write(own / "urdf" / "four.xacro", '<robot><xacro:property name="four" value="4"/></robot>')
    x = "${one + four + xacro.load_yaml('$(find arm)/sizes.yaml')['팔'] + xacro.load_yaml('../wide.yaml').wide}"
    arm = joint("a", "base", "l1", xyz=f"{x} 0 0", visual=visual('<mesh filename="$(find arm)/../loose/a.stl"/>'))
    parts = [include("$(find arm)/urdf/parts/*.xacro"), include("four.xacro"), arm]
    robot = rk.load_robot(write(own / "urdf" / "arm.xacro", urdf(*parts)))
    assert robot.fk([0])[0, 3] == 15
    assert [shape.path for shape in robot.look.visuals] == [str(mesh)]


def test_a_missing_include_is_named_under_a_folder_with_brackets(tmp_path):
    with pytest.raises(rk.RobokinError, match=r"line 3: there is no file .*gone\.xacro"):
        length(write(tmp_path / "[ME301] lab" / "arm.xacro", urdf(include("gone.xacro"), "<xacro:arm/>")))


def test_a_package_is_recognised_in_a_path_that_windows_has_joined():
    joined = ntpath.join(r"C:\Users\kim\arm", package_placeholder("hand") + "/urdf", "hand.xacro")
    assert joined.startswith("C:")
    assert split_package(joined) == split_package(ntpath.normpath(joined)) == ("hand", "urdf/hand.xacro")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<robot><xacro:macro name="arm"><link name="a"/></xacro:macro></robot>', "expands to no robot"),
        (urdf(joint("a", "base", "l1", xyz="${lenght} 0 0")), "line 3: .*'lenght' is not defined"),
        (urdf("<xacro:wheel/>"), "line 3: .*unknown macro name: xacro:wheel"),
        (urdf(include("$(find absent)/urdf/x.xacro")), "line 3: the package absent"),
        (urdf(include("arm.xacro")), "cycle"),
        (urdf(include("entities.xacro")), r"in .*entities\.xacro, line 1: .*entities"),
        (urdf(*serial(1))[:-20], "line 3: .*truncated"),
        (urdf(joint("a", "base", "l1", xyz="${nan} 0 0")), r"xacro, joint 'a': <origin xyz>"),
        (urdf("<a>${'x' * 21_000_000}</a>"), "limit of 20 MB"),
    ],
    ids=range(9),
)
def test_a_fault_is_named(tmp_path, text, message):
    write(tmp_path / "entities.xacro", LAUGHS)
    with pytest.raises(rk.RobokinError, match=message) as raised:
        length(write(tmp_path / "arm.xacro", text))
    assert "\n" not in str(raised.value)


def test_an_endless_expression_meets_the_time_limit_or_is_cancelled(tmp_path, monkeypatch):
    def cancel(share):
        raise Cancelled

    path = write(tmp_path / "arm.xacro", urdf("<a>${9 ** 9 ** 9}</a>"))
    with pytest.raises(Cancelled):
        read_description(path, progress=cancel)
    monkeypatch.setattr(expansion, "TIME_LIMIT", 0.7)
    with pytest.raises(rk.RobokinError, match=r"time limit of 0\.7 s"):
        length(path)


def test_any_mutation_loads_or_raises_our_error(tmp_path):
    chance, original = random.Random(1), (EXAMPLES / "scara.urdf.xacro").read_text(encoding="utf-8")
    for _ in range(12):
        try:
            robot = rk.load_robot(write(tmp_path / "arm.xacro", mutated(original, chance)))
        except rk.RobokinError as error:
            assert "arm.xacro" in str(error) and "\n" not in str(error)
        else:
            assert np.isfinite(robot.fk(robot.home)).all()
