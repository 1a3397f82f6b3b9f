"""Sets the banners, the legend, the labels and the pointer's hint over the 3D view.

They join the sketch as lines of text and as strokes on screen, so OpenGL and SVG draw them alike.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.label_layout import LabelLayout, LabelMemory, Point
from robokin_gui.scene.render.lettering import line_height, shortened, text_width
from robokin_gui.scene.render.sketch import Box, Colour, Font, Label, LabelKind, Legend, ScreenText, Sketch
from robokin_gui.scene.theme import Theme, rgba

# In pixels
_MARGIN = 8
_EDGE = 4  # nothing comes nearer to the edge of the view
_PADDING: dict[LabelKind, Point] = {"note": (5, 2), "name": (5, 2), "symbol": (0, -3)}  # in the order of placing
_SHORTEST_LEADER = 11
_TIP = 2

_SYMBOL_SCALE = 1.5
_PLATE_OPACITY = 0.82
_LONGEST_TEXT = 300
_WITHOUT_NUMBERS = str.maketrans("", "", "0123456789.-−")


class Captions:
    """Call its methods in the order in which they stand: each thing keeps clear of those before it."""

    def __init__(self, sketch: Sketch, stage: Stage, memory: LabelMemory, is_hurried: bool = False) -> None:
        self._sketch = sketch
        self._stage = stage
        self._font = Font(stage.text_pixels)
        self._width = stage.projection.width
        self._height = stage.projection.height
        self._widest = max(60, int(self._width) - 4 * _MARGIN)
        self._layout = LabelLayout((_EDGE, _EDGE, self._width - _EDGE, self._height - _EDGE), memory, is_hurried)
        for text in sketch.texts:
            self._reserve(text.box)

    def banners(self, warnings: Sequence[str]) -> None:
        """Down from the top left corner."""
        top = float(_MARGIN)
        for warning in warnings:
            lines, width, height = _measured(warning, self._font, "note", self._widest)
            box = Box(_MARGIN, top, width, height)
            self._plates([box])
            self._write(lines, self._stage.theme.warning, self._font, "note", box)
            self._reserve(box)
            top = box.bottom + 3

    def legend(self) -> None:
        """In the bottom left corner."""
        if self._sketch.key:
            font = Font(self._font.pixels - 1)
            drawn, box = _drawn_legend(self._sketch.key, self._stage.theme, font, self._height - _EDGE)
            self._sketch.include(drawn)
            self._sketch.texts += drawn.texts
            self._reserve(box)

    def labels(self) -> None:
        """Those whose point is in view. One that stands away from its point gets a leader line."""
        labels = [label for kind in _PADDING for label in self._sketch.labels if label.kind == kind]
        if not labels:
            return
        points = self._stage.projection.project(np.array([label.position for label in labels])).tolist()
        for label, (x, y) in zip(labels, points, strict=True):
            if label.kind == "symbol":  # its point is an arrow's tip, which no label should cover
                self._layout.reserve((x - _TIP, y - _TIP, x + _TIP, y + _TIP))
        namesakes: Counter[tuple[str, str]] = Counter()
        boxes = []
        leaders = []
        for label, (x, y) in zip(labels, points, strict=True):
            # A label stays the same one while the numbers in it change.
            name = (label.text.translate(_WITHOUT_NUMBERS), label.colour)
            namesakes[name] += 1
            is_in_view = 0 <= x <= self._width and 0 <= y <= self._height
            if is_in_view and (box := self._place(label, (name, namesakes[name]), x, y)):
                boxes.append(box)
                nearest = (min(max(x, box.left), box.right), min(max(y, box.top), box.bottom))
                if label.kind != "note" and math.dist(nearest, (x, y)) > _SHORTEST_LEADER:
                    leaders.append((x, y, 0, *nearest, 0, *rgba(label.colour)))
        if leaders:
            starts, ends, colours = np.split(np.array(leaders), [3, 6], axis=1)
            self._sketch.segments(starts, ends, colours, 1.0, layer="screen")
        self._plates(boxes)

    def hint(self, text: str, x: float, y: float) -> None:
        """Beside the pointer. It takes the place of any text there, since labels would dance if they gave way to it."""
        lines, width, height = _measured(text, self._font, "note", self._widest)
        left = max(min(x + 14, self._width - width - _EDGE), _EDGE)
        top = max(min(y + 16, self._height - height - _EDGE), _EDGE)
        box = Box(left, top, width, height)
        self._sketch.texts = [other for other in self._sketch.texts if not other.box.overlaps(box)]
        self._plates([box])
        self._write(lines, self._stage.theme.text, self._font, "note", box)

    def _place(self, label: Label, key: object, x: float, y: float) -> Box | None:
        font = Font(round(_SYMBOL_SCALE * self._font.pixels), bold=True) if label.kind == "symbol" else self._font
        lines, width, height = _measured(label.text, font, label.kind, self._widest)
        wanted = (x + label.offset[0] - width / 2, y + label.offset[1] - height / 2)
        corner = self._layout.place(key, wanted, width, height)
        if corner is None:
            return None
        box = Box(*corner, width, height)
        self._write(lines, label.colour, font, label.kind, box)
        return box

    def _write(self, lines: Sequence[str], colour: str, font: Font, kind: LabelKind, box: Box) -> None:
        across, down = _PADDING[kind]
        height = line_height(font)
        for index, line in enumerate(lines):
            place = Box(box.left + across, box.top + down + index * height, text_width(line, font), height)
            self._sketch.texts.append(ScreenText(line, colour, font, place))

    def _plates(self, boxes: Sequence[Box]) -> None:
        """The translucent backings that keep text legible over the scene."""
        _fill(self._sketch, boxes, rgba(self._stage.theme.background, _PLATE_OPACITY))

    def _reserve(self, box: Box) -> None:
        self._layout.reserve((box.left, box.top, box.right, box.bottom))


@lru_cache(maxsize=256)
def _measured(text: str, font: Font, kind: LabelKind, widest: int) -> tuple[tuple[str, ...], float, float]:
    """The text's lines, and the width and height of its plate."""
    lines = [line for paragraph in text[:_LONGEST_TEXT].split("\n") for line in _wrapped(paragraph, font, widest)]
    across, down = _PADDING[kind]
    width = max(text_width(line, font) for line in lines)
    return tuple(lines), width + 2 * across, len(lines) * line_height(font) + 2 * down


def _wrapped(paragraph: str, font: Font, widest: int) -> list[str]:
    if text_width(paragraph, font) <= widest:
        return [paragraph]
    lines: list[str] = []
    for word in paragraph.split(" "):
        if lines and text_width(f"{lines[-1]} {word}", font) <= widest:
            lines[-1] += f" {word}"
        else:
            lines.append(shortened(word, font, widest))
    return lines


@lru_cache(maxsize=4)
def _drawn_legend(legend: Legend, theme: Theme, font: Font, bottom: float) -> tuple[Sketch, Box]:
    padding = 6
    row_height = line_height(font) + 2
    has_ramps = any(len(colours) > 1 for colours, _ in legend.entries)
    swatch_width = row_height * (4 if has_ramps else 1) - 4
    rows = [(legend.title, 0), *((text, swatch_width + padding) for _, text in legend.entries)]
    width = max(indent + text_width(text, font) for text, indent in rows) + 2 * padding
    height = row_height * len(rows) + padding
    box = Box(_MARGIN, bottom - height, width, height)
    left = box.left + padding
    tops = [box.top + 4 + index * row_height for index in range(len(rows))]

    sketch = Sketch()
    _fill(sketch, [box], rgba(theme.background, _PLATE_OPACITY))
    for (text, indent), top in zip(rows, tops, strict=True):
        place = Box(left + indent, top, text_width(text, font), line_height(font))
        sketch.texts.append(ScreenText(text, theme.text, font, place))
    for (colours, _), top in zip(legend.entries, tops[1:], strict=True):
        step = swatch_width / len(colours)
        pieces = [Box(left + index * step, top + 1, step + 0.5, row_height - 4) for index in range(len(colours))]
        _fill(sketch, pieces, np.array([rgba(colour) for colour in colours]))
    return sketch, box


def _fill(sketch: Sketch, boxes: Sequence[Box], colour: Colour) -> None:
    """Each box is a stroke as wide as it is high, so that one call fills them all."""
    if boxes:
        middles = [(box, box.top + box.height / 2) for box in boxes]
        strokes = np.array([(box.left, y, 0, box.right, y, 0, box.height) for box, y in middles])
        sketch.segments(strokes[:, :3], strokes[:, 3:6], colour, strokes[:, 6], layer="screen")
