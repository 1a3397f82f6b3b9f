"""Where the panels stand, normally and in Present mode."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QSplitter, QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.widgets.controls.basic import column, scrolling

COLUMNS = (279, 667, 334)
ROWS = (462, 176)


@guarded
class PanelLayout(QWidget):
    """The lesson's note above three columns: the controls, the view over the branch table, and the tabs."""

    def __init__(self, note: QWidget, controls: QWidget, view: QWidget, table: QWidget, tabs: QWidget) -> None:
        super().__init__()
        self.rows_chosen = False  # until the user sets the table's height, it suits the arm
        self._controls = controls
        self._table = table
        self._normal_sizes: tuple[list[int], list[int]] | None = None  # kept while presenting
        self._table_height = 0
        self._left = _splitter(Qt.Orientation.Vertical, scrolling(controls))
        self._rows = _splitter(Qt.Orientation.Vertical, view, table)
        self._columns = _splitter(Qt.Orientation.Horizontal, self._left, self._rows, tabs, growing=1)
        self._rows.splitterMoved.connect(self._keep_rows)
        self.set_sizes(COLUMNS, ROWS)
        layout = column(note, self._columns)
        layout.setSpacing(0)
        layout.setStretchFactor(self._columns, 1)
        self.setLayout(layout)

    def sizes(self) -> tuple[list[int], list[int]]:
        """The columns' widths and the rows' heights outside Present mode, in pixels."""
        return self._normal_sizes or (self._columns.sizes(), self._rows.sizes())

    def set_sizes(self, columns: tuple[int, ...], rows: tuple[int, ...]) -> None:
        self._columns.setSizes(list(columns))
        self._rows.setSizes(list(rows))

    def fit_table(self, height: int) -> None:
        self._table_height = height
        if self._normal_sizes:
            above = min(self._controls.sizeHint().height(), self._left.height() - height)
            self._left.setSizes([above, self._left.height() - 1 - above])
        elif not self.rows_chosen:
            self._rows.setSizes([self._rows.height() - 1 - height, height])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """While presenting, the controls keep the height they need as they, the note and the screen change."""
        if event.type() == (QEvent.Type.Resize if watched is self._left else QEvent.Type.LayoutRequest):
            self.fit_table(self._table_height)
        return False

    def enter_present(self, scale: float) -> None:
        """The table goes under the controls, so that the view stays large beside large type."""
        self._normal_sizes = self.sizes()
        left = round(1.06 * scale * COLUMNS[0])
        right = round(scale * COLUMNS[2])
        self._left.addWidget(self._table)
        for watched in (self._left, self._controls):
            watched.installEventFilter(self)
        self._columns.setSizes([left, self.screen().size().width() - left - right, right])

    def leave_present(self) -> None:
        (columns, rows) = self.sizes()
        self._normal_sizes = None
        for watched in (self._left, self._controls):
            watched.removeEventFilter(self)
        self._rows.addWidget(self._table)
        self.set_sizes(tuple(columns), tuple(rows))

    def _keep_rows(self) -> None:
        self.rows_chosen = True


def _splitter(direction: Qt.Orientation, *widgets: QWidget, growing: int = 0) -> QSplitter:
    splitter = QSplitter(direction, handleWidth=1)
    for widget in widgets:
        splitter.addWidget(widget)
    splitter.setStretchFactor(growing, 1)
    splitter.setCollapsible(growing, False)
    return splitter
