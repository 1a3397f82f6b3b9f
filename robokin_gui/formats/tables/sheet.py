"""A table as it was found in a file: text in cells that know their place."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.headings import Heading
from robokin_gui.formats.tables.notation import quoted


class Cell(NamedTuple):
    text: str
    row: int  # in the file, from 1
    column: int

    @property
    def place(self) -> str:
        return f"row {self.row}, column {self.column}"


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

    def cell(self, row: int, column: int) -> Cell:
        """Blank beyond the end of a short row."""
        cells = self.rows[row]
        return cells[column] if column < len(cells) else Cell("", cells[0].row, self.header[column].column)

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
    def __init__(self, source: str, cause: str, cell: Cell) -> None:
        super().__init__(source, cause, cell.place)
        self.cell = cell
