"""Expanding xacro. Its expressions are Python, so that happens in a child process with a time limit."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import ChildStopped, run_in_child
from robokin_gui.formats.description import Argument
from robokin_gui.formats.progress import Progress, by_the_clock
from robokin_gui.formats.urdf.xacro_outcome import Outcome
from robokin_gui.formats.xml_text import read_xml

TIME_LIMIT = 20.0  # seconds


class MissingArguments(FileError):
    """A xacro file needs values for `names`. `arguments` holds those, and then the others that it takes."""

    def __init__(self, source: Path, cause: str, arguments: Sequence[Argument]) -> None:
        super().__init__(source, cause)
        self.arguments = tuple(arguments)
        self.names = tuple(argument.name for argument in self.arguments if argument.needed)


def expand_xacro(path: Path, arguments: Mapping[str, str], progress: Progress) -> Outcome:
    """The URDF that a xacro file expands to. Raises `MissingArguments` or `FileError` if there is none."""
    read_xml(path)  # what is plainly no XML text is refused without a process
    waiting = by_the_clock(progress)
    try:
        (outcome,) = run_in_child(_expand, path.absolute(), dict(arguments), seconds=TIME_LIMIT, waiting=waiting)
    except ChildStopped as stop:
        raise FileError(path, f"the xacro could not be expanded: {stop}") from None
    if any(argument.needed for argument in outcome.arguments):
        raise MissingArguments(path, outcome.cause, outcome.arguments)
    if outcome.cause:
        raise FileError(path, outcome.cause, outcome.place)
    return outcome


def _expand(path: Path, arguments: dict[str, str]) -> Iterator[Outcome]:
    from robokin_gui.formats.urdf.xacro_run import XacroRun

    yield XacroRun(path, arguments).outcome()
