"""YAML and JSON as values. Their libraries only parse: no tag builds an object."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import yaml

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.code.bounds import MAX_ALIASED_ENTRIES, MAX_ALIASES, LimitExceeded, check_nesting
from robokin_gui.formats.tables.code.names import speaks_of_dh
from robokin_gui.formats.tables.code.values import Array, Comment, Record, Term, Text, Value, is_vector, text_of
from robokin_gui.formats.tables.headings import read_heading

_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_YAML_WORDS = {"null": "", "~": "", ".inf": "inf", "+.inf": "inf", "-.inf": "-inf"}
_UNIT_TAGS = {"!degrees": "deg", "!radians": "rad", "!meters": "m", "!millimeters": "mm"}  # as in ROS's files
_JSON_TOKEN = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|//.*|/\*[\s\S]*?(?:\*/|\Z)|,(?=\s*+[\]}])|[\[\]{}\n]|[^\s,:\[\]{}"]+')


def parse_yaml(text: str, source: str) -> tuple[Value, list[Comment]]:
    """The file's documents, and its comments. Raises `FileError` with the line of a syntax error."""
    try:
        documents = _YamlReader(text.replace("\xa0", " "), source).documents()
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        problem = getattr(error, "problem", None) or "it has a control character"
        raise FileError(
            source, f"this is not valid YAML ({problem})", f"line {mark.line + 1}" if mark else ""
        ) from None
    comments = (re.search(r"(?:^|\s)#+(.*)", line) for line in text.split("\n"))
    return documents, [Comment(number, match[1]) for number, match in enumerate(comments, 1) if match]


class _YamlReader:
    """Builds values from the parser's events, so that nesting and aliases are counted before they cost anything."""

    def __init__(self, text: str, source: str) -> None:
        self._events = yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        self._source = source
        self._anchors: dict[str, Value] = {}
        self._aliases = 0
        self._aliased_entries = 0

    def documents(self) -> Record:
        values = [self._value(event, 0) for event in self._events if isinstance(event, yaml.NodeEvent)]
        return Record(1, {f"<{value.line}>": value for value in values})

    def _value(self, event: Any, depth: int) -> Value:
        line = event.start_mark.line + 1
        check_nesting(depth, self._source, line)
        if isinstance(event, yaml.AliasEvent):
            return self._aliased(event.anchor or "", line)
        value: Value
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(line, _YAML_WORDS.get(event.value.lower(), event.value))
            if event.tag in _UNIT_TAGS:
                value = Text(line, f"{event.value} {_UNIT_TAGS[event.tag]}")
        else:
            children = list(self._children(depth + 1))
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            value = _record(line, children[::2], children[1::2]) if is_mapping else Array(line, children)
        if event.anchor:
            self._anchors[event.anchor] = value
        return value

    def _children(self, depth: int) -> Iterator[Value]:
        for event in self._events:
            if isinstance(event, yaml.CollectionEndEvent):
                return
            yield self._value(event, depth)

    def _aliased(self, anchor: str, line: int) -> Value:
        self._aliases += 1
        if self._aliases > MAX_ALIASES:
            raise LimitExceeded(self._source, f"a YAML file may have at most {MAX_ALIASES} aliases", f"line {line}")
        if anchor not in self._anchors:
            raise FileError(self._source, "this alias has no finished anchor above it", f"line {line}")
        value = self._anchors[anchor]
        self._aliased_entries += _size(value)
        if self._aliased_entries > MAX_ALIASED_ENTRIES:
            cause = f"the aliases of a YAML file may stand for at most {MAX_ALIASED_ENTRIES:,} values"
            raise LimitExceeded(self._source, cause, f"line {line}")
        return replace(value, line=line)


def _size(value: Value) -> int:
    """How many values it holds. Those of its own aliases were counted against the limit, which bounds this too."""
    children = value.items if isinstance(value, Array) else value.fields.values() if isinstance(value, Record) else ()
    return 1 + sum(map(_size, children))


def parse_json(text: str, source: str) -> tuple[Value, list[Comment]]:
    """The document, and the comments that some programs allow. Raises `FileError` with the line of a syntax error."""
    lines = []  # of each key and value in order, which the library does not tell
    comments = []
    line = 1
    depth = 0

    def scan(token: re.Match[str]) -> str:
        nonlocal line, depth
        word = token[0]
        depth += (word in "[{") - (word in "]}")
        check_nesting(depth, source, line)
        is_comment = word.startswith(("//", "/*"))
        if is_comment:
            comments.append(Comment(line, " ".join(word.strip("/*").split())))
        elif word not in "]},\n":
            lines.append(line)
        line += word.count("\n")
        return "\n" * word.count("\n") if is_comment or word == "," else word

    try:
        strict = _JSON_TOKEN.sub(scan, text)
        document = json.loads(strict, object_pairs_hook=tuple, parse_int=str, parse_float=str, parse_constant=str)
    except json.JSONDecodeError as error:
        raise FileError(source, f"this is not valid JSON ({error.msg.lower()})", f"line {error.lineno}") from None
    return _json_value(document, iter(lines)), comments


def _json_value(item: object, lines: Iterator[int]) -> Value:
    line = next(lines, 1)
    if isinstance(item, list):
        return Array(line, [_json_value(part, lines) for part in item])
    if isinstance(item, tuple):
        children = [_json_value(part, lines) for pair in item for part in pair]
        return _record(line, children[::2], children[1::2])
    return _scalar(line, "" if item is None else str(item).encode(errors="replace").decode())


def _scalar(line: int, text: str) -> Value:
    return Term(line, float(text)) if _NUMBER.fullmatch(text) else Text(line, text)


def _in_rows(value: Value) -> Value:
    """A flat list that is written with a row in each line, as ROS's parameter files must have it, as a matrix."""
    if not (isinstance(value, Array) and is_vector(value)):
        return value
    rows = [Array(line, list(items)) for line, items in groupby(value.items, lambda item: item.line)]
    is_matrix = len(rows) > 1 and {len(row.items) for row in rows} in ({3}, {4}, {5})
    return Array(value.line, [*rows]) if is_matrix else value


def _record(line: int, keys: list[Value], values: list[Value]) -> Record:
    record = Record(line)
    merged: dict[str, Value] = {}
    for key, value in zip(keys, values, strict=True):
        name = f"{key.constant:g}" if isinstance(key, Term) else text_of(key)
        if name == "<<":
            for other in value.items if isinstance(value, Array) else [value]:
                merged = (other.fields if isinstance(other, Record) else {}) | merged
            continue
        if name in record.fields:  # a forgotten dash makes two joints into one
            record.doubt = key.line
        is_table = speaks_of_dh(name) and read_heading(name).role in ("", "label", "other")
        record.fields[name] = _in_rows(value) if is_table else value
    record.fields = merged | record.fields
    return record
