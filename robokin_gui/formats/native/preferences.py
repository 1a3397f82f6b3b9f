"""What the window remembers between runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from robokin_gui.errors import RobokinError
from robokin_gui.formats.files import write_text
from robokin_gui.formats.native.document import format_document, read_document
from robokin_gui.formats.native.records import read_record, record_entry

FORMAT = "robokin-preferences"
VERSION = 2


@dataclass(frozen=True)
class Preferences:
    theme: Literal["dark", "light"] = "dark"
    length_unit: Literal["mm", "cm", "m", "in"] = "mm"
    angle_unit: Literal["deg", "rad"] = "deg"
    notation: Literal["rpy", "abc", "zyz", "quaternion", "vector", "matrix"] = "rpy"
    geometry: str = ""  # as Qt saves it, in hexadecimal
    columns: tuple[int, int, int] | None = None
    rows: tuple[int, int] | None = None
    recent: tuple[str, ...] = ()
    hidden_panels: tuple[str, ...] = ()


def load_preferences(path: Path) -> Preferences:
    """The defaults if the file is missing or damaged: nothing in it is worth stopping for."""
    try:
        document = read_document(path)
        document.check_format(FORMAT, VERSION)
        return read_record(document["preferences"], Preferences)
    except RobokinError:
        return Preferences()


def save_preferences(preferences: Preferences, path: Path) -> None:
    write_text(path, format_document({"format": FORMAT, "version": VERSION, "preferences": record_entry(preferences)}))
