"""Files saved in each released version of each format. They must always open, and are never edited."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.formats.native.camera import Camera
from robokin_gui.formats.native.preferences import Preferences, load_preferences
from robokin_gui.kinematics.look import Colours, LinkLook, Look
from robokin_gui.session import commands
from robokin_gui.session.lessons import scenes

KEPT = Path(__file__).parent / "kept"


def test_a_dh_robot_of_version_1():
    arm = rk.load_robot(KEPT / "table-1.robot.json")
    published = np.radians([1.80, 22.52, -35.51, 30.71, -36.31, -57.91])
    assert_allclose(arm.fk(published)[:3, 3], (1.0116490, 0.0721863, 0.0784125), atol=3e-7)
    assert_allclose(np.degrees(arm.limits[1]), (-45, 65))


def test_a_robot_of_origins_of_version_1():
    arm = rk.load_robot(KEPT / "origins-1.robot.json")
    assert_allclose(arm.fk([0, np.pi / 2])[:3, 3], (0.4, 0.3, 0), atol=1e-15)
    assert (arm.joint_names, arm.notes[0]) == (("어깨", "elbow"), "A note.")
    assert [visual.shape for visual in arm.look.visuals] == ["box", "mesh"]


def test_a_robot_of_version_1_has_plain_links():
    look = rk.load_robot(KEPT / "table-1.robot.json").look
    assert look == Look(tool="torch", pedestal=0.5)


def test_a_robot_of_version_2():
    look = rk.load_robot(KEPT / "look-2.robot.json").look
    assert (look.tool, look.base_radius) == ("hand", 0.05)
    assert look.colours == Colours("#e9dfc4", "#2f5fa8", "#7fb9e2", "#25282d", "#8e949c")
    assert look.links == (LinkLook(0.06, 0.5, 0.02, 0.1, 0.1, 0.03, (0, 0.12)), LinkLook(radius=0.02))


def test_a_scene_of_version_1():
    scene = scenes.load_if_scene(KEPT / "lesson-1.scene.json")
    first, second = scene.steps
    assert (scene.title, first.note, first.tab, first.clamp) == ("Kept", "Two elbows.", "method", True)
    assert (first.camera, first.layers) == (Camera((0.1, 0.2, 0), 2, -90, 90, True), {"branches", "frames"})
    settings = first.settings
    assert (settings["method"].method, settings["workspace"].map) == ("geometric", "dextrous")
    assert (settings["motion"].straight, settings["climb"].scale) == (True, 2)
    assert [obstacle.size for obstacle in first.obstacles] == [(0.05,), (0.1, 0.2, 0.3), (0.02, 0.5)]
    assert_allclose(np.degrees(first.waypoints), [(0, 90), (45, 30)])
    start = commands.start(first.robot)
    assert np.degrees(scenes.enter_step(start, second, start.lesson).q) == pytest.approx(
        (-146.310, 103.669, 103.862), abs=5e-4
    )
    assert np.degrees(scenes.enter_step(start, scene.current, start.lesson).q) == pytest.approx((10, 20, 30))


def test_a_scene_of_version_2():
    (step,) = scenes.load_if_scene(KEPT / "view-2.scene.json").steps
    assert step.full_pose and step.keep_orientation and step.lock_redundant and step.solid_floor
    assert step.facing == pytest.approx((1, np.arctan2(4, 3)))
    assert step.rounding == pytest.approx((np.sqrt(3) * 5e-5, np.sqrt(3) * np.radians(0.5)))
    start = commands.start(step.robot)
    entered = scenes.enter_step(start, step, start.lesson)
    assert step.robot.fk(entered.q)[:3, 3] == pytest.approx((0.12, 0.16, 0.25))


def test_preferences_of_version_1():
    kept = Preferences("light", "cm", "rad", "zyz", "", (300, 640, 338), (400, 238), ("lesson.scene.json",))
    assert load_preferences(KEPT / "preferences-1.json") == kept
