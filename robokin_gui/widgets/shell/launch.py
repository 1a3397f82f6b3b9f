"""Opens the window with the saved preferences, and sets it up for interactive use or takes its screenshot."""

import sys
import time
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from types import TracebackType
from typing import Any

import numpy as np
from PySide6.QtCore import QByteArray
from PySide6.QtGui import QIcon, QPixmap
from PySide6.QtWidgets import QApplication

from robokin_gui.errors import RobokinError
from robokin_gui.formats.native.preferences import Preferences, load_preferences, save_preferences
from robokin_gui.formats.native.presets import FIRST_POSTURE_DEGREES
from robokin_gui.formats.path_text import path_text, system_spelling
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session import commands
from robokin_gui.session.display import Display
from robokin_gui.session.panels import ALL_PANELS
from robokin_gui.session.session import Session
from robokin_gui.session.units import Units
from robokin_gui.widgets.lessons.exports import write_png
from robokin_gui.widgets.opening.recovery import Recovery
from robokin_gui.widgets.shell.home_folder import home_folder, start_log
from robokin_gui.widgets.shell.layout import COLUMNS, ROWS
from robokin_gui.widgets.shell.window import MainWindow

_PREFERENCES = "preferences.json"
_TITLE_BAR = 32  # pixels, about; the window manager has not told us yet
_QUIET_TURNS = 16  # of 10 ms: longer than any pause before background work begins


def open_window(robot: Robot, first_screen: bool = False) -> MainWindow:
    """With `first_screen`, the default arm shows what the program is for: branches, a workspace and a broken limit."""
    saved = load_preferences(home_folder() / _PREFERENCES)
    state = commands.start(robot, np.radians(FIRST_POSTURE_DEGREES) if first_screen else None)
    display = Display(
        layers=Display.layers | {"workspace"} if first_screen else Display.layers,
        units=Units(saved.length_unit, saved.angle_unit),
        theme=saved.theme,
        notation=saved.notation,
        panels=ALL_PANELS.difference(saved.hidden_panels),
    )
    window = MainWindow(Session(state, display))
    icon = QPixmap()
    icon.loadFromData((files("robokin_gui") / "data" / "icons" / "robokin.svg").read_bytes())
    window.setWindowIcon(QIcon(icon))
    window.restoreGeometry(QByteArray.fromHex(saved.geometry.encode()))
    window.panels.rows_chosen = saved.rows is not None
    window.panels.set_sizes(saved.columns or COLUMNS, saved.rows or ROWS)
    window.documents.recent.set_paths(_recent_paths(saved))
    window.show()
    return window


def make_interactive(window: MainWindow) -> None:
    """Fit the window to the screen, show faults in dialogs, keep recovery copies, and save preferences on closing."""
    context = window.context
    context.messages.log_path = start_log()

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, RobokinError):
            context.refuse(error)
        elif isinstance(error, Exception):
            context.messages.alert(error)
        else:
            QApplication.exit(130)  # Ctrl+C in the terminal

    sys.excepthook = report
    room = window.screen().availableSize()
    if window.width() > room.width() or window.height() + _TITLE_BAR > room.height():
        window.resize(window.size().boundedTo(room))
        window.showMaximized()
    window.closed.connect(context.service(Recovery).remove_copies)
    window.closed.connect(lambda: _remember(window))


def offer_recovery(window: MainWindow) -> None:
    window.context.service(Recovery).offer()


def save_screenshot(window: MainWindow, path: Path) -> None:
    """The whole window, once it has come to rest."""
    quiet_turns = 0
    while quiet_turns < _QUIET_TURNS:
        QApplication.processEvents()
        quiet_turns = 0 if window.context.jobs.busy or window.session.swinging else quiet_turns + 1
        time.sleep(0.01)
    window.view.finish()
    write_png(window.grab().toImage(), path)


def _recent_paths(preferences: Preferences) -> list[Path]:
    return [Path(system_spelling(text)) for text in preferences.recent]


def _remember(window: MainWindow) -> None:
    window.documents.recent.merge(_recent_paths(load_preferences(home_folder() / _PREFERENCES)))
    display = window.session.display
    columns, rows = window.panels.sizes()
    values: dict[str, Any] = {
        "theme": display.theme,
        "length_unit": display.units.length_name,
        "angle_unit": display.units.angle_name,
        "notation": display.notation,
        "geometry": bytes(window.saveGeometry().data()).hex(),
        "columns": tuple(columns),
        "rows": tuple(rows) if window.panels.rows_chosen else None,
        "hidden_panels": tuple(sorted(ALL_PANELS - display.panels)),
        "recent": tuple(map(path_text, window.documents.recent.paths)),
    }
    with suppress(RobokinError):  # a read-only home must not keep the window from closing
        save_preferences(Preferences(**values), home_folder() / _PREFERENCES)
