"""A table whose values are typed in place, or dragged sideways."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent, QMouseEvent, QPainter, QPalette
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QMenu,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.guard import guarded
from robokin_gui.session.robot.fields import Field, Grid, Number, Words, install
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.robot.fitted_grid import FittedGrid, Index

_FINE = 0.1  # of a step, with Shift held


@dataclass
class _Drag:
    field: Number
    opening: object  # the drag has no effect once another arm is opened
    x: float
    steps: float = 0.0
    begun: bool = False


@guarded
class FieldGrid(FittedGrid):
    chosen = Signal(int, object)  # a row, and the `Option` picked in it
    committed = Signal()  # an edit was applied

    def __init__(self, context: Context, name: str) -> None:
        super().__init__(context, name)
        self._drag: _Drag | None = None
        self._committing = False
        self.setItemDelegate(_Editing(self))
        self.setEditTriggers(self.EditTrigger.AnyKeyPressed | self.EditTrigger.EditKeyPressed)
        self.setMouseTracking(True)

    def show_grid(self, grid: Grid) -> None:
        for editor in self.viewport().findChildren(QLineEdit):
            if editor.isVisible() and not self._committing:  # it was opened on another arm
                editor.setModified(False)
                self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)
        super().show_grid(grid)

    def commit(self, field: Field, text: str) -> None:
        if isinstance(field, Number):
            self._apply(field, lambda: field.change(field.parse(text)))
        elif field.change:
            self._apply(field, partial(field.change, text))

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent) and self._is_typing(event):
            event.accept()  # digits and letters are the window's shortcuts too
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        field = self.field(self.currentIndex())
        steps = {Qt.Key.Key_Right.value: 1, Qt.Key.Key_Left.value: -1}.get(key)
        if self.state() == self.State.EditingState:
            event.ignore()
        elif key == Qt.Key.Key_Escape and self._drag:
            self._stream(self._drag, self._drag.field.value)
            self._end_drag()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._open(self.currentIndex())
        elif isinstance(field, Number) and steps and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._apply(field, partial(field.change, field.stepped(steps)))
        elif isinstance(field, Number) and key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.commit(field, "")
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._end_drag()
        super().mousePressEvent(event)
        field = self.field(self.indexAt(event.position().toPoint()))
        if isinstance(field, Number) and event.button() == Qt.MouseButton.LeftButton:
            self._drag = _Drag(field, self.context.session.state.opening, event.position().x())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        x = event.position().x()
        if drag is None:
            index = self.indexAt(event.position().toPoint())
            draggable = isinstance(self.field(index), Number)
            self.viewport().setCursor(Qt.CursorShape.SizeHorCursor if draggable else Qt.CursorShape.ArrowCursor)
            self.context.session.show(hovered_joint=self.grid.joints[index.row()] if index.isValid() else None)
        elif drag.begun or abs(x - drag.x) >= QApplication.startDragDistance() / 2:
            if not drag.begun:
                self.context.session.begin_drag()
            fine = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            drag.steps += (x - drag.x) * (_FINE if fine else 1)
            drag.x = x
            drag.begun = True
            self._stream(drag, drag.field.stepped(drag.steps if fine else round(drag.steps)))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        dragged = self._drag is not None and self._drag.begun
        pressed = self._drag is not None
        index = self.indexAt(event.position().toPoint())
        self._end_drag()
        field = self.field(index)
        clicked = pressed if isinstance(field, Number) else bool(field.options)
        if clicked and not dragged and index == self.currentIndex():
            self._open(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.indexAt(event.position().toPoint())
        if isinstance(field := self.field(index), Words) and field.change:
            self._open(index)
        else:
            self.mousePressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.context.session.show(hovered_joint=None)

    def hideEvent(self, event: QHideEvent) -> None:
        self._end_drag()

    def _is_typing(self, event: QKeyEvent) -> bool:
        field = self.field(self.currentIndex())
        text = event.text()
        if not text or event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier):
            return False
        return not text.isalpha() if isinstance(field, Number) else field.change is not None

    def _open(self, index: Index) -> None:
        field = self.field(index)
        if isinstance(field, Number) or field.change:
            self.edit(index)
        elif field.options:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for option in field.options:
                action = menu.addAction(option.text, partial(self.chosen.emit, index.row(), option))
                action.setCheckable(True)
                action.setChecked(option.is_current)
            menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def _apply(self, field: Field, edited: Callable[[], Robot]) -> None:
        self.context.apply(lambda state: install(edited())(state), f"Change {field.name}")
        self._committing = True
        self.committed.emit()
        self._committing = False

    def _stream(self, drag: _Drag, value: float) -> None:
        self.context.session.stream(
            lambda state: install(drag.field.change(value))(state) if state.opening is drag.opening else state,
            f"Change {drag.field.name}",
        )

    def _end_drag(self) -> None:
        drag = self._drag
        self._drag = None
        if drag and drag.begun:
            self.context.attempt(self.context.session.end_drag)


@guarded
class _Editing(QStyledItemDelegate):
    """Edits the exact value, and changes nothing unless something was typed."""

    def __init__(self, grid: FieldGrid) -> None:
        super().__init__(grid)
        self._grid = grid

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        option = QStyleOptionViewItem(option)  # a selected row keeps its colours, which have a meaning
        option.palette.setBrush(QPalette.ColorRole.HighlightedText, index.data(Qt.ItemDataRole.ForegroundRole))
        super().paint(painter, option, index)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        field = self._grid.field(index)
        editor = QLineEdit(field.text() if isinstance(field, Number) else field.text, parent, frame=False)
        editor.setAccessibleName(field.name)
        editor.setMaxLength(200)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor was filled when it was made."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            self._grid.commit(self._grid.field(index), editor.text())
