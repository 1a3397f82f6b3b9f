"""The joint ranges over which a workspace is taken."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import LIMIT_SLACK, Chain
from robokin_gui.kinematics.transforms import TURN

_MAX_PERIOD = 24  # turns; a gearing that repeats less often than this is cut off here


@lru_cache(maxsize=2)  # the same chain again, so that what is known about it is found again
def without_limits(chain: Chain) -> Chain:
    """The arm with its turning joints set free. Slides keep their stroke, or the workspace would have no end."""
    return replace(chain, limits=np.where(chain.prismatic[:, None], chain.limits, [-np.inf, np.inf]))


@lru_cache(maxsize=4)
def bounded(chain: Chain) -> Chain:
    """The arm with any endless slide cut to its `sampling_range`, so that its workspace can be drawn."""
    endless = chain.coupling[chain.axis_prismatic].any(axis=0) & np.isinf(chain.limits).any(axis=1)
    if not endless.any():
        return chain
    return replace(chain, limits=np.where(np.reshape(endless, (-1, 1)), sampling_range(chain), chain.limits))


def turns_freely(chain: Chain) -> Mask:
    """(n,) the joints whose limits exclude no posture."""
    return chain.periodic & (chain.limits[:, 1] - chain.limits[:, 0] >= TURN - LIMIT_SLACK)


def sampling_range(chain: Chain) -> Array:
    """(n, 2) finite ranges within the limits that hold every posture; an endless slide gets `Chain.span`."""
    ranges = chain.span.copy()
    for joint in np.flatnonzero(~chain.prismatic):
        lower, upper = chain.limits[joint]
        period = TURN * _turns_to_repeat(chain, int(joint))
        if upper - lower > period:
            start = np.clip(-period / 2, lower, upper - period)
            ranges[joint] = start, start + period
        else:
            ranges[joint] = lower, upper
    return ranges


def random_postures(chain: Chain, count: int, rng: np.random.Generator) -> Array:
    """(n, count) joint values within limits, a column each."""
    lower, upper = sampling_range(chain).T[..., None]
    return np.asarray(lower + (upper - lower) * rng.random((chain.joint_count, count)))


def _turns_to_repeat(chain: Chain, joint: int) -> float:
    """After how many turns of a joint all the axes that it drives are back: two for a half-speed follower."""
    gearing = chain.coupling[:, joint]
    if gearing[chain.axis_prismatic].any():  # a screw never comes back
        return float(max(1.0, np.ptp(chain.span[joint]) / TURN))
    turned = np.outer(np.arange(1, _MAX_PERIOD + 1), gearing)
    whole = (np.abs(turned - np.round(turned)) < 1e-9).all(axis=1)
    return float(whole.argmax() + 1 if whole.any() else _MAX_PERIOD)
