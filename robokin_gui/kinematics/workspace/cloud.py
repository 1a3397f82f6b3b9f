"""Tool positions that cover the workspace evenly.

Random joint values crowd the tool where the arm folds. So the workspace is first cut into equal cells, with one
posture aimed at the centre of each, and every point is then a small random move from one of those postures.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array, Indices
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.kinematics.workspace.descent import BoundedDescent, damped_steps
from robokin_gui.kinematics.workspace.goals import Goals, pick
from robokin_gui.kinematics.workspace.ranges import random_postures, with_finite_strokes
from robokin_gui.kinematics.workspace.steps import Steps, between

MAX_POINTS = 10_000_000

_FEWEST_CELLS = 6_000
_MOST_CELLS = 12_000
_CHUNK = 4096
_ON_CENTRE = 0.03  # cell widths: a tool this near has reached a cell's centre
_MAX_WAVES = 40  # of the flood fill
_BITS = 21  # for each coordinate of a cell, so that three fit one integer
_COORDINATE_MASK = (1 << _BITS) - 1
_COORDINATE_OFFSET = 1 << (_BITS - 1)  # makes every coordinate positive

Keys = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Cover:
    """Postures whose tool positions stand for equal cells of the workspace."""

    lower: Array  # (n, 1) the limits
    upper: Array
    q: Array  # (n, K)
    moves: Array  # (3, n, K) the joint steps that carry the tool one cell along each of three directions

    def postures(self, count: int) -> Iterator[Array]:
        """`count` joint vectors within limits in all, as (k, n) batches. The first few alone are spread evenly too."""
        cells = self.q.shape[1]
        # Triangular, so that the densities of neighbouring cells overlap and add up to a constant.
        # Each lap through the cells reads it one place further on, which is as good as drawing it afresh.
        noise = np.random.default_rng(1).triangular(-1, 0, 1, (3, cells + count // cells))
        for lap, done in enumerate(range(0, count, cells)):
            in_lap = min(cells, count - done)
            for start in range(0, in_lap, _CHUNK):
                part = slice(start, min(start + _CHUNK, in_lap))
                q = np.einsum("rnK,rK->nK", self.moves[..., part], noise[:, lap:][:, part])
                q += self.q[:, part]
                # A move bounces off a limit, so that nothing piles up there.
                np.minimum(q, 2 * self.upper - q, out=q)
                np.maximum(q, 2 * self.lower - q, out=q)
                yield np.minimum(q, self.upper, out=q).T


def even_points(chain: Chain, count: int) -> Steps[Array]:
    """(count, 3) tool positions within limits; always the same ones."""
    cover = yield from between(0, 0.5, even_cover(chain, count))
    points = np.empty((count, 3))
    done = 0
    for q in cover.postures(count):
        points[done : done + len(q)] = tool_positions(chain, q)
        done += len(q)
        yield 0.5 + 0.5 * done / count
    return points


def even_cover(chain: Chain, count: int) -> Steps[Cover]:
    """A cover that is fine enough for `count` points."""
    chain = with_finite_strokes(chain)
    rng = np.random.default_rng(0)
    wanted = int(np.clip(count, _FEWEST_CELLS, _MOST_CELLS))
    samples = random_postures(chain, 3 * wanted, rng)
    points = tool_positions(chain, samples.T)
    lattice = _Lattice.over(chain, points, wanted)
    yield 0.1
    keys, first = np.unique(lattice.keys(points), return_index=True)
    descent = BoundedDescent(chain)
    q, gaps = yield from between(0.1, 0.9, _flood_fill(descent, lattice, keys, pick(samples, first)))
    kept = rng.permutation(_cells_to_keep(gaps))
    repeats = math.ceil(_CHUNK / len(kept))  # a tool that hardly moves has few cells, but needs full batches
    q = pick(q, np.tile(kept, repeats))
    return Cover(descent.lower, descent.upper, q, _moves(descent, lattice, q))


@dataclass(frozen=True, eq=False)
class _Lattice:
    """Cubic cells, named by integer keys. A planar arm's plane runs through their centres."""

    axes: Array  # (3, 3) columns
    origin: Array
    width: float
    dimensions: int

    @classmethod
    def over(cls, chain: Chain, points: Array, wanted: int) -> "_Lattice":
        """A lattice of which `points` occupy about `wanted` cells."""
        frame = IDENTITY if chain.plane is None else chain.plane
        extent = max(float(np.ptp(points, axis=0).max()), 1e-9 * chain.size)
        dof = max(chain.position_dof, 1)
        width = extent / wanted ** (1 / dof)
        for _ in range(4):
            lattice = cls(frame[:3, :3], points[0], width, 3 if chain.plane is None else 2)
            occupied = np.count_nonzero(np.diff(np.sort(lattice.keys(points)))) + 1
            share = occupied / (0.8 * wanted)  # random points miss some cells
            if 0.8 < share < 1.2:
                break
            width = max(width * share ** (1 / dof), extent / 2 ** (_BITS - 4))
        return lattice

    def keys(self, points: Array) -> Keys:
        cells = np.rint((points - self.origin) @ (self.axes / self.width)).astype(np.int64) + _COORDINATE_OFFSET
        return np.asarray(cells[:, 0] | (cells[:, 1] << _BITS) | (cells[:, 2] << (2 * _BITS)))

    def centres(self, keys: Keys) -> Array:
        cells = ((keys[:, None] >> (_BITS * np.arange(3))) & _COORDINATE_MASK) - _COORDINATE_OFFSET
        return np.asarray(self.origin + self.width * cells @ self.axes.T)

    def neighbours(self, keys: Keys) -> Keys:
        """(K, 2 · dimensions) the cells that share a face with each."""
        strides = 1 << (_BITS * np.arange(self.dimensions))
        return np.asarray(keys[:, None] + np.concatenate([strides, -strides]))


def _flood_fill(descent: BoundedDescent, lattice: _Lattice, keys: Keys, q: Array) -> Steps[tuple[Array, Array]]:
    """Aim at the centres of the cells `keys` from postures q, and spread from each that is reached to its neighbours.

    That finds the cells which random postures missed.

    Returns:
        A posture (n, K) for every cell tried, and how far (K,) its tool stays from the centre, in cell widths.
    """
    cell = lattice.width / descent.chain.size
    tried: list[tuple[Keys, Array, Array]] = []
    settled = np.empty(0, np.int64)
    for wave in range(_MAX_WAVES):
        aiming = descent.run(q, Goals.at(lattice.centres(keys)), _ON_CENTRE * cell)
        q, errors = yield from between(1 - 0.5**wave, 1 - 0.5 ** (wave + 1), aiming)
        tried.append((keys, q, errors / cell))
        reached = errors <= _ON_CENTRE * cell
        # A cell missed from its own random posture gets a second chance from a neighbour's.
        settled = np.concatenate([settled, keys if wave else keys[reached]])
        around = lattice.neighbours(keys[reached])
        keys, first = np.unique(around, return_index=True)
        is_new = ~np.isin(keys, settled, assume_unique=True)
        if not is_new.any():
            break
        keys = keys[is_new]
        parents = np.flatnonzero(reached)[first[is_new] // around.shape[1]]
        q = pick(q, parents)
    keys, q, gaps = (np.concatenate(parts, axis=-1) for parts in zip(*tried, strict=True))
    nearest_first = np.argsort(gaps)
    _, first = np.unique(keys[nearest_first], return_index=True)
    best = nearest_first[first]
    return pick(q, best), gaps[best]


def _cells_to_keep(gaps: Array) -> Indices:
    """Every cell whose centre is reached, and a share of those that only touch the workspace.

    All of those would crowd its boundary. But the thinner the workspace, the more of them are needed: a surface has
    hardly any others.
    """
    inside = gaps <= _ON_CENTRE
    weights = np.where(inside, 1.0, (1 - inside.mean()) ** 3 * np.exp(-4 * gaps**2))
    cumulative = np.cumsum(weights / weights.max())
    return np.searchsorted(cumulative, np.arange(0.5, cumulative[-1]))


def _moves(descent: BoundedDescent, lattice: _Lattice, q: Array) -> Array:
    """`Cover.moves`. The damping keeps them short where the arm is stretched or folded, and J is nearly singular."""
    cell = lattice.width / descent.chain.size
    _, linear, _ = descent.tool_and_jacobians(q)
    jacobian = linear / descent.chain.size
    steps = [damped_steps(jacobian, np.tile(cell * axis[:, None], q.shape[1]), cell**2 / 3) for axis in lattice.axes.T]
    return descent.units * np.array(steps)
