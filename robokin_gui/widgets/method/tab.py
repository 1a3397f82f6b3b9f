"""The Method tab: a choice of method, that method's controls, and its work on the present target."""

import time
from functools import lru_cache

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QComboBox

from robokin_gui.scene.guard import guarded
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import column, scrolling
from robokin_gui.widgets.method.page import Page, Writer
from robokin_gui.widgets.method.painter import Style
from robokin_gui.widgets.method.reading_place import ReadingPlace
from robokin_gui.widgets.method.table import SHOWN_METHODS, refusal
from robokin_gui.widgets.method.typesetter import Typesetter

_MARGIN = 6
_LIVE_INTERVAL = 0.125  # seconds

_style = lru_cache(maxsize=1)(Style)  # a page repaints all of itself when its style is a new object


@guarded
class MethodTab(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("Method")
        self.chooser.setToolTip("The method whose work is shown. Those in grey do not apply to this arm, and say why")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for method, shown in SHOWN_METHODS.items():
            self.chooser.addItem(shown.title, method)
        self.views = {method: shown.view(context) for method, shown in SHOWN_METHODS.items()}
        self.summary = Page("Summary of the method")
        self.page = Page("Work of the method")
        self.scroller = scrolling(self.page)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that the width is steady
        self.setLayout(column(self.chooser, *self.views.values(), self.summary, self.scroller, margin=_MARGIN))
        self._controls_shown_for: object = None
        self._place = ReadingPlace(self.scroller)
        self._typesetter = Typesetter(context.jobs, self._rewrite)
        self._written_at = 0.0

        self.chooser.activated.connect(self._choose)
        for view in self.views.values():
            view.outdated.connect(self._rewrite)
        for page in self.summary, self.page:
            page.hovered.connect(lambda slot: context.session.show(hovered_slot=slot))

    def refresh(self, snapshot: Snapshot) -> None:
        if not (snapshot.moving and self._can_wait(snapshot)):
            self._write(snapshot)

    def _can_wait(self, snapshot: Snapshot) -> bool:
        """During a drag, heavy work waits for it to rest, and numbers change no faster than they can be read."""
        is_heavy = SHOWN_METHODS[snapshot.display.method.method].page_waits
        return is_heavy or time.monotonic() < self._written_at + _LIVE_INTERVAL

    def _write(self, snapshot: Snapshot) -> None:
        self._written_at = time.monotonic()
        self._show_controls(snapshot)
        style = _style(self.context.theme, self.fontInfo().pixelSize(), self.devicePixelRatioF())
        width = self.width() - 2 * _MARGIN
        summary = Writer(style, width, self._typesetter.has)
        page = Writer(style, width - self.scroller.verticalScrollBar().sizeHint().width(), self._typesetter.has)
        method = snapshot.display.method.method
        if reason := refusal(method, snapshot.robot):
            page.text(f"This method does not apply here: {reason}.", style.theme.warning)
            page.note("The forward methods and the numerical one apply to any arm.")
        else:
            self.views[method].write(summary, page, snapshot, SHOWN_METHODS[method].work(snapshot))
        self.summary.show_writing(summary)
        self.page.show_writing(page)
        self._typesetter.start()
        state = snapshot.state
        self._place.update((method, state.opening, state.robot.name, state.lesson.index), page.focus, style.em)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._rewrite()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._rewrite()

    def _rewrite(self) -> None:
        if self.isVisible():
            self.refresh(self.context.session.snapshot)

    def _show_controls(self, snapshot: Snapshot) -> None:
        """Show the chosen method's controls, and grey out the methods that do not apply."""
        chosen = snapshot.display.method.method
        chain = snapshot.robot.chain
        theme = self.context.theme
        if (chosen, chain, theme) == self._controls_shown_for:
            return
        self._controls_shown_for = (chosen, chain, theme)
        if self.chooser.currentData() != chosen:
            self.chooser.setCurrentIndex(self.chooser.findData(chosen))
        for index, (method, view) in enumerate(self.views.items()):
            applies = refusal(method, snapshot.robot) is None
            colour = QColor(theme.text if applies else theme.grid)
            self.chooser.setItemData(index, colour, Qt.ItemDataRole.ForegroundRole)
            view.setVisible(method == chosen and applies and view.layout() is not None)

    def _choose(self, index: int) -> None:
        method = self.chooser.itemData(index)
        self.views[method].on_chosen()
        self.views[method].change(method=method)
