"""Driving the xacro library without ROS. Only the child process imports this: it changes the library's globals."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast
from xml.dom import expatbuilder
from xml.parsers.expat import ExpatError

import xacro
from xacro.substitution_args import ArgException

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import one_line
from robokin_gui.formats.files import MAX_FILE_BYTES
from robokin_gui.formats.path_text import path_text, system_spelling
from robokin_gui.formats.urdf.markup import read_xml, syntax_error
from robokin_gui.formats.urdf.packages import Packages
from robokin_gui.formats.urdf.xacro_outcome import Argument, Outcome

# Stands for the folder of a package that is not here. That is no fault until a file in it is included.
_NOWHERE = "/robokin-missing-package/"
_MOST_ARGUMENTS = 100
_QUOTED = re.compile(r"evaluating expression '(.*)'|unknown macro name: (\S+)")


class XacroRun:
    def __init__(self, path: Path, given: dict[str, str]) -> None:
        self._path, self._given, self._packages = path, given, Packages(path)
        self._texts: dict[Path, str] = {}
        self._defaults: dict[str, str] = {}
        self._stand_ins: dict[str, str] = {}  # for missing arguments, so that one run finds them all

    def outcome(self) -> Outcome:
        finder = SimpleNamespace(get_package_share_directory=self._find)
        sys.modules["ament_index_python"] = sys.modules["ament_index_python.packages"] = cast(Any, finder)
        xacro.parse = self._parse
        while True:
            try:
                text = xacro.process_file(str(self._path), mappings=self._stand_ins | self._given).toxml()
            except Exception as error:
                causes = list(_causes(error))
                name = next((str(cause) for cause in causes if isinstance(cause, ArgException)), None)
                if name is None or name in self._stand_ins or len(self._stand_ins) == _MOST_ARGUMENTS:
                    return self._failure(causes)
                self._stand_ins[name] = self._plain_default(name) or "1"
            else:
                return self._request({}) if self._stand_ins else self._success(text)

    def _find(self, package: str) -> str:
        return str(self._packages.folder(package) or _NOWHERE + package)

    def _parse(self, _: None, filename: str) -> Any:
        path = Path(system_spelling(filename))
        if not os.path.exists(path):  # noqa: PTH110
            found = self._packages.file(filename.replace(_NOWHERE, "package://"))
            if not (found and filename.startswith(_NOWHERE)) or str(found) in xacro.filestack:
                xacro.filestack.pop()
                raise xacro.XacroException(exc=FileNotFoundError(2, "", filename))  # which an optional include forgives
            path, xacro.filestack[-1] = found, str(found)
        self._texts[path] = read_xml(path)
        try:
            document = expatbuilder.parseString(self._texts[path], namespaces=False)
        except ExpatError as error:
            raise syntax_error(error, path) from None
        for node in document.getElementsByTagName("xacro:arg"):
            self._defaults.setdefault(node.getAttribute("name"), node.getAttribute("default"))
            if node.parentNode and not node.hasAttribute("default"):
                node.parentNode.removeChild(node)  # xacro would refuse it even when a value is given
        return document

    def _plain_default(self, name: str) -> str:
        default = self._defaults.get(name, "")
        return "" if "$" in default else default

    def _success(self, text: str) -> Outcome:
        if len(text) > MAX_FILE_BYTES:
            return Outcome(cause=f"it expands to more than the limit of {MAX_FILE_BYTES / 1e6:g} MB")
        unused = [name for name in self._given if not any(name in source for source in self._texts.values())]
        return Outcome(
            path_text(text).partition("?>")[2].replace(_NOWHERE, "package://"), tuple(unused), self._arguments({})
        )

    def _failure(self, causes: list[BaseException]) -> Outcome:
        absent = next((str(cause.filename) for cause in causes if isinstance(cause, FileNotFoundError)), "")
        suspects = self._suspects(absent) if absent else self._blanks()
        if suspects or self._stand_ins:
            return self._request(suspects, f"there is no file {absent}" if absent else one_line(causes[0]))
        for cause in causes:
            if isinstance(cause, FileError):
                return Outcome(cause=cause.cause, place=self._place(Path(cause.source), cause.place))
            if isinstance(cause, RecursionError):
                return Outcome(cause="macros or includes call each other in a cycle, or are nested too deeply")
            if isinstance(cause, MemoryError):
                raise cause
        if absent.startswith(_NOWHERE):
            package, _, rest = absent.removeprefix(_NOWHERE).partition("/")
            cause_text = f"the package {package}, needed for {rest}, was not found; put it beside this file's package"
            return Outcome(cause=cause_text, place=self._place_of(f"{package})/{rest}"))
        if absent:
            return Outcome(cause=f"there is no file {absent}", place=self._place_of(Path(absent).name))
        quoted = _QUOTED.search(str(causes[0]))
        clue = "" if not quoted else f"${{{quoted[1]}}}" if quoted[1] else f"<{quoted[2]}"
        return Outcome(cause=f"xacro cannot expand it: {one_line(causes[0])}", place=self._place_of(clue))

    def _suspects(self, absent: str) -> dict[str, tuple[str, ...]]:
        """The arguments whose value is in the path of a missing file, each with the values that lead to a file."""
        suspects = {}
        for name in self._defaults | self._given:
            value = self._given.get(name, self._plain_default(name))
            word = re.search(rf"(?<![^\W_]){re.escape(value)}(?![^\W_])", absent[_existing_length(absent) :])
            if value and word and not absent.startswith(_NOWHERE):
                start = _existing_length(absent) + word.start()
                suspects[name] = _values_between(absent[:start], absent[start + len(value) :])
            elif value == absent:
                suspects[name] = ()
        return suspects

    def _blanks(self) -> dict[str, tuple[str, ...]]:
        """Some files leave an argument empty and call `xacro.fatal` with its name."""
        said = set(re.findall(r"\w+", str(sys.exception()))) if "xacro.fatal" in str(sys.exception()) else set()
        return {name: () for name in self._defaults if name in said}

    def _request(self, suspects: dict[str, tuple[str, ...]], failure: str = "") -> Outcome:
        needed = dict.fromkeys(self._stand_ins, ()) | suspects
        wanted = [name + (f" (one of {', '.join(values)})" if values else "") for name, values in needed.items()]
        cause = f"it needs the xacro argument{'s' * (len(wanted) > 1)} {', '.join(wanted):.400}"
        if suspects.keys() - self._stand_ins.keys():
            cause += f"; with the present values, {failure}"
        return Outcome(cause=cause, arguments=self._arguments(needed))

    def _arguments(self, needed: dict[str, tuple[str, ...]]) -> tuple[Argument, ...]:
        """Without those whose default is computed from others, which a value here would override."""
        plain = [name for name, default in self._defaults.items() if "$" not in name + default]
        values = {name: self._plain_default(name) for name in [*needed, *plain]} | self._given
        arguments = [Argument(name, value, name in needed, needed.get(name, ())) for name, value in values.items()]
        return tuple(arguments[:_MOST_ARGUMENTS])

    def _place_of(self, clue: str) -> str:
        """xacro keeps no line numbers, so the line is given only where the text at fault occurs once."""
        if clue and sum(text.count(clue) for text in self._texts.values()) == 1:
            path, text = next((path, text) for path, text in self._texts.items() if clue in text)
            return self._place(path, "line " + str(text.count("\n", 0, text.index(clue)) + 1))
        macro = f"macro {xacro.macrostack[-1].body.getAttribute('name')}" if xacro.macrostack else ""
        return macro or self._place(Path(xacro.filestack[-1] if xacro.filestack else self._path), "")

    def _place(self, path: Path, line: str) -> str:
        return ", ".join(filter(None, ["" if path == self._path else f"in {path}", line]))


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = getattr(error, "exc", None)


def _existing_length(path: str) -> int:
    """How much of a path's text names folders that exist."""
    return len(str(next((folder for folder in Path(path).parents if os.path.isdir(folder)), "")))  # noqa: PTH112


def _values_between(before: str, after: str) -> tuple[str, ...]:
    folder, start = os.path.split(before)
    end = re.split(r"[/\\]", after)[0]
    with suppress(OSError):
        names = [entry.name for entry in Path(folder).iterdir()]
        values = {name.removeprefix(start).removesuffix(end) for name in names}
        return tuple(sorted(value for value in values if value and Path(before + value + after).exists()))
    return ()
