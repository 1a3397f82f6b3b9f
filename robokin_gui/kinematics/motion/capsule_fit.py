"""Capsules that cover a link's mesh, and stand out from it only a little.

The mesh is filled into a grid of voxels, each of which knows how deep under the surface it lies. A capsule whose radius
is the least depth along its axis, plus a tolerance, stands out by no more than that tolerance. Such capsules are chosen
greedily, each to cover the most of what is still uncovered. The mesh need not be closed, nor wound one way.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array, Indices, Mask
from robokin_gui.kinematics.body import Capsule
from robokin_gui.kinematics.motion.segments import point_distances

_MOST_CAPSULES = 40  # of one link; where they do not suffice, its tolerance grows

_TOLERANCE = 0.004  # of the moving meshes' diagonals, added up
_PADDING = 0.15  # voxels: closes the creases between capsules, where a mesh may show between its samples
_MOST_VOXELS = 60_000
_MOST_ALONG_AN_EDGE = 150  # voxels
_SAMPLES_A_VOXEL = 6  # of the surface, for each voxel face of its area
_SAMPLE_COUNTS = (10_000, 200_000)  # the fewest and the most
_SEEDS = 32  # uncovered points, whose largest balls are joined in pairs to make the candidates for a capsule
_SCORED_POINTS = 300
_CENTRES = 2000  # of the balls that are tried
_CHUNK = 20_000  # points


def fit_capsules(meshes: Mapping[int, NDArray[np.floating[Any]]]) -> Iterator[list[Capsule]]:
    """The capsules of one link after another.

    Args:
        meshes: By index in `Chain.frames`, the corners (T, 3, 3) of the triangles that the frame carries, in it.
    """
    diagonals = {frame: float(np.linalg.norm(np.ptp(corners, axis=(0, 1)))) for frame, corners in meshes.items()}
    # The base may be a whole table, which says nothing of how finely the arm is built.
    scale = sum(diagonal for frame, diagonal in diagonals.items() if frame > 0) or sum(diagonals.values())
    for frame, corners in meshes.items():
        if diagonals[frame] > 0:
            segments, radii = _fit(np.asarray(corners, dtype=float), _TOLERANCE * scale)
            yield [Capsule((frame, frame), ends, radius) for ends, radius in zip(segments, radii, strict=True)]


@dataclass(frozen=True, eq=False)
class _Voxels:
    origin: Array  # (3,) the middle of the first voxel
    pitch: float
    depths: Array  # (nx, ny, nz) under the surface; −inf outside
    points: Array  # (N, 3) one in each filled voxel: on the surface if that passes through it, else its middle

    @classmethod
    def of(cls, corners: Array, finest_pitch: float, random: np.random.Generator) -> "_Voxels":
        extents = np.ptp(corners, axis=(0, 1))
        pitch = max(finest_pitch, np.cbrt(extents.prod() / _MOST_VOXELS), extents.max() / _MOST_ALONG_AN_EDGE)
        shape = np.ceil(extents / pitch).astype(int) + 3  # with an empty layer all round
        origin = corners.min(axis=(0, 1)) + extents / 2 - pitch * (shape - 1) / 2

        samples = _surface_samples(corners, pitch, random)
        cells = tuple(_nearest_cells(samples, origin, pitch).T)
        surface = np.zeros(shape, dtype=bool)
        surface[cells] = True
        solid = _filled(surface)
        points = origin + pitch * np.moveaxis(np.indices(shape), 0, -1)
        points[cells] = samples
        # A voxel on the surface is one pitch from the nearest empty one.
        depths = np.where(solid, pitch * (_distances_to_empty(solid) - 1), -np.inf)
        return cls(origin, pitch, depths, points[solid])

    def depth_at(self, points: Array) -> Array:
        cells = _nearest_cells(points, self.origin, self.pitch)
        return np.asarray(self.depths[cells[..., 0], cells[..., 1], cells[..., 2]])


def _fit(corners: Array, tolerance: float) -> tuple[Array, Array]:
    """Segments (k, 2, 3) and radii (k,)."""
    random = np.random.default_rng(0)
    voxels = _Voxels.of(corners, 0.7 * tolerance, random)
    tolerance = max(tolerance, voxels.pitch)
    while (cover := _greedy_cover(voxels, tolerance, random)) is None:
        tolerance *= 1.3
    segments, radii = cover
    # The voxels keep only a sample of the surface, so the radii are made to fit all of it, corners included.
    points = np.concatenate([voxels.points, _surface_samples(corners, voxels.pitch, random), corners.reshape(-1, 3)])
    return segments, _enclosing_radii(segments, radii, points) + _PADDING * voxels.pitch


def _greedy_cover(voxels: _Voxels, tolerance: float, random: np.random.Generator) -> tuple[Array, Array] | None:
    """Segments and radii that cover the voxels; None if that takes more than `_MOST_CAPSULES`."""
    centres = _some(voxels.points, _CENTRES, random)
    uncovered = voxels.points
    segments: list[Array] = []
    radii = []
    while len(uncovered):
        if len(segments) == _MOST_CAPSULES:
            return None
        candidates = _candidate_segments(voxels, _some(uncovered, _SEEDS, random), centres, tolerance)
        along = np.linspace(candidates[:, 0], candidates[:, 1], 24)
        candidate_radii = voxels.depth_at(along).min(axis=0) + tolerance
        scored = _some(uncovered, _SCORED_POINTS, random)
        scores = (point_distances(candidates, scored) < candidate_radii[:, None]).sum(axis=1)
        best = int(np.argmax(np.where(candidate_radii > 0, scores, -1)))
        segments.append(candidates[best])
        radii.append(candidate_radii[best])
        uncovered = uncovered[point_distances(candidates[[best]], uncovered)[0] >= candidate_radii[best]]
    return np.array(segments), np.array(radii)


def _candidate_segments(voxels: _Voxels, seeds: Array, centres: Array, tolerance: float) -> Array:
    """(M, 2, 3) between each two of the largest balls that cover the `seeds`, and from each to itself."""
    centres = np.concatenate([centres, seeds])
    depths = voxels.depth_at(centres)
    covers = point_distances(np.stack([seeds, seeds], axis=1), centres) < depths + tolerance
    largest = centres[np.unique(np.where(covers, depths, -np.inf).argmax(axis=1))]
    return np.asarray(largest[np.transpose(np.triu_indices(len(largest)))])


def _enclosing_radii(segments: Array, radii: Array, points: Array) -> Array:
    """(k,) the least radii that enclose all the points, when each goes to the capsule that it lies deepest in."""
    enclosing = np.zeros(len(radii))
    for chunk in np.array_split(points, 1 + len(points) // _CHUNK):
        distances = point_distances(segments, chunk)
        owners = (distances - radii[:, None]).argmin(axis=0)
        np.maximum.at(enclosing, owners, distances[owners, np.arange(len(chunk))])
    return enclosing


def _surface_samples(corners: Array, pitch: float, random: np.random.Generator) -> Array:
    """(N, 3) random points of the triangles, enough to miss hardly a voxel."""
    edges = corners[:, 1:] - corners[:, :1]
    areas = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2
    # A sliver has next to no area, but still runs through a row of voxels.
    voxel_counts = np.maximum(areas / pitch**2, np.linalg.norm(edges, axis=2).max(axis=1) / (4 * pitch))
    voxel_counts += 1e-9
    count = int(np.clip(_SAMPLES_A_VOXEL * voxel_counts.sum(), *_SAMPLE_COUNTS))
    triangles = np.repeat(np.arange(len(corners)), random.multinomial(count, voxel_counts / voxel_counts.sum()))
    weights = random.dirichlet(np.ones(3), count)
    return np.asarray(np.einsum("ij,ijk->ik", weights, corners[triangles]))


def _filled(surface: Mask) -> Mask:
    """The surface, and the voxels that have it on both sides along two of the three axes, as inside an open tube."""
    enclosing_axes = np.zeros(surface.shape, dtype=int)
    for axis in range(3):
        before = np.logical_or.accumulate(surface, axis)
        after = np.flip(np.logical_or.accumulate(np.flip(surface, axis), axis), axis)
        enclosing_axes += before & after
    return enclosing_axes >= 2


def _distances_to_empty(solid: Mask) -> Array:
    """The Euclidean distance transform, in voxels. Its square is found one axis at a time."""
    squares = np.where(solid, np.inf, 0.0)
    for axis in range(3):
        rows = np.moveaxis(squares, axis, 0)
        earlier = rows.copy()
        for shift in range(1, min(solid.shape) // 2 + 1):  # the empty outer layer is never farther
            np.minimum(rows[shift:], earlier[:-shift] + shift**2, out=rows[shift:])
            np.minimum(rows[:-shift], earlier[shift:] + shift**2, out=rows[:-shift])
    return np.sqrt(squares)


def _nearest_cells(points: Array, origin: Array, pitch: float) -> Indices:
    return np.asarray(np.rint((points - origin) / pitch), dtype=np.intp)


def _some(points: Array, count: int, random: np.random.Generator) -> Array:
    return points if len(points) <= count else points[random.choice(len(points), count, replace=False)]
