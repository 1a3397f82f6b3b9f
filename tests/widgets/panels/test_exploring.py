"""The real window, with real OpenGL: pointer and keys in, state and pixels out."""

import time
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QScrollArea

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.transforms import rot_z
from robokin_gui.scene.target.gizmo import Handles
from robokin_gui.scene.theme import DARK, THEMES
from robokin_gui.session import commands
from tests.widgets.driver import count_near


def pose_arm(driver, degrees):
    driver.apply(lambda state: commands.set_joints(state, np.radians(degrees)))


def on_slider(slider, value):
    return slider.x_of(value), slider.height() / 2


def colour_at(driver, point):
    x, y = driver.pixel_of(point)
    return driver.pixels()[round(y), round(x), :3].astype(int)


def is_link(colour):
    """Whether it is the planar 2R's pale blue, in some light."""
    shade = colour / (0xA9, 0xBD, 0xD4)
    return shade.min() > 0.7 and np.ptp(shade) < 0.05


def red_pixels(pixels):
    red, green, blue = np.moveaxis(pixels[..., :3].astype(int), -1, 0)
    return int(((red > 150) & (red > 2 * green) & (red > 2 * blue)).sum())


@pytest.mark.parametrize("name", preset_names())
def test_every_preset_opens_whole_in_both_themes(open_window, name):
    driver = open_window(name)
    assert driver.window.size().toTuple() == (1280, 720)
    for theme in THEMES.values():
        driver.trigger(theme.name)
        pixels = driver.pixels()
        assert 0.5 < count_near(pixels, theme.background, 12) / pixels[..., 0].size < 0.985
    joints = driver.pixel_of(driver.session.snapshot.frames[1:, :3, 3])
    assert np.all((joints > 0) & (joints < (driver.view.width(), driver.view.height())))
    assert not any(area.horizontalScrollBar().isVisible() for area in driver.window.findChildren(QScrollArea))
    assert driver.window.branches.table.topLevelItemCount() == len(driver.state.solution.rows) > 1


def test_a_slider_moves_the_arm_and_one_drag_is_one_undo(open_window):
    driver = open_window("planar-2r")
    pose_arm(driver, (0, 90))
    driver.trigger("branches")
    assert is_link(colour_at(driver, (0.2, 0, 0)))
    slider = driver.window.joints.rows[0].slider
    driver.drag(on_slider(slider, 0), on_slider(slider, np.radians(60)), slider)
    assert np.degrees(driver.state.q[0]) == pytest.approx(60)
    assert not is_link(colour_at(driver, (0.2, 0, 0)))
    assert is_link(colour_at(driver, (0.1, 0.1732, 0)))
    assert [row[3] for row in driver.window.tool.matrix.cells] == ["−59.8", "496.4", "0.0", "1"]
    driver.trigger("undo")
    assert_allclose(np.degrees(driver.state.q), (0, 90))


def test_a_click_places_the_target_and_orbiting_does_not(open_window):
    driver = open_window("planar-2r")
    driver.click(driver.pixel_of((0.5, 0, 0)))
    assert_allclose(np.degrees(driver.state.q), (-36.8699, 90), atol=1e-4)
    driver.drag((30, 30), (90, 5))
    assert driver.view.camera.azimuth != -90
    assert_allclose(driver.state.target[:3, 3], (0.5, 0, 0), atol=1e-12)


def test_a_click_in_space_lands_on_the_level_of_the_target(open_window):
    driver = open_window("elbow-3r")
    driver.trigger("branches")
    point = np.array([0.1, -0.3, driver.state.target[2, 3]])
    driver.click(driver.pixel_of(point))
    assert_allclose(driver.state.robot.fk(driver.state.q)[:3, 3], point, atol=1e-9)


def test_the_gizmos_arrow_ring_and_ball_drag_the_target(open_window):
    driver = open_window()
    start, slots = driver.state.target, list(driver.window.branches.table.items)
    handles = Handles.of(driver.view.stage)
    grip = handles.centre + 65 * handles.pixel * np.array([0, 0, 1])
    driver.drag(driver.pixel_of(grip), driver.pixel_of(np.add(grip, (0, 0, -0.05))))
    assert_allclose(driver.state.target[:3, 3], np.add(start[:3, 3], (0, 0, -0.05)), atol=1e-9)
    assert list(driver.window.branches.table.items)[: len(slots)] == slots  # new branches join below
    driver.trigger("undo")

    spoke = 44 * handles.pixel * np.array([-0.5, -np.sqrt(0.75), 0])
    turn = rot_z(0.3)[:3, :3]
    driver.drag(driver.pixel_of(handles.centre + spoke), driver.pixel_of(handles.centre + turn @ spoke))
    assert_allclose(driver.state.target[:3, :3], turn @ start[:3, :3], atol=1e-9)

    middle = driver.pixel_of(handles.centre)
    driver.drag(middle, np.add(middle, (-30, 10)))
    assert_allclose(driver.pixel_of(driver.state.target[:3, 3]), np.add(middle, (-30, 10)), atol=1e-6)
    assert_allclose(driver.state.robot.fk(driver.state.q), driver.state.target, atol=1e-9)


def test_a_ghost_lights_up_under_the_pointer_and_a_click_swings_to_it(open_window):
    driver = open_window("planar-2r")
    pose_arm(driver, (0, 90))
    upper_arm = 0.2 * np.array([np.cos(2 * np.arctan(0.75)), np.sin(2 * np.arctan(0.75)), 0])
    faint = colour_at(driver, upper_arm)
    assert faint[0] > faint[2] + 50  # the second colour is orange
    driver.hover(driver.pixel_of(upper_arm))
    assert colour_at(driver, upper_arm).sum() > faint.sum() + 40
    driver.click(driver.pixel_of(upper_arm))
    assert_allclose(driver.state.q, (2 * np.arctan(0.75), -np.pi / 2))
    assert is_link(colour_at(driver, upper_arm))


def test_a_row_highlights_its_ghost_and_chooses_it(open_window):
    driver = open_window()
    table, row = driver.window.branches.table, driver.state.solution.rows[2]
    middle = table.visualItemRect(table.items[row.slot]).center()
    driver.hover(middle.toTuple(), table.viewport())
    assert driver.session.display.hovered_slot == row.slot
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=middle)
    assert_allclose(driver.state.q, row.branch.q)


def test_rows_stay_put_while_branches_vanish_in_a_drag(open_window):
    driver = open_window()
    table, start = driver.window.branches.table, driver.state.target[:3, 3]
    names = [table.topLevelItem(index).text(0) for index in range(6)]
    driver.session.begin_drag()
    driver.apply(lambda state: commands.place_target(state, np.add(start, (0.25, 0, 0))))
    assert len(driver.state.solution.rows) == 4
    assert [table.topLevelItem(index).text(0) for index in range(6)] == names
    driver.session.end_drag()
    driver.settle()
    assert table.topLevelItemCount() == 4


def test_a_broken_limit_is_red_on_the_arm_the_slider_and_the_table(open_window):
    driver = open_window(layers=frozenset({"limits"}))
    joint = driver.window.joints.rows[1]
    before = red_pixels(driver.pixels())
    assert red_pixels(driver.pixels(joint.slider)) == 0
    driver.type_into(joint.field, "77")
    assert red_pixels(driver.pixels()) > before + 400
    assert red_pixels(driver.pixels(joint.slider)) > 50
    item = driver.window.branches.table.items[driver.state.solution.slot]
    assert item.text(8).strip() == driver.window.joints.violation.text() == "J2 is 12° past 65°"
    assert item.foreground(2).color().name() == DARK.violation
    driver.window.joints.clamp.click()
    assert np.degrees(driver.state.q[1]) == pytest.approx(65)


def test_whole_turn_variants_are_listed_under_their_branch(open_window):
    driver = open_window()
    pose_arm(driver, (0, 10, -20, 30, -40, 120))
    table = driver.window.branches.table
    item = table.items[driver.state.solution.slot]
    item.setExpanded(True)
    driver.settle()
    variants = {item.child(index).text(6): item.child(index) for index in range(item.childCount())}
    assert set(variants) == {"120.0", "−240.0"}
    table.setCurrentItem(variants["−240.0"])
    QTest.keyClick(table, Qt.Key.Key_Return)
    assert np.degrees(driver.state.q[5]) == pytest.approx(-240)


def test_a_target_out_of_reach_is_marked(open_window):
    driver = open_window("planar-2r")
    driver.trigger("branches")
    assert count_near(driver.pixels(), DARK.warning) == 0
    driver.type_into(driver.window.target.position.fields[0], "600")
    assert count_near(driver.pixels(), DARK.warning) > 200
    assert driver.context.messages.summary.text().startswith("No branch")


@pytest.mark.parametrize("text", ["abc", "nan", "1e400", ""])
def test_nonsense_in_a_field_is_named_and_changes_nothing(open_window, text):
    driver = open_window("planar-2r")
    state, field = driver.state, driver.window.joints.rows[0].field
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    driver.type_into(field, text)
    assert (driver.state, field.text()) == (state, "15.0")
    assert "J1 stays as it was" in driver.message


def test_units_and_notations_change_the_numbers_but_not_the_arm(open_window):
    driver = open_window()
    fields = driver.window.target.orientation.fields
    for field, text in zip(fields, ("10", "20", "30"), strict=False):
        driver.type_into(field, text)
    state = driver.state
    driver.session.show(notation="abc")
    driver.settle()
    assert [field.text() for field in fields[:3]] == ["30.0", "20.0", "10.0"]
    driver.session.show(notation="quaternion")
    driver.trigger("m")
    assert [field.text() for field in fields] == ["0.952", "0.038", "0.189", "0.239"]
    assert driver.window.target.position.fields[0].text() == f"{state.target[0, 3]:.4f}"
    assert driver.state is state


def test_typed_angles_stay_as_typed_at_gimbal_lock(open_window):
    driver = open_window()
    fields = driver.window.target.orientation.fields[:3]
    for field, text in zip(fields, ("10", "90", "30"), strict=True):
        driver.type_into(field, text)
    assert [field.text() for field in fields] == ["10.0", "90.0", "30.0"]


def test_a_copied_matrix_pastes_back_and_a_mirror_is_refused(open_window):
    driver = open_window()
    start = driver.state.target
    driver.trigger("copy-matrix")
    driver.trigger("zero")
    driver.trigger("paste-matrix")
    assert_allclose(driver.state.target, start, atol=1e-8)
    QApplication.clipboard().setText("1 0 0 0 1 0 0 0 -1")
    driver.trigger("paste-matrix")
    assert "mirror" in driver.message


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("planar-2r", "x y"),
        ("planar-3r", "x y φ"),
        ("elbow-3r", "x y z"),
        ("scara", "x y z φ"),
        ("desk-arm-4", "x y z pitch"),
        ("pipe-climber", "x y z pitch roll"),
        ("ur5e", "x y z W P R"),
    ],
)
def test_the_target_panel_shows_what_the_arm_can_take(open_window, name, shown):
    panel = open_window(name).window.target
    fields = [field for field in (*panel.position.fields, *panel.orientation.fields) if field.isVisible()]
    assert [field.accessibleName().split()[-1] for field in fields] == shown.split()


def test_position_only_shows_the_held_joints_and_slides_them(open_window):
    driver = open_window("puma-560")
    driver.window.target.position_only.click()
    driver.settle()
    motion, start = driver.window.branches.self_motion, driver.state
    assert motion.isVisible()
    assert motion.freedom.count() == sum(row.name.text().startswith("◆") for row in driver.window.joints.rows) == 3
    QTest.keyClick(motion.slider, Qt.Key.Key_PageUp)
    joint = motion.freedom.currentData()
    assert np.degrees(driver.state.q[joint] - start.q[joint]) == pytest.approx(10)
    assert_allclose(driver.state.robot.fk(driver.state.q)[:3, 3], start.target[:3, 3], atol=1e-9)


def test_a_singularity_is_named_and_has_a_slider(open_window):
    driver = open_window("puma-560")
    pose_arm(driver, (10, 20, 30, 40, 0, 50))
    motion = driver.window.branches.self_motion
    assert motion.freedom.currentText().startswith("wrist singularity")
    driver.drag(on_slider(motion.slider, motion.slider.value), on_slider(motion.slider, np.radians(100)), motion.slider)
    assert sorted(np.degrees(driver.state.q[[3, 5]])) == pytest.approx([-10, 100])


def test_manipulability_on_screen_follows_the_elbow(open_window):
    driver = open_window(rk.Robot.from_dh(a=[1, 1], d=[0, 0], alpha=[0, 0]), layers=frozenset({"ellipsoid"}))
    for elbow, text in ((90, "manipulability 1"), (0, "manipulability 0")):
        pose_arm(driver, (0, elbow))
        assert text in driver.labels()


def test_frames_and_the_trail_can_be_shown(open_window):
    driver = open_window("planar-2r")
    for layer in ("frames", "trail"):
        driver.trigger(layer)
    pose_arm(driver, (30, 75))
    assert set(driver.labels()) >= {"x₀", "y₀", "x₁", "y₁", "x₂", "y₂"}
    assert len(driver.session.snapshot.trail) == 2


def test_an_orthographic_top_view_has_no_perspective(open_window):
    driver = open_window()
    for action in ("orthographic", "top"):
        driver.trigger(action)
    assert_allclose(driver.pixel_of((0.5, 0.1, -1)), driver.pixel_of((0.5, 0.1, 1)))
    assert count_near(driver.pixels(), driver.state.robot.look.colours.link, 50) > 500


def test_names_are_shown_as_text(open_window):
    names = ("어깨", "<img src=x>")
    driver = open_window(replace(rk.load_robot("planar-2r"), joint_names=names))
    assert tuple(row.name.text() for row in driver.window.joints.rows) == names
    assert "&lt;img" in driver.window.joints.rows[1].slider.toolTip()


def test_an_idle_window_draws_nothing(open_window):
    driver, frames = open_window(), []
    driver.wait_for_jobs()
    driver.view.finish()
    driver.settle()
    driver.view.drawn.connect(lambda: frames.append(1))
    end = time.monotonic() + 0.6
    driver.wait_until(lambda: time.monotonic() > end)
    assert not frames


def test_the_tab_key_visits_every_joint_in_order(open_window):
    driver = open_window("franka-panda")
    widget, visited = driver.window.joints.buttons["random"], []
    while len(visited) < 14:
        widget = widget.nextInFocusChain()
        if widget.isVisible() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not widget.focusProxy():
            visited.append(widget)
    assert visited == [control for row in driver.window.joints.rows for control in (row.slider, row.field)]


def test_no_two_actions_share_a_shortcut(open_window):
    shortcuts = [keys for action in open_window("planar-2r").context.actions for keys in action.shortcuts]
    assert len(shortcuts) == len(set(shortcuts)) > 30
