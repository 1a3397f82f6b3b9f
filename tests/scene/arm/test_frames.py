from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.formats.native.camera import Camera
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.scene.arm.axis_letters import letter_offsets
from robokin_gui.scene.arm.frames import FrameLayer, named_frames
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import LIGHT
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.snapshot import Snapshot


def snapshot_of(robot, q):
    return Snapshot(commands.start(robot), Display(layers=frozenset({"frames"})), np.asarray(q))


def tips(robot, q, camera):
    sketch = Sketch()
    FrameLayer().draw(sketch, Stage(snapshot_of(robot, q), LIGHT, Projection(camera, 640, 480)))
    return {label.text: label.position for label in sketch.labels}


@pytest.mark.parametrize(
    ("modified", "names", "origins"),
    [
        (False, ["0", "1", "2"], [(0, 0, 0), (0, 0.4, 0), (0.3, 0.4, 0)]),
        (True, ["0", "1", "2", "t"], [(0, 0, 0), (0, 0, 0), (0, 0.4, 0), (0.3, 0.4, 0)]),
    ],
)
def test_frame_i_is_at_the_far_end_of_link_i_or_at_the_near_one(modified, names, origins):
    robot = editing.set_convention(rk.load_robot("planar-2r"), modified)
    poses, named = named_frames(snapshot_of(robot, np.radians([90, -90])))
    assert named == names
    assert_allclose(poses[:, :3, 3], origins, atol=1e-15)
    assert_allclose(poses[1:3, :3, 0], [(0, 1, 0), (1, 0, 0)], atol=1e-15)


@pytest.mark.parametrize("name", ["fanuc-arc-mate", "franka-panda", "stanford"])
@pytest.mark.parametrize("has_table", [True, False])
def test_the_frames_are_those_of_the_table_that_the_method_tab_shows(name, has_table):
    robot = rk.load_robot(name)
    robot = robot if has_table else replace(robot, dh=None)
    q = robot.home + 0.3
    expected = dh_table(robot).moved(robot.chain.coupling @ q).frames()
    assert_allclose(named_frames(snapshot_of(robot, q))[0][: len(expected)], expected, atol=1e-12)


def test_axes_that_coincide_have_their_letters_at_different_tips():
    """With the PUMA's wrist straight, x₄, x₅ and x₆ are one line."""
    puma = rk.load_robot("puma-560")
    found = tips(puma, np.zeros(6), Camera((0, 0, 0.6), 3, -60, 20))
    from_centre = np.array([found[name] for name in ("x₄", "x₅", "x₆")]) - puma.fk(np.zeros(6))[:3, 3]
    assert_allclose(from_centre[:, 1:], 0, atol=1e-12)
    assert 0 < 1.2 * from_centre[0, 0] < from_centre[1, 0] < from_centre[2, 0] / 1.2


def test_an_axis_that_points_at_the_viewer_has_no_letter():
    found = tips(rk.load_robot("planar-2r"), [0.3, 0.5], Camera((0, 0, 0), 2, -90, 90, True))
    assert set(found) == {"x₀", "y₀", "x₁", "y₁", "x₂", "y₂"}


def test_in_a_crowd_only_the_first_frame_has_a_y_axis_and_every_arrow_has_a_letter():
    ur = rk.load_robot("ur5e")
    sketch = Sketch()
    FrameLayer().draw(
        sketch, Stage(snapshot_of(ur, ur.home), LIGHT, Projection(Camera((0, 0, 0.3), 2, -60, 20), 640, 480))
    )
    assert {label.text for label in sketch.labels} == {"y₀", *(axis + number for axis in "xz" for number in "₀₁₂₃₄₅₆")}
    assert len(np.concatenate(sketch.solids["top", "cone"])) == len(sketch.labels)


def test_an_axis_stops_short_of_the_next_origin():
    """The UR5e's z₄ points at the origin of frame 5, which is 99.7 mm off."""
    ur = rk.load_robot("ur5e")
    origin = dh_table(ur).frames()[4, :3, 3]
    found = tips(ur, np.zeros(6), Camera((0, 0, 0.3), 1.4, -60, 20))
    assert np.linalg.norm(found["z₄"] - origin) < 0.075 < np.linalg.norm(found["x₄"] - origin)


@pytest.mark.parametrize("side", [1, -1])
def test_a_letter_takes_the_side_that_is_away_from_another_tip(side):
    ends = np.array([60, 60 + 25j * side])
    places = ends + letter_offsets(np.zeros(2, complex), ends, np.arange(2), 13)
    assert side * places[0].imag < 0 and side * places[1].imag > 25


def test_only_the_frames_of_the_row_that_is_explained_keep_their_colours():
    ur = rk.load_robot("ur5e")
    display = Display(layers=frozenset({"frames"}), tab="method", method=MethodSettings("forward", row=3))
    snapshot = Snapshot(commands.start(ur), display, ur.home)
    sketch = Sketch()
    FrameLayer().draw(sketch, Stage(snapshot, LIGHT, Projection(Camera((0, 0, 0.3), 2, -60, 20), 640, 480)))
    assert {label.text for label in sketch.labels if label.colour != LIGHT.muted} == {"x₂", "z₂", "x₃", "z₃"}
    assert len(sketch.labels) == 15


def test_the_end_frames_are_the_bases_and_the_tools_alone():
    robot = rk.load_robot("puma-560")
    snapshot = Snapshot(commands.start(robot), Display(layers=frozenset({"end-frames"})), robot.home)
    sketch = Sketch()
    FrameLayer().draw(sketch, Stage(snapshot, LIGHT, Projection(Camera(azimuth=-40), 640, 480)))
    letters = {label.text: label.position for label in sketch.labels}
    assert set(letters) == {"x₀", "y₀", "z₀", "xₜ", "yₜ", "zₜ"}
    for name, pose in ("₀", np.eye(4)), ("ₜ", robot.fk(robot.home)):
        axes = np.array([letters[axis + name] - pose[:3, 3] for axis in "xyz"])
        assert_allclose(axes.T / np.linalg.norm(axes, axis=1), pose[:3, :3], atol=1e-6)
