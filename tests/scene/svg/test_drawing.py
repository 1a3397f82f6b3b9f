from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import robokin_gui as rk
from robokin_gui.formats.native.camera import Camera
from robokin_gui.kinematics.transforms import Z, pose
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.backdrop import Text
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.svg.drawing import svg_text
from robokin_gui.scene.theme import ON_PAPER
from robokin_gui.session import commands
from robokin_gui.session.session import Session
from robokin_gui.widgets.lessons.exports import DrawingDialog, save_drawing
from tests.widgets.driver import as_array

SVG = "{http://www.w3.org/2000/svg}"
RED, GREEN, BLUE = "#ff0000", "#00ff00", "#0000ff"


def rendered(text):
    renderer = QSvgRenderer(text.encode())
    image = QImage(renderer.defaultSize(), QImage.Format.Format_RGBA8888)
    image.fill(0)
    with QPainter(image) as painter:
        renderer.render(painter)
    return as_array(image)


@pytest.fixture(params=[True, False], ids=["orthographic", "perspective"])
def colours_from_above(qapp, request):
    """Which of red, green and blue the drawing of a sketch has at each of some points."""
    snapshot = Session(commands.start(rk.load_robot("planar-2r"))).snapshot
    stage = Stage(snapshot, ON_PAPER, Projection(Camera((0, 0, 0), 4, -90, 90, request.param), 300, 300))

    def colours(sketch, points):
        pixels = rendered(svg_text(sketch, stage))
        columns, rows = stage.projection.project(points).astype(int).T
        return [(RED, GREEN, BLUE)[channel] for channel in pixels[rows, columns, :3].argmax(axis=1)]

    return colours


def test_a_rod_through_a_box_is_in_front_of_it_on_one_side_and_behind_on_the_other(colours_from_above):
    sketch = Sketch()
    sketch.boxes(pose(), (1, 1, 0.2), BLUE)
    sketch.tubes((-0.9, 0, -0.45), (0.9, 0, 0.45), 0.03, RED)
    points = [(-0.8, 0, -0.4), (-0.4, 0, -0.2), (0, 0, 0), (0.4, 0, 0.2), (0.8, 0, 0.4)]
    assert colours_from_above(sketch, points) == [RED, BLUE, BLUE, RED, RED]


def test_three_rods_that_each_lie_on_the_next_are_all_drawn_so(colours_from_above):
    angles = np.radians([90, 210, 330])
    corners = 0.5 * np.stack([np.cos(angles), np.sin(angles), np.zeros(3)], axis=1)
    sketch = Sketch()
    for start, end, colour in zip(corners, np.roll(corners, -1, axis=0), (RED, GREEN, BLUE), strict=True):
        high, low = start + 0.08 * Z, end - 0.08 * Z
        sketch.tubes(high + 0.3 * (high - low), low + 0.3 * (low - high), 0.05, colour)
    assert colours_from_above(sketch, corners) == [RED, GREEN, BLUE]


def test_a_line_is_hidden_behind_a_ball_unless_it_is_on_top(colours_from_above):
    sketch = Sketch()
    sketch.balls((0, 0, 0), 0.4, BLUE)
    sketch.segments((-1, 0, -0.5), (1, 0, -0.5), RED, 5)
    sketch.segments((-1, 0.2, 0.5), (1, 0.2, 0.5), RED, 5)
    sketch.segments((-1, -0.2, -0.5), (1, -0.2, -0.5), GREEN, 5, layer="top")
    points = [(0.8, 0, -0.5), (0, 0, -0.5), (0, 0.2, 0.5), (0, -0.2, -0.5)]
    assert colours_from_above(sketch, points) == [RED, BLUE, RED, GREEN]


def test_the_menu_exports_the_view_as_a_schematic_with_real_text(open_window, tmp_path, monkeypatch):
    puma = replace(rk.load_robot("puma-560"), name="<b>R&D</b>\x01", joint_names=("<i>", *"BCDEF"))
    driver = open_window(puma, layers=frozenset({"frames", "limits"}))
    driver.apply(lambda state: commands.set_joints(state, np.radians([170, 10, -125, 20, -50, 0])))
    driver.view.frame_scene()
    driver.settle()
    monkeypatch.setattr(driver.context, "ask_save_path", lambda *_: tmp_path / "arm.svg")
    driver.trigger("export-drawing")
    driver.window.findChild(DrawingDialog)._save()
    root = ElementTree.parse(tmp_path / "arm.svg").getroot()
    texts = [element.text for element in root.iter(f"{SVG}text")]
    assert root.find(f"{SVG}title").text == "<b>R&D</b> "
    assert {"x₂", "z₀"} < set(texts) and any(text.startswith("<i> is 10") for text in texts)
    assert not list(root.iter(f"{SVG}image"))
    # Joint 1 is past its limit, so it is red where the view has it: halfway up the column.
    column, row = driver.pixel_of((0, 0, 0.336)).astype(int)
    red, green, blue, _ = rendered((tmp_path / "arm.svg").read_text(encoding="utf-8"))[row, column]
    assert red > 180 and max(green, blue) < 90


def test_branches_side_by_side_each_get_a_cell_and_a_name(open_window, tmp_path):
    driver = open_window("planar-2r", layers=frozenset({"branches", "side-by-side"}))
    save_drawing(driver.context, tmp_path / "both.svg", "transparent", floor=False)
    root = ElementTree.parse(tmp_path / "both.svg").getroot()
    cells = [group for group in root.iter(f"{SVG}g") if group.get("clip-path")]
    assert len(cells) == 2 and all(list(cell.iter(f"{SVG}polygon")) for cell in cells)
    assert {"elbow up", "elbow down"} <= {element.text for element in root.iter(f"{SVG}text")}
    assert root.find(f"{SVG}rect") is None


def test_a_number_that_the_edge_would_cut_is_left_out(qapp):
    snapshot = Session(commands.start(rk.load_robot("planar-2r"))).snapshot
    projection = Projection(Camera((0, 0, 0), 4, -90, 90, True), 300, 300)
    pixel = projection.pixel_size(np.zeros(3))
    sketch = Sketch()
    for text, x in ("−200", -146), ("100", 0), ("800", 146):
        sketch.backdrop.append(Text(np.array([x * pixel, 0, 0]), text, RED, 14, np.array([0.0, -1, 0])))
    drawing = ElementTree.fromstring(svg_text(sketch, Stage(snapshot, ON_PAPER, projection)))
    assert [text.text for text in drawing.iter(f"{SVG}text")] == ["100"]
