"""The frame round a slice, with a grid and numbers along its sides."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.extent import outermost_points
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.backdrop import Lines, Part, Text
from robokin_gui.scene.scale import PlaneAxes, tick_step, tick_text, ticks
from robokin_gui.scene.theme import rgba

_MARGIN = 0.05  # between the workspace and the frame, as a share of the longer side
_LEAST_TICKS = 5  # along the longer side
_NAMES = "rh"  # in a plane through the first axis: the distance from that axis, and the height along it


def frame_corners(chain: Chain, plane: Array) -> Array:
    """(5, 3) once round the frame of a slice in the xy plane of `plane`, and back to the first corner."""
    axes = PlaneAxes.of(plane, _NAMES)
    (left, bottom), (right, top) = _limits(chain, axes)
    return axes.points(np.array([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]))


def rulers(chain: Chain, plane: Array, stage: Stage) -> list[Part]:
    theme = stage.theme
    unit = stage.snapshot.units.length
    text_size = stage.text_pixels - 2
    axes = PlaneAxes.of(plane, _NAMES)
    limits = _limits(chain, axes)
    step = tick_step(float(np.ptp(limits, axis=0).max()) / _LEAST_TICKS, unit)
    # The numbers stand along the sides that are seen at the left and at the bottom.
    first_ends = (axes.directions @ stage.projection.eye[:3, :2].sum(axis=1) < 0).astype(int)
    # The upright scale is repeated on the right, since the legend can cover the foot of the left one.
    upright = int(np.abs(axes.directions @ stage.projection.eye[:3, 1]).argmax())
    titles = []
    numbers = []
    grid = []
    for axis in (0, 1):
        other = 1 - axis
        near = first_ends[other]
        outwards = axes.directions[other] * (1 if near else -1)
        for value in ticks(limits[0, axis], limits[1, axis], step):
            across = limits.copy()
            across[:, axis] = value
            grid.append(axes.points(across))
            text = tick_text(value, unit)
            numbers.append(Text(grid[-1][near], text, theme.muted, text_size, outwards))
            if axis == upright:
                numbers.append(Text(grid[-1][1 - near], text, theme.muted, text_size, -outwards))
        # An axis is named beyond the end of its numbers.
        far = 1 - first_ends[axis]
        corner = limits[near].copy()
        corner[axis] = limits[far, axis]
        onwards = axes.directions[axis] * (1 if far else -1)
        titles.append(Text(axes.points(corner), axes.title(axis, unit), theme.text, text_size, onwards))
    corners = frame_corners(chain, plane)
    frame = np.stack([corners[:-1], corners[1:]], axis=1)
    return [
        Lines(np.array(grid), rgba(theme.muted, 0.2), 1.0),
        Lines(frame, rgba(theme.muted, 0.7), 1.2),
        *titles,
        *numbers,
    ]


def _limits(chain: Chain, axes: PlaneAxes) -> Array:
    """(2, 2) the frame's least and greatest coordinates."""
    coordinates = axes.coordinates(outermost_points(chain))
    margin = _MARGIN * max(np.ptp(coordinates, axis=0).max(), 0.1 * chain.size)
    return np.array([coordinates.min(axis=0) - margin, coordinates.max(axis=0) + margin])
