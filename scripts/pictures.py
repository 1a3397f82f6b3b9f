"""Remakes the pictures in assets/ from the real window: `xvfb-run -a -s "-screen 0 1920x1200x24" python …`."""

import os
import tempfile
from pathlib import Path

from robokin_gui.formats.native.presets import DEFAULT_PRESET, load_preset
from robokin_gui.widgets.shell import launch
from robokin_gui.widgets.shell.platform import start_application

ASSETS = Path(__file__).parent.parent / "assets"
PICTURES = {  # the theme, and the lesson and step if any
    "window": ("dark", None, 0),
    "dexterity": ("dark", "workspaces", 3),
    "bisection": ("light", "arc-mate", 3),
}


def main():
    start_application()
    for name, (theme, lesson, step) in PICTURES.items():
        window = launch.open_window(load_preset(DEFAULT_PRESET))
        window.session.show(theme=theme, tab="method" if lesson else "robot")
        if lesson:
            window.lessons.open_shipped(lesson)
            window.lessons.go_to(step)
        launch.save_screenshot(window, ASSETS / f"{name}.png")
        window.shut_down()
        window.hide()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["ROBOKIN_HOME"] = home
        main()
