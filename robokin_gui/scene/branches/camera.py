"""The camera that all cells share. It looks from the view's direction, and is as near as the largest posture allows.

A posture that would leave its picture is moved sideways or up, by no more than it must be.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from robokin_gui.formats.native.camera import Camera
from robokin_gui.kinematics.arrays import Array
from robokin_gui.scene.layer import Stage
from robokin_gui.scene.render.projection import Projection

Slot = int | None  # None for the one cell that there is when no branch exists

_MARGIN = 1.04
_MAGNIFICATIONS = (0.5, 12.0)  # the least and the most
_ASPECTS = (0.6, 2.2)  # likewise; the arms will be orbited and moved, so no cell should be a mere strip
_NO_OFFSET = np.zeros(3)


@dataclass(frozen=True, eq=False)
class _Fit:
    camera: Camera
    offsets: dict[Slot, Array]  # of each cell's camera from that one, in metres


class GridCamera:
    def __init__(self) -> None:
        self._fit: _Fit | None = None  # of the last frame, before zooming and panning
        self._magnification = 1.0
        self._shift = np.zeros(2)  # pixels

    def zoom(self, factor: float) -> None:
        self._magnification = float(np.clip(self._magnification * factor, *_MAGNIFICATIONS))

    def pan(self, dx: float, dy: float) -> None:
        self._shift += dx, dy

    def reset(self) -> None:
        """Undo all zooming and panning, and fit the postures afresh."""
        self._fit = None
        self._magnification = 1.0
        self._shift[:] = 0.0

    def projections(
        self, stage: Stage, extents: dict[Slot, Array], slots: Sequence[Slot], size: tuple[int, int], scale: float
    ) -> dict[Slot, Projection]:
        """For the cells of these `slots`, with pictures of `size` pixels that show a projection `scale` times as large.

        `extents` has the same number of points (N, 3) for each cell that holds an arm.
        """
        viewport = Projection(stage.projection.camera, size[0] / scale, size[1] / scale)
        if stage.snapshot.dragging and self._fit:
            fit = _backed_off(self._fit, viewport, extents)
        else:
            fit = _closest(viewport, extents)
        if not stage.exporting:
            self._fit = fit

        target = stage.snapshot.state.target[:3, 3]
        by_camera: dict[Camera, Projection] = {}  # cells with no offset share one, which spares the renderer work
        projections = {}
        for slot in slots:
            # Zooming closes in on the target and brings it to the middle, since wrists are the hardest to tell apart.
            off_centre = fit.camera.centre + fit.offsets.get(slot, _NO_OFFSET) - target
            centre = target + off_centre / max(self._magnification, 1.0) ** 2
            camera = replace(
                fit.camera, centre=tuple(centre.tolist()), distance=fit.camera.distance / self._magnification
            )
            if self._shift.any():
                camera = replace(viewport, camera=camera).panned(*self._shift / scale)
            projections[slot] = by_camera.setdefault(camera, replace(viewport, camera=camera))
        return projections


def aspect_of(projection: Projection, extents: dict[Slot, Array]) -> float:
    """The width of the widest posture over the height of the highest, as they are seen."""
    width, height = np.ptp(np.array(list(extents.values())) @ projection.eye[:3, :2], axis=1).max(axis=0)
    return float(np.clip(width / max(height, 1e-12), *_ASPECTS))


def _closest(viewport: Projection, extents: dict[Slot, Array]) -> _Fit:
    points = np.array(list(extents.values()))
    right_and_up = viewport.eye[:3, :2]
    seen = points @ right_and_up
    lowest = seen.min(axis=1)
    highest = seen.max(axis=1)
    shape = np.array([viewport.width, viewport.height])
    half_window = shape * ((highest - lowest) / shape).max() / 2  # the least that holds each posture by itself
    middle = (lowest.min(axis=0) + highest.max(axis=0)) / 2
    offsets = (np.minimum(np.maximum(middle, highest - half_window), lowest + half_window) - middle) @ right_and_up.T
    camera = viewport.framing((points - offsets[:, None]).reshape(-1, 3), _MARGIN)
    return _Fit(camera, dict(zip(extents, offsets, strict=True)))


def _backed_off(fit: _Fit, viewport: Projection, extents: dict[Slot, Array]) -> _Fit:
    """The same cameras, moved back if they must be to show all points. So the base stays still during a drag."""
    points = np.array([points - fit.offsets.get(slot, _NO_OFFSET) for slot, points in extents.items()])
    half_size = np.array([viewport.width, viewport.height]) / 2
    overflow = float(np.abs(replace(viewport, camera=fit.camera).project(points) / half_size - 1).max())
    if np.isnan(overflow):  # a point has passed behind the camera
        return _closest(viewport, extents)
    return replace(fit, camera=replace(fit.camera, distance=fit.camera.distance * max(overflow, 1.0)))
