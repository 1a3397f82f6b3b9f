"""Places the tags of the ghosts that would be overlooked.

One that another arm hides gets a tag that says how the two differ. If just one breaks a limit, its tag says how.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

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
from robokin_gui.session import sentences
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row

_LEADER = 12.0  # pixels
_TAGGED_AT = (0.76, 0.64, 0.88, 0.5)  # shares of the length from base to tool, the forearm first
_GIZMO_RADIUS = 1.3 * RING
_ELSEWHERE = 0.15  # of the arm's size: a ghost with a joint so far from the arm's is hidden only from this side
_MOST_STEPS = 16  # that a tag is moved up or down to find a free place


class _Spot(NamedTuple):
    point: Array  # a pixel of a ghost's centre line
    direction: Array  # of a leader line from there


class _Place(NamedTuple):
    box: Box
    anchor: Pixel
    step: float  # the pixels down by which the box gives way


def ghost_tags(stage: Stage, shapes: ArmShapes, taken: Sequence[Box] = ()) -> list[Tag]:
    """They keep clear of each other, of the boxes that are `taken`, of the solid arm and of the gizmo."""
    snapshot = stage.snapshot
    projection = stage.projection
    arms = ArmsOnScreen.of(stage, shapes)
    x, y = projection.project(snapshot.state.target[:3, 3]).tolist()
    boxes = [*taken, Box(x - _GIZMO_RADIUS, y - _GIZMO_RADIUS, 2 * _GIZMO_RADIUS, 2 * _GIZMO_RADIUS)]
    font = Font(stage.text_pixels)
    tags = []
    hiders = arms.hidden()
    legal = [row for row in arms.ghosts if row.branch.within_limits]
    violator = lone_violator(snapshot)
    for arm, row in enumerate(arms.ghosts, 1):
        hider = hiders.get(arm)
        # In a crowd the dashes would only stripe the solid arm.
        is_traced = hider == 0 and legal == [row] and _is_elsewhere(snapshot, row)
        if row is violator:
            text = violator_text(snapshot, row)
        elif hider is None:
            continue
        elif row.branch.within_limits:
            text = _difference(row, arms.ghosts[hider - 1] if hider else snapshot.state.solution.active)
        else:
            text = ""  # it should recede
        if hider is None or is_traced:
            places = _places(stage, _spots_in_the_open(arms, arm), 0.0, tag_size(text, font))
        else:
            places = _places(stage, _spots_beside(arms, arm, hider), arms.radii[hider], tag_size(text, font))
        if places:
            box, anchor = _first_free(stage, places, boxes, arms.solid)
            anchor = anchor if is_traced else _clear_of(arms.solid, anchor, box)
            tags.append(Tag(row, text, font, box, anchor, is_traced))
            boxes.append(box)
    return tags


def lone_violator(snapshot: Snapshot) -> Row | None:
    """If just one posture on screen breaks a limit, and that is a ghost, there is room to show how unasked."""
    outside = [row for row in snapshot.ghosts if not row.branch.within_limits]
    is_shown = len(outside) == 1 and snapshot.shows("limits") and not snapshot.excess.any()
    return outside[0] if is_shown else None


def violator_text(snapshot: Snapshot, row: Row) -> str:
    return "\n".join([row.branch.label, *sentences.violations(snapshot, row.branch.q).values()][:2])


def _is_elsewhere(snapshot: Snapshot, row: Row) -> bool:
    joints = snapshot.ghost_frames[snapshot.ghosts.index(row), :, :3, 3]
    distances = np.linalg.norm(joints - snapshot.frames[:, :3, 3], axis=-1)
    return bool(distances.max() > _ELSEWHERE * snapshot.robot.chain.size)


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


def _spots_in_the_open(arms: ArmsOnScreen, arm: int) -> list[_Spot]:
    """Straight away from the other arms, or slanting to either side."""
    point, away = arms.clearest_spot(arm)
    aside = np.array([-away[1], away[0]])
    return [_Spot(point, direction) for direction in (away, unit(away + 2 * aside), unit(away - 2 * aside))]


def _spots_beside(arms: ArmsOnScreen, arm: int, hider: int) -> list[_Spot]:
    """On both sides of the arm that hides it."""
    spots = [_beside(arms.links[arm], share) for share in _TAGGED_AT]
    if hider:  # a leader that ended at the solid arm would name the wrong one
        spots = [(point, outward) for point, outward in spots if not arms.solid.covers(point)] or spots
    return [_Spot(point, side * outward) for point, outward in spots for side in (1, -1)]


def _places(stage: Stage, spots: list[_Spot], radius: float, size: tuple[int, int]) -> list[_Place]:
    """Where a tag of that size could go, beside an arm of that radius. Spots out of sight offer none."""
    view = Box(0, 0, stage.projection.width, stage.projection.height)
    places = []
    for point, direction in spots:
        if not view.contains(*point):
            continue
        x, y = (point + radius * direction).tolist()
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
