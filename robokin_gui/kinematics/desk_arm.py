"""Desk arms of four or five joints, whose tool has a position, a pitch and perhaps a roll.

Such an arm has a waist, then three parallel axes across it, and perhaps an axis that rolls the tool. The three parallel
axes move in one plane, which the waist turns towards the target. So the tool's heading is not free: it follows from
the position. The waist can face the target or turn its back on it, and each way makes the target a full pose.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import shoulder_axis
from robokin_gui.kinematics.transforms import cross, pose, rot_x, rot_y, rot_z, unit

FRONT = 1
BACK = -1

_ZERO = 1e-9  # radians or arm sizes
_SHORT = 0.01  # arm sizes: a shorter link has no direction to speak of


class PitchTarget(NamedTuple):
    position: Array  # (3,) in the base frame
    pitch: float  # of the approach above the level: 0 points away from the waist, and −π/2 straight down
    roll: float = 0.0  # about the approach, as the last axis has it when the arm faces the target


class Facing(NamedTuple):
    """How the waist stands. A pose leaves this open if the tool is upright, or on the waist's axis."""

    side: int = FRONT  # the waist faces the target, or has its back to it
    angle: float = 0.0  # of the waist, from zero

    def reversed(self) -> "Facing":
        return Facing(-self.side, self.angle + math.pi)


@dataclass(frozen=True, eq=False)
class DeskArm:
    """Vectors are given in the arm's plane frame: x to the front, y along the parallel axes, and z up the waist."""

    size: float
    rounding: float  # in radians or arm sizes, by how much a pose of the true arm may differ from its ideal's
    plane: Array  # (4, 4) that frame in the base frame, with the joints at zero
    level_tool: Array  # (3, 3) the tool's rotation at a pitch and a roll of zero, when its approach is x
    waist: Array  # (n,) the waist's angle is the dot product of this and the joint values
    roll_sense: float  # ±1 as the last axis points along the approach or against it; 0 if there is no such axis
    lateral_offset: float  # the y of that axis, or else of the tool
    tool_off_axis: Array  # (3,) from that axis straight to the tool, at a pitch and a roll of zero

    @property
    def rolls(self) -> bool:
        return bool(self.roll_sense)

    def facing_for(self, target: PitchTarget, before: Facing) -> Facing:
        """The waist's angle for a target, on the same side as `before`. On the waist's axis it stays as it was."""
        offset = self.lateral_offset + (self._rolled(target.roll, before.side) @ self.tool_off_axis)[1]
        return Facing(before.side, self._waist_angle(target.position, offset, before))

    def pose(self, target: PitchTarget, before: Facing) -> Array:
        """The full pose, with the waist as `facing_for` has it."""
        side, angle = self.facing_for(target, before)
        # Over its back, the arm gets the same approach by the supplementary pitch.
        pitch = target.pitch if side == FRONT else np.pi - target.pitch
        rotation = (rot_z(angle) @ rot_y(-pitch))[:3, :3] @ self._rolled(target.roll, side) @ self.level_tool
        return pose(self.plane[:3, :3] @ rotation, target.position)

    def read(self, tool: Array, likely: Facing) -> tuple[PitchTarget, Facing]:
        """The inverse of `pose`. Where a pose (4, 4) can be read in several ways, the `likely` facing decides.

        For a pose that the arm cannot take, it gives one nearby that it can.
        """
        from_level = self.plane[:3, :3].T @ tool[:3, :3] @ self.level_tool.T
        target = self._read_as(likely, tool, from_level)
        if np.abs(self.pose(target, likely) - tool).max() < _ZERO:
            return target, likely
        facing = self._facing_of(tool, from_level, likely)
        return self._read_as(facing, tool, from_level), facing

    def side_of(self, point: Array, angle: float, likely: int) -> int:
        ahead = (point - self.plane[:3, 3]) @ self.plane[:3, :2] @ (math.cos(angle), math.sin(angle))
        if abs(ahead) < self.rounding * self.size:
            return likely
        return FRONT if ahead > 0 else BACK

    def radius(self, point: Array) -> float:
        """A point's distance from the waist's axis."""
        return math.hypot(*(point - self.plane[:3, 3]) @ self.plane[:3, :2])

    def is_on_axis(self, point: Array) -> bool:
        return self.radius(point) < self.rounding * self.size

    def _rolled(self, roll: float, side: int) -> Array:
        """(3, 3) the turn about the approach. Over its back, the arm gets the same roll by half a turn more."""
        return rot_x(self.roll_sense * (roll + (np.pi if side == BACK else 0)))[:3, :3]

    def _read_as(self, facing: Facing, tool: Array, from_level: Array) -> PitchTarget:
        in_plane = rot_z(-facing.angle)[:3, :3] @ from_level
        pitch = math.atan2(in_plane[2, 0], facing.side * in_plane[0, 0])
        roll = self.roll_sense * math.atan2(-facing.side * in_plane[1, 2], facing.side * in_plane[1, 1])
        return PitchTarget(tool[:3, 3], pitch, roll)

    def _facing_of(self, tool: Array, from_level: Array, likely: Facing) -> Facing:
        """Two angles of the waist bring the arm's plane to the tool. This is the one that suits its orientation."""
        on_roll_axis = tool[:3, 3] - self.plane[:3, :3] @ from_level @ self.tool_off_axis
        on_axis = Facing(likely.side, self._waist_angle_by_rotation(from_level, likely.angle))
        angles = [self._waist_angle(on_roll_axis, self.lateral_offset, each) for each in (on_axis, on_axis.reversed())]
        facings = [Facing(self.side_of(tool[:3, 3], angle, likely.side), angle) for angle in angles]
        misfits = [self._out_of_plane(rot_z(-angle)[:3, :3] @ from_level) for angle in angles]
        if abs(misfits[0] - misfits[1]) < self.rounding:
            return facings[0] if facings[0].side == likely.side else facings[1]
        return facings[int(np.argmin(misfits))]

    def _out_of_plane(self, rotation: Array) -> float:
        """The approach must lie in the arm's plane. Without a roll axis, the tool's lateral axis must also cross it."""
        return float(abs(rotation[1, 0]) if self.rolls else 1 - rotation[1, 1])

    def _waist_angle(self, point: Array, offset: float, facing: Facing) -> float:
        """The waist's angle at which a point is `offset` from the arm's plane, and on the side given."""
        if self.is_on_axis(point):
            return facing.angle
        x, y, _ = (point - self.plane[:3, 3]) @ self.plane[:3, :3]
        ahead = math.sqrt(max(x * x + y * y - offset * offset, 0))
        return math.atan2(y, x) - math.atan2(offset, facing.side * ahead)

    def _waist_angle_by_rotation(self, from_level: Array, likely: float) -> float:
        """The waist's angle that a tool on the waist's axis has."""
        approach, lateral, _ = from_level.T
        if not self.rolls:
            return math.atan2(-lateral[0], lateral[1])
        if math.hypot(approach[0], approach[1]) < 10 * self.rounding:
            return likely
        return likely + math.remainder(math.atan2(approach[1], approach[0]) - likely, math.pi)


@per_chain
def desk_arm(chain: Chain) -> DeskArm | None:
    """The arm as a desk arm, if its ideal is one."""
    count = chain.joint_count
    if count not in (4, 5) or not chain.axis_count == chain.pose_dof == count or chain.axis_prismatic.any():
        return None
    *frames, tool = chain.ideal.frames(np.zeros(count))[1:]
    axes = np.array(frames)[:, :3, 2]
    origins = np.array(frames)[:, :3, 3]
    across = shoulder_axis(chain)
    if np.abs(cross(axes[1:4], across)).max() > _ZERO or np.abs(axes[[0, *range(4, count)]] @ across).max() > _ZERO:
        return None
    waist_sense = float(np.sign(next(part for part in (axes[0] @ chain.upright)[::-1] if abs(part) > 0.02)))
    up = axes[0] * waist_sense
    plane = np.array([cross(across, up), across, up]).T

    hand = tool[:3, 3] - origins[3]
    forearm = origins[3] - origins[2]
    outwards = [unit(part - across * (part @ across)) * _is_long(chain, part, across) for part in (hand, forearm)]
    # The approach is the roll axis, or else whichever of the tool's own axes points most nearly along the hand.
    options = axes[4:] if count == 5 else tool[:3, :3].T[np.abs(across @ tool[:3, :3]) < _ZERO]
    options = np.vstack([options, -options]) if len(options) else np.array(outwards)
    approach = options[np.argmax(options @ (outwards[0] + outwards[1] / 100))]
    x, _, z = approach @ plane
    to_level = rot_y(np.arctan2(z, x))[:3, :3] @ plane.T
    on_axis = origins[4] + axes[4] * ((tool[:3, 3] - origins[4]) @ axes[4]) if count == 5 else tool[:3, 3]
    return DeskArm(
        size=chain.size,
        rounding=_ZERO + 2 * chain.deviation,
        plane=pose(plane, origins[0]),
        level_tool=to_level @ tool[:3, :3],
        waist=waist_sense * chain.coupling[0],
        roll_sense=float(np.sign(approach @ axes[4])) if count == 5 else 0.0,
        lateral_offset=float((on_axis - origins[0]) @ across),
        tool_off_axis=to_level @ (tool[:3, 3] - on_axis),
    )


def facing_at(chain: Chain, q: Array, before: Facing | None = None) -> Facing:
    """How the waist stands at q. It means nothing on an arm of another kind.

    With the tool on the waist's axis, the side is the one that agrees with the facing `before`, or else the front.
    """
    arm = desk_arm(chain)
    if arm is None:
        return Facing()
    angle = float(arm.waist @ q)
    likely_side = FRONT
    if before:
        likely_side = before.side if math.cos(angle - before.angle) >= 0 else -before.side
    return Facing(arm.side_of(chain.ideal.frames(q)[-1, :3, 3], angle, likely_side), angle)


def _is_long(chain: Chain, offset: Array, across: Array) -> bool:
    return bool(np.linalg.norm(cross(offset, across)) > _SHORT * chain.size)
