"""One arm and one kind of target: hold the surplus joints, solve the rest, and fall back on the closest approach."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.determined import Determined
from robokin_gui.kinematics.ik.normalised import normalised_arm, position_of, reach_of
from robokin_gui.kinematics.ik.numeric.nearest import promising_starts
from robokin_gui.kinematics.ik.numeric.newton import POLISHED, TOLERANCE, length, newton
from robokin_gui.kinematics.ik.redundancy import least_moved, lock, redundant_joints
from robokin_gui.kinematics.ik.singular.multiple_roots import Solutions

_SMALL_MOVE = 0.5  # a solution this close to `near` continues a drag, and is not worth a search of the whole arm
_STARTS = 32


@dataclass(frozen=True, eq=False)
class Found:
    """Solutions of the arm that is left when the surplus joints are held as in `posture`."""

    rest: Determined
    posture: Array  # (n,)
    solutions: Solutions


class Solver:
    """Works in the units of `arm`. Nothing in it changes the answers, so threads can share it."""

    def __init__(self, chain: Chain, position_only: bool, length_scale: float) -> None:
        self.arm, self.position_only = normalised_arm(chain, length_scale), position_only
        self.length_scale = length_scale
        self.locked = redundant_joints(normalised_arm(chain, 1.0).chain, position_only)
        self.free = np.delete(np.arange(chain.joint_count), self.locked)
        self._latest: tuple[bytes, Determined] | None = None

    def rest(self, posture: Array) -> Determined:
        """The arm without its surplus joints, which are held as in `posture`."""
        key, latest = posture[list(self.locked)].tobytes(), self._latest
        if latest is None or latest[0] != key:
            chain = lock(self.arm.chain, self.locked, posture) if self.locked else self.arm.chain
            latest = self._latest = key, Determined(chain, self.position_only)
        return latest[1]

    def whole(self, posture: Array, q: Array) -> Array:
        """(k, n) in true units, from the free joints' values (k, f) and the held joints' in `posture`."""
        if not self.locked:
            return q * self.arm.joint_units
        full = np.tile(posture, (len(q), 1))
        full[:, self.free] = q
        return full * self.arm.joint_units

    def with_locked(self, target: Array, near: Array) -> Found:
        rest = self.rest(near)
        return Found(rest, near, rest.solve(target, near[self.free]))

    def moving(self, target: Array, near: Array) -> Found | None:
        """The solutions with the surplus joints moved as little as needed, if the whole arm can reach the target."""
        chain = self.arm.chain
        if not self.locked or length(position_of(target)) > reach_of(chain):
            return None
        best = None
        for count, steps in ((0, 7), (_STARTS, 40)):
            q, residual = newton(chain, promising_starts(chain, target, near, count), target, steps, POLISHED)
            if residual.min() < TOLERANCE:
                best = least_moved(chain, self.locked, target, near, q[residual < TOLERANCE])
                if length(chain.difference(best, near)) < _SMALL_MOVE:
                    break
        return None if best is None else self.around(target, near, best)

    def around(self, target: Array, near: Array, solution: Array) -> Found:
        """All the solutions that share their held joints with a known one."""
        rest = self.rest(solution)
        return Found(rest, solution, rest.examine(target, near[self.free], solution[self.free]))


@per_chain
def solver_for(chain: Chain, position_only: bool, length_scale: float) -> Solver:
    return Solver(chain, position_only, length_scale)
