"""Which contact with the table, wall or floor that an arm stands on does not count.

The fixed base is never tested. But the first links begin at the base, so they touch its support too, whatever the
joints do: a round end dips into the table, or the shoulder lies on it. Contact that no posture avoids tells no branch
from another. So, against an obstacle that touches the base, the pieces of link that always touch it are thinned until
they can come clear. They still collide if they are driven into it, and the rest of the arm keeps its full size.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.body import Capsule, Capsules
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.motion.obstacle import Obstacle

_TOUCHING = 0.01  # of the arm's size: a gap narrower than this is contact
_SAMPLE_POSTURES = 64  # within the limits; contact in all of them is taken to be contact always
_PIECE_LENGTH = 3.0  # radii
_MOST_PIECES = 16  # of one capsule


def supports(obstacle: Obstacle, chain: Chain, base: Capsules) -> bool:
    """Whether the obstacle touches the capsules of the fixed base."""
    reach = base.radii + _TOUCHING * chain.size
    return bool((obstacle.distance(base.ends, reach) < reach).any())


def eased_off(support: Obstacle, chain: Chain, links: Capsules) -> Capsules:
    """The capsules of the moving `links` as they count against a support of the base."""
    kept = []
    resting = []
    always_touches = _farthest(support, chain, links) < links.radii + _TOUCHING * chain.size
    for capsule, rests in zip(links.listed(), always_touches, strict=True):
        if rests:
            resting += _pieces(capsule)
        else:
            kept.append(capsule)
    if resting:
        kept += _thinned(support, chain, Capsules.stacked(resting))
    return Capsules.stacked(kept)


def _thinned(support: Obstacle, chain: Chain, pieces: Capsules) -> Iterator[Capsule]:
    """A piece whose very axis cannot come clear is left out, unless it is buried, which is no mere contact."""
    touching = _TOUCHING * chain.size
    distances = _farthest(support, chain, pieces)
    for piece, distance, buried in zip(pieces.listed(), distances, _buried(support, chain, pieces), strict=True):
        if buried or distance >= piece.radius + touching:
            yield piece
        elif distance > touching:
            yield piece._replace(radius=min(piece.radius, distance / 4))


def _pieces(capsule: Capsule) -> list[Capsule]:
    first_frame, last_frame = capsule.end_frames
    if first_frame != last_frame:  # the rod of a prismatic joint has no fixed length to divide
        return [capsule]
    start, end = capsule.ends
    count = int(np.clip(np.linalg.norm(end - start) / (_PIECE_LENGTH * capsule.radius), 1, _MOST_PIECES))
    return [capsule._replace(ends=np.array(ends)) for ends in pairwise(np.linspace(start, end, count + 1))]


def _farthest(obstacle: Obstacle, chain: Chain, capsules: Capsules) -> Array:
    """(k,) the greatest distance that each capsule's axis keeps from the obstacle, exact where that is contact."""
    segments = capsules.segments(_sample_frames(chain))
    return np.asarray(obstacle.distance(segments, capsules.radii + _TOUCHING * chain.size).max(axis=0))


def _buried(obstacle: Obstacle, chain: Chain, capsules: Capsules) -> Mask:
    """(k,) whether each capsule's middle is always wholly under the surface."""
    middles = capsules.segments(_sample_frames(chain)).mean(axis=-2)
    return np.asarray(obstacle.depth(middles).min(axis=0) > capsules.radii)


@per_chain
def _sample_frames(chain: Chain) -> Array:
    lower, upper = chain.span.T
    return chain.frames(np.random.default_rng(0).uniform(lower, upper, (_SAMPLE_POSTURES, chain.joint_count)))
