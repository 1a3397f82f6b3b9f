"""The other branches, drawn in the same view as the solid arm and always behind it.

A branch within the limits is a translucent arm, and one outside them a thin line. Either is solid while pointed at.
"""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.scene.arm.limits import draw_limit
from robokin_gui.scene.arm.silhouette import Silhouette
from robokin_gui.scene.arm.solid import ArmLayer
from robokin_gui.scene.branches.choosing import branch_hit
from robokin_gui.scene.branches.cover import in_drawing_order
from robokin_gui.scene.branches.hidden import lone_violator
from robokin_gui.scene.branches.pinned_tags import PinnedTags
from robokin_gui.scene.branches.tags import Tag, draw_tag, key_tags
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch, around
from robokin_gui.scene.theme import rgba
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

_OPACITY = 0.68
_FADING = 0.03  # for each further ghost, so that the solid arm stands out from a crowd
_LEAST_OPACITY = 0.5
_MESH_FADING = 0.62  # a factor: a mesh is as thick as the solid arm, and may be painted much like a ghost
_LINE_OPACITY = 0.8
_DIMMED = 0.35  # a factor, for the others while one is pointed at
_LINE_WIDTH = 2.0  # pixels, as are the next three
_TRACE_WIDTH = 3.0
_BROKEN_JOINT_RADIUS = 3.2
_PICK_MARGIN = 4.0


class GhostLayer(Layer):
    """All the other branches but the one that is pointed at."""

    def __init__(self, session: Session, arm: ArmLayer) -> None:
        self._session = session
        self._arm = arm
        self._pinned_tags = PinnedTags()

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if not snapshot.ghosts or not snapshot.shows("branches"):
            return
        hovered = snapshot.display.hovered_slot
        ghosts = [ghost for ghost in in_drawing_order(snapshot) if snapshot.ghosts[ghost].slot != hovered]
        dimming = _DIMMED if len(ghosts) < len(snapshot.ghosts) else 1.0
        if ghosts:
            self._draw_ghosts(sketch, stage, ghosts, dimming)
        if hovered is None and (violator := lone_violator(snapshot)):
            _draw_first_broken_limit(sketch, stage, snapshot.ghosts.index(violator))
        for tag in self._tags(stage):
            if tag.is_traced:
                self._trace(sketch, stage, snapshot.ghosts.index(tag.row))
            draw_tag(sketch, stage, tag)

    def pick(self, pointer: Pointer) -> Hit | None:
        stage = pointer.stage
        snapshot = stage.snapshot
        if not snapshot.ghosts or not snapshot.shows("branches"):
            return None
        for tag in self._tags(stage):
            if tag.box.contains(pointer.x, pointer.y):
                hit = branch_hit(self._session, snapshot, tag.row, -np.inf)
                return replace(hit, rank=Rank.HANDLE)  # it is drawn over everything
        depths = self._depths_under(pointer)
        if np.isinf(depths).all():
            return None
        legal = _within_limits(snapshot)
        if np.isfinite(depths[legal]).any():  # an arm covers the lines
            depths[~legal] = np.inf
        # Of several that share a link, the first is the one that is drawn.
        nearest = int(np.argmax(depths < depths.min() + 1e-6 * snapshot.robot.chain.size))
        return branch_hit(self._session, snapshot, snapshot.ghosts[nearest], float(depths[nearest]))

    def extent(self, snapshot: Snapshot) -> Array:
        """Of a line only the joints, since a rod that is far past its limit sticks out a long way."""
        frames = snapshot.ghost_frames
        links = self._arm.shapes(snapshot).capsules.segments(frames)[_within_limits(snapshot)]
        return np.vstack([frames[:, 1:, :3, 3].reshape(-1, 3), links.reshape(-1, 3)])

    def _tags(self, stage: Stage) -> list[Tag]:
        """Where the table is not there to name the colours, a key does."""
        snapshot = stage.snapshot
        key = [] if "branches" in snapshot.display.shown_panels else key_tags(stage)
        return key + self._pinned_tags.tags(stage, self._arm.shapes(snapshot), [tag.box for tag in key])

    def _trace(self, sketch: Sketch, stage: Stage, ghost: int) -> None:
        """Dashed through the solid arm, as a drawing shows a hidden edge. Links that the two share are left out."""
        snapshot = stage.snapshot
        links = self._arm.shapes(snapshot).capsules
        ends = links.segments(snapshot.ghost_frames[ghost])
        is_apart = np.abs(ends - links.segments(snapshot.frames)).max(axis=(1, 2)) > links.radii
        colour = stage.theme.branch(snapshot.ghosts[ghost].slot)
        sketch.segments(ends[is_apart, 0], ends[is_apart, 1], colour, _TRACE_WIDTH, dashed=True, layer="top")

    def _draw_ghosts(self, sketch: Sketch, stage: Stage, ghosts: list[int], dimming: float) -> None:
        """These of `Snapshot.ghosts`, among which those within the limits come first."""
        snapshot = stage.snapshot
        shapes = self._arm.shapes(snapshot)
        rows = [snapshot.ghosts[ghost] for ghost in ghosts]
        frames = snapshot.ghost_frames[ghosts]
        shown = shapes.first_in_place(np.concatenate([snapshot.frames[None], frames]))[1:]
        colours = np.array([rgba(stage.theme.branch(row.slot)) for row in rows])
        legal_count = sum(row.branch.within_limits for row in rows)
        if legal_count:
            arms = slice(legal_count)
            colours[arms, 3] = dimming * max(_OPACITY - _FADING * (legal_count - 1), _LEAST_OPACITY)
            colours[arms, 3] *= _MESH_FADING if shapes.meshes else 1.0
            shapes.draw_ghosts(sketch, frames[arms], colours[arms], shown[arms])
        if legal_count < len(rows):
            lines = slice(legal_count, None)
            opacity = dimming * _LINE_OPACITY
            colours[lines, 3] = opacity
            shapes.draw_centre_lines(sketch, frames[lines], colours[lines], shown[lines], _LINE_WIDTH)
            past_limit = shapes.axes_past_limit(snapshot.ghost_q[ghosts[lines]])
            _draw_broken_joints(sketch, stage, shapes.joints(frames[lines])[past_limit], opacity)

    def _depths_under(self, pointer: Pointer) -> Array:
        """(ghosts,) how far away each is where the pointer is on it, and infinite where it is not or is covered."""
        snapshot = pointer.stage.snapshot
        shapes = self._arm.shapes(snapshot)
        pixel = pointer.stage.projection.pixel_size(snapshot.tool[:3, 3])
        depths = np.full(len(snapshot.ghosts), np.inf)
        solid = Silhouette.of(shapes.hulls(snapshot.frames), pointer.stage.projection)
        if solid.covers(np.array([pointer.x, pointer.y])):
            return depths
        legal = _within_limits(snapshot)
        ghost_radii = shapes.ghost_girth * shapes.capsules.radii / pixel
        for chosen, links, reach in (legal, shapes.capsules, ghost_radii), (~legal, shapes.model.links, 0.0):
            if chosen.any():
                ends = links.segments(snapshot.ghost_frames[chosen])
                pixels, points = pointer.near_segments(ends[:, :, 0], ends[:, :, 1])
                along_sight = (points - pointer.ray[0]) @ pointer.ray[1]
                depths[chosen] = along_sight.min(axis=1, where=pixels <= reach + _PICK_MARGIN, initial=np.inf)
        return depths


class PointedBranchLayer(Layer):
    """The branch that is pointed at, here or in the table, as a solid arm in its colour in front of the rest."""

    def __init__(self, arm: ArmLayer) -> None:
        self._arm = arm

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        if snapshot.display.hovered_slot is None:
            return
        for index, row in enumerate(snapshot.ghosts):
            if row.slot == snapshot.display.hovered_slot:
                frames = snapshot.ghost_frames[index, None]
                colours = rgba(stage.theme.branch(row.slot))[None]
                shapes = self._arm.shapes(snapshot)
                shapes.draw_solid([sketch], frames, row.branch.q[None], stage.theme, colours, "highlight")


def _within_limits(snapshot: Snapshot) -> Mask:
    return np.array([row.branch.within_limits for row in snapshot.ghosts], dtype=bool)


def _draw_broken_joints(sketch: Sketch, stage: Stage, joints: Array, opacity: float) -> None:
    """A red dot at each of the points `joints` (N, 3)."""
    if stage.snapshot.shows("limits"):
        radius = _BROKEN_JOINT_RADIUS * stage.projection.pixel_size(stage.snapshot.tool[:3, 3])
        sketch.shapes("ball", around(joints, radius), rgba(stage.theme.violation, opacity), "ghost")


def _draw_first_broken_limit(sketch: Sketch, stage: Stage, ghost: int) -> None:
    """Without words, since other arms may pass through that joint too. The ghost's tag has them."""
    snapshot = stage.snapshot
    q = snapshot.ghost_q[ghost]
    for joint in np.flatnonzero(snapshot.robot.chain.excess(q))[:1].tolist():
        draw_limit(sketch, stage, snapshot.ghost_frames[ghost], joint, q[joint], "")
