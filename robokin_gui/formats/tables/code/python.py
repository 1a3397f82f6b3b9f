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
    """Fragments, Python 2 and stray lines of prose do no harm.

    Raises `FileError` with the line of a syntax error in a statement that may be part of a table.
    """
    text = _NOTEBOOK_COMMAND.sub("#", _PROMPT.sub("", text)).replace("−", "-").replace("\xa0", " ")
    lines = _OLD_PRINT.sub(r"\1pass", textwrap.dedent(text.expandtabs())).split("\n")
    failures: list[FileError] = []
    notes: list[str] = []
    while len(failures) < _MOST_SKIPPED_LINES:
        text = "\n".join(lines)
        comments, continued = _scan(text, source)
        try:
            with warnings.catch_warnings(action="ignore"):  # about odd escapes in strings
                tree = ast.parse(text)
            return Program(tree, sorted(comments + _documentation(tree, lines)), tuple(notes))
        except SyntaxError as error:
            number = max(1, min(error.lineno or 1, len(lines)))
            failures.append(FileError(source, f"this is not valid Python ({error.msg})", f"line {number}"))
            stand_in = None if {number, number + 1} & continued else _stand_in(lines[number - 1])
            if stand_in is None:
                break
            lines[number - 1] = stand_in
            notes.append(f"Line {number} is not valid Python, and was skipped.")
        except (RecursionError, MemoryError):
            raise LimitExceeded(source, f"an expression is nested deeper than {MAX_NESTING} levels") from None
        except ValueError:
            raise FileError(source, "this is not valid Python (it has a null character)") from None
    raise failures[0]


def _stand_in(line: str) -> str | None:
    """A valid line that makes unknown whatever a broken one may change. None if it may be a row of the table."""
    statement = line.lstrip()
    indent = line[: len(line) - len(statement)]
    if len(re.findall(r"(?<![\w.])[\d.]+|\bpi\b", statement)) >= 3 or re.search(r"Link|Revolute|Prismatic", statement):
        return None
    if statement.startswith("except"):
        return f"{indent}except Exception:"
    if target := re.match(r"([^\W\d][\w.]*?)(?: *(=)|\[|\.\w+\(| *[-+*/]=)", statement):
        return f"{indent}{target[1]}{'' if target[2] else '[...]'} = ..."
    return f"{indent}pass  # {statement}"


def _scan(text: str, source: str) -> tuple[list[Comment], set[int]]:
    """The comments, and the lines that begin inside brackets. Checks the nesting before the parser meets it."""
    comments = []
    continued = set()
    depth = 0
    brackets = 0
    with suppress(tokenize.TokenError, SyntaxError), warnings.catch_warnings(action="ignore"):  # `ast` says it better
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            line = token.start[0]
            if token.type == tokenize.COMMENT:
                comments.append(Comment(line, token.string.lstrip("#")))
            elif token.type == tokenize.OP:
                brackets += (token.string in "([{") - (token.string in ")]}")
            elif token.type == tokenize.NL and brackets > 0:
                continued.add(line + 1)
            depth += (token.type == tokenize.INDENT) - (token.type == tokenize.DEDENT)
            check_nesting(depth + brackets, source, line)
    return comments, continued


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
