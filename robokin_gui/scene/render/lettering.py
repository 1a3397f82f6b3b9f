"""Measures and draws single lines of text that a layer places on screen by itself."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter

from robokin_gui.scene.render.sketch import Box, Font, Picture, ScreenText


@lru_cache(maxsize=512)
def text_width(text: str, font: Font) -> int:
    return _metrics(font).horizontalAdvance(text) + 1  # smoothing may spill into one more pixel


@lru_cache(maxsize=64)
def line_height(font: Font) -> int:
    return _metrics(font).height()


def shortened(text: str, font: Font, width: float) -> str:
    """The text, cut off with an ellipsis if it is wider than `width`."""
    if text_width(text, font) <= width:
        return text
    return _metrics(font).elidedText(text, Qt.TextElideMode.ElideRight, int(width) - 1)


def centred(text: str, colour: str, font: Font, x: float, top: float) -> ScreenText:
    width = text_width(text, font)
    return ScreenText(text, colour, font, Box(x - width / 2, top, width, line_height(font)))


def as_caption(text: ScreenText, ratio: float) -> tuple[Picture, Box]:
    """Its picture, placed on whole device pixels so that it stays sharp."""
    picture = _picture(text.text, text.colour, text.font, ratio)
    rows, columns = picture.pixels.shape[:2]
    left = round(text.box.left * ratio)
    top = round(text.box.top * ratio)
    return picture, Box(left / ratio, top / ratio, columns / ratio, rows / ratio)


@lru_cache(maxsize=128)
def _picture(text: str, colour: str, font: Font, ratio: float) -> Picture:
    columns = round(text_width(text, font) * ratio)
    rows = round(line_height(font) * ratio)
    image = QImage(columns, rows, QImage.Format.Format_RGBA8888_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setFont(_qt_font(font))
        painter.setPen(QColor(colour))
        painter.drawText(QPointF(0, _metrics(font).ascent()), text)
    return Picture(np.array(image.constBits()).reshape(rows, columns, 4), premultiplied=True)


@lru_cache(maxsize=64)
def _metrics(font: Font) -> QFontMetrics:
    return QFontMetrics(_qt_font(font))


def _qt_font(font: Font) -> QFont:
    qt_font = QFont()
    qt_font.setPixelSize(font.pixels)
    qt_font.setBold(font.bold)
    qt_font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)  # colour fringes would show in exported pictures
    return qt_font
