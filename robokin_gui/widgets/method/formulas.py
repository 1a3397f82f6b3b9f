"""Formulas given in LaTeX. Each is laid out once, so numbers that change are never part of one."""

import warnings
from functools import cache, lru_cache
from types import ModuleType

from PySide6.QtCore import QByteArray, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

_LAYOUT_SIZE = 24
_OVERSAMPLING = 4  # drawn at its own size, a small letter loses its hairlines

_svgs: dict[str, bytes] = {}


@lru_cache(maxsize=256)
def formula_image(latex: str, size: float, colour: str, widest: float, ratio: float) -> QImage:
    """The formula in type of `size` pixels, or smaller if it would be wider than `widest`.

    `ratio` is the device pixel ratio.
    """
    renderer = QSvgRenderer(QByteArray(typeset(latex)))
    view = renderer.viewBoxF()
    scale = min(size / _LAYOUT_SIZE, widest / view.width())
    width = int(view.width() * scale * ratio) + 1
    height = int(view.height() * scale * ratio) + 1
    large = QImage(width * _OVERSAMPLING, height * _OVERSAMPLING, QImage.Format.Format_ARGB32_Premultiplied)
    large.fill(Qt.GlobalColor.transparent)
    with QPainter(large) as painter:
        renderer.render(painter, QRectF(QPointF(), view.size() * (scale * ratio * _OVERSAMPLING)))
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceIn)
        painter.fillRect(large.rect(), QColor(colour))
    image = large.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
    image.setDevicePixelRatio(ratio)
    return image


def is_typeset(latex: str) -> bool:
    return latex in _svgs


def typeset(latex: str) -> bytes:
    """The formula as SVG. This is the slow part, and any thread may do it."""
    if latex not in _svgs:
        svg = _ziamath().Latex(latex, size=_LAYOUT_SIZE).svg()
        # The font is made for print. An outline gives its hairlines the weight that a screen needs.
        _svgs[latex] = svg.replace("<path ", '<path stroke="black" stroke-width="0.4" ').encode()
    return _svgs[latex]


@cache
def _ziamath() -> ModuleType:
    """The typesetter, imported on first use because that is slow."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # it finds its font by an old call
        import ziamath

    ziamath.config.svg2 = False  # Qt draws no SVG 2
    module: ModuleType = ziamath
    return module
