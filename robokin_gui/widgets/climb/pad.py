"""The on-screen master device: a pad for x and y and a rail for z, which the keyboard moves as well."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.guard import guarded
from robokin_gui.session.climb.master_device import MasterDevice
from robokin_gui.widgets.context import Context

Key = Qt.Key

KEY_STEP = 0.025  # of the handle's travel; Shift makes it a fifth of that
KEYS_TIP = (
    "Drag the knobs, or use the keys: arrows for x and y, Page Up and Page Down for z, I and K for pitch, J and L for "
    "roll. Shift is fine. Hold Space, or drag with the right button, to open the clutch. C centres the master."
)

# The coordinate of the handle that each key moves, and in which direction
_MOVES = {
    Key.Key_Right: (0, 1),
    Key.Key_Left: (0, -1),
    Key.Key_Up: (1, 1),
    Key.Key_Down: (1, -1),
    Key.Key_PageUp: (2, 1),
    Key.Key_PageDown: (2, -1),
    Key.Key_K: (3, 1),
    Key.Key_I: (3, -1),
    Key.Key_L: (4, 1),
    Key.Key_J: (4, -1),
}
_KNOB = 8  # its radius, in pixels


class _Drag(NamedTuple):
    button: Qt.MouseButton
    start: QPointF
    handle: Array  # as it was at the start
    on_rail: bool


@guarded
class MasterPad(QWidget):
    moved = Signal(object)  # the handle (5,)
    clutch_pressed = Signal(bool)
    centred = Signal()

    def __init__(self, context: Context, device: MasterDevice) -> None:
        super().__init__()
        self._context = context
        self._device = device
        self._drag: _Drag | None = None
        self._keys_down: set[int] = set()
        self.setAccessibleName("Master pad")
        self.setToolTip(f"<qt>{KEYS_TIP}</qt>")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def sizeHint(self) -> QSize:
        side = 9 * self.fontMetrics().height()
        return QSize(side + 4 * _KNOB, side)

    @property
    def half_travel(self) -> float:
        """The pixels from the middle to the end of a knob's travel."""
        return self.height() / 2 - _KNOB - 3

    def areas(self) -> tuple[QRectF, QRectF]:
        """The pad and the rail."""
        side = self.height() - 2
        return QRectF(1, 1, side, side), QRectF(side + _KNOB, 1, 3 * _KNOB - 1, side)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._context.theme
        x, y, z = self._device.handle[:3] * self.half_travel
        pad, rail = self.areas()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for area, offset in ((pad, QPointF(x, -y)), (rail, QPointF(0, -z))):
                middle = area.center()
                painter.setPen(QPen(QColor(theme.accent if self.hasFocus() else theme.border), 1))
                painter.setBrush(QColor(theme.field))
                painter.drawRoundedRect(area, 6, 6)
                painter.setPen(QPen(QColor(theme.border), 1))
                painter.drawLine(QPointF(area.left() + 4, middle.y()), QPointF(area.right() - 4, middle.y()))
                painter.drawLine(QPointF(middle.x(), area.top() + 4), QPointF(middle.x(), area.bottom() - 4))
                colour = QColor(theme.accent if self._device.engaged else theme.muted)
                painter.setPen(QPen(colour, 2))
                painter.drawLine(middle, middle + offset)
                painter.setBrush(colour if self._device.engaged else QColor(theme.field))
                painter.drawEllipse(middle + offset, _KNOB - 1, _KNOB - 1)
            painter.setPen(QColor(theme.muted))
            line = self.fontMetrics().height()
            painter.drawText(QPointF(pad.right() - 0.8 * line, pad.center().y() - 4), "x")
            painter.drawText(QPointF(pad.center().x() + 4, pad.top() + 0.9 * line), "y")
            painter.drawText(QPointF(rail.center().x() + 3, rail.top() + 0.9 * line), "z")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            on_rail = event.position().x() > self.areas()[0].right()
            self._drag = _Drag(event.button(), event.position(), self._device.handle.copy(), on_rail)
            self._context.session.begin_drag()
            if event.button() == Qt.MouseButton.RightButton:
                self.clutch_pressed.emit(True)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if drag := self._drag:
            shift = (event.position() - drag.start) / self.half_travel
            handle = self._device.handle.copy()
            if drag.on_rail:
                handle[2] = drag.handle[2] - shift.y()
            else:
                handle[0] = drag.handle[0] + shift.x()
                handle[1] = drag.handle[1] - shift.y()
            self.moved.emit(handle.clip(-1, 1))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag and self._drag.button == event.button():
            self._drag = None
            self._let_go(clutch=event.button() == Qt.MouseButton.RightButton)

    def event(self, event: QEvent) -> bool:
        # While the pad has the focus, its keys come before the window's shortcuts.
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and _is_pad_key(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not _is_pad_key(event):
            event.ignore()
            return
        if not self._keys_down and not self._drag:
            self._context.session.begin_drag()
        self._keys_down.add(event.key())
        if event.key() == Key.Key_Space:
            self.clutch_pressed.emit(True)
        elif event.key() == Key.Key_C:
            self.centred.emit()
        else:
            # Only the last key repeats, so the others that are held move along with it.
            step = KEY_STEP / (5 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
            moving = self._keys_down if event.isAutoRepeat() else {event.key()}
            change = np.zeros(5)
            for coordinate, sign in (move for key, move in _MOVES.items() if key in moving):
                change[coordinate] += sign * step
            self.moved.emit((self._device.handle + change).clip(-1, 1))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() in self._keys_down and not event.isAutoRepeat():
            self._keys_down.remove(event.key())
            self._let_go(clutch=event.key() == Key.Key_Space)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self._drag or self._keys_down:
            self._drag = None
            self._keys_down.clear()
            self._let_go(clutch=True)
        super().focusOutEvent(event)

    def _let_go(self, clutch: bool) -> None:
        if clutch:
            self.clutch_pressed.emit(False)
        if not self._drag and not self._keys_down:
            self._context.attempt(self._context.session.end_drag)


def _is_pad_key(event: QKeyEvent) -> bool:
    chord = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return not chord and event.key() in (*_MOVES, Key.Key_Space, Key.Key_C)
