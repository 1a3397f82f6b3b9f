"""Finding ROS packages, and the files in them, from the folders around a description."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from urllib.parse import unquote

from robokin_gui.errors import FileError
from robokin_gui.formats.files import read_bytes
from robokin_gui.formats.path_text import system_spelling

_LEVELS = 6  # how far up a package's own folder may be
_MOST_FOLDERS = 3_000  # looked into, however large the tree around the file is
_MOST_PARTS = 10  # of a path from another computer, only the end can match anything here

_PACKAGE_NAME = re.compile(rb"<name>\s*([\w.-]{1,200})\s*</name>")
_PREFIX = re.compile(r"(?:file://)?(?:package://|model://|\$\(find\s+([\w.-]+)\s*\))")


class Packages:
    """The packages and files that can be found from one description file. Nearer folders win."""

    def __init__(self, file: Path) -> None:
        self._folder = Path(os.path.realpath(file)).parent
        self._around = [self._folder, *self._folder.parents][:_LEVELS]
        self._files: dict[str, Path | None] = {}

    def folder(self, package: str) -> Path | None:
        """A package goes by the name in its package.xml, or else by its folder's."""
        if package in self._enclosing:
            return self._enclosing[package]
        if package in self._nearby:
            return self._nearby[package]
        # A downloaded archive unpacks as "name-main".
        named = [folder for folder in self._around if package in (folder.name, folder.name.rpartition("-")[0])]
        named += [folder / package for folder in self._around[:4]]
        named += [root / package for root in _search_path("ROS_PACKAGE_PATH")]
        named += [root / "share" / package for root in _search_path("AMENT_PREFIX_PATH")]
        return next(filter(os.path.isdir, named), None) or self._on_ros_path.get(package)

    def file(self, reference: str) -> Path | None:
        """The file that a `package://`, a `file://` or a plain path stands for, if it is here."""
        if reference not in self._files:
            spellings = dict.fromkeys([reference, unquote(reference)]) if len(reference) < 4096 else {}
            found = (path for text in spellings for path in self._candidates(system_spelling(text).replace("\\", "/")))
            self._files[reference] = next(filter(None, map(_existing, found)), None)
        return self._files[reference]

    def _candidates(self, reference: str) -> Iterator[Path]:
        if prefix := _PREFIX.match(reference):
            reference = (prefix[1] or "") + reference[prefix.end() :]
            name, _, inside = reference.partition("/")
            if package := self.folder(name):
                yield package / inside.lstrip("/")
        else:
            reference = re.sub(r"^file://(?:/(?=[A-Za-z]:))?", "", reference)
            if not reference.startswith("//"):  # another computer's share is not asked for
                yield self._folder / reference
        parts = [part for part in reference.split("/") if part not in ("", ".", "..")][-_MOST_PARTS:]
        for index, part in enumerate(parts[:-1]):
            if (index == 0 or not prefix) and (package := self.folder(part)):
                yield package.joinpath(*parts[index + 1 :])
        # The package was renamed or its files were copied out: try ever shorter ends of the path.
        for start in range(len(parts) - 1):
            yield from (folder.joinpath(*parts[start:]) for folder in self._around[:3])
        yield from (self._folder.joinpath(between, *parts[-1:]) for between in ("", "meshes"))

    @cached_property
    def _enclosing(self) -> dict[str, Path]:
        return {name: folder for folder in reversed(self._around) if (name := _package_name(folder))}

    @cached_property
    def _nearby(self) -> dict[str, Path]:
        """The packages beside the file's own, in the repositories beside that, and in its workspace's src."""
        own = max(self._enclosing.values(), key=lambda folder: len(folder.parts), default=self._folder)
        roots = [(folder, 2) for folder in [own, *own.parents][:3] if folder != folder.parent]
        roots += [(folder, 4) for folder in self._around if folder.name == "src"]
        return _packages_among(folder for root, depth in roots for folder in _subfolders(root, depth))

    @cached_property
    def _on_ros_path(self) -> dict[str, Path]:
        """As in ROS 1, an entry is a package or has packages somewhere below it."""
        roots = _search_path("ROS_PACKAGE_PATH")
        return _packages_among(chain(roots, *(_subfolders(root, 4) for root in roots)))


def _packages_among(folders: Iterator[Path]) -> dict[str, Path]:
    packages: dict[str, Path] = {}
    for folder in islice(folders, _MOST_FOLDERS):
        if name := _package_name(folder):
            packages.setdefault(name, folder)
    return packages


def _subfolders(root: Path, depth: int) -> Iterator[Path]:
    """Level by level, without hidden folders."""
    folders = [(root, depth)]
    for folder, levels_left in folders:
        with suppress(OSError), os.scandir(folder) as entries:
            names = sorted(entry.name for entry in islice(entries, _MOST_FOLDERS) if entry.is_dir())
            for name in names:
                if not name.startswith("."):
                    yield folder / name
                    if levels_left > 1:
                        folders.append((folder / name, levels_left - 1))


def _package_name(folder: Path) -> str | None:
    try:
        match = _PACKAGE_NAME.search(read_bytes(folder / "package.xml", limit=200_000))
    except FileError:
        return None
    return match[1].decode() if match else None


def _search_path(variable: str) -> list[Path]:
    return [Path(root) for root in os.environ.get(variable, "").split(os.pathsep) if root]


def _existing(path: Path) -> Path | None:
    """Files from Windows mix up .STL and .stl."""
    stem = str(path).removesuffix(path.suffix)
    spellings = dict.fromkeys(stem + suffix for suffix in (path.suffix, path.suffix.lower(), path.suffix.upper()))
    return next((Path(os.path.realpath(name)) for name in spellings if os.path.isfile(name)), None)  # noqa: PTH113
