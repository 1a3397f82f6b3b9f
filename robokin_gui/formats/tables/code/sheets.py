"""From the drafts that were found in code to sheets: which are DH tables, and what the comments say of each."""

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from robokin_gui.formats.tables.code import clues
from robokin_gui.formats.tables.code.bounds import Unreadable
from robokin_gui.formats.tables.code.cells import cell_text, named_values, with_joint_variables, with_neighbours
from robokin_gui.formats.tables.code.draft import Draft
from robokin_gui.formats.tables.code.frames import notes_on_possible_frames
from robokin_gui.formats.tables.code.link_transforms import convention_in_use
from robokin_gui.formats.tables.code.names import speaks_of_dh
from robokin_gui.formats.tables.code.offsets import with_named_angles, with_stray_angles
from robokin_gui.formats.tables.code.products import as_multiplied
from robokin_gui.formats.tables.code.row_types import with_commented_types, with_flags, with_tool_row
from robokin_gui.formats.tables.code.values import Array, Comment, Term, Text, number_of
from robokin_gui.formats.tables.context import definitions_in, units_in
from robokin_gui.formats.tables.convention import convention_in
from robokin_gui.formats.tables.expression import names_in
from robokin_gui.formats.tables.flags import legend_in
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.joints import speaks_of_prismatic
from robokin_gui.formats.tables.notation import quoted
from robokin_gui.formats.tables.sheet import MAX_TABLES, Cell, CodeFacts, Sheet, SheetLine

_NEAR = 12  # lines
_ROW_OF_CODE = re.compile(r"(?=.*[\[\];{}])(?:.*?(?<![\w.])(?:[\d.]+|pi)\b){3}")


@dataclass
class Source:
    """A parsed file, or a block of code in one."""

    path: str
    name: str  # for an arm that has none of its own
    drafts: list[Draft]
    comments: list[Comment]
    tree: ast.Module | None = None
    notes: tuple[str, ...] = ()
    product: Draft | None = None  # the link transforms that the code multiplies
    angle_lists: dict[str, Array] = field(default_factory=dict)  # for θ, in any of its functions

    @cached_property
    def headers_in_use(self) -> list[tuple[str, list[str]]]:
        return clues.headers_in_use(self.tree) if self.tree else []

    @cached_property
    def frames_in_use(self) -> dict[str, int]:
        return clues.frames_in_use(self.tree) if self.tree else {}

    @cached_property
    def tested_arrays(self) -> set[str]:
        return clues.tested_arrays(self.tree) if self.tree else set()

    @cached_property
    def convention_in_use(self) -> tuple[bool, str] | None:
        return convention_in_use(self.tree) if self.tree else None


def sheets_of(source: Source) -> list[Sheet]:
    """The DH tables, likeliest first. Raises `Unreadable` if the likeliest cannot be read without running the code."""
    drafts = [draft for draft in source.drafts if draft.doubt or _has_dimensions(draft)]
    drafts = [as_multiplied(draft, source.product) for draft in drafts if not _is_transposed(draft, drafts)]
    headed = [_headed(draft, drafts, source) for draft in drafts]
    headed = [
        new if old.header else as_multiplied(new, source.product) for old, new in zip(drafts, headed, strict=True)
    ]
    built = [draft for draft in headed if draft.modified is not None and _has_dimensions(draft)]
    named = [draft for draft in headed if draft.header or _is_a_bare_table(draft, source)]
    chosen = built or sorted(named, key=lambda draft: not draft.header or not _has_dimensions(draft))
    chosen = chosen or _last_resorts(headed, source.product)
    if chosen and (doubt := chosen[0].doubt):
        raise Unreadable(source.path, doubt[1], f"line {doubt[0]}")
    chosen = chosen[: 2 * MAX_TABLES]
    sheets: list[Sheet] = []
    for draft in [draft for draft in chosen if not draft.doubt]:
        sheet = _sheet(draft, _comments_on(draft, chosen, source.comments), source)
        if sheets and _columns(sheets[0]) < _columns(sheet) and _adds_variables(sheet, sheets[0]):
            sheets[0] = sheet
        elif not any(_columns(sheet) <= _columns(earlier) for earlier in sheets):
            sheets.append(sheet)
    return sheets[:MAX_TABLES]


def _is_transposed(draft: Draft, drafts: Sequence[Draft]) -> bool:
    """Whether a matrix has a row for each array of a, α and d, and so a column for each joint."""
    if draft.header:
        return False
    rows = [list(map(cell_text, row)) for row in draft.rows]
    others = (other for other in drafts if other.header and len(other.header) <= len(rows))
    return any(
        all(list(map(cell_text, column)) in rows for column in zip(*other.rows, strict=False))
        for other in others
        if other.rows and len(other.rows) == len(rows[0])
    )


def _last_resorts(drafts: Sequence[Draft], product: Draft | None) -> list[Draft]:
    """For code in which no list is known to be the table: the transforms that it multiplies, or else any matrix."""
    matrices = [draft for draft in drafts if _may_be_a_table(draft)]
    if product is None or product.may_lack_rows or not _has_dimensions(product):
        return matrices
    return [product] if all(len(matrix.rows) <= len(product.rows) for matrix in matrices) else matrices


def _adds_variables(sheet: Sheet, other: Sheet) -> bool:
    """Whether it has a column of joint variables that the other lacks, as when a function adds θ to a, d and α."""
    thetas = [[index for index, heading in enumerate(x.headings) if heading.dh_role == "theta"] for x in (sheet, other)]
    return not thetas[1] and any(names_in(cell.text) for index in thetas[0] for cell in sheet.column(index))


def _columns(sheet: Sheet) -> set[object]:
    """What a table says, to tell it from a copy of it or of some of its columns."""
    columns = (tuple(cell.text for cell in sheet.column(index)) for index in range(len(sheet.header)))
    roles = (
        "theta" if heading.role == "offset" else heading.dh_role or index
        for index, heading in enumerate(sheet.headings)
    )
    return {*zip(roles, columns, strict=True), sheet.code and sheet.code.convention and sheet.code.convention[0]}


def _has_dimensions(draft: Draft) -> bool:
    """False for an array of zeros that is filled in later, and for a table made of a function's arguments."""
    items = [item for row in draft.rows for item in row]
    if any(map(number_of, items)):
        return True
    has_symbols = any(isinstance(item, Term) and item.symbols for item in items)
    if draft.modified is not None:  # a toolbox fills in zeros, so only the twists tell
        return has_symbols and all(number_of(row[draft.header.index("alpha")]) == 0 for row in draft.rows)
    has_numbers_as_text = any(isinstance(item, Text) and re.search(r"\d", item.text) for item in items)
    return has_numbers_as_text or (has_symbols and any(number_of(item) == 0 for item in items))


def _is_a_bare_table(draft: Draft, source: Source) -> bool:
    """Three columns could be a rotation matrix, so then its own name must say DH."""
    if len(draft.rows[0]) >= 4:
        return _is_called_dh(draft, source)
    return speaks_of_dh(draft.name.rpartition(" ")[2])


def _may_be_a_table(draft: Draft) -> bool:
    """For a matrix of which nothing is known. The preview then asks for its columns."""
    return not draft.doubt and len(draft.rows) > 1 and 4 <= len(draft.rows[0]) <= 8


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
        draft = with_flags(with_neighbours(draft), source.comments, source.tested_arrays)
        draft = with_tool_row(with_commented_types(draft, comments), comments)
        draft = with_stray_angles(with_named_angles(draft), source.angle_lists)
    titles = draft.header or [""] * max(map(len, draft.rows))
    header = tuple(Cell(text, draft.line, column, in_code=True) for column, text in enumerate(titles, 1))
    rows = tuple(
        tuple(Cell(cell_text(item), item.line, column, in_code=True) for column, item in enumerate(row, 1))
        for row in draft.rows
        if row
    )
    for name, line in source.frames_in_use.items() if draft.modified is not None else ():
        if {"base": draft.base, "tool": draft.tool}[name] is None:  # it may be set on an arm that is built elsewhere
            draft.leave_out_frame(name, line)
    values = named_values(draft.rows)
    notes = [*source.notes, *draft.notes, *notes_on_possible_frames(draft, source.product)]
    if postures := [name for name, text in values.items() if name[:1] != "d" and text not in ("", "0")]:
        notes.append(f"The values of {', '.join(postures)} were taken as a posture, not as the joints' offsets.")
    converted = any(isinstance(item, Term) and item.folded().in_metres for row in draft.rows for item in row)
    if draft.modified is None:
        facts = CodeFacts(
            False, source.convention_in_use, values, converted, _is_called_dh(draft, source), draft.questions
        )
    else:
        facts = CodeFacts(True, (draft.modified, "the toolbox's calls"), values, converted)
    flags = filter(speaks_of_prismatic, draft.neighbours)
    texts = [draft.name, *draft.remarks, *flags, *(comment.text for comment in comments)]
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
    if legend_in(line.text):
        return True
    if definitions_in(line) and convention_in(line.text) is None:
        return has_text
    names_types = speaks_of_prismatic(line.text) or re.search(r"\b[RP]{2,}\b", line.text) is not None
    return convention_in(line.text) is not None or any(units_in(line.text)) or names_types
