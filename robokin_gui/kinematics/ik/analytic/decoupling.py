"""Closed forms, found from the geometry: the joints are peeled off the ends of the arm one at a time.

Write the arm as X = Z(φ) Y, where Y is all that follows the first axis. If axes in Y meet or are parallel, some
combination c of Y's invariants is zero however Y's joints move: the wrist centre keeps its height, say, or its
distance from the elbow. Then c·invariants(Z(φ)⁻¹ X) = 0 reads

    k + a cos φ + b sin φ = 0,

which gives φ. What is left is an arm with one axis fewer, and inverting it exposes its other end. The combinations
are found by sampling Y, so spherical wrists, three parallel axes, planar arms and slides all take the same steps.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import turn_in_place
from robokin_gui.kinematics.ik.analytic.invariants import FARTHEST_EXTENSION, invariants, motion, value_at, weight_at
from robokin_gui.kinematics.ik.analytic.roots import Roots, confirm
from robokin_gui.kinematics.ik.analytic.trig_equations import MARGIN, TrigEquations
from robokin_gui.kinematics.ik.normalised import is_position, scattered
from robokin_gui.kinematics.ik.numeric.newton import POLISHED
from robokin_gui.kinematics.transforms import IDENTITY, from_quaternion, invert, pose

_SLACK = 2e-5  # an arm this close to special (π/2 typed as 1.5708) is peeled too, and its solutions are polished
_SIGNIFICANT = 3e-3  # the least that an equation must depend on its joint to be worth solving
_SAMPLES = 48

# Frames are held as (3, 4, N), the top rows of N transforms, so that every step runs over contiguous numbers.


@dataclass(frozen=True, eq=False)
class _Subproblem:
    """Solves for the first axis of what is left of the arm, and removes it."""

    axis: int
    prismatic: bool
    backwards: bool  # the arm is read from the tool to the base, and so the axis moves the other way
    equations: Array  # (3, r, f): the features to k, a and b of r equations
    undo: Array  # (4, 4) the inverse of the link after the axis
    slack: float  # how far the equations are from exact

    def coefficients(self, frames: Array) -> Array:
        """(3, r, N)"""
        features = _features(frames, with_rotation=self.equations.shape[2] > 16)
        return (self.equations.reshape(-1, len(features)) @ features).reshape(3, self.equations.shape[1], -1)

    def remove(self, frames: Array, cos: Array, sin: Array, value: Array) -> Array:
        if self.prismatic:
            frames[2, 3] -= value
        else:
            turn_in_place(frames[0], frames[1], cos, -sin)
        if np.array_equal(self.undo, IDENTITY):
            return frames
        rest = (self.undo[:3, :3] @ frames.reshape(3, -1)).reshape(frames.shape)
        rest[:, 3] += self.undo[:3, 3:]
        return rest


class Decoupling:
    """The closed form of a plain unit arm whose first link is the identity, and its last too if it takes a pose."""

    def __init__(self, chain: Chain, steps: list[_Subproblem]) -> None:
        self._chain, self._steps = chain, steps
        self._error_bound = 1e-14 + 10 * max(step.slack for step in steps)

    @classmethod
    def find(cls, chain: Chain, position_only: bool) -> "Decoupling | None":
        """The closed form, or None if at some point neither end of the arm can be peeled."""
        samples = scattered(chain, _SAMPLES)
        moves = [motion(prismatic, values) for prismatic, values in zip(chain.axis_prismatic, samples.T, strict=True)]
        left, steps = list(range(chain.axis_count)), list[_Subproblem]()
        while left:
            ends = (False,) if position_only or len(left) == 1 else (False, True)
            options = [step for end in ends if (step := _find_step(chain, moves, left, end, position_only))]
            if not options:
                return None
            # Several equations mostly give one root, and the later the roots double, the less work there is.
            backwards = bool(steps) and steps[-1].backwards
            step = max(options, key=lambda option: (option.equations.shape[1] > 1, option.backwards == backwards))
            steps.append(step)
            left.remove(step.axis)
        return cls(chain, steps)

    def roots(self, targets: Array) -> Roots:
        owner, values, residual, ill_conditioned = self._decouple(targets, exploring=False)
        rough = np.zeros(len(targets), bool)
        rough[owner[residual > POLISHED]] = True
        if rough.any():
            again = np.flatnonzero(rough[owner])
            values[again], sound, _, refuted = confirm(self._chain, owner[again], values[again], targets)
            ill_conditioned[owner[again[~sound & ~refuted]]] = True
            owner, values = np.delete(owner, again[refuted]), np.delete(values, again[refuted], axis=0)
        return Roots.trusted(owner, values, ill_conditioned)

    def starts(self, target: Array) -> Array:
        return self._decouple(target[None], exploring=True)[1]

    def _decouple(self, targets: Array, exploring: bool) -> tuple[Indices, Array, Array, Mask]:
        """The candidates' owners, values and residuals, and the doubtful targets."""
        frames, backwards = _as_frames(targets), False
        owner, ill_conditioned = np.arange(len(targets)), np.zeros(len(targets), bool)
        error_bound = np.full(len(targets), max(self._error_bound, 1e-4) if exploring else self._error_bound)
        history = []
        for step in self._steps:
            if step.backwards != backwards:
                frames, backwards = _inverted(frames), step.backwards
            circle = TrigEquations(step.coefficients(frames), error_bound)
            ill_conditioned[owner[circle.ill_conditioned]] = True
            parent, cos, sin, error_bound = circle.around() if exploring else circle.crossings()
            value = _angle(cos, sin)
            if step.prismatic:
                finite = np.abs(value_at(True, value)) < FARTHEST_EXTENSION
                parent, error_bound, value = parent[finite], error_bound[finite], value_at(True, value[finite])
                error_bound *= 1 + value * value
            if not np.array_equal(parent, np.arange(len(owner))):
                frames, owner = frames.take(parent, axis=2), owner[parent]
            frames = step.remove(frames, cos, sin, value)
            history.append((step.axis, parent, -value if backwards else value))
        # With every axis removed, nothing should be left.
        frames[range(3), range(3)] -= 0 if is_position(targets) else 1
        residual = np.sqrt(np.einsum("ijn,ijn->n", frames, frames))
        kept = lineage = np.flatnonzero(residual < 10 * error_bound + MARGIN)
        values = np.empty((len(self._steps), len(kept)))
        for axis, parent, value in reversed(history):
            values[axis], lineage = value[lineage], parent[lineage]
        return owner[kept], values.T.copy(), residual[kept], ill_conditioned


def _find_step(
    chain: Chain, moves: list[Array], left: list[int], backwards: bool, position_only: bool
) -> _Subproblem | None:
    """The step that peels one end off the axes that are `left`, if the rest of them keep anything constant."""
    order = left[::-1] if backwards else left
    axis, prismatic = order[0], bool(chain.axis_prismatic[order[0]])
    links = [invert(chain.links[index]) if backwards else chain.links[index + 1] for index in order]
    if not position_only:
        links[-1] = IDENTITY
    motions = [invert(moves[index]) if backwards else moves[index] for index in order]
    rest = np.tile(links[0], (_SAMPLES, 1, 1))
    for move, link in zip(motions[1:], links[1:], strict=True):
        rest = rest @ move @ link
    # A turning last axis spoils the x and y of its frame, unless it is itself the one to be found.
    with_rotation = not position_only and (len(order) == 1 or bool(chain.axis_prismatic[order[-1]]))
    rest_features, whole_features = (
        _features(_as_frames(poses[:, :3, 3] if position_only else poses), with_rotation)
        for poses in (rest, motions[0] @ rest)
    )
    combinations, variation, _ = np.linalg.svd(rest_features / np.sqrt(_SAMPLES), full_matrices=False)
    constant = variation < _SLACK
    size = len(variation)
    equations = combinations[:, constant].T @ _undoing(prismatic)[:, :size, :size]
    # Many of these hold whatever φ is. Keep the independent ones that do not.
    sampled = np.concatenate(equations @ whole_features, axis=1) / np.sqrt(_SAMPLES)
    mixtures, strength, _ = np.linalg.svd(sampled, full_matrices=False)
    if not (strength > _SIGNIFICANT).any():
        return None
    useful = mixtures[:, strength > max(1e-9, 30 * variation[constant].max())].T
    if not len(useful):
        return None
    return _Subproblem(
        axis, prismatic, backwards, useful @ equations, invert(links[0]), float(variation[constant].max())
    )


@cache
def _undoing(prismatic: bool) -> Array:
    """(3, f, f) the matrices K, A and B with features(Z(φ)⁻¹ X) ∝ (K + A cos φ + B sin φ) features(X)."""
    random = np.random.default_rng(0)
    poses = pose(from_quaternion(random.normal(size=(_SAMPLES, 4))), random.normal(size=(_SAMPLES, 3)))
    inverse = np.linalg.pinv(_features(_as_frames(poses), with_rotation=True))
    angles = np.array([-2.0, 0.0, 2.0])
    maps = [
        weight * _features(_as_frames(undo @ poses), with_rotation=True) @ inverse
        for weight, undo in zip(
            weight_at(prismatic, angles), motion(prismatic, -value_at(prismatic, angles)), strict=True
        )
    ]
    basis = np.stack([np.ones(3), np.cos(angles), np.sin(angles)], axis=1)
    return np.asarray(np.tensordot(np.linalg.inv(basis), maps, axes=1).round(9))  # the entries are whole or halves


def _features(frames: Array, with_rotation: bool) -> Array:
    """(16, N): one, the fourteen invariants, and z², which parallel slides need. With the x and y axes, (22, N)."""
    features = np.empty((22 if with_rotation else 16, frames.shape[2]))
    features[0], features[15] = 1, frames[2, 3] * frames[2, 3]
    invariants(frames[:, 3], frames[:, 2], out=features[1:15])
    if with_rotation:
        features[16:19], features[19:] = frames[:, 0], frames[:, 1]
    return features


def _as_frames(targets: Array) -> Array:
    """A position is a frame whose axes are zero, which leaves only its own invariants."""
    if not is_position(targets):
        return targets[:, :3].transpose(1, 2, 0).copy()
    frames = np.zeros((3, 4, len(targets)))
    frames[:, 3] = targets.T
    return frames


def _angle(cos: Array, sin: Array) -> Array:
    """`arctan2` in half the time, by the tangent of half the angle from whichever of 0 and π is nearer."""
    side = np.copysign(1.0, cos)
    return np.asarray(2 * np.arctan(sin / (cos + side)) + (1 - side) * (np.pi / 2))


def _inverted(frames: Array) -> Array:
    inverse = np.empty_like(frames)
    inverse[:, :3] = frames[:, :3].swapaxes(0, 1)
    inverse[:, 3] = -np.einsum("ijn,in->jn", frames[:, :3], frames[:, 3])
    return inverse
