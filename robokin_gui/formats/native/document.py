"""Versioned JSON files: written to be read by people, and read with errors that name the place."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import numpy as np

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.files import decode, read_bytes
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import as_rpy, from_rpy, pose

Choice = TypeVar("Choice", bound=str)

_LINE_WIDTH = 120
_LARGEST = 1e15


@dataclass(frozen=True)
class Node:
    """A value in a file, with the keys that lead to it, such as `steps[0].tab`.

    Each reader returns the type it names or raises `FileError`.
    """

    value: Any
    source: str | Path
    place: str = ""

    def fail(self, cause: str) -> NoReturn:
        raise FileError(self.source, cause, self.place)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Report an error about this value's meaning at its place in the file."""
        try:
            yield
        except FileError:
            raise
        except RobokinError as error:
            self.fail(str(error))

    def __contains__(self, key: str) -> bool:
        return self._mapping().get(key) is not None

    def __getitem__(self, key: str) -> "Node":
        if key not in self:
            self.fail(f'"{key}" is missing')
        return self.get(key, None)

    def get(self, key: str, default: Any) -> "Node":
        value = self._mapping().get(key, default)
        return Node(value, self.source, f"{self.place}.{key}" if self.place else key)

    def only(self, *keys: str) -> "Node":
        """Refuse other keys, since a misspelt one would otherwise be ignored in silence."""
        for key in self._mapping():
            if key not in keys:
                self.fail(f"{key!r:.40} is not known here; the keys are {', '.join(keys)}")
        return self

    def entries(self) -> dict[str, "Node"]:
        return {key: self.get(key, None) for key in self._mapping()}

    def items(self, count: int | None = None, most: int = 100_000) -> list["Node"]:
        if not isinstance(self.value, list):
            self._expected("a list")
        if count is not None and len(self.value) != count:
            self.fail(f"expected {count} entries, found {len(self.value)}")
        if len(self.value) > most:
            self.fail(f"{len(self.value)} entries are more than the limit of {most}")
        return [Node(value, self.source, f"{self.place}[{index}]") for index, value in enumerate(self.value)]

    def text(self) -> str:
        if not isinstance(self.value, str) or any("\ud800" <= letter <= "\udfff" for letter in self.value):
            self._expected("text")
        return str(self.value)

    def choice(self, options: Sequence[Choice]) -> Choice:
        if self.value not in options:
            self._expected(f"one of {', '.join(options)}")
        return options[options.index(self.value)]

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            self._expected("true or false")
        return bool(self.value)

    def number(self, lowest: float = -_LARGEST, highest: float = _LARGEST) -> float:
        if isinstance(self.value, bool) or not isinstance(self.value, int | float) or self.value != self.value:
            self._expected("a number")
        if not lowest <= self.value <= highest:
            self._expected(f"a number from {lowest:g} to {highest:g}")
        return float(self.value)

    def integer(self, lowest: int, highest: int) -> int:
        if not self.number(lowest, highest).is_integer():
            self._expected("a whole number")
        return int(self.value)

    def numbers(self, count: int | None = None) -> Array:
        return np.array([item.number() for item in self.items(count)])

    def pose(self) -> Array:
        """A pose written by `pose_entry`."""
        self.only("xyz", "rpy")
        rpy = np.radians(self.get("rpy", [0, 0, 0]).numbers(3))
        return pose(from_rpy(*rpy), self.get("xyz", [0, 0, 0]).numbers(3))

    def check_format(self, name: str, newest: int) -> int:
        """The version of a document of this format."""
        self["format"].choice([name])
        version = self["version"].integer(1, 10**9)
        if version > newest:
            self["version"].fail(f"format version {version} needs a newer RoboKin; this one reads up to {newest}")
        return version

    def _mapping(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            self._expected("an object in { }")
        return self.value

    def _expected(self, what: str) -> NoReturn:
        self.fail(f"expected {what}, found {self.value!r:.40}")


def read_document(path: Path) -> Node:
    return parse_document(decode(read_bytes(path), path), path)


def parse_document(text: str, source: str | Path) -> Node:
    """`source` is the name that errors give. A repeated key is one: JSON readers would keep only the last."""

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise FileError(source, f"the key {key!r:.40} stands twice in one object")
        return mapping

    try:
        return Node(json.loads(text, object_pairs_hook=without_repeats), source)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise FileError(source, f"the file is damaged ({error.msg.lower()})", place) from None
    except FileError:
        raise
    except (RecursionError, ValueError):
        raise FileError(source, "the file is damaged (nested too deeply, or a number is too long)") from None


def pose_entry(X: Array) -> dict[str, Any]:
    """Metres, and roll, pitch and yaw in degrees."""
    return {"xyz": X[:3, 3], "rpy": np.degrees(as_rpy(X))}


def format_document(document: Mapping[str, Any]) -> str:
    """The JSON text. Arrays become lists, infinity becomes null, and numbers keep 15 digits."""
    return _layout(_plain(document), "") + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        if math.isinf(value):
            return None
        short = float(f"{value:.15g}")  # drops the last-digit noise of converting to degrees
        return int(short) if short.is_integer() and abs(short) < _LARGEST else short
    return value


def _layout(value: Any, indent: str) -> str:
    """JSON with everything that fits, and every list of numbers, on one line."""
    line = json.dumps(value, ensure_ascii=False, allow_nan=False)
    if not isinstance(value, dict | list) or (indent and len(indent) + len(line) <= _LINE_WIDTH):
        return line
    inner = indent + "  "
    if isinstance(value, dict):
        parts = [f"{json.dumps(key, ensure_ascii=False)}: {_layout(item, inner)}" for key, item in value.items()]
    elif all(isinstance(item, int | float) for item in value):
        return line
    else:
        parts = [_layout(item, inner) for item in value]
    return f"{line[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{line[-1]}"
