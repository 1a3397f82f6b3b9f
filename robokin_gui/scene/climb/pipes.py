"""The pipework in the 3D view, with its bolted flanges and its shadow."""

from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.pipes import Pipework
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.transforms import IDENTITY, TURN, Z, transform_points, unit
from robokin_gui.scene.floor import grid_segments
from robokin_gui.scene.render.sketch import Mesh, Sketch, spanning
from robokin_gui.scene.scale import round_step
from robokin_gui.scene.theme import Theme, rgba

PIPE_COLOURS = ("#3a9aa8", "#b9a05c")  # mid-tones, which stand out from both themes and from the arm


def draw_pipework(sketch: Sketch, pipework: Pipework, theme: Theme, floor: float, size: float, schematic: bool) -> None:
    """In the schematic style the pipes are straight cylinders, which can be exported as outlines."""
    sketch.include(_sketched(pipework, theme, round(floor, 12), round(size, 12), schematic))


@lru_cache(maxsize=2)
def _sketched(pipework: Pipework, theme: Theme, floor: float, size: float, schematic: bool) -> Sketch:
    sketch = Sketch()
    for index, colour in enumerate(PIPE_COLOURS):
        if schematic:
            pipe = pipework.pipes[index]
            corners = pipe.frames(pipe.corners(4))[:, :3, 3]
            overlap = 0.2 * pipework.radius * unit(np.diff(corners, axis=0))  # closes the outside of the bend
            sketch.tubes(corners[:-1] - overlap, corners[1:] + overlap, pipework.radius, colour)
        else:
            sketch.mesh(_tube(pipework, index, colour), IDENTITY)
    for flange in pipework.flanges:
        _draw_flange(sketch, flange, theme, paired=flange is pipework.flanges[0])

    axes, radii = pipework.capsules
    sketch.shadows("cylinder", spanning(axes[:, 0], axes[:, 1], radii), floor, theme.shadow)

    # The floor's own grid lies about the origin; this carries it on under the far end.
    step = round_step(size / 4)
    starts, ends, weights = grid_segments(step, round(1.15 * size / step), 14)
    centre = np.array([round(0.8 * axes[..., 0].max() / step) * step, 0, floor])
    colours = np.column_stack([np.tile(rgba(theme.grid)[:3], (len(weights), 1)), 0.6 * weights])
    sketch.segments(starts + centre, ends + centre, colours, 1.1, layer="floor")
    return sketch


def _tube(pipework: Pipework, index: int, colour: str) -> Mesh:
    pipe = pipework.pipes[index]
    frames = pipework.surface(index, pipe.corners(20)[:, None], np.linspace(0, TURN, 29))
    this = slice(-1)
    beside = slice(1, None)
    # Two triangles for each cell of the grid along and around the pipe
    corners = [(this, this), (this, beside), (beside, this), (beside, this), (this, beside), (beside, beside)]
    triangles = np.stack([frames[corner] for corner in corners], axis=2).reshape(-1, 4, 4).astype(np.float32)
    colours = np.tile((255 * rgba(colour)).round().astype(np.uint8), (len(triangles), 1))
    return Mesh(triangles[:, :3, 3].copy(), triangles[:, :3, 2].copy(), colours)


def _draw_flange(sketch: Sketch, flange: Obstacle, theme: Theme, paired: bool) -> None:
    """Two plates if `paired`, or else a cap. All of it, bolts included, lies within the disc that is kept clear of."""
    radius, thickness = flange.size

    def discs(centres: Array, first: float, last: float, width: float, colour: str) -> None:
        starts, ends = (transform_points(flange.pose, centres + share * thickness / 2 * Z) for share in (first, last))
        sketch.tubes(starts, ends, width, colour)

    middle = np.zeros(3)
    angles = np.linspace(0, TURN, 8, endpoint=False) + TURN / 16
    for first, last in ((-0.72, -0.08), (0.08, 0.72)) if paired else ((-0.6, 0.6),):
        discs(middle, first, last, radius, theme.trim)
    discs(middle, -0.1, 0.1, 0.9 * radius, theme.housing)
    bolts = 0.78 * radius * np.column_stack([np.cos(angles), np.sin(angles), np.zeros(8)])
    discs(bolts, -1, 1, 0.1 * radius, theme.housing)
