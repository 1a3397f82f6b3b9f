"""Gives each ghost that another arm hides a tag beside that arm, which says how the two differ."""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.configuration import Configuration
from robokin_gui.kinematics.transforms import unit
from robokin_gui.scene.arm.shapes import ArmShapes
from robokin_gui.scene.arm.silhouette import Silhouette
from robokin_gui.scene.branches.cover import ArmsOnScreen
from robokin_gui.scene.branches.tags import TAG_GAP, Tag, tag_size
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Box, Font, Pixel
from robokin_gui.scene.target.handles import RING
from robokin_gui.session.solution import Row

_LEADER = 12.0  # pixels
_TAGGED_AT = (0.76, 0.9, 0.5, 0.25)  # of the length from base to tool: in the forearm, if that is in sight
_GIZMO_RADIUS = 1.3 * RING
_MOST_STEPS = 16  # that a tag is moved up or down to find a free place


def hidden_ghost_tags(stage: Stage, shapes: ArmShapes, taken: Sequence[Box] = ()) -> list[Tag]:
    """They keep clear of each other, of the boxes that are `taken`, of the solid arm and of the gizmo."""
    state = stage.snapshot.state
    projection = stage.projection
    arms = ArmsOnScreen.of(stage, shapes)
    x, y = projection.project(state.target[:3, 3]).tolist()
    boxes = [*taken, Box(x - _GIZMO_RADIUS, y - _GIZMO_RADIUS, 2 * _GIZMO_RADIUS, 2 * _GIZMO_RADIUS)]
    view = Box(0, 0, projection.width, projection.height)
    font = Font(stage.text_pixels)
    tags = []
    for arm, hider in arms.hidden().items():
        places = (_beside(arms.links[arm], share) for share in _TAGGED_AT)
        if place := next((place for place in places if view.contains(*place[0])), None):
            point, outward = place
            row = arms.ghosts[arm - 1]
            other = arms.ghosts[hider - 1] if hider else state.solution.active
            text = _difference(row, other) if row.branch.within_limits else ""  # the rest should recede
            box, anchor = _free_place(
                stage, tag_size(text, font), point, arms.radii[hider] * outward, boxes, arms.solid
            )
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


def _free_place(
    stage: Stage, size: tuple[int, int], middle: Array, to_edge: Array, boxes: list[Box], solid: Silhouette
) -> tuple[Box, Pixel]:
    """A box on either side of a link, moved up or down as little as it must be to cover nothing, and its anchor."""
    sides = []
    for edge in (to_edge, -to_edge):
        x, y = (middle + edge).tolist()
        sides.append((_box_beyond(stage, size, (x, y), unit(edge)), (x, y), math.copysign(size[1] + TAG_GAP, edge[1])))
    for may_cover_arm in (False, True):  # in a close-up there may be no place off the arm
        for steps, (nearest, anchor, step) in product(range(_MOST_STEPS), sides):
            box = nearest._replace(top=nearest.top + steps * step)
            is_free = 0 <= box.top <= stage.projection.height - box.height and not any(map(box.overlaps, boxes))
            if is_free and (may_cover_arm or not solid.overlaps(box)):
                return box, anchor
    return sides[0][:2]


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
