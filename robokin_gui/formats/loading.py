"""One way in for every description of an arm."""

import os
import re
from collections.abc import Mapping
from enum import Enum
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.files import read_bytes, unicode_encoding
from robokin_gui.formats.native import scene_file
from robokin_gui.formats.native.document import read_document
from robokin_gui.formats.native.presets import load_preset, preset_names
from robokin_gui.formats.native.robot_file import read_robot
from robokin_gui.kinematics.robot import Robot

_SHAPE_SUFFIXES = (".stl", ".obj", ".dae", ".ply", ".glb", ".gltf", ".step", ".stp")
_URDF_START = re.compile(r"<robot[\s>]|<\?xml(?!.*(?:<html|<Workbook|<office:))", re.DOTALL)


class Kind(Enum):
    PRESET = "a preset"
    DOCUMENT = "a robot file"
    URDF = "a URDF or xacro file"
    TABLE = "a DH table"


def load_robot(
    source: str | os.PathLike[str],
    *,
    tip: str | None = None,
    xacro_args: Mapping[str, str | float | os.PathLike[str]] | None = None,
    modified: bool | None = None,
    length_unit: Literal["m", "cm", "mm"] | None = None,
    angle_unit: Literal["deg", "rad"] | None = None,
) -> Robot:
    """A preset by its name, or the arm in a robot file, scene file, DH table, URDF or xacro file.

    `tip` (a link's name) and `xacro_args` are for URDF and xacro; the other keywords settle what a table leaves open.
    Whatever had to be guessed is in the robot's `notes`. A xacro file is a program: load only those that you trust.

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
    arguments = _as_texts(xacro_args)

    path = Path(os.path.expanduser(source)) if "\0" not in os.fspath(source) else Path(source)  # noqa: PTH111
    kind = Kind.PRESET if _names_preset(source) else kind_of(path)
    preset = load_preset(str(source)) if kind is Kind.PRESET else None
    keywords: dict[Kind, dict[str, Any]] = {
        Kind.URDF: {"tip": tip, "xacro_args": arguments or None},
        Kind.TABLE: {"modified": modified, "length_unit": length_unit, "angle_unit": angle_unit},
    }
    for owner, values in keywords.items():
        for keyword, value in values.items():
            if value is not None and owner is not kind:
                raise RobokinError(f"{keyword} applies only to {owner.value}, and {source} is {kind.value}")

    # The readers are imported on first use, since most runs need none of them.
    if kind is Kind.URDF:
        from robokin_gui.formats.urdf import read_description

        return read_description(path, arguments).robot(tip)
    if kind is Kind.TABLE:
        from robokin_gui.formats.tables import load_table

        return load_table(path, **keywords[Kind.TABLE])
    return preset or load_document_robot(path)


def kind_of(path: Path) -> Kind:
    """What a file holds: by its first characters where they are decisive, and otherwise by its name."""
    data, suffix = read_bytes(path)[:8192], path.suffix.lower()
    if suffix in _SHAPE_SUFFIXES:
        raise FileError(path, "this is a mesh, which has no joints; open the URDF or xacro file that uses it")
    head = data.decode(unicode_encoding(data), errors="replace").lstrip()
    if _URDF_START.match(head):
        return Kind.URDF
    if head.startswith("{") and '"robokin-' in head:
        return Kind.DOCUMENT
    if suffix in (".urdf", ".xacro", ".xml") or (head.startswith("<") and "<robot" in head):
        return Kind.URDF
    return Kind.DOCUMENT if suffix == ".json" else Kind.TABLE


def load_document_robot(path: Path) -> Robot:
    """The robot of a robot file or of a scene file."""
    document = read_document(path)
    if not scene_file.is_scene(document):
        return read_robot(document)
    document.check_format(scene_file.FORMAT, scene_file.VERSION)
    return read_robot(document["robot"])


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
    return {name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in arguments.items()}
