"""Python source as a syntax tree and its comments. The standard library parses it; it is never compiled to run."""

import ast
import io
import re
import textwrap
import tokenize
import warnings
from contextlib import suppress

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.code.bounds import MAX_NESTING, LimitExceeded, check_nesting
from robokin_gui.formats.tables.code.syntax import Program, spelling
from robokin_gui.formats.tables.code.values import Comment

_PROMPT = re.compile(r"^(?:>>>|\.\.\.)(?: |$)", re.MULTILINE)
_NOTEBOOK_COMMAND = re.compile(r"^[%!]", re.MULTILINE)
_OLD_PRINT = re.compile(r"^([ \t]*)print[ \t]+[^\s(=].*", re.MULTILINE)
_MOST_SKIPPED_LINES = 10


def parse_python(text: str, source: str) -> Program:
    """Raises `FileError` with the line of a syntax error. Fragments, Python 2's print and lines of prose do no harm."""
    text = textwrap.dedent(_NOTEBOOK_COMMAND.sub("#", _PROMPT.sub("", text))).replace("−", "-").replace("\xa0", " ")
    lines = _OLD_PRINT.sub(r"\1pass", text).split("\n")
    for _ in range(_MOST_SKIPPED_LINES):
        text = "\n".join(lines)
        comments = _comments(text, source)
        try:
            with warnings.catch_warnings(action="ignore"):  # about odd escapes in strings
                tree = ast.parse(text)
            return Program(tree, sorted(comments + _documentation(tree, lines)))
        except SyntaxError as error:
            number = min(error.lineno or 1, len(lines))
            failure = FileError(source, f"this is not valid Python ({error.msg})", f"line {number}")
            if not _is_prose(lines[number - 1]):
                break
            lines[number - 1] = f"# {lines[number - 1]}"
        except (RecursionError, MemoryError):
            raise LimitExceeded(source, f"an expression is nested deeper than {MAX_NESTING} levels") from None
        except ValueError:
            raise FileError(source, "this is not valid Python (it has a null character)") from None
    raise failure


def _is_prose(line: str) -> bool:
    return re.match(r"[^\W\d]", line) is not None and not re.search(
        r"[=\[\]{}]|\w\(|^(?:if|for|def|class|else)\b", line
    )


def _comments(text: str, source: str) -> list[Comment]:
    """Also checks the nesting, before the parser meets it."""
    comments = []
    depth = 0
    with suppress(tokenize.TokenError, SyntaxError), warnings.catch_warnings(action="ignore"):  # `ast` says it better
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            if token.type == tokenize.COMMENT:
                comments.append(Comment(token.start[0], token.string.lstrip("#")))
            elif token.type == tokenize.INDENT or (token.type == tokenize.OP and token.string in "([{"):
                depth += 1
                check_nesting(depth, source, token.start[0])
            elif token.type == tokenize.DEDENT or (token.type == tokenize.OP and token.string in ")]}"):
                depth -= 1
    return comments


def _documentation(tree: ast.Module, lines: list[str]) -> list[Comment]:
    """Docstrings, and lines such as `a, alpha, d, theta` that are valid Python by chance."""
    comments = []
    for node in ast.walk(tree):
        match node:
            case ast.Expr(value=ast.Constant(value=str())):
                numbers = range(node.lineno, (node.end_lineno or node.lineno) + 1)
                comments += [Comment(number, re.sub("r?(\"\"\"|''')", "", lines[number - 1])) for number in numbers]
            case ast.Expr(value=ast.Tuple(elts=[ast.Name(), *_]) | ast.Name() as names):
                comments.append(Comment(node.lineno, spelling(names)))
    return comments
