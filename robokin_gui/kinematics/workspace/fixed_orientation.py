"""Measures of the IK branches at each point, for one fixed tool orientation or for an arm that takes a position."""

import time

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import configuration_flags
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.ik.solver import solver_for
from robokin_gui.kinematics.ik.turns import any_within_limits
from robokin_gui.kinematics.manipulability import manipulability, takes_position_only
from robokin_gui.kinematics.transforms import IDENTITY, pose
from robokin_gui.kinematics.workspace.descent import BoundedDescent
from robokin_gui.kinematics.workspace.goals import Orientations
from robokin_gui.kinematics.workspace.measures import Measure
from robokin_gui.kinematics.workspace.ranges import random_postures, sampling_range, without_limits
from robokin_gui.kinematics.workspace.steps import Steps, between

_STEP_SECONDS = 0.04  # of work between two reports of progress
_MANIPULABILITY_EDGE = 0.06  # a difference between two neighbouring nodes, as a share of the greatest value
_PEAK_SAMPLES = 160  # in each round of the search for the greatest manipulability
_PEAK_KEPT = 8
_PEAK_ROUNDS = 10
_SURFACE_STARTS = 24_000
_SURFACE_BATCH = 3000
_SURFACE_CELLS = 120  # across twice the arm's size
_SURFACE_TOLERANCE = 1e-12  # so that the solver, which is exact, finds each point again

Flags = tuple[int, ...]  # a branch's configuration flags: +1, −1 or 0 for its shoulder, elbow and wrist


def locked_joints(chain: Chain) -> tuple[int, ...]:
    """The redundant joints, which a map keeps where they are."""
    return solver_for(chain, takes_position_only(chain), 1.0).locked


def flags_of(chain: Chain, q: Array) -> Flags:
    """The configuration flags of the posture q (n,); empty for an arm whose branches are only numbered."""
    return tuple(_flags(chain, q[None])[0].tolist())


def branch_name(chain: Chain, flags: Flags) -> str:
    """Such as "front · up · no flip"."""
    return configuration_flags(chain, takes_position_only(chain)).name(list(flags))


@per_chain
def orientation_confines_position(chain: Chain) -> bool:
    """Whether a fixed orientation costs the position a degree of freedom, as it does with five joints."""
    if takes_position_only(chain):
        return False
    angular = chain.jacobian(random_postures(chain, 4, np.random.default_rng(0)).T)[:, 3:]
    rotation_dof = np.linalg.matrix_rank(angular, tol=1e-10).max()
    return bool(chain.pose_dof - rotation_dof < chain.position_dof)


@per_chain
def greatest_manipulability(chain: Chain) -> float:
    """The most that any posture has, whatever the limits of the revolute joints, by a random search that narrows."""
    lower, upper = sampling_range(without_limits(chain)).T
    rng = np.random.default_rng(0)
    q = rng.uniform(lower, upper, (_PEAK_SAMPLES, chain.joint_count))
    for spread in 0.15 * 0.6 ** np.arange(_PEAK_ROUNDS):
        best = q[np.argsort(manipulability(chain, q))[-_PEAK_KEPT:]]
        around = rng.normal(best, spread * (upper - lower), (_PEAK_SAMPLES // _PEAK_KEPT, *best.shape))
        around = np.where(chain.prismatic, np.clip(around, lower, upper), around)
        q = np.concatenate([best, *around])
    return float(manipulability(chain, q).max())


class BranchCount(Measure):
    """How many branches reach a point.

    Args:
        chain: The arm.
        limits: Whether a branch must be within the joint limits to count.
        rotation: (3, 3) the tool's orientation in the base frame, or None to solve for the position alone.
        q: (n,) a posture, at whose values the redundant joints are locked.
        flags: If any are given, only the branches with these configuration flags count.
    """

    def __init__(self, chain: Chain, limits: bool, rotation: Array | None, q: Array, flags: Flags = ()) -> None:
        super().__init__(chain, limits)
        self._rotation = rotation
        self._q = q
        self._flags = flags

    def values(self, points: Array) -> Steps[Array]:
        values = np.empty(len(points))
        done = 0
        batch = 32
        while done < len(points):
            started = time.thread_time()
            stop = min(done + batch, len(points))
            values[done:stop] = self.score(*self._branches(points[done:stop]))
            done = stop
            # A solve takes from microseconds to milliseconds, by the kind of arm, so the batch adapts.
            batch = batch * 2 if time.thread_time() - started < _STEP_SECONDS else max(batch // 2, 4)
            yield done / len(points)
        return values

    def score(self, q: Array, counted: Mask) -> Array:
        """Each point's value (N,), from its branches q (N, k, n) and the mask (N, k) of those that count."""
        return np.asarray(counted.sum(axis=1), dtype=float)

    def cloud_points(self, count: int) -> Steps[tuple[Array, bool]]:
        if self._rotation is None or not orientation_confines_position(self.chain):
            return (yield from super().cloud_points(count))
        surface = yield from _positions_with_rotation(self.chain, self._rotation)
        return surface[:count], False

    def _branches(self, points: Array) -> tuple[Array, Mask]:
        targets = points if self._rotation is None else pose(self._rotation, points)
        q = ik.solve_batch(self.chain, targets, self._q, move_locked=False)
        counted = any_within_limits(self.chain, q)
        if self._flags:
            counted[counted.copy()] = (_flags(self.chain, q[counted]) == self._flags).all(axis=1)
        return q, counted


class Manipulability(BranchCount):
    """The greatest manipulability among the branches that count; 0 where there are none."""

    def is_edge(self, values: Array, neighbours: Array) -> Mask:
        is_steep = np.abs(values - neighbours) > _MANIPULABILITY_EDGE * np.nanmax(values, initial=0)
        return np.asarray(is_steep | ((values == 0) != (neighbours == 0)))

    def score(self, q: Array, counted: Mask) -> Array:
        each = np.zeros(counted.shape)
        # A singular branch stays just above 0, which stands for no branch at all.
        each[counted] = np.maximum(manipulability(self.chain, q[counted]), np.finfo(np.float32).tiny)
        return np.asarray(each.max(axis=1, initial=0))


def _flags(chain: Chain, q: Array) -> Indices:
    """(k, flags) for postures (k, n)."""
    return configuration_flags(chain, takes_position_only(chain)).sides(chain.frames(q))


def _positions_with_rotation(chain: Chain, rotation: Array) -> Steps[Array]:
    """(N, 3) tool positions at which the tool has this rotation, at most one in each small cell, in random order.

    Where they form only a surface, points spread through the workspace would all miss it. So random postures are turned
    to the rotation, with the position left free.
    """
    descent = BoundedDescent(chain)
    rng = np.random.default_rng(0)
    vectors = np.repeat(np.vstack([np.zeros(3), rotation.T])[..., None], _SURFACE_BATCH, axis=2)
    goals = Orientations(vectors, IDENTITY[:3, :3])
    found = []
    for done in range(0, _SURFACE_STARTS, _SURFACE_BATCH):
        starts = random_postures(chain, _SURFACE_BATCH, rng)
        rotating = descent.run(starts, goals, _SURFACE_TOLERANCE, position_weight=0)
        q, errors = yield from between(done / _SURFACE_STARTS, (done + _SURFACE_BATCH) / _SURFACE_STARTS, rotating)
        found.append(tool_positions(chain, q.T[errors <= _SURFACE_TOLERANCE]))
    points = np.concatenate(found)
    cells = np.floor(points * (_SURFACE_CELLS / 2 / chain.size))
    _, first_in_cell = np.unique(cells, axis=0, return_index=True)
    return points[np.sort(first_in_cell)]
