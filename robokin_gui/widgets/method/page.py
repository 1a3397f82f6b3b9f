"""A page of text, formulas and plots.

For every snapshot a view describes the whole page to a new `Writer`, as blocks from top to bottom. The `Page` widget
compares those with the last ones and repaints only the blocks that changed, which keeps a drag quick.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QHideEvent, QImage, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from robokin_gui.scene.guard import guarded
from robokin_gui.widgets.method.painter import LEFT, WRAPPED, PagePainter, Style, font_of

Paint = Callable[[PagePainter, QRectF], None]

_MARGIN = 4


@dataclass(frozen=True)
class Spot:
    """A part of the page that answers the pointer."""

    name: str
    box: QRectF
    click: Callable[[], None]
    slot: int | None = None  # the branch to highlight
    drag: Callable[[QPointF], None] | None = None  # takes the place of `click`, and follows the pointer until release
    cursor: Qt.CursorShape | None = None  # over it, if not the usual one for a click or a drag


class Block(NamedTuple):
    box: QRectF
    paint: Paint
    content: object = None  # all that its look depends on; None has it repainted every time


class Writer:
    """Collects a page's blocks. Each method appends below the last."""

    def __init__(self, style: Style, width: float, is_typeset: Callable[[str], bool] = lambda _: True) -> None:
        """A LaTeX formula for which `is_typeset` says no is left blank, so that the window does not wait for it."""
        self._is_typeset = is_typeset
        self.style = style
        self.theme = style.theme
        self.em = style.em
        self.left = _MARGIN
        self.width = max(width - 2 * _MARGIN, 10.0 * style.em)
        self.y = 2.0  # where the next block begins
        self.blocks: list[Block] = []
        self.spots: list[Spot] = []
        self.words: list[str] = []  # what the page says, for a screen reader
        self.focus: tuple[object, QRectF] | None = None  # (key, box): scrolled into sight when the key changes

    def block(self, height: float, paint: Paint, content: object = None) -> QRectF:
        box = QRectF(self.left, self.y, self.width, round(height))
        self.blocks.append(Block(box, paint, content))
        self.y = box.bottom()
        return box

    def gap(self, ems: float = 0.5) -> None:
        self.y += round(ems * self.em)

    def heading(self, text: str, colour: str = "") -> QRectF:
        self.gap()
        return self.text(text, colour, self.style.bold)

    def text(self, text: str, colour: str = "", font: QFont | None = None) -> QRectF:
        self.words.append(text)
        font = font or self.style.plain
        height = _text_bounds(text, font.pixelSize(), font.bold(), int(self.width)).height() + 4
        return self.block(height, lambda painter, box: painter.paragraph(box, text, colour, font), (text, colour))

    def note(self, text: str) -> None:
        self.text(text, self.theme.muted, self.style.small)

    def formula(self, latex: str, colour: str = "") -> None:
        r"""One line, or one for each part between `\quad`s if that would be too wide."""
        lines = latex.split(r", \quad")
        is_ready = [self._is_typeset(part) for part in {latex, *lines}]  # each must be asked for
        if not all(is_ready):
            self.gap(2)
            return
        if self.style.formula(latex, colour=colour).deviceIndependentSize().width() <= self.width:
            lines = [latex]
        for line in lines:
            self._image(self.style.formula(line, self.width, colour))

    def values(self, pairs: Sequence[tuple[str, str]], colour: str = "") -> None:
        """Symbols with their values, in as many columns as fit."""
        self.words += [f"{symbol} = {value}" for symbol, value in pairs]
        columns = max(1, min(len(pairs), int(self.width / (11 * self.em))))
        line = self.style.line

        def paint(painter: PagePainter, box: QRectF) -> None:
            width = box.width() / columns
            symbol_width = (0.43 if columns == 1 else 0.3) * width
            for index, (symbol, value) in enumerate(pairs):
                row, column = divmod(index, columns)
                symbol_end = box.left() + column * width + symbol_width
                top = box.top() + row * line
                painter.symbol(symbol_end, top + line / 2, symbol)
                painter.text(QRectF(symbol_end + 4, top, width - symbol_width, line), f"= {value}", colour, LEFT)

        self.block(math.ceil(len(pairs) / columns) * line, paint, (pairs, colour))

    def _image(self, image: QImage) -> None:
        self.block(
            image.deviceIndependentSize().height() + 0.4 * self.em,
            lambda painter, box: painter.image(box, image),
            image.cacheKey(),
        )


@guarded
class Page(QWidget):
    hovered = Signal(object)  # the slot of the branch under the pointer, or None
    drag_began = Signal()
    drag_ended = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._writer: Writer | None = None
        self._dragged: Callable[[QPointF], None] | None = None
        self.setAccessibleName(name)
        self.setMouseTracking(True)

    @property
    def spots(self) -> dict[str, Spot]:
        return {spot.name: spot for spot in self._writer.spots} if self._writer else {}

    def show_writing(self, writer: Writer) -> None:
        before = self._writer
        self._writer = writer
        self.setAccessibleDescription("\n".join(writer.words))
        self.setFixedHeight(round(writer.y) + 2 if writer.blocks else 0)
        if before is None or before.style is not writer.style:
            self.update()
            return
        for old, new in zip_longest(before.blocks, writer.blocks):
            if not (old and new and _look_alike(old, new)):
                for block in filter(None, (old, new)):
                    self.update(_painted_area(block.box))

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._writer is None:
            return
        exposed = event.region()
        with QPainter(self) as qt:
            qt.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter = PagePainter(qt, self._writer.style)
            for box, paint, _ in self._writer.blocks:
                if exposed.intersects(area := _painted_area(box)):
                    qt.setClipRect(area)
                    paint(painter, box)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged and event.buttons() & Qt.MouseButton.LeftButton:
            self._dragged(event.position())
            return
        self._end_drag()  # a dialog takes the release with it
        spot = self._spot_at(event.position())
        self.setCursor(_cursor_over(spot))
        self.hovered.emit(spot.slot if spot else None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position()) if event.button() == Qt.MouseButton.LeftButton else None
        if spot and spot.drag:
            self._dragged = spot.drag
            self.drag_began.emit()
            spot.drag(event.position())
        elif spot:
            spot.click()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._end_drag()

    def hideEvent(self, event: QHideEvent) -> None:
        self._end_drag()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered.emit(None)

    def _end_drag(self) -> None:
        if self._dragged:
            self._dragged = None
            self.drag_ended.emit()

    def _spot_at(self, point: QPointF) -> Spot | None:
        under = [spot for spot in self._writer.spots if spot.box.contains(point)] if self._writer else []
        clickable = [spot for spot in under if spot.drag is None]
        return min(clickable or under, key=lambda spot: (spot.box.center() - point).manhattanLength(), default=None)


def _cursor_over(spot: Spot | None) -> Qt.CursorShape:
    if spot is None:
        return Qt.CursorShape.ArrowCursor
    if spot.cursor is not None:
        return spot.cursor
    return Qt.CursorShape.SizeHorCursor if spot.drag else Qt.CursorShape.PointingHandCursor


def _look_alike(old: Block, new: Block) -> bool:
    return new.content is not None and old.box == new.box and old.content == new.content


def _painted_area(box: QRectF) -> QRect:
    """What a block may paint: its own height, and the page's margins."""
    return box.toRect().adjusted(-_MARGIN, 0, _MARGIN, 0)


@lru_cache(maxsize=256)
def _text_bounds(text: str, size: int, bold: bool, width: int) -> QRect:
    return QFontMetrics(font_of(size, bold)).boundingRect(QRect(0, 0, width, 0), WRAPPED, text)
