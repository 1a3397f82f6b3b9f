"""What a function may change outside itself, as far as its text shows."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from robokin_gui.formats.tables.code.names import is_angle_vector, is_joint_vector, may_be_joint_angle, variable_name
from robokin_gui.formats.tables.code.syntax import last_name, parameters
from robokin_gui.formats.tables.headings import DH_ROLES, read_heading

LIST_CHANGES = ("append", "extend", "insert", "pop", "remove", "reverse", "sort", "clear", "fill")

_SHARING = ("asarray", "transpose", "reshape", "ravel", "enumerate", "values", "items")  # their results are no copies
_MOST_ALIASES = 5  # in a chain such as table, row, part of the row


class SideEffects(NamedTuple):
    assigned_globals: set[str]
    declared_globals: set[str]
    # The arrays that it may change in place:
    parameters: set[str]
    outer_names: set[str]
    attributes: set[str]  # of `self`
    # The parameters that it never assigns to, so that passing one on passes the caller's array.
    kept_parameters: set[str]


def side_effects(function: ast.FunctionDef | ast.Lambda) -> SideEffects:
    names = set(parameters(function))
    declared = set()
    assigned = set()
    for node in ast.walk(function):
        match node:
            case ast.Global():
                declared.update(node.names)
            case ast.Name(ctx=ast.Store()):
                assigned.add(node.id)
    changed = _changed_arrays(function)
    attributes = {name for name in changed if name.startswith("self.")}
    return SideEffects(
        assigned_globals=declared & assigned,
        declared_globals=declared,
        parameters=changed & names,
        outer_names=changed - attributes - names - (assigned - declared) - {"self"},
        attributes={name.removeprefix("self.") for name in attributes},
        kept_parameters=names - assigned,
    )


def _changed_arrays(function: ast.FunctionDef | ast.Lambda) -> set[str]:
    """The names of what it changes in place, also through a row or a view."""
    wholes: dict[str, set[str]] = defaultdict(set)
    for node in ast.walk(function):
        match node:
            case ast.Assign(targets=[target], value=whole) | ast.For(target=target, iter=whole):
                for part in target.elts if isinstance(target, ast.Tuple) else [target]:
                    if isinstance(part, ast.Name):
                        wholes[part.id].add(_array_name(whole))
    statements = function.body if isinstance(function, ast.FunctionDef) else []
    copies: set[str] = set()  # as after `dh = dh.copy()`
    changed = set()
    for statement in statements:
        changed |= set(map(_array_name, _changed_parts(statement))) - copies
        match statement:
            case ast.Assign(targets=[ast.Name(id=name)]) if not _array_name(statement.value):
                copies.add(name)
            case ast.Assign(targets=[ast.Name(id=name)]) if _array_name(statement.value) != name:
                copies.discard(name)
    for _ in range(_MOST_ALIASES):
        changed |= {whole for name in changed for whole in wholes[name]} - copies
    return changed - {""}


def _changed_parts(statement: ast.stmt) -> Iterator[ast.expr]:
    """Writing the joint variables into a table leaves the arm as it is, and does not count."""
    for node in ast.walk(statement):
        match node:
            case ast.AugAssign(target=target) | ast.Assign(targets=[ast.Subscript() as target]):
                if not _has_joint_variable(node.value):
                    yield target
            case ast.Assign(targets=[ast.Attribute() as target]) if read_heading(target.attr).dh_role in DH_ROLES:
                if not _has_joint_variable(node.value):
                    yield target.value
            case ast.Attribute() if node.attr in LIST_CHANGES:
                yield node.value
            case ast.keyword(arg="out"):
                yield node.value


def _has_joint_variable(node: ast.expr) -> bool:
    names = (last_name(part) for part in ast.walk(node) if isinstance(part, ast.Name | ast.Attribute))
    return any(
        is_joint_vector(name) or is_angle_vector(name) or may_be_joint_angle(variable_name(name) or "")
        for name in names
    )


def _array_name(node: ast.expr) -> str:
    """`dh` of `dh.T[0]`, and `self.dh` of `self.dh[0]`; empty if the expression makes a new value."""
    match node:
        case ast.Name():
            return node.id
        case ast.Attribute(value=ast.Name(id="self")):
            return f"self.{node.attr}"
        case ast.Subscript() | ast.Attribute():
            return _array_name(node.value)
        case ast.Call(func=ast.Name() | ast.Attribute(value=ast.Name(id="np" | "numpy")), args=[array, *_]):
            return _array_name(array) if last_name(node.func) in _SHARING else ""
        case ast.Call(func=ast.Attribute() as method) if method.attr in _SHARING:
            return _array_name(method.value)
    return ""
