"""Small widgets and layouts that panels share."""

import html
from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from robokin_gui.scene.guard import guarded


def set_role(widget: QWidget, role: str) -> None:
    """Colour a widget's text by the theme: "heading", "muted", "accent", "warning", "violation", or "" for plain."""
    if (widget.property("role") or "") != role:
        widget.setProperty("role", role)
        widget.style().polish(widget)
        widget.update()


def plain_tip(text: str) -> str:
    """A tooltip that shows `text` as it is; Qt would otherwise take anything like HTML for HTML."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def heading(text: str) -> QLabel:
    return label(text.upper(), "heading")


def button(text: str, tip: str, clicked: Callable[[], object]) -> QPushButton:
    widget = QPushButton(text)
    widget.setToolTip(tip)
    widget.clicked.connect(lambda: clicked())
    return widget


def check_box(text: str, tip: str, clicked: Callable[[bool], object]) -> QCheckBox:
    """`clicked` is called only for the user's clicks, so `setChecked` is safe in a refresh."""
    widget = QCheckBox(text)
    widget.setToolTip(tip)
    widget.clicked.connect(lambda checked: clicked(checked))
    return widget


def row(*items: QWidget | QLayout | None) -> QHBoxLayout:
    """Items side by side; None is a stretch."""
    layout = QHBoxLayout()
    _fill(layout, items, 0)
    return layout


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, items, margin)
    return layout


def _fill(layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(5)
    for item in items:
        if item is None:
            layout.addStretch()
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def widget_of(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(widget)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


@guarded
class ElidedLabel(QWidget):
    """One line of plain text that never asks for a new layout, so it is cheap to change in every frame."""

    def __init__(self, text: str = "", role: str = "") -> None:
        super().__init__()
        self._text = ""
        self._alignment = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.setProperty("role", role)
        self.setText(text)

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        if text != self._text:
            self._text = text
            self.setToolTip(plain_tip(text))
            self.setAccessibleName(text)
            self.update()

    def setAlignment(self, alignment: Qt.AlignmentFlag) -> None:
        self._alignment = alignment

    def sizeHint(self) -> QSize:
        return QSize(20, self.fontMetrics().height() + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        shown = self.fontMetrics().elidedText(self._text, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), self._alignment | Qt.TextFlag.TextSingleLine, shown)
