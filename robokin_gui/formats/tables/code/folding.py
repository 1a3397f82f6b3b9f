"""Constant folding: goes through a file's statements and notes the value that each name is given.

Nothing is executed. Each function's body is read once, with its parameters as symbols or at their known values. Short
loops over known values are unrolled. Where only running the code would tell what happens, the values concerned become
unknown, so that a table is asked about or refused rather than misread.
"""

import ast
from collections.abc import Sequence
from dataclasses import replace

from robokin_gui.formats.tables.code import toolbox
from robokin_gui.formats.tables.code.bounds import MAX_ELEMENTS, MAX_PASSES, MAX_UNROLLED, Budget
from robokin_gui.formats.tables.code.expressions import Expressions
from robokin_gui.formats.tables.code.functions import Functions
from robokin_gui.formats.tables.code.indexing import assign
from robokin_gui.formats.tables.code.names import variable_name
from robokin_gui.formats.tables.code.scope import Scope, named
from robokin_gui.formats.tables.code.side_effects import LIST_CHANGES
from robokin_gui.formats.tables.code.syntax import last_name, mentions, parameters
from robokin_gui.formats.tables.code.uncertainty import is_blank, is_lost, is_same, without_swept_cells
from robokin_gui.formats.tables.code.values import (
    Array,
    Record,
    Symbol,
    Term,
    Text,
    Unknown,
    Value,
    copied,
    number_of,
    rows_of,
    symbol_term,
)
from robokin_gui.formats.tables.code.views import overwrite


class Folding(Expressions):
    """After `read`, `scopes` and `arms` hold all that the file defines."""

    def __init__(self, tree: ast.Module, budget: Budget) -> None:
        super().__init__(Functions(tree), budget)
        self.scopes: list[Scope] = []
        self._tree = tree
        self._definitions: list[ast.FunctionDef | ast.ClassDef] = []
        self._uncertain_from = 0  # the first line of the block that may run any number of times, or not at all
        self._passes = 1  # of the loops that are being unrolled
        self._has_returned = False

    def read(self) -> None:
        self.scope.set("__name__", Text(1, "__main__"))
        self._read_scope(self.scope, self._tree.body)

    def _read_scope(self, scope: Scope, body: Sequence[ast.stmt], is_class: bool = False) -> None:
        """Definitions are read last, since they can use names that are set below them."""
        self.scope = scope
        self.scopes.append(scope)
        definitions = self._definitions = []
        self._block(body)
        self._has_returned = False
        instance = Record(scope.variables.line, dict(scope.variables.fields)) if is_class else None
        if instance:
            scope.publish(Record(instance.line, dict(instance.fields)))
        for definition in sorted(dict.fromkeys(definitions), key=_reading_order):
            inner = Scope(f"{scope.name} {definition.name}".strip(), definition.lineno, scope, self.budget)
            if isinstance(definition, ast.ClassDef):
                self._read_scope(inner, definition.body, is_class=True)
            else:
                self._read_function(definition, inner, instance)

    def _read_function(self, function: ast.FunctionDef, scope: Scope, instance: Record | None) -> None:
        self.scope = scope
        called_as = scope.name.split()[-2:][0] if function.name == "__init__" else function.name
        arguments = {
            name: self._argument(called_as, name, default) if default else _free(function.lineno, name)
            for name, default in parameters(function).items()
        }
        for name, value in arguments.items():
            scope.set(name, value)
        if instance:
            scope.set("self", copied(instance, self.budget))
        self._read_scope(scope, function.body)
        if instance and isinstance(changed := scope.get("self"), Record):
            instance.fields = changed.fields | ({} if function.name == "__init__" else instance.fields)

    def _argument(self, function: str, parameter: str, default: ast.expr) -> Value:
        """The default, unless it is a number for which every call gives another."""
        value = self.value(default)
        if number_of(value) is None:
            return value
        given = [self.value(node) for node in self._functions.arguments_given(function, parameter)] or [value]
        numbers = set(map(number_of, given))
        return given[0] if len(numbers) == 1 and None not in numbers else Unknown(default.lineno)

    def _block(self, body: Sequence[ast.stmt]) -> None:
        for index, statement in enumerate(body):
            if self._has_returned:  # the rest may hold a table, but must not change the one that was returned
                self._uncertain(statement.lineno, [[], body[index:]])
                return
            self.budget.spend(statement.lineno)
            self._statement(statement)
            self._has_returned |= isinstance(statement, ast.Return)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign():
                self._assignment(node.targets, node.value)
            case ast.AnnAssign():
                self._assignment([node.target], node.value or node.annotation)
            case ast.AugAssign():
                self._augmented_assignment(node)
            case ast.Expr(value=ast.Call() as call):
                self.call_statement(call)
            case (
                ast.Expr(value=ast.List() | ast.Dict() | ast.Subscript() as value)
                | ast.Return(value=ast.expr() as value)
            ):
                self.scope.set(f"<{node.lineno}>", self.value(value))
            case ast.Expr():
                self.value(node.value)  # it may build an arm, as in SerialLink(L).teach
            case ast.If():
                self._choice(node)
            case ast.For():
                self._loop(node)
            case ast.While():
                self._repeated(node)
            case ast.With() | ast.Try():
                self._block(node.body)
            case ast.Match():
                self._uncertain(node.lineno, [case.body for case in node.cases])
            case ast.FunctionDef() | ast.ClassDef():
                self._definitions.append(node)
            case ast.ImportFrom():
                for alias in node.names:
                    self.scope.set(alias.asname or alias.name, Unknown(node.lineno))
            case ast.Delete():
                for target in node.targets:
                    if isinstance(target, ast.Subscript) and isinstance(array := self.value(target.value), Array):
                        array.doubt = node.lineno

    def _assignment(self, targets: Sequence[ast.expr], source: ast.expr) -> None:
        value = self.value(source)
        for target in targets:
            name = last_name(target)
            if name and mentions(source, name):
                old = self.value(target)
                if isinstance(old, Array) and rows_of(old) and is_lost(value, self._functions):
                    value = replace(old, doubt=source.lineno)  # so that the refusal can give this line
            elif isinstance(target, ast.Name) and self._passes == 1:
                self.scope.keep_state(name)
            self._store(target, value)

    def _augmented_assignment(self, node: ast.AugAssign) -> None:
        """`row *= 2` changes the array itself, under all its names."""
        old = self.value(node.target)
        new = self.operation(node.op, old, self.value(node.value))
        if isinstance(old, Array) and isinstance(new, Array) and not self._is_uncertain(old):
            overwrite(old, new)
            self.views.pass_on(old, node.lineno)
            new = old
        elif isinstance(old, Array) and self.views.shares_elements(old):
            old.doubt = node.lineno
            self.views.pass_on(old, node.lineno)
        self._store(node.target, new)

    def _store(self, target: ast.expr, value: Value) -> None:
        is_declaration = isinstance(value, Term) and Symbol("") in value.symbols  # as by sympy's `symbols`
        match target:
            case ast.Name(id=name):
                self.scope.set(name, _free(value.line, name) if is_declaration else value)
            case ast.Tuple(elts=parts) | ast.List(elts=parts):
                for part, item in zip(parts, self._unpacked(value, len(parts), is_declaration), strict=True):
                    self._store(part, item)
            case ast.Attribute(attr=name):
                self._store_field(self._container(target.value, Record), name, value, target.lineno)
            case ast.Subscript():
                self._store_element(target, value)

    def _unpacked(self, value: Value, count: int, is_declaration: bool) -> list[Value]:
        if isinstance(value, Array) and len(value.items) == count and not value.doubt:
            return value.items
        return [value if is_declaration else Unknown(value.line)] * count

    def _container(self, node: ast.expr, kind: type[Array] | type[Record]) -> Value:
        """The array or record that is being changed. One that was not known so far starts empty."""
        value = self.value(node)
        if not isinstance(value, Array | Record):
            value = Record(node.lineno) if kind is Record else Array(node.lineno, [])
            self._store(node, value)
            value = self.value(node)
        return value

    def _store_field(self, record: Value, name: str, value: Value, line: int) -> None:
        if not isinstance(record, Record):
            return
        if isinstance(value, Term) and Symbol("") in value.symbols:
            value = _free(line, name)
        if self._is_uncertain(record) and (name in record.fields or record.maker in (toolbox.LINK, toolbox.ARM)):
            if isinstance(old := record.fields.get(name), Array):
                self.scope.set(f"<{name} {old.line}>", old)
            if isinstance(value, Array):
                self.scope.set(f"<{name} {line}>", value)
            value = Unknown(line)
        record.fields[name] = value if record.maker else named(name, value)

    def _store_element(self, target: ast.Subscript, value: Value) -> None:
        line = target.lineno
        owner = self.value(target.value)
        if isinstance(owner, Record):
            if key := self.key(target.slice):
                self._store_field(owner, key, value, line)
            else:
                owner.doubt = line
            return
        indices = self.indices(target.slice, owner)
        name = last_name(target.value)
        is_argument = isinstance(owner, Term) and (self.first_index == 0 or self.scope.get(name) is not None)
        if is_argument and isinstance(value, Term | Unknown) and indices and isinstance(indices[0], int):
            self.scope.set(f"{name}[{indices[0] + self.first_index}]", value)  # as in q[1] += pi/2
            return
        array = self._container(target.value, Array)
        if isinstance(array, Array):
            new = Unknown(line) if self._is_uncertain(array) else value
            if indices is None or not assign(array, indices, new):
                array.doubt = line
            self.views.pass_on(array, line)

    def _is_uncertain(self, container: Array | Record) -> bool:
        return container.line < self._uncertain_from

    def call_statement(self, call: ast.Call) -> None:
        name = last_name(call.func)
        owner = self.value(call.func.value) if isinstance(call.func, ast.Attribute) else None
        if isinstance(owner, Array) and name in LIST_CHANGES:
            self._change_list(owner, name, self.arguments(call.args), call.lineno)
            self.views.pass_on(owner, call.lineno)
            return
        if isinstance(owner, Record) and name == "update" and not self._functions.defines(name):
            self._update(owner, call)
            return
        result = self.value(call)
        instance = self.scope.get("self")
        if name == "__init__" and isinstance(result, Record) and result.maker == toolbox.ARM and instance:
            result.fields = (instance.fields if isinstance(instance, Record) else {}) | result.fields
            self.scope.set("self", result)  # a subclass of DHRobot, which may go on to set its tool
        elif isinstance(result, Record | Array) and self._passes == 1:
            self.scope.set(f"<{call.lineno}>", result)

    def _update(self, record: Record, call: ast.Call) -> None:
        changes = {keyword.arg: self.value(keyword.value) for keyword in call.keywords if keyword.arg}
        for other in self.arguments(call.args):
            changes = (other.fields if isinstance(other, Record) else {}) | changes
        for name, value in changes.items():
            self.budget.spend(call.lineno)
            self._store_field(record, name, value, call.lineno)

    def call(self, node: ast.Call) -> Value:
        result = super().call(node)
        if self._functions.defines(last_name(node.func)):
            self._forget_side_effects(node)
        return result

    def _forget_side_effects(self, call: ast.Call) -> None:
        """What one of the file's functions may change is not known after it is called."""
        for name in self._functions.side_effects[last_name(call.func)].assigned_globals:
            self.budget.spend(call.lineno)
            if isinstance(self.scope.get(name), Term):
                self.scope.set(name, Unknown(call.lineno))
        for node in self._functions.changed_by(call, by_reference=self.first_index == 0):
            changed = self.value(node)
            if not isinstance(changed, Array | Record) or is_blank(changed):
                continue
            changed.doubt = call.lineno
            if isinstance(changed, Array):
                self.views.pass_on(changed, call.lineno)
            original = self._module.get(last_name(node))  # of which a function has its own copy
            if isinstance(original, Array | Record) and original.line == changed.line:
                original.doubt = call.lineno

    def _change_list(self, array: Array, method: str, arguments: list[Value], line: int) -> None:
        added = None
        match method, arguments:
            case "append", [item]:
                added = [item]
            case "extend", [Array(items=items, doubt=0)]:
                added = items
        if added is None or self._is_uncertain(array) or len(array.items) + len(added) > MAX_ELEMENTS:
            array.doubt = line
        else:
            array.items.extend(added)

    def _choice(self, node: ast.If) -> None:
        truth = self.truth(node.test)
        if truth is None:
            self._uncertain(node.lineno, [node.body, node.orelse])
        else:
            self._block(node.body if truth else node.orelse)

    def _loop(self, node: ast.For) -> None:
        items = self._loop_items(node.iter)
        parts = list(ast.walk(node))
        is_left_early = any(isinstance(part, ast.Break | ast.Continue) for part in parts)
        if items is None or is_left_early or len(parts) * len(items) * self._passes > MAX_UNROLLED:
            self._store(node.target, Unknown(node.lineno))
            self._repeated(node)
            return
        outer_passes = self._passes
        self._passes *= max(len(items), 1)
        assigned = {last_name(part.targets[0]) for part in parts if isinstance(part, ast.Assign)}
        after_first_pass = None
        for item in items:
            self._store(node.target, item)
            self._block(node.body)
            if after_first_pass is None:
                after_first_pass = {name: self.scope.variables.fields.get(name) for name in assigned}
        self._passes = outer_passes
        variables = self.scope.variables.fields
        for name, first in (after_first_pass or {}).items():
            if name in variables:
                variables[name] = without_swept_cells(first, variables[name])

    def _repeated(self, loop: ast.For | ast.While) -> None:
        """Reads a loop whose passes are not known. Neither, then, are the counters that it steps."""
        for node in ast.walk(loop):
            self.budget.spend(loop.lineno)
            match node:
                case ast.AugAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]):
                    is_stepped = isinstance(node, ast.AugAssign) or mentions(node.value, name)
                    if is_stepped and isinstance(self.scope.get(name), Term):
                        self.scope.set(name, Unknown(node.lineno))
        self._uncertain(loop.lineno, [loop.body, []])

    def _loop_items(self, node: ast.expr) -> list[Value] | None:
        array = self.value(node)
        is_short = isinstance(array, Array) and not array.doubt and len(array.items) * self._passes <= MAX_PASSES
        return list(array.items) if is_short and isinstance(array, Array) else None

    def _uncertain(self, line: int, branches: Sequence[Sequence[ast.stmt]]) -> None:
        """Reads branches of which any may be taken. A name to which they give different values is unknown after."""
        variables = self.scope.variables
        before = variables.fields
        outer_block = self._uncertain_from
        self._uncertain_from = line
        had_returned = self._has_returned
        outcomes = []
        for branch in branches:
            variables.fields = dict(before)
            self._has_returned = False
            self._block(branch)
            outcomes.append(variables.fields)
        self._uncertain_from = outer_block
        self._has_returned = had_returned
        merged: dict[str, Value] = {}
        disputed = set()
        for outcome in outcomes:
            for name, value in outcome.items():
                self.budget.spend(line)
                if not is_same(merged.setdefault(name, value), value):
                    disputed.add(name)
        for outcome in outcomes:
            variables.fields = outcome
            for name in disputed:
                self.scope.keep_state(name)
        variables.fields = merged | {name: named(name, Unknown(line)) for name in disputed}

    def _value(self, node: ast.expr) -> Value:
        match node:
            case ast.ListComp(generators=[ast.comprehension(ifs=[]) as loop]):
                items = self._loop_items(loop.iter)
                if items is not None:
                    return Array(node.lineno, self._comprehension(node.elt, loop.target, items), elementwise=False)
        return super()._value(node)

    def _comprehension(self, element: ast.expr, target: ast.expr, items: list[Value]) -> list[Value]:
        outer = self.scope
        self.scope = Scope(outer.name, element.lineno, outer, self.budget)
        values = []
        for item in items:
            self._store(target, item)
            values.append(self.value(element))
        self.scope = outer
        return values


def _reading_order(definition: ast.FunctionDef | ast.ClassDef) -> bool:
    """Classes and constructors come first, since they hold the constants that functions use."""
    return isinstance(definition, ast.FunctionDef) and definition.name != "__init__"


def _free(line: int, name: str) -> Term:
    """A parameter or a declared symbol."""
    return symbol_term(line, variable_name(name) or name)
