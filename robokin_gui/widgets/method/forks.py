"""The ± forks of a closed form as a tree. A line runs to each leaf, in the colour of the branch that it ends in."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics, QPainterPath

from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.scene.theme import Theme
from robokin_gui.session.method.closed_form import ClosedFormWork
from robokin_gui.widgets.method.painter import LEFT, PagePainter, Style

_NAME_GAP = 10  # pixels between the end of a line and its branch's name
_LINE_GAP = 2.4  # pixels between lines that have not parted yet
_TWO_DIGITS = 1.5  # ems that a step's number needs


def leaf_colours(theme: Theme, work: ClosedFormWork) -> list[str]:
    return [branch_colour(theme, leaf.row) for leaf in work.leaves]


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
        self._box = box
        metrics = QFontMetrics(style.bold)
        name_widths = [metrics.horizontalAdvance(leaf.row.branch.label) for leaf in work.leaves if leaf.row]
        names_width = min(max([6 * style.em, *name_widths]) + _NAME_GAP + 2, 0.6 * box.width())
        self._area = box.adjusted(0.5 * style.em, 0, -names_width, -1.2 * style.em)  # of the lines
        self._step_width = self._area.width() / (len(work.path_counts) - 1)

    def step_box(self, index: int) -> QRectF:
        left = self._x(index - 0.5)
        right = min(self._x(index + 0.5), self._area.right() + _NAME_GAP / 2)  # the last step's stops before the names
        return QRectF(left, self._box.top(), right - left, self._box.height())

    def leaf_box(self, leaf: int) -> QRectF:
        left = self._area.right() + _NAME_GAP
        height = self._area.height() / len(self._work.leaves)
        return QRectF(left, self._area.top() + leaf * height, self._box.right() - left, height)

    def paint(self, painter: PagePainter, selected: int) -> None:
        if 0 <= selected < len(self._work.path_counts):
            painter.fill(self.step_box(selected), painter.theme.accent, 0.18)
        for leaf, colour in enumerate(leaf_colours(painter.theme, self._work)):
            self._paint_line(painter, leaf, colour)
            self._paint_name(painter, leaf, colour)
        for index in range(len(self._work.path_counts)):
            self._paint_step(painter, index)

    def _paint_step(self, painter: PagePainter, index: int) -> None:
        """A dot on each path that gets through it, a cross on each that ends at it, and its number below."""
        paths = [leaf.path for leaf in self._work.paths(self._work.path_counts[index])]
        for place, path in enumerate(paths):
            y = self._area.top() + self._area.height() * (place + 0.5) / len(paths)
            if path.failed_step == index:
                painter.cross(self._x(index), y, 5)
            elif path.reaches(index):
                painter.dot(self._x(index), y, painter.theme.text, 2.2)
        number = index + 1
        is_crowded = number >= 10 and self._step_width < _TWO_DIGITS * painter.style.em
        if not (is_crowded and number % 2 == 0):
            below = QRectF(self._x(index), self._area.bottom(), 0, self._box.bottom() - self._area.bottom())
            fails = any(path.failed_step == index for path in paths)
            painter.note(below, str(number), colour=painter.theme.warning if fails else "")

    def _paint_line(self, painter: PagePainter, leaf: int, colour: str) -> None:
        """Solid as far as the derivation gets, and dashed from where it fails."""
        solid = QPainterPath()
        dashed = QPainterPath()
        leaves = self._work.leaves
        heights = [
            _line_position(leaf, len(leaves), path_count, self._area.top(), self._area.height())
            for path_count in self._work.path_counts
        ]
        for index in range(1, len(heights)):
            line = solid if leaves[leaf].path.reaches(index) else dashed
            before, after = heights[index - 1 : index + 1]
            middle = self._x(index - 0.5)
            if not line.elementCount():
                line.moveTo(self._x(index - 1), before)
            line.cubicTo(middle, before, middle, after, self._x(index), after)
        painter.path(solid, colour, 2)
        painter.path(dashed, painter.theme.border, 1.5, dashed=True)

    def _paint_name(self, painter: PagePainter, index: int, colour: str) -> None:
        box = self.leaf_box(index)
        leaf = self._work.leaves[index]
        if leaf.row:
            font = painter.style.bold if index == self._work.active else painter.style.plain
            painter.text(box, painter.elided(leaf.row.branch.label, font, box.width()), colour, LEFT, font)
        else:
            painter.text(box, "a solution" if leaf.is_solution else "no solution", painter.theme.muted, LEFT)

    def _x(self, index: float) -> float:
        return self._area.left() + index * self._step_width


def _line_position(leaf: int, leaf_count: int, path_count: int, start: float, extent: float) -> float:
    """Where, from `start` across `extent`, a leaf's line runs at a step that has `path_count` paths."""
    leaves_each = leaf_count // path_count
    path, place = divmod(leaf, leaves_each)
    path_centre = start + extent * (path + 0.5) / path_count
    return path_centre + _LINE_GAP * (place - (leaves_each - 1) / 2)
