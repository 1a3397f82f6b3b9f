"""Measures of the branches that hold one tool orientation, or of all branches for an arm that takes a position."""

import time

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import configuration_flags, postures
from robokin_gui.kinematics.ik.solver import solver_for
from robokin_gui.kinematics.ik.turns import any_within_limits
from robokin_gui.kinematics.manipulability import manipulability, takes_position_only
from robokin_gui.kinematics.transforms import IDENTITY, pose
from robokin_gui.kinematics.workspace.descent import BoundedDescent
from robokin_gui.kinematics.workspace.goals import Orientations
from robokin_gui.kinematics.workspace.measures import Measure
from robokin_gui.kinematics.workspace.ranges import random_postures
from robokin_gui.kinematics.workspace.steps import Steps, between

_STEP_SECONDS = 0.04
_SURFACE_STARTS, _SURFACE_BATCH, _SURFACE_CELLS = 24_000, 3000, 120
_EXACT = 1e-12


def locked_joints(chain: Chain) -> tuple[int, ...]:
    """The surplus joints, which a map keeps where they are."""
    return solver_for(chain, takes_position_only(chain), 1.0).locked


def name_of(chain: Chain, q: Array) -> str:
    """The name of q's branch; empty for an arm whose branches are only numbered."""
    body = configuration_flags(chain, takes_position_only(chain))
    return body.name(body.sides(chain.frames(q[None]))[0].tolist())


@per_chain
def orientation_confines_position(chain: Chain) -> bool:
    """Whether holding an orientation takes a freedom from the position, as it does for five joints."""
    if takes_position_only(chain):
        return False
    spins = chain.jacobian(random_postures(chain, 4, np.random.default_rng(0)).T)[:, 3:]
    return bool(chain.pose_dof - np.linalg.matrix_rank(spins, tol=1e-10).max() < chain.position_dof)


class BranchCount(Measure):
    """How many branches reach a point with the tool turned as `rotation` (3, 3), or in any way if that is None.

    Surplus joints are held as in `q`. With `only_own`, only the branches that have the name of q's count.
    """

    def __init__(self, chain: Chain, limits: bool, rotation: Array | None, q: Array, only_own: bool = False) -> None:
        super().__init__(chain, limits)
        self._rotation, self._q, self._only_own = rotation, q, only_own

    def values(self, points: Array) -> Steps[Array]:
        values, done, size = np.empty(len(points)), 0, 32
        while done < len(points):
            started, part = time.thread_time(), points[done : done + size]
            values[done : done + size] = self._score(*self._branches(part))
            done += len(part)
            # A solve takes from microseconds to milliseconds, by the kind of arm.
            size = size * 2 if time.thread_time() - started < _STEP_SECONDS else max(size // 2, 4)
            yield done / len(points)
        return values

    def candidates(self, count: int) -> Steps[tuple[Array, bool]]:
        if self._rotation is None or not orientation_confines_position(self.region):
            return (yield from super().candidates(count))
        return (yield from _surface_of_orientation(self.region, self._rotation))[:count], False

    def _branches(self, points: Array) -> tuple[Array, Mask]:
        """Solutions (N, k, n), and which of them count."""
        chain, position_only = self.region, self._rotation is None
        targets = points if self._rotation is None else pose(self._rotation, points)
        q = ik.solve_batch(chain, targets, self._q, move_locked=False)
        counted = any_within_limits(chain, q)
        if self._only_own:
            names = postures(chain, np.vstack([self._q, q[counted]]), position_only)
            counted[counted.copy()] = names[1:] == names[0]
        return q, counted

    def _score(self, q: Array, counted: Mask) -> Array:
        return np.asarray(counted.sum(axis=1), dtype=float)


class Manipulability(BranchCount):
    """The greatest manipulability among those branches; 0 where there are none."""

    def jumps(self, values: Array, others: Array) -> Mask:
        steep = np.abs(values - others) > 0.06 * np.nanmax(values, initial=0)
        return np.asarray(steep | ((values == 0) != (others == 0)))

    def _score(self, q: Array, counted: Mask) -> Array:
        each = np.zeros(counted.shape)
        each[counted] = np.maximum(manipulability(self.region, q[counted]), np.finfo(np.float32).tiny)
        return np.asarray(each.max(axis=1, initial=0))


def _surface_of_orientation(chain: Chain, rotation: Array) -> Steps[Array]:
    """(N, 3) tool positions that have this rotation, at most one in each small cell, in random order."""
    descent, rng, found = BoundedDescent(chain), np.random.default_rng(0), []
    vectors = np.repeat(np.vstack([np.zeros(3), rotation.T])[..., None], _SURFACE_BATCH, axis=2)
    for done in range(0, _SURFACE_STARTS, _SURFACE_BATCH):
        starts = random_postures(chain, _SURFACE_BATCH, rng)
        turning = descent.run(starts, Orientations(vectors, IDENTITY[:3, :3]), _EXACT, pull=0)
        q, errors = yield from between(done / _SURFACE_STARTS, (done + _SURFACE_BATCH) / _SURFACE_STARTS, turning)
        found.append(descent.motion(q)[0][3].T[errors <= _EXACT])
    points = np.concatenate(found)
    cells = np.floor(points * (_SURFACE_CELLS / 2 / chain.size))
    return points[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
