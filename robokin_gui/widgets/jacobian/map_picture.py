"""The part of the joint map that stays as it is while the arm moves on it: axes, signs, limits, curves and paths."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.scale import ticks
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.jacobian.joint_map import JointPlane, SingularCurve, SingularSet
from robokin_gui.session.units import Unit
from robokin_gui.widgets.method.painter import RIGHT, PagePainter, Style, text_width

NEGATIVE_ALPHA = 0.2
OUTSIDE_ALPHA = 0.16
_MOST_TICKS = 5


@dataclass(frozen=True)
class MapAxes:
    """Takes joint values to pixels of a block of this size."""

    plane: JointPlane
    units: tuple[Unit, Unit]
    width: float
    height: float
    em: int

    @cached_property
    def box(self) -> QRectF:
        """The plot, inside the room for the ticks."""
        return QRectF(0, 0, self.width, self.height).adjusted(3 * self.em, 2, -2, -1.5 * self.em)

    @cached_property
    def _origin_and_scale(self) -> tuple[Array, Array]:
        low, high = self.plane.window.T
        scale = (self.box.width(), -self.box.height()) / (high - low)
        return (self.box.left(), self.box.bottom()) - low * scale, scale

    def pixels(self, points: Array) -> Array:
        """(…, 2) from points (…, 2) of the plane."""
        origin, scale = self._origin_and_scale
        return np.asarray(origin + points * scale)

    def point(self, pixel: QPointF) -> Array:
        origin, scale = self._origin_and_scale
        return np.asarray(((pixel.x(), pixel.y()) - origin) / scale)

    def ticks(self, side: int) -> Array:
        """Round values along the side 0 or 1: multiples of 90° in degrees, and otherwise of 1, 2 or 5."""
        unit = self.units[side]
        low, high = self.plane.window[side] * unit.scale
        least = (high - low) / _MOST_TICKS
        base = 90 if unit.symbol == "°" else 10.0 ** math.floor(math.log10(least))
        step = base * next((count for count in (1, 2, 5, 10) if count * base >= least), math.ceil(least / base))
        return ticks(low, high, step) / unit.scale


def paint_segments(painter: PagePainter, segments: Array, colour: str, width: float) -> None:
    """(k, 2, 2) in pixels."""
    x, y = np.concatenate([segments, np.full((len(segments), 1, 2), np.nan)], axis=1).reshape(-1, 2).T
    painter.curve(x, y, colour, width)


def curve_colour(theme: Theme, curve: SingularCurve) -> str:
    return theme.warning if curve.is_singularity else theme.muted


@lru_cache(maxsize=1)
def map_picture(axes: MapAxes, style: Style, singular: SingularSet) -> QImage:
    picture = QImage(
        math.ceil(axes.width * style.ratio),
        math.ceil(axes.height * style.ratio),
        QImage.Format.Format_ARGB32_Premultiplied,
    )
    picture.setDevicePixelRatio(style.ratio)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as qt:
        qt.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter = PagePainter(qt, style)
        painter.fill(axes.box, style.theme.field)
        _paint_ticks(painter, axes)
        qt.setClipRect(axes.box)
        _paint_signs(painter, axes.box, singular.signs)
        _paint_limits(painter, axes)
        for curve in singular.curves:
            width = 2.0 if curve.is_singularity else 1.4
            paint_segments(painter, axes.pixels(curve.segments), curve_colour(style.theme, curve), width)
        _paint_names(painter, axes, singular.curves)
    return picture


def _paint_ticks(painter: PagePainter, axes: MapAxes) -> None:
    box = axes.box
    em = axes.em
    for side, unit in enumerate(axes.units):
        for value in axes.ticks(side):
            at = round(axes.pixels(np.full(2, value))[side])
            text = f"{value * unit.scale:zg}".replace("-", "−")
            if side == 0:
                painter.fill(QRectF(at, box.top(), 1, box.height()), painter.theme.border, 0.6)
                painter.note(QRectF(min(at, axes.width - em) - 2 * em, box.bottom(), 4 * em, 1.5 * em), text)
            else:
                painter.fill(QRectF(box.left(), at, box.width(), 1), painter.theme.border, 0.6)
                painter.note(QRectF(0, at - em, box.left() - 4, 2 * em), text, RIGHT)


def _paint_signs(painter: PagePainter, box: QRectF, signs: Array) -> None:
    """Shade where the determinant is negative. The grid's outer nodes lie on the edges of the box."""
    rows, columns = signs.shape
    pixels = np.empty((rows, columns, 4), np.uint8)
    pixels[..., :3] = 255 * rgba(painter.theme.muted)[:3]
    pixels[..., 3] = 255 * NEGATIVE_ALPHA * (signs[::-1] < 0)
    across = box.width() / max(columns - 1, 1) / 2
    up = box.height() / max(rows - 1, 1) / 2
    image = QImage(pixels.data, columns, rows, 4 * columns, QImage.Format.Format_RGBA8888)
    painter.qt.drawImage(box.adjusted(-across, -up, across, up), image)


def _paint_limits(painter: PagePainter, axes: MapAxes) -> None:
    plane = axes.plane
    box = axes.box
    colour = painter.theme.violation
    (left, bottom), (right, top) = axes.pixels(np.clip(plane.chain.limits[list(plane.joints)].T, *plane.window.T))
    painter.fill(QRectF(box.topLeft(), QPointF(box.right(), top)), colour, OUTSIDE_ALPHA)
    painter.fill(QRectF(QPointF(box.left(), bottom), box.bottomRight()), colour, OUTSIDE_ALPHA)
    painter.fill(QRectF(QPointF(box.left(), top), QPointF(left, bottom)), colour, OUTSIDE_ALPHA)
    painter.fill(QRectF(QPointF(right, top), QPointF(box.right(), bottom)), colour, OUTSIDE_ALPHA)
    for x in left, right:
        if box.left() + 0.5 < x < box.right() - 0.5:
            painter.line(x, top, x, bottom, colour)
    for y in top, bottom:
        if box.top() + 0.5 < y < box.bottom() - 0.5:
            painter.line(left, y, right, y, colour)


def _paint_names(painter: PagePainter, axes: MapAxes, curves: tuple[SingularCurve, ...]) -> None:
    """Each factor's name on its curve, where that passes nearest to a place of its own along the top."""
    box = axes.box
    named = [(curve, curve.factor.title) for curve in curves if curve.factor and len(curve.segments)]
    for index, (curve, title) in enumerate(named):
        wanted = np.array(
            [box.left() + box.width() * (index + 0.5) / len(named), box.top() + (2 + 2 * index) * axes.em]
        )
        start, end = axes.pixels(curve.segments).swapaxes(0, 1)
        along = end - start
        share = ((wanted - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
        points = start + np.clip(share, 0, 1)[:, None] * along
        x, y = points[np.argmin(np.linalg.norm(points - wanted, axis=1))]
        width = text_width(title, painter.style.small) + 6
        height = 1.25 * axes.em
        left = np.clip(x - width / 2, box.left(), box.right() - width)
        plate = QRectF(left, np.clip(y - height / 2, box.top(), box.bottom() - height), width, height)
        painter.fill(plate, painter.theme.field, 0.9)
        painter.note(plate, title, colour=curve_colour(painter.theme, curve))
