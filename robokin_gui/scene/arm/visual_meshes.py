"""A robot's own meshes, as the view draws them."""

from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.robot import Robot
from robokin_gui.kinematics.transforms import transform_points
from robokin_gui.scene.render.sketch import Mesh

if TYPE_CHECKING:
    from robokin_gui.formats.meshes.surfaces import Meshes, Surface

_DARKEST = 0.27  # black would show no shape, and vanish on the dark theme
_INSTEAD_OF_RED = (0.62, 0.5, 0.36)  # red is kept for a broken limit


@dataclass(frozen=True, eq=False)
class VisualMeshes:
    visuals: tuple[Visual, ...]
    meshes: dict[int, Mesh]  # by index in `Chain.frames`
    boxes: Array  # (len(meshes), 8, 3) the corners of each one's bounds
    notes: tuple[str, ...]

    @classmethod
    def of(cls, visuals: tuple[Visual, ...], loaded: "Meshes") -> "VisualMeshes":
        meshes = {frame: _mesh(surface) for frame, surface in loaded.surfaces.items()}
        bounds = [[(values.min(), values.max()) for values in mesh.vertices.T] for mesh in meshes.values()]
        return cls(visuals, meshes, np.array([list(product(*ranges)) for ranges in bounds]), loaded.notes)

    def fits(self, robot: Robot) -> bool:
        """Whether these are that robot's meshes."""
        return bool(self.meshes) and robot.look.visuals is self.visuals

    def bare_frames(self, robot: Robot) -> Mask:
        """(m + 2,) the frames that have no mesh and need procedural shapes. A short link, as in a wrist, needs none."""
        bare = np.append(np.linalg.norm(robot.chain.links[:, :3, 3], axis=1) > 4 * robot.body.link_radii, False)
        bare[list(self.meshes)] = False
        bare[-1] = bare[-2] and len(bare) - 1 not in self.meshes
        return bare

    def corners(self, frames: Array) -> Array:
        """(N, 3) points in the base frame that enclose the meshes."""
        return transform_points(frames[list(self.meshes), None], self.boxes).reshape(-1, 3)


def _mesh(surface: "Surface") -> Mesh:
    red, green, blue = surface.colours.T
    is_red = (red > 0.35) & (np.maximum(green, blue) < 0.4 * red) & (green - blue < 0.2 * red)
    colours = np.full((len(red), 4), 255, dtype=np.uint8)
    colours[:, :3] = 255 * np.clip(surface.colours + _DARKEST * (1 - surface.colours.max(axis=1, keepdims=True)), 0, 1)
    colours[is_red, :3] = np.multiply(_INSTEAD_OF_RED, 255)
    return Mesh(surface.positions, surface.normals, colours)
