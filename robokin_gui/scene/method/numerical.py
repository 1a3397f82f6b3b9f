"""The iterates of damped least squares as ghosts that grow stronger, with the tool's path through them."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.scene.arm.solid import draw_ghosts
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.numerical import NumericalWork
from robokin_gui.session.snapshot import Snapshot

_GHOST_COUNT = 8  # roughly the most
_VISIBLE_STEP = 0.03  # radians: an iterate nearer than this to the last one drawn would only cover it


class IteratesFigure(Figure[NumericalWork]):
    def draw(self, annotator: Annotator) -> None:
        work = self.work
        sketch = annotator.sketch
        theme = annotator.theme
        robot = annotator.snapshot.robot
        steps = work.steps_shown(annotator.snapshot.display.method)
        iterates = work.descent.iterates[: steps + 1]
        frames = robot.chain.frames(iterates)
        colour = theme.branch(work.branch_row.slot) if work.branch_row else theme.text

        drawn = _evenly_spaced(robot.chain, iterates)
        colours = np.tile(rgba(colour), (len(drawn), 1))
        colours[:, 3] = np.linspace(0.75, 0.2, len(drawn))[::-1] ** 1.3  # reversed, so that a lone one is strong
        draw_ghosts(sketch, robot, frames[drawn], colours, annotator.snapshot.schematic)

        tool_path = frames[:, -1, :3, 3]
        annotator.line(tool_path, colour, 2.0)
        sketch.balls(tool_path, 3.5 * annotator.pixel, colour, top=True)
        sketch.label(tool_path[0], "start", theme.text, (0, -20))
        if steps:
            sketch.label(tool_path[-1], f"step {steps}", colour, (0, 34))

    def extent(self, snapshot: Snapshot) -> Array:
        return snapshot.robot.chain.frames(self.work.descent.iterates)[:, 1:, :3, 3].reshape(-1, 3)

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        return True


def _evenly_spaced(chain: Chain, iterates: Array) -> Indices:
    """The first iterate in each equal stretch of joint travel, and the last of all."""
    previous = np.vstack([iterates[:1], iterates[:-1]])
    travel = np.cumsum(chain.distance(iterates, previous))
    stride = max(_VISIBLE_STEP, travel[-1] / _GHOST_COUNT)
    _, firsts = np.unique(travel // stride, return_index=True)
    return np.union1d(firsts, [len(iterates) - 1]).astype(np.intp)
