"""Constant folding where MATLAB differs from Python: matrices, indices from 1, and arrays that are copied."""

import ast
from dataclasses import replace
from functools import partial, reduce

from robokin_gui.formats.tables.code import toolbox
from robokin_gui.formats.tables.code.arithmetic import counted
from robokin_gui.formats.tables.code.bounds import MAX_ELEMENTS
from robokin_gui.formats.tables.code.folding import Folding
from robokin_gui.formats.tables.code.indexing import Index
from robokin_gui.formats.tables.code.matlab_parser import CELLS, MATRIX, RANGE
from robokin_gui.formats.tables.code.names import is_angle_vector, is_joint_vector
from robokin_gui.formats.tables.code.syntax import last_name
from robokin_gui.formats.tables.code.values import (
    Array,
    Record,
    Term,
    Unknown,
    Value,
    copied,
    integer_of,
    is_vector,
    number_of,
    rows_of,
    text_of,
)

_TREE = "<rigid-body tree>"  # the variable that gathers the joints of `setFixedTransform`
_MOST_CELLS = 8 * MAX_ELEMENTS

Grid = list[list[Value]]


class MatlabFolding(Folding):
    first_index = 1

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Global(names=names):
                for name in names or list(self.scope.variables.fields):
                    self.scope.keep_state(name)
                    self.scope.variables.fields.pop(name, None)
            case ast.Expr(value=ast.Subscript() as call) if last_name(call.value) == "setFixedTransform":
                self._add_tree_joint(call)
            case ast.Assign(value=source) if any(_makes_tree(part) for part in ast.walk(source)):
                self.scope.variables.fields.pop(_TREE, None)
            case _:
                super()._statement(node)

    def _add_tree_joint(self, call: ast.Subscript) -> None:
        nodes = _arguments(call)
        if isinstance(call.value, ast.Attribute):  # joint.setFixedTransform(…)
            nodes = [call.value.value, *nodes]
        if len(nodes) not in (2, 3):
            return
        links = self.scope.variables.fields.get(_TREE)
        if not isinstance(links, Array):
            links = self.scope.variables.fields[_TREE] = Array(call.lineno, [])
            self._add_arm(Record(call.lineno, {"links": links}, toolbox.ARM))
        joint = toolbox.set_fixed_transform(call.lineno, self.arguments(nodes))
        if self._uncertain_from:
            links.doubt = call.lineno
        if joint not in links.items:
            links.items.append(joint)

    def _store(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Call):  # [a, b] = f(x), of which only `deal` is known
            dealt: list[Value] = [Unknown(target.lineno)]
            if isinstance(value, Record) and value.maker == "deal":
                dealt = list(value.fields.values())
            for row in target.args:
                count = len(row.elts) if isinstance(row, ast.Tuple) else 1
                super()._store(row, Array(target.lineno, dealt * count if len(dealt) == 1 else dealt))
            return
        if isinstance(target, ast.Subscript) and toolbox.is_link(first := self.value(target.value)):
            super()._store(target.value, Array(first.line, [first]))  # a lone link is an array of one
        super()._store(target, copied(value, self.budget, records=False))

    def operation(self, operator: ast.operator, left: Value, right: Value) -> Value:
        if isinstance(operator, ast.MatMult) and (isinstance(left, Term) or isinstance(right, Term)):
            operator = ast.Mult()
        return super().operation(operator, left, right)

    def element(self, node: ast.Subscript) -> Value:
        name = last_name(node.value)
        arguments = _arguments(node)
        if isinstance(node.value, ast.Attribute):
            owner = self.value(node.value.value)
            is_variable = isinstance(owner, Record) and name in owner.fields
        else:
            is_variable = not name or self.scope.get(name) is not None
        is_posture = len(arguments) == 1 and (is_joint_vector(name) or is_angle_vector(name))
        if name not in self._functions.signatures and (is_variable or is_posture):
            return self._with_direction(super().element(node), node)
        return self.call(ast.Call(node.value, arguments, [], lineno=node.lineno))

    def _with_direction(self, part: Value, node: ast.Subscript) -> Value:
        """`M(:, 2)` is a column vector, and `M(2, :)` a row."""
        arguments = _arguments(node)
        if not (isinstance(part, Array) and is_vector(part) and len(arguments) == 2):
            return part
        return replace(part, is_column=isinstance(self._index(arguments[1]), int))

    def indices(self, node: ast.expr, array: Value | None) -> list[Index] | None:
        """A vector may be given two indices, and a matrix one, which counts down its columns."""
        height, width = _shape(array)
        parts = node.elts if isinstance(node, ast.Tuple) else []
        indices: list[Index] = []
        for part, size in zip(parts, [height * width] if len(parts) == 1 else [height, width], strict=False):
            self.scope.set("end", Term(node.lineno, float(size)))
            index = self._index(part)
            if index is None or (isinstance(index, int) and index < 0):
                return None
            indices.append(index)
        if not 0 < len(indices) == len(parts):
            return None
        if rows_of(array) and len(indices) == 1:
            return [indices[0] % height, indices[0] // height] if isinstance(indices[0], int) else None
        if len(indices) == 2 and indices[0] == 0 and isinstance(indices[1], list) and not isinstance(array, Array):
            return indices[1:]  # a new row vector
        if isinstance(array, Array) and array.items and not rows_of(array) and len(indices) == 2:
            along, across = indices if array.is_column else indices[::-1]
            return [along] if across in (0, slice(None)) else None
        return indices

    def call(self, node: ast.Call) -> Value:
        name = last_name(node.func)
        line = node.lineno
        if name in (MATRIX, CELLS):
            rows = [self.arguments(row.elts) for row in node.args if isinstance(row, ast.Tuple)]
            return self._matrix(line, rows) if name == MATRIX else _from_grid(line, rows)
        if name == "SerialLink" and (arm := self._arms_in_series(node)):
            return arm
        if name == "reshape":  # it fills columns first, unlike numpy's
            return Unknown(line)
        if name not in (RANGE, "size", "length", "numel", "height", "struct", "deal"):
            return super().call(node)
        arguments = self.arguments(node.args)
        if name == "deal":
            return Record(line, {f"<{index}>": value for index, value in enumerate(arguments)}, name)
        if name == "struct":
            return Record(line, dict(zip(map(text_of, arguments[::2]), arguments[1::2], strict=False)))
        if name == RANGE and len(arguments) in (2, 3):
            step = arguments[1] if len(arguments) == 3 else Term(line, 1.0)
            beyond = Term(line, 1.0 if (number_of(step) or 0) > 0 else -1.0)
            return counted(line, arguments[0], self.operation(ast.Add(), arguments[-1], beyond), step)
        if not (arguments and isinstance(arguments[0], Array)) or arguments[0].doubt:
            return Unknown(line)
        height, width = _shape(arguments[0])
        along = {1: height, 2: width}.get(integer_of(arguments[-1]) or 0)
        size = {"size": along, "length": max(height, width), "numel": height * width, "height": height}.get(name)
        return Unknown(line) if size is None else Term(line, float(size))

    def _arms_in_series(self, call: ast.Call) -> Value | None:
        """`SerialLink([arm wrist])` is their sum."""
        match call.args:
            case [ast.Call(args=[ast.Tuple(elts=[ast.Name(), _, *_] as names)]), *options]:
                parts = self.arguments(names)
                if any(map(toolbox.is_arm, parts)):
                    arm = reduce(partial(self.operation, ast.Add()), parts)
                    return toolbox.with_options(arm, self.arguments(options))
        return None

    def _matrix(self, line: int, rows: Grid) -> Value:
        """Blocks side by side, and then below each other. Rows of unequal length are kept, to be refused later."""
        grid: Grid = []
        for blocks in rows:
            parts = [part for block in blocks if (part := _as_grid(block))]
            height = max(map(len, parts), default=0)
            # An unknown vector, as in [q d a alpha], is as tall as its neighbours.
            parts = [part * height if _is_symbolic(part) else part for part in parts]
            if any(len(part) != height for part in parts):
                return Unknown(line)
            grid += [[item for part in parts for item in part[index]] for index in range(height)]
            if sum(map(len, grid)) > _MOST_CELLS and any(isinstance(block, Array) for block in blocks):
                return Unknown(line)
        matrix = _from_grid(line, grid)
        return replace(matrix, doubt=max((x.doubt for row in rows for x in row if isinstance(x, Array)), default=0))


def _arguments(node: ast.Subscript) -> list[ast.expr]:
    return node.slice.elts if isinstance(node.slice, ast.Tuple) else []


def _makes_tree(node: ast.AST) -> bool:
    return isinstance(node, ast.expr) and last_name(node).lower() == "rigidbodytree"


def _is_symbolic(grid: Grid) -> bool:
    return len(grid) == len(grid[0]) == 1 and isinstance(grid[0][0], Term) and number_of(grid[0][0]) is None


def _shape(value: Value | None) -> tuple[int, int]:
    grid = _as_grid(value) if isinstance(value, Array) else []
    return len(grid), len(grid[0]) if grid else 0


def _as_grid(value: Value) -> Grid:
    if not isinstance(value, Array):
        return [[value]]
    if rows := rows_of(value):
        return [row.items for row in rows]
    return [[item] for item in value.items] if value.is_column or not value.items else [value.items]


def _from_grid(line: int, grid: Grid) -> Array:
    if len(grid) == 1:
        return Array(line, grid[0])
    if all(len(row) == 1 for row in grid):
        return Array(line, [row[0] for row in grid], is_column=bool(grid))
    return Array(line, [Array(row[0].line if row else line, row) for row in grid])
