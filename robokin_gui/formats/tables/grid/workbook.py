"""The cells of an .xlsx workbook, as text."""

import io
import re
import warnings
import zipfile
from contextlib import closing
from typing import Any

from robokin_gui.errors import FileError
from robokin_gui.formats.files import MAX_FILE_BYTES
from robokin_gui.formats.tables.grid.text import MAX_COLUMNS, MAX_LINES
from robokin_gui.formats.tables.notation import unit_named
from robokin_gui.formats.tables.sheet import Cell, SheetLine

MAX_CELLS = 50_000


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def worksheets(data: bytes, source: str) -> dict[str, list[SheetLine]]:
    """The visible worksheets by title, the one that was open last first."""
    try:
        if not data.startswith(b"PK"):
            raise FileError(source, "this is an old or password-protected Office file; save it as .xlsx or CSV")
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise FileError(source, "this is not an .xlsx workbook; save the table as .xlsx or CSV")
            if sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xml")) > MAX_FILE_BYTES:
                raise FileError(source, f"unpacked, the workbook is over the limit of {MAX_FILE_BYTES / 1e6:g} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            # A workbook written by a program has formulas but none of their results.
            formulas = _texts(data, source, results=False)
            results = _texts(data, source, results=True)
    except FileError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip, XML and number parsers raise
        raise FileError(source, f"the workbook is damaged ({type(error).__name__})") from None
    return {title: _lines(texts | results[title]) for title, texts in formulas.items()}


def _texts(data: bytes, source: str, results: bool) -> dict[str, dict[tuple[int, int], str]]:
    import openpyxl

    found: dict[str, dict[tuple[int, int], str]] = {}
    count = 0
    with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)) as book:
        for sheet in sorted(book.worksheets, key=lambda sheet: sheet is not book.active):
            if sheet.sheet_state != "visible":
                continue
            sheet.reset_dimensions()  # some programs write wrong ones
            texts = found[sheet.title] = {}
            for row in sheet.iter_rows(max_row=MAX_LINES):
                filled = [cell for cell in row[:MAX_COLUMNS] if cell.value is not None]
                texts.update({(cell.row, cell.column): text for cell in filled if (text := _text(cell))})
                count += len(filled)
                if count > MAX_CELLS:
                    raise FileError(source, f"a workbook with a DH table may have at most {MAX_CELLS:,} filled cells")
    return found


def _text(cell: Any) -> str:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return " ".join(str(cell.value).split())
    number = repr(cell.value)
    if re.fullmatch(r"-?\d+\.\d{3}", number):
        number += "0"  # so that its point cannot be taken for a thousands separator
    shown = re.findall(r'"\s*(\w+)\s*"|(°)', (cell.number_format or "").partition(";")[0])  # as in 0.0" mm"
    return " ".join([number, *(word or sign for word, sign in shown if unit_named(word or sign))])


def _lines(texts: dict[tuple[int, int], str]) -> list[SheetLine]:
    rows = {row for row, _ in texts}
    columns = sorted({column for _, column in texts})
    lines = []
    for row in sorted(rows):
        cells = tuple(Cell(texts.get((row, column), ""), row, column) for column in columns)
        text = " ".join(cell.text for cell in cells if cell.text)
        lines.append(SheetLine(cells, text, text.startswith("# "), row - 1 not in rows))
    return lines
