"""The plane on which a click places the target."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import X, Z, frame_along, pose
from robokin_gui.scene.floor import grid_segments
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands
from robokin_gui.session.session import Session

_KEY = "work plane"
_LEVEL_UNTIL = 12.0  # degrees of elevation; from lower down a level plane is too thin to click on
_CLICKABLE = 4.0  # arm sizes from the base; a click near the horizon would throw the target out of sight
_FACING = frame_along(np.eye(3))
_RIM = arc(0.0, Z, X, 0, 2 * np.pi)
_STARTS, _ENDS, _WEIGHTS = grid_segments(0.075, 4, 6)  # a patch around the target
_FADE = np.column_stack([np.ones((len(_WEIGHTS), 3)), _WEIGHTS])


def work_plane(stage: Stage) -> Array:
    """A frame whose xy plane is the arm's own, or else passes through the target and faces the camera."""
    state = stage.snapshot.state
    if state.robot.chain.plane is not None:
        return state.robot.chain.plane
    facing = np.abs(stage.projection.towards_viewer)
    turned = _FACING[2 if abs(stage.projection.camera.elevation) >= _LEVEL_UNTIL else int(np.argmax(facing))]
    normal = turned[:, 2]
    base = state.robot.chain.links[0, :3, 3]
    return pose(turned, base + normal * ((state.target[:3, 3] - base) @ normal))


class WorkPlaneLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        chain, accent = stage.snapshot.robot.chain, stage.theme.accent
        if stage.exporting or chain.plane is not None:  # the floor grid already shows a planar arm's plane
            return
        plane, strength = work_plane(stage), 1.0 if stage.hovered == _KEY else 0.55
        axes, target, colour = (
            plane[:3, :3].T * chain.size,
            stage.snapshot.state.target[:3, 3],
            rgba(accent, 0.5 * strength),
        )
        sketch.line(plane[:3, 3] + _RIM @ axes, colour, 1.3)
        sketch.segments(target + _STARTS @ axes, target + _ENDS @ axes, colour * _FADE, 1.0)

    def pick(self, pointer: Pointer) -> Hit | None:
        plane = work_plane(pointer.stage)
        point = pointer.on_plane(plane[:3, 3], plane[:3, 2])
        if point is None or np.linalg.norm(point - plane[:3, 3]) > _CLICKABLE * pointer.stage.snapshot.robot.chain.size:
            return None
        return Hit(Rank.PLANE, pointer.depth(point), key=_KEY, click=lambda: place_target(self._session, point))


def place_target(session: Session, position: Array) -> None:
    session.apply(lambda state: commands.place_target(state, position), "Place target", swing=True)
