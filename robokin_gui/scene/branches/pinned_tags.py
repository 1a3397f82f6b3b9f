"""Keeps the ghosts' tags from frame to frame. Placing them is slow, so in a drag each just follows its ghost."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.arm.shapes import ArmShapes
from robokin_gui.scene.branches.cover import along_links
from robokin_gui.scene.branches.hidden import ghost_tags, lone_violator, violator_text
from robokin_gui.scene.branches.tags import Tag, tag_size
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.sketch import Box


class _Pin(NamedTuple):
    tag: Tag
    sample: int  # the point of its ghost's centre line that it follows
    pixel: Array  # where that was when the tag was placed


class PinnedTags:
    def __init__(self) -> None:
        self._pins: list[_Pin] = []
        self._shapes: ArmShapes | None = None
        self._placed_for: object = None  # the other inputs from which the tags were placed

    def tags(self, stage: Stage, shapes: ArmShapes, taken: Sequence[Box]) -> list[Tag]:
        snapshot = stage.snapshot
        if snapshot.moving:
            return self._followed(stage, shapes) if self._pins and shapes is self._shapes else []
        # Moving the pointer picks and draws again and again, but moves no tag.
        projection = stage.projection
        arms = (snapshot.state, snapshot.swing, snapshot.ghosts, snapshot.display.layers)
        inputs = (arms, projection.camera, projection.width, projection.height, stage.text_pixels, taken)
        if inputs != self._placed_for or shapes is not self._shapes:
            samples = _centre_lines(stage, shapes)
            self._pins = [_pinned(tag, samples[tag.row.slot]) for tag in ghost_tags(stage, shapes, taken)]
            self._shapes = shapes
            self._placed_for = inputs
        return [pin.tag for pin in self._pins]

    def _followed(self, stage: Stage, shapes: ArmShapes) -> list[Tag]:
        """A tag is dropped once its words may be untrue: its branch is gone, renamed, or across a limit."""
        snapshot = stage.snapshot
        rows = {row.slot: row for row in snapshot.ghosts}
        samples = _centre_lines(stage, shapes)
        tags = []
        for tag, sample, pixel in self._pins:
            row = rows.get(tag.row.slot)
            was = tag.row.branch
            if row is None or (row.branch.label, row.branch.within_limits) != (was.label, was.within_limits):
                continue
            shift = samples[row.slot][sample] - pixel
            if tag.anchor is None or np.isnan(shift).any():
                continue
            text = tag.text
            if text and not row.branch.within_limits:
                if row is not lone_violator(snapshot):
                    continue
                text = violator_text(snapshot, row)
            dx, dy = shift.tolist()
            box = Box(round(tag.box.left + dx), round(tag.box.top + dy), *tag_size(text, tag.font))
            tags.append(tag._replace(row=row, text=text, box=box, anchor=(tag.anchor[0] + dx, tag.anchor[1] + dy)))
        return tags


def _centre_lines(stage: Stage, shapes: ArmShapes) -> dict[int, Array]:
    """Pixels along each ghost, by slot."""
    snapshot = stage.snapshot
    samples = along_links(stage.projection.project(shapes.capsules.segments(snapshot.ghost_frames)))
    return {row.slot: own for row, own in zip(snapshot.ghosts, samples, strict=True)}


def _pinned(tag: Tag, samples: Array) -> _Pin:
    assert tag.anchor  # only the key's tags have none
    nearest = int(np.nan_to_num(np.linalg.norm(samples - tag.anchor, axis=-1), nan=np.inf).argmin())
    return _Pin(tag, nearest, samples[nearest])
