"""Finds the ghosts of which too little is seen, such as one that differs from another arm by a flip of the wrist.

Points along each arm's centre line are tested against every link of the others, on screen.
"""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.scene.arm.shapes import ArmShapes
from robokin_gui.scene.arm.silhouette import Silhouette
from robokin_gui.scene.layer import Stage
from robokin_gui.session.snapshot import Snapshot
from robokin_gui.session.solution import Row

_LEAST_SEEN = 0.15  # the share of a ghost's centre line that must be clear of all other arms
_SAMPLES = np.array([1, 3, 5, 7]) / 8  # places along a link, as shares of its length
_LINE_RADIUS = 2.0  # pixels
_JUST_BEHIND = 0.005  # sizes of the arm, as is the next
_FAR_BEHIND = 100.0


def in_drawing_order(snapshot: Snapshot) -> list[int]:
    """Indices of `Snapshot.ghosts`, with those within the limits first. A shared link is drawn for the earliest."""
    return sorted(range(len(snapshot.ghosts)), key=lambda ghost: not snapshot.ghosts[ghost].branch.within_limits)


@dataclass(frozen=True, eq=False)
class ArmsOnScreen:
    """k arms: the solid one, which is number 0, and then the `ghosts`."""

    ghosts: list[Row]
    solid: Silhouette
    links: Array  # (k, links, 2, 2) their ends, in pixels
    nearness: Array  # (k, links, 2) of those ends; the greater covers the lesser
    drawn: Mask  # (k, links)
    radii: Array  # (k,) pixels

    @classmethod
    def of(cls, stage: Stage, shapes: ArmShapes) -> "ArmsOnScreen":
        snapshot = stage.snapshot
        projection = stage.projection
        order = in_drawing_order(snapshot)
        ghosts = [snapshot.ghosts[ghost] for ghost in order]
        frames = np.concatenate([snapshot.frames[None], snapshot.ghost_frames[order]])
        ends = shapes.capsules.segments(frames)
        is_line = np.array([False, *(not row.branch.within_limits for row in ghosts)])
        radius = shapes.link_radius / projection.pixel_size(snapshot.tool[:3, 3])
        radii = _LINE_RADIUS + np.where(is_line, 0.0, shapes.ghost_girth * radius)
        radii[0] = radius
        # Lines are behind all arms, and of two in one place the earlier is in front.
        set_back = snapshot.robot.chain.size * (_FAR_BEHIND * is_line + _JUST_BEHIND * np.arange(len(frames)))
        return cls(
            ghosts=ghosts,
            solid=Silhouette.of(shapes.hulls(snapshot.frames), projection),
            links=projection.project(ends),
            nearness=ends @ projection.towards_viewer - set_back[:, None, None],
            drawn=np.asarray(shapes.first_in_place(frames)[:, shapes.capsules.end_frames].any(axis=-1)),
            radii=radii,
        )

    def hidden(self) -> dict[int, int]:
        """For each ghost that is hidden, the arm that hides it. Both are given by their numbers."""
        lengths = np.linalg.norm(self.links[:, :, 1] - self.links[:, :, 0], axis=-1)
        weights = np.repeat(lengths, len(_SAMPLES), axis=1)
        is_drawn = np.repeat(self.drawn, len(_SAMPLES), axis=1)
        covered = self._covered(is_drawn)
        is_hidden = np.vecdot(weights, is_drawn & ~covered.any(axis=-1)) <= _LEAST_SEEN * weights.sum(axis=-1)
        # A ghost is named against another that covers what is clear of the solid arm, unless that is very little.
        lengths_covered = ((weights * ~covered[:, :, 0])[:, None] @ covered)[:, 0]
        lengths_covered[:, 0] = _LEAST_SEEN / 2 * weights.sum(axis=-1)
        hiders = lengths_covered.argmax(axis=-1).tolist()
        return {arm: hiders[arm] for arm in range(1, len(hiders)) if is_hidden[arm]}

    def clearest_spot(self, arm: int) -> tuple[Array, Array]:
        """The pixel of an arm's centre line that is farthest from all other arms, and the unit direction from those."""
        samples = np.nan_to_num(along_links(self.links[arm]))
        offsets, _ = self._from_links(samples)
        gaps = np.nan_to_num(np.linalg.norm(offsets, axis=-1), nan=np.inf) - self.radii[:, None]
        gaps[:, arm] = np.inf
        best = gaps.min(axis=(1, 2)).argmax()
        away = offsets[best].reshape(-1, 2)[gaps[best].argmin()]
        distance = np.linalg.norm(away)
        return samples[best], away / distance if distance > 0 else np.array([0.0, -1.0])

    def _covered(self, is_drawn: Mask) -> Mask:
        """(k, samples, k) whether each sample of each arm is covered by each other arm."""
        count = len(self.links)
        rise = self.nearness[..., 1] - self.nearness[..., 0]
        samples = along_links(self.links)
        own_nearness = (self.nearness[..., :1] + _SAMPLES * rise[..., None]).reshape(count, -1)
        own_nearness[~is_drawn] = -np.inf

        offsets, shares = self._from_links(samples)
        is_on_link = self.drawn & (np.vecdot(offsets, offsets) <= self.radii[:, None] ** 2)
        is_behind = own_nearness[..., None, None] < self.nearness[..., 0] + shares * rise
        covered: Mask = (is_on_link & is_behind).any(axis=-1) & ~np.eye(count, dtype=bool)[:, None]
        covered[:, :, 0] = self.solid.covers(samples)
        return covered

    def _from_links(self, pixels: Array) -> tuple[Array, Array]:
        """To pixels (…, 2) from the nearest point of each link, (…, k, links, 2), and that point's share of it."""
        starts = self.links[:, :, 0]
        along = self.links[:, :, 1] - starts
        offsets = pixels[..., None, None, :] - starts
        shares = np.clip(np.vecdot(offsets, along) / np.maximum(np.vecdot(along, along), 1e-12), 0, 1)
        return offsets - shares[..., None] * along, shares


def along_links(links: Array) -> Array:
    """(…, samples, 2) pixels that are spread along an arm's links (…, links, 2, 2)."""
    starts = links[..., :1, :]
    samples = starts + _SAMPLES[:, None] * (links[..., 1:, :] - starts)
    return np.reshape(samples, (*links.shape[:-3], -1, 2))
