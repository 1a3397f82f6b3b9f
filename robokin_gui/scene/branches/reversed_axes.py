"""Arrows that tell look-alike postures apart.

A flip of the wrist leaves every link where it was, and only reverses axis 5. So each joint axis that two such postures
have pointing opposite ways gets an arrow, in every cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.transforms import Z
from robokin_gui.scene.arm.shapes import ArmShapes, origins_together
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Shape, Sketch, spanning

_ALIKE = 0.04  # of the arm's size: postures whose joints all lie this near each other's look the same
_OPPOSITE = -0.9  # a cosine
_LAST_ROW = (0.0, 0.0, 0.0, 1.0)
_ARROW: dict[Shape, Array] = {  # of unit length, along z
    "cylinder": np.vstack([spanning(np.zeros(3), 0.65 * Z, 0.05), _LAST_ROW]),
    "cone": np.vstack([spanning(0.65 * Z, Z, 0.15), _LAST_ROW]),
}


@dataclass(frozen=True, eq=False)
class ReversedAxes:
    axes: Indices  # (a,)
    poses: Array  # (postures, a, 4, 4) their frames, scaled to the arrows' length

    @classmethod
    def of(cls, shapes: ArmShapes, frames: Array) -> "ReversedAxes":
        size = shapes.robot.chain.size
        first, second = np.nonzero(origins_together(frames, _ALIKE * size).all(axis=-1))
        directions = frames[:, 1:-1, :3, 2]
        axes = np.flatnonzero((np.sum(directions[first] * directions[second], axis=-1) < _OPPOSITE).any(axis=0))
        length = 1.5 * shapes.link_radius + 0.1 * size
        return cls(axes, frames[:, axes + 1] * (length, length, length, 1))

    def points(self, lengths: float) -> Array:
        """(postures, a, 3) so many arrows' lengths along each axis."""
        return np.asarray(self.poses[..., :3, 3] + lengths * self.poses[..., :3, 2])

    def draw(self, sketches: Sequence[Sketch], stage: Stage) -> None:
        """Each posture's arrows into its own sketch."""
        if len(self.axes):
            for shape, matrix in _ARROW.items():
                for sketch, matrices in zip(sketches, self.poses @ matrix, strict=True):
                    sketch.shapes(shape, matrices, stage.theme.text, "top")
