"""The plane on which a click places the target. It is drawn only under the pointer, to show where that would be."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import X, Z, frame_along, pose
from robokin_gui.scene.floor import grid_segments
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands
from robokin_gui.session.session import Session

_LEVEL_UNTIL = 12.0  # degrees of elevation; from lower down a level plane is too thin to click on
_CLICKABLE = 4.0  # arm sizes from the base; a click near the horizon would throw the target out of sight
_FACING = frame_along(np.eye(3))
# The mark under the pointer, in pixels: a ring on a patch of grid.
_RING = arc(0.0, Z, 9 * X, 0, 2 * np.pi)
_STARTS, _ENDS, _WEIGHTS = grid_segments(18, 3, 6)
_FADE = np.column_stack([np.ones((len(_WEIGHTS), 3)), _WEIGHTS])


@dataclass(frozen=True, eq=False)
class Landing:
    """Where a click would put the target."""

    point: Array
    normal: Array  # of the plane that it is on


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
    rank = Rank.PLANE

    def __init__(self, session: Session) -> None:
        self._session = session
        self._offered: Landing | None = None  # by the last pick

    def landing(self, pointer: Pointer) -> Landing | None:
        plane = work_plane(pointer.stage)
        point = pointer.on_plane(plane[:3, 3], plane[:3, 2])
        if point is None or np.linalg.norm(point - plane[:3, 3]) > _CLICKABLE * pointer.stage.snapshot.robot.chain.size:
            return None
        return Landing(point, plane[:3, 2])

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        landing = self._offered
        if landing is None or stage.hovered is not landing:
            return
        robot = stage.snapshot.robot
        theme = stage.theme
        point = landing.point
        axes = frame_along(landing.normal).T * stage.projection.pixel_size(point)
        sketch.line(point + _RING @ axes, theme.accent, 1.8)
        if robot.chain.plane is None:  # on graph paper the place is plain already
            sketch.segments(point + _STARTS @ axes, point + _ENDS @ axes, rgba(theme.accent, 0.7) * _FADE, 1.0)
            sketch.segments(point, (*point[:2], robot.body.floor), rgba(theme.accent, 0.6), 1.2, dashed=True)
        sketch.label(point, "Click to go here", theme.muted, (68, -18))

    def pick(self, pointer: Pointer) -> Hit | None:
        landing = self.landing(pointer)
        self._offered = landing
        if landing is None:
            return None
        point = landing.point
        return Hit(self.rank, pointer.depth(point), key=landing, click=lambda: place_target(self._session, point))


def place_target(session: Session, position: Array) -> None:
    session.apply(lambda state: commands.place_target(state, position), "Place target", swing=True)
