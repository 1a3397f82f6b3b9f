"""sympy expressions in the books' form: collected by their cosines and sines, and written down in reading order.

Each cosine and sine is a plain symbol, so a formula is a polynomial, and never needs sympy's slow `simplify`.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache, lru_cache, reduce
from typing import TypeAlias

import sympy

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
    negated,
)
from robokin_gui.formulas.names import PI, is_sign, is_trigonometric
from robokin_gui.formulas.printing import FUNCTIONS

Expr: TypeAlias = sympy.Expr
Matrix: TypeAlias = sympy.Matrix
Symbol: TypeAlias = sympy.Symbol

_Monomial = tuple[Expr, dict[Expr, Expr]]  # a numeric coefficient, and the exponent of each other factor


def compact(polynomial: Expr) -> Expr:
    """The polynomial with common factors taken out, collected by its cosines and sines from the base outwards.

    >>> from robokin_gui.formulas.printing import plain
    >>> a2, d4, d6, c1, s1, c2, c5 = sympy.symbols("a_2 d_4 d_6 c_1 s_1 c_2 c_5")
    >>> plain(written(compact(d6 * s1 * c5 + a2 * c1 * c2 + d4 * s1)))
    'a₂ c₁ c₂ + s₁ (d₄ + d₆ c₅)'
    """
    terms = (term.as_coeff_Mul() for term in sympy.Add.make_args(sympy.expand(polynomial)))
    return _collected([(number, {} if rest == 1 else dict(rest.as_powers_dict())) for number, rest in terms])


def _collected(monomials: list[_Monomial]) -> Expr:
    shared = reduce(set.intersection, (set(powers) for _, powers in monomials))
    common = {base: min(powers[base] for _, powers in monomials) for base in shared}
    groups: dict[Expr, list[_Monomial]] = defaultdict(list)
    for number, powers in monomials:
        rest = {base: left for base, exponent in powers.items() if (left := exponent - common.get(base, 0))}
        trigonometric = [base for base in rest if base.is_Symbol and _is_cos_or_sin(base.name)]
        first = min(trigonometric, key=lambda symbol: _name_order(symbol.name), default=None)
        groups[first].append((number, rest))
    terms = [number * _monomial(powers) for number, powers in groups.pop(None, [])]
    return _monomial(common) * sympy.Add(*terms, *map(_collected, groups.values()))


def _monomial(powers: dict[Expr, Expr]) -> Expr:
    return sympy.Mul(*(base**exponent for base, exponent in powers.items()))


def dot(left: Iterable[Expr], right: Iterable[Expr]) -> Expr:
    """Zeros are skipped, since sympy would first ask whether the other factor is finite, which is slow."""
    return sympy.Add(*(a * b for a, b in zip(left, right, strict=True) if a != 0 and b != 0))


def times(left: Matrix, right: Matrix) -> Matrix:
    """A quick matrix product that leaves brackets as they are."""
    columns = right.T.tolist()
    return Matrix([[dot(row, column) for column in columns] for row in left.tolist()])


@lru_cache(maxsize=4096)
def size(expression: Expr) -> int:
    """How many symbols are written, which is the measure of a formula's length."""
    return 1 if expression.is_Symbol else sum(map(size, expression.args))


@lru_cache(maxsize=4096, typed=True)
def written(expression: Expr) -> Expression:
    """The expression as a book writes it: lengths before cosines, joints in order, and no needless minus in front."""
    expression = sympy.sympify(expression, strict=True)
    if expression.is_Symbol:
        return Name(expression.name)
    if expression is sympy.pi:
        return Name(PI)
    if expression.is_Integer or expression.is_Float:
        number = Number(abs(int(expression) if expression.is_Integer else float(expression)))
        return Negative(number) if expression < 0 else number
    if expression.is_Add:
        return _sum([written(term) for term in expression.args])
    if expression.is_Mul or expression.is_Rational or (expression.is_Pow and expression.exp.is_negative):
        return _fraction(expression)
    if expression.is_Pow and expression.exp.is_Integer:
        return Power(written(expression.base), int(expression.exp))
    if expression.is_Pow and expression.exp.is_Rational and expression.exp.q == 2:
        root = Call("sqrt", (written(expression.base),))
        return root if expression.exp.p == 1 else Power(root, expression.exp.p)
    if (function := expression.func.__name__.lower()) in FUNCTIONS:
        return Call(function, tuple(map(written, expression.args)))
    raise ValueError(f"{expression} cannot be written as a formula")


def _sum(terms: list[Expression]) -> Expression:
    terms.sort(key=_term_order)
    first_added = next((index for index, term in enumerate(terms) if not isinstance(term, Negative)), 0)
    terms.insert(0, terms.pop(first_added))
    return Sum(tuple(terms))


def _fraction(expression: Expr) -> Expression:
    coefficient, rest = expression.as_coeff_Mul()
    above, below = ([part] for part in abs(coefficient).as_numer_denom())
    for factor in sympy.Mul.make_args(rest):
        if factor.is_Pow and factor.exp.is_negative:
            below.append(factor.base**-factor.exp)
        else:
            above.append(factor)
    numerator, above_sign = _product(above)
    denominator, below_sign = _product(below)
    fraction = numerator if denominator == Number(1) else Quotient(numerator, denominator)
    return Negative(fraction) if coefficient * above_sign * below_sign < 0 else fraction


def _product(factors: list[Expr]) -> tuple[Expression, int]:
    """The product, and the sign that is taken out of brackets in which every term is negative."""
    sign = 1
    kept = []
    for factor in (written(factor) for factor in factors if factor != 1):
        if isinstance(factor, Sum) and all(isinstance(term, Negative) for term in factor.terms):
            sign = -sign
            kept.append(_sum([negated(term) for term in factor.terms]))
        else:
            kept.append(factor)
    kept.sort(key=_factor_order)
    return (Product(tuple(kept)) if len(kept) > 1 else next(iter(kept), Number(1))), sign


def _term_order(term: Expression) -> tuple[object, ...]:
    """By the joints that a term depends on. One that depends on none comes first, or last if it is subtracted."""
    names = [name for name in names_in(term) if name != PI]
    angles = [_name_order(name)[1] for name in names if _is_cos_or_sin(name)]
    is_subtracted = isinstance(term, Negative) and not angles and not all(name[0] in "θq" for name in names)
    return any(map(is_sign, names)), not names, is_subtracted, angles, list(map(_name_order, names))


def _factor_order(factor: Expression) -> tuple[object, ...]:
    """A sign, a number, the names, and then brackets and functions."""
    base = factor.base if isinstance(factor, Power) else factor
    names = list(names_in(base))
    if isinstance(base, Name):
        return (0 if is_sign(base.text) else 2), [_name_order(base.text)]
    if isinstance(base, Number):
        return 1, []
    return (4 if isinstance(base, Call) else 3), list(map(_name_order, names))


def _is_cos_or_sin(name: str) -> bool:
    """Of the table's angles, or of another, like c_γ."""
    return is_trigonometric(name) or re.fullmatch("[cs]_[α-ω]", name) is not None


@cache
def _name_order(name: str) -> tuple[int, tuple[str, ...], str]:
    """Lengths and other names by the alphabet, then cosines and sines by their joints, then named terms."""
    stem, _, subscript = name.partition("_")
    if _is_cos_or_sin(name):
        return 1, (subscript.replace("α", ""), "α" * subscript.count("α")), stem
    is_late = stem == "u" or stem.startswith("Δ")
    return (2 if is_late else 0), (stem, re.sub(r"\d+", lambda digits: digits[0].zfill(4), subscript)), ""
