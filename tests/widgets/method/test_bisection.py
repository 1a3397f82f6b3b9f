from dataclasses import replace

import numpy as np
import pytest

from robokin_gui.scene.method.layer import MethodLayer
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.session import commands
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.widgets.method.table import figure_for


@pytest.fixture
def open_tab(open_window):
    def open_tab(robot, degrees=None, **settings):
        window = open_window(robot, tab="method", method=MethodSettings("bisection", **settings))
        if degrees is not None:
            window.apply(lambda state: commands.set_joints(state, np.radians(degrees)))
        window.wait_for_jobs()
        window.wait_for_jobs()  # the mapping is asked for once the steps are there
        return window, window.tab("method")

    return open_tab


def numbers(tab):
    """What the page gives as each symbol's value."""
    lines = tab.page.accessibleDescription().splitlines()
    return {line.partition(" = ")[0]: line.rpartition(" = ")[2] for line in lines if " = " in line}


def drawn(window):
    sketch = Sketch()
    MethodLayer(figure_for).draw(sketch, window.view.stage)
    return sketch


def test_the_pumas_angles_are_those_of_its_table(open_tab):
    _, tab = open_tab("puma-560", [10, 10, -125, 20, -50, 30], halving=40)
    shown = numbers(tab)
    assert [shown[name] for name in ("θ₁", "θ₂", "θ₃", "θ₅", "θ₆")] == ["10.0°", "10.0°", "−125.0°", "−50.0°", "30.0°"]
    assert np.degrees(tab.views["bisection"].guess_field.value) == pytest.approx(20)
    assert "e = −d₃" in tab.page.accessibleDescription()


def test_the_arc_mates_angles_are_mapped_to_its_joints(open_tab):
    _, tab = open_tab("fanuc-arc-mate", [0, 10, -45, 30, -40, 20], halving=40)
    assert "θ₃ = −q₂ − q₃ = 35.0°" in tab.page.accessibleDescription()
    assert [numbers(tab)[name] for name in ("θ₅", "θ₆", "q_3")] == ["220.0°", "−20.0°", "−45.0°"]


def test_a_typed_guess_leaves_the_gap_that_geometry_gives(open_tab):
    """With a spherical wrist and θ₅ = 90°, axis 6 is off by just as much as θ₄ is."""
    window, tab = open_tab("puma-560", [10, 10, -125, 25, 90, 0])
    window.type_into(tab.views["bisection"].guess_field, "55")
    assert "θ₄ = 55°: gap 30°" in tab.page.accessibleDescription()
    assert "θ₄ = 55°: gap 30°" in [label.text for label in drawn(window).labels]
    assert np.degrees(window.state.q[3]) == pytest.approx(25)


def test_a_guess_is_dragged_along_a_curve_until_a_halving_is_chosen(open_tab):
    window, tab = open_tab("fanuc-arc-mate")
    strip = tab.page.spots["curve 3"].box
    y = strip.top() + 3
    window.drag((strip.center().x(), y), (strip.left() + strip.width() / 4, y), tab.page)
    settings = window.session.display.method
    assert (settings.own_theta4, settings.curve) == (pytest.approx(-95), 3)
    assert "θ₄ = −95°: no arm" in tab.page.accessibleDescription()
    assert drawn(window).labels == []
    tab.views["bisection"].stepper.slider.setValue(2)
    assert window.session.display.method.own_theta4 is None


def test_the_close_up_tells_the_first_trial_from_the_sixteenth(open_tab):
    window, _ = open_tab("fanuc-arc-mate", bracket=2)
    gaps = []
    for halving in (1, 16):
        window.session.show(method=replace(window.session.display.method, halving=halving))
        window.settle()
        gap = drawn(window).strokes["screen"][-1][0]
        gaps.append(np.linalg.norm(gap[0:3] - gap[4:7]))
    assert gaps[0] > 10 > 0.1 > gaps[1]


def test_twelve_roots_have_twelve_marks(open_tab):
    _, tab = open_tab("fanuc-arc-mate", [-40, -25, 85, 35, -10, 60])
    assert "finds all 12 roots" in tab.page.accessibleDescription()
    assert len([name for name in tab.page.spots if name.startswith("bracket")]) == 12


def test_a_straight_wrist_is_not_said_to_have_a_count_of_roots(open_tab):
    _, tab = open_tab("puma-560", [10, 10, -125, 20, 0, 30])
    assert "zero for every θ₄" in tab.page.accessibleDescription()
    assert "finds all" not in tab.page.accessibleDescription()
