"""The velocity and force ellipsoids at the tool, in any tab."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.manipulability import manipulability, typical_speed
from robokin_gui.kinematics.transforms import pose
from robokin_gui.scene.jacobian.marks import input_colour
from robokin_gui.scene.layer import Layer, Stage
from robokin_gui.scene.render.sketch import Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.jacobian.work import Input, jacobian_work

_CIRCLE = np.exp(1j * np.linspace(0, 2 * np.pi, 49))[:, None]
# In arm sizes: the semi-axes for the arm's `typical_speed`, and the longest and shortest that are drawn.
_VELOCITY_SCALE = 0.3
_FORCE_SCALE = 0.03
_LONGEST = 0.55
_THINNEST = 1e-4


class EllipsoidLayer(Layer):
    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if not snapshot.shows("ellipsoid"):
            return
        chain = snapshot.robot.chain
        chosen = snapshot.display.jacobian.ellipsoids
        ellipsoids = jacobian_work(snapshot).ellipsoids
        centre = snapshot.tool[:3, 3]
        if chosen != "force":
            _draw_ellipsoid(sketch, stage, "velocity", _VELOCITY_SCALE / typical_speed(chain) * ellipsoids.velocity)
            value = float(manipulability(chain, snapshot.q))
            text = f"manipulability {0 if value < 1e-12 else value:.3g}"
            sketch.label(centre, text, input_colour(stage.theme, "velocity"), (0, -92))
        if chosen != "velocity":
            lengths = _FORCE_SCALE * typical_speed(chain) * ellipsoids.force
            _draw_ellipsoid(sketch, stage, "force", np.minimum(lengths, _LONGEST))
            text = "force ellipsoid, cut short" if lengths.max(initial=0) > _LONGEST else "force ellipsoid"
            sketch.label(centre, text, input_colour(stage.theme, "force"), (0, 92))


def _draw_ellipsoid(sketch: Sketch, stage: Stage, name: Input, lengths: Array) -> None:
    """With up to three semi-axes, in arm sizes. A flat one keeps a thickness, so that it has an outside."""
    snapshot = stage.snapshot
    colour = input_colour(stage.theme, name)
    centre = snapshot.tool[:3, 3]
    three = np.full(3, _THINNEST)
    three[: len(lengths)] = np.maximum(lengths, _THINNEST)
    axes = snapshot.robot.chain.size * three[:, None] * jacobian_work(snapshot).ellipsoids.directions
    sketch.line(centre + _CIRCLE.real * axes[:, None] + _CIRCLE.imag * axes[[1, 2, 0], None], colour, 1.6)
    sketch.shapes("ball", pose(axes.T, centre), rgba(colour, 0.2))
