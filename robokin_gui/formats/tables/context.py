"""What the text around a table says about it: its title, units, convention and named lengths."""

import re
from collections.abc import Iterator

from robokin_gui.formats.tables.expression import names_in
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import ANGLE_UNITS, plain, unit_named
from robokin_gui.formats.tables.sheet import Sheet, SheetLine

_NEAR = 12  # lines

_DH = r"(?:d[- .]?h(?![a-z])|denavit|convention|konvention|convenci[oó]n|notation|param|table)"
_MODIFIED = r"(?:modified|modifi[eé]e?s?|modifi[zc][a-z]+|mod\b\.?|proximal|수정된?|변형|改进型?|修正)"
_STANDARD = r"(?:standard|std|classic|classical|classique|klassisch[a-z]*|est[aá]ndar|original|distal|표준|标准)"
_NEGATED = re.compile(rf"\b(?:non|not|un)[- ]?(?:the )?(?:{_MODIFIED}|craig)|(?:{_MODIFIED}|mdh)\W+(?:false|no|0)\b")
_NAME = re.compile(r"[^\W\d]\w{0,19}")
_ASSIGNMENT = re.compile(
    r"((?:(?<![\w.])[^\W\d]\w* ?[=:] ?)+)(.+?)(?=[,;]? (?:and )?\w+ ?[=:]|[,;](?!\d)|\.?$|\. | \()"
)


def nearby(sheet: Sheet) -> list[SheetLine]:
    """The lines around the table, those that most likely speak of it first."""
    return [*sheet.above[::-1][:_NEAR], *sheet.below[:_NEAR]]


def title(sheet: Sheet) -> str | None:
    """A short first line that is more than a remark on units or convention."""
    if not 1 <= len(sheet.above) <= 4 or definitions_in(line := sheet.above[0]):
        return None
    text = plain(line.filled[0].text if len(line.filled) == 1 else line.text)
    remark = line.comment and (convention_in(text) is not None or any(units_in(text)))
    return text if 0 < len(text) <= 40 and text.isprintable() and not remark and not re.search("[=:]", text) else None


def convention_in(text: str) -> bool | None:
    """True if the text speaks of modified DH, False if of standard DH, and None if of both or neither."""
    text = _NEGATED.sub("standard dh", plain(text).lower().replace("_", " "))
    text = re.sub(r"\b(?:non|not)[- ]?(?:the )?standard|last modified|modified:? (?:on|by|\d)", "", text)

    def mentions(kind: str, names: str) -> bool:
        beside = rf"{kind}\W{{0,3}}(?:\w+\W+)?{_DH}|{_DH}[\w-]*\W+(?:\w+\W+)?{kind}"
        return re.search(rf"{beside}|^\W*{kind}\W*(?:true|yes|1)?\W*$|\({kind}\)|\b(?:{names})\b", text) is not None

    modified, standard = mentions(_MODIFIED, "m-?dh|craig|khalil"), mentions(_STANDARD, "sdh|spong")
    return modified if modified != standard else None


def units_in(text: str) -> Iterator[str]:
    """Units that the text declares, as in "lengths in mm", but not the one in "reach 850 mm"."""
    text = re.sub(r"degrees?\Wof\Wfreedom", "", plain(text).lower().replace("_", " "))
    declares = re.search(r"unit|einheit|단위|单位|length|angle|dimension", text) is not None
    for match in re.finditer(r"(\d ?)?([^\W\d]+|°)", text):
        unit, before = unit_named(match[2]), text[: match.start(2)]
        introduced = re.search(r"(?:\b(?:in|en|em) |[(\[]|, ?)$", before[-4:]) is not None
        if unit and not match[1] and match[2] != "in" and (declares or introduced or len(match[2]) > 1):
            yield unit


def stated_units(sheet: Sheet, angle: bool) -> list[str]:
    """The different length or angle units in a unit column, or else in the nearest line that has any."""
    columns = [index for index, heading in enumerate(sheet.headings) if heading.role == "unit"]
    listed = " ".join(["units", *(cell.text for index in columns for cell in sheet.column(index))])
    for text in (listed, *(line.text for line in nearby(sheet) if not definitions_in(line))):
        if units := [unit for unit in units_in(text) if (unit in ANGLE_UNITS) == angle]:
            return list(dict.fromkeys(units))
    return []


def definitions(sheet: Sheet) -> dict[str, set[str]]:
    """The text of each named value outside the table; more than one if the file contradicts itself."""
    found: dict[str, set[str]] = {}
    unit = ""
    for line in (*sheet.above, *sheet.below):
        values = definitions_in(line)
        if not values:  # it may be the header of a list of lengths
            units = [unit for cell in line.filled[1:2] for unit in read_heading(cell.text).units]
            unit = units[0] if units else ""
        for name, text in values.items():
            found.setdefault(name, set()).add(f"{text} {unit}".strip() if text[-1].isdigit() else text)
    return found


def definitions_in(line: SheetLine) -> dict[str, str]:
    """`L1 = 0.3 m, L2 = 0.2 m`, or a name, a value and perhaps a unit in cells of their own."""
    texts = [cell.text for cell in line.filled if cell.text != "="]
    if 2 <= len(texts) <= 4:
        name, value, *rest = (plain(text).rstrip("=: ") for text in texts)
        if _NAME.fullmatch(name) and names_in(value) == () and all(names_in(text) != () for text in rest):
            return {name.replace("_", ""): " ".join([value, *filter(unit_named, rest[:1])])}
    if "=" not in line.text and ":" not in line.text:
        return {}
    found: dict[str, str] = {}
    for names, value in _ASSIGNMENT.findall(plain(line.text).strip('|" ').replace('"', "")):
        text = value.rpartition("=")[2].strip("| ")
        if re.search(r"\d|pi", text) and names_in(text) is not None:
            found |= {name.replace("_", ""): text for name in _NAME.findall(names)}
    return found
