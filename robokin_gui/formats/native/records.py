"""Dataclasses of plain values to and from JSON documents, by their type hints.

A field's name is its key in the file, so renaming a field of a saved dataclass breaks the files that people have.
"""

import dataclasses
import types
from collections.abc import Callable
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from robokin_gui.formats.native.document import Node

Record = TypeVar("Record")


def read_record(node: Node, kind: type[Record]) -> Record:
    """The dataclass `kind` from an object in a document.

    A missing key takes the field's default, so that a field added later leaves old files readable.

    Raises:
        FileError: A key is unknown, a value has the wrong type, or the dataclass refuses it.
    """
    hints = get_type_hints(kind)
    values = {key: _read(entry, hints[key]) for key, entry in node.only(*hints).entries().items()}
    with node.blamed():
        return kind(**values)


def record_entry(record: Any) -> dict[str, Any]:
    return dataclasses.asdict(record)


def _read(node: Node, hint: Any) -> Any:
    """A value of the type `hint`: bool, int, float, str, a Literal, a tuple of these, or one of them or None."""
    origin = get_origin(hint)
    arguments = get_args(hint)
    if origin in (Union, types.UnionType):
        (kind,) = set(arguments) - {types.NoneType}
        return None if node.value is None else _read(node, kind)
    if origin is Literal:
        return node.choice(arguments)
    if origin is tuple and arguments[-1] is Ellipsis:
        return tuple(_read(item, arguments[0]) for item in node.items())
    if origin is tuple:
        return tuple(map(_read, node.items(len(arguments)), arguments))
    if hint is int:
        return node.integer(-(2**31), 2**31 - 1)
    readers: dict[type, Callable[[], object]] = {bool: node.flag, float: node.number, str: node.text}
    return readers[hint]()
