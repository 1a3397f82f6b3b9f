"""A measure on a plane, as a square grid that is refined by halving.

Once the grid is dense, only the nodes beside an edge in the picture are measured, and the rest are interpolated.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.transforms import invert, transform_points
from robokin_gui.kinematics.workspace.extent import bounds, has_interior
from robokin_gui.kinematics.workspace.measures import Measure
from robokin_gui.kinematics.workspace.steps import Steps, between

_FIRST_CELLS = 25
_HALVINGS = 4  # the last grid is 401 × 401
_DENSE_HALVINGS = 2  # up to 101 × 101, every node is measured
_EDGE_PASSES = 12  # each follows an edge one node further from where interpolation put it
# Pairs of index ranges that line up each node with the next one down, to the right and along either diagonal.
_NEIGHBOURS = (
    (np.s_[:-1, :], np.s_[1:, :]),
    (np.s_[:, :-1], np.s_[:, 1:]),
    (np.s_[:-1, :-1], np.s_[1:, 1:]),
    (np.s_[:-1, 1:], np.s_[1:, :-1]),
)


@dataclass(frozen=True, eq=False)
class Slice:
    plane: Array  # (4, 4); the grid lies in its xy plane
    start: Array  # (2,) the x and y of node [0, 0]
    spacing: float
    values: Array  # [row along y, column along x]; NaN where the tool cannot go
    is_preview: bool = False  # whether the values are only estimates

    @property
    def weight(self) -> float:
        """The area that one node stands for."""
        return self.spacing**2

    @property
    def points(self) -> Array:
        """(rows, columns, 3) the nodes in the base frame."""
        return self.points_at(np.moveaxis(np.indices(self.values.shape), 0, -1).astype(float))

    def points_at(self, nodes: Array) -> Array:
        """(…, 2) rows and columns, which need not be whole, to (…, 3) points."""
        return np.asarray(self.plane[:3, 3] + (self.start + self.spacing * nodes[..., ::-1]) @ self.plane[:3, :2].T)

    def node_at(self, point: Array) -> tuple[int, int] | None:
        """The row and column nearest to a point of the plane; None off the grid."""
        column, row = np.rint((transform_points(invert(self.plane), point)[:2] - self.start) / self.spacing)
        is_on_grid = 0 <= row < len(self.values) and 0 <= column < len(self.values)
        return (int(row), int(column)) if is_on_grid else None


def refine_slice(measure: Measure, plane: Array) -> Generator[float | Slice, None, None]:
    """Yield ever finer slices, and between them the share of the work that is done.

    The slice lies in the xy plane of the frame `plane` (4, 4), whose origin is always a node.
    """
    low, high = bounds(measure.chain, plane)[:, :2]
    spacing = max(float((high - low).max()), 1e-3 * measure.chain.size) / (_FIRST_CELLS - 1)
    start = spacing * np.round((low + high) / 2 / spacing - _FIRST_CELLS / 2)
    reached = _Grid(_FIRST_CELLS + 1)  # 1 or 0
    measured = _Grid(_FIRST_CELLS + 1)

    def reach(points: Array) -> Steps[Array]:
        return (yield from measure.reaches(points)).astype(float)

    progress = np.linspace(0, 1, _HALVINGS + 2).tolist()
    for level in range(_HALVINGS + 1):
        if level:
            spacing /= 2
            reached.halve()
            measured.halve()
        points = Slice(plane, start, spacing, measured.values).points
        begin, end = progress[level : level + 2]
        middle = begin + (end - begin) / 5

        # A workspace with no interior meets the plane in lines and dots, which a coarser grid may miss altogether.
        is_dense = level <= _DENSE_HALVINGS or not has_interior(measure.chain)
        yield from between(begin, middle, reached.evaluate(reach, points, _everywhere if is_dense else _beside_edge))
        inside = reached.values == 1
        measured.values[~inside] = np.nan
        if level == 0 and measure.is_slow:
            estimates = measured.values.copy()
            estimates[inside] = yield from between(middle, middle, measure.preview(points[inside]))
            yield Slice(plane, start, spacing, estimates, is_preview=True)

        needed = partial(_nodes_to_measure, measure, level, inside)
        yield from between(middle, end, measured.evaluate(measure.values, points, needed))
        yield Slice(plane, start, spacing, measured.values)


class _Grid:
    """Values on a square grid, of which some were evaluated and the rest interpolated."""

    def __init__(self, nodes: int) -> None:
        self.values: Array = np.full((nodes, nodes), np.nan)
        self._evaluated: Mask = np.zeros((nodes, nodes), bool)

    def halve(self) -> None:
        """Put a node between every two. It gets their mean, or the one value that is not NaN."""
        values = self.values
        for _ in ("rows", "columns"):
            finer = np.empty((2 * len(values) - 1, values.shape[1]))
            finer[::2] = values
            finer[1::2] = (np.fmin(values[:-1], values[1:]) + np.fmax(values[:-1], values[1:])) / 2
            values = finer.T
        evaluated = np.zeros(values.shape, bool)
        evaluated[::2, ::2] = self._evaluated
        self.values = values
        self._evaluated = evaluated

    def evaluate(
        self, function: Callable[[Array], Steps[Array]], points: Array, needed: Callable[[Array], Mask]
    ) -> Steps[None]:
        """Evaluate the nodes that are `needed`, given the values. That may move an edge, so it is repeated."""
        for done in range(_EDGE_PASSES):
            chosen = needed(self.values) & ~self._evaluated
            if not chosen.any():
                return
            self.values[chosen] = yield from between(1 - 0.2**done, 1 - 0.2 ** (done + 1), function(points[chosen]))
            self._evaluated |= chosen


def _nodes_to_measure(measure: Measure, level: int, inside: Mask, values: Array) -> Mask:
    """All reachable nodes of a coarse grid. Of a fine one, those with no value yet and those beside an edge.

    A slow measure counts a grid as fine one halving sooner, and leaves out the boundary of the workspace.
    """
    if level <= (_DENSE_HALVINGS - 1 if measure.is_slow else _DENSE_HALVINGS):
        return inside
    needed = np.isnan(values) | _beside_edge(values, measure.is_edge)
    if not measure.is_slow:
        needed |= _beside_edge(inside.astype(float))
    return np.asarray(inside & needed)


def _everywhere(values: Array) -> Mask:
    return np.ones(values.shape, bool)


def _beside_edge(values: Array, is_edge: Callable[[Array, Array], Mask] = np.not_equal) -> Mask:
    """The nodes with an edge between them and one of their eight neighbours, not counting NaN."""
    marked = np.zeros(values.shape, bool)
    for here, there in _NEIGHBOURS:
        edges = is_edge(values[here], values[there]) & ~np.isnan(values[here] + values[there])
        marked[here] |= edges
        marked[there] |= edges
    return marked
