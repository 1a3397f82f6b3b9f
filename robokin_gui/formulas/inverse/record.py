"""A closed-form solution as data: its steps, the equations that they start from, and the statements that solve them.

The statements of all steps, in order, are a program without loops. It is run once for each *path*, that is for each
choice of sign at the forks. Its tolerances and its singular cases are statements too, so whoever prints it gets all
that is evaluated. No statement takes the root of a negative number or divides by zero, since a `Failure` or a `Case`
comes first.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from robokin_gui.formulas.expression import Call, Expression
from robokin_gui.formulas.inverse.marks import Mark, PlaneFrame
from robokin_gui.formulas.names import PI, is_trigonometric
from robokin_gui.formulas.program import Definition, Kind
from robokin_gui.kinematics.configuration import Part
from robokin_gui.kinematics.dh import DHTable

# The constants by which a `Failure` lets a path miss. The program is safe with any larger values, such as an arm with
# rounded angles needs.
LENGTH_TOLERANCE = "ε_length"
ANGLE_TOLERANCE = "ε_angle"


class Equation(NamedTuple):
    """It holds at every solution. It is shown, and is no part of the program."""

    left: Expression
    right: Expression


class Condition(NamedTuple):
    """smaller < larger"""

    smaller: Expression
    larger: Expression


@dataclass(frozen=True, eq=False)
class Failure:
    """If the condition holds, the path has no solution, and ends here."""

    condition: Condition
    reason: str


@dataclass(frozen=True, eq=False)
class Case:
    """A singular case, in which other definitions replace the usual ones."""

    condition: Condition
    definitions: tuple[Definition, ...]
    remark: str
    is_free: bool  # whether a joint may take any of a continuum of values


@dataclass(frozen=True, eq=False)
class Alternatives:
    """The definitions of the first case that holds, or else the usual ones.

    Later statements use only names that all of them define. Any other name may be defined again.
    """

    cases: tuple[Case, ...]
    usual: tuple[Definition, ...]


Statement: TypeAlias = Definition | Failure | Alternatives


class Fork(NamedTuple):
    sign: str  # the name, like "±_elbow", that is 1 on one path and −1 on the other
    part: Part | None  # the part of the arm that it puts on one side or the other, if that has a name


@dataclass(frozen=True, eq=False)
class Step:
    title: str
    note: str  # sentences on where the equations come from, or on what is done; it may be empty
    equations: tuple[Equation, ...]
    fork: Fork | None  # it comes before the statements
    statements: tuple[Statement, ...]
    marks: tuple[Mark, ...]


@dataclass(frozen=True, eq=False)
class ClosedForm:
    """The inverse kinematics of one arm, in the symbols of its own DH table, in metres and radians.

    Attributes:
        table: The numbers behind the symbols.
        takes_pose: Whether the target is a pose, and not only a position.
        target: The inputs that the target gives, of those that are used. r₁₁ to r₃₃ are the rotation of the table's
            last frame in its frame 0, that is of base⁻¹ T tool⁻¹. `p_x`, `p_y` and `p_z` are that frame's origin, or
            if `places_tool_point`, the tool's: that of base⁻¹ T.
        places_tool_point: Whether the position alone uses up every joint.
        present: The other inputs, like "θ_4,now": the value that a free joint keeps, each with its row from 0.
        constants: The arm's lengths and angles, π and the tolerances as numbers, and then the cosines and sines of
            fixed angles.
        steps: The first says what is given, and the last defines the joints q₁ to qₙ.
        plane: Where the marks with two coordinates lie, if there are any.
        overview: What is drawn while no step is chosen.
    """

    table: DHTable
    takes_pose: bool
    target: dict[str, Kind]
    places_tool_point: bool
    present: dict[str, int]
    constants: tuple[Definition, ...]
    steps: tuple[Step, ...]
    plane: PlaneFrame | None
    overview: tuple[Mark, ...]

    @property
    def forks(self) -> tuple[Fork, ...]:
        return tuple(step.fork for step in self.steps if step.fork)

    @property
    def dimensions(self) -> tuple[Definition, ...]:
        """The constants that are the arm's own lengths and angles."""
        others = (PI, LENGTH_TOLERANCE, ANGLE_TOLERANCE)
        return tuple(each for each in self.constants if each.name not in others and not is_shorthand(each))


def definitions_in(step: Step) -> Iterator[Definition]:
    """Those of a step that apply away from singularities."""
    for statement in step.statements:
        if isinstance(statement, Alternatives):
            yield from statement.usual
        elif isinstance(statement, Definition):
            yield statement


def is_shorthand(definition: Definition) -> bool:
    """Whether it only says what its name says, as c₂₃ = cos(θ₂ + θ₃) does. A page leaves it out."""
    expression = definition.expression
    return is_trigonometric(definition.name) and isinstance(expression, Call) and expression.function in ("cos", "sin")
