"""Small questions about a syntax tree, which is Python's own for MATLAB code too."""

import ast
from dataclasses import dataclass
from itertools import islice

from robokin_gui.formats.tables.code.values import Comment

Signatures = dict[str, dict[str, ast.expr | None]]  # the parameters of functions and classes, with their defaults

_MOST_NODES_SPELT = 40


@dataclass(frozen=True)
class Program:
    tree: ast.Module
    comments: list[Comment]
    notes: tuple[str, ...] = ()  # on what the parser skipped


def last_name(node: ast.expr) -> str:
    """`array` of `np.array`, and `dh` of `robot["dh"]`; empty if there is no name."""
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.Subscript(slice=ast.Constant(value=str() as name)):
            return name
    return ""


def spelling(node: ast.expr) -> str:
    """An expression as a cell shows it."""
    nodes = list(islice(ast.walk(node), _MOST_NODES_SPELT + 1))
    is_huge = any(
        isinstance(part, ast.Constant) and isinstance(part.value, int) and part.value > 1e30 for part in nodes
    )
    has_format = any(isinstance(part, ast.JoinedStr) for part in nodes)  # not all of those can be written back
    return "?" if len(nodes) > _MOST_NODES_SPELT or is_huge or has_format else ast.unparse(node)


def mentions(node: ast.AST, name: str) -> bool:
    return any(isinstance(part, ast.Name | ast.Attribute) and last_name(part) == name for part in ast.walk(node))


def parameters(function: ast.FunctionDef | ast.Lambda) -> dict[str, ast.expr | None]:
    names = [argument.arg for argument in (*function.args.posonlyargs, *function.args.args)]
    defaults = [None] * (len(names) - len(function.args.defaults)) + function.args.defaults
    return {name: default for name, default in zip(names, defaults, strict=True) if name not in ("self", "cls")}


def signatures(tree: ast.Module) -> Signatures:
    """Of the file's functions, lambdas, classes and named tuples."""
    found: Signatures = {}
    for node in ast.walk(tree):
        match node:
            case ast.FunctionDef(name=name) if name != "__init__":
                found[name] = parameters(node)
            case ast.ClassDef(name=name, body=body):
                methods = [part for part in body if isinstance(part, ast.FunctionDef) and part.name == "__init__"]
                fields = {last_name(part.target): part.value for part in body if isinstance(part, ast.AnnAssign)}
                found[name] = parameters(methods[0]) if methods else fields
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Lambda() as function):
                found[name] = parameters(function)
            case ast.Assign(targets=[ast.Name(id=name)], value=ast.Call(args=[_, names]) as call):
                if last_name(call.func) == "namedtuple":
                    texts = [str(part.value) for part in ast.walk(names) if isinstance(part, ast.Constant)]
                    found[name] = dict.fromkeys(" ".join(texts).replace(",", " ").split())
    return found
