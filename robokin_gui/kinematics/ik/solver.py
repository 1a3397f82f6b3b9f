"""What is worked out once for an arm and a kind of target: its normalised form, and which joints to lock."""

from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.determined import Determined
from robokin_gui.kinematics.ik.normalised import is_position, length_scale_for, normalised_arm
from robokin_gui.kinematics.ik.problem import Continuum, Problem, Solutions
from robokin_gui.kinematics.ik.redundancy import is_always_singular, lock, redundant_joints
from robokin_gui.kinematics.ik.result import Family, Tolerance
from robokin_gui.kinematics.ik.singular.family import describe
from robokin_gui.kinematics.ik.singular.neighbours import gaps, thinned
from robokin_gui.kinematics.ik.tolerances import DISTINCT, EXACT, exact_residual

_FARTHEST_NEAR = 1e15  # so that its square does not overflow
_WIDEST_TOLERANCE = 1e3  # arm sizes or radians; a wider one allows no more


@dataclass(frozen=True, eq=False)
class Found:
    """The solutions of the arm that is left when the redundant joints are locked as in `posture`."""

    problem: Problem  # of that arm
    posture: Array  # (n,)
    solutions: Solutions

    def __bool__(self) -> bool:
        return bool(len(self.solutions.isolated) or self.solutions.continua)


class Solver:
    """Works in the units of `arm`. Nothing in it changes the answers, so threads can share it."""

    def __init__(self, chain: Chain, position_only: bool, length_scale: float, idealised: bool) -> None:
        self.arm = normalised_arm(chain, length_scale)
        self.position_only = position_only
        structure = normalised_arm(chain.ideal if idealised else chain, 1.0).chain
        self.locked = redundant_joints(structure, position_only)
        self.free = np.delete(np.arange(chain.joint_count), self.locked)
        self._always_singular = bool(self.locked) and is_always_singular(structure, position_only)
        self._latest: tuple[bytes, Determined] | None = None

    def problem(self, target: Array, near: Array, tolerance: Tolerance | None = None) -> Problem:
        """A question in metres and the base frame, as one for the whole normalised arm."""
        if tolerance:
            distance = min(tolerance.distance / self.arm.size, _WIDEST_TOLERANCE)
            tolerance = Tolerance(distance, min(tolerance.angle, _WIDEST_TOLERANCE))
        start = near.clip(-_FARTHEST_NEAR, _FARTHEST_NEAR) / self.arm.joint_units
        return Problem(self.arm.chain, self.arm.target(target), start, tolerance)

    def rest(self, posture: Array) -> Determined:
        """The arm without its redundant joints, which are locked as in `posture`."""
        key = posture[list(self.locked)].tobytes()
        latest = self._latest
        if latest is None or latest[0] != key:
            chain = lock(self.arm.chain, self.locked, posture) if self.locked else self.arm.chain
            latest = self._latest = key, Determined(chain, self.position_only)
        return latest[1]

    def whole(self, posture: Array, q: Array) -> Array:
        """(k, n) in true units, from the free joints' values (k, f) and the locked joints' in `posture`."""
        if not self.locked:
            return q * self.arm.joint_units
        full = np.tile(posture, (len(q), 1))
        full[:, self.free] = q
        return full * self.arm.joint_units

    def locked_problem(self, problem: Problem, posture: Array) -> Problem:
        """The same question for the arm without its redundant joints, which are locked as in `posture`."""
        return (
            replace(problem, chain=self.rest(posture).chain, near=problem.near[self.free]) if self.locked else problem
        )

    def locked_at(self, problem: Problem, posture: Array) -> Found:
        """The solutions with the redundant joints as in `posture`."""
        problem = self.locked_problem(problem, posture)
        return Found(problem, posture, self.rest(posture).solve(problem))

    def around(self, problem: Problem, known: Array) -> Found:
        """A known solution, and all others that share its redundant joints."""
        # The whole arm reaches the target exactly. A posture that misses it only for being locked is no branch.
        if self.locked and problem.residual(known) < EXACT:
            problem = replace(problem, tolerance=None)
        found = self.locked_at(replace(problem, near=known), known)
        own = found.problem.near
        isolated = found.solutions.isolated
        continua = found.solutions.continua
        if not any(gaps(found.problem.chain, own[None], each.member[None]) < DISTINCT for each in continua):
            # The known one stands for its root: solving it again may have put it a hair past a limit. And the least
            # move of a locked joint ends on a fold, where the other roots come in twins.
            isolated = thinned(found.problem.chain, np.vstack([own, isolated]), 10 * DISTINCT)
        return replace(found, solutions=Solutions(isolated, continua))

    def families(self, problem: Problem, found: Found) -> list[Family | None]:
        """For each solution found, the family that it is a member of, if any."""
        units = self.arm.joint_units
        if self._always_singular:
            members = self.whole(found.posture, found.solutions.q) / units
            joints = np.arange(len(units))
            return [
                describe(problem, Continuum(q, EXACT + 2 * float(problem.residual(q))), joints, units) for q in members
            ]
        described = [describe(found.problem, each, self.free, units) for each in found.solutions.continua]
        return [*[None] * len(found.solutions.isolated), *described]


def solver_for(chain: Chain, position_only: bool, length_scale: float, tolerance: Tolerance | None = None) -> Solver:
    """Rounding can give an arm a freedom that its ideal lacks. That is ignored if the tolerance covers the rounding."""
    allowed = min(tolerance.distance / chain.size, np.inf if position_only else tolerance.angle) if tolerance else 0.0
    idealised = chain.deviation <= allowed or exact_residual(chain.deviation) > EXACT
    return _solver(chain, position_only, length_scale, idealised)


def solver_at(chain: Chain, target: Array, tolerance: Tolerance | None = None) -> Solver:
    return solver_for(chain, is_position(target), float(length_scale_for(chain, target)), tolerance)


@per_chain
def _solver(chain: Chain, position_only: bool, length_scale: float, idealised: bool) -> Solver:
    return Solver(chain, position_only, length_scale, idealised)
