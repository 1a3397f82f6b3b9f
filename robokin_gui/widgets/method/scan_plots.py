"""The bisection's figures: the four curves with their grid, brackets and roots, and a close-up of one halving."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.bisection import SCAN_END
from robokin_gui.kinematics.method.curves import SIGNS
from robokin_gui.scene.method.layer import row_colour
from robokin_gui.session.method.work import Halving, ScanWork
from robokin_gui.session.units import Unit
from robokin_gui.widgets.method.painter import CENTRE, LEFT, RIGHT, PagePainter, significant

_DOT_SPACING = 4  # pixels: a grid finer than this is not drawn point by point


class CurveStrips:
    """One strip for each curve, from f = −1 to 1, above a shared θ4 axis."""

    def __init__(self, work: ScanWork, box: QRectF, em: int) -> None:
        self._work, self._box, self._em = work, box, em
        self._area = box.adjusted(2.2 * em, 0, 0, -1.3 * em)

    def x(self, theta4: ArrayLike) -> Array:
        return np.asarray(self._area.center().x() + np.divide(theta4, 2 * SCAN_END) * self._area.width())

    def strip(self, curve: int) -> QRectF:
        height = self._area.height() / 4
        return QRectF(
            self._area.left(), round(self._area.top() + curve * height), self._area.width(), round(height) - 3
        )

    def around(self, curve: int, theta4: float) -> QRectF:
        strip = self.strip(curve)
        return QRectF(float(self.x(theta4)) - self._em, strip.top(), 2 * self._em, strip.height())

    def paint(self, painter: PagePainter, chosen: int | None, angle: Unit) -> None:
        theme, scan = painter.theme, self._work.scan
        for curve in range(4):
            self._paint_curve(painter, curve)
        for index, (bracket, row) in enumerate(zip(scan.brackets, self._work.rows, strict=True)):
            strip, colour, (low, high) = self.strip(bracket.curve), row_colour(theme, row), self.x(bracket.intervals[0])
            painter.fill(QRectF(low, strip.top(), max(high - low, 1), strip.height()), colour, 0.35)
            x, y = float(self.x(bracket.root)), strip.center().y()
            if np.isnan(bracket.q[0]):
                painter.cross(x, y, 3)
            else:
                painter.dot(x, y, colour, 0.35 * self._em)
            if index == chosen:
                painter.dot(x, y, theme.text, 0.62 * self._em, ring=1.5)
        for root, row in self._work.missed:
            x, y = float(self.x(root.theta4)), self.strip(root.curve).center().y()
            painter.dot(x, y, row_colour(theme, row), 0.4 * self._em, ring=2)
            painter.text(
                QRectF(x - 10, y - 1.55 * self._em, 20, self._em), "▼", theme.warning, font=painter.style.small
            )
        below = QRectF(0, self._area.bottom() - 2, 0, 1.3 * self._em)
        for tick in np.pi * np.array([-1, -0.5, 0, 0.5, 1]):
            place = below.translated(float(self.x(tick)), 0)
            edge = {-np.pi: (LEFT, -6), np.pi: (RIGHT, 6)}.get(tick, (CENTRE, 0))
            painter.note(place.translated(edge[1], 0), angle.text(tick), edge[0])
        painter.symbol(self._area.left() - 0.6 * self._em, below.center().y(), "θ_4")

    def _paint_curve(self, painter: PagePainter, curve: int) -> None:
        theme, scan, strip = painter.theme, self._work.scan, self.strip(curve)
        (guesses, values), zero, scale = self._work.outline, strip.center().y(), strip.height() / 2 - 2
        painter.fill(strip, theme.field)
        painter.fill(QRectF(strip.left(), round(zero), strip.width(), 1), theme.border)
        signs = " ".join("+" if sign > 0 else "−" for sign in SIGNS[curve])
        painter.text(QRectF(self._box.left(), strip.top(), strip.left() - self._box.left() - 3, strip.height()), signs)
        if np.isnan(values[curve]).all():
            painter.note(strip.adjusted(0, 0, 0, -scale), "imaginary for every θ₄")
            return
        painter.curve(self.x(guesses), zero - scale * values[curve], theme.text)
        if strip.width() / len(scan.grid) >= _DOT_SPACING:
            painter.dots(self.x(scan.grid), zero - scale * scan.values[curve], theme.muted, 1.6)


def paint_halving(painter: PagePainter, box: QRectF, halving: Halving, angle: Unit) -> None:
    """f over the present interval, magnified, with the half that is kept."""
    theme, em, line = painter.theme, painter.style.em, 1.45 * painter.style.em
    colour, (low, middle, high) = row_colour(theme, halving.row), halving.guesses
    area = box.adjusted(2.2 * em, 0, 0, -2 * line - 2)
    reach = max(high - low, 0) or 0.05
    guesses = middle + reach * np.linspace(-0.625, 0.625, 41)
    values = halving.scan.curves.at(np.append(guesses, halving.guesses), halving.bracket.curve).f
    heights = area.center().y() - values / (np.nanmax(np.abs(np.append(values, 1e-300)))) * (area.height() / 2 - 4)
    places = area.center().x() + (np.append(guesses, halving.guesses) - middle) / reach * area.width() / 1.25

    painter.fill(area, theme.field)
    kept_low = halving.bracket.intervals[halving.number, 0] == low
    left, right = places[-3:-1] if kept_low else places[-2:]
    painter.fill(QRectF(left, area.top(), right - left, area.height()), colour, 0.25)
    painter.fill(QRectF(area.left(), round(area.center().y()), area.width(), 1), theme.border)
    painter.curve(places[:-3], heights[:-3], theme.text)
    decimals = int(np.clip(np.ceil(-np.log10(reach * angle.scale)) + 1 - angle.decimals, 0, 5))
    for index, align in (-3, LEFT), (-2, CENTRE), (-1, RIGHT):
        if high > low or align == CENTRE:
            if np.isfinite(heights[index]):
                painter.line(places[index], area.center().y(), places[index], heights[index], theme.muted)
                painter.dot(places[index], heights[index], colour if align == CENTRE else theme.text, 0.3 * em)
            label = QRectF(area.left(), area.bottom() + 2, area.width(), line)
            painter.note(label, angle.number(halving.guesses[index], decimals), align, theme.text)
            painter.note(label.translated(0, line), significant(values[index]), align, theme.text)
    for row, symbol in enumerate(("θ_4", "f")):
        painter.symbol(area.left() - 0.6 * em, area.bottom() + 2 + (row + 0.5) * line, symbol)
