from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu

import robokin_gui as rk
from robokin_gui.kinematics import editing
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import rot_y, rot_z, translation
from robokin_gui.session import commands
from robokin_gui.session.robot.fields import install
from robokin_gui.session.units import Units

NAME, TYPE, THETA, D, A, ALPHA = range(6)
LOWER, UPPER, HOME = 1, 2, 3


def centre(grid, row, column):
    return np.array(grid.visualRect(grid.model().index(row, column)).center().toTuple())


def editor_of(grid):
    return next((editor for editor in grid.findChildren(QLineEdit) if editor.isVisible()), None)


def type_into(driver, grid, row, column, text):
    driver.click(centre(grid, row, column), grid.viewport())
    if text:
        driver.type_into(editor_of(grid), text)
    else:
        QTest.keyClick(editor_of(grid), Qt.Key.Key_Delete)
        QTest.keyClick(editor_of(grid), Qt.Key.Key_Return)
    driver.settle()


def texts(grid, column):
    return [grid.item(row, column).text() for row in range(grid.rowCount())]


def chain_arm(tilt):
    links = np.array([translation(z=0.3), translation(0.4) @ rot_y(tilt), translation(0.25)])
    return rk.Robot(Chain(links, [False] * 2, np.eye(2), [0, 1], [(-3, 3)] * 2), ("hip", "knee"), np.zeros(2))


def test_typing_a_value_moves_the_arm_and_its_branches(open_window):
    driver = open_window("ur5e")
    tab, before = driver.tab("robot"), driver.state
    assert texts(tab.table, A) == ["0", "−425", "−392.2", "0", "0", "0"]
    type_into(driver, tab.table, 5, D, "0.0996 m + 10 cm")
    state = driver.state
    assert np.allclose(state.target, before.target @ translation(z=0.1)) and np.array_equal(state.q, before.q)
    assert all(np.allclose(state.robot.fk(row.branch.q), state.target) for row in state.solution.rows)
    type_into(driver, tab.table, 0, THETA, "pi/2")
    assert texts(tab.table, THETA)[0] == "90" and np.allclose(driver.state.target, rot_z(np.pi / 2) @ state.target)
    driver.trigger("undo")
    driver.trigger("undo")
    assert driver.state is before and texts(tab.table, D)[5] == "99.6"


def test_a_term_without_a_unit_has_the_column_s(open_window):
    driver = open_window("planar-2r")
    type_into(driver, driver.tab("robot").table, 0, A, "400 + 0.1 m")
    assert driver.state.robot.dh.a[0] == pytest.approx(0.5)


def test_nonsense_and_untouched_fields_change_nothing(open_window):
    driver = open_window("planar-2r")
    tab, before = driver.tab("robot"), driver.state
    for text in ("abc", "nan", "1e300", "90 deg"):
        type_into(driver, tab.table, 0, A, text)
        assert driver.state is before and text in driver.message and "a1 stays" in driver.message
    driver.click(centre(tab.table, 0, A), tab.table.viewport())
    QTest.keyClick(editor_of(tab.table), Qt.Key.Key_Return)
    driver.settle()
    assert driver.state is before and editor_of(tab.table) is None


def test_a_drag_is_followed_at_once_and_is_one_undo_step(open_window):
    driver = open_window("planar-2r")
    grid, before = driver.tab("robot").table, driver.state
    start, picture = centre(grid, 0, A), driver.pixels()
    driver.press(start, grid.viewport())
    for pixels in (20, 60, -40):
        driver.move(start + np.array([pixels, 0]), grid.viewport())
        assert driver.state.robot.dh.a[0] == pytest.approx(before.robot.dh.a[0] + pixels / 1000)
    assert not np.array_equal(driver.pixels(), picture)
    driver.release(start, grid.viewport())
    assert editor_of(grid) is None
    driver.trigger("undo")
    assert driver.state is before and driver.session.undo_label is None


def test_another_robot_ends_an_edit_of_the_last(open_window):
    driver = open_window("ur5e")
    grid = driver.tab("robot").table
    driver.click(centre(grid, 5, A), grid.viewport())
    QTest.keyClicks(editor_of(grid), "77")
    driver.context.open_robot(other := rk.load_robot("planar-3r"))
    driver.settle()
    assert editor_of(grid) is None and driver.state.robot is other
    driver.press(start := centre(grid, 2, A), grid.viewport())
    driver.move(start + 20, grid.viewport())
    driver.context.open_robot(other := rk.load_robot("planar-2r"))
    driver.move(start + 40, grid.viewport())
    driver.release(start, grid.viewport())
    assert driver.state.robot is other


def test_adding_moving_retyping_and_removing_keep_the_other_joints(open_window):
    driver = open_window("planar-3r")
    tab = driver.tab("robot")
    driver.apply(lambda state: commands.set_joints(state, [0.1, 0.2, 0.3]))
    driver.click(centre(tab.table, 0, NAME), tab.table.viewport())
    tab.add.click()
    assert driver.state.q.tolist() == [0.1, 0, 0.2, 0.3]
    tab.down.click()
    assert driver.state.q.tolist() == [0.1, 0.2, 0, 0.3] and tab.table.currentRow() == 2
    driver.click(centre(tab.table, 2, TYPE), tab.table.viewport())
    menu = tab.table.findChild(QMenu)
    menu.actions()[1].trigger()
    menu.close()
    assert driver.state.robot.chain.prismatic.tolist() == [False, False, True, False]
    tab.remove.click()
    assert np.allclose(driver.state.target, rk.load_robot("planar-3r").fk([0.1, 0.2, 0.3]))


def test_limits_home_names_and_tool(open_window):
    driver = open_window("scara")
    tab, before = driver.tab("robot"), driver.state
    type_into(driver, tab.limits, 0, UPPER, "")
    type_into(driver, tab.limits, 2, UPPER, "300")
    type_into(driver, tab.limits, 1, HOME, "45")
    type_into(driver, tab.limits, 1, LOWER, "100")
    assert "lower must not exceed" in driver.message
    assert texts(tab.limits, UPPER) == ["none", "88°", "300 mm", "none"]
    assert driver.state.robot.limits[2, 1] == 0.3 and driver.state.robot.home[1] == pytest.approx(np.pi / 4)
    type_into(driver, tab.frames, 0, 1, "50")
    type_into(driver, tab.frames, 1, 2, "30")
    assert np.allclose(driver.state.target, before.target @ translation(0.05) @ rot_y(np.pi / 6))
    tab.table.setCurrentCell(0, NAME)
    QTest.keyClick(tab.table, Qt.Key.Key_Return)
    driver.type_into(editor_of(tab.table), "<b>hip")
    driver.type_into(tab.name, "Mine")
    assert (driver.state.robot.name, driver.state.robot.joint_names[0]) == ("Mine", "<b>hip")


def test_the_other_convention_leaves_the_arm_where_it_is(open_window):
    driver = open_window()
    tab, before = driver.tab("robot"), driver.state
    assert "θ3 takes −J2 − J3" in tab.remark.text()
    QTest.keyClick(tab.convention, Qt.Key.Key_Down)
    driver.settle()
    assert driver.state.robot.dh.modified and np.allclose(driver.state.target, before.target)
    assert tab.table.horizontalHeaderItem(3).text() == "a mm" and texts(tab.table, 3)[:3] == ["0", "200", "600"]


def test_a_chain_shows_its_derived_table(open_window):
    driver = open_window(chain_arm(0))
    tab = driver.tab("robot")
    assert texts(tab.table, A) == ["400", "250"] and "derived" in tab.remark.text()
    assert "rounded" not in tab.remark.text()
    driver.context.open_robot(chain_arm(1e-3))
    driver.settle()
    assert texts(tab.table, A) == ["400", "250"] and "rounded right angles" in tab.remark.text()


@pytest.mark.parametrize(("action", "name"), [("save-robot", "arm.robot.json"), ("export-urdf", "arm.urdf")])
def test_an_edited_arm_loads_back(open_window, monkeypatch, tmp_path, action, name):
    driver = open_window()
    type_into(driver, driver.tab("robot").table, 1, ALPHA, "12.5")
    monkeypatch.setattr(driver.context, "ask_save_path", lambda *_: tmp_path / name)
    driver.trigger(action)
    q = np.random.default_rng(0).uniform(-3, 3, (5, 6))
    assert np.abs(rk.load_robot(tmp_path / name).fk(q) - driver.state.robot.fk(q)).max() < 1e-9


@pytest.mark.parametrize("units", [Units(), Units("m", "rad")])
def test_nothing_is_clipped(open_window, units):
    driver = open_window(rk.load_robot(Path(__file__).parents[3] / "assets/examples/bench-arm.csv"), units=units)
    tab = driver.tab("robot")
    type_into(driver, tab.table, 0, D, "-1234.5678 mm")
    QApplication.processEvents()
    assert tab.width() <= tab.parentWidget().width() and driver.window.width() == 1280
    for grid in (tab.table, tab.limits, tab.frames):
        assert grid.horizontalHeader().length() <= grid.viewport().width()
        assert grid.verticalHeader().length() <= grid.viewport().height()
        for column in range(1, grid.columnCount()):
            shown = [grid.horizontalHeaderItem(column).text(), *texts(grid, column)]
            assert max(map(grid.fontMetrics().horizontalAdvance, shown)) < grid.columnWidth(column)


def test_the_types_become_letters_when_the_names_need_the_room(open_window):
    driver = open_window("scara")
    table = driver.tab("robot").table
    assert texts(table, TYPE) == ["revolute", "revolute", "prismatic", "revolute"]
    driver.context.open_robot(replace(driver.state.robot, joint_names=("shoulder", "elbow", "quill", "wrist")))
    driver.settle()
    assert texts(table, TYPE) == ["R", "R", "P", "R"]
    assert table.fontMetrics().horizontalAdvance("shoulder") < table.columnWidth(NAME)


def test_a_new_arm_that_leaves_its_plane_is_seen_obliquely_and_is_not_singular(open_window):
    driver = open_window(editing.new_robot("Mine", "RRR"))
    driver.tab("robot")
    assert (driver.view.camera.elevation, driver.view.camera.orthographic) == (90, True)
    twisted = rk.Robot.from_dh(a=[0.25] * 3, d=[0] * 3, alpha=[np.pi / 2, 0, 0])
    driver.apply(install(twisted))
    assert driver.view.camera.elevation < 45
    assert not driver.view.camera.orthographic
    assert abs(np.linalg.det(twisted.jacobian(driver.state.q)[:3])) > 0.01
