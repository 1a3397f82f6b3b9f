"""What the code around a bare matrix tells of the order of its columns."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from robokin_gui.formats.tables.code.link_transforms import four_by_four, is_modified_transform
from robokin_gui.formats.tables.code.syntax import Signatures, last_name, signatures
from robokin_gui.formats.tables.code.values import Term, Value
from robokin_gui.formats.tables.grid.text import split_at_spaces
from robokin_gui.formats.tables.headings import read_heading

_LONGEST_COMMENT = 300
_VISUAL_KINEMATICS = "RobotSerial"  # the arm of the package of that name, which takes a matrix
_MATLAB_FUNCTIONS = ("deg2rad", "cos", "sin", "cosd", "sind")


def roles(header: Sequence[str]) -> tuple[str, ...]:
    """The columns of a, d and α, which is what two headers must agree on."""
    return tuple(role if (role := read_heading(text).dh_role) in ("a", "d", "alpha") else "" for text in header)


def is_header(texts: Sequence[str]) -> bool:
    found = set(roles(texts))
    has_offset = any(read_heading(text).role == "offset" for text in texts)
    return {"a", "alpha"} <= found and ("d" in found or has_offset or {"d", "r"} <= set(texts))


def is_line_of_headings(line: str) -> bool:
    """Pasted rows often have their headings above them without a comment mark."""
    if len(line) > _LONGEST_COMMENT or re.search(r"[\d=:#%]|//|\bfor\b|^\s*+[\w.]++\(", line):
        return False
    words = re.findall(r"[^\W\d]+", line)
    return is_header(words) and all(read_heading(word).role for word in words)


def header_in_comment(comment: str, width: int) -> list[str] | None:
    """The headings that a comment lists, if there is one for each column.

    >>> header_in_comment("Each row is [theta, d (mm), a (mm), alpha], from the manual", 4)
    ['theta', 'd (mm)', 'a (mm)', 'alpha']
    """
    if len(comment) > _LONGEST_COMMENT:
        return None
    bracketed = re.findall(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]|\(((?:[^()]|\([^()]*\))*)\)", comment)
    innermost = re.findall(r"\[([^\[\]]*)\]", comment)
    for part in (*map("".join, bracketed), *innermost, *re.split(r"[:=]|->|\. | - ", comment)[::-1]):
        listed = re.split(r",(?![^(\[]*[)\]])|[|;]", re.sub(r",? and ", ",", part).strip(" \t|.,;"))
        for cells in (listed, re.split(r"\s{2,}|\t", part.strip()), split_at_spaces(part.replace(",", " "))):
            header = _trimmed([cell.strip(" \t'\"") for cell in cells], width)
            if len(header) == width and is_header(header):
                return header
    return None


def _trimmed(cells: list[str], width: int) -> list[str]:
    """Without the words of the sentence around the list."""
    while len(cells) > width and read_heading(cells[0]).role in ("", "label"):
        cells = cells[1:]
    while len(cells) > width and read_heading(cells[-1]).role in ("", "label", "unit"):
        cells = cells[:-1]
    return cells


def header_from_names(rows: Sequence[Sequence[Value]]) -> list[str] | None:
    """The headings of a matrix such as `[[a1, alpha1, d1, q1], …]`, whose every cell says what it is."""
    header = []
    for column in zip(*rows, strict=False):
        said = {read_heading(item.name).dh_role if isinstance(item, Term) else None for item in column}
        header.append((said.pop() if len(said) == 1 else None) or "theta")
    return header if sorted(header) == ["a", "alpha", "d", "theta"] else None


def headers_in_use(tree: ast.Module) -> list[tuple[str, list[str]]]:
    """The names under which the code takes the columns of a matrix, as in `a, alpha, d, theta = row`.

    Each header comes with the name of its matrix, where that is known.
    """
    parameters = signatures(tree)
    found: list[tuple[str, list[str]]] = []
    headers: list[list[str]] = []
    by_matrix: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Tuple() as names], value=ast.Name() | ast.Subscript()):
                headers.append([last_name(name) for name in names.elts])
            case ast.For(target=target, iter=values) | ast.comprehension(target=target, iter=values):
                is_zip = isinstance(values, ast.Call) and last_name(values.func) == "zip"
                tuples = [part for part in ast.walk(target) if isinstance(part, ast.Tuple)][is_zip:]
                headers += [[last_name(name) for name in names.elts] for names in tuples]
            case ast.Call(args=[table, *_]) if last_name(node.func) == _VISUAL_KINEMATICS:
                found.append((last_name(table), ["d", "a", "alpha", "theta"]))
            case ast.Call(args=[ast.Starred()]):
                headers.append(list(parameters.get(last_name(node.func), ())))
        for name, source in _named_arguments(node, parameters):
            if read_heading(name).role and len(taken := _columns_taken(source)) == 1:
                matrix, index = taken.pop()
                by_matrix[matrix].append((index, name))
        for name, (matrix, index) in _columns_in_transform(node):
            by_matrix[matrix].append((index, name))
    found += [("", header) for header in headers]
    for matrix, uses in by_matrix.items():
        columns = dict(uses[::-1])
        is_consistent = all(roles([columns[index]]) == roles([name]) for index, name in uses)
        if is_consistent and sorted(columns) == list(range(len(columns))):
            found.append((matrix, [columns[index] for index in range(len(columns))]))
    return [(matrix, header) for matrix, header in found if is_header(header)]


def _named_arguments(node: ast.AST, parameters: Signatures) -> Iterator[tuple[str, ast.expr]]:
    """Each name that a statement or a call gives to an expression."""
    match node:
        case ast.Assign(targets=[ast.Tuple(elts=names)], value=ast.Tuple(elts=sources)):
            yield from zip(map(last_name, names), sources, strict=False)
        case ast.Assign(targets=[target]):
            yield last_name(target), node.value
        case ast.keyword(arg=str() as name):
            yield name, node.value
        case ast.Call(func=function, args=arguments) | ast.Subscript(value=function, slice=ast.Tuple(elts=arguments)):
            yield from zip(parameters.get(last_name(function), ()), arguments, strict=False)


def _columns_in_transform(node: ast.AST) -> Iterator[tuple[str, tuple[str, int]]]:
    """A link transform that takes its numbers straight from a matrix shows which column is which."""
    if isinstance(node, ast.expr) and is_modified_transform(node) is not None:
        cells = four_by_four(node)
        theta = _columns_taken(cells[0][0])
        alpha = _columns_taken(cells[2][2])
        a = _columns_taken(cells[0][3]) - theta
        d = _columns_taken(cells[2][3]) - alpha
        for name, columns in (("theta", theta), ("alpha", alpha), ("a", a), ("d", d)):
            yield from ((name, column) for column in columns)


def _columns_taken(node: ast.expr) -> set[tuple[str, int]]:
    """The matrix and the column in `dh[i, 2] + q[i]`, `row[2]` or `DH(:, 3)`."""
    found = set()
    waiting = [node]
    while waiting:
        match part := waiting.pop():
            case ast.BinOp():
                waiting += [part.left, part.right]
            case ast.Call(args=[inner]) | ast.UnaryOp(operand=inner):
                waiting.append(inner)
            case ast.Subscript(value=ast.Name(id=name), slice=ast.Tuple(elts=[inner])) if name in _MATLAB_FUNCTIONS:
                waiting.append(inner)
            case ast.Subscript(slice=ast.Tuple(elts=[*_, ast.Constant(value=index)]) | ast.Constant(value=index)):
                matrix = part.value.value if isinstance(part.value, ast.Subscript) else part.value
                if isinstance(index, int | float) and 0 <= index < 100:
                    found.add((last_name(matrix), int(index) - isinstance(index, float)))  # MATLAB's are floats
    return found


def frames_in_use(tree: ast.Module) -> dict[str, int]:
    """The line in which the code sets a `base`, and that in which it sets a `tool`."""
    lines: dict[str, int] = {}
    for node in ast.walk(tree):
        match node:
            case ast.Assign(targets=[ast.Attribute(attr="base" | "tool" as name)]):
                lines[name] = node.lineno
            case ast.keyword(arg="base" | "tool" as name):
                lines[name] = node.lineno
    return lines


def tested_arrays(tree: ast.Module) -> set[str]:
    """The arrays whose elements choose between θ and d, as in `if flags[i]: d += q[i]` with an `else` for θ."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and node.orelse:
            roles_named = {read_heading(part.id).dh_role for part in ast.walk(node) if isinstance(part, ast.Name)}
            if {"theta", "d"} <= roles_named:
                names |= {last_name(part.value) for part in ast.walk(node.test) if isinstance(part, ast.Subscript)}
    return names
