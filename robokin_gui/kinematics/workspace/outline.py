"""The outline of the workspace in a plane, traced several times more finely than an envelope's triangles would give it.

A `ReachGrid` is laid on the plane. Each edge from a reached node to an unreached one is bisected, and the points that
are found in each cell are averaged into a corner of the outline.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import frame_along, pose
from robokin_gui.kinematics.workspace.extent import upright_frame
from robokin_gui.kinematics.workspace.goals import pick
from robokin_gui.kinematics.workspace.reach_grid import Grid, ReachGrid, means
from robokin_gui.kinematics.workspace.steps import Steps, between

_CELLS = 120  # across a round outline
_BISECTIONS = 4


def trace_outline(chain: Chain, plane: Array) -> Steps[Array]:
    """(k, 2, 3) segments, in closed loops, round what the tool reaches in the plane a x + b y + c z + d = 0."""
    normal = plane[:3]
    on_axis = upright_frame(chain)[:3, 3]
    frame = pose(frame_along(normal), on_axis - normal * (on_axis @ normal + plane[3]))
    reach = ReachGrid(chain, Grid.around(chain, frame, _CELLS, dimensions=2))
    yield from between(0, 0.2, reach.seed())
    yield from between(0.2, 0.9, reach.flood(0.0))
    inner, outer, cells = reach.grid.crossed_edges(reach.within(0.0))
    if not len(inner):
        return np.empty((0, 2, 3))
    crossings = yield from between(0.9, 1, _crossings(reach, inner, outer))
    return means(cells, crossings)[cells]


def _crossings(reach: ReachGrid, inner: Indices, outer: Indices) -> Steps[Array]:
    """(E, 3) where the boundary crosses the edges between these nodes."""
    inside = reach.grid.points(inner)
    outside = reach.grid.points(outer)
    # The branch that gets farthest may be that of either end.
    starts = pick(reach.postures, np.concatenate([inner, outer]))
    owners = np.tile(np.arange(len(inner)), 2)
    for _ in range(_BISECTIONS):
        middles = (inside + outside) / 2
        q, gaps = yield from reach.nearest_positions(middles, owners, starts)
        is_reached = gaps <= reach.tolerance
        starts[:, np.flatnonzero(is_reached)] = q[:, is_reached]
        inside[is_reached] = middles[is_reached]
        outside[~is_reached] = middles[~is_reached]
    return (inside + outside) / 2
