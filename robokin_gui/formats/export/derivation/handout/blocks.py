"""The parts of a handout, with no markup. Every `str` in them is plain text, and may be the user's."""

from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from robokin_gui.formulas.expression import Expression
from robokin_gui.formulas.inverse.record import Condition
from robokin_gui.kinematics.arrays import Array

Cell: TypeAlias = str | Expression


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2, 3]  # the title, a section, or a part of one


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Cell | Condition, ...]
    is_aside: bool = False  # a singular case or a failure, which the usual way does not need

    @property
    def leads_in(self) -> bool:
        """Whether the next block finishes its sentence, and so belongs on the same page."""
        last = self.parts[-1]
        return isinstance(last, str) and not last.endswith(".")


@dataclass(frozen=True)
class Formula:
    """Equal expressions, and their value in the example if it has one."""

    sides: tuple[Expression, ...]
    value: str = ""
    is_aside: bool = False


@dataclass(frozen=True)
class Matrix:
    """Its entries in symbols, in the example's numbers, or in both."""

    symbol: Expression
    entries: tuple[tuple[Expression, ...], ...] = ()
    numbers: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Exponentials:
    """T as a product of exponentials. None stands for the factors that are left out."""

    factors: tuple[tuple[str, str] | None, ...]  # the names of each screw and of its variable
    is_body: bool  # whether M comes first


@dataclass(frozen=True)
class Table:
    head: tuple[Cell, ...]
    rows: tuple[tuple[Cell, ...], ...]
    word_column: int | None = None  # the one that holds words, and may wrap; all others are set flush right


class Pen(NamedTuple):
    colour: str  # RRGGBB
    width: float


class Stroke(NamedTuple):
    start: Array
    end: Array
    pen: Pen


class Caption(NamedTuple):
    text: str
    centre: Array
    colour: str


@dataclass(frozen=True, eq=False)
class Figure:
    """A line drawing. Its measures are ems, from the lower left corner."""

    width: float
    height: float
    strokes: tuple[Stroke, ...]
    captions: tuple[Caption, ...]


Block: TypeAlias = Heading | Paragraph | Formula | Matrix | Exponentials | Table | Figure
