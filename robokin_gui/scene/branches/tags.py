"""Tags for the ghosts that another arm hides, such as one that differs from it only by a flip of the wrist.

A tag has its branch's colour, says how the branch differs from the arm that hides it, and can be clicked.
In Present mode, where there may be no table to look the colours up in, the other branches get their names as well.
"""

from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import Configuration
from robokin_gui.scene.arm.model import GHOST_GIRTH
from robokin_gui.scene.arm.shapes import ArmShapes
from robokin_gui.scene.branches.colours import lettering_on
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.lettering import centred, line_height, text_width
from robokin_gui.scene.render.sketch import Box, Font, Sketch
from robokin_gui.scene.theme import rgba
from robokin_gui.session.solution import Row

_LINE_RADIUS = 2.0  # pixels, as are the next three
_LEADER = 12.0
_PADDING = 4.0
_GAP = 3.0
_HIDDEN_WITHIN = 2.0  # radii of another arm's links; a ghost that strays no farther from it shows at most a sliver
_MOST_NAMED = 8  # with more ghosts than this, those outside the limits go without their names


class Tag(NamedTuple):
    row: Row
    text: str
    anchor: tuple[float, float]  # where its leader line meets the arm
    box: Box


def place_tags(stage: Stage, shapes: ArmShapes) -> list[Tag]:
    snapshot = stage.snapshot
    if not len(shapes.capsules.radii):
        return []
    # An arm can hide those that come after it: the solid one, then the ghosts within the limits, then the lines.
    order = sorted(range(len(snapshot.ghosts)), key=lambda ghost: not snapshot.ghosts[ghost].branch.within_limits)
    ghosts = [snapshot.ghosts[ghost] for ghost in order]
    ends = shapes.capsules.segments(np.concatenate([snapshot.frames[None], snapshot.ghost_frames[order]]))
    pixels = stage.projection.project(ends)
    radius = shapes.link_radius / stage.projection.pixel_size(snapshot.tool[:3, 3])
    ghost_radius = radius if shapes.meshes else GHOST_GIRTH * radius
    radii = np.array([radius, *(ghost_radius if row.branch.within_limits else _LINE_RADIUS for row in ghosts)])

    texts = _texts(stage, ghosts, _hiders(pixels, radii))
    if not texts:
        return []
    anchors, directions = _anchors(pixels, _forearm(ends[0]))
    tags: list[Tag] = []
    for arm, text in texts.items():
        x, y = (anchors[arm] + radii[arm] * directions[arm]).tolist()
        if 0 <= x <= stage.projection.width and 0 <= y <= stage.projection.height:
            box = _free_box(stage, text, x, y, directions[arm], [tag.box for tag in tags])
            tags.append(Tag(ghosts[arm - 1], text, (x, y), box))
    return tags


def draw_tag(sketch: Sketch, stage: Stage, tag: Tag) -> None:
    """Filled for a branch within the limits, and only outlined for one outside them."""
    theme = stage.theme
    colour = theme.branch(tag.row.slot)
    box = tag.box
    x, y = tag.anchor
    nearest = (min(max(x, box.left), box.right), min(max(y, box.top), box.bottom), 0)
    sketch.segments((x, y, 0), nearest, colour, 1.4, layer="screen")
    if tag.row.branch.within_limits:
        sketch.plate(box, colour)
        lettering = lettering_on(colour)
    else:
        sketch.plate(box, rgba(theme.background, 0.85))
        sketch.border(box, colour)
        lettering = theme.muted
    sketch.texts.append(centred(tag.text, lettering, Font(stage.text_pixels), box.left + box.width / 2, box.top + 1))


def _hiders(pixels: Array, radii: Array) -> list[int]:
    """For each arm, the first that hides it, which is itself if none does. `pixels` (k, links, 2, 2) are its links."""
    points = pixels.reshape(len(pixels), -1).view(complex)
    farthest_apart = np.nan_to_num(np.abs(points[:, None] - points).max(axis=-1), nan=np.inf)
    np.fill_diagonal(farthest_apart, 0.0)
    hiders: list[int] = (farthest_apart <= _HIDDEN_WITHIN * radii).argmax(axis=1).tolist()
    return hiders


def _texts(stage: Stage, ghosts: list[Row], hiders: list[int]) -> dict[int, str]:
    """The words for each ghost that needs a tag, by its number among the arms, of which the solid one is 0."""
    snapshot = stage.snapshot
    arms = [snapshot.state.solution.active, *ghosts]
    texts = {}
    for arm, row in enumerate(ghosts, 1):
        if snapshot.display.presenting and (row.branch.within_limits or len(ghosts) <= _MOST_NAMED):
            texts[arm] = row.branch.label
        elif hiders[arm] != arm:
            texts[arm] = _difference(row, arms[hiders[arm]])
    return texts


def _difference(row: Row, other: Row | None) -> str:
    """The words of a branch's name that the other's lacks, or the whole name where those would not single it out."""
    has_namesake = row.branch.label != row.branch.configuration.name
    if other is None or has_namesake:
        return row.branch.label
    sides = zip(row.branch.configuration, other.branch.configuration, strict=True)
    return Configuration(*(own if own != others else None for own, others in sides)).name or row.branch.label


def _forearm(ends: Array) -> int:
    """The last of the long links, whose `ends` are (links, 2, 3)."""
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=-1)
    return int(np.flatnonzero(lengths >= 0.5 * lengths.max())[-1])


def _anchors(pixels: Array, link: int) -> tuple[Array, Array]:
    """(k, 2) each: the middle of that link on screen, and the direction across it that leads away from the arms."""
    starts = pixels[:, link, 0]
    along = pixels[:, link, 1] - starts
    middles = starts + along / 2
    angles = np.arctan2(along[:, 0], -along[:, 1])
    across = np.column_stack([np.cos(angles), np.sin(angles)])
    outward = middles - pixels[:, [0, -1]].mean(axis=(1, 2))
    return middles, np.where(np.sum(across * outward, axis=1, keepdims=True) < 0, -across, across)


def _free_box(stage: Stage, text: str, x: float, y: float, direction: Array, taken: list[Box]) -> Box:
    """A tag's box, in that direction from a point, in the view, and moved up or down past those that are `taken`."""
    font = Font(stage.text_pixels)
    width = text_width(text, font) + 2 * _PADDING
    height = line_height(font) + 2
    dx, dy = direction.tolist()
    left = x + _LEADER * dx + (min(max(3 * dx, -1), 1) - 1) * width / 2
    left = round(min(max(left, _GAP), stage.projection.width - width - _GAP))
    top = y + _LEADER * dy + (min(max(3 * dy, -1), 1) - 1) * height / 2
    step = (height + _GAP) * (1 if dy > 0 else -1)
    # Outwards first, and inwards once that would leave the view
    for rung in (*range(len(taken) * 2 + 1), *range(-1, -len(taken) * 2 - 3, -1)):
        box = Box(left, round(top + rung * step), width, height)
        if 0 <= box.top <= stage.projection.height - height and not any(box.overlaps(other) for other in taken):
            return box
    return Box(left, round(top), width, height)
