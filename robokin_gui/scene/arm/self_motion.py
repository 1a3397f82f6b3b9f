"""A redundant arm's self-motion, as faint arms in its branch's colour that all hold the same target."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.arm.solid import draw_ghosts
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.self_motion import self_motion_postures
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.state import State

_OPACITY = 0.5


class SelfMotionLayer(Layer):
    def __init__(self) -> None:
        self._rested: State | None = None

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        row = snapshot.state.solution.active
        if row and snapshot.shows("self-motion"):
            frames = snapshot.robot.chain.frames(self._postures(snapshot))
            colours = np.tile(rgba(stage.theme.branch(row.slot), _OPACITY), (len(frames), 1))
            draw_ghosts(sketch, snapshot.robot, frames, colours, schematic=True)

    def _postures(self, snapshot: Snapshot) -> Array:
        """Each takes a solve, which a dragged frame cannot afford. So a drag keeps them while its target stays."""
        state = snapshot.state
        if not snapshot.moving:
            self._rested = state
        if self._rested is None or not _same_target(self._rested, state):
            return np.empty((0, len(state.q)))
        return self_motion_postures(self._rested)


def _same_target(one: State, other: State) -> bool:
    columns = [3] if one.takes_position else [0, 1, 2, 3]
    return one.robot is other.robot and np.array_equal(one.target[:, columns], other.target[:, columns])
