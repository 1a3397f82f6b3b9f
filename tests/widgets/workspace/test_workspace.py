from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import robokin_gui as rk
from robokin_gui.kinematics.workspace.envelope import Envelopes
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.render.backdrop import Text
from robokin_gui.scene.theme import THEMES
from robokin_gui.session import commands
from robokin_gui.session.lessons.scenes import enter_step
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.settings import WorkspaceSettings
from robokin_gui.widgets.opening.documents import show_step
from tests.kinematics.workspace.arms import planar
from tests.widgets.driver import count_near


def opened(open_window, robot, theme="dark", **settings):
    driver = open_window(robot, theme=theme, layers=frozenset({"branches"}), workspace=WorkspaceSettings(**settings))
    return driver, driver.tab("workspace")


def press(driver, control):
    assert control.isVisible()
    QTest.keyClick(control, Qt.Key.Key_Space)
    driver.settle()


def finished(driver, tab):
    driver.settle()
    driver.wait_until(lambda: tab.mapper.progress is None)
    return tab.mapper.fresh


def stopped_at(driver, tab, nodes):
    """Cancel a slice once it has this many nodes a side."""
    driver.wait_until(lambda: (shown := tab.mapper.fresh) and len(shown.data.values) >= nodes)
    if tab.mapper.progress is not None:
        press(driver, tab.cancel)
    return tab.mapper.fresh


def hint_at(driver, point):
    hit = driver.view.pick(*driver.pixel_of(point))
    return hit.hint if hit else ""


def colour_at(driver, point):
    x, y = np.rint(driver.pixel_of(point) * driver.view.devicePixelRatioF()).astype(int)
    return driver.pixels()[y, x]


def test_nothing_is_computed_until_a_map_is_asked_for(open_window):
    driver, tab = opened(open_window, "fanuc-arc-mate")
    assert not driver.context.jobs.busy
    assert (tab.mapper.shown, tab.export.isEnabled(), tab.cancel.isEnabled()) == (None, False, False)


def is_in_view(driver, points):
    on_screen = driver.pixel_of(points)
    return ((on_screen > 0) & (on_screen < (driver.view.width(), driver.view.height()))).all()


def test_the_toolbar_switch_shows_an_envelope_with_its_volume_and_takes_it_away(open_window):
    driver, tab = opened(open_window, "elbow-3r")
    camera = driver.view.camera
    driver.trigger("workspace")
    shown = finished(driver, tab)
    (colour,), _, volume = tab.legend.rows[0]
    assert isinstance(shown.data, Envelopes)
    assert volume in ("1.43 m³", "1.44 m³")  # 4π/3 (0.7³ − 0.1³)
    assert "700 mm from the first axis" in tab.measurements.text()
    assert is_in_view(driver, shown.data.points)
    on_face, in_hollow = (-0.4, 0, 0.3), (-0.06, 0, 0.04)
    assert count_near(colour_at(driver, on_face), colour, 10) == 1
    assert count_near(colour_at(driver, in_hollow), colour, 10) == 0
    driver.trigger("workspace")
    assert count_near(colour_at(driver, on_face), THEMES["dark"].background, 2) == 1
    assert driver.view.camera == camera


def test_the_map_leaves_with_its_tab_and_the_camera_closes_in_even_after_orbiting(open_window):
    driver = open_window("elbow-3r", layers=frozenset({"workspace"}))
    driver.view.set_camera(driver.view.stage.projection.orbited(60, 10))
    distance = driver.view.camera.distance
    driver.tab("motion")
    assert not driver.session.display.shows("workspace")
    assert driver.view.camera.distance < 0.8 * distance
    driver.tab("robot")
    driver.tab("workspace")
    assert driver.session.display.shows("workspace")
    assert is_in_view(driver, 0.7 * np.vstack([np.eye(3), -np.eye(3)]))


def test_the_switch_and_a_scene_have_the_last_word_in_other_tabs(open_window):
    driver = open_window("planar-2r", layers=frozenset({"workspace"}))
    driver.tab("motion")
    driver.trigger("workspace")
    driver.tab("robot")
    assert driver.session.display.shows("workspace")
    driver.trigger("workspace")
    driver.tab("workspace")
    assert not driver.session.display.shows("workspace")
    driver.trigger("workspace")
    step = replace(driver.window.lessons.view_as_step(), tab="motion")
    show_step(driver.context, lambda state: enter_step(state, step, state.lesson), step, None)
    driver.settle()
    assert driver.session.display.shows("workspace")


def test_a_finished_map_is_not_made_again_when_it_is_switched_back_on(open_window):
    driver, tab = opened(open_window, "planar-2r")
    driver.trigger("workspace")
    data = finished(driver, tab).data
    driver.trigger("workspace")
    driver.trigger("workspace")
    assert tab.mapper.progress is None
    assert tab.mapper.fresh.data is data


def test_the_envelope_leaves_a_click_in_reach_to_the_work_plane_and_takes_one_that_would_miss(open_window):
    driver, tab = opened(open_window, "elbow-3r")
    driver.session.show(layers=frozenset({"workspace"}))
    finished(driver, tab)
    level = (-0.3, -0.2, driver.state.target[2, 3])
    on_face = (-0.2, 0, 0.62)  # behind it, the level plane is far out of reach
    beside_face = (-0.9, -0.6, on_face[2])
    for point in level, on_face, beside_face:
        driver.click(driver.pixel_of(point))
        np.testing.assert_allclose(driver.state.target[:3, 3], point, atol=1e-9)


def test_a_drag_does_not_paint_the_map_again(open_window):
    driver, tab = opened(open_window, "elbow-3r")
    driver.trigger("workspace")
    finished(driver, tab)
    before = driver.view.sketch(driver.view.stage).backdrop
    grip = driver.pixel_of(driver.state.target[:3, 3])
    driver.drag(grip, np.add(grip, (-40, 20)), steps=2)
    assert before and driver.view.sketch(driver.view.stage).backdrop == before


def test_setting_the_limits_aside_keeps_the_colours_and_the_whole_map_in_view(open_window):
    driver, tab = opened(open_window, "scara")
    driver.trigger("workspace")
    finished(driver, tab)
    within = tab.legend.rows[0]
    press(driver, tab.limits)
    shown = finished(driver, tab)
    assert tab.legend.rows[0][:2] == within[:2]
    assert tab.legend.rows[1].text == "Only past the limits"
    assert is_in_view(driver, shown.data.points)
    assert "The limits take away" in tab.measurements.text()


@pytest.mark.parametrize("theme", THEMES)
def test_a_map_does_not_tint_the_arm(open_window, theme):
    driver, tab = opened(open_window, "elbow-3r", theme, view="slice", plane="y", position=-0.5)
    driver.session.show(layers=frozenset({"workspace"}))
    driver.wait_until(lambda: tab.mapper.fresh)
    upper_arm = driver.session.snapshot.frames[2:4, :3, 3].mean(axis=0)
    behind_map = colour_at(driver, upper_arm)
    camera = driver.view.camera
    driver.trigger("workspace")
    driver.view.set_camera(camera)
    np.testing.assert_allclose(colour_at(driver, upper_arm), behind_map, atol=12)


def test_a_slice_has_a_scale_in_the_users_unit(open_window):
    driver, tab = opened(open_window, "elbow-3r", view="slice", plane="z")
    driver.session.show(layers=frozenset({"workspace"}), units=Units("in"))
    driver.wait_until(lambda: tab.mapper.fresh)
    texts = [part for part in driver.view.sketch(driver.view.stage).backdrop if isinstance(part, Text)]
    assert [text.text for text in texts[:2]] == ["x (in)", "y (in)"]
    assert len(texts) > 8
    for number in texts[2:]:
        axis = 1 - np.abs(number.side).argmax()
        assert number.position[axis] == pytest.approx(0.0254 * float(number.text.replace("−", "-")))


def test_a_click_puts_the_target_on_a_cloud_point_and_never_on_one_that_is_cut_away(open_window):
    driver, tab = opened(open_window, "fanuc-arc-mate", points=600)
    press(driver, tab.shown)
    points = finished(driver, tab).data.points
    depths = points @ driver.view.stage.projection.towards_viewer
    high = points[:, 2] > 1  # clear of the arm and its ghosts
    far, near = points[high][depths[high].argmin()], points[high][depths[high].argmax()]
    where = f"{driver.session.display.units.length.number(near[0])}, "
    assert where not in hint_at(driver, near)
    press(driver, tab.cut_away)
    assert where in hint_at(driver, near)
    press(driver, tab.cut_away)
    driver.click(driver.pixel_of(far))
    np.testing.assert_allclose(driver.state.target[:3, 3], far)
    assert tab.mapper.progress is None


@pytest.mark.parametrize("theme", THEMES)
def test_a_planar_arm_gets_a_filled_map_with_legend_readout_and_area(open_window, theme):
    driver, tab = opened(open_window, "planar-2r", theme)
    press(driver, tab.maps["branches"])
    shown = finished(driver, tab)
    inside, outside = (-0.33, -0.27, 0), (-0.56, -0.56, 0)
    assert isinstance(shown.data, Slice)
    assert not tab.plane.isVisible()
    colours, text, area = tab.legend.rows[0]
    assert (text, area) == ("2 branches", "1.51 m²")  # π (0.7² − 0.1²)
    assert count_near(colour_at(driver, inside), colours[0]) == 1
    assert count_near(colour_at(driver, outside), colours[0]) == 0
    assert hint_at(driver, inside).startswith("2 branches\n−3")
    assert not hint_at(driver, outside)
    driver.click(driver.pixel_of(inside))
    np.testing.assert_allclose(driver.state.target[:3, 3], inside, atol=shown.data.spacing)
    assert tab.mapper.fresh is shown


def test_the_dextrous_rings_and_their_shares_are_one_piece_of_work(open_window):
    driver, tab = opened(open_window, "planar-3r")
    press(driver, tab.maps["dextrous"])
    shown = stopped_at(driver, tab, 51)
    assert hint_at(driver, (-0.4, 0, 0)).startswith("Dextrous")
    assert "plane" in tab.explanation.text()
    press(driver, tab.maps["dexterity"])
    assert tab.mapper.fresh.data is shown.data
    assert int(hint_at(driver, (-0.7, 0, 0)).split(" % ")[0]) == pytest.approx(45, abs=4)  # arccos(1/7) / π


def test_a_lone_dextrous_point_is_pointed_out(open_window):
    driver, tab = opened(open_window, planar(0.5, 0.5))
    press(driver, tab.maps["dextrous"])
    stopped_at(driver, tab, 51)
    assert "dextrous only here" in driver.labels()


def test_limits_can_be_set_aside(open_window):
    driver, tab = opened(open_window, planar(0.4, 0.3, limits=[(0, 1), (0, np.pi / 2)]))
    press(driver, tab.limits)
    finished(driver, tab)
    assert [area for _, _, area in tab.legend.rows] == ["0.12 m²", "1.39 m²", "1.51 m²"]
    assert hint_at(driver, (-0.4, -0.2, 0)).startswith("Only past the limits")


def test_the_selected_branch_map_follows_the_arms_branch(open_window):
    driver, tab = opened(open_window, planar(0.4, 0.3, limits=[(-4, 4), (0.01, 3.14)]), map="branches")
    press(driver, tab.selected_only)
    assert finished(driver, tab).bands[0].text == driver.state.solution.active.branch.label
    driver.apply(lambda state: commands.set_joint(state, 1, -1))
    assert [band.text for band in finished(driver, tab).bands] == ["Not on this branch"]


def test_manipulability_is_read_out(open_window):
    driver, tab = opened(open_window, "planar-2r")
    press(driver, tab.maps["manipulability"])
    finished(driver, tab)
    assert hint_at(driver, (-0.3, -0.4, 0)).startswith("Manipulability 0.12\n")  # l1 l2, with the elbow square


def test_a_click_on_a_branch_slice_finds_as_many_branches_as_it_showed(open_window):
    driver, tab = opened(open_window, "puma-560")
    press(driver, tab.maps["branches"])
    shown = stopped_at(driver, tab, 101)
    press(driver, tab.fit)
    points, values = shown.drawn
    point = points[values > 0][points[values > 0, 2].argmax()]
    count = int(hint_at(driver, point).split()[0])
    driver.click(driver.pixel_of(point))
    assert sum(row.branch.within_limits for row in driver.state.solution.rows) == count
    assert tab.mapper.fresh is shown  # the target stayed in the plane, and kept its orientation
    driver.apply(lambda state: commands.set_joint(state, 4, 0.5))
    assert tab.mapper.fresh is None
    assert not hint_at(driver, point).endswith("mm")
    driver.wait_until(lambda: tab.mapper.fresh)
    np.testing.assert_allclose(tab.mapper.fresh.request.conditions.rotation, driver.state.target[:3, :3])


def test_the_plane_is_moved_by_its_field_and_its_slider(open_window):
    driver, tab = opened(open_window, "elbow-3r", plane="z")
    press(driver, tab.views["slice"])
    driver.type_into(tab.plane.field, "500")
    finished(driver, tab)
    assert tab.legend.rows[0][2] in ("0.753 m²", "0.754 m²", "0.755 m²")  # π (0.7² − 0.5²)
    assert not tab.plane.follow.isChecked()
    slider = tab.plane.slider
    driver.drag((slider.x_of(0.5), 8), (slider.x_of(-0.3), 8), slider)
    assert finished(driver, tab).data.plane[2, 3] == pytest.approx(-0.3, abs=0.011)
    press(driver, tab.plane.follow)
    assert finished(driver, tab).data.plane[2, 3] == pytest.approx(driver.state.target[2, 3])


def test_cancel_keeps_the_coarse_picture_and_restart_goes_on(open_window):
    driver, tab = opened(open_window, "fanuc-arc-mate")
    press(driver, tab.maps["dexterity"])
    assert tab.progress.isVisible()
    shown = stopped_at(driver, tab, 26)
    assert not driver.context.jobs.busy
    assert "Cancelled" in tab.status.text()
    QTest.qWait(100)
    assert tab.mapper.fresh is shown
    press(driver, tab.cancel)
    assert driver.context.jobs.busy


def test_another_robot_drops_the_work_and_the_picture(open_window):
    driver, tab = opened(open_window, "fanuc-arc-mate")
    press(driver, tab.maps["branches"])
    driver.wait_until(lambda: tab.mapper.fresh)
    driver.context.open_robot(rk.load_robot("planar-2r"))
    driver.window.refresh()
    assert tab.mapper.shown is None
    assert not tab.legend.rows
    assert finished(driver, tab).request.chain is driver.state.robot.chain


@pytest.mark.parametrize("suffix", ["csv", "ply"])
def test_the_cloud_is_exported(open_window, tmp_path, monkeypatch, suffix):
    driver, tab = opened(open_window, "planar-2r", view="cloud")
    driver.type_into(tab.points, "1234")
    points, path = finished(driver, tab).data.points, tmp_path / f"cloud.{suffix}"
    monkeypatch.setattr(driver.context, "ask_save_path", lambda *_: path)
    press(driver, tab.export)
    driver.wait_for_jobs()
    assert "1,234 points" in driver.message
    if suffix == "csv":
        np.testing.assert_allclose(np.loadtxt(path, delimiter=",", skiprows=1)[:, :3], points, atol=1e-8)
    else:
        assert b"element vertex 1234\n" in path.read_bytes()
    path = tmp_path / "no such folder" / path.name
    driver.trigger("export-cloud")
    driver.wait_for_jobs()
    assert "cannot be written" in driver.alert()


def test_too_many_points_are_refused_with_the_limit_named(open_window):
    driver, tab = opened(open_window, "elbow-3r")
    settings = driver.session.display.workspace
    driver.type_into(tab.points, "10000001")
    assert "10,000,000" in driver.message
    assert driver.session.display.workspace == settings
    assert tab.points.value == settings.points


@pytest.mark.parametrize("presenting", [False, True])
def test_the_tab_fits_its_column_and_says_what_five_joints_measure(open_window, presenting):
    driver, tab = opened(open_window, "pipe-climber")
    driver.session.show(step_panels=frozenset({"tabs"}))
    driver.window.set_presenting(presenting)
    for view in "cloud", "slice":
        driver.session.show(workspace=replace(driver.session.display.workspace, map="dexterity", view=view))
        driver.settle()
        assert tab.minimumSizeHint().width() <= tab.parentWidget().width()
    assert "pitch" in tab.explanation.text()
