"""The layer that goes with the open page of the Jacobian tab."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.jacobian.lost import Loss
from robokin_gui.scene.arm.ghosts import GhostLayer
from robokin_gui.scene.arm.limits import LimitLayer
from robokin_gui.scene.jacobian.column import draw_column
from robokin_gui.scene.jacobian.marks import draw_arrow, draw_rotation, share_in_view
from robokin_gui.scene.jacobian.vector import draw_vector, pick_vector
from robokin_gui.scene.layer import Hit, Layer, Pointer, Stage
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.target.gizmo import GizmoLayer
from robokin_gui.session.jacobian.work import Input, adjust, jacobian_work
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

_LOST_PIXELS = 115  # past the target's handles
_ROOM = 0.25  # arm sizes round the tool, for the arrows


class JacobianLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if snapshot.display.tab != "jacobian":
            return
        annotator = Annotator(sketch, stage)
        work = jacobian_work(snapshot)
        if (joint := _drawn_column(snapshot)) is not None:
            draw_column(annotator, work, joint)
            return
        _draw_loss(annotator, work.loss)
        if name := _drawn_input(snapshot):
            draw_vector(annotator, work, name)

    def pick(self, pointer: Pointer) -> Hit | None:
        snapshot = pointer.stage.snapshot
        if (name := _drawn_input(snapshot)) is None:
            return None

        def change(shown: Array) -> None:
            adjust(self._session, **{name: tuple(shown.tolist())})

        return pick_vector(pointer, jacobian_work(snapshot), name, change)

    def hides(self, snapshot: Snapshot) -> tuple[type[Layer], ...]:
        """The target's handles would be mistaken for an arrow at the tool. Only the map is about several branches."""
        display = snapshot.display
        has_column = _drawn_column(snapshot) is not None
        if has_column and display.hovered_joint is not None:
            return GhostLayer, GizmoLayer, LimitLayer  # the last would draw that joint's range over its column
        if has_column or _drawn_input(snapshot):
            return GhostLayer, GizmoLayer
        return (GhostLayer,) if display.tab == "jacobian" and display.jacobian.page != "map" else ()

    def extent(self, snapshot: Snapshot) -> Array:
        if snapshot.display.tab != "jacobian":
            return super().extent(snapshot)
        return np.asarray(snapshot.tool[:3, 3] + _ROOM * snapshot.robot.chain.size * np.vstack([np.eye(3), -np.eye(3)]))


def _drawn_column(snapshot: Snapshot) -> int | None:
    display = snapshot.display
    return jacobian_work(snapshot).column if (display.tab, display.jacobian.page) == ("jacobian", "matrix") else None


def _drawn_input(snapshot: Snapshot) -> Input | None:
    page = snapshot.display.jacobian.page
    return page if snapshot.display.tab == "jacobian" and page in ("velocity", "force") else None


def _draw_loss(annotator: Annotator, loss: Loss) -> None:
    colour = annotator.theme.warning
    for motion in loss.motions:
        if motion.is_rotation:
            text = "cannot turn" if loss.is_complete else "can barely turn"
            draw_rotation(annotator, motion.point, motion.direction, colour, text, both_ways=True)
        else:
            reach = _LOST_PIXELS * annotator.scale * annotator.pixel * motion.direction
            if reach @ (motion.point - annotator.snapshot.frames[1:, :3, 3].mean(axis=0)) < 0:
                reach = -reach  # the words go on the side away from the arm, if there is room
            if share_in_view(annotator.stage.projection, motion.point, motion.point + 1.6 * reach) < 1:
                reach = -reach
            text = "cannot move" if loss.is_complete else "can barely move"
            draw_arrow(annotator, motion.point, motion.point + reach, colour, text)
            draw_arrow(annotator, motion.point, motion.point - reach, colour)
