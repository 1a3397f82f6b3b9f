"""A small recursive-descent parser for MATLAB, which builds Python's syntax tree so that both are folded alike.

What Python has no node for becomes a call of `MATRIX`, `RANGE` or `transpose`. `x(i)` is always a subscript, since only
the value of `x` tells a call from an index. A statement that cannot be parsed is skipped, unless it builds an arm.
"""

import ast
from collections.abc import Callable, Collection
from typing import TypeVar

from robokin_gui.formats.tables.code.bounds import Unreadable, check_nesting
from robokin_gui.formats.tables.code.matlab_tokens import Token, tokenize
from robokin_gui.formats.tables.code.syntax import Program
from robokin_gui.formats.tables.code.toolbox import LINK_CALL
from robokin_gui.formats.tables.code.values import Comment

MATRIX = "<matrix>"  # its arguments are the rows
CELLS = "<cells>"
RANGE = "colon"

_SEPARATORS = ("\n", ";", ",")
_ENDS = ("end", "endif", "endfor", "endwhile", "endfunction", "endswitch")
_SUMS: dict[str, type[ast.operator]] = {"+": ast.Add, "-": ast.Sub}
_PRODUCTS: dict[str, type[ast.operator]] = {"*": ast.MatMult, ".*": ast.Mult, "/": ast.Div, "./": ast.Div}
_COMPARISONS: dict[str, type[ast.cmpop]] = {
    **{"==": ast.Eq, "~=": ast.NotEq, "!=": ast.NotEq},
    **{"<": ast.Lt, "<=": ast.LtE, ">": ast.Gt, ">=": ast.GtE},
}
_Node = TypeVar("_Node", bound=ast.expr | ast.stmt)


class _Unparsable(Exception):
    pass


def parse_matlab(text: str, source: str) -> Program:
    """Raises `FileError` with the line of an unclosed bracket, or of a toolbox call that cannot be parsed."""
    tokens, comments = tokenize(text, source)
    parser = _Statements(tokens, source)
    body = parser.block(())
    lines = text.split("\n")
    prose = [Comment(number, lines[number - 1]) for number in parser.skipped_lines]
    return Program(ast.Module(body, []), sorted(comments + prose), tuple(parser.notes[:3]))


def _at(line: int, node: _Node) -> _Node:
    node.lineno = line
    return node


def _call(line: int, name: str, arguments: list[ast.expr]) -> ast.expr:
    return _at(line, ast.Call(_at(line, ast.Name(name, ast.Load())), arguments, []))


def _unknown(line: int) -> ast.expr:
    return _at(line, ast.Constant(...))


class _Expressions:
    """From the loosest operator to the tightest."""

    def __init__(self, tokens: list[Token], source: str) -> None:
        self._tokens = tokens
        self._source = source
        self._position = 0
        self._in_matrix = False
        self._open_lambdas = 0

    @property
    def _next(self) -> Token:
        return self._tokens[self._position]

    @property
    def _after_next(self) -> Token:
        return self._tokens[min(self._position + 1, len(self._tokens) - 1)]

    def _take(self, kind: str | None = None) -> Token:
        token = self._next
        if token.kind == "eof" or kind not in (None, token.kind):
            raise _Unparsable
        self._position += 1
        return token

    def _expression(self) -> ast.expr:
        node = self._comparison()
        while self._next.kind in ("&", "|", "&&", "||"):
            self._take()
            self._comparison()
            node = _unknown(node.lineno)
        return node

    def _comparison(self) -> ast.expr:
        node = self._range()
        while self._next.kind in _COMPARISONS:
            node = _at(node.lineno, ast.Compare(node, [_COMPARISONS[self._take().kind]()], [self._range()]))
        return node

    def _range(self) -> ast.expr:
        parts = [self._sum()]
        while self._next.kind == ":":
            self._take()
            parts.append(self._sum())
        return parts[0] if len(parts) == 1 else _call(parts[0].lineno, RANGE, parts)

    def _sum(self) -> ast.expr:
        node = self._product()
        # In a matrix, [a -b] has two elements, but [a - b] and [a-b] have one.
        while self._next.kind in _SUMS and not (self._parts_elements() and not self._after_next.spaced):
            node = _at(node.lineno, ast.BinOp(node, _SUMS[self._take().kind](), self._product()))
        return node

    def _parts_elements(self) -> bool:
        return self._in_matrix and self._next.spaced

    def _product(self) -> ast.expr:
        node = self._signed(self._power)
        while self._next.kind in _PRODUCTS:
            node = _at(node.lineno, ast.BinOp(node, _PRODUCTS[self._take().kind](), self._signed(self._power)))
        return node

    def _signed(self, operand: Callable[[], ast.expr]) -> ast.expr:
        signs = []
        while self._next.kind in ("+", "-", "~", "!"):
            signs.append(self._take())
        node = operand()
        for sign in reversed(signs):
            if sign.kind != "+":
                node = _at(sign.line, ast.UnaryOp(ast.USub() if sign.kind == "-" else ast.Not(), node))
        return node

    def _power(self) -> ast.expr:
        node = self._postfix()
        while self._next.kind in ("^", ".^"):
            self._take()
            node = _at(node.lineno, ast.BinOp(node, ast.Pow(), self._signed(self._postfix)))
        return node

    def _postfix(self) -> ast.expr:
        node = self._atom()
        while not self._parts_elements():
            kind = self._next.kind
            if kind in ("'", ".'"):
                node = _call(self._take().line, "transpose", [node])
            elif kind in ("(", "{"):
                node = _at(node.lineno, ast.Subscript(node, self._arguments(), ast.Load()))
            elif kind == ".":
                self._take()
                node = _at(node.lineno, ast.Attribute(node, self._take("name").text, ast.Load()))
            else:
                break
        return node

    def _arguments(self) -> ast.Tuple:
        opening = self._take()
        closing = ")" if opening.kind == "(" else "}"
        in_matrix = self._in_matrix
        self._in_matrix = False
        arguments: list[ast.expr] = []
        while self._skip(("\n",)).kind != closing:
            if arguments:
                self._take(",")
            if self._skip(("\n",)).kind == ":" and self._after_next.kind in (",", closing):
                arguments.append(_at(self._take().line, ast.Slice()))
                continue
            if self._next.kind == "name" and self._after_next.kind == "=":  # name=value stands for 'name', value
                arguments.append(_at(self._next.line, ast.Constant(self._take().text)))
                self._take()
            arguments.append(self._expression())
        self._take()
        self._in_matrix = in_matrix
        return _at(opening.line, ast.Tuple(arguments, ast.Load()))

    def _skip(self, kinds: Collection[str]) -> Token:
        while self._next.kind in kinds:
            self._take()
        return self._next

    def _atom(self) -> ast.expr:
        token = self._next
        if token.kind == "(":
            inner = self._arguments().elts
            if len(inner) != 1:
                raise _Unparsable
            return inner[0]
        self._take()
        match token.kind:
            case "number":
                return _at(token.line, ast.Constant(float(token.text)))
            case "string":
                return _at(token.line, ast.Constant(token.text[1:-1].replace(token.text[0] * 2, token.text[0])))
            case "name":
                return _at(token.line, ast.Name(token.text, ast.Load()))
            case "[" | "{":
                return self._matrix(token)
            case "@":
                return self._function_handle(token.line)
        raise _Unparsable

    def _function_handle(self, line: int) -> ast.expr:
        if self._next.kind != "(":
            self._postfix()
            return _unknown(line)
        parameters = self._parameters()
        if self._next.kind == "@":
            raise _Unparsable
        self._open_lambdas += 1
        check_nesting(self._open_lambdas, self._source, line)
        body = self._expression()
        self._open_lambdas -= 1
        return _at(line, ast.Lambda(parameters, body))

    def _parameters(self) -> ast.arguments:
        names = []
        if self._next.kind == "(":
            while (token := self._take()).kind != ")":
                if token.kind in ("name", "~"):
                    names.append(ast.arg(token.text))
        return ast.arguments([], names, None, [], [], None, [])

    def _matrix(self, opening: Token) -> ast.expr:
        closing = "]" if opening.kind == "[" else "}"
        in_matrix = self._in_matrix
        self._in_matrix = True
        rows: list[ast.expr] = []
        while self._skip(_SEPARATORS).kind != closing:
            elements: list[ast.expr] = []
            while self._next.kind not in ("\n", ";", closing):
                if elements and not self._next.spaced and self._tokens[self._position - 1].kind != ",":
                    raise _Unparsable  # as in 90° or 2pi
                is_ignored = self._next.kind == "~" and self._after_next.kind in (",", closing)
                elements.append(_unknown(self._take().line) if is_ignored else self._expression())
                self._skip((",",))
            rows.append(_at(elements[0].lineno, ast.Tuple(elements, ast.Load())))
        self._take()
        self._in_matrix = in_matrix
        return _call(opening.line, MATRIX if closing == "]" else CELLS, rows)


class _Statements(_Expressions):
    def __init__(self, tokens: list[Token], source: str) -> None:
        super().__init__(tokens, source)
        self.skipped_lines: list[int] = []
        self.notes: list[str] = []
        self._depth = 0

    def block(self, until: Collection[str]) -> list[ast.stmt]:
        """The statements up to one of some keywords, which is left to the caller."""
        self._depth += 1
        check_nesting(self._depth, self._source, self._next.line)
        body = []
        while self._skip(_SEPARATORS).kind != "eof" and self._next.text not in until:
            body += self._statement()
        self._depth -= 1
        return body

    def _statement(self) -> list[ast.stmt]:
        start = self._position
        line = self._next.line
        keyword = self._next.text if self._next.kind == "name" and self._after_next.kind != "=" else ""
        try:
            match keyword:
                case "if":
                    return [self._choice()]
                case "switch":
                    return self._switch()
                case "for" | "parfor":
                    return [self._for_loop()]
                case "while":
                    return [_at(line, ast.While(self._condition(), self._closed_block(), []))]
                case "try":
                    self._take()
                    body = self.block((*_ENDS, "catch"))
                    self._closed_block()
                    return body
                case "function":
                    return [self._function()]
                case "break" | "continue":
                    return [_at(self._take().line, ast.Break())]
                case "return":
                    return [_at(self._take().line, ast.Return())]
                case "syms" | "clear":
                    return self._declaration()
            return [self._assignment()]
        except _Unparsable:
            self._position = start
            self._in_matrix = False
            self._open_lambdas = 0
            return self._skipped()

    def _closed_block(self) -> list[ast.stmt]:
        body = self.block(_ENDS)
        if self._next.kind != "eof":
            self._take()
        return body

    def _condition(self) -> ast.expr:
        """The expression after a keyword. If it cannot be parsed, its block is still a block."""
        line = self._take().line
        start = self._position
        try:
            return self._expression()
        except _Unparsable:
            self._position = start
            self._in_matrix = False
            self._rest_of_statement()
            return _unknown(line)

    def _choice(self) -> ast.stmt:
        branches: list[tuple[ast.expr, list[ast.stmt]]] = []
        while not branches or self._next.text == "elseif":
            check_nesting(len(branches), self._source, self._next.line)
            branches.append((self._condition(), self.block((*_ENDS, "elseif", "else"))))
        return self._chained(branches, "else")[0]

    def _switch(self) -> list[ast.stmt]:
        subject = self._condition()
        branches: list[tuple[ast.expr, list[ast.stmt]]] = []
        while self._skip(_SEPARATORS).text == "case":
            check_nesting(len(branches), self._source, self._next.line)
            test = _at(subject.lineno, ast.Compare(subject, [ast.Eq()], [self._condition()]))
            branches.append((test, self.block((*_ENDS, "case", "otherwise"))))
        return self._chained(branches, "otherwise")

    def _chained(self, branches: list[tuple[ast.expr, list[ast.stmt]]], last_keyword: str) -> list[ast.stmt]:
        if self._next.text == last_keyword:
            self._take()
        rest = self._closed_block()
        for test, body in reversed(branches):
            rest = [_at(test.lineno, ast.If(test, body, rest))]
        return rest

    def _for_loop(self) -> ast.stmt:
        line = self._take().line
        is_bracketed = self._next.kind == "("
        self._skip(("(",))
        target = _at(line, ast.Name(self._take("name").text, ast.Load()))
        values = self._condition()
        if is_bracketed:
            self._take(")")
        return _at(line, ast.For(target, values, self._closed_block(), []))

    def _function(self) -> ast.stmt:
        line = self._take().line
        name = ""
        while self._next.kind not in ("(", "\n", ";", "eof"):
            name = self._take().text
        parameters = self._parameters()
        body = self.block((*_ENDS, "function"))  # the functions of a file need no `end`
        function = ast.parse("def name(): pass").body[0]  # its fields differ between Python's versions
        assert isinstance(function, ast.FunctionDef)
        function.name = name
        function.args = parameters
        function.body = body
        return _at(line, function)

    def _declaration(self) -> list[ast.stmt]:
        """`syms q1 q2` and `clear L` leave names without values."""
        line = self._take().line
        names = [token.text for token in self._rest_of_statement() if token.kind == "name"]
        return [_at(line, ast.Global(names))]

    def _assignment(self) -> ast.stmt:
        line = self._next.line
        node = self._expression()
        statement: ast.stmt = ast.Expr(node)
        if self._next.kind == "=":
            self._take()
            statement = ast.Assign([node], self._expression())
        elif isinstance(node, ast.Name):
            raise _Unparsable  # a command, or a word of prose
        if self._next.kind not in (*_SEPARATORS, "eof") and self._next.text not in _ENDS:
            raise _Unparsable
        return _at(line, statement)

    def _rest_of_statement(self) -> list[Token]:
        tokens = []
        while self._next.kind != "eof" and (self._next.depth or self._next.kind not in _SEPARATORS):
            tokens.append(self._take())
        return tokens

    def _skipped(self) -> list[ast.stmt]:
        """Skips a statement. What it assigns to is unknown from then on."""
        tokens = self._rest_of_statement()
        if not tokens:
            return []
        line = tokens[0].line
        kinds = [token.kind for token in tokens]
        calls = [token.text for token, kind in zip(tokens, kinds[1:], strict=False) if kind == "("]
        if "=" in kinds and any(LINK_CALL.fullmatch(name) or name == "SerialLink" for name in calls):
            raise Unreadable(self._source, "this is not valid MATLAB", f"line {line}")
        if "=" in kinds and kinds[0] == "name":
            target: ast.expr = _at(line, ast.Name(tokens[0].text, ast.Load()))
            if kinds[1] != "=":  # some part of it is changed
                target = _at(line, ast.Subscript(target, _unknown(line), ast.Load()))
            self.notes.append(f"Line {line} could not be parsed, and was skipped.")
            return [_at(line, ast.Assign([target], _unknown(line)))]
        if line not in self.skipped_lines[-1:]:
            self.skipped_lines.append(line)
        return []
