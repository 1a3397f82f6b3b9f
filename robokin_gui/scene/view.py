"""The 3D view: the canvas with its standard layers, answering the pointer and the keyboard."""

import math
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QNativeGestureEvent, QWheelEvent
from PySide6.QtWidgets import QFrame, QGridLayout

from robokin_gui.formats.native.camera import Camera
from robokin_gui.scene.arm.frames import FrameLayer
from robokin_gui.scene.arm.ghosts import GhostLayer, PointedBranchLayer
from robokin_gui.scene.arm.limits import LimitLayer
from robokin_gui.scene.arm.overlays import TrailLayer
from robokin_gui.scene.arm.self_motion import SelfMotionLayer
from robokin_gui.scene.arm.solid import ArmLayer
from robokin_gui.scene.branches.choosing import choose_branch
from robokin_gui.scene.branches.grid import BranchGrid
from robokin_gui.scene.branches.notices import HiddenGhostsNotice
from robokin_gui.scene.floor import FloorLayer
from robokin_gui.scene.guard import guarded
from robokin_gui.scene.layer import Hit, Layer, Pointer
from robokin_gui.scene.render.canvas import Canvas
from robokin_gui.scene.target.gizmo import GizmoLayer
from robokin_gui.scene.target.handles import RING
from robokin_gui.scene.target.work_plane import WorkPlaneLayer
from robokin_gui.session import commands
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

_CLICK_PIXELS = 4
_KEY_PIXELS = 12
_WHEEL_NOTCH = 120  # in Qt's eighths of a degree
_ZOOM_STEP = 0.88  # the camera's distance after one notch or key press, as a share of that before
_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}


@dataclass
class _Press:
    button: Qt.MouseButton
    last: QPointF
    hit: Hit | None
    moved: bool = False


@guarded
class SceneView(Canvas):
    def __init__(self, session: Session) -> None:
        super().__init__(session.snapshot)
        self._session = session
        self._press: _Press | None = None
        self.arm = ArmLayer()
        self.layers += [FloorLayer(), WorkPlaneLayer(session), self.arm]
        self.layers += [GhostLayer(session, self.arm), PointedBranchLayer(self.arm), LimitLayer()]
        self.layers += [SelfMotionLayer(), FrameLayer(), TrailLayer(), GizmoLayer(session)]
        self._grid = BranchGrid(session, self.arm, self.shown_layers)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("3D view")
        self.setMinimumSize(64, 48)
        self.focus_ring = QFrame(self)
        self.focus_ring.setObjectName("focus-ring")
        self.focus_ring.hide()
        self.focus_ring.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.focus_ring)

    @property
    def is_side_by_side(self) -> bool:
        return self.snapshot.shows("side-by-side")

    def drawn_layers(self, snapshot: Snapshot) -> list[Layer]:
        if snapshot.shows("side-by-side"):
            return [self._grid]
        layers = self.shown_layers(snapshot)
        return layers if any(isinstance(layer, GhostLayer) for layer in layers) else [*layers, HiddenGhostsNotice()]

    def pick(self, x: float, y: float) -> Hit | None:
        self.show_snapshot(self._session.snapshot)
        pointer = Pointer(self.stage, x, y)
        hits = [hit for layer in self.drawn_layers(self.snapshot) if (hit := layer.pick(pointer))]
        return min(hits, key=lambda hit: (hit.rank, hit.depth), default=None)

    def show_snapshot(self, snapshot: Snapshot) -> None:
        if snapshot.state is not self.snapshot.state or snapshot.display.layers != self.snapshot.display.layers:
            self.hint = None  # it told of something that may be gone
        if not snapshot.shows("side-by-side"):
            self._grid.reset()
        super().show_snapshot(snapshot)

    def set_camera(self, camera: Camera) -> None:
        self.hint = None
        super().set_camera(camera)

    def frame_scene(self, view: str | None = None) -> None:
        """A swinging arm is framed where it will come to rest. Side by side, the cells are fitted afresh too."""
        shown = self.snapshot
        self.snapshot = replace(shown, q=shown.state.q, swing=None)
        super().frame_scene(view)
        self.snapshot = shown
        self._grid.reset()

    def keep_arm_in_sight(self) -> None:
        """Frame the scene if the target, or part of the arm where it will come to rest, is outside the view."""
        self.show_snapshot(self._session.snapshot)
        state = self.snapshot.state
        projection = self.stage.projection
        pixels = projection.project(np.vstack([state.robot.chain.frames(state.q)[1:, :3, 3], state.target[:3, 3]]))
        margins = np.append(np.zeros(len(pixels) - 1), RING)[:, None]
        if not ((pixels >= margins) & (pixels <= np.array([projection.width, projection.height]) - margins)).all():
            self.frame_scene()

    def zoom(self, steps: float) -> None:
        """Move the camera in by some notches of the wheel, or out if `steps` is negative."""
        if self.is_side_by_side:
            self._grid.camera.zoom(_ZOOM_STEP**-steps)
            self.redraw()
            return
        size = self.snapshot.robot.chain.size
        distance = min(max(self.camera.distance * _ZOOM_STEP**steps, size / 50), size * 200)
        self.set_camera(replace(self.camera, distance=distance))

    def pan(self, dx: float, dy: float) -> None:
        """Move the picture by so many pixels."""
        if self.is_side_by_side:
            self._grid.camera.pan(dx, dy)
            self.redraw()
        else:
            self.set_camera(self.stage.projection.panned(dx, dy))

    def step_branch(self, step: int) -> None:
        """Choose the next branch that is shown, or the previous if `step` is −1: in the grid's order, or by slot."""
        self.show_snapshot(self._session.snapshot)
        slots = self._grid.slots(self.stage) if self.is_side_by_side else [row.slot for row in self.snapshot.rows]
        own = self.snapshot.state.solution.slot
        if own in slots:
            choose_branch(self._session, slots[(slots.index(own) + step) % len(slots)])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.focus_ring.hide()
        if self._press is None:
            at = event.position()
            hit = self.pick(at.x(), at.y()) if event.button() == Qt.MouseButton.LeftButton else None
            self._press = _Press(event.button(), at, hit)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        press = self._press
        if press is None:
            self._hover(self.pick(at.x(), at.y()), at)
            return
        step = at - press.last
        if not press.moved:
            if step.manhattanLength() < _CLICK_PIXELS:
                return
            press.moved = True
            self.hint = None
            if press.hit and press.hit.drag:
                self._session.begin_drag()
        press.last = at
        if press.hit and press.hit.drag:
            press.hit.drag(Pointer(self.stage, at.x(), at.y()))
        elif press.button == Qt.MouseButton.LeftButton and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.set_camera(self.stage.projection.orbited(step.x(), step.y()))
        else:
            self.pan(step.x(), step.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (press := self._press) and press.button == event.button():
            self._let_go()
            if not press.moved and press.hit and press.hit.click:
                press.hit.click()
                self._hover(None, event.position())

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.focus_ring.setVisible(event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason))
        super().focusInEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.focus_ring.hide()
        self._let_go()  # a dialog takes the release with it
        super().focusOutEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        if self._press is None:
            self._hover(None, QPointF())

    def wheelEvent(self, event: QWheelEvent) -> None:
        """A wheel zooms. Two fingers pan on a trackpad that can also pinch, which is one that reports phases."""
        pixels = event.pixelDelta()
        if event.phase() == Qt.ScrollPhase.NoScrollPhase or event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(event.angleDelta().y() / _WHEEL_NOTCH)
        elif not pixels.isNull():
            self.pan(pixels.x(), pixels.y())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            magnification = max(1 + event.value(), 0.1)
            self.zoom(-math.log(magnification, _ZOOM_STEP))
            return True
        return bool(super().event(event))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if key in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[Qt.Key(key)])
        elif key in _ARROWS:
            dx, dy = (_KEY_PIXELS * step for step in _ARROWS[Qt.Key(key)])
            if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                self._nudge_target(dx, dy)
            elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
                self.pan(dx, dy)
            else:
                self.set_camera(self.stage.projection.orbited(dx, dy))
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        event.ignore()

    def _nudge_target(self, dx: float, dy: float) -> None:
        state = self._session.state
        projection = self.stage.projection
        position = state.target[:3, 3]
        plane = state.robot.chain.plane
        step = projection.eye[:3, :2] @ (dx, -dy) * projection.pixel_size(position)
        if plane is not None:
            step -= plane[:3, 2] * (step @ plane[:3, 2])
        self._session.apply(lambda state: commands.place_target(state, position + step, state.target), "Move target")

    def _let_go(self) -> None:
        press = self._press
        self._press = None
        if press and press.moved and press.hit and press.hit.drag:
            self._session.end_drag()

    def _hover(self, hit: Hit | None, at: QPointF) -> None:
        key = hit.key if hit else None
        hint = (hit.hint, at.x(), at.y()) if hit and hit.hint else None
        if (key, hint) != (self.hovered, self.hint):
            self.hovered = key
            self.hint = hint
            self.redraw()
        self._session.show(hovered_slot=hit.slot if hit else None)
        if hit and hit.drag:
            self.setCursor(Qt.CursorShape.OpenHandCursor)
        elif hit and hit.click:
            self.setCursor(Qt.CursorShape.CrossCursor if hit.slot is None else Qt.CursorShape.PointingHandCursor)
        else:
            self.unsetCursor()
