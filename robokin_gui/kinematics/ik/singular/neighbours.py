"""Which solutions of a unit arm lie close together, and which are joined by more solutions."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.numeric.newton import length, newton

SAME = 1e-5  # postures closer than this are one


def gaps(chain: Chain, q: Array, others: Array) -> Array:
    """(k, l) the distances between postures (k, n) and (l, n)."""
    return length(chain.difference(q[:, None], others))


def thinned(chain: Chain, q: Array, spacing: float, beside: Array | None = None) -> Array:
    """The postures that are at least `spacing` from the earlier ones, and from those `beside` them."""
    if beside is not None:
        q = q[gaps(chain, q, beside).min(axis=1, initial=np.inf) >= spacing]
    close, kept = gaps(chain, q, q) < spacing, np.ones(len(q), bool)
    for index in range(len(q)):
        if kept[index]:
            kept[index + 1 :] &= ~close[index, index + 1 :]
    return q[kept]


def joined(chain: Chain, target: Array, first: Array, second: Array, tolerance: Array | float) -> Mask:
    """For pairs of solutions, whether there is another between them."""
    chord = chain.difference(second, first)
    # Not halfway, where a third, separate solution would lie by symmetry.
    start = first + 0.4 * chord
    found, residual = newton(chain, start, target, steps=6, enough=float(np.min(tolerance, initial=1.0)))
    shift, gap = found - start, length(chord)
    stayed = (length(shift) <= np.minimum(0.3 * gap, 0.1)) & (np.abs(np.vecdot(shift, chord)) <= 0.05 * gap * gap)
    return np.asarray((residual <= tolerance) & stayed)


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
