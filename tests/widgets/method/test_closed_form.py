import numpy as np
import pytest

import robokin_gui as rk
from robokin_gui.kinematics.transforms import translation
from robokin_gui.session import commands
from robokin_gui.session.method.settings import MethodSettings
from robokin_gui.session.units import Units
from tests.widgets.driver import count_near
from tests.widgets.method.reading import labels, middle, says
from tests.widgets.method.test_method_tab import place, pose_arm

CYLINDRICAL_ARM = rk.Robot.from_dh(a=[0, 0, 0], d=[0.1, 0, 0], alpha=[0, -np.pi / 2, 0], joints="RPP")


@pytest.fixture
def open_tab(open_window):
    def open_tab(robot, method="algebraic", step=0):
        window = open_window(robot, tab="method", method=MethodSettings(method, step=step))
        window.wait_for_jobs()
        return window, window.tab("method")

    return open_tab


def assert_column_has_the_arms_colour(window, tab, spot):
    box = tab.page.spots[spot].box
    bar = window.pixels(tab.page)[int(box.top()) + 1, int(box.left()) + 2 : int(box.right()) - 2]
    assert count_near(bar, window.context.theme.branch(window.state.solution.slot), 2) == len(bar)


def test_each_fork_leads_to_the_branch_of_its_colour(open_tab):
    window, tab = open_tab("elbow-3r")
    place(window, 0.3, 0.2, 0.25)
    assert "θ_1 = 33.7° | −146.3°" in says(tab)
    assert "θ_2 = −6.9° | 76.3° | 103.7° | −173.1°" in says(tab)
    for path, theta2 in enumerate([-6.858, 76.331, 103.669, -173.142], start=1):
        window.click(middle(tab.summary, f"path {path}"), tab.summary)
        assert np.degrees(window.state.q[1]) == pytest.approx(theta2, abs=1e-3)
        assert_column_has_the_arms_colour(window, tab, f"step 6 path {path}")
    window.hover(middle(tab.summary, "path 4"), tab.summary)
    assert window.session.display.hovered_slot == window.state.solution.slot


def test_each_joint_is_shown_in_its_own_unit(open_tab):
    window, tab = open_tab(CYLINDRICAL_ARM)
    place(window, -0.4, 0, 0.3)
    assert "q_1 = 90.0° | −90.0°" in says(tab)
    assert "q_2 = 200.0 mm | 200.0 mm" in says(tab)
    assert "q_3 = 400.0 mm | −400.0 mm" in says(tab)


def test_eight_paths_each_have_a_leaf_and_a_wide_column_in_their_branchs_colour(open_tab):
    window, tab = open_tab("puma-560")
    pose_arm(window, np.radians([10, 20, 30, 40, 50, 60]))
    slots = set()
    for path in range(1, 9):
        window.click(middle(tab.summary, f"path {path}"), tab.summary)
        slots.add(window.state.solution.slot)
        assert tab.page.spots[f"step 9 path {path}"].box.width() > tab.fontMetrics().horizontalAdvance("−146.3°")
        assert_column_has_the_arms_colour(window, tab, f"step 9 path {path}")
    assert len(slots) == 8


def test_out_of_reach_the_failing_step_comes_into_sight(open_tab):
    window, tab = open_tab("pipe-climber")
    assert tab.scroller.verticalScrollBar().value() == 0
    window.apply(lambda state: commands.set_target(state, translation(1.4, 0, 0.4)))
    assert "c_3 = 7.000 | 7.000" in says(tab)
    assert "too far" in says(tab)
    assert "s_3 =" not in says(tab)
    assert count_near(window.pixels(tab.scroller), window.context.theme.warning) > 100
    assert count_near(window.pixels(tab), window.context.theme.violation) == 0


def test_the_triangle_is_drawn_and_follows_the_units(open_tab):
    window, tab = open_tab("planar-2r", "geometric")
    place(window, 0, 0.5, 0)
    assert {"β", "ψ", "γ = 90°", "r = 500 mm"} < labels(window).keys()
    assert labels(window)["a₁"] == pytest.approx([0.12, 0.16, 0])
    assert "= 36.9°" in says(tab)
    window.session.show(units=Units("m", "rad"))
    window.settle()
    assert "= 0.644 rad" in says(tab)


def test_a_clicked_step_is_drawn_on_the_arm(open_tab):
    window, tab = open_tab("ur5e")
    window.click(middle(tab.summary, "step 2"), tab.summary)
    tool = window.state.robot.fk(window.state.q)
    assert labels(window)["wrist"] == pytest.approx(tool[:3, 3] - 0.0996 * tool[:3, 2])
    window.click(middle(tab.summary, "step 3"), tab.summary)
    assert {"θ₁ = 170°", "d₄ = 133.3 mm"} < labels(window).keys()
    assert window.state.solution.active.branch.label.startswith("front")
    assert labels(window)["front"][:2] @ tool[:2, 3] > 0


def test_the_climbers_theta_is_that_of_its_table_and_a_singular_case_is_said(open_tab):
    window, tab = open_tab("pipe-climber")
    assert "θ_2 = −60.0° | 40.0°" in says(tab)
    assert "q₂ = θ₂ + 90°" in says(tab)
    pose_arm(window, np.radians([20, 30, -60, 30, 0]))
    assert "θ₁ is free" in says(tab)


def test_nothing_is_measured_that_the_derivation_never_got_to(open_tab):
    window, tab = open_tab("planar-2r", "geometric")
    window.apply(lambda state: commands.set_target(state, translation(0.3, 0.2, 0.5)))
    assert "off the arm's plane" in says(tab)
    assert labels(window) == {}
