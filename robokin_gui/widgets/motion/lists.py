"""A short list of coloured lines of text."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy

from robokin_gui.scene.guard import guarded


@guarded
class LineList(QListWidget):
    """`chosen` is called with the row that the user clicks or presses Return on."""

    def __init__(self, name: str, tip: str, rows: int, chosen: Callable[[int], object], wrap: bool = False) -> None:
        super().__init__()
        self._rows = rows
        self._chosen = chosen
        self._lines: list[tuple[str, str]] = []
        self.setAccessibleName(name)
        self.setToolTip(tip)
        self.setWordWrap(wrap)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.itemClicked.connect(lambda item: chosen(self.row(item)))

    def show_lines(self, lines: Sequence[tuple[str, str]]) -> None:
        """Each line is its text and its colour."""
        while self.count() > len(lines):
            self.takeItem(self.count() - 1)
        for index, (text, colour) in enumerate(lines):
            if index == self.count():
                self.addItem(QListWidgetItem())
            if self._lines[index : index + 1] != [(text, colour)]:
                self.item(index).setText(text)
                self.item(index).setForeground(QColor(colour))
        self._lines = list(lines)

    def sizeHint(self) -> QSize:
        return QSize(100, self._rows * (self.fontMetrics().height() + 1) + 4)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and self.currentRow() >= 0:
            self._chosen(self.currentRow())
        else:
            super().keyPressEvent(event)
