"""Arrows that tell look-alike postures apart.

A flip of the wrist leaves every link where it was, and only reverses axis 5. So for each two such postures, the first
joint axis that they have pointing opposite ways gets an arrow, in every cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.transforms import Z, unit
from robokin_gui.scene.arm.shapes import ArmShapes, points_together
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.lettering import centred, line_height
from robokin_gui.scene.render.sketch import Font, Inset, Shape, Sketch, spanning

_ALIKE = 0.04  # of the arm's size: postures whose joints all lie this near each other's look the same
_OPPOSITE = -0.9  # a cosine
_NAME_SCALE = 0.85  # of a label's size
_ROOM_FOR_NAMES = 11  # the least size of a picture, in heights of a letter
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
        first, second = np.nonzero(points_together(frames[..., :3, 3], _ALIKE * size).all(axis=0))
        directions = frames[:, 1:-1, :3, 2]
        is_reversed = np.vecdot(directions[first], directions[second]) < _OPPOSITE  # (pairs, m)
        axes = np.unique(is_reversed[is_reversed.any(axis=1)].argmax(axis=1))
        length = 1.5 * shapes.link_radius + 0.1 * size
        return cls(axes, frames[:, axes + 1] * (length, length, length, 1))

    @property
    def tips(self) -> Array:
        """(postures, a, 3)"""
        return np.asarray(self.poses[..., :3, 3] + self.poses[..., :3, 2])

    def draw(self, sketch: Sketch, stage: Stage, insets: Sequence[Inset]) -> None:
        """Each posture's arrows into its own inset, and their joints' names over that if there is room."""
        if not len(self.axes):
            return
        for shape, matrix in _ARROW.items():
            for inset, matrices in zip(insets, self.poses @ matrix, strict=True):
                inset.sketch.shapes(shape, matrices, stage.theme.text, "top")
        font = Font(round(_NAME_SCALE * stage.text_pixels))
        if min(insets[0].box.width, insets[0].box.height) >= _ROOM_FOR_NAMES * font.pixels:
            self._write_names(sketch, stage, insets, font)

    def _write_names(self, sketch: Sketch, stage: Stage, insets: Sequence[Inset], font: Font) -> None:
        names = dict(zip(stage.snapshot.robot.chain.joint_axes.tolist(), stage.snapshot.joint_names, strict=True))
        size = np.array([insets[0].box.width, insets[0].box.height])
        ends = np.stack([self.poses[..., :3, 3], self.tips], axis=1)
        pixels = np.array([inset.projection.project(own) for inset, own in zip(insets, ends, strict=True)])
        tails, tips = pixels.swapaxes(0, 1) * size[0] / insets[0].projection.width
        in_sight = ((tails >= 0) & (tails <= size)).all(axis=-1)
        half_line = line_height(font) / 2
        middles = np.clip(tips + 1.5 * half_line * unit(tips - tails), half_line, size - half_line)
        for posture, arrow in np.argwhere(in_sight).tolist():
            if name := names.get(self.axes[arrow]):
                x, y = middles[posture, arrow].tolist()
                box = insets[posture].box
                sketch.texts.append(centred(name, stage.theme.text, font, box.left + x, box.top + y - half_line))
