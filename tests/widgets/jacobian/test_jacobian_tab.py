import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from robokin_gui.session import commands
from robokin_gui.session.jacobian.work import adjust
from robokin_gui.session.motion import waypoints
from robokin_gui.session.units import Units
from tests.kinematics.jacobian import arms
from tests.kinematics.jacobian.arms import arm
from tests.widgets.driver import count_near

TWO_LINKS = arm([(1, 0, 0), (1, 0, 0)])


def open_page(open_window, robot, page, degrees=None):
    driver = open_window(robot)
    tab = driver.tab("jacobian")
    tab.switches[page].click()
    if degrees:
        driver.apply(lambda state: commands.set_joints(state, np.radians(degrees)))
        driver.context.frame_scene()
    driver.wait_for_jobs()
    return driver, tab


def words(tab):
    return tab.sheets.summary.accessibleDescription() + "\n" + tab.sheets.page.accessibleDescription()


def centre(page, name):
    return page.spots[name].box.center().toTuple()


def test_the_matrix_and_its_columns(open_window):
    driver, tab = open_page(open_window, TWO_LINKS, "matrix", (0, 90))
    assert "J = −1000.0 −1000.0; 1000.0 0.0;" in words(tab)
    assert "J₂₁ = a₁ c₁ + a₂ c₁₂" in words(tab)
    summary = tab.sheets.summary
    driver.hover(centre(summary, "column 1"), summary)
    assert {"v₁ = 1414.2 mm/rad", "ω₁"} <= set(driver.labels())

    driver.click(centre(summary, "column 2"), summary)
    driver.hover((1, 1), summary)
    driver.session.show(units=Units("m", "rad"))
    tab.views["matrix"].frame.activated.emit(1)
    driver.wait_for_jobs()
    assert "v₂ = 1 m/rad" in driver.labels()
    assert "J = 1.0000 0.0000; 1.0000 1.0000;" in words(tab)
    assert "J₂₁ = a₂ + a₁ c₂" in words(tab)


def test_going_to_a_singularity_and_back(open_window):
    driver, tab = open_page(open_window, "puma-560", "determinant")
    home = driver.state.q
    assert "Not singular" in words(tab)
    driver.click(centre(tab.sheets.page, "go to zero 3"), tab.sheets.page)
    assert driver.state.q == pytest.approx(home * (1, 1, 1, 1, 0, 1))
    assert "Singular: the rank is 5, not 6." in words(tab)
    assert "cannot turn" in driver.labels()
    driver.trigger("undo")
    assert driver.state.q is home


def test_locking_the_third_of_seven_joints_shows_the_wrist(open_window):
    driver, tab = open_page(open_window, "kuka-iiwa-14", "determinant")
    chooser = tab.views["determinant"].locked
    assert chooser.currentText() == "J7"
    chooser.activated.emit(chooser.findText("J3"))
    driver.wait_for_jobs()
    assert "columns left out: J3." in words(tab)
    assert "= s₆" in words(tab)
    driver.context.open_robot(TWO_LINKS)
    driver.wait_for_jobs()
    assert not chooser.isVisible()


def tab_to(driver, start, name):
    start.setFocus()
    for _ in range(12):
        QTest.keyClick(driver.window.focusWidget(), Qt.Key.Key_Tab)
        if driver.window.focusWidget().accessibleName() == name:
            return driver.window.focusWidget()
    pytest.fail(f"Tab does not reach {name}")


def test_columns_and_zeros_by_keyboard(open_window):
    driver, tab = open_page(open_window, "puma-560", "matrix")
    home = driver.state.q
    QTest.keyClick(tab_to(driver, tab.switches["map"], "column 2"), Qt.Key.Key_Space)
    assert driver.session.display.jacobian.column == 2

    tab.switches["determinant"].click()
    driver.wait_for_jobs()
    button = tab_to(driver, tab.switches["map"], "go to zero 3")
    QTest.keyClick(button, Qt.Key.Key_Return)
    driver.settle()
    assert driver.state.q == pytest.approx(home * (1, 1, 1, 1, 0, 1))
    assert driver.window.focusWidget() is button


def test_a_velocity_is_typed_and_dragged(open_window):
    driver, tab = open_page(open_window, TWO_LINKS, "velocity", (0, 90))
    fields = tab.views["velocity"].fields
    driver.type_into(fields[0], "-200")
    assert "J1 0.0°/s\nJ2 11.5°/s" in words(tab)
    driver.type_into(fields[1], "fast")
    assert "vy stays as it was" in driver.message
    assert fields[1].value == 0

    (label,) = (label for label in driver.view.sketch(driver.view.stage).labels if label.text == "v = 200 mm/s")
    tool = np.array([1, 1, 0])
    length = np.linalg.norm(label.position - tool)
    driver.drag(driver.pixel_of(label.position), driver.pixel_of(tool - (0, 2 * length, 0)))
    assert driver.session.display.jacobian.velocity == pytest.approx((0, -0.4, 0, 0, 0, 0), abs=1e-6)
    assert "J1 −22.9°/s\nJ2 22.9°/s" in words(tab)

    driver.apply(lambda state: commands.set_joints(state, [np.pi / 2, 0]))
    assert "No joint rates give this velocity" in words(tab)
    assert "cannot move" in driver.labels()


def test_a_force_and_its_ellipsoid(open_window):
    driver, tab = open_page(open_window, TWO_LINKS, "force", (0, 60))
    assert "J1 −30.000 N·m\nJ2 −10.000 N·m" in words(tab)
    assert "the lengths in J are taken in metres" in words(tab)
    tab.views["force"].ellipsoids["force"].click()
    driver.settle()
    assert "force ellipsoid" in driver.labels()
    assert not any("manipulability" in text for text in driver.labels())
    driver.apply(lambda state: commands.set_joints(state, [np.pi / 2, 0]))
    assert "the structure bears it all" in words(tab)
    assert "0.45 N,  unbounded" in words(tab)


def test_the_map_of_the_cuspidal_arm(open_window):
    driver, tab = open_page(open_window, arm(arms.CUSPIDAL), "map")
    page = tab.sheets.page
    theme = driver.context.theme
    for q in (-0.863402, -0.675023, 2.497971), (-2.885205, -2.996350, -0.246509):
        driver.apply(lambda state, q=q: waypoints.record(commands.set_joints(state, q)))
    driver.wait_for_jobs()
    pixels = driver.pixels(page)
    assert count_near(pixels, theme.warning) > 500
    assert count_near(pixels, theme.branch(7), 20) > 100  # the path

    branches = [name for name in page.spots if name.startswith("branch")]
    assert len(branches) == 3
    driver.click(centre(page, branches[0]), page)
    assert f"branch {driver.state.solution.slot}" == branches[0]

    before = driver.state.q
    box = page.spots["map"].box
    driver.drag((box.left() + 5, box.bottom() - 5), box.center().toTuple(), page)
    assert driver.state.q == pytest.approx([before[0], 0, 0], abs=1e-9)
    driver.trigger("undo")
    assert driver.state.q is before
    tab.views["map"].choosers[0].activated.emit(2)
    assert driver.session.display.jacobian.map_joints == (3, 2)


def test_every_page_copes_with_odd_arms_and_stale_settings(open_window):
    driver, tab = open_page(open_window, "planar-2r", "matrix")
    adjust(driver.session, column=7, map_joints=(7, 3), ellipsoids="both")
    driver.session.show_layer("ellipsoid", True)
    general = arm([(0.1 * row, 20 + 10 * row, 0.3) for row in range(1, 8)])
    said = ""
    for robot in arm([(0, 0, 0)]), arm([(0, 90, 0)] * 2, joints="PP"), general:
        driver.context.open_robot(robot)
        for switch in tab.switches.values():
            switch.click()
            driver.wait_for_jobs()
            driver.view.sketch(driver.view.stage)
            tab.grab()
            said += words(tab)
    assert driver.alert() is None
    for sentence in "needs two joints", "the same in every posture", "too long to write down", "the smallest":
        assert sentence in said
