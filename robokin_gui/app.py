"""The command: its arguments are checked and its file is read before any window opens."""

import argparse
import os
import shutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from robokin_gui import __version__
from robokin_gui.errors import RobokinError
from robokin_gui.formats.loading import Kind, kind_of, load_robot
from robokin_gui.formats.native.presets import DEFAULT_PRESET, load_preset, preset_names
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.lessons.scenes import load_if_scene

if TYPE_CHECKING:
    from robokin_gui.widgets.shell.window import MainWindow

Opening = tuple[Robot, Callable[["MainWindow"], object]]  # the arm to start with, and what to do in the open window


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RobokinError(f"{message}; see --help")


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    parser = _Parser(prog="robokin", description="Show every inverse-kinematics branch of a robot arm, live.")
    parser.add_argument(
        "source",
        nargs="?",
        default=DEFAULT_PRESET,
        metavar="PRESET | FILE",
        help="a preset, or a scene, robot, DH table, URDF or xacro file",
    )
    parser.add_argument("--screenshot", type=Path, metavar="OUT.png", help="write the window as it opens, and exit")
    parser.add_argument("--list", action="store_true", help="list the presets, and exit")
    parser.add_argument("--version", action="version", version=f"robokin {__version__}")
    try:
        options = parser.parse_args(argv)
        if options.list:
            print("\n".join(preset_names()))
            return 0
        opening = _read(options.source, may_ask=options.screenshot is None)
        if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
            return _run_without_display(argv, options.screenshot)
        return _run(opening, options.screenshot)
    except RobokinError as error:
        print("robokin:", *str(error).splitlines(), file=sys.stderr)
        return 2


def _read(source: str, may_ask: bool) -> Opening:
    path = Path(source)
    if source in preset_names() or not os.path.isfile(path):  # noqa: PTH113 (unlike Path's, it never raises)
        return load_robot(source), lambda window: None
    if scene := load_if_scene(path):
        return scene.steps[0].robot, lambda window: window.documents.open_scene(scene, path)
    if kind_of(path) is not Kind.URDF:
        robot = load_robot(path)
        return robot, lambda window: window.opener.show_robot(robot)

    from robokin_gui.formats.urdf import MissingArguments, read_description

    try:
        description = read_description(path)
    except MissingArguments as error:
        if not may_ask:
            raise
        arguments = error.arguments
        return load_preset(DEFAULT_PRESET), lambda window: window.opener.ask_arguments(path, arguments)
    robot = description.robot()
    return robot, lambda window: window.opener.show_robot(robot, description)


def _run(opening: Opening, screenshot: Path | None) -> int:
    try:
        from robokin_gui.widgets.shell.platform import start_application

        application = start_application()
        from robokin_gui.widgets.shell import launch
    except ImportError as error:
        raise RobokinError(f"Qt or OpenGL cannot be loaded ({error}); scripts/run installs what they need") from None

    robot, finish_opening = opening
    window = launch.open_window(robot)
    finish_opening(window)
    if screenshot is None:
        launch.attend(window)
        return application.exec()
    try:
        launch.save_screenshot(window, screenshot)
    finally:
        window.shut_down()
    return 0


def _run_without_display(argv: Sequence[str], screenshot: Path | None) -> int:
    if screenshot is None:
        raise RobokinError("there is no display to open a window on; --screenshot OUT.png works without one")
    if shutil.which("xvfb-run") is None:
        raise RobokinError("there is no display, and no xvfb-run to make one; install the packages xvfb and xauth")
    import subprocess

    program = "import sys; from robokin_gui.app import main; sys.exit(main())"
    command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1920x1200x24", sys.executable, "-c", program]
    environment = os.environ | {"QT_QPA_PLATFORM": "xcb", "PYTHONPATH": os.pathsep.join(sys.path)}
    # xvfb-run joins the program's two streams, and all that a screenshot run prints is errors.
    return subprocess.run([*command, *argv], env=environment, stdout=sys.stderr, check=False).returncode
