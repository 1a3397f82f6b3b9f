"""The bisection's plots: the four curves with their grid, brackets and roots, and a close-up of one halving."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.method.curves import SIGNS
from robokin_gui.scene.method.bisection import trial_colour
from robokin_gui.scene.method.colours import branch_colour
from robokin_gui.session.method.bisection import BisectionWork, Halving, Trial
from robokin_gui.session.units import Unit
from robokin_gui.widgets.method.number_text import significant
from robokin_gui.widgets.method.painter import CENTRE, LEFT, RIGHT, PagePainter

_DOT_SPACING = 4  # pixels: a grid finer than this is not drawn point by point
_CLOSE_UP = 1.25  # the width of a halving's plot, in widths of its interval
_ZERO_WIDTH_SHOWN = 0.05  # radians, around a root that the grid hit exactly
_TICK = np.pi / 2


class CurveStrips:
    """One strip for each curve, from f = −1 to 1, above a shared θ4 axis."""

    def __init__(self, work: BisectionWork, box: QRectF, em: int) -> None:
        self._work = work
        self._box = box
        self._em = em
        self._area = box.adjusted(2.2 * em, 0, 0, -1.3 * em)

    def x(self, theta4: ArrayLike) -> Array:
        low, high = self._work.scan.ends
        return np.asarray(self._area.left() + np.subtract(theta4, low) / (high - low) * self._area.width())

    def theta4_at(self, x: float) -> float:
        return float(np.interp(x, (self._area.left(), self._area.right()), self._work.scan.ends))

    def strip(self, curve: int) -> QRectF:
        height = self._area.height() / 4
        return QRectF(
            self._area.left(), round(self._area.top() + curve * height), self._area.width(), round(height) - 3
        )

    def around(self, curve: int, theta4: float) -> QRectF:
        """The area in which the pointer picks a root."""
        strip = self.strip(curve)
        reach = 0.6 * self._em
        return QRectF(float(self.x(theta4)) - reach, strip.center().y() - reach, 2 * reach, 2 * reach)

    def paint(self, painter: PagePainter, trial: Trial | None, angle: Unit) -> None:
        for curve in range(4):
            self._paint_curve(painter, curve)
        self._paint_brackets(painter, trial.halving.index if trial and trial.halving else None)
        self._paint_missed_roots(painter)
        if trial and not trial.halving:
            self._paint_own_guess(painter, trial)
        self._paint_axis(painter, angle)

    def _y(self, curve: int, f: ArrayLike) -> Array:
        strip = self.strip(curve)
        return np.asarray(strip.center().y() - np.multiply(f, strip.height() / 2 - 2))

    def _paint_curve(self, painter: PagePainter, curve: int) -> None:
        theme = painter.theme
        scan = self._work.scan
        strip = self.strip(curve)
        painter.fill(strip, theme.field)
        painter.fill(QRectF(strip.left(), round(strip.center().y()), strip.width(), 1), theme.border)
        signs = " ".join("+" if sign > 0 else "−" for sign in SIGNS[curve])
        painter.text(QRectF(self._box.left(), strip.top(), strip.left() - self._box.left() - 3, strip.height()), signs)
        theta4, f = self._work.plot_points
        if np.isnan(f[curve]).all():
            painter.note(strip.adjusted(0, 0, 0, -strip.height() / 2), "imaginary for every θ₄")
            return
        painter.curve(self.x(theta4), self._y(curve, f[curve]), theme.text)
        if strip.width() / len(scan.grid) >= _DOT_SPACING:
            painter.dots(self.x(scan.grid), self._y(curve, scan.values[curve]), theme.muted, 1.6)

    def _paint_brackets(self, painter: PagePainter, selected: int | None) -> None:
        scan = self._work.scan
        for index, (bracket, row) in enumerate(zip(scan.brackets, self._work.branch_rows, strict=True)):
            if scan.is_repeat[index] and index != selected:
                continue
            strip = self.strip(bracket.curve)
            colour = branch_colour(painter.theme, row)
            left, right = self.x(bracket.intervals[0])
            painter.fill(QRectF(left, strip.top(), max(right - left, 1), strip.height()), colour, 0.35)
            x = float(self.x(bracket.root))
            y = strip.center().y()
            if np.isnan(bracket.q[0]):
                painter.cross(x, y, 3)
            else:
                painter.dot(x, y, colour, 0.35 * self._em)
            if index == selected:
                painter.dot(x, y, painter.theme.text, 0.62 * self._em, ring=1.5)

    def _paint_missed_roots(self, painter: PagePainter) -> None:
        for root, row in self._work.missed:
            x = float(self.x(root.theta4))
            y = self.strip(root.curve).center().y()
            painter.dot(x, y, branch_colour(painter.theme, row), 0.4 * self._em, ring=2)
            above = QRectF(x - 10, y - 1.55 * self._em, 20, self._em)
            painter.text(above, "▼", painter.theme.warning, font=painter.style.small)

    def _paint_own_guess(self, painter: PagePainter, trial: Trial) -> None:
        strip = self.strip(trial.curve)
        colour = trial_colour(painter.theme, trial)
        x = float(self.x(trial.theta4))
        painter.line(x, self._area.top(), x, self._area.bottom() - 3, colour, dashed=True)
        painter.line(x, strip.top(), x, strip.bottom(), colour, 2)
        if trial.exists:  # the bar from zero to the curve is the gap
            painter.line(x, strip.center().y(), x, float(self._y(trial.curve, trial.f)), painter.theme.warning, 4)

    def _paint_axis(self, painter: PagePainter, angle: Unit) -> None:
        below = QRectF(0, self._area.bottom() - 2, 0, 1.3 * self._em)
        low, high = self._work.scan.ends
        for theta4 in _TICK * np.arange(np.ceil(low / _TICK), high / _TICK):
            x = float(self.x(theta4))
            # A text at either end is set inwards, which keeps it on the page.
            if x < self._area.left() + 1.5 * self._em:
                painter.note(below.translated(x - 6, 0), angle.text(theta4), LEFT)
            elif x > self._area.right() - 1.5 * self._em:
                painter.note(below.translated(min(x + 6, self._area.right()), 0), angle.text(theta4), RIGHT)
            else:
                painter.note(below.translated(x, 0), angle.text(theta4))
        painter.symbol(self._area.left() - 0.6 * self._em, below.center().y(), "θ_4")


def paint_halving(painter: PagePainter, box: QRectF, halving: Halving, angle: Unit) -> None:
    """f over the present interval, magnified, with the half that is kept shaded."""
    theme = painter.theme
    em = painter.style.em
    line = 1.45 * em
    area = box.adjusted(2.2 * em, 0, 0, -2 * line - 2)
    colour = branch_colour(theme, halving.branch_row)
    low, middle, _ = halving.guesses
    width = halving.width or _ZERO_WIDTH_SHOWN

    # The three guesses come first, and then the points of the curve.
    theta4 = np.append(halving.guesses, middle + width * _CLOSE_UP * np.linspace(-0.5, 0.5, 41))
    f = halving.scan.curves.at(theta4, halving.bracket.curve).f
    largest = np.nanmax(np.abs(f), initial=1e-300)
    x = area.center().x() + (theta4 - middle) / width * area.width() / _CLOSE_UP
    y = area.center().y() - f / largest * (area.height() / 2 - 4)

    painter.fill(area, theme.field)
    keeps_low_half = halving.bracket.intervals[halving.number, 0] == low
    left, right = x[0:2] if keeps_low_half else x[1:3]
    painter.fill(QRectF(left, area.top(), right - left, area.height()), colour, 0.25)
    painter.fill(QRectF(area.left(), round(area.center().y()), area.width(), 1), theme.border)
    painter.curve(x[3:], y[3:], theme.text)

    # Enough decimals to tell the guesses apart.
    extra_decimals = int(np.clip(np.ceil(-np.log10(width * angle.scale)) + 1 - angle.decimals, 0, 5))
    caption = QRectF(area.left(), area.bottom() + 2, area.width(), line)
    for index, align in enumerate((LEFT, CENTRE, RIGHT)):
        is_middle = index == 1
        if not halving.width and not is_middle:
            continue
        if np.isfinite(y[index]):
            painter.line(x[index], area.center().y(), x[index], y[index], theme.muted)
            painter.dot(x[index], y[index], colour if is_middle else theme.text, 0.3 * em)
        painter.note(caption, angle.number(theta4[index], extra_decimals), align, theme.text)
        painter.note(caption.translated(0, line), significant(f[index]), align, theme.text)
    for row, symbol in enumerate(("θ_4", "f")):
        painter.symbol(area.left() - 0.6 * em, area.bottom() + 2 + (row + 0.5) * line, symbol)
