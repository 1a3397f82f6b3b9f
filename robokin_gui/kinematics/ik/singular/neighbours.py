"""Which solutions of a normalised arm lie close together, and which are joined by more solutions."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import length, newton
from robokin_gui.kinematics.ik.tolerances import LOCAL

_BETWEEN = 0.4  # not halfway, where a third, separate solution would lie by symmetry
# A solution between two others lies beside their chord: within these shares of its length, in all and along it.
_MOST_SHIFT = 0.3
_MOST_SHIFT_ALONG = 0.05


def gaps(chain: Chain, q: Array, others: Array) -> Array:
    """(k, l) the distances between postures (k, n) and (l, n), whole turns apart."""
    return length(chain.difference(q[:, None], others))


def thinned(chain: Chain, q: Array, spacing: float, beside: Array | None = None) -> Array:
    """The postures that are at least `spacing` from the earlier ones, and from those `beside` them."""
    if beside is not None:
        q = q[gaps(chain, q, beside).min(axis=1, initial=np.inf) >= spacing]
    close = gaps(chain, q, q) < spacing
    kept = np.ones(len(q), bool)
    for index in np.flatnonzero(close.sum(axis=1) > 1):
        if kept[index]:
            kept[index + 1 :] &= ~close[index, index + 1 :]
    return q[kept]


def between(chain: Chain, first: Array, second: Array) -> Array:
    """A posture on the chord of each pair."""
    return np.asarray(first + _BETWEEN * chain.difference(second, first))


def joined(chain: Chain, target: Array, first: Array, second: Array, residual: Array | float) -> Mask:
    """For pairs of solutions, whether another lies between them, to within `residual`.

    Newton's method starts on the chord. It must end close by, having moved across the chord and not along it.
    """
    chord = chain.difference(second, first)
    gap = length(chord)
    start = between(chain, first, second)
    found, left = newton(chain, start, target, steps=6, enough=float(np.min(residual, initial=1.0)))
    shift = found - start
    is_close = length(shift) <= np.minimum(_MOST_SHIFT * gap, LOCAL / 3)
    is_across = np.abs(np.vecdot(shift, chord)) <= _MOST_SHIFT_ALONG * gap * gap
    return np.asarray((left <= residual) & is_close & is_across)


def components(count: int, first: Indices, second: Indices) -> Indices:
    """(count,) for each node of a graph with these edges, the lowest node that it is connected to."""
    lowest = np.arange(count)
    while (lowest[first] != lowest[second]).any():
        np.minimum.at(lowest, lowest[first], lowest[second])
        np.minimum.at(lowest, lowest[second], lowest[first])
        lowest = lowest[lowest]
        while (lowest[lowest] != lowest).any():
            lowest = lowest[lowest]
    return lowest
