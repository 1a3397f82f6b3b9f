"""Judging a DH table, and finding the slip in a wrong one.

A slip need not show in its own row: a twist of the wrong sign only reverses the next z, until a later row relies on
it. So each likely slip is undone in turn, and the one blamed is that whose undoing makes the most axes fit.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.exercise.rounding import COARSEST_ANGLE, COARSEST_LENGTH, capped
from robokin_gui.kinematics.exercise.table_fit import (
    ALPHA,
    IS_LENGTH,
    THETA,
    A,
    D,
    Fit,
    TableFitter,
    TypedTable,
    first_moved,
)
from robokin_gui.kinematics.ik.result import NO_ERROR, Tolerance
from robokin_gui.kinematics.transforms import IDENTITY, TURN, angle_between, wrap

_LENGTH_FACTORS = (1000, 0.001, 10, 0.1, 100, 0.01, 25.4, 1 / 25.4)
_ANGLE_FACTORS = (np.pi / 180, 180 / np.pi)
_QUARTER = TURN / 4


class Slip(Enum):
    ROW_COUNT = auto()
    JOINT_TYPE = auto()
    CONVENTION = auto()
    ANGLE_UNIT = auto()
    LENGTH_UNIT = auto()
    TWIST_SIGN = auto()
    A_FOR_D = auto()
    JOINT_OFFSET = auto()  # the constant beside a joint's variable is missing: the links are right, but not the zero
    LINK_OFFSET = auto()  # a length is missing
    SIGN = auto()
    VALUE = auto()
    SEVERAL = auto()  # no one change puts the next axis right


@dataclass(frozen=True, eq=False)
class TableVerdict:
    slip: Slip | None  # None for a right table
    base: Array  # (4, 4) where to put the table's frame 0, so that as much as can lies on the arm
    row: int = 0  # from 0: the row to blame
    column: int | None = None  # the cell to blame, if it is one
    wanted: float | None = None  # the value that would put that cell right
    matched: int = 0  # how many axes lie right as the table stands
    has_more: bool = False  # undoing the slip leaves a later row wrong
    reversed_axes: tuple[int, ...] = ()  # of a right table: those whose variable runs against the arm's axis
    reversing_cell: tuple[int, int] | None = None  # of a right table: a cell whose sign alone reverses those
    base_gap: Tolerance = NO_ERROR  # of a right table: from its frame 0 to the base frame
    tool_gap: float = 0.0  # of a right table: metres from its last origin to the tool point


class _Repair(NamedTuple):
    slip: Slip
    table: TypedTable
    row: int | None = None  # None if all rows change
    column: int | None = None


def check_table(chain: Chain, typed: TypedTable, to_tool: bool = False) -> TableVerdict:
    """With `to_tool`, the origin of the table's last frame must be the tool point. Otherwise any last frame will do."""
    if len(typed.prismatic) != chain.axis_count:
        return TableVerdict(Slip.ROW_COUNT, IDENTITY, min(len(typed.prismatic), chain.axis_count))
    fitter = TableFitter(chain, to_tool)
    table = _capped(replace(typed, prismatic=chain.axis_prismatic), chain.size)
    whole = fitter.fit(table, fitter.count)
    matched, fit = (fitter.count, whole) if whole else fitter.longest_fit(table, 1) or (0, None)
    base = fit.base if fit else IDENTITY
    mistyped = np.flatnonzero(typed.prismatic != chain.axis_prismatic)
    if len(mistyped) and mistyped[0] <= matched:
        return TableVerdict(Slip.JOINT_TYPE, base, int(mistyped[0]), matched=matched, has_more=whole is None)
    if whole:
        return _right(chain, fitter, table)

    failing_row = _failing_row(table, matched)
    found = _best_repair(chain, fitter, _repairs(replace(table, rounding=typed.rounding), matched, chain.size), matched)
    if found is None:
        return TableVerdict(Slip.SEVERAL, base, failing_row, matched=matched)
    repair, count, fit = found
    row = failing_row if repair.row is None else repair.row
    wanted = None if repair.column is None else _cell_value(fit, row, repair.column)
    return TableVerdict(repair.slip, fit.base, row, repair.column, wanted, matched, count < fitter.count)


def _best_repair(
    chain: Chain, fitter: TableFitter, repairs: Iterator[_Repair], matched: int
) -> tuple[_Repair, int, Fit] | None:
    """The first repair that makes the most features fit, with their count and the fit.

    Two slips can give the same lines, in different senses. A student most likely meant the senses that were drawn.
    """
    best = None
    for repair in repairs:
        is_complete = matched == fitter.count
        if is_complete and repair.slip is Slip.VALUE:
            continue
        # A change to every row is far-fetched unless it puts every row right.
        found = fitter.longest_fit(repair.table, fitter.count if repair.row is None or is_complete else matched + 1)
        if found is None:
            continue
        matched, fit = found
        if matched == fitter.count and (repair.row is None or not _reversed_axes(chain, repair.table, fit)):
            return repair, matched, fit
        if not is_complete:
            best = (repair, matched, fit)
    return best


def _reversed_axes(chain: Chain, table: TypedTable, fit: Fit) -> tuple[int, ...]:
    return tuple(np.flatnonzero(fit.senses * table.senses * axis_senses(chain) < 0).tolist())


def _right(chain: Chain, fitter: TableFitter, table: TypedTable) -> TableVerdict:
    """Of all fits, that is taken which has the drawn senses, then the tool point, then the least turned base."""
    with_tool = TableFitter(chain, to_tool=True)
    at_tool = list(with_tool.fits(table, with_tool.count))

    def strangeness(fit: Fit) -> tuple[int, bool, float]:
        return len(_reversed_axes(chain, table, fit)), fit not in at_tool, float(angle_between(fit.base, IDENTITY))

    fit = min([*at_tool, *fitter.fits(table, fitter.count)], key=strangeness)
    end = fit.base @ replace(table, cells=fit.cells).rows.frames()[-1]
    tool = chain.frames(np.zeros(chain.joint_count))[-1]
    against = _reversed_axes(chain, table, fit)
    return TableVerdict(
        None,
        fit.base,
        matched=chain.axis_count,
        reversed_axes=against,
        reversing_cell=_reversing_cell(chain, fitter, table) if against else None,
        base_gap=_base_gap(fit.base, chain.size),
        tool_gap=0.0 if fit in at_tool else float(np.linalg.norm(end[:3, 3] - tool[:3, 3])),
    )


def _reversing_cell(chain: Chain, fitter: TableFitter, table: TypedTable) -> tuple[int, int] | None:
    """A cell with whose other sign every joint would run as it is drawn. Twists are tried first."""
    for column in (ALPHA, THETA, D, A):
        for row in np.flatnonzero(table.cells[:, column]).tolist():
            negated = table.with_cell(row, column, -table.cells[row, column], table.rounding[row, column])
            if any(not _reversed_axes(chain, negated, fit) for fit in fitter.fits(negated, fitter.count)):
                return row, column
    return None


def _base_gap(base: Array, size: float) -> Tolerance:
    """Leaves out what the rounding of the first row can explain."""
    distance = float(np.linalg.norm(base[:3, 3]))
    angle = float(angle_between(base, IDENTITY))
    return Tolerance(distance if distance > COARSEST_LENGTH * size else 0.0, angle if angle > COARSEST_ANGLE else 0.0)


def axis_senses(chain: Chain) -> Array:
    """(m,) −1 for an axis that its joint drives backwards, and otherwise 1."""
    senses = np.ones(chain.axis_count)
    senses[chain.joint_axes] = np.where(chain.coupling[chain.joint_axes, np.arange(chain.joint_count)] < 0, -1, 1)
    return senses


def _capped(table: TypedTable, size: float) -> TypedTable:
    """A zero says that there is no offset, so it is exact."""
    return replace(table, rounding=capped(table.rounding, IS_LENGTH, size) * (table.cells != 0))


def _failing_row(table: TypedTable, matched: int) -> int:
    """The row whose a and α lead to the first feature that does not fit."""
    return int(np.clip(matched - (not table.modified), 0, len(table.cells) - 1))


def _cell_value(fit: Fit, row: int, column: int) -> float:
    value = fit.cells[row, column]
    return float(value if IS_LENGTH[column] else wrap(value))


def _repairs(typed: TypedTable, matched: int, size: float) -> Iterator[_Repair]:
    """The most telling first, and within a kind the rows nearest to the first wrong axis."""
    table = _capped(typed, size)
    suspects = [(int(row), int(column)) for row, column in np.argwhere(first_moved(table) <= matched)[::-1]]
    filled = [cell for cell in suspects if table.cells[cell]]

    yield _Repair(Slip.CONVENTION, replace(table, modified=not table.modified))
    for slip, columns, factors in (
        (Slip.ANGLE_UNIT, ~IS_LENGTH, _ANGLE_FACTORS),
        (Slip.LENGTH_UNIT, IS_LENGTH, _LENGTH_FACTORS),
    ):
        for factor in factors:
            scale = np.where(columns, factor, 1.0)
            scaled = replace(typed, cells=typed.cells * scale, rounding=typed.rounding * scale)
            yield _Repair(slip, _capped(scaled, size))

    def with_scaled(cell: tuple[int, int], factor: float) -> TypedTable:
        return _capped(typed.with_cell(*cell, typed.cells[cell] * factor, typed.rounding[cell] * abs(factor)), size)

    for cell in filled:
        if cell[1] == ALPHA:
            yield _Repair(Slip.TWIST_SIGN, with_scaled(cell, -1), *cell)
    for row in dict.fromkeys(row for row, _ in suspects):
        swapped = table.with_cell(row, A, table.cells[row, D], table.rounding[row, D])
        yield _Repair(Slip.A_FOR_D, swapped.with_cell(row, D, table.cells[row, A], table.rounding[row, A]), row)
    for cell in filled:
        slip = Slip.LENGTH_UNIT if IS_LENGTH[cell[1]] else Slip.ANGLE_UNIT
        for factor in _LENGTH_FACTORS[:2] if IS_LENGTH[cell[1]] else _ANGLE_FACTORS:
            yield _Repair(slip, with_scaled(cell, factor), *cell)
    for cell in filled:
        if cell[1] != ALPHA:
            yield _Repair(Slip.SIGN, with_scaled(cell, -1), *cell)
    for cell in sorted(suspects, key=lambda cell: (_follows_prismatic(table, *cell), -cell[0], cell in filled)):
        slip = Slip.JOINT_OFFSET if _holds_variable(table, *cell) else Slip.LINK_OFFSET
        yield from _with_any_value(Slip.VALUE if cell in filled or cell[1] == ALPHA else slip, table, *cell, size)


def _follows_prismatic(table: TypedTable, row: int, column: int) -> bool:
    """Whether it is the a after a prismatic axis. That can make up for an earlier offset, but is seldom meant to."""
    axis = row - table.modified
    return column == A and 0 <= axis < len(table.prismatic) and bool(table.prismatic[axis])


def _holds_variable(table: TypedTable, row: int, column: int) -> bool:
    return row < len(table.prismatic) and column == (D if table.prismatic[row] else THETA)


def _with_any_value(slip: Slip, table: TypedTable, row: int, column: int, size: float) -> Iterator[_Repair]:
    """The cell is left to the fit, which is local: a length starts from either sign, an angle from each quarter."""
    if IS_LENGTH[column]:
        for start in (size / 3, -size / 3):
            yield _Repair(slip, table.with_cell(row, column, start, np.inf), row, column)
        return
    for quarter in range(4):
        yield _Repair(slip, table.with_cell(row, column, quarter * _QUARTER, 0.6 * _QUARTER), row, column)
