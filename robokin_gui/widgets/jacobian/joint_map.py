"""The page of the joint map: the arm, its branches and its paths over two joints. A drag in it moves the arm."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtWidgets import QComboBox

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.motion.paths import trace_colour
from robokin_gui.session import commands
from robokin_gui.session.jacobian.joint_map import JointPlane, SingularSet, joint_plane, singular_set
from robokin_gui.session.jacobian.words import zero_everywhere
from robokin_gui.session.jacobian.work import JacobianWork
from robokin_gui.session.motion.waypoints import Route
from robokin_gui.session.pace import Pace
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row
from robokin_gui.widgets.context import Context
from robokin_gui.widgets.controls.basic import label, row
from robokin_gui.widgets.jacobian.map_picture import (
    NEGATIVE_ALPHA,
    OUTSIDE_ALPHA,
    MapAxes,
    map_picture,
    paint_segments,
)
from robokin_gui.widgets.jacobian.view import JacobianView
from robokin_gui.widgets.method.page import Spot, Writer
from robokin_gui.widgets.method.painter import LEFT, PagePainter, text_width
from robokin_gui.widgets.motion.playback import Playback

_DOT = 0.38  # ems: the radius of a branch's dot
_SHARE_OF_HEIGHT = 0.62  # of the tab


class _Dot(NamedTuple):
    row: Row
    x: float
    y: float
    radius: float


class MapView(JacobianView):
    follows_every_frame = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.choosers = QComboBox(), QComboBox()
        for side, name in enumerate(("The joint across the map", "The joint up the map")):
            chooser = self.choosers[side]
            chooser.setAccessibleName(name)
            chooser.setToolTip(name)
            chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            chooser.activated.connect(partial(self._choose_joint, side))
        layout = row(label("Across", "muted"), self.choosers[0], label("Up", "muted"), self.choosers[1])
        layout.setStretch(1, 1)
        layout.setStretch(3, 1)
        self.setLayout(layout)
        self._entries: list[str] = []
        self._singular: SingularSet | None = None
        self._pace = Pace()

    def point_at(self, slot: int | None) -> None:
        self.context.session.show(hovered_slot=slot, hovered_joint=None)

    def write(self, summary: Writer, page: Writer, work: JacobianWork) -> None:
        snapshot = work.snapshot
        plane = joint_plane(snapshot.robot.chain, work.settings)
        self._show_choosers(snapshot, plane)
        if plane is None:
            page.text("The map needs two joints, and this arm has one.")
            return
        singular = self._singular_set(plane, work)
        tab = self.parentWidget() or self
        height = min(page.width, max(_SHARE_OF_HEIGHT * tab.height(), 14 * page.em))
        across, up = (snapshot.joint_units[joint] for joint in plane.joints)
        self._write_map(page, snapshot, _axes(plane, (across, up), page.width, round(height), page.em), singular)
        _write_legend(page, snapshot, singular)
        for curve in singular.curves:
            if curve.is_everywhere:
                page.text(zero_everywhere(curve.factor), page.theme.warning)
        page.note("Drag to move the arm. Click a dot to take that branch.")
        if len(snapshot.q) > 2:
            page.note("The curves hold for the other joints as they are now. Branches and paths may differ in those.")

    def _singular_set(self, plane: JointPlane, work: JacobianWork) -> SingularSet:
        """While other joints move, the curves follow a few times a second."""
        snapshot = work.snapshot
        is_fresh = (snapshot.moving or snapshot.swing) and self._pace.is_fresh
        if not (self._singular and self._singular.plane is plane and is_fresh):
            self._pace.begin()
            self._singular = singular_set(plane, work.block, self.determinant(work).formulas, snapshot.q)
            self._pace.end()
        return self._singular

    def _write_map(self, page: Writer, snapshot: Snapshot, axes: MapAxes, singular: SingularSet) -> None:
        plane = axes.plane
        theme = page.theme
        route = self.context.service(Playback).route
        arm_x, arm_y = axes.pixels(np.clip(plane.points(snapshot.q), *plane.window.T)).tolist()
        dots = _dots(snapshot, axes)

        def paint(painter: PagePainter, box: QRectF) -> None:
            painter.qt.drawImage(box.topLeft(), map_picture(axes, page.style, singular))
            painter.qt.translate(box.topLeft())
            painter.qt.setClipRect(axes.box)
            _paint_paths(painter, snapshot, axes, route)
            for dot in reversed(dots):
                ring = 0 if dot.row.branch.within_limits else 2
                grown = 2 * (dot.row.slot == snapshot.display.hovered_slot)
                painter.dot(dot.x, dot.y, theme.field, dot.radius + grown)
                painter.dot(dot.x, dot.y, theme.branch(dot.row.slot), dot.radius + grown, ring)
            for dx, dy in (1, 0), (-1, 0), (0, 1), (0, -1):
                inner = 0.7 * page.em
                outer = 1.3 * page.em
                painter.line(
                    arm_x + inner * dx, arm_y + inner * dy, arm_x + outer * dx, arm_y + outer * dy, theme.text, 2
                )
            painter.qt.translate(-box.topLeft())

        box = page.block(axes.height, paint)
        drag = partial(self._drag, axes, box.topLeft())
        page.spots.append(
            Spot("map", axes.box.translated(box.topLeft()), lambda: None, None, drag, Qt.CursorShape.CrossCursor)
        )
        for dot in dots:
            if max(abs(dot.x - arm_x), abs(dot.y - arm_y)) > dot.radius:  # a press on the arm itself starts a drag
                reach = dot.radius + 1
                around = QRectF(box.left() + dot.x - reach, box.top() + dot.y - reach, 2 * reach, 2 * reach)
                page.spots.append(Spot(f"branch {dot.row.slot}", around, partial(self._take, dot.row), dot.row.slot))

    def _show_choosers(self, snapshot: Snapshot, plane: JointPlane | None) -> None:
        entries = [
            f"{name} ({unit.symbol})" for name, unit in zip(snapshot.joint_names, snapshot.joint_units, strict=True)
        ]
        for side, chooser in enumerate(self.choosers):
            if entries != self._entries:
                chooser.clear()
                chooser.addItems(entries)
                chooser.setEnabled(plane is not None)
            chooser.setCurrentIndex(plane.joints[side] if plane else 0)
        self._entries = entries

    def _choose_joint(self, side: int, joint: int) -> None:
        """Choosing the other side's joint exchanges the two."""
        session = self.context.session
        if plane := joint_plane(session.state.robot.chain, session.display.jacobian):
            joints = list(plane.joints[::-1] if joint == plane.joints[1 - side] else plane.joints)
            joints[side] = joint
            self.change(map_joints=(joints[0] + 1, joints[1] + 1))

    def _drag(self, axes: MapAxes, corner: QPointF, at: QPointF) -> None:
        point = axes.point(at - corner)
        if axes.plane.chain is self.context.session.state.robot.chain:
            self.context.session.stream(
                lambda state: commands.set_joints(state, axes.plane.posture(state.q, point)), "Move joints"
            )

    def _take(self, row: Row) -> None:
        self.context.apply(lambda state: commands.choose_branch(state, row.slot), "Choose branch", swing=True)


_axes: Callable[..., MapAxes] = lru_cache(maxsize=1)(MapAxes)


def _dots(snapshot: Snapshot, axes: MapAxes) -> list[_Dot]:
    """Branches that differ only in other joints share a place. Each is then larger than the last, and lies under it."""
    rows = snapshot.rows if snapshot.shows("branches") else ()
    dots: list[_Dot] = []
    for each, (x, y) in zip(rows, axes.pixels(axes.plane.points(snapshot.drawn_q(rows))).tolist(), strict=True):
        covering = sum(abs(dot.x - x) + abs(dot.y - y) < 2 for dot in dots)
        if axes.box.contains(x, y):
            dots.append(_Dot(each, x, y, _DOT * axes.em * (1 + 0.6 * covering)))
    return dots


def _paint_paths(painter: PagePainter, snapshot: Snapshot, axes: MapAxes, route: Route | None) -> None:
    theme = painter.theme
    plane = axes.plane
    if route and route.moves:
        for straight, segments in _route_segments(route, plane):
            paint_segments(painter, axes.pixels(segments), trace_colour(theme, straight), 2.0)
    if len(snapshot.joint_trail) > 1:
        paint_segments(painter, axes.pixels(plane.segments(np.array(snapshot.joint_trail))), theme.accent, 1.5)
    for number, q in enumerate(snapshot.state.waypoints, start=1):
        x, y = axes.pixels(plane.points(q)).tolist()
        painter.fill(QRectF(x - 2.5, y - 2.5, 5, 5), theme.text)
        painter.note(QRectF(x + 6, y - 1.5 * axes.em, axes.em, axes.em), str(number), LEFT, theme.text)


@lru_cache(maxsize=1)
def _route_segments(route: Route, plane: JointPlane) -> list[tuple[bool, Array]]:
    """Of each move: whether the tool runs straight, and its path on the map."""
    legs = [(each.move.line is not None, each.move.leg) for each in route.moves]
    return [(straight, plane.segments(leg.q)) for straight, leg in legs if leg.robot.chain is plane.chain]


def _write_legend(page: Writer, snapshot: Snapshot, singular: SingularSet) -> None:
    theme = page.theme
    plane = singular.plane
    drawn = [curve for curve in singular.curves if len(curve.segments)]
    # Each with its colour, and the opacity of an area or None for a line.
    candidates = [
        (any(curve.is_singularity for curve in drawn), ("Singular", theme.warning, None)),
        (not all(curve.is_singularity for curve in drawn), ("det J = 0 only", theme.muted, None)),
        ((singular.signs < 0).any(), ("det J < 0", theme.muted, NEGATIVE_ALPHA)),
        (np.isfinite(plane.chain.limits[list(plane.joints)]).any(), ("Outside limits", theme.violation, OUTSIDE_ALPHA)),
        (len(snapshot.state.waypoints) > 1, ("Path", trace_colour(theme, snapshot.display.motion.straight), None)),
        (snapshot.shows("trail"), ("Trail", theme.accent, None)),
    ]
    entries = []
    left = 0.0
    line = 0
    for is_shown, (text, colour, opacity) in candidates:
        if is_shown:
            width = text_width(text, page.style.small) + 2.6 * page.em
            if left and left + width > page.width + page.em:
                left = 0.0
                line += 1
            entries.append((left, line * page.style.line, text, colour, opacity))
            left += width

    def paint(painter: PagePainter, box: QRectF) -> None:
        for x, y, text, colour, opacity in entries:
            cell = QRectF(box.left() + x, box.top() + y, 1.2 * page.em, page.style.line)
            if opacity is None:
                painter.line(cell.left(), cell.center().y(), cell.right(), cell.center().y(), colour, 2)
            else:
                swatch = cell.adjusted(0, 0.3 * page.em, 0, -0.3 * page.em)
                painter.fill(swatch, theme.field)
                painter.fill(swatch, colour, opacity)
            painter.note(cell.translated(1.5 * page.em, 0), text, LEFT, theme.text)

    page.words += [text for _, _, text, _, _ in entries]
    page.block((line + 1) * page.style.line, paint, entries)
