"""Sentences for the Workspace tab: how to read a map's picture, and what can be measured in it."""

import numpy as np

from robokin_gui.kinematics.transforms import invert, transform_points
from robokin_gui.kinematics.workspace.envelope import Envelopes
from robokin_gui.kinematics.workspace.extent import has_interior, outermost_points, upright_frame
from robokin_gui.kinematics.workspace.ranges import continuous_joints
from robokin_gui.session.units import Units
from robokin_gui.session.workspace.request import Request
from robokin_gui.session.workspace.settings import WorkspaceSettings
from robokin_gui.session.workspace.workspace_map import WorkspaceMap


def how_to_read(request: Request, settings: WorkspaceSettings) -> list[str]:
    chain = request.chain
    if chain.plane is not None or not has_interior(chain):
        return []
    if request.view == "slice":
        return ["Only one plane is shown."]
    if request.view == "cloud":
        return ["The farther a point is from you, the fainter it is drawn."]
    if settings.cut_away:
        return ["The near half is cut away. The cut face is filled, so a hole in it is a hollow out of reach."]
    return []


def measurements(shown: WorkspaceMap, units: Units) -> list[str]:
    """How far the tool goes, and what the joint limits cost, for the map of the reachable workspace."""
    if not shown.request.kind.has_envelope:
        return []
    return [*_extent(shown, units), *_cost_of_limits(shown)]


def rough_length(length: float, units: Units, digits: int = 3) -> str:
    """With so many significant digits.

    >>> rough_length(1.6042, Units()), rough_length(0.0733, Units(), digits=1)
    ('1600 mm', '70 mm')
    """
    scale = units.length.scale
    return units.length.text(float(f"{length * scale:.{digits}g}") / scale)


def _extent(shown: WorkspaceMap, units: Units) -> list[str]:
    chain = shown.request.chain
    if not isinstance(shown.data, Envelopes):
        return []
    points = np.concatenate([shown.data.within_limits.vertices, outermost_points(chain)])
    # All to the same decimal place, which is as much as the envelope's vertices can vouch for.
    scale = units.length.scale
    place = 10.0 ** np.floor(np.log10(max(np.ptp(points, axis=0).max(), 0.1 * chain.size) * scale / 100)) / scale
    lowest, highest = (units.length.text(place * round(z / place)) for z in (points[:, 2].min(), points[:, 2].max()))
    if chain.axis_prismatic[0]:
        return [f"Within the limits, z goes from about {lowest} to {highest}."]
    x, y, _ = transform_points(invert(upright_frame(chain)), points).T
    radius = units.length.text(place * round(np.hypot(x, y).max() / place))
    return [
        f"Within the limits the tool gets about {radius} from the first axis, and z goes from {lowest} to {highest}."
    ]


def _cost_of_limits(shown: WorkspaceMap) -> list[str]:
    chain = shown.request.chain
    if (continuous_joints(chain) | chain.prismatic).all():
        return ["Every revolute joint can go all the way round."] if not chain.prismatic.all() else []
    if shown.request.conditions.limits:
        return ["Untick “Respect joint limits” to see what the limits take away."]
    sizes = shown.band_sizes
    if not sizes or not sum(sizes):
        return []
    share = 100 * sizes[1] / sum(sizes)
    if share < 1:
        return ["The limits take away less than 1 % of what the links alone could reach."]
    if share > 99:
        return ["The limits take away more than 99 % of what the links alone could reach."]
    return [f"The limits take away {share:.0f} % of what the links alone could reach."]
