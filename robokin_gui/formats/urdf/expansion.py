"""Expanding xacro. Its expressions are Python, so that happens in a child process with a time limit."""

import time
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import ChildStopped, run_in_child
from robokin_gui.formats.progress import Progress
from robokin_gui.formats.urdf.markup import read_xml
from robokin_gui.formats.urdf.xacro_outcome import Argument, Outcome

TIME_LIMIT = 20.0  # seconds


class MissingArguments(FileError):
    """A xacro file needs values for `names`. `arguments` holds those, and then the others that it takes."""

    def __init__(self, source: Path, cause: str, arguments: Sequence[Argument]) -> None:
        super().__init__(source, cause)
        self.arguments = tuple(arguments)
        self.names = tuple(argument.name for argument in self.arguments if argument.needed)


def expand_xacro(path: Path, arguments: Mapping[str, str], progress: Progress) -> Outcome:
    """An outcome with the URDF that a xacro file stands for; any other is raised."""
    read_xml(path)  # what is plainly no XML text is refused without a process
    started = time.monotonic()

    def waiting() -> None:
        progress(1 - 1 / (1 + time.monotonic() - started))

    try:
        (outcome,) = run_in_child(_expand, path.absolute(), dict(arguments), seconds=TIME_LIMIT, waiting=waiting)
    except ChildStopped as stop:
        raise FileError(path, f"expanding the xacro {stop}") from None
    if any(argument.needed for argument in outcome.arguments):
        raise MissingArguments(path, outcome.cause, outcome.arguments)
    if outcome.cause:
        raise FileError(path, outcome.cause, outcome.place)
    return outcome


def _expand(path: Path, arguments: dict[str, str]) -> Iterator[Outcome]:
    from robokin_gui.formats.urdf.xacro_run import XacroRun

    yield XacroRun(path, arguments).outcome()
