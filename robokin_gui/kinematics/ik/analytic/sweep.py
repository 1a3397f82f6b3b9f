"""Mapping a continuum of solutions in closed form, by sweeping the angle that a subproblem leaves free.

The later subproblems are solved for each of a ring of values of that angle. Leaves of neighbouring values that are
nearest to each other lie on one curve. Where a curve ends, as when the elbow is stretched, it turns back into its twin.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask, chosen_rows
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.roots import Candidates
from robokin_gui.kinematics.ik.analytic.trig_equations import SAFETY, Angles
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

_LONGEST_LINK = 1.2  # radians; beside another singularity, a curve swings too fast to tell it from its twin

VALLEY_DEPTH = 3  # times the slack: the most by which a sample may miss, and still lead to a fit
NO_SAMPLE = -1
NEAR_MISS = NEAR_SINGULAR / 2  # a sample that misses by about this may have a solution between it and the next


class Leaves(NamedTuple):
    values: Array  # (k, n)
    residual: Array  # (k,)
    uncertainty: Array  # (k,) the residual that rounding could explain
    sample: Indices  # (k,) as `sample_numbers` gives them, or NO_SAMPLE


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
    curve, is_clear = _curves(chain, members, samples, is_free[on_curve]) if candidates.complete else (samples, False)
    # An arm with too few joints must meet one more equation, which may allow any number of single values of the angle.
    if not is_clear or (is_short and not is_member[is_free].all()):
        return candidates.with_guesses(leaves.values[leaves.residual < SAFETY * NEAR_MISS], True, complete=False)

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


def _curves(chain: Chain, members: Array, samples: Indices, exact: Mask) -> tuple[Indices, bool]:
    """(k,) for each member, the first member of its curve; and whether that is beyond doubt for the `exact` ones."""
    if not len(members):
        return samples, True
    points = np.hstack([np.where(chain.prismatic, members, np.cos(members)), np.sin(members) * ~chain.prismatic])
    squares = np.vecdot(points, points)
    apart = squares[:, None] + squares - 2 * points @ points.T
    following = samples - samples % _COUNT + (samples + 1) % _COUNT
    onward = np.where(following[:, None] == samples, apart, np.inf)
    every = np.arange(len(members))
    edges = []
    is_clear = True
    for gaps in (onward, onward.T):
        nearest = gaps.argmin(axis=1)
        has_neighbour = np.isfinite(gaps[every, nearest])
        goes_on = has_neighbour & (gaps.argmin(axis=0)[nearest] == every)
        is_clear &= bool(gaps[every, nearest][goes_on & exact].max(initial=0) < _LONGEST_LINK**2)
        ends = np.flatnonzero(~goes_on)
        twins = np.where((samples[ends, None] == samples) & ~goes_on & (ends[:, None] != every), apart[ends], np.inf)
        # An end with no twin runs into a place where two curves cross.
        alone = np.where(has_neighbour[ends], nearest[ends], ends)
        nearest[ends] = np.where(np.isfinite(twins.min(axis=1)), twins.argmin(axis=1), alone)
        edges.append(nearest)
    return components(len(members), np.tile(every, 2), np.concatenate(edges)), is_clear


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
