"""The keyboard's way to the painted parts of a page that answer a click."""

from collections.abc import Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QAbstractButton, QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.widgets.method.page import Page, Spot


@guarded
class SpotButton(QAbstractButton):
    """Lies over a spot, and is seen only as a ring while it has the focus. The pointer passes through it."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.clicked.connect(lambda: page.spots[self.accessibleName()].click())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            with QPainter(self) as painter:
                painter.setPen(QPen(self.palette().windowText(), 2))
                painter.drawRect(QRectF(self.rect()).adjusted(1, 1, -1, -1))


class SpotButtons:
    """One page's buttons. Tab reaches them straight after the widget `after`."""

    def __init__(self, page: Page, after: QWidget) -> None:
        self._page = page
        self._after = after
        self._buttons: list[SpotButton] = []

    def cover(self, spots: Sequence[Spot]) -> None:
        """Buttons are reused in order, so the focus stays where it is when the page is written again."""
        while len(self._buttons) < len(spots):
            button = SpotButton(self._page)
            QWidget.setTabOrder(self._buttons[-1] if self._buttons else self._after, button)
            self._buttons.append(button)
        for button, spot in zip(self._buttons, spots, strict=False):
            button.setAccessibleName(spot.name)
            button.setGeometry(spot.box.toRect())
            button.show()
        for button in self._buttons[len(spots) :]:
            button.hide()
