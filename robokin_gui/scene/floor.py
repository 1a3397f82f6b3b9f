"""The floor grid, which fades with distance, and the world's axes on it."""

import math
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Floats, Sketch
from robokin_gui.scene.theme import Theme, rgba


class FloorLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        robot = stage.snapshot.robot
        x, y, height = robot.body.foot.tolist()
        sketch.strokes["floor"].extend(_grid(x, y, height, robot.chain.size, stage.theme))


def round_step(length: float) -> float:
    """The largest of 1, 2 and 5 times a power of ten that does not exceed `length`."""
    power = 10.0 ** math.floor(math.log10(length))
    return power * max(factor for factor in (1, 2, 5) if factor == 1 or factor * power <= length)


def grid_segments(step: float, cells: int, pieces: int) -> tuple[Array, Array, Array]:
    """A round patch of grid in the xy plane: starts, ends, and weights that fade to its rim."""
    across, along = np.meshgrid(np.arange(1 - cells, cells), np.linspace(-cells, cells, pieces + 1), indexing="ij")
    lines = np.stack([along, across, np.zeros_like(along)], axis=-1) * step
    lines = np.concatenate([lines, lines[..., [1, 0, 2]]])
    starts = lines[:, :-1].reshape(-1, 3)
    ends = lines[:, 1:].reshape(-1, 3)
    weights = 1 - (np.linalg.norm(starts + ends, axis=1) / (2 * cells * step)) ** 2
    return starts[weights > 0], ends[weights > 0], weights[weights > 0]


@lru_cache(maxsize=2)
def _grid(x: float, y: float, height: float, size: float, theme: Theme) -> list[Floats]:
    step = round_step(size / 4)
    starts, ends, weights = grid_segments(step, math.ceil(1.15 * size / step), 8)
    centre = (round(x / step) * step, round(y / step) * step, height)
    starts = starts + centre
    ends = ends + centre
    colours = np.tile(rgba(theme.grid), (len(starts), 1))
    for axis in (0, 1):
        on_axis = (np.abs(starts[:, 1 - axis]) + np.abs(ends[:, 1 - axis]) < step / 2) & (ends[:, axis] > step / 100)
        colours[on_axis] = rgba(theme.axes[axis])
    colours[:, 3] = 0.6 * weights
    sketch = Sketch()
    sketch.segments(starts, ends, colours, 1.1, layer="floor")
    return sketch.strokes["floor"]
