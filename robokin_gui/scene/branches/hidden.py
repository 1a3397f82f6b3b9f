"""Finds the ghosts that another arm hides on screen, such as a flip of the wrist, and gives each a tag beside that arm.

Arms are numbered in the order in which they hide each other: the solid one, the ghosts within the limits, the lines.
"""

import math
from collections.abc import Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.configuration import Configuration
from robokin_gui.scene.arm.shapes import ArmShapes
from robokin_gui.scene.branches.tags import TAG_GAP, Tag, tag_size
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Box, Font
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row

Links = NDArray[np.complex128]  # (links, 2) the ends of an arm's links, as pixels x + iy
Disc = tuple[complex, float]  # its centre and its radius, in pixels

_LINE_RADIUS = 2.0  # pixels, as are the next two
_LEADER = 12.0
_GIZMO_RADIUS = 48.0
_HIDDEN_WITHIN = 2.0  # radii of another arm's links; a ghost that strays no farther from it shows at most a sliver
_ALONG_A_LINK = np.array([np.linspace(1, 0, 5), np.linspace(0, 1, 5)])  # weights of its two ends
_MOST_STEPS = 16  # that a tag is moved up or down to find a free place


def in_hiding_order(snapshot: Snapshot) -> list[int]:
    """Indices of `Snapshot.ghosts`, with those within the limits first."""
    return sorted(range(len(snapshot.ghosts)), key=lambda ghost: not snapshot.ghosts[ghost].branch.within_limits)


def hidden_ghost_tags(stage: Stage, shapes: ArmShapes, taken: Sequence[Box] = ()) -> list[Tag]:
    """They keep clear of each other, of the boxes that are `taken`, of the solid arm and of the gizmo."""
    snapshot = stage.snapshot
    order = in_hiding_order(snapshot)
    ghosts = [snapshot.ghosts[ghost] for ghost in order]
    ends = shapes.capsules.segments(np.concatenate([snapshot.frames[None], snapshot.ghost_frames[order]]))
    arms = stage.projection.project(ends) @ np.array([1, 1j])
    radius = shapes.link_radius / stage.projection.pixel_size(snapshot.tool[:3, 3])
    radii = [radius, *(shapes.ghost_girth * radius if row.branch.within_limits else _LINE_RADIUS for row in ghosts)]

    farthest_apart = np.abs(arms[:, None] - arms).max(axis=(2, 3))
    hides = farthest_apart <= _HIDDEN_WITHIN * np.array(radii)  # never, if a part is behind the camera
    hiders = {arm: row.index(True) for arm, row in enumerate(hides.tolist()) if True in row[:arm]}
    if not hiders:
        return []

    font = Font(stage.text_pixels)
    rows = [snapshot.state.solution.active, *ghosts]
    discs = [(point, radius) for point in (arms[0] @ _ALONG_A_LINK).ravel().tolist()]
    discs.append((complex(arms[0, -1, 1]), _GIZMO_RADIUS))
    tags: list[Tag] = []
    for arm, hider in hiders.items():
        middle, outward = _beside(arms[hider], shapes.forearm)
        if 0 <= middle.real <= stage.projection.width and 0 <= middle.imag <= stage.projection.height:
            row = ghosts[arm - 1]
            text = _difference(row, rows[hider]) if row.branch.within_limits else ""  # the others should recede
            boxes = [*taken, *(tag.box for tag in tags)]
            box, anchor = _free_place(stage, tag_size(text, font), middle, radii[hider] * outward, boxes, discs)
            tags.append(Tag(row, text, font, box, (anchor.real, anchor.imag)))
    return tags


def _difference(row: Row, other: Row | None) -> str:
    """The words of a branch's name that the other's lacks, or the whole name where those would not single it out."""
    has_namesake = row.branch.label != row.branch.configuration.name
    if other is None or has_namesake:
        return row.branch.label
    sides = zip(row.branch.configuration, other.branch.configuration, strict=True)
    return Configuration(*(own if own != others else None for own, others in sides)).name or row.branch.label


def _beside(links: Links, link: int) -> tuple[complex, complex]:
    """The middle of one link, and the unit direction across it that leads away from the line from base to tool."""
    start, end = links[link].tolist()
    middle = (start + end) / 2
    across = 1j * (end - start) / abs(end - start) if end != start else -1j
    outward = middle - complex(links[0, 0] + links[-1, 1]) / 2
    return middle, across if (across * outward.conjugate()).real >= 0 else -across


def _free_place(
    stage: Stage, size: tuple[int, int], middle: complex, to_edge: complex, boxes: list[Box], discs: list[Disc]
) -> tuple[Box, complex]:
    """A box on either side of a link, moved up or down as little as it must be to cover nothing, and its anchor."""
    sides = [(_box_beyond(stage, size, middle + edge, edge / abs(edge)), edge) for edge in (to_edge, -to_edge)]
    for avoided in (discs, []):  # in a close-up there may be no place off the arm
        for steps, (nearest, edge) in product(range(_MOST_STEPS), sides):
            box = nearest._replace(top=nearest.top + steps * math.copysign(nearest.height + TAG_GAP, edge.imag))
            if 0 <= box.top <= stage.projection.height - box.height and _is_free(box, boxes, avoided):
                return box, middle + edge
    return sides[0][0], middle + to_edge


def _box_beyond(stage: Stage, size: tuple[int, int], anchor: complex, direction: complex) -> Box:
    """The box at the end of a leader line in that direction, which meets a corner or a side of it."""
    width, height = size
    end = anchor + _LEADER * direction
    left = end.real + (min(max(3 * direction.real, -1), 1) - 1) * width / 2
    top = end.imag + (min(max(3 * direction.imag, -1), 1) - 1) * height / 2
    return Box(round(min(max(left, TAG_GAP), stage.projection.width - width - TAG_GAP)), round(top), width, height)


def _is_free(box: Box, boxes: list[Box], discs: list[Disc]) -> bool:
    left, top, right, bottom = box.edges
    covers_disc = any(left - r < at.real < right + r and top - r < at.imag < bottom + r for at, r in discs)
    return not covers_disc and not any(box.overlaps(other) for other in boxes)
