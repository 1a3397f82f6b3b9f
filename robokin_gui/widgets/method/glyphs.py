"""Mathematical type as boxes that can be set side by side, in the font that the LaTeX formulas have.

A box is measured in sizes of type, with y down from its baseline.
"""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPainterPath, QPen, QRawFont, QTransform

from robokin_gui.formulas.names import split

ASCENT = 0.76  # of a line with nothing tall in it
DESCENT = 0.26
AXIS = 0.26  # the height of a minus sign and of a fraction's bar

_FONT_PIXELS = 1000
_SCRIPT_SCALE = 0.72
_STROKE = 0.017  # The font is made for print. An outline gives its hairlines the weight that a screen needs.
_RULE = 0.05
_OVERHANG = 0.2  # of italic letters beyond their boxes
_OVERSAMPLING = 3


class Mark(NamedTuple):
    outline: QPainterPath
    x: float
    y: float


@dataclass(frozen=True, eq=False)
class Box:
    width: float
    marks: tuple[Mark, ...] = ()
    ascent: float = ASCENT
    descent: float = DESCENT


def row(boxes: Iterable[Box]) -> Box:
    """The boxes side by side on one baseline."""
    x = 0.0
    placed = []
    for box in boxes:
        placed.append((box, x, 0.0))
        x += box.width
    return _joined(x, placed)


@cache
def upright(text: str, scale: float = 1.0) -> Box:
    font = _font()
    glyphs = font.glyphIndexesForString(text)
    outline = QPainterPath()
    x = 0.0
    for glyph, advance in zip(glyphs, font.advancesForGlyphIndexes(glyphs), strict=True):
        outline.addPath(font.pathForGlyph(glyph).translated(x, 0))
        x += advance.x()
    factor = scale / _FONT_PIXELS
    mark = Mark(QTransform.fromScale(factor, factor).map(outline), 0, 0)
    return Box(x * factor, (mark,), ASCENT * scale, DESCENT * scale)


@cache
def name_box(name: str) -> Box:
    stem, subscript = split(name)
    box = upright(_italic(stem))
    if not subscript:
        return box
    script = upright(_italic(subscript), _SCRIPT_SCALE)
    return _joined(box.width + script.width + 0.04, [(box, 0, 0), (script, box.width, 0.2)], descent=DESCENT)


@cache
def symbol_box(symbol: str) -> Box:
    """A few names and signs, such as "sin θ_23", "a_{i-1}" or "A_1 =". A word of several letters is upright."""
    boxes = []
    for name, other in re.findall(r"([^\W_]+'*(?:_(?:\{.*?\}|[^\W_]+(?:[-+]\d+)*))?)|(.)", symbol):
        boxes.append(name_box(re.sub("[{}]", "", name)) if name else upright(other.replace("-", "−")))
    return row(boxes)


def raised(base: Box, exponent: str) -> Box:
    script = upright(exponent.replace("-", "−"), _SCRIPT_SCALE)
    return _joined(base.width + script.width + 0.04, [(base, 0, 0), (script, base.width + 0.02, 0.4 - base.ascent)])


def name_raised(name: str, exponent: str) -> Box:
    """The exponent stands above the subscript."""
    whole = name_box(name)
    stem = raised(name_box(name.partition("_")[0]), exponent)
    return _joined(max(whole.width, stem.width), [(whole, 0, 0), (Box(0, stem.marks[-1:], stem.ascent), 0, 0)])


def fraction(numerator: Box, denominator: Box) -> Box:
    width = max(numerator.width, denominator.width) + 0.4
    above = (numerator, (width - numerator.width) / 2, -AXIS - 0.14 - numerator.descent)
    below = (denominator, (width - denominator.width) / 2, -AXIS + 0.1 + denominator.ascent)
    return _joined(width, [above, below, (_rule(width - 0.2), 0.1, -AXIS)])


def radical(inside: Box) -> Box:
    top = -inside.ascent - 0.08
    sign = QPainterPath(QPointF(0.05, -0.2))
    corners = (0.22, -0.32), (0.4, inside.descent - 0.2), (0.66, top), (0.7, top + _RULE), (0.38, inside.descent)
    for x, y in (*corners, (0.15, -0.24)):
        sign.lineTo(x, y)
    sign.closeSubpath()
    root = Box(0.7, (Mark(sign, 0, 0),), _RULE - top)
    return _joined(inside.width + 0.85, [(root, 0, 0), (_rule(inside.width + 0.14), 0.66, top), (inside, 0.74, 0)])


def bracket(character: str, inside: Box) -> Box:
    """It grows only round what is much taller than a line."""
    box = upright(character)
    height = inside.ascent + inside.descent
    if height < 1.4:
        return box
    outline = box.marks[0].outline
    bounds = outline.boundingRect()
    stretch = height / bounds.height()
    mark = Mark(QTransform.fromScale(1.15, stretch).map(outline), 0, -inside.ascent - bounds.top() * stretch)
    return Box(1.15 * box.width, (mark,), inside.ascent, inside.descent)


def image_origin(box: Box, size: float) -> tuple[int, int]:
    """The pixels from the image's corner to the start of the baseline."""
    return math.ceil(_OVERHANG * size), math.ceil(box.ascent * size) + 1


@lru_cache(maxsize=512)
def box_image(box: Box, size: float, colour: str, ratio: float) -> QImage:
    """The box in type of `size` pixels. `ratio` is the device pixel ratio."""
    across, down = image_origin(box, size)
    width = math.ceil((box.width * size + 2 * across) * ratio)
    height = math.ceil((down + box.descent * size + 2) * ratio)
    large = QImage(width * _OVERSAMPLING, height * _OVERSAMPLING, QImage.Format.Format_ARGB32_Premultiplied)
    large.fill(Qt.GlobalColor.transparent)
    with QPainter(large) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(ratio * _OVERSAMPLING, ratio * _OVERSAMPLING)
        painter.translate(across, down)
        painter.scale(size, size)
        painter.setPen(QPen(QColor(colour), _STROKE))
        painter.setBrush(QColor(colour))
        for outline, x, y in box.marks:
            painter.drawPath(outline.translated(x, y))
    image = large.scaled(width, height, mode=Qt.TransformationMode.SmoothTransformation)
    image.setDevicePixelRatio(ratio)
    return image


def _joined(width: float, placed: list[tuple[Box, float, float]], descent: float | None = None) -> Box:
    marks = tuple(Mark(mark.outline, mark.x + x, mark.y + y) for box, x, y in placed for mark in box.marks)
    ascent = max((box.ascent - y for box, _, y in placed), default=ASCENT)
    return Box(width, marks, ascent, descent or max((box.descent + y for box, _, y in placed), default=DESCENT))


def _rule(width: float) -> Box:
    outline = QPainterPath()
    outline.addRect(0, 0, width, _RULE)
    return Box(width, (Mark(outline, 0, 0),), 0, _RULE)


def _italic(text: str) -> str:
    """Single letters and pairs become Unicode's mathematical italics. Words and Greek capitals stay upright."""

    def slanted(match: re.Match[str]) -> str:
        if len(match[0]) > 2:
            return match[0]
        names = (re.sub("LATIN |GREEK |LETTER ", "", unicodedata.name(letter)) for letter in match[0])
        return "".join(
            "ℎ" if name == "SMALL H" else unicodedata.lookup(f"MATHEMATICAL ITALIC {name}") for name in names
        )

    return re.sub("[A-Za-z]+|[α-ω]", slanted, text).replace("-", "−").replace("'", "′")


@cache
def _font() -> QRawFont:
    """The typesetter's own font, found without importing the typesetter, which is slow."""
    spec = find_spec("ziamath")
    assert spec is not None
    path = Path(str(spec.origin)).parent / "fonts" / "STIXTwoMath-Regular.ttf"
    return QRawFont(str(path), _FONT_PIXELS, QFont.HintingPreference.PreferNoHinting)
