"""A triangle soup, with no shared vertices: moving, simplifying and shading it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.transforms import unit

Floats = NDArray[np.float32]

_FARTHEST = 1e9  # squares of areas stay within float32
_CREASE = np.cos(np.radians(35))  # faces that meet more sharply keep their edge
_MOST_NEIGHBOURS = 12  # at one corner; the cap keeps the time linear on a large fan
_GRID_BITS = 20  # for each axis, so that a cell fits one integer


@dataclass(frozen=True, eq=False)
class Triangles:
    corners: Floats  # (k, 3, 3), anticlockwise seen from outside
    colours: Floats  # (k, 3), NaN where the file gives none

    def __len__(self) -> int:
        return len(self.corners)

    @classmethod
    def joined(cls, parts: Sequence["Triangles"]) -> "Triangles":
        if len(parts) == 1:
            return parts[0]
        return cls(np.concatenate([part.corners for part in parts]), np.concatenate([part.colours for part in parts]))

    def moved(self, matrix: Array) -> "Triangles":
        """By a 4×4 that may scale or mirror. Triangles with a corner at NaN or out of all range are dropped."""
        with np.errstate(over="ignore", invalid="ignore"):
            affine = matrix.astype(np.float32)
            corners = (self.corners.reshape(-1, 3) @ affine[:3, :3].T + affine[:3, 3]).reshape(-1, 3, 3)
            if np.linalg.det(matrix[:3, :3]) < 0:
                corners = corners[:, ::-1]
        valid = (np.abs(corners) < _FARTHEST).all(axis=(1, 2))
        return Triangles(corners[valid], self.colours[valid])

    def coloured(self, colour: Sequence[float]) -> "Triangles":
        """With this colour wherever there is none."""
        return Triangles(self.corners, np.where(np.isnan(self.colours), np.array(colour, np.float32), self.colours))

    def simplified(self, most: int) -> "Triangles":
        """By vertex clustering (Rossignac and Borrel, 1993): the corners in each cell of a grid become one."""
        most = max(most, 2_000)  # a small part has no triangle to spare
        if len(self) <= most:
            return self
        cells = _grid_cells(self.corners)
        kept = np.arange(len(self))
        axis_bits = sum(1 << (axis * _GRID_BITS) for axis in range(3))
        for level in range(8, _GRID_BITS + 1):  # each level doubles the cells' size
            cells &= ~np.int64(axis_bits * ((1 << level) - 1))
            spread = (cells != np.roll(cells, 1, axis=1)).all(axis=1)
            cells = cells[spread]
            kept = kept[spread]
            if len(kept) <= most:
                break
        cluster = np.unique(cells.ravel(), return_inverse=True)[1]
        points = self.corners[kept].reshape(-1, 3)
        means = np.stack([np.bincount(cluster, column) for column in points.T], axis=1) / np.bincount(cluster)[:, None]
        return Triangles(means[cluster].reshape(-1, 3, 3).astype(np.float32), self.colours[kept])

    def normals(self) -> Floats:
        """(k, 3, 3) at the corners: smooth across gentle edges, and sharp at creases."""
        edges = np.roll(self.corners, -1, axis=1).astype(float) - self.corners
        faces = unit(np.cross(edges[:, 0], edges[:, 1]))
        faces[~faces.any(axis=1)] = (0, 0, 1)
        directions = unit(edges)
        angles = np.arccos(np.clip(-(directions * np.roll(directions, 1, axis=1)).sum(axis=2), -1, 1))
        vertices = _grid_cells(self.corners).ravel()
        order: Indices = np.argsort(vertices, kind="stable")
        vertices = vertices[order]
        own = faces[order // 3]  # the normal of each corner's own triangle
        weighted = own * (angles.ravel()[order, None] + 1e-6)
        sums = weighted.copy()
        for shift in range(1, _MOST_NEIGHBOURS):
            first = np.flatnonzero(vertices[:-shift] == vertices[shift:])
            first = first[np.einsum("ij,ij->i", own[first], own[first + shift]) > _CREASE]
            sums[first] += weighted[first + shift]
            sums[first + shift] += weighted[first]
        normals = np.empty(sums.shape, dtype=np.float32)
        normals[order] = unit(sums)
        return normals.reshape(-1, 3, 3)


def _grid_cells(corners: Floats) -> NDArray[np.int64]:
    """(k, 3) each corner's cell in the finest grid over the triangles' bounds."""
    cells = np.zeros(corners.shape[:2], dtype=np.int64)
    if len(corners):
        axes = [corners[..., axis] for axis in range(3)]
        scale = ((1 << _GRID_BITS) - 2) / max(1e-20, *(float(np.ptp(values)) for values in axes))
        for axis, values in enumerate(axes):
            cells |= ((values - values.min()) * scale).astype(np.int64) << (axis * _GRID_BITS)
    return cells
