"""The joints over time, one lane each, with their limit bands, the fault intervals and a cursor."""

from collections.abc import Callable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QGraphicsRectItem, QWidget

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.motion.timeline import Cause, Timeline
from robokin_gui.scene.guard import guarded
from robokin_gui.scene.motion.paths import cause_colour
from robokin_gui.scene.theme import Theme
from robokin_gui.session.motion.words import CAUSES
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.units import Unit
from robokin_gui.widgets.context import Context

_FILL = 0.8  # of its lane that a joint's range takes
_NARROWEST = 0.02  # radians, or arm sizes: a joint that stands still is not magnified into noise
_TICK_SECONDS = (0.5, 1, 2, 5, 10, 30, 60, 300, 3600)


@guarded
class JointPlot(pg.PlotWidget):  # type: ignore[misc]
    """Joint j has the lane from y = −j − 1 to −j; the causes are named above y = 0."""

    def __init__(self, context: Context, seek: Callable[[float], None]) -> None:
        super().__init__(enableMenu=False)
        self._context = context
        self._seek = seek
        self._timeline: Timeline | None = None
        self._shown: tuple[object, ...] = ()
        self._time = 0.0
        # A widget over the plot, since moving an item of the plot would repaint all of it.
        self.cursor_line = QWidget(self)
        self.cursor_line.setAutoFillBackground(True)
        self.cursor_line.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.plotItem.hideButtons()
        self.plotItem.showAxis("right")
        self.plotItem.vb.sigResized.connect(lambda: self.show_time(self._time))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAccessibleName("Joints over time")
        self.setToolTip("Each joint over time, on the band of its limits. Drag to scrub.")

    def show_timeline(self, timeline: Timeline | None, snapshot: Snapshot) -> None:
        theme = self._context.theme
        display = snapshot.display
        shown = (timeline, theme, snapshot.joint_units, display.motion.zoom, self.font().pixelSize())
        if shown == self._shown:
            return
        self._shown = shown
        self._timeline = timeline
        self.plotItem.clear()
        self.setBackground(theme.field)
        self.cursor_line.setStyleSheet(f"background: {theme.text}")
        self.cursor_line.setVisible(timeline is not None)
        small = QFont(self.font())
        small.setPixelSize(max(round(0.83 * self.font().pixelSize()), 8))
        for name in ("left", "right", "bottom"):
            axis = self.plotItem.getAxis(name)
            axis.setPen(theme.border)
            axis.setTextPen(theme.text if name == "left" else theme.muted)
            axis.setStyle(tickFont=small, tickLength=0, hideOverlappingLabels=False)
            axis.setTicks([[]])
        lanes = len(snapshot.q)
        self.setMinimumHeight(round(small.pixelSize() * (2.8 * max(lanes, 4) + 4)))
        if timeline:
            self._draw_lanes(timeline, snapshot.joint_units, theme, display.motion.zoom)
            self._draw_faults(timeline, lanes, theme, small)
            self.plotItem.vb.setRange(xRange=(0, timeline.duration), yRange=(-lanes, 0.05 + lanes / 14), padding=0)

    def show_time(self, time: float) -> None:
        self._time = time
        area = self.plotItem.vb.sceneBoundingRect()
        if self._timeline:
            x = area.left() + area.width() * time / self._timeline.duration
            self.cursor_line.setGeometry(round(x) - 1, round(area.top()), 2, round(area.height()))

    def sizeHint(self) -> QSize:
        return QSize(200, 160)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._context.session.begin_drag()
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._timeline and event.buttons() & Qt.MouseButton.LeftButton:
            area = self.plotItem.vb.sceneBoundingRect()
            self._seek(self._timeline.duration * (event.position().x() - area.left()) / area.width())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._context.attempt(self._context.session.end_drag)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def _draw_lanes(self, timeline: Timeline, units: tuple[Unit, ...], theme: Theme, zoom: bool) -> None:
        robot = timeline.legs[0].robot
        times = np.concatenate([leg.times for leg in timeline.legs])
        q = np.concatenate([leg.q[:, timeline.columns(leg)] for leg in timeline.legs])
        broken = np.concatenate([leg.robot.chain.excess(leg.q)[:, timeline.columns(leg)] for leg in timeline.legs]) != 0
        names = []
        values = []
        inset = min(len(units) / 60, 0.14)  # keeps the numbers of neighbouring lanes apart
        for joint, (name, unit) in enumerate(zip(robot.joint_names, units, strict=True)):
            narrowest = _NARROWEST * (robot.chain.size if robot.chain.prismatic[joint] else 1)
            ends = _lane_range(q[:, joint], np.array([]) if zoom else robot.limits[joint], narrowest)
            lane = -joint - 0.5 + np.array([-_FILL, _FILL]) / 2
            low, high = np.interp(robot.limits[joint], ends, lane)
            self._shade(QRectF(0, low, timeline.duration, high - low), theme.accent, 0.16)
            y = np.interp(q[:, joint], ends, lane)
            self.plotItem.addItem(pg.PlotCurveItem(times, y, pen=pg.mkPen(theme.text, width=1.5), antialias=True))
            if (past := broken[:, joint]).any():
                pen = pg.mkPen(theme.violation, width=2.5)
                joined = past & np.roll(past, -1)
                self.plotItem.addItem(pg.PlotCurveItem(times, y, pen=pen, connect=joined, antialias=True))
            names.append((-joint - 0.5, name if len(name) <= 5 else f"q{joint + 1}"))
            values += [(lane[0] + inset, unit.text(ends[0])), (lane[1] - inset, unit.text(ends[1]))]
        self._set_side_ticks("left", names)
        self._set_side_ticks("right", values)
        step = next((step for step in _TICK_SECONDS if timeline.duration / step <= 6), _TICK_SECONDS[-1])
        seconds = [(time, f"{time:g} s") for time in np.arange(0, timeline.duration, step)]
        self.plotItem.getAxis("bottom").setTicks([seconds])
        for leg in timeline.legs[1:]:
            self.plotItem.addItem(pg.InfiniteLine(leg.times[0], pen=pg.mkPen(theme.grid, style=Qt.PenStyle.DotLine)))

    def _set_side_ticks(self, side: str, ticks: list[tuple[float, str]]) -> None:
        axis = self.plotItem.getAxis(side)
        axis.setTicks([ticks])
        metrics = QFontMetrics(axis.style["tickFont"])
        axis.setWidth(max(metrics.horizontalAdvance(text) for _, text in ticks) + 9)

    def _draw_faults(self, timeline: Timeline, lanes: int, theme: Theme, font: QFont) -> None:
        """Each is shaded, and named if there is room: the longest first, and limits, which the red shows, last."""
        labels: list[tuple[float, float]] = []  # the middle and half the width of each, in seconds
        for fault in sorted(timeline.faults, key=lambda fault: (fault.cause is Cause.LIMIT, fault.start - fault.end)):
            colour = cause_colour(theme, fault.cause)
            width = max(fault.end - fault.start, timeline.duration / 150)
            self._shade(QRectF(fault.start, -lanes, width, lanes), colour, 0.16 if fault.cause is Cause.LIMIT else 0.3)
            name = CAUSES[fault.cause]
            half = timeline.duration * (QFontMetrics(font).horizontalAdvance(name) + 8) / (1.4 * self.width())
            middle = min(max(fault.middle, half), timeline.duration - half)
            if all(abs(middle - other_middle) > half + other_half for other_middle, other_half in labels):
                labels.append((middle, half))
                text = pg.TextItem(name, colour, anchor=(0.5, 0.85))
                text.setFont(font)
                text.setPos(middle, 0)
                self.plotItem.addItem(text)

    def _shade(self, area: QRectF, colour: str, opacity: float) -> None:
        item = QGraphicsRectItem(area)
        item.setPen(Qt.PenStyle.NoPen)
        item.setBrush(QColor(colour))
        item.setOpacity(opacity)
        item.setZValue(-1)
        self.plotItem.addItem(item)


def _lane_range(values: Array, limits: Array, narrowest: float) -> Array:
    """The least and the greatest value in a lane. A limit that stands for "none", such as 1e16, is left out."""
    shown = np.concatenate([values, limits[np.abs(limits) < 1e3 * narrowest]])
    spare = max(narrowest - float(np.ptp(shown)), 0) / 2
    return np.array([shown.min() - spare, shown.max() + spare])
