"""Forward kinematics of thousands of postures at once.

`Chain.frames` is the plain product of 4×4 matrices, and the one to use for a few postures. Here a frame is stored by
columns, as (4, 3, N): its x, y and z axes and its origin, with the postures last. Every operation then runs over
contiguous numbers, and a joint's rotation only mixes two columns. That is about three times as fast, as
`benchmarks/batched_forms.py` shows.
"""

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain

_CHUNK = 2048  # postures: few enough for the working arrays to stay in the processor's cache
_POINT_CHUNK = 4 * _CHUNK


def tool_poses(chain: Chain, q: Array) -> Array:
    """Joint values (N, n) to tool poses (N, 4, 4) in the base frame."""
    poses = np.empty((len(q), 4, 4))
    poses[:, 3] = 0, 0, 0, 1
    for start in range(0, len(q), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        poses[chunk, :3] = tool_columns(chain, q[chunk].T).T
    return poses


def tool_positions(chain: Chain, q: Array) -> Array:
    """Joint values (N, n) to tool positions (N, 3) in the base frame."""
    positions = np.empty((len(q), 3))
    for start in range(0, len(q), _POINT_CHUNK):
        chunk = slice(start, start + _POINT_CHUNK)
        positions[chunk] = _tool_point(chain, q[chunk].T).T
    return positions


def tool_columns(chain: Chain, q: Array, axis_lines: Array | None = None) -> Array:
    """Joint values (n, N) to tool frames (4, 3, N), by carrying a frame out from the base.

    If `axis_lines` (2, 3, m, N) is given, it is filled with each axis's direction and a point on it, which are what a
    Jacobian is made of.
    """
    values = chain.coupling @ q
    cosines, sines = _cos_sin(values)
    frame = np.repeat(chain.links[0, :3].T[:, :, None], q.shape[1], axis=2)
    for axis, link in enumerate(chain.links[1:]):
        x, y, z, origin = frame
        if axis_lines is not None:
            axis_lines[:, :, axis] = frame[2:]
        if chain.axis_prismatic[axis]:
            origin += values[axis] * z
        else:
            turn_in_place(x, y, cosines[axis], -sines[axis])
        frame = (link.T @ frame.reshape(4, -1)).reshape(frame.shape)
    return frame


def turn_in_place(x: Array, y: Array, cos: Array, sin: Array) -> None:
    """(x, y) becomes (x cos − y sin, x sin + y cos)."""
    x_sin = x * sin
    x *= cos
    x -= y * sin
    y *= cos
    y += x_sin


def _tool_point(chain: Chain, q: Array) -> Array:
    """Joint values (n, N) to tool positions (3, N), by carrying that one point in towards the base.

    This is `tool_columns(chain, q)[3]` with less arithmetic. In the benchmark, a point cloud takes some 1.7 times as
    long without it.
    """
    values = chain.coupling @ q
    cosines, sines = _cos_sin(values)
    point = np.repeat(chain.links[-1, :, 3:], q.shape[1], axis=1)
    for axis in reversed(range(chain.axis_count)):
        if chain.axis_prismatic[axis]:
            point[2] += values[axis]
        else:
            turn_in_place(point[0], point[1], cosines[axis], sines[axis])
        point = chain.links[axis] @ point
    return point[:3]


def _cos_sin(angles: Array) -> tuple[Array, Array]:
    """Cosines and sines from the half-angle tangent: one slow trigonometric call instead of two."""
    tangent = np.tan(angles / 2)
    double_cos_squared = 2 / (1 + tangent * tangent)
    return double_cos_squared - 1, double_cos_squared * tangent
