"""Gives each ghost that another arm hides a tag beside that arm, which says how the two differ."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import Configuration
from robokin_gui.scene.arm.shapes import ArmShapes
from robokin_gui.scene.arm.silhouette import Silhouette
from robokin_gui.scene.branches.cover import ArmsOnScreen
from robokin_gui.scene.branches.tags import TAG_GAP, Tag, tag_size
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Box, Font, Pixel
from robokin_gui.scene.target.handles import RING
from robokin_gui.session.solution import Row

_LEADER = 12.0  # pixels
_TAGGED_AT = (0.76, 0.64, 0.88, 0.5)  # shares of the length from base to tool, the forearm first
_GIZMO_RADIUS = 1.3 * RING
_MOST_STEPS = 16  # that a tag is moved up or down to find a free place


class _Place(NamedTuple):
    box: Box
    anchor: Pixel
    step: float  # the pixels down by which the box gives way


def hidden_ghost_tags(stage: Stage, shapes: ArmShapes, taken: Sequence[Box] = ()) -> list[Tag]:
    """They keep clear of each other, of the boxes that are `taken`, of the solid arm and of the gizmo."""
    state = stage.snapshot.state
    projection = stage.projection
    arms = ArmsOnScreen.of(stage, shapes)
    x, y = projection.project(state.target[:3, 3]).tolist()
    boxes = [*taken, Box(x - _GIZMO_RADIUS, y - _GIZMO_RADIUS, 2 * _GIZMO_RADIUS, 2 * _GIZMO_RADIUS)]
    font = Font(stage.text_pixels)
    tags = []
    for arm, hider in arms.hidden().items():
        row = arms.ghosts[arm - 1]
        other = arms.ghosts[hider - 1] if hider else state.solution.active
        text = _difference(row, other) if row.branch.within_limits else ""  # the rest should recede
        if places := _places(stage, arms, arm, hider, tag_size(text, font)):
            box, anchor = _first_free(stage, places, boxes, arms.solid)
            tags.append(Tag(row, text, font, box, _clear_of(arms.solid, anchor, box)))
            boxes.append(box)
    return tags


def _difference(row: Row, other: Row | None) -> str:
    """The words of a branch's name that the other's lacks, or the whole name where those would not single it out."""
    has_namesake = row.branch.label != row.branch.configuration.name
    if other is None or has_namesake:
        return row.branch.label
    sides = zip(row.branch.configuration, other.branch.configuration, strict=True)
    return Configuration(*(own if own != others else None for own, others in sides)).name or row.branch.label


def _beside(links: Array, share: float) -> tuple[Array, Array]:
    """The pixel at a share of the arm's length, and the unit direction across it, away from base and tool."""
    along = links[:, 1] - links[:, 0]
    lengths = np.linalg.norm(along, axis=-1)
    if not lengths.any():
        return links[0, 0], np.array([0.0, -1.0])
    beyond = np.cumsum(lengths) - share * lengths.sum()
    link = int(np.argmax(beyond > 0))
    dx, dy = direction = along[link] / lengths[link]
    point = links[link, 1] - beyond[link] * direction
    across = np.array([-dy, dx])
    outward = point - (links[0, 0] + links[-1, 1]) / 2
    return point, across if across @ outward >= 0 else -across


def _places(stage: Stage, arms: ArmsOnScreen, arm: int, hider: int, size: tuple[int, int]) -> list[_Place]:
    """Where a tag of that size could go, on both sides of the arm. Parts that are out of sight offer none."""
    view = Box(0, 0, stage.projection.width, stage.projection.height)
    spots = [_beside(arms.links[arm], share) for share in _TAGGED_AT]
    spots = [(point, outward) for point, outward in spots if view.contains(*point)]
    if hider:  # a leader that ended at the solid arm would name the wrong one
        spots = [(point, outward) for point, outward in spots if not arms.solid.covers(point)] or spots
    places = []
    for (point, outward), side in product(spots, (1, -1)):
        direction = side * outward
        x, y = (point + arms.radii[hider] * direction).tolist()
        step = math.copysign(size[1] + TAG_GAP, direction[1])
        places.append(_Place(_box_beyond(stage, size, (x, y), direction), (x, y), step))
    return places


def _first_free(stage: Stage, places: list[_Place], boxes: list[Box], solid: Silhouette) -> tuple[Box, Pixel]:
    """The box that has to be moved least to cover nothing, and its anchor."""
    for may_cover_arm in (False, True):  # in a close-up there may be no place off the arm
        for steps, place in product(range(_MOST_STEPS), places):
            box = place.box._replace(top=place.box.top + steps * place.step)
            is_free = 0 <= box.top <= stage.projection.height - box.height and not any(map(box.overlaps, boxes))
            if is_free and (may_cover_arm or not solid.overlaps(box)):
                return box, place.anchor
    return places[0].box, places[0].anchor


def _clear_of(solid: Silhouette, anchor: Pixel, box: Box) -> Pixel:
    """Where the leader line from the box stops: at the anchor, or sooner if it meets the solid arm."""
    points = np.linspace(box.nearest(*anchor), anchor, 24)
    last_clear = np.argmax(np.append(solid.covers(points[1:]), True))
    x, y = points[last_clear].tolist()
    return x, y


def _box_beyond(stage: Stage, size: tuple[int, int], anchor: Pixel, direction: Array) -> Box:
    """The box at the end of a leader line in that direction, which meets a corner or a side of it."""
    left, top = (anchor + _LEADER * direction + (np.clip(3 * direction, -1, 1) - 1) * size / 2).tolist()
    return Box(round(min(max(left, TAG_GAP), stage.projection.width - size[0] - TAG_GAP)), round(top), *size)
