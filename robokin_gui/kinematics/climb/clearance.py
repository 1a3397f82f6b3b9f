"""How far an inchworm is from the pipes, and from itself.

A gripper has to touch the pipe that it grips. So each gripper's stem is taken to end `margin` short of its contact
point, and the open jaws to stand `margin` off the pipe's sides: a good grip has a gap of just `margin`.
"""

from enum import Enum

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Pipework
from robokin_gui.kinematics.motion.segments import segment_distances
from robokin_gui.kinematics.transforms import unit

_FINGER_RADIUS = 0.15  # in pipe radii
# Of the capsules (base's stem, two links, tool's stem, two fingers), the pairs that share no joint.
_SELF_PAIRS = np.array([(0, 2), (0, 3), (1, 3), (0, 4), (0, 5), (1, 4), (1, 5)]).T


class Contact(Enum):
    """What the arm may touch. The values are the columns of `gaps`."""

    PIPE = 0
    FLANGE = 1
    ITSELF = 2


def margin(worm: Inchworm) -> float:
    """10 mm for an arm of 1.1 m, and less on a thin pipe."""
    return min(worm.size / 110, worm.pipe_radius / 5)


def gaps(worm: Inchworm, pipework: Pipework, q: Array) -> Array:
    """(N, 3) the least gap to each kind of `Contact` in each posture (N, 5). A wide gap may be understated."""
    segments, radii = _capsules(worm, q)
    to_pipes = _gaps_to_pipes(worm, pipework, segments, radii)
    to_flanges = _gaps_to_flanges(worm, pipework, segments, radii)
    first, second = _SELF_PAIRS
    to_itself = segment_distances(segments[:, first], segments[:, second]) - (radii[first] + radii[second])
    return np.stack([to_pipes, to_flanges, to_itself.min(axis=1)], axis=1)


def is_clear(worm: Inchworm, pipework: Pipework, q: Array) -> Mask:
    """(N,) whether each posture (N, 5) keeps half the margin from everything."""
    return np.asarray(gaps(worm, pipework, q).min(axis=1) >= margin(worm) / 2)


def contact_in(worm: Inchworm, pipework: Pipework, q: Array) -> Contact | None:
    """What the arm touches in one posture, if anything."""
    found = gaps(worm, pipework, q[None])[0]
    return Contact(int(found.argmin())) if found.min() < margin(worm) / 2 else None


def path_is_clear(worm: Inchworm, pipework: Pipework, path: Array) -> bool:
    """Whether nothing is touched anywhere on the straight joint-space moves through `path` (N, 5).

    No point of the arm travels further than the margin between two tested postures, each of which keeps half of it.
    """
    jaws = 2 * worm.pipe_radius + margin(worm)
    _, upper, fore, last = worm.lengths
    levers = np.array([upper + fore + last, upper + fore + last, fore + last, last, 0]) + jaws
    travel = np.concatenate([[0], np.cumsum(np.abs(np.diff(path, axis=0)) @ levers)])
    q = points_along(path, travel, np.linspace(0, travel[-1], int(travel[-1] / margin(worm)) + 2))
    # Most blocked paths show in a few of the postures.
    return bool(is_clear(worm, pipework, q[::16]).all() and is_clear(worm, pipework, q).all())


def points_along(path: Array, corner_distances: Array, distances: Array) -> Array:
    """(M, n) the points at `distances` along a polyline (N, n), whose corners lie at the rising `corner_distances`."""
    return np.stack([np.interp(distances, corner_distances, column) for column in path.T], axis=1)


def _capsules(worm: Inchworm, q: Array) -> tuple[Array, Array]:
    """Segments (N, 6, 2, 3) and radii (6,)."""
    points = worm.skeleton(q)
    orientation = worm.orientation(q)
    sideways = orientation[:, None, :, 1]
    approach = orientation[:, None, :, 2]
    finger_radius = _FINGER_RADIUS * worm.pipe_radius
    roots = points[:, 4:] + (worm.pipe_radius + finger_radius + margin(worm)) * np.array([[1], [-1]]) * sideways
    fingers = np.stack([roots, roots + worm.pipe_radius * approach], axis=2)
    for end, joint, stem_length in ((0, 1, worm.lengths[0]), (4, 3, worm.lengths[3])):
        points[:, end] += min(worm.link_radius + margin(worm), stem_length) * unit(points[:, joint] - points[:, end])
    links = np.stack([points[:, :-1], points[:, 1:]], axis=2)
    return np.concatenate([links, fingers], axis=1), np.array([worm.link_radius] * 4 + [finger_radius] * 2)


def _gaps_to_pipes(worm: Inchworm, pipework: Pipework, segments: Array, radii: Array) -> Array:
    axes, pipe_radii = pipework.capsules
    near = _within_reach(worm, axes.mean(axis=1), np.linalg.norm(axes[:, 1] - axes[:, 0], axis=1) / 2 + pipe_radii)
    found = segment_distances(segments[:, :, None], axes[near]) - radii[:, None] - pipe_radii[near]
    return np.asarray(found.min(axis=(1, 2), initial=worm.size))


def _gaps_to_flanges(worm: Inchworm, pipework: Pipework, segments: Array, radii: Array) -> Array:
    """The exact distance to a disc is slow, so it is taken only where the sphere around the disc is close."""
    nearest = np.full(segments.shape[:2], worm.size)
    for flange in pipework.flanges:
        centre = np.array(flange.position)
        sphere_radius = float(np.hypot(flange.size[0], flange.size[1] / 2))
        if _within_reach(worm, centre, sphere_radius):
            distances = segment_distances(segments, np.array([centre, centre])) - sphere_radius
            close = distances < radii + margin(worm)
            if close.any():
                distances[close] = flange.distance(segments[close])
            nearest = np.minimum(nearest, distances)
    return np.asarray((nearest - radii).min(axis=1))


def _within_reach(worm: Inchworm, centres: Array, radii: Array | float) -> Mask:
    """Whether the arm could touch each sphere in any posture."""
    reach = worm.size + worm.link_radius + 2 * (worm.pipe_radius + margin(worm))
    return np.asarray(np.linalg.norm(centres - worm.base[:3, 3], axis=-1) < reach + radii)
