"""The values that every language is reduced to. Each knows the line that it comes from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeAlias

from robokin_gui.formats.tables.code.bounds import Budget
from robokin_gui.kinematics import arrays


class Symbol(NamedTuple):
    """A name that stays a name: it has no value, or it may be a joint variable whose value is only a posture."""

    name: str
    value: "Term | None" = None
    assigned: bool = False  # it is given a value that only running the code would tell


@dataclass(frozen=True)
class Term:
    """A constant plus multiples of symbols, such as `q2 - pi/2`."""

    line: int
    constant: float = 0.0
    symbols: Mapping[Symbol, float] = field(default_factory=dict)
    pi_power: int = 0  # 1 marks the constant as radians; dividing by π undoes that
    in_metres: bool = False  # the code has converted it from millimetres, centimetres or inches
    name: str = ""  # under which it was last read
    origin: str = field(default="", compare=False)  # the name that its constant first came from

    def __hash__(self) -> int:
        return hash(self.constant)

    def folded(self) -> "Term":
        """With the symbols that have values replaced by them."""
        known = [(symbol.value, factor) for symbol, factor in self.symbols.items() if symbol.value]
        return replace(
            self,
            constant=self.constant + sum(value.constant * factor for value, factor in known),
            symbols={symbol: factor for symbol, factor in self.symbols.items() if not symbol.value},
            in_metres=self.in_metres or any(value.in_metres for value, _ in known),
            pi_power=self.pi_power or next((value.pi_power for value, _ in known), 0),
        )


@dataclass(frozen=True)
class Text:
    """A string. Python's None and JSON's null are the empty one."""

    line: int
    text: str


@dataclass(frozen=True)
class Unknown:
    """An expression that only running the code would tell."""

    line: int
    text: str = "?"


@dataclass(frozen=True, eq=False)
class Pose:
    """A homogeneous transform, as a toolbox takes it for an arm's base or tool."""

    line: int
    matrix: arrays.Array


@dataclass(eq=False)
class Array:
    """A list or a vector. A matrix is an array of rows."""

    line: int
    items: list["Value"]
    elementwise: bool = True  # False for a Python list, which + joins and * repeats
    is_column: bool = False  # a MATLAB column vector
    has_views: bool = True  # False for a sympy matrix, whose slices are copies
    doubt: int = 0  # the line of a change to it that cannot be followed


@dataclass(eq=False)
class Record:
    """Values by name: a dict, a struct, an object, the arguments of a call, or the variables of a function."""

    line: int
    fields: dict[str, "Value"] = field(default_factory=dict)
    maker: str = ""  # the function or class that was called to make it
    doubt: int = 0


Value: TypeAlias = Term | Text | Unknown | Pose | Array | Record


class Comment(NamedTuple):
    line: int
    text: str  # without its mark


def symbol_term(line: int, name: str, value: Term | None = None, assigned: bool = False) -> Term:
    return Term(line, symbols={Symbol(name, value, assigned): 1.0}, name=name)


def number_of(value: Value | None) -> float | None:
    folded = value.folded() if isinstance(value, Term) else None
    return folded.constant if folded and not folded.symbols else None


def integer_of(value: Value | None) -> int | None:
    number = number_of(value)
    return int(number) if number is not None and number.is_integer() else None


def text_of(value: Value | None) -> str:
    return value.text if isinstance(value, Text) else ""


def numbers(line: int, constants: Iterable[float]) -> Array:
    return Array(line, [Term(line, float(constant)) for constant in constants])


def is_scalar(value: Value) -> bool:
    return isinstance(value, Term | Text | Unknown)


def is_vector(value: Value) -> bool:
    return isinstance(value, Array) and bool(value.items) and all(map(is_scalar, value.items))


def rows_of(value: Value | None) -> list[Array]:
    """The rows of a matrix; none for anything else."""
    items = value.items if isinstance(value, Array) else []
    rows = [item for item in items if isinstance(item, Array)]
    return rows if len(rows) == len(items) else []


def elements_of(value: Value) -> list[Value]:
    """Those of a vector or a matrix, row by row; anything else is its own."""
    if not isinstance(value, Array):
        return [value]
    return [item for row in rows_of(value) or [value] for item in row.items]


def copied(value: Value, budget: Budget, records: bool = True, depth: int = 0) -> Value:
    """A copy that can be changed alone. Without `records`, the copy shares those, as MATLAB's handle objects do."""
    budget.spend(value.line, depth)
    if isinstance(value, Array):
        return replace(value, items=[copied(item, budget, records, depth + 1) for item in value.items])
    if isinstance(value, Record) and records:
        return replace(value, fields={key: copied(item, budget, True, depth + 1) for key, item in value.fields.items()})
    return value
