"""The trail that the tool leaves behind it."""

import numpy as np

from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba


class TrailLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        trail = stage.snapshot.trail
        if len(trail) > 1:
            colours = np.tile(rgba(stage.theme.accent), (len(trail) - 1, 1))
            colours[:, 3] = np.linspace(1, 0.25, len(colours))[::-1]  # it fades with age
            sketch.line(np.array(trail), colours, 2.6)
