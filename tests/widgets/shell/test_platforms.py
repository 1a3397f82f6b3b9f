"""What differs on Windows and macOS, as far as it can be tried on any system."""

import ctypes
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QNativeGestureEvent, QPointingDevice, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robokin_gui.session.motion import obstacles
from robokin_gui.widgets.shell import platform

AT = QPointF(50, 50)


def scroll(driver, phase, modifiers=Qt.KeyboardModifier.NoModifier):
    event = QWheelEvent(AT, AT, QPoint(30, 60), QPoint(60, 120), Qt.MouseButton.NoButton, modifiers, phase, False)
    QApplication.sendEvent(driver.view, event)


def test_two_fingers_carry_the_scene_along_and_a_wheel_zooms(open_window):
    driver = open_window("planar-2r")
    centre, distance = driver.view.camera.centre, driver.view.camera.distance
    before = driver.pixel_of(centre)
    scroll(driver, Qt.ScrollPhase.ScrollUpdate)
    np.testing.assert_allclose(driver.pixel_of(centre) - before, (30, 60))
    scroll(driver, Qt.ScrollPhase.NoScrollPhase)
    scroll(driver, Qt.ScrollPhase.ScrollUpdate, Qt.KeyboardModifier.ControlModifier)
    assert driver.view.camera.distance == pytest.approx(distance * 0.88**2)


def test_a_pinch_magnifies_as_much_as_the_fingers_spread(open_window):
    driver = open_window("planar-2r")
    distance, device = driver.view.camera.distance, QPointingDevice.primaryPointingDevice()
    pinch = QNativeGestureEvent(Qt.NativeGestureType.ZoomNativeGesture, device, 2, AT, AT, AT, 0.25, QPointF())
    QApplication.sendEvent(driver.view, pinch)
    assert driver.view.camera.distance == pytest.approx(distance / 1.25)


def test_backspace_deletes_as_del_does(open_window):
    driver = open_window("planar-2r", tab="motion")
    driver.apply(lambda state: obstacles.add(state, "sphere"))
    driver.session.show(motion=replace(driver.session.display.motion, page="obstacles", obstacle=0))
    driver.settle()
    driver.window.activateWindow()
    assert QTest.qWaitForWindowActive(driver.window)
    QTest.keyClick(driver.view, Qt.Key.Key_Backspace)
    assert driver.state.obstacles == ()


@pytest.mark.parametrize("state", [Qt.WindowState.WindowFullScreen, Qt.WindowState.WindowMaximized])
def test_present_is_full_screen_and_gives_the_window_back_as_it_was(open_window, state):
    driver = open_window("planar-2r")
    driver.window.setWindowState(state)
    driver.window.set_presenting(True)
    assert driver.window.isFullScreen()
    driver.window.set_presenting(False)
    assert driver.window.windowState() == state


def test_on_windows_a_full_screen_window_gets_a_border_and_threads_switch_by_milliseconds(open_window, monkeypatch):
    driver, user32, intervals = open_window("planar-2r"), Mock(), []
    user32.GetWindowLongW.return_value = 0x10000000  # WS_VISIBLE
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    monkeypatch.setattr(platform, "sys", SimpleNamespace(platform="win32", setswitchinterval=intervals.append))
    driver.trigger("present")
    handle, index, style = user32.SetWindowLongW.call_args.args
    assert (handle.value, index, style) == (driver.window.winId(), -16, 0x10800000)
    monkeypatch.setattr(platform, "QCoreApplication", Mock())  # its attributes cannot be set once it runs
    platform.prepare_qt()
    assert intervals == [0.001]
