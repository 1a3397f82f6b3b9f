"""The handout's figure: the DH frames' z and x axes, and the lengths d and a between them, in parallel projection."""

from itertools import product
from typing import NamedTuple

import numpy as np

from robokin_gui.formats.export.derivation.handout.blocks import Caption, Figure, Pen, Stroke
from robokin_gui.formulas.names import plain_name
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.dh import DHTable

_LINK = Pen("8A93A3", 0.2)
_TOOL = Pen("8A93A3", 0.07)
_Z_AXIS = Pen("0F56B0", 0.07)
_X_AXIS = Pen("C02B2B", 0.07)
_TEXT_COLOUR = "1B2230"

# In ems.
_ROOM = (26.0, 17.0)  # for the links
_ARROW = 2.6
_ARROW_HEAD = np.array([[-0.45, 0.16], [-0.45, -0.16]])  # its two barbs, along and across the arrow
_LETTER = (0.45, 1.0)
_MARGIN = 0.5
_CLEARANCE = 0.3  # more than this does not make a caption's place better

_SAME = 1e-4  # in lengths of the arm, and between unit vectors
_VIEWS = np.radians(list(product(range(-75, 80, 10), (20, 30, 45))))  # azimuth and elevation; x points to the right
_AROUND = np.array([(np.cos(angle), np.sin(angle)) for angle in np.radians(range(0, 360, 30))])


class _Link(NamedTuple):
    name: str
    start: Array
    end: Array
    pen: Pen = _LINK


class _Axis(NamedTuple):
    names: list[str]  # of all the axes that coincide in it
    origin: Array
    direction: Array
    pen: Pen


def dh_figure(table: DHTable, size: float) -> Figure:
    """The table must have its joints' values in it. `size` is the arm's length, in metres."""
    links = [link for link in _links(table) if np.linalg.norm(link.end - link.start) > _SAME * size]
    axes = _axes(table, size)
    corners = np.array([*(link.end for link in links), *(axis.origin for axis in axes)])
    view = _clearest_view(corners, axes)
    scale = 1 / np.max(np.maximum(np.ptp(corners @ view, axis=0), 0.1 * size) / _ROOM)

    strokes = []
    anchors = []
    for link in links:
        start = scale * link.start @ view
        end = scale * link.end @ view
        strokes.append(Stroke(start, end, link.pen))
        anchors.append(Caption(link.name, (start + end) / 2 if link.pen is _LINK else end, _TEXT_COLOUR))
    for axis in axes:
        start = scale * axis.origin @ view
        tip = start + _ARROW * axis.direction @ view
        strokes += _arrow(start, tip, axis.pen)
        anchors.append(Caption(", ".join(axis.names), tip, axis.pen.colour))
    return _cropped(strokes, _beside(anchors[::-1], strokes))


def _named(letter: str, number: int) -> str:
    return plain_name(f"{letter}_{number}")


def _links(table: DHTable) -> list[_Link]:
    frames = table.frames()
    links = []
    for row in range(len(table)):
        start = frames[row, :3, 3]
        end = frames[row + 1, :3, 3]
        if table.modified:
            corner = start + table.a[row] * frames[row, :3, 0]
            links += [_Link(_named("a", row), start, corner), _Link(_named("d", row + 1), corner, end)]
        else:
            corner = start + table.d[row] * frames[row, :3, 2]
            links += [_Link(_named("d", row + 1), start, corner), _Link(_named("a", row + 1), corner, end)]
    return [*links, _Link("tool", frames[-1, :3, 3], (frames[-1] @ table.tool)[:3, 3], _TOOL)]


def _axes(table: DHTable, size: float) -> list[_Axis]:
    axes: list[_Axis] = []
    for (number, frame), (letter, column, pen) in product(
        enumerate(table.frames()), (("z", 2, _Z_AXIS), ("x", 0, _X_AXIS))
    ):
        origin = frame[:3, 3]
        direction = frame[:3, column]
        for axis in axes:
            if np.linalg.norm(axis.origin - origin) / size + np.linalg.norm(axis.direction - direction) < _SAME:
                axis.names.append(_named(letter, number))
                break
        else:
            axes.append(_Axis([_named(letter, number)], origin, direction, pen))
    return axes


def _clearest_view(corners: Array, axes: list[_Axis]) -> Array:
    """(3, 2) the directions of right and up. It keeps the corners apart, and shows no axis end-on."""
    azimuth, elevation = _VIEWS.T
    right = np.stack([np.cos(azimuth), np.sin(azimuth), np.zeros_like(azimuth)], axis=1)
    up = np.stack(
        [-np.sin(azimuth) * np.sin(elevation), np.cos(azimuth) * np.sin(elevation), np.cos(elevation)], axis=1
    )
    views = np.stack([right, up], axis=2)
    spans = np.array([end - start for start, end in product(corners, repeat=2)])
    lengths = np.linalg.norm(spans, axis=1)
    is_long = lengths > 0.02 * lengths.max()
    directions = np.vstack([spans[is_long] / lengths[is_long, None], *(axis.direction for axis in axes)])
    foreshortening = np.linalg.norm(directions @ views, axis=2) + _SAME
    return np.asarray(views[np.argmin((1 / foreshortening**2).sum(axis=1))])


def _arrow(start: Array, tip: Array, pen: Pen) -> list[Stroke]:
    angle = np.arctan2(*(tip - start)[::-1])
    barbs = tip + _ARROW_HEAD @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]
    return [Stroke(end, tip, pen) for end in (start, *barbs)]


def _half_size(caption: Caption) -> Array:
    return np.multiply(_LETTER, (len(caption.text), 1)) / 2


def _beside(anchors: list[Caption], strokes: list[Stroke]) -> list[Caption]:
    """Each caption next to its point, on the side where it is clearest of the strokes and the earlier captions."""
    obstacles = np.concatenate([np.linspace(stroke.start, stroke.end, 30) for stroke in strokes])
    half_sizes = np.zeros_like(obstacles)
    captions = []
    for anchor in anchors:
        half_size = _half_size(anchor)
        offsets = np.concatenate([_AROUND * (half_size + gap) for gap in (0.35, 0.9)])
        places = anchor.centre + offsets
        gaps = (np.abs(places[:, None] - obstacles) - half_size - half_sizes).max(axis=2).min(axis=1)
        place = places[np.argmax(np.minimum(gaps, _CLEARANCE) - 0.2 * np.linalg.norm(offsets, axis=1))]
        captions.append(anchor._replace(centre=place))
        obstacles = np.vstack([obstacles, place])
        half_sizes = np.vstack([half_sizes, half_size])
    return captions


def _cropped(strokes: list[Stroke], captions: list[Caption]) -> Figure:
    ends = [end for stroke in strokes for end in (stroke.start, stroke.end)]
    edges = [caption.centre + side * _half_size(caption) for caption in captions for side in (-1, 1)]
    low = np.min(ends + edges, axis=0) - _MARGIN
    width, height = np.max(ends + edges, axis=0) + _MARGIN - low
    return Figure(
        width,
        height,
        tuple(Stroke(start - low, end - low, pen) for start, end, pen in strokes),
        tuple(caption._replace(centre=caption.centre - low) for caption in captions),
    )
