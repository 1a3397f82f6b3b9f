"""Writing a closed form with sympy, one step and one statement at a time."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, written
from robokin_gui.formulas.arm import Meaning, SymbolicArm
from robokin_gui.formulas.expression import Expression, Number, names_in
from robokin_gui.formulas.inverse.evaluation import evaluated
from robokin_gui.formulas.inverse.marks import Mark, Numbers, PlaneFrame
from robokin_gui.formulas.inverse.record import (
    ANGLE_TOLERANCE,
    LENGTH_TOLERANCE,
    Alternatives,
    Case,
    ClosedForm,
    Condition,
    Equation,
    Failure,
    Fork,
    Statement,
    Step,
    is_shorthand,
)
from robokin_gui.formulas.names import PI, POSITION_NAMES, ROTATION_NAMES, code_name
from robokin_gui.formulas.printing import plain
from robokin_gui.formulas.program import ANGLE, LENGTH, NUMBER, Definition, Kind
from robokin_gui.kinematics.configuration import Part
from robokin_gui.kinematics.method.model import Model
from robokin_gui.kinematics.method.tolerances import NEGLIGIBLE, PAST_EDGE, POLISHABLE

# These stay as they are written, where sympy's own would be rewritten, and slowly.
atan2, acos, cos, sin, sqrt, hypot = map(sympy.Function, ("atan2", "acos", "cos", "sin", "sqrt", "hypot"))
magnitude, larger, smaller = map(sympy.Function, ("abs", "max", "min"))

LENGTH_SLACK = Symbol(LENGTH_TOLERANCE)
ANGLE_SLACK = Symbol(ANGLE_TOLERANCE)

Formulas = Mapping[Symbol, Expr]  # definitions, in their order
Less = tuple[Expr, Expr]  # the condition that the first is less than the second

_ANGLE_LETTERS = "θβγδψ"
_NUMBER_LETTERS = "cmns"


class Singular(NamedTuple):
    """A `record.Case` that is still to be written."""

    when: Less
    formulas: Formulas
    remark: str
    is_free: bool = False


def one_digit(threshold: Expr) -> Expr:
    """With each floating-point number rounded to one digit, which is all that a tolerance means."""
    expression = sympy.sympify(threshold)
    numbers = expression.atoms(sympy.Float)
    return expression.xreplace({number: sympy.Float(float(f"{float(number):.0e}")) for number in numbers})


class Sheet:
    """The arm's lengths, and shorthand such as c₂₃, need no defining: they are added where they are first used.

    A symbol's first letter tells its unit: θ, β, γ, δ and ψ are angles, and c, s, m and n pure numbers. The rest
    are lengths.

    Attributes:
        arm: The DH table in symbols.
        size: The arm's, in metres, by which a tolerance for lengths is multiplied.
        takes_pose: Whether the target is a pose, and not only a position.
        position: (3,) the target's symbols p, as `ClosedForm.target` describes them.
        rotation: (3, 3) its symbols r.
        plane: As in `ClosedForm`, if the derivation sets it.
        overview: Likewise.
    """

    def __init__(self, model: Model, takes_pose: bool) -> None:
        self.arm = SymbolicArm(model.table, model.chain)
        self.size = model.chain.size
        self.takes_pose = takes_pose
        self.position = Matrix(sympy.symbols(POSITION_NAMES))
        self.rotation = Matrix(3, 3, sympy.symbols(ROTATION_NAMES))
        self.plane: PlaneFrame | None = None
        self.overview: list[Mark] = []
        self._steps: list[Step] = []
        self._known = {*POSITION_NAMES, *(ROTATION_NAMES if takes_pose else ())}
        self._used: set[str] = set()
        self._present: dict[str, int] = {}
        self._own_meanings = {
            PI: Meaning(sympy.Float(math.pi), ANGLE),
            LENGTH_TOLERANCE: Meaning(one_digit(PAST_EDGE * self.size), LENGTH),
            ANGLE_TOLERANCE: Meaning(one_digit(POLISHABLE), ANGLE),
        }
        self._constants: dict[str, Definition] = {}
        self._constant_values: dict[str, float] = {}  # by name in code, with what is defined from constants alone

    def step(self, title: str, note: str = "", equations: Iterable[tuple[Expr, Expr]] = ()) -> None:
        """Begin a step, with the equations that it starts from."""
        self._steps.append(Step(title, note, equations=(), fork=None, statements=(), marks=()))
        for left, right in equations:
            self.show(left, right)

    def show(self, left: Expr, right: Expr) -> None:
        """Add an equation to those that this step starts from."""
        step = self._steps[-1]
        self._steps[-1] = replace(step, equations=(*step.equations, Equation(written(left), written(right))))

    def fork(self, name: str, part: Part | None = None) -> Symbol:
        """Split every path in two at this step. Returns the sign, which is written ±."""
        if self._steps[-1].fork:
            raise ValueError(f"the fork {name} needs a step of its own")
        sign = f"±_{name}"
        self._known.add(sign)
        self._steps[-1] = replace(self._steps[-1], fork=Fork(sign, part))
        return Symbol(sign)

    def define(self, symbol: Symbol | str, expression: Expr) -> Symbol:
        """Add `symbol = expression`, and return the symbol."""
        defined = Symbol(symbol) if isinstance(symbol, str) else symbol
        self._add(*self._definitions({defined: expression}, self._known))
        return defined

    def define_unless(self, cases: Sequence[Singular], usual: Formulas) -> None:
        """Add the usual definitions, and those that replace them in the first of the singular cases that holds."""
        if not cases:
            self._add(*self._definitions(usual, self._known))
            return
        conditions = [self._condition(case.when) for case in cases]
        known_after = [set(self._known) for _ in range(len(cases) + 1)]
        written_cases = tuple(
            Case(condition, self._definitions(case.formulas, known), case.remark, case.is_free)
            for case, condition, known in zip(cases, conditions, known_after, strict=False)
        )
        self._add(Alternatives(written_cases, self._definitions(usual, known_after[-1])))
        self._known = set.intersection(*known_after)

    def fail_if(self, when: Less, reason: str) -> None:
        """End the paths that have no solution, with a sentence on why."""
        self._add(Failure(self._condition(when), reason))

    def constant(self, name: str, expression: Expr) -> Expr:
        """A formula in the arm's lengths, as short as can be: 0 if they cancel, or a symbol, or else this name."""
        if abs(self.value(expression)) < NEGLIGIBLE * self.size / 100:
            return sympy.S.Zero
        return expression if expression.is_Symbol or (-expression).is_Symbol else self.define(name, expression)

    def abbreviate(self, angle: Symbol, cosine: Symbol, sine: Symbol) -> None:
        """Let the shorthand of a sum of angles follow from the symbol of that sum."""
        self._own_meanings[cosine.name] = Meaning(cos(angle), NUMBER)
        self._own_meanings[sine.name] = Meaning(sin(angle), NUMBER)

    def value(self, expression: Expr) -> float:
        """The number that a formula in the arm's lengths stands for."""
        return self._constant_value(*self.numbers(expression).expressions)

    def present(self, row: int) -> Symbol:
        """The symbol for the value that a row's variable has now, which it keeps where the target leaves it free."""
        name = f"{self.arm.variables[row].name},now"
        self._present[name] = row
        self._known.add(name)
        return Symbol(name)

    def numbers(self, *expressions: Expr) -> Numbers:
        """For a mark. They may use what later steps define, and are then drawn only on the paths that get there."""
        formulas = tuple(map(written, expressions))
        for name in (name for formula in formulas for name in names_in(formula)):
            self._require_constant(name)
        return Numbers(formulas)

    def draw(self, *marks: Mark) -> None:
        self._steps[-1] = replace(self._steps[-1], marks=self._steps[-1].marks + marks)

    def finish(self, places_tool_point: bool) -> ClosedForm:
        """Add the last step, from the table's variables to the joints."""
        formulas = dict(zip(self.arm.q, self.arm.joints_from_variables, strict=True))
        differ = tuple(formulas.values()) != self.arm.variables
        note = "The joints q differ from the table's variables by this arm's offsets and couplings." if differ else ""
        self.step("Check the joint values forwards", note)
        self.define_unless((), formulas)
        kinds = dict.fromkeys(POSITION_NAMES, LENGTH) | dict.fromkeys(ROTATION_NAMES, NUMBER)
        return ClosedForm(
            table=self.arm.table,
            takes_pose=self.takes_pose,
            target={name: kind for name, kind in kinds.items() if name in self._used},
            places_tool_point=places_tool_point,
            present=self._present,
            constants=tuple(sorted(self._constants.values(), key=lambda each: (is_shorthand(each), each.name))),
            steps=tuple(self._steps),
            plane=self.plane,
            overview=tuple(self.overview),
        )

    def _add(self, *statements: Statement) -> None:
        self._steps[-1] = replace(self._steps[-1], statements=self._steps[-1].statements + statements)

    def _condition(self, when: Less) -> Condition:
        condition = Condition(*(written(one_digit(side)) for side in when))
        for side in condition:
            self._add(*self._require(side, self._known))
        return condition

    def _definitions(self, formulas: Formulas, known: set[str]) -> tuple[Definition, ...]:
        """These, each after the shorthand that it needs. Their names are added to `known`."""
        definitions = []
        for symbol, expression in formulas.items():
            if symbol.name in known:
                raise ValueError(f"{symbol} is defined twice")
            formula = written(expression)
            definitions += self._require(formula, known)
            definitions.append(Definition(symbol.name, formula, self._kind_of(symbol.name)))
            known.add(symbol.name)
            if all(code_name(name) in self._constant_values for name in names_in(formula)) and known is self._known:
                self._note_constant(definitions[-1])
        return tuple(definitions)

    def _require(self, formula: Expression, known: set[str]) -> list[Definition]:
        """The definitions of those cosines and sines in a formula that are not known yet."""
        definitions: list[Definition] = []
        for name in names_in(formula):
            self._used.add(name)
            if name in known or self._require_constant(name):
                continue
            meaning = self._meaning_of(name)
            if meaning is None:
                raise ValueError(f"{name} is used before it is defined")
            definitions += self._definitions({Symbol(name): meaning.expression}, known)
        return definitions

    def _meaning_of(self, name: str) -> Meaning | None:
        """None for the table's variables: the arm has them in terms of the joints, which are unknown here."""
        if Symbol(name) in self.arm.variables:
            return None
        return self._own_meanings.get(name) or self.arm.meanings.get(Symbol(name))

    def _require_constant(self, name: str) -> bool:
        """Add a name that stands for a number, or for a fixed angle's cosine or sine. Returns whether it does."""
        meaning = self._meaning_of(name)
        if name in self._constants or meaning is None:
            return name in self._constants
        expression, kind = meaning
        if not all(self._require_constant(symbol.name) for symbol in expression.free_symbols):
            return False
        formula = Number(float(expression)) if expression.is_Float else written(expression)
        self._constants[name] = Definition(name, formula, kind)
        self._note_constant(self._constants[name])
        return True

    def _note_constant(self, definition: Definition) -> None:
        self._constant_values[code_name(definition.name)] = self._constant_value(definition.expression)

    def _constant_value(self, formula: Expression) -> float:
        result = evaluated(Numbers((formula,)), self._constant_values)
        if result is None:
            raise ValueError(f"{plain(formula)} is not a constant of the arm")
        return result[0]

    def _kind_of(self, name: str) -> Kind:
        if name in self.arm.joint_kinds:
            return self.arm.joint_kinds[name]
        if name[0] in _ANGLE_LETTERS:
            return ANGLE
        return NUMBER if name[0] in _NUMBER_LETTERS else LENGTH
