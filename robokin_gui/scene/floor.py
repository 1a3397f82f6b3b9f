"""The grid under the arm. A planar arm gets graph paper in its own plane, and any other a floor."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from robokin_gui.formats.native.camera import Camera
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import pose
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.backdrop import Text
from robokin_gui.scene.render.projection import Projection, camera_for
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.scale import PlaneAxes, round_step, tick_step, tick_text
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.session.units import Unit

_RADIUS = 1.15  # of the floor, in arm sizes
_PAPER_RADIUS = 1.5
_TITLE_MARGIN = 3.5  # text heights between an axis's name and the edge of the view, which leaves room for a banner


class FloorLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        robot = stage.snapshot.robot
        if robot.chain.plane is None:
            x, y, height = robot.body.foot.tolist()
            sketch.include(_floor(x, y, height, robot.chain.size, stage.theme))
            return
        paper = _graph_paper(robot.chain, stage.snapshot.units.length, stage.theme, stage.text_pixels - 2)
        projection = stage.projection
        sketch.include(paper.lines)
        sketch.backdrop += _titles(paper, projection.camera, projection.width, projection.height)
        sketch.backdrop += paper.numbers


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
def _floor(x: float, y: float, height: float, size: float, theme: Theme) -> Sketch:
    """A grid that fades with distance, with the positive x and y axes in their colours."""
    step = round_step(size / 4)
    starts, ends, weights = grid_segments(step, math.ceil(_RADIUS * size / step), 8)
    centre = (round(x / step) * step, round(y / step) * step, height)
    starts = starts + centre
    ends = ends + centre
    colours = np.tile(rgba(theme.grid), (len(starts), 1))
    for axis in (0, 1):
        on_axis = (np.abs(starts[:, 1 - axis]) + np.abs(ends[:, 1 - axis]) < step / 2) & (ends[:, axis] > step / 100)
        colours[on_axis] = rgba(theme.axes[axis])
    colours[:, 3] = 0.5 * weights
    sketch = Sketch()
    sketch.segments(starts, ends, colours, 1.1, layer="floor")
    return sketch


@dataclass(frozen=True, eq=False)
class _GraphPaper:
    axes: PlaneAxes
    centre: Array  # (3,) where the numbered lines cross: at the base, or at the node nearest to it
    radius: float
    unit: Unit
    theme: Theme
    text_size: int
    lines: Sketch = field(default_factory=Sketch)
    numbers: list[Text] = field(default_factory=list)


@lru_cache(maxsize=2)
def _graph_paper(chain: Chain, unit: Unit, theme: Theme, text_size: int) -> _GraphPaper:
    assert chain.plane is not None
    base = chain.plane[:3, 3]
    upright = Projection(camera_for(chain), 1, 1).eye[:3, :3]
    axes = PlaneAxes.of(pose(upright, base), "uv")
    step = tick_step(chain.size / 5, unit)
    cells = math.ceil(_PAPER_RADIUS * chain.size / step)
    middle = step * np.round(axes.coordinates(base) / step)
    paper = _GraphPaper(axes, axes.points(middle), (cells - 1) * step, unit, theme, text_size)

    starts, ends, weights = grid_segments(step, cells, 8)
    colours = np.tile(rgba(theme.grid), (len(starts), 1))
    colours[:, 3] = 0.45 * weights
    paper.lines.segments(
        axes.points(middle + starts[:, :2]), axes.points(middle + ends[:, :2]), colours, 1.1, layer="floor"
    )
    arms = paper.radius * axes.directions
    paper.lines.segments(paper.centre - arms, paper.centre + arms, rgba(theme.muted, 0.8), 1.3, layer="floor")

    for axis in (0, 1):
        for count in range(2 - cells, cells - 1):
            value = middle[axis] + count * step
            if count and round(value / step) % 2 == 0:  # every second line has its number
                position = paper.centre + count * step * axes.directions[axis]
                side = -axes.directions[1 - axis]
                paper.numbers.append(Text(position, tick_text(value, unit), theme.text, text_size, side))
    return paper


@lru_cache(maxsize=2)
def _titles(paper: _GraphPaper, camera: Camera, width: float, height: float) -> list[Text]:
    """Each axis's name and unit, at its end or where it leaves the view."""
    margin = _TITLE_MARGIN * paper.text_size
    titles = []
    for axis, direction in enumerate(paper.axes.directions):
        along = paper.centre + np.outer(np.linspace(-paper.radius, paper.radius, 200), direction)
        pixels = Projection(camera, width, height).project(along)
        in_view = along[((pixels > margin) & (pixels < (width - margin, height - margin))).all(axis=1)]
        if len(in_view):
            text = paper.axes.title(axis, paper.unit)
            titles.append(Text(in_view[-1], text, paper.theme.text, paper.text_size, paper.axes.directions[1 - axis]))
    return titles
