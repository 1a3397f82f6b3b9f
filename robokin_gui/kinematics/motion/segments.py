"""Distances between line segments and points."""

import numpy as np

from robokin_gui.kinematics.arrays import Array


def point_distances(segments: Array, points: Array) -> Array:
    """(k, N) from each segment (k, 2, 3) to each point (N, 3), by matrix products."""
    starts = segments[:, 0] - points[0]
    points = points - points[0]  # near the origin, the squares below lose fewer digits
    spans = segments[:, 1] - segments[:, 0]
    squared_lengths = np.vecdot(spans, spans)[:, None]
    projections = spans @ points.T - np.vecdot(spans, starts)[:, None]
    t = np.clip(projections / np.maximum(squared_lengths, 1e-300), 0, 1)
    from_starts = np.vecdot(points, points) - 2 * starts @ points.T + np.vecdot(starts, starts)[:, None]
    return np.asarray(np.sqrt(np.maximum(from_starts + t * (t * squared_lengths - 2 * projections), 0)))


def segment_distances(first: Array, second: Array) -> Array:
    """The least distances between line segments (…, 2, 3), which broadcast against each other."""
    # The distance is |w + s u − t v|, for s and t from 0 to 1.
    u = first[..., 1, :] - first[..., 0, :]
    v = second[..., 1, :] - second[..., 0, :]
    w = first[..., 0, :] - second[..., 0, :]
    uu = _dot(u, u) + 1e-100
    vv = _dot(v, v) + 1e-100
    uv = _dot(u, v)
    uw = _dot(u, w)
    vw = _dot(v, w)
    # The nearest points of the two lines, then each in turn brought back onto its segment.
    s = np.clip((uv * vw - vv * uw) / np.maximum(uu * vv - uv**2, 1e-14 * uu * vv), 0, 1)
    t = np.clip((uv * s + vw) / vv, 0, 1)
    s = np.clip((uv * t - uw) / uu, 0, 1)
    return np.sqrt(np.maximum(_dot(w, w) + s * (s * uu + 2 * uw) + t * (t * vv - 2 * vw - 2 * s * uv), 0))


def _dot(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1] + a[..., 2] * b[..., 2])
