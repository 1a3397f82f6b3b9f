"""How far each node of a grid is from the workspace.

A descent towards a node ends on it, or at the nearest point of the workspace that its branch can get to. Each node
keeps its best posture and offers it to its neighbours as a start, so the reached nodes spread like a flood, and a
branch that does better at one node takes over all round it. The nodes where the flood stops are also tried from
unrelated postures, in case only another branch goes on from there.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.transforms import invert, transform_points
from robokin_gui.kinematics.workspace.descent import BoundedDescent
from robokin_gui.kinematics.workspace.extent import outermost_points
from robokin_gui.kinematics.workspace.goals import Goals, pick
from robokin_gui.kinematics.workspace.ranges import random_postures
from robokin_gui.kinematics.workspace.search import search_for
from robokin_gui.kinematics.workspace.steps import Steps, between

_FLATTEST = 0.05  # a box's shortest side counts as at least this share of its longest
_SMALLEST = 1e-3  # and that as at least this share of the arm's size, for an arm whose limits lock it
# On each side, so that the outermost nodes are clear of the workspace: so many cells, or this share of all.
_SPARE_CELLS = 3
_SPARE_SHARE = 0.04
_NODES_PER_SEED = 12
_CELLS_ROUND_EDGE = {2: np.array([[0], [1]]), 3: np.array([(0, 0), (1, 0), (1, 1), (0, 1)])}
_FRESH_STARTS = 3  # for each node at which the flood stops
_DESCENTS_AT_ONCE = 4096
_ITERATIONS = 14  # few, since a node that is missed is tried again from its neighbours
_REACHED = 0.01  # of the narrowest spacing: a tool this near is on the node
_WORTH_PASSING_ON = 0.1  # of the narrowest spacing: a smaller gain is only a descent that went on a little


@dataclass(frozen=True, eq=False)
class Grid:
    """Evenly spaced nodes in d = 2 or 3 dimensions, which are numbered as in a flattened array of `shape`."""

    origin: Array  # (3,)
    axes: Array  # (d, 3) the unit vectors along which the nodes lie in rows
    start: Array  # (d,) the first node's coordinates along them
    spacing: Array  # (d,)
    shape: tuple[int, ...]

    @classmethod
    def around(cls, chain: Chain, frame: Array, cells: int, dimensions: int = 3) -> "Grid":
        """A grid over an arm's workspace, with about `cells` along each side; in the frame's xy plane if 2D.

        The frame's axes run through nodes. A short side gets narrower cells, though fewer, so that a flat workspace
        keeps its thickness.
        """
        local = transform_points(invert(frame), outermost_points(chain))[:, :dimensions]
        sides = np.ptp(local, axis=0)
        sides = np.maximum(sides, _FLATTEST * max(sides.max(), _SMALLEST * chain.size))
        counts = cells * np.sqrt(sides / sides.prod() ** (1 / dimensions))
        spacing = sides / counts
        spare = max(_SPARE_CELLS, _SPARE_SHARE * cells)
        first = np.floor(local.min(axis=0) / spacing - spare)
        last = np.ceil(local.max(axis=0) / spacing + spare)
        shape = tuple((last - first + 1).astype(int).tolist())
        return cls(frame[:3, 3], frame[:3, :dimensions].T, first * spacing, spacing, shape)

    @cached_property
    def strides(self) -> Indices:
        """(d,) what a step along each axis adds to a node's number."""
        return np.cumprod([1, *self.shape[:0:-1]])[::-1]

    def points(self, nodes: Indices) -> Array:
        """(N, 3) in the base frame."""
        local = self.start + self.spacing * np.column_stack(np.unravel_index(nodes, self.shape))
        return np.asarray(self.origin + local @ self.axes)

    def nearest_nodes(self, points: Array) -> Indices:
        local = (points - self.origin) @ self.axes.T
        steps = np.clip(np.rint((local - self.start) / self.spacing), 0, np.subtract(self.shape, 1))
        return np.asarray(steps.astype(np.intp) @ self.strides)

    def crossed_edges(self, inside: Mask) -> tuple[Indices, Indices, Indices]:
        """The edges that leave the nodes `inside`, none of which may lie on the grid's faces.

        Returns:
            Their inner ends (E,), their outer ends (E,), and the cells that touch each, (E, 2) or (E, 4). Those are
            numbered from zero. In space, an edge's cells are in anticlockwise order as seen from its outer end.
        """
        nodes = np.flatnonzero(inside)
        edges = []
        for axis in range(len(self.shape)):
            along, *others = np.roll(self.strides, -axis)
            first_corners = -_CELLS_ROUND_EDGE[len(self.shape)] @ others  # of the cells, from the edge's lower end
            for sign in (1, -1):
                inner = nodes[~inside[nodes + sign * along]]
                outer = inner + sign * along
                edges.append((inner, outer, np.minimum(inner, outer)[:, None] + first_corners[::sign]))
        inner, outer, cells = (np.concatenate(parts) for parts in zip(*edges, strict=True))
        return inner, outer, np.unique(cells, return_inverse=True)[1].reshape(cells.shape)


def means(owners: Indices, values: Array) -> Array:
    """(K, …) for each owner, the mean of its values. Each of the values (N, …) has a row of `owners` (N, j)."""
    columns = np.repeat(values.reshape(len(values), -1), owners.shape[1], axis=0).T
    sums = np.column_stack([np.bincount(owners.ravel(), column) for column in columns])
    return (sums / np.bincount(owners.ravel())[:, None]).reshape(-1, *values.shape[1:])


class ReachGrid:
    """For an arm whose strokes are finite. `seed` it, and then `flood` it."""

    def __init__(self, chain: Chain, grid: Grid) -> None:
        self.grid = grid
        self._chain = chain
        self._descent = BoundedDescent(chain)
        self.tolerance = _REACHED * float(grid.spacing.min())
        self._has_neighbours = np.pad(np.ones(np.subtract(grid.shape, 2), bool), 1).ravel()
        count = len(self._has_neighbours)
        self._tried_afresh = np.zeros(count, bool)
        self.gaps: Array = np.full(count, np.inf)  # metres from each node to the nearest tool position found
        self.postures: Array = np.zeros((chain.joint_count, count))  # those of these tool positions

    def within(self, distance: float) -> Mask:
        """The nodes that are no farther than this from the workspace. Those of the grid's faces never count."""
        return np.asarray((self.gaps <= distance + self.tolerance) & self._has_neighbours)

    def beside(self, inside: Mask) -> Indices:
        """The other nodes that are next to one of those `inside`."""
        is_beside = np.zeros(len(inside), bool)
        is_beside[self._neighbours(np.flatnonzero(inside))] = True
        return np.flatnonzero(is_beside & ~inside)

    def seed(self) -> Steps[None]:
        """Try the nodes that random postures come near."""
        q = random_postures(self._chain, len(self.gaps) // _NODES_PER_SEED, np.random.default_rng(0))
        nodes, first = np.unique(self.grid.nearest_nodes(tool_positions(self._chain, q.T)), return_index=True)
        yield from self._try(nodes, pick(q, first))

    def flood(self, distance: float) -> Steps[None]:
        """Find all the nodes `within` this distance, and the gaps of those beside them."""
        senders = np.flatnonzero(self.within(distance))
        left = 1.0  # of the work: nothing tells how many waves there will be, so each counts as a share of the rest
        while len(senders):
            senders = yield from between(1 - left, 1 - 0.9 * left, self._pass_on(senders, distance))
            left *= 0.9
            if not len(senders):
                senders = yield from between(1 - left, 1 - left, self._try_afresh(distance))

    def nearest_positions(self, points: Array, owners: Indices, starts: Array) -> Steps[tuple[Array, Array]]:
        """Descend towards `points[owners]` from `starts` (n, N), which must have a column for each point at least.

        Returns:
            For each of the points (K, 3), the best posture (n, K), and the metres (K,) by which it misses.
        """
        q = np.empty_like(starts)
        errors = np.empty(len(owners))
        for first in range(0, len(owners), _DESCENTS_AT_ONCE):
            part = slice(first, first + _DESCENTS_AT_ONCE)
            goals = Goals.at(points[owners[part]])
            descents = self._descent.run(
                starts[:, part], goals, self.tolerance / self._chain.size, iterations=_ITERATIONS
            )
            done = first / len(owners)
            q[:, part], errors[part] = yield from between(done, done, descents)
        by_owner = np.lexsort((errors, owners))
        best = by_owner[np.searchsorted(owners[by_owner], np.arange(len(points)))]
        return pick(q, best), errors[best] * self._chain.size

    def _neighbours(self, nodes: Indices) -> Indices:
        """(N, 2 d)"""
        return np.asarray(nodes[:, None] + np.concatenate([self.grid.strides, -self.grid.strides]))

    def _pass_on(self, senders: Indices, distance: float) -> Steps[Indices]:
        """Try the senders' postures at their neighbours. Returns the nodes that gained by it."""
        inside = self.within(distance)
        nodes = self._neighbours(senders).ravel()
        senders = np.repeat(senders, 2 * len(self.grid.shape))
        is_tried = np.isfinite(self.gaps[nodes])
        # Most untried nodes are reached from any side, so one start will do. Nodes outside spread no further.
        first_offers = np.flatnonzero(~is_tried & inside[senders])
        _, once = np.unique(nodes[first_offers], return_index=True)
        offers = np.concatenate([first_offers[once], np.flatnonzero(is_tried & ~inside[nodes])])
        return self._try(nodes[offers], pick(self.postures, senders[offers]))

    def _try_afresh(self, distance: float) -> Steps[Indices]:
        nodes = self.beside(self.within(distance))
        nodes = nodes[~self._tried_afresh[nodes]]
        self._tried_afresh[nodes] = True
        starts = search_for(self._chain).starts(Goals.at(self.grid.points(nodes)), range(_FRESH_STARTS))
        return self._try(np.tile(nodes, _FRESH_STARTS), starts)

    def _try(self, nodes: Indices, starts: Array) -> Steps[Indices]:
        """Descend towards nodes, which may repeat. Returns those whose gain is worth passing on."""
        nodes, owners = np.unique(nodes, return_inverse=True)
        q, gaps = yield from self.nearest_positions(self.grid.points(nodes), owners, starts)
        gains = self.gaps[nodes] - gaps
        is_better = gains > 0
        self.gaps[nodes[is_better]] = gaps[is_better]
        self.postures[:, nodes[is_better]] = q[:, is_better]
        has_gained = (gains > _WORTH_PASSING_ON * self.grid.spacing.min()) | (is_better & (gaps <= self.tolerance))
        return np.asarray(nodes[has_gained & self._has_neighbours[nodes]])
