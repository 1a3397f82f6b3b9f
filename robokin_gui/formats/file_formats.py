"""The table of the file formats that hold an arm. A new format is a module that reads it and a row here.

Most readers are imported on first use, since most runs need none of them.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from robokin_gui.formats.file_head import FileHead
from robokin_gui.formats.native import robot_file, scene_file
from robokin_gui.formats.native.document import read_document
from robokin_gui.formats.progress import Progress, unwatched
from robokin_gui.formats.unsupported import refuse_unsupported
from robokin_gui.kinematics.robot import Robot

if TYPE_CHECKING:
    from robokin_gui.formats.description import Description
    from robokin_gui.formats.tables.sheet import Sheet

# An arm, a tree of links in which to choose a tip, or DH tables whose reading is yet to be confirmed.
Contents: TypeAlias = "Robot | Description | list[Sheet]"


@dataclass(frozen=True)
class FileFormat:
    id: str
    name: str  # as it stands in a sentence
    endings: tuple[str, ...]  # for the Open dialog, and for a file whose content no format recognises
    recognises: Callable[[FileHead], bool]  # whether the content shows it, whatever the ending
    load: Callable[..., Robot]  # takes the path, and those of the keywords that were given
    keywords: tuple[str, ...] = ()  # of `load_robot`
    # For a format that leaves the user a choice. It takes the path, the xacro arguments and a progress callback.
    read_choices: Callable[[Path, Mapping[str, str], Progress], Contents] | None = None


def _is_native(head: FileHead) -> bool:
    """A damaged file counts too, by its name or its keys, so that the error says what is wrong with it."""
    if not (head.text.startswith("{") or head.has_ending(".json")):
        return False
    if '"robokin-' in head.text or head.has_ending(robot_file.SUFFIX, scene_file.SUFFIX):
        return True
    return all(f'"{key}"' in head.text for key in ("version", "convention", "axes", "joints"))


def _load_native(path: Path) -> Robot:
    document = read_document(path)
    if not scene_file.is_scene(document):
        return robot_file.read_robot(document)
    document.check_format(scene_file.FORMAT, scene_file.VERSION)
    return robot_file.read_robot(document["robot"])


def _is_urdf(head: FileHead) -> bool:
    """Damaged XML counts too, for the same reason."""
    if head.xml_root:
        return head.xml_root == "robot"
    return head.text.startswith("<") and bool(re.search(r"<robot[\s>]", head.text))


def _read_urdf(path: Path, xacro_args: Mapping[str, str] | None, progress: Progress = unwatched) -> "Description":
    from robokin_gui.formats.urdf import read_description

    return read_description(path, xacro_args, progress)


def _load_urdf(path: Path, tip: str | None = None, xacro_args: Mapping[str, str] | None = None) -> Robot:
    return _read_urdf(path, xacro_args).robot(tip)


def _read_mjcf(
    path: Path, xacro_args: Mapping[str, str] | None = None, progress: Progress = unwatched
) -> "Description":
    from robokin_gui.formats.mjcf import read_mjcf

    return read_mjcf(path, progress)


def _load_mjcf(path: Path, tip: str | None = None) -> Robot:
    return _read_mjcf(path).robot(tip)


def _read_tables(path: Path, xacro_args: Mapping[str, str], progress: Progress) -> "list[Sheet]":
    from robokin_gui.formats.tables.sources import read_sheets

    return read_sheets(path)


def _load_table(path: Path, **keywords: Any) -> Robot:
    from robokin_gui.formats.tables.loading import load_table

    return load_table(path, **keywords)


NATIVE = FileFormat(
    id="native",
    name="a robot file",
    endings=(robot_file.SUFFIX, scene_file.SUFFIX),
    recognises=_is_native,
    load=_load_native,
)
URDF = FileFormat(
    id="urdf",
    name="a URDF or xacro file",
    endings=(".urdf", ".xacro", ".xml"),
    recognises=_is_urdf,
    load=_load_urdf,
    keywords=("tip", "xacro_args"),
    read_choices=_read_urdf,
)
MJCF = FileFormat(
    id="mjcf",
    name="an MJCF file",
    endings=(".mjcf", ".xml"),
    recognises=lambda head: head.xml_root == "mujoco",
    load=_load_mjcf,
    keywords=("tip",),
    read_choices=_read_mjcf,
)
DH_TABLE = FileFormat(
    id="table",
    name="a DH table",
    endings=(".csv", ".tsv", ".txt", ".md", ".tex", ".xlsx", ".py", ".m", ".yaml", ".yml", ".json"),
    recognises=lambda head: False,  # a table has no mark of its own
    load=_load_table,
    keywords=("modified", "length_unit", "angle_unit"),
    read_choices=_read_tables,
)
FILE_FORMATS = (NATIVE, URDF, MJCF, DH_TABLE)

OPEN_ENDINGS = tuple(dict.fromkeys(ending for file_format in FILE_FORMATS for ending in file_format.endings))


def format_of(path: Path) -> FileFormat:
    """The first format that recognises the content, or else the ending. Any other file is searched for a DH table.

    Raises:
        FileError: The file cannot be read, or is of a known format that RoboKin does not read.
    """
    head = FileHead(path)
    refuse_unsupported(head)
    by_content = [file_format for file_format in FILE_FORMATS if file_format.recognises(head)]
    by_ending = [file_format for file_format in FILE_FORMATS if head.has_ending(*file_format.endings)]
    return (by_content or by_ending or [DH_TABLE])[0]


def read_file(path: Path, xacro_args: Mapping[str, str] | None = None, progress: Progress = unwatched) -> Contents:
    """What a file of any format holds, with the user's choices left open. It can take seconds."""
    file_format = format_of(path)
    if file_format.read_choices is None:
        return file_format.load(path)
    return file_format.read_choices(path, xacro_args or {}, progress)
