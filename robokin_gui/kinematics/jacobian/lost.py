"""The motions that the tool loses at a singularity.

There the Jacobian has a left null vector: a wrench that no joint feels. Every motion on which that wrench would do work
is impossible. Of these, the plainest are chosen: a rotation about a wrist that is aligned, and otherwise a translation
along the wrench's force.
"""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.configuration import configuration_flags
from robokin_gui.kinematics.jacobian.block import SquareBlock
from robokin_gui.kinematics.manipulability import NEAR, rank_cutoff
from robokin_gui.kinematics.transforms import cross, unit

_ALIGNED = 0.15  # the triple product of the wrist's axes
_SLIGHT = 0.02  # of a wrench of norm one, without units


@dataclass(frozen=True, eq=False)
class LostMotion:
    is_rotation: bool
    direction: Array  # (3,) of length one; both of its senses are lost
    point: Array  # (3,) on the axis of a rotation, or else the tool's origin


@dataclass(frozen=True, eq=False)
class Loss:
    motions: tuple[LostMotion, ...] = ()
    is_complete: bool = False  # otherwise the arm is only near the singularity, and these motions need high rates


def lost_motions(chain: Chain, block: SquareBlock, frames: Array, scaled_jacobian: Array) -> Loss:
    """Among the rows of the block, with all the joints free, for one posture's frames and unit-free Jacobian."""
    if not block.rows:
        return Loss()
    selection = block.selection(frames)
    U, sigma, _ = np.linalg.svd(selection @ scaled_jacobian)
    if sigma[-1] >= NEAR:
        return Loss()
    is_complete = bool(sigma[-1] < rank_cutoff(chain))
    wrenches = selection.T @ U[:, sigma < (rank_cutoff(chain) if is_complete else NEAR)]  # (6, k)

    tool = frames[-1, :3, 3]
    motions = []
    if block.task_rows == 6 and (turn := _wrist_rotation(chain, frames)):
        work = np.append(cross(turn.direction, tool - turn.point) / chain.size, turn.direction) @ wrenches
        if np.linalg.norm(work) > _SLIGHT:
            motions.append(turn)
            wrenches = wrenches @ np.linalg.svd(work[None])[2][1:].T  # the others do no work on that rotation
    for wrench in np.linalg.svd(wrenches[:3])[2] @ wrenches.T if wrenches.size else ():
        is_rotation = bool(np.linalg.norm(wrench[:3]) < _SLIGHT)
        motions.append(LostMotion(is_rotation, unit(wrench[3:] if is_rotation else wrench[:3]), tool))
    return Loss(tuple(motions), is_complete)


def _wrist_rotation(chain: Chain, frames: Array) -> LostMotion | None:
    """The rotation that a wrist cannot make while its three axes are parallel to one plane; None if they are not."""
    if "wrist" not in configuration_flags(chain, False).parts:
        return None
    wrist = frames[1:-1][~chain.axis_prismatic][-3:]
    forearm, bend, hand = wrist[:, :3, 2]
    normal = cross(forearm, bend)
    if abs(normal @ hand) > _ALIGNED:
        return None
    along_forearm = cross(wrist[1, :3, 3] - wrist[0, :3, 3], bend) @ normal / (normal @ normal)
    return LostMotion(True, unit(normal), wrist[0, :3, 3] + along_forearm * forearm)
