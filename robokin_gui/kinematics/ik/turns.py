"""Whole-turn variants: the joint values that differ by full turns and so give one posture."""

import math
from functools import lru_cache
from itertools import product

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask, read_only
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import LIMIT_SLACK, Chain
from robokin_gui.kinematics.transforms import TURN

MAX_VARIANTS = 4096
_MAX_TURNS = 64  # a range of more turns than this stands for "no limit", as when a URDF writes 1e16
_PRECISE = 1e4  # a larger angle has too few digits left for an exact solution
_FAR = 1e30  # stands for a missing limit, since ∞ − ∞ is no number


def any_within_limits(chain: Chain, q: Array) -> Mask:
    """(…,) whether some whole-turn variant of q (…, n) is within limits. Rows of NaN are not."""
    fewest, most = _turn_range(chain, q)
    return np.asarray((fewest <= most).all(axis=-1))


def nearest_variant(chain: Chain, q: Array, near: Array) -> Array:
    """(…, n) each joint turned to be within its limits and nearest to `near`, or else least far past them."""
    shifts = _gear_shifts(chain)
    if shifts is None:
        return _turned(chain, q, near)
    # A geared joint comes back to a posture when its axis has made a whole turn, not when it has made one itself.
    axis_turns = np.round((np.clip(near, *chain.limits.T) - q) @ chain.coupling.T / TURN) * ~chain.axis_prismatic
    options = _turned(chain, (q + TURN * axis_turns @ np.linalg.inv(chain.coupling).T)[..., None, :] + shifts, near)
    cost = chain.distance(options, near) + 1e9 * np.abs(chain.excess(options)).sum(axis=-1)
    return np.take_along_axis(options, cost.argmin(axis=-1)[..., None, None], axis=-2)[..., 0, :]


def variants(chain: Chain, q: Array) -> list[Array]:
    """For each of q (k, n), its variants (l, n) that are within limits. An unlimited joint counts once."""
    fewest, most = _turn_range(chain, q)
    endless = most - fewest > _MAX_TURNS
    fewest[endless] = most[endless] = 0
    ranges = zip(map(tuple, fewest.tolist()), map(tuple, most.tolist()), strict=True)
    return [row + _whole_turns(*each) for row, each in zip(q, ranges, strict=True)]


def _turned(chain: Chain, q: Array, near: Array) -> Array:
    # The variant to take is in a window one turn wide: about `near` if the limits leave room, else about their middle.
    lower, upper = _slack_limits(chain)
    half = np.minimum(upper - lower, TURN) / 2
    centre = np.minimum(np.maximum(near.clip(-_PRECISE, _PRECISE), lower + half), upper - half)
    return np.asarray(q + np.rint((centre - q) * (chain.periodic / TURN)) * TURN)


def _turn_range(chain: Chain, q: Array) -> tuple[Array, Array]:
    """The fewest and the most whole turns that can be added to each joint; fewest > most if none fits."""
    lower, upper = _slack_limits(chain)
    fewest, most = np.ceil((lower - q) / TURN), np.floor((upper - q) / TURN)
    if chain.periodic.all():
        return fewest, most
    return np.where(chain.periodic, fewest, np.maximum(fewest, 0)), np.where(chain.periodic, most, np.minimum(most, 0))


@lru_cache(maxsize=256)
def _whole_turns(fewest: tuple[float, ...], most: tuple[float, ...]) -> Array:
    """(l, n) every combination of turns. If they are too many, those of the widest range are thinned from outside."""
    choices = [sorted(range(int(low), int(high) + 1), key=abs) for low, high in zip(fewest, most, strict=True)]
    while math.prod(map(len, choices)) > MAX_VARIANTS:
        max(choices, key=len).pop()
    return read_only(TURN * np.array(list(product(*map(sorted, choices)))).reshape(-1, len(most)))


@per_chain
def _slack_limits(chain: Chain) -> tuple[Array, Array]:
    lower, upper = chain.limits.clip(-_FAR, _FAR).T
    return lower - LIMIT_SLACK, upper + LIMIT_SLACK


@per_chain
def _gear_shifts(chain: Chain) -> Array | None:
    """(s, n) changes of the joints that turn axes by whole turns; None if those are just whole turns of the joints."""
    if chain.axis_count != chain.joint_count:
        return None
    shifts = np.linalg.inv(chain.coupling).T[~chain.axis_prismatic]
    geared = shifts[(np.abs(shifts - shifts.round() * chain.periodic) > 1e-9).any(axis=1)][:6]
    return TURN * np.array(list(product((0, -1, 1), repeat=len(geared)))) @ geared if len(geared) else None
