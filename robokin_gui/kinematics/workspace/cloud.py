"""Tool positions that cover the workspace evenly.

Random joint values crowd the tool where the arm folds. So the workspace is first cut into equal cells, with one
posture aimed at the centre of each, and every point is then a small random move from one of those postures.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.forward import tool_positions
from robokin_gui.kinematics.transforms import IDENTITY
from robokin_gui.kinematics.workspace.descent import BoundedDescent, damped_solve
from robokin_gui.kinematics.workspace.goals import Goals, pick
from robokin_gui.kinematics.workspace.ranges import bounded, random_postures
from robokin_gui.kinematics.workspace.steps import Steps, between

MAX_POINTS = 10_000_000

_FEWEST_CELLS, _MOST_CELLS = 6_000, 12_000
_CHUNK = 4096
_ON_CENTRE = 0.03  # cell widths
_MAX_GROWTH = 40
_BITS = 21  # for each coordinate of a cell, so that three fit one integer

Keys = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Cover:
    """Postures whose tool positions stand for equal cells of the workspace."""

    lower: Array  # (n, 1) the limits
    upper: Array
    q: Array  # (n, K)
    moves: Array  # (3, n, K) the joint steps that carry the tool one cell along each of three directions

    def postures(self, count: int) -> Iterator[Array]:
        """`count` joint vectors within limits in all, as (k, n) batches. Any first part of them is even too."""
        cells, lower, upper = self.q.shape[1], self.lower, self.upper
        # Triangular, so that the shares of neighbouring cells overlap and add up to a constant.
        # Each round through the cells reads it one place further on, which is as good as drawing it afresh.
        noise = np.random.default_rng(1).triangular(-1, 0, 1, (3, cells + count // cells))
        for lap, done in enumerate(range(0, count, cells)):
            for start in range(0, min(cells, count - done), _CHUNK):
                part = slice(start, min(start + _CHUNK, cells, count - done))
                q = np.einsum("rnK,rK->nK", self.moves[..., part], noise[:, lap:][:, part])
                q += self.q[:, part]
                # A move bounces off a limit, so that nothing piles up there.
                np.minimum(q, 2 * upper - q, out=q)
                np.maximum(q, 2 * lower - q, out=q)
                yield np.minimum(q, upper, out=q).T


def even_points(chain: Chain, count: int) -> Steps[Array]:
    """(count, 3) tool positions within limits; always the same ones."""
    cover = yield from between(0, 0.5, even_cover(chain, count))
    points, done = np.empty((count, 3)), 0
    for q in cover.postures(count):
        points[done : done + len(q)] = tool_positions(chain, q)
        done += len(q)
        yield 0.5 + 0.5 * done / count
    return points


def even_cover(chain: Chain, count: int) -> Steps[Cover]:
    """A cover that is fine enough for `count` points."""
    chain, rng = bounded(chain), np.random.default_rng(0)
    wanted = int(np.clip(count, _FEWEST_CELLS, _MOST_CELLS))
    samples = random_postures(chain, 3 * wanted, rng)
    points = tool_positions(chain, samples.T)
    lattice = _Lattice.over(chain, points, wanted)
    yield 0.1
    keys, first = np.unique(lattice.keys(points), return_index=True)
    descent = BoundedDescent(chain)
    q, gaps = yield from between(0.1, 0.9, _fill(descent, lattice, keys, pick(samples, first)))

    # Cells that only touch the workspace would crowd its skin, unless it is so thin that it is all skin.
    inside = gaps <= _ON_CENTRE
    weights = np.where(inside, 1.0, (1 - inside.mean()) ** 3 * np.exp(-4 * gaps**2))
    shares = np.cumsum(weights / weights.max())
    kept = rng.permutation(np.searchsorted(shares, np.arange(0.5, shares[-1])))
    q = pick(
        q, np.tile(kept, -(-_CHUNK // len(kept)))
    )  # a tool that hardly moves has few cells, but needs full batches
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
        freedom = max(chain.position_dof, 1)
        width = extent / wanted ** (1 / freedom)
        for _ in range(4):
            lattice = cls(frame[:3, :3], points[0], width, 3 if chain.plane is None else 2)
            share = (np.count_nonzero(np.diff(np.sort(lattice.keys(points)))) + 1) / (0.8 * wanted)
            if 0.8 < share < 1.2:
                break
            width = max(width * share ** (1 / freedom), extent / 2 ** (_BITS - 4))
        return lattice

    def keys(self, points: Array) -> Keys:
        cells = np.rint((points - self.origin) @ (self.axes / self.width)).astype(np.int64) + (1 << _BITS - 1)
        return np.asarray(cells[:, 0] | cells[:, 1] << _BITS | cells[:, 2] << 2 * _BITS)

    def centres(self, keys: Keys) -> Array:
        cells = (keys[:, None] >> _BITS * np.arange(3) & (1 << _BITS) - 1) - (1 << _BITS - 1)
        return np.asarray(self.origin + self.width * cells @ self.axes.T)

    def neighbours(self, keys: Keys) -> Keys:
        """(K, 2 · dimensions) the cells that share a face with each."""
        strides = 1 << _BITS * np.arange(self.dimensions)
        return np.asarray(keys[:, None] + np.concatenate([strides, -strides]))


def _fill(descent: BoundedDescent, lattice: _Lattice, keys: Keys, q: Array) -> Steps[tuple[Array, Array]]:
    """Aim at the centres of cells from postures q, and spread from those reached to the cells that chance missed.

    Returns a posture for every cell tried, and how far it stays from the centre, in cell widths.
    """
    cell = lattice.width / descent.chain.size
    tried: list[tuple[Keys, Array, Array]] = []
    settled = np.empty(0, np.int64)
    for wave in range(_MAX_GROWTH):
        goals, done = Goals.at(lattice.centres(keys)), 1 - 0.5**wave
        q, errors = yield from between(done, (1 + done) / 2, descent.run(q, goals, _ON_CENTRE * cell))
        tried.append((keys, q, errors / cell))
        reached = errors <= _ON_CENTRE * cell
        # A cell missed from its own random posture gets a second chance from a neighbour's.
        settled = np.concatenate([settled, keys if wave else keys[reached]])
        around = lattice.neighbours(keys[reached])
        keys, first = np.unique(around, return_index=True)
        new = ~np.isin(keys, settled, assume_unique=True)
        keys, q = keys[new], pick(q, np.flatnonzero(reached)[first[new] // around.shape[1]])
        if not len(keys):
            break
    keys, q, gaps = (np.concatenate(parts, axis=-1) for parts in zip(*tried, strict=True))
    order = np.argsort(gaps)
    best = order[np.unique(keys[order], return_index=True)[1]]
    return pick(q, best), gaps[best]


def _moves(descent: BoundedDescent, lattice: _Lattice, q: Array) -> Array:
    """The damping keeps a move short where the arm is stretched or folded, and the Jacobian says little."""
    cell = lattice.width / descent.chain.size
    jacobian = descent.motion(q)[1] / descent.chain.size
    steps = [damped_solve(jacobian, np.tile(cell * axis[:, None], q.shape[1]), cell**2 / 3) for axis in lattice.axes.T]
    return descent.units * np.array(steps)
