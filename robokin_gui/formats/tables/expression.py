"""A small reader for the arithmetic in a cell, such as `-pi/2 + q2` or `L1 + 30 mm`. Nothing is executed."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from robokin_gui.errors import RobokinError
from robokin_gui.formats.tables.notation import ANGLE_UNITS, LONGEST_CELL, UNITS, plain, unit_named

_NUMBER = r"(?:\d{1,3}(?:[ ']\d{3})+(?!\d)[\d.,]*|[.,]?\d[\d.,]*)"
_TOKEN = re.compile(rf"\s*(?:({_NUMBER}(?:[eE][-+]?\d+)?)|([^\W\d]\w*|°)|(\*\*|[-+*/^()]))")
_DATE = re.compile(r"\d{4}([-/])\d\d?\1\d\d?.*|\d\d?([-/])\d\d?\2\d{2,4}|\d\d?-(?i:[a-z]{3})")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*")
_MARKED = re.compile(r"([^\W\d]\w*)\s*(?:\*(?=\s*(?:$|[-+)]))|\((?i:t|var\.?|variable)\))")
_SUBSCRIPT = re.compile(r"\b(q|theta|th|d|a|alpha|l)(?:[(\[]([12]?\d|[ijn])[)\]]| (\d)\b)", re.IGNORECASE)
_NOT_NUMBERS = ("nan", "inf", "infinity", "na", "null", "none", "true", "false")
_FUNCTIONS: dict[str, tuple[Callable[[float], float], str | None]] = {
    "sqrt": (math.sqrt, None),
    "atan": (math.atan, "rad"),
    "arctan": (math.atan, "rad"),
    "asin": (math.asin, "rad"),
    "arcsin": (math.asin, "rad"),
    "acos": (math.acos, "rad"),
    "arccos": (math.acos, "rad"),
    "radians": (float, "deg"),
    "deg2rad": (float, "deg"),
    "deg": (float, "deg"),  # as ROS parameter files write angles
}
_OF_ANGLES = {"sin": math.sin, "cos": math.cos, "tan": math.tan}
_DEEPEST = 20
_UNREADABLE = "is not a number or a simple expression"


@dataclass(frozen=True)
class CellValue:
    """`number`, in `unit` if the cell gave one, plus multiples of joint variables.

    In a sum such as `400 + 0.1 m`, the terms without a unit are kept apart in `unitless`: they have the column's unit.
    """

    number: float = 0.0
    unit: str | None = None
    variables: Mapping[str, float] = field(default_factory=dict)
    unitless: float = 0.0

    @property
    def bare(self) -> float:
        """The part that has no unit of its own."""
        return self.unitless if self.unit else self.number

    def times(self, factor: float) -> "CellValue":
        variables = {name: multiple * factor for name, multiple in self.variables.items()}
        return CellValue(self.number * factor, self.unit, variables, self.unitless * factor)


Lookup = Callable[[str], CellValue]


def evaluate(text: str, lookup: Lookup, *, bare_unit: float | None = None) -> CellValue:
    """The value of a typed expression, as one number with at most one unit.

    `lookup` gives the value of a name. `bare_unit` is the size, in metres or radians, of the unit that numbers without
    one have; without it, a sum of terms with and without a unit is refused. Raises `RobokinError` as `parse` does.

    >>> evaluate("400 + 0.1 m", lambda name: CellValue(), bare_unit=0.001).number
    0.5
    """
    value = parse(text, lookup)
    if not (value.unit and value.unitless):
        return value
    if bare_unit is None:
        raise RobokinError("adds terms with and without a unit; give each its unit")
    return replace(value, number=value.number + value.unitless * bare_unit / UNITS[value.unit], unitless=0.0)


def parse(text: str, lookup: Lookup, read_number: Callable[[str], float] | None = None) -> CellValue:
    """The value of a cell. `lookup` gives the value of a name; one marked as variable ends in `*`.

    Raises `RobokinError`, with a message that continues a sentence which starts with the cell's text.

    >>> parse("q2 − 90°", lambda name: CellValue(variables={name: 1}))
    CellValue(number=-90.0, unit='deg', variables={'q2': 1}, unitless=0.0)
    """
    try:
        value = _Parser(_tokens(text), lookup, read_number or number_value).whole()
    except RobokinError:
        raise
    except (ArithmeticError, ValueError):
        raise RobokinError("has no finite value") from None
    if not all(abs(number) < 1e15 for number in (value.number, value.unitless, *value.variables.values())):
        raise RobokinError("is too large")
    return value


@lru_cache(maxsize=4096)
def names_in(text: str) -> tuple[str, ...] | None:
    """The names that a cell uses, or None if it is no expression."""
    names: dict[str, CellValue] = {}
    try:
        parse(text, lambda name: names.setdefault(name, CellValue(1 + len(names) / 7)))
    except RobokinError:
        return None
    return tuple(names)


def numbers_in(text: str) -> list[str]:
    return re.findall(_NUMBER, plain(text))


def is_ambiguous(number: str) -> bool:
    """Whether the one mark in a number, as in 1,250, could be a decimal mark or a thousands separator."""
    return len(number) <= 7 and _GROUPED.fullmatch(number) is not None


def number_value(number: str) -> float:
    """A number with a decimal point or comma, and perhaps thousands separators. A lone mark is decimal."""
    digits, _, exponent = re.sub("[ ']", "", number).lower().partition("e")
    marks = re.findall("[.,]", digits)
    if len(marks) > 1:
        whole, _, fraction = (digits, "", "") if len(set(marks)) == 1 else digits.rpartition(marks[-1])
        if not _GROUPED.fullmatch(whole):
            raise RobokinError(_UNREADABLE)
        digits = f"{whole.replace(marks[0], '')}.{fraction}"
    return float(f"{digits.replace(',', '.')}e{exponent or 0}")


def _tokens(cell: str) -> list[tuple[str, str]]:
    text = plain(cell).lstrip("'")
    if len(cell) > LONGEST_CELL:
        raise RobokinError(f"is longer than {LONGEST_CELL} characters")
    if text.lower() == "n/a":
        raise RobokinError("is not a number; write 0 if it is zero")
    if text.endswith("= ?") or text == "?":  # as the readers of code write it
        raise RobokinError("cannot be worked out from the file; give its value")
    if _DATE.fullmatch(text):
        raise RobokinError("looks like a date, not a number")
    if re.fullmatch(rf"\({_NUMBER}\)", text):
        raise RobokinError("could be positive or, as accountants write it, negative; drop the brackets")
    if text.startswith("=") and re.search(r"\b[A-Z]{1,2}\d", text):
        raise RobokinError("is a formula without a stored result; save the file from a spreadsheet program")
    if re.fullmatch(r"(?i:q|theta)_?\d*\*? ?= ?[-+]?[\d.,]*[1-9][\d.,]*°?", text):
        raise RobokinError("could give the joint's offset or its present value; write an offset as “q + …”")
    text = re.sub(r"^(?:[^\W\d]\w*\*? ?)?=", "", text)  # "d1 = 0.3" and "=pi/2"
    text = re.sub(r"[(\[](\w+|°)[)\]]$", lambda match: f" {match[1]}" if unit_named(match[1]) else match[0], text)
    text = re.sub(r'(?<=\d)"', " in", _SUBSCRIPT.sub(r"\1\2\3", text)).strip()
    marked = set(_MARKED.findall(text))
    text = _MARKED.sub(r"\1", text)
    at = 0
    tokens: list[tuple[str, str]] = []
    while at < len(text):
        match = _TOKEN.match(text, at)
        if match is None:
            raise RobokinError(_UNREADABLE)
        number, word, sign = match.groups()
        if word and (unit := unit_named(word)) and tokens and tokens[-1][0] in ("number", "name", ")"):
            tokens.append(("unit", unit))
        elif word == "°":
            raise RobokinError(_UNREADABLE)
        elif word:
            tokens.append(("name", word.replace("_", "") + "*" * (word in marked)))
        else:
            tokens.append(("number", number) if number else ("^" if sign == "**" else sign, sign))
        at = match.end()
    return tokens


class _Parser:
    """Recursive descent over sums, products, signs, powers and atoms."""

    def __init__(self, tokens: list[tuple[str, str]], lookup: Lookup, read_number: Callable[[str], float]) -> None:
        self._tokens = [("end", ""), *reversed(tokens)]
        self._lookup = lookup
        self._read_number = read_number
        self._last = ""
        self._depth = 0

    def whole(self) -> CellValue:
        value = self._sum()
        self._take("end")
        return value

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    def _take(self, kind: str) -> str:
        if self._next != kind:
            raise RobokinError(_UNREADABLE)
        self._last, text = self._tokens.pop()
        return text

    def _sum(self) -> CellValue:
        value = self._product()
        while self._next in "+-":
            value = _add(value, self._product())  # the sign is read as part of the term
        return value

    def _product(self) -> CellValue:
        value = self._signed()
        while True:
            if self._next == "unit":
                value = _multiply(value, CellValue(1.0, self._take("unit")))
            elif self._next == "/":
                self._take("/")
                value = _divide(value, self._signed())
            elif self._next == "*":
                self._take("*")
                value = _multiply(value, self._signed())
            elif self._next == "name" and self._last in ("number", ")"):  # 2pi
                value = _multiply(value, self._signed())
            else:
                return value

    def _signed(self) -> CellValue:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise RobokinError("is nested too deeply")
        if self._next in "+-":
            sign = -1 if self._take(self._next) == "-" else 1
            value = self._signed().times(sign)
        else:
            value = self._atom()
            if self._next == "^":
                self._take("^")
                value = CellValue(math.pow(_pure_number(value), _pure_number(self._signed())))
        self._depth -= 1
        return value

    def _atom(self) -> CellValue:
        if self._next == "number":
            return CellValue(self._read_number(self._take("number")))
        if self._next == "(":
            self._take("(")
            value = self._sum()
            self._take(")")
            return value
        name = self._take("name")
        if name.lower() == "pi":
            return CellValue(math.pi, "rad")
        if name.lower() in _NOT_NUMBERS:
            raise RobokinError("is not a finite number")
        if name.lower() in _FUNCTIONS and self._next == "(":
            function, unit = _FUNCTIONS[name.lower()]
            return CellValue(function(_pure_number(self._atom())), unit)
        if name.lower() in _OF_ANGLES and self._next == "(":
            return CellValue(_OF_ANGLES[name.lower()](_radians(self._atom())))
        return self._lookup(name)


def _radians(angle: CellValue) -> float:
    """A bare number is refused, since books mean degrees by it and programs radians."""
    if angle.variables:
        raise RobokinError("has a joint variable inside a function")
    if angle.bare or angle.unit not in (None, *ANGLE_UNITS):
        raise RobokinError("needs an angle with its unit, as in cos(30°) or cos(pi/6)")
    return angle.number * ANGLE_UNITS[angle.unit or "rad"]


def _pure_number(value: CellValue) -> float:
    if value.unit or value.variables:
        raise RobokinError("has a unit or a joint variable inside a power or a function")
    return value.number


def _add(first: CellValue, second: CellValue) -> CellValue:
    names = {**first.variables, **second.variables}
    variables = {name: first.variables.get(name, 0) + second.variables.get(name, 0) for name in names}
    bare = first.bare + second.bare
    unit = first.unit or second.unit
    if unit is None:
        return CellValue(bare, None, variables)
    if second.unit and (unit in ANGLE_UNITS) != (second.unit in ANGLE_UNITS):
        raise RobokinError("adds a length to an angle")
    if unit == "rad" and abs(bare) > math.tau:
        raise RobokinError("seems to add degrees to radians; mark the degrees with °")
    number = sum(term.number * (UNITS[term.unit] / UNITS[unit]) for term in (first, second) if term.unit)
    return CellValue(number, unit, variables, bare)


def _multiply(first: CellValue, second: CellValue) -> CellValue:
    if first.variables and second.variables:
        raise RobokinError("multiplies joint variables")
    if first.unit and second.unit and (first.unit, second) != ("rad", CellValue(1.0, "rad")):  # "pi/2 rad" is fine
        raise RobokinError("has two units")
    value, factor = (second, first) if second.variables else (first, second)
    if factor.unitless:
        value, factor = factor, value
    if value.unitless and (factor.unit or factor.variables):
        raise RobokinError(_UNREADABLE)
    return replace(value.times(factor.number), unit=first.unit or second.unit)


def _divide(first: CellValue, second: CellValue) -> CellValue:
    if not (second.variables or second.unitless):
        value = first.times(1 / second.number)
        if second.unit is None:
            return value
        if second.unit == (first.unit or "rad") and not first.unitless:  # a ratio, or x*180/pi
            return replace(value, unit=None)
    raise RobokinError("divides by a joint variable or a unit")
