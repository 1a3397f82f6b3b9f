"""The gaps between an arm's capsules and obstacles, through a bounding volume hierarchy of two levels.

A link that is fitted to its mesh has dozens of capsules. One hull encloses them, and they are measured only in the
postures in which the hull is near an obstacle.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.motion.obstacle import Obstacle
from robokin_gui.kinematics.motion.segments import point_distances

_FEW = 6  # capsules of one link, which are quicker to measure without a hull


@dataclass(frozen=True, eq=False)
class CapsuleTree:
    hulls: Capsules  # h of them; a capsule of a link that has few is its own hull
    contents: dict[int, Capsules]  # of the other hulls, by index

    @classmethod
    def of(cls, capsules: Capsules) -> "CapsuleTree":
        links = defaultdict(list)
        for capsule in capsules.listed():
            links[capsule.end_frames].append(capsule)
        hulls: list[Capsule] = []
        contents = {}
        for link in links.values():
            if len(link) <= _FEW:
                hulls += link
            else:
                contents[len(hulls)] = Capsules.stacked(link)
                hulls.append(_hull(contents[len(hulls)]))
        return cls(Capsules.stacked(hulls), contents)

    def gaps(self, frames: Array, obstacles: Sequence[Obstacle], exact_below: float | Array) -> Array:
        """(…, h) from the capsules in each hull to the nearest obstacle; negative where they overlap.

        A gap of `exact_below` or more, which is one length or (…, h), may be given as a lower bound of at least that.
        """
        gaps = _gaps(self.hulls, frames, obstacles, exact_below)
        for index, capsules in self.contents.items():
            wanted = np.broadcast_to(exact_below, gaps.shape)[..., index]
            near = gaps[..., index] < wanted
            if near.any():
                gaps[..., index][near] = _gaps(capsules, frames[near], obstacles, wanted[near][:, None]).min(axis=-1)
        return gaps


def _gaps(capsules: Capsules, frames: Array, obstacles: Sequence[Obstacle], exact_below: float | Array) -> Array:
    segments = capsules.segments(frames)
    nearest = np.full(segments.shape[:-2], np.inf)
    for obstacle in obstacles:
        nearest = np.minimum(nearest, obstacle.distance(segments, exact_below + capsules.radii))
    return np.asarray(nearest - capsules.radii)


def _hull(capsules: Capsules) -> Capsule:
    """A capsule around all those of one link, along their principal axis."""
    points = capsules.ends.reshape(-1, 3)
    centre = points.mean(axis=0)
    axis = np.linalg.svd(points - centre, full_matrices=False).Vh[0]
    along = (points - centre) @ axis
    ends = centre + np.outer([along.min(), along.max()], axis)
    radius = (point_distances(ends[None], points).reshape(-1, 2).max(axis=1) + capsules.radii).max()
    frame = int(capsules.end_frames[0, 0])
    return Capsule((frame, frame), ends, float(radius))
