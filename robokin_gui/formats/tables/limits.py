"""The ways of writing a joint's range in one cell."""

import re

from robokin_gui.formats.tables.notation import plain, unit_named

_NO_LIMIT = re.compile(
    r"[-+±]?(?:inf|infinity|infinite)?|none|null|nan|n/?a|no limits?|unlimited|continuous|endless|free|없음|무한",
    re.IGNORECASE,
)
_THROUGH = r" ?(?:\.{2,3}|~) ?| (?:to|bis|à) "
_SEPARATORS = (
    _THROUGH,
    " ?; ?",
    ", ",
    " ?: ?",
    r"(?<=[\d°]) ?/ ?(?=[-+])",
    " / ",
    " - ",
    ",",
    r"(?<=[\d°])-",
    " (?=[-+\\d])",
    "/",
)


def is_unlimited(text: str) -> bool:
    """Whether a limit's cell says that there is none."""
    return _NO_LIMIT.fullmatch(plain(text)) is not None


def range_ends(cell: str) -> tuple[str, str] | None:
    """The texts of a range's two ends, in the order written. A unit after the second holds for both.

    >>> range_ends("±170°"), range_ends("[-45, 65]"), range_ends("0…210 mm")
    (('-(170°)', '170°'), ('-45', '65'), ('0 mm', '210 mm'))
    """
    text = plain(cell)
    last_word = re.search(r"(?:[^\W\d]+|°)$", text)
    unit = last_word[0] if last_word and unit_named(last_word[0]) else ""
    if symmetric := re.fullmatch(r"(?:±|\+ ?-|-/\+) ?(.+)", text):
        end = symmetric[1]
        return f"-({end})" if unit or not end[-1].isdigit() else f"-{end}", end
    if bracketed := re.fullmatch(r"[(\[](.*)[)\]]", text.removesuffix(unit).strip()):
        text = f"{bracketed[1]} {unit}".strip()
    for separator in _SEPARATORS:
        ends = [end.strip() for end in re.split(separator, text)]
        if len(ends) == 2 and all(ends):
            first, second = ends
            return f"{first} {unit}" if unit and first[-1].isdigit() else first, second
    return None


def without_range(cell: str) -> tuple[str, str]:
    """A cell's value and its range, since data sheets write "±170" or "θ1 (−170 to 170)" for the variable."""
    text = plain(cell)
    if not re.search(f"±|{_THROUGH}", text):
        return cell, ""
    both = re.fullmatch(r"(.*[^\W\d].*?) ?([(\[].*[)\]])", text)
    value, span = (both[1], both[2]) if both else ("q", text)
    span = span[1:-1] if span[:2] in ("(±", "[±") else span
    return (value, span) if range_ends(span) else (cell, "")
