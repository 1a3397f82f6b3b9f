import numpy as np
import pytest

from robokin_gui import load_robot
from robokin_gui.errors import FileError
from robokin_gui.formats.native.document import Node, format_document, parse_document
from robokin_gui.formats.native.robot_file import robot_entry
from robokin_gui.formats.native.scene_file import save_scene
from robokin_gui.session.lessons.scenes import load_if_scene, parse_scene


def scene_with(*steps):
    document = {"format": "robokin-scene", "version": 2, "robot": robot_entry(load_robot("planar-2r")), "steps": steps}
    return parse_scene(Node(parse_document(format_document(document), "test").value, "test"))


def test_questions_written_by_hand_survive_saving(tmp_path):
    scene = scene_with(
        {"joints": [30, 60], "question": "solutions"},
        {"question": {"ask": "table", "convention": "modified", "to_tool": True, "hints": ["<b>Look</b>"]}},
        {"question": {"ask": "singularity", "singularity": "elbow", "start": [10, 90]}},
    )
    save_scene(scene, tmp_path / "a.scene.json")
    solutions, table, singular = (step.question for step in load_if_scene(tmp_path / "a.scene.json").steps)
    assert solutions.ask == "solutions"
    assert (table.convention, table.to_tool, table.hints) == ("modified", True, ("<b>Look</b>",))
    assert singular.singularity == "elbow"
    np.testing.assert_allclose(singular.start, np.radians([10, 90]))


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ({"question": "essay"}, "expected one of table"),
        ({"question": "singularity"}, '"singularity" is missing'),
        ({"question": {"ask": "pose", "convention": "standard"}}, "not known here"),
        ({"question": {"ask": "reach", "start": [1]}}, "expected 2 entries"),
        ({"question": "reach", "target": {"xyz": [9, 0, 0]}}, "out of reach"),
    ],
)
def test_a_bad_question_is_refused_at_its_place(step, cause):
    with pytest.raises(FileError, match=cause) as raised:
        scene_with(step)
    assert "steps[0].question" in str(raised.value)
