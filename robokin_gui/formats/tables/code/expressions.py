"""Works out the value of an expression in Python's syntax tree, where constants, arithmetic and arrays give one."""

import ast
import math
import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from types import EllipsisType
from typing import Any

from robokin_gui.formats.tables.code import toolbox
from robokin_gui.formats.tables.code.arithmetic import CONSTANTS, call_function, operate, reshaped, transposed
from robokin_gui.formats.tables.code.bounds import MAX_NESTING, Budget
from robokin_gui.formats.tables.code.functions import Functions
from robokin_gui.formats.tables.code.indexing import Index, select
from robokin_gui.formats.tables.code.names import element_name, is_angle_vector, may_be_joint_angle, variable_name
from robokin_gui.formats.tables.code.poses import as_pose
from robokin_gui.formats.tables.code.products import is_link_transform, link_count, multiplied
from robokin_gui.formats.tables.code.scope import Scope, named
from robokin_gui.formats.tables.code.syntax import last_name, spelling
from robokin_gui.formats.tables.code.values import (
    Array,
    Pose,
    Record,
    Symbol,
    Term,
    Text,
    Unknown,
    Value,
    copied,
    elements_of,
    integer_of,
    is_scalar,
    number_of,
    rows_of,
    symbol_term,
    text_of,
)
from robokin_gui.formats.tables.code.views import Views
from robokin_gui.formats.tables.headings import DH_ROLES, read_heading
from robokin_gui.formats.tables.sheet import MAX_TABLES
from robokin_gui.kinematics.transforms import IDENTITY

_COMPARISONS: dict[type[ast.cmpop], Callable[[Any, Any], bool]] = {
    **{ast.Eq: operator.eq, ast.NotEq: operator.ne, ast.Is: operator.eq, ast.IsNot: operator.ne},
    **{ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge},
}
_ROW_MAKER = re.compile("dh|link|joint|row", re.IGNORECASE)
_SYMBOL_MAKERS = ("symbols", "Symbol", "dynamicsymbols", "var", "sym")


class Expressions:
    first_index = 0

    def __init__(self, functions: Functions, budget: Budget) -> None:
        self.budget = budget
        self.scope = Scope("", 1, None, budget)
        self.arms: list[Record] = []  # each call that puts toolbox links together
        self.product: Record | None = None  # the first of the longest products of link transforms
        self.link_lines: set[int] = set()  # where link transforms are made
        self.views = Views(budget)
        self._module = self.scope
        self._functions = functions
        self._open_formulas: set[str] = set()
        self._depth = 0

    def value(self, node: ast.expr) -> Value:
        self.budget.spend(node.lineno)
        if self._depth > MAX_NESTING:
            return Unknown(node.lineno)
        self._depth += 1
        value = self._value(node)
        self._depth -= 1
        if isinstance(value, Unknown):
            return Unknown(node.lineno, spelling(node))
        return replace(value, line=node.lineno) if isinstance(value, Term) and value.line != node.lineno else value

    def truth(self, node: ast.expr) -> bool | None:
        """None if only running the code would tell."""
        value = self.value(node)
        if isinstance(value, Text):
            return bool(value.text)
        number = number_of(value)
        return None if number is None else number != 0

    def _value(self, node: ast.expr) -> Value:
        line = node.lineno
        match node:
            case ast.Constant(value=int() | float() as number) if abs(number) < 1e300:
                return Term(line, float(number))
            case ast.Constant(value=str() | None as text):
                return Text(line, text or "")
            case ast.Name(id=name):
                return self._named(name, self.scope.get(name), line)
            case ast.Attribute():
                return self._attribute(node)
            case ast.Subscript():
                return self.element(node)
            case ast.Call():
                return self.call(node)
            case ast.List() | ast.Tuple():
                return Array(line, self.arguments(node.elts), elementwise=False)
            case ast.Dict():
                return self._dictionary(node)
            case ast.BinOp():
                return self.operation(node.op, self.value(node.left), self.value(node.right))
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                sign = Term(line, -1.0 if isinstance(node.op, ast.USub) else 1.0)
                return operate(ast.Mult(), self.value(node.operand), sign, self.budget)
            case ast.UnaryOp(op=ast.Not()) if (truth := self.truth(node.operand)) is not None:
                return Term(line, float(not truth))
            case ast.IfExp() if (truth := self.truth(node.test)) is not None:
                return self.value(node.body if truth else node.orelse)
            case ast.Compare(ops=[comparison], comparators=[other]) if type(comparison) in _COMPARISONS:
                return _compared(comparison, self.value(node.left), self.value(other))
        return Unknown(line)

    def operation(self, operator: ast.operator, left: Value, right: Value) -> Value:
        if isinstance(left, Record) or isinstance(right, Record):
            return self._combined(operator, left, right) or Unknown(left.line)
        if isinstance(left, Pose) or isinstance(right, Pose):
            first = as_pose(left)
            second = as_pose(right)
            if first and second and isinstance(operator, ast.Mult | ast.MatMult):
                return as_pose(Pose(left.line, first.matrix @ second.matrix)) or Unknown(left.line)
        return operate(operator, left, right, self.budget)

    def _add_arm(self, arm: Record) -> None:
        if len(self.arms) < MAX_TABLES:
            self.arms.append(arm)

    def _combined(self, operator: ast.operator, left: Value, right: Value) -> Record | None:
        """A sum of toolbox links, or a product of link transforms."""
        if isinstance(operator, ast.Add) and (arm := toolbox.joined(left, right)):
            self.arms = [other for other in self.arms if other not in (left, right)]
            self._add_arm(arm)
            return arm
        if isinstance(operator, ast.Mult | ast.MatMult) and (product := multiplied(left, right)):
            for _ in product.fields:
                self.budget.spend(product.line)
            if self.product is None or self.product is left or link_count(product) > link_count(self.product):
                self.product = product
            return product
        return None

    def arguments(self, nodes: Sequence[ast.expr]) -> list[Value]:
        values: list[Value] = []
        for node in nodes:
            spread = self.value(node.value) if isinstance(node, ast.Starred) else None
            for value in spread.items if isinstance(spread, Array) and not spread.doubt else [self.value(node)]:
                self.budget.spend(node.lineno)
                values.append(value)
        return values

    def _named(self, name: str, value: Value | None, line: int) -> Value:
        """π is known by its name even where the file imports it, or takes it from a library in an unknown way."""
        is_open = value is None or (isinstance(value, Term) and number_of(value) is None)
        if is_open and (constant := CONSTANTS.get(name.lower().removeprefix("m_").replace("π", "pi"))) is not None:
            return Term(line, constant, pi_power=int(constant == CONSTANTS["pi"]))
        if value is None:
            return symbol_term(line, variable_name(name) or name)
        return replace(_with_origin(value, name), name=name) if isinstance(value, Term) else value

    def _attribute(self, node: ast.Attribute) -> Value:
        owner = self.value(node.value)
        if isinstance(owner, Array):
            if node.attr == "shape" and not owner.doubt:
                sizes = [len(part.items) for part in (owner, *rows_of(owner)[:1])]
                return Array(node.lineno, [Term(node.lineno, float(size)) for size in sizes])
            if node.attr == "flat":
                return self._view("ravel", owner, []) or Unknown(node.lineno)
            return self.views.taken(owner, transposed) if node.attr == "T" else Unknown(node.lineno)
        if isinstance(owner, Pose) and node.attr == "A":
            return owner
        value = owner.fields.get(node.attr) if isinstance(owner, Record) else None
        if value is None and toolbox.is_arm(owner) and node.attr in ("base", "tool"):
            return Pose(node.lineno, IDENTITY)
        if value is None and toolbox.is_link(owner) and node.attr in (*DH_ROLES, "offset"):
            return Term(node.lineno)  # the toolbox's default
        if value is None and node.attr.lower() not in CONSTANTS:
            value = named(node.attr, Unknown(node.lineno))
        return self._named(node.attr, value, node.lineno)

    def _dictionary(self, node: ast.Dict) -> Record:
        record = Record(node.lineno)
        for key, item in zip(node.keys, node.values, strict=True):
            value = self.value(item)
            if key is not None:
                record.fields[self.key(key) or spelling(key)] = value
            elif isinstance(value, Record):
                record.fields.update(value.fields)
            else:
                record.doubt = item.lineno
        return record

    def key(self, node: ast.expr) -> str:
        """The text of a dictionary's key, which may be a string, a number or a sympy symbol."""
        value = self.value(node)
        if isinstance(value, Term) and not value.symbols:
            return f"{value.constant:g}"
        return node.id if isinstance(value, Term) and isinstance(node, ast.Name) else text_of(value)

    def indices(self, node: ast.expr, array: Value | None) -> list[Index] | None:
        """The indices in a subscript of `array`; None if one is not known."""
        parts = node.elts if isinstance(node, ast.Tuple) else [node]
        indices = [self._index(part) for part in parts]
        match parts:
            case [ast.Constant(value=EllipsisType()), _] if rows_of(array):
                indices[0] = slice(None)
        known = [index for index in indices if index is not None]
        return known if 0 < len(known) == len(indices) <= 3 else None

    def _index(self, node: ast.expr) -> Index | None:
        if isinstance(node, ast.Slice):
            parts = (node.lower, node.upper, node.step)
            bounds = [integer_of(self.value(part)) if part else None for part in parts]
            return slice(*bounds) if bounds.count(None) == parts.count(None) and bounds[2] != 0 else None
        value = self.value(node)
        items = value.items if isinstance(value, Array) else [value]
        positions = [number - self.first_index for item in items if (number := integer_of(item)) is not None]
        if len(positions) < len(items):
            return None
        return positions if isinstance(value, Array) else positions[0]

    def element(self, node: ast.Subscript) -> Value:
        if last_name(node.value) == "r_" and isinstance(node.slice, ast.Tuple):  # numpy's way to join rows
            parts = self.arguments(node.slice.elts)
            return Array(node.lineno, parts) if all(isinstance(part, Term) for part in parts) else Unknown(node.lineno)
        owner = self.value(node.value)
        if isinstance(owner, Record) and toolbox.is_arm(owner):
            owner = owner.fields["links"]
        if isinstance(owner, Record):
            key = self.key(node.slice)
            return self._named(key, owner.fields[key], node.lineno) if key in owner.fields else Unknown(node.lineno)
        indices = self.indices(node.slice, owner)
        if indices is None:
            return Unknown(node.lineno)
        name = last_name(node.value)
        position = indices[0] + self.first_index if len(indices) == 1 and isinstance(indices[0], int) else None
        if isinstance(owner, Term) and owner.symbols and position is not None and position >= 0:
            return self.scope.get(f"{name}[{position}]") or _element_of_unknown(owner, position)
        value = self._part(owner, indices)
        if position is not None and position >= 0 and is_angle_vector(name) and is_scalar(value):
            return named(element_name(name, position), value)
        is_single = position is not None and not any(isinstance(part, ast.Name) for part in ast.walk(node.slice))
        return _with_origin(value, name) if is_single and isinstance(value, Term) else value

    def _part(self, owner: Value, indices: list[Index]) -> Value:
        """numpy's slices are views. Its selections by a list, and all of MATLAB's, are copies."""
        kinds = set(map(type, indices))
        if isinstance(owner, Array) and self.first_index == 0 and slice in kinds and list not in kinds:
            return self.views.taken(owner, lambda array: select(array, indices))
        return select(owner, indices)

    def call(self, node: ast.Call) -> Value:
        name = last_name(node.func)
        line = node.lineno
        arguments = self.arguments(node.args)
        keywords: dict[str, Value] = {}
        for keyword in node.keywords:
            value = self.value(keyword.value)
            keywords |= {keyword.arg: value} if keyword.arg else value.fields if isinstance(value, Record) else {}
        if name in _SYMBOL_MAKERS and arguments and isinstance(arguments[0], Text):
            return symbol_term(line, "")  # it takes the name that it is assigned to
        is_own = isinstance(node.func, ast.Name) or spelling(node.func) == f"self.{name}"
        if is_own and not keywords and (result := self._formula_value(name, arguments)):
            return result
        if name not in self._functions.signatures and (made := toolbox.toolbox_call(name, line, arguments, keywords)):
            if isinstance(made, Record) and made.maker == toolbox.ARM:
                self._add_arm(made)
            return made
        owner = self.value(node.func.value) if isinstance(node.func, ast.Attribute) else None
        if isinstance(owner, Record) and name == "values":
            return Array(line, list(owner.fields.values()), doubt=owner.doubt)
        operands = [owner, *arguments] if isinstance(owner, Record) else arguments
        if name in ("dot", "matmul") and len(operands) == 2:
            return self.operation(ast.MatMult(), operands[0], operands[1])
        if name in ("reshape", "ravel") and keywords:  # they may change the order
            return Unknown(line)
        if isinstance(target := keywords.get("out"), Array):
            target.doubt = line
            self.views.pass_on(target, line)
        if name == "copy" and isinstance(owner, Array) and not owner.elementwise:  # a list's copy shares its rows
            return replace(owner, items=list(owner.items))
        operands = [owner, *arguments] if isinstance(owner, Array) else arguments
        if operands and (view := self._view(name, operands[0], operands[1:], bool(keywords))):
            return view
        if result := call_function(name, operands, self.budget):
            return result
        record = self._arguments_by_name(name, line, arguments, keywords)
        if is_link_transform(record):
            self.link_lines.add(line)
        return record

    def _view(self, function: str, array: Value, arguments: list[Value], has_keywords: bool = False) -> Value | None:
        """The result of a numpy function that shares the elements of its array; None for any other call."""
        if not (isinstance(array, Array) and array.elementwise and array.has_views and self.first_index == 0):
            return None
        match function, arguments:
            case "asarray", _ if arguments or has_keywords:  # a copy, if the type that is asked for is another
                return self.views.perhaps_taken(array, copied(array, self.budget))
            case ("asarray", _) | ("view", []):
                return array
            case "transpose", _:
                return self.views.taken(array, transposed)
            case "reshape", _ if not rows_of(array):
                return self.views.taken(array, lambda vector: reshaped(vector, arguments))
            case ("reshape", _) | ("ravel", []):  # a view or a copy, depending on the layout in memory
                return self.views.perhaps_taken(array, reshaped(array, arguments or [Term(array.line, -1.0)]))
        return None

    def _formula_value(self, name: str, arguments: list[Value]) -> Value | None:
        """Works out a function that is a formula. None unless it converts numbers or gives a pose."""
        formula = self._functions.formulas.get(name)
        if formula is None or name in self._open_formulas or len(arguments) != len(formula.parameters):
            return None
        caller = self.scope
        self.scope = Scope(name, formula.expression.lineno, self._module, self.budget)
        self.scope.variables.fields.update(zip(formula.parameters, arguments, strict=True))
        self._open_formulas.add(name)
        for local, expression in formula.steps:
            self.scope.variables.fields[local] = self.value(expression)
        result = self.value(formula.expression)
        self._open_formulas.remove(name)
        self.scope = caller
        if any(map(_has_joint_angle, arguments)) and not _has_joint_angle(result):
            return None  # the posture to try would pass for a constant
        # A whole table that is made for one posture is no conversion. It is read from the function's body instead.
        elements = elements_of(result)
        is_conversion = len(elements) in (1, *(len(elements_of(argument)) for argument in arguments))
        return result if is_conversion and all(isinstance(item, Term) for item in elements) else as_pose(result)

    def _arguments_by_name(self, name: str, line: int, arguments: list[Value], keywords: dict[str, Value]) -> Value:
        """A call is not followed, but its arguments may be a row of the table, as in `dh(a=0.3, alpha=0, d=0)`."""
        if signature := self._functions.signatures.get(name):
            defaults = {key: self.value(node) for key, node in signature.items() if isinstance(node, ast.Constant)}
            keywords = defaults | dict(zip(signature, arguments, strict=False)) | keywords
            names_parameters = sum(bool(read_heading(key).dh_role) for key in keywords) > 1
            if self._functions.defines(name) and not names_parameters and all(map(is_scalar, keywords.values())):
                return Unknown(line)
        elif name == "DataFrame" and arguments:
            keywords = {"data": arguments[0], **keywords}
        elif len(arguments) >= 3 and _ROW_MAKER.search(name) and not keywords:
            return Array(line, arguments)
        return Record(line, keywords, name or "?") if keywords else Unknown(line)


def _with_origin(term: Term, name: str) -> Term:
    """A factor such as `deg = pi/180` is a unit, and no origin of an angle."""
    is_unit = any(math.isclose(term.constant, unit, rel_tol=1e-3) for unit in (math.pi / 180, 180 / math.pi))
    return term if term.origin or is_unit else replace(term, origin=name)


def _has_joint_angle(value: Value) -> bool:
    terms = [item for item in elements_of(value) if isinstance(item, Term)]
    return any(may_be_joint_angle(symbol.name) for term in terms for symbol in term.symbols)


def _element_of_unknown(vector: Term, position: int) -> Value:
    """`q[1]` of a function's argument `q`, which may have been scaled or shifted as a whole."""
    if any(symbol.value for symbol in vector.symbols):
        return Unknown(vector.line)
    symbols = {
        Symbol(element_name(symbol.name, position), None, symbol.assigned): factor
        for symbol, factor in vector.symbols.items()
    }
    return replace(vector, symbols=symbols, name="")


def _compared(comparison: ast.cmpop, left: Value, right: Value) -> Value:
    compare = _COMPARISONS[type(comparison)]
    if isinstance(left, Text) and isinstance(right, Text):
        return Term(left.line, float(compare(left.text, right.text)))
    if number_of(left) is not None and number_of(right) is not None:
        return Term(left.line, float(compare(number_of(left), number_of(right))))
    if isinstance(comparison, ast.Is | ast.IsNot) and (isinstance(left, Array) or number_of(left) is not None):
        return Term(left.line, float(isinstance(comparison, ast.IsNot)))
    return Unknown(left.line)
