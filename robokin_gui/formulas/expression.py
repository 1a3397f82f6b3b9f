"""A formula as it is written down: a small tree, whose terms and factors stay in the order in which they are read."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias


@dataclass(frozen=True)
class Name:
    text: str  # like "θ_2"; see `names`


@dataclass(frozen=True)
class Number:
    value: float


@dataclass(frozen=True)
class Negative:
    operand: "Expression"


@dataclass(frozen=True)
class Sum:
    terms: tuple["Expression", ...]  # a term that is subtracted is a `Negative`

    def __hash__(self) -> int:
        """Pages look up a long formula's layout many times a second, so its hash is kept."""
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self.terms)


@dataclass(frozen=True)
class Product:
    factors: tuple["Expression", ...]


@dataclass(frozen=True)
class Quotient:
    numerator: "Expression"
    denominator: "Expression"


@dataclass(frozen=True)
class Power:
    base: "Expression"
    exponent: int


@dataclass(frozen=True)
class Call:
    function: str  # a key of `printing.FUNCTIONS`
    arguments: tuple["Expression", ...]


Expression: TypeAlias = Name | Number | Negative | Sum | Product | Quotient | Power | Call


def parts(expression: Expression) -> tuple[Expression, ...]:
    """The expressions that this one is made of, in reading order."""
    match expression:
        case Sum(children) | Product(children) | Call(_, children):
            return children
        case Negative(child) | Power(child, _):
            return (child,)
        case Quotient(numerator, denominator):
            return numerator, denominator
    return ()


def names_in(expression: Expression) -> Iterator[str]:
    """Every occurrence of a name, in reading order."""
    if isinstance(expression, Name):
        yield expression.text
    for part in parts(expression):
        yield from names_in(part)


def negated(expression: Expression) -> Expression:
    return expression.operand if isinstance(expression, Negative) else Negative(expression)


def needs_brackets(part: Expression, whole: Expression) -> bool:
    """Whether a part is bracketed in print, where fractions are stacked."""
    is_signed = isinstance(part, Sum | Negative) or (isinstance(part, Number) and part.value < 0)
    if isinstance(whole, Power):
        return is_signed or not isinstance(part, Name | Number)
    return is_signed and isinstance(whole, Product | Negative)
