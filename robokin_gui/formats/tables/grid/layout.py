"""Finding the tables among a file's lines: their header, their rows and the text around them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from robokin_gui.formats.tables.context import definitions_in
from robokin_gui.formats.tables.expression import names_in
from robokin_gui.formats.tables.grid.text import BOX_BOTTOM
from robokin_gui.formats.tables.headings import Heading, read_heading
from robokin_gui.formats.tables.notation import ERROR_VALUE, plain, quoted
from robokin_gui.formats.tables.sheet import MAX_TABLES, Cell, Sheet, SheetLine

PERFECT_FIT = (4, 2)

_LONGEST_HEADER = 2000  # characters
_TOTAL = re.compile(r"(?:sum|summe|totals?|subtotal|min|max|mean|average|gesamt|합계|计|合计)\b", re.IGNORECASE)
_ANGLE_HINT = re.compile(r"al|ap|th|teta|angle|twist|skew|tors|deg|rad|&#|[^\x00-\x7f]", re.IGNORECASE)  # saves time
_NUMBER = re.compile(rf"[-+]?(?:\d+\.?\d*|nan|inf)|{ERROR_VALUE}", re.IGNORECASE)
_PROSE = re.compile(r"[|\t]|[a-zA-Z], ?[a-zA-Z]")
_SYMBOL = re.compile(r"(?:[a-z]|theta|alpha|th)\d\d?\*?", re.IGNORECASE)


def headed_tables(lines: list[SheetLine], blank: Sheet) -> list[Sheet]:
    """The tables whose header names DH parameters, along the top or else down the side.

    `blank` is an empty sheet that has the file's name and delimiter.
    """
    return _with_joints_in_rows(lines, blank) or _with_joints_in_columns(lines, blank)


def bare_table(lines: list[SheetLine], blank: Sheet) -> Sheet | None:
    """The longest block of numbers, for a file whose header is missing or not understood."""

    def is_row(index: int) -> bool:
        filled = lines[index].filled
        return len(filled) >= 3 and 2 * _value_count(filled) >= len(filled) and not definitions_in(lines[index])

    run = max((list(run) for numeric, run in groupby(range(len(lines)), is_row) if numeric), key=len, default=None)
    if run is None:
        return None
    live = [index for index in run if not lines[index].comment] or run
    rows = tuple(lines[index].cells for index in live)
    header = tuple(cell._replace(text="") for cell in max(rows, key=len))
    above = lines[: run[0]]
    below = lines[run[-1] + 1 :]
    if above and len(above[-1].cells) == len(header) and len(above[-1].filled) >= 3:
        header = above.pop().cells
    headings = tuple(read_heading(cell.text) for cell in header)
    sheet = replace(blank, header=header, headings=headings, rows=rows, above=tuple(above), below=tuple(below))
    return _with_skipped(sheet, [line for line in (*above, *below) if _has_numbers(line)])


def fit(sheet: Sheet) -> tuple[int, int]:
    """Scores a delimiter by its sheet: how many DH parameters the header names, and how well the rows match it.

    The second score is 0 if most rows are not joints, 2 if all line up with the header, and otherwise 1.
    """
    columns = _dh_columns(sheet.headings)
    width = len(sheet.header)
    whole = sum(len(row) > max(columns) and _is_joint_row(row, columns) for row in sheet.rows)
    neat = True
    if sheet.delimiter == "\t":  # tabs may have been typed until the columns looked aligned
        headed = {0} | {index for index, cell in enumerate(sheet.header) if cell.text}
        neat = all(index in headed for row in sheet.rows for index, cell in enumerate(row) if _is_value(cell.text))
    elif not sheet.delimiter.strip():
        neat = all(len(row) == width for row in sheet.rows)
    roles = {"theta" if heading.role == "offset" else heading.dh_role for heading in sheet.headings} - {None}
    return len(roles), 1 + neat if 2 * whole >= len(sheet.rows) else 0


def _with_joints_in_rows(lines: list[SheetLine], blank: Sheet) -> list[Sheet]:
    spans: list[tuple[int, int, Sheet]] = []
    at = 0
    while at < len(lines) and len(spans) < MAX_TABLES:
        start = at
        at = at + 1
        if not _is_header(lines[start]):
            continue
        sheet = replace(blank, header=lines[start].cells, headings=_headings(lines[start]))
        while at < min(len(lines), start + 3) and _continues_header(sheet, lines[at]):
            sheet = _with_subheader(sheet, lines[at])
            at = at + 1
        sheet, end = _with_rows(_aligned(sheet, lines[at : at + 3]), lines, at)
        if sheet.rows:
            spans.append((start, end, sheet))
            at = end
    best = max((_named_count(sheet.headings) for *_, sheet in spans), default=0)
    spans = [span for span in spans if _named_count(span[2].headings) >= min(best, 3)]
    is_live = [not lines[end - 1].comment for _, end, _ in spans]  # a commented-out table counts only if it is alone
    ends = [0, *(end for _, end, _ in spans)]
    starts = [*(start for start, _, _ in spans), len(lines)]
    return [
        replace(sheet, above=tuple(lines[ends[index] : start]), below=tuple(lines[end : starts[index + 1]]))
        for index, (start, end, sheet) in enumerate(spans)
        if is_live[index] or not any(is_live)
    ]


def _with_joints_in_columns(lines: list[SheetLine], blank: Sheet) -> list[Sheet]:
    def is_parameter(line: SheetLine) -> bool:
        return len(line.filled) > 1 and any(read_heading(cell.text).dh_role for cell in line.filled[:2])

    first = next((i for i, line in enumerate(lines) if is_parameter(line) and _value_count(line.cells)), None)
    if first is None:
        return []
    width = len(lines[first].filled)
    start = first
    end = first
    while start > 0 and len(lines[start - 1].filled) >= max(2, width - 2):
        start -= 1
    while end < len(lines) and (is_parameter(lines[end]) or len(lines[end].filled) >= max(2, width - 2)):
        end += 1
    block = lines[start:end][:40]
    transposed = []
    for index in range(max(len(line.cells) for line in block)):
        cells = tuple(
            line.cells[index] if index < len(line.cells) else Cell("", line.number, index + 1) for line in block
        )
        if any(cell.text for cell in cells):
            transposed.append(SheetLine(cells, " ".join(cell.text for cell in cells)))
    above = tuple(lines[:start])
    below = tuple(lines[end:])
    sheets = [sheet for sheet in _with_joints_in_rows(transposed, blank)[:1] if _named_count(sheet.headings) >= 3]
    note = "The table has a column for each joint, so it was read sideways."
    return [replace(sheet, above=above, below=below, notes=(*sheet.notes, note)) for sheet in sheets]


def _headings(line: SheetLine) -> tuple[Heading, ...]:
    return tuple(read_heading(cell.text) for cell in line.cells)


def _named_count(headings: Sequence[Heading]) -> int:
    return len({heading.dh_role for heading in headings} - {None})


def _dh_columns(headings: Sequence[Heading]) -> list[int]:
    return [index for index, heading in enumerate(headings) if heading.dh_role]


def _is_value(text: str) -> bool:
    """A number, or an expression in numbered symbols such as q2 and L1."""
    if _NUMBER.fullmatch(text):
        return True
    if _PROSE.search(text):
        return False
    names = names_in(text) if re.search(r"\d|[^\x00-\x7f]|(?i:pi)", text) else None
    return names is not None and all(_SYMBOL.fullmatch(name) for name in names)


def _value_count(cells: Sequence[Cell]) -> int:
    return sum(_is_value(cell.text) for cell in cells)


def _is_header(line: SheetLine) -> bool:
    if len(line.text) > _LONGEST_HEADER or not _ANGLE_HINT.search(line.text) or len(line.filled) < 3:
        return False
    if _named_count(headings := _headings(line)) < 2:
        return False
    return not any(_is_value(line.cells[index].text) for index in _dh_columns(headings))


def _is_joint_row(cells: Sequence[Cell], columns: list[int]) -> bool:
    return _value_count([cells[index] for index in columns if index < len(cells)]) >= 2


def _continues_header(sheet: Sheet, line: SheetLine) -> bool:
    """A second header row gives the units, or the symbols under their names."""
    pairs = list(zip(sheet.headings, _headings(line), strict=False))
    if _value_count(line.cells) or len(line.cells) != len(sheet.header):
        return False
    if any(upper.dh_role and lower.dh_role and upper.dh_role != lower.dh_role for upper, lower in pairs):
        return False
    return any(lower.units or lower.dh_role or lower.role in ("min", "max") for _, lower in pairs)


def _with_subheader(sheet: Sheet, line: SheetLine) -> Sheet:
    header = []
    headings = []
    for cell, upper, below, lower in zip(sheet.header, sheet.headings, line.cells, _headings(line), strict=True):
        header.append(cell._replace(text=f"{cell.text} {below.text}".strip()))
        named = upper if lower.role in ("", "unit") or upper.role == "other" else lower
        headings.append(replace(named, units=lower.units or upper.units, odd_unit=lower.odd_unit or named.odd_unit))
    return replace(sheet, header=tuple(header), headings=tuple(headings))


def _aligned(sheet: Sheet, first_rows: list[SheetLine]) -> Sheet:
    """Gives the header a blank first cell if the rows start with a number that it has no heading for."""
    starts = [row.cells[0].text for row in first_rows if len(row.filled) == len(row.cells) == len(sheet.header) + 1]
    numbers = "".join(re.sub(r"^[^\W\d]+ ?", "", start) for start in starts)
    if numbers not in ("12", "123", "01", "012") or len(numbers) != len(starts):
        return sheet
    header = (Cell("", sheet.header[0].row, 1), *(cell._replace(column=cell.column + 1) for cell in sheet.header))
    note = "The first column has no heading and was taken as the joints' numbers."
    return replace(sheet, header=header, headings=(Heading("label"), *sheet.headings), notes=(*sheet.notes, note))


def _with_rows(sheet: Sheet, lines: list[SheetLine], start: int) -> tuple[Sheet, int]:
    """The sheet with its rows, and the index of the line after the last."""
    found = list(_row_indices(sheet, lines, start))
    found = [index for index in found if not lines[index].comment] or found
    rows = tuple(lines[index].cells for index in found)
    columns = _dh_columns(sheet.headings)
    if not rows or (_named_count(sheet.headings) < 4 and not any(_is_joint_row(row, columns) for row in rows)):
        return sheet, start
    end = found[-1] + 1
    skipped = [lines[index] for index in sorted(set(range(start, end)) - set(found))]
    following = takewhile(lambda line: not BOX_BOTTOM.search(line.text), lines[end : end + 6])
    skipped += [line for line in following if _has_numbers(line)][:1]
    return _with_skipped(replace(sheet, rows=rows), skipped), end


def _has_numbers(line: SheetLine) -> bool:
    return _value_count(line.cells) >= 2 and not definitions_in(line)


def _with_skipped(sheet: Sheet, skipped: list[SheetLine]) -> Sheet:
    notes = [f"Row {line.number}, {quoted(line.text)}, was not read as a joint." for line in skipped[:5]]
    return replace(sheet, notes=(*sheet.notes, *notes))


def _row_indices(sheet: Sheet, lines: list[SheetLine], start: int) -> Iterator[int]:
    """The joints' rows, broken ones included, so that these are refused and not dropped."""
    last = start - 1
    for index in range(start, len(lines)):
        line = lines[index]
        if index > last + 4 or (last >= start and BOX_BOTTOM.search(line.text)):
            return
        header = _is_header(line) or (last >= start and _heads_another_table(sheet, line))
        if not header and _is_row(sheet, line, attached=index == last + 1 and not line.after_gap):
            last = index
            yield index
        elif header or (last >= start and line.after_gap and line.filled and not line.comment):
            # Something else begins, unless the joints' numbers go on below it, as they do after a page break.
            numbers = [row.cells[0].text for row in (lines[last], *lines[index + 1 : index + 2])]
            if not (all(re.fullmatch(r"\d\d?", text) for text in numbers) and int(numbers[-1]) == int(numbers[0]) + 1):
                return


def _heads_another_table(sheet: Sheet, line: SheetLine) -> bool:
    """Whether it is a header of another width, as that of a table of limits is."""
    if line.comment or len(line.cells) == len(sheet.header) or _value_count(line.cells):
        return False
    return len(line.filled) >= 2 and all(read_heading(cell.text).role for cell in line.filled)


def _is_row(sheet: Sheet, line: SheetLine, attached: bool) -> bool:
    filled = line.filled
    columns = _dh_columns(sheet.headings)
    if not filled or _TOTAL.match(plain(filled[0].text)):
        return False
    values = _value_count(filled)
    as_wide = len(line.cells) == len(sheet.header)
    full = as_wide and sum(bool(line.cells[column].text) for column in columns) >= 3
    if _is_joint_row(line.cells, columns) and (as_wide or 2 * values >= len(filled)):
        return full or not definitions_in(line)
    if line.comment or definitions_in(line):
        return False
    # Any sentence of the right length would fill a row that spaces part.
    return 2 * values > len(filled) or (full and (values > 0 or (attached and sheet.delimiter != " ")))
