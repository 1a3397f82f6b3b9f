"""The sketch's shapes one by one: where rays meet them, and their outlines on screen. All of them are convex."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.transforms import Z, frame_along, transform_points, unit
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.render.sketch import Pass, Shape, Sketch

_ANGLES = np.linspace(0, 2 * np.pi, 48, endpoint=False)
_CIRCLE = np.stack([np.cos(_ANGLES), np.sin(_ANGLES), np.zeros_like(_ANGLES)], axis=1)
_SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], dtype=float)
_CORNERS = np.array(list(product((-1.0, 1.0), repeat=3)))
_TINY = 1e-100  # keeps a ray that runs along a surface from dividing by zero


@dataclass(frozen=True, eq=False)
class Solid:
    shape: Shape
    matrix: Array  # (4, 4) from the unit shape to the base frame
    colour: Array  # RGBA
    layer: Pass

    @property
    def is_opaque(self) -> bool:
        return bool(self.colour[3] == 1)

    @cached_property
    def half_sizes(self) -> Array:
        return np.asarray(np.linalg.norm(self.matrix[:3, :3], axis=0))

    @cached_property
    def ends(self) -> Array:
        """(2, 3) those of its z axis."""
        return transform_points(self.matrix, [-Z, Z])

    def piece(self, first: float, last: float) -> "Solid":
        """The part of a cylinder between two shares of its length."""
        matrix = self.matrix.copy()
        matrix[:, 3] += (first + last - 1) * matrix[:, 2]
        matrix[:, 2] *= last - first
        return replace(self, matrix=matrix)

    def crossing(self, starts: Array, steps: Array) -> tuple[Array, Array]:
        """The t at which each line `start + t step` (…, 3) enters it and leaves it; infinite for one that misses.

        A cone counts as the cylinder around it: cones are arrowheads, too small for the difference to show.
        """
        start = starts @ self._inverse[:3, :3].T + self._inverse[:3, 3]
        step = steps @ self._inverse[:3, :3].T
        round_axes = {"box": 0, "cylinder": 2, "cone": 2, "ball": 3}[self.shape]
        crossings = [_between_planes(start[..., axis], step[..., axis]) for axis in range(round_axes, 3)]
        if round_axes:
            crossings.append(_within_radius(start[..., :round_axes], step[..., :round_axes]))
        entry = np.max([entry for entry, _ in crossings], axis=0)
        exit = np.min([exit for _, exit in crossings], axis=0)
        return np.where(entry < exit, entry, np.inf), np.where(entry < exit, exit, np.inf)

    def outline(self, projection: Projection) -> Array:
        """(N, 2) its silhouette in pixels; empty if it reaches behind the camera."""
        if self.shape == "ball":
            eye = self._eye(projection)
            nearness = 1 / max(float(eye @ eye), 1.0)
            points = nearness * eye + np.sqrt(1 - nearness) * _CIRCLE @ frame_along(eye).T
        elif self.shape == "box":
            points = _CORNERS
        else:
            points = np.vstack([_CIRCLE - Z, Z if self.shape == "cone" else _CIRCLE + Z])
        pixels = projection.project(transform_points(self.matrix, points))
        return np.empty((0, 2)) if np.isnan(pixels).any() else _convex_hull(pixels)

    def faces(self, projection: Projection) -> list[tuple[Array, Array]]:
        """The flat faces that are turned to the viewer: each one's corners in pixels, and its normal."""
        if self.shape in ("ball", "cone"):
            return []
        eye = self._eye(projection)
        faces = []
        for axis in range(3) if self.shape == "box" else [2]:
            if abs(eye[axis]) > 1:
                side = np.sign(eye[axis])
                rim = np.roll((_SQUARE if self.shape == "box" else _CIRCLE) + side * Z, axis + 1, axis=1)
                corners = projection.project(transform_points(self.matrix, rim))
                faces.append((corners, side * unit(self.matrix[:3, axis])))
        return faces

    @cached_property
    def _inverse(self) -> Array:
        return np.asarray(np.linalg.inv(self.matrix), dtype=float)

    def _eye(self, projection: Projection) -> Array:
        """The viewer's place in the unit shape's coordinates. That of an orthographic view is very far off."""
        camera = projection.camera
        far_off = 1e6 * camera.distance * projection.towards_viewer if camera.orthographic else 0.0
        return transform_points(self._inverse, projection.eye[:3, 3] + far_off)


def solids_of(sketch: Sketch, *layers: Pass) -> list[Solid]:
    """The shapes of these passes that have a volume."""
    solids = []
    for (layer, shape), batches in sketch.solids.items():
        if layer in layers:
            for record in np.concatenate(batches).reshape(-1, 4, 4).astype(float):
                if np.linalg.det(record[:3, :3]):
                    solids.append(Solid(shape, np.vstack([record[:3], (0, 0, 0, 1)]), record[3], layer))
    return solids


def sight_lines(projection: Projection, pixels: Array) -> tuple[Array, Array]:
    """The starts and steps (…, 3) of the lines from the near plane to the far one, through `pixels` (…, 2)."""
    from_clip = np.linalg.inv(projection.matrix @ projection.view)
    across = (2 * pixels / (projection.width, projection.height) - 1) * (1, -1)
    middle = across @ from_clip[:, :2].T + from_clip[:, 3]
    near, far = (point[..., :3] / point[..., 3:] for point in (middle - from_clip[:, 2], middle + from_clip[:, 2]))
    return near, far - near


def _between_planes(start: Array, step: Array) -> tuple[Array, Array]:
    """The interval of t in which |start + t step| < 1."""
    step = np.where(np.abs(step) < _TINY, _TINY, step)
    middle = -start / step
    half = 1 / np.abs(step)
    return middle - half, middle + half


def _within_radius(start: Array, step: Array) -> tuple[Array, Array]:
    """The interval of t in which the vector `start + t step` is shorter than 1; empty if it never is."""
    speed_squared = np.maximum((step * step).sum(axis=-1), _TINY)
    middle = -(start * step).sum(axis=-1) / speed_squared
    nearest = start + middle[..., None] * step
    half = np.sqrt(np.maximum(1 - (nearest * nearest).sum(axis=-1), 0) / speed_squared)
    return middle - half, middle + half


def _convex_hull(points: Array) -> Array:
    """By Andrew's monotone chain."""
    ordered = sorted(points.tolist())
    hull: list[list[float]] = []
    for sweep in ordered, ordered[::-1]:
        chain: list[list[float]] = []
        for x, y in sweep:
            while len(chain) > 1:
                (first_x, first_y), (last_x, last_y) = chain[-2:]
                if (last_x - first_x) * (y - first_y) > (last_y - first_y) * (x - first_x):
                    break
                chain.pop()
            chain.append([x, y])
        hull += chain[:-1]
    return np.array(hull)
