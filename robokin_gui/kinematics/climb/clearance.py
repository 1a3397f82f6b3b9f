"""How far an inchworm is from the pipes, and from itself.

A gripper has to touch the pipe that it holds. So each gripper's stem is taken to end `margin` short of its contact
point, and the open jaws to stand `margin` off the pipe's sides: a good grip has a gap of just `margin`.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Pipework
from robokin_gui.kinematics.motion.segments import segment_distances
from robokin_gui.kinematics.transforms import unit

OBSTACLES = ("a pipe", "a flange", "itself")

_FINGER = 0.15  # its radius, in pipe radii
# Of the capsules (base's stem, two links, tool's stem, two fingers), those that no joint holds together.
_PAIRS = np.array([(0, 2), (0, 3), (1, 3), (0, 4), (0, 5), (1, 4), (1, 5)]).T


def margin(worm: Inchworm) -> float:
    return min(worm.size / 110, worm.pipe_radius / 5)


def gaps(worm: Inchworm, pipework: Pipework, q: Array) -> Array:
    """(N, 3) the least gap to each of `OBSTACLES` in each pose (N, 5). A wide gap may be understated."""
    segments, radii = _capsules(worm, q)
    axes, pipe_radii = pipework.capsules
    near = _may_meet(worm, axes.mean(axis=1), np.linalg.norm(axes[:, 1] - axes[:, 0], axis=1) / 2 + pipe_radii)
    to_pipes = segment_distances(segments[:, :, None], axes[near]) - radii[:, None] - pipe_radii[near]

    to_flanges = np.full(segments.shape[:2], worm.size)
    for flange in pipework.flanges:
        centre, extent = np.array(flange.position), float(np.hypot(flange.size[0], flange.size[1] / 2))
        if _may_meet(worm, centre, extent):
            gap = segment_distances(segments, np.array([centre, centre])) - extent
            close = gap < radii + margin(worm)
            if close.any():
                gap[close] = flange.distance(segments[close])
            to_flanges = np.minimum(to_flanges, gap)

    to_itself = segment_distances(segments[:, _PAIRS[0]], segments[:, _PAIRS[1]]) - radii[_PAIRS].sum(axis=0)
    least = to_pipes.min(axis=(1, 2), initial=worm.size), (to_flanges - radii).min(axis=1), to_itself.min(axis=1)
    return np.stack(least, axis=1)


def is_clear(worm: Inchworm, pipework: Pipework, q: Array) -> Mask:
    """(N,) whether each pose (N, 5) keeps half the margin from everything."""
    return np.asarray(gaps(worm, pipework, q).min(axis=1) >= margin(worm) / 2)


def obstacle_met(worm: Inchworm, pipework: Pipework, q: Array) -> str | None:
    """Which of `OBSTACLES` the arm touches in one pose."""
    found = gaps(worm, pipework, q[None])[0]
    return OBSTACLES[found.argmin()] if found.min() < margin(worm) / 2 else None


def path_is_clear(worm: Inchworm, pipework: Pipework, path: Array) -> bool:
    """Whether nothing is touched anywhere on the straight joint-space moves through `path` (N, 5).

    No point of the arm travels further than the margin between two tested poses, each of which keeps half of it.
    """
    jaws = 2 * worm.pipe_radius + margin(worm)
    _, upper, fore, last = worm.lengths
    levers = np.array([upper + fore + last, upper + fore + last, fore + last, last, 0]) + jaws
    travel = np.concatenate([[0], np.cumsum(np.abs(np.diff(path, axis=0)) @ levers)])
    poses = points_along(path, travel, np.linspace(0, travel[-1], int(travel[-1] / margin(worm)) + 2))
    # Most blocked ways show in a few poses.
    return bool(is_clear(worm, pipework, poses[::16]).all() and is_clear(worm, pipework, poses).all())


def points_along(path: Array, marks: Array, wanted: Array) -> Array:
    """(M, n) points of the polyline (N, n) whose corners stand at the rising `marks` (N,)."""
    return np.stack([np.interp(wanted, marks, column) for column in path.T], axis=1)


def _capsules(worm: Inchworm, q: Array) -> tuple[Array, Array]:
    """Segments (N, 6, 2, 3) and radii (6,)."""
    points, orientation = worm.skeleton(q), worm.orientation(q)
    finger = _FINGER * worm.pipe_radius
    sides = (worm.pipe_radius + finger + margin(worm)) * np.array([[1], [-1]]) * orientation[:, None, :, 1]
    roots = points[:, 4:] + sides
    fingers = np.stack([roots, roots + worm.pipe_radius * orientation[:, None, :, 2]], axis=2)
    for end, joint, length in ((0, 1, worm.lengths[0]), (4, 3, worm.lengths[3])):
        points[:, end] += min(worm.link_radius + margin(worm), length) * unit(points[:, joint] - points[:, end])
    links = np.stack([points[:, :-1], points[:, 1:]], axis=2)
    return np.concatenate([links, fingers], axis=1), np.array([worm.link_radius] * 4 + [finger] * 2)


def _may_meet(worm: Inchworm, centres: Array, extents: Array | float) -> Mask:
    """Whether each sphere is within the arm's reach at all."""
    reach = worm.size + worm.link_radius + 2 * (worm.pipe_radius + margin(worm))
    return np.asarray(np.linalg.norm(centres - worm.base[:3, 3], axis=-1) < reach + extents)
