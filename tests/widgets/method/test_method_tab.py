import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import robokin_gui as rk
from robokin_gui.formats.native.presets import preset_names
from robokin_gui.kinematics.method import bisection
from robokin_gui.kinematics.method.elementary import Parameter
from robokin_gui.scene.method.colours import parameter_colour
from robokin_gui.session import commands
from robokin_gui.session.method.settings import METHOD_IDS, MethodSettings
from robokin_gui.widgets.method.table import SHOWN_METHODS
from tests.kinematics.method.arms import disguised, edited
from tests.widgets.driver import as_array, count_near
from tests.widgets.method.reading import labels, middle, says

HIDDEN_ROOTS = np.radians([-59.77, -32.92, 97.42, -122.64, 74.15, -89.31])


def place(window, *position):
    window.apply(lambda state: commands.place_target(state, position))


def pose_arm(window, q):
    window.apply(lambda state: commands.set_joints(state, q))


def press(window, button):
    button.click()
    window.settle()


def test_every_method_that_can_be_solved_or_saved_is_shown():
    assert sorted(SHOWN_METHODS) == sorted(METHOD_IDS)


def test_a_clicked_row_shows_its_matrix_and_is_drawn_on_the_arm(open_tab):
    window, tab = open_tab("planar-2r", symbols=False)
    pose_arm(window, np.radians([90, -90]))
    window.click(middle(tab.page, "row 2"), tab.page)
    assert "A_2 = 0.000 1.000 0.000 0.0; −1.000 0.000 0.000 −300.0;" in says(tab)
    assert "T = 1.000 0.000 0.000 300.0; 0.000 1.000 0.000 400.0;" in says(tab)
    assert {"θ₂ = −90°", "d₂ = 0 mm", "a₂ = 300 mm", "α₂ = 0°", "x₁", "x₂"} < labels(window).keys()
    assert labels(window)["a₂"] == pytest.approx([0.15, 0.4, 0])
    colour = parameter_colour(window.context.theme, Parameter.A)
    assert count_near(window.pixels(), colour, 10) > 200
    window.tab("robot")
    assert count_near(window.pixels(), colour, 10) == 0


def test_play_runs_through_the_four_motions_and_stops(open_tab):
    window, tab = open_tab("planar-2r", motions=3.8)
    stepper = tab.views["forward"].stepper
    press(window, stepper.play)
    window.wait_until(lambda: not stepper.play.isChecked())
    assert window.session.display.method.motions == 4
    press(window, stepper.play)
    assert window.session.display.method.motions < 1
    assert not any(text.startswith("a") for text in labels(window))
    window.tab("robot")
    assert not stepper.play.isChecked()


@pytest.mark.parametrize(("name", "method"), [("elbow-3r", "algebraic"), ("fanuc-arc-mate", "bisection")])
def test_only_a_page_that_shows_the_ideal_arm_says_so(open_tab, name, method):
    exact = rk.load_robot(name)
    rounded = edited(name, alpha=exact.dh.alpha.round(2))
    window, tab = open_tab(exact)
    for robot, idealised in (exact, set()), (rounded, {method}), (replace(rounded, dh=None), {method, "forward"}):
        window.context.open_robot(robot)
        for shown in "forward", method, "numerical":
            window.session.show(method=MethodSettings(shown))
            window.wait_for_jobs()
            assert ("taken as exact" in says(tab)) == (shown in idealised)


def test_a_finer_grid_recovers_the_missed_roots(open_tab):
    window, tab = open_tab("fanuc-arc-mate", method="bisection")
    pose_arm(window, HIDDEN_ROOTS)
    assert "finds 4 of the 6 roots" in says(tab)
    assert "122.6°: the curve ends" in says(tab)
    for _ in range(7):
        press(window, tab.views["bisection"].finer)
    assert "finds all 6 roots" in says(tab)
    window.type_into(tab.views["bisection"].step, "0")
    assert window.session.display.method.grid_step == 0.1


def test_the_trial_arm_closes_on_the_target(open_tab):
    window, tab = open_tab("fanuc-arc-mate", method="bisection")
    window.click(middle(tab.page, "bracket 3"), tab.page)
    assert window.session.display.method.bracket == 3
    gaps = []
    for halving in (1, 10, 30):
        tab.views["bisection"].stepper.slider.setValue(halving)
        window.settle()
        (tool,) = (place for text, place in labels(window).items() if text.startswith(f"trial {halving}:"))
        gaps.append(np.linalg.norm(tool - window.state.target[:3, 3]))
    assert gaps[0] > 1e-3 > gaps[1] > 1e-8 > gaps[2]


def test_the_published_poses_stand_beside_the_papers_figures(open_tab):
    window, tab = open_tab("fanuc-arc-mate", method="bisection")
    press(window, tab.views["bisection"].published)
    assert "the paper  5.31×10⁻⁴ 3.3 s" in says(tab)
    window.click(middle(tab.page, "pose 1"), tab.page)
    assert window.state.q == pytest.approx(np.zeros(6))
    assert "only touches zero" in says(tab)
    window.apply(lambda state: commands.edit_robot(state, edited("fanuc-arc-mate", a=[0.2, 0.7, 0.13, 0, 0, 0])))
    assert "Scan the four curves" in says(tab)
    assert "the paper" not in says(tab)


def test_the_numerical_method_starts_from_the_present_pose_and_depends_on_it(open_tab):
    window, tab = open_tab("planar-2r")
    pose_arm(window, [1.0, -0.8])
    tab.chooser.activated.emit(tab.chooser.findData("numerical"))
    place(window, 0.5, 0, 0)
    assert "q_2 = −90.0°" in says(tab)
    assert labels(window)["start"] == pytest.approx(window.state.robot.fk([1.0, -0.8])[:3, 3])
    window.session.show(method=replace(window.session.display.method, start=(0.0, 1.0)))
    window.settle()
    assert "q_2 = 90.0°" in says(tab)
    press(window, tab.views["numerical"].zero)
    assert "gives up" in says(tab)
    assert "near a singularity" in says(tab)


@pytest.mark.parametrize(("name", "method"), [("planar-3r", "forward"), ("pipe-climber", "algebraic")])
def test_repainting_only_the_changes_leaves_nothing_stale(open_tab, name, method):
    window, tab = open_tab(name, method=method)
    for position in (0.3, 0.3, 0), (2, 0, 0), (0.4, 0.1, 0):
        place(window, *position)
        QTest.qWait(60)
        corner = tab.mapTo(window.window, QPoint())
        on_screen = tab.screen().grabWindow(window.window.winId(), *corner.toTuple(), *tab.size().toTuple())
        assert np.abs(as_array(on_screen.toImage()).astype(int) - window.pixels(tab)).max() <= 2


def test_a_method_that_does_not_fit_says_why(open_tab):
    window, tab = open_tab("ur5e", method="bisection")
    assert "axes 3 and 4 must be at right angles" in says(tab)
    assert not tab.views["bisection"].isVisible()
    assert labels(window) == {}


def test_hidden_it_does_no_work(open_tab, monkeypatch):
    window, tab = open_tab("fanuc-arc-mate", method="bisection")
    window.tab("robot")
    before = says(tab)
    monkeypatch.delattr(bisection, "scan")
    pose_arm(window, HIDDEN_ROOTS)
    window.pixels()
    assert says(tab) == before


def test_every_method_shows_every_arm_at_any_target_without_scrolling_sideways(open_tab):
    window, tab = open_tab("planar-2r")
    rng = np.random.default_rng(0)
    robots = [*map(rk.load_robot, preset_names()), *(disguised(name, rng) for name in preset_names()[:5])]
    robots.append(replace(robots[6], dh=None))
    for robot in robots:
        window.context.open_robot(robot)
        for command in (
            lambda state: commands.set_joints(state, 0 * state.q),
            lambda state: commands.place_target(state, (0, 0, 0)),
            lambda state: commands.place_target(commands.set_position_only(state, True), (300, 0, 0)),
        ):
            window.session.apply(command, None)
            for method in METHOD_IDS:
                window.session.show(method=MethodSettings(method, 32, 1.5, 99, 90, 99, 40, True, (1.0, 2.0), 0.01, 99))
                window.window.refresh()
                labels(window)
                tab.page.grab()
                tab.summary.grab()
                assert "nan" not in says(tab).split()
                assert says(tab)
                assert tab.minimumSizeHint().width() <= 335


@pytest.mark.parametrize(
    "settings", [{"method": "guess"}, {"grid_step": 0}, {"halving": 41}, {"motions": np.nan}, {"start": (np.inf,)}]
)
def test_settings_out_of_range_are_refused_by_name(settings):
    with pytest.raises(rk.RobokinError, match=next(iter(settings))):
        MethodSettings(**settings)


def test_neither_the_typesetter_nor_sympy_is_loaded_at_start_up():
    code = "import sys, robokin_gui.widgets.shell.window; sys.exit('ziamath' in sys.modules or 'sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
