"""The presets and lessons in the package's data folder."""

from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable

from robokin_gui.formats.native.document import Node, parse_document


@cache
def shipped_files(folder: str) -> dict[str, Traversable]:
    """The files in order, by name: `01-planar-2r.robot.json` is the first, and its name is "planar-2r"."""
    entries = sorted((files("robokin_gui") / "data" / folder).iterdir(), key=lambda entry: entry.name)
    return {entry.name.partition(".")[0].partition("-")[2]: entry for entry in entries if entry.name.endswith(".json")}


def shipped_document(folder: str, name: str) -> Node:
    return parse_document(shipped_files(folder)[name].read_text(encoding="utf-8"), name)
