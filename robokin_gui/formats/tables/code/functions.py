"""What can be told of a file's own functions from their text: a formula, the arguments given, and side effects."""

import ast
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from robokin_gui.formats.tables.code.side_effects import SideEffects, side_effects
from robokin_gui.formats.tables.code.syntax import Signatures, last_name, parameters, signatures

_MOST_FORMULA_PARAMETERS = 2  # with more, a call may be a row of the table, whose parameters name the columns
_MOST_FORMULA_STEPS = 5
_MOST_COMPARED = 30  # calls of a function
_DEEPEST_CALLS = 3  # through which a table is followed


class Formula(NamedTuple):
    """A function that only works out an expression, such as `def mm(x): return x / 1000`."""

    parameters: tuple[str, ...]
    expression: ast.expr
    steps: tuple[tuple[str, ast.expr], ...] = ()  # the assignments before it


class _Passing(NamedTuple):
    """One function gives a name of its own for a parameter of another."""

    caller: str
    argument: str
    callee: str
    parameter: str


class Functions:
    def __init__(self, tree: ast.Module) -> None:
        self.signatures: Signatures = signatures(tree)
        self._definitions: list[tuple[str, ast.FunctionDef | ast.Lambda]] = []
        self._calls: dict[str, list[ast.Call]] = defaultdict(list)
        for node in ast.walk(tree):
            match node:
                case ast.FunctionDef(name=name):
                    self._definitions.append((name, node))
                case ast.Assign(targets=[ast.Name(id=name)], value=ast.Lambda() as function):
                    self._definitions.append((name, function))
                case ast.Call():
                    self._calls[last_name(node.func)].append(node)

    @cached_property
    def formulas(self) -> dict[str, Formula]:
        counts = Counter(name for name, _ in self._definitions)
        return {name: formula for name, node in self._definitions if counts[name] == 1 and (formula := _formula(node))}

    @cached_property
    def side_effects(self) -> dict[str, SideEffects]:
        """A function that passes a parameter on to one that changes it, changes it too."""
        definitions = dict(self._definitions)
        effects = {name: side_effects(node) for name, node in definitions.items()}
        passings = [passing for name, node in definitions.items() for passing in self._passings(name, node)]
        for _ in range(_DEEPEST_CALLS):
            for caller, argument, callee, parameter in passings:
                is_changed = callee in effects and parameter in effects[callee].parameters
                if is_changed and argument in effects[caller].kept_parameters:
                    effects[caller].parameters.add(argument)
        return effects

    def defines(self, name: str) -> bool:
        """False for a class, and for what is imported."""
        return name in self.side_effects

    def changed_by(self, call: ast.Call, by_reference: bool) -> list[ast.expr]:
        """The arrays that a call of one of these functions may change in place. MATLAB passes copies."""
        name = last_name(call.func)
        effects = self.side_effects[name]
        outer_names = effects.outer_names if by_reference else effects.outer_names & effects.declared_globals
        changed: list[ast.expr] = [ast.Name(outer, lineno=call.lineno) for outer in outer_names]
        if by_reference:
            changed += [node for key, node in self._by_name(name, call).items() if key in effects.parameters]
        if isinstance(call.func, ast.Attribute):
            changed += [ast.Attribute(call.func.value, key, lineno=call.lineno) for key in effects.attributes]
        return changed

    def _passings(self, caller: str, function: ast.FunctionDef | ast.Lambda) -> Iterator[_Passing]:
        for call in ast.walk(function):
            if isinstance(call, ast.Call):
                callee = last_name(call.func)
                for parameter, argument in self._by_name(callee, call).items():
                    if isinstance(argument, ast.Name):
                        yield _Passing(caller, argument.id, callee, parameter)

    def _by_name(self, function: str, call: ast.Call) -> dict[str, ast.expr]:
        by_position = dict(zip(self.signatures.get(function, ()), call.args, strict=False))
        return by_position | {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}

    def arguments_given(self, function: str, parameter: str) -> list[ast.expr]:
        """What each call gives for a parameter. Empty if there is no call, or if one leaves it at its default."""
        given = []
        for call in self._calls.get(function, [])[:_MOST_COMPARED]:
            by_name = self._by_name(function, call)
            if parameter not in by_name:
                return []
            given.append(by_name[parameter])
        return given


def _formula(function: ast.FunctionDef | ast.Lambda) -> Formula | None:
    names = tuple(parameters(function))
    if len(names) > _MOST_FORMULA_PARAMETERS:
        return None
    if isinstance(function, ast.Lambda):
        return Formula(names, function.body)
    body = function.body[bool(ast.get_docstring(function)) :]
    steps: list[tuple[str, ast.expr]] = []
    for statement in body[:_MOST_FORMULA_STEPS]:
        match statement:
            case ast.Return(value=ast.expr() as expression):
                return Formula(names, expression, tuple(steps))
            case ast.Assign(targets=[ast.Name(id=name)]):
                steps.append((name, statement.value))
            case _:
                return None
    return Formula(names, steps[0][1]) if len(body) == 1 else None  # MATLAB's functions have no `return`
