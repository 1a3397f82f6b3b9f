"""Master control: a hand-held device's five coordinates, mapped straight to the five motors.

The coordinates are x, y and z in the world, the gripper's pitch in the arm's plane (φ2 + φ3 + φ4), and its roll (φ5).
Those are just the five that the inchworm controls, so every master position within reach has an exact answer.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.climb.clearance import Contact, gaps, margin
from robokin_gui.kinematics.climb.inchworm import Inchworm
from robokin_gui.kinematics.climb.pipes import Pipework
from robokin_gui.kinematics.transforms import invert, transform_points, wrap

COORDINATES = ("x", "y", "z", "pitch", "roll")

_MOST_SAMPLES = 4000  # of one stroke
_JUMP = 0.35  # radians: a motor that turns more between two samples has met a singularity


class Barrier(Enum):
    EDGE_OF_REACH = auto()
    SINGULARITY = auto()


@dataclass(frozen=True)
class JointLimit:
    joint_name: str


Stop = Barrier | JointLimit | Contact  # what can keep the gripper from following the master


@dataclass(frozen=True, eq=False)
class MasterMapping:
    """`gripper = gripper_origin + scale × (master − master_origin)`. Angles are not scaled.

    A new one is made whenever the clutch closes or the scale changes, so that neither moves the gripper.
    """

    master_origin: Array
    gripper_origin: Array
    scale: float

    def __call__(self, master: Array) -> Array:
        return self.gripper_origin + (master - self.master_origin) * (self.scale, self.scale, self.scale, 1, 1)


def gripper_coordinates(worm: Inchworm, q: Array) -> Array:
    """(5,) the `COORDINATES` of the free gripper."""
    angles = worm.angles(q)
    return np.array([*worm.skeleton(q)[-1], angles[1:4].sum(), angles[4]])


def follow(worm: Inchworm, pipework: Pipework, q: Array, wanted: Array) -> tuple[Array, Stop | None]:
    """Move the gripper straight towards the coordinates `wanted`, on the branch of q.

    It gives the joint values at which the gripper stops, and what stopped it if that is short of `wanted`.
    An arm that is already past a limit, or in a pipe, may go anywhere that does not make that worse.
    """
    start = gripper_coordinates(worm, q)
    change = wanted - start
    travel = np.linalg.norm(change[:3]) + worm.size / 2 * np.abs(change[3:]).sum()
    count = min(int(4 * travel / margin(worm)), _MOST_SAMPLES) + 2
    path = _motor_angles(worm, q, start + np.linspace(0, 1, count)[:, None] * change)

    unreachable = np.isnan(path).any(axis=1)
    path[unreachable] = q
    jumps = np.abs(np.diff(path, axis=0, prepend=path[:1])).max(axis=1) > _JUMP
    excess = worm.excess(path)
    further_past_limit = excess > excess[0] + 1e-9
    clearances = gaps(worm, pipework, path)
    too_close = clearances < np.minimum(clearances[0] - 1e-9 * worm.size, margin(worm) / 2)

    stops: list[Stop] = [Barrier.EDGE_OF_REACH, Barrier.SINGULARITY, *map(JointLimit, worm.names), *Contact]
    met = np.column_stack([unreachable, jumps, further_past_limit, too_close])  # a column for each of the stops
    if not met.any():
        return path[-1], None
    sample, column = np.argwhere(met)[0]
    return path[max(sample - 1, 0)], stops[column]


def _motor_angles(worm: Inchworm, q: Array, coordinates: Array) -> Array:
    """(N, 5) joint values along a line of coordinates (N, 5) that starts at those of q; NaN out of reach."""
    now = worm.angles(q)
    x, y, height = transform_points(invert(worm.base), coordinates[:, :3]).T
    # The arm's plane is the same after half a turn, so passing over the base leans the arm back and does not spin it.
    bearings = np.where(np.hypot(x, y) > 1e-9 * worm.size, np.arctan2(y, x), now[0])
    swivel = np.unwrap([now[0], *bearings], period=np.pi)[1:]
    # A straight elbow bends upwards, as an inchworm's does.
    elbow_sign = np.sign(wrap(now[2])) if abs(np.sin(now[2])) > 1e-7 else np.copysign(1, now[1])
    planar = worm.solve_planar(x * np.cos(swivel) + y * np.sin(swivel), height, coordinates[:, 3], elbow_sign)
    angles = np.column_stack([swivel, planar, coordinates[:, 4]])
    angles[0] = now
    return worm.joint_values(np.unwrap(angles, axis=0))
