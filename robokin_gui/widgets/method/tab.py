"""The Method tab: a choice of method, that method's controls, and its work on the present target."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QComboBox

from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import column
from robokin_gui.widgets.method.sheets import Sheets
from robokin_gui.widgets.method.table import SHOWN_METHODS, refusal
from robokin_gui.widgets.method.typesetter import Typesetter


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
        self.sheets = Sheets("Summary of the method", "Work of the method")
        self.summary = self.sheets.summary
        self.page = self.sheets.page
        self.scroller = self.sheets.scroller
        self.setLayout(column(self.chooser, *self.views.values(), self.sheets, margin=6))
        self._controls_shown_for: object = None
        self._typesetter = Typesetter(context.jobs, self._rewrite)

        self.chooser.activated.connect(self._choose)
        for view in self.views.values():
            view.outdated.connect(self._rewrite)
        self.sheets.outdated.connect(self._rewrite)
        self.sheets.hovered.connect(lambda slot: context.session.show(hovered_slot=slot))

    def refresh(self, snapshot: Snapshot) -> None:
        method = snapshot.display.method.method
        shown = SHOWN_METHODS[method]
        if snapshot.moving and self.sheets.is_fresh:
            return
        self._show_controls(snapshot)
        summary, page = self.sheets.writers(self.context.theme, self._typesetter.has)
        if reason := refusal(method, snapshot.robot):
            page.text(f"This method does not apply here: {reason}.", page.theme.warning)
            page.note("The forward methods and the numerical one apply to any arm.")
        else:
            self.views[method].write(summary, page, snapshot, shown.work(snapshot))
        state = snapshot.state
        self.sheets.show_writing(summary, page, (method, state.opening, state.robot.name, state.lesson.index))
        self._typesetter.start()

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
