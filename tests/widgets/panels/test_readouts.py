"""What the panels of numbers show during a drag, and the words of the table's status."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

import robokin_gui as rk
from robokin_gui.session import commands
from robokin_gui.session.branch_lines import branch_lines, status_wordings
from robokin_gui.session.session import Session
from tests.widgets.driver import LEFT


def test_the_numbers_catch_up_when_a_drag_pauses(open_window):
    driver = open_window("planar-2r")
    field = driver.window.target.position.fields[0]
    driver.session.begin_drag()
    for x in (0.40, 0.41, 0.42, 0.43):
        driver.session.stream(lambda state, x=x: commands.place_target(state, np.array([x, 0.2, 0])), "Move target")
        driver.window.refresh()
        assert driver.window.joints.rows[0].slider.value == driver.state.q[0]
    driver.wait_until(lambda: not driver.session.snapshot.moving)
    assert driver.session.snapshot.dragging
    assert field.text() == "430.0"


@pytest.mark.parametrize(
    ("degrees", "wordings"),
    [
        ((0, 0), ["within limits", "ok"]),
        ((0, 102), ["J2 is 12° past 90°", "J2 12° past"]),
        (
            (-115, 102),
            [
                "J1 is 25° past −90°; J2 is 12° past 90°",
                "J1 25° past, J2 12° past",
                "J1, J2 past limits",
                "2 limits broken",
            ],
        ),
    ],
)
def test_a_status_is_worded_for_any_width(degrees, wordings):
    robot = rk.Robot.from_dh(a=[1, 1], d=[0, 0], alpha=[0, 0], limits=np.radians([[-90, 90], [-90, 90]]))
    snapshot = Session(commands.set_joints(commands.start(robot), np.radians(degrees))).snapshot
    (line,) = branch_lines(snapshot, [snapshot.state.solution.active])
    assert status_wordings(line.notes) == wordings


def test_typing_after_a_click_replaces_the_number(open_window):
    driver = open_window("planar-2r")
    driver.window.activateWindow()
    assert QTest.qWaitForWindowActive(driver.window)
    field = driver.window.joints.rows[1].field
    QTest.mouseClick(driver.window.windowHandle(), LEFT, pos=field.mapTo(driver.window, QPoint(20, 10)))
    driver.settle()
    QTest.keyClicks(field, "40\r")
    assert np.degrees(driver.state.q[1]) == pytest.approx(40)
