"""Solutions of a unit arm that are not isolated: telling them, sorting them into families, and moving along one."""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.normalised import error_rows
from robokin_gui.kinematics.ik.numeric.constrained import Objective, descend
from robokin_gui.kinematics.ik.numeric.newton import POLISHED, TOLERANCE, length, newton, singular_directions
from robokin_gui.kinematics.ik.singular.neighbours import components, gaps, joined, thinned
from robokin_gui.kinematics.transforms import unit

_LOST = 1e-4  # a joint motion with a smaller singular value may leave the tool still
_FEEBLE = 0.03  # beside a second motion this weak, Newton's method is slow
_PROBES = np.array([0.1, 0.03])
_SPACING = 0.2  # between the members by which a family is mapped
_STRIDES = np.outer([-1, 1], [1.1, 2.2, 3.3]).ravel() * _SPACING
_MOST_MEMBERS = 500
_NEIGHBOURS = 6
_BLENDS = np.vstack([np.eye(6)[-1], np.random.default_rng(0).normal(size=(7, 6))])  # the weakest motion, then any


def on_continuum(chain: Chain, target: Array, q: Array, singular_values: Array, right_vectors: Array) -> Mask:
    """(k,) whether there are more solutions at each of two distances from q. A multiple root has none."""
    result, lost = np.zeros(len(q), bool), singular_values < _LOST
    suspects = np.flatnonzero(lost.any(axis=1))
    if not len(suspects):
        return result
    # Where several motions are lost, the way to the next suspect is the likeliest to run along a family.
    apart = gaps(chain, q[suspects], q[suspects])
    chords = chain.difference(q[suspects[np.where(apart > _PROBES[1], apart, np.inf).argmin(axis=1)]], q[suspects])
    blends = ((right_vectors[suspects] @ chords[:, :, None])[:, :, 0] + 1e-9 * _BLENDS[0, -q.shape[1] :]) * lost[
        suspects
    ]
    directions = unit((blends[:, None] @ right_vectors[suspects])[:, 0])
    result[suspects] = _goes_on(chain, target, q[suspects], directions, steps=5)

    undecided = np.flatnonzero(
        ~result & (singular_values[:, -2:] < _FEEBLE).all(axis=1) & lost[:, -1] & (q.shape[1] > 1)
    )
    origin, directions = _lost_motions(singular_values[undecided], right_vectors[undecided], tries=8)
    result[undecided[origin[_goes_on(chain, target, q[undecided[origin]], directions, steps=20)]]] = True
    return result


def nearest_members(chain: Chain, target: Array, known: Array, near: Array) -> list[Array]:
    """Of each connected family that has a member among `known`, the member nearest to `near`."""
    if not len(known):
        return []
    members = thinned(chain, known, _SPACING / 2)
    family = _linked(chain, target, members, np.arange(len(members)))[0]
    # Well-scattered members that are all linked need no map: descending from each finds the nearest.
    if family.any() or len(members) < 12:
        trusted = len(members)
        members, family = _families(chain, target, _mapped(chain, target, members))
        # Mapping can stray onto an isolated solution beside a family, which then stands alone.
        genuine = (family < trusted) | (np.bincount(family)[family] > 3)
        members, family = members[genuine], family[genuine]
    distance = length(chain.difference(members, near))
    order = np.argsort(distance)
    starts = np.concatenate([order[family[order] == name][:6] for name in np.unique(family)])
    if distance[order[0]] > POLISHED or family.any():
        moved = descend(chain, members[starts], Objective(target, kept=error_rows(target), near=near), steps=12)
        moved, residual = newton(chain, moved, target, 12, POLISHED)
        stayed = (residual < TOLERANCE) & (singular_directions(chain, moved, target)[0][:, -1] < _LOST)
        stayed &= family[gaps(chain, moved, members).argmin(axis=1)] == family[starts]
        members, family = np.vstack([members, moved[stayed]]), np.concatenate([family, family[starts[stayed]]])
        distance = length(chain.difference(members, near))
    return [members[np.argmin(np.where(family == name, distance, np.inf))] for name in np.unique(family)]


def free_motion(chain: Chain, target: Array, q: Array) -> Array:
    """(n,) the unit direction in which the family leaves its member q; zero if it does not."""
    singular_values, right_vectors = singular_directions(chain, q[None], target)
    _, directions = _lost_motions(singular_values, right_vectors, tries=8)
    directions = np.vstack([directions, _simple_motions(right_vectors[0, singular_values[0] < _LOST])])
    found, residual = _project(chain, target, q + _PROBES[0] * directions)
    travel = (found - q) * (residual < TOLERANCE)[:, None]
    longest = length(travel).max(initial=0)
    return travel[np.argmax(length(travel))] / longest if longest > 0.4 * _PROBES[0] else np.zeros_like(q)


def follow_family(chain: Chain, target: Array, q: Array, joint: int, value: float) -> Array:
    """The member reached from member q by moving one joint to `value`, or as far towards it as the family goes."""
    stride = _SPACING
    for _ in range(400):
        left = value - q[joint]
        if abs(left) < 1e-12 or stride < 1e-5:
            break
        singular_values, right_vectors = singular_directions(chain, q[None], target)
        lost = right_vectors[0, singular_values[0] <= max(_LOST, singular_values[0, -1])]
        direction = lost[:, joint] @ lost  # the least motion that moves this joint and not the tool
        rate = float(length(direction))
        if rate < 1e-6:
            break
        simple = _simple_motions(lost)
        ways = np.vstack([direction / rate, simple[np.abs(simple[:, joint]) > 0.1]])
        starts = q + ways * np.clip(left / ways[:, joint, None], -stride, stride)
        found, residual = newton(chain, starts, target, 10, TOLERANCE / 2)
        onward = (
            (residual < TOLERANCE) & (np.abs(value - found[:, joint]) < abs(left)) & (length(found - starts) < stride)
        )
        if onward.any():
            best = np.argmin(np.where(onward, np.abs(value - found[:, joint]), np.inf))
            q, stride = found[best], min(2 * stride, _SPACING)
        else:
            stride /= 4
    return q


def _project(chain: Chain, target: Array, q: Array, steps: int = 20) -> tuple[Array, Array]:
    """Newton's method, stopped before it can creep along a family that rounding has left very slightly tilted."""
    return newton(chain, q, target, steps, enough=TOLERANCE / 2)


def _goes_on(chain: Chain, target: Array, q: Array, directions: Array, steps: int) -> Mask:
    starts = q[:, None] + _PROBES[:, None] * directions[:, None]
    found, residual = _project(chain, target, starts.reshape(-1, q.shape[1]), steps)
    reached = length(found.reshape(starts.shape) - q[:, None]) / _PROBES
    return np.asarray(((residual.reshape(-1, 2) < TOLERANCE) & (np.abs(reached - 0.9) < 0.5)).all(axis=1))


def _lost_motions(singular_values: Array, right_vectors: Array, tries: int) -> tuple[Indices, Array]:
    """Unit motions that the tool does not follow, and whose they are: one where there is one, else several blends."""
    lost = singular_values < _LOST
    origin, attempt = np.nonzero(np.arange(tries) < np.where(lost.sum(axis=1) > 1, tries, lost.any(axis=1))[:, None])
    blends = _BLENDS[attempt, -singular_values.shape[1] :] * lost[origin]
    return origin, (blends[:, None] @ right_vectors[origin])[:, 0] / length(blends)[:, None]


def _simple_motions(lost: Array) -> Array:
    """Where several motions (k, n) are lost, few blends of them run along a family. These likely do: the unit ones
    that turn a single joint, or two on one line.
    """
    if len(lost) < 2:
        return lost[:0]
    each, (first, second) = np.eye(lost.shape[1]), np.triu_indices(lost.shape[1], 1)
    simple = unit(np.vstack([each, each[first] + each[second], each[first] - each[second]])) @ lost.T @ lost
    return unit(simple[length(simple) > 0.99])


def _mapped(chain: Chain, target: Array, known: Array) -> Array:
    """Members all over the families, grown outwards from the known ones."""
    members = frontier = known
    while len(frontier) and len(members) < _MOST_MEMBERS:
        origin, directions = _lost_motions(*singular_directions(chain, frontier, target), tries=2)
        starts = (frontier[origin, None] + _STRIDES[:, None] * directions[:, None]).reshape(-1, known.shape[1])
        starts = starts[np.random.default_rng(0).permutation(len(starts))[: _MOST_MEMBERS // 2]]
        found, residual = _project(chain, target, starts)
        within = np.abs(found * chain.prismatic).max(axis=1) < 3 + np.abs(known * chain.prismatic).max()
        frontier = thinned(chain, found[(residual < TOLERANCE) & within], _SPACING, beside=members)
        members = np.vstack([members, frontier])
    return members


def _families(chain: Chain, target: Array, members: Array) -> tuple[Array, Indices]:
    """The members, with more where the map was too coarse, and for each the name of its connected family."""
    family = np.arange(len(members))
    for _ in range(6):
        merged, first, second = _linked(chain, target, members, family)
        # Close members that are not yet linked may have a sharp bend between them.
        chords = chain.difference(members[second], members[first])
        bend = length(chords) < 3 * _SPACING
        if not merged.any() or not (bend.any() or (merged != family).any()):
            return members, merged
        found, residual = _project(chain, target, (members[first] + 0.4 * chords)[bend][:100])
        extra = thinned(chain, found[residual < TOLERANCE], _SPACING / 20, beside=members)
        family = np.concatenate([merged, len(members) + np.arange(len(extra))])
        members = np.vstack([members, extra])
    settled = len(members) - len(extra)
    return members[:settled], family[:settled]


def _linked(chain: Chain, target: Array, members: Array, family: Indices) -> tuple[Indices, Indices, Indices]:
    """The families after each member has been tried with its nearest strangers, and the pairs that stay strangers."""
    apart = np.where(family[:, None] == family, np.inf, gaps(chain, members, members))
    nearest = np.argsort(apart, axis=1)[:, :_NEIGHBOURS]
    tried = np.zeros(apart.shape, bool)
    np.put_along_axis(tried, nearest, True, axis=1)
    first, second = np.nonzero(np.triu((tried | tried.T) & np.isfinite(apart)))
    linked = joined(chain, target, members[first], members[second], TOLERANCE)
    merged = components(len(members), family[first[linked]], family[second[linked]])[family]
    strangers = merged[first] != merged[second]
    return merged, first[strangers], second[strangers]
