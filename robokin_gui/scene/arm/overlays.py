"""Small layers that annotate the solid arm: link frames and the tool's trail."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba


def draw_frames(sketch: Sketch, stage: Stage, poses: Array, pixels: float = 40.0) -> None:
    """Triads at `poses` (k, 4, 4), about `pixels` long."""
    pixel = stage.projection.pixel_size(np.array(stage.projection.camera.centre))
    origins = np.repeat(poses[:, None, :3, 3], 3, axis=1)
    tips = origins + pixels * pixel * np.swapaxes(poses[:, :3, :3], 1, 2)
    sketch.arrows(origins, tips, pixels * pixel / 30, np.array([rgba(axis) for axis in stage.theme.axes]), top=True)


class TrailLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        trail = stage.snapshot.trail
        if len(trail) > 1:
            colours = np.tile(rgba(stage.theme.accent), (len(trail) - 1, 1))
            colours[:, 3] = np.linspace(1, 0.25, len(colours))[::-1]  # it fades with age
            sketch.line(np.array(trail), colours, 2.6)
