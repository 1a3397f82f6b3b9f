"""An arm's derivation as a file to take away: a handout in HTML or LaTeX, or its formulas in Python or C.

All four print the expressions of `formulas`, which are those that the window shows and evaluates.
"""

from collections.abc import Callable
from pathlib import Path

from robokin_gui.errors import FileError
from robokin_gui.formats.export.derivation.code.c_file import c_file
from robokin_gui.formats.export.derivation.code.python_file import python_file
from robokin_gui.formats.export.derivation.handout.html_file import html_file
from robokin_gui.formats.export.derivation.handout.tex_file import tex_file
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formats.files import write_text

EXPORT_FORMATS: dict[str, Callable[[Request], str]] = {
    ".html": html_file,
    ".tex": tex_file,
    ".py": python_file,
    ".c": c_file,
}


def format_of_export(path: Path) -> str:
    """The key of `EXPORT_FORMATS` that a file's name ends in. Raises `FileError` if it is none."""
    ending = path.suffix.lower()
    if ending not in EXPORT_FORMATS:
        *others, last = EXPORT_FORMATS
        raise FileError(path, f"the name of an export must end in {', '.join(others)} or {last}")
    return ending


def export_derivation(path: Path, request: Request, file_format: str) -> None:
    """Derive, and write in one of `EXPORT_FORMATS`. It imports sympy, so call it off the GUI thread.

    Raises:
        FileError: The file cannot be written. An older file is then left as it was.
        TooCostly: The code's `fk` or `jacobian` was given up. A handout says so in place of the part.
    """
    write_text(path, EXPORT_FORMATS[file_format](request))
