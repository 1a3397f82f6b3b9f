"""Every fault gives one line with the file, the place and the cause."""

import random
import re

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.robot_file import save_robot_file
from robokin_gui.formats.urdf import save_urdf
from tests.formats.urdf.samples import EXAMPLES, fixed, joint, load, serial, urdf, visual, write

GOOD = urdf(*serial(3))
LAUGHS = '<!DOCTYPE robot [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>\n' + GOOD.replace("sample", "&b;")


def between(name, parent, child):
    return joint(name, parent, child).partition("<link")[0]


FAULTS = {
    "empty": (" \n", "empty"),
    "truncated": (GOOD[:-60], "line 5: .*truncated"),
    "binary": (bytes(range(256)), "line 1: .*binary"),
    "prose": ("an arm", "line 1: the XML is damaged"),
    "unclosed": (GOOD.replace("</joint>", "", 1), "line 6: .*mismatched tag"),
    "conflict": (urdf("<<<<<<< HEAD", *serial(1), "=======", ">>>>>>> topic"), "line 3: .*merge-conflict"),
    "entities": (LAUGHS, "line 1: .*entities"),
    "outside entities": ('<!DOCTYPE robot SYSTEM "robot.dtd">' + GOOD, "line 1: .*entities"),
    "unknown entity": (GOOD.replace("sample", "&x;"), "line 1: .*undefined entity"),
    "unknown encoding": (b'<?xml version="1.0" encoding="hex"?>\xff', "line 1: .*encoding"),
    "other format": ("<launch><node/></launch>", "line 1: .*<launch>"),
    "no links": ("<robot/>", "line 1: .*no links"),
    "nothing moves": (urdf(fixed("base", "l1")), "line 3, link 'l1': no joint moves"),
    "nan": (urdf(joint("a", "base", "l1", xyz="0 nan 0")), "line 3, joint 'a': <origin xyz>.*nan"),
    "infinite": (urdf(joint("a", "base", "l1", xyz="0 1e999 0")), "line 3, joint 'a': .*finite"),
    "nan limit": (GOOD.replace('"-1"', '"NaN"'), "line 3, joint 'to_l1': <limit lower>"),
    "two numbers": (urdf(joint("a", "base", "l1", xyz="0 1")), "line 3.*3 numbers"),
    "decimal comma": (urdf(joint("a", "base", "l1", xyz="0,5 0 0")), "line 3.*'0,5 0 0'"),
    "underscore": (urdf(joint("a", "base", "l1", xyz="1_0 0 0")), "line 3.*3 numbers"),
    "zero axis": (GOOD.replace("0 0 1", "0 0 0"), "line 3.*zero length"),
    "crossed limits": (GOOD.replace('"-1"', '"3"'), "line 3.*lower limit 3 is above"),
    "floating": (urdf(joint("a", "base", "p", kind="floating"), *serial(2, "p")), "line 3, joint 'a': a floating"),
    "planar": (urdf(*serial(2), joint("a", "l2", "p", kind="planar")), "line 5, joint 'a': a planar"),
    "unknown type": (urdf(joint("a", "base", "l1", kind="ball")), "line 3.*'ball' is not one of"),
    "no parent": (GOOD.replace('<parent link="l1"/>', ""), "line 4.*no <parent>"),
    "unknown link": (urdf(joint("a", "bsae", "l1")), "line 3.*no link 'bsae'"),
    "twin links": (urdf(*serial(1), '<link name="l1"/>'), "line 4.*two links"),
    "two roots": (urdf(*serial(1), '<link name="stray"/>'), "line 4, link 'stray'.*root"),
    "two parents": (urdf(*serial(2), between("x", "base", "l2")), "line 5.*loop"),
    "cycle": (urdf(*serial(2), between("x", "l2", "base")), "line .*cycle"),
    "cycle apart": (urdf(*serial(1), joint("x", "p", "p")), "line 4.*cycle"),
    "mimics itself": (urdf(joint("a", "base", "l1", '<mimic joint="a"/>')), "line 3.*cycle"),
    "mimics nothing": (urdf(joint("a", "base", "l1", '<mimic joint="b"/>')), "line 3.*missing"),
    "long chain": (urdf(*serial(33)), "line 35.*limit of 32"),
    "many links": (urdf(*serial(2000)), "line 2002.*limit of 2,000"),
    "many visuals": (urdf(fixed("base", "p", visual="<visual/>" * 10_001)), "line 3.*limit of 10,000"),
    "deep": (urdf("<a>" * 1000), "line 3: .*nested"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_with_its_place(tmp_path, fault):
    content, message = FAULTS[fault]
    with pytest.raises(rk.RobokinError, match=r"arm\.urdf.*" + message) as raised:
        rk.load_robot(write(tmp_path / "arm.urdf", content))
    assert "\n" not in str(raised.value)


def test_a_file_over_the_size_limit_is_refused(tmp_path):
    with pytest.raises(rk.RobokinError, match="limit of 20 MB"):
        load(tmp_path, *serial(1), " " * 20_000_000)


def test_a_robot_at_the_limits_loads(tmp_path):
    tail = [fixed(f"l{index}", f"l{index + 1}") for index in range(32, 1999)]
    assert load(tmp_path, *serial(32), *tail).fk(np.zeros(32))[0, 3] == 1999


def test_a_damaged_visual_costs_only_itself(tmp_path):
    shapes = visual('<box size="1 nan 1"/>') + visual('<sphere radius="1"/>')
    robot = load(tmp_path, joint("a", "base", "l1", visual=shapes))
    assert [shape.shape for shape in robot.look.visuals] == ["sphere"]
    assert re.search(r"left out \(line 3, link 'l1': <box size>", robot.notes[0])


VALUES = ["", " ", "nan", "inf", "-inf", "1e308", "1e-320", "0", "0 0 0", "1e9 1e9 1e9", "1e-200 0 0", "-1e9", "１"]
VALUES += ["palm", "waist", "base_link", "left_finger", "fixed", "prismatic", "floating", "&#10;", "&#0;", "x" * 5000]


def mutated(text, chance):
    lines = text.split("\n")
    start, other = chance.randrange(len(text)), chance.randrange(len(text))
    line = chance.randrange(len(lines))
    value = chance.choice([*re.finditer(r'(?<==")[^"]*', text)] or [re.match("", text)])
    with_value = text[: value.start()] + chance.choice(VALUES) + text[value.end() :]
    mimic = f'<mimic joint="{chance.choice(["waist", "elbow", "tool_mount"])}" multiplier="{chance.choice(VALUES)}"/>'
    return chance.choice(
        [
            *[with_value] * 6,
            text[: start + 1],
            text[:start] + chr(chance.randrange(300)) + text[start + 1 :],
            text[:start] + text[other : other + 80] + text[start:],
            *["\n".join(lines[:line] + lines[line + 1 :]) or text] * 2,
            *["\n".join([*lines[:line], chance.choice([mimic, chance.choice(lines)]), *lines[line:]])] * 3,
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_any_mutation_loads_or_raises_our_error(tmp_path, seed):
    chance, path, loaded = random.Random(seed), tmp_path / "arm.urdf", 0
    original = (EXAMPLES / "desk-arm.urdf").read_text(encoding="utf-8")
    for _ in range(150):
        text = original
        for _ in range(chance.randint(1, 3)):
            text = mutated(text, chance)
        try:
            robot = rk.load_robot(write(path, text))
        except rk.RobokinError as error:
            assert "arm.urdf" in str(error) and "\n" not in str(error) and len(str(error)) < 600
            continue
        loaded += 1
        assert np.isfinite(robot.fk(robot.home)).all()
        if loaded % 10 == 0:  # what loads can also be saved, and opens again
            for save, copy in ((save_robot_file, tmp_path / "copy.json"), (save_urdf, tmp_path / "copy.urdf")):
                save(robot, copy)
                assert len(rk.load_robot(copy).joint_names) == len(robot.joint_names)
    assert 20 < loaded < 130
