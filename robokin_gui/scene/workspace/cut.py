"""Where an envelope or a cloud is cut open. Of three perpendicular planes, it is the one seen best."""

import math

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.workspace.extent import cut_planes
from robokin_gui.session.workspace.plane import prefers_level_plane

# The sines of the angles above which the camera looks down on a level cut.
_STEEP = math.sin(math.radians(55))
_STEEP_FOR_A_SCARA = math.sin(math.radians(12))


def cut_plane(chain: Chain, towards_viewer: Array) -> Array:
    """(a, b, c, d), with the viewer on its positive side: through the first axis, or across it if seen from above."""
    planes = cut_planes(chain)
    facing = planes[:, :3] @ towards_viewer
    is_level = abs(facing[2]) > (_STEEP_FOR_A_SCARA if prefers_level_plane(chain) else _STEEP)
    chosen = 2 if is_level else int(np.abs(facing[:2]).argmax())
    return np.asarray(math.copysign(1, facing[chosen]) * planes[chosen])


def plane_in_front_of(points: Array, towards_viewer: Array) -> Array:
    """A plane that faces the viewer, and cuts none of the points (N, 3) away."""
    depths = points @ towards_viewer
    return np.append(
        towards_viewer, -(depths.max() + 0.01 * np.ptp(points, axis=0).max() + 1e-6 * np.abs(depths).max())
    )
