"""Dimension lines, angle marks and captions, as in a technical drawing."""

import cmath

import numpy as np

from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import TURN
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.lettering import text_width
from robokin_gui.scene.render.sketch import Font, Sketch, arc
from robokin_gui.scene.theme import rgba

_LEGEND_MARGIN = 13  # pixels
_USUAL_TEXT_PIXELS = 13  # the size of label that the offsets here are for


class Annotator:
    """Draws in front of the arm, at sizes that stay the same on screen. Points are in the base frame."""

    def __init__(self, sketch: Sketch, stage: Stage) -> None:
        self.sketch = sketch
        self.stage = stage
        self.theme = stage.theme
        self.snapshot = stage.snapshot
        self.pixel = stage.projection.pixel_size(np.array(stage.projection.camera.centre))  # in metres
        self.view_pixels = min(stage.projection.width, stage.projection.height)  # for marks that grow with the view
        self.scale = stage.text_pixels / _USUAL_TEXT_PIXELS  # marks grow with the type, to be seen from the back row

    def line(self, points: Array, colour: str, width: float = 3.0, dashed: bool = False) -> None:
        if not dashed:  # a rim keeps it distinct on the arm as well as on the background
            self.sketch.line(points, rgba(self.theme.background, 0.8), width + 3, layer="top")
        self.sketch.line(points, colour, width, dashed, "top")

    def length(self, text: str, ends: Array, colour: str, dashed: bool = False, away: Array | None = None) -> None:
        """A line between `ends` (2, 3), with its text on the side that faces away from the point `away`."""
        self.line(ends, colour, 2.0 if dashed else 4.0, dashed)
        start, end, avoided = self._on_screen([*ends, ends[0] if away is None else away])
        across = _direction((end - start) * -1j) or 1j  # a line that is seen end-on has its text below it
        if (across * (avoided - start).conjugate()).real > 0:
            across = -across
        self.sketch.label((ends[0] + ends[1]) / 2, text, colour, self.label_offset(text, (across.real, across.imag)))

    def angle(
        self, text: str, centre: Array, axis: Array, spoke: Array, value: float, colour: str, pixels: int
    ) -> None:
        """The sector, of radius `pixels`, that the unit vector `spoke` sweeps as it turns about `axis` by `value`."""
        rim = arc(centre, axis, spoke * pixels * self.pixel, 0, min(max(value, -TURN), TURN))
        self.sketch.fan(centre, rim, rgba(colour, 0.3), "top")
        self.sketch.segments(centre, centre + 1.25 * (rim[[0, -1]] - centre), colour, 1.5, layer="top")
        self.line(rim, colour)
        middle = (rim[len(rim) // 2] + rim[(len(rim) - 1) // 2]) / 2
        centre_on_screen, middle_on_screen = self._on_screen([centre, middle])
        outward = _direction(middle_on_screen - centre_on_screen)
        self.sketch.label(middle, text, colour, self.label_offset(text, (outward.real, outward.imag)))

    def arrow(self, text: str, start: Array, direction: Array, colour: str, pixels: float) -> None:
        """An arrow along the unit vector `direction`, with its text beyond the tip."""
        length = pixels * self.pixel
        tip = start + length * direction
        self.sketch.arrows(start, tip, length / 40, colour, top=True)
        start_on_screen, tip_on_screen = self._on_screen([start, tip])
        onward = _direction(tip_on_screen - start_on_screen)
        self.sketch.label(tip, text, colour, self.label_offset(text, (onward.real, onward.imag)))

    def stick_figures(self, frames: Array, colour: str | Array, width: float) -> None:
        """The arm as lines, for the frames of one posture or of several."""
        ends = self.snapshot.robot.body.segments(frames)
        self.sketch.segments(ends[..., 0, :], ends[..., 1, :], colour, width, layer="top")

    def legend(self, lines: list[tuple[str, str]]) -> None:
        """(text, colour) lines in the top left corner, away from the tool and below any warning."""
        projection = self.stage.projection
        for index, (text, colour) in enumerate(lines):
            dx = _LEGEND_MARGIN + (text_width(text, Font(self.stage.text_pixels)) - projection.width) / 2
            dy = (22 * index + 42) * self.scale - projection.height / 2
            self.sketch.label(projection.camera.centre, text, colour, (dx, dy), "note")

    def equation(self, symbol: str, value: float, is_angle: bool = False) -> str:
        """Such as "θ₂ = 90°", in the user's units."""
        units = self.snapshot.units
        return f"{plain_name(symbol)} = {(units.angle if is_angle else units.length).text(value)}"

    def label_offset(self, text: str, direction: Array | tuple[float, float]) -> tuple[float, float]:
        """The pixels that move a label just clear of its point, in a direction on screen."""
        half_width = 3.9 * len(text) + 11
        return float(direction[0] * half_width * self.scale), float(direction[1] * 16 * self.scale)

    def _on_screen(self, points: list[Array]) -> list[complex]:
        """Pixels as x + iy, which is far quicker than arrays of two."""
        return [complex(x, y) for x, y in self.stage.projection.project(points).tolist()]


def _direction(offset: complex) -> complex:
    """Zero if the offset has no length, or an end behind the camera."""
    return offset / abs(offset) if offset and cmath.isfinite(offset) else 0j
