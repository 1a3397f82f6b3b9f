"""Forward kinematics of many poses at once.

A frame is held as its four columns, each (3, N), so that every step is a long run over contiguous numbers.
"""

from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain

_CHUNK = 2048  # small enough for the working arrays to stay in the processor's cache
_POINT_CHUNK = 4 * _CHUNK


def tool_poses(chain: Chain, q: Array) -> Array:
    """(N, n) joint values to (N, 4, 4) tool poses."""
    poses = np.empty((len(q), 4, 4))
    poses[:, 3] = 0, 0, 0, 1
    for start in range(0, len(q), _CHUNK):
        poses[start : start + _CHUNK, :3] = _tool_columns(chain, q[start : start + _CHUNK]).T
    return poses


def tool_positions(chain: Chain, q: NDArray[Any], dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """(N, n) joint values to (N, 3) tool positions. float32 is faster, and fine for drawing."""
    positions = np.empty((len(q), 3), dtype)
    for start in range(0, len(q), _POINT_CHUNK):
        positions[start : start + _POINT_CHUNK] = _tool_point(chain, q[start : start + _POINT_CHUNK], dtype).T
    return positions


def cos_sin(angles: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Cosines and sines, from one call of a trigonometric function where those are slow."""
    if angles.dtype == np.float32:
        return np.cos(angles), np.sin(angles)
    tangent = np.tan(angles / 2)
    double_cos_squared = 2 / (1 + tangent * tangent)
    return double_cos_squared - 1, double_cos_squared * tangent


def _tool_columns(chain: Chain, q: Array) -> Array:
    """(4, 3, N): the tool's x, y and z axes and its origin, carried out from the base."""
    values = chain.coupling @ q.T
    frame = np.repeat(chain.links[0, :3].T[:, :, None], len(q), axis=2)
    for link, prismatic, value, cos, sin in zip(
        chain.links[1:], chain.axis_prismatic, values, *cos_sin(values), strict=True
    ):
        x, y, z, origin = frame
        if prismatic:
            origin += value * z
        else:
            turn_in_place(x, y, cos, -sin)
        frame = (link.T @ frame.reshape(4, -1)).reshape(frame.shape)
    return frame


def _tool_point(chain: Chain, q: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """(3, N): the tool's origin alone, carried in towards the base."""
    values, links = chain.coupling.astype(dtype) @ q.T.astype(dtype, copy=False), chain.links.astype(dtype)
    cosines, sines = cos_sin(values)
    point = np.repeat(links[-1, :, 3:], len(q), axis=1)
    for axis in reversed(range(chain.axis_count)):
        if chain.axis_prismatic[axis]:
            point[2] += values[axis]
        else:
            turn_in_place(point[0], point[1], cosines[axis], sines[axis])
        point = links[axis] @ point
    return point[:3]


def turn_in_place(x: NDArray[Any], y: NDArray[Any], cos: NDArray[Any], sin: NDArray[Any]) -> None:
    """(x, y) becomes (x cos − y sin, x sin + y cos)."""
    x_sin = x * sin
    x *= cos
    x -= y * sin
    y *= cos
    y += x_sin
