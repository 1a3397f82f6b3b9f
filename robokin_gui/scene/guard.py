"""Keeps exceptions out of Qt. One that escapes a method which Qt calls can crash PySide6 instead of being reported."""

import functools
import inspect
import sys
from collections.abc import Callable
from typing import Any, TypeVar

QtClass = TypeVar("QtClass", bound=type)


def guarded(cls: QtClass) -> QtClass:
    """Class decorator: an exception in a method that overrides one of Qt's goes to `sys.excepthook`."""
    for name, method in overrides(cls).items():
        setattr(cls, name, _reporting(method, _qt_method(cls, name)))
    return cls


def overrides(cls: type) -> dict[str, Callable[..., Any]]:
    """The class's own methods that override one of Qt's, by name."""
    return {
        name: member
        for name, member in vars(cls).items()
        if inspect.isfunction(member) and not name.startswith("_") and _qt_method(cls, name)
    }


def _qt_method(cls: type, name: str) -> Any:
    qt_bases = (base for base in cls.__mro__ if base.__module__.startswith("PySide6."))
    return next((vars(base)[name] for base in qt_bases if name in vars(base)), None)


def _reporting(method: Callable[..., Any], fallback: Callable[..., Any]) -> Callable[..., Any]:
    """If Qt waits for a result, it gets that of its own method, the `fallback`."""
    returns_value = method.__annotations__.get("return") is not None

    @functools.wraps(method)
    def wrapper(*arguments: Any, **keywords: Any) -> Any:
        try:
            return method(*arguments, **keywords)
        except Exception as error:
            sys.excepthook(type(error), error, error.__traceback__)
            return fallback(*arguments, **keywords) if returns_value else None

    return wrapper
