"""Long work as generators of short steps, so that it can show progress and be abandoned at any moment."""

from collections.abc import Callable, Generator
from typing import Generic, TypeVar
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


class CachedSteps(Generic[K, T]):
    """A decorator that keeps the result of finished work for as long as its argument lives."""

    def __init__(self, work: Callable[[K], Steps[T]]) -> None:
        self._work = work
        self._results: WeakKeyDictionary[K, T] = WeakKeyDictionary()

    def __call__(self, key: K) -> Steps[T]:
        if key not in self._results:
            self._results[key] = yield from self._work(key)
        return self._results[key]

    def is_done(self, key: K) -> bool:
        return key in self._results
