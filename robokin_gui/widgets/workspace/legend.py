"""The map's legend, with the area or volume of each colour."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.scene.theme import Theme
from robokin_gui.scene.workspace.colours import swatch
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.legend import WorkspaceMap, content_texts

Row = tuple[tuple[str, ...], str, str]  # the colours, their meaning, and their area or volume


@guarded
class LegendPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._shown: tuple[WorkspaceMap | None, Theme, Units] | None = None
        self.setAccessibleName("LegendPanel")

    def show_map(self, shown: WorkspaceMap | None, theme: Theme, units: Units) -> None:
        if (shown, theme, units) != self._shown:
            self._shown = shown, theme, units
            self.rows = _rows(shown, theme, units) if shown else []
            self.setAccessibleDescription("; ".join(f"{text} {amount}" for _, text, amount in self.rows))
            self.update()
        self.setFixedHeight(len(self.rows) * self._row_height)

    def paintEvent(self, event: QPaintEvent) -> None:
        height, metrics = self._row_height, self.fontMetrics()
        wide = any(len(colours) > 1 for colours, _, _ in self.rows)
        swatch_width = (4 if wide else 1.2) * height
        with QPainter(self) as painter:
            for index, (colours, text, amount) in enumerate(self.rows):
                line = QRectF(0, index * height, self.width(), height)
                for step, colour in enumerate(colours):
                    left = round(swatch_width * step / len(colours))
                    painter.fillRect(QRectF(left, line.top() + 3, swatch_width - left, height - 6), QColor(colour))
                line.setLeft(swatch_width + 7)
                room = int(line.width()) - metrics.horizontalAdvance(amount) - 6
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, text)
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, amount)

    @property
    def _row_height(self) -> int:
        return self.fontMetrics().height() + 5


def _rows(shown: WorkspaceMap, theme: Theme, units: Units) -> list[Row]:
    bands, contents = shown.listed_bands, shown.contents
    if contents is None:
        return [(swatch(band, theme), band.text, "") for band in bands]
    *amounts, total = content_texts([*contents, sum(contents)], shown.dimensions, units)
    rows: list[Row] = [(swatch(band, theme), band.text, amount) for band, amount in zip(bands, amounts, strict=True)]
    return rows if len(rows) == 1 else [*rows, ((), "In all", total)]
