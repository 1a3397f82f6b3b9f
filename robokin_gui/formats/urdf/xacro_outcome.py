"""What the child process that expands a xacro file reports to its parent."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Argument:
    name: str
    value: str  # as given, or else the file's default
    needed: bool  # it has no value, or one that does not work
    choices: tuple[str, ...] = ()  # values that the folders around the file suggest


@dataclass(frozen=True)
class Outcome:
    """What the child process reports: the URDF's text, or why there is none."""

    text: str = ""
    unused: tuple[str, ...] = ()  # given arguments that the file never mentions
    arguments: tuple[Argument, ...] = ()
    cause: str = ""
    place: str = ""
