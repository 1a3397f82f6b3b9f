"""The grid of branches in the real window."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

import robokin_gui as rk
from robokin_gui.scene.render.sketch import Box
from robokin_gui.scene.theme import DARK, LIGHT
from robokin_gui.session import commands
from tests.widgets.branches.arms import SIDE_BY_SIDE, count_hue, open_arm_with_meshes, pose_arm
from tests.widgets.driver import as_array, count_near

SIXTEEN = (125, -49, -99, 53, 48, -156)  # of the CRX


class Cell:
    """What is seen of one cell: its picture, and the words that stand on it and under it."""

    def __init__(self, inset, sketch):
        self.inset = inset
        self.box = inset.box
        below = [other.box.top for other in sketch.insets if other.box.top > self.box.bottom]
        column = self.box._replace(height=min(below, default=np.inf) - self.box.top)
        texts = [text for text in sketch.texts if column.contains(text.box.left + text.box.width / 2, text.box.top)]
        names = [text for text in texts if text.font == max(other.font for other in texts) and text.text != "▶"]
        self.name = " · ".join(text.text for text in names)
        self.words = {text.text: text.colour for text in texts}

    def pixel_of(self, point):
        return self.box[:2] + self.inset.projection.project(point) * self.box.width / self.inset.projection.width

    def corner(self):
        return self.box.left + 4, self.box.bottom - 4

    def crop(self, pixels):
        return pixels[self.box.top : self.box.bottom, self.box.left : self.box.right]


def cells(driver):
    driver.settle()
    sketch = driver.view.sketch(driver.view.stage)
    return [Cell(inset, sketch) for inset in sketch.insets]


def by_name(driver):
    return {cell.name: cell for cell in cells(driver)}


def at_rest(driver):
    """The pixels of a full frame, never of a draft."""
    driver.settle()
    driver.view.finish()
    return driver.pixels()


def move_target(driver, position):
    driver.apply(lambda state: commands.place_target(state, np.array(position, dtype=float)))


def test_the_pumas_eight_postures_each_have_their_name_colour_and_broken_limits(open_window):
    driver = open_window("puma-560", layers=SIDE_BY_SIDE)
    pose_arm(driver, (10, 10, -125, 20, -50, 0))
    shown = by_name(driver)
    pixels = driver.pixels()
    assert len(shown) == 8
    for row in driver.state.solution.rows:
        cell = shown[row.branch.label]
        red_words = " ".join(text for text, colour in cell.words.items() if colour == DARK.violation)
        past = (row.branch.q < driver.state.robot.limits[:, 0]) | (row.branch.q > driver.state.robot.limits[:, 1])
        assert [f"J{joint}" in red_words for joint in range(1, 7)] == past.tolist()
        assert (count_hue(cell.crop(pixels), DARK.violation) > 20) == past.any()
        assert count_hue(cell.crop(pixels), DARK.branch(row.slot)) > 100
        assert ("▶" in cell.words) == (row is driver.state.solution.active)
        assert "J5" in cell.words  # the arrow that tells a flip, which reverses that axis
    assert {row.branch.within_limits for row in driver.state.solution.rows} == {True, False}


def test_sixteen_fit_whole_with_their_names_from_any_side(open_window):
    driver = open_window("fanuc-crx-10ia", layers=SIDE_BY_SIDE)
    pose_arm(driver, SIXTEEN)
    view = driver.view
    frames = driver.state.robot.chain.frames
    joints = {row.branch.label: frames(row.branch.q)[:, :3, 3] for row in driver.state.solution.rows}
    for direction in ("oblique", "top", "front"):
        view.frame_scene(direction)
        shown = cells(driver)
        assert sorted(cell.name for cell in shown) == sorted(row.branch.label for row in driver.state.solution.rows)
        assert len({replace(cell.inset.projection.camera, centre=None) for cell in shown}) == 1
        assert shown[0].inset.projection.camera.elevation == view.camera.elevation
        assert all(cell.box.contains(*pixel) for cell in shown for pixel in cell.pixel_of(joints[cell.name]))
    assert len(shown) == 16
    assert not any(first.box.overlaps(second.box) for first, second in combinations(shown, 2))
    texts = view.sketch(view.stage).texts
    assert min(text.font.pixels for text in texts if "front" in text.text) >= view.text_pixels - 1
    assert all(Box(0, 0, view.width(), view.height()).contains(text.box.right, text.box.bottom) for text in texts)


def test_the_largest_arm_fills_its_cell(open_window):
    driver = open_window("ur5e", layers=SIDE_BY_SIDE)
    for direction in ("oblique", "top"):
        driver.view.frame_scene(direction)
        pixels = driver.pixels()
        spans = []
        for cell in cells(driver):
            picture = cell.crop(pixels)
            if "▶" not in cell.words:
                rows, columns = np.nonzero((picture != picture[0, 0]).any(axis=-1))
                spans += [np.ptp(rows) / cell.box.height, np.ptp(columns) / cell.box.width]
        assert 0.8 < max(spans) < 0.98


def test_pointing_and_clicking_agree_with_the_table_and_keys_step_through_the_cells(open_window):
    driver = open_window("puma-560", layers=SIDE_BY_SIDE)
    before = by_name(driver)
    target = driver.state.target
    row = next(row for row in driver.state.solution.rows if row.branch.label == "front · down · flip")
    cell = before[row.branch.label]
    plain = at_rest(driver)
    driver.hover(cell.corner())
    assert driver.session.display.hovered_slot == row.slot
    driver.click(cell.corner())
    assert_allclose(driver.state.q, row.branch.q)
    assert_allclose(driver.state.target, target, atol=1e-9)
    assert {name: cell.box for name, cell in by_name(driver).items()} == {
        name: cell.box for name, cell in before.items()
    }

    for step, name in (1, "back · up · no flip"), (-1, "front · down · flip"):
        driver.view.step_branch(step)
        assert [cell.name for cell in cells(driver) if "▶" in cell.words] == [name]
    for _ in range(3):
        driver.trigger("undo")
    driver.session.show(hovered_slot=row.slot)  # as the table does
    changed_rows, changed_columns = np.nonzero((at_rest(driver) != plain).any(axis=-1))
    assert abs(changed_columns.min() - cell.box.left) < 6 and abs(changed_rows.min() - cell.box.top) < 6


def test_the_target_is_dragged_in_any_cell_and_all_follow(open_window):
    driver = open_window("planar-2r", layers=SIDE_BY_SIDE)
    pose_arm(driver, (0, 90))
    other = by_name(driver)["elbow up"]
    driver.press(other.pixel_of((0.4, 0.3, 0)))
    for x in (0.39, 0.37, 0.35):
        driver.move(other.pixel_of((x, 0.28, 0)))
    assert_allclose(driver.state.target[:3, 3], (0.35, 0.28, 0), atol=1e-9)
    assert driver.state.solution.active.branch.label == "elbow down"

    # The law of cosines gives the two elbows.
    reach = np.hypot(0.35, 0.28)
    psi = np.arccos((0.4**2 + reach**2 - 0.3**2) / (2 * 0.4 * reach))
    pixels = driver.pixels()
    for row in driver.state.solution.rows:
        angle = np.arctan2(0.28, 0.35) + (psi if row.branch.label == "elbow up" else -psi)
        x, y = by_name(driver)[row.branch.label].pixel_of((0.25 * np.cos(angle), 0.25 * np.sin(angle), 0))
        assert count_hue(pixels[round(y), round(x)], DARK.branch(row.slot))
    driver.release(other.pixel_of((0.35, 0.28, 0)))
    driver.trigger("undo")
    assert_allclose(driver.state.target[:3, 3], (0.4, 0.3, 0), atol=1e-9)


def test_cells_stay_when_their_branches_vanish_in_a_drag_and_out_of_reach_is_said(open_window):
    driver = open_window("planar-2r", layers=SIDE_BY_SIDE)
    places = {name: cell.box for name, cell in by_name(driver).items()}
    driver.session.begin_drag()
    move_target(driver, (0.9, 0, 0))
    assert {name: cell.box for name, cell in by_name(driver).items()} == places
    assert all("does not exist here" in cell.words for cell in cells(driver))
    driver.session.end_drag()
    (cell,) = cells(driver)
    assert cell.name == "No branch"
    for point in (0.7, 0, 0), (0.9, 0, 0):  # the stretched arm's tool, and the target
        assert cell.box.contains(*cell.pixel_of(point))
    driver.view.step_branch(1)
    driver.drag(cell.pixel_of((0.9, 0, 0)), cell.pixel_of((0.5, 0, 0)))
    assert by_name(driver).keys() == places.keys()


def test_a_slider_drag_leaves_the_base_still_and_the_arms_in_sight(open_window):
    driver = open_window("planar-2r", layers=SIDE_BY_SIDE)
    pose_arm(driver, (0, 90))
    centre = cells(driver)[0].inset.projection.camera.centre
    driver.session.begin_drag()
    for degrees in (5, 60, 170):
        pose_arm(driver, (degrees, 90))
        cell = cells(driver)[0]
        assert_allclose(cell.inset.projection.camera.centre, centre, atol=1e-12)
        assert cell.box.contains(*cell.pixel_of(driver.state.target[:3, 3]))
    driver.session.end_drag()


def test_zooming_closes_in_on_the_target_and_leaves_the_scenes_camera_alone(open_window):
    driver = open_window("elbow-3r", layers=SIDE_BY_SIDE)
    camera = driver.view.camera
    points = [driver.state.target[:3, 3], (0, 0, 0)]
    target, base = cells(driver)[0].pixel_of(points)
    QTest.keyClick(driver.view, Qt.Key.Key_Plus)
    zoomed_target, zoomed_base = cells(driver)[0].pixel_of(points)
    box = cells(driver)[0].box
    middle = (box.left + box.width / 2, box.top + box.height / 2)
    assert np.linalg.norm(zoomed_target - middle) < np.linalg.norm(target - middle)
    assert np.linalg.norm(zoomed_base - zoomed_target) > 1.05 * np.linalg.norm(base - target)
    assert driver.view.camera == camera
    driver.trigger("frame")
    assert_allclose(cells(driver)[0].pixel_of(points), [target, base])


def test_a_continuum_is_said_in_its_cell(open_window):
    driver = open_window("puma-560", layers=SIDE_BY_SIDE)
    pose_arm(driver, (10, 10, -125, 20, 0, 0))
    assert [cell.name for cell in cells(driver) if "wrist singularity" in cell.words] == ["front · up · aligned"]


def test_meshes_are_drawn_in_every_cell_and_exported_in_another_shape(open_window, tmp_path):
    driver = open_arm_with_meshes(open_window, tmp_path, SIDE_BY_SIDE)
    before = cells(driver)
    pixels = driver.pixels()
    elbow_down = next(cell for cell in before if "▶" in cell.words)
    x, y = elbow_down.pixel_of((0.2, 0, 0.15))  # only a mesh is there
    assert count_hue(pixels[round(y), round(x)], DARK.branch(driver.state.solution.slot))

    picture = as_array(driver.view.picture(500, 1000, "white"))
    assert count_near(picture, "#ffffff", 2) > 0.5 * 500 * 1000
    counts = [[count_hue(half, LIGHT.branch(slot)) > 5000 for slot in (0, 1)] for half in np.split(picture, 2)]
    assert sorted(counts) == [[False, True], [True, False]]  # one above the other
    assert [cell.box for cell in cells(driver)] == [cell.box for cell in before]


@pytest.mark.parametrize("layers", [SIDE_BY_SIDE, SIDE_BY_SIDE | {"schematic"}])
def test_odd_arms_and_a_tiny_view_still_get_a_cell_for_each_branch(open_window, layers):
    driver = open_window("pipe-climber", layers=layers)
    wrist = rk.Robot.from_dh(a=[0, 0, 0], d=[0, 0, 0], alpha=np.radians([-90, 90, 0]))
    one_link = rk.Robot.from_dh(a=[0.3], d=[0], alpha=[0])
    for robot in driver.state.robot, replace(rk.load_robot("stanford")), wrist, one_link:
        driver.context.open_robot(robot)
        assert len(cells(driver)) == len(driver.state.solution.rows) > 0
        driver.hover(cells(driver)[0].corner())
        driver.pixels()
    driver.context.open_robot(rk.load_robot("puma-560"))
    driver.view.setFixedSize(64, 48)
    driver.pixels()
    assert len(driver.view.sketch(driver.view.stage).insets) == 8


@pytest.mark.parametrize(("degrees", "is_stacked"), [((0, 20), True), ((80, 20), False)])
def test_the_grids_shape_suits_the_arms(open_window, degrees, is_stacked):
    driver = open_window("planar-2r", layers=SIDE_BY_SIDE)
    pose_arm(driver, degrees)  # lying, or standing
    driver.view.frame_scene()
    first, second = cells(driver)
    assert (first.box.left == second.box.left) == is_stacked


def test_the_gizmo_is_whole_and_can_be_dragged_beyond_its_cells_edge(open_window):
    driver = open_window("puma-560", layers=SIDE_BY_SIDE)
    driver.view.frame_scene("side")  # x points right
    driver.view.pan(32, 0)
    cell = cells(driver)[0]
    before = driver.state.target[:3, 3]
    x, y = cell.pixel_of(before)
    tip = x + 54 * cell.box.width / cell.inset.projection.width
    assert tip > cell.box.right + 4
    for at in np.linspace(x, tip, 5):
        driver.hover((at, y))
    assert count_near(driver.pixels()[round(y) - 3 : round(y) + 4, round(tip) - 2 : round(tip) + 3], DARK.text, 70)
    driver.drag((tip, y), (tip - 10, y))
    assert driver.state.target[0, 3] < before[0] - 0.01
    assert_allclose(driver.state.target[1:3, 3], before[1:], atol=1e-9)


def test_a_banner_and_the_notice_of_a_missing_map_cover_no_cell(open_window):
    driver = open_window("puma-560", layers=SIDE_BY_SIDE | {"ellipsoid"})
    pose_arm(driver, (10, 10, -125, 20, 0, 0))
    sketch = driver.view.sketch(driver.view.stage)
    (banner,) = (text.box for text in sketch.texts if text.text.startswith("Wrist singularity"))
    (notice,) = (text.box for text in sketch.texts if "single view" in text.text)
    assert banner.bottom <= min(inset.box.top for inset in sketch.insets)
    assert notice.top >= max(text.box.bottom for text in sketch.texts if "flip" in text.text)


def test_each_cell_has_its_own_postures_frames_and_the_trail(open_window):
    driver = open_window("planar-2r", layers=SIDE_BY_SIDE | {"frames", "trail"})
    for shoulder in (-30, -15, 0):
        pose_arm(driver, (shoulder, 90))
    driver.view.frame_scene()
    pixels = driver.pixels()
    mirrored = 2 * np.arctan(0.75)
    elbows = {"elbow down": (0.4, 0, 0), "elbow up": (0.4 * np.cos(mirrored), 0.4 * np.sin(mirrored), 0)}
    for name, cell in by_name(driver).items():
        x, y = np.round(cell.pixel_of(1.06 * np.array(elbows[name]))).astype(int)  # x₁ continues the upper arm
        assert count_hue(pixels[y - 3 : y + 4, x - 3 : x + 4], DARK.axes[0])
        ends = np.concatenate(cell.inset.sketch.strokes["solid"])[:, 4:7]
        assert np.isclose(ends, (0.4, 0.3, 0), atol=1e-6).all(axis=1).any()


def test_a_round_base_is_not_cut_by_its_pictures_edge(open_window):
    driver = open_window("planar-2r", layers=SIDE_BY_SIDE)
    pose_arm(driver, (15, 90))
    pixels = at_rest(driver)
    for cell in cells(driver):
        assert count_near(cell.crop(pixels)[:, [1, -2]], DARK.background, 2) == 2 * cell.box.height
