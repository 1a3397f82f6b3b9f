from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QAbstractSlider

import robokin_gui as rk
from robokin_gui.formulas.expression import Name
from robokin_gui.formulas.forward import derive_forward
from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.session import commands
from robokin_gui.session.lessons.lesson import Lesson
from robokin_gui.session.lessons.scenes import capture, enter_step
from robokin_gui.session.pace import Pace
from robokin_gui.widgets.method.derivations import Derivations
from robokin_gui.widgets.method.table import figure_for, has_costly_figure
from robokin_gui.widgets.method.typesetting import equation_lines, one_line
from tests.formulas.arms import UR
from tests.formulas.test_time_limit import never_ends
from tests.widgets.method.reading import labels, middle, says


def test_formulas_stand_beside_their_live_numbers_and_can_be_switched_off(open_tab):
    window, tab = open_tab("fanuc-arc-mate")
    window.apply(lambda state: commands.set_joints(state, np.radians([0, 10, -45, 0, -40, 0])))
    assert "θ₂ = q₂ − 90° = −80.0°" in says(tab)
    assert "θ₃ = −q₂ − q₃ = 35.0°" in says(tab)
    assert "c₂₃ = cos(θ₂ + θ₃) = 0.707" in says(tab)
    assert "r₃₃ = c₂₃ c₅ − s₂₃ c₄ s₅" in says(tab)
    tab.views["forward"].symbols.click()
    window.settle()
    assert "r₃₃" not in says(tab)
    assert "θ₃ = −q₂ − q₃ = 35.0°" in says(tab)


def test_a_frames_letters_stand_at_its_own_axes_when_two_share_an_origin(open_tab):
    window, _ = open_tab("elbow-3r", row=1)
    window.apply(lambda state: commands.set_joints(state, np.radians([-90, 30, 0])))
    drawn = labels(window)
    for letter, direction in {"x₀": (1, 0, 0), "z₀": (0, 0, 1), "x₁": (0, -1, 0), "z₁": (-1, 0, 0)}.items():
        assert drawn[letter] / np.linalg.norm(drawn[letter]) == pytest.approx(direction)


def test_the_screws_are_listed_and_the_selected_one_is_drawn_at_zero(open_tab):
    window, tab = open_tab("planar-2r", method="screws")
    window.apply(lambda state: commands.set_joints(state, np.radians([90, -90])))
    window.click(middle(tab.page, "screw 2"), tab.page)
    assert "S_2 = 0 0 1 0 −400 0" in says(tab)
    assert "vy = −a₁" in says(tab)
    assert "T = 1.000 0.000 0.000 300.0; 0.000 1.000 0.000 400.0;" in says(tab)
    assert labels(window)["r₂"] == pytest.approx([0.2, 0, 0])
    assert labels(window)["v₂"][1] < 0
    tab.views["screws"].frame.activated.emit(1)
    window.settle()
    assert "B_2 = 0 0 1 0 300 0" in says(tab)
    assert labels(window)["r₂"] == pytest.approx([0.55, 0, 0])
    assert labels(window)["v₂"][1] > 0


def test_costly_formulas_are_given_up_and_stale_ones_dropped(open_tab, monkeypatch):
    window, tab = open_tab("planar-2r")
    monkeypatch.setattr("robokin_gui.formulas.forward.derive_forward", lambda robot: never_ends())
    window.context.open_robot(rk.load_robot("scara"))
    window.settle()
    assert "Deriving" in says(tab)
    window.context.service(Derivations).time_limit = 0.1
    window.context.open_robot(rk.load_robot("planar-3r"))
    window.wait_until(lambda: "given up after 0.1 s" in says(tab), seconds=9)
    assert "A_1 = " in says(tab)


def test_the_focus_stays_in_sight_until_the_reader_scrolls_and_a_new_arm_starts_at_the_top(open_tab):
    window, tab = open_tab("puma-560")
    bar = tab.scroller.verticalScrollBar()
    parts = tab.views["forward"].parts
    parts.activated.emit(parts.findData("tool"))
    window.settle()
    at_tool = bar.value()
    assert at_tool > tab.page.spots["motion 1"].box.bottom()

    bar.triggerAction(QAbstractSlider.SliderAction.SliderPageStepSub)
    scrolled = bar.value()
    window.apply(lambda state: commands.set_joints(state, state.q + 0.1))
    assert bar.value() == scrolled < at_tool

    tab.setStyleSheet("font-size: 20px")
    window.wait_until(lambda: bar.value() > 1.3 * at_tool, seconds=9)

    window.context.open_robot(rk.load_robot("ur5e"))
    window.settle()
    window.wait_for_jobs()
    assert bar.value() == 0


def test_a_new_lesson_step_is_read_from_its_own_focus_wherever_the_last_was_left(open_tab):
    window, tab = open_tab("puma-560", method="algebraic")
    bar = tab.scroller.verticalScrollBar()
    snapshot = window.session.snapshot
    step = capture(snapshot.state, snapshot.display, window.view.stage.projection.camera)

    def enter(index):
        bar.triggerAction(QAbstractSlider.SliderAction.SliderToMaximum)
        assert bar.value() > 0
        window.apply(lambda state: enter_step(state, step, Lesson(steps=(step, step), index=index)))

    enter(0)
    enter(1)
    assert bar.value() == 0

    tab.views["algebraic"].change(step=4)
    window.settle()
    enter(0)
    title = tab.page.spots["step 4"].box
    assert 0 < bar.value() <= title.top()
    assert title.bottom() <= bar.value() + tab.scroller.viewport().height()


@pytest.mark.parametrize(
    ("preset", "method", "figure_waits"),
    [
        ("elbow-3r", "algebraic", False),
        ("puma-560", "algebraic", True),
        ("fanuc-arc-mate", "bisection", True),
        ("fanuc-arc-mate", "numerical", True),
    ],
)
def test_inverse_work_follows_a_drag_at_its_own_pace(open_tab, monkeypatch, preset, method, figure_waits):
    window, tab = open_tab(preset, method=method)
    layer = MethodLayer(figure_for, has_costly_figure)

    def shown(snapshot):
        tab.refresh(snapshot)
        sketch = Sketch()
        layer.draw(sketch, replace(window.view.stage, snapshot=snapshot))
        return says(tab), [label.position.tolist() for label in sketch.labels]

    snapshot = window.session.snapshot
    state = commands.set_joints(snapshot.state, snapshot.q + 0.2)
    moving = replace(snapshot, state=state, q=state.q, dragging=True, moving=True)
    words, places = shown(snapshot)
    monkeypatch.setattr(Pace, "is_fresh", True)
    held_words, held_places = shown(moving)
    assert held_words == words
    assert (held_places == places) == figure_waits
    monkeypatch.setattr(Pace, "is_fresh", False)
    live_words, live_places = shown(moving)
    assert live_words != words
    assert live_places != places
    assert (live_words, live_places) == shown(replace(moving, moving=False))


@pytest.mark.parametrize("width", [11, 14, 19, 40])
def test_a_long_formula_is_wrapped_to_the_width_and_loses_nothing(qapp, width):
    px = derive_forward(UR).pose.entries[0][3].expression
    lines = equation_lines((Name("p_x"), px), width, 4)
    assert max(line.width for line in lines) <= width
    assert lines[-1].width <= width - 4
    assert sum(len(line.marks) for line in lines) == len(one_line(px).marks) + len("px=")
    assert (len(lines) == 1) == (width == 40)
