"""The question that the window puts to the solver: a target, read with the freedoms that the arm has."""

from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.kinematics import ik
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.ik.pitch import desk_arm, solve_pitched
from robokin_gui.kinematics.ik.result import IKResult, Miss, Tolerance
from robokin_gui.kinematics.transforms import angle_between, pose
from robokin_gui.session.target.freedoms import Freedoms, heading_frame


@dataclass(frozen=True, eq=False)
class Goal:
    chain: Chain
    target: Array  # (4, 4)
    freedoms: Freedoms
    tolerance: Tolerance

    def solve(self, near: Array, redundancy: ik.Redundancy) -> tuple[IKResult, Miss | None]:
        """The branches; and how far their pose is from the target, if they are those of the nearest pose."""
        if self.freedoms is Freedoms.PITCH and (arm := desk_arm(self.chain)):
            pitched = arm.read(self.target).target
            return solve_pitched(self.chain, arm, pitched, near, self.tolerance, redundancy), None
        target = self.target[:3, 3] if self.freedoms is Freedoms.POSITION else self.target
        result = ik.solve(self.chain, target, near, self.tolerance, redundancy)
        lacks_joints = result.miss is not None and result.miss.cause in ("orientation", "off the surface")
        if self.freedoms is Freedoms.NEAREST_POSE and lacks_joints and result.nearest is not None:
            nearest_pose = self.chain.frames(result.nearest)[-1]
            return ik.solve(self.chain, nearest_pose, result.nearest, self.tolerance, redundancy), result.miss
        return result, None

    def moved_to(self, position: Array) -> Array:
        """(4, 4) the target at another position, with the same values in its other fields."""
        if self.freedoms is Freedoms.PITCH and (arm := desk_arm(self.chain)):
            reading = arm.read(self.target)
            return arm.pose(reading.target._replace(position=position), reading.side, reading.heading)
        return pose(self.target[:3, :3], position)

    def has_only_its_freedoms(self) -> bool:
        """Whether the target's orientation is one that the fields can show."""
        if self.freedoms is Freedoms.PITCH:
            return bool(angle_between(self.moved_to(self.target[:3, 3]), self.target) <= 2 * self.tolerance.angle)
        if self.freedoms is Freedoms.HEADING and (frame := heading_frame(self.chain)) is not None:
            at_zero = self.chain.ideal.frames(np.zeros(self.chain.joint_count))[-1]
            tilt = frame[:, 2] @ (self.target - at_zero)[:3, :3]
            return bool(np.linalg.norm(tilt) <= 2 * self.tolerance.angle)
        return True

    def least_turned(self, near: Array, continuous: bool) -> Array | None:
        """(n,) within limits and on the target's position, with the tool turned as little as it must."""
        options = []
        for each in self._both_sides():
            q = ik.least_turned_posture(self.chain, each.target, near, self.tolerance, continuous)
            if q is not None:
                options.append(q)
            if continuous and options:
                break
        return min(options, key=self.turn_at, default=None)

    def turn_at(self, q: Array) -> float:
        """The angle between the tool at q and the target."""
        tool = self.chain.frames(q)[-1]
        return min(float(angle_between(tool, each.target)) for each in self._both_sides())

    def _both_sides(self) -> list["Goal"]:
        """A desk arm has the same pitch and roll in another pose, with its back to the target."""
        if self.freedoms is not Freedoms.PITCH or (arm := desk_arm(self.chain)) is None:
            return [self]
        reading = arm.read(self.target)
        other = arm.pose(reading.target, -reading.side, reading.heading + np.pi)
        return [self] if np.allclose(other, self.target) else [self, replace(self, target=other)]
