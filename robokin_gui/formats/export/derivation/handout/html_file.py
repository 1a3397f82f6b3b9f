"""A handout as one HTML file, with no script and nothing to fetch.

Formulas are plain HTML and CSS. Unlike MathML they need no mathematical font, and they wrap on a narrow page.
"""

import re
from collections.abc import Iterable
from html import escape

from robokin_gui.formats.export.derivation.handout.blocks import (
    Block,
    Cell,
    Exponentials,
    Figure,
    Formula,
    Heading,
    Matrix,
    Paragraph,
    Table,
)
from robokin_gui.formats.export.derivation.handout.outline import outline
from robokin_gui.formats.export.derivation.request import Request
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
from robokin_gui.formulas.inverse.record import Condition
from robokin_gui.formulas.names import split
from robokin_gui.formulas.printing import FUNCTIONS, lone_sign, printed_number, split_sign
from robokin_gui.kinematics.arrays import Array

_STYLE = """\
body { max-width: 50em; margin: 2em auto; padding: 0 1em; color: #1b2230; background: white; line-height: 1.45;
  font-family: "STIX Two Text", Cambria, "Times New Roman", "Liberation Serif", serif; font-size: 17px; }
h1, h2, h3 { line-height: 1.2; }
h1, h2, h3, .lead { break-after: avoid; }
h1, p, .words { overflow-wrap: anywhere; }
h2 { margin-top: 1.8em; padding-bottom: .15em; border-bottom: 1px solid #c2c9d6; }
h3 { margin: 1.4em 0 .4em; font-size: 1.08em; }
p { margin: .5em 0; }
sub, sup { font-size: .72em; line-height: 0; }
table { margin: .8em auto; font-size: .9em; border-collapse: collapse; border-block: 1.5px solid; break-inside: avoid; }
th { border-bottom: 1px solid; font-weight: normal; }
th, td { padding: .1em .5em; text-align: right; white-space: nowrap; }
.words { text-align: left; white-space: normal; }
svg { display: block; max-width: 100%; margin: .8em auto; stroke-linecap: round; text-anchor: middle;
  dominant-baseline: central; }
.wide { overflow-x: auto; }
.formula { display: flex; align-items: last baseline; gap: 1.5em; padding: .2em 0 .2em 1.5em; break-inside: avoid; }
.formula > :first-child { flex: 1; padding-left: 2em; text-indent: -2em; }
.formula > :first-child * { text-indent: 0; }
.formula:has(.value) { border-bottom: 1px solid #e6eaf1; }
.value { color: #0f56b0; white-space: nowrap; }
.aside { margin: 0 0 0 1.5em; padding: .15em 0 .15em 1em; border-left: 2px solid #c2c9d6; font-size: .9em; }
.matrices { display: flex; flex-wrap: wrap; align-items: center; gap: .5em .3em; margin: .6em 0 .6em 1.5em;
  overflow-x: auto; break-inside: avoid; }
.matrices > span { display: flex; align-items: center; gap: .3em; white-space: nowrap; }
.matrix { display: grid; gap: .1em 1em; padding: .15em .6em; text-align: center; border-inline: 1px solid;
  --edge: linear-gradient(currentcolor 0 0); background: var(--edge) 0 0, var(--edge) 100% 0, var(--edge) 0 100%,
  var(--edge) 100% 100%; background-size: .3em 1px; background-repeat: no-repeat; print-color-adjust: exact; }
.value .matrix { text-align: right; }
.fraction { display: inline-grid; vertical-align: middle; text-align: center; margin: 0 .15em; }
.fraction > :first-child { border-bottom: 1px solid; padding: 0 .15em .1em; }
.root { display: inline-flex; margin-top: .1em; }
.radical { flex: none; width: .65em; color: transparent; background: #1b2230; print-color-adjust: exact;
  clip-path: polygon(0 62%, 28% 54%, 55% 88%, 92% 0, 100% 0, 100% 1px, 56% 100%, 50% 100%, 18% 61%, 3% 65%); }
.root > span { border-top: 1px solid; padding: .05em .1em 0; }
@page { margin: 18mm; }
@media print { body { max-width: none; margin: 0; padding: 0; font-size: 10.5pt; }
  .wide, .matrices { overflow: visible; } }
"""
_ROOT_SIGN = '<span class="radical">√</span>'


def html_file(request: Request) -> str:
    blocks = outline(request)
    title = next(block.text for block in blocks if isinstance(block, Heading))
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        "<head>",
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>\n{_STYLE}</style>",
        "</head>",
        "<body>",
        *map(_block, blocks),
        "</body>",
        "</html>",
    ]
    return "\n".join(lines) + "\n"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"<h{level}>{escape(text)}</h{level}>"
        case Paragraph(parts, is_aside):
            return _element("p", "".join(map(_cell, parts)), f"{'aside' * is_aside} {'lead' * block.leads_in}".strip())
        case Formula(sides, value, is_aside):
            number = _element("span", escape(value), "value") if value else ""
            formula = _element("span", "&nbsp;= ".join(map(_math, sides)))
            return _element("div", formula + number, "formula aside" if is_aside else "formula")
        case Matrix(symbol, entries, numbers):
            named = _element("span", f"{_math(symbol)} =")
            spans = [_element("span", named + _grid(entries))] if entries else []
            if numbers:
                spans.append(_element("span", ("=" if entries else named) + _grid(numbers), "value"))
            return _element("div", "".join(spans), "matrices")
        case Exponentials(factors, is_body):
            terms = [f"<i>e</i><sup>[{_name(pair[0])}]{_name(pair[1])}</sup>" if pair else "⋯" for pair in factors]
            product = " ".join([_name("M"), *terms] if is_body else [*terms, _name("M")])
            return _element("div", _element("span", f"{_name('T')} = {product}"), "formula")
        case Table(head, rows, word_column):
            lines = [_row("th", head, word_column), *(_row("td", row, word_column) for row in rows)]
            return _element("div", _element("table", "\n".join(lines)), "wide")
        case Figure():
            return _svg(block)


def _svg(figure: Figure) -> str:
    """Its unit is a tenth of an em, since browsers do not draw the smallest letters true to size."""

    def place(point: Array, suffix: str = "") -> str:
        return f'x{suffix}="{10 * point[0]:.1f}" y{suffix}="{10 * (figure.height - point[1]):.1f}"'

    box = f"0 0 {10 * figure.width:.1f} {10 * figure.height:.1f}"
    lines = [f'<svg viewBox="{box}" width="{figure.width:.2f}em">', '<g font-size="10">']
    for start, end, pen in figure.strokes:
        lines.append(
            f'<line {place(start, "1")} {place(end, "2")} stroke="#{pen.colour}" stroke-width="{10 * pen.width:g}"/>'
        )
    for text, centre, colour in figure.captions:
        lines.append(f'<text {place(centre)} fill="#{colour}">{escape(text)}</text>')
    return "\n".join([*lines, "</g>", "</svg>"])


def _element(tag: str, content: str, style: str = "") -> str:
    return f'<{tag} class="{style}">{content}</{tag}>' if style else f"<{tag}>{content}</{tag}>"


def _row(tag: str, cells: Iterable[Cell], word_column: int | None) -> str:
    written = (_element(tag, _cell(cell), "words" * (column == word_column)) for column, cell in enumerate(cells))
    return _element("tr", "".join(written))


def _grid(rows: tuple[tuple[Cell, ...], ...]) -> str:
    cells = "".join(_element("span", _cell(cell)) for row in rows for cell in row)
    return f'<span class="matrix" style="grid-template-columns: repeat({len(rows[0])}, auto)">{cells}</span>'


def _cell(cell: Cell | Condition) -> str:
    if isinstance(cell, str):
        return escape(cell)
    if isinstance(cell, Condition):
        return f"{_math(cell.smaller)} &lt; {_math(cell.larger)}"
    return _math(cell)


def _math(expression: Expression) -> str:
    return _terms(expression, lone_sign(expression))


def _terms(expression: Expression, sign: str | None) -> str:
    """A sum, or a single term, with its operators. A line may break before an operator."""
    text = ""
    for term in expression.terms if isinstance(expression, Sum) else (expression,):
        operator, body = split_sign(term, sign)
        text += f" {operator}&nbsp;" if text else operator.strip("+")
        text += _part(body, Negative(body), sign)
    return text


def _part(part: Expression, whole: Expression, sign: str | None) -> str:
    if needs_brackets(part, whole):
        return f"({_terms(part, sign)})"
    match part:
        case Name(text):
            return _name(text)
        case Number(value):
            digits, _, exponent = printed_number(value).partition("e")
            return (f"{digits}×10<sup>{int(exponent)}</sup>" if exponent else digits).replace("-", "−")
        case Product(factors):
            return "&#8239;".join(_part(factor, part, sign) for factor in factors)
        case Quotient(numerator, denominator):
            return _element(
                "span", "".join(_element("span", _terms(half, sign)) for half in (numerator, denominator)), "fraction"
            )
        case Power(base, exponent):
            return f"{_part(base, part, sign)}<sup>{exponent}</sup>"
        case Call("sqrt", (argument,)):
            return _element("span", _ROOT_SIGN + _element("span", _terms(argument, sign)), "root")
        case Call("abs", (argument,)):
            return f"|{_terms(argument, sign)}|"
        case Call(function, arguments):
            return f"{FUNCTIONS[function].printed}({', '.join(_terms(argument, sign) for argument in arguments)})"
    return _terms(part, sign)


def _name(name: str) -> str:
    """Letters are italic, unless they make a word."""
    stem, subscript = (
        re.sub(r"(?<![^\W\d])[^\W\d]{1,2}(?![^\W\d])", r"<i>\g<0></i>", part.replace("-", "−").replace("'", "′"))
        for part in split(name)
    )
    return f"{stem}<sub>{subscript}</sub>" if subscript else stem
