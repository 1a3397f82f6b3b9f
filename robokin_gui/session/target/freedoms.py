"""Which of a pose's six coordinates the user sets, found from the arm's geometry."""

from enum import Enum, auto

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.caching import per_chain
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.desk_arm import desk_arm
from robokin_gui.kinematics.manipulability import takes_position_only
from robokin_gui.kinematics.transforms import cross, frame_along


class Freedoms(Enum):
    POSITION = auto()  # the orientation is whatever results
    HEADING = auto()  # and one angle about the arm's parallel axes: a planar arm or a SCARA
    PITCH = auto()  # and a pitch, and perhaps a roll, while the heading follows the waist: a desk arm
    NEAREST_POSE = auto()  # all six, for another short arm, which takes the nearest pose that it can
    POSE = auto()  # all six, as they are


def freedoms_of(chain: Chain, position_only: bool = False, full_pose: bool = False) -> Freedoms:
    """The arm's own freedoms, unless the user has asked for a position only or for a full pose."""
    own = _own_freedoms(chain)
    if position_only or own is Freedoms.POSITION:
        return Freedoms.POSITION
    return Freedoms.POSE if full_pose else own


@per_chain
def heading_frame(chain: Chain) -> Array | None:
    """(3, 3) a frame whose z lies along all the revolute axes, if they are parallel."""
    if chain.plane is not None:
        return chain.plane[:3, :3]
    axes = chain.ideal.frames(np.zeros(chain.joint_count))[1:-1][~chain.axis_prismatic, :3, 2]
    if not len(axes) or np.abs(cross(axes, axes[0])).max() > 1e-9:
        return None
    return frame_along(axes[0] * np.sign(axes[0, np.argmax(np.abs(axes[0]))]))


def heading_of(frame: Array, pose: Array) -> float:
    """The angle about the frame's z of the pose's x axis, or of its z axis where x stands upright."""
    rotation = frame.T @ pose[:3, :3]
    x, y, _ = rotation[:, 0 if abs(rotation[2, 0]) < 0.99 else 2]
    return float(np.arctan2(y, x))


@per_chain
def _own_freedoms(chain: Chain) -> Freedoms:
    if takes_position_only(chain):
        return Freedoms.POSITION
    if chain.pose_dof == 6:
        return Freedoms.POSE
    if heading_frame(chain) is not None:
        return Freedoms.HEADING
    return Freedoms.PITCH if desk_arm(chain) else Freedoms.NEAREST_POSE
