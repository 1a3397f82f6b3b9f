"""The tables in a file, or in pasted text."""

from dataclasses import replace
from pathlib import Path

from robokin_gui.errors import FileError
from robokin_gui.formats.files import read_bytes
from robokin_gui.formats.path_text import path_text
from robokin_gui.formats.tables.layout import MAX_TABLES, bare_table, fit, headed_tables
from robokin_gui.formats.tables.sheet import Cell, Sheet, SheetLine
from robokin_gui.formats.tables.text import decode_table, splittings
from robokin_gui.formats.tables.workbook import is_workbook, worksheets

_NO_TABLE = "no DH table was found; it needs a header that names a, alpha, d and theta, and a row for each joint"


def read_sheets(path: Path) -> list[Sheet]:
    """The tables in a text file or a workbook; at least one."""
    data, source = read_bytes(path), str(path)
    name = "".join(letter for letter in path_text(path.stem) if letter.isprintable())
    if is_workbook(data):
        return _workbook_sheets(data, source, name)
    text, notes = decode_table(data, source)
    return [replace(sheet, notes=(*notes, *sheet.notes)) for sheet in text_sheets(text, source, name)]


def text_sheets(text: str, source: str, name: str) -> list[Sheet]:
    """The tables in some text; at least one. `name` is for an arm whose table has no title."""
    candidates, tried = [], []
    for delimiter, lines in splittings(text, source):
        blank = Sheet(source, name, (), (), (), delimiter=delimiter)
        tried.append((lines, blank))
        if sheets := headed_tables(lines, blank):
            if max(map(fit, sheets)) == (4, 2):
                return sheets
            candidates.append(sheets)
    if candidates:
        return max(candidates, key=lambda sheets: max(map(fit, sheets)))
    if bare := [sheet for lines, blank in tried if (sheet := bare_table(lines, blank))]:
        return [max(bare, key=lambda sheet: (len(sheet.rows), len({len(row) for row in sheet.rows}) == 1))]
    raise FileError(source, _NO_TABLE)


def _workbook_sheets(data: bytes, source: str, name: str) -> list[Sheet]:
    pages = worksheets(data, source)
    headed: list[Sheet] = []
    bare: list[Sheet] = []
    for title, lines in pages.items():
        blank = Sheet(source if len(pages) == 1 else f"{source}, sheet {title}", name, (), (), (), delimiter="\t")
        tab = SheetLine((Cell("", 0, 0),), title, comment=True)  # it may name the convention or the units
        headed += [replace(sheet, below=(*sheet.below, tab)) for sheet in headed_tables(lines, blank)]
        bare += filter(None, [bare_table(lines, blank)])
    if headed or bare:
        return (headed or bare)[:MAX_TABLES]
    # A CSV file opened with the wrong delimiter has each row in one cell.
    first = {line.number: line.text for line in next(iter(pages.values()), [])}
    return text_sheets("\n".join(first.get(row, "") for row in range(1, max(first, default=0) + 1)), source, name)
