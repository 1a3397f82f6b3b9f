"""A camera in a viewport: from points to pixels and back, and the moves that a pointer makes with it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.formats.native.camera import VIEWS, Camera
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.transforms import invert, pose, unit

FRAMING_MARGIN = 1.22  # the view's size, as a multiple of that of what is framed
_HALF_VIEW = np.tan(np.radians(16))  # across the viewport's shorter side


@dataclass(frozen=True, eq=False)
class Projection:
    """Pixels are logical ones, from the top left."""

    camera: Camera
    width: float
    height: float

    @cached_property
    def eye(self) -> Array:
        """The camera's pose: x is right, y is up and z points at the viewer."""
        azimuth, elevation = np.radians([self.camera.azimuth, self.camera.elevation])
        ca, ce = np.cos([azimuth, elevation])
        sa, se = np.sin([azimuth, elevation])
        axes = np.array([[-sa, -se * ca, ce * ca], [ca, -se * sa, ce * sa], [0, ce, se]])
        return pose(axes, self.camera.centre + self.camera.distance * axes[:, 2])

    @property
    def towards_viewer(self) -> Array:
        return self.eye[:3, 2]

    @cached_property
    def view(self) -> Array:
        return invert(self.eye)

    @cached_property
    def matrix(self) -> Array:
        """(4, 4) from the camera's frame to OpenGL's clip coordinates."""
        distance = self.camera.distance
        x = self._focal * 2 / self.width
        y = self._focal * 2 / self.height
        near = distance / 40
        far = distance * 40
        if self.camera.orthographic:
            return np.diag([x / distance, y / distance, -1 / far, 1])
        depth = (0, 0, (far + near) / (near - far), 2 * far * near / (near - far))
        return np.array([(x, 0, 0, 0), (0, y, 0, 0), depth, (0, 0, -1, 0)])

    @property
    def _focal(self) -> float:
        """The focal length, in pixels."""
        return float(min(self.width, self.height) / 2 / _HALF_VIEW)

    def project(self, points: ArrayLike) -> Array:
        """Points (…, 3) to pixels (…, 2); NaN for those behind the camera."""
        local = np.asarray(points) @ self.view[:3, :3].T + self.view[:3, 3]
        in_front = np.where(local[..., 2:] < 0, -local[..., 2:], np.nan)
        depth = self.camera.distance if self.camera.orthographic else in_front
        return np.asarray(local[..., :2] / depth * (self._focal, -self._focal) + (self.width / 2, self.height / 2))

    def pixel_size(self, point: Array) -> float:
        """The metres that one pixel spans at `point`."""
        depth = self.camera.distance if self.camera.orthographic else (self.eye[:3, 3] - point) @ self.towards_viewer
        return max(float(depth), self.camera.distance / 40) / self._focal

    def ray(self, x: float, y: float) -> tuple[Array, Array]:
        """The origin and the unit direction of the line of sight through a pixel."""
        across = self.eye[:3, :2] @ (x - self.width / 2, self.height / 2 - y) / self._focal
        if self.camera.orthographic:
            return self.eye[:3, 3] + (across + 10 * self.towards_viewer) * self.camera.distance, -self.towards_viewer
        return self.eye[:3, 3], unit(across - self.towards_viewer)

    def orbited(self, dx: float, dy: float) -> Camera:
        elevation = min(90.0, max(-90.0, self.camera.elevation + 0.4 * dy))
        return replace(self.camera, azimuth=(self.camera.azimuth - 0.4 * dx + 180) % 360 - 180, elevation=elevation)

    def panned(self, dx: float, dy: float) -> Camera:
        return self._centred(self.camera.centre + self.eye[:3, :2] @ (-dx, dy) * self.camera.distance / self._focal)

    def framing(self, points: Array, margin: float = FRAMING_MARGIN) -> Camera:
        """The camera, turned as it is, that just shows all `points` (N, 3)."""
        local = points @ self.eye[:3, :3]
        middle = (local.min(axis=0) + local.max(axis=0)) / 2
        local = local - middle
        needed = margin * np.abs(local[:, :2]) * 2 * self._focal / (self.width, self.height)
        distance = (needed.max(axis=1) + (0 if self.camera.orthographic else local[:, 2])).max()
        return replace(self._centred(self.eye[:3, :3] @ middle), distance=float(distance) or self.camera.distance)

    def _centred(self, centre: Array) -> Camera:
        x, y, z = centre.tolist()
        return replace(self.camera, centre=(x, y, z))


def face_on(camera: Camera, normal: Array) -> Camera:
    """The camera, turned to look straight at a plane from the side that it is on. From above, x points right."""
    x, y, z = normal * math.copysign(1, normal @ Projection(camera, 1, 1).towards_viewer)
    horizontal = math.hypot(x, y)
    if horizontal < 1e-9:
        return replace(camera, azimuth=VIEWS["top"][0], elevation=math.copysign(90, z))
    return replace(camera, azimuth=math.degrees(math.atan2(y, x)), elevation=math.degrees(math.atan2(z, horizontal)))


def camera_for(chain: Chain) -> Camera:
    """How an arm is first seen: a planar one face on and without perspective, and any other obliquely."""
    if chain.plane is None:
        return Camera()
    return face_on(Camera(orthographic=True), chain.plane[:3, 2])
