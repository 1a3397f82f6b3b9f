"""A table as it was found in a file, before it is interpreted: cells of text that know their place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.headings import Heading
from robokin_gui.formats.tables.notation import quoted
from robokin_gui.kinematics.arrays import Array

MAX_TABLES = 20  # of one file

_NEARBY_LINES = 12


class Cell(NamedTuple):
    text: str
    row: int  # in the file, from 1
    column: int
    in_code: bool = False  # then `row` is a line of code, and `column` is the table's own

    @property
    def row_name(self) -> str:
        return f"line {self.row}" if self.in_code else f"row {self.row}"

    @property
    def place(self) -> str:
        return self.row_name if self.in_code else f"{self.row_name}, column {self.column}"


@dataclass(frozen=True)
class CodeFacts:
    """What source code settles about its table, beyond the cells."""

    toolbox: bool = False  # a robotics toolbox builds the arm, so angles are radians and the convention is certain
    convention: tuple[bool, str] | None = None  # whether it is modified DH, and what shows that
    values: Mapping[str, str] = field(default_factory=dict)  # of names; empty text if only running the code would tell
    converted: bool = False  # it turns lengths into metres, so a comment on their unit is out of date
    called_dh: bool = False  # its name or a comment says that it is a DH table
    questions: Mapping[str, str] = field(default_factory=dict)  # why a name has no value, where that needs saying


@dataclass(frozen=True)
class SheetLine:
    """A row of a file that is not empty."""

    cells: tuple[Cell, ...]
    text: str
    comment: bool = False
    after_gap: bool = False

    @property
    def number(self) -> int:
        return self.cells[0].row

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text]


@dataclass(frozen=True)
class Sheet:
    """One table, with a row for each joint even if the file has a column for each."""

    source: str
    name: str
    header: tuple[Cell, ...]  # blank where the file has none
    headings: tuple[Heading, ...]
    rows: tuple[tuple[Cell, ...], ...]  # as long as the file has them
    above: tuple[SheetLine, ...] = ()
    below: tuple[SheetLine, ...] = ()
    delimiter: str = ""
    notes: tuple[str, ...] = ()
    code: CodeFacts | None = None
    base: Array | None = field(default=None, compare=False)  # (4, 4), in the table's unit of length
    tool: Array | None = field(default=None, compare=False)

    @property
    def nearby(self) -> list[SheetLine]:
        """The lines around the table, those that most likely speak of it first."""
        return [*self.above[::-1][:_NEARBY_LINES], *self.below[:_NEARBY_LINES]]

    def cell(self, row: int, column: int) -> Cell:
        """Blank beyond the end of a short row."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else cells[0]._replace(text="", column=self.header[column].column)

    def column(self, index: int) -> list[Cell]:
        return [self.cell(row, index) for row in range(len(self.rows))]

    def column_name(self, index: int) -> str:
        return quoted(self.header[index].text) if self.header[index].text else str(index + 1)

    def with_text(self, row: int, column: int, text: str) -> "Sheet":
        cells = [self.cell(row, index) for index in range(len(self.header))]
        cells[column] = cells[column]._replace(text=text.strip())
        return replace(self, rows=(*self.rows[:row], tuple(cells), *self.rows[row + 1 :]))

    def error(self, cell: Cell, cause: str) -> "CellError":
        return CellError(self.source, cause, cell)


class CellError(FileError):
    """A fault that one cell is to blame for. The preview marks that cell."""

    def __init__(self, source: str, cause: str, cell: Cell) -> None:
        super().__init__(source, cause, cell.place)
        self.cell = cell


class MissingValue(CellError):
    """A cell uses a name, such as L1, to which the file gives no value."""
