"""Which contact with the table, wall or floor that an arm stands on does not count.

The fixed base is never tested. But the first links begin at the base, so they touch its support too, whatever the
joints do: a round end dips into the table, or the shoulder lies on it. Contact that no posture avoids tells no branch
from another. So, against an obstacle that touches the base, the pieces of link that always touch it are thinned until
they can come clear. They still collide if they are driven into it, and the rest of the arm keeps its full size.

A piece that begins on the support's very surface touches it however thin it is, and is left out. Its free end is tested
in its place, against the support made thick enough that the end cannot come out underneath.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress, pairwise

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


def eased_off(support: Obstacle, chain: Chain, links: Capsules) -> Iterator[tuple[Capsules, Obstacle]]:
    """The capsules of the moving `links` as they count against a support of the base, and the solid to test them on."""
    kept = []
    resting = []
    always_touches = _farthest(support, chain, links) < links.radii + _TOUCHING * chain.size
    for capsule, rests in zip(links.listed(), always_touches, strict=True):
        if rests:
            resting += _pieces(capsule)
        else:
            kept.append(capsule)
    buried = _buried(support, chain, resting)  # that is no mere contact, and counts in full
    thinned, left_out = _thinned(support, chain, list(compress(resting, ~buried)))
    yield Capsules.stacked([*kept, *compress(resting, buried), *thinned]), support

    if left_out:
        thick_support = _thickened(support, chain, _longest(chain, left_out))
        free_ends, _ = _thinned(thick_support, chain, [end for piece in left_out for end in _ends(piece)])
        if free_ends:
            yield Capsules.stacked(free_ends), thick_support


def _thinned(support: Obstacle, chain: Chain, pieces: list[Capsule]) -> tuple[list[Capsule], list[Capsule]]:
    """The pieces that can come clear, thin enough to do so; and those whose very axis cannot."""
    touching = _TOUCHING * chain.size
    thinned = []
    left_out = []
    for piece, distance in zip(pieces, _farthest(support, chain, Capsules.stacked(pieces)), strict=True):
        if distance >= piece.radius + touching:
            thinned.append(piece)
        elif distance > touching:
            thinned.append(piece._replace(radius=min(piece.radius, distance / 4)))
        else:
            left_out.append(piece)
    return thinned, left_out


def _thickened(support: Obstacle, chain: Chain, thickness: float) -> Obstacle:
    """A plate under the first joint, grown downwards to at least `thickness`. Any other obstacle as it is."""
    first_axis = chain.links[0, :3, 2]
    axes = support.pose[:3, :3].T
    normal = int(np.argmax(np.abs(axes @ first_axis)))
    up = axes[normal] * np.sign(axes[normal] @ first_axis)
    half_thickness = support.half_extents[normal]
    growth = thickness - 2 * half_thickness
    is_plate = growth > 0 and (support.shape == "box" or (support.shape == "pipe" and normal == 2))
    is_ceiling = up @ (support.position - chain.links[0, :3, 3]) > half_thickness / 2
    if not is_plate or is_ceiling:
        return support
    size = list(support.size)
    size[normal if support.shape == "box" else -1] = thickness
    return replace(support, position=tuple(support.position - up * growth / 2), size=tuple(size))


def _ends(piece: Capsule) -> Iterator[Capsule]:
    """A ball at each end."""
    for frame, end in zip(piece.end_frames, piece.ends, strict=True):
        yield Capsule((frame, frame), np.array([end, end]), piece.radius)


def _longest(chain: Chain, pieces: list[Capsule]) -> float:
    segments = Capsules.stacked(pieces).segments(_sample_frames(chain))
    return float(np.linalg.norm(np.diff(segments, axis=-2), axis=-1).max())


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


def _buried(obstacle: Obstacle, chain: Chain, pieces: list[Capsule]) -> Mask:
    """(k,) whether each piece's middle is always wholly under the surface."""
    capsules = Capsules.stacked(pieces)
    middles = capsules.segments(_sample_frames(chain)).mean(axis=-2)
    return np.asarray(obstacle.depth(middles).min(axis=0) > capsules.radii)


@per_chain
def _sample_frames(chain: Chain) -> Array:
    lower, upper = chain.span.T
    return chain.frames(np.random.default_rng(0).uniform(lower, upper, (_SAMPLE_POSTURES, chain.joint_count)))
