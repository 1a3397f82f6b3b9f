"""Following one branch along a straight line of the tool, by predictor-corrector continuation.

Each step predicts the joints from their last velocity, and corrects them onto the line. It is halved if a joint would
move far, or if the Jacobian's determinant would change sign, since the step may then have hopped to another branch.

Where no step is short enough, the arm is at a singularity. If a self-motion leads from there to a branch that goes on,
the arm takes it, as a straight wrist turns on the spot. Otherwise the branch has ended, at a fold such as full stretch.
The arm then stays as near to the line as it can, until the branch begins again.
"""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.configuration import configuration_ids
from robokin_gui.kinematics.motion.line import JOINT_STEP, ToolLine
from robokin_gui.kinematics.transforms import unit

# Steps, as shares of the line
_LONGEST_STEP = 1 / 64
_CAREFUL_STEP = 2e-3  # near a singularity, where the branch may break off for a moment
_SHORTEST_STEP = 1e-7
_CROSSING_STEP = 1e-5  # a singularity that a step this short still crosses lies on the line, not beside it
_LOOK_AHEAD = 1e-4  # how far past a singularity the branches that leave it are looked for

# Smallest singular values
_NEARLY_SINGULAR = 1e-3  # below this, several branches may start from one posture
_SINGULAR = 1e-7  # below this, the determinant's sign means nothing

_NUDGE = 0.02  # radians
_BESIDE_FOLD = 3e-3  # radians: this near to a fold, its two branches are mirror images of each other
_MAX_SAMPLES = 4000


class TrackPoint(NamedTuple):
    s: float
    q: Array
    on_line: bool = True


@dataclass(frozen=True, eq=False)
class Track:
    """Postures along a line. Where the branch does not reach it, they are the nearest that the arm comes."""

    line: ToolLine
    s: Array  # (N,) never falling; it stands still where the joints move and the tool does not
    q: Array  # (N, n)
    on_line: Mask  # (N,)


class _Decomposition(NamedTuple):
    """The Jacobian's singular value decomposition, cut down to the r freedoms that the line needs."""

    U: Array  # (3 or 6, r)
    Vt: Array  # (r, n)
    smallest: float  # singular value

    @classmethod
    def of(cls, line: ToolLine, q: Array) -> "_Decomposition":
        U, sigma, Vt = np.linalg.svd(line.jacobian(q), full_matrices=False)
        return cls(U[:, : line.dof], Vt[: line.dof], float(sigma[: line.dof].min(initial=1)))

    def without_null_space(self, motion: Array) -> Array:
        """The part of a joint motion that moves the tool."""
        return np.asarray(motion @ self.Vt.T @ self.Vt)

    def changes_sign(self, other: "_Decomposition") -> bool:
        """Whether the determinant has the other sign at a nearby posture, so that a singularity lies between."""
        sign = np.linalg.det(self.U.T @ other.U) * np.linalg.det(self.Vt @ other.Vt.T)
        return bool(sign < 0) and min(self.smallest, other.smallest) > _SINGULAR


def follow(line: ToolLine, start: Array, goal: Array) -> Track:
    """The branch of `start` along the whole line. Redundant joints, and a choice at a singularity, head for `goal`."""
    tracks = (_completed(line, beginning, goal) for beginning in _beginnings(line, start))
    return min(tracks, key=lambda track: _cost(track, goal))


def can_follow(line: ToolLine, start: Array) -> bool:
    """Whether the branch of `start` can keep to the line for even one step."""
    lasts = (_advance(line, beginning[-1], _LONGEST_STEP)[-1] for beginning in _beginnings(line, start))
    return any(last.s == _LONGEST_STEP for last in lasts)


def _beginnings(line: ToolLine, start: Array) -> list[list[TrackPoint]]:
    """The first samples of each branch that leaves `start`. Only a singular posture has more than one."""
    first = TrackPoint(0.0, start)
    if _Decomposition.of(line, start).smallest < _NEARLY_SINGULAR and (exits := _singular_exits(line, first)):
        return [[first, *samples] for samples in exits]
    return [[first]]


def _cost(track: Track, goal: Array) -> tuple[bool, bool, float, float]:
    """Staying on the line matters most, then the limits, then arriving at `goal`, and last the joint travel."""
    chain = track.line.chain
    leaves_line = not track.on_line.all()
    breaks_limit = bool(chain.excess(track.q).any())
    miss = round(float(chain.distance(track.q[-1], goal)), 3)
    travel = float(chain.distance(track.q[1:], track.q[:-1]).sum())
    return leaves_line, breaks_limit, miss, travel


def _completed(line: ToolLine, samples: list[TrackPoint], goal: Array) -> Track:
    """The `samples` carried on to the line's end, and from there by self-motion to `goal` if it can be."""
    while samples[-1].s < 1:
        samples += _advance(line, samples[-1], 1.0, goal)[1:]
        if samples[-1].s >= 1:
            break
        if exits := _singular_exits(line, samples[-1]):
            samples += exits[0]
        else:
            samples += _interpolated(line, [samples[-1], *_bridge_gap(line, samples, goal)])
    last = samples[-1].q
    to_goal = line.self_motion(last, last + line.chain.difference(goal, last), 1.0) or []
    samples += [TrackPoint(1.0, q) for q in to_goal]
    s, q, on_line = map(np.array, zip(*samples, strict=True))
    return Track(line, s, q, on_line)


def _advance(line: ToolLine, first: TrackPoint, stop: float, goal: Array | None = None) -> list[TrackPoint]:
    """Samples from `first` towards s = `stop`, which may lie behind it, for as long as the branch goes on."""
    samples = [first]
    step = _CAREFUL_STEP
    velocity = np.zeros_like(first.q)  # dq/ds, in units of `joint_scales`
    here = _Decomposition.of(line, first.q)
    top_null_speed = 0.0 if goal is None else 2 * float(line.chain.distance(goal, first.q))
    while samples[-1].s != stop and step > _SHORTEST_STEP and len(samples) < _MAX_SAMPLES:
        s, q, _ = samples[-1]
        next_s = stop if abs(stop - s) < 1.01 * step else s + float(np.copysign(step, stop - s))
        predicted = here.without_null_space(velocity)
        if goal is not None and line.dof < len(q):
            to_goal = (goal - q) / line.joint_scales / (stop - s)
            null_velocity = to_goal - here.without_null_space(to_goal)
            predicted += unit(null_velocity) * min(float(np.linalg.norm(null_velocity)), top_null_speed)
        next_q = line.solve(q + predicted * line.joint_scales * (next_s - s), next_s)

        step = abs(next_s - s) / 2  # for the next try, unless this one is accepted
        if next_q is None or (moved := float(line.chain.distance(next_q, q))) > JOINT_STEP:
            continue
        there = _Decomposition.of(line, next_q)
        if here.changes_sign(there) and step > _CROSSING_STEP:
            continue

        samples.append(TrackPoint(next_s, next_q))
        velocity = (next_q - q) / line.joint_scales / (next_s - s)
        here = there
        step = _next_step(abs(next_s - s), moved, here.smallest)
    return samples


def _next_step(last_step: float, joint_travel: float, smallest_singular_value: float) -> float:
    """One that moves the joints by about 0.8 `JOINT_STEP`, at most doubles, and is short near a singularity."""
    step = min(_LONGEST_STEP, last_step * 0.8 / max(joint_travel / JOINT_STEP, 0.4))
    if smallest_singular_value > _SINGULAR:
        return min(step, max(smallest_singular_value / 4, _CAREFUL_STEP))
    return step


def _singular_exits(line: ToolLine, singular: TrackPoint) -> list[list[TrackPoint]]:
    """The self-motions that lead from a singular posture to each branch just ahead, the nearest first."""
    ahead = min(singular.s + _LOOK_AHEAD, 1.0)
    exits = []
    for branch in _branches(line, ahead, singular.q):
        if path := line.self_motion(singular.q, branch, singular.s):
            exits.append([*(TrackPoint(singular.s, q) for q in path[:-1]), TrackPoint(ahead, path[-1])])
    return exits


def _bridge_gap(line: ToolLine, before: list[TrackPoint], goal: Array) -> list[TrackPoint]:
    """The nearest approach from where the branch ends up to where it begins again, or else to `goal`.

    Branches end and begin in pairs, like elbow up and elbow down at full stretch. `side` is the joint direction that
    tells this branch from its twin, and is carried across the gap so that the same one is taken up again.
    """
    last = before[-1]
    before_fold = _beside_fold(line, before[::-1])
    side = ((before_fold.q if before_fold else goal) - last.q) / line.joint_scales
    bridge: list[TrackPoint] = []
    s = last.s
    q = last.q
    while s < 1:
        s = min(s + _LONGEST_STEP / 2, 1.0)
        # The nudge tips the arm off a saddle of the error, as when the line runs exactly through a joint's axis.
        q = line.approach(q + _NUDGE * unit((goal - q) / line.joint_scales) * line.joint_scales, s)
        if (found := line.solve(q, s)) is not None:
            resumed = _advance(line, TrackPoint(s, found), last.s)[::-1]  # traced back to where it begins
            if resumed[0].s > last.s + _LOOK_AHEAD:
                resumed = _on_side(line, resumed, side)
                if before_fold and (same_flags := _with_flags_of(line, resumed[-1], before_fold.q)):
                    resumed = _advance(line, same_flags, last.s)[::-1]
            bridge = [sample for sample in bridge if sample.s < resumed[0].s]
            halfway = TrackPoint((last.s + resumed[0].s) / 2, (last.q + resumed[0].q) / 2, on_line=False)
            return (bridge or [halfway]) + resumed
        regular_directions = _Decomposition.of(line, q).Vt[:-1]
        side = unit(side - side @ regular_directions.T @ regular_directions)
        bridge.append(TrackPoint(s, q, on_line=False))
    return [*bridge, TrackPoint(1.0, goal)]


def _beside_fold(line: ToolLine, branch: list[TrackPoint]) -> TrackPoint | None:
    """Of a branch that is listed from its fold, the first sample that can be told from its twin."""
    return next((sample for sample in branch if line.chain.distance(sample.q, branch[0].q) > _BESIDE_FOLD), None)


def _on_side(line: ToolLine, branch: list[TrackPoint], side: Array) -> list[TrackPoint]:
    """A branch from its fold, or else the beginning of its twin, whichever sets off towards `side`."""
    fold = branch[0]
    beside = _beside_fold(line, branch)
    if beside is None or (beside.q - fold.q) / line.joint_scales @ side >= 0:
        return branch
    twin = line.solve(2 * fold.q - beside.q, beside.s)
    return branch if twin is None else [fold, TrackPoint(beside.s, twin)]


def _with_flags_of(line: ToolLine, sample: TrackPoint, model: Array) -> TrackPoint | None:
    """The one branch at the sample with the configuration flags of `model`, if the sample's own are others.

    They can be, since a wrist may flip while the arm is off the line.
    """
    flags = partial(configuration_ids, line.chain, position_only=line.position_only)
    found, wanted = flags(np.array([sample.q, model]))
    if found == wanted:
        return None
    matches = [q for q in _branches(line, sample.s, sample.q) if flags(q[None])[0] == wanted]
    return TrackPoint(sample.s, matches[0]) if len(matches) == 1 else None


def _branches(line: ToolLine, s: float, near: Array) -> list[Array]:
    """Every posture on the line at `s`, on the whole turn nearest to `near` whatever the limits; the nearest first."""
    chain = line.chain
    found = [near + chain.difference(branch.q, near) for branch in ik.solve(chain, line.at(s), near).branches]
    return sorted(found, key=lambda q: float(chain.distance(q, near)))


def _interpolated(line: ToolLine, samples: list[TrackPoint]) -> list[TrackPoint]:
    """The samples after the first, with more in between, off the line, wherever two are over `JOINT_STEP` apart."""
    dense: list[TrackPoint] = []
    for first, second in pairwise(samples):
        count = min(2 + int(line.chain.distance(first.q, second.q) / JOINT_STEP), _MAX_SAMPLES)
        s_between = np.linspace(first.s, second.s, count)[1:-1]
        q_between = np.linspace(first.q, second.q, count)[1:-1]
        dense += [TrackPoint(s, q, on_line=False) for s, q in zip(s_between, q_between, strict=True)]
        dense.append(second)
    return dense
