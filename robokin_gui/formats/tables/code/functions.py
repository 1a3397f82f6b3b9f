"""What can be told of a file's own functions from their text: a formula, the arguments given, and side effects."""

import ast
from collections import Counter, defaultdict
from functools import cached_property
from typing import NamedTuple

from robokin_gui.formats.tables.code.syntax import Signatures, last_name, mentions, parameters, signatures

_MOST_FORMULA_PARAMETERS = 2  # with more, a call may be a row of the table, whose parameters name the columns
_MOST_FORMULA_STEPS = 5
_MOST_COMPARED = 30  # parameters of a function, and calls of it
_RESIZING = ("append", "extend", "insert", "pop", "remove")


class Formula(NamedTuple):
    """A function that only works out an expression, such as `def mm(x): return x / 1000`."""

    parameters: tuple[str, ...]
    expression: ast.expr
    steps: tuple[tuple[str, ast.expr], ...] = ()  # the assignments before it


class SideEffects(NamedTuple):
    global_names: set[str]  # that the function may assign to
    changed: set[int]  # the positions of the arrays that it is given and may resize or scale
    scaled_globals: set[str]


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
        return {name: _side_effects(node) for name, node in self._definitions}

    def defines(self, name: str) -> bool:
        """False for a class, and for what is imported."""
        return name in self.side_effects

    def arguments_given(self, function: str, parameter: str) -> list[ast.expr]:
        """What each call gives for a parameter. Empty if there is no call, or if one leaves it at its default."""
        names = list(self.signatures.get(function, ()))[:_MOST_COMPARED]
        given = []
        for call in self._calls.get(function, [])[:_MOST_COMPARED]:
            by_name = dict(zip(names, call.args, strict=False))
            by_name |= {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}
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


def _side_effects(function: ast.FunctionDef | ast.Lambda) -> SideEffects:
    names = list(parameters(function))
    declared = set()
    assigned = set()
    resized = set()
    for node in ast.walk(function):
        match node:
            case ast.Global():
                declared.update(node.names)
            case ast.Name(ctx=ast.Store()):
                assigned.add(node.id)
            case ast.Attribute(value=ast.Name(id=name)) if node.attr in _RESIZING and name in names:
                resized.add(names.index(name))
    scaled = _scaled_arrays(function)
    changed = resized | {position for position, name in enumerate(names) if name in scaled}
    return SideEffects(declared & assigned, changed, scaled - set(names) - (assigned - declared))


def _scaled_arrays(function: ast.FunctionDef | ast.Lambda) -> set[str]:
    """The names of what it multiplies or divides in place, also through a row or a view."""
    wholes: dict[str, str] = {}
    scaled = set()
    for node in ast.walk(function):
        match node:
            case ast.Assign(targets=[ast.Name(id=part)], value=whole) | ast.For(target=ast.Name(id=part), iter=whole):
                wholes.setdefault(part, _array_name(whole))
            case ast.AugAssign(op=ast.Mult() | ast.Div()):
                scaled.add(_array_name(node.target))
            case ast.Assign(targets=[ast.Subscript() as target]) if mentions(node.value, _array_name(target)):
                scaled.add(_array_name(target))
    return (scaled | {wholes.get(name, "") for name in scaled}) - {""}


def _array_name(node: ast.expr) -> str:
    """`dh` of `dh.T[0]`; empty if the expression makes a new value."""
    while isinstance(node, ast.Subscript) or (isinstance(node, ast.Attribute) and node.attr == "T"):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
