"""The names of symbols, and how each is spelt in LaTeX, in code and in plain text.

A name is a stem, and perhaps a subscript after an underscore: "θ_2", "p_x", "x'", "det". Two families are special.

- "c_23" and "s_23" are the cosine and sine of θ₂ + θ₃, "c_12-4" is that of θ₁ + θ₂ − θ₄, and "c_α2" that of α₂.
  An arm of more than nine rows writes every plus, as in "c_1+2", so its "c_12" is the cosine of θ₁₂.
- "±_1" or "±_elbow" is the sign that a fork chooses, 1 or −1.
"""

import keyword
import re
from functools import cache

PI = "π"
ROTATION_NAMES = tuple(f"r_{row}{column}" for row in "123" for column in "123")  # of a pose's entries, row by row
POSITION_NAMES = ("p_x", "p_y", "p_z")
POSE_NAMES = tuple((*ROTATION_NAMES[3 * row : 3 * row + 3], POSITION_NAMES[row]) for row in range(3))

_GREEK = {
    "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta", "θ": "theta",
    "κ": "kappa", "λ": "lambda", "μ": "mu", "ν": "nu", "ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau",
    "φ": "phi", "χ": "chi", "ψ": "psi", "ω": "omega", "Δ": "Delta", "Φ": "Phi", "Ψ": "Psi",
}  # fmt: skip
_LATEX_LETTERS = str.maketrans({letter: f"\\{word} " for letter, word in (_GREEK | {"φ": "varphi"}).items()})
_CODE_LETTERS = str.maketrans(_GREEK | {"Δ": "delta_", "±": "sign", "'": "_prime", "+": "p", "-": "m", ",": "_"})
_SUBSCRIPTS = str.maketrans("0123456789+-", "₀₁₂₃₄₅₆₇₈₉₊₋")
_SUPERSCRIPTS = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def split(name: str) -> tuple[str, str]:
    """The stem and the subscript. A sign that cannot be written as ± has the stem σ."""
    stem, _, subscript = name.partition("_")
    return stem.replace("±", "σ"), subscript


def is_sign(name: str) -> bool:
    return name.startswith("±")


def is_trigonometric(name: str) -> bool:
    """Whether it is the cosine or sine of the table's angles."""
    return re.fullmatch(r"[cs]_α?\d[\d+-]*", name) is not None


@cache
def latex_name(name: str) -> str:
    r"""
    >>> print(latex_name("θ_23"), latex_name("c_α2"), latex_name("T_tool"))
    \theta_{23} c_{\alpha 2} T_{\mathrm{tool}}
    """
    stem, subscript = (
        re.sub(r"[A-Za-z]{3,}", r"\\mathrm{\g<0>}", part).translate(_LATEX_LETTERS).strip() for part in split(name)
    )
    return f"{stem}_{{{subscript}}}" if subscript else stem


@cache
def code_name(name: str) -> str:
    """An identifier for Python and C.

    >>> [code_name(name) for name in ("θ_2", "c_12-4", "p_x", "±_elbow", "λ")]
    ['theta2', 'c12m4', 'p_x', 'sign_elbow', 'lambda_']
    """
    identifier = re.sub(r"_(?=\d)", "", name).translate(_CODE_LETTERS)
    if not (identifier.isascii() and identifier.isidentifier()):
        raise ValueError(f"the symbol {name!r} has no spelling in code")
    return f"{identifier}_" if keyword.iskeyword(identifier) else identifier


def plain_name(name: str) -> str:
    """For a sentence, a label or a screen reader.

    >>> plain_name("c_12-4"), plain_name("p_x")
    ('c₁₂₋₄', 'px')
    """
    stem, subscript = split(name)
    return stem + subscript.translate(_SUBSCRIPTS)


def superscript(exponent: int) -> str:
    """
    >>> superscript(-12)
    '⁻¹²'
    """
    return str(exponent).translate(_SUPERSCRIPTS)
