"""One plain spelling for what LaTeX, Markdown, HTML, Unicode and source code write in many ways."""

import html
import math
import re
import unicodedata
from functools import lru_cache

LENGTH_UNITS = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001, "µm": 1e-6, "in": 0.0254, "ft": 0.3048}
ANGLE_UNITS = {"deg": math.pi / 180, "rad": 1.0}
UNITS = LENGTH_UNITS | ANGLE_UNITS
UNIT_NAMES = {
    **{"m": "metres", "dm": "decimetres", "cm": "centimetres", "mm": "millimetres", "µm": "micrometres"},
    **{"in": "inches", "ft": "feet", "deg": "degrees", "rad": "radians"},
}
LONGEST_CELL = 200
ERROR_VALUE = r"#(?:[A-Z/0]+[!?]|N/[ADV]\b|NV\b|#{3,}(?![# ]))"  # what a spreadsheet shows for a broken formula

_METRE = "(?:meter|metre|mètre|metro|metri)[sn]?"
_UNIT_SPELLINGS = {
    "m": f"m|{_METRE}|м|미터|米",
    "dm": f"dm|d[eé][cz]i{_METRE}",
    "cm": f"cm|[cz]ent[ií]{_METRE}|см|센티미터|厘米",
    "mm": f"mm|mill?[ií]{_METRE}|мм|밀리미터|毫米",
    "µm": f"[uμ]m|microns?|micro{_METRE}",
    "in": "in|inch|inches|zoll",
    "ft": "ft|foot|feet",
    "deg": "°|degs?|degrees?|degrés?|grad|grados?|graus?|gradi|град|도|度",
    "rad": "rads?|radians?|radianes|radianos|radiant[ei]?|рад|라디안|弧度",
}
_UNIT = re.compile("|".join(f"({spelling})" for spelling in _UNIT_SPELLINGS.values()), re.IGNORECASE)

_PLAIN = re.compile(r"[-+a-zA-Z0-9 \t,;|]*(?:\.\d[-+a-zA-Z0-9 \t,;|]*)*")

# Before NFKC, which would turn 10² into 102, 1½ into 11/2 and º into o.
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_EARLY = str.maketrans({"º": "°", "˚": "°", "∘": "°", "ᵒ": "°", "½": "(1/2)", "¼": "(1/4)", "¾": "(3/4)", "″": " in"})
_LATE = str.maketrans(
    dict.fromkeys("−–—‐‑‒―", "-")
    | dict.fromkeys("×·⋅∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("πΠ", "pi")
    | dict.fromkeys("θΘɵ", "theta")
    | dict.fromkeys("αΑɑ∝⍺", "alpha")
    | {"σ": "sigma", "φ": "phi", "β": "beta", "δ": "delta", "Δ": "delta", "√": "sqrt", "∞": "inf", "’": "'", "〜": "~"}
)
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"<sub>(.*?)</sub>", r"_\1"),
        (r"<sup>(.*?)</sup>", r"^\1"),
        (r"</?[a-zA-Z][^<>]*>", " "),
        (r"(?<![\w)])(\*\*?|__?)(?=\S)(.+?)\1(?![a-hk-zA-Z(])", r"\2"),
        (r"\\f\$|[$`]|\\[()\[\]]|:math:|\\(?:left|right|displaystyle|bf|it|rm)(?![a-zA-Z])", ""),
        (r"\\[,;:! ]|\\q?quad", " "),
        (r"\\(?:phantom|hspace|color|cellcolor|rowcolor|textcolor|label|cite)\{[^{}]*\}", ""),
        (r"\\multi(?:column|row)\{[^{}]*\}\{[^{}]*\}", ""),
        (r"\^\s*\{?\s*(?:\\circ|°|o\b)\s*\}?|\\(?:circ|degree|textdegree|deg)(?![a-zA-Z])", "°"),
        (r"\\ang" + _GROUP, r"\1°"),
        (r"\\(?:SI|qty)" + _GROUP, r"\1 "),
        (r"\\(milli|centi)\s*\\", r"\1"),
        (r"\\[dtcs]?frac\s*(?:" + _GROUP + r"|(\\pi|\d))\s*(?:" + _GROUP + r"|(\d))", r"((\1\2)/(\3\4))"),
        (r"\\sqrt" + _GROUP, r"sqrt(\1)"),
        (r"\^\s*\{?\s*(?:\*|\\ast|\\star)\s*\}?", "*"),
        (r"\^" + _GROUP, r"^(\1)"),
        (r"\\(?:cdot|times)(?![a-zA-Z])", "*"),
        (r"(?<=\d)(?<!\*10)(?<!\* 10)\^(?:\(0\)|0(?![\d.,]))", "°"),  # a raised zero, unless it is in × 10⁰
        (r"\\pm|\+/-", "±"),
        (r"\\sim", "~"),
        (r"\\l?dots", "..."),
        (r"\\infty", "inf"),
        (
            r"\\(?:var|up)(?=theta|phi|alpha|pi)|\\(?:text[a-z]{0,2}|math[a-z]{2,3}|boldsymbol|bm|mbox|si|num|unit)\b",
            "",
        ),
        (r"[\\{}]", ""),
        (r"\b(?:np|numpy|math|Math|sp|sym|sympy)\.", ""),
        (r"\bM_PI_([24])\b", r"(pi/\1)"),
        (r"\bM_PI\b|\b(?i:pi)\(\)", "pi"),
        (r"\s+", " "),
    )
]


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    r"""Text without markup, with Greek letters spelt out.

    >>> plain(r"$\theta_{2} - \frac{\pi}{2}$"), plain("**α**ᵢ₋₁ (º)")
    ('theta_2 - ((pi)/(2))', 'alphai-1 (°)')
    """
    if _PLAIN.fullmatch(text):
        return " ".join(text.split())
    text = _RAISED.sub(r"^(\g<0>)", html.unescape(text[: 5 * LONGEST_CELL])).translate(_EARLY)
    text = "".join(letter for letter in unicodedata.normalize("NFKC", text) if unicodedata.category(letter) != "Cf")
    text = text.translate(_LATE)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text.strip()


@lru_cache(maxsize=4096)
def spaced_words(text: str) -> str:
    """Lower-case text in which the words of identifiers stand apart.

    >>> spaced_words("modDH_thetaOffset")
    'mod dh theta offset'
    """
    boundary = r"(?<=[a-z])(?=[A-Z])|(?<=DH)(?=[A-Za-z])|(?<=[\u3040-\ud7a3])(?=[A-Za-z])|_"
    return re.sub(boundary, " ", text).lower()


def unit_named(word: str) -> str | None:
    """The key in `UNITS` of a unit's symbol or name."""
    match = _UNIT.fullmatch(word)
    return list(_UNIT_SPELLINGS)[match.lastindex - 1] if match and match.lastindex else None


def is_right_angle(radians: float) -> bool:
    """Whether it is a multiple of π/2, to the two decimals with which that is often typed."""
    return math.isfinite(radians) and abs(math.remainder(radians, math.pi / 2)) < 0.005


def quoted(text: str) -> str:
    """The user's text as a message shows it: short, and on one line."""
    line = "".join(letter if letter.isprintable() else " " for letter in text[:41]).strip()
    return f"“{line[:40]}…”" if len(text) > 40 else f"“{line}”"
