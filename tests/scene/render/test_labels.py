from itertools import combinations, groupby

import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.formats.native.camera import Camera
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.label_layout import LabelLayout, LabelMemory
from robokin_gui.scene.render.labels import Captions
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Box, Sketch
from robokin_gui.scene.theme import LIGHT
from robokin_gui.session import commands
from robokin_gui.session.session import Session

VIEW = (0, 0, 400, 300)


@pytest.fixture
def stage(qapp):
    snapshot = Session(commands.start(rk.load_robot("planar-2r"))).snapshot
    return Stage(snapshot, LIGHT, Projection(Camera((0, 0, 0), 2, -90, 90, True), 400, 300))


def captioned(sketch, stage, warnings=()):
    captions = Captions(sketch, stage, LabelMemory())
    captions.banners(warnings)
    captions.legend()
    captions.labels()
    return captions


def thin_lines(sketch):
    strokes = np.concatenate(sketch.strokes["screen"])
    return strokes[strokes[:, 3] == 1]


def test_a_crowd_of_labels_keeps_clear_of_each_other_the_banner_the_legend_and_the_edges(stage):
    sketch = Sketch()
    sketch.legend("Reach", [(("#112233",), "within limits")])
    corners = [(-0.75, 0.56, 0), (-0.75, -0.56, 0), (0.75, 0, 0)]
    for number in range(24):
        sketch.label(corners[number % 3], f"label {number}", LIGHT.text)
    captioned(sketch, stage, ["A warning that is much too long to fit on one line of so narrow a view as this one"])
    boxes = [text.box for text in sketch.texts]
    assert len(boxes) == 24 + 2 + 2
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(box.left >= 0 and box.top >= 0 and box.right <= 400 and box.bottom <= 300 for box in boxes)


@pytest.mark.parametrize(("offset", "kind", "leaders"), [(15, "name", 0), (60, "name", 1), (60, "note", 0)])
def test_a_label_away_from_its_point_has_a_leader_line(stage, offset, kind, leaders):
    sketch = Sketch()
    sketch.label((0, 0, 0), "tool", LIGHT.text, (0, offset), kind)
    captioned(sketch, stage)
    assert len(thin_lines(sketch)) == leaders
    for line in thin_lines(sketch):
        assert line[:2].tolist() == [200, 150]
        assert line[4:6] == pytest.approx((200, sketch.texts[0].box.top), abs=3)


def test_a_hint_takes_the_place_of_the_text_under_it(stage):
    sketch = Sketch()
    sketch.label((0, 0, 0), "covered", LIGHT.text)
    sketch.label((0.5, 0.4, 0), "clear", LIGHT.text)
    captioned(sketch, stage).hint("two\nlines", 180, 120)
    assert [text.text for text in sketch.texts] == ["clear", "two", "lines"]


def places_beside_a_fixed_label(wanted_places):
    memory = LabelMemory()
    for wanted in wanted_places:
        layout = LabelLayout(VIEW, memory)
        layout.place("fixed", (180, 140), 60, 20)
        yield layout.place("moving", wanted, 60, 20)


def test_a_label_that_trembles_over_another_stays_on_one_side_of_it():
    places = np.array(list(places_beside_a_fixed_label((180, 140 + 2 * (-1) ** step) for step in range(20))))
    assert np.ptp(places, axis=0).max() == 0


def test_a_label_that_passes_another_steps_aside_once_and_back_once():
    wanted = [(x, 146) for x in range(20, 340, 2)]
    places = np.array(list(places_beside_a_fixed_label(wanted)))
    across, down = np.diff(places, axis=0).T
    assert across.min() >= 0
    assert [way for way, _ in groupby(np.sign(down[down != 0]))] == [1, -1]
    assert not any(Box(*place, 60, 20).overlaps(Box(180, 140, 60, 20)) for place in places)
    assert tuple(places[-1]) == wanted[-1]


def test_a_label_for_which_there_is_no_room_is_left_out():
    layout = LabelLayout(VIEW, LabelMemory())
    layout.reserve((0, 0, 400, 290))
    assert layout.place("tall", (100, 100), 60, 20) is None
    assert layout.place("flat", (100, 100), 60, 5) == (100, 291)


def test_in_a_hurry_a_label_goes_along_with_its_point_and_a_new_one_needs_a_free_place():
    memory = LabelMemory()
    layout = LabelLayout(VIEW, memory)
    layout.reserve((90, 90, 150, 105))
    x, y = layout.place("old", (100, 100), 40, 20)
    hurried = LabelLayout(VIEW, memory, is_hurried=True)
    assert hurried.place("old", (107, 103), 40, 20) == (x + 7, y + 3)
    assert hurried.place("crowded out", (x + 10, y), 40, 20) is None
    assert hurried.place("new", (300, 200), 40, 20) == (300, 200)
