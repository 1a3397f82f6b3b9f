"""Joint types that are written as numbers, such as 0 for revolute and 1 for prismatic."""

import re
from collections import Counter
from collections.abc import Sequence

from robokin_gui.formats.tables.sheet import Sheet

_TYPE = r"(?P<type>revol|rotat|prism|slid|transl|linear)\w*"
_FLAG = r"(?<![\w.])(?P<flag>[012]|true|false)(?!\w|\.\d)"
_LINK = r"(?:[\s:=>(-]|\b(?:is|for|if|means|an?|the|joints?)\b){1,12}"
_COUNT = re.compile(rf"\b(?:one|two|three|four|five|six|seven|[3-9]) {_TYPE}")
_TRUTH = {"true": "1", "yes": "1", "false": "0", "no": "0"}
_FEWEST_FOR_A_GUESS = 4  # of so many joints, a single odd one is the prismatic one


def flag_text(text: str) -> str:
    """True and false as 1 and 0."""
    return _TRUTH.get(text, text)


def stated_meanings(sheet: Sheet, heading: str, flags: Sequence[str]) -> dict[str, str]:
    """The type that each number stands for, as a comment or the column's heading says; empty if neither does."""
    for line in sheet.nearby if sheet.code else ():
        meanings = legend_in(line.text)
        # "2 revolute joints, 1 prismatic" counts them, and so leaves some of the flags unexplained.
        if meanings and all(flag in meanings for flag in flags if flag in ("0", "1")):
            return meanings
    if "revolute" in heading and "prismatic" not in heading:
        return {"1": "revolute", "0": "prismatic"}
    if "sigma" in heading or ("prismatic" in heading and "revolute" not in heading):
        return {"0": "revolute", "1": "prismatic", "2": "fixed"}
    return {}


def legend_in(comment: str) -> dict[str, str]:
    """The type that each number stands for; empty if the comment is no legend.

    >>> legend_in("1 for revolute, 0 for prismatic")
    {'1': 'revolute', '0': 'prismatic'}
    """
    text = comment[:300].lower()
    if re.search(r"\b(?:joint|link|axis|row|not?) ?(?:\d|prism|revol)", text):  # "joint 1 is revolute"
        return {}
    if _COUNT.search(text):  # "two revolute joints and 1 prismatic"
        return {}
    orders = [list(re.finditer(pattern, text)) for pattern in (_FLAG + _LINK + _TYPE, _TYPE + _LINK + _FLAG)]
    pairs = min(orders, key=lambda matches: matches[0].start() if matches else len(text))
    meanings = {flag_text(pair["flag"]): "revolute" if pair["type"][0] == "r" else "prismatic" for pair in pairs}
    if list(meanings) in (["0"], ["1"]) and pairs[0]["type"] in ("revol", "prism"):  # "rotated 0 degrees" is no legend
        ((flag, kind),) = meanings.items()
        meanings["1" if flag == "0" else "0"] = "prismatic" if kind == "revolute" else "revolute"
    return meanings if len(set(meanings.values())) == 2 else {}


def guessed_meanings(flags: Sequence[str]) -> dict[str, str]:
    """The commoner of two numbers is taken as revolute."""
    counts = Counter(sorted(flag for flag in flags if flag.isdigit()))
    commonest_first = [flag for flag, _ in counts.most_common()]
    return dict(zip(commonest_first, ("revolute", "prismatic"), strict=False)) if len(counts) <= 2 else {}


def are_ambiguous(flags: Sequence[str]) -> bool:
    """Whether either of two numbers could well be the one for prismatic."""
    counts = Counter(flags)
    has_one_exception = len(flags) >= _FEWEST_FOR_A_GUESS and 1 in counts.values()
    return len(counts) == 2 and all(flag.isdigit() for flag in flags) and not has_one_exception
