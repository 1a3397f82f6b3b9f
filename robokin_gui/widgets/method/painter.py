"""Text, formulas, lines and dots for the Method tab's pages. Whatever costs time to lay out is cached."""

from functools import cache, lru_cache

import numpy as np
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPainterPath, QPen, QStaticText, QTransform

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.theme import Theme
from robokin_gui.widgets.method.formulas import formula_image
from robokin_gui.widgets.method.glyphs import Box, box_image, image_origin, symbol_box

LEFT = (Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter).value
CENTRE = Qt.AlignmentFlag.AlignCenter.value
RIGHT = (Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter).value
WRAPPED = LEFT | Qt.TextFlag.TextWordWrap.value

_USUAL_EM = 12  # with larger type, curves grow bolder
_SPARE_WIDTH_ON_LEFT = {LEFT: 0, CENTRE: 0.5, RIGHT: 1}


class Style:
    """The theme, and the sizes of type. A page is measured in `em`, so that it grows with the type."""

    def __init__(self, theme: Theme, em: int, ratio: float) -> None:
        self.theme = theme
        self.em = em  # the size of plain type, in pixels
        self.ratio = ratio  # device pixels for each logical one
        self.math_size = 1.27 * em  # that of formulas, whose letters are smaller for their size
        self.line = round(1.5 * em)
        self.plain = font_of(em)
        self.bold = font_of(em, bold=True)
        self.small = font_of(round(0.9 * em))

    def formula(self, latex: str, widest: float = 1e4, colour: str = "") -> QImage:
        return formula_image(latex, self.math_size, colour or self.theme.text, widest, self.ratio)


class PagePainter:
    """Paints in a `Style`. An empty `colour` stands for the theme's text colour."""

    def __init__(self, painter: QPainter, style: Style) -> None:
        self.qt = painter
        self.style = style
        self.theme = style.theme
        self._font: QFont | None = None

    def text(self, box: QRectF, text: str, colour: str = "", align: int = CENTRE, font: QFont | None = None) -> None:
        """One line, which may overflow its box."""
        font = font or self.style.plain
        self._use(colour, font)
        line, width, height = _laid_out(text, font)
        left = box.left() + (box.width() - width) * _SPARE_WIDTH_ON_LEFT[align]
        self.qt.drawStaticText(round(left), round(box.top() + (box.height() - height) / 2), line)

    def paragraph(self, box: QRectF, text: str, colour: str, font: QFont, align: int = WRAPPED) -> None:
        self._use(colour, font)
        self.qt.drawText(box, align, text)

    def note(self, box: QRectF, text: str, align: int = CENTRE, colour: str = "") -> None:
        self.text(box, text, colour or self.theme.muted, align, self.style.small)

    def elided(self, text: str, font: QFont, width: float) -> str:
        return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, int(width))

    def image(self, box: QRectF, image: QImage, align: int = CENTRE) -> None:
        size = image.deviceIndependentSize()
        spare = (box.width() - size.width()) * _SPARE_WIDTH_ON_LEFT[align]
        self.qt.drawImage(round(box.left() + spare), round(box.center().y() - size.height() / 2), image)

    def symbol(self, right: float, middle: float, symbol: str, colour: str = "") -> None:
        """A typeset symbol that ends at `right`, on the baseline of text centred on `middle`."""
        box = symbol_box(symbol)
        self.typeset(right - box.width * self.style.math_size - 1, middle + 0.36 * self.style.em, box, colour)

    def typeset(self, left: float, baseline: float, box: Box, colour: str = "") -> None:
        """A formula that `typesetting` has laid out."""
        size = self.style.math_size
        image = box_image(box, size, colour or self.theme.text, self.style.ratio)
        across, down = image_origin(box, size)
        self.qt.drawImage(round(left) - across, round(baseline) - down, image)

    def fill(self, box: QRectF, colour: str, alpha: float = 1.0) -> None:
        self.qt.fillRect(box, _colour(colour, alpha))

    def line(
        self, x1: float, y1: float, x2: float, y2: float, colour: str, width: float = 1, dashed: bool = False
    ) -> None:
        self.qt.setPen(_pen(colour, width, dashed))
        self.qt.drawLine(QLineF(x1, y1, x2, y2))

    def path(self, path: QPainterPath, colour: str, width: float, dashed: bool = False) -> None:
        self.qt.strokePath(path, _pen(colour, width, dashed))

    def curve(self, x: Array, y: Array, colour: str, width: float = 1.0) -> None:
        """A line through the points, broken where y is NaN."""
        starts = np.flatnonzero(np.isfinite(y[:-1] + y[1:]))
        ends = np.stack([starts, starts + 1], axis=1).ravel()
        if len(ends):
            polygon = create_qpolygonf(len(ends))
            ndarray_from_qpolygonf(polygon)[:] = np.stack([x[ends], y[ends]], axis=1)
            self.qt.setPen(_pen(colour, width * max(1, self.style.em / _USUAL_EM), False))
            self.qt.drawLines(polygon)

    def dots(self, x: Array, y: Array, colour: str, radius: float) -> None:
        radius *= max(1, self.style.em / _USUAL_EM)
        image = _dot_image(colour, radius, 0, self.style.ratio)
        for left, top in (np.stack([x, y], axis=1)[np.isfinite(y)] - radius - 1).tolist():
            self.qt.drawImage(QPointF(left, top), image)

    def dot(self, x: float, y: float, colour: str, radius: float, ring: float = 0) -> None:
        """A disc, or a circle whose line is `ring` pixels wide."""
        self.qt.drawImage(QPointF(x - radius - 1, y - radius - 1), _dot_image(colour, radius, ring, self.style.ratio))

    def cross(self, x: float, y: float, radius: float) -> None:
        for slope in (radius, -radius):
            self.line(x - radius, y - slope, x + radius, y + slope, self.theme.warning, 2.5)

    def _use(self, colour: str, font: QFont) -> None:
        if font is not self._font:
            self._font = font
            self.qt.setFont(font)
        self.qt.setPen(_colour(colour or self.theme.text))


def font_of(pixels: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(pixels)
    if bold:
        font.setBold(True)
    return font


def text_width(text: str, font: QFont) -> float:
    return _laid_out(text, font)[1]


@lru_cache(maxsize=512)
def _laid_out(text: str, font: QFont) -> tuple[QStaticText, float, float]:
    line = QStaticText(text)
    line.setTextFormat(Qt.TextFormat.PlainText)
    line.prepare(QTransform(), font)
    return line, line.size().width(), line.size().height()


@cache
def _colour(colour: str, alpha: float = 1.0) -> QColor:
    result = QColor(colour)
    result.setAlphaF(alpha)
    return result


@lru_cache(maxsize=256)
def _pen(colour: str, width: float, dashed: bool) -> QPen:
    return QPen(_colour(colour), width, Qt.PenStyle.DotLine if dashed else Qt.PenStyle.SolidLine)


@lru_cache(maxsize=256)
def _dot_image(colour: str, radius: float, ring: float, ratio: float) -> QImage:
    side = int((2 * radius + 2) * ratio) + 1
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(_pen(colour, ring, False) if ring else Qt.PenStyle.NoPen)
        painter.setBrush(Qt.BrushStyle.NoBrush if ring else _colour(colour))
        painter.drawEllipse(QPointF(radius + 1, radius + 1), radius - ring / 2, radius - ring / 2)
    return image
