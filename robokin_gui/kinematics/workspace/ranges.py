"""The joint ranges over which a workspace is taken.

The chains made here are cached, because searches, solvers and volumes are in turn cached by the chain's identity.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import LIMIT_SLACK, Chain
from robokin_gui.kinematics.transforms import TURN

_MAX_PERIOD = 24  # turns; a gearing that repeats less often than this is cut off here


def mapped_chain(chain: Chain) -> Chain:
    """The arm whose orientations are mapped. A short arm with rounded angles meets hardly any exactly, so its ideal."""
    return chain.ideal if chain.pose_dof < 6 else chain


@lru_cache(maxsize=2)
def without_limits(chain: Chain) -> Chain:
    """The arm with no limits on its revolute joints. Prismatic ones keep theirs, or the workspace would be infinite."""
    return replace(chain, limits=np.where(chain.prismatic[:, None], chain.limits, [-np.inf, np.inf]))


@lru_cache(maxsize=4)
def with_finite_strokes(chain: Chain) -> Chain:
    """The arm with every unlimited stroke cut to its `sampling_range`, so that its workspace can be drawn."""
    unlimited = unlimited_strokes(chain)
    if not unlimited.any():
        return chain
    return replace(chain, limits=np.where(unlimited[:, None], sampling_range(chain), chain.limits))


def unlimited_strokes(chain: Chain) -> Mask:
    """(n,) the joints that drive a prismatic axis and lack a limit."""
    return np.asarray(chain.coupling[chain.axis_prismatic].any(axis=0) & np.isinf(chain.limits).any(axis=1))


def continuous_joints(chain: Chain) -> Mask:
    """(n,) the revolute joints whose range is a whole turn or more, so that their limits exclude no posture."""
    return chain.periodic & (chain.limits[:, 1] - chain.limits[:, 0] >= TURN - LIMIT_SLACK)


def sampling_range(chain: Chain) -> Array:
    """(n, 2) finite ranges within the limits that include every posture. An unlimited stroke gets `Chain.span`."""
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
    """After how many turns of a joint all the axes that it drives are back: 2 if one follows at half speed."""
    gearing = chain.coupling[:, joint]
    if gearing[chain.axis_prismatic].any():  # a screw never comes back
        return float(max(1.0, np.ptp(chain.span[joint]) / TURN))
    turned = np.outer(np.arange(1, _MAX_PERIOD + 1), gearing)
    whole = (np.abs(turned - np.round(turned)) < 1e-9).all(axis=1)
    return float(whole.argmax() + 1 if whole.any() else _MAX_PERIOD)
