"""What the text around a table says about it: its title, units and named values."""

import re
from collections.abc import Iterator

from robokin_gui.formats.tables.convention import convention_in
from robokin_gui.formats.tables.expression import names_in
from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import ANGLE_UNITS, plain, unit_named
from robokin_gui.formats.tables.sheet import Sheet, SheetLine

_NAME = re.compile(r"[^\W\d]\w{0,19}")
_TRAILING_COMMENT = re.compile(r"(?<=[\w\s;°)])(?:#|%|//|/\*|<!--|←|<-| -- ).*")
_ASSIGNMENT = re.compile(
    r"((?:(?<![\w.])[^\W\d]\w* ?[=:] ?)+)(.+?)(?=[,;]? (?:and )?\w+ ?[=:]|[,;](?!\d)|\.?$|\. | \()"
)


def title(sheet: Sheet) -> str | None:
    """The arm's name: a short first line, unless that only remarks on the units or the convention."""
    if sheet.code or not 1 <= len(sheet.above) <= 4 or definitions_in(line := sheet.above[0]):
        return None
    text = plain(line.filled[0].text if len(line.filled) == 1 else line.text)
    remark = line.comment and (convention_in(text) is not None or any(units_in(text)))
    return text if 0 < len(text) <= 40 and text.isprintable() and not remark and not re.search("[=:]", text) else None


def units_in(text: str) -> Iterator[str]:
    """Units that the text declares, as in "lengths in mm", but not the one in "reach 850 mm"."""
    text = re.sub(r"degrees?\Wof\Wfreedom", "", plain(text).lower().replace("_", " "))
    declares = re.search(r"unit|einheit|단위|单位|length|angle|dimension", text) is not None
    for match in re.finditer(r"(\d ?)?([^\W\d]+|°)", text):
        unit = unit_named(match[2])
        before = text[: match.start(2)]
        introduced = re.search(r"(?:\b(?:in|en|em) |[(\[]|, ?)$", before[-4:]) is not None
        if unit and not match[1] and match[2] != "in" and (declares or introduced or len(match[2]) > 1):
            yield unit


def stated_units(sheet: Sheet, angle: bool) -> list[str]:
    """The different length or angle units in a unit column, or else in the nearest line that has any."""
    columns = [index for index, heading in enumerate(sheet.headings) if heading.role == "unit"]
    listed = " ".join(["units", *(cell.text for index in columns for cell in sheet.column(index))])
    for text in (listed, *(line.text for line in sheet.nearby if not definitions_in(line))):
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
    statement = plain(_TRAILING_COMMENT.sub("", line.text)).strip('|" ').replace('"', "")
    for names, value in _ASSIGNMENT.findall(statement):
        text = value.rpartition("=")[2].strip("| ")
        if re.search(r"\d|pi", text) and names_in(text) is not None:
            found |= {name.replace("_", ""): _with_commented_unit(text, line.text) for name in _NAME.findall(names)}
    return found


def _with_commented_unit(value: str, line: str) -> str:
    """`L1 = 145  # mm` gives its unit in the comment."""
    comment = _TRAILING_COMMENT.search(line)
    units = set(units_in(re.sub(r"^\W+", "(", comment[0]))) if comment else set()
    return f"{value} {units.pop()}" if len(units) == 1 and re.fullmatch(r"[-+\d.,]+", value) else value


def assigned_names(sheet: Sheet) -> set[str]:
    """Names to which the text beside the table gives a number, even if it cannot be read. They are not variables."""
    lines = (plain(line.text) for line in (*sheet.above, *sheet.below) if "=" in line.text)
    return {name.replace("_", "") for text in lines for name in re.findall(r"\b(\w{1,20}) ?= ?[-+.]*\d", text)}
