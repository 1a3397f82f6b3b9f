"""A map on a plane: an area with a smooth outline for each band of the legend, in a frame with a scale."""

from dataclasses import replace

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.workspace.slices import Slice
from robokin_gui.scene.layer import Pointer, Stage
from robokin_gui.scene.render.backdrop import Part, Pixels, Region
from robokin_gui.scene.theme import Theme, rgba
from robokin_gui.scene.workspace.colours import band_colour, shades
from robokin_gui.scene.workspace.drawing import Drawing
from robokin_gui.scene.workspace.rulers import rulers
from robokin_gui.session.workspace.workspace_map import WorkspaceMap

_SMOOTHING_PASSES = 4
_CLEARANCE = 0.02  # by which a node's level stays on its own side of a half


class SliceDrawing(Drawing):
    def __init__(self, shown: WorkspaceMap, grid: Slice, theme: Theme) -> None:
        super().__init__(shown, theme)
        self._grid = grid
        self._regions = _regions(shown, grid, theme)

    def make_parts(self, stage: Stage, opacity: float) -> list[Part]:
        parts: list[Part] = [each if opacity == 1 else replace(each, opacity=opacity) for each in self._regions]
        request = self.shown.request
        if request.chain.plane is None:  # a planar arm stands on graph paper already
            parts += rulers(request.chain_as_mapped, self._grid.plane, stage)
        return parts

    def point_under(self, pointer: Pointer) -> tuple[Array, float] | None:
        """The nearest node, rather than the point itself, so that the value that is read out holds there."""
        grid = self._grid
        point = pointer.on_plane(grid.plane[:3, 3], grid.plane[:3, 2])
        node = None if point is None else grid.node_at(point)
        if node is None or np.isnan(grid.values[node]):
            return None
        return grid.points_at(np.array(node, dtype=float)), float(grid.values[node])


def smooth_levels(inside: Mask) -> Pixels:
    """Levels for a grid's nodes, whose contour at a half runs smoothly round those `inside`.

    They are blurred, but after each pass put back on their own side of a half. So no node changes its colour, and even
    a lone one is still drawn.
    """
    lowest = np.where(inside, np.float32(0.5 + _CLEARANCE), np.float32(0))
    highest = np.where(inside, np.float32(1), np.float32(0.5 - _CLEARANCE))
    levels = inside.astype(np.float32)
    for _ in range(_SMOOTHING_PASSES):
        levels = np.pad(levels, 1)
        levels = levels[:-2] + 2 * levels[1:-1] + levels[2:]
        levels = levels[:, :-2] + 2 * levels[:, 1:-1] + levels[:, 2:]
        levels = np.clip(levels / 16, lowest, highest)
    return np.rint(255 * levels).astype(np.uint8)


def _regions(shown: WorkspaceMap, grid: Slice, theme: Theme) -> list[Region]:
    """The last band first. Each also lies under those before it, so that no seam opens between two."""
    regions = []
    covered = np.zeros(grid.values.shape, bool)
    for band in shown.bands:
        in_band = band.contains(grid.values)
        if not in_band.any():
            continue
        covered |= in_band
        rows = _rows_in_use(covered)
        columns = _rows_in_use(covered.T)
        values = grid.values[rows, columns]
        if band.is_graded:
            values = np.clip(_spread_past_the_rim(values), band.low, band.high)
        pixels = shades(band, values, theme, is_fill=True).copy()
        pixels[..., 3] = smooth_levels(covered[rows, columns])
        # Each node is the middle of a pixel.
        nodes = np.array([(rows.start, columns.start), (rows.start, columns.stop), (rows.stop, columns.start)]) - 0.5
        corner, right, top = grid.points_at(nodes)
        edge = rgba(theme.muted) if band.is_graded else band_colour(band, theme, is_fill=False)
        regions.append(Region(pixels, np.array([corner, right - corner, top - corner]), edge))
    return regions[::-1]


def _rows_in_use(covered: Mask) -> slice:
    """With room for the outline."""
    used = np.flatnonzero(covered.any(axis=1))
    return slice(max(used[0] - _SMOOTHING_PASSES, 0), min(used[-1] + 1 + _SMOOTHING_PASSES, len(covered)))


def _spread_past_the_rim(values: Array) -> Array:
    """With a neighbour's value in place of NaN, since colours are interpolated across the rim."""
    around = np.pad(values, 1, mode="edge")
    around = np.fmax(np.fmax(around[:-2], around[2:]), around[1:-1])
    around = np.fmax(np.fmax(around[:, :-2], around[:, 2:]), around[:, 1:-1])
    return np.nan_to_num(np.where(np.isnan(values), around, values))
