"""The paths of a closed form as a tree: each strand has the colour of the ghost that it leads to."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics, QPainterPath

from robokin_gui.kinematics.method.worksheet import DerivationStep
from robokin_gui.scene.method.layer import row_colour
from robokin_gui.scene.theme import Theme
from robokin_gui.session.method.work import SheetWork
from robokin_gui.widgets.method.painter import LEFT, PagePainter, Style

_GAP = 12  # pixels between a strand and its name
_STRAND = 3.0  # pixels between the strands of a bundle


def strand_colours(theme: Theme, work: SheetWork) -> list[str]:
    return [row_colour(theme, row) for row in work.rows]


def lane(leaf: int, leaves: int, paths: int, start: float, extent: float) -> float:
    """Where the strand to a leaf runs, across `extent`, while there are `paths` paths."""
    bundle = leaves // paths
    return start + extent * (leaf // bundle + 0.5) / paths + _STRAND * (leaf % bundle - (bundle - 1) / 2)


def paint_fork(painter: PagePainter, box: QRectF, step: DerivationStep, work: SheetWork) -> None:
    """Each path of the step before splits into two of this one, downwards."""
    paths, leaves, middle = len(step.reached), len(work.rows), box.center().y()
    for leaf, colour in enumerate(strand_colours(painter.theme, work)):
        start, end = (lane(leaf, leaves, count, box.left(), box.width()) for count in (paths // 2, paths))
        path = QPainterPath()
        path.moveTo(start, box.top())
        path.cubicTo(start, middle + 3, end, middle - 3, end, box.bottom())
        painter.path(path, colour, 2, dashed=not step.reached[leaf * paths // leaves])


class Overview:
    """The whole solution from left to right, with a station for each step, and the branches at the ends."""

    def __init__(self, work: SheetWork, box: QRectF, style: Style) -> None:
        self._work, self._steps, self._leaves = work, work.sheet.steps, len(work.rows)
        names = [row.branch.label for row in work.rows if row]
        room = max([6 * style.em, *map(QFontMetrics(style.bold).horizontalAdvance, names)]) + _GAP + 2
        self._lanes = box.adjusted(0.6 * style.em, 0, -min(room, 0.55 * box.width()), -1.2 * style.em)
        self._box, self._pitch = box, self._lanes.width() / (len(self._steps) - 1)

    def station(self, index: int) -> QRectF:
        return QRectF(self._x(index) - self._pitch / 2, self._box.top(), self._pitch, self._box.height())

    def end(self, leaf: int) -> QRectF:
        left, height = self._lanes.right() + _GAP, self._lanes.height() / self._leaves
        return QRectF(left, self._lanes.top() + leaf * height, self._box.right() - left, height)

    def paint(self, painter: PagePainter, selected: int) -> None:
        if 0 <= selected < len(self._steps):
            painter.fill(self.station(selected), painter.theme.accent, 0.18)
        for leaf, colour in enumerate(strand_colours(painter.theme, self._work)):
            self._paint_strand(painter, leaf, colour)
        for index, step in enumerate(self._steps):
            for path, (reached, failed) in enumerate(zip(step.reached, step.failed, strict=True)):
                y = self._lanes.top() + self._lanes.height() * (path + 0.5) / len(step.reached)
                if failed:
                    painter.cross(self._x(index), y, 5)
                elif reached:
                    painter.dot(self._x(index), y, painter.theme.text, 2.5)
            below = self.station(index).adjusted(0, self._lanes.height(), 0, 0)
            painter.note(below, str(index + 1), colour=painter.theme.warning if step.failed.any() else "")

    def _paint_strand(self, painter: PagePainter, leaf: int, colour: str) -> None:
        live, dead = QPainterPath(), QPainterPath()
        heights = [
            lane(leaf, self._leaves, len(step.reached), self._lanes.top(), self._lanes.height()) for step in self._steps
        ]
        for index, step in enumerate(self._steps[1:], start=1):
            path = live if step.reached[leaf * len(step.reached) // self._leaves] else dead
            (before, after), middle = heights[index - 1 : index + 1], self._x(index - 0.5)
            if not path.elementCount():
                path.moveTo(self._x(index - 1), before)
            path.cubicTo(middle, before, middle, after, self._x(index), after)
        painter.path(live, colour, 2)
        painter.path(dead, painter.theme.border, 1.5, dashed=True)
        if row := self._work.rows[leaf]:
            font = painter.style.bold if leaf == self._work.own else painter.style.plain
            painter.text(
                self.end(leaf), painter.fitted(row.branch.label, font, self.end(leaf).width()), colour, LEFT, font
            )
        else:
            solved = math.isfinite(self._work.sheet.solutions[leaf, 0])
            painter.text(self.end(leaf), "a solution" if solved else "no solution", painter.theme.muted, LEFT)

    def _x(self, index: float) -> float:
        return self._lanes.left() + index * self._pitch
