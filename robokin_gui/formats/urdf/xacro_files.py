"""How the xacro library finds and opens files here, where there is no ROS and a folder may have any name.

xacro pastes the result of `$(find package)` into Python source, where a backslash or an apostrophe would break it. So
`$(find)` gives a placeholder, which becomes the package's real folder only when a file is opened.
"""

import errno
import glob
import io
import os
import re
from collections.abc import Container
from pathlib import Path

from robokin_gui.formats.description.packages import Packages
from robokin_gui.formats.files import unicode_encoding
from robokin_gui.formats.path_text import system_spelling

_PLACEHOLDER = "/robokin-package/"
# It may stand anywhere in a path: on Windows it is not absolute, so xacro puts a drive or a folder before it.
_IN_PACKAGE = re.compile(r".*[/\\]robokin-package[/\\]([^/\\]+)[/\\]*(.*)", re.DOTALL)
_WILDCARD = re.compile(r"[*?[]")


def package_placeholder(package: str) -> str:
    return _PLACEHOLDER + package


def with_package_uris(text: str) -> str:
    """Expanded text with `package://` for each placeholder."""
    return text.replace(_PLACEHOLDER, "package://")


def split_package(filename: str) -> tuple[str, str] | None:
    """The package and the path inside it, if the file's name holds a placeholder."""
    match = _IN_PACKAGE.fullmatch(filename)
    return (match[1], match[2].replace("\\", "/")) if match else None


def existing_folder(filename: str) -> str:
    """The longest beginning of a path's text that names a folder that exists."""
    folder = os.path.dirname(filename)  # noqa: PTH120 (Path would drop a doubled slash)
    return folder if folder == filename or os.path.isdir(folder) else existing_folder(folder)  # noqa: PTH112


class XacroFiles:
    def __init__(self, main_file: Path) -> None:
        self._packages = Packages(main_file)

    def real_name(self, filename: str) -> str:
        """With the package's folder for a placeholder. That stays if the package is not found."""
        in_package = split_package(filename)
        folder = self._packages.folder(in_package[0]) if in_package else None
        return system_spelling(f"{folder}/{in_package[1]}" if in_package and folder else filename)

    def locate(self, filename: str, includers: Container[str] = ()) -> Path:
        """The file that xacro means, or else `FileNotFoundError`.

        A file of a package that is not found may have been copied out of it. That is looked for by the end of its
        path, but is none of the `includers`, which only share its name.
        """
        name = self.real_name(filename)
        if os.path.isfile(name):  # noqa: PTH113 (unlike Path's, it never raises)
            return Path(name)
        in_package = split_package(name)
        copied_out = self._packages.file("package://{}/{}".format(*in_package)) if in_package else None
        if copied_out and str(copied_out) not in includers:
            return copied_out
        raise FileNotFoundError(errno.ENOENT, "there is no such file", name)

    def open_text(self, filename: str) -> io.StringIO:
        """For `load_yaml`. Notepad and PowerShell may have saved the file as UTF-16."""
        path = self.locate(filename)
        data = path.read_bytes()
        stream = io.StringIO(data.decode(unicode_encoding(data), errors="replace"), newline=None)
        stream.name = str(path)  # for the YAML parser's errors
        return stream

    def matches(self, pattern: str) -> list[str]:
        """For an include with wildcards. Brackets in the name of a folder or a file that exists are no wildcards."""
        name = self.real_name(pattern)
        folder = existing_folder(name)
        rest = name.removeprefix(folder)
        if os.path.exists(name) or not _WILDCARD.search(rest):  # noqa: PTH110
            return [name]
        return glob.glob(glob.escape(folder) + rest)  # noqa: PTH207
