"""An expression as lines of type, broken between its terms to fit a narrow page.

LaTeX would take some 30 ms for each formula and break no lines. This takes a fraction of one. Widths are in sizes of
type.
"""

from functools import lru_cache
from typing import NamedTuple

from robokin_gui.formulas.expression import (
    Call,
    Expression,
    Name,
    Negative,
    Number,
    Power,
    Product,
    Quotient,
    Sum,
    needs_brackets,
)
from robokin_gui.formulas.printing import FUNCTIONS, lone_sign, printed_number, split_sign
from robokin_gui.widgets.method import glyphs
from robokin_gui.widgets.method.glyphs import Box, row, upright

_THIN_SPACE = Box(0.08)
_SPACE = Box(0.22)
_INDENT = 1.4  # of the lines after the first
_DEPTH_INDENT = 0.5  # and for each bracket that is open
_LAST_RESORT = 99  # the depth of a break inside a term
_LEAST_FILL = 0.3  # a line is not broken before this share of its width, if it can be broken later


class _Piece(NamedTuple):
    box: Box
    depth: float | None = None  # a line may break before it, the more readily the smaller this is


@lru_cache(maxsize=1024)
def one_line(expression: Expression) -> Box:
    return _boxed(_Setter(lone_sign(expression), float("inf")).terms(expression, 0))


@lru_cache(maxsize=512)
def equation_lines(sides: tuple[Expression, ...], width: float, room: float = 0) -> tuple[Box, ...]:
    """The expressions with = between them, in lines of at most `width`. The last line leaves `room` at its end."""
    pieces: list[_Piece] = []
    for side in sides:
        if pieces:
            pieces.append(_Piece(_operator("="), -1))
        pieces += _Setter(lone_sign(side), width - room - _INDENT).terms(side, 0)
    lines: list[Box] = []
    while pieces:
        indent = min(_INDENT + _DEPTH_INDENT * int(pieces[0].depth or 0), width / 4) if lines else 0
        count = _line_length(pieces, width - indent, room)
        lines.append(row([Box(indent), _boxed(pieces[:count])]))
        pieces = pieces[count:]
    return tuple(lines)


def _line_length(pieces: list[_Piece], width: float, room: float) -> int:
    """How many pieces go on this line: all if they fit, or else up to the last of the outermost breaks that do."""
    used = 0.0
    breaks = []
    for index, piece in enumerate(pieces):
        if index and piece.depth is not None:
            breaks.append((piece.depth < _LAST_RESORT, used >= _LEAST_FILL * width, -piece.depth, index))
        used += piece.box.width
        if used > width and breaks:
            break
    return max(breaks)[-1] if used > width - room and breaks else len(pieces)


class _Setter(NamedTuple):
    sign: str | None  # the name that is written as ±
    widest: float  # a fraction or a root that is wider is written with brackets, so that it can be broken

    def terms(self, expression: Expression, depth: int) -> list[_Piece]:
        pieces: list[_Piece] = []
        for term in expression.terms if isinstance(expression, Sum) else (expression,):
            operator, body = split_sign(term, self.sign)
            if pieces:
                pieces.append(_Piece(_operator(operator), depth))
            elif operator != "+":
                pieces.append(_Piece(upright(operator)))
            pieces += self._part(body, Negative(body), depth)
        return pieces

    def _part(self, part: Expression, whole: Expression, depth: int) -> list[_Piece]:
        if needs_brackets(part, whole):
            return _bracketed(self.terms(part, depth + 1))
        match part:
            case Name(text):
                return [_Piece(glyphs.name_box(text))]
            case Number(value):
                digits, _, exponent = printed_number(value).replace("-", "−").partition("e")
                return [_Piece(glyphs.raised(upright(f"{digits}·10"), exponent) if exponent else upright(digits))]
            case Product((first, *later)):
                pieces = self._part(first, part, depth)
                for factor in later:
                    # A product is broken readily only between two brackets.
                    is_after_bracket = any(piece.depth == depth + 1 for piece in pieces)
                    pieces.append(_Piece(_THIN_SPACE, depth + 0.5 if is_after_bracket else _LAST_RESORT))
                    pieces += self._part(factor, part, depth)
                return pieces
            case Quotient(numerator, denominator):
                above = self.terms(numerator, depth + 1)
                below = self.terms(denominator, depth + 1)
                stacked = glyphs.fraction(_boxed(above), _boxed(below))
                if stacked.width <= self.widest:
                    return [_Piece(stacked)]
                return [*_bracketed(above), _Piece(_operator("/"), depth), *_bracketed(below)]
            case Power(Name(text), exponent):
                return [_Piece(glyphs.name_raised(text, str(exponent)))]
            case Power(base, exponent):
                *pieces, last = self._part(base, part, depth)
                return [*pieces, _Piece(glyphs.raised(last.box, str(exponent)))]
            case Call(function, arguments):
                return self._call(function, arguments, depth)
        return self.terms(part, depth)

    def _call(self, function: str, arguments: tuple[Expression, ...], depth: int) -> list[_Piece]:
        inside = self.terms(arguments[0], depth + 1)
        for argument in arguments[1:]:
            inside += [_Piece(upright(",")), _Piece(_SPACE, depth + 0.5), *self.terms(argument, depth + 1)]
        if function == "abs":
            return _bracketed(inside, "||")
        if function == "sqrt" and (root := glyphs.radical(_boxed(inside))).width <= self.widest:
            return [_Piece(root)]
        name = _Piece(glyphs.radical(Box(-0.14)) if function == "sqrt" else upright(FUNCTIONS[function].printed))
        if function in ("cos", "sin", "tan") and isinstance(arguments[0], Name):
            return [name, _Piece(_SPACE), *inside]
        return [name, *_bracketed(inside)]


def _operator(character: str) -> Box:
    return row([_SPACE, upright(character), _SPACE])


def _bracketed(pieces: list[_Piece], pair: str = "()") -> list[_Piece]:
    opening, closing = (_Piece(glyphs.bracket(character, _boxed(pieces))) for character in pair)
    return [opening, *pieces, closing]


def _boxed(pieces: list[_Piece]) -> Box:
    return row(piece.box for piece in pieces)
