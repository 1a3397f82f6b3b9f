"""Where the Method tab's page is scrolled to."""

from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QScrollArea


class ReadingPlace:
    """Keeps a page's focus in sight, until the reader scrolls elsewhere. A new subject starts from the top."""

    def __init__(self, scroller: QScrollArea) -> None:
        self._scroller = scroller
        self._subject: object = None
        self._focus: object = None
        self._box: QRectF | None = None
        self._is_following = False
        bar = scroller.verticalScrollBar()
        bar.actionTriggered.connect(self._leave_to_reader)
        bar.rangeChanged.connect(self._follow)  # the layout catches up with a page's height later

    def update(self, subject: object, focus: tuple[object, QRectF] | None, type_size: int) -> None:
        """The focus is followed again when its key changes, or the size of type."""
        key, self._box = focus or (None, None)
        if subject != self._subject:
            self._scroller.verticalScrollBar().setValue(0)
        if (subject, key, type_size) != self._focus:
            self._is_following = True
        self._subject = subject
        self._focus = subject, key, type_size
        self._follow()

    def _leave_to_reader(self) -> None:
        self._is_following = False

    def _follow(self) -> None:
        """Scroll as little as shows the whole box. Of one that is too tall, show the beginning."""
        if self._box is None or not self._is_following:
            return
        bar = self._scroller.verticalScrollBar()
        lowest = self._box.bottom() - self._scroller.viewport().height()
        bar.setValue(round(min(self._box.top(), max(bar.value(), lowest))))
