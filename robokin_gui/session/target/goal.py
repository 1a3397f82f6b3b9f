"""The question that the window puts to the solver: a target, read with the freedoms that the arm has."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.desk_arm import DeskArm, Facing, desk_arm, facing_at
from robokin_gui.kinematics.ik.pitch import solve_pitched
from robokin_gui.kinematics.ik.result import IKResult, Miss, Tolerance
from robokin_gui.kinematics.transforms import angle_between, pose
from robokin_gui.session.target.freedoms import Freedoms, heading_frame

_WIDEST_ROUNDING = 0.03  # radians: a larger turn out of the arm's plane is meant


@dataclass(frozen=True, eq=False)
class Goal:
    chain: Chain
    target: Array  # (4, 4)
    freedoms: Freedoms
    tolerance: Tolerance
    facing: Facing  # of a desk arm, as far as the target leaves it open

    def solve(self, near: Array, redundancy: ik.Redundancy) -> tuple[IKResult, Miss | None]:
        """The branches; and how far their pose is from the target, if they are those of the nearest pose."""
        if arm := self._desk_arm:
            pitched, facing = arm.read(self.target, self.facing)
            return solve_pitched(self.chain, arm, pitched, near, self.tolerance, redundancy, facing), None
        target = self.target[:3, 3] if self.freedoms is Freedoms.POSITION else self.target
        result = ik.solve(self.chain, target, near, self.tolerance, redundancy)
        lacks_joints = result.miss is not None and result.miss.cause in ("orientation", "off the surface")
        if self.freedoms is Freedoms.NEAREST_POSE and lacks_joints and result.nearest is not None:
            nearest_pose = self.chain.frames(result.nearest)[-1]
            return ik.solve(self.chain, nearest_pose, result.nearest, self.tolerance, redundancy), result.miss
        return result, None

    def moved_to(self, position: Array) -> "Goal":
        """The target at another position, with the same values in its other fields."""
        if self._desk_arm:
            return self.pitched(position=position)
        return replace(self, target=pose(self.target[:3, :3], position))

    def pitched(self, **changes: Any) -> "Goal":
        """A desk arm's target with another `position`, `pitch` or `roll`."""
        arm = self._desk_arm
        assert arm is not None
        pitched, facing = arm.read(self.target, self.facing)
        pitched = pitched._replace(**changes)
        return replace(self, target=arm.pose(pitched, facing), facing=arm.facing_for(pitched, facing))

    def has_only_its_freedoms(self) -> bool:
        """Whether the target's orientation is one that the fields can show."""
        if arm := self._desk_arm:
            return self._is_pitched(arm)
        if self.freedoms is Freedoms.HEADING and (frame := heading_frame(self.chain)) is not None:
            at_zero = self.chain.ideal.frames(np.zeros(self.chain.joint_count))[-1]
            tilt = frame[:, 2] @ (self.target - at_zero)[:3, :3]
            return bool(np.linalg.norm(tilt) <= 2 * self.tolerance.angle)
        return True

    def least_turned(self, near: Array, *, continuous: bool, locked: bool) -> Array | None:
        """(n,) within limits and on the target's position, with the tool turned as little as it must.

        Args:
            continuous: Whether the arm must get there from `near` without a jump.
            locked: Whether the redundant joints must stay as they are in `near`.
        """
        found = (
            ik.least_turned_posture(self.chain, pose, near, self.tolerance, continuous=continuous, locked=locked)
            for pose in self._poses()
        )
        return min((q for q in found if q is not None), key=self.turn_at, default=None)

    def turn_at(self, q: Array) -> float:
        """The angle between the tool at q and the target."""
        tool = self.chain.frames(q)[-1]
        if arm := self._desk_arm:
            pitched, facing = arm.read(self.target, self.facing)
            return float(angle_between(tool, arm.pose(pitched, facing_at(self.chain, q, facing))))
        return float(angle_between(tool, self.target))

    @property
    def _desk_arm(self) -> DeskArm | None:
        return desk_arm(self.chain) if self.freedoms is Freedoms.PITCH else None

    def _is_pitched(self, arm: DeskArm) -> bool:
        """The heading follows from the position, so near the waist's axis a rounded position turns it by much."""
        ahead = max(arm.radius(self.target[:3, 3]) - abs(arm.lateral_offset), self.tolerance.distance)
        allowed = self.tolerance.angle + self.tolerance.distance / ahead
        return bool(angle_between(self.pitched().target, self.target) <= 2 * min(allowed, _WIDEST_ROUNDING))

    def _poses(self) -> list[Array]:
        """The target. A desk arm has the same pitch and roll in another pose too, with its back to the target."""
        if not (arm := self._desk_arm):
            return [self.target]
        pitched, facing = arm.read(self.target, self.facing)
        other = arm.pose(pitched, facing.reversed())
        return [self.target] if np.allclose(other, self.target) else [self.target, other]
