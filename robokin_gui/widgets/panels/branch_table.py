"""A row for each branch, with its whole-turn variants folded under it."""

from functools import cache

from PySide6.QtCore import QEvent, QPointF, QSize, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QIcon, QKeyEvent, QMouseEvent, QPainter, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from robokin_gui.scene.guard import guarded
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands
from robokin_gui.session.branch_lines import BranchLine, Note, Severity, branch_lines, status_wordings, variant_lines
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import plain_tip
from robokin_gui.widgets.panels.joints import LOCK_MARK

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_TRAVEL = "How far the joints must move to get there from the present pose: the root of their summed squares"
_MOST_VARIANTS = 64
_NARROW_LINES = 40  # a table narrower than so many text heights drops the joints' columns rather than scroll
_NAME_PADDING = 25  # pixels for the arrow and the margins, beside the swatch


class BranchItem(QTreeWidgetItem):
    """Remembers what it shows, so that a frame touches only the cells that changed."""

    def __init__(self, slot: int, columns: int, variant: int | None = None) -> None:
        super().__init__()
        self.slot, self.variant = slot, variant
        self._texts, self._colours = [""] * columns, [""] * columns
        self.notes: list[Note] = []
        self._look: tuple[str, bool, str] | None = None
        for column in range(1, columns - 1):
            self.setTextAlignment(column, _RIGHT)

    def show_cells(self, texts: list[str], colours: list[str]) -> None:
        for column, (text, colour) in enumerate(zip(texts, colours, strict=True)):
            if text != self._texts[column]:
                self.setText(column, text)
            if colour != self._colours[column]:
                self.setForeground(column, QColor(colour))
        self._texts, self._colours = texts, colours

    def show_look(self, colour: str, active: bool, shade: str) -> None:
        if (colour, active, shade) != self._look:
            self._look = (colour, active, shade)
            self.setIcon(0, _swatch(colour, active))
            for column in range(len(self._texts)):
                self.setBackground(column, QColor(shade) if shade else QBrush())


@guarded
class BranchTable(QTreeWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.items: dict[int, BranchItem] = {}
        self._name_width = self._full_width = self._width_without_travel = 0
        self._described: tuple[object, ...] = ()
        self.setAccessibleName("Branches")
        self.setMouseTracking(True)
        self.setUniformRowHeights(True)
        self.setIndentation(11)
        self.setExpandsOnDoubleClick(False)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setAllColumnsShowFocus(True)
        self.header().setSectionsMovable(False)
        self.header().setMinimumSectionSize(20)
        self.header().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.header().sectionResized.connect(self._column_resized)
        self.itemClicked.connect(self._choose)
        self.itemExpanded.connect(lambda: context.session.redisplay())

    def refresh(self, snapshot: Snapshot) -> None:
        self._describe(snapshot)
        rows = {row.slot: row for row in snapshot.rows}
        for slot in sorted(rows.keys() - self.items.keys()):
            self.items[slot] = BranchItem(slot, self.columnCount())
            self.addTopLevelItem(self.items[slot])
        lines = dict(zip(rows, branch_lines(snapshot, snapshot.rows), strict=True))
        for slot, item in list(self.items.items()):
            if slot in rows:
                self._show_row(item, rows[slot], lines[slot], snapshot)
            elif snapshot.dragging:  # the row keeps its place, so that those below it stay put
                status = "outside the limits" if snapshot.state.solution.row(slot) else "does not exist here"
                texts = [item.text(0), *[""] * (self.columnCount() - 2), f" {status}"]
                item.show_cells(texts, [self._context.theme.muted] * len(texts))
                item.show_look(self._context.theme.border, False, "")
            else:
                self.takeTopLevelItem(self.indexOfTopLevelItem(self.items.pop(slot)))
        if not snapshot.dragging:
            self.setColumnWidth(0, max(self._name_width, self.sizeHintForColumn(0)))

    def needed_height(self, most_rows: int | None) -> int:
        """Of the header and the rows that are unfolded, with a small margin below."""
        rows = sum(1 + item.isExpanded() * item.childCount() for item in self.items.values())
        return self.header().sizeHint().height() + min(rows, most_rows or rows) * self.sizeHintForRow(0) + 6

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), self.header().sizeHint().height())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self.itemAt(event.position().toPoint()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._drop_columns()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)
            self._hover(self.currentItem())

    def _column_resized(self, column: int) -> None:
        if column == self.columnCount() - 1:
            QTimer.singleShot(0, self, self._context.session.redisplay)

    def _describe(self, snapshot: Snapshot) -> None:
        """Set the columns up afresh, if anything that they depend on has changed."""
        state, display, metrics = snapshot.state, snapshot.display, self.fontMetrics()
        names, locked, units = snapshot.joint_names, state.solution.result.locked, snapshot.joint_units
        described = (state.opening, names, locked, units, display.units, metrics.height())
        if described == self._described:
            return
        if described[:2] != self._described[:2]:
            self.items.clear()
            self.clear()
        self._described = described
        self.setIconSize(QSize(metrics.ascent(), metrics.ascent()))
        longest = "front · down · no flip" if len(names) > 4 else "front · down 2"
        self._name_width = metrics.horizontalAdvance(longest) + metrics.ascent() + _NAME_PADDING
        short = max(map(len, names)) <= 4
        titles = [LOCK_MARK * (i in locked) + (name if short else f"q{i + 1}") for i, name in enumerate(names)]
        self.setColumnCount(len(names) + 3)
        self.setHeaderItem(QTreeWidgetItem(["Branch", *titles, "Travel", " Status"]))
        samples = [
            unit.number(-1.0 if prismatic else -3.0)
            for unit, prismatic in zip(units, state.robot.chain.prismatic, strict=True)
        ]
        tips = [f"{name} ({unit.symbol})" for name, unit in zip(state.robot.joint_names, units, strict=True)]
        for column, (sample, tip) in enumerate(zip([*samples, "Travel"], [*tips, _TRAVEL], strict=True), 1):
            self.setColumnHidden(column, False)
            self.setColumnWidth(column, metrics.horizontalAdvance(sample) + 7)
            self.headerItem().setTextAlignment(column, _RIGHT)
            self.headerItem().setToolTip(column, plain_tip(tip))
        self.setColumnHidden(len(names) + 2, False)
        self.setColumnWidth(len(names) + 2, 20)  # the last column stretches to fill
        numbers = sum(map(self.columnWidth, range(1, len(names) + 2)))
        self._full_width = self._name_width + numbers + metrics.horizontalAdvance(" J2 10° past")
        self._width_without_travel = self._full_width - self.columnWidth(len(names) + 1)
        self._drop_columns()

    def _drop_columns(self) -> None:
        """A narrow table drops the travel, and then the joint values, which the tooltip still has."""
        width = self.width()
        may_scroll = width >= _NARROW_LINES * self.fontMetrics().height()
        travel = self.columnCount() - 2
        for column in range(1, travel):
            self.setColumnHidden(column, not may_scroll and width < self._width_without_travel)
        self.setColumnHidden(travel, not may_scroll and width < self._full_width)

    def _show_row(self, item: BranchItem, row: Row, line: BranchLine, snapshot: Snapshot) -> None:
        theme = self._context.theme
        active, hovered = row.slot == snapshot.state.solution.slot, row.slot == snapshot.display.hovered_slot
        shade = _mixed(theme.field, theme.branch(row.slot), 0.3 if hovered else 0.16) if active or hovered else ""
        item.show_look(theme.branch(row.slot), active, shade)
        self._show_line(item, line, snapshot)
        has_variants = len(row.branch.turns) > 1
        variants = variant_lines(snapshot, row, _MOST_VARIANTS) if has_variants and item.isExpanded() else []
        wanted = max(len(variants), has_variants)  # folded, one blank child is enough to show the arrow
        while item.childCount() > wanted:
            item.takeChild(item.childCount() - 1)
        while item.childCount() < wanted:
            item.addChild(BranchItem(row.slot, self.columnCount(), item.childCount()))
        for index, variant in enumerate(variants):
            if isinstance(child := item.child(index), BranchItem):
                self._show_line(child, variant, snapshot)

    def _show_line(self, item: BranchItem, line: BranchLine, snapshot: Snapshot) -> None:
        theme, notes = self._context.theme, line.notes
        status = self._fitting(notes)
        values = [unit.number(value) for unit, value in zip(snapshot.joint_units, line.q, strict=True)]
        angle = snapshot.units.angle
        travel = angle.number(line.travel, -1) + ("°" if angle.symbol == "°" else "")
        texts = [line.name, *values, travel, f" {status}"]
        plain = theme.muted if line.broken else theme.text
        colours = [theme.violation if joint in line.broken else plain for joint in range(len(values))]
        severities = {Severity.QUIET: theme.muted, Severity.WARNING: theme.warning, Severity.VIOLATION: theme.violation}
        status_colour = severities[notes[0].severity if notes else Severity.QUIET]
        item.show_cells(texts, [plain, *colours, theme.muted, status_colour])
        item.notes = notes

    def _fitting(self, notes: list[Note]) -> str:
        """The most pressing notes, as fully as the column has room for. The tooltip has them all."""
        room = self.columnWidth(self.columnCount() - 1) - 12
        wordings = status_wordings(notes)
        return next((text for text in wordings if self.fontMetrics().horizontalAdvance(text) <= room), wordings[-1])

    def _hover(self, item: QTreeWidgetItem | None) -> None:
        if isinstance(item, BranchItem):
            values = (f"{self.headerItem().text(at)} {item.text(at)}" for at in range(1, self.columnCount() - 1))
            item.setToolTip(0, plain_tip("\n".join(values)) if self.isColumnHidden(1) else "")
            item.setToolTip(self.columnCount() - 1, plain_tip("\n".join(note.text for note in item.notes)))
        self._context.session.show(hovered_slot=item.slot if isinstance(item, BranchItem) else None)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if isinstance(item, BranchItem) and (row := self._context.session.state.solution.row(item.slot)):
            turns = row.branch.turns
            variant = turns[item.variant] if item.variant is not None and item.variant < len(turns) else None
            self._context.apply(lambda state: commands.choose_branch(state, row.slot, variant), "Choose branch", True)


@cache
def _swatch(colour: str, active: bool) -> QIcon:
    """A square of the branch's colour; the arm's own branch has an arrowhead."""
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(Qt.PenStyle.NoPen))
        painter.setBrush(QColor(colour))
        if active:
            painter.drawPolygon([QPointF(6, 3), QPointF(45, 24), QPointF(6, 45)])
        else:
            painter.drawRoundedRect(7, 7, 34, 34, 8, 8)
    return QIcon(pixmap)


@cache
def _mixed(base: str, tint: str, share: float) -> str:
    return QColor.fromRgbF(*((1 - share) * rgba(base) + share * rgba(tint))).name()
