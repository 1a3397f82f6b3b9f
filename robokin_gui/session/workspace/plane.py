"""Where the slice lies."""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import X, Y, Z, pose, rot_x, rot_z
from robokin_gui.kinematics.workspace.extent import upright_frame
from robokin_gui.kinematics.workspace.orientations import OrientationSet
from robokin_gui.session.workspace.settings import PlaneName, WorkspaceSettings

_AXES = {"x": (Y, Z, X), "y": (Z, X, Y), "z": (X, Y, Z)}  # a plane's own x and y, and its normal
_THROUGH_Z = rot_x(np.pi / 2)  # makes the xz plane the xy plane


def plane_name(settings: WorkspaceSettings, chain: Chain) -> PlaneName:
    """Unless the user has chosen: horizontal for arms like a SCARA or a gantry, and else through the first axis."""
    if settings.plane != "auto":
        return settings.plane
    return "z" if prefers_level_plane(chain) else "axis"


def prefers_level_plane(chain: Chain) -> bool:
    """Whether the arm's revolute axes are all parallel, so that a plane across them shows the most."""
    return OrientationSet.of(chain).kind == "heading"


def position_through(chain: Chain, plane: PlaneName, point: Array) -> float:
    """The offset, or the angle from −90° to 90°, at which the plane passes through `point`."""
    if plane != "axis":
        return float(point @ _AXES[plane][2])
    frame = upright_frame(chain)
    x, y, _ = (point - frame[:3, 3]) @ frame[:3, :3]
    if np.hypot(x, y) < 1e-12 * chain.size:
        return 0.0
    return float((np.arctan2(y, x) + np.pi / 2) % np.pi - np.pi / 2)


def plane_at(chain: Chain, plane: PlaneName, position: float) -> Array:
    """The frame whose xy plane is the slice. A planar arm has only its own."""
    if chain.plane is not None:
        return chain.plane
    frame = upright_frame(chain)
    if plane == "axis":
        return np.asarray(frame @ rot_z(position) @ _THROUGH_Z)
    origin = frame[:3, 3]
    normal = _AXES[plane][2]
    return pose(np.transpose(_AXES[plane]), origin + normal * (position - origin @ normal))
