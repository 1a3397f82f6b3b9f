"""File > Export for the derivation: a handout, or the formulas as code. It is written in the background."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from robokin_gui.widgets.context import Context
from robokin_gui.widgets.shell.actions import Action
from robokin_gui.widgets.shell.jobs import Job


class _Entry(NamedTuple):
    text: str
    title: str
    file_type: str


_ENTRIES = {
    "html": _Entry("&Handout (HTML)…", "Export the derivation as a handout", "HTML (*.html)"),
    "tex": _Entry("Handout (&LaTeX)…", "Export the derivation as LaTeX", "LaTeX (*.tex)"),
    "py": _Entry("Formulas (P&ython)…", "Export the formulas as Python", "Python (*.py)"),
    "c": _Entry("Formulas (&C)…", "Export the formulas as C", "C (*.c)"),
}


def derivation_actions(context: Context) -> Iterator[Action]:
    for index, (ending, entry) in enumerate(_ENTRIES.items()):
        export = partial(_ask_and_export, context, ending)
        yield Action(f"export-{ending}", "File/Export", entry.text, export, tip=entry.title, separated=index == 0)


def _ask_and_export(context: Context, ending: str) -> None:
    entry = _ENTRIES[ending]
    # Python can only import a module whose name is an identifier, so code does not take the arm's name.
    stem = "kinematics" if ending in ("py", "c") else context.session.state.robot.name
    if path := context.ask_save_path(entry.title, f"{stem}.{ending}", entry.file_type):
        _export(context, path, f".{ending}")


def _export(context: Context, path: Path, ending: str) -> None:
    state = context.session.state
    job: Job | None = None

    def steps() -> Iterator[None]:
        from robokin_gui.formats.export.derivation import export_derivation
        from robokin_gui.session.method.export import export_request

        request = replace(export_request(state), is_wanted=lambda: job is None or job.running)
        export_derivation(path, request, ending)
        yield

    context.messages.say(f"Deriving the formulas for {path.name}…")
    job = context.jobs.run(steps(), lambda _: context.messages.say(f"Saved {path.name}."))
