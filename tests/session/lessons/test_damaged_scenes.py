"""Any mutation of a scene file either opens at every step, or is refused in one line that names the file."""

import copy
import json
import random

import numpy as np
import pytest

from robokin_gui import RobokinError, load_robot
from robokin_gui.formats.native.shipped import shipped_document, shipped_files
from robokin_gui.session import commands
from robokin_gui.session.lessons import scenes

LESSONS = {name: shipped_document("lessons", name).value for name in shipped_files("lessons")}
NUMBERS = [0, -1, 2, 0.5, 90, 180, 1e-9, 1e-300, 1e6, -1e12, 1e15, 1e300, 10**400, float("nan"), float("inf")]
OTHERS = [None, True, False, "", "x", "\ud800", "prismatic", "modified", "top", [], [0], [[]], [None, None], {}]


def places(value):
    """Every (container, key) in a document."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def with_values_changed(document, rng):
    document = copy.deepcopy(document)
    for _ in range(rng.randint(1, 2)):
        everywhere = list(places(document))
        (container, key), (other, other_key) = rng.choice(everywhere), rng.choice(everywhere)
        change = rng.choice(["drop", "borrow", "retype", "number", "number", "number"])
        if change == "drop":
            del container[key]
        elif change == "number" and type(container[key]) in (int, float):
            container[key] = rng.choice(NUMBERS)
        else:
            container[key] = copy.deepcopy(other[other_key] if change == "borrow" else rng.choice(OTHERS))
    return json.dumps(document).encode()


def with_bytes_changed(document, rng):
    data = json.dumps(document, ensure_ascii=False, indent=1).encode()
    start = rng.randrange(len(data))
    rest = data[start + rng.choice([0, 1, 1, 20, len(data)]) :]
    return data[:start] + rng.choice([b"", b"9", b"-", b"e9", b'"', b"]", b"\0", b"\xff", data[start:][:30]]) + rest


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", LESSONS)
def test_a_mutated_lesson_opens_or_is_refused(tmp_path, name):
    rng, path, opened = random.Random(name), tmp_path / "mutated.scene.json", []
    for mutate in [with_values_changed] * 40 + [with_bytes_changed] * 15:
        path.write_bytes(mutate(LESSONS[name], rng))
        try:
            scene = scenes.load_if_scene(path)
        except RobokinError as error:
            assert str(error).startswith(str(path)) and "\n" not in str(error)
            opened.append(False)
            continue
        state = commands.start(scene.steps[0].robot)
        for step in scene.steps:
            state = scenes.enter_step(state, step, scenes.lesson_of(scene))
            assert np.isfinite(state.q).all() and np.isfinite(state.target).all()
        opened.append(True)
    assert any(opened) and not all(opened)


@pytest.mark.parametrize("name", ["lesson", "lesson.scene.json.txt", "LESSON.JSON"])
def test_a_renamed_scene_is_still_a_scene(tmp_path, name):
    (tmp_path / name).write_text(json.dumps(LESSONS["two-elbows"]), encoding="utf-8")
    assert len(scenes.load_if_scene(tmp_path / name).steps) == len(LESSONS["two-elbows"]["steps"])


@pytest.mark.parametrize("load", [scenes.load_if_scene, load_robot])
@pytest.mark.parametrize(("change", "cause"), [({"version": 3}, "newer"), ({"format": "scene"}, "robokin-scene")])
def test_a_newer_or_misnamed_format_is_refused_as_a_scene(tmp_path, load, change, cause):
    (tmp_path / "a.scene.json").write_text(json.dumps(LESSONS["two-elbows"] | change), encoding="utf-8")
    with pytest.raises(RobokinError, match=cause):
        load(tmp_path / "a.scene.json")


def test_the_meshes_of_a_scene_are_looked_for_beside_it(tmp_path):
    document, path = copy.deepcopy(LESSONS["two-elbows"]), tmp_path / "a.scene.json"
    document["robot"]["look"] = {"visuals": [{"link": 1, "shape": "mesh", "scale": [1, 1, 1], "path": "arm.stl"}]}
    path.write_text(json.dumps(document), encoding="utf-8")
    for robot in (load_robot(path), scenes.load_if_scene(path).steps[0].robot):
        assert robot.look.visuals[0].path == str(tmp_path / "arm.stl")
