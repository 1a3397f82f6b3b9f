"""The written part of a tab: a summary that stays in sight, above a page that scrolls."""

from collections.abc import Callable
from functools import lru_cache

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.scene.theme import Theme
from robokin_gui.session.pace import Pace
from robokin_gui.widgets.controls.basic import column, scrolling
from robokin_gui.widgets.method.page import Page, Writer
from robokin_gui.widgets.method.painter import Style
from robokin_gui.widgets.method.reading_place import ReadingPlace

_style = lru_cache(maxsize=1)(Style)  # a page repaints all of itself when its style is a new object


@guarded
class Sheets(QWidget):
    outdated = Signal()  # their size or their type has changed, so they must be written again
    hovered = Signal(object)  # the `Spot.slot` under the pointer, or None

    def __init__(self, summary_name: str, page_name: str) -> None:
        super().__init__()
        self.summary = Page(summary_name)
        self.page = Page(page_name)
        self.scroller = scrolling(self.page)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that the width is steady
        self.setLayout(column(self.summary, self.scroller))
        self._place = ReadingPlace(self.scroller)
        self._pace = Pace()
        for page in self.summary, self.page:
            page.hovered.connect(self.hovered)

    @property
    def is_fresh(self) -> bool:
        """Whether they were written so recently that a frame of a drag may leave them as they are."""
        return self._pace.is_fresh

    def writers(self, theme: Theme, is_typeset: Callable[[str], bool] = lambda _: True) -> tuple[Writer, Writer]:
        """Empty ones for the summary and the page."""
        self._pace.begin()
        style = _style(theme, self.fontInfo().pixelSize(), self.devicePixelRatioF())
        page_width = self.width() - self.scroller.verticalScrollBar().sizeHint().width()
        return Writer(style, self.width(), is_typeset), Writer(style, page_width, is_typeset)

    def show_writing(self, summary: Writer, page: Writer, subject: object) -> None:
        """A new `subject` is read from the top."""
        self.summary.show_writing(summary)
        self.page.show_writing(page)
        self._place.update(subject, page.focus, page.em)
        self._pace.end()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.outdated.emit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self.outdated.emit()
