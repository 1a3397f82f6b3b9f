"""The command: its arguments are checked and its file is read before any window opens."""

import argparse
import gc
import os
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from robokin_gui import __version__
from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.files import FileVersion
from robokin_gui.formats.loading import load_robot
from robokin_gui.formats.native.presets import DEFAULT_PRESET, load_preset, preset_names
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session import commands
from robokin_gui.session.lessons.scenes import enter_step, lesson_of, load_if_scene
from robokin_gui.session.opening.arm_file import read_arm_file
from robokin_gui.session.opening.commands import first_view

if TYPE_CHECKING:
    from robokin_gui.widgets.shell.window import MainWindow


@dataclass(frozen=True)
class Start:
    robot: Robot  # the arm that the window opens with
    finish: Callable[["MainWindow"], object] = lambda window: None  # the rest of the opening, which needs the window
    is_first_screen: bool = False  # no arm was asked for, so the window shows what the program is for


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RobokinError(f"{message}; see --help")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. Bad input gives one line on standard error, and status 2."""
    argv = sys.argv[1:] if argv is None else argv
    parser = _Parser(prog="robokin", description="Show every inverse-kinematics branch of a robot arm, live.")
    parser.add_argument(
        "source",
        nargs="?",
        metavar="PRESET | FILE",
        help="a preset, or a scene, robot, DH table, URDF, xacro or MJCF file",
    )
    outputs = parser.add_mutually_exclusive_group()
    outputs.add_argument("--screenshot", type=Path, metavar="OUT.png", help="write the window as it opens, and exit")
    outputs.add_argument(
        "--export",
        type=Path,
        metavar="OUT",
        help="write the derivation as a handout (.html, .tex) or as code (.py, .c), and exit; it needs no display",
    )
    parser.add_argument("--list", action="store_true", help="list the presets, and exit")
    parser.add_argument("--version", action="version", version=f"robokin {__version__}")
    try:
        options = parser.parse_args(argv)
        if options.list:
            print("\n".join(preset_names()))
            return 0
        if options.export is not None:
            _export(DEFAULT_PRESET if options.source is None else options.source, options.export)
            return 0
        has_display = sys.platform != "linux" or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
        start = _read(options.source, may_ask=has_display and options.screenshot is None)
        if not has_display:
            return _run_without_display(argv, options.screenshot)
        return _run(start, options.screenshot)
    except RobokinError as error:
        print("robokin:", *str(error).splitlines(), file=sys.stderr)
        return 2


def _names_file(source: str) -> bool:
    return source not in preset_names() and os.path.isfile(source)  # noqa: PTH113 (unlike Path's, it never raises)


def _export(source: str, out: Path) -> None:
    """A scene gives the example its posture and target. Any other arm is taken at its home pose."""
    from robokin_gui.formats.export.derivation import export_derivation, format_of_export
    from robokin_gui.formats.export.derivation.user_text import one_line
    from robokin_gui.session.method.export import export_request

    file_format = format_of_export(out)
    is_file = _names_file(source)
    if is_file and os.path.exists(out) and out.samefile(source):  # noqa: PTH110 (as above)
        raise FileError(out, "this is the file that the arm is read from; give the export another name")
    if is_file and (scene := load_if_scene(Path(source))):
        step = first_view(scene)
        state = enter_step(commands.start(step.robot), step, lesson_of(scene))
    else:
        state = commands.start(load_robot(source))
    export_derivation(out, export_request(state), file_format)
    for note in state.robot.notes:
        print("robokin:", one_line(note), file=sys.stderr)


def _read(source: str | None, may_ask: bool) -> Start:
    """With `may_ask`, what a file leaves open is asked in the window. Otherwise it is an error."""
    if source is None:
        return Start(load_preset(DEFAULT_PRESET), is_first_screen=True)
    path = Path(source)
    if not _names_file(source):
        return Start(load_robot(source))
    version = FileVersion.of(path)
    if scene := load_if_scene(path):
        return Start(first_view(scene).robot, lambda window: window.documents.show_scene(scene, version))

    from robokin_gui.formats.urdf import MissingArguments

    try:
        file = read_arm_file(path)
    except MissingArguments as error:
        if not may_ask:
            raise
        arguments = error.arguments
        return Start(load_preset(DEFAULT_PRESET), lambda window: window.opener.ask_arguments(path, arguments))
    # Loading a table that cannot be decided raises the error that names its line.
    robot = file.opening.original or (load_preset(DEFAULT_PRESET) if may_ask else load_robot(path))
    return Start(robot, lambda window: window.opener.open_read_file(file, preview=False))


def _run(start: Start, screenshot: Path | None) -> int:
    gc.disable()  # modules live for good, so looking through them for garbage only costs time, now and later
    try:
        from robokin_gui.widgets.shell.platform import start_application

        application = start_application()
        from robokin_gui.widgets.shell import launch
    except ImportError as error:
        raise RobokinError(f"Qt or OpenGL cannot be loaded ({error}); scripts/run installs what they need") from None
    finally:
        gc.freeze()
        gc.enable()

    window = launch.open_window(start.robot, start.is_first_screen)
    if screenshot is None:
        launch.make_interactive(window)
        start.finish(window)
        launch.offer_recovery(window)
        return application.exec()
    try:
        start.finish(window)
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
