"""Recording waypoints, and playing the motion through them."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPixmap, QShortcut
from PySide6.QtWidgets import QComboBox, QRadioButton

from robokin_gui.scene.motion.paths import KINDS, trace_colour
from robokin_gui.session import commands
from robokin_gui.session.motion import waypoints
from robokin_gui.session.motion.settings import SPEEDS
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.widgets.context import Context, Panel, Readout
from robokin_gui.widgets.controls.basic import ElidedLabel, button, check_box, column, row, widget_of
from robokin_gui.widgets.controls.slider import BandSlider
from robokin_gui.widgets.motion.lists import LineList
from robokin_gui.widgets.motion.playback import Playback, adjust
from robokin_gui.widgets.motion.plot import JointPlot

_HINT = "Pose the arm and press Record, twice or more. Then play the motion in joint space, or along a straight line."


class WaypointEditor(Panel):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._shown: tuple[object, ...] = ()
        self.list = LineList("Waypoints", "Click a waypoint to go there", 4, self._go)
        self.list.currentRowChanged.connect(self._enable)
        self.record = button("Record", "Add the present pose as a waypoint (K)", context.actions["record"].trigger)
        self.overwrite = button("Replace", "Put the present pose in the selected waypoint's place", self._replace)
        self.earlier = button("↑", "Move the selected waypoint earlier", lambda: self._swap(-1))
        self.later = button("↓", "Move the selected waypoint later", lambda: self._swap(1))
        self.delete = button("Delete", "Delete the selected waypoint (Del)", self._delete)
        self.clear = button("Clear", "Delete all waypoints", self._clear)
        for key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):  # a Mac's delete key sends the second
            QShortcut(key, self.list, self._delete, context=Qt.ShortcutContext.WidgetShortcut)
        self.kinds = {straight: QRadioButton(name) for straight, name in KINDS.items()}
        self.kinds[False].setToolTip("Every joint moves evenly, and the tool takes a curve")
        self.kinds[True].setToolTip("The tool runs straight, and the arm follows on one branch")
        for straight, radio in self.kinds.items():
            radio.clicked.connect(lambda _=False, straight=straight: adjust(context, straight=straight))
        buttons = row(self.record, self.overwrite, self.earlier, self.later, self.delete, self.clear)
        self.setLayout(column(buttons, self.list, row(*self.kinds.values())))

    def refresh(self, snapshot: Snapshot) -> None:
        points = snapshot.state.waypoints
        theme = self.context.theme
        units = snapshot.joint_units
        self.kinds[snapshot.display.motion.straight].setChecked(True)
        shown = ([q.tobytes() for q in points], theme, units, snapshot.robot)
        if shown == self._shown:
            return
        self._shown = shown
        grew = len(points) > self.list.count()
        lines = []
        for number, q in enumerate(points, 1):
            values = ",  ".join(unit.text(value) for unit, value in zip(units, q, strict=True))
            lines.append(
                (f"{number}:  {values}", theme.violation if snapshot.robot.chain.excess(q).any() else theme.text)
            )
        self.list.show_lines(lines)
        if grew:
            self.list.scrollToBottom()
        for straight, radio in self.kinds.items():
            radio.setIcon(_line_icon(trace_colour(theme, straight)))
        self._enable()

    def _enable(self) -> None:
        index = self.list.currentRow()
        count = self.list.count()
        self.overwrite.setEnabled(index >= 0)
        self.delete.setEnabled(index >= 0)
        self.earlier.setEnabled(index > 0)
        self.later.setEnabled(0 <= index < count - 1)
        self.clear.setEnabled(count > 0)

    def _go(self, index: int) -> None:
        for q in self.context.session.state.waypoints[index : index + 1]:
            self.context.apply(partial(commands.set_joints, q=q), "Go to waypoint", swing=True)

    def _replace(self) -> None:
        index = self.list.currentRow()
        self.context.apply(lambda state: waypoints.splice(state, index, 1, [state.q]), "Replace waypoint")

    def _swap(self, direction: int) -> None:
        index = self.list.currentRow()
        first = min(index, index + direction)
        pair = self.context.session.state.waypoints[first : first + 2]
        self.context.apply(lambda state: waypoints.splice(state, first, 2, pair[::-1]), "Reorder waypoints")
        self.list.setCurrentRow(index + direction)

    def _delete(self) -> None:
        if (index := self.list.currentRow()) >= 0:
            self.context.apply(lambda state: waypoints.splice(state, index, 1), "Delete waypoint")

    def _clear(self) -> None:
        self.context.apply(lambda state: waypoints.splice(state, 0, len(state.waypoints)), "Clear waypoints")


class WaypointsPage(Readout):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        playback = context.service(Playback)
        self._playback = playback
        self._remarks: list[waypoints.Remark] = []
        self._reported: tuple[object, ...] = ()
        self.editor = WaypointEditor(context)
        self.title = ElidedLabel(role="accent")
        self.back = button("Back to the waypoints", "Put this motion away", playback.back_to_waypoints)
        self._title_bar = widget_of(row(self.title, self.back))
        self.play = button("Pause", "Play or pause (P)", context.actions["play"].trigger)
        self.slider = BandSlider(context, "Time", step=0.02)
        self.slider.setToolTip("Scrub through the motion")
        self.slider.moved.connect(playback.seek)
        self.speed = QComboBox()
        self.speed.setToolTip("Speed of playback, and of the GIF")
        self.speed.setAccessibleName("Speed")
        self.speed.addItems([f"{speed:g}×" for speed in SPEEDS])
        self.speed.activated.connect(lambda index: adjust(context, speed=SPEEDS[index]))
        self.loop = check_box("Loop", "Return to the first waypoint, and repeat", lambda on: adjust(context, loop=on))
        self.clock = ElidedLabel(role="muted")
        self.plot = JointPlot(context, playback.seek)
        self.report = LineList("Report", "Click a line to go to its moment", 6, self._follow_up, wrap=True)
        self.report.setSelectionMode(LineList.SelectionMode.NoSelection)
        self.zoom = check_box("Zoom", "Fit the plot to the curves, not the limits", lambda on: adjust(context, zoom=on))
        self.csv = button("CSV…", "Export the joint trajectory", context.actions["export-trajectory"].trigger)
        self.gif = button("GIF…", "Export the 3D view as an animation", context.actions["export-gif"].trigger)
        transport = row(self.play, self.slider, self.speed, self.loop)
        exports = row(self.clock, self.zoom, self.csv, self.gif)
        exports.setStretch(0, 1)
        layout = column(self.editor, self._title_bar, transport, self.plot, exports, self.report)
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)

    def refresh(self, snapshot: Snapshot) -> None:
        playback = self._playback
        settings = snapshot.display.motion
        timeline = playback.timeline
        self.editor.setVisible(not playback.title)
        self._title_bar.setVisible(bool(playback.title))
        self.title.setText(playback.title)
        self.play.setText("Pause" if playback.playing else "Play")
        self.play.setMinimumWidth(self.fontMetrics().horizontalAdvance("Pause") + 22)
        self.play.setEnabled(playback.playable)
        for control in (self.slider, self.csv, self.gif):
            control.setEnabled(timeline is not None)
        self.speed.setCurrentIndex(SPEEDS.index(settings.speed))
        self.loop.setChecked(settings.loop)
        self.zoom.setChecked(settings.zoom)
        name = timeline.leg_at(playback.time).name if timeline else ""
        self.clock.setText(f"{playback.time:.1f} of {timeline.duration:.1f} s · {name}" if timeline else "")
        self.plot.show_timeline(timeline, snapshot)
        self.move_handles(snapshot)
        self._show_report()

    def move_handles(self, snapshot: Snapshot) -> None:
        playback = self._playback
        timeline = playback.timeline
        self.slider.show_value(playback.time if timeline else 0, (0, timeline.duration if timeline else 1))
        self.plot.show_time(playback.time)

    def _show_report(self) -> None:
        route = self._playback.route
        theme = self.context.theme
        if (reported := (route, theme, self._playback.playable)) != self._reported:
            waiting = waypoints.Remark("Working out the motion…" if self._playback.playable else _HINT, "muted")
            self._reported = reported
            self._remarks = route.remarks() if route else [waiting]
            self.report.show_lines([(remark.text, getattr(theme, remark.role)) for remark in self._remarks])

    def _follow_up(self, index: int) -> None:
        remark = self._remarks[index]
        if offer := remark.offer:
            self.context.apply(lambda state: waypoints.use_alternative(state, *offer), "Use another branch", swing=True)
        elif remark.time is not None:
            self._playback.seek(remark.time)


def _line_icon(colour: str) -> QIcon:
    pixmap = QPixmap(16, 4)
    pixmap.fill(QColor(colour))
    return QIcon(pixmap)
