"""Finding an arm's closed form from its geometry: one subproblem for each axis, taken off either end of the arm.

Write the arm as X = Z(φ) Y, where Y is all that follows the first axis. If axes in Y meet or are parallel, some
combination c of Y's invariants is zero however Y's joints move: the wrist centre keeps its height, say, or its
distance from the elbow. Then c·invariants(Z(φ)⁻¹ X) = 0 reads

    k + a cos φ + b sin φ = 0,

which gives φ. What is left is an arm with one axis fewer, and inverting it exposes its other end. The combinations
are found by sampling Y, so spherical wrists, three parallel axes, planar arms and prismatic joints all take the same
steps. They are the subproblems of Paden and Kahan, which a textbook chooses by hand.

Frames are kept as (3, 4, N), the top rows of N transforms, so that every step runs over contiguous numbers.
"""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import turn_in_place
from robokin_gui.kinematics.ik.analytic.invariants import invariants, motion, value_at, weight_at
from robokin_gui.kinematics.ik.normalised import is_position, scattered
from robokin_gui.kinematics.ik.tolerances import MARGIN, POLISHED
from robokin_gui.kinematics.transforms import IDENTITY, from_quaternion, invert, pose

_CONSTANT = 10 * POLISHED  # a combination that varies by less than this is constant
_SIGNIFICANT = 3e-3  # the least that an equation must depend on its joint to be worth solving
_SAMPLES = 48


@dataclass(frozen=True, eq=False)
class Subproblem:
    """Gives the equations for the first axis of what is left of the arm, and removes that axis once it is known."""

    axis: int
    prismatic: bool
    backwards: bool  # the arm is read from the tool to the base, and so the axis moves the other way
    equations: Array  # (3, r, f): the features to k, a and b of r equations
    undo: Array  # (4, 4) the inverse of the link after the axis

    def coefficients(self, frames: Array) -> Array:
        """(3, r, N)"""
        features = _features(frames, with_rotation=self.equations.shape[2] > 16)
        return (self.equations.reshape(-1, len(features)) @ features).reshape(3, self.equations.shape[1], -1)

    def remove(self, frames: Array, cos: Array, sin: Array, value: Array) -> Array:
        if self.prismatic:
            frames[2, 3] -= value
        else:
            turn_in_place(frames[0], frames[1], cos, -sin)
        if self._has_no_link:
            return frames
        rest = (self.undo[:3, :3] @ frames.reshape(3, -1)).reshape(frames.shape)
        rest[:, 3] += self.undo[:3, 3:]
        return rest

    @cached_property
    def _has_no_link(self) -> bool:
        return np.array_equal(self.undo, IDENTITY)


def find_subproblems(chain: Chain, position_only: bool) -> list[Subproblem] | None:
    """The subproblems in the order in which to solve them, or None if at some point neither end of the arm has one."""
    samples = scattered(chain, _SAMPLES)
    moves = [motion(prismatic, values) for prismatic, values in zip(chain.axis_prismatic, samples.T, strict=True)]
    left = list(range(chain.axis_count))
    subproblems: list[Subproblem] = []
    while left:
        ends = (False,) if position_only or len(left) == 1 else (False, True)
        options = [found for end in ends if (found := _find_subproblem(chain, moves, left, end, position_only))]
        if not options:
            return None
        # Several equations mostly give one root, and the later the roots double, the less work there is.
        backwards = bool(subproblems) and subproblems[-1].backwards
        best = max(options, key=lambda option: (option.equations.shape[1] > 1, option.backwards == backwards))
        subproblems.append(best)
        left.remove(best.axis)
    return subproblems


def as_frames(targets: Array) -> Array:
    """(3, 4, N). A position is a frame whose axes are zero, which leaves only its own invariants."""
    if not is_position(targets):
        return targets[:, :3].transpose(1, 2, 0).copy()
    frames = np.zeros((3, 4, len(targets)))
    frames[:, 3] = targets.T
    return frames


def inverted(frames: Array) -> Array:
    inverse = np.empty_like(frames)
    inverse[:, :3] = frames[:, :3].swapaxes(0, 1)
    inverse[:, 3] = -np.einsum("ijn,in->jn", frames[:, :3], frames[:, 3])
    return inverse


def _find_subproblem(
    chain: Chain, moves: list[Array], left: list[int], backwards: bool, position_only: bool
) -> Subproblem | None:
    """The subproblem at one end of the axes that are `left`, if the rest of them keep anything constant."""
    order = left[::-1] if backwards else left
    axis = order[0]
    prismatic = bool(chain.axis_prismatic[axis])
    links = [invert(chain.links[index]) if backwards else chain.links[index + 1] for index in order]
    if not position_only:
        links[-1] = IDENTITY
    motions = [invert(moves[index]) if backwards else moves[index] for index in order]
    rest = np.tile(links[0], (_SAMPLES, 1, 1))
    for move, link in zip(motions[1:], links[1:], strict=True):
        rest = rest @ move @ link
    # A revolute last axis spoils the x and y of its frame, unless it is itself the one to be found.
    with_rotation = not position_only and (len(order) == 1 or bool(chain.axis_prismatic[order[-1]]))
    rest_features, whole_features = (
        _features(as_frames(poses[:, :3, 3] if position_only else poses), with_rotation)
        for poses in (rest, motions[0] @ rest)
    )
    combinations, variation, _ = np.linalg.svd(rest_features / np.sqrt(_SAMPLES), full_matrices=False)
    size = len(variation)
    equations = combinations[:, variation < _CONSTANT].T @ _undoing(prismatic)[:, :size, :size]
    # Many of these are true whatever φ is. Keep the independent ones that are not.
    sampled = np.concatenate(equations @ whole_features, axis=1) / np.sqrt(_SAMPLES)
    mixtures, dependence, _ = np.linalg.svd(sampled, full_matrices=False)
    if not (dependence > _SIGNIFICANT).any():
        return None
    return Subproblem(axis, prismatic, backwards, mixtures[:, dependence > MARGIN].T @ equations, invert(links[0]))


@cache
def _undoing(prismatic: bool) -> Array:
    """(3, f, f) the matrices K, A and B with features(Z(φ)⁻¹ X) ∝ (K + A cos φ + B sin φ) features(X)."""
    random = np.random.default_rng(0)
    poses = pose(from_quaternion(random.normal(size=(_SAMPLES, 4))), random.normal(size=(_SAMPLES, 3)))
    inverse = np.linalg.pinv(_features(as_frames(poses), with_rotation=True))
    angles = np.array([-2.0, 0.0, 2.0])
    undone = motion(prismatic, -value_at(prismatic, angles))
    maps = [
        weight * _features(as_frames(undo @ poses), with_rotation=True) @ inverse
        for weight, undo in zip(weight_at(prismatic, angles), undone, strict=True)
    ]
    basis = np.stack([np.ones(3), np.cos(angles), np.sin(angles)], axis=1)
    return np.asarray(np.tensordot(np.linalg.inv(basis), maps, axes=1).round(9))  # the entries are whole or halves


def _features(frames: Array, with_rotation: bool) -> Array:
    """(16, N): one, the fourteen invariants, and z², which parallel prismatic axes need. With x and y, (22, N)."""
    features = np.empty((22 if with_rotation else 16, frames.shape[2]))
    features[0] = 1
    invariants(frames[:, 3], frames[:, 2], out=features[1:15])
    features[15] = frames[2, 3] * frames[2, 3]
    if with_rotation:
        features[16:19] = frames[:, 0]
        features[19:] = frames[:, 1]
    return features
