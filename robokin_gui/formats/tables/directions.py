"""A column that says which joints move against their z axis."""

import re

from robokin_gui.formats.tables.notation import plain, quoted, spaced_words
from robokin_gui.formats.tables.sheet import Sheet

REVERSAL_WORDS = "flip|flipped|reversed?|invert|inverted|negate|negated"

_SIGNS = {
    1: r"\+?1|\+|positive|pos|normal|forward|ccw|\+?z|",
    -1: r"-1|-|negative|neg|reversed?|inverted|backward|cw|-z",
}
_REVERSAL_FLAGS = {1: "0|false|no|n|-|", -1: "-?1|true|yes|y|x"}


def holds_directions(sheet: Sheet, column: int) -> bool:
    """False for a column whose heading only sounds like it, such as one of axis vectors."""
    return any(cell.text and _sign(sheet, column, cell.text) for cell in sheet.column(column))


def direction(sheet: Sheet, row: int, column: int) -> int:
    """−1 if the row's joint is reversed, and otherwise 1."""
    cell = sheet.cell(row, column)
    if sign := _sign(sheet, column, cell.text):
        return sign
    raise sheet.error(cell, f"{quoted(cell.text)} is not a joint's direction; write 1 or −1")


def _sign(sheet: Sheet, column: int, text: str) -> int | None:
    is_flag = re.search(REVERSAL_WORDS, spaced_words(sheet.header[column].text))
    word = re.sub(r"[.,]0+$| ", "", plain(text).lower())
    spellings = _REVERSAL_FLAGS if is_flag else _SIGNS
    return next((sign for sign, spelling in spellings.items() if re.fullmatch(spelling, word)), None)
