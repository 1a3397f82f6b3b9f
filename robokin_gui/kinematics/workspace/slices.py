"""A measure on a plane, as a square grid that is refined by halving.

Once the grid is dense, only the nodes beside an edge in the picture are measured, and the rest are interpolated.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import partial

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.transforms import invert, transform_points
from robokin_gui.kinematics.workspace.extent import bounds, has_interior, outline
from robokin_gui.kinematics.workspace.measures import Measure
from robokin_gui.kinematics.workspace.steps import Steps, between

_FIRST_CELLS = 25
_WHOLE_HALVINGS, _HALVINGS = 2, 4  # up to 101 × 101 every node is measured; the last grid is 401 × 401
_EDGE_PASSES = 12  # each follows an edge one node further from where interpolation put it
_FIRST_SHARE = 0.06  # of the work, roughly, up to the first picture


@dataclass(frozen=True, eq=False)
class Slice:
    plane: Array  # (4, 4); the grid lies in its xy plane
    start: Array  # (2,) the x and y of node [0, 0]
    spacing: float
    values: Array  # [row along y, column along x]; NaN where the tool cannot go
    sketch: bool = False  # whether the values are a first guess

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
        return (int(row), int(column)) if 0 <= min(row, column) <= max(row, column) < len(self.values) else None


def refine_slice(measure: Measure, plane: Array) -> Generator[float | Slice, None, None]:
    """Yield the share done, often, and ever finer slices. The plane's origin is always a node."""
    low, high = bounds((yield from between(0, _FIRST_SHARE / 3, outline(measure.region))), plane)[:, :2]
    spacing = max(float((high - low).max()), 1e-3 * measure.region.size) / (_FIRST_CELLS - 1)
    start = spacing * np.round((low + high) / 2 / spacing - _FIRST_CELLS / 2)
    reached, values = np.full((2, _FIRST_CELLS + 1, _FIRST_CELLS + 1), np.nan)
    reach_known, known = np.zeros((2, *values.shape), bool)

    def reach(points: Array) -> Steps[Array]:
        return (yield from measure.reaches(points)).astype(float)

    marks = np.linspace(_FIRST_SHARE, 1, _HALVINGS + 2).tolist()
    for level in range(_HALVINGS + 1):
        if level:
            spacing, reached, values = spacing / 2, _interpolated(reached), _interpolated(values)
            reach_known, known = _spread(reach_known), _spread(known)
        grid = partial(Slice, plane, start, spacing)
        points, begin, end = grid(values).points, marks[level], marks[level + 1]
        middle = begin + (end - begin) / 5

        # A workspace with no interior meets the plane in lines and dots, which no coarser grid foretells.
        doubt = _everywhere if level <= _WHOLE_HALVINGS or not has_interior(measure.region) else _beside_change
        yield from between(begin, middle, _settle(reached, reach_known, doubt, reach, points))
        inside = reached == 1
        values[~inside] = np.nan
        if level == 0 and measure.costly:
            rough = values.copy()
            rough[inside] = yield from between(middle, middle, measure.sketch(points[inside]))
            yield grid(rough, sketch=True)

        doubt = partial(_doubtful, measure, level, inside)
        yield from between(middle, end, _settle(values, known, doubt, measure.values, points))
        yield grid(values)


def _settle(
    values: Array, known: Mask, doubt: Callable[[Array], Mask], evaluate: Callable[[Array], Steps[Array]], points: Array
) -> Steps[None]:
    """Replace the guesses that are in doubt by measurements, which may cast doubt on their neighbours."""
    for attempt in range(_EDGE_PASSES):
        chosen = doubt(values) & ~known
        if not chosen.any():
            return
        values[chosen] = yield from between(1 - 0.2**attempt, 1 - 0.2 ** (attempt + 1), evaluate(points[chosen]))
        known |= chosen


def _doubtful(measure: Measure, level: int, inside: Mask, values: Array) -> Mask:
    """A costly measure is taken everywhere for one halving less, and not along the rim of the workspace."""
    if level + measure.costly <= _WHOLE_HALVINGS:
        return inside
    ill_conditioned = np.isnan(values) | _beside_change(values, measure.jumps)
    if not measure.costly:
        ill_conditioned |= _beside_change(inside.astype(float))
    return np.asarray(inside & ill_conditioned)


def _everywhere(values: Array) -> Mask:
    return np.ones(values.shape, bool)


def _beside_change(values: Array, jumps: Callable[[Array, Array], Mask] = np.not_equal) -> Mask:
    """The nodes with a jump to one of their eight neighbours, not counting NaN."""
    marked = np.zeros(values.shape, bool)
    every, early, late = slice(None), slice(-1), slice(1, None)
    for here, there in [
        ((early, every), (late, every)),
        ((every, early), (every, late)),
        ((early, early), (late, late)),
        ((early, late), (late, early)),
    ]:
        jump = jumps(values[here], values[there]) & ~np.isnan(values[here] + values[there])
        marked[here] |= jump
        marked[there] |= jump
    return marked


def _interpolated(values: Array) -> Array:
    """The grid with a node between every two: their mean, or the one that is not NaN."""
    for _ in range(2):
        finer = np.empty((2 * len(values) - 1, values.shape[1]))
        finer[::2], finer[1::2] = values, (np.fmin(values[:-1], values[1:]) + np.fmax(values[:-1], values[1:])) / 2
        values = finer.T
    return values


def _spread(known: Mask) -> Mask:
    finer = np.zeros((2 * len(known) - 1,) * 2, bool)
    finer[::2, ::2] = known
    return finer
