"""The base of each page of the Jacobian tab."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from robokin_gui.formulas.jacobian import derive_determinant
from robokin_gui.formulas.jacobian.records import DeterminantFormula
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.jacobian.work import JacobianWork, adjust
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.drop_down import DropDown
from robokin_gui.widgets.method.derivations import Derivations, Derived
from robokin_gui.widgets.method.page import Writer

Formulas = TypeVar("Formulas")

_FRAMES = {"base": "In the base frame", "tool": "In the tool frame"}


@cache
def _determinant_deriver(position_only: bool, locked_joint: int | None) -> Callable[[Robot], DeterminantFormula]:
    """The same function each time, since results are remembered by it."""
    return partial(derive_determinant, position_only=position_only, locked_joint=locked_joint)


class JacobianView(QWidget):
    """Holds one page's controls, if it has any, and writes the page."""

    outdated = Signal()  # the page must be written again, though the snapshot is the same
    follows_every_frame = False  # of a drag. Otherwise it is written only as often as numbers can be read.
    has_keyboard_spots = False  # Tab reaches its spots. The other pages' spots only repeat controls elsewhere.

    def __init__(self, context: Context) -> None:
        super().__init__()
        self.context = context

    def write(self, summary: Writer, page: Writer, work: JacobianWork) -> None:
        """Bring the controls up to date, and fill the summary, which stays in sight, and the page, which scrolls."""
        raise NotImplementedError

    def point_at(self, slot: int | None) -> None:
        """The pointer is on a spot with this `slot`, which is a joint unless a page says otherwise."""
        self.context.session.show(hovered_joint=slot, hovered_slot=None)

    def change(self, **settings: Any) -> None:
        adjust(self.context.session, **settings)

    def frame_chooser(self) -> DropDown:
        return DropDown("The frame that the rows are given in", _FRAMES, lambda frame: self.change(frame=frame))

    def derived(self, derive: Callable[[Robot], Formulas], work: JacobianWork) -> Derived[Formulas]:
        """The arm's formulas, if they are ready. If not, the page is written again when they are."""
        return self.context.service(Derivations).get(derive, work.snapshot.robot, self.outdated.emit)

    def determinant(self, work: JacobianWork) -> Derived[DeterminantFormula]:
        return self.derived(_determinant_deriver(work.block.task_rows == 3, work.locked_joint), work)
