"""What the solid arm covers on screen, without drawing it."""

from dataclasses import dataclass

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Box

_ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_NORMALS = np.array([np.cos(_ANGLES), np.sin(_ANGLES)])


@dataclass(frozen=True, eq=False)
class Silhouette:
    """Each part counts as the convex polygon round it whose sides have 24 fixed directions."""

    reaches: Array  # (parts, 24) how far each extends along the sides' normals, in pixels

    @classmethod
    def of(cls, hulls: list[Array], projection: Projection) -> "Silhouette":
        """From stacks (parts, N, 3) of points that enclose each part. One that is behind the camera covers nothing."""
        return cls(np.concatenate([(projection.project(points) @ _NORMALS).max(axis=1) for points in hulls]))

    def covers(self, pixels: Array) -> Mask:
        """(…,) for pixels (…, 2)."""
        return np.asarray(((pixels @ _NORMALS)[..., None, :] <= self.reaches).all(axis=-1).any(axis=-1))

    def overlaps(self, box: Box) -> bool:
        left, top, right, bottom = box.edges
        corners = np.array([(left, top), (right, top), (left, bottom), (right, bottom)])
        return bool(((corners @ _NORMALS).min(axis=0) <= self.reaches).all(axis=-1).any())
