"""All text over the 3D view, laid out in one pass as cached pictures."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter

from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Label, Legend, Picture
from robokin_gui.scene.theme import Theme

_FLAGS = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
_MARGIN = 8


class Captions:
    """Pictures of text and their places on screen, each clear of those that came before."""

    def __init__(self, stage: Stage, pixel_ratio: float, text_pixels: int) -> None:
        self._stage = stage
        self._ratio = pixel_ratio
        self._size = text_pixels
        self.placed: list[tuple[Picture, QRectF]] = []

    def banners(self, lines: Sequence[str]) -> None:
        """Warnings, down from the top left corner."""
        top = float(_MARGIN)
        for text in lines:
            picture = self._text(text, self._stage.theme.warning)
            box = self._box(picture, _MARGIN, top)
            self.placed.append((picture, box))
            top = box.bottom() + 3

    def legend(self, legend: Legend | None) -> None:
        if legend:
            picture = _legend_picture(legend, self._stage.theme, self._size - 1, self._ratio)
            self.placed.append((picture, self._box(picture, _MARGIN, self._stage.projection.height)))

    def labels(self, labels: Sequence[Label]) -> None:
        if not labels:
            return
        projection = self._stage.projection
        pixels = projection.project(np.array([label.position for label in labels]))
        for label, (x, y) in zip(labels, pixels, strict=True):
            if not (0 <= x <= projection.width and 0 <= y <= projection.height):
                continue
            picture = self._text(label.text, label.colour)
            height, width = np.divide(picture.pixels.shape[:2], self._ratio)
            box = self._box(picture, x + label.offset[0] - width / 2, y + label.offset[1] - height / 2)
            downwards = y < 0.75 * projection.height
            for _ in self.placed:  # it may have to step past each of them
                if (covered := next((other for _, other in self.placed if other.intersects(box)), None)) is None:
                    break
                box = self._box(picture, box.left(), covered.bottom() + 1 if downwards else covered.top() - height - 1)
            self.placed.append((picture, box))

    def hint(self, text: str, x: float, y: float) -> None:
        picture = self._text(text, self._stage.theme.text)
        self.placed.append((picture, self._box(picture, x + 14, y + 16)))

    def _box(self, picture: Picture, left: float, top: float) -> QRectF:
        """Inside the view, and on whole device pixels so that the text stays sharp."""
        projection = self._stage.projection
        ratio = self._ratio
        height = picture.pixels.shape[0] / ratio
        width = picture.pixels.shape[1] / ratio
        left = max(min(left, projection.width - width - 4), 4)
        top = max(min(top, projection.height - height - 4), 4)
        return QRectF(round(left * ratio) / ratio, round(top * ratio) / ratio, width, height)

    def _text(self, text: str, colour: str) -> Picture:
        widest = max(60, int(self._stage.projection.width) - 4 * _MARGIN)
        return _text_picture(text[:300], colour, self._stage.theme.background, self._size, widest, self._ratio)


@lru_cache(maxsize=64)
def _text_picture(text: str, colour: str, backing: str, size: int, widest: int, ratio: float) -> Picture:
    box = QFontMetrics(_font(size)).boundingRect(QRect(0, 0, widest, 0), _FLAGS, text)
    image = _plate(box.width() + 11, box.height() + 4, backing, ratio)
    with QPainter(image) as painter:
        painter.setFont(_font(size))
        painter.setPen(QColor(colour))
        painter.drawText(QRect(5, 2, box.width() + 6, box.height()), _FLAGS, text)
    return _as_picture(image)


@lru_cache(maxsize=4)
def _legend_picture(legend: Legend, theme: Theme, size: int, ratio: float) -> Picture:
    metrics = QFontMetrics(_font(size))
    line = metrics.height() + 2
    pad = 6
    swatch = line * (4 if any(len(colours) > 1 for colours, _ in legend.entries) else 1) - 4
    widths = [swatch + pad + metrics.horizontalAdvance(text) for _, text in legend.entries]
    width = max([metrics.horizontalAdvance(legend.title), *widths]) + 2 * pad
    image = _plate(width, line * (len(widths) + 1) + pad, theme.background, ratio)
    with QPainter(image) as painter:
        painter.setFont(_font(size))
        painter.setPen(QColor(theme.text))
        painter.drawText(QRect(pad, 3, width, line), _FLAGS, legend.title)
        for index, (colours, text) in enumerate(legend.entries, 1):
            top = 3 + index * line
            piece = swatch / len(colours)
            for place, colour in enumerate(colours):
                painter.fillRect(QRectF(pad + place * piece, top + 2, piece + 0.5, line - 4), QColor(colour))
            painter.drawText(QRect(2 * pad + swatch, top, width, line), _FLAGS, text)
    return _as_picture(image)


def _plate(width: int, height: int, colour: str, ratio: float) -> QImage:
    """The translucent backing that keeps text legible over the scene."""
    image = QImage(round(width * ratio), round(height * ratio), QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setOpacity(0.82)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(QRectF(0, 0, width, height), 4, 4)
    return image


def _as_picture(image: QImage) -> Picture:
    image = image.convertToFormat(QImage.Format.Format_RGBA8888_Premultiplied)
    return Picture(np.array(image.constBits()).reshape(image.height(), image.width(), 4), premultiplied=True)


@lru_cache(maxsize=4)
def _font(size: int) -> QFont:
    font = QFont()
    font.setPixelSize(size)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)  # colour fringes would show in exported pictures
    return font
