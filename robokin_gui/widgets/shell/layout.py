"""Where the panels stand, normally and in Present mode."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QAbstractItemView, QScrollArea, QSplitter, QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.widgets.controls.basic import column, row, scrolling, widget_of

COLUMNS = (279, 667, 334)
ROWS = (462, 176)

_CONTROLS = ("joints", "target", "tool")
_QUESTION_PERCENT = 36  # of the width; under a long note, the view still has half the screen
_TALLEST_TABLE = 0.45  # of the column's height; a longer table scrolls
_SHORTEST_TAB = 0.45  # of the side column's height, while presenting
_VIEW_BESIDE_PANELS = 0.52  # of the window's area, while presenting


@guarded
class PanelLayout(QWidget):
    """The lesson's note above three columns: the controls, the view over the branch table, and the tabs.

    While presenting, all panels share one column on the right, so that the view keeps half the screen beside any.
    """

    def __init__(self, note: QWidget, view: QWidget, panels: Mapping[str, QWidget], question: QWidget) -> None:
        """`panels` has a widget for each id of `session.panels.PANELS`. `question` is shown in their place."""
        super().__init__()
        self.rows_chosen = False  # until the user sets the table's height, it is what the branches need
        self._panels = panels
        self._shown = frozenset(panels)
        self._present_scale: float | None = None  # of the type; None outside Present mode
        self._left_width = COLUMNS[0]
        self._right_width = COLUMNS[2]
        self._chosen_table_height = ROWS[1]
        self._needed_table_height = ROWS[1]

        controls = column(*(panels[key] for key in _CONTROLS), None, margin=8)
        controls.setSpacing(14)
        self._controls = widget_of(controls)
        self._controls_area = scrolling(self._controls)
        self._rows = _splitter(Qt.Orientation.Vertical, view, panels["branches"])
        self._side = _splitter(Qt.Orientation.Vertical, panels["tabs"])
        self._columns = _splitter(Qt.Orientation.Horizontal, self._controls_area, self._rows, self._side, growing=1)
        self._rows.splitterMoved.connect(self._keep_rows)
        self._columns.splitterMoved.connect(self._keep_columns)
        body = row(self._columns, question)
        body.setSpacing(0)
        body.setStretchFactor(self._columns, 100 - _QUESTION_PERCENT)
        body.setStretchFactor(question, _QUESTION_PERCENT)
        layout = column(note, body)
        layout.setSpacing(0)
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)
        for watched in (self._columns, self._controls):
            watched.installEventFilter(self)

    def sizes(self) -> tuple[list[int], list[int]]:
        """The columns' widths and the rows' heights outside Present mode, in pixels, with every panel shown."""
        middle = self._columns.width() - 2 - self._left_width - self._right_width
        view_height = self._columns.height() - 1 - self._chosen_table_height
        return [self._left_width, middle, self._right_width], [view_height, self._chosen_table_height]

    def set_sizes(self, columns: tuple[int, int, int], rows: tuple[int, int]) -> None:
        self._left_width, _, self._right_width = columns
        self._chosen_table_height = rows[1]
        self._share_out()

    def fit_table(self, height: int) -> None:
        self._needed_table_height = height
        self._share_heights()

    def scroll_to_top(self) -> None:
        for area in (*self.findChildren(QScrollArea), *self.findChildren(QAbstractItemView)):
            area.verticalScrollBar().setValue(0)
            area.horizontalScrollBar().setValue(0)

    def arrange(self, shown: frozenset[str], present_scale: float | None) -> None:
        """Show these panels alone. `present_scale` is the size of Present mode's type, against the normal."""
        if (shown, present_scale) == (self._shown, self._present_scale):
            return
        if present_scale and not self._present_scale:
            self._side.insertWidget(0, self._controls_area)
            self._side.insertWidget(1, self._panels["branches"])
        elif self._present_scale and not present_scale:
            self._columns.insertWidget(0, self._controls_area)
            self._rows.addWidget(self._panels["branches"])
        elif not present_scale:
            self._reopen(shown - self._shown)
        added = shown - self._shown
        self._shown = shown
        self._present_scale = present_scale
        for key, panel in self._panels.items():
            panel.setVisible(key in shown)
        self._controls_area.setVisible(self._shows_controls)
        self._side.setVisible(bool(shown) if present_scale else "tabs" in shown)
        self._share_out()
        if len(added) == 1 and (control := next(iter(added))) in _CONTROLS:
            QTimer.singleShot(0, self, lambda: self._controls_area.ensureWidgetVisible(self._panels[control], 0, 0))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self._columns and event.type() == QEvent.Type.Resize:
            self._share_out()
        elif watched is self._controls and event.type() == QEvent.Type.LayoutRequest and self._present_scale:
            self._share_heights()
        return False

    @property
    def _shows_controls(self) -> bool:
        return not self._shown.isdisjoint(_CONTROLS)

    def _reopen(self, added: frozenset[str]) -> None:
        """A panel that is switched on must appear, even if it had been dragged shut."""
        if not added.isdisjoint(_CONTROLS):
            self._left_width = self._left_width or COLUMNS[0]
        if "tabs" in added:
            self._right_width = self._right_width or COLUMNS[2]
        if "branches" in added and not self._chosen_table_height:
            self.rows_chosen = False

    def _share_out(self) -> None:
        width = self._columns.width()
        if self._present_scale:
            side = self._present_side_width(self._present_scale)
            self._columns.setSizes([width - 1 - side, side])
        else:
            left = self._left_width if self._shows_controls else 0
            right = self._right_width if "tabs" in self._shown else 0
            handles = self._shows_controls + ("tabs" in self._shown)
            self._columns.setSizes([left, max(width - handles - left - right, 1), right])
        self._share_heights()

    def _present_side_width(self, scale: float) -> int:
        """The working and the table take all that the view can spare, and the controls only what they need."""
        if self._shown.isdisjoint(("tabs", "branches")):
            return round(1.06 * scale * COLUMNS[0])
        view_area = _VIEW_BESIDE_PANELS * self.window().width() * self.window().height()
        spare = self._columns.width() - view_area / max(self._columns.height(), 1)
        return round(max(spare, scale * COLUMNS[2]))

    def _share_heights(self) -> None:
        height = self._columns.height()
        table = min(self._needed_table_height, round(_TALLEST_TABLE * height))
        if not self._present_scale:
            table = self._chosen_table_height if self.rows_chosen else table
            self._rows.setSizes([height - 1 - table, table])
            return
        table = table if "branches" in self._shown else 0
        controls = self._controls.sizeHint().height() if self._shows_controls else 0
        room = height - self._side.count() - table
        if "tabs" in self._shown:
            controls = min(controls, max(room - round(_SHORTEST_TAB * height), room // 3))
            self._side.setSizes([controls, table, room - controls])
        else:
            controls = min(controls, room)
            self._side.setSizes([controls, table + room - controls, 0])

    def _keep_rows(self) -> None:
        self.rows_chosen = True
        self._chosen_table_height = self._rows.sizes()[1]

    def _keep_columns(self) -> None:
        if self._present_scale:
            return
        left, _, right = self._columns.sizes()
        if self._shows_controls:
            self._left_width = left
        if "tabs" in self._shown:
            self._right_width = right


def _splitter(direction: Qt.Orientation, *widgets: QWidget, growing: int = 0) -> QSplitter:
    splitter = QSplitter(direction, handleWidth=1)
    for widget in widgets:
        splitter.addWidget(widget)
    splitter.setStretchFactor(growing, 1)
    splitter.setCollapsible(growing, False)
    return splitter
