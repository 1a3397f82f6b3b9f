"""The triangles of the unit shapes."""

import numpy as np
from numpy.typing import NDArray

from robokin_gui.scene.render.sketch import Floats, Shape

Profile = list[list[tuple[float, float, float, float]]]  # strips of (radius, z, the normal's radial part, its z)


def primitive(shape: Shape, sides: int) -> tuple[Floats, NDArray[np.uint16]]:
    """Vertices (N, 6) of position and normal, and the indices of counter-clockwise triangles."""
    if shape == "box":
        return _box()
    bottom = [(0.0, -1.0, 0.0, -1.0), (1.0, -1.0, 0.0, -1.0)]
    if shape == "cylinder":
        return _revolved([bottom, [(1, -1, 1, 0), (1, 1, 1, 0)], [(1, 1, 0, 1), (0, 1, 0, 1)]], sides)
    if shape == "cone":
        return _revolved([bottom, [(1, -1, 2, 1), (0, 1, 2, 1)]], sides)
    latitudes = np.linspace(-np.pi / 2, np.pi / 2, sides // 2 + 1)
    rings = zip(np.cos(latitudes).round(9), np.sin(latitudes), strict=True)
    return _revolved([[(radius, z, radius, z) for radius, z in rings]], sides)


def _revolved(profile: Profile, sides: int) -> tuple[Floats, NDArray[np.uint16]]:
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    cos = np.cos(angles)
    sin = np.sin(angles)
    here = np.arange(sides)
    following = (here + 1) % sides
    rings: list[NDArray[np.float64]] = []
    triangles = []
    for strip in profile:
        for index, (radius, z, outward, upward) in enumerate(strip):
            upper = len(rings) * sides  # the first vertex of this ring, and of the one before
            lower = upper - sides
            columns = np.broadcast_arrays(radius * cos, radius * sin, z, outward * cos, outward * sin, upward)
            rings.append(np.stack(columns, axis=1))
            # A ring of no radius is a point, and leaves one triangle of each quad.
            if index and strip[index - 1][0]:
                triangles.append(np.stack([lower + here, lower + following, upper + here], axis=1))
            if index and radius:
                triangles.append(np.stack([lower + following, upper + following, upper + here], axis=1))
    return np.concatenate(rings).astype(np.float32), np.concatenate(triangles).astype(np.uint16).ravel()


def _box() -> tuple[Floats, NDArray[np.uint16]]:
    vertices = []
    for axis in range(3):
        normal, u, v = np.roll(np.eye(3), -axis, axis=0)
        for sign in (1, -1):
            corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
            vertices += [[*(sign * normal + a * sign * u + b * v), *(sign * normal)] for a, b in corners]
    indices = 4 * np.arange(6)[:, None] + (0, 1, 2, 0, 2, 3)
    return np.array(vertices, np.float32), indices.astype(np.uint16).ravel()
