"""The preview of a DH table that is being opened."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from robokin_gui.formats.tables.sheet import Sheet
from robokin_gui.kinematics.robot import Robot
from robokin_gui.widgets.opening.table_preview.dialog import TablePreview


def ask_table(parent: QWidget, sheets: Sequence[Sheet]) -> Robot | None:
    """The arm, once the user has confirmed or corrected how its table is read; None if cancelled."""
    dialog = TablePreview(parent, sheets)
    robot = dialog.reading.result() if dialog.exec() else None
    dialog.deleteLater()
    return robot
