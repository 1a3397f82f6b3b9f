"""From bytes to text, and from text to cells in each of the ways that tables are typed."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from robokin_gui.errors import FileError
from robokin_gui.formats.files import decode, unicode_encoding
from robokin_gui.formats.tables.notation import ERROR_VALUE, unit_named
from robokin_gui.formats.tables.sheet import Cell, SheetLine

MAX_LINES = 5000
MAX_CHARACTERS = 500_000
MAX_COLUMNS = 200

_BARS = "|│┃║¦｜"
_FILLED_LINE = re.compile(r"^[ \t,;\"]*+[^\n]+", re.MULTILINE)
_RULE = re.compile(rf"[\s\-=+:_~,;\"{_BARS}\u2500-\u257f#%*/\ufeff\x1a]*")
_LATEX_FRAME = re.compile(
    r"\\begin\{(?:tabular|array|longtable)\}(?:\{(?:[^{}]|\{[^{}]*\})*\})?|\\(?:begin|end)\{[a-zA-Z*]+\}(?:\[\w+\])?"
    r"|\\(?:hline|toprule|midrule|bottomrule|centering)|\\(?:cline|cmidrule)(?:\(\w+\))?\{[^{}]*\}"
)
_COMMENT = re.compile(rf"\s*(?!{ERROR_VALUE})(?:#+|%+|//+|>(?= ))")
_TRAILING_COMMENT = re.compile(r"(?<= )(?:# |% |// ?)[^\W\d][^|\t]*$")
_LIST = re.compile(r"([^=:]{1,40})[=:] *(?:[\w.]+\()?[\[({](.*?)[\])}]\)?[;,]?")
_CODE = re.compile(r"^(?:[\w. ]{1,40}[=:] ?(?:[\w.]+\()?)? {0,40}[\[{] ?(?:[-\d\[{]|\w+[\d(,/]|$)", re.MULTILINE)
_WORD = re.compile(r"\"[^\"]*\"|\$[^$]*\$|(?:\([^()]*\)|\[[^\[\]]*\]|\S)+")


def decode_table(data: bytes, source: str) -> tuple[str, list[str]]:
    """The text, and a note if its encoding had to be guessed."""
    encoding, notes = unicode_encoding(data), []
    if encoding == "utf-8" and _decoded(data, encoding) is None:
        encoding = _code_page(data)
        notes = [f"The file is not Unicode; its text was read as {encoding}."]
    text = _decoded(data, encoding) if notes else decode(data, source, encoding)
    if text is None or re.search(r"[\x00-\x08\x0e-\x19]", text.rstrip("\0")):
        raise FileError(source, "the file is binary or in an unknown encoding; save the table as UTF-8 or .xlsx")
    if re.search("[ÂÎÏâ]", text):
        with suppress(UnicodeError):  # UTF-8 that a spreadsheet opened as cp1252 and saved again
            text = text.encode("cp1252").decode("utf-8")
            notes.append("Garbled characters were repaired: the file is UTF-8 that was once opened as cp1252.")
    return text.rstrip("\0"), notes


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _code_page(data: bytes) -> str:
    texts = {encoding: _decoded(data, encoding) or "" for encoding in ("cp949", "cp932", "gbk")}
    for encoding, text in texts.items():
        if "α" in text or "θ" in text:
            return encoding
    if {"α", "θ"} <= set(re.findall(r"\b\w\b", _decoded(data, "cp1253") or "")):
        return "cp1253"
    # Western text can pass as cp949 too, but then as Chinese characters and as syllables outside the basic set.
    foreign = set(re.findall(r"[^\x00-\x7f]", texts["cp949"]))
    korean = all(
        len(letter.encode("euc_kr", "ignore")) == 2 and not "\u4e00" <= letter <= "\u9fff" for letter in foreign
    )
    if foreign and korean:
        return "cp949"
    return next((encoding for encoding in ("cp1252", "cp932", "gbk") if _decoded(data, encoding)), "cp1252")


def splittings(text: str, source: str) -> Iterator[tuple[str, list[SheetLine]]]:
    """Each delimiter that the text may use, likeliest first, with the lines that it gives. Lists have none."""
    lines = _filled_lines(_without_html(text), source)
    text = "\n".join(line for _, line, _ in lines)
    splitters: dict[str, Callable[[str], list[str]]] = {
        "|": _at_bars,
        "&": lambda line: re.split(r"(?<!\\)&(?!#?\w+;)", line),
        **({"": _as_list} if _CODE.search(text) else {}),
        **{mark: partial(_at_mark, mark) for mark in "\t;,"},
        "  ": lambda line: re.split(r"\s{2,}|\t", line.strip()),
        " ": _at_spaces,
    }
    for delimiter, split in (splitters | {"": _as_list}).items():
        if any(mark in text for mark in (_BARS if delimiter == "|" else [delimiter.strip(" ")])):
            yield delimiter, [_line(number, line, after_gap, split) for number, line, after_gap in lines]


def _without_html(text: str) -> str:
    """A web page's tables as lines with bars between the cells."""
    if len(text) > MAX_CHARACTERS or not re.search(r"<t[dh][ >]", text):
        return text
    text = re.sub(r"<t[dh]\b[^<>]*>", "|", " ".join(text.split()))
    text = re.sub(r"</(?:p|h\d|table|caption)>|<tr\b[^<>]*>", "\n", text.replace("</tr>", "|\n"))
    return re.sub(r"</?(?:t[dh]|thead|tbody|table)\b[^<>]*>", "", text).replace("\n \n", "\n").replace("\n\n", "\n")


def _filled_lines(text: str, source: str) -> list[tuple[int, str, bool]]:
    """Number, text, and whether an empty line comes before. Ruled lines are dropped."""
    text = re.sub("\r\r?\n|[\r\x0b\x0c\x85\u2028\u2029]", "\n", text).replace("\ufeff", "")
    found: list[tuple[int, str, bool]] = []
    number, at, size = 1, 0, 0
    for count, match in enumerate(_FILLED_LINE.finditer(text)):
        breaks, at, size = text.count("\n", at, match.start()), match.start(), size + len(match[0])
        number += breaks
        if count >= MAX_LINES or size > MAX_CHARACTERS:
            limit = f"{MAX_LINES:,} lines and {MAX_CHARACTERS:,} characters"
            raise FileError(source, f"a file with a DH table may have at most {limit}", f"row {number}")
        if match[0].startswith(("<<<<<<<", ">>>>>>>")):
            raise FileError(source, "the file has a merge conflict marker; resolve the conflict first", f"row {number}")
        found.append((number, match[0], breaks > 1))
    lines = []
    for number, line, after_gap in _joined(found):
        parts = re.split(r"\\\\(?:\[\w+\])?|\\tabularnewline", line) if "&" in line else [line]
        parts = [_LATEX_FRAME.sub("", part) for part in parts]
        lines += [(number, part, after_gap) for part in parts if not _RULE.fullmatch(part)]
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


def _at_spaces(line: str) -> list[str]:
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


def _as_list(line: str) -> list[str]:
    """A row of a matrix in source code, or a named list such as `alpha = [0, pi/2]`."""
    named = _LIST.fullmatch(line.strip())
    body = named[2] if named else re.sub(r"^[^=\[]*= *[\w.]*\(?(?=\[)", "", line)
    body = re.sub(r"^[\s\[{]+", "", body)
    closing = re.search(r"(?<!\[\d)[\]}][\s\]});,.]{0,20}$", body)  # but not that of q[2]
    body = body[: closing.start()] if closing else body
    body = body.strip().rstrip(";,")
    cells = body.split(",") if "," in body else _at_spaces(body)
    return [named[1], *cells] if named and "[" not in named[2] and ";" not in named[2] else cells
