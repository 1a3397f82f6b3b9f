"""A slider of real numbers that shows a band of allowed values, and how far its handle is past it."""

import math

from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QWidget

from robokin_gui.kinematics.chain import LIMIT_SLACK
from robokin_gui.scene.guard import guarded
from robokin_gui.widgets.context import Context

_RADIUS = 7
_KEY_STEPS = {
    Qt.Key.Key_Left: -1,
    Qt.Key.Key_Down: -1,
    Qt.Key.Key_PageDown: -10,
    Qt.Key.Key_Right: 1,
    Qt.Key.Key_Up: 1,
    Qt.Key.Key_PageUp: 10,
}


@guarded
class BandSlider(QWidget):
    """One drag is one undo step. Only the user's moves are signalled."""

    moved = Signal(float)

    def __init__(self, context: Context, name: str, step: float = 0.01) -> None:
        super().__init__()
        self.step = step
        self.value = 0.0
        self._context = context
        self._ends = (0.0, 1.0)
        self._band = (-math.inf, math.inf)
        self._drag_offset: float | None = None  # while dragging: pixels from the handle's middle to the pointer
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_value(self, value: float, ends: tuple[float, float], band: tuple[float, float] | None = None) -> None:
        """The `ends` of the track widen to include the value. During a drag they stay as they are."""
        ends = (min(ends[0], value), max(ends[1], value)) if self._drag_offset is None else self._ends
        shown = (float(value), ends, band or (-math.inf, math.inf))
        if shown != (self.value, self._ends, self._band):
            self.value, self._ends, self._band = shown
            self.update()

    def x_of(self, value: float) -> float:
        low, high = self._ends
        return _RADIUS + 1 + (self.width() - 2 * _RADIUS - 2) * min(max((value - low) / (high - low or 1), 0), 1)

    def sizeHint(self) -> QSize:
        return QSize(60, max(2 * _RADIUS + 6, self.fontMetrics().height() + 4))

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._context.theme
        y = self.height() / 2
        allowed = min(max(self.value, self._band[0]), self._band[1])
        broken = abs(self.value - allowed) > LIMIT_SLACK
        band_colour = theme.accent if self.isEnabled() else theme.muted
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            bars = [(self._ends, theme.border, 2), (self._band, band_colour, 5)]
            if broken:
                bars.append(((allowed, self.value), theme.violation, 5))
            for (start, stop), colour, width in bars:
                painter.setPen(QPen(QColor(colour), width, c=Qt.PenCapStyle.FlatCap))
                painter.drawLine(QPointF(self.x_of(start), y), QPointF(self.x_of(stop), y))
            painter.setPen(QPen(QColor(theme.accent if self.hasFocus() else theme.window), 2))
            painter.setBrush(QColor(theme.violation if broken else theme.text))
            painter.drawEllipse(QPointF(self.x_of(self.value), y), _RADIUS, _RADIUS)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            offset = event.position().x() - self.x_of(self.value)
            self._drag_offset = offset if abs(offset) <= _RADIUS else 0.0
            self._context.session.begin_drag()
            if abs(offset) > _RADIUS:
                self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag_offset is not None:
            low, high = self._ends
            share = (event.position().x() - self._drag_offset - self.x_of(low)) / max(
                self.x_of(high) - self.x_of(low), 1
            )
            value = low + (high - low) * min(max(share, 0), 1)
            self.moved.emit(round(value / self.step) * self.step)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._let_go()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._let_go()
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        low, high = self._ends
        if event.key() in _KEY_STEPS:
            steps = round(self.value / self.step) + _KEY_STEPS[Qt.Key(event.key())]
            self.moved.emit(min(max(steps * self.step, low), high))
        elif event.key() == Qt.Key.Key_Home:
            self.moved.emit(max(low, self._band[0]))
        elif event.key() == Qt.Key.Key_End:
            self.moved.emit(min(high, self._band[1]))
        else:
            event.ignore()

    def _let_go(self) -> None:
        if self._drag_offset is not None:
            self._drag_offset = None
            self._context.attempt(self._context.session.end_drag)
