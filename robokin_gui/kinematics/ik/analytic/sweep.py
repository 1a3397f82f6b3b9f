"""Mapping a continuum of solutions in closed form, by sweeping the angle that a subproblem leaves free.

The later subproblems are solved for each of a ring of values of that angle. Leaves of neighbouring values lie on
one curve if they take the same root of each ±. Where a curve ends, as when the elbow is stretched, it turns back
into its twin.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask, chosen_rows
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.roots import Candidates
from robokin_gui.kinematics.ik.analytic.trig_equations import SAFETY, Angles
from robokin_gui.kinematics.ik.numeric.newton import length
from robokin_gui.kinematics.ik.singular.neighbours import components
from robokin_gui.kinematics.ik.tolerances import NEAR_SINGULAR, POLISHED
from robokin_gui.kinematics.transforms import TURN

_EVEN = TURN / 48 * np.arange(48)
_RIGHT_ANGLES = _EVEN[::12]
# People pick right angles, where a continuum often shrinks to a point. Close neighbours tell such a point from an arc.
_PROBE = 0.01
ANGLES = np.sort(np.concatenate([_EVEN, _RIGHT_ANGLES + _PROBE, (_RIGHT_ANGLES - _PROBE) % TURN]))
_COUNT = len(ANGLES)
_IS_PROBED = np.isin(ANGLES, _RIGHT_ANGLES)

_FARTHEST_TWIN = 2.6  # as a chord; postures that differ by half a turn in two joints are 2.8 apart

VALLEY_DEPTH = 3  # times the slack: the most by which a sample may miss, and still lead to a fit
NO_SAMPLE = -1
NEAR_MISS = NEAR_SINGULAR / 2  # a sample that misses by about this may have a solution between it and the next


class Leaves(NamedTuple):
    values: Array  # (k, n)
    residual: Array  # (k,)
    uncertainty: Array  # (k,) the residual that rounding could explain
    sample: Indices  # (k,) as `sample_numbers` gives them, or NO_SAMPLE
    sides: Array  # (k, levels, r) as `TrigEquations.sides` gives them


def angles(parents: Indices) -> Angles:
    """The ring of angles, for each of these partial solutions."""
    ring = np.tile(ANGLES, len(parents))
    return Angles(parents.repeat(_COUNT), np.cos(ring), np.sin(ring), np.zeros(len(ring)))


def sample_numbers(earlier_sweeps: int, sweeps: int) -> Indices:
    """Each sample's number: that of its sweep, times the count of angles, plus that of its angle."""
    return np.arange(earlier_sweeps * _COUNT, (earlier_sweeps + sweeps) * _COUNT)


def with_sweeps(
    candidates: Candidates, chain: Chain, leaves: Leaves, free: Mask, slack: float, is_short: bool
) -> Candidates:
    """The candidates, with the curves that the sweeps found. `free` says which of them are exact, and not valleys."""
    leaves = chosen_rows(leaves, leaves.sample != NO_SAMPLE)
    is_free = free[leaves.sample // _COUNT]
    is_member = leaves.residual < leaves.uncertainty
    on_curve = is_member | ~is_free & (leaves.residual < VALLEY_DEPTH * slack)
    members = leaves.values[on_curve]
    samples = leaves.sample[on_curve]
    # An arm with too few joints must meet one more equation, which may allow any number of single values of the angle.
    if not candidates.complete or (is_short and not is_member[is_free].all()):
        return candidates.with_guesses(leaves.values[leaves.residual < SAFETY * NEAR_MISS], True, complete=False)

    curve = _curves(chain, members, samples, leaves.sides[on_curve])
    continua, valleys = [], []
    for name in np.unique(curve):
        own = curve == name
        if not free[samples[name] // _COUNT]:
            valleys.append(members[own])
        elif np.ptp(samples[own]):
            continua.append(members[own])
        else:
            is_point = bool(_IS_PROBED[samples[name] % _COUNT])
            is_exact = leaves.residual[on_curve][own] < POLISHED
            candidates = candidates.with_guesses(members[own], True, complete=is_point, is_exact=is_exact)
    if not is_member[is_free].all():
        candidates = _with_dips(candidates, chosen_rows(leaves, is_free), len(free), slack)
    return replace(candidates, continua=continua, valleys=valleys)


def _curves(chain: Chain, members: Array, samples: Indices, sides: Array) -> Indices:
    """(k,) for each member, the first member of its curve."""
    following = samples - samples % _COUNT + (samples + 1) % _COUNT
    earlier, later = np.nonzero(following[:, None] == samples)
    same_roots = (np.vecdot(sides[earlier], sides[later]) >= 0).all(axis=1)
    earlier = earlier[same_roots]
    later = later[same_roots]

    first, second = [earlier], [later]
    onward, backward = (np.bincount(each, minlength=len(members)) for each in (earlier, later))
    for outwards, inwards in ((onward, backward), (backward, onward)):
        # An end with two links inwards is itself the place where twins meet.
        ends = np.flatnonzero((outwards == 0) & (inwards < 2))
        first.append(ends)
        second.append(ends[_twins(chain, members[ends], samples[ends])])
    return components(len(members), np.concatenate(first), np.concatenate(second))


def _twins(chain: Chain, ends: Array, samples: Indices) -> Indices:
    """(k,) for each end of a curve, the nearest other end at the same sample, or else itself."""
    if not len(ends):
        return samples
    points = np.hstack([np.where(chain.prismatic, ends, np.cos(ends)), np.sin(ends) * ~chain.prismatic])
    apart = np.where(samples[:, None] == samples, length(points[:, None] - points), np.inf)
    np.fill_diagonal(apart, _FARTHEST_TWIN)
    return np.asarray(apart.argmin(axis=1))


def _with_dips(candidates: Candidates, leaves: Leaves, sweeps: int, slack: float) -> Candidates:
    """Add the samples at which the residual has a minimum above zero. It may reach zero before the next sample."""
    least = np.full(sweeps * _COUNT, np.inf)
    np.minimum.at(least, leaves.sample, leaves.residual)
    rings = least.reshape(sweeps, _COUNT)
    neighbours = np.array([np.roll(rings, 1, axis=1), np.roll(rings, -1, axis=1)]).reshape(2, -1)[:, leaves.sample]
    is_lowest = (leaves.residual == least[leaves.sample]) & (leaves.residual <= neighbours.min(axis=0))
    dips = is_lowest & (leaves.residual >= leaves.uncertainty)
    # Whether the residual is a parabola there or a V, it cannot fall by more than it rises to the higher neighbour.
    rise = np.minimum(neighbours.max(axis=0) - leaves.residual, SAFETY * NEAR_MISS)
    may_be_exact = dips & (leaves.residual < 2 * rise)
    may_fit = dips & (leaves.residual < SAFETY * slack + 2 * rise)
    return candidates.with_guesses(leaves.values[may_fit], may_be_exact[may_fit], complete=not may_be_exact.any())
