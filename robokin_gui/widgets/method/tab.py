"""The Method tab: a choice of method, that method's controls, and its work on the present target."""

from functools import lru_cache
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QComboBox

from robokin_gui.kinematics.method import why_not
from robokin_gui.scene.guard import guarded
from robokin_gui.session.method.work import DescentWork, ForwardWork, borrows_orientation, method_work
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import column, scrolling
from robokin_gui.widgets.method.bisection import BisectionView
from robokin_gui.widgets.method.closed_form import ClosedFormView
from robokin_gui.widgets.method.forward import ForwardView
from robokin_gui.widgets.method.numerical import NumericalView
from robokin_gui.widgets.method.page import Page, Writer
from robokin_gui.widgets.method.painter import Style
from robokin_gui.widgets.method.view import MethodView

_TITLES = {
    "forward": "Forward: the DH table, link by link",
    "algebraic": "Inverse, algebraic: step by step",
    "geometric": "Inverse, geometric: the triangle",
    "bisection": "Inverse, by bisection on θ₄",
    "numerical": "Inverse, numerical: damped least squares",
}
_MARGIN = 6

_style = lru_cache(maxsize=1)(Style)


@guarded
class MethodTab(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("Method")
        self.chooser.setToolTip("The method whose work is shown. Those in grey do not fit this arm, and say why")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for method, title in _TITLES.items():
            self.chooser.addItem(title, method)
        self.views: dict[str, MethodView[Any]] = {
            "forward": ForwardView(context),
            "algebraic": ClosedFormView(context),
            "geometric": ClosedFormView(context),
            "bisection": BisectionView(context),
            "numerical": NumericalView(context),
        }
        self.summary, self.page = Page("Summary of the method"), Page("Work of the method")
        self.scroller = scrolling(self.page)
        self.scroller.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.scroller.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that the width is steady
        self.setLayout(column(self.chooser, *self.views.values(), self.summary, self.scroller, margin=_MARGIN))
        self._subject: object = None
        self._focus: object = None

        self.chooser.activated.connect(self._choose)
        for page in self.summary, self.page:
            page.hovered.connect(lambda slot: context.session.show(hovered_slot=slot))

    def refresh(self, snapshot: Snapshot) -> None:
        method, work = snapshot.display.method.method, method_work(snapshot)
        self._show_subject(snapshot, applies=not isinstance(work, str))
        style = _style(self.context.theme, self.fontInfo().pixelSize(), self.devicePixelRatioF())
        width = self.width() - 2 * _MARGIN
        summary, page = (
            Writer(style, width),
            Writer(style, width - self.scroller.verticalScrollBar().sizeHint().width()),
        )
        if isinstance(work, str):
            page.text(f"{work[0].upper()}{work[1:]}.", style.theme.warning)
            page.note("The forward and the numerical method fit any arm.")
        else:
            if borrows_orientation(snapshot.state) and not isinstance(work, ForwardWork | DescentWork):
                page.note("This method needs a full pose, so it keeps the tool's present orientation.")
            self.views[method].write(summary, page, snapshot, work)
        self.summary.show_writing(summary)
        self.page.show_writing(page)
        self._follow_focus(page)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.isVisible():
            self.refresh(self.context.session.snapshot)

    def _show_subject(self, snapshot: Snapshot, applies: bool) -> None:
        method, chain, theme = snapshot.display.method.method, snapshot.robot.chain, self.context.theme
        if (method, chain, theme) == self._subject:
            return
        self._subject = method, chain, theme
        if self.chooser.currentData() != method:
            self.chooser.setCurrentIndex(self.chooser.findData(method))
        for index, (key, view) in enumerate(self.views.items()):
            fits = key == "forward" or why_not(key, chain) is None
            self.chooser.setItemData(index, QColor(theme.text if fits else theme.grid), Qt.ItemDataRole.ForegroundRole)
            view.setVisible(key == method and applies and view.layout() is not None)

    def _follow_focus(self, page: Writer) -> None:
        """Scroll when the method, or the part of it that matters, changes; otherwise the scrolling is the reader's."""
        key, box = page.focus or (None, None)
        method = self.chooser.currentData()
        if (method, key) != self._focus:
            if box is not None or not isinstance(self._focus, tuple) or method != self._focus[0]:
                self.scroller.verticalScrollBar().setMaximum(max(0, self.page.height() - self.scroller.height()))
                self.scroller.verticalScrollBar().setValue(
                    round(box.center().y() - self.scroller.height() / 2) if box else 0
                )
            self._focus = method, key

    def _choose(self, index: int) -> None:
        method = self.chooser.itemData(index)
        if method == "numerical":
            self.views[method].change(start=tuple(self.context.session.state.q.tolist()), iterate=None)
        self.views[method].change(method=method)
