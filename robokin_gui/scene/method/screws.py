"""The screw axes, on a stick figure of the arm with every joint at zero, and how the selected screw is measured."""

import numpy as np

from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import IDENTITY, cross, unit
from robokin_gui.scene.arm.frames import draw_frames
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.method.colours import screw_colours
from robokin_gui.scene.method.layer import Figure
from robokin_gui.scene.render.sketch import Sketch, arc
from robokin_gui.session.method.screws import ScrewsWork
from robokin_gui.session.snapshot import Snapshot

# As shares of the view's shorter side
_FRAME = 0.07
_OTHER_AXIS = 0.11
_VECTOR = 0.19

_ON_THE_AXIS = 1e-6  # of the arm's size
_ROOM = 0.1  # of the arm's size, for the arrows

_last_drawn: dict[object, Sketch] = {}  # the screws stand still while the arm moves


class ScrewsFigure(Figure[ScrewsWork]):
    def draw(self, annotator: Annotator) -> None:
        work = self.work
        stage = annotator.stage
        is_at_zero = not annotator.snapshot.q.any()
        view = (stage.projection.camera, stage.projection.width, stage.projection.height, stage.text_pixels)
        key = (stage.snapshot.robot, work.axis, work.is_body, is_at_zero, stage.theme.name, view)
        if key not in _last_drawn:
            _last_drawn.clear()
            _last_drawn[key] = Sketch()
            self._draw_anew(Annotator(_last_drawn[key], stage), is_at_zero)
        annotator.sketch.include(_last_drawn[key])
        annotator.sketch.labels += _last_drawn[key].labels

    def extent(self, snapshot: Snapshot) -> Array:
        room = _ROOM * self.work.chain.size * np.vstack([np.eye(3), -np.eye(3)])
        return np.reshape(self.work.zero_frames[:, None, :3, 3] + room, (-1, 3))

    def is_about_one_posture(self, snapshot: Snapshot) -> bool:
        return True

    def _draw_anew(self, annotator: Annotator, is_at_zero: bool) -> None:
        theme = annotator.theme
        frames = self.work.zero_frames
        if not is_at_zero:
            annotator.stick_figures(frames, theme.muted, 5)
            annotator.legend([("The stick figure has every joint at zero", theme.muted)])
        draw_frames(annotator.sketch, annotator.stage, frames[[0, -1]], pixels=_FRAME * annotator.view_pixels)
        for name, frame in ("{s}", frames[0]), ("{b}", frames[-1]):
            annotator.sketch.label(frame[:3, 3], name, theme.muted, annotator.label_offset(name, (-1.2, 1.2)))
        self._draw_selected(annotator)
        self._draw_other_axes(annotator)

    def _draw_other_axes(self, annotator: Annotator) -> None:
        work = self.work
        colour = annotator.theme.text
        for axis, frame in enumerate(work.zero_frames[1:-1]):
            if axis != work.axis:
                _draw_vector(annotator, f"{work.letter}_{axis + 1}", frame[:3, 3], frame[:3, 2], colour, _OTHER_AXIS)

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
        _draw_sense(annotator, frame, colours.angular)

        origin = (work.M if work.is_body else IDENTITY)[:3, 3]
        height = float((origin - point) @ direction)
        foot = point + height * direction  # the axis's nearest point
        beyond = _VECTOR * annotator.view_pixels * annotator.pixel / 2
        ends = point + np.outer([min(height, 0) - beyond, max(height, 0) + beyond], direction)
        annotator.line(ends, colours.angular, 1.5, dashed=True)
        if np.linalg.norm(foot - origin) > _ON_THE_AXIS * work.chain.size:
            annotator.length(plain_name(f"r_{number}"), np.array([origin, foot]), colours.lever)
            _draw_vector(annotator, f"v_{number}", origin, unit(cross(foot - origin, direction)), colours.linear)


def _draw_vector(
    annotator: Annotator, symbol: str, start: Array, direction: Array, colour: str, share: float = _VECTOR
) -> None:
    annotator.arrow(plain_name(symbol), start, direction, colour, share * annotator.view_pixels)


def _draw_sense(annotator: Annotator, frame: Array, colour: str) -> None:
    """An arrow that curls round the frame's z axis, the way that a positive angle turns."""
    length = _VECTOR * annotator.view_pixels * annotator.pixel
    curl = arc(frame[:3, 3] + 0.55 * length * frame[:3, 2], frame[:3, 2], 0.2 * length * frame[:3, 0], 0, 5.0)
    annotator.line(curl, colour, 2)
    tip = curl[-1] + 0.13 * length * unit(curl[-1] - curl[-2])
    annotator.sketch.cones(curl[-1], tip, 0.05 * length, colour, top=True)
