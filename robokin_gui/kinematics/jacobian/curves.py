"""The curves along which a function of two variables is zero, from its values on a grid."""

import numpy as np

from robokin_gui.kinematics.arrays import Array

_TRIANGLES = np.array([[(0, 0), (0, 1), (1, 1)], [(0, 0), (1, 0), (1, 1)]])  # of a cell, as (row, column)
_TOUCHING = 1e-4  # as a share of the largest value


def zero_curves(x: Array, y: Array, values: Array) -> Array:
    """(k, 2, 2) short segments, each from one point (x, y) to another.

    `values` has a row for each y and a column for each x. One row or one column stands for all.
    """
    rows, columns = values.shape
    if rows == 1:
        return np.array([[(root, y[0]), (root, y[-1])] for root in _roots(x, values[0])]).reshape(-1, 2, 2)
    if columns == 1:
        return zero_curves(y, x, values.T)[..., ::-1]

    is_positive = (values > 0).astype(np.int8)
    positive_corners = is_positive[:-1, :-1] + is_positive[1:, :-1] + is_positive[:-1, 1:] + is_positive[1:, 1:]
    cells = np.argwhere(positive_corners % 4)
    row, column = (cells[:, None, None] + _TRIANGLES).reshape(-1, 3, 2).transpose(2, 0, 1)
    corners = np.stack([x[column], y[row], values[row, column]], axis=-1)  # (triangles, 3, 3)
    following = np.roll(corners, -1, axis=1)
    # The sign changes along two edges of a triangle, or along none.
    is_crossed = (corners[..., 2] > 0) != (following[..., 2] > 0)
    start = corners[is_crossed]
    along = following[is_crossed] - start
    return np.asarray((start - along * start[:, 2:] / along[:, 2:])[:, :2].reshape(-1, 2, 2))


def _roots(x: Array, values: Array) -> Array:
    """Where the sign changes, and where the values only touch zero, as 1 + cos θ does."""
    if len(values) < 3:
        return np.empty(0)
    step = x[1] - x[0]
    changes = np.flatnonzero(np.diff(values > 0))
    crossings = x[changes] - step * values[changes] / np.diff(values)[changes]

    before, middle, after = np.abs([values[:-2], values[1:-1], values[2:]])
    dips = np.flatnonzero((middle < before) & (middle <= after) & (values[:-2] * values[2:] > 0))
    dips = dips[~np.isin(dips, changes)]
    slope = (after - before)[dips] / 2
    bend = (after - middle + (before - middle))[dips]  # in this order, rounding cannot make it zero
    touches = middle[dips] - slope**2 / (2 * bend) < _TOUCHING * np.abs(values).max()  # at the vertex of a parabola
    return np.append(crossings, (x[dips + 1] - step * slope / bend)[touches])
