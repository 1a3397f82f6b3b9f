"""Bracketed lists in any other text: C, JavaScript or Julia, or notes such as `α = [90°, 0, −90°]`.

Only the brackets are parsed. Each element stays text, and is read as a spreadsheet's cell is.
"""

import re
from collections.abc import Iterator

from robokin_gui.formats.tables.code.bounds import check_nesting
from robokin_gui.formats.tables.code.values import Array, Comment, Record, Text, Value
from robokin_gui.formats.tables.grid.text import split_at_spaces
from robokin_gui.formats.tables.notation import unit_named

_COMMENT = re.compile(r"(?:^|(?<=[\s,;]))(?:#+|%+|//+|/\*+)(.*)")
_START = re.compile(
    r"\s*(?:(?P<name>[^=:]{1,80}?)\s*(?::=|<-|[=:])\s*(?:(?i:[\w.]*(?:array|matrix))\(|new \w+(?:\[\])+ ?)?)?(?=[\[{(])"
)
# An index, as in q[2], and what stands in round brackets belong to their element.
_TOKEN = re.compile(r"(?:\w\[\w{1,9}\]|\((?:[^()\n]|\([^()\n]*+\))*+\)|[^\[\]{},;\n])++|[\[\]{},;\n]")
_CLOSING = re.compile(r"[\s);,.]*(?:dtype.*)?")


def parse_brackets(text: str, source: str) -> tuple[Record, list[Comment]]:
    """The lists by name, and all the text around them. Rows without a name that follow each other make one list."""
    lists = Record(1)
    comments = []
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        comments += [Comment(number, comment) for comment in _COMMENT.findall(line)]
        lines.append((number, _COMMENT.sub("", line)))
    waiting = iter(lines)
    loose_rows: Array | None = None
    broken_row = 0  # the line before this one, if that has lost a bracket
    for number, line in waiting:
        start = _START.match(line)
        body = line[start.end() :] if start else ""
        if start and start["name"] and re.fullmatch(r"\([^()]*,[^()]*\)[;,]?\s*", body):
            body = body.replace("(", "[").replace(")", "]")
        found = _list(number, body, waiting, source) if body[:1] in ("[", "{") else None
        if not (start and found):
            if line.strip():
                comments.append(Comment(number, line))
                is_unbalanced = line.count("[") + line.count("{") != line.count("]") + line.count("}")
                broken_row = number if is_unbalanced and line.count(",") >= 2 else 0
                if loose_rows:
                    loose_rows.doubt = loose_rows.doubt or broken_row
                loose_rows = None
            continue
        value, unit = found
        if start["name"]:
            name = f"{_name(start['name'])} {unit}".strip()
            lists.fields[name if name not in lists.fields else f"{name} ({number})"] = value
        else:
            loose_rows = loose_rows or Array(number, [], doubt=broken_row)
            loose_rows.items.append(value)
            lists.fields[f"<{loose_rows.line}>"] = loose_rows
    return lists, sorted(comments)


def _name(declaration: str) -> str:
    """`dh` of `static const double dh[6][4]`."""
    types = r"^(?:(?:static|const|constexpr|final|let|var|export|double|float|int|auto|std\S*)(?:\[\])* +)+"
    return re.sub(r"(?<=\w)(?:\[[A-Z_\d]*\])+$", "", re.sub(types, "", declaration.strip("-* \"'")))


def _list(number: int, text: str, following: Iterator[tuple[int, str]], source: str) -> tuple[Value, str] | None:
    """The list that starts the text, and a unit after it. None if it is never closed, or if arithmetic follows it."""
    levels: list[list[list[Value]]] = []  # for each open bracket, its rows so far
    starts = []
    while True:
        for token in _TOKEN.finditer(text + "\n"):
            word = token[0]
            if word in ("[", "{"):
                levels.append([[]])
                starts.append(number)
                check_nesting(len(levels), source, number)
            elif word in ("]", "}"):
                value = _closed(starts.pop(), levels.pop())
                if not levels:
                    rest = text[token.end() :]
                    unit = unit_named(rest.strip(" ()[];,."))
                    return (value, unit or "") if unit or _CLOSING.fullmatch(rest) else None
                levels[-1][-1].append(value)
            elif word in (";", "\n"):
                levels[-1].append([])
            elif word.strip() and word != ",":
                levels[-1][-1].append(Text(number, re.sub(r"(?<=[\d.])f\b", "", word.strip())))
        number, text = next(following, (0, ""))
        if not number:
            return None


def _closed(line: int, rows: list[list[Value]]) -> Value:
    """Lines of equal length in one pair of brackets are the rows of a matrix."""
    rows = [_spread(row) for row in rows if row]
    items = [item for row in rows for item in row]
    if not all(isinstance(item, Text) for item in items):
        return Array(line, items)
    pairs = [item.text.split(":") for item in items if isinstance(item, Text)]
    if pairs and all(len(pair) == 2 for pair in pairs):
        return Record(line, {key.strip(" \"'"): Text(line, value.strip(" \"'")) for key, value in pairs})
    is_matrix = len(rows) > 1 and len(rows[0]) >= 3 and len(rows[0]) == len(rows[1])
    return Array(line, [Array(row[0].line, row) for row in rows] if is_matrix else items)


def _spread(row: list[Value]) -> list[Value]:
    """Without commas, spaces part the elements."""
    match row:
        case [Text(line=line, text=text)] if ":" not in text:
            return [Text(line, word) for word in split_at_spaces(text)]
    return row
