"""Dataclasses of plain values to and from documents, by their type hints."""

import dataclasses
import types
from collections.abc import Callable
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from robokin_gui.formats.native.document import Node

Record = TypeVar("Record")


def read_record(node: Node, kind: type[Record]) -> Record:
    """A missing key takes the field's default, so that a field added later leaves old files readable."""
    hints = get_type_hints(kind)
    values = {key: _read(entry, hints[key]) for key, entry in node.only(*hints).entries().items()}
    with node.blamed():
        return kind(**values)


def record_entry(record: Any) -> dict[str, Any]:
    return dataclasses.asdict(record)


def _read(node: Node, hint: Any) -> Any:
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, types.UnionType):
        return None if node.value is None else _read(node, next(kind for kind in arguments if kind is not type(None)))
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
