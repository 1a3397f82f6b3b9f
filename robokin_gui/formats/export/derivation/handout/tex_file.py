"""A handout as one LaTeX file, for pdflatex with the packages that every distribution has."""

import math
import textwrap
from collections.abc import Iterable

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
from robokin_gui.formats.export.derivation.handout.tex_text import declarations, tex_text
from robokin_gui.formats.export.derivation.request import Request
from robokin_gui.formulas.inverse.record import Condition
from robokin_gui.formulas.names import latex_name
from robokin_gui.formulas.printing import latex

_PREAMBLE = r"""\documentclass[11pt, a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern, amsmath, array, booktabs, graphicx, xcolor}
\usepackage[margin=22mm]{geometry}
\definecolor{example}{HTML}{0F56B0}
\setcounter{secnumdepth}{0}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.4em}
\setlength{\lineskiplimit}{2pt}
\setlength{\lineskip}{5pt}
\raggedright
\raggedbottom

% \formula{left side = right side}{its value}: it wraps at any + or -.
\newcommand{\formula}[2]{{\par
  \advance\leftskip 3.5em \rightskip 6.5em plus 1fil \parskip 0.3em
  \noindent\hspace*{-2em}$\displaystyle #1$\nobreak
  \ifx\relax#2\relax\hfill\else{\color{lightgray}\dotfill}\fi
  \rlap{\makebox[6.5em][r]{\textcolor{example}{#2}}}\par}}
% \matrices{...}: a matrix in symbols, and then in numbers.
\newcommand{\matrices}[1]{{\par\advance\leftskip 3.5em \interlinepenalty 10000
  \noindent\hspace*{-2em}#1\par}}
% \fitted{math}: one unbreakable piece, made smaller if it would be wider than the page.
\newsavebox{\piece}
\newlength{\widest}
\setlength{\widest}{\dimexpr\textwidth-3.6em\relax}
\newcommand{\fitted}[1]{\sbox{\piece}{$#1$}%
  \ifdim\wd\piece>\widest \resizebox{\widest}{!}{\usebox{\piece}}\else\usebox{\piece}\fi}
% \stroke{colour}{x, y of the middle}{degrees}{length}{width}: a line of the figure.
\newcommand{\stroke}[5]{\put(#2){\makebox(0,0){\rotatebox{#3}{\textcolor[HTML]{#1}{\rule{#4em}{#5em}}}}}}
% \aside{...}: a singular case.
\newcommand{\aside}[1]{{\par\small\advance\leftskip 2.5em #1\par}}
"""
_STAND_INS = r"""% pdflatex prints these stand-ins for characters that its fonts lack.
% To print Korean as it is, replace the \standin lines with \usepackage{kotex}.
\newcommand{\standin}[3]{\ifdefined\DeclareUnicodeCharacter
  \ifcsname u8:\detokenize{#1}\endcsname\else\DeclareUnicodeCharacter{#2}{#3\allowbreak}\fi\fi}"""

_HEADINGS = {1: r"{\LARGE\bfseries %s\par}\medskip", 2: r"\section{%s}", 3: r"\subsubsection{%s}"}
_LONGEST_UNWRAPPED = 30  # characters, in a table's column of words


def tex_file(request: Request) -> str:
    body = "\n\n".join(map(_block, outline(request)))
    stand_ins = declarations(body)
    preamble = [_PREAMBLE, _STAND_INS, *stand_ins, ""] if stand_ins else [_PREAMBLE]
    return "\n".join([*preamble, r"\begin{document}", "", body, "", r"\end{document}", ""])


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return _HEADINGS[level] % _wrapped(tex_text(text))
        case Paragraph(parts, is_aside):
            return _aside(_wrapped("".join(map(_cell, parts))), is_aside) + r"\par\nopagebreak" * block.leads_in
        case Formula(sides, value, is_aside):
            return _aside(_wrapped(rf"\formula{{{' = '.join(map(latex, sides))}}}{{{tex_text(value)}}}"), is_aside)
        case Matrix(symbol, entries, numbers):
            symbols = _array([map(latex, row) for row in entries], "c" * len(entries[0])) if entries else ""
            values = _array([map(_number, row) for row in numbers], "r" * len(numbers[0])) if numbers else ""
            pieces = [rf"{latex(symbol)} = {symbols}"] if entries else []
            if numbers:
                pieces.append(rf"{'{}' if entries else latex(symbol)} = {{\color{{example}}{values}}}")
            return "\\matrices{" + "\\allowbreak\n".join(rf"\fitted{{{piece}}}" for piece in pieces) + "}"
        case Exponentials(factors, is_body):
            terms = [f"e^{{[{latex_name(pair[0])}] {latex_name(pair[1])}}}" if pair else r"\cdots" for pair in factors]
            return "\\formula{T = " + r"\, ".join(["M", *terms] if is_body else [*terms, "M"]) + "}{}"
        case Table():
            return _table(block)
        case Figure():
            return _picture(block)


def _picture(figure: Figure) -> str:
    lines = [
        r"{\centering\setlength{\unitlength}{1em}",
        rf"\begin{{picture}}({figure.width:.2f},{figure.height:.2f})",
    ]
    for start, end, pen in figure.strokes:
        x, y = (start + end) / 2
        degrees = math.degrees(math.atan2(*(end - start)[::-1]))
        length = math.dist(start, end)
        lines.append(rf"\stroke{{{pen.colour}}}{{{x:.2f},{y:.2f}}}{{{degrees:.2f}}}{{{length:.2f}}}{{{pen.width}}}")
    for text, (x, y), colour in figure.captions:
        lines.append(rf"\put({x:.2f},{y:.2f}){{\makebox(0,0){{\textcolor[HTML]{{{colour}}}{{{tex_text(text)}}}}}}}")
    return "\n".join([*lines, r"\end{picture}\par}"])


def _aside(source: str, is_aside: bool) -> str:
    return rf"\aside{{{source}}}" if is_aside else source


def _array(rows: Iterable[Iterable[str]], columns: str) -> str:
    body = " \\\\\n".join("  " + " & ".join(row) for row in rows)
    return f"\\left[\\begin{{array}}{{@{{\\,}}{columns}@{{\\,}}}}\n{body}\n\\end{{array}}\\right]"


def _number(text: str) -> str:
    return text.replace("−", "-") if text.replace("−", "").isascii() else rf"\text{{{tex_text(text)}}}"


def _table(table: Table) -> str:
    """Words get a column of fixed width if some are long, and the table is made smaller if it is still too wide."""
    columns = ["r"] * len(table.head)
    if table.word_column is not None:
        is_long = any(len(str(row[table.word_column])) > _LONGEST_UNWRAPPED for row in table.rows)
        columns[table.word_column] = r">{\raggedright\arraybackslash}p{0.32\textwidth}" if is_long else "l"
    head, *rows = (" & ".join(map(_cell, row)) + r" \\" for row in (table.head, *table.rows))
    lines = [rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\toprule", head, r"\midrule", *rows, r"\bottomrule"]
    return "\\begin{center}\\small\\fitted{" + "\n".join(lines) + "\n\\end{tabular}}\\end{center}"


def _cell(cell: Cell | Condition) -> str:
    if isinstance(cell, str):
        return tex_text(cell)
    if isinstance(cell, Condition):
        return f"${latex(cell.smaller)} < {latex(cell.larger)}$"
    return f"${latex(cell)}$"


def _wrapped(source: str) -> str:
    fill = textwrap.TextWrapper(110, break_long_words=False, break_on_hyphens=False).fill
    return "\n".join(map(fill, source.split("\n")))
