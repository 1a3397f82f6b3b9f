"""Following one branch along a line, by small steps that never hop to another."""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.configuration import postures
from robokin_gui.kinematics.motion.line import JOINT_STEP, ToolLine
from robokin_gui.kinematics.transforms import unit

_LONGEST_STEP = 1 / 64  # of the line
_CAREFUL_STEP = 2e-3  # near a singularity, where the branch may break off for a moment
_SHORTEST_STEP = 1e-7
_CROSSING_STEP = 1e-5  # a singularity that a step this short still crosses lies on the line, not beside it
_LEAP = 1e-4  # how far past a singularity the branches that leave it are looked for
_NUDGE = 0.02  # radians
_SINGULAR = 1e-3  # a singular value below which several branches may start from one posture
_VANISHED = 1e-7  # one below which the Jacobian has no hand to speak of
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


class _Axes(NamedTuple):
    """The part of the Jacobian's singular value decomposition that serves the line."""

    tool: Array  # (3 or 6, r)
    joints: Array  # (r, n)
    weakest: float

    @classmethod
    def of(cls, line: ToolLine, q: Array) -> "_Axes":
        left, values, right = np.linalg.svd(line.jacobian(q), full_matrices=False)
        return cls(left[:, : line.freedom], right[: line.freedom], float(values[: line.freedom].min(initial=1)))

    def useful(self, motion: Array) -> Array:
        """The part of a joint motion that moves the tool."""
        return np.asarray(motion @ self.joints.T @ self.joints)

    def mirrors(self, other: "_Axes") -> bool:
        """Whether a singularity lies between two nearby postures: only there does the Jacobian change hands."""
        hand = np.linalg.det(self.tool.T @ other.tool) * np.linalg.det(self.joints @ other.joints.T)
        return bool(hand < 0) and min(self.weakest, other.weakest) > _VANISHED


def follow(line: ToolLine, start: Array, goal: Array) -> Track:
    """The branch of `start` along the whole line. Spare joints, and a choice at a singularity, make for `goal`."""
    return min((_continued(line, way, goal) for way in _openings(line, start)), key=lambda track: _cost(track, goal))


def stays_on(line: ToolLine, start: Array) -> bool:
    """Whether the branch of `start` can keep to the line at all."""
    return any(_advance(line, way[-1], _LONGEST_STEP)[-1].s == _LONGEST_STEP for way in _openings(line, start))


def _openings(line: ToolLine, start: Array) -> list[list[TrackPoint]]:
    first = TrackPoint(0.0, start)
    ways = _ways_out(line, first) if _Axes.of(line, start).weakest < _SINGULAR else []
    return [[first, *way] for way in ways or [[]]]


def _cost(track: Track, goal: Array) -> tuple[bool, bool, float, float]:
    chain = track.line.chain
    missed, travel = chain.distance(track.q[-1], goal), chain.distance(track.q[1:], track.q[:-1]).sum()
    return not track.on_line.all(), bool(chain.excess(track.q).any()), round(float(missed), 3), float(travel)


def _continued(line: ToolLine, samples: list[TrackPoint], goal: Array) -> Track:
    while samples[-1].s < 1:
        samples += _advance(line, samples[-1], 1.0, goal)[1:]
        if samples[-1].s < 1:
            ways = _ways_out(line, samples[-1])
            samples += ways[0] if ways else _filled(line, [samples[-1], *_bridge(line, samples, goal)])
    last = samples[-1].q
    settling = line.self_motion(last, last + line.chain.difference(goal, last), 1.0) or []
    s, q, on_line = (np.array(column) for column in zip(*samples, *(TrackPoint(1.0, q) for q in settling), strict=True))
    return Track(line, s, q, on_line)


def _advance(line: ToolLine, first: TrackPoint, stop: float, goal: Array | None = None) -> list[TrackPoint]:
    """Samples from `first` towards `stop`, which may lie behind it, for as long as the branch goes on."""
    samples, step = [first], _CAREFUL_STEP
    velocity, axes = np.zeros_like(first.q), _Axes.of(line, first.q)
    briskest = 0.0 if goal is None else 2 * float(line.chain.distance(goal, first.q))
    while samples[-1].s != stop and step > _SHORTEST_STEP and len(samples) < _MAX_SAMPLES:
        s, q, _ = samples[-1]
        onward = stop if abs(stop - s) < 1.01 * step else s + float(np.copysign(step, stop - s))
        guess = axes.useful(velocity)
        if goal is not None and line.freedom < len(q):
            pull = (goal - q) / line.units / (stop - s)
            pull -= axes.useful(pull)
            guess += unit(pull) * min(float(np.linalg.norm(pull)), briskest)
        found = line.solve(q + guess * line.units * (onward - s), onward)
        step = abs(onward - s) / 2
        if found is None or (moved := float(line.chain.distance(found, q))) > JOINT_STEP:
            continue
        found_axes = _Axes.of(line, found)
        if axes.mirrors(found_axes) and step > _CROSSING_STEP:
            continue
        samples.append(TrackPoint(onward, found))
        velocity, axes = (found - q) / line.units / (onward - s), found_axes
        care = max(axes.weakest / 4, _CAREFUL_STEP) if axes.weakest > _VANISHED else 1.0
        step = min(_LONGEST_STEP, care, abs(onward - s) * 0.8 / max(moved / JOINT_STEP, 0.4))
    return samples


def _ways_out(line: ToolLine, stuck: TrackPoint) -> list[list[TrackPoint]]:
    """How a singular posture can reach each branch just ahead without moving the tool, nearest first."""
    s = min(stuck.s + _LEAP, 1.0)
    paths = filter(None, (line.self_motion(stuck.q, q, stuck.s) for q in _branches(line, s, stuck.q)))
    return [[*(TrackPoint(stuck.s, q) for q in path[:-1]), TrackPoint(s, path[-1])] for path in paths]


def _bridge(line: ToolLine, before: list[TrackPoint], goal: Array) -> list[TrackPoint]:
    """The nearest approach from where the branch ends up to where it begins again, or else to `goal`.

    Branches end in pairs, like elbow up and down at full stretch. `side` remembers which of the pair this was.
    """
    last, own = before[-1], _beside_end(line, before[::-1])
    side = ((own.q if own else goal) - last.q) / line.units
    bridge: list[TrackPoint] = []
    s, q = last.s, last.q
    while s < 1:
        s = min(s + _LONGEST_STEP / 2, 1.0)
        # The nudge tips the arm off a balance, as when the line runs exactly through a joint's axis.
        q = line.approach(q + _NUDGE * unit((goal - q) / line.units) * line.units, s)
        if (found := line.solve(q, s)) is not None:
            back = _advance(line, TrackPoint(s, found), last.s)[::-1]
            if back[0].s > last.s + _LEAP:
                back = _on_side(line, back, side)
                if own and (namesake := _namesake(line, back[-1], own.q)):
                    back = _advance(line, namesake, last.s)[::-1]
            kept = [sample for sample in bridge if sample.s < back[0].s]
            return (kept or [TrackPoint((last.s + back[0].s) / 2, (last.q + back[0].q) / 2, False)]) + back
        firm = _Axes.of(line, q).joints[:-1]
        side = unit(side - side @ firm.T @ firm)
        bridge.append(TrackPoint(s, q, False))
    return [*bridge, TrackPoint(1.0, goal)]


def _beside_end(line: ToolLine, branch: list[TrackPoint]) -> TrackPoint | None:
    """A sample so close to the branch's first that it lies almost exactly opposite its twin."""
    return next((sample for sample in branch if line.chain.distance(sample.q, branch[0].q) > 3e-3), None)


def _on_side(line: ToolLine, branch: list[TrackPoint], side: Array) -> list[TrackPoint]:
    """A branch from where it begins, or else the beginning of its twin, whichever sets off towards `side`."""
    first, lead = branch[0], _beside_end(line, branch)
    if lead is None or (lead.q - first.q) / line.units @ side >= 0:
        return branch
    twin = line.solve(2 * first.q - lead.q, lead.s)
    return branch if twin is None else [first, TrackPoint(lead.s, twin)]


def _namesake(line: ToolLine, sample: TrackPoint, own: Array) -> TrackPoint | None:
    """The one branch named like `own`, if the sample's has another name: a wrist may flip while off the line."""
    names = partial(postures, line.chain, position_only=line.position_only)
    found, wanted = names(np.array([sample.q, own]))
    if found == wanted:
        return None
    others = [q for q in _branches(line, sample.s, sample.q) if names(q[None])[0] == wanted]
    return TrackPoint(sample.s, others[0]) if len(others) == 1 else None


def _branches(line: ToolLine, s: float, near: Array) -> list[Array]:
    """Every posture on the line at `s`, on the whole turn nearest to `near` whatever the limits; the nearest first."""
    chain = line.chain
    found = [near + chain.difference(branch.q, near) for branch in ik.solve(chain, line.at(s), near).branches]
    return sorted(found, key=lambda q: float(chain.distance(q, near)))


def _filled(line: ToolLine, samples: list[TrackPoint]) -> list[TrackPoint]:
    """The samples after the first, with every long stride cut into short ones that make no claim to be on the line."""
    filled: list[TrackPoint] = []
    for first, second in pairwise(samples):
        count = min(2 + int(line.chain.distance(first.q, second.q) / JOINT_STEP), _MAX_SAMPLES)
        between = zip(np.linspace(first.s, second.s, count), np.linspace(first.q, second.q, count), strict=True)
        filled += [*(TrackPoint(s, q, False) for s, q in list(between)[1:-1]), second]
    return filled
