"""A unit arm with no more joints than its target needs: the choice of method, and the way from axes to joints."""

from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.analytic.decoupling import Decoupling
from robokin_gui.kinematics.ik.analytic.elimination import Elimination
from robokin_gui.kinematics.ik.analytic.extra_axes import ExtraAxes
from robokin_gui.kinematics.ik.analytic.roots import Method, Roots
from robokin_gui.kinematics.ik.analytic.three_axes import ThreeAxes
from robokin_gui.kinematics.ik.normalised import plain_chain, position_of, reach_of, scattered
from robokin_gui.kinematics.ik.numeric.newton import TOLERANCE, length, pose_error
from robokin_gui.kinematics.ik.singular.multiple_roots import Solutions, examine
from robokin_gui.kinematics.transforms import IDENTITY, invert

_STARTS_PER_JOINT = 48  # for an arm that no algebraic method fits


class Determined:
    def __init__(self, chain: Chain, position_only: bool) -> None:
        self.chain, self._position_only = chain, position_only
        self._from_base, self._from_tool = invert(chain.links[0]), invert(chain.links[-1])
        self._reach = reach_of(chain)
        self._method: Method | None = None
        # A mimic joint ties two axes together, which the methods cannot express.
        if chain.axis_count == chain.joint_count > 0:
            links = np.array([IDENTITY, *chain.links[1:-1], chain.links[-1] if position_only else IDENTITY])
            self._method = _method_for(links.tobytes(), tuple(chain.axis_prismatic), position_only)
            self._to_joints = np.linalg.inv(chain.coupling).T

    @property
    def has_closed_form(self) -> bool:
        return isinstance(self._method, Decoupling)

    def roots(self, targets: Array) -> Roots:
        """The solutions of every target that is in no way special."""
        if self.chain.joint_count == 0:
            owner = np.flatnonzero(length(pose_error(self.chain.links[0], targets)) < TOLERANCE)
            return Roots(owner, np.empty((len(owner), 0)), np.zeros(len(targets), bool))
        in_reach = length(position_of(targets)) < self._reach
        if self._method is None or not in_reach.any():
            return Roots(np.empty(0, np.intp), np.empty((0, self.chain.joint_count)), in_reach)
        tried = np.flatnonzero(in_reach)
        roots = self._method.roots(self._between_axes(targets if in_reach.all() else targets[tried]))
        in_reach[tried] = roots.ill_conditioned
        return Roots(tried[roots.owner], roots.values @ self._to_joints, in_reach)

    def solve(self, target: Array, near: Array) -> Solutions:
        roots = self.roots(target[None])
        return self.examine(target, near) if roots.ill_conditioned[0] else Solutions(roots.values)

    def examine(self, target: Array, near: Array, *known: Array) -> Solutions:
        """The solutions of one doubtful target."""
        if self._method is None:
            stroke = 1 + float(length(position_of(target)))
            starts = scattered(self.chain, _STARTS_PER_JOINT * self.chain.joint_count, stroke)
        else:
            starts = self._method.starts(self._between_axes(target)) @ self._to_joints
        return examine(self.chain, target, near, np.vstack([*known, starts]))

    def _between_axes(self, targets: Array) -> Array:
        """Targets with the fixed links at the two ends taken off."""
        if self._position_only:
            return np.asarray(targets @ self._from_base[:3, :3].T + self._from_base[:3, 3])
        return np.asarray(self._from_base @ (targets.reshape(-1, 4) @ self._from_tool).reshape(targets.shape))


@lru_cache(maxsize=64)
def _method_for(links: bytes, prismatic: tuple[bool, ...], position_only: bool) -> Method | None:
    """Remembered by geometry, which stays the same when a held joint at either end of the arm is moved."""
    chain = plain_chain(np.frombuffer(links).reshape(-1, 4, 4), np.array(prismatic))
    closed_form = Decoupling.find(chain, position_only)
    if closed_form is not None:
        return closed_form
    if position_only:
        return ThreeAxes(chain) if len(prismatic) == 3 else None
    return Elimination(chain) if len(prismatic) == 6 else ExtraAxes(chain)
