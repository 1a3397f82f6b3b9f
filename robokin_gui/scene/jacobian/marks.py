"""The arrows and colours that the Jacobian's figures are made of."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import cross, frame_along, unit
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import arc
from robokin_gui.scene.theme import Theme
from robokin_gui.session.jacobian.work import Input

# Pixels
_SHAFT = 2.6
_RING = 26
_AXIS = 75
_WIDE_RING = 60  # round the target's handles
_EDGE = 24


def input_colour(theme: Theme, name: Input) -> str:
    return theme.accent if name == "velocity" else theme.branches[2]


def angular_colour(theme: Theme) -> str:
    return theme.branches[7]


def share_in_view(projection: Projection, start: Array, tip: Array) -> float:
    """How much of the way from `start` to `tip` stays clear of the view's edges; all of it if `start` does not."""
    size = np.array([projection.width, projection.height])
    shares = np.linspace(0, 1, 50)
    pixels = projection.project(start + shares[:, None] * (tip - start))
    is_clear = ((pixels > _EDGE) & (pixels < size - _EDGE)).all(axis=1)
    return 1.0 if is_clear.all() or not is_clear[:2].all() else float(shares[np.argmin(is_clear) - 1])


def draw_arrow(annotator: Annotator, start: Array, tip: Array, colour: str, text: str = "") -> None:
    """With its text beyond the tip."""
    if np.linalg.norm(tip - start) > annotator.pixel:
        annotator.sketch.arrows(start, tip, _SHAFT * annotator.pixel, colour, top=True)
    if text:
        _label_beyond(annotator, start, tip, colour, text)


def draw_rotation(
    annotator: Annotator, centre: Array, axis: Array, colour: str, text: str, both_ways: bool = False
) -> None:
    """A curved arrow round a unit axis through `centre`."""
    pixel = annotator.pixel
    end = centre + _AXIS * pixel * axis
    annotator.line(np.array([2 * centre - end if both_ways else centre, end]), colour, 2.5)
    middle = centre if both_ways else (centre + 3 * end) / 4
    towards_viewer = annotator.stage.projection.towards_viewer
    behind = axis * (axis @ towards_viewer) - towards_viewer  # the ring's gap goes there
    spoke = unit(behind) if np.linalg.norm(behind) > 0.1 else frame_along(axis)[:, 0]
    ring = arc(middle, axis, (_WIDE_RING if both_ways else _RING) * pixel * spoke, 0.8, 2 * np.pi - 0.8)
    annotator.line(ring, colour, 3.5)
    for point, sense in ((ring[-1], 1), (ring[0], -1))[: 1 + both_ways]:
        onwards = sense * unit(cross(axis, point - middle))
        annotator.sketch.cones(point, point + 15 * pixel * onwards, 6.5 * pixel, colour, top=True)
    is_end_on = abs(axis @ towards_viewer) > 0.9
    _label_beyond(annotator, centre, ring[len(ring) // 2] if is_end_on else end, colour, text)


def _label_beyond(annotator: Annotator, start: Array, tip: Array, colour: str, text: str) -> None:
    first, last = annotator.stage.projection.project([start, tip])
    onwards = np.nan_to_num(unit(last - first))
    if not onwards.any():
        onwards = np.array([0, -1.5])
    annotator.sketch.label(tip, text, colour, annotator.label_offset(text, 1.25 * onwards))
