"""Long work as generators of short steps, so that it can show progress and be abandoned at any moment."""

from collections.abc import Callable, Generator
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

K = TypeVar("K")
T = TypeVar("T")

Steps = Generator[float, None, T]  # yields the share done, 0 to 1, and returns the result


def finish(steps: Steps[T]) -> T:
    """Run to the end, and return the result."""
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            result: T = stop.value
            return result


def between(start: float, end: float, steps: Steps[T]) -> Steps[T]:
    """`steps` as a part of a larger job: its progress from 0 to 1 is reported as `start` to `end`."""
    while True:
        try:
            yield start + (end - start) * next(steps)
        except StopIteration as stop:
            result: T = stop.value
            return result


def cached_steps(work: Callable[[K], Steps[T]]) -> Callable[[K], Steps[T]]:
    """A decorator that keeps the result of finished work for as long as its argument lives."""
    results: WeakKeyDictionary[K, T] = WeakKeyDictionary()

    @wraps(work)
    def cached(key: K) -> Steps[T]:
        if key not in results:
            results[key] = yield from work(key)
        return results[key]

    return cached
