"""The note beside a recovery copy, which says what files the work belongs to."""

from pathlib import Path
from typing import Any, NamedTuple

from robokin_gui.errors import RobokinError
from robokin_gui.formats.files import FileVersion, write_text
from robokin_gui.formats.native.document import Node, format_document, read_document
from robokin_gui.formats.path_text import path_text, system_spelling

FORMAT = "robokin-origin"
VERSION = 1


class Origin(NamedTuple):
    """The files as they were then, so that saving still notices if another program has changed one since."""

    scene_file: FileVersion | None = None
    robot_file: FileVersion | None = None


def save_origin(origin: Origin, path: Path) -> None:
    files = {key: _version_entry(file) for key, file in origin._asdict().items() if file}
    write_text(path, format_document({"format": FORMAT, "version": VERSION, **files}))


def load_origin(path: Path) -> Origin:
    """No files if the note is missing or damaged. The work then comes back without them."""
    try:
        document = read_document(path)
        document.check_format(FORMAT, VERSION)
        return Origin(**{key: _read_version(document[key]) for key in Origin._fields if key in document})
    except (RobokinError, ValueError):
        return Origin()


def _version_entry(file: FileVersion) -> dict[str, Any]:
    return {"path": path_text(file.path), "sha256": (file.digest or b"").hex()}


def _read_version(node: Node) -> FileVersion:
    return FileVersion(Path(system_spelling(node["path"].text())), bytes.fromhex(node["sha256"].text()) or None)
