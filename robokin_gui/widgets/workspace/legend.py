"""The map's legend, with the area or volume of each colour."""

from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.scene.theme import Theme
from robokin_gui.scene.workspace.colours import swatch
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.workspace_map import WorkspaceMap, size_texts


class LegendRow(NamedTuple):
    colours: tuple[str, ...]
    text: str
    size: str  # an area or a volume


@guarded
class LegendPanel(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[LegendRow] = []
        self._shown: tuple[WorkspaceMap | None, Theme, Units] | None = None
        self.setAccessibleName("Legend")

    def show_map(self, shown: WorkspaceMap | None, theme: Theme, units: Units) -> None:
        if (shown, theme, units) != self._shown:
            self._shown = shown, theme, units
            self.rows = _rows(shown, theme, units) if shown else []
            self.setAccessibleDescription("; ".join(f"{text} {size}" for _, text, size in self.rows))
            self.update()
        self.setFixedHeight(len(self.rows) * self._row_height)

    def paintEvent(self, event: QPaintEvent) -> None:
        height = self._row_height
        metrics = self.fontMetrics()
        has_ramp = any(len(row.colours) > 1 for row in self.rows)
        swatch_width = (4 if has_ramp else 1.2) * height
        with QPainter(self) as painter:
            for index, (colours, text, size) in enumerate(self.rows):
                line = QRectF(0, index * height, self.width(), height)
                for step, colour in enumerate(colours):
                    left = round(swatch_width * step / len(colours))
                    painter.fillRect(QRectF(left, line.top() + 3, swatch_width - left, height - 6), QColor(colour))
                line.setLeft(swatch_width + 7)
                room = int(line.width()) - metrics.horizontalAdvance(size) - 6
                text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, text)
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, size)

    @property
    def _row_height(self) -> int:
        return self.fontMetrics().height() + 5


def _rows(shown: WorkspaceMap, theme: Theme, units: Units) -> list[LegendRow]:
    sizes = shown.band_sizes
    if sizes is None:
        return [LegendRow(swatch(band, theme, shown.is_filled), band.text, "") for band in shown.bands]
    *texts, total = size_texts([*sizes, sum(sizes)], shown.dimensions, units)
    rows = [
        LegendRow(swatch(band, theme, shown.is_filled), band.text, size)
        for band, size in zip(shown.bands, texts, strict=True)
    ]
    return rows if len(rows) == 1 else [*rows, LegendRow((), "In all", total)]
