"""Driving the xacro library without ROS. Only the child process imports this: it changes the library's globals."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast
from xml.dom import expatbuilder
from xml.parsers.expat import ExpatError

import xacro
from xacro.substitution_args import ArgException

from robokin_gui.errors import FileError
from robokin_gui.formats.child_process import one_line
from robokin_gui.formats.description import Argument
from robokin_gui.formats.files import MAX_FILE_BYTES
from robokin_gui.formats.path_text import path_text
from robokin_gui.formats.urdf.xacro_arguments import PROBE, Choices, blame_for_missing_file
from robokin_gui.formats.urdf.xacro_files import XacroFiles, package_placeholder, split_package, with_package_uris
from robokin_gui.formats.urdf.xacro_outcome import Outcome
from robokin_gui.formats.xml_text import read_xml, syntax_error

_MOST_ARGUMENTS = 100
_MOST_PROBES = 20  # each is another expansion
_STAND_IN = "1"  # it serves as a number, a name and a truth value
_QUOTED = re.compile(r"evaluating expression '(.*)'|unknown macro name: (\S+)")


@dataclass(frozen=True)
class _Failure:
    causes: list[BaseException]  # xacro wraps each in the one before
    macro: str  # that was being expanded, or ""
    file: Path  # that was being expanded

    @property
    def message(self) -> str:
        return with_package_uris(str(self.causes[0]))

    @property
    def missing_file(self) -> str:
        return next((str(cause.filename) for cause in self.causes if isinstance(cause, FileNotFoundError)), "")

    @property
    def undefined_argument(self) -> str | None:
        return next((str(cause) for cause in self.causes if isinstance(cause, ArgException)), None)


class XacroRun:
    def __init__(self, path: Path, given: dict[str, str]) -> None:
        self._path = path
        self._given = given
        self._files = XacroFiles(path)
        self._texts: dict[Path, str] = {}
        self._defaults: dict[str, str] = {}
        self._stand_ins: dict[str, str] = {}  # for undefined arguments, so that the user is asked for all at once

    def outcome(self) -> Outcome:
        finder = SimpleNamespace(get_package_share_directory=package_placeholder)
        sys.modules["ament_index_python"] = sys.modules["ament_index_python.packages"] = cast(Any, finder)
        xacro.parse = self._parse
        xacro.open = self._files.open_text
        xacro.glob = SimpleNamespace(glob=self._files.matches)
        while isinstance(result := self._expand({}), _Failure):
            name = result.undefined_argument
            if name is None or name in self._stand_ins or len(self._stand_ins) == _MOST_ARGUMENTS:
                blamed = self._blame(result)
                return self._request(blamed, result) if blamed or self._stand_ins else self._error(result)
            self._stand_ins[name] = self._plain_default(name) or _STAND_IN
        return self._request({}, None) if self._stand_ins else self._success(result)

    def _expand(self, changes: dict[str, str]) -> str | _Failure:
        try:
            return str(xacro.process_file(str(self._path), mappings=self._stand_ins | self._given | changes).toxml())
        except Exception as error:
            causes: list[BaseException] = [error]
            while inner := getattr(causes[-1], "exc", None):
                causes.append(inner)
            macro = xacro.macrostack[-1].body.getAttribute("name") if xacro.macrostack else ""
            return _Failure(causes, macro, Path(xacro.filestack[-1] if xacro.filestack else self._path))

    def _parse(self, _: None, filename: str) -> Any:
        """In place of xacro's own, so that every file is read as a URDF is, and its arguments become known."""
        xacro.filestack.pop()
        try:
            path = self._files.locate(filename, xacro.filestack)
        except FileNotFoundError as error:
            raise xacro.XacroException(exc=error) from None  # which an optional include forgives
        xacro.filestack.append(str(path))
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

    def _values(self) -> dict[str, str]:
        """Without the arguments whose default is computed from others, which a value here would override."""
        plain = {name: default for name, default in self._defaults.items() if "$" not in name + default}
        return {name: self._plain_default(name) for name in self._stand_ins} | plain | self._given

    def _blame(self, failure: _Failure) -> dict[str, Choices]:
        values = self._values()
        blanks = [name for name, value in values.items() if not value][:_MOST_PROBES]
        if failure.missing_file:
            if split_package(failure.missing_file):  # no package is near, so no folder can suggest a value
                return {name: () for name in blanks if self._probed_name(name, failure.missing_file)}
            probed = {name: probe for name in blanks if (probe := self._probed_name(name, failure.missing_file))}
            filled = {name: value for name, value in values.items() if value}
            return blame_for_missing_file(failure.missing_file, filled, probed)
        if "xacro.fatal" in failure.message:  # a file that checks its arguments names the one at fault
            words = re.findall(r"\w+", failure.message)
            return {name: () for name in self._defaults if name in words}
        return {name: () for name in blanks if self._fails_for_lack_of(name, failure)}

    def _probed_name(self, argument: str, missing: str) -> str:
        """The missing file's name with `PROBE` for a blank argument, or "" if the argument is no part of it."""
        result = self._expand({argument: PROBE})
        probed = result.missing_file if isinstance(result, _Failure) else ""
        restored = probed.replace(PROBE, self._stand_ins.get(argument, ""))
        return probed if PROBE in probed and Path(restored) == Path(missing) else ""

    def _fails_for_lack_of(self, argument: str, failure: _Failure) -> bool:
        if f"$(arg {argument})" in failure.message:
            return True
        result = self._expand({argument: PROBE})
        if not isinstance(result, _Failure):
            return True
        return PROBE in result.message and result.message.replace(PROBE, "") == failure.message

    def _success(self, text: str) -> Outcome:
        if len(text) > MAX_FILE_BYTES:
            return Outcome(cause=f"it expands to more than the limit of {MAX_FILE_BYTES / 1e6:g} MB")
        unused = [name for name in self._given if not any(name in source for source in self._texts.values())]
        without_declaration = path_text(text).partition("?>")[2]
        return Outcome(with_package_uris(without_declaration), tuple(unused), self._arguments({}))

    def _request(self, blamed: dict[str, Choices], failure: _Failure | None) -> Outcome:
        needed = dict.fromkeys(self._stand_ins, ()) | blamed
        entries = [f"{name} (one of {', '.join(values)})" if values else name for name, values in needed.items()]
        listed = f"{', '.join(entries):.400}"
        cause = f"it needs the xacro arguments {listed}" if len(needed) > 1 else f"it needs the xacro argument {listed}"
        if failure and blamed.keys() - self._stand_ins.keys():
            cause += f"; with the present values, {self._error(failure).cause}"
        return Outcome(cause=cause, arguments=self._arguments(needed))

    def _arguments(self, needed: dict[str, Choices]) -> tuple[Argument, ...]:
        values = dict.fromkeys(needed, "") | self._values()
        arguments = [Argument(name, value, name in needed, needed.get(name, ())) for name, value in values.items()]
        return tuple(arguments[:_MOST_ARGUMENTS])

    def _error(self, failure: _Failure) -> Outcome:
        for cause in failure.causes:
            if isinstance(cause, FileError):
                return Outcome(cause=cause.cause, place=self._place(Path(cause.source), cause.place))
            if isinstance(cause, RecursionError):
                return Outcome(cause="macros or includes call each other in a cycle, or are nested too deeply")
            if isinstance(cause, MemoryError):
                raise cause
        if in_package := split_package(failure.missing_file):
            package, inside = in_package
            problem = f"the package {package}, needed for {inside}, was not found; put it beside this file's package"
            return Outcome(cause=problem, place=self._place_of(f"{package})/{inside}", failure))
        if missing := failure.missing_file:
            return Outcome(cause=f"there is no file {missing}", place=self._place_of(Path(missing).name, failure))
        quoted = _QUOTED.search(failure.message)
        clue = "" if not quoted else f"${{{quoted[1]}}}" if quoted[1] else f"<{quoted[2]}"
        problem = f"xacro cannot expand it: {with_package_uris(one_line(failure.causes[0]))}"
        return Outcome(cause=problem, place=self._place_of(clue, failure))

    def _place_of(self, clue: str, failure: _Failure) -> str:
        """xacro keeps no line numbers, so the line is given only where the text at fault occurs once."""
        if clue and sum(text.count(clue) for text in self._texts.values()) == 1:
            path, text = next((path, text) for path, text in self._texts.items() if clue in text)
            return self._place(path, "line " + str(text.count("\n", 0, text.index(clue)) + 1))
        return f"macro {failure.macro}" if failure.macro else self._place(failure.file, "")

    def _place(self, path: Path, line: str) -> str:
        return ", ".join(filter(None, ["" if path == self._path else f"in {path}", line]))
