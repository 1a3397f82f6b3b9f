"""The screw axes, on a stick figure of the arm with every joint at zero, and how the selected screw is measured."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, cross, unit
from robokin_gui.scene.arm.overlays import draw_frames
from robokin_gui.scene.method.annotator import Annotator, subscripted
from robokin_gui.scene.method.colours import screw_colours
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.render.sketch import arc
from robokin_gui.scene.theme import rgba
from robokin_gui.session.method.screws import ScrewsWork
from robokin_gui.session.snapshot import Snapshot

_AXIS_PIXELS = 42
_SELECTED_PIXELS = 85
_ON_THE_AXIS = 1e-6  # of the arm's size
_ROOM = 0.15  # of the arm's size, for the arrows


class ScrewsFigure(Figure[ScrewsWork]):
    def draw(self, annotator: Annotator) -> None:
        frames = self.work.zero_frames
        if annotator.snapshot.q.any():
            annotator.stick_figures(frames, rgba(annotator.theme.muted, 0.8), 5)
            annotator.legend([("Grey: the arm with every joint at zero", annotator.theme.muted)])
        draw_frames(annotator.sketch, annotator.stage, frames[[0, -1]], 44)
        self._draw_other_axes(annotator)
        self._draw_selected(annotator)

    def extent(self, snapshot: Snapshot) -> Array:
        room = _ROOM * self.work.chain.size * np.vstack([np.eye(3), -np.eye(3)])
        return np.reshape(self.work.zero_frames[:, None, :3, 3] + room, (-1, 3))

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        return True

    def _draw_other_axes(self, annotator: Annotator) -> None:
        work = self.work
        others = [axis for axis in range(work.chain.axis_count) if axis != work.axis]
        if not others:
            return
        frames = work.zero_frames[1:-1][others]
        origins = frames[:, :3, 3]
        along = _AXIS_PIXELS * annotator.pixel * frames[:, :3, 2]
        colour = annotator.theme.text
        annotator.sketch.arrows(origins - along / 2, origins + along, 1.1 * annotator.pixel, colour, top=True)
        for axis, tip in zip(others, origins + along, strict=True):
            annotator.sketch.label(tip, subscripted(f"{work.letter}_{axis + 1}"), colour, (0, -13))

    def _draw_selected(self, annotator: Annotator) -> None:
        work = self.work
        colours = screw_colours(annotator.theme)
        frame = work.zero_frames[work.axis + 1]
        point = frame[:3, 3]
        direction = frame[:3, 2]
        number = work.axis + 1
        if work.chain.axis_prismatic[work.axis]:
            _draw_vector(annotator, f"v_{number}", point, direction, colours.linear)
            return
        _draw_vector(annotator, f"ω_{number}", point, direction, colours.angular)
        pixel = annotator.pixel
        sense = arc(point + 48 * pixel * direction, direction, 17 * pixel * frame[:3, 0], 0, 5.2)
        annotator.line(sense[:-1], colours.angular, 2)
        annotator.sketch.cones(
            sense[-2], sense[-2] + 11 * pixel * unit(sense[-1] - sense[-2]), 4 * pixel, colours.angular, True
        )

        origin = (work.M if work.is_body else IDENTITY)[:3, 3]
        foot = point + ((origin - point) @ direction) * direction  # the axis's nearest point
        height = float((foot - point) @ direction)
        ends = point + np.outer([min(height, 0) - 60 * pixel, max(height, 0) + 60 * pixel], direction)
        annotator.line(ends, colours.angular, 1.5, dashed=True)
        if np.linalg.norm(foot - origin) > _ON_THE_AXIS * work.chain.size:
            annotator.length(subscripted(f"r_{number}"), np.array([origin, foot]), colours.lever)
            _draw_vector(annotator, f"v_{number}", origin, unit(cross(foot - origin, direction)), colours.linear)


def _draw_vector(annotator: Annotator, symbol: str, start: Array, direction: Array, colour: str) -> None:
    tip = start + _SELECTED_PIXELS * annotator.pixel * direction
    annotator.sketch.arrows(start, tip, 2.2 * annotator.pixel, colour, top=True)
    annotator.sketch.label(tip, subscripted(symbol), colour, (0, -15))
