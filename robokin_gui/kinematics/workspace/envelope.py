"""The boundary of a workspace, as a closed surface of triangles.

It is a surface net (Gibson, 1998) on a `ReachGrid`: each cell with both reached and unreached corners has a vertex, and
each edge between a reached and an unreached node has a quadrilateral that joins the four cells round it. A vertex is
found by sending the tool towards a point just outside, so it is an exact tool position on the boundary. Nothing is
assumed about the arm. A hollow or a spur that is narrower than a cell can be missed.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.transforms import cross, unit
from robokin_gui.kinematics.workspace.extent import cut_planes, upright_frame
from robokin_gui.kinematics.workspace.goals import pick
from robokin_gui.kinematics.workspace.measures import Reach
from robokin_gui.kinematics.workspace.outline import trace_outline
from robokin_gui.kinematics.workspace.reach_grid import Grid, ReachGrid, means
from robokin_gui.kinematics.workspace.steps import CachedSteps, Steps, between

_CELLS = 36  # across a round workspace
_THIN = 0.8  # reached nodes for each node beside them; with fewer, the workspace is under about two cells thick
_PULL_TO_MIDDLE = 0.02  # beside the tangent planes, whose weights add up to one
_CLEARANCE = 0.2  # of the narrowest spacing: how far outside the boundary a vertex's goal lies


class Outline(NamedTuple):
    plane: Array  # (4,)
    segments: Array  # (k, 2, 3)


@dataclass(frozen=True, eq=False)
class Envelope:
    vertices: Array  # (V, 3)
    triangles: Indices  # (T, 3), anticlockwise as seen from outside
    grid: Grid
    inside: Mask  # the nodes that are reached; for a thin workspace, all that are nearest to a point of it
    is_thin: bool  # whether the workspace is a surface, or hardly thicker than a cell
    outlines: tuple[Outline, ...] = ()  # of the planes on which it is likely to be cut

    @cached_property
    def volume(self) -> float:
        """By the divergence theorem."""
        a, b, c = (self.vertices - self.vertices[0])[self.triangles.T]
        return max(float(np.sum(a * cross(b, c))) / 6, 0.0)

    @cached_property
    def normals(self) -> Array:
        """(V, 3) outward: those of the triangles round each vertex, weighted by their areas."""
        a, b, c = self.vertices[self.triangles.T]
        return unit(means(self.triangles, cross(b - a, c - a)))

    def contains(self, points: Array) -> Mask:
        """(N,) for points (N, 3), to within about a cell."""
        return self.inside[self.grid.nearest_nodes(points)]

    def is_near(self, points: Array) -> Mask:
        """(N,) whether points (N, 3) are inside or within about a cell. Every point of the workspace is."""
        if self.is_thin:  # its nodes are thickened already
            return self.contains(points)
        marked = self.inside
        for stride in self.grid.strides:
            marked = marked | np.roll(marked, stride) | np.roll(marked, -stride)
        return np.asarray(marked[self.grid.nearest_nodes(points)])

    def outline_on(self, plane: Array) -> Outline | None:
        for outline in self.outlines:
            if np.array_equal(outline.plane, plane) or np.array_equal(outline.plane, -plane):
                return outline
        return None

    def section(self, plane: Array) -> Array:
        """(k, 2, 3) the segments, in closed loops, in which the plane a x + b y + c z + d = 0 cuts the surface."""
        if (outline := self.outline_on(plane)) is not None:
            return outline.segments
        heights = self.vertices @ plane[:3] + plane[3]
        is_above = (heights > 0)[self.triangles]
        is_crossed = is_above != is_above[:, [1, 2, 0]]  # each triangle has two such sides, or none
        triangle, side = np.nonzero(is_crossed)
        first = self.triangles[triangle, side]
        second = self.triangles[triangle, (side + 1) % 3]
        share = heights[first] / (heights[first] - heights[second])
        crossings = self.vertices[first] + share[:, None] * (self.vertices[second] - self.vertices[first])
        return np.asarray(crossings.reshape(-1, 2, 3))


@dataclass(frozen=True, eq=False)
class Envelopes:
    """The reachable workspace as surfaces. Like a `Scatter` it has points, with the values of `Reach`."""

    within_limits: Envelope
    without_limits: Envelope | None = None

    is_preview = False

    @property
    def outer(self) -> Envelope:
        return self.without_limits or self.within_limits

    @property
    def volumes(self) -> tuple[float, ...]:
        """That within the limits, and if there are two surfaces, that between them."""
        inner = self.within_limits.volume
        return (inner, max(self.without_limits.volume - inner, 0.0)) if self.without_limits else (inner,)

    @cached_property
    def is_past_limits(self) -> Mask:
        """Which vertices of the `outer` surface stand clear of the inner one."""
        inner = self.within_limits
        if self.without_limits is None:
            return np.zeros(len(inner.vertices), bool)
        return ~inner.is_near(self.outer.vertices)

    @cached_property
    def points(self) -> Array:
        """(N, 3) the vertices of the inner surface, and then those that are past the limits."""
        return np.concatenate([self.within_limits.vertices, self.outer.vertices[self.is_past_limits]])

    @cached_property
    def values(self) -> Array:
        return (np.arange(len(self.points)) < len(self.within_limits.vertices)).astype(float)


def has_envelope(chain: Chain) -> bool:
    """Whether the workspace is a solid or a surface in space, and no plane figure, curve or point."""
    can_move = chain.limits[:, 0] < chain.limits[:, 1]
    return chain.plane is None and min(chain.position_dof, int(can_move.sum())) >= 2


def refine_envelopes(reach: Reach) -> Generator[float | Envelopes, None, None]:
    """Yield ever better envelopes, and between them the share done. The first has no outlines yet."""
    inner_share = 1.0 if reach.chain is reach.limited else 0.5
    if not envelope_of.is_done(reach.limited):
        untraced = yield from between(0, inner_share / 2, _surface_net(reach.limited))
        yield Envelopes(untraced)
    inner = yield from between(0, inner_share, envelope_of(reach.limited))
    yield Envelopes(inner)
    if reach.chain is not reach.limited:
        outer = yield from between(inner_share, 0.95, envelope_of(reach.chain))
        outer = yield from between(0.95, 1, _with_outlines(outer, reach.chain, cut_planes(reach.limited)))
        yield Envelopes(inner, outer)


@CachedSteps
def envelope_of(chain: Chain) -> Steps[Envelope]:
    """For an arm that `has_envelope`, and whose strokes are finite."""
    envelope = yield from between(0, 0.5, _surface_net(chain))
    return (yield from between(0.5, 1, _with_outlines(envelope, chain, cut_planes(chain))))


def _with_outlines(envelope: Envelope, chain: Chain, planes: Array) -> Steps[Envelope]:
    """A thin workspace gets none: it would slip between the nodes, while its triangles hold it well."""
    if envelope.is_thin:
        return envelope
    outlines = []
    for index, plane in enumerate(planes):
        if (outline := envelope.outline_on(plane)) is None:
            tracing = between(index / len(planes), (index + 1) / len(planes), trace_outline(chain, plane))
            outline = Outline(plane, (yield from tracing))
        outlines.append(outline)
    return replace(envelope, outlines=tuple(outlines))


@CachedSteps
def _surface_net(chain: Chain) -> Steps[Envelope]:
    grid = Grid.around(chain, upright_frame(chain), _CELLS)
    reach = ReachGrid(chain, grid)
    yield from between(0, 0.05, reach.seed())
    yield from between(0.05, 0.85, reach.flood(0.0))
    reached = reach.within(0.0)
    inside = reached
    is_thin = chain.position_dof < 3 or bool(reached.sum() <= _THIN * len(reach.beside(reached)))
    if is_thin:
        # A thin workspace slips between the nodes. So the net is laid round a thickened one, and drawn tight after.
        half_diagonal = float(np.linalg.norm(grid.spacing)) / 2
        yield from between(0.85, 0.85, reach.flood(half_diagonal))
        inside = reach.within(half_diagonal)
    inner_nodes, outer_nodes, quads = grid.crossed_edges(inside)
    vertices = yield from between(0.85, 1, _vertices(chain, reach, inner_nodes, outer_nodes, quads))
    return Envelope(vertices, _triangles(quads, vertices), grid, inside, is_thin)


def _vertices(chain: Chain, reach: ReachGrid, inner: Indices, outer: Indices, quads: Indices) -> Steps[Array]:
    """(V, 3) for each cell, the tool position nearest to a point that is just outside the workspace there."""
    goals = _goals(chain, reach, inner, outer, quads)
    # Each outside corner of a cell lends its posture, since the boundary may pass from one branch to another there.
    node_count = len(reach.gaps)
    owners, corners = np.divmod(np.unique(quads * node_count + outer[:, None]), node_count)
    # So does one inside corner, which is on the right side of a narrow hollow.
    _, first_edges = np.unique(quads, return_index=True)
    owners = np.concatenate([owners, np.arange(len(goals))])
    corners = np.concatenate([corners, inner[first_edges // quads.shape[1]]])
    q, _ = yield from reach.nearest_positions(goals, owners, pick(reach.postures, corners))
    return tool_positions(chain, q.T)


def _goals(chain: Chain, reach: ReachGrid, inner: Indices, outer: Indices, quads: Indices) -> Array:
    """(V, 3) where the boundary's tangent planes meet in each cell, moved out a little.

    An outer node's nearest tool position gives such a plane. Fitting a point to them all, as dual contouring does
    (Ju et al., 2002), keeps the sharp edges that joint limits make.
    """
    nodes = reach.grid.points(outer)
    outwards = nodes - reach.grid.points(inner)
    nearest = tool_positions(chain, pick(reach.postures, outer).T)
    normals = unit(nodes - nearest)
    normals[np.sum(normals * outwards, axis=1) <= 0] = 0  # that plane is the other wall of a narrow gap
    # Along a flat boundary the planes do not fix the point, and it stays near the middle of the edges.
    middles = means(quads, nodes - outwards / 2)
    products = means(quads, normals[:, :, None] * normals[:, None])
    pulls = means(quads, normals * np.sum(normals * nearest, axis=1, keepdims=True)) - np.einsum(
        "vij,vj->vi", products, middles
    )
    moves = np.linalg.solve(products + _PULL_TO_MIDDLE * np.eye(3), pulls[..., None])[..., 0]
    return np.asarray(middles + moves + _CLEARANCE * reach.grid.spacing.min() * unit(means(quads, normals)))


def _triangles(quads: Indices, vertices: Array) -> Indices:
    """Each quadrilateral is split along its shorter diagonal."""
    a, b, c, d = vertices[quads.T]
    is_first_shorter = np.linalg.norm(a - c, axis=1) <= np.linalg.norm(b - d, axis=1)
    quads = np.where(is_first_shorter[:, None], quads, np.roll(quads, 1, axis=1))
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
