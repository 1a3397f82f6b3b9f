"""What hides what: the order in which to paint solids, and the stretches of lines that stay in sight.

Of two convex solids that do not meet, one is in front wherever they overlap on screen. A link that runs into a joint
is partly in front of it and partly behind, so links are first cut where they enter anything stouter.
"""

import math
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from robokin_gui.kinematics.arrays import Array, true_runs
from robokin_gui.scene.render.projection import Projection
from robokin_gui.scene.svg.solids import Solid, sight_lines

_STOUTER = 1.5  # times a cylinder's radius
_SHORTEST_PIECE = 1e-3  # of a cylinder's length
_RAYS = 640  # along the view's longer side
_HALVINGS = 3
_SAMPLES_PER_PIXEL = 2
_MOST_SAMPLES = 4000  # along one segment


def back_to_front(solids: list[Solid], projection: Projection) -> list[Solid]:
    """The solids that are in view, some of them in pieces, in the order of painting."""
    pieces = [piece for solid in solids for piece in _cut_by_others(solid, solids)]
    maps = _depth_maps(pieces, projection)
    for _ in range(_HALVINGS):
        # Three things may each hide the next, in a ring. Halving the long ones opens it.
        covers = _covers(maps)
        tangled = [maps[index] for index in _in_rings(covers) if _is_long(maps[index].solid)]
        if not tangled:
            break
        halves = [depths.solid.piece(*half) for depths in tangled for half in ((0, 0.5), (0.5, 1))]
        maps = [depths for depths in maps if depths not in tangled] + _depth_maps(halves, projection)
    else:
        covers = _covers(maps)
    waiting = list(range(len(maps)))
    ordered = []
    while waiting:
        covering_least = int(covers[np.ix_(waiting, waiting)].sum(axis=1).argmin())
        ordered.append(maps[waiting.pop(covering_least)].solid)
    return ordered


def visible_stretches(
    ends: Array, solids: list[Solid], always_in_front: list[Solid], projection: Projection
) -> list[tuple[int, Array]]:
    """For segments (k, 2, 3): each stretch that no solid hides, as its segment's index and its ends (2, 3)."""
    lengths = np.linalg.norm(np.diff(projection.project(ends), axis=1)[:, 0], axis=-1)
    counts = np.clip(np.nan_to_num(_SAMPLES_PER_PIXEL * lengths, nan=_MOST_SAMPLES), 2, _MOST_SAMPLES).astype(int)
    lines = [np.linspace(start, end, count) for (start, end), count in zip(ends, counts, strict=True)]
    points = np.concatenate(lines)
    starts, steps = sight_lines(projection, projection.project(points))
    depths = ((points - starts) * steps).sum(axis=1) / (steps * steps).sum(axis=1)
    seen = depths > 0
    for solid in solids:
        seen &= solid.crossing(starts, steps)[0] >= (np.inf if solid in always_in_front else depths)
    stretches = []
    for index, (line, line_seen) in enumerate(zip(lines, np.split(seen, np.cumsum(counts)[:-1]), strict=True)):
        stretches += [(index, line[[first, last]]) for first, last in true_runs(line_seen) if last > first]
    return stretches


@dataclass(frozen=True, eq=False)
class _DepthMap:
    """How far off a solid is along each ray of a window in the view's grid of rays; infinite beside it."""

    solid: Solid
    first: tuple[int, int]  # the window's first column and row
    after: tuple[int, int]
    depths: Array  # (columns, rows)

    def within(self, first: tuple[int, ...], after: tuple[int, ...]) -> Array:
        column, row = self.first
        return self.depths[first[0] - column : after[0] - column, first[1] - row : after[1] - row]


def _cut_by_others(solid: Solid, solids: list[Solid]) -> list[Solid]:
    """A cylinder in pieces that are each wholly inside or outside the stouter solids, less those that are hidden."""
    if solid.shape != "cylinder":
        return [solid]
    start, end = solid.ends
    cuts = {0.0, 1.0}
    buried = []
    for other in solids:
        if other.half_sizes.min() > _STOUTER * solid.half_sizes[0]:
            entry, exit = np.clip(other.crossing(start, end - start), 0, 1).tolist()
            cuts |= {entry, exit}
            if other.is_opaque and other.layer != "ghost":
                buried.append((entry, exit))
    return [
        solid.piece(first, last)
        for first, last in pairwise(sorted(cuts))
        if last - first > _SHORTEST_PIECE and not any(entry <= first and last <= exit for entry, exit in buried)
    ]


def _depth_maps(solids: list[Solid], projection: Projection) -> list[_DepthMap]:
    size = np.array([projection.width, projection.height])
    spacing = size.max() / _RAYS
    maps = []
    for solid in solids:
        outline = solid.outline(projection)
        if not len(outline) or (outline.max(axis=0) < 0).any() or (outline.min(axis=0) > size).any():
            continue
        column, row = (math.floor(pixel / spacing) for pixel in np.maximum(outline.min(axis=0), 0))
        columns, rows = (math.ceil(pixel / spacing) + 1 for pixel in np.minimum(outline.max(axis=0), size))
        pixels = spacing * np.moveaxis(np.mgrid[column:columns, row:rows], 0, -1)
        depths, _ = solid.crossing(*sight_lines(projection, pixels))
        maps.append(_DepthMap(solid, (column, row), (columns, rows), depths.astype(np.float32)))
    return maps


def _covers(maps: list[_DepthMap]) -> Array:
    """(k, k) by how many rays the solid of a row is more often in front of that of a column than behind it."""
    lead = np.zeros((len(maps), len(maps)))
    for (index, one), (other_index, other) in combinations(enumerate(maps), 2):
        first = tuple(map(max, one.first, other.first))
        after = tuple(map(min, one.after, other.after))
        if first[0] >= after[0] or first[1] >= after[1]:
            continue
        depths = one.within(first, after)
        other_depths = other.within(first, after)
        overlap = np.isfinite(depths) & np.isfinite(other_depths)
        if {one.solid.layer, other.solid.layer} == {"arm", "ghost"}:  # as in the view, no ghost covers the arm
            lead[index, other_index] = overlap.sum() * (1 if one.solid.layer == "arm" else -1)
        else:
            lead[index, other_index] = np.sign(other_depths[overlap] - depths[overlap]).sum()
    return np.asarray(np.maximum(lead - lead.T, 0))


def _in_rings(covers: Array) -> list[int]:
    """The solids that, through others, cover themselves."""
    reaches = covers > 0
    for through in range(len(reaches)):
        reaches |= np.outer(reaches[:, through], reaches[through])
    return list(np.flatnonzero(reaches.diagonal()))


def _is_long(solid: Solid) -> bool:
    return solid.shape == "cylinder" and solid.is_opaque and bool(solid.half_sizes[2] > 4 * solid.half_sizes[0])
