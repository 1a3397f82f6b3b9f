"""Small tables of numbers: one that shows what is given, and one in which an answer is typed."""

from collections.abc import Collection

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QSizePolicy, QWidget

from robokin_gui.formats.exercise.cells import Cells
from robokin_gui.formats.tables.notation import LONGEST_CELL
from robokin_gui.scene.guard import guarded
from robokin_gui.session.exercise.statement import Listing
from robokin_gui.widgets.controls.basic import column, heading, label, set_role, widget_of

_ROW_STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def listing_view(listing: Listing) -> QWidget:
    grid = QGridLayout()
    grid.setHorizontalSpacing(14)
    grid.setVerticalSpacing(0)
    for index, text in enumerate(listing.columns, 1):
        grid.addWidget(label(text, "muted"), 0, index, _RIGHT)
    for row, (name, texts) in enumerate(zip(listing.rows, listing.cells, strict=True), 1):
        grid.addWidget(label(name, "muted"), row, 0)
        for index, text in enumerate(texts, 1):
            cell = label(text)
            cell.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            cell.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            grid.addWidget(cell, row, index, _RIGHT)
    grid.setColumnStretch(len(listing.columns) + 1, 1)
    layout = column(heading(listing.title), grid)
    layout.setSpacing(2)
    return widget_of(layout)


@guarded
class _Field(QLineEdit):
    pasted = Signal()
    stepped = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setMaxLength(LONGEST_CELL)
        self.setAlignment(_RIGHT)
        self.setMinimumWidth(3 * self.fontMetrics().height())
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # its Paste would put a table into one cell

    def event(self, event: QEvent) -> bool:
        """Present mode would take Up and Down for a change of step."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and event.key() in _ROW_STEPS:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit()
        elif event.key() in _ROW_STEPS:
            self.stepped.emit(_ROW_STEPS[Qt.Key(event.key())])
        else:
            super().keyPressEvent(event)


class AnswerGrid(QWidget):
    edited = Signal()
    submitted = Signal()
    pasted = Signal(int, int)  # into this row and column

    def __init__(self) -> None:
        super().__init__()
        self.fields: list[list[_Field]] = []
        self._column_names: list[QLabel] = []
        self._row_names: list[QLabel] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)

    @property
    def cells(self) -> Cells:
        return tuple(tuple(field.text() for field in row) for row in self.fields)

    def show_listing(self, listing: Listing, blamed: Collection[tuple[int, int]]) -> None:
        """Fields are kept where they can be, so that the one being typed in keeps its cursor."""
        if len(listing.columns) != len(self._column_names):
            self._set_row_count(0)
            self._set_column_count(len(listing.columns))
        self._set_row_count(len(listing.cells))
        for name, text in zip((*self._column_names, *self._row_names), (*listing.columns, *listing.rows), strict=True):
            name.setText(text)
        for row, texts in enumerate(listing.cells):
            for index, (field, text) in enumerate(zip(self.fields[row], texts, strict=True)):
                if field.text() != text:
                    field.setText(text)
                field.setAccessibleName(f"Row {listing.rows[row]}, {listing.columns[index]}")
                set_role(field, "blamed" if (row, index) in blamed else "cell")

    def _set_column_count(self, count: int) -> None:
        for index, name in enumerate(self._column_names, 1):
            self._grid.setColumnStretch(index, 0)
            self._remove(name)
        self._column_names = [label(role="muted") for _ in range(count)]
        for index, name in enumerate(self._column_names, 1):
            name.setContentsMargins(6, 0, 0, 0)
            self._grid.addWidget(name, 0, index, _RIGHT)
            self._grid.setColumnStretch(index, 1)

    def _set_row_count(self, count: int) -> None:
        while len(self.fields) > count:
            for widget in (self._row_names.pop(), *self.fields.pop()):
                self._remove(widget)
        while len(self.fields) < count:
            row = len(self.fields)
            self._row_names.append(label(role="muted"))
            self._grid.addWidget(self._row_names[-1], row + 1, 0)
            self.fields.append([self._new_field(row, index) for index in range(len(self._column_names))])
        before: QWidget = self
        for fields in self.fields:
            for field in fields:
                self.setTabOrder(before, field)
                before = field

    def _new_field(self, row: int, index: int) -> _Field:
        field = _Field()
        field.textEdited.connect(self.edited)
        field.returnPressed.connect(self.submitted)
        field.pasted.connect(lambda: self.pasted.emit(row, index))
        field.stepped.connect(lambda step: self.fields[min(max(row + step, 0), len(self.fields) - 1)][index].setFocus())
        self._grid.addWidget(field, row + 1, index + 1)
        return field

    def _remove(self, widget: QWidget) -> None:
        self._grid.removeWidget(widget)
        widget.hide()
        widget.deleteLater()
