"""The window as `robokin` opens it, with the means to set a scene in it and to photograph it."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QSize
from PySide6.QtGui import QCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from robokin_gui.formats.native.presets import DEFAULT_PRESET, load_preset
from robokin_gui.session import commands
from robokin_gui.widgets.shell import launch
from tests.widgets.driver import Driver, as_array

SCREEN = QSize(1280, 720)
_PAUSE_BEFORE_WORK_MS = 200  # some background work begins only after a short pause

Pixels = NDArray[np.uint8]  # (rows, columns, 3)


class Studio(Driver):
    def __init__(self) -> None:
        QCursor.setPos(0, SCREEN.height() - 1)  # on the status bar, where it lights nothing up
        self.window = launch.open_window(load_preset(DEFAULT_PRESET), first_screen=True)
        self.session = self.window.session
        self.context = self.window.context
        self.view = self.window.view
        QTest.qWaitForWindowExposed(self.window)
        self._solve_again()

    def open(self, preset: str, tab: str, degrees: list[float] | None = None) -> None:
        """Choose an arm of revolute joints and a tab, and frame the arm in this posture, or else at home."""
        self.session.show_layer("workspace", tab == "workspace")
        self.context.open_robot(load_preset(preset))
        self.tab(tab)
        self._solve_again()
        if degrees:
            self.pose(degrees)
        self.context.frame_scene()

    def open_lesson(self, name: str, step_title: str) -> None:
        lessons = self.window.lessons
        lessons.open_shipped(name)
        lessons.go_to([step.title for step in lessons.lesson.steps].index(step_title))
        self.settle()

    def pose(self, degrees: list[float]) -> None:
        self.apply(lambda state: commands.set_joints(state, np.radians(degrees)))

    def adjust(self, **settings: Any) -> None:
        """Change the settings of the open tab."""
        display = self.session.display
        self.session.show(**{display.tab: replace(getattr(display, display.tab), **settings)})
        self.settle()

    def look_from(self, azimuth: float, elevation: float) -> None:
        self.view.set_camera(replace(self.view.camera, azimuth=azimuth, elevation=elevation))
        self.view.frame_scene()

    def keep_panels(self, *panels: str, tab_width: int | None = None) -> None:
        self.session.show_panels(frozenset(panels))
        if tab_width:
            (left, middle, _), rows = self.window.panels.sizes()
            self.window.panels.set_sizes((left, middle, tab_width), rows)
        self.settle()

    def frame(self) -> Pixels:
        """The window as it is now, or the dialog that is open over it."""
        self.window.refresh()
        QApplication.processEvents()
        self.view.finish()
        shown = QApplication.activeModalWidget() or self.window
        return as_array(shown.grab().toImage())[..., :3]

    def still(self) -> Pixels:
        """As `frame`, once the arm and all background work have come to rest."""
        self.wait_for_jobs()
        QTest.qWait(_PAUSE_BEFORE_WORK_MS)
        self.wait_for_jobs()
        return self.frame()

    def _solve_again(self) -> None:
        """The status bar gives the last solve's time, and an arm's first includes building its solver."""
        self.session.apply(lambda state: commands.set_joints(state, state.q), None)
        self.settle()
