"""Lays out LaTeX in the background, since importing the typesetter and setting a page take most of a second."""

from collections.abc import Callable, Iterator

from robokin_gui.widgets.method.formulas import is_typeset, typeset
from robokin_gui.widgets.shell.jobs import Job, Jobs


class Typesetter:
    def __init__(self, jobs: Jobs, on_ready: Callable[[], None]) -> None:
        self._jobs = jobs
        self._on_ready = on_ready
        self._job: Job | None = None
        self._wanted: list[str] = []

    def has(self, latex: str) -> bool:
        """Whether a formula is ready. If not, it joins the next `start`."""
        is_ready = is_typeset(latex)
        if not is_ready:
            self._wanted.append(latex)
        return is_ready

    def start(self) -> None:
        """One batch at a time. What is wanted meanwhile is asked for again when the page is rewritten."""
        wanted = self._wanted
        self._wanted = []
        if wanted and not (self._job and self._job.running):
            self._job = self._jobs.run(_steps(wanted), lambda _: None, self._on_ready)


def _steps(formulas: list[str]) -> Iterator[None]:
    for latex in formulas:
        typeset(latex)
    yield
