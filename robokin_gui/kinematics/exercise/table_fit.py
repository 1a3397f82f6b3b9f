"""Whether a DH table describes an arm, whichever frames were assigned.

With all joints at zero, an arm is a list of lines: its revolute axes, and the directions of its prismatic ones. They
settle its motion, as the product of exponentials shows. So a table is right if one rigid motion lays its z axes on
those lines, each in either sense. That leaves free just what the DH rules do: the senses of z and x, the common normal
of parallel axes, the place of a prismatic axis, and the first and last frames.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from robokin_gui.kinematics.arrays import Array, Mask
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.exercise.rounding import root_within
from robokin_gui.kinematics.transforms import IDENTITY, cross, frame_along, from_rotation_vector, pose, rot_z

THETA, D, A, ALPHA = range(4)  # the columns of a `TypedTable`
IS_LENGTH = np.array([False, True, True, False])

_DISTINCT = 1e-3  # radians or arm sizes: axes that differ by less do not settle the turn about the first


@dataclass(frozen=True, eq=False)
class TypedTable:
    """A row for each of m joints, and perhaps one more, with no joint, that leads to the tool."""

    cells: Array  # (rows, 4) θ, d, a and α with the joints at zero, in radians and metres
    rounding: Array  # (rows, 4)
    prismatic: Mask  # (m,)
    senses: Array  # (m,) −1 where the joint's variable is subtracted, and otherwise 1
    modified: bool

    @property
    def rows(self) -> DHTable:
        """All rows, as if each had a joint."""
        theta, d, a, alpha = self.cells.T
        prismatic = np.append(self.prismatic, False)[: len(self.cells)]
        return DHTable(a, d, alpha, theta, prismatic, self.modified)

    def with_cell(self, row: int, column: int, value: float, rounding: float) -> "TypedTable":
        changed = replace(self, cells=self.cells.copy(), rounding=self.rounding.copy())
        changed.cells[row, column] = value
        changed.rounding[row, column] = rounding
        return changed


@dataclass(frozen=True, eq=False)
class Fit:
    base: Array  # (4, 4) where the table's frame 0 lies in the arm's base frame
    cells: Array  # (rows, 4) the values, within their rounding, that fit
    senses: Array  # (k,) −1 where the table's z points against the arm's axis, and otherwise 1


@dataclass(frozen=True, eq=False)
class Features:
    """What a table must match, in order: the axes at zero and, if it is asked for, the tool point."""

    directions: Array  # (k, 3); zero for the tool point
    points: Array  # (k, 3) in arm sizes
    is_placed: Mask  # (k,) false for a prismatic axis, of which only the direction counts

    def __len__(self) -> int:
        return len(self.points)

    def first(self, count: int) -> "Features":
        return Features(self.directions[:count], self.points[:count], self.is_placed[:count])

    @cached_property
    def across(self) -> Array:
        """(k, 3, 3) projections onto the directions in which a point may not stray from each feature."""
        along = self.directions[:, :, None] * self.directions[:, None, :]
        return np.asarray((np.eye(3) - along) * self.is_placed[:, None, None])


class TableFitter:
    """Fits tables to one arm. If its right angles were rounded, a table may have either them or the exact ones."""

    def __init__(self, chain: Chain, to_tool: bool) -> None:
        """With `to_tool`, the origin of a table's last frame must be the tool point."""
        self.size = chain.size
        self.count = chain.axis_count + to_tool  # of features
        arms = (chain,) if chain.ideal is chain else (chain.ideal, chain)
        self._arms = [self._features_of(arm) for arm in arms]
        self._cell_scale = np.where(IS_LENGTH, self.size, 1.0)

    def fit(self, table: TypedTable, count: int) -> Fit | None:
        """How the table matches the arm's first `count` features, if it does."""
        return next(self.fits(table, count), None)

    def fits(self, table: TypedTable, count: int) -> Iterator[Fit]:
        """Every way in which it does. A symmetric arm has several."""
        own, _ = self._table_features(table, table.cells, IDENTITY)
        for arm in self._arms:
            for base in _alignments(own.first(count), arm.first(count)):
                if fit := self._refined(table, arm.first(count), base):
                    yield fit

    def longest_fit(self, table: TypedTable, at_least: int) -> tuple[int, Fit] | None:
        """The most features that the table matches, and how. None if those are fewer than `at_least`."""
        longest = None
        for count in range(at_least, self.count + 1):
            if (fit := self.fit(table, count)) is None:
                break
            longest = (count, fit)
        return longest

    def _features_of(self, chain: Chain) -> Features:
        frames = chain.frames(np.zeros(chain.joint_count))[1:]
        directions = np.vstack([frames[:-1, :3, 2], np.zeros(3)])
        return Features(directions, frames[:, :3, 3] / self.size, np.append(~chain.axis_prismatic, True))

    def _table_features(self, table: TypedTable, cells: Array, base: Array) -> tuple[Features, Array]:
        """The table's axes and last origin, and its frames (rows + 1, 4, 4), all in arm sizes."""
        frames = base @ replace(table, cells=cells / self._cell_scale).rows.frames()
        axes = frames[int(table.modified) :][: len(table.prismatic)]
        directions = np.vstack([axes[:, :3, 2], np.zeros(3)])
        points = np.vstack([axes[:, :3, 3], frames[-1, :3, 3]])
        return Features(directions, points, np.append(~table.prismatic, True)), frames

    def _refined(self, table: TypedTable, arm: Features, start: Array) -> Fit | None:
        """The unknowns are a small motion of the base, and a change of each cell within its rounding."""
        count = len(arm)
        moves = _moved_features(table)[:, :count, None]

        def changed(change: Array) -> tuple[Array, Array]:
            base = pose(from_rotation_vector(change[:3]), change[3:6]) @ start
            return table.cells + change[6:].reshape(-1, 4) * self._cell_scale, base

        def residual(change: Array) -> tuple[Array, Array]:
            own, frames = self._table_features(table, *changed(change))
            own = own.first(count)
            # The gap is measured at the arm's own points, since a table may put its origins far along the axes.
            feet = own.points + own.directions * np.vecdot(arm.points - own.points, own.directions)[:, None]
            turns, shifts = _twists(frames, table.modified, change[3:6])
            tilts = cross(cross(turns[:, None], own.directions), arm.directions) * moves
            gaps = np.matvec(arm.across, cross(turns[:, None], feet) + shifts[:, None]) * moves
            values = [cross(own.directions, arm.directions), np.matvec(arm.across, feet - arm.points)]
            return np.hstack(values).ravel(), np.concatenate([tilts, gaps], axis=2).reshape(len(turns), -1).T

        room = np.append(np.full(6, np.inf), table.rounding / self._cell_scale)
        if (change := root_within(residual, room)) is None:
            return None
        cells, base = changed(change)
        own, _ = self._table_features(table, cells, base)
        senses = np.where(np.vecdot(own.directions[:count], arm.directions) < 0, -1.0, 1.0)
        return Fit(pose(base[:3, :3], base[:3, 3] * self.size), cells, senses[: len(table.prismatic)])


def _twists(frames: Array, modified: bool, base_shift: Array) -> tuple[Array, Array]:
    """ω and v, each (6 + 4 · rows, 3), of the base's six motions and of each cell's."""
    z_frames, x_frames = (frames[1:], frames[:-1]) if modified else (frames[:-1], frames[1:])
    z = z_frames[:, :3, 2]
    x = x_frames[:, :3, 0]
    none = np.zeros_like(z)
    turns = np.stack([z, none, none, x], axis=1).reshape(-1, 3)
    shifts = np.stack([cross(z_frames[:, :3, 3], z), z, x, cross(x_frames[:, :3, 3], x)], axis=1).reshape(-1, 3)
    axes = np.eye(3)
    return np.vstack([axes, 0 * axes, turns]), np.vstack([cross(base_shift, axes), axes, shifts])


def first_moved(table: TypedTable) -> Array:
    """(rows, 4) the index of the first feature that each cell moves. It moves all later ones too."""
    rows = np.arange(len(table.cells))[:, None]
    following = rows + np.array([1, 1, 0, 0] if table.modified else [1, 1, 1, 1])
    return np.asarray(np.minimum(following, len(table.prismatic)))


def _moved_features(table: TypedTable) -> Mask:
    """(6 + 4 · rows, m + 1) which features each unknown moves."""
    first = np.append(np.zeros(6), first_moved(table))
    return np.asarray(first[:, None] <= np.arange(len(table.prismatic) + 1))


def _alignments(own: Features, arm: Features) -> Iterator[Array]:
    """Rigid motions that lay the first axis on the arm's, and the first feature that is off it on its like."""
    own_cue, arm_cue, cue_senses = _cues(own, arm)
    to_arm = frame_along(arm.directions[0])
    for sense, cue_sense in product((1, -1), cue_senses):
        from_own = frame_along(sense * own.directions[0]).T
        start = from_own @ own_cue * cue_sense
        end = to_arm.T @ arm_cue
        turn = np.arctan2(end[1], end[0]) - np.arctan2(start[1], start[0])
        rotation = to_arm @ rot_z(turn)[:3, :3] @ from_own
        gaps = np.matvec(arm.across, arm.points - own.points @ rotation.T)
        shift = np.linalg.lstsq(arm.across.reshape(-1, 3), gaps.ravel(), rcond=_DISTINCT)[0]
        yield pose(rotation, shift)


def _cues(own: Features, arm: Features) -> tuple[Array, Array, tuple[int, ...]]:
    """Like vectors in the table and the arm that point away from the first axis, and the senses to try them in."""
    tilts = np.linalg.norm(cross(arm.directions, arm.directions[0]), axis=1)
    if tilts.max() > _DISTINCT:
        index = np.argmax(tilts >= tilts.max() / 2)
        return own.directions[index], arm.directions[index], (1, -1)
    first = np.argmax(arm.is_placed)
    offsets = np.linalg.norm(cross(arm.points - arm.points[first], arm.directions[0]), axis=1) * arm.is_placed
    index = np.argmax(offsets > _DISTINCT)
    return own.points[index] - own.points[first], arm.points[index] - arm.points[first], (1,)
