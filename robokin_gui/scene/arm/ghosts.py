"""The other branches, as translucent arms that can be pointed at and clicked."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.arm.model import GHOST_GIRTH
from robokin_gui.scene.arm.shared_parts import coinciding, shorten_to_bands
from robokin_gui.scene.arm.solid import draw_ghosts
from robokin_gui.scene.layer import Hit, Layer, Pointer, Rank, Stage
from robokin_gui.scene.render.sketch import Sketch, spanning
from robokin_gui.scene.theme import rgba
from robokin_gui.session import commands, sentences
from robokin_gui.session.session import Session
from robokin_gui.session.snapshot import Snapshot

# Opacities
_HOVERED = 0.8
_WITHIN_LIMITS = 0.56
_OUTSIDE_LIMITS = 0.38
_DIMMED = 0.3  # a factor, for the others while one is pointed at


class GhostLayer(Layer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def draw(self, sketch: Sketch, stage: Stage) -> None:
        snapshot = stage.snapshot
        theme = stage.theme
        robot = snapshot.robot
        chain = robot.chain
        ghosts = snapshot.ghosts
        if not ghosts:
            return
        alphas = np.array([_WITHIN_LIMITS if row.branch.within_limits else _OUTSIDE_LIMITS for row in ghosts])
        alphas *= min(1.0, 0.62 + 1.5 / len(ghosts))  # a crowd is drawn fainter, so that the solid arm stands out
        is_hovered = np.array([row.slot == snapshot.display.hovered_slot for row in ghosts])
        if is_hovered.any():
            alphas = np.where(is_hovered, _HOVERED, alphas * _DIMMED)
        colours = np.array([rgba(theme.branch(row.slot), alpha) for row, alpha in zip(ghosts, alphas, strict=True)])
        housings = np.repeat(colours[:, None], chain.axis_count, axis=1)
        if snapshot.shows("limits"):
            ghost, joint = np.nonzero(chain.excess(snapshot.ghost_q))
            housings[ghost, chain.joint_axes[joint], :3] = rgba(theme.violation)[:3]
        frames = snapshot.ghost_frames
        rest = ~is_hovered
        draw_ghosts(sketch, robot, frames[rest], colours[rest], housings[rest], solid=snapshot.frames)
        # Thicker than the solid arm, so that even a branch that lies inside that can be seen.
        girth = 1.1 / GHOST_GIRTH
        draw_ghosts(sketch, robot, frames[is_hovered], colours[is_hovered], housings[is_hovered], girth=girth)

    def pick(self, pointer: Pointer) -> Hit | None:
        snapshot = pointer.stage.snapshot
        body = snapshot.robot.body
        if not snapshot.ghosts or not snapshot.shows("branches") or not len(body.radii):
            return None
        ends = body.segments(snapshot.ghost_frames)
        middles = np.concatenate([ends, body.segments(snapshot.frames)[None]]).mean(axis=2)
        together = coinciding(middles, snapshot.robot.chain.size)
        bands = spanning(ends[..., 0, :], ends[..., 1, :], 1.0)
        shorten_to_bands(bands, together[:-1, :-1])
        pixels, points = pointer.near_segments(bands[..., 3] - bands[..., 2], bands[..., 3] + bands[..., 2])
        radii_in_pixels = 0.75 * body.radii / pointer.stage.projection.pixel_size(snapshot.tool[:3, 3]) + 2
        # A link that lies inside the solid arm cannot be seen, so it cannot be picked.
        seen = (pixels <= radii_in_pixels) & ~together[:-1, -1]
        depths = np.where(seen, (points - pointer.ray[0]) @ pointer.ray[1], np.inf).min(axis=1)
        nearest = int(np.argmin(depths))
        if np.isinf(depths[nearest]):
            return None
        row = snapshot.ghosts[nearest]
        hint = "\n".join([row.branch.label, *sentences.violations(snapshot, row.branch.q).values()])
        return Hit(Rank.BODY, float(depths[nearest]), hint, slot=row.slot, click=lambda: self._choose(row.slot))

    def extent(self, snapshot: Snapshot) -> Array:
        return snapshot.ghost_frames[:, 1:, :3, 3].reshape(-1, 3)

    def _choose(self, slot: int) -> None:
        self._session.apply(lambda state: commands.choose_branch(state, slot), "Choose branch", swing=True)
