"""From an MJCF file to its `Description`. MuJoCo is native code that could hang or crash, hence the child process."""

import importlib.util
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import ChildStopped, one_line, run_in_child
from robokin_gui.formats.description import Description
from robokin_gui.formats.progress import Progress, by_the_clock, unwatched
from robokin_gui.formats.xml_text import read_xml

TIME_LIMIT = 20.0  # seconds
OLDEST_MUJOCO = "3.3.5"


def read_mjcf(path: Path, progress: Progress = unwatched) -> Description:
    """Read an MJCF file. The root link is the world, and each body and each site is a link.

    Args:
        path: The file with the <mujoco> element. It may include others.
        progress: Told the share that is done.

    Raises:
        FileError: `mujoco` is not installed, or refuses the file.
    """
    if importlib.util.find_spec("mujoco") is None:
        raise _needs_mujoco(path, "it is not installed")
    text = read_xml(path)
    try:
        (description,) = run_in_child(_describe, path, text, seconds=TIME_LIMIT, waiting=by_the_clock(progress))
    except ChildStopped as stop:
        raise FileError(path, f"MuJoCo could not read the file: {stop}") from None
    return description


def _describe(path: Path, text: str) -> Iterator[Description]:
    os.environ["MUJOCO_GL"] = "disable"  # nothing is rendered, so no OpenGL library need load
    try:
        import mujoco
    except ImportError as error:
        raise _needs_mujoco(path, f"it cannot be loaded ({one_line(error)})") from None
    if not hasattr(getattr(mujoco, "MjSpec", None), "delete"):
        raise _needs_mujoco(path, "the installed one is too old")

    from robokin_gui.formats.mjcf.compiling import describe

    yield describe(path, text)


def _needs_mujoco(path: Path, reason: str) -> FileError:
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    command = f'{python} -m pip install "mujoco>={OLDEST_MUJOCO}"'
    return FileError(path, f"MJCF is read through the mujoco package, and {reason}; install it with: {command}")
