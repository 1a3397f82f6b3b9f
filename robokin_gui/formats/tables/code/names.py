"""What programmers' names say: which are joint variables, and which belong to one table."""

import re
from functools import lru_cache

from robokin_gui.formats.tables.headings import read_heading
from robokin_gui.formats.tables.notation import plain, spaced_words

_JOINT_WORD = "q|joint|j|ang|angle|angulo|winkel|joint angle"
_JOINT_VALUES = r"qs?|joints?|(?:joint|j) ?(?:angles?|a|values?|vals?|pos|positions?|vars?|states?)|angles|angs?"
_JOINT_VECTOR = re.compile(rf"(?:(?:current|cur) )?(?:{_JOINT_VALUES})(?: (?:rad|deg|syms?|symbols|vec|list))?")
_NUMBERED_JOINT = re.compile(rf"(?:{_JOINT_WORD}) ?(\d\d?)(?: (?:angle|pos|rad|deg|val))?")
_ANGLE = re.compile(r"(thetas?|teta|th|t|phi) ?(\d\d?)?(?: (?:rad|deg|sym))?")
_JOINT_NAME = "(?:base|waist|shoulder|elbow|wrist|hip|knee|ankle|pan|tilt)(?: (?:pan|lift|roll|pitch|yaw))?"
_NAMED_JOINT = re.compile(f"{_JOINT_NAME} angle")
_DISTANCE = re.compile(r"d ?(\d\d?)")
_TABLE = re.compile(r"(?<![a-z])[ms]?d ?h|denavit")


@lru_cache(maxsize=4096)
def variable_name(name: str) -> str | None:
    """The spelling that a cell gives to what may be a joint variable; None for any other name.

    >>> [variable_name(name) for name in ("joint_2_angle", "Th_1", "d3", "L1")]
    ['q2', 'th1', 'd3', None]
    """
    words = spaced_words(plain(name))
    if joint := _NUMBERED_JOINT.fullmatch(words):
        return f"q{joint[1]}"
    if (angle := _ANGLE.fullmatch(words)) and angle[2]:
        return angle[1].removesuffix("s") + angle[2]
    if is_named_joint(words):
        return words.replace(" ", "_")
    distance = _DISTANCE.fullmatch(words)
    return f"d{distance[1]}" if distance else None


@lru_cache(maxsize=4096)
def is_joint_vector(name: str) -> bool:
    """Whether an array of this name holds a posture, as `q` and `joint_angles` do."""
    return _JOINT_VECTOR.fullmatch(spaced_words(name)) is not None


def is_angle_vector(name: str) -> bool:
    """An array called `theta` may hold a posture or offsets."""
    return _ANGLE.fullmatch(spaced_words(plain(name))) is not None


def is_named_joint(name: str) -> bool:
    return _NAMED_JOINT.fullmatch(spaced_words(name)) is not None


def may_be_joint_angle(variable: str) -> bool:
    """For a name as `variable_name` or `element_name` spells it."""
    return variable.rstrip("0123456789") in ("q", "theta", "teta", "th", "t", "phi") or is_named_joint(variable)


def element_name(array: str, index: int) -> str:
    """The name in a cell of `array[index]`."""
    if is_joint_vector(array):
        return f"q{index}"
    return f"theta{index}" if is_angle_vector(array) else f"{array}{index}"


def speaks_of_dh(text: str) -> bool:
    return _TABLE.search(spaced_words(text)) is not None


def qualifier(name: str) -> str:
    """What is left of a name without the quantity that it holds, which tells the arrays of two arms apart.

    >>> qualifier("UR5_alpha_deg"), qualifier("link_lengths"), qualifier("d2")
    ('ur 5', '', '2')
    """
    words = re.findall(r"[^\W\d]+|\d+", re.sub(r"[in] ?(?:minus|m)? ?1$|(?<=theta)0$", "", spaced_words(plain(name))))
    return " ".join(word for word in words if word.isdigit() or _is_foreign(word))


def _is_foreign(word: str) -> bool:
    heading = read_heading(word)
    return heading.loose and not heading.role


def numbered(name: str) -> tuple[str, int] | None:
    """The stem and the number of `link_2`, `A3` or `T0_1`."""
    match = re.fullmatch(r"(\D+?)_?(\d\d?(?:_?\d)?)(\D*)", name)
    return (match[1] + match[3], int(match[2].replace("_", ""))) if match else None
