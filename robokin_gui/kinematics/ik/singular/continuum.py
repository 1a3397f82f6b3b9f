"""Solutions that are not isolated: telling them from multiple roots, mapping them, and moving along them.

All of it is continuation. From a solution, step along a motion in the Jacobian's null space, and let Newton's method
bring the posture back onto the target. On a continuum it lands a step away; at a multiple root it falls back or fails.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.ik.numeric.constrained import Objective, minimise
from robokin_gui.kinematics.ik.numeric.newton import length, newton, singular_directions
from robokin_gui.kinematics.ik.problem import Continuum, Problem
from robokin_gui.kinematics.ik.singular.neighbours import between, components, gaps, joined, thinned
from robokin_gui.kinematics.ik.tolerances import LOCAL, NEAR_SINGULAR, POLISHED, RANK_CUTOFF, SAME
from robokin_gui.kinematics.ik.turns import any_within_limits, nearest_variant
from robokin_gui.kinematics.transforms import unit

_PROBES = np.array([LOCAL / 3, LOCAL / 10])  # two steps, since one may land on a separate root by chance
_SPACING = 2 * LOCAL / 3  # between the members by which a continuum is mapped
_STRIDES = np.outer([-1, 1], [1.1, 2.2, 3.3]).ravel() * _SPACING
_MOST_MEMBERS = 500
_MOST_STRIDES = 400
_NEIGHBOURS = 6
_WELL_SCATTERED = 12  # so many members that are all linked need no map
_MOST_STRAYS = 3  # a component that mapping found, and that has no more members, is an isolated solution
_TRAVEL = (0.4, 1.4)  # the shares of a probe's length between which it must land, if it stayed on a continuum
_BLENDS = np.vstack([np.eye(6)[-1], np.random.default_rng(0).normal(size=(7, 6))])  # the weakest motion, then any


def on_continuum(problem: Problem, q: Array, sigma: Array, Vt: Array) -> Mask:
    """(k,) whether more solutions lie at each of two distances from q, given its singular values and vectors."""
    chain = problem.chain
    result = np.zeros(len(q), bool)
    null = sigma < problem.null
    suspects = np.flatnonzero(null.any(axis=1))
    if not len(suspects):
        return result
    # Where several motions are null, the direction of the next suspect is the likeliest to run along a continuum.
    apart = gaps(chain, q[suspects], q[suspects])
    neighbours = suspects[np.where(apart > _PROBES[1], apart, np.inf).argmin(axis=1)]
    chords = chain.difference(q[neighbours], q[suspects])
    blends = (Vt[suspects] @ chords[:, :, None])[:, :, 0] + RANK_CUTOFF * _BLENDS[0, -q.shape[1] :]
    directions = unit(((blends * null[suspects])[:, None] @ Vt[suspects])[:, 0])
    result[suspects] = _goes_on(problem, q[suspects], directions, steps=5)

    # Beside a second weak motion Newton's method is slow, and one direction is too few to try.
    if q.shape[1] > 1:
        undecided = np.flatnonzero(~result & null[:, -1] & (sigma[:, -2] < 1.5 * NEAR_SINGULAR))
        origin, directions = _null_motions(problem, sigma[undecided], Vt[undecided], tries=8)
        result[undecided[origin[_goes_on(problem, q[undecided[origin]], directions, steps=20)]]] = True
    return result


def mapped_continua(problem: Problem, known: Array) -> list[Array]:
    """Members all over each connected continuum that has one among the `known` (k, n)."""
    if not len(known):
        return []
    members = thinned(problem.chain, known, _SPACING / 2)
    labels = _linked(problem, members, np.arange(len(members)))[0]
    if labels.any() or len(members) < _WELL_SCATTERED:
        trusted = len(members)
        members, labels = _connected(problem, _grown(problem, members))
        # Mapping can stray onto an isolated solution beside a continuum, which then stands alone.
        genuine = (labels < trusted) | (np.bincount(labels)[labels] > _MOST_STRAYS)
        members = members[genuine]
        labels = labels[genuine]
    return [members[labels == label] for label in np.unique(labels)]


def best_members(problem: Problem, continua: list[Array]) -> list[Continuum]:
    """Of each continuum, given by members all over it: the member nearest to `near`, within limits if any is."""
    if not continua:
        return []
    chain = problem.chain
    members = np.vstack(continua)
    labels = np.repeat(np.arange(len(continua)), [len(each) for each in continua])
    if problem.residual(problem.near) < problem.exact:
        apart = gaps(chain, problem.near[None], members)[0]
        if apart.min() < 2 * LOCAL and _is_singular(problem, problem.near[None])[0]:
            members = np.vstack([problem.near, members])
            labels = np.append(labels[apart.argmin()], labels)
    members = nearest_variant(chain, members, problem.near)

    # The part within limits may be too short to have a member, so the one least far past them is tried as well.
    excess = length(chain.excess(members))
    distance = length(members - problem.near)
    starts, bounded = [], []
    for label in range(len(continua)):
        own = np.flatnonzero(labels == label)
        for within_limits, is_needed in ((True, excess[own].min() < LOCAL), (False, excess[own].min() > 0)):
            cost = distance[own] + excess[own] * within_limits / SAME
            if is_needed and cost.min() > POLISHED:
                best = own[np.argsort(cost)[:2]].tolist()
                starts += best
                bounded += [within_limits] * len(best)
    if starts:
        moved, stayed = _towards_near(problem, members[starts], np.array(bounded))
        stayed &= labels[gaps(chain, moved, members).argmin(axis=1)] == labels[starts]
        members = np.vstack([members, moved[stayed]])
        labels = np.append(labels, labels[starts][stayed])

    travel = length(chain.difference(members, problem.near))
    cost = np.where(any_within_limits(chain, members), problem.preference(members), 1e9 + travel) * (travel > POLISHED)
    chosen = [np.argmin(np.where(labels == label, cost, np.inf)) for label in range(len(continua))]
    return [Continuum(members[index], problem.exact) for index in chosen]


def free_motion(problem: Problem, q: Array) -> Array:
    """(n,) the unit direction in which a continuum leaves its member q; zero if it does not."""
    sigma, Vt = singular_directions(problem.chain, q[None], problem.target)
    null = sigma[0] < problem.null
    if null.sum() == 1:
        return np.asarray(Vt[0, -1])
    directions = np.vstack([_null_motions(problem, sigma, Vt, tries=8)[1], _simple_motions(Vt[0, null])])
    found, residual = _projected(problem, q + _PROBES[0] * directions)
    travel = (found - q) * (residual < problem.exact)[:, None]
    longest = length(travel).max(initial=0)
    return travel[np.argmax(length(travel))] / longest if longest > _TRAVEL[0] * _PROBES[0] else np.zeros_like(q)


def follow(problem: Problem, q: Array, joint: int, value: float) -> Array:
    """The member reached from member q by moving one joint to `value`, or as far towards it as the continuum goes."""
    stride = _SPACING
    for _ in range(_MOST_STRIDES):
        left = value - q[joint]
        if abs(left) < 10 * POLISHED or stride < SAME:
            break
        sigma, Vt = singular_directions(problem.chain, q[None], problem.target)
        null = Vt[0, sigma[0] <= max(problem.null, sigma[0, -1])]
        direction = null[:, joint] @ null  # the least motion that moves this joint and not the tool
        rate = float(length(direction))
        if rate < SAME / 10:
            break
        simple = _simple_motions(null)
        directions = np.vstack([direction / rate, simple[np.abs(simple[:, joint]) > 0.1]])
        starts = q + directions * np.clip(left / directions[:, joint, None], -stride, stride)
        found, residual = _projected(problem, starts, steps=10)
        remaining = np.abs(value - found[:, joint])
        onward = (residual < problem.exact) & (remaining < abs(left)) & (length(found - starts) < stride)
        if onward.any():
            q = found[np.argmin(np.where(onward, remaining, np.inf))]
            stride = min(2 * stride, _SPACING)
        else:
            stride /= 4
    return q


def _towards_near(problem: Problem, q: Array, within_limits: Mask) -> tuple[Array, Mask]:
    """Members (k, n) moved along their continua to be nearest to `near`, and which of them are still members."""
    objective = Objective(
        problem.target, problem.rows, near=problem.near, within_limits=within_limits, cutoff=problem.null
    )
    moved, residual = _projected(problem, minimise(problem.chain, q, objective, steps=8), steps=4)
    return moved, (residual < problem.exact) & _is_singular(problem, moved)


def _is_singular(problem: Problem, q: Array) -> Mask:
    least = np.linalg.svd(problem.chain.jacobian(q)[:, : problem.rows], compute_uv=False)[:, -1]
    return np.asarray(least < problem.null)


def _projected(problem: Problem, q: Array, steps: int = 20) -> tuple[Array, Array]:
    """Newton's method, stopped before it can creep along a continuum that rounding has left very slightly tilted."""
    return newton(problem.chain, q, problem.target, steps, enough=problem.exact / 2, least_damping=problem.exact**2)


def _goes_on(problem: Problem, q: Array, directions: Array, steps: int) -> Mask:
    starts = q[:, None] + _PROBES[:, None] * directions[:, None]
    found, residual = _projected(problem, starts.reshape(-1, q.shape[1]), steps)
    share = length(found.reshape(starts.shape) - q[:, None]) / _PROBES
    went_on = (residual.reshape(-1, 2) < problem.exact) & (share > _TRAVEL[0]) & (share < _TRAVEL[1])
    return np.asarray(went_on.all(axis=1))


def _null_motions(problem: Problem, sigma: Array, Vt: Array, tries: int) -> tuple[Indices, Array]:
    """Unit motions that the tool does not follow, and whose they are: one where there is one, else several blends."""
    null = sigma < problem.null
    counts = np.where(null.sum(axis=1) > 1, tries, null.any(axis=1))
    origin, attempt = np.nonzero(np.arange(tries) < counts[:, None])
    blends = _BLENDS[attempt, -sigma.shape[1] :] * null[origin]
    return origin, (blends[:, None] @ Vt[origin])[:, 0] / length(blends)[:, None]


def _simple_motions(null: Array) -> Array:
    """Of a null space (k, n), the unit motions of a single joint, or of two joints on one line.

    Where several motions are null, few blends of them run along a continuum, and these are the likeliest to.
    """
    if len(null) < 2:
        return null[:0]
    each = np.eye(null.shape[1])
    first, second = np.triu_indices(null.shape[1], 1)
    simple = unit(np.vstack([each, each[first] + each[second], each[first] - each[second]])) @ null.T @ null
    return unit(simple[length(simple) > 0.99])


def _grown(problem: Problem, known: Array) -> Array:
    """Members all over the continua, grown outwards from the known ones."""
    chain = problem.chain
    members = frontier = known
    farthest = 3 + np.abs(known * chain.prismatic).max()  # prismatic joints can run on for ever
    while len(frontier) and len(members) < _MOST_MEMBERS:
        origin, directions = _null_motions(problem, *singular_directions(chain, frontier, problem.target), tries=2)
        starts = (frontier[origin, None] + _STRIDES[:, None] * directions[:, None]).reshape(-1, known.shape[1])
        starts = starts[np.random.default_rng(0).permutation(len(starts))[: _MOST_MEMBERS // 2]]
        found, residual = _projected(problem, starts)
        kept = (residual < problem.exact) & (np.abs(found * chain.prismatic).max(axis=1) < farthest)
        frontier = thinned(chain, found[kept], _SPACING, beside=members)
        members = np.vstack([members, frontier])
    return members


def _connected(problem: Problem, members: Array) -> tuple[Array, Indices]:
    """The members, with more where the map was too coarse, and for each the label of its connected continuum."""
    chain = problem.chain
    labels = np.arange(len(members))
    for _ in range(6):
        merged, first, second = _linked(problem, members, labels)
        # Close members that are not yet linked may have a sharp bend between them.
        bend = length(chain.difference(members[second], members[first])) < 3 * _SPACING
        if not merged.any() or not (bend.any() or (merged != labels).any()):
            return members, merged
        found, residual = _projected(problem, between(chain, members[first], members[second])[bend][:100])
        extra = thinned(chain, found[residual < problem.exact], _SPACING / 20, beside=members)
        labels = np.concatenate([merged, len(members) + np.arange(len(extra))])
        members = np.vstack([members, extra])
    settled = len(members) - len(extra)
    return members[:settled], labels[:settled]


def _linked(problem: Problem, members: Array, labels: Indices) -> tuple[Indices, Indices, Indices]:
    """The labels after each member has been tried with the nearest that have another, and the pairs that stay apart."""
    apart = np.where(labels[:, None] == labels, np.inf, gaps(problem.chain, members, members))
    tried = np.zeros(apart.shape, bool)
    np.put_along_axis(tried, np.argsort(apart, axis=1)[:, :_NEIGHBOURS], True, axis=1)
    first, second = np.nonzero(np.triu((tried | tried.T) & np.isfinite(apart)))
    linked = joined(problem.chain, problem.target, members[first], members[second], problem.exact)
    merged = components(len(members), labels[first[linked]], labels[second[linked]])[labels]
    unlinked = merged[first] != merged[second]
    return merged, first[unlinked], second[unlinked]
