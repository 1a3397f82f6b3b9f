"""A sequence of definitions, each a name for an expression in the inputs and the names before it.

It is evaluated by compiling the very Python lines that are exported.
"""

import builtins
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from types import CodeType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokin_gui.formulas import printing
from robokin_gui.formulas.expression import Expression, Name, Number, names_in
from robokin_gui.formulas.names import PI, code_name, latex_name, plain_name

SCALAR_FUNCTIONS = {name: getattr(math, name, None) or getattr(builtins, name) for name in printing.FUNCTIONS}
_ARRAY_FUNCTIONS = {name: getattr(np, spelling.numpy) for name, spelling in printing.FUNCTIONS.items()}


class Kind(NamedTuple):
    """What a symbol measures, which decides the unit that it is shown in."""

    length_power: int = 0
    is_angle: bool = False


NUMBER = Kind()
ANGLE = Kind(is_angle=True)
LENGTH = Kind(1)


@dataclass(frozen=True, eq=False)
class Definition:
    name: str
    expression: Expression
    kind: Kind

    def latex(self) -> str:
        return f"{latex_name(self.name)} = {printing.latex(self.expression)}"

    def python(self) -> str:
        return f"{code_name(self.name)} = {printing.python(self.expression)}"

    def c99(self) -> str:
        return f"const double {code_name(self.name)} = {printing.c99(self.expression)};"

    @cached_property
    def plain(self) -> str:
        return f"{plain_name(self.name)} = {printing.plain(self.expression)}"


Entries = tuple[tuple[Definition, ...], ...]  # of a matrix, by rows


@dataclass(frozen=True, eq=False)
class Program:
    """Values are in metres and radians.

    >>> from robokin_gui.formulas.expression import Call
    >>> program = Program({"x": Kind(2)}, (Definition("r", Call("sqrt", (Name("x"),)), LENGTH),))
    >>> program["r"].python(), program.evaluate([9.0])
    ('r = sqrt(x)', {'x': 9.0, 'r': 3.0})
    """

    inputs: Mapping[str, Kind]
    definitions: tuple[Definition, ...]

    def __getitem__(self, name: str) -> Definition:
        return self._by_name[name]

    @cached_property
    def constants(self) -> tuple[Definition, ...]:
        """The lengths and angles that are given as numbers."""
        return tuple(
            definition
            for definition in self.definitions
            if isinstance(definition.expression, Number) and definition.expression.value and definition.name != PI
        )

    def needed_for(self, names: Iterable[str]) -> "Program":
        """The same inputs, and only the definitions that these names depend on, their own included."""
        needed = set(names)
        for definition in reversed(self.definitions):
            if definition.name in needed:
                needed.update(names_in(definition.expression))
        return Program(self.inputs, tuple(definition for definition in self.definitions if definition.name in needed))

    def evaluate(self, inputs: Iterable[float]) -> dict[str, float]:
        """Every name's value, from the inputs in their order. What has no real value, like √−1, is NaN."""
        given = list(map(float, inputs))
        try:
            return dict(zip(self._names, self._for_scalars(*given), strict=True))
        except (ArithmeticError, ValueError):
            return {name: float(value) for name, value in self.evaluate_arrays(given).items()}

    def evaluate_arrays(self, inputs: Iterable[ArrayLike]) -> dict[str, Any]:
        """The same for inputs that broadcast together. A value has the shape of the inputs that it depends on."""
        with np.errstate(all="ignore"):
            values = self._for_arrays(*(np.asarray(value, dtype=float) for value in inputs))
        return dict(zip(self._names, values, strict=True))

    @cached_property
    def _by_name(self) -> dict[str, Definition]:
        return {definition.name: definition for definition in self.definitions}

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return (*self.inputs, *self._by_name)

    @cached_property
    def _code(self) -> CodeType:
        """Nothing from a user's file gets into this text but numbers."""
        lines = [
            f"def evaluate({', '.join(map(code_name, self.inputs))}):",
            *(definition.python() for definition in self.definitions),
            f"return [{', '.join(printing.python(Name(name)) for name in self._names)}]",
        ]
        return compile("\n    ".join(lines), "<formulas>", "exec")

    @cached_property
    def _for_scalars(self) -> Callable[..., list[float]]:
        return self._function(SCALAR_FUNCTIONS)

    @cached_property
    def _for_arrays(self) -> Callable[..., list[Any]]:
        return self._function(_ARRAY_FUNCTIONS)

    def _function(self, functions: Mapping[str, Any]) -> Callable[..., list[Any]]:
        namespace = dict(functions)
        exec(self._code, namespace)
        function: Callable[..., list[Any]] = namespace["evaluate"]
        return function


@dataclass(frozen=True, eq=False)
class MatrixFormula:
    """A matrix, with the program that computes it."""

    entries: Entries  # of a pose, the upper three rows
    abbreviations: tuple[Definition, ...]  # the named terms in them
    program: Program
