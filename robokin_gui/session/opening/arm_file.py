"""The slow half of opening an arm's file, which needs no window."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from robokin_gui.errors import RobokinError
from robokin_gui.formats.file_formats import DH_TABLE, NATIVE, format_of, read_file
from robokin_gui.formats.files import FileVersion
from robokin_gui.formats.progress import Progress, unwatched
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.opening.document import Opening

if TYPE_CHECKING:
    from robokin_gui.formats.tables.sheet import Sheet


@dataclass(frozen=True)
class ArmFile:
    opening: Opening  # its `original` is None if a table leaves something for the user to decide
    sheets: "Sequence[Sheet]" = ()  # the file's DH tables


def read_arm_file(path: Path, xacro_args: Mapping[str, str] | None = None, progress: Progress = unwatched) -> ArmFile:
    """Read a file of any format but a scene's. Raises `FileError` if it holds neither an arm nor a table."""
    version = FileVersion.of(path)  # first, so that a change during the reading counts as a later one
    contents = read_file(path, xacro_args, progress)
    if isinstance(contents, Robot):
        return ArmFile(Opening(contents, version.path, version if format_of(path) is NATIVE else None))
    if isinstance(contents, list):
        return ArmFile(Opening(_arm_in_table(path), version.path), contents)
    return ArmFile(Opening(contents.robot(), version.path, description=contents))


def _arm_in_table(path: Path) -> Robot | None:
    try:
        return DH_TABLE.load(path)
    except RobokinError:
        return None
