"""`load_robot`: checks its arguments, and hands the source to a preset or to the reader of the file's format."""

import os
import re
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Literal

import numpy as np

from robokin_gui.errors import RobokinError
from robokin_gui.formats.file_formats import FILE_FORMATS, format_of
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.kinematics.robot import Robot


def load_robot(
    source: str | os.PathLike[str],
    *,
    tip: str | None = None,
    xacro_args: Mapping[str, str | float | os.PathLike[str]] | None = None,
    modified: bool | None = None,
    length_unit: Literal["m", "cm", "mm"] | None = None,
    angle_unit: Literal["deg", "rad"] | None = None,
) -> Robot:
    """Load an arm from a preset or a file.

    The format is told by the file's content, and then by its ending. A xacro file is a program, so load only those
    that you trust. Python and MATLAB files are parsed and never run.

    Args:
        source: A preset's name (`robokin --list` prints them), or the path of a RoboKin robot or scene file, a URDF,
            xacro or MJCF file, or a DH table (CSV, text, Markdown, LaTeX, xlsx, Python, MATLAB, YAML or JSON). MJCF
            needs the `mujoco` package.
        tip: For URDF and xacro the link, and for MJCF the site or body, at which the arm ends. By default it is the
            one that seems to be the tool.
        xacro_args: For xacro, the values of its arguments, such as `{"ur_type": "ur5e"}`.
        modified: For a DH table, True for the modified (Craig's) convention and False for the standard one.
        length_unit: For a DH table, the unit of its lengths.
        angle_unit: For a DH table, the unit of its angles. These three overrule the table's headings, but not a unit
            that is written in a cell. By default they are read from the file, or guessed.

    Returns:
        The arm, in metres and radians whatever the file's units. Its poses are those of the tip in the base frame,
        which is a URDF's root link or an MJCF file's world. Its `notes` say what had to be guessed or left out.

    Raises:
        RobokinError: There is no such preset, the file is unreadable or holds no arm, a xacro argument is missing,
            or a keyword does not apply to the source. The message names the cause and, in a file, the place.

    Example:
        Links of 400 mm and 300 mm, with the elbow bent by a right angle:

        >>> import math, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "arm.csv")
        ...     _ = path.write_text("a,alpha,d\\n400,0,0\\n300,0,0\\n")
        ...     arm = load_robot(path, length_unit="mm")
        >>> arm.fk([0, math.pi / 2])[:3, 3].round(6)
        array([0.4, 0.3, 0. ])
        >>> load_robot("planar-2r").joint_names
        ('J1', 'J2')
    """
    if not isinstance(source, str | os.PathLike) or not isinstance(os.fspath(source), str):
        raise RobokinError(f"the source must be a preset's name or a file's path, not {source!r:.60}")
    if not (tip is None or isinstance(tip, str)):
        raise RobokinError(f"tip must be a link's name, not {tip!r:.60}")
    if not (modified is None or isinstance(modified, bool | np.bool_)):
        raise RobokinError(f"modified must be True or False, not {modified!r:.60}")
    _check_choice("length_unit", length_unit, ("m", "cm", "mm"))
    _check_choice("angle_unit", angle_unit, ("deg", "rad"))
    keywords = {
        "tip": tip,
        "xacro_args": _as_texts(xacro_args) or None,
        "modified": modified,
        "length_unit": length_unit,
        "angle_unit": angle_unit,
    }
    given = {keyword: value for keyword, value in keywords.items() if value is not None}

    if _names_preset(source):
        preset = load_preset(str(source))
        _check_keywords(given, (), source, "a preset")
        return preset
    path = Path(os.path.expanduser(source)) if "\0" not in os.fspath(source) else Path(source)  # noqa: PTH111
    file_format = format_of(path)
    _check_keywords(given, file_format.keywords, source, file_format.name)
    return file_format.load(path, **given)


def _check_keywords(given: Mapping[str, object], taken: tuple[str, ...], source: object, source_name: str) -> None:
    for keyword in given:
        if keyword not in taken:
            owners = " or to ".join(file_format.name for file_format in FILE_FORMATS if keyword in file_format.keywords)
            raise RobokinError(f"{keyword} applies only to {owners}, and {source} is {source_name}")


def _names_preset(source: str | os.PathLike[str]) -> bool:
    """A bare word that is no file is taken for a preset, so that a misspelt one gets the list."""
    if not isinstance(source, str):
        return False
    return source in preset_names() or not (re.search(r"[./\\]", source) or os.path.isfile(source))  # noqa: PTH113


def _check_choice(keyword: str, value: object, choices: tuple[str, ...]) -> None:
    if value is not None and not (isinstance(value, str) and value in choices):
        raise RobokinError(f"{keyword} must be one of {', '.join(choices)}, not {value!r:.60}")


def _as_texts(arguments: object) -> dict[str, str]:
    if arguments is None:
        return {}
    if not isinstance(arguments, Mapping):
        raise RobokinError(f"xacro_args must be a dict of names and values, not {arguments!r:.60}")
    for name, value in arguments.items():
        if not (isinstance(name, str) and isinstance(value, str | Real | os.PathLike)):
            raise RobokinError(f"xacro_args must give each name a text or a number, not {name!r:.30}: {value!r:.30}")
    return {name: _as_text(value) for name, value in arguments.items()}


def _as_text(value: object) -> str:
    if isinstance(value, os.PathLike):
        return Path(value).as_posix()  # xacro pastes it into Python source, where a backslash is an escape
    return str(value).lower() if isinstance(value, bool) else str(value)
