"""Whether a table follows the standard or the modified (Craig's) DH convention."""

import re
from functools import lru_cache
from pathlib import PurePath

from robokin_gui.formats.tables.notation import plain, quoted, spaced_words
from robokin_gui.formats.tables.sheet import Cell, Sheet

_DH = r"(?:d[- .]?h(?![a-z])|denavit|convention|konvention|convenci[oó]n|notation|param|table|参数|파라미터)"
_MODIFIED = r"(?:modified|modifi[eé]e?s?|modifi[zc](?!ation)[a-z]+|\bmod\b\.?|proximal|수정된?|변형|改进型?|修正)"
_STANDARD = r"(?:standard|std|classic|classical|classique|klassisch[a-z]*|est[aá]ndar|original|distal|표준|标准)"
_MODIFIED_NAMES = r"(?<![a-z])(?:m-?dh|mod(?:ified)? ?dh|dh ?mod(?:ified)?\b|craigs?\b|khalil\b)"
_STANDARD_NAMES = r"(?<![a-z])(?:sdh|std ?dh|spong\b)"
_NOT = r"\b(?:non|not|un|unlike|instead of|rather than)[- ]?(?:(?:the|in|use|using|follow|following) )*"
_OFF = r"(?: ?dh)?\W+(?:false|no|0)\W*$"
_NOT_MODIFIED = re.compile(rf"{_NOT}(?:{_MODIFIED}|craig|mdh)|(?:{_MODIFIED}|mdh|craig){_OFF}")
_NOT_STANDARD = re.compile(rf"{_NOT}{_STANDARD}")
# "Modified" as a verb says that somebody changed the table, and nothing about its convention.
_EDITED = re.compile(
    r"\b(?:last|date|was|were|been|be|i|we|have|has|slightly|later|then) modified"
    r"|modified\W{0,2}(?:from|by|on|to|for|after|at|since|with|so|in|the|this|these|my|our|version|according|\d\d)"
    r"(?![a-z])(?! craig)"
)
_AUTHOR = re.compile(r"(?:author|copyright|written by|created by|maintainer)\b.*")
_ADOPTED = re.compile(rf"{_DH}|dh|follow|according|as in")


@lru_cache(maxsize=4096)
def convention_in(text: str) -> bool | None:
    """True if the text speaks of modified DH, False if of standard DH, and None if of both or neither.

    >>> [convention_in(text) for text in ("modDH", "follows Craig", "DH table, modified from the manual", "mdh = 0")]
    [True, True, None, False]
    """
    text = _AUTHOR.sub("", spaced_words(plain(text)))
    text = _NOT_MODIFIED.sub("standard dh", _EDITED.sub(" ", _NOT_STANDARD.sub("", text)))

    def mentions(adjective: str, names: str) -> bool:
        beside_dh = rf"{adjective}\W{{0,3}}(?:\w+\W+)?{_DH}|{_DH}[\w-]*\W+(?:\w+\W+)?{adjective}"
        alone = rf"^\W*(?:is |use )?{adjective}\W*(?:true|yes|1)?\W*$|\({adjective}\)"
        return re.search(f"{beside_dh}|{alone}|{names}", text) is not None

    modified = mentions(_MODIFIED, _MODIFIED_NAMES)
    standard = mentions(_STANDARD, _STANDARD_NAMES)
    return modified if modified != standard else None


def is_modified(sheet: Sheet, twist_heading: Cell, indexed: bool, chosen: bool | None, notes: list[str]) -> bool | None:
    """The convention that the user chose or that the file gives; None if nothing tells.

    `indexed` says that the headings have the index i−1, or Khalil's letters.
    Raises `CellError` if the file contradicts itself.
    """
    evidence = _evidence(sheet, indexed)
    if chosen is not None:
        if evidence.get(True) and not chosen:
            notes.append("The table was read as standard DH, as asked, though it looks like modified DH.")
        return chosen
    if len(evidence) == 2:
        cause = f"{evidence[True]} means modified DH, but {evidence[False]} means standard; say which it is"
        raise sheet.error(twist_heading, cause)
    if not evidence:
        return None
    modified, reason = evidence.popitem()
    notes.append(f"Read as {'modified' if modified else 'standard'} DH, after {reason}.")
    return modified


def _evidence(sheet: Sheet, indexed: bool) -> dict[bool, str]:
    """For each convention that the file points to, the best reason for it."""
    code = sheet.code
    if code and code.toolbox and code.convention:  # the toolbox does what its call says, whatever a comment says
        return dict([code.convention])
    evidence = {True: "the notation of the headings"} if indexed else {}
    if code and code.convention:
        evidence.update([code.convention])
    evidence.update(_statement(sheet))
    if not evidence and re.search(_MODIFIED_NAMES, spaced_words(PurePath(sheet.source).name).replace("-", " ")):
        return {True: "the name of the file"}
    return evidence


def _statement(sheet: Sheet) -> dict[bool, str]:
    """The nearest line that names a convention. Distant lines count only if they all agree."""
    header = " ".join(cell.text for cell in sheet.header)
    for text in (*(line.text for line in sheet.nearby), header):
        if (modified := convention_in(text)) is not None:
            return {modified: quoted(text)}
    distant = [line.text for line in (*sheet.above, *sheet.below) if _ADOPTED.search(line.text.lower())]
    said = {modified: quoted(text) for text in distant if (modified := convention_in(text)) is not None}
    return said if len(said) == 1 else {}
