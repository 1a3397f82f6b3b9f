"""The arrows and colours that the Jacobian's figures are made of."""

import math

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import unit
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import arc
from robokin_gui.scene.theme import Theme
from robokin_gui.session.jacobian.work import Input

# In pixels, beside type of the usual size.
_SHAFT = 4.5
_HEAD = 17
_RING = 26
_WIDE_RING = 60  # round the target's handles
_AXIS = 75
_EDGE = 44  # room for a label beyond a tip

_SHARES = np.linspace(0, 1, 50)


def input_colour(theme: Theme, name: Input) -> str:
    return theme.accent if name == "velocity" else theme.branches[2]


def angular_colour(theme: Theme) -> str:
    return theme.branches[7]


def share_in_view(projection: Projection, start: Array, tip: Array) -> float:
    """How much of the way from `start` to `tip` stays clear of the view's edges; all of it if `start` does not."""
    size = np.array([projection.width, projection.height])
    pixels = projection.project(start + _SHARES[:, None] * (tip - start))
    is_clear = ((pixels > _EDGE) & (pixels < size - _EDGE)).all(axis=1)
    return 1.0 if is_clear.all() or not is_clear[:2].all() else float(_SHARES[np.argmin(is_clear) - 1])


def draw_arrow(annotator: Annotator, start: Array, tip: Array, colour: str, text: str = "") -> None:
    scale = annotator.scale
    length = math.dist(start, tip)
    if length > annotator.pixel:
        neck = tip + (start - tip) * min(_HEAD * scale * annotator.pixel / length, 0.6)
        annotator.sketch.segments(start, neck, colour, _SHAFT * scale, layer="top")
        _draw_head(annotator, neck, tip, colour)
    if text:
        _label_beyond(annotator, start, tip, colour, text)


def draw_rotation(
    annotator: Annotator, centre: Array, axis: Array, colour: str, text: str, both_ways: bool = False
) -> None:
    """A curved arrow round a unit axis through `centre`."""
    scale = annotator.scale
    pixel = scale * annotator.pixel
    end = centre + _AXIS * pixel * axis
    annotator.sketch.segments(2 * centre - end if both_ways else centre, end, colour, 2.5 * scale, layer="top")
    towards_viewer = annotator.stage.projection.towards_viewer
    facing = float(axis @ towards_viewer)
    is_end_on = abs(facing) > 0.9
    away = annotator.stage.projection.eye[:3, 1] if is_end_on else -towards_viewer  # where the ring has its gap
    spoke = (_WIDE_RING if both_ways else _RING) * pixel * unit(away - axis * (axis @ away))
    ring = arc(centre if both_ways else (centre + 3 * end) / 4, axis, spoke, 0.8, 2 * np.pi - 0.8)
    annotator.line(ring, colour, 3.5 * scale)
    for before, last in (ring[-2:], ring[1::-1])[: 1 + both_ways]:
        _draw_head(annotator, last, last + (last - before) * _HEAD * pixel / math.dist(before, last), colour)
    _label_beyond(annotator, centre, ring[len(ring) // 2] if is_end_on else end, colour, text)


def _draw_head(annotator: Annotator, neck: Array, tip: Array, colour: str) -> None:
    annotator.sketch.cones(neck, tip, 0.42 * math.dist(neck, tip), colour, top=True)


def _label_beyond(annotator: Annotator, start: Array, tip: Array, colour: str, text: str) -> None:
    """Above a tip that points up, and otherwise below it. At the view's edge, words beside it would cover it."""
    points_down = (tip - start) @ annotator.stage.projection.eye[:3, 1] < 0
    annotator.sketch.label(tip, text, colour, (0, (22 if points_down else -22) * annotator.scale))
