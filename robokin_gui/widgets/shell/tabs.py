"""The tabs on the right, one topic at a time. Each is built when it is first opened."""

from PySide6.QtWidgets import QTabWidget, QWidget

from robokin_gui.session.display import TABS
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets import climb, jacobian, method, motion, robot, workspace
from robokin_gui.widgets.context import Context, Panel
from robokin_gui.widgets.controls.basic import column, scrolling, widget_of

# One for each of `session.display.TABS`, in the same order.
FEATURES = (workspace.FEATURE, method.FEATURE, jacobian.FEATURE, motion.FEATURE, climb.FEATURE, robot.FEATURE)


class Tabs(QTabWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._panels: dict[str, Panel] = {}
        self._pages: dict[str, QWidget] = {}
        self._refreshing = False
        self.setUsesScrollButtons(False)
        self.setDocumentMode(True)  # in which the tabs spread over the width
        self.tabBar().setExpanding(True)
        self.tabBar().setDrawBase(False)
        for feature in FEATURES:
            self._pages[feature.key] = widget_of(column())
            self.addTab(self._pages[feature.key], feature.title)
        self.currentChanged.connect(self._opened)

    def panel(self, key: str) -> Panel:
        """The tab with this id, which is built now if it has never been opened."""
        if key not in self._panels:
            self._panels[key] = FEATURES[TABS.index(key)].make_tab(self._context)
            if layout := self._pages[key].layout():
                layout.addWidget(scrolling(self._panels[key]))
        return self._panels[key]

    def refresh(self, snapshot: Snapshot) -> None:
        """Offer the tabs that suit this arm. If the open one does not, the first takes its place."""
        offered = [feature.offered is None or feature.offered(snapshot.robot) for feature in FEATURES]
        wanted = TABS.index(snapshot.display.tab)
        self._refreshing = True
        for index, is_offered in enumerate(offered):
            if self.isTabVisible(index) != is_offered:
                self.setTabVisible(index, is_offered)
        self.setCurrentIndex(wanted if offered[wanted] else 0)
        self._refreshing = False
        self._opened(self.currentIndex())

    def _opened(self, index: int) -> None:
        if not self._refreshing:
            self._context.session.show(tab=FEATURES[index].key)
            self.panel(FEATURES[index].key)
