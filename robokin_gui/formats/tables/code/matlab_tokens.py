"""Splits MATLAB or Octave source into tokens and comments."""

import re
from typing import NamedTuple

from robokin_gui.errors import FileError
from robokin_gui.formats.tables.code.bounds import check_nesting
from robokin_gui.formats.tables.code.values import Comment

_TOKEN = re.compile(
    r"(?P<space>[^\S\n]+|\.\.\..*\n?)"
    r"|(?P<comment>[%#].*)"
    r"|(?P<number>(?:[0-9]+(?:\.(?![*/^']|\.\.)[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[^\W\d]\w*)"
    r"|(?P<string>'(?:[^'\n]|'')*+'|\"(?:[^\"\n]|\"\")*+\")"
    r"|(?P<sign>\.[*/^']|[=~!<>]=|&&|\|\||[\s\S])"
)
_BLOCK_COMMENT_START = re.compile(r"%\{[^\S\n]*$")
_BLOCK_COMMENT_END = re.compile(r"^[^\S\n]*%\}[^\S\n]*$|\Z", re.MULTILINE)
_OPERAND_ENDS = ("number", "name", "string", ")", "]", "}", "'", ".'")


class Token(NamedTuple):
    kind: str  # "number", "name", "string", "eof", or else the sign itself
    text: str
    line: int
    spaced: bool  # a space comes before it, which parts the elements of a matrix
    depth: int  # how many brackets are open before it


def tokenize(text: str, source: str) -> tuple[list[Token], list[Comment]]:
    tokens: list[Token] = []
    comments: list[Comment] = []
    open_brackets: list[Token] = []
    text = re.sub("(?m)^>> ", "", text).replace("−", "-")
    at = 0
    line = 1
    spaced = False
    while match := _TOKEN.match(text, at):
        kind = match.lastgroup or ""
        word = match[0]
        if word[0] == "'" and not spaced and tokens and tokens[-1].kind in _OPERAND_ENDS:
            kind = word = "'"  # a transposition, not a string
        if kind == "comment":
            if _BLOCK_COMMENT_START.match(word) and (end := _BLOCK_COMMENT_END.search(text, at)):
                word = text[at : end.end()]
            comments += [Comment(line + i, part.lstrip("%#")) for i, part in enumerate(word.split("\n"))]
        elif kind != "space":
            tokens.append(Token(word if kind == "sign" else kind, word, line, spaced, len(open_brackets)))
            _track_brackets(tokens[-1], open_brackets, source)
        spaced = kind == "space"
        at += len(word)
        line += word.count("\n")
    if open_brackets:
        raise FileError(source, f"this “{open_brackets[0].text}” is never closed", f"line {open_brackets[0].line}")
    return [*tokens, Token("eof", "", line, False, 0)], comments


def _track_brackets(token: Token, open_brackets: list[Token], source: str) -> None:
    if token.kind in ("(", "[", "{"):
        open_brackets.append(token)
        check_nesting(len(open_brackets), source, token.line)
    elif token.kind in (")", "]", "}") and open_brackets:
        open_brackets.pop()
