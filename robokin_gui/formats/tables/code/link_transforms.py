"""The convention that code follows, as its link transform or its toolbox calls show."""

import ast
import re

from robokin_gui.formats.tables.code.matlab_parser import MATRIX
from robokin_gui.formats.tables.code.syntax import last_name, spelling
from robokin_gui.formats.tables.convention import convention_in
from robokin_gui.formats.tables.notation import quoted


def convention_in_use(tree: ast.Module) -> tuple[bool, str] | None:
    """Whether the file's link transform or toolbox calls are those of modified DH; None if it has both or neither."""
    found = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.expr | ast.stmt) and (modified := _link_convention(node)) is not None:
            found[modified] = f"the link transform in line {node.lineno}"
        elif isinstance(node, ast.Call) and (
            call := re.fullmatch("(?:Revolute|Prismatic)(M?)DH", last_name(node.func))
        ):
            found[bool(call[1])] = f"{call[0]} in line {node.lineno}"
        elif isinstance(node, ast.keyword) and node.arg in ("dh_type", "convention"):
            setting = f"{node.arg}={spelling(node.value)}"
            if isinstance(node.value, ast.Constant) and (modified := convention_in(setting)) is not None:
                found[modified] = f"{quoted(setting)} in line {node.lineno}"
    return found.popitem() if len(found) == 1 else None


def _link_convention(node: ast.expr | ast.stmt) -> bool | None:
    """A link transform may be one matrix, a matrix that is filled row by row, or a product of four motions."""
    if isinstance(node, ast.FunctionDef | ast.For):
        values = [statement.value for statement in node.body if isinstance(statement, ast.Assign)]
        return _is_modified_matrix([row for row in map(_row, values) if len(row) == 4])
    if isinstance(node, ast.Assign | ast.Return | ast.AugAssign) and isinstance(node.value, ast.BinOp):
        return _is_modified_product(node.value)
    return is_modified_transform(node) if isinstance(node, ast.expr) else None


def is_modified_transform(node: ast.expr) -> bool | None:
    """None if it is not the matrix of a link."""
    return _is_modified_matrix(four_by_four(node))


def _is_modified_matrix(rows: list[list[ast.expr]]) -> bool | None:
    """A standard link's matrix has its one zero at the bottom left of the rotation, a modified link's at top right."""
    pattern = " ".join("".join(map(_sketched, row)) for row in rows).removesuffix(" 000x")
    return {"x*** x*** 0xxx": False, "xx0x **x* **x*": True}.get(pattern)


def _is_modified_product(product: ast.expr) -> bool | None:
    """Standard DH moves about and along z, and then x. Modified DH has x first."""
    factors: list[ast.expr] = []
    while isinstance(product, ast.BinOp) and isinstance(product.op, ast.Mult | ast.MatMult):
        factors.append(product.right)
        product = product.left
    motions = [motion for factor in (product, *factors[::-1]) if (motion := _motion(factor))]
    if sorted(motions) != ["rx", "rz", "tx", "tz"]:
        return None
    return {"zzxx": False, "xxzz": True}.get("".join(motion[1] for motion in motions))


def _motion(factor: ast.expr) -> str:
    """Gives "rx" for a rotation about x, "tz" for a translation along z, and so on; else nothing."""
    arguments: list[ast.expr] = []
    match factor:
        case ast.Call(func=function, args=arguments) | ast.Subscript(value=function, slice=ast.Tuple(elts=arguments)):
            factor = function
    name = last_name(factor).lower().replace("_", "")
    if match := re.fullmatch("(?:(r|t?rot|rotate|rotation)|t|trans|transl|translate|translation)([xyz])", name):
        return ("r" if match[1] else "t") + match[2]
    if name.startswith("trans"):
        return {"x00": "tx", "0x0": "ty", "00x": "tz"}.get("".join(map(_sketched, arguments)), "")
    return ""


def four_by_four(node: ast.expr) -> list[list[ast.expr]]:
    """The elements of a 4×4 matrix; none for anything else."""
    cells = [_row(row) for row in _parts(node)]
    return cells if [len(row) for row in cells] == [4] * 4 else []


def _parts(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.Call) and last_name(node.func) == MATRIX:
        return node.args
    return node.elts if isinstance(node, ast.List | ast.Tuple) else []


def _row(node: ast.expr) -> list[ast.expr]:
    """Without the brackets that MATLAB allows around a row."""
    parts = _parts(node)
    return _row(parts[0]) if len(parts) == 1 else parts


def _sketched(node: ast.expr) -> str:
    """A matrix element as 0 for zero, * for a product, and x for anything else."""
    while isinstance(node, ast.UnaryOp):
        node = node.operand
    if isinstance(node, ast.Constant) and node.value == 0:
        return "0"
    return "*" if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.MatMult) else "x"
