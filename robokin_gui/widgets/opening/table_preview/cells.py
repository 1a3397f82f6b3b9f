"""A sheet's cells, with a choice of role above each column and of joint type beside each row."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import get_args

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from robokin_gui.formats.tables.columns import ROLES
from robokin_gui.formats.tables.joints import Kind
from robokin_gui.formats.tables.reading import Reading
from robokin_gui.formats.tables.sheet import CellError, Sheet
from robokin_gui.kinematics.chain import MAX_JOINTS
from robokin_gui.widgets.controls.basic import plain_tip

_MARK = QColor(255, 180, 0, 110)  # translucent, so that it suits both themes
_WIDEST = 170
_KINDS = {kind: kind for kind in get_args(Kind)}


def chooser(name: str, tip: str, options: Mapping[str, str], chosen: Callable[[str], None]) -> QComboBox:
    """A list of the values of `options`, which reports the key that the user picks."""
    box = QComboBox(maxVisibleItems=16)
    box.setAccessibleName(name)
    box.setToolTip(tip)
    for key, text in options.items():
        box.addItem(text, key)
    box.activated.connect(lambda: chosen(box.currentData()))
    return box


def _row_names(sheet: Sheet) -> list[str]:
    """Where each row stands in the file. Rows of code that share a line are counted instead."""
    if len({cell.row for cell in sheet.header}) > 1:  # the file has a column for each joint
        return [f"column {row[0].column}" for row in sheet.rows]
    names = [row[0].row_name for row in sheet.rows]
    if sheet.code and len(set(names)) < len(names):
        return [f"entry {number}" for number in range(1, len(names) + 1)]
    return names


class SheetCells(QTableWidget):
    """Editable cells. The first row holds the choices of role, and the first column those of joint type."""

    role_chosen = Signal(int, str)
    kind_chosen = Signal(int, str)
    text_typed = Signal(int, int, str)

    def __init__(self) -> None:
        super().__init__()
        self.roles: list[QComboBox] = []
        self.kinds: list[QComboBox] = []
        self.setAccessibleName("The table's cells")
        self.setToolTip("Double-click a cell to correct it. The file is not changed.")
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.itemChanged.connect(lambda item: self.text_typed.emit(item.row() - 1, item.column() - 1, item.text()))

    def show_sheet(self, sheet: Sheet) -> None:
        rows = sheet.rows[: MAX_JOINTS + 3]
        places = _row_names(sheet)[: len(rows)]
        with QSignalBlocker(self):
            self.setRowCount(0)
            self.setRowCount(len(rows) + 1)
            self.setColumnCount(len(sheet.header) + 1)
            self.setHorizontalHeaderLabels(["", *(cell.text[:40] or str(cell.column) for cell in sheet.header)])
            self.setVerticalHeaderLabels(["holds", *places])
            corner = QTableWidgetItem()
            corner.setFlags(Qt.ItemFlag.NoItemFlags)
            self.setItem(0, 0, corner)
            self.roles = []
            self.kinds = []
            for column in range(len(sheet.header)):
                choose = partial(self.role_chosen.emit, column)
                self.roles.append(chooser(f"Column {column + 1}", "What this column holds", ROLES, choose))
                self.setCellWidget(0, column + 1, self.roles[-1])
            for row, place in enumerate(places):
                choose = partial(self.kind_chosen.emit, row)
                self.kinds.append(chooser(f"Joint type of {place}", "The type of this row's joint", _KINDS, choose))
                self.setCellWidget(row + 1, 0, self.kinds[-1])
                for column in range(len(sheet.header)):
                    self.setItem(row + 1, column + 1, QTableWidgetItem(sheet.cell(row, column).text))
        self.resizeColumnsToContents()
        for column in range(self.columnCount()):
            self.setColumnWidth(column, min(self.columnWidth(column), _WIDEST))

    def show_reading(self, reading: Reading) -> None:
        for box, role in zip(self.roles, reading.roles, strict=True):
            box.setCurrentIndex(box.findData(role))
        for row, box in enumerate(self.kinds):
            box.setEnabled(bool(reading.kinds))
            is_known = reading.kinds and row != reading.undecided_row
            box.setCurrentIndex(box.findData(reading.kinds[row]) if is_known else -1)
        problem = reading.outcome if isinstance(reading.outcome, CellError) else None
        with QSignalBlocker(self):
            for row in range(len(self.kinds)):
                for column in range(len(self.roles)):
                    if item := self.item(row + 1, column + 1):
                        blamed = problem is not None and problem.cell == reading.sheet.cell(row, column)
                        item.setBackground(QBrush(_MARK) if blamed else QBrush())
                        item.setToolTip(plain_tip(problem.cause) if problem and blamed else "")
                        if blamed:
                            self.scrollToItem(item)
        self.viewport().update()
