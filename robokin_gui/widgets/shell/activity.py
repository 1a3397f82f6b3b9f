"""One piece of slow reading at a time, with its progress and a way to stop it in the status bar."""

from collections.abc import Callable, Iterator
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from robokin_gui.errors import Cancelled
from robokin_gui.formats.progress import Progress
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import button, label, row
from robokin_gui.widgets.shell.jobs import Job

Result = TypeVar("Result")

_TICK_MS = 100  # what ends sooner shows no bar at all
_LONGEST_TITLE = 48


class Activity(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._job: Job | None = None
        self._share = 0.0
        self.title = label()
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedSize(120, 8)
        self.stop = button("Stop", "Stop reading", self.cancel)
        self.stop.setStyleSheet("padding: 0 8px; min-height: 0")  # or the status bar would grow, and move the view
        self.setLayout(row(self.title, self.bar, self.stop))
        self._ticks = QTimer(self, interval=_TICK_MS)
        self._ticks.timeout.connect(self._show_progress)
        context.window.statusBar().addPermanentWidget(self)
        self.hide()

    @property
    def busy(self) -> bool:
        return self._job is not None

    def run(
        self,
        title: str,
        work: Callable[[Progress], Result],
        on_result: Callable[[Result], object],
        on_error: Callable[[Exception], None] | None = None,
    ) -> None:
        """Do `work` off the GUI thread, in place of any that is under way."""
        self.cancel()
        started: list[Job] = []

        def progress(share: float) -> None:
            if started and not started[0].running:
                raise Cancelled
            self._share = share

        def steps() -> Iterator[Result]:
            yield work(progress)

        # The result is handed over once the job has ended, since a dialog may follow.
        results: list[Result] = []

        def finish() -> None:
            self.cancel()
            on_result(results.pop())

        def fail(error: Exception) -> None:
            self.cancel()
            (on_error or self._context.messages.alert)(error)

        self._share = 0.0
        self.title.setText(title if len(title) <= _LONGEST_TITLE else title[:_LONGEST_TITLE] + "…")
        self._job = self._context.jobs.run(steps(), results.append, finish, fail)
        started.append(self._job)
        self._ticks.start()

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None
        self._ticks.stop()
        self.hide()

    def _show_progress(self) -> None:
        self.bar.setValue(round(100 * self._share))
        self.show()
