"""Solutions within a tolerance: postures that miss the target, but by no more than is allowed.

A best fit is a local minimum of the pose error, with the distance and the angle each weighted by its allowance.
Exact solutions are best fits too, and are left as they are. Three kinds of posture are added to them or replace them:

1. The best fit beside each near miss: an arm with too few joints, or a target just beyond the edge of reach.
2. For a solution that is past a joint limit, the best fit with that joint on its stop.
3. One member of each valley, which is what is left of a continuum when the target is rounded off a singularity.
"""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.ik.numeric.constrained import Objective, minimise
from robokin_gui.kinematics.ik.numeric.newton import length, singular_directions
from robokin_gui.kinematics.ik.problem import Continuum, Problem, Solutions
from robokin_gui.kinematics.ik.singular.continuum import mapped_continua
from robokin_gui.kinematics.ik.singular.neighbours import gaps, thinned
from robokin_gui.kinematics.ik.tolerances import (
    DISTINCT,
    EXACT,
    LOCAL,
    NEAR_SINGULAR,
    POLISHED,
    ROOT_SPREAD,
    imaginary_part,
)
from robokin_gui.kinematics.ik.turns import any_within_limits, nearest_variant

_MOST_STARTS = 24
_MOST_STEPS = 150  # most fits take three; one that stopped halfway down a curved valley would be a false branch
_REWEIGHTINGS = 8
_LEAST_WEIGHT = EXACT  # of the larger weight; with less, rounding would hide the lighter part of the error
_FIRST_WEIGHT = 1e-6  # a stiffer problem is approached by reweighting, since from afar it converges slowly
_WORTH_TRYING = 5  # allowances that a joint's return to its limit may cost, by a linear estimate
_BETWEEN = np.array([0.25, 0.5, 0.75])[:, None, None]


def with_fits(problem: Problem, solutions: Solutions) -> Solutions:
    """The exact solutions, together with all that fits within the problem's tolerance."""
    valleys = list(solutions.valleys)
    starts = list(solutions.near_misses)
    for valley in valleys:
        if not _on(problem, solutions.q, valley).any() and not problem.fits(valley).any():
            starts.append(valley[problem.residual(valley).argmin(), None])
    isolated = solutions.isolated
    if sum(map(len, starts)):
        fits = _new(problem, best_fits(problem, _most_promising(problem, np.vstack(starts))), solutions)
        fits, valleys = _gathered(problem, fits, valleys)
        isolated = np.vstack([isolated, fits])
    isolated = moved_onto_stops(problem, isolated)

    continua = list(solutions.continua)
    for valley in valleys:
        listed = Solutions(isolated, continua).q
        if (member := _member_to_list(problem, valley, listed[_on(problem, listed, valley)])) is not None:
            continua.append(Continuum(member, problem.least_allowed))
    on_stops = [each._replace(member=moved_onto_stops(problem, each.member[None])[0]) for each in continua]
    return Solutions(isolated, on_stops)


def best_fits(problem: Problem, starts: Array, within_limits: bool = False) -> Array:
    """The best fits that starts (k, n) lead to, if they are within the tolerance."""
    q, fits = fitted(problem, starts, within_limits)
    return np.asarray(q[fits])


def fitted(problem: Problem, starts: Array, within_limits: bool = False) -> tuple[Array, Mask]:
    """The best fit that each start (k, n) leads to, and (k,) whether it is within the tolerance.

    Least squares may exceed one allowance while it spares the other. Then weight moves to the one exceeded.
    """
    q = starts.copy()
    fits = np.zeros(len(q), bool)
    weights = np.tile(problem.allowed**-2, (len(q), 1))
    unsettled = np.arange(len(q))
    for attempt in range(_REWEIGHTINGS):
        if not len(unsettled):
            break
        relative = weights[unsettled, : problem.parts]
        relative = relative / relative.max(axis=1, keepdims=True)
        relative = np.maximum(relative, _LEAST_WEIGHT if attempt else _FIRST_WEIGHT)
        allowed_cost = relative @ problem.allowed[: problem.parts] ** 2 / 2
        objective = Objective(
            problem.target, error_weights=relative.repeat(3, axis=1), within_limits=within_limits, ceiling=allowed_cost
        )
        q[unsettled] = minimise(problem.chain, q[unsettled], objective, _MOST_STEPS)
        shares = problem.shares(q[unsettled])
        fits[unsettled] = (shares <= 1).all(axis=1)
        # A posture that fits has no more than the allowed cost. So if the least cost is higher, none does.
        cost = np.vecdot(relative, (shares * problem.allowed)[:, : problem.parts] ** 2) / 2
        weights[unsettled] *= np.clip(shares, 0.1, 10)
        unsettled = unsettled[~fits[unsettled] & (cost <= allowed_cost)]
    return q, fits


def _most_promising(problem: Problem, starts: Array) -> Array:
    if len(starts) <= _MOST_STARTS:
        return starts
    return thinned(problem.chain, starts[np.argsort(problem.residual(starts))], ROOT_SPREAD)[:_MOST_STARTS]


def _new(problem: Problem, fits: Array, solutions: Solutions) -> Array:
    """The fits that are neither one of the solutions nor a better fit over again."""
    chain = problem.chain
    known = solutions.q
    if len(fits) + len(known) < 2:
        return fits
    cost = length(problem.shares(fits))
    order = np.argsort(cost, kind="stable")
    fits, cost = fits[order], cost[order]
    every = np.vstack([known, fits])
    apart = gaps(chain, fits, every)
    is_better = np.arange(len(every)) < len(known) + np.arange(len(fits))[:, None]
    fit, better = np.nonzero(is_better & (apart < LOCAL))
    if not len(fit):
        return fits
    # Two minima have a ridge between them. Without one, the worse was still on its way down to the better.
    between = fits[fit] + _BETWEEN * chain.difference(every[better], fits[fit])
    no_ridge = length(problem.shares(between)).max(axis=0) <= cost[fit] + POLISHED / problem.allowed.min()
    return np.delete(fits, fit[no_ridge | (apart[fit, better] < 10 * DISTINCT)], axis=0)


def _gathered(problem: Problem, fits: Array, valleys: list[Array]) -> tuple[Array, list[Array]]:
    """The fits that stand alone, and the valleys with the others in them.

    On the level floor of a valley, fits stop wherever they start, and would be listed by the dozen.
    """
    if not len(fits):
        return fits, valleys
    level = np.linalg.svd(_in_allowances(problem, fits), compute_uv=False)[:, -1] * LOCAL < 2
    level &= singular_directions(problem.chain, fits, problem.target)[0][:, -1] < NEAR_SINGULAR
    loose = level.copy()
    grown = []
    for valley in valleys:
        on_it = level & _on(problem, fits, valley)
        grown.append(np.vstack([valley, fits[on_it]]))
        loose &= ~on_it
    alone = [*fits[~level]]
    if loose.sum() < 3:
        return np.reshape([*alone, *fits[loose]], (-1, fits.shape[1])), grown
    unmapped = fits[loose]
    for members in mapped_continua(replace(problem, exact=problem.least_allowed), fits[loose]):
        is_own = _on(problem, unmapped, members)
        own = unmapped[is_own]
        unmapped = unmapped[~is_own]
        if np.ptp(problem.chain.difference(members, members[0]), axis=0).max() > LOCAL:
            grown.append(np.vstack([own, members]))
        else:
            alone += [*own[:1]]
    return np.reshape([*alone, *unmapped], (-1, fits.shape[1])), grown


def _in_allowances(problem: Problem, q: Array) -> Array:
    """(k, rows, n) the Jacobians, with each row in units of what it may miss by."""
    return np.asarray(problem.chain.jacobian(q)[:, : problem.rows] / problem.allowed.repeat(3)[: problem.rows, None])


def _on(problem: Problem, q: Array, valley: Array) -> Mask:
    """(k,) which postures lie in a valley, given by samples along it."""
    return np.asarray(gaps(problem.chain, q, valley).min(axis=1) < 2 * LOCAL)


def _member_to_list(problem: Problem, valley: Array, listed: Array) -> Array | None:
    """A valley's best posture that fits; None if what is already `listed` of it is as good."""
    if any_within_limits(problem.chain, listed).any():
        return None
    if _on(problem, problem.near[None], valley)[0]:
        valley = np.vstack([problem.near, valley])
    fitting = valley[problem.fits(valley)]
    if not len(fitting):
        return None
    member: Array = fitting[np.argmin(problem.preference(fitting))]
    return member if not len(listed) or any_within_limits(problem.chain, member) else None


def moved_onto_stops(problem: Problem, q: Array) -> Array:
    """The postures, with each that is past a limit replaced by a fit within limits, if there is one beside it."""
    chain = problem.chain
    turned = nearest_variant(chain, q, problem.near)
    excess = chain.excess(turned)
    illegal = np.flatnonzero(excess.any(axis=1))
    if not len(illegal):
        return q
    # With the other joints making up for it, moving joint j by x costs x / √((JᵀJ)⁻¹)ⱼⱼ, in allowances.
    J = _in_allowances(problem, turned[illegal])
    normal = J.mT @ J
    normal += (POLISHED * normal.max(axis=(1, 2), keepdims=True) + EXACT) * np.eye(chain.joint_count)
    play = np.sqrt(np.abs(np.linalg.inv(normal).diagonal(axis1=1, axis2=2)))
    farthest = _WORTH_TRYING * play
    if len(illegal) < len(q):  # a long way down a valley is worth the time only if nothing else is within limits
        farthest = np.minimum(farthest, imaginary_part(problem.slack))
    hopeful = illegal[(np.abs(excess[illegal]) < farthest).all(axis=1)]
    if not len(hopeful):
        return q
    q = q.copy()
    moved, fits = fitted(problem, turned[hopeful], within_limits=True)
    fits &= (moved[:, :, None] == chain.limits).any(axis=(1, 2))  # or else it is on its way to another branch
    for index, fit in zip(hopeful[fits], moved[fits], strict=True):
        if gaps(chain, fit[None], np.delete(q, index, axis=0)).min(initial=np.inf) > 10 * DISTINCT:
            q[index] = fit
    return q
