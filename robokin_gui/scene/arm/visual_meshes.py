"""A robot's own meshes, as the view draws them."""

from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from robokin_gui.formats.meshes.triangles import Triangles
from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.body import Capsule
from robokin_gui.kinematics.look import Visual
from robokin_gui.kinematics.robot import Robot
from robokin_gui.scene.render.sketch import Floats, Mesh

if TYPE_CHECKING:
    from robokin_gui.formats.meshes.surfaces import Meshes, Surface

_DARKEST = 0.27  # black would show no shape, and vanish on the dark theme
_INSTEAD_OF_RED = (0.62, 0.5, 0.36)  # red is kept for a broken limit
_COARSER_TRIANGLES = (30_000, 8000, 2000)  # the most in each of a link's coarser versions
_DIRECTIONS = np.array([direction for direction in product((-1.0, 0.0, 1.0), repeat=3) if any(direction)])


@dataclass(frozen=True, eq=False)
class VisualMeshes:
    visuals: tuple[Visual, ...]
    meshes: dict[int, Mesh]  # by index in `Chain.frames`
    outermost_points: dict[int, Array]  # of each mesh, in its frame
    capsules: tuple[Capsule, ...]  # one that roughly fills each moving link
    notes: tuple[str, ...]

    @classmethod
    def of(cls, visuals: tuple[Visual, ...], loaded: "Meshes") -> "VisualMeshes":
        """It simplifies the meshes, so call it off the GUI thread."""
        meshes = {frame: _with_coarser_versions(surface) for frame, surface in loaded.surfaces.items()}
        points = {frame: outermost(mesh.vertices) for frame, mesh in meshes.items()}
        capsules = tuple(_capsule(frame, points[frame]) for frame in meshes if frame > 0)
        return cls(visuals, meshes, points, capsules, loaded.notes)

    def fits(self, robot: Robot) -> bool:
        """Whether these are that robot's meshes."""
        return bool(self.meshes) and robot.look.visuals is self.visuals

    def bare_frames(self, robot: Robot) -> Mask:
        """(m + 2,) the frames that have no mesh and need procedural shapes. A short link, as in a wrist, needs none."""
        bare = np.append(np.linalg.norm(robot.chain.links[:, :3, 3], axis=1) > 4 * robot.body.link_radii, False)
        bare[list(self.meshes)] = False
        bare[-1] = bare[-2] and len(bare) - 1 not in self.meshes
        return bare


def outermost(points: Array | Floats) -> Array:
    """(26, 3) of `points` (N, 3), the farthest in each of 26 directions. They stand in for the convex hull."""
    return np.array([points[np.argmax(points @ direction)] for direction in _DIRECTIONS], dtype=float)


def _capsule(frame: int, points: Array) -> Capsule:
    """Along the principal axis of the points."""
    axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False).Vh
    local = points @ axes.T
    middle = (local.min(axis=0) + local.max(axis=0)) / 2 @ axes
    half_sizes = np.ptp(local, axis=0) / 2
    radius = float(half_sizes[1:].mean())
    half = max(half_sizes[0] - radius, 0.0) * axes[0]
    return Capsule((frame, frame), np.array([middle - half, middle + half]), radius)


def _with_coarser_versions(surface: "Surface") -> Mesh:
    triangles = Triangles(surface.positions.reshape(-1, 3, 3), surface.colours[::3])
    coarser = []
    for most in _COARSER_TRIANGLES:
        if len(triangles) > most and len(triangles := triangles.simplified(most)):
            normals = triangles.normals().reshape(-1, 3)
            coarser.append(_mesh(triangles.corners.reshape(-1, 3), normals, np.repeat(triangles.colours, 3, axis=0)))
    return replace(_mesh(surface.positions, surface.normals, surface.colours), coarser=tuple(coarser))


def _mesh(positions: Floats, normals: Floats, own_colours: Floats) -> Mesh:
    red, green, blue = own_colours.T
    is_red = (red > 0.35) & (np.maximum(green, blue) < 0.4 * red) & (green - blue < 0.2 * red)
    colours = np.full((len(red), 4), 255, dtype=np.uint8)
    colours[:, :3] = 255 * np.clip(own_colours + _DARKEST * (1 - own_colours.max(axis=1, keepdims=True)), 0, 1)
    colours[is_red, :3] = np.multiply(_INSTEAD_OF_RED, 255)
    return Mesh(positions, normals, colours)
