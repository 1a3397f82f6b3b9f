"""The other branches over the solid arm, in the real window."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import robokin_gui as rk
from robokin_gui.formats.native.presets import DEFAULT_PRESET, FIRST_POSTURE_DEGREES
from robokin_gui.scene.arm.ghosts import GhostLayer
from robokin_gui.scene.theme import DARK, rgba
from robokin_gui.session import commands
from tests.widgets.branches.arms import OVERLAID, count_hue, open_arm_with_meshes, pose_arm
from tests.widgets.driver import as_array

# With links of 0.4 m and 0.3 m at a right angle, the other branch's upper arm has this direction.
MIRRORED = np.array([np.cos(2 * np.arctan(0.75)), np.sin(2 * np.arctan(0.75)), 0])


def texts(driver):
    driver.settle()
    return driver.view.sketch(driver.view.stage).texts


def middle(box):
    return box.left + box.width / 2, box.top + box.height / 2


def other_colour(driver):
    (ghost,) = driver.session.snapshot.ghosts
    return DARK.branch(ghost.slot)


def test_no_ghost_changes_a_pixel_of_the_solid_arm(open_window):
    driver = open_window("ur5e", layers=frozenset())
    view = driver.view
    view.layers[:] = [layer for layer in view.layers if layer is view.arm or isinstance(layer, GhostLayer)]
    for azimuth in (-62, 30, 150):
        view.set_camera(replace(view.camera, azimuth=azimuth))
        pictures = []
        for shown in (False, True):
            driver.session.show_layer("branches", shown)
            stage = replace(view.stage, snapshot=driver.session.snapshot)
            sketch = view.sketch(stage)
            pictures.append(as_array(view.picture(view.width(), view.height(), snapshot=driver.session.snapshot)))
        ends = view.arm.shapes(stage.snapshot).capsules.segments(stage.snapshot.frames)
        x, y = np.round(driver.pixel_of(np.linspace(ends[:-1, 0], ends[:-1, 1], 20))).astype(int).T
        assert len(stage.snapshot.ghosts) == 7 and sketch.has_surfaces("ghost")
        assert (pictures[0] != pictures[1]).any(axis=-1).mean() > 0.02
        assert (pictures[0][y, x] == pictures[1][y, x]).all()


def test_a_branch_outside_the_limits_is_a_line_until_it_is_pointed_at(open_window):
    free = rk.Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0])
    limited = rk.Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0], limits=np.radians([[-170, 170], [0, 170]]))
    driver = open_window(free, layers=OVERLAID)
    areas = []
    for robot in free, limited:
        driver.context.open_robot(robot)
        pose_arm(driver, (0, 90))
        driver.view.frame_scene()
        areas.append(count_hue(driver.pixels(), other_colour(driver)))
    assert 0 < areas[1] < areas[0] / 4
    assert [text.text for text in texts(driver)][:2] == ["elbow up", "J2 is 90° past 0°"]  # the only broken limit

    driver.hover(driver.pixel_of(0.2 * MIRRORED))
    assert count_hue(driver.pixels(), other_colour(driver)) > areas[0]
    driver.click(driver.pixel_of(0.2 * MIRRORED))
    assert_allclose(driver.state.q[1], -np.pi / 2)


def test_a_shared_link_has_one_colour_and_a_flip_of_the_wrist_a_tag_to_click(open_window):
    driver = open_window("puma-560", layers=frozenset({"branches"}))
    pose_arm(driver, (10, 10, -125, 20, -50, 0))
    rows = {row.branch.label: row for row in driver.session.snapshot.rows}
    assert len(rows) == 4
    pixels = driver.pixels()
    tags = texts(driver)
    assert len(tags) == 2  # four branches, in two places
    for tag in tags:
        left, top, right, bottom = map(round, tag.box.edges)
        pixels[top - 20 : bottom + 20, left - 20 : right + 20] = 0
    areas = sorted(
        count_hue(pixels, DARK.branch(rows[f"front · down · {wrist}"].slot)) for wrist in ("flip", "no flip")
    )
    assert areas[0] < 40 and areas[1] > 1000

    flipped = rows["front · up · flip"]
    (tag,) = (tag for tag in tags if driver.view.pick(*middle(tag.box)).slot == flipped.slot)
    assert tag.text == "flip"
    driver.hover(middle(tag.box))
    driver.click(middle(tag.box))
    assert_allclose(np.degrees(driver.state.q[[0, 1, 2, 4]]), (10, 10, -125, 50), atol=1e-6)


def test_without_the_table_a_key_names_every_branch(open_window):
    driver = open_window("ur5e", layers=OVERLAID)
    names = {row.branch.label: row for row in driver.state.solution.rows}
    assert not names.keys() & {text.text for text in texts(driver)}
    driver.session.show(panels=driver.session.display.panels - {"branches"})
    key = {text.text: text.box for text in texts(driver)}
    own = driver.state.solution.active.branch.label
    assert key.keys() >= names.keys() - {own} | {f"▶ {own}"}
    driver.click(middle(key["back · down · flip"]))
    assert_allclose(driver.state.q, names["back · down · flip"].branch.q)


def test_a_ghost_of_an_arm_with_meshes_is_seen_and_picked_where_its_mesh_is(open_window, tmp_path):
    driver = open_arm_with_meshes(open_window, tmp_path, OVERLAID)
    driver.view.set_camera(replace(driver.view.camera, azimuth=120.0, elevation=35.0))
    x, y = driver.pixel_of(0.2 * MIRRORED + (0, 0, 0.15))
    assert count_hue(driver.pixels()[round(y), round(x)], other_colour(driver))
    driver.click((x, y))
    assert_allclose(np.sin(driver.state.q[1]), -1)


def test_a_method_about_one_posture_hides_the_others_but_for_the_one_pointed_at(open_window):
    driver = open_window("planar-2r", layers=OVERLAID)
    pose_arm(driver, (0, 90))
    driver.view.frame_scene()
    x, y = np.round(driver.pixel_of(0.3 * MIRRORED)).astype(int)

    def ghost_is_seen():
        return count_hue(driver.pixels()[y, x], other_colour(driver)) == 1

    assert ghost_is_seen()
    driver.session.show(tab="method", method=replace(driver.session.display.method, method="numerical"))
    driver.settle()
    x, y = np.round(driver.pixel_of(0.3 * MIRRORED)).astype(int)
    assert not ghost_is_seen()
    assert driver.view.pick(x, y).slot is None
    driver.session.show(hovered_slot=driver.session.snapshot.ghosts[0].slot)
    assert ghost_is_seen()


def test_the_second_branch_of_a_bare_wrist_can_be_clicked(open_window):
    driver = open_window(rk.Robot.from_dh(a=[0, 0, 0], d=[0, 0, 0], alpha=np.radians([-90, 90, 0])), layers=OVERLAID)
    driver.apply(lambda state: replace(state, full_pose=True))
    pose_arm(driver, (20, 40, 30))
    (tag,) = texts(driver)
    driver.click(middle(tag.box))
    assert_allclose(np.sin(driver.state.q), -np.sin(np.radians([20, 40, 30])))  # (φ + 180°, −θ, ψ + 180°)


@pytest.mark.parametrize("name", ["puma-560", "fanuc-crx-10ia", "kuka-iiwa-14"])
def test_every_branch_is_drawn_or_tagged_and_can_be_picked_from_any_side(open_window, name):
    driver = open_window(name, layers=OVERLAID)
    view = driver.view
    snapshot = driver.session.snapshot
    ends = view.arm.shapes(snapshot).model.links.segments(snapshot.ghost_frames)
    for direction in ("oblique", "side", "top"):
        view.frame_scene(direction)
        plates = view.sketch(view.stage).fills["screen"]
        tagged = {view.pick(*plate[:, :2].mean(axis=0)).slot for plate in plates}
        pixels = driver.pixels()
        for row, links in zip(snapshot.ghosts, ends, strict=True):
            assert count_hue(pixels, DARK.branch(row.slot)) > 10
            along = driver.pixel_of(np.linspace(links[:, 0], links[:, 1], 9)[1::2]).reshape(-1, 2)
            assert row.slot in tagged or any((hit := view.pick(*at)) and hit.slot == row.slot for at in along)


def test_the_words_of_a_lone_broken_limit_lead_to_its_own_line_and_to_no_legal_ghost(open_window):
    driver = open_window(DEFAULT_PRESET, layers=OVERLAID)
    pose_arm(driver, FIRST_POSTURE_DEGREES)
    driver.view.frame_scene()
    (outside,) = (row for row in driver.state.solution.rows if not row.branch.within_limits)
    (words,) = (text for text in texts(driver) if " past " in text.text)
    assert driver.view.pick(*middle(words.box)).slot == outside.slot
    strokes = driver.view.sketch(driver.view.stage).strokes["screen"]
    (leader,) = (
        batch[0] for batch in strokes if len(batch) == 1 and np.allclose(batch[0, 8:], rgba(DARK.branch(outside.slot)))
    )
    assert driver.view.pick(*leader[:2]).slot == outside.slot


def test_tags_follow_their_ghosts_through_a_drag_and_their_numbers_stay_true(open_window):
    limited = rk.Robot.from_dh(a=[0.4, 0.3], d=[0, 0], alpha=[0, 0], limits=np.radians([[-170, 170], [0, 170]]))
    driver = open_window(limited, layers=OVERLAID)
    pose_arm(driver, (0, 90))
    driver.view.frame_scene()
    before = texts(driver)[1]
    driver.session.begin_drag()
    driver.session.stream(lambda state: commands.set_joints(state, np.radians([20, 80])), "Move")
    driver.window.refresh()
    assert driver.view.snapshot.moving
    after = driver.view.sketch(driver.view.stage).texts[1]
    assert after.text == "J2 is 80° past 0°"
    assert after.box.left < before.box.left - 10  # the ghost has turned anticlockwise
    driver.session.end_drag()


def test_a_ghost_that_is_wholly_behind_the_arm_is_dashed_through_it(open_window):
    driver = open_window("scara", layers=OVERLAID)
    (ghost,) = driver.session.snapshot.ghosts
    elbow = 0.325 * np.array([np.cos(ghost.branch.q[0]), np.sin(ghost.branch.q[0]), 0]) + (0, 0, 0.387)
    x, y = np.round(driver.pixel_of(elbow)).astype(int)
    assert count_hue(driver.pixels()[y - 15 : y + 15, x - 40 : x + 40], other_colour(driver)) > 20


@pytest.mark.parametrize("tab", ["method", "jacobian"])
def test_a_figure_that_hides_the_ghosts_says_so_while_their_switch_is_on(open_window, tab):
    driver = open_window("elbow-3r", layers=OVERLAID)

    def says_so():
        return any("Ghosts are hidden" in text.text for text in texts(driver))

    assert not says_so()
    driver.session.show(tab=tab)
    assert says_so()
    assert not any(
        "Ghosts" in text.text for text in driver.view.sketch(replace(driver.view.stage, exporting=True)).texts
    )
    driver.trigger("branches")
    assert not says_so()
