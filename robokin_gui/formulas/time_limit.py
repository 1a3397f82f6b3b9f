"""Giving up a derivation that takes too long, or that nobody wants any more.

One call to sympy can run for minutes, and offers no way to stop it. So the work gets a thread of its own, in which an
exception is raised from outside, as Ctrl+C does in the main thread.
"""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from robokin_gui.errors import Cancelled, RobokinError

Result = TypeVar("Result")

TIME_LIMIT = 10.0  # seconds
_POLL_SECONDS = 0.02

_one_at_a_time = threading.Lock()  # two threads that import sympy at once may see it half made


class TooCostly(RobokinError):
    def __init__(self, seconds: float) -> None:
        super().__init__(f"The formulas for this arm were given up after {seconds:g} s. The numbers do not need them.")


class _Interrupt(BaseException):
    """No `Exception`, so that sympy's own handlers let it through."""


def within_time(
    work: Callable[[], Result], seconds: float = TIME_LIMIT, is_wanted: Callable[[], bool] = lambda: True
) -> Result:
    """The result of `work`, which must not call this function itself.

    Raises:
        TooCostly: The time is up. Time in which other programs had the processor does not count.
        Cancelled: `is_wanted` returned False.
    """
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)
        except _Interrupt:
            return

    with _one_at_a_time:
        started = time.monotonic()
        processor_started = time.process_time()
        worker = threading.Thread(target=run, daemon=True)
        worker.start()
        try:
            while worker.is_alive():
                if not is_wanted():
                    raise Cancelled
                if min(time.monotonic() - started, time.process_time() - processor_started) > seconds:
                    raise TooCostly(seconds)
                worker.join(_POLL_SECONDS)
        finally:
            _stop(worker, outcome.done)
    return outcome.result()


def _stop(worker: threading.Thread, is_done: Callable[[], bool]) -> None:
    while worker.is_alive():
        if worker.ident is not None and not is_done() and _can_be_interrupted(worker.ident):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(worker.ident), ctypes.py_object(_Interrupt))
        worker.join(_POLL_SECONDS)


def _can_be_interrupted(thread: int) -> bool:
    """It must be inside its work, and not in an import, which would leave a package half made."""
    frame = sys._current_frames().get(thread)
    files = [caller.f_code.co_filename for caller, _ in traceback.walk_stack(frame)] if frame else []
    return __file__ in files[1:] and not any("importlib" in file for file in files)
