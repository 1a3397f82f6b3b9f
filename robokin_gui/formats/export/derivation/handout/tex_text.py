"""Plain text as LaTeX that prints that very text, and that pdflatex can compile whatever it holds."""

import re
import unicodedata
from itertools import groupby

from robokin_gui.formulas.names import latex_name

_LONGEST_WORD = 20  # characters; a longer one may break anywhere

_ESCAPES = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",  # after the end of a table's row it would begin an argument,
    "*": "{*}",  # and so would this
    "°": r"\textdegree{}",
    "–": r"\textendash{}",
    "“": r"\textquotedblleft{}",
    "”": r"\textquotedblright{}",
    "\N{NO-BREAK SPACE}": "~",
    "…": r"\dots{}",
}
_MATH = {
    "−": "-", "±": r"\pm", "∓": r"\mp", "×": r"\times", "·": r"\cdot", "≤": r"\le", "≥": r"\ge", "≠": r"\ne",
    "≈": r"\approx", "√": r"\surd", "→": r"\to", "∞": r"\infty", "′": "'", "∥": r"\parallel", "⊥": r"\perp",
}  # fmt: skip
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}


def tex_text(text: str) -> str:
    r"""The text must be on one line. Characters that only `declarations` makes printable stay as they are.

    >>> print(tex_text(r"θ₂ < 50% \x"))
    \ensuremath{\theta}\textsubscript{2} \textless{} 50\% \textbackslash{}x
    """
    return " ".join(map(_word, text.split(" ")))


def declarations(document: str) -> list[str]:
    """A stand-in for each character beyond ASCII, for use if LaTeX does not know it.

    The standard fonts have no Korean, so a Hangul syllable is spelt in Latin letters. Anything else gets its code.
    """
    lines = []
    for character in sorted(character for character in set(document) if not character.isascii()):
        code = f"{ord(character):04X}"
        _, is_hangul, syllable = unicodedata.name(character, "").partition("HANGUL SYLLABLE ")
        stand_in = syllable.lower() if is_hangul else f"[U+{code}]"
        lines.append(rf"\standin{{{character}}}{{{code}}}{{{stand_in}}}")
    return lines


def _word(word: str) -> str:
    pieces = []
    for script, run in groupby(word, key=lambda character: unicodedata.decomposition(character).partition(" ")[0]):
        if script in _SCRIPTS:
            letters = unicodedata.normalize("NFKC", "".join(run))
            pieces.append(f"{_SCRIPTS[script]}{{{''.join(map(_character, letters))}}}")
        else:
            pieces += map(_character, run)
    # The comment signs let the source's lines stay short, which TeX needs.
    joint = "\\allowbreak%\n" if len(word) > _LONGEST_WORD else ""
    return re.sub(r"([-,'])(?=\1)", r"\1{}", joint.join(pieces))  # a pair of these would be set as one sign


def _character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if character in _MATH:
        return rf"\ensuremath{{{_MATH[character]}}}"
    if not character.isascii() and (spelling := latex_name(character)).isascii():
        return rf"\ensuremath{{{spelling}}}"
    return character
