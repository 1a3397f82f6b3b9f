"""What the child process that expands a xacro file reports to its parent."""

from dataclasses import dataclass

from robokin_gui.formats.description import Argument


@dataclass(frozen=True)
class Outcome:
    """The URDF's text, or the cause and the place of the failure."""

    text: str = ""
    unused: tuple[str, ...] = ()  # given arguments that the file never mentions
    arguments: tuple[Argument, ...] = ()
    cause: str = ""
    place: str = ""
