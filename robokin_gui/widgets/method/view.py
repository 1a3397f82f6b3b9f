"""The base of every method's view."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QRectF, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh_derivation import rounding_of
from robokin_gui.kinematics.idealisation import SLIGHT_DEVIATION
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session import commands, sentences
from robokin_gui.session.method.closed_form import needs_orientation
from robokin_gui.session.method.forward import rounding_sentences
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import check_box
from robokin_gui.widgets.method.derivations import Derivations, Derived
from robokin_gui.widgets.method.page import Spot, Writer

Work = TypeVar("Work")
Formulas = TypeVar("Formulas")

_rounding_of = lru_cache(maxsize=2)(rounding_of)


class MethodView(QWidget, Generic[Work]):
    """Holds one method's controls, if it has any, and writes its pages."""

    outdated = Signal()  # the pages must be written again, though the snapshot is the same

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def write(self, summary: Writer, page: Writer, snapshot: Snapshot, work: Work) -> None:
        """Bring the controls up to date, and fill the summary, which stays in sight, and the page, which scrolls."""
        raise NotImplementedError

    def on_chosen(self) -> None:
        """Called when the user picks this method in the chooser."""

    def derived(self, derive: Callable[[Robot], Formulas], snapshot: Snapshot) -> Derived[Formulas]:
        """The arm's formulas, if they are ready. If not, the pages are written again when they are."""
        return self.context.service(Derivations).get(derive, snapshot.robot, self.outdated.emit)

    def change(self, **settings: Any) -> None:
        """Change fields of the `MethodSettings`."""
        session = self.context.session
        session.show(method=replace(session.display.method, **settings))

    def changer(self, **settings: Any) -> Callable[[], None]:
        """`change` as a click handler."""
        return lambda: self.change(**settings)

    def symbols_switch(self) -> QCheckBox:
        return check_box(
            "Symbols", "Show formulas with their numbers, or numbers alone", lambda on: self.change(symbols=on)
        )

    def branch_spot(self, name: str, box: QRectF, row: Row) -> Spot:
        """A spot that highlights a branch when pointed at, and swings the arm over to it when clicked."""

        def choose() -> None:
            self.context.apply(lambda state: commands.choose_branch(state, row.slot), "Choose branch", swing=True)

        return Spot(name, box, choose, row.slot)


def note_idealisation(page: Writer, snapshot: Snapshot, shown: Chain) -> None:
    """Say so if the page shows the ideal of an arm with rounded angles, and the two differ noticeably."""
    if shown is not snapshot.robot.chain and (difference := sentences.idealised(snapshot)):
        page.note(f"The arm is idealised here. {difference}")


def note_rounding(page: Writer, snapshot: Snapshot, rounding: float = SLIGHT_DEVIATION) -> None:
    """Say how the `squared_table` that the page shows differs from the arm as it was described, if it does."""
    if change := _rounding_of(snapshot.robot, rounding):
        page.note(rounding_sentences(change, snapshot.units))


def note_added_orientation(page: Writer, snapshot: Snapshot) -> None:
    """For a method that cannot solve for a position alone."""
    if needs_orientation(snapshot.state):
        page.note("This method needs a full pose, so it keeps the tool's present orientation.")
