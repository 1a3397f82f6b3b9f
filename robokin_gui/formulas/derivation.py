"""Writing a `Program` with sympy, one definition at a time."""

from collections.abc import Mapping, Sequence

import sympy

from robokin_gui.formulas.algebra import Expr, Matrix, Symbol, size, written
from robokin_gui.formulas.arm import SymbolicArm
from robokin_gui.formulas.expression import Number, names_in
from robokin_gui.formulas.names import PI, code_name
from robokin_gui.formulas.program import ANGLE, Definition, Entries, Kind, MatrixFormula, Program

LONGEST_TERM = 12  # symbols. The longest bracket in the PUMA's T has as many, and the books still write it out.
_MOST_TERMS = 4  # in one named part of a long sum


class Derivation:
    """The arm's own symbols need no defining: a length, a cosine or θ₂ = q₂ + π/2 is added where it is first used.

    A symbol that is an input, or that is already defined, keeps that meaning. So an inverse solution may define c₃ and
    θ₃, and then use c₂₃.

    Attributes:
        abbreviations: The named terms u₁, u₂, … that `shorten` has made.

    >>> from robokin_gui import Robot
    >>> from robokin_gui.formulas.arm import symbolic_arm
    >>> arm = symbolic_arm(Robot.from_dh(a=[0.4], d=[0], alpha=[0]))
    >>> derivation = Derivation(arm)
    >>> x = derivation.define("x", arm.transform(0, 1)[0, 3])
    >>> [definition.python() for definition in derivation.program().definitions]
    ['a1 = 0.4', 'theta1 = q1', 'c1 = cos(theta1)', 'x = a1 * c1']
    """

    def __init__(self, arm: SymbolicArm, inputs: Mapping[str, Kind] | None = None) -> None:
        """The inputs are the joints, unless others are given."""
        self.arm = arm
        self.abbreviations: list[Definition] = []
        self._inputs = dict(arm.joint_kinds if inputs is None else inputs)
        self._kinds = dict(self._inputs)
        self._identifiers = set(map(code_name, self._inputs))
        self._definitions: dict[str, Definition] = {}
        self._named_terms: dict[Expr, Expr] = {}

    def __getitem__(self, symbol: Symbol | str) -> Definition:
        return self._definitions[symbol if isinstance(symbol, str) else symbol.name]

    def program(self) -> Program:
        return Program(self._inputs, tuple(self._definitions.values()))

    def matrix_formula(self, entries: Entries) -> MatrixFormula:
        return MatrixFormula(entries, tuple(self.abbreviations), self.program())

    def define(self, name: str, expression: Expr, kind: Kind | None = None) -> Symbol:
        """Add `name = expression`, and return its symbol. Without a `kind`, that follows from the expression."""
        formula = written(expression)
        for used in names_in(formula):
            self.require(used)
        kind = self._kind_of(sympy.sympify(expression)) if kind is None else kind
        self._add(Definition(name, formula, kind))
        return Symbol(name)

    def define_matrix(self, names: Sequence[Sequence[str]], matrix: Matrix, kinds: Sequence[Sequence[Kind]]) -> Entries:
        """Define the entries of as many rows as have names. Kinds are given, since a zero does not tell its own."""
        return tuple(
            tuple(self[self.define(name, matrix[i, j], kinds[i][j])] for j, name in enumerate(row))
            for i, row in enumerate(names)
        )

    def require(self, name: str) -> None:
        """Add one of the arm's symbols, unless it has a meaning already."""
        if name in self._kinds:
            return
        if name == PI:
            self._add(Definition(PI, Number(float(sympy.pi)), ANGLE))
            return
        if Symbol(name) not in self.arm.meanings:
            raise ValueError(f"{name} is used before it is defined")
        expression, kind = self.arm.meanings[Symbol(name)]
        if expression.is_Float:
            self._add(Definition(name, Number(float(expression)), kind))
        else:
            self.define(name, expression, kind)

    def shorten(self, expression: Expr, longest: int = LONGEST_TERM) -> Expr:
        """The expression if it has at most `longest` symbols, or else a named term for it."""
        expression = sympy.sympify(expression)
        if size(expression) <= longest:
            return expression
        if expression not in self._named_terms:
            formula = self.abbreviate(expression, longest)
            symbol = self.define(f"u_{len(self.abbreviations) + 1}", formula)
            self.abbreviations.append(self[symbol])
            self._named_terms[expression] = symbol
            self._named_terms[-expression] = -symbol
        return self._named_terms[expression]

    def abbreviate(self, expression: Expr, longest: int = LONGEST_TERM) -> Expr:
        """The expression with a named term for each bracket of more than `longest` symbols, and long sums in parts."""
        expression = sympy.sympify(expression)
        if size(expression) <= longest:
            return expression
        if not expression.is_Add:
            inner = (self.shorten if part.is_Add else self.abbreviate for part in expression.args)
            return expression.func(*(cut(part, longest) for cut, part in zip(inner, expression.args, strict=True)))
        terms = [self.abbreviate(term, longest) for term in expression.args]
        while len(terms) > _MOST_TERMS and size(sympy.Add(*terms)) > 3 * longest:
            groups = (terms[first : first + _MOST_TERMS] for first in range(0, len(terms), _MOST_TERMS))
            terms = [self.shorten(sympy.Add(*group), longest) for group in groups]
        return sympy.Add(*terms)

    def _add(self, definition: Definition) -> None:
        identifier = code_name(definition.name)
        if identifier in self._identifiers:
            raise ValueError(f"{definition.name} is defined twice")
        self._identifiers.add(identifier)
        self._definitions[definition.name] = definition
        self._kinds[definition.name] = definition.kind

    def _kind_of(self, expression: Expr) -> Kind:
        function = expression.func.__name__
        if expression.is_Symbol:
            return self._kinds[expression.name]
        if expression is sympy.pi or function in ("atan2", "atan", "acos", "asin"):
            return ANGLE
        if expression.is_Number or function in ("cos", "sin", "tan"):
            return Kind()
        kinds = [self._kind_of(part) for part in expression.args]
        if expression.is_Pow:
            return Kind(int(kinds[0].length_power * expression.exp))
        if expression.is_Mul:
            return Kind(sum(kind.length_power for kind in kinds), any(kind.is_angle for kind in kinds))
        return max(kinds)
