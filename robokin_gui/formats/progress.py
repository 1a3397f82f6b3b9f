"""Callbacks through which slow reading reports its progress, and through which it is cancelled."""

import time
from collections.abc import Callable

Progress = Callable[[float], None]  # takes the share done, and may raise `Cancelled`


def unwatched(share: float) -> None:
    """The progress of work that nobody watches."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a step that takes the whole from `start` to `end`."""
    return lambda share: progress(start + share * (end - start))


def by_the_clock(progress: Progress) -> Callable[[], None]:
    """For work of unknown length. Each call reports a share that grows with the time and never reaches one."""
    started = time.monotonic()
    return lambda: progress(1 - 1 / (1 + time.monotonic() - started))
