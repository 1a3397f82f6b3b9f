"""The one camera of all cells. It looks from the view's direction, and is as near as the postures allow."""

from dataclasses import replace

import numpy as np

from robokin_gui.formats.native.camera import Camera
from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.projection import Projection

_MARGIN = 1.06
_MAGNIFICATIONS = (0.5, 12.0)  # the least and the most


class GridCamera:
    def __init__(self) -> None:
        self._fitted: Camera | None = None  # of the last frame, before zooming and panning
        self._magnification = 1.0
        self._shift = np.zeros(2)  # pixels

    def zoom(self, factor: float) -> None:
        self._magnification = float(np.clip(self._magnification * factor, *_MAGNIFICATIONS))

    def pan(self, dx: float, dy: float) -> None:
        self._shift += dx, dy

    def reset(self) -> None:
        """Undo all zooming and panning."""
        self._magnification = 1.0
        self._shift[:] = 0.0

    def projection(self, stage: Stage, points: Array, size: tuple[int, int], scale: float) -> Projection:
        """For a picture of `size` pixels, each of which is 1 / `scale` of the projection's, that shows `points`."""
        projection = Projection(stage.projection.camera, size[0] / scale, size[1] / scale)
        if stage.snapshot.dragging and self._fitted:
            fitted = _backed_off(replace(projection, camera=self._fitted), points)
        else:
            fitted = projection.framing(points, _MARGIN)
        if not stage.exporting:
            self._fitted = fitted
        if self._magnification == 1 and not self._shift.any():
            return replace(projection, camera=fitted)
        # Zooming closes in on the target, since it is the wrists that are hard to tell apart.
        target = stage.snapshot.state.target[:3, 3]
        x, y, z = (target + (fitted.centre - target) / self._magnification).tolist()
        zoomed = replace(fitted, centre=(x, y, z), distance=fitted.distance / self._magnification)
        return replace(projection, camera=replace(projection, camera=zoomed).panned(*self._shift / scale))


def _backed_off(projection: Projection, points: Array) -> Camera:
    """The same camera, moved back if it must be to show all points. So the base stays still during a drag."""
    half_size = np.array([projection.width, projection.height]) / 2
    overflow = float(np.abs(projection.project(points) / half_size - 1).max())
    if np.isnan(overflow):  # a point has passed behind the camera
        return projection.framing(points, _MARGIN)
    return replace(projection.camera, distance=projection.camera.distance * max(overflow, 1.0))
