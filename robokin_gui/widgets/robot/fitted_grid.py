"""A table of fields that is as tall as its rows and never wider than its place."""

import math
import re
from itertools import pairwise

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from robokin_gui.scene.guard import guarded
from robokin_gui.session.robot.fields import Field, Grid, Number, Words
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import plain_tip

Index = QModelIndex | QPersistentModelIndex

_PADDING = 8  # pixels around a cell's text
_SHEET = """
QTableWidget {{ border: 1px solid {t.border}; gridline-color: {t.window}; }}
QTableWidget::item:selected {{ background: {t.border}; }}
QMenu {{ border: 1px solid {t.grid}; }}
QTableWidget::item:focus {{ border: 1px solid {t.accent}; }}
"""


@guarded
class FittedGrid(QTableWidget):
    """Numbers lose decimals rather than being cut off; their tooltips have them all."""

    def __init__(self, context: Context, name: str) -> None:
        super().__init__()
        self.context = context
        self.grid = Grid([], [], [])
        self.setAccessibleName(name)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTabKeyNavigation(False)
        self.setAutoScroll(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionsClickable(False)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            header.setMinimumSectionSize(10)

    def field(self, index: Index) -> Field:
        return self.grid.rows[index.row()][index.column()] if 0 <= index.row() < len(self.grid.rows) else Words("")

    def show_grid(self, grid: Grid) -> None:
        self.grid = Grid([], [], [])  # the calls below may resize it before it has its new rows
        if (sheet := _SHEET.format(t=self.context.theme)) != self.styleSheet():
            self.setStyleSheet(sheet)
        self.setRowCount(len(grid.rows))
        self.setColumnCount(len(grid.headings))
        self.setHorizontalHeaderLabels(grid.headings)
        self.grid = grid
        self._fill()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fill()

    def _fill(self) -> None:
        rows = self.grid.rows
        metrics = self.fontMetrics()
        if not rows:
            return
        height = metrics.height() + 6
        self.verticalHeader().setDefaultSectionSize(height)
        self.horizontalHeader().setFixedHeight(height + 1)
        self.setFixedHeight(height * (len(rows) + 1) + 1 + 2 * self.frameWidth())
        for column, width in enumerate(self._column_widths()):
            self.setColumnWidth(column, width)
            side = Qt.AlignmentFlag.AlignRight if isinstance(rows[0][column], Number) else Qt.AlignmentFlag.AlignLeft
            if heading := self.horizontalHeaderItem(column):
                heading.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
            for row, fields in enumerate(rows):
                if (item := self.item(row, column)) is None:
                    self.setItem(row, column, item := QTableWidgetItem())
                    item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
                self._describe(item, fields[column], width - _PADDING)

    def _column_widths(self) -> list[int]:
        """Columns of words get the width that they need, the first only up to a share. Numbers divide the rest."""
        widths = self._word_widths(short=False)
        total = self.viewport().width()
        number_count = len(self.grid.headings) - len(widths)
        for_words = total - number_count * (self.fontMetrics().horizontalAdvance("−000.0") + _PADDING)
        if sum(widths) > for_words:
            widths = self._word_widths(short=True)
        widths[0] = min(widths[0], max(for_words - sum(widths[1:]), total // 8))
        rest = total - sum(widths)
        edges = [rest * index // number_count for index in range(number_count + 1)]
        return widths + [right - left for left, right in pairwise(edges)]

    def _word_widths(self, short: bool) -> list[int]:
        widths = []
        for heading, fields in zip(self.grid.headings, zip(*self.grid.rows, strict=True), strict=True):
            texts = [
                field.short if short and field.short else field.text for field in fields if isinstance(field, Words)
            ]
            if texts:
                widths.append(max(map(self.fontMetrics().horizontalAdvance, (heading, *texts))) + _PADDING + 1)
        return widths

    def _describe(self, item: QTableWidgetItem, field: Field, room: int) -> None:
        theme = self.context.theme
        advance = self.fontMetrics().horizontalAdvance
        if isinstance(field, Number):
            text = next((text for text in field.spellings() if advance(text) <= room), "…")
            tip = f"{field.name} = {field.text()}{field.symbol}\n{field.tip}".strip()
            faint = math.isinf(field.value) or text == "0"
            colour = theme.accent if field.moves else theme.muted if faint else theme.text
        else:
            text = field.text
            colour = theme.text if field.name else theme.muted
            tip = text
            if field.options:
                tip += f"\nClick to change {field.name}."
            elif field.change:
                tip += f"\nDouble-click to change {field.name}."
            if advance(text) > room:
                text = field.short or re.sub(r"(?i)_joint|joint_", "", text)
        editable = isinstance(field, Number) or field.change is not None
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        item.setFlags(flags | Qt.ItemFlag.ItemIsEditable if editable else flags)
        item.setText(text)
        item.setToolTip(plain_tip(tip))
        item.setForeground(QColor(colour))
