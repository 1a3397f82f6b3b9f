"""The tables in delimited text, or in a workbook."""

from dataclasses import replace

from robokin_gui.formats.tables.grid.layout import PERFECT_FIT, bare_table, fit, headed_tables
from robokin_gui.formats.tables.grid.printed_frames import with_printed_frames
from robokin_gui.formats.tables.grid.text import splittings
from robokin_gui.formats.tables.sheet import MAX_TABLES, Cell, Sheet, SheetLine


def grid_sheets(text: str, source: str, name: str) -> list[Sheet]:
    """The tables that the best delimiter gives; else the longest block of numbers; else none."""
    candidates = []
    tried = []
    for delimiter, lines in splittings(text, source):
        blank = Sheet(source, name, (), (), (), delimiter=delimiter)
        tried.append((lines, blank))
        if sheets := [with_printed_frames(sheet) for sheet in headed_tables(lines, blank)]:
            if max(map(fit, sheets)) == PERFECT_FIT:
                return sheets
            candidates.append(sheets)
    if candidates:
        return max(candidates, key=lambda sheets: max(map(fit, sheets)))
    if bare := [sheet for lines, blank in tried if (sheet := bare_table(lines, blank))]:
        return [max(bare, key=lambda sheet: (len(sheet.rows), len({len(row) for row in sheet.rows}) == 1))]
    return []


def workbook_sheets(pages: dict[str, list[SheetLine]], source: str, name: str) -> list[Sheet]:
    """The tables on a workbook's worksheets: those with a header, or else blocks of numbers."""
    headed: list[Sheet] = []
    bare: list[Sheet] = []
    for title, lines in pages.items():
        blank = Sheet(source if len(pages) == 1 else f"{source}, sheet {title}", name, (), (), (), delimiter="\t")
        tab = SheetLine((Cell("", 0, 0),), title, comment=True)  # it may name the convention or the units
        headed += [replace(sheet, below=(*sheet.below, tab)) for sheet in headed_tables(lines, blank)]
        bare += filter(None, [bare_table(lines, blank)])
    return (headed or bare)[:MAX_TABLES]
