"""An arm as a drawing gives it: each joint's axis and positive sense, and the distances between the joints.

The distances run along the base's axes, not along common normals, so they give the arm without giving its frames.
"""

from itertools import pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.exercise.table_check import axis_senses
from robokin_gui.kinematics.transforms import frame_along
from robokin_gui.scene.method.annotator import Annotator
from robokin_gui.scene.render.sketch import arc

_ARROW_PIXELS = 58
_STAGGER_PIXELS = 34  # an arrow that would lie on an earlier one is longer by so much
_RING_PIXELS = 11
_RING_ANGLE = 4.9
_SHORTEST = 1e-4  # arm sizes: a shorter distance is not dimensioned


def draw_dimensions(annotator: Annotator) -> None:
    snapshot = annotator.snapshot
    chain = snapshot.robot.chain
    points = snapshot.frames[1:, :3, 3]
    directions = snapshot.frames[1:-1, :3, 2] * axis_senses(chain)[:, None]
    for (start, end), direction in zip(pairwise(points), directions, strict=True):
        _draw_distances(annotator, start, end, direction, points.mean(axis=0))
    tips: list[Array] = []
    for index, (point, direction) in enumerate(zip(points, directions, strict=False)):
        pixels = _ARROW_PIXELS
        while any(
            np.linalg.norm(point + pixels * annotator.pixel * direction - tip) < 20 * annotator.pixel for tip in tips
        ):
            pixels += _STAGGER_PIXELS
        tips.append(point + pixels * annotator.pixel * direction)
        annotator.arrow(f"J{index + 1}", point, direction, annotator.theme.accent, pixels)
        if not chain.axis_prismatic[index]:
            _draw_sense(annotator, point + 0.68 * (tips[-1] - point), direction)
    annotator.sketch.balls(points[-1], 4 * annotator.pixel, annotator.theme.text, top=True)


def _draw_distances(annotator: Annotator, start: Array, end: Array, axis: Array, middle: Array) -> None:
    """One leg for each base axis, beginning with the one most along the joint's axis."""
    snapshot = annotator.snapshot
    for coordinate in np.argsort(-np.abs(axis).round(6), kind="stable"):
        corner = np.where(np.arange(3) == coordinate, end, start)
        length = abs(end[coordinate] - start[coordinate])
        if length > _SHORTEST * snapshot.robot.chain.size:
            ends = np.array([start, corner])
            annotator.length(snapshot.units.length.text(length), ends, annotator.theme.text, dashed=True, away=middle)
            annotator.sketch.balls(ends, 2.5 * annotator.pixel, annotator.theme.muted, top=True)
        start = corner


def _draw_sense(annotator: Annotator, centre: Array, axis: Array) -> None:
    """A curved arrow that turns right-handed about the axis."""
    colour = annotator.theme.accent
    ring = arc(centre, axis, frame_along(axis)[:, 0] * _RING_PIXELS * annotator.pixel, 0, _RING_ANGLE)
    annotator.sketch.line(ring, colour, 1.8, layer="top")
    onward = ring[-1] - ring[-2]
    tip = ring[-1] + onward / np.linalg.norm(onward) * 8 * annotator.pixel
    annotator.sketch.cones(ring[-1], tip, 3.2 * annotator.pixel, colour, top=True)
