"""Shows how a table was read, and lets the user correct that before the arm is opened."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.columns import ROLES, roles_in_order
from robokin_gui.formats.tables.headings import DH_ROLES
from robokin_gui.formats.tables.notation import ANGLE_UNITS, UNIT_NAMES
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.formats.tables.sheet import Sheet
from robokin_gui.kinematics.robot import Robot
from robokin_gui.session.robot.fields import Number, limit_grid, parameter_grid
from robokin_gui.session.units import LENGTH_UNITS, Units
from robokin_gui.widgets.controls.basic import column, heading, label, row, scrolling, widget_of
from robokin_gui.widgets.opening.table_preview.cells import SheetCells, chooser

_ORDERS = (
    "theta d a alpha",
    "a alpha d theta",
    "alpha a d theta",
    "alpha a theta d",
    "d theta a alpha",
    "a d alpha theta",
    "d a alpha theta",
    "theta alpha a d",
)
_CONVENTIONS = {"standard": "standard DH", "modified": "modified DH"}


class TablePreview(QDialog):
    """Each correction makes a new `reading` of the sheet. Open is enabled while that gives an arm."""

    def __init__(self, parent: QWidget, sheets: Sequence[Sheet]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Open a DH table: {PurePath(sheets[0].source).name}")
        self._sheets = sheets
        self._sheet = sheets[0]
        self._choices = Choices()
        self.reading = Reading(self._sheet, self._choices)
        self.values: dict[str, QLineEdit] = {}

        titles = {str(i): f"Table from {sheet.header[0].row_name}" for i, sheet in enumerate(sheets)}
        self.tables = chooser("Table", "The file holds several tables", titles, lambda key: self._start(int(key)))
        orders = {order: ", ".join(ROLES[role] for role in order.split()) for order in _ORDERS}
        self.order = chooser(
            "Column order", "The usual orders; for another, choose above each column", orders, self._set_order
        )
        self.order.setPlaceholderText("Column order…")
        self.convention = self._setting("Convention", _CONVENTIONS, "modified")
        self.lengths = self._setting("Lengths", {unit: UNIT_NAMES[unit] for unit in LENGTH_UNITS}, "length_unit")
        self.angles = self._setting("Angles", {unit: UNIT_NAMES[unit] for unit in ANGLE_UNITS}, "angle_unit")

        self.cells = SheetCells()
        self.cells.role_chosen.connect(self._set_role)
        self.cells.kind_chosen.connect(lambda index, kind: self._choose(kinds={**self._choices.kinds, index: kind}))
        self.cells.text_typed.connect(self._set_text)
        self._form = QFormLayout()
        self._form.setContentsMargins(0, 0, 0, 0)
        self._named = widget_of(column(heading("Named values"), scrolling(widget_of(self._form))))
        self._named.setFixedWidth(11 * self.fontMetrics().height())

        self.arm = QTableWidget()
        self.arm.setAccessibleName("The arm as it will be opened")
        self.arm.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.arm.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.arm.setTabKeyNavigation(False)
        self.arm.verticalHeader().hide()
        self.arm.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.arm.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What was guessed")
        self.problem = label(role="warning", wrap=True)
        buttons = QDialogButtonBox()
        self.open_button = buttons.addButton("Open", QDialogButtonBox.ButtonRole.AcceptRole)
        self.open_button.setDefault(True)
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self._start(0)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        settings = row(self.tables, self.order, None)
        for box in (self.convention, self.lengths, self.angles):
            settings.addSpacing(8)
            settings.addWidget(label(box.accessibleName()))
            settings.addWidget(box)
        result = row(column(heading("Read as"), self.arm), column(heading("Notes"), self.notes))
        result.setStretch(0, 8)
        result.setStretch(1, 5)
        found = row(column(heading("In the file"), self.cells), self._named)
        last = row(self.problem, buttons)
        last.setStretch(0, 1)
        layout = column(settings, found, result, last, margin=12)
        layout.setStretch(1, 4)
        layout.setStretch(2, 3)
        layout.setSpacing(10)
        self.setLayout(layout)
        self.tables.setVisible(len(self._sheets) > 1)
        self.resize(940, 580)

    def _setting(self, name: str, options: dict[str, str], field: str) -> QComboBox:
        def choose(key: str) -> None:
            self._choose(**{field: (key == "modified" if field == "modified" else key) if key else None})

        tip = f"{name}: the first entry is how the file was read; pick another to correct that"
        box = chooser(name, tip, {"": "", **options}, choose)
        box.setMinimumContentsLength(15)
        return box

    def _start(self, index: int) -> None:
        self._sheet = self._sheets[index]
        self._choices = Choices()
        for box in (self.convention, self.lengths, self.angles):
            box.setCurrentIndex(0)
        self.cells.show_sheet(self._sheet)
        self._show_names({}, set())
        self._choose()
        self.order.setCurrentIndex(-1)
        self.order.setVisible(not set(DH_ROLES[:3]) & set(self.reading.roles))

    def _choose(self, **changes: Any) -> None:
        self._choices = replace(self._choices, **changes)
        reading = self.reading = Reading(self._sheet, self._choices)
        self.cells.show_reading(reading)
        self._show_names(reading.named_values, reading.named_angles)
        self._show_automatic(
            Reading(self._sheet, replace(self._choices, modified=None, length_unit=None, angle_unit=None))
        )
        outcome = reading.outcome
        self.open_button.setEnabled(isinstance(outcome, Robot))
        self.notes.setPlainText("\n".join(f"• {note}" for note in reading.notes))
        if isinstance(outcome, FileError):
            text = f"{outcome.place}: {outcome.cause}." if outcome.place else f"{outcome.cause}."
            self.problem.setText(text[0].upper() + text[1:])
            self.arm.setRowCount(0)
        else:
            self.problem.clear()
            self._show_arm(outcome)

    def _show_automatic(self, reading: Reading) -> None:
        """Each setting's first entry says what it is when left to the reader."""

        def units(*roles: str) -> str:
            return ", ".join(dict.fromkeys(reading.units[role] for role in roles if role in reading.units))

        convention = "" if reading.modified is None else "modified" if reading.modified else "standard"
        found = {self.convention: convention, self.lengths: units("a", "d"), self.angles: units("alpha", "theta")}
        for box, text in found.items():
            box.setItemText(0, f"as read: {text}" if text else "as read")

    def _show_names(self, names: dict[str, str], angles: set[str]) -> None:
        if list(names) != list(self.values):
            while self._form.rowCount():
                self._form.removeRow(0)
            self.values = {}
            for name, text in names.items():
                field = self.values[name] = QLineEdit(text)
                field.setAccessibleName(name)
                field.setToolTip("A number, with a unit or else in that of its column")
                field.textEdited.connect(partial(self._set_value, name))
                self._form.addRow(label(name[:12]), field)
        for name, field in self.values.items():
            field.setPlaceholderText("e.g. 90 deg" if name in angles else "e.g. 300 mm")
        self._named.setVisible(bool(names))

    def _show_arm(self, robot: Robot) -> None:
        """In millimetres and degrees, whatever the file has, so that a wrong unit stands out."""
        table = parameter_grid(robot, Units())
        limits = limit_grid(robot, Units())
        limited = np.isfinite(robot.limits).any()
        headings = table.headings + limits.headings[1:3] * bool(limited)
        self.arm.setRowCount(0)
        self.arm.setRowCount(len(table.rows))
        self.arm.setColumnCount(len(headings))
        self.arm.setHorizontalHeaderLabels(headings)
        for index, (fields, joint) in enumerate(zip(table.rows, table.joints, strict=True)):
            extra = limits.rows[joint][1:3] if limited and joint is not None else []
            for place, field in enumerate(fields + extra):
                item = QTableWidgetItem(next(field.spellings()) if isinstance(field, Number) else field.text)
                item.setTextAlignment(self.arm.horizontalHeader().defaultAlignment())
                self.arm.setItem(index, place, item)

    def _set_order(self, order: str) -> None:
        self._choose(roles=roles_in_order(self._sheet, order.split()))

    def _set_role(self, index: int, role: str) -> None:
        """A column that had this role gets the other's, so that two are swapped in one step."""
        old = self.reading.roles[index]
        roles = [old if other == role != old and role else other for other in self.reading.roles]
        roles[index] = role
        self._choose(roles=tuple(roles))

    def _set_text(self, index: int, place: int, text: str) -> None:
        self._sheet = self._sheet.with_text(index, place, text)
        self._choose()

    def _set_value(self, name: str, text: str) -> None:
        self._choose(values={**self._choices.values, name: text})
