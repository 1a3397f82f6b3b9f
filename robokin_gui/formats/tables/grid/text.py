"""Splits text into lines of cells, once for each delimiter that it may use."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.notation import ERROR_VALUE, unit_named
from robokin_gui.formats.tables.sheet import Cell, SheetLine

MAX_LINES = 5000
MAX_CHARACTERS = 500_000
MAX_COLUMNS = 200

BOX_BOTTOM = re.compile("[└┗╚╰]")  # the one ruled line that is kept, since it ends a table

_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_BARS = "|│┃║¦｜"
_FILLED_LINE = re.compile(r"^[ \t,;\"]*+[^\n]+", re.MULTILINE)
_RULE = re.compile(rf"[\s\-=+:_~,;\"{_BARS}\u2500-\u257f#%*/\ufeff\x1a]*")
_LATEX_FRAME = re.compile(
    r"\\begin\{(?:tabular|array|longtable)\}(?:\{(?:[^{}]|\{[^{}]*\})*\})?|\\(?:begin|end)\{[a-zA-Z*]+\}(?:\[\w+\])?"
    r"|\\(?:hline|toprule|midrule|bottomrule|centering)|\\(?:cline|cmidrule)(?:\(\w+\))?\{[^{}]*\}"
)
_COMMENT = re.compile(rf"\s*(?!{ERROR_VALUE})(?:#+|%+|//+|>(?= ))")
_TRAILING_COMMENT = re.compile(r"(?<= )(?:# |% |// ?)[^\W\d][^|\t]*$")
# The group is atomic and not possessive, which Python before 3.11.5 gets wrong when it holds a lookahead.
_HTML_COMMENT = re.compile(r"^[ \t]*+<!--((?>(?:[^<-]++|-(?!->)|<(?!!--))*))-->", re.MULTILINE)
_HTML_CELL = re.compile(r"<t[dh][ >]")
_WORD = re.compile(r"\"[^\"]*\"|\$[^$]*\$|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+")


def splittings(text: str, source: str) -> Iterator[tuple[str, list[SheetLine]]]:
    """Each delimiter that the text may use, likeliest first, with the lines that it gives."""
    lines = _filled_lines(checked_text(_without_html(_with_marked_comments(text)), source))
    text = "\n".join(line for _, line, _ in lines)
    splitters: dict[str, Callable[[str], list[str]]] = {
        "|": _at_bars,
        "&": lambda line: re.split(r"(?<!\\)&(?!#?\w+;)", line),
        **{mark: partial(_at_mark, mark) for mark in "\t;,"},
        "  ": lambda line: re.split(r"\s{2,}|\t", line.strip()),
        " ": split_at_spaces,
    }
    for delimiter, split in splitters.items():
        if any(mark in text for mark in (_BARS if delimiter == "|" else [delimiter.strip(" ")])):
            yield delimiter, [_line(number, line, after_gap, split) for number, line, after_gap in lines]


def _with_marked_comments(text: str) -> str:
    """An HTML comment, as Markdown has them too, with a comment mark on each line. One with HTML cells is dropped."""

    def marked(comment: re.Match[str]) -> str:
        lines = comment[1].split("\n")
        return "\n" * (len(lines) - 1) if _HTML_CELL.search(comment[1]) else "\n".join(f"# {line}" for line in lines)

    return _HTML_COMMENT.sub(marked, text)


def _without_html(text: str) -> str:
    """A web page's tables as lines with bars between the cells."""
    if len(text) > MAX_CHARACTERS or not _HTML_CELL.search(text):
        return text
    text = re.sub(r"<t[dh]\b[^<>]*>", "|", " ".join(text.split()))
    text = re.sub(r"</(?:p|h\d|table|caption)>|<tr\b[^<>]*>", "\n", text.replace("</tr>", "|\n"))
    return re.sub(r"</?(?:t[dh]|thead|tbody|table)\b[^<>]*>", "", text).replace("\n \n", "\n").replace("\n\n", "\n")


def checked_text(text: str, source: str) -> str:
    """The text with plain line ends. Raises `FileError` if it is over the size limits, or has a merge conflict."""
    text = re.sub("\r\r?\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text).replace("\ufeff", "")
    text = _COLOUR_CODE.sub("", text)
    size = 0
    end = 0
    for count, match in enumerate(_FILLED_LINE.finditer(text)):
        size += len(match[0]) + text.count("\n", end, match.start())
        end = match.end()
        if count >= MAX_LINES or size > MAX_CHARACTERS:
            cause = f"a file with a DH table may have at most {MAX_LINES:,} lines and {MAX_CHARACTERS:,} characters"
        elif match[0].startswith(("<<<<<<<", ">>>>>>>")):
            cause = "the file has a merge conflict marker; resolve the conflict first"
        else:
            continue
        row = text.count("\n", 0, match.start()) + 1
        raise FileError(source, cause, f"row {row}")
    return text[: end + MAX_LINES]  # a spreadsheet may end with a million empty rows


def _filled_lines(text: str) -> list[tuple[int, str, bool]]:
    """Number, text, and whether an empty line comes before. Ruled lines are dropped."""
    found: list[tuple[int, str, bool]] = []
    number = 1
    previous = 0
    for match in _FILLED_LINE.finditer(text):
        breaks = text.count("\n", previous, match.start())
        previous = match.start()
        number += breaks
        found.append((number, match[0], breaks > 1))
    lines = []
    for number, line, after_gap in _joined(found):
        parts = re.split(r"\\\\(?:\[\w+\])?|\\tabularnewline", line) if "&" in line else [line]
        parts = [_LATEX_FRAME.sub("", part) for part in parts]
        lines += [(number, part, after_gap) for part in parts if not _RULE.fullmatch(part) or BOX_BOTTOM.search(part)]
    return lines


def _joined(lines: list[tuple[int, str, bool]]) -> Iterator[tuple[int, str, bool]]:
    """A quoted cell with a line break in it, such as a heading above its unit, is put back on one line."""
    waiting = lines[::-1]
    while waiting:
        number, line, after_gap = waiting.pop()
        for _ in range(MAX_COLUMNS):
            opened = line.count('"') % 2 and re.search(r'(?:^|[,;\t])"[^"]*$', line[-200:])
            if not (opened and waiting and '"' in waiting[-1][1]):
                break
            line += " " + waiting.pop()[1]
        yield number, line, after_gap


def _line(number: int, text: str, after_gap: bool, split: Callable[[str], list[str]]) -> SheetLine:
    mark = _COMMENT.match(text)
    body = text[mark.end() :] if mark else text
    texts = split(_TRAILING_COMMENT.sub("", body[:5000]))[:MAX_COLUMNS] or [""]
    cells = tuple(Cell(cell.strip(), number, column) for column, cell in enumerate(texts, 1))
    return SheetLine(cells, body.strip(), mark is not None, after_gap)


def _at_bars(line: str) -> list[str]:
    cells = re.split(f"[{_BARS}]", line.strip())
    return cells[not cells[0] : len(cells) - (not cells[0] and not cells[-1])]


def _at_mark(mark: str, line: str) -> list[str]:
    cells = next(csv.reader([line.replace("\0", "")], delimiter=mark, skipinitialspace=True), [])
    if len(cells) == 1 and line.startswith('"') and mark in cells[0]:  # a whole row saved as one cell
        cells = next(csv.reader(cells, delimiter=mark, skipinitialspace=True))
    return [re.sub(r"^(['“])(.*)['”]$|^=\"(.*)\"$", r"\2\3", cell.strip()) for cell in cells]


def split_at_spaces(line: str) -> list[str]:
    """Words, except that a unit, an index or the rest of a sum stays with the word before it."""
    cells: list[str] = []
    for word in _WORD.findall(line):
        last = cells[-1] if cells else ""
        belongs = unit_named(word) or word in "+-−*/=" or (word[0] in "([" and word[-1] in ")]" and "/" not in word)
        numbered = word.isdigit() and cells == [last] and last.lower() in ("joint", "link", "axis")
        if cells and (belongs or numbered or last[-2:] in (" +", " -", " −", " *", " /", " =")):
            cells[-1] += " " + word
        else:
            cells.append(word.strip('"'))
    return cells
