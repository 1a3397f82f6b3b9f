"""The square block of the Jacobian that has a determinant.

Only for six joints and a full pose is that all of J. An arm with fewer joints keeps the rows that it can command, which
are those of the position first. A redundant arm keeps the columns of the joints that are not locked:
the user may choose one to lock, and the solver chooses the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh_derivation import squared_table
from robokin_gui.kinematics.idealisation import ROUNDED_ANGLE
from robokin_gui.kinematics.ik.normalised import normalised_arm, scattered
from robokin_gui.kinematics.ik.redundancy import lock, redundant_joints
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.robot import Robot

ROW_NAMES = ("v_x", "v_y", "v_z", "ω_x", "ω_y", "ω_z")

_LINEAR = (0, 1, 2)
_ANGULAR = (3, 4, 5)
# In the last frame but one, z and y lie along the last two axes, so a desk arm gets its roll and its pitch.
_PREFERRED_ROWS = (*_LINEAR, 5, 4, 3)
_NEGLIGIBLE = 1e-7  # in a Jacobian without units


@dataclass(frozen=True, eq=False)
class SquareBlock:
    task_rows: int  # 3 if only the tool's position counts, and otherwise 6
    frame: int  # the DH frame along whose axes the rows are taken
    rows: tuple[int, ...]  # indices into `ROW_NAMES`
    joints: tuple[int, ...]  # the columns
    locked: tuple[int, ...]  # the other joints
    lockable: tuple[int, ...]  # the joints that could be locked instead, each without costing the tool a freedom
    omits_rows: bool  # whether the task has further rows that are not zero
    offset: Array  # (3, 3) the DH frame's rotation in the chain's frame of the same index, which moves with it

    @property
    def is_whole(self) -> bool:
        """Whether it holds all of the task's Jacobian that is not zero, so that the two are singular together."""
        return not self.omits_rows and not self.locked

    @property
    def suits_any_frame(self) -> bool:
        """Three linear or three angular rows have the same determinant along any axes."""
        return self.rows in (_LINEAR, _ANGULAR, _LINEAR + _ANGULAR)

    def length_power(self, chain: Chain) -> int:
        """The determinant is a length to this power."""
        return sum(row in _LINEAR for row in self.rows) - int(chain.prismatic[list(self.joints)].sum())

    def selection(self, frames: Array) -> Array:
        """(…, rows, 6) the matrix that takes a twist in the base frame to the block's rows."""
        return twist_rotation(frames[..., self.frame, :3, :3] @ self.offset)[..., self.rows, :]

    def determinant(self, chain: Chain, q: Array) -> Array:
        """(…,) at the postures (…, n)."""
        frames = chain.frames(q)
        return np.asarray(np.linalg.det(self.selection(frames) @ chain.jacobian_at(frames)[..., self.joints]))

    def sentences(self, joint_names: Sequence[str]) -> list[str]:
        """Which part of J it is. All of J needs no words."""
        sentences = []
        if self.rows == _LINEAR:
            sentences.append("The determinant is that of the three rows of the tool's position.")
        elif self.rows and len(self.rows) < 6:
            rows = ", ".join(ROW_NAMES[row].replace("_", "") for row in self.rows)
            is_base = self.suits_any_frame or (self.frame == 0 and np.allclose(self.offset, np.eye(3)))
            frame = "the base frame" if is_base else f"frame {{{self.frame}}}"
            sentences.append(f"The determinant is that of these rows of J in {frame}: {rows}.")
        if self.omits_rows:
            sentences.append("The arm has no joints left to command the other rows.")
        if self.locked and self.joints:
            names = ", ".join(joint_names[joint] for joint in self.locked)
            sentences.append(f"The arm is redundant, so these joints are locked and their columns left out: {names}.")
        return sentences


@lru_cache(maxsize=8)
def square_block(robot: Robot, position_only: bool, locked_joint: int | None = None) -> SquareBlock:
    """It has no rows if only the position counts and the arm cannot change that.

    `locked_joint` is left out if the arm can spare it.
    """
    chain = robot.chain.ideal
    task_rows = 3 if position_only or takes_position_only(chain) else 6
    locked, lockable = _locks(normalised_arm(chain, 1.0).chain, task_rows, locked_joint)
    joints = tuple(joint for joint in range(chain.joint_count) if joint not in locked)
    q = typical_postures(chain, 6)
    frames = chain.frames(q)
    at_zero = chain.frames(np.zeros(chain.joint_count))[:-1, :3, :3]
    offsets = at_zero.mT @ squared_table(robot, ROUNDED_ANGLE).frames()[:, :3, :3]

    def jacobians_in(frame: int) -> Array:
        rotation = twist_rotation(frames[:, frame, :3, :3] @ offsets[frame])
        return np.asarray(rotation @ chain.scaled_jacobian(q))[:, :task_rows, joints]

    # The table keeps some of the rounding that the ideal arm lacks. A true freedom may be as slight, and must stay.
    for negligible in _NEGLIGIBLE + 4 * robot.chain.deviation, _NEGLIGIBLE:
        frame = 0
        J = jacobians_in(frame)
        rows = _nonzero_rows(J, negligible)
        if len(rows) > len(joints):
            if task_rows == 6 and _rank(J[:, _ANGULAR], negligible) == len(joints) == 3:
                rows = _ANGULAR  # of a wrist that carries a tool
            else:
                frame = chain.axis_count - (task_rows == 6)
                J = jacobians_in(frame)
                rows = _independent_rows(J, negligible)
        if len(rows) == len(joints):
            break
    omits_rows = len(_nonzero_rows(J, negligible)) > len(rows)
    return SquareBlock(task_rows, frame, rows, joints, locked, lockable, omits_rows, offsets[frame])


def typical_postures(chain: Chain, count: int) -> Array:
    """(count, n) joint values that are in no way special, and the same on every call."""
    return scattered(chain, count, stroke=chain.size)


def twist_rotation(axes: Array) -> Array:
    """(…, 6, 6) which gives a twist's components along the columns of `axes` (…, 3, 3)."""
    rotation = np.zeros((*axes.shape[:-2], 6, 6))
    rotation[..., :3, :3] = rotation[..., 3:, 3:] = axes.mT
    return rotation


def _locks(chain: Chain, task_rows: int, chosen: int | None) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The joints that are locked, and all that could be."""
    locked = redundant_joints(chain, task_rows == 3)
    freedoms = chain.joint_count - len(locked)
    if not locked or not freedoms:
        return locked, ()
    q = typical_postures(chain, 6)
    J = chain.scaled_jacobian(q)[:, :task_rows]
    joints = range(chain.joint_count)
    lockable = tuple(joint for joint in joints if _rank(np.delete(J, joint, axis=2), _NEGLIGIBLE) == freedoms)
    if chosen is not None and chosen in lockable:
        others = [joint for joint in joints if joint != chosen]
        also_locked = redundant_joints(lock(chain, (chosen,), q[0]), task_rows == 3)
        locked = tuple(sorted([chosen, *(others[index] for index in also_locked)]))
    return locked, lockable


def _nonzero_rows(jacobians: Array, negligible: float) -> tuple[int, ...]:
    return tuple(np.flatnonzero(np.abs(jacobians).max(axis=(0, 2), initial=0) > negligible).tolist())


def _independent_rows(jacobians: Array, negligible: float) -> tuple[int, ...]:
    rows: list[int] = []
    for row in _PREFERRED_ROWS[: jacobians.shape[1]]:
        if _rank(jacobians[:, [*rows, row]], negligible) > len(rows):
            rows.append(row)
    return tuple(sorted(rows))


def _rank(jacobians: Array, negligible: float) -> int:
    return int(np.linalg.matrix_rank(jacobians, tol=negligible).max())
