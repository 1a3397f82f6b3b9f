"""Finds the tables in a file or in pasted text, by handing it to the readers of grids and of code."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path, PurePath

from robokin_gui.errors import FileError
from robokin_gui.formats.files import read_bytes
from robokin_gui.formats.path_text import path_text
from robokin_gui.formats.tables.code.bounds import LimitExceeded, Unreadable
from robokin_gui.formats.tables.code.clues import is_line_of_headings
from robokin_gui.formats.tables.code.languages import Language, code_sheets, language_of, likely_languages
from robokin_gui.formats.tables.code.values import Comment
from robokin_gui.formats.tables.encoding import decode_table
from robokin_gui.formats.tables.grid.sheets import grid_sheets, workbook_sheets
from robokin_gui.formats.tables.grid.text import checked_text
from robokin_gui.formats.tables.grid.workbook import is_workbook, worksheets
from robokin_gui.formats.tables.reading import Choices, Reading
from robokin_gui.formats.tables.sheet import MAX_TABLES, MissingValue, Sheet

_NO_TABLE = "no DH table was found; it needs a header that names a, alpha, d and theta, and a row for each joint"
_FENCED = re.compile(r"^[ \t]*+(```|~~~).*\n((?:.*\n)*?)(?:[ \t]*+\1|\Z)", re.MULTILINE)
_NUMBER_ASSIGNED = re.compile(r"\s*[\w.]+ ?= ?[-+\d.][^\[\]{}]*")
_LIST_SYNTAX = re.compile(r"(?:^|[=:]) *+[\w.(]*+[\[{]|^ *+- \w+:", re.MULTILINE)
_MOST_BLOCKS = 50


def read_sheets(path: Path) -> list[Sheet]:
    """The tables in a text file or a workbook, likeliest first. Raises `FileError` if there is none."""
    data = read_bytes(path)
    source = str(path)
    name = "".join(letter for letter in path_text(path.stem) if letter.isprintable())
    if not is_workbook(data):
        text, notes = decode_table(data, source)
        return [replace(sheet, notes=(*notes, *sheet.notes)) for sheet in text_sheets(text, source, name)]
    pages = worksheets(data, source)
    if sheets := workbook_sheets(pages, source, name):
        return _complete_first(sheets)
    # A CSV file that was opened with the wrong delimiter has each row in one cell.
    rows = [Comment(line.number, line.text) for line in next(iter(pages.values()), [])]
    return text_sheets(_on_their_lines(rows), source, name)


def text_sheets(text: str, source: str, name: str) -> list[Sheet]:
    """The tables in some text, likeliest first. Raises `FileError` if there is none.

    `source` names the text in messages; if it ends like a file of code, the text is of that language.
    `name` is for an arm whose table has no title.
    """
    text = checked_text(text, source)
    language = language_of(PurePath(source).suffix)
    if language and not text.lstrip().startswith("```"):  # code that was copied from a page may have kept its fence
        sheets = _in_code_file(language, text, source, name)
    else:
        sheets = _in_document(text, source, name) or _in_any_text(text, source, name)
    if not sheets:
        raise FileError(source, _NO_TABLE)
    return _complete_first(sheets[:MAX_TABLES])


def _in_code_file(language: Language, text: str, source: str, name: str) -> list[Sheet]:
    try:
        sheets, comments = code_sheets(language, text, source, name)
    except FileError as error:
        is_grid = not isinstance(error, LimitExceeded | Unreadable) and not _LIST_SYNTAX.search(text)
        if is_grid and _is_headed(sheets := grid_sheets(text, source, name)):  # a plain table under a name for code
            return sheets
        raise
    grids = [] if sheets or _LIST_SYNTAX.search(text) else grid_sheets(text, source, name)
    return grids if _is_headed(grids) else _live_or_commented(sheets, comments, text, source, name) or grids


def _live_or_commented(
    live: list[Sheet], comments: Sequence[Comment], text: str, source: str, name: str
) -> list[Sheet]:
    """A table in a comment counts only if the live code has none."""
    if _is_headed(live) or any(map(_is_called_dh, live)):
        return live
    lines = enumerate(text.split("\n"), 1)
    constants = [Comment(number, line.strip()) for number, line in lines if _NUMBER_ASSIGNED.fullmatch(line)]
    uncommented = _on_their_lines([*comments, *constants])
    commented = _in_any_text(uncommented, source, name, is_comment=True)
    if not _is_headed(commented):
        return live or commented
    return [replace(sheet, notes=(*sheet.notes, "The table was read from a comment.")) for sheet in commented] + live


def _in_document(text: str, source: str, name: str) -> list[Sheet]:
    """The tables of a Markdown page that has some in blocks of code, in the order of the page."""
    sheets: list[Sheet] = []
    prose: list[Comment] = []
    remainder = text
    position = 0
    for block in islice(_FENCED.finditer(text), _MOST_BLOCKS):
        above = enumerate(text[position : block.start()].split("\n"), text.count("\n", 0, position) + 1)
        prose += [Comment(number, line) for number, line in above if line.strip()]
        position = block.end()
        code = "\n" * text.count("\n", 0, block.start(2)) + block[2]
        found = _in_code(code, source, name, prose)[0]
        if _is_headed(found) or any(map(_is_called_dh, found)):
            sheets += found
            remainder = remainder.replace(block[2], "\n" * block[2].count("\n"), 1)
    if sheets and _is_headed(grids := grid_sheets(remainder, source, name)):
        sheets += grids
    return sorted(sheets, key=lambda sheet: (not _is_headed([sheet]), sheet.header[0].row))


def _in_any_text(text: str, source: str, name: str, is_comment: bool = False) -> list[Sheet]:
    """Text of an unknown kind is code if a parser finds a table in it, and otherwise a grid."""
    coded, failure = _in_code(text, source, name)
    if _is_headed(coded):
        return coded
    grids = grid_sheets(text, source, name)
    grids = [sheet for sheet in grids if not _is_split_code(sheet)]
    if _is_headed(grids) and not any(map(_is_called_dh, coded)):
        return grids
    if is_comment:
        return coded or grids
    marked = (re.match(r"\s*+(?:#+|%+|//+)(.*)", line) for line in text.split("\n"))
    comments = [Comment(number, match[1]) for number, match in enumerate(marked, 1) if match]
    if not isinstance(failure, Unreadable):
        coded = _live_or_commented(coded, comments, text, source, name)
    if failure and not coded and (not grids or isinstance(failure, Unreadable)):
        raise failure
    return coded or grids


def _in_code(text: str, source: str, name: str, prose: Sequence[Comment] = ()) -> tuple[list[Sheet], FileError | None]:
    """The tables of the first language that finds any, or else the fault that the likeliest language found."""
    failure = None
    text = "\n".join(f"#{line}" if is_line_of_headings(line) else line for line in text.split("\n"))
    for language in likely_languages(text):
        try:
            if sheets := code_sheets(language, text, source, name, prose)[0]:
                return sheets, None
        except (LimitExceeded, Unreadable) as error:
            return [], error
        except FileError as error:
            failure = failure or error
    return [], failure if _LIST_SYNTAX.search(text) else None


def _is_headed(sheets: Sequence[Sheet]) -> bool:
    return any(heading.dh_role for sheet in sheets for heading in sheet.headings)


def _is_called_dh(sheet: Sheet) -> bool:
    return sheet.code is not None and sheet.code.called_dh


def _is_split_code(sheet: Sheet) -> bool:
    """Commas and spaces split code too, but leave its brackets open in the cells."""
    columns = [0, *(index for index, heading in enumerate(sheet.headings) if heading.dh_role)]
    texts = [cell.text for index in columns for cell in (sheet.header[index], *sheet.column(index))]
    return any(re.match(r"(?:[\w. ]+= *[\w.]*\(?)?[\[{][^\]}]*$", text) for text in texts)


def _on_their_lines(lines: Sequence[Comment]) -> str:
    """Text in which each line has the number that it has in the file."""
    texts = dict(lines)
    return "\n".join(texts.get(number, "") for number in range(1, max(texts, default=0) + 1))


def _complete_first(sheets: list[Sheet]) -> list[Sheet]:
    """A table in symbols is often followed by the same one in numbers."""
    for index, sheet in enumerate(sheets if len(sheets) > 1 else ()):
        outcome = Reading(sheet, Choices()).outcome
        if not isinstance(outcome, FileError):
            return [sheet, *sheets[:index], *sheets[index + 1 :]]
        if not isinstance(outcome, MissingValue):
            break
    return sheets
