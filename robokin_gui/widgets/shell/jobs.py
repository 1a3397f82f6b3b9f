"""Slow work off the GUI thread, in steps that can be shown as they arrive and abandoned between."""

import gc
import threading
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from robokin_gui.errors import Cancelled

Result = TypeVar("Result")

_QUIET_SECONDS = 0.05
_LONGEST_WAIT_SECONDS = 0.4


class Job:
    """The handle of one piece of background work."""

    def __init__(self) -> None:
        self.running = True

    def cancel(self) -> None:
        """Stop at the next step. Nothing more is delivered, not even what is already on its way."""
        self.running = False


class Jobs(QObject):
    _delivered = Signal(object)

    def __init__(self, parent: QObject, on_error: Callable[[Exception], None]) -> None:
        super().__init__(parent)
        self._on_error = on_error
        self._threads: dict[Job, threading.Thread] = {}
        self._last_frame = 0.0
        self._delivered.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return any(job.running for job in self._threads)

    def run(
        self,
        steps: Iterable[Result],
        on_result: Callable[[Result], None],
        on_done: Callable[[], None] | None = None,
        on_error: Callable[[Exception], None] | None = None,
    ) -> Job:
        """Run the generator `steps` on a thread. The callbacks run on the GUI thread."""
        job = Job()

        def deliver(result: Result) -> None:
            if job.running:
                on_result(result)

        def work() -> None:
            failure = None
            try:
                for result in steps:
                    if not job.running:
                        break
                    self._delivered.emit(partial(deliver, result))
                    self._wait_for_frames(job)
            except Cancelled:
                job.cancel()
            except Exception as error:
                failure = error
            self._delivered.emit(lambda: self._finish(job, failure, on_done, on_error or self._on_error))

        # A collection that ran on the worker would destroy Qt objects off their thread, and crash.
        gc.disable()
        self._threads[job] = threading.Thread(target=work, daemon=True)
        self._threads[job].start()
        return job

    def note_frame(self) -> None:
        """Say that the view has just drawn a frame, so that work pauses between its steps."""
        self._last_frame = time.monotonic()

    def close(self) -> None:
        for job in self._threads:
            job.cancel()
        for thread in self._threads.values():
            thread.join(timeout=10)
        self._threads.clear()
        gc.enable()

    def _wait_for_frames(self, job: Job) -> None:
        """Wait while frames are being drawn: both need the interpreter lock, and the pointer comes first."""
        deadline = time.monotonic() + _LONGEST_WAIT_SECONDS
        while job.running and time.monotonic() < min(deadline, self._last_frame + _QUIET_SECONDS):
            time.sleep(0.01)

    def _call(self, function: Callable[[], Any]) -> None:
        function()

    def _finish(
        self,
        job: Job,
        failure: Exception | None,
        on_done: Callable[[], None] | None,
        on_error: Callable[[Exception], None],
    ) -> None:
        self._threads.pop(job, None)
        if self._threads:
            gc.collect(1)
        else:
            gc.enable()
        wanted = job.running
        job.running = False
        if wanted and failure:
            on_error(failure)
        elif wanted and on_done:
            on_done()
