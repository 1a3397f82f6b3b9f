"""The ± forks of a closed form as a tree. A line runs to each leaf, in the colour of the branch that it ends in."""

import math

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics, QPainterPath

from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.scene.theme import Theme
from robokin_gui.session.method.closed_form import ClosedFormWork
from robokin_gui.widgets.method.painter import LEFT, PagePainter, Style

_NAME_GAP = 12  # pixels between the end of a line and its branch's name
_LINE_GAP = 3.0  # pixels between lines that have not parted yet


def leaf_colours(theme: Theme, work: ClosedFormWork) -> list[str]:
    return [branch_colour(theme, row) for row in work.branch_rows]


def paint_fork(painter: PagePainter, box: QRectF, colours: list[str], reached: list[bool]) -> None:
    """One fork, downwards: each path of the step before splits into two of this one.

    `reached` has an entry for each path after the fork, and `colours` one for each leaf that they lead to.
    """
    path_count = len(reached)
    leaf_count = len(colours)
    middle = box.center().y()
    for leaf, colour in enumerate(colours):
        start = _line_position(leaf, leaf_count, path_count // 2, box.left(), box.width())
        end = _line_position(leaf, leaf_count, path_count, box.left(), box.width())
        line = QPainterPath()
        line.moveTo(start, box.top())
        line.cubicTo(start, middle + 3, end, middle - 3, end, box.bottom())
        painter.path(line, colour, 2, dashed=not reached[leaf * path_count // leaf_count])


class ForkTree:
    """The whole derivation from left to right, with a dot for each step and the branches' names at the leaves."""

    def __init__(self, work: ClosedFormWork, box: QRectF, style: Style) -> None:
        self._work = work
        self._steps = work.sheet.steps
        self._box = box
        name_widths = [QFontMetrics(style.bold).horizontalAdvance(row.branch.label) for row in work.branch_rows if row]
        names_width = min(max([6 * style.em, *name_widths]) + _NAME_GAP + 2, 0.55 * box.width())
        self._area = box.adjusted(0.6 * style.em, 0, -names_width, -1.2 * style.em)  # of the lines
        self._step_width = self._area.width() / max(len(self._steps) - 1, 1)

    def step_box(self, index: int) -> QRectF:
        left = self._x(index - 0.5)
        right = min(self._x(index + 0.5), self._area.right() + _NAME_GAP / 2)  # the last step's stops before the names
        return QRectF(left, self._box.top(), right - left, self._box.height())

    def leaf_box(self, leaf: int) -> QRectF:
        left = self._area.right() + _NAME_GAP
        height = self._area.height() / self._work.leaf_count
        return QRectF(left, self._area.top() + leaf * height, self._box.right() - left, height)

    def paint(self, painter: PagePainter, selected: int) -> None:
        if 0 <= selected < len(self._steps):
            painter.fill(self.step_box(selected), painter.theme.accent, 0.18)
        for leaf, colour in enumerate(leaf_colours(painter.theme, self._work)):
            self._paint_line(painter, leaf, colour)
            self._paint_name(painter, leaf, colour)
        for index, step in enumerate(self._steps):
            for path, (reached, failed) in enumerate(zip(step.reached, step.failed, strict=True)):
                y = self._area.top() + self._area.height() * (path + 0.5) / len(step.reached)
                if failed:
                    painter.cross(self._x(index), y, 5)
                elif reached:
                    painter.dot(self._x(index), y, painter.theme.text, 2.5)
            below = QRectF(self._x(index), self._area.bottom(), 0, self._box.bottom() - self._area.bottom())
            painter.note(below, str(index + 1), colour=painter.theme.warning if step.failed.any() else "")

    def _paint_line(self, painter: PagePainter, leaf: int, colour: str) -> None:
        """Solid as far as the derivation gets, and dashed from where it fails."""
        solid = QPainterPath()
        dashed = QPainterPath()
        heights = [
            _line_position(leaf, self._work.leaf_count, len(step.reached), self._area.top(), self._area.height())
            for step in self._steps
        ]
        for index, step in enumerate(self._steps[1:], start=1):
            line = solid if step.reached[self._work.path_of(leaf, len(step.reached))] else dashed
            before, after = heights[index - 1 : index + 1]
            middle = self._x(index - 0.5)
            if not line.elementCount():
                line.moveTo(self._x(index - 1), before)
            line.cubicTo(middle, before, middle, after, self._x(index), after)
        painter.path(solid, colour, 2)
        painter.path(dashed, painter.theme.border, 1.5, dashed=True)

    def _paint_name(self, painter: PagePainter, leaf: int, colour: str) -> None:
        box = self.leaf_box(leaf)
        if row := self._work.branch_rows[leaf]:
            font = painter.style.bold if leaf == self._work.active else painter.style.plain
            painter.text(box, painter.elided(row.branch.label, font, box.width()), colour, LEFT, font)
        else:
            is_solved = math.isfinite(self._work.sheet.solutions[leaf, 0])
            painter.text(box, "a solution" if is_solved else "no solution", painter.theme.muted, LEFT)

    def _x(self, index: float) -> float:
        return self._area.left() + index * self._step_width


def _line_position(leaf: int, leaf_count: int, path_count: int, start: float, extent: float) -> float:
    """Where, from `start` across `extent`, a leaf's line runs at a step that has `path_count` paths."""
    leaves_each = leaf_count // path_count
    path, place = divmod(leaf, leaves_each)
    path_centre = start + extent * (path + 0.5) / path_count
    return path_centre + _LINE_GAP * (place - (leaves_each - 1) / 2)
