"""Polynomials in lengths and in the cosines and sines of angles, with c² + s² = 1, and their factors.

That identity hides factors: s (a + s) is stored as a s + 1 − c². In t = tan(θ/2) there is no identity left, and a
polynomial has one factorisation. A factor that lacks a symbol x, or that is repeated, then divides the derivative by x
as well, so a greatest common divisor finds it. That is quick, and its cost is known beforehand, unlike a full
factorisation's. It leaves together only different factors in the very same symbols.
"""

import math
import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import TypeAlias

import sympy
from sympy.combinatorics import Permutation
from sympy.polys.polyerrors import HeuristicGCDFailed
from sympy.polys.rings import PolyElement, PolyRing

from robokin_gui.formulas.algebra import Expr, Symbol

Polynomial: TypeAlias = PolyElement
_Angle = tuple[int, int]  # the places of its cosine and its sine among the symbols. Its t takes the sine's place.
_Degrees = dict[_Angle, int]  # in the cosine and the sine together

MOST_PRODUCTS = 100_000  # of two terms, in all of one derivation
_LARGEST_GCD = 300_000  # coefficients, if the polynomial were dense. sympy packs them all into one integer.
_PROBE_BITS = 48


class TooLong(Exception):
    """The work would exceed `MOST_PRODUCTS`."""


class TrigonometricRing:
    """Its polynomials have whole coefficients, and no sine in them is squared."""

    def __init__(self, symbols: Iterable[Symbol], angles: Iterable[tuple[Symbol, Symbol]]) -> None:
        """`angles` has each angle's cosine and sine."""
        pairs = list(angles)
        ordered = sorted({*symbols, *(symbol for pair in pairs for symbol in pair)}, key=lambda symbol: symbol.name)
        self._ring = PolyRing(ordered, sympy.ZZ)
        self._angles = [(ordered.index(cos), ordered.index(sin)) for cos, sin in pairs]
        self._products = 0

    def __call__(self, expression: Expr) -> Polynomial:
        return self._ring(expression)

    def dot(self, left: Iterable[Polynomial], right: Iterable[Polynomial]) -> Polynomial:
        """The sum of the products."""
        total = self._ring.zero
        for a, b in zip(left, right, strict=True):
            total += self._product(a, b)
        for cos, sin in self._angles:
            total = self._without_square(total, sin, cos)
        return total

    def determinant(self, columns: Sequence[Sequence[Polynomial]]) -> Polynomial:
        """By Laplace's expansion, with each minor formed once and the shortest columns first."""
        order = sorted(range(len(columns)), key=lambda index: sum(map(len, columns[index])))
        minors = {frozenset[int](): self(Permutation(order).signature())}
        for index in order:
            terms = defaultdict(list)
            for rows, minor in minors.items():
                for row, entry in enumerate(columns[index]):
                    if entry and minor and row not in rows:
                        terms[rows | {row}].append((minor, entry * (-1) ** sum(other > row for other in rows)))
            minors = {rows: self.dot(*zip(*pairs, strict=True)) for rows, pairs in terms.items()}
        return next(iter(minors.values()), self._ring.zero)

    def factors(self, polynomial: Polynomial) -> tuple[Expr, Counter[Polynomial]]:
        """A number, and the power of each factor."""
        factors = Counter(self._split(polynomial))
        product = self._ring.one
        for factor in factors.elements():
            product = self.dot([product], [factor])
        return sympy.Rational(int(polynomial.LC), int(product.LC)), factors

    def shortest(self, polynomial: Polynomial) -> Expr:
        """With 1 − s² for c² wherever that saves terms."""
        for cos, sin in self._angles:
            polynomial = min(polynomial, self._without_square(polynomial, cos, sin), key=len)
        return polynomial.as_expr()

    def _product(self, a: Polynomial, b: Polynomial) -> Polynomial:
        self._products += len(a) * len(b)
        if self._products > MOST_PRODUCTS:
            raise TooLong
        return a * b

    def _without_square(self, polynomial: Polynomial, squared: int, other: int) -> Polynomial:
        if all(powers[squared] < 2 for powers in polynomial):
            return polynomial
        x = self._ring.gens[squared]
        y = self._ring.gens[other]
        return self._substituted(
            polynomial, (squared, other), lambda i, j: x ** (i % 2) * (1 - y**2) ** (i // 2) * y**j
        )

    def _substituted(
        self, polynomial: Polynomial, places: tuple[int, int], image: Callable[[int, int], Polynomial]
    ) -> Polynomial:
        """With `image(i, j)` for xⁱ yʲ, where x and y are the symbols at these places."""
        first, second = places
        groups: dict[tuple[int, int], dict[tuple[int, ...], int]] = defaultdict(dict)
        for powers, coefficient in polynomial.items():
            rest = list(powers)
            rest[first] = rest[second] = 0
            groups[powers[first], powers[second]][tuple(rest)] = coefficient
        products = (self._product(polynomial.new(terms), image(*powers)) for powers, terms in groups.items())
        return sum(products, self._ring.zero)

    def _split(self, polynomial: Polynomial) -> Iterator[Polynomial]:
        common = polynomial.tail_degrees()
        for symbol, power in zip(self._ring.gens, common, strict=True):
            yield from [symbol] * power
        _, polynomial = polynomial.quo_term((common, 1)).primitive()
        if polynomial.is_ground:
            return
        degrees = {(cos, sin): max(powers[cos] + powers[sin] for powers in polynomial) for cos, sin in self._angles}
        degrees = {angle: degree for angle, degree in degrees.items() if degree}
        in_tangents = self._in_tangents(polynomial, degrees)
        for divisor, own in self._divisors(in_tangents, degrees):
            quotient = in_tangents.exquo(divisor) if len(divisor) > 1 else in_tangents.quo_term(divisor.LT)
            left = {angle: degree - own.get(angle, 0) for angle, degree in degrees.items()}
            if not (quotient.is_ground and not any(left.values())):
                yield from self._split(self._in_cosines(divisor, own))
                yield from self._split(self._in_cosines(quotient, left))
                return
        yield polynomial if polynomial.LC > 0 else -polynomial

    def _divisors(self, polynomial: Polynomial, degrees: _Degrees) -> Iterator[tuple[Polynomial, _Degrees]]:
        """Of a polynomial in tangents: those that need no half angle, each with its degrees."""
        lowest = polynomial.tail_degrees()
        highest = polynomial.degrees()
        for angle, degree in degrees.items():
            _, t = angle
            # s, 1 + c and 1 − c are multiples of t, 1 and t². A zero at θ = π shows as a missing highest power.
            for power in (1, 0, 2):
                if lowest[t] >= power and 2 * degree - highest[t] >= 2 - power:
                    yield self._ring.gens[t] ** power, {angle: 1}
        if math.prod(power + 1 for power in highest) > _LARGEST_GCD:
            return
        for place in _places_with_divisors(polynomial):
            with suppress(HeuristicGCDFailed):
                divisor = polynomial.gcd(polynomial.diff(place))
                powers = divisor.degrees()
                if not divisor.is_ground and not any(powers[t] % 2 for _, t in degrees):
                    yield divisor, {angle: powers[angle[1]] // 2 for angle in degrees}

    def _in_tangents(self, polynomial: Polynomial, degrees: _Degrees) -> Polynomial:
        """With c = (1 − t²) / (1 + t²) and s = 2t / (1 + t²), and without the denominator."""
        for angle, degree in degrees.items():

            def image(i: int, j: int, t: Polynomial = self._ring.gens[angle[1]], degree: int = degree) -> Polynomial:
                return (1 - t**2) ** i * (2 * t) ** j * (1 + t**2) ** (degree - i - j)

            polynomial = self._substituted(polynomial, angle, image)
        return polynomial

    def _in_cosines(self, polynomial: Polynomial, degrees: _Degrees) -> Polynomial:
        """The inverse of `_in_tangents`, but for a power of two."""
        for angle, degree in degrees.items():

            def image(_: int, k: int, angle: _Angle = angle, degree: int = degree) -> Polynomial:
                c, s = (self._ring.gens[place] for place in angle)
                return s ** (k % 2) * (1 - c) ** (k // 2) * (1 + c) ** ((2 * degree - k) // 2)

            polynomial = self._substituted(polynomial, angle, image)
        return polynomial


def _places_with_divisors(polynomial: Polynomial) -> Iterator[int]:
    """The symbols x for which the polynomial and its derivative by x may have a common divisor.

    If they have one, their values at large whole numbers have a large one too, and that is far quicker to see.
    """
    generator = random.Random(0)
    point = [generator.getrandbits(_PROBE_BITS) for _ in polynomial.ring.gens]
    terms = {powers: int(factor) * math.prod(map(pow, point, powers)) for powers, factor in polynomial.items()}
    value = sum(terms.values())
    content = int(polynomial.content())
    for place, degree in enumerate(polynomial.degrees()):
        slope = sum(powers[place] * term for powers, term in terms.items()) if degree else 1
        if (math.gcd(value, slope) // content).bit_length() > _PROBE_BITS // 2:
            yield place
