"""A DH table as the cells of an answer: reading typed ones, and filling them from a table or from pasted text."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from robokin_gui.errors import FileError, RobokinError
from robokin_gui.formats.exercise.cells import AnswerError, BareUnits, Cells, Quantity, filled_rows, read_cell
from robokin_gui.formats.tables.convention import is_modified
from robokin_gui.formats.tables.notation import UNITS, quoted
from robokin_gui.kinematics.arrays import Array
from robokin_gui.kinematics.chain import Chain
from robokin_gui.kinematics.dh import DHTable
from robokin_gui.kinematics.dh_derivation import dh_table
from robokin_gui.kinematics.exercise.table_check import axis_senses
from robokin_gui.kinematics.exercise.table_fit import THETA, D, TypedTable

if TYPE_CHECKING:
    from robokin_gui.formats.tables.reading import Reading

QUANTITIES: tuple[Quantity, ...] = ("angle", "length", "length", "angle")  # of θ, d, a and α

_DECIMALS = 7


class PastedTable(NamedTuple):
    cells: Cells
    modified: bool
    notes: tuple[str, ...]  # on what was guessed


def read_table(cells: Cells, modified: bool, chain: Chain, units: BareUnits) -> TypedTable:
    """Rows of θ, d, a and α. A joint's variable may be left out, and the row then has the type of the arm's joint.

    One row beyond the arm's joints, if it has no variable, is a fixed one that leads to the tool.
    """
    filled = filled_rows(cells)
    if not filled:
        raise AnswerError("the table is empty; fill in a row for each joint", 0, 0)
    is_coupled = not np.array_equal(np.abs(chain.coupling), np.eye(chain.axis_count))
    rows = []
    prismatic = []
    senses = []
    for row in range(filled[-1] + 1):
        readings = [read_cell(cells[row][column], kind, units, (row, column)) for column, kind in enumerate(QUANTITIES)]
        rows.append([(reading.value, reading.rounding) for reading in readings])
        moving = [column for column, reading in enumerate(readings) if reading.variables]
        for column in moving:
            text = quoted(cells[row][column])
            if column not in (THETA, D) or column != moving[0]:
                raise AnswerError(
                    f"{text} is a joint variable, but a row has only one, under θ or under d", row, column
                )
            if not is_coupled and [abs(factor) for factor in readings[column].variables.values()] != [1]:
                raise AnswerError(f"{text} must be one joint's variable, plus or minus a number", row, column)
        if moving:
            prismatic.append(moving[0] == D)
            senses.append(np.sign(list(readings[moving[0]].variables.values())[-1]))
        elif (row, filled[-1]) != (chain.axis_count, chain.axis_count):
            prismatic.append(row < chain.axis_count and bool(chain.axis_prismatic[row]))
            senses.append(1.0)
    values, rounding = np.moveaxis(np.array(rows), -1, 0)
    return TypedTable(values, rounding, np.array(prismatic), np.array(senses), modified)


def pasted_table(text: str, modified: bool, shown: BareUnits) -> PastedTable:
    """Any table that can be opened as an arm. `modified` is its convention, unless it names one itself."""
    # Not at start-up, which the readers of so many languages would slow.
    from robokin_gui.formats.tables.reading import Choices, Reading
    from robokin_gui.formats.tables.sources import text_sheets

    try:
        sheet = text_sheets(text, "the pasted text", "")[0]
        reading = Reading(sheet, Choices())
        if not _names_convention(reading):
            reading = Reading(sheet, Choices(modified=modified))
        robot = reading.result()
    except FileError as error:
        raise RobokinError(str(error)) from None
    table = dh_table(robot)
    written = BareUnits(reading.units["a"], reading.units["alpha"])
    return PastedTable(table_cells(table, axis_senses(robot.chain), written, shown), table.modified, robot.notes)


def _names_convention(reading: "Reading") -> bool:
    """A reading is modified only if the text says so, but it is standard by default too."""
    if reading.modified is not False:
        return bool(reading.modified)
    twist_heading = reading.sheet.header[reading.roles.index("alpha")]
    return is_modified(reading.sheet, twist_heading, indexed=False, chosen=None, notes=[]) is not None


def table_cells(table: DHTable, senses: Array, written: BareUnits, shown: BareUnits, with_tool: bool = True) -> Cells:
    """The cells in the units `written`, which are named where they are not those `shown`.

    A tool that is off the last origin gets a fixed row, if `with_tool`.
    """
    rows = np.stack([table.theta, table.d, table.a, table.alpha], axis=1).tolist()
    x, y, z = table.tool[:3, 3]
    if with_tool and any((x, y, z)):
        standard = [np.arctan2(y, x), z, np.hypot(x, y), 0.0]
        rows.append([0.0, np.hypot(y, z), x, np.arctan2(-y, z)] if table.modified else standard)
    cells = [
        [_number(value, quantity, written, shown) for value, quantity in zip(row, QUANTITIES, strict=True)]
        for row in rows
    ]
    for row, (is_prismatic, sense) in enumerate(zip(table.prismatic, senses, strict=True)):
        column = D if is_prismatic else THETA
        variable = f"{'−' if sense < 0 else ''}q{row + 1}"
        offset = cells[row][column]
        sum_text = f"{variable} − {offset[1:]}" if offset.startswith("−") else f"{variable} + {offset}"
        cells[row][column] = variable if offset == "0" else sum_text
    return tuple(map(tuple, cells))


def _number(value: float, quantity: Quantity, written: BareUnits, shown: BareUnits) -> str:
    unit, usual = (written.angle, shown.angle) if quantity == "angle" else (written.length, shown.length)
    if unit == "rad" and abs(np.degrees(value) - round(np.degrees(value))) < 10**-_DECIMALS:
        unit = "deg"  # as pi/2 was written, which has no short form in radians
    text = f"{value / UNITS[unit]:z.{_DECIMALS}f}".rstrip("0").removesuffix(".").replace("-", "−")
    if unit == usual or text == "0":
        return text
    return f"{text}°" if unit == "deg" else f"{text} {unit}"
