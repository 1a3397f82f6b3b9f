"""From the drafts that were found in code to sheets: which are DH tables, and what the comments say of each."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from robokin_gui.formats.tables.code import clues
from robokin_gui.formats.tables.code.bounds import Unreadable
from robokin_gui.formats.tables.code.cells import cell_text, named_values, with_joint_variables, with_neighbours
from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.names import speaks_of_dh
from robokin_gui.formats.tables.code.values import Comment, Term, Text, number_of
from robokin_gui.formats.tables.context import definitions_in, units_in
from robokin_gui.formats.tables.convention import convention_in
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import quoted
from robokin_gui.formats.tables.sheet import MAX_TABLES, Cell, CodeFacts, Sheet, SheetLine

_NEAR = 12  # lines
_MOST_DRAFTS = 200
_ROW_OF_CODE = re.compile(r"(?=.*[\[\];{}])(?:.*?(?<![\w.])(?:[\d.]+|pi)\b){3}")


@dataclass
class Source:
    """A parsed file, or a block of code in one."""

    path: str
    name: str  # for an arm that has none of its own
    drafts: list[Draft]
    comments: list[Comment]
    tree: ast.Module | None = None

    @cached_property
    def headers_in_use(self) -> list[tuple[str, list[str]]]:
        return clues.headers_in_use(self.tree) if self.tree else []

    @cached_property
    def convention_in_use(self) -> tuple[bool, str] | None:
        return clues.convention_in_use(self.tree) if self.tree else None


def sheets_of(source: Source) -> list[Sheet]:
    """The DH tables, likeliest first. Raises `Unreadable` if the likeliest cannot be read without running the code."""
    drafts = [draft for draft in source.drafts if draft.doubt or _has_dimensions(draft)][:_MOST_DRAFTS]
    headed = [_headed(draft, drafts, source) for draft in drafts]
    built = [draft for draft in headed if draft.modified is not None and _has_dimensions(draft)]
    named = [draft for draft in headed if draft.header or (_is_called_dh(draft, source) and len(draft.rows[0]) >= 4)]
    chosen = built or sorted(named, key=lambda draft: not draft.header or not _has_dimensions(draft))
    chosen = chosen or [draft for draft in headed if len(draft.rows) > 1 and 4 <= len(draft.rows[0]) <= 8]
    if chosen and (doubt := chosen[0].doubt):
        raise Unreadable(source.path, doubt[1], f"line {doubt[0]}")
    sheets: dict[object, Sheet] = {}
    for draft in [draft for draft in chosen if not draft.doubt][: 2 * MAX_TABLES]:
        sheet = _sheet(draft, _comments_on(draft, chosen, source.comments), source)
        sheets.setdefault((draft.modified, *(cell.text for row in sheet.rows for cell in row)), sheet)
    return list(sheets.values())[:MAX_TABLES]


def _has_dimensions(draft: Draft) -> bool:
    """False for an array of zeros that is filled in later, and for a table made of a function's arguments."""
    items = [item for row in draft.rows for item in row]
    is_literal = draft.modified is not None and all(number_of(item) == 0 for item in items if isinstance(item, Term))
    has_text = draft.modified is None and any(isinstance(item, Text) and re.search(r"\d", item.text) for item in items)
    is_symbolic = any(number_of(item) == 0 for item in items) and any(isinstance(x, Term) and x.symbols for x in items)
    return (
        any(map(number_of, items)) or has_text or is_symbolic or (is_literal and "?" not in str(items) and bool(items))
    )


def _is_called_dh(draft: Draft, source: Source) -> bool:
    above = [comment.text for comment in source.comments if draft.line - 3 <= comment.line <= draft.line]
    return any(map(speaks_of_dh, [draft.name, *above]))


def _headed(draft: Draft, drafts: Sequence[Draft], source: Source) -> Draft:
    """Gives a bare matrix the header that a comment, or the code that uses it, shows. If they differ it gets none."""
    if draft.header or not draft.rows or draft.modified is not None:
        return draft
    width = len(draft.rows[0])
    is_the_table = _is_called_dh(draft, source) or all(other.line == draft.line for other in drafts)
    written = _written_header(draft, drafts, source, is_the_table) or clues.header_from_names(draft.rows)
    fitting = [(matrix, header) for matrix, header in source.headers_in_use if len(header) == width]
    used = [header for matrix, header in fitting if is_the_table or written or matrix == draft.name.rpartition(" ")[2]]
    orders = {clues.roles(header) for header in used}
    if written and (not orders or clues.roles(written) in orders):
        return replace(draft, header=written)
    if written:
        note = f"A comment lists the columns as {quoted(', '.join(written))}, but the code takes them in another order."
        return replace(draft, name=f"{draft.name} DH", notes=[*draft.notes, note])
    if len(orders) == 1:
        note = f"The code takes the columns as {quoted(', '.join(used[0]))}, so they were read in that order."
        return replace(draft, header=used[0], notes=[*draft.notes, note])
    return draft


def _written_header(draft: Draft, drafts: Sequence[Draft], source: Source, is_the_table: bool) -> list[str] | None:
    width = len(draft.rows[0])
    first_row = max(draft.line, draft.rows[0][0].line)
    previous = max((other.line for other in drafts if other.line < draft.line), default=0)
    start = max(previous + 1, draft.line - _NEAR)
    near = [comment.text for comment in source.comments if start <= comment.line <= first_row]
    for text in (*near[::-1], *draft.remarks):
        if header := clues.header_in_comment(text, width):
            return header
    if not is_the_table:
        return None
    candidates = (comment.text for comment in source.comments if re.search("(?i)al|twist|α", comment.text))
    headers = [header for text in candidates if (header := clues.header_in_comment(text, width))]
    return headers[0] if len(set(map(clues.roles, headers))) == 1 else None


def _comments_on(draft: Draft, drafts: Sequence[Draft], comments: Sequence[Comment]) -> list[Comment]:
    """The comments that may speak of this table, nearest first: not those of other tables, nor of disabled ones."""
    last = max(draft.lines)
    start = max((max(other.lines) for other in drafts if max(other.lines) < draft.line), default=0)
    is_followed = any(other.line > last for other in drafts)
    preamble_end = min(other.line for other in drafts) - 3  # the head of the file speaks of every table
    disabled = _disabled(comments, draft.line)
    own = [
        comment
        for comment in comments
        if (comment.line > start or comment.line < preamble_end)
        and not (is_followed and comment.line > last)
        and comment.line not in disabled
    ]
    return sorted(own, key=lambda comment: max(draft.line - comment.line, 3 * (comment.line - last), 0))


def _disabled(comments: Sequence[Comment], table_line: int) -> set[int]:
    """The lines of commented-out tables, and of the comments right above them."""
    lines: set[int] = set()
    block: list[int] = []
    rows = 0
    for comment in comments:
        if not block or comment.line != block[-1] + 1 or comment.line == table_line:
            block = []
            rows = 0
        block.append(comment.line)
        if _ROW_OF_CODE.match(comment.text[:200]):
            rows += 1
            lines.update(block[-_NEAR:] if rows > 1 else ())
    return lines


def _sheet(draft: Draft, comments: Sequence[Comment], source: Source) -> Sheet:
    draft = replace(draft, rows=with_joint_variables(draft))
    if draft.header and draft.modified is None and all(len(row) == len(draft.header) for row in draft.rows):
        draft = with_neighbours(draft)
    titles = draft.header or [""] * max(map(len, draft.rows))
    header = tuple(Cell(text, draft.line, column, in_code=True) for column, text in enumerate(titles, 1))
    rows = tuple(
        tuple(Cell(cell_text(item), item.line, column, in_code=True) for column, item in enumerate(row, 1))
        for row in draft.rows
        if row
    )
    values = named_values(draft.rows)
    notes = list(draft.notes)
    if postures := [name for name, text in values.items() if name[:1] != "d" and text not in ("", "0")]:
        notes.append(f"The values of {', '.join(postures)} were taken as a posture, not as the joints' offsets.")
    if draft.modified is None:
        facts = CodeFacts(False, source.convention_in_use, values, _is_called_dh(draft, source))
    else:
        facts = CodeFacts(True, (draft.modified, "the toolbox's calls"), values)
    texts = [draft.name, *draft.remarks, *(comment.text for comment in comments)]
    lines = [SheetLine((Cell(text.strip(), 0, 0),), text.strip(), comment=True) for text in texts]
    has_text = any(isinstance(item, Text) for row in draft.rows for item in row) and source.tree is None
    telling = [line for line in lines if _tells(line, has_text)]
    title = " ".join(draft.title.split())
    return Sheet(
        source.path,
        title if 0 < len(title) <= 60 and title.isprintable() else source.name,
        header,
        tuple(map(read_heading, titles)),
        rows,
        above=tuple(telling[::-1]),
        notes=tuple(notes),
        code=facts,
        base=draft.base.matrix if draft.base else None,
        tool=draft.tool.matrix if draft.tool else None,
    )


def _tells(line: SheetLine, has_text: bool) -> bool:
    """Whether a comment names a convention, a unit or joint types. In code, `# L1 = 0.3` defines nothing."""
    if definitions_in(line) and convention_in(line.text) is None:
        return has_text
    return (
        convention_in(line.text) is not None or any(units_in(line.text)) or bool(re.search(r"\b[RP]{2,}\b", line.text))
    )
