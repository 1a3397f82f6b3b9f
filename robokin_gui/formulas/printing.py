"""An expression as LaTeX, Python, C99 or plain text. All four keep its terms and factors in the same order."""

from collections.abc import Callable
from dataclasses import dataclass, replace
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
    names_in,
    needs_brackets,
    parts,
)
from robokin_gui.formulas.names import code_name, is_sign, latex_name, plain_name, superscript


class Spelling(NamedTuple):
    printed: str
    c: str
    numpy: str


# The keys are Python's names: built in, or in `math`.
FUNCTIONS = {
    "cos": Spelling("cos", "cos", "cos"),
    "sin": Spelling("sin", "sin", "sin"),
    "tan": Spelling("tan", "tan", "tan"),
    "acos": Spelling("arccos", "acos", "arccos"),
    "asin": Spelling("arcsin", "asin", "arcsin"),
    "atan": Spelling("arctan", "atan", "arctan"),
    "atan2": Spelling("atan2", "atan2", "arctan2"),
    "sqrt": Spelling("√", "sqrt", "sqrt"),
    "hypot": Spelling("hypot", "hypot", "hypot"),
    "abs": Spelling("abs", "fabs", "abs"),
    "max": Spelling("max", "fmax", "maximum"),
    "min": Spelling("min", "fmin", "minimum"),
}


def latex(expression: Expression) -> str:
    """Math-mode LaTeX in ASCII, for ziamath and for pdflatex. A line may break after any + or − outside a fraction."""
    return _latex(expression, lone_sign(expression))


def python(expression: Expression) -> str:
    return _PYTHON.write(expression)


def c99(expression: Expression) -> str:
    """In doubles, with the functions of math.h."""
    return _C99.write(expression)


def plain(expression: Expression) -> str:
    """One line of Unicode, for a sentence or a screen reader."""
    return replace(_PLAIN, sign=lone_sign(expression)).write(expression)


def printed_number(value: float) -> str:
    return f"{value:z.6g}"


def lone_sign(expression: Expression) -> str | None:
    """The fork's sign that may be printed as ±. Two different ones may not, since they would look alike."""
    signs = set(filter(is_sign, names_in(expression)))
    return signs.pop() if len(signs) == 1 else None


def split_sign(term: Expression, sign: str | None) -> tuple[str, Expression]:
    """The operator that is printed before a term, which is one of + − ± ∓, and what is left of the term."""
    if isinstance(term, Number) and term.value < 0:
        return "−", Number(-term.value)
    is_negative = isinstance(term, Negative)
    body = term.operand if isinstance(term, Negative) else term
    if sign is not None and (rest := _without_factor(body, Name(sign))):
        return "∓" if is_negative else "±", rest
    return "−" if is_negative else "+", body


def _without_factor(term: Expression, factor: Name) -> Expression | None:
    match term:
        case Product((first, *rest)) if first == factor:
            return rest[0] if len(rest) == 1 else Product(tuple(rest))
        case Quotient(numerator, denominator) if remaining := _without_factor(numerator, factor):
            return Quotient(remaining, denominator)
    return Number(1) if term == factor else None


_LATEX_OPERATORS = {"+": "+", "−": "-", "±": r"\pm", "∓": r"\mp"}


def _latex(expression: Expression, sign: str | None) -> str:
    """A sum, or a single term, with its operators."""
    words: list[str] = []
    for term in expression.terms if isinstance(expression, Sum) else (expression,):
        operator, body = split_sign(term, sign)
        text = _latex_part(body, Negative(body), sign)
        if words:
            words.append(f"{_LATEX_OPERATORS[operator]} {text}")
        else:
            words.append(text if operator == "+" else f"{{{_LATEX_OPERATORS[operator]}}}{text}")
    return " ".join(words)


def _latex_part(part: Expression, whole: Expression, sign: str | None) -> str:
    if needs_brackets(part, whole):
        return _latex_brackets(_latex(part, sign))
    match part:
        case Name(text):
            return latex_name(text)
        case Number(value):
            digits, _, exponent = printed_number(value).partition("e")
            return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits
        case Product(factors):
            return " ".join(_latex_part(factor, part, sign) for factor in factors)
        case Quotient(numerator, denominator):
            return rf"\frac{{{_latex(numerator, sign)}}}{{{_latex(denominator, sign)}}}"
        case Power(base, exponent):
            text = _latex_part(base, part, sign)
            return f"{{{text}}}^{{{exponent}}}" if "'" in text else f"{text}^{{{exponent}}}"
        case Call("sqrt", (argument,)):
            return rf"\sqrt{{{_latex(argument, sign)}}}"
        case Call("abs", (argument,)):
            return rf"\left|{_latex(argument, sign)}\right|"
        case Call("cos" | "sin" | "tan" as function, (Name(text),)):
            return rf"\{function} {latex_name(text)}"
        case Call(function, arguments):
            inside = r",\, ".join(_latex(argument, sign) for argument in arguments)
            return rf"\mathrm{{{FUNCTIONS[function].printed}}}{_latex_brackets(inside)}"
    return _latex(part, sign)


def _latex_brackets(inside: str) -> str:
    """Brackets grow only round what is tall, since TeX breaks no line between brackets that grow."""
    return rf"\left({inside}\right)" if r"\frac" in inside else f"({inside})"


@dataclass(frozen=True)
class _LineNotation:
    """A way to write an expression on one line."""

    name: Callable[[str], str]
    number: Callable[[float], str]
    function: Callable[[str], str]
    power: Callable[[str, int], str]
    times: str = " * "
    minus: str = "-"
    sign: str | None = None  # the name that is written as ±

    def write(self, expression: Expression) -> str:
        """A sum, or a single term, with its operators."""
        words: list[str] = []
        for term in expression.terms if isinstance(expression, Sum) else (expression,):
            operator, body = split_sign(term, self.sign)
            operator = operator.replace("−", self.minus)
            is_alone = not words and operator == "+"
            text = self._factor(body) if is_alone else self._part(body, Negative(body))
            words.append(f"{operator} {text}" if words else operator.removeprefix("+") + text)
        return " ".join(words)

    def _factor(self, expression: Expression) -> str:
        if isinstance(expression, Sum | Negative):
            return self.write(expression)
        texts = [self._part(part, expression) for part in parts(expression)]
        match expression:
            case Name(text):
                return self.name(text)
            case Number(value):
                return self.number(value)
            case Product():
                return self.times.join(texts)
            case Quotient(_, denominator):
                is_compound = isinstance(denominator, Product | Quotient)
                return f"{texts[0]} / ({texts[1]})" if is_compound else f"{texts[0]} / {texts[1]}"
            case Power(_, exponent):
                return self.power(texts[0], exponent)
            case Call(function, _):
                return f"{self.function(function)}({', '.join(texts)})"

    def _part(self, part: Expression, whole: Expression) -> str:
        is_divided_sum = isinstance(whole, Quotient) and isinstance(part, Sum)
        text = self._factor(part) if isinstance(whole, Negative) else self.write(part)
        return f"({text})" if is_divided_sum or needs_brackets(part, whole) else text


_PYTHON = _LineNotation(code_name, repr, str, lambda base, exponent: f"{base}**{exponent}")
_C99 = _LineNotation(
    code_name,
    lambda value: repr(float(value)),
    lambda function: FUNCTIONS[function].c,
    lambda base, exponent: f"pow({base}, {exponent})",
)
_PLAIN = _LineNotation(
    plain_name,
    lambda value: printed_number(value).replace("-", "−"),
    lambda function: FUNCTIONS[function].printed,
    lambda base, exponent: base + superscript(exponent),
    times=" ",
    minus="−",
)
